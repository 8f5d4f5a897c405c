//! Builds the cells. Inside a loop every phrase leaves the stack as it was, with the counter on top.

use crate::dialect::generate::common::RUNTIME_ERROR;
use crate::dialect::generate::{Choices, Size};
use crate::dialect::parappa::instruction::Instruction::{
    self, AddOne, AddTen, Clear, Decrement, Halt, Increment, JumpBack, JumpForward, Load, Pop, PopRandom,
    Print, PushAccumulator, PushZero, Read, SkipIfEqual, SkipIfUnequal,
};

/// These change neither the stack nor the order of the cells. Cheap spellings come more often.
const HARMLESS: &[Instruction] = &[Increment, Print, Increment, Print, Decrement, Clear, Load];
/// These change no number under the top.
const ON_TOP: &[Instruction] = &[AddOne, Print, AddTen, Increment, Read, Decrement, Load];
const SKIPS: &[Instruction] = &[SkipIfEqual, SkipIfUnequal];
const PUSHES: &[Instruction] = &[PushZero, PushAccumulator];

/// A tape from cell 0 on. No byte of its input is above `highest_byte`.
pub(super) fn generate(choices: &mut Choices<'_>, highest_byte: u8) -> Vec<Instruction> {
    let mut tape = Tape { cells: vec![Increment], choices, highest_byte: highest_byte.into() };
    match (tape.choices.size, tape.number(0..=16)) {
        (Size::Statements(count), _) => tape.shown_phrases(count),
        (Size::Full, 0..=12) => tape.loops(),
        (Size::Full, 13 | 14) => {
            tape.loops();
            tape.damage();
        }
        (Size::Full, 15) => tape.halt_or_fall_off(),
        (Size::Full, _) => tape.noise(),
    }
    tape.cells
}

struct Tape<'c, 'b> {
    cells: Vec<Instruction>,
    choices: &'c mut Choices<'b>,
    highest_byte: usize,
}

/// What a phrase may rely on.
#[derive(Clone, Copy)]
struct Context {
    loops_around: usize,
    /// The top is from 0 to this, where that is small.
    highest_top: Option<usize>,
}

const OUTSIDE: Context = Context { loops_around: 0, highest_top: None };

impl Tape<'_, '_> {
    /// Phrases that each start from small numbers, and then print the accumulator and the stack.
    fn shown_phrases(&mut self, count: u8) {
        for _ in 0..count {
            for _ in 0..self.number(0..=4) {
                self.attempt(|tape| {
                    tape.one_of(&[AddOne, Increment, AddOne, Increment, AddTen, Decrement, Read]);
                });
            }
            self.attempt(|tape| match tape.number(0..=11) {
                0..=2 => tape.free_cells(),
                3 | 4 => {
                    tape.one_of(SKIPS);
                    tape.cells.extend([AddOne, Print]);
                }
                5 => tape.jump_ahead(JumpForward),
                6 => tape.jump_ahead(JumpBack),
                7 => tape.counted_loop(OUTSIDE),
                8 if tape.cells.len() == 1 => tape.loop_through_the_start(),
                _ => tape.phrase(OUTSIDE),
            });
            self.cells.push(Print);
            self.attempt(|tape| tape.cells.extend([PushAccumulator, Print]));
            self.attempt(|tape| tape.cells.extend([Pop, Print, Pop, Print]));
        }
        if !self.choices.sometimes(RUNTIME_ERROR, 8) {
            self.cells.push(Halt);
        }
    }

    /// Calls `write` until it uses no avoided instruction, or else adds nothing.
    fn attempt(&mut self, write: impl Fn(&mut Self)) {
        let start = self.cells.len();
        for _ in 0..Choices::RETRIES {
            write(self);
            if self.cells[start..].iter().all(|cell| self.choices.allows(cell.name())) {
                return;
            }
            self.cells.truncate(start);
        }
    }

    fn loops(&mut self) {
        if self.number(0..=4) == 4 {
            self.attempt(Self::loop_through_the_start);
        } else {
            self.free_cells();
            self.attempt(|tape| tape.counted_loop(OUTSIDE));
        }
        for _ in 0..self.number(0..=3) {
            self.attempt(|tape| match tape.number(0..=4) {
                0 | 1 => tape.free_cells(),
                2 if tape.cells.len() < 50 => tape.counted_loop(OUTSIDE),
                _ => tape.phrase(OUTSIDE),
            });
        }
        self.attempt(|tape| tape.cells.extend([Print, PushAccumulator, Print]));
        if self.number(0..=23) < 23 {
            self.cells.push(Halt);
        }
    }

