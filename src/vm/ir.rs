//! The IR: blocks of operations on typed registers.
//!
//! Every check is explicit. An operation that can fail says where control goes then, and has changed
//! nothing when it does. Steps of the source program are operations too, until a pass sums them up.

use std::cmp::Ordering;
use std::ops::Index;

use smallvec::SmallVec;

use super::Types;
use crate::runtime::{Dictionary, Value};

/// A longer run of code is cut into several blocks, so that work on one block is always quick.
pub(super) const MAX_BLOCK_OPS: usize = 400;

#[derive(Default)]
pub(super) struct Function {
    /// The run starts with the first.
    pub(super) blocks: Vec<Block>,
    /// Where each [`Value::Code`] starts, if it can be called.
    pub(super) entries: Vec<Option<BlockId>>,
    /// See [`super::Builder::name_code`].
    pub(super) named_code: Vec<(Option<i64>, u32)>,
    /// For each word register, whether the dialect reads it after the run.
    pub(super) is_kept: Vec<bool>,
    pub(super) constants: Vec<Value>,
    pub(super) native_names: Vec<&'static str>,
    /// All its floats are exactly `f32`s, as it works in [`Domain::Mixed`].
    pub(super) has_narrow_floats: bool,
    /// See [`super::Builder::keep_globals_private`].
    pub(super) has_private_globals: bool,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub(crate) struct BlockId(pub(super) u32);

/// An operation of a block, or the block's end if the index follows the last operation.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) struct Place {
    pub(super) block: BlockId,
    pub(super) index: u32,
}

