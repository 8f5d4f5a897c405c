//! The machine's fast paths. Each instruction stands for one or a few operations of the IR, and handles only
//! their common case. Anything else is left, untouched, to the evaluation of those operations.

use rustc_hash::FxHashMap;

use super::Types;
use super::ir::{Comparison, Operator, Place};
use super::memory::Reach;
use crate::runtime::Value;

pub(super) const NO_GLOBAL: u16 = u16::MAX;
pub(super) const VALUE_BYTES: i32 = 16;
const _: () = assert!(size_of::<Value>() == VALUE_BYTES as usize);

// Where a value can lie. These numbers are the low bits of a `Source`.
pub(super) const IN_WINDOW: i32 = 0;
pub(super) const IN_GLOBALS: i32 = 1;
pub(super) const IN_CONSTANTS: i32 = 2;
pub(super) const BASE_MASK: i32 = 3;

pub(super) struct Bytecode {
    /// One for each cell.
    pub(super) instructions: Vec<Instruction>,
    /// The steps that a jump to each cell pays.
    pub(super) costs: Vec<u32>,
    /// The first operation that each cell stands for.
    pub(super) origins: Vec<Place>,
    /// The first cell of each block.
    pub(super) starts: Vec<Address>,
    /// The first cell of each `Value::Code`, or no cell's address if it cannot be called.
    pub(super) entries: Vec<Address>,
    /// The targets of all switches.
    pub(super) cases: Vec<Address>,
    /// For each instruction that changes a nested row, the rows that lead there.
    pub(super) paths: Vec<Vec<Row>>,
    /// By the address of an instruction on a row: where its general code starts.
    pub(super) escapes: FxHashMap<Address, Address>,
    /// The function's word registers, then the constants that instructions read as registers.
    pub(super) words: Vec<u64>,
    /// The function's constants, then the numbers that instructions read as values.
    pub(super) constants: Vec<Value>,
    pub(super) reach: Reach,
}

pub(super) struct Row {
    pub(super) slot: Slot,
    /// Its index in the array before it.
    pub(super) place: Source,
}

/// What the operands of instructions may be.
pub(super) struct Bounds {
    words: usize,
    cells: usize,
    constants: usize,
    reach: Reach,
}

impl Bounds {
    pub(super) fn of(code: &Bytecode) -> Self {
        let (cells, constants) = (code.instructions.len(), code.constants.len());
        Self { words: code.words.len(), cells, constants, reach: code.reach }
    }

    fn has_source(&self, source: Source) -> bool {
        let index = source.div_euclid(VALUE_BYTES);
        let count = match source.rem_euclid(VALUE_BYTES) {
            IN_WINDOW if index < 0 => return index.unsigned_abs() as usize <= self.reach.below,
            IN_WINDOW => self.reach.above,
            IN_GLOBALS => self.reach.globals,
            IN_CONSTANTS => self.constants,
            _ => 0,
        };
        usize::try_from(index).is_ok_and(|index| index < count)
    }
}

/// An index into the cells.
pub(super) type Address = u32;
/// An index into the words.
pub(super) type Word = u32;
/// A value: its distance in bytes from the window's base, the first global or the first constant, plus
/// [`IN_WINDOW`], [`IN_GLOBALS`] or [`IN_CONSTANTS`].
pub(super) type Source = i32;
/// A [`Source`] that is no constant.
pub(super) type Slot = i32;
/// A [`Source`] in half the space, for an instruction with many operands.
pub(super) type ShortSource = i16;
/// A [`Slot`] in half the space.
pub(super) type ShortSlot = i16;
/// The first of two words: the lowest number of a range, and how many follow it, wrapping round.
/// Every comparison with a constant is such a range.
pub(super) type Range = u32;

macro_rules! fits {
    (Word $operand:ident $bounds:ident) => {
        ($operand as usize) < $bounds.words
    };
    (Range $operand:ident $bounds:ident) => {
        ($operand as usize) + 1 < $bounds.words
    };
    (Address $operand:ident $bounds:ident) => {
        ($operand as usize) < $bounds.cells
    };
    (ShortSlot $operand:ident $bounds:ident) => {{
        let slot = Slot::from($operand);
        fits!(Slot slot $bounds)
    }};
    (ShortSource $operand:ident $bounds:ident) => {
        $bounds.has_source($operand.into())
    };
    (Slot $operand:ident $bounds:ident) => {
        ($operand & BASE_MASK != IN_CONSTANTS && $bounds.has_source($operand))
    };
    (Source $operand:ident $bounds:ident) => {
        $bounds.has_source($operand)
    };
    ($plain:ident $operand:ident $bounds:ident) => {{
        let _ = $operand;
        true
    }};
}

