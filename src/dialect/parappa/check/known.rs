//! What the checker knows of the accumulator and the stack. `None` is an unknown number.

use crate::dialect::parappa::instruction::Instruction;

pub(super) type Number = Option<i32>;

const DEPTH: usize = 6;

#[derive(Clone, Copy)]
pub(super) struct Known {
    pub(super) accumulator: Number,
    pub(super) stack: Stack,
}

/// From the top down. The last entry stands for all that lie deeper too.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) struct Stack([Number; DEPTH]);

impl Known {
    pub(super) const AT_START: Self = Self { accumulator: Some(0), stack: Stack([Some(0); DEPTH]) };

    /// Whether the top equals the accumulator.
    pub(super) fn is_equal(&self) -> Option<bool> {
        Some(self.stack.0[0]? == self.accumulator?)
    }

    pub(super) fn assuming_equal(mut self) -> Self {
        self.accumulator = self.accumulator.or(self.stack.0[0]);
        self.stack.0[0] = self.accumulator;
        self
    }

    pub(super) fn count_up(&mut self, times: i64) {
        self.accumulator = add(self.accumulator, times);
    }

    pub(super) fn apply(&mut self, instruction: Instruction) {
        use Instruction as I;
        let top = &mut self.stack.0[0];
        match instruction {
            I::Increment => self.count_up(1),
            I::Decrement => self.count_up(-1),
            I::Clear => self.accumulator = Some(0),
            I::Load => self.accumulator = *top,
            I::AddOne => *top = add(*top, 1),
            I::AddTen => *top = add(*top, 10),
            I::Read => *top = None,
            I::PushZero => self.stack.push(Some(0)),
            I::PushAccumulator => self.stack.push(self.accumulator),
            I::Pop => self.stack.pop(),
            I::PopRandom => {
                let mut popped = self.stack;
                for _ in 1..self.accumulator.map_or(u32::MAX, i32::unsigned_abs).min(DEPTH as u32) {
                    popped.pop();
                    self.stack.join(popped);
                }
            }
            I::Print | I::JumpBack | I::JumpForward | I::SkipIfEqual | I::SkipIfUnequal | I::Halt => {}
        }
    }
}

impl Stack {
    /// Forgets each number that differs in `other`, and returns whether any did.
    pub(super) fn join(&mut self, other: Self) -> bool {
        let before = *self;
        self.0 = std::array::from_fn(|depth| join(self.0[depth], other.0[depth]));
        *self != before
    }

    fn push(&mut self, value: Number) {
        self.0[DEPTH - 1] = join(self.0[DEPTH - 2], self.0[DEPTH - 1]);
        self.0.copy_within(..DEPTH - 2, 1);
        self.0[0] = value;
    }

    fn pop(&mut self) {
        self.0.copy_within(1.., 0);
    }
}

fn add(number: Number, amount: i64) -> Number {
    i32::try_from(i64::from(number?) + amount).ok()
}

fn join(one: Number, other: Number) -> Number {
    one.filter(|_| one == other)
}