/// Entered only at its start, and left at its end or by an operation that fails.
#[derive(Clone, Default)]
pub(super) struct Block {
    pub(super) ops: Vec<Op>,
    pub(super) end: Terminator,
    /// Steps paid on entry, once they have been taken out of `ops`.
    pub(super) cost: u32,
    /// The operations with their single steps still among them. They run in place of `ops` when the
    /// step limit falls inside the block, so `ops` need not keep the state exact between steps.
    pub(super) stepwise: Vec<Op>,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub(crate) enum Reg {
    /// A word that holds an `i64`.
    Int(u32),
    /// A word that holds a finite `f64`.
    Float(u32),
    /// A [`Value`], by its distance from the base of a window that slides along the operand stack.
    Value(i32),
    /// A global that has been stored or is about to be checked, by its index in the table. Only a pass makes these.
    Global(u32),
}

#[derive(Clone, Copy, Debug)]
pub(crate) enum Operand {
    Reg(Reg),
    Int(i64),
    Float(f64),
    /// An index into the function's constants.
    Constant(u32),
}

/// Nearly all lists are short, and an allocation for each makes every pass over a large function slow.
pub(crate) type Operands = SmallVec<[Operand; 2]>;

#[derive(Clone, PartialEq)]
pub(super) struct Op {
    pub(super) action: Action,
    pub(super) dst: Option<Reg>,
    pub(super) args: Operands,
    pub(super) escape: Option<Escape>,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Action {
    /// Counts one step, or fails at the limit.
    Step,
    /// `[a]`: copies, and boxes a word that goes to a value register.
    Move,
    /// `[a]`: moves a value and leaves 0 behind, so that an array has no second holder. Without a
    /// destination, it drops the value.
    Take,
    /// `[a]`: fails unless the value fits the type of the destination.
    Unbox,
    /// `[a]`: gives 1 or 0 for a boolean, and fails for any other value.
    Truth,
    /// `[a]`: fails unless the value has one of these types.
    Expect(Types),
    /// `[a]`: fails unless the value is this [`Value::Code`].
    ExpectCode(u32),
    /// `[a, b]`
    Arithmetic(Domain, Operator),
    /// `[a]`
    Convert(Conversion),
    /// `[a, b]`: gives 1 or 0.
    Compare(Domain, Comparison),
    /// `[a, b]`: fails unless the comparison holds.
    Guard(Domain, Comparison),
    /// `[a, b]`, in the mixed domain: gives `b` if it compares so with `a`, and otherwise `a`.
    Extreme(Comparison),
    /// `[base, exponent]`, in the mixed domain.
    Power,
    /// `[first, offset]`: reads the global whose key is their sum, and fails if there is none.
    Load,
    /// `[first, offset, a]`: writes that global.
    Store,
    /// Slides the window.
    Shift(i32),
    /// `[a]`: fails if the register lies below the operand stack, or is a global that was never stored.
    Present,
    /// Fails if a stack that ends before this register is over its limit.
    CheckHeight(i32),
    /// Fails if a call of this weight would be too deep.
    CheckDepth(u32),
    /// `[a]`: onto the stack of words.
    Push,
    /// `[count]`: takes so many off the stack of words, at least one. Gives the last of them, or 0 if there are too few.
    Pop,
    /// `[count]`: fails unless the stack of words holds at most so many.
    PushedAtMost,
    /// `[array]`
    Length,
    /// `[array, index]`
    Get,
    /// `[array, a]`: in place, so the destination is the array's register. A pass may add one more
    /// operand: the key of a global that is about to get the result, and so need not count as a holder.
    Append,
    /// `[array, a, index]`: as `Append`.
    Put,
    /// `[array]`: in place, as `Append`.
    RemoveLast,
    /// `[array, tail]`: as `Append`, with all elements of another array.
    Extend,
    /// `[array, length]`: takes back an `Extend`, in an exit's `undo`.
    Truncate,
    /// `[table, row, place, a, index]`: a `Put` on the row, and a `Put` of the row in the table. It fails
    /// unless the row is held only by its register and by the table at that place, and may fail if the
    /// table is shared. Otherwise it clears that register. As with `Append`, a key may follow.
    ///
    /// There are so many pairs of a row and its place, and each row lies in the one before.
    PutInRow(u8),
    /// `[table, row, place, a]`: as `PutInRow`, with an `Append` on the row.
    AppendToRow(u8),
    /// Replaces the last atom of the operand stack, and all above it, by an array of those. The stack ends at
    /// the window's base, before and after. It fails if there is no atom.
    Gather,
    /// `[a, b]`: a text, and a text, a small integer or a boolean. It works in place if the destination is `a`.
    Join,
    /// `[a]`: gives the text of a float, and fails unless that is an [`crate::runtime::exact_integer`].
    Digits,
    /// `[a]`, a text.
    Print,
    /// `[a]`: sets a value aside for a loop, whatever calls its body makes.
    Stash,
    /// Reads the stashed value that lies so many below the last.
    Stashed(u32),
    /// Drops the last stashed value.
    Unstash,
    /// `[a]`: input, output or a random number.
    Runtime(Service),
    /// Calls the dialect.
    Native(u32),
    /// Calls the dialect, which may read and change the operand stack and slide the window.
    StackNative(u32),
}

/// A function of the runtime from a word to a word. It costs far less than a native.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[repr(u8)]
pub(crate) enum Service {
    /// Writes the lowest byte.
    WriteByte,
    /// Fails for a number that is no Unicode character.
    WriteChar,
    /// Gives its operand at the end of the input.
    ReadByte,
    /// As `ReadByte`.
    ReadChar,
    /// From 0 to its operand, both included.
    Random,
    /// As `Random`, on floats. The result is whole, and the operand must not be negative.
    RandomFloat,
}

/// The kind of value that an operation works on.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Domain {
    /// Words that the dialect knows cannot overflow.
    Word,
    /// A result that is not finite fails.
    Float,
    /// Values that must be integers. They widen on overflow, and division rounds down.
    Integer,
    /// Values that must be numbers of 32 bits. Two integers give an integer, which must fit, and their
    /// division rounds toward zero. Otherwise both become `f32`s, and the result must be finite.
    /// A test for equality also takes two texts or two booleans.
    ///
    /// It needs [`super::Builder::use_mixed_numbers`].
    Mixed,
    /// Values that must be texts. It is only for branches on whether they are equal.
    Text,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Operator {
    Add,
    Subtract,
    Multiply,
    Divide,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Conversion {
    Floor,
    Ceiling,
    /// Halves go away from zero.
    Round,
}

/// Its bits tell whether it holds for greater, equal and less, so a test needs no branch.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Comparison {
    Less = 0b001,
    LessOrEqual = 0b011,
    Equal = 0b010,
    NotEqual = 0b101,
    GreaterOrEqual = 0b110,
    Greater = 0b100,
}

#[derive(Clone, Copy, Debug, PartialEq)]
pub(crate) struct Condition {
    pub(crate) domain: Domain,
    pub(crate) comparison: Comparison,
    pub(crate) args: [Operand; 2],
}

/// The way out of an operation that fails.
#[derive(Clone, PartialEq)]
pub(crate) struct Escape {
    pub(super) to: Otherwise,
    /// Steps that the block paid for and will not take.
    pub(super) refund: u32,
}

#[derive(Clone, PartialEq)]
pub(crate) enum Otherwise {
    Stop(Exit),
    /// To code that does the same more generally, or that makes the dialect's error value.
    Goto(BlockId),
}

/// What the dialect needs to know when the run ends at some point.
#[derive(Default, PartialEq)]
pub(crate) struct Exit {
    /// A place, in the dialect's own numbering.
    pub(crate) site: u32,
    pub(crate) captured: Operands,
    /// The dialect reads no value register from this one up, unless that is captured.
    pub(crate) top: Option<i32>,
    /// Operations that run after the capture, to take back what a pass has done too early.
    pub(super) undo: Box<[Op]>,
}

/// The passes copy many exits, and a `SmallVec` clones its items one by one.
impl Clone for Exit {
    fn clone(&self) -> Self {
        Self { captured: Operands::from_slice(&self.captured), undo: self.undo.clone(), ..*self }
    }
}

impl Exit {
    pub(crate) fn new(site: u32, captured: Operands, top: Option<i32>) -> Self {
        Self { site, captured, top, undo: Box::default() }
    }
}

#[derive(Clone, PartialEq)]
pub(crate) enum Terminator {
    Jump(BlockId),
    /// The escape is for a value that is no integer.
    Branch {
        condition: Condition,
        yes: BlockId,
        no: BlockId,
        escape: Option<Escape>,
    },
    /// To the case with that index, if there is one.
    Switch {
        index: Operand,
        cases: Vec<BlockId>,
        default: BlockId,
    },
    /// Slides the window and runs a [`Value::Code`]. It adds `weight` to the depth of calls, and
    /// fails if that or the stack is over its limit. Only the value registers below the new base are
    /// handed on, here and by `Return`.
    Call {
        callee: Operand,
        /// The constant key that the callee has just been loaded from. See [`super::Builder::name_code`].
        key: Option<i64>,
        shift: i32,
        weight: u32,
        back: BlockId,
        escape: Escape,
    },
    /// Slides the window, and then fails if the stack is over its limit.
    Return {
        shift: i32,
        escape: Escape,
    },
    /// Puts the next element of the last stashed array in `dst`, or drops that array and is done.
    Next {
        dst: Reg,
        /// If nothing else holds the array, each row is moved out of it, so that the body can change that in place.
        takes_rows: bool,
        body: BlockId,
        done: BlockId,
    },
    Finish(Exit),
    Fail(Exit),
}

impl Default for Terminator {
    fn default() -> Self {
        Self::Finish(Exit::default())
    }
}

impl Index<BlockId> for Function {
    type Output = Block;

