//! The machine's fast paths. Each instruction stands for one operation of the IR, and handles only
//! its common case. Anything else is left, untouched, to the evaluation of that operation.

use super::ir::{BlockId, Comparison};
use super::memory::Reach;

pub(super) struct Bytecode {
    pub(super) cells: Vec<Cell>,
    /// The block that each cell comes from.
    pub(super) origins: Vec<BlockId>,
    /// The first cell of each block.
    pub(super) starts: Vec<Address>,
    /// The first cell of each `Value::Code`.
    pub(super) entries: Vec<Option<Address>>,
    /// The targets of all switches.
    pub(super) cases: Vec<Address>,
    /// The function's word registers, then the constants that instructions read as registers.
    pub(super) words: Vec<u64>,
    pub(super) reach: Reach,
}

#[derive(Clone, Copy, Debug)]
pub(super) struct Cell {
    pub(super) instruction: Instruction,
    /// The steps that a jump to this cell pays.
    pub(super) cost: u32,
}

/// An index into the cells.
pub(super) type Address = u32;
/// An index into the words.
pub(super) type Word = u32;
/// A value register.
pub(super) type Slot = i32;
/// The first of two words: the lowest number of a range, and how many follow it, wrapping round.
/// Every comparison with a constant is such a range.
pub(super) type Range = u32;

macro_rules! instructions {
    ($($(#[$doc:meta])* $name:ident { $($field:ident: $kind:ty),* },)*) => {
        /// A branch jumps if its test comes out as `when`, and goes on to the next cell otherwise.
        #[derive(Clone, Copy, Debug)]
        pub(super) enum Instruction {
            $($(#[$doc])* $name { $($field: $kind),* },)*
        }

        pub(crate) const INSTRUCTION_NAMES: &[&str] = &[$(stringify!($name)),*];

        impl Instruction {
            /// Its place in [`INSTRUCTION_NAMES`].
            pub(super) fn number(&self) -> usize {
                enum Number { $($name,)* }
                match self { $(Self::$name { .. } => Number::$name as usize,)* }
            }
        }
    };
}

instructions! {
    /// Has no fast path.
    Evaluate {},

    MoveWord { dst: Word, a: Word },
    AddWords { dst: Word, a: Word, b: Word },
    SubtractWords { dst: Word, a: Word, b: Word },
    Add32 { dst: Word, a: Word, b: Word },
    Subtract32 { dst: Word, a: Word, b: Word },
    Multiply32 { dst: Word, a: Word, b: Word },
    Divide32 { dst: Word, a: Word, b: Word },
    AddFloats { dst: Word, a: Word, b: Word },
    SubtractFloats { dst: Word, a: Word, b: Word },
    MultiplyFloats { dst: Word, a: Word, b: Word },
    DivideFloats { dst: Word, a: Word, b: Word },
    Floor { dst: Word, a: Word },
    Narrow { dst: Word, a: Word },
    IntToFloat { dst: Word, a: Word },
    GuardWordIn { a: Word, range: Range },

    Copy { dst: Slot, a: Slot },
    Take { dst: Slot, a: Slot },
    SetConstant { dst: Slot, constant: u32 },
    BoxInt { dst: Slot, a: Word },
    BoxFloat { dst: Slot, a: Word },
    UnboxInt { dst: Word, a: Slot },
    UnboxFloat { dst: Word, a: Slot },
    Truth { dst: Word, a: Slot },
    NoAtom { a: Slot },
    AddValues { dst: Slot, a: Slot, b: Slot },
    SubtractValues { dst: Slot, a: Slot, b: Slot },
    MultiplyValues { dst: Slot, a: Slot, b: Slot },
    DivideValues { dst: Slot, a: Slot, b: Slot },
    AddValueWord { dst: Slot, a: Slot, b: Word },
    MultiplyValueWord { dst: Slot, a: Slot, b: Word },
    DivideValueWord { dst: Slot, a: Slot, b: Word },
    SubtractWordValue { dst: Slot, a: Word, b: Slot },
    DivideWordValue { dst: Slot, a: Word, b: Slot },
    CompareValues { comparison: Comparison, dst: Word, a: Slot, b: Slot },
    CompareValueWord { comparison: Comparison, dst: Word, a: Slot, b: Word },

    Load { dst: Slot, first: u32, offset: Word },
    LoadInt { dst: Word, first: u32, offset: Word },
    Store { first: u32, offset: Word, a: Slot },
    StoreInt { first: u32, offset: Word, a: Word },
    Shift { distance: i32 },
    Present { a: Slot },
    CheckHeight { top: Slot },
    Push { a: Word },
    Pop { dst: Word },
    PushedAtMost { count: Word },
    Get { dst: Slot, array: Slot, index: Slot },
    GetAt { dst: Slot, array: Slot, index: u32 },
    Length { dst: Slot, array: Slot },

    Jump { to: Address },
    BranchWordIn { a: Word, range: Range, to: Address },
    BranchWordsLess { when: bool, a: Word, b: Word, to: Address },
    BranchWordsEqual { when: bool, a: Word, b: Word, to: Address },
    BranchFloatsLess { when: bool, a: Word, b: Word, to: Address },
    BranchFloatsEqual { when: bool, a: Word, b: Word, to: Address },
    BranchValueIn { a: Slot, range: Range, to: Address },
    BranchValuesLess { when: bool, a: Slot, b: Slot, to: Address },
    BranchValuesEqual { when: bool, a: Slot, b: Slot, to: Address },
    /// To one of `count` cases, from `first` on.
    Switch { index: Word, first: u32, count: u32 },
    Call { weight: u16, callee: Slot, shift: i32, back: Address },
    /// A `Load` and the `Call` in the next cell, which it skips.
    CallGlobal { global: u32 },
    Return { shift: i32 },
    Next { dst: Slot, body: Address },
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn an_instruction_is_two_words() {
        assert_eq!(size_of::<Instruction>(), 16);
    }
}