    /// No loop, and the input decides how it ends, so the checker must weigh both ways.
    fn halt_or_fall_off(&mut self) {
        self.free_cells();
        self.cells.extend([PushZero, Read]);
        self.tests(&[Halt, Print, Halt]);
        self.free_cells();
    }

    fn damage(&mut self) {
        let cell = self.choices.below(self.cells.len());
        self.cells[cell] = self.choices.pick(&Instruction::ALL);
    }

    fn noise(&mut self) {
        self.cells[0] = self.choices.pick(&Instruction::ALL[..Halt.value().into()]);
        for _ in 0..self.number(0..=40) {
            let any = self.choices.one_in(2);
            self.one_of(if any { &Instruction::ALL } else { ON_TOP });
        }
        self.cells.extend([Halt; 3]);
    }

    /// Straight code that may do anything to the stack.
    fn free_cells(&mut self) {
        for _ in 0..self.number(0..=5) {
            self.attempt(|tape| {
                let group = tape.choices.pick(&[ON_TOP, ON_TOP, PUSHES, &[Pop, PopRandom], SKIPS]);
                tape.one_of(group);
            });
        }
        self.one_of(&[Print, Increment]);
    }

    fn counted_loop(&mut self, outer: Context) {
        let rounds = if outer.loops_around == 0 { self.number(3..=14) } else { self.number(1..=4) };
        self.cells.push(PushZero);
        if self.choices.one_in(2) {
            self.loop_from_zero(outer, 10 + rounds / 2);
        } else {
            self.loop_to_length(outer, rounds);
        }
    }

    /// Counts up to the length of the jump back, which one accumulator serves for both.
    fn loop_to_length(&mut self, outer: Context, rounds: usize) {
        let landing = self.cells.len();
        self.loop_body(outer, None);
        let length = self.load_length_back_to(landing, 1);
        self.cells.extend([SkipIfEqual, JumpBack]);
        self.cells.splice(landing..landing, additions(length.saturating_sub(rounds)));
        self.one_of(if outer.loops_around == 0 { &[Pop, Print] } else { &[Pop] });
    }

    /// Counts from 0, and leaves by an 8 that jumps as far as the count. In a rare long loop it falls
    /// short, and the run goes astray.
    fn loop_from_zero(&mut self, outer: Context, rounds: usize) {
        let landing = self.cells.len();
        self.loop_body(outer, Some(rounds));
        self.count_to(rounds);
        self.cells.extend([SkipIfUnequal, JumpForward]);
        let after_test = self.cells.len();
        self.load_length_back_to(landing, 0);
        self.cells.push(JumpBack);
        // The 0 cells that round the length go before the test, so that the 8 need not clear them.
        let padding = self.cells[after_test..].iter().take_while(|&&cell| cell == Increment).count();
        self.cells[after_test - rounds - 3..after_test + padding].rotate_right(padding);
        let exit = after_test + padding - 1 + rounds;
        self.cells.resize(exit.max(self.cells.len()), Increment);
        self.cells.push(Pop);
    }

    /// Jumps to cell 0 or before it, and walks back onto the tape.
    fn loop_through_the_start(&mut self) {
        self.cells[0] = self.choices.pick(HARMLESS);
        self.phrase(Context { loops_around: 2, highest_top: None });
        self.cells.push(AddOne);
        let extra_tens = self.number(0..=1);
        self.load_length_back_to(0, 1);
        let tens = self.cells.len() - 2;
        self.cells.splice(tens..tens, std::iter::repeat_n(AddTen, extra_tens));
        self.cells.extend([SkipIfEqual, JumpBack, Print]);
    }

    /// Starts with the cell that the jump back lands on, and ends by counting.
    fn loop_body(&mut self, outer: Context, highest_top: Option<usize>) {
        match self.number(0..=5) {
            0..=3 => self.one_of(HARMLESS),
            4 => {
                self.one_of(PUSHES);
                self.cells.extend([Print, Pop]);
            }
            _ => {
                self.one_of(SKIPS);
                self.one_of(HARMLESS);
            }
        }
        let context = Context { loops_around: outer.loops_around + 1, highest_top };
        for _ in 0..self.number(1..=if outer.loops_around == 0 { 3 } else { 1 }) {
            self.attempt(|tape| tape.phrase(context));
        }
        if outer.loops_around == 0 && self.number(0..=3) == 3 {
            // A copy of the counter, so that the stack grows.
            self.cells.extend([Load, PushAccumulator]);
        }
        self.cells.push(AddOne);
    }