impl Row {
    pub(super) fn fits(&self, bounds: &Bounds) -> bool {
        let Self { slot, place } = *self;
        fits!(Slot slot bounds) && fits!(Source place bounds)
    }
}

macro_rules! relocate {
    (Address $operand:ident $starts:ident) => {
        *$operand = $starts[*$operand as usize]
    };
    ($other:ident $operand:ident $starts:ident) => {
        let _ = $operand;
    };
}

macro_rules! instructions {
    ($($(#[$doc:meta])* $name:ident { $($field:ident: $kind:ident),* },)*) => {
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

            /// Replaces the number of each block that it names by that block's address.
            pub(super) fn relocate(&mut self, starts: &[Address]) {
                match self { $(Self::$name { $($field),* } => { $(relocate!($kind $field starts);)* })* }
            }

            /// Whether every register and address that it names exists.
            pub(super) fn fits(&self, bounds: &Bounds) -> bool {
                match *self { $(Self::$name { $($field),* } => true $(&& fits!($kind $field bounds))*,)* }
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
    AddFloats { dst: Word, a: Word, b: Word },
    SubtractFloats { dst: Word, a: Word, b: Word },
    MultiplyFloats { dst: Word, a: Word, b: Word },
    DivideFloats { dst: Word, a: Word, b: Word },
    Floor { dst: Word, a: Word },
    Ceiling { dst: Word, a: Word },
    Round { dst: Word, a: Word },
    GuardWordIn { a: Word, range: Range },

    Copy { dst: Slot, a: Source },
    Take { dst: Slot, a: Slot },
    Clear { a: Slot },
    BoxInt { dst: Slot, a: Word },
    BoxFloat { dst: Slot, a: Word },
    UnboxInt { dst: Word, a: Slot },
    Truth { dst: Word, a: Slot },
    Expect { types: Types, a: Source },
    ExpectCode { code: u32, a: Slot },
    AddValues { dst: Slot, a: Slot, b: Slot },
    SubtractValues { dst: Slot, a: Slot, b: Slot },
    MultiplyValues { dst: Slot, a: Slot, b: Slot },
    DivideValues { dst: Slot, a: Slot, b: Slot },
    AddValueWord { dst: Slot, a: Slot, b: Word },
    MultiplyValueWord { dst: Slot, a: Slot, b: Word },
    DivideValueWord { dst: Slot, a: Slot, b: Word },
    SubtractWordValue { dst: Slot, a: Word, b: Slot },
    DivideWordValue { dst: Slot, a: Word, b: Slot },
    Remainder { dst: Slot, a: Slot, b: Source },
    /// On two words that hold integers, such as the results of comparisons.
    CombineWords { operator: Operator, dst: Slot, a: Word, b: Word },
    CompareValues { comparison: Comparison, dst: Word, a: Slot, b: Slot },
    CompareValueWord { comparison: Comparison, dst: Word, a: Slot, b: Word },
    CompareValueIn { dst: Word, a: Slot, range: Range },
    CompareWords { comparison: Comparison, dst: Word, a: Word, b: Word },
    AddMixed { dst: Slot, a: Source, b: Source },
    SubtractMixed { dst: Slot, a: Source, b: Source },
    MultiplyMixed { dst: Slot, a: Source, b: Source },
    DivideMixed { dst: Slot, a: Source, b: Source },
    Extreme { comparison: Comparison, dst: Slot, a: Source, b: Source },
    Power { dst: Slot, a: Source, b: Source },

    /// `global` and `first` are indices into the table of globals.
    Load { dst: Slot, global: u32 },
    LoadField { dst: Slot, first: u32, offset: Word },
    LoadInt { dst: Word, first: u32, offset: Word },
    Store { global: u32, a: Source },
    StoreField { first: u32, offset: Word, a: Source },
    StoreInt { first: u32, offset: Word, a: Word },
    /// `offset` is added to the key.
    Lookup { dst: Slot, key: Slot, offset: i32 },
    /// As `Lookup`.
    Insert { key: Slot, a: Source, offset: i32 },
    Shift { distance: i32 },
    Present { a: Slot },
    Push { a: Word },
    Pop { dst: Word },
    PopMany { dst: Word, count: Word },
    PushedAtMost { count: Word },
    /// `offset` is added to the index.
    Get { offset: i16, dst: Slot, array: Source, index: Slot },
    GetFromRow { dst: ShortSlot, table: Slot, place: Source, index: Source },
    GetAt { dst: Slot, array: Slot, index: u32 },
    /// `global` is the index of one that may hold the array too, and is about to be overwritten.
    Put { global: u16, array: Slot, a: Source, index: Source },
    /// As `Put`.
    Append { global: u16, array: Slot, a: Source },
    /// As `Put`.
    Extend { global: u16, array: Slot, tail: Source },
    /// As `Put`, where only the run knows the global's key.
    PutUnderKey { key: ShortSlot, array: Slot, a: Source, index: Source },
    /// As `PutUnderKey`.
    AppendUnderKey { key: ShortSlot, array: Slot, a: Source },
    /// As `Put`.
    RemoveLast { global: u16, array: Slot },
    /// As `PutUnderKey`.
    RemoveLastUnderKey { key: ShortSlot, array: Slot },
    /// As `PutUnderKey`. Without a global, the key is one that the table never has.
    PutInRow { key: ShortSource, table: ShortSlot, row: ShortSlot, place: ShortSource, a: ShortSource, index: ShortSource },
    /// As `PutInRow`.
    AppendToRow { key: ShortSource, table: ShortSlot, row: ShortSlot, place: ShortSource, a: ShortSource },
    /// As `PutInRow`, with an index into the paths.
    PutInNestedRow { key: ShortSource, table: ShortSlot, a: ShortSource, index: ShortSource, path: u32 },
    /// As `PutInNestedRow`.
    AppendToNestedRow { key: ShortSource, table: ShortSlot, a: ShortSource, path: u32 },
    Length { dst: Slot, array: Slot },
    Gather {},
    Stash { a: Source },
    Stashed { dst: Slot, below: u32 },
    Unstash {},
    /// A `Join` in place.
    PushText { text: Slot, tail: Source },
    JoinTexts { dst: Slot, head: Source, tail: Source },

    WriteByte { a: Word },
    WriteChar { a: Source },
    /// A `WriteChar` that is the whole body of a loop over the stashed array. It also runs the rounds that follow.
    WriteChars { a: Slot },
    ReadByte { dst: Word },
    ReadChar { dst: Slot },
    Random { dst: Word, highest: Word },
    RandomFloat { dst: Word, highest: Word },

    Jump { to: Address },
    BranchWordIn { a: Word, range: Range, to: Address },
    BranchWordsLess { when: bool, a: Word, b: Word, to: Address },
    BranchWordsEqual { when: bool, a: Word, b: Word, to: Address },
    /// Tests that the sum is not 0, which is how PokeLang says "or".
    BranchSum { when: bool, a: Word, b: Word, to: Address },
    /// As `BranchSum`, for "and".
    BranchProduct { when: bool, a: Word, b: Word, to: Address },
    BranchFloatsLess { when: bool, a: Word, b: Word, to: Address },
    BranchFloatsEqual { when: bool, a: Word, b: Word, to: Address },
    BranchValueIn { a: Slot, range: Range, to: Address },
    BranchValuesLess { when: bool, a: Slot, b: Slot, to: Address },
    BranchValuesEqual { when: bool, a: Slot, b: Slot, to: Address },
    BranchBelowLength { when: bool, a: Slot, array: Slot, to: Address },
    BranchMixedLess { when: bool, a: Source, b: Source, to: Address },
    BranchMixedEqual { when: bool, a: Source, b: Source, to: Address },
    BranchTextsEqual { when: bool, a: Source, b: Source, to: Address },
    /// To one of `count` cases, from `first` on.
    Switch { index: Word, first: u32, count: u32 },
    Call { weight: u16, callee: Slot, shift: i32, back: Address },
    Return { shift: i32 },
    Next { takes_rows: bool, dst: Slot, body: Address, done: Address },
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn an_instruction_is_two_words() {
        assert_eq!(size_of::<Instruction>(), 16);
    }

    #[test]
    fn an_operand_out_of_bounds_does_not_fit() {
        let bounds = Bounds {
            words: 3,
            cells: 2,
            constants: 2,
            reach: Reach { below: 1, above: 2, globals: 1, depth: 0 },
        };
        let fits = |(a, range, to)| Instruction::BranchValueIn { a, range, to }.fits(&bounds);
        assert_eq!([(-16, 1, 1), (16, 0, 0)].map(fits), [true; 2]);
        assert_eq!([(-32, 0, 0), (32, 0, 0), (8, 0, 0), (0, 2, 0), (0, 0, 2)].map(fits), [false; 5]);
        let fits = |(global, a)| Instruction::Insert { key: global, a, offset: 0 }.fits(&bounds);
        assert_eq!([(1, 2), (1, 18)].map(fits), [true; 2]);
        assert_eq!([(17, 2), (-15, 2), (2, 2), (1, 34), (1, 3)].map(fits), [false; 5]);
        assert!(Instruction::Pop { dst: 2 }.fits(&bounds) && !Instruction::Pop { dst: 3 }.fits(&bounds));
    }
}
