//! Builds the cells. Inside a loop every phrase leaves the stack as it was, with the counter on top.

use arbitrary::{Result, Unstructured};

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
pub(super) fn generate(choices: &mut Unstructured<'_>, highest_byte: u8) -> Result<Vec<Instruction>> {
    let mut tape = Tape { cells: vec![Increment], choices, highest_byte: highest_byte.into() };
    match tape.number(0..=16)? {
        0..=12 => tape.song()?,
        13 | 14 => tape.song().and_then(|()| tape.damage())?,
        15 => tape.halt_or_fall_off()?,
        _ => tape.noise()?,
    }
    Ok(tape.cells)
}

struct Tape<'c, 'b> {
    cells: Vec<Instruction>,
    choices: &'c mut Unstructured<'b>,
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
    fn song(&mut self) -> Result<()> {
        if self.number(0..=4)? == 4 {
            self.loop_through_the_start()?;
        } else {
            self.free_cells()?;
            self.counted_loop(OUTSIDE)?;
        }
        for _ in 0..self.number(0..=3)? {
            match self.number(0..=4)? {
                0 | 1 => self.free_cells()?,
                2 if self.cells.len() < 50 => self.counted_loop(OUTSIDE)?,
                _ => self.phrase(OUTSIDE)?,
            }
        }
        if self.number(0..=23)? < 23 {
            self.cells.push(Halt);
        }
        Ok(())
    }

    /// No loop, and the input decides how it ends, so the checker must weigh both ways.
    fn halt_or_fall_off(&mut self) -> Result<()> {
        self.free_cells()?;
        self.cells.extend([PushZero, Read]);
        self.tests(&[Halt, Print, Halt])?;
        self.free_cells()
    }

    fn damage(&mut self) -> Result<()> {
        let cell = self.number(1..=self.cells.len() - 1)?;
        self.cells[cell] = *self.choices.choose(&Instruction::ALL)?;
        Ok(())
    }

    fn noise(&mut self) -> Result<()> {
        self.cells[0] = *self.choices.choose(&Instruction::ALL[..Halt.value().into()])?;
        for _ in 0..self.number(0..=40)? {
            let any: bool = self.choices.arbitrary()?;
            self.one_of(if any { &Instruction::ALL } else { ON_TOP })?;
        }
        self.cells.extend([Halt; 3]);
        Ok(())
    }

    /// Straight code that may do anything to the stack.
    fn free_cells(&mut self) -> Result<()> {
        for _ in 0..self.number(0..=5)? {
            let group = *self.choices.choose(&[ON_TOP, ON_TOP, PUSHES, &[Pop, PopRandom], SKIPS])?;
            self.one_of(group)?;
        }
        self.one_of(&[Print, Increment])
    }

    fn counted_loop(&mut self, outer: Context) -> Result<()> {
        let rounds = if outer.loops_around == 0 { self.number(3..=14)? } else { self.number(1..=4)? };
        self.cells.push(PushZero);
        if self.choices.arbitrary()? {
            self.loop_from_zero(outer, 10 + rounds / 2)
        } else {
            self.loop_to_length(outer, rounds)
        }
    }

    /// Counts up to the length of the jump back, which one accumulator serves for both.
    fn loop_to_length(&mut self, outer: Context, rounds: usize) -> Result<()> {
        let landing = self.cells.len();
        self.loop_body(outer, None)?;
        let length = self.load_length_back_to(landing, 1);
        self.cells.extend([SkipIfEqual, JumpBack]);
        self.cells.splice(landing..landing, additions(length.saturating_sub(rounds)));
        self.one_of(if outer.loops_around == 0 { &[Pop, Print] } else { &[Pop] })
    }

    /// Counts from 0, and leaves by an 8 that jumps as far as the count. In a rare long loop it falls
    /// short, and the run goes astray.
    fn loop_from_zero(&mut self, outer: Context, rounds: usize) -> Result<()> {
        let landing = self.cells.len();
        self.loop_body(outer, Some(rounds))?;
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
        Ok(())
    }

    /// Jumps to cell 0 or before it, and walks back onto the tape.
    fn loop_through_the_start(&mut self) -> Result<()> {
        self.cells[0] = *self.choices.choose(HARMLESS)?;
        self.phrase(Context { loops_around: 2, highest_top: None })?;
        self.cells.push(AddOne);
        let extra_tens = self.number(0..=1)?;
        self.load_length_back_to(0, 1);
        let tens = self.cells.len() - 2;
        self.cells.splice(tens..tens, std::iter::repeat_n(AddTen, extra_tens));
        self.cells.extend([SkipIfEqual, JumpBack, Print]);
        Ok(())
    }