    #[inline]
    fn index(&self, id: BlockId) -> &Block {
        &self.blocks[id.index()]
    }
}

impl BlockId {
    pub(super) const FIRST: Self = Self(0);

    pub(super) fn index(self) -> usize {
        self.0 as usize
    }
}

impl Place {
    pub(super) fn after(self, ops: u32) -> Self {
        Self { index: self.index + ops, ..self }
    }
}

impl Reg {
    pub(super) fn word(self) -> Option<usize> {
        match self {
            Self::Int(word) | Self::Float(word) => Some(word as usize),
            Self::Value(_) | Self::Global(_) => None,
        }
    }
}

impl Op {
    pub(super) fn moving(dst: Reg, source: impl Into<Operand>) -> Self {
        Self { action: Action::Move, dst: Some(dst), args: [source.into()][..].into(), escape: None }
    }

    pub(super) fn clearing(reg: Reg) -> Self {
        Self { action: Action::Take, dst: None, args: [reg.into()][..].into(), escape: None }
    }
}

/// Where the key `first + offset` lies in the table of globals, if it is a constant.
pub(super) fn constant_index(first: Operand, offset: Operand) -> Option<u32> {
    let (Operand::Int(first), Operand::Int(offset)) = (first, offset) else { return None };
    Dictionary::index_of(first.checked_add(offset)?).try_into().ok()
}

impl Operand {
    pub(crate) fn reg(self) -> Option<Reg> {
        if let Self::Reg(reg) = self { Some(reg) } else { None }
    }
}

/// Floats are the same only bit for bit, since 0 and -0 can be told apart.
impl PartialEq for Operand {
    fn eq(&self, other: &Self) -> bool {
        match (*self, *other) {
            (Self::Reg(a), Self::Reg(b)) => a == b,
            (Self::Int(a), Self::Int(b)) => a == b,
            (Self::Float(a), Self::Float(b)) => a.to_bits() == b.to_bits(),
            (Self::Constant(a), Self::Constant(b)) => a == b,
            _ => false,
        }
    }
}

impl From<Reg> for Operand {
    fn from(reg: Reg) -> Self {
        Self::Reg(reg)
    }
}

impl From<i64> for Operand {
    fn from(number: i64) -> Self {
        Self::Int(number)
    }
}

impl From<Exit> for Otherwise {
    fn from(exit: Exit) -> Self {
        Self::Stop(exit)
    }
}

impl From<BlockId> for Otherwise {
    fn from(block: BlockId) -> Self {
        Self::Goto(block)
    }
}

impl<T: Into<Otherwise>> From<T> for Escape {
    fn from(to: T) -> Self {
        Self { to: to.into(), refund: 0 }
    }
}

impl Comparison {
    #[inline]
    pub(crate) fn holds(self, ordering: Ordering) -> bool {
        self as u8 >> (ordering as i8 + 1) & 1 == 1
    }

    pub(super) fn is_equality(self) -> bool {
        matches!(self, Self::Equal | Self::NotEqual)
    }

    pub(super) fn negated(self) -> Self {
        match self {
            Self::Less => Self::GreaterOrEqual,
            Self::LessOrEqual => Self::Greater,
            Self::Equal => Self::NotEqual,
            Self::NotEqual => Self::Equal,
            Self::GreaterOrEqual => Self::Less,
            Self::Greater => Self::LessOrEqual,
        }
    }

    /// The same test with its operands swapped.
    pub(super) fn mirrored(self) -> Self {
        match self {
            Self::Less => Self::Greater,
            Self::LessOrEqual => Self::GreaterOrEqual,
            Self::GreaterOrEqual => Self::LessOrEqual,
            Self::Greater => Self::Less,
            Self::Equal | Self::NotEqual => self,
        }
    }

    pub(crate) fn of(self, domain: Domain, a: impl Into<Operand>, b: impl Into<Operand>) -> Condition {
        Condition { domain, comparison: self, args: [a.into(), b.into()] }
    }
}
