use std::fmt;

use super::lex::{DOT, SQUARE};

macro_rules! instructions {
    ($($value:literal $variant:ident $name:literal $effect:literal;)*) => {
        /// What a cell's value does.
        #[derive(Clone, Copy, Debug, PartialEq, Eq)]
        #[repr(u8)]
        pub(super) enum Instruction {
            $(#[doc = $effect] $variant = $value,)*
        }

        impl Instruction {
            /// Indexed by value.
            pub(super) const ALL: [Self; 17] = [$(Self::$variant),*];

            /// A short name, for listings and an editor's hints.
            pub(super) fn name(self) -> &'static str {
                match self { $(Self::$variant => $name,)* }
            }

            pub(super) fn effect(self) -> &'static str {
                match self { $(Self::$variant => $effect,)* }
            }
        }
    };
}

instructions! {
    0 Increment "acc+1" "add 1 to the accumulator";
    1 AddOne "top+1" "add 1 to the top";
    2 AddTen "top+10" "add 10 to the top";
    3 Print "print" "print the top's low byte";
    4 Read "read" "read a byte into the top";
    5 JumpBack "back" "jump back by the accumulator";
    6 PushZero "push 0" "push 0";
    7 PopRandom "pop some" "pop a random number of times";
    8 JumpForward "forward" "jump forward by the accumulator";
    9 Pop "pop" "pop";
    10 SkipIfEqual "skip if =" "skip a cell if the top equals the accumulator";
    11 SkipIfUnequal "skip if ≠" "skip a cell unless the top equals the accumulator";
    12 Decrement "acc-1" "take 1 from the accumulator";
    13 Clear "acc=0" "set the accumulator to 0";
    14 Load "acc=top" "copy the top to the accumulator";
    15 PushAccumulator "push acc" "push the accumulator";
    16 Halt "halt" "halt";
}

impl Instruction {
    /// Further dots change nothing.
    pub(super) const MAX_DOTS: u32 = 15;

    pub(super) fn value(self) -> u8 {
        self as u8
    }

    /// Whether it acts in the same round when `jump`, a 5 or an 8, lands on it.
    pub(super) fn acts_after(self, jump: Self) -> bool {
        self.value() > jump.value() && !self.is_skip()
    }

    pub(super) fn is_skip(self) -> bool {
        matches!(self, Self::SkipIfEqual | Self::SkipIfUnequal)
    }

    pub(super) fn is_jump(self) -> bool {
        matches!(self, Self::JumpBack | Self::JumpForward)
    }

    /// Whether the next cell may not be the next to act.
    pub(super) fn changes_flow(self) -> bool {
        self.is_skip() || self.is_jump() || self == Self::Halt
    }

    /// The canonical way to write it.
    pub(super) fn spelling(self) -> &'static str {
        const LONGEST: &str = "□···············";
        match self {
            Self::Halt => " ",
            _ => &LONGEST[..SQUARE.len() + usize::from(self.value()) * DOT.len()],
        }
    }

    /// How every message describes a cell, so that the reader need not count dots.
    pub(super) fn in_cell(self, number: impl fmt::Display) -> String {
        format!("cell {number} is {} ({})", self.value(), self.effect())
    }
}