    /// Starts with the cell that the jump back lands on, and ends by counting.
    fn loop_body(&mut self, outer: Context, highest_top: Option<usize>) -> Result<()> {
        match self.number(0..=5)? {
            0..=3 => self.one_of(HARMLESS)?,
            4 => self.one_of(PUSHES).map(|()| self.cells.extend([Print, Pop]))?,
            _ => self.one_of(SKIPS).and_then(|()| self.one_of(HARMLESS))?,
        }
        let context = Context { loops_around: outer.loops_around + 1, highest_top };
        for _ in 0..self.number(1..=if outer.loops_around == 0 { 3 } else { 1 })? {
            self.phrase(context)?;
        }
        if outer.loops_around == 0 && self.number(0..=3)? == 3 {
            // A copy of the counter, so that the stack grows.
            self.cells.extend([Load, PushAccumulator]);
        }
        self.cells.push(AddOne);
        Ok(())
    }

    fn phrase(&mut self, context: Context) -> Result<()> {
        match (self.number(0..=11)?, context.highest_top) {
            (1 | 2, _) => self.scratch_work(),
            (3, _) => self.tests(HARMLESS),
            (4, _) => self.jump_ahead(JumpForward),
            (5, _) => self.jump_ahead(JumpBack),
            (6 | 7, Some(highest)) => self.computed_jump(highest, HARMLESS),
            (6 | 8, _) if self.highest_byte < 10 => {
                self.cells.extend([PushZero, Read]);
                self.computed_jump(self.highest_byte, ON_TOP).map(|()| self.cells.extend([Print, Pop]))
            }
            (9, _) if context.loops_around < 2 && self.cells.len() < 30 => self.counted_loop(context),
            (10, _) => {
                // Too small an accumulator to pop anything.
                self.cells.push(Clear);
                self.one_of(&[Print, Increment, Decrement]).map(|()| self.cells.push(PopRandom))
            }
            (11, _) if self.number(0..=3)? == 3 => {
                self.count_to(5);
                self.cells.extend([SkipIfUnequal, Halt, Print]);
                Ok(())
            }
            _ => self.one_of(HARMLESS),
        }
    }

    fn scratch_work(&mut self) -> Result<()> {
        self.one_of(PUSHES)?;
        for _ in 0..self.number(0..=3)? {
            self.one_of(ON_TOP)?;
        }
        if self.choices.arbitrary()? {
            self.tests(ON_TOP)?;
        }
        self.cells.extend([Print, Pop]);
        Ok(())
    }

    /// One test, or two of which the first may skip onto the second.
    fn tests(&mut self, guarded: &[Instruction]) -> Result<()> {
        if self.choices.arbitrary()? {
            let compared = self.number(0..=3)?;
            self.count_to(compared);
        }
        for _ in 0..self.number(1..=2)? {
            self.one_of(SKIPS)?;
            self.one_of(guarded)?;
        }
        Ok(())
    }

    /// Jumps over dead cells onto any instruction; a 5 does so with a negative accumulator.
    fn jump_ahead(&mut self, jump: Instruction) -> Result<()> {
        let length = self.number(1..=if jump == JumpBack { 2 } else { 4 })?;
        let any = *self.choices.choose(&Instruction::ALL[..Halt.value().into()])?;
        let landing = if self.number(0..=5)? == 5 { JumpForward } else { any };
        let acts = landing.acts_after(jump);
        self.cells.extend([PushZero, Clear]);
        if acts && landing == JumpForward {
            // The 8 returns to the 5, and is harmless when the run comes by again.
            self.cells.extend([Decrement, Decrement, JumpBack, Clear, JumpForward, Pop]);
            return Ok(());
        }
        if acts && landing == PopRandom {
            self.cells.extend([Decrement, JumpBack, PopRandom, Pop]);
            return Ok(());
        }
        self.cells.extend(std::iter::repeat_n(if jump == JumpBack { Decrement } else { Increment }, length));
        self.cells.push(jump);
        for _ in 1..length {
            self.one_of(&Instruction::ALL)?;
        }
        self.cells.extend([landing, Print]);
        let height = match landing {
            PushZero | PushAccumulator if acts => 2,
            Pop => 0,
            _ => 1,
        };
        self.cells.extend(std::iter::repeat_n(Pop, height));
        Ok(())
    }

    /// Jumps by the top into a table of cells, and runs the rest of them.
    fn computed_jump(&mut self, highest: usize, table: &[Instruction]) -> Result<()> {
        self.cells.extend([Load, JumpForward]);
        (0..highest).try_for_each(|_| self.one_of(table))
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

    fn one_of(&mut self, instructions: &[Instruction]) -> Result<()> {
        self.cells.push(*self.choices.choose(instructions)?);
        Ok(())
    }

    fn number(&mut self, range: std::ops::RangeInclusive<usize>) -> Result<usize> {
        self.choices.int_in_range(range)
    }
}

/// The cells that add `amount` to the top.
fn additions(amount: usize) -> impl Iterator<Item = Instruction> {
    std::iter::repeat_n(AddTen, amount / 10).chain(std::iter::repeat_n(AddOne, amount % 10))
}