    fn phrase(&mut self, context: Context) {
        match (self.number(0..=11), context.highest_top) {
            (1 | 2, _) => self.scratch_work(),
            (3, _) => self.tests(HARMLESS),
            (4, _) => self.jump_ahead(JumpForward),
            (5, _) => self.jump_ahead(JumpBack),
            (6 | 7, Some(highest)) => self.computed_jump(highest, HARMLESS),
            (6 | 8, _) if self.highest_byte < 10 => {
                self.cells.extend([PushZero, Read]);
                self.computed_jump(self.highest_byte, ON_TOP);
                self.cells.extend([Print, Pop]);
            }
            (9, _) if context.loops_around < 2 && self.cells.len() < 30 => self.counted_loop(context),
            (10, _) => {
                // Too small an accumulator to pop anything.
                self.cells.push(Clear);
                self.one_of(&[Print, Increment, Decrement]);
                self.cells.push(PopRandom);
            }
            (11, _) if self.number(0..=3) == 3 => {
                self.count_to(5);
                self.cells.extend([SkipIfUnequal, Halt, Print]);
            }
            _ => self.one_of(HARMLESS),
        }
    }

    fn scratch_work(&mut self) {
        self.one_of(PUSHES);
        for _ in 0..self.number(0..=3) {
            self.one_of(ON_TOP);
        }
        if self.choices.one_in(2) {
            self.tests(ON_TOP);
        }
        self.cells.extend([Print, Pop]);
    }

    /// One test, or two of which the first may skip onto the second.
    fn tests(&mut self, guarded: &[Instruction]) {
        if self.choices.one_in(2) {
            let compared = self.number(0..=3);
            self.count_to(compared);
        }
        for _ in 0..self.number(1..=2) {
            self.one_of(SKIPS);
            self.one_of(guarded);
        }
    }

    /// Jumps over dead cells onto any instruction; a 5 does so with a negative accumulator.
    fn jump_ahead(&mut self, jump: Instruction) {
        let length = self.number(1..=if jump == JumpBack { 2 } else { 4 });
        let any = self.choices.pick(&Instruction::ALL[..Halt.value().into()]);
        let landing = if self.number(0..=5) == 5 { JumpForward } else { any };
        let acts = landing.acts_after(jump);
        self.cells.extend([PushZero, Clear]);
        if acts && landing == JumpForward {
            // The 8 returns to the 5, and is harmless when the run comes by again.
            self.cells.extend([Decrement, Decrement, JumpBack, Clear, JumpForward, Pop]);
            return;
        }
        if acts && landing == PopRandom {
            self.cells.extend([Decrement, JumpBack, PopRandom, Pop]);
            return;
        }
        self.cells.extend(std::iter::repeat_n(if jump == JumpBack { Decrement } else { Increment }, length));
        self.cells.push(jump);
        for _ in 1..length {
            self.one_of(&Instruction::ALL);
        }
        self.cells.extend([landing, Print]);
        let height = match landing {
            PushZero | PushAccumulator if acts => 2,
            Pop => 0,
            _ => 1,
        };
        self.cells.extend(std::iter::repeat_n(Pop, height));
    }

    /// Jumps by the top into a table of cells, and runs the rest of them.
    fn computed_jump(&mut self, highest: usize, table: &[Instruction]) {
        self.cells.extend([Load, JumpForward]);
        (0..highest).for_each(|_| self.one_of(table));
    }

    /// Sets the accumulator so that a 5, `gap` cells after this code, lands on `landing`.
    fn load_length_back_to(&mut self, landing: usize, gap: usize) -> usize {
        // The length is whole tens, each of which takes a cell, and 0 cells make up the rest.
        let without_tens = self.cells.len() + 3 + gap - landing;
        let tens = without_tens.div_ceil(9);
        self.cells.extend(std::iter::repeat_n(Increment, 9 * tens - without_tens));
        self.cells.push(PushZero);
        self.cells.extend(additions(10 * tens));
        self.cells.extend([Load, Pop]);
        10 * tens
    }

    fn count_to(&mut self, accumulator: usize) {
        self.cells.push(Clear);
        self.cells.extend(std::iter::repeat_n(Increment, accumulator));
    }

    fn one_of(&mut self, instructions: &[Instruction]) {
        self.cells.push(self.choices.pick(instructions));
    }

    fn number(&mut self, range: std::ops::RangeInclusive<usize>) -> usize {
        self.choices.between(range)
    }
}

/// The cells that add `amount` to the top.
fn additions(amount: usize) -> impl Iterator<Item = Instruction> {
    std::iter::repeat_n(AddTen, amount / 10).chain(std::iter::repeat_n(AddOne, amount % 10))
}
