//! The limits that keep any input from exhausting the machine.

use std::fmt;

pub(crate) const MAX_SOURCE_BYTES: usize = 64 << 20;
/// A tree and all that is made from it take less than 128 bytes for each.
pub(crate) const MAX_TOKENS: usize = 16_000_000;
pub(crate) const MAX_TREE_DEPTH: u32 = 4096;
/// Compiled code takes up to about 2 KiB for each.
pub(crate) const MAX_COMPILED_OPERATIONS: usize = 250_000;
pub(crate) const MAX_CALL_DEPTH: usize = 10_000_000;
pub(crate) const MAX_STACK_HEIGHT: usize = 8_000_000;
pub(crate) const MAX_DICTIONARY_KEYS: usize = 3_000_000;
/// Doubling a number up to this takes time in proportion to its square, about two seconds.
pub(crate) const MAX_INTEGER_BITS: u64 = 1 << 19;
pub(crate) const MAX_TEXT_BYTES: usize = 128 << 20;
pub(crate) const MAX_ARRAY_ELEMENTS: usize = 16_000_000;
pub(crate) const MAX_HEAP_BYTES: usize = 768 << 20;
pub(crate) const MAX_CAPTURED_BYTES: usize = 256 << 20;

/// A limit that a source or a run reached. The tools exit with 3.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
#[non_exhaustive]
pub enum Limit {
    /// The size of a source file.
    SourceSize,
    /// The depth of a syntax tree.
    Nesting,
    /// The steps that the caller allowed.
    Steps,
    /// Blocks running inside each other.
    CallDepth,
    /// Objects on a program's stack.
    StackHeight,
    /// Keys in a program's dictionary.
    DictionarySize,
    /// The size of one integer.
    IntegerSize,
    /// The size of one string.
    StringSize,
    /// The elements of one array, nested ones included.
    ArraySize,
    /// All big integers, strings, arrays and in-memory files together.
    Memory,
    /// Output that is collected in memory, not streamed.
    OutputSize,
    /// The memory that the system grants for reading a file, as under `ulimit -v`.
    SystemMemory,
    /// The operations of a program that must be compiled. The default engine interprets a larger one.
    CompiledSize,
    /// The tokens of a source file.
    Tokens,
}

impl fmt::Display for Limit {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let (name, amount, unit) = match self {
            Self::Steps => return f.write_str("the step limit"),
            Self::SystemMemory => return f.write_str("the system's memory limit"),
            Self::SourceSize => ("source size", MAX_SOURCE_BYTES >> 20, "MiB"),
            Self::Tokens => ("token", MAX_TOKENS, "tokens"),
            Self::Nesting => ("nesting", MAX_TREE_DEPTH as usize, "levels"),
            Self::CompiledSize => ("compiler", MAX_COMPILED_OPERATIONS, "operations"),
            Self::CallDepth => ("call depth", MAX_CALL_DEPTH, "blocks"),
            Self::StackHeight => ("stack memory", MAX_STACK_HEIGHT, "objects"),
            Self::DictionarySize => ("dictionary memory", MAX_DICTIONARY_KEYS, "keys"),
            Self::IntegerSize => ("integer memory", MAX_INTEGER_BITS as usize, "bits"),
            Self::StringSize => ("string memory", MAX_TEXT_BYTES >> 20, "MiB"),
            Self::ArraySize => ("array memory", MAX_ARRAY_ELEMENTS, "elements"),
            Self::Memory => ("total memory", MAX_HEAP_BYTES >> 20, "MiB"),
            Self::OutputSize => ("collected output", MAX_CAPTURED_BYTES >> 20, "MiB"),
        };
        write!(f, "the {name} limit of {amount} {unit}")
    }
}
