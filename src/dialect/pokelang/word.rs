//! PokeStack, the postfix language whose words the moves are.

use std::fmt;

use arrayvec::ArrayString;

/// No word has a longer name.
const MAX_NAME_BYTES: usize = 8;

/// What a word needs an operand to be.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Type {
    Number,
    Array,
    Block,
    Mark,
    /// Any of the others.
    Object,
}

macro_rules! words {
    ($($variant:ident $name:literal [$($operand:ident)*] $effect:literal $summary:literal)*) => {
        #[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
        pub(crate) enum Word {
            /// Pushes a Pokédex number, 0, or a small integer of PokeStack.
            Number(u16),
            /// Pushes any other integer of PokeStack. This is its index in the program's table.
            Integer(u32),
            $(#[doc = $summary] $variant,)*
        }

        impl Word {
            /// Every word but the numbers.
            pub(crate) const NAMED: &[Self] = &[$(Self::$variant),*];

            pub(crate) fn name(self) -> &'static str {
                match self { Self::Number(_) | Self::Integer(_) => "number", $(Self::$variant => $name,)* }
            }

            fn with_name(name: &str) -> Option<Self> {
                match name { $($name => Some(Self::$variant),)* _ => None }
            }

            /// What it takes from the stack, the top last.
            pub(crate) fn operands(self) -> &'static [Type] {
                match self { Self::Number(_) | Self::Integer(_) => &[], $(Self::$variant => &[$(Type::$operand),*],)* }
            }

            /// The stack before and after, in the manual's notation.
            pub(crate) fn effect(self) -> &'static str {
                match self { Self::Number(_) | Self::Integer(_) => "( -- n )", $(Self::$variant => concat!("( ", $effect, " )"),)* }
            }

            pub(crate) fn summary(self) -> &'static str {
                match self {
                    Self::Number(_) => "Pushes the Pokédex number of the target.",
                    Self::Integer(_) => "Pushes this integer.",
                    $(Self::$variant => $summary,)*
                }
            }
        }
    };
}

words! {
    Add "+" [Number Number] "a b -- a+b" "Adds."
    Subtract "-" [Number Number] "a b -- a-b" "Subtracts."
    Multiply "*" [Number Number] "a b -- a*b" "Multiplies."
    Divide "/" [Number Number] "a b -- a/b" "Divides, and rounds down."
    Greater ">" [Number Number] "a b -- flag" "Gives 1 if `a > b`, else 0."
    AtLeast ">=" [Number Number] "a b -- flag" "Gives 1 if `a >= b`, else 0."
    Equal "==" [Number Number] "a b -- flag" "Gives 1 if the numbers are equal, else 0."
    AtMost "<=" [Number Number] "a b -- flag" "Gives 1 if `a <= b`, else 0."
    Less "<" [Number Number] "a b -- flag" "Gives 1 if `a < b`, else 0."
    Dup "dup" [Object] "a -- a a" "Copies the top object."
    Pop "pop" [Object] "a --" "Drops the top object."
    Swap "swap" [Object Object] "a b -- b a" "Exchanges the top two objects."
    Rot3 "rot3" [Object Object Object] "a b c -- c a b" "Moves the top object under the next two."
    Skip "skip" [] "--" "Does nothing."
    Open "{" [] "-- block" "Pushes the words up to the matching `}` as a block."
    Close "}" [] "--" "Ends a block."
    Exec "exec" [Block] "block -- …" "Runs a block."
    IfElse "ifelse" [Number Block Block] "n yes no -- …" "Runs `no` if the number is 0, else `yes`."
    While "while" [Block Block] "test body -- …" "Runs `test` and pops a number; unless it is 0, runs `body` and repeats."
    Mark "[" [] "-- mark" "Pushes the mark that starts an array."
    Gather "]" [] "mark … -- array" "Gathers what lies above the nearest mark into an array."
    Get "get" [Array Number] "array n -- a" "Gives an element. The first is at 0."
    Put "put" [Array Object Number] "array a n -- array" "Replaces an element. The first is at 0."
    Append "append" [Array Object] "array a -- array" "Adds an element at the end."
    Join "join" [Array Array] "array array -- array" "Joins two arrays."
    Len "len" [Array] "array -- n" "Counts the elements."
    ArrPop "arrpop" [Array] "array -- array last" "Takes the last element off."
    Fold "fold" [Array Block] "array block -- …" "Pushes each element in turn and runs the block."
    Map "map" [Array Block] "array block -- array" "Does `[`, then `fold`, then `]`."
    Store "store" [Number Object] "key a --" "Stores an object in the dictionary."
    Load "load" [Number] "key -- a" "Fetches an object from the dictionary."
    OutA "outa" [Number] "n --" "Prints the Unicode character with this code."
    OutI "outi" [Number] "n --" "Prints a number."
    OutN "outn" [] "--" "Prints a newline."
    Read "read" [] "-- n" "Reads an integer."
    Dict "dict" [] "--" "Shows the dictionary on standard error."
    Stack "stack" [] "--" "Shows the stack on standard error."
    Debug "debug" [] "--" "Shows the top object on standard error."
}

impl Word {
    /// Matches in any letter case. Numbers have no name.
    pub(crate) fn named(name: &str) -> Option<Self> {
        Self::with_name(name).or_else(|| {
            let mut lower = ArrayString::<MAX_NAME_BYTES>::from(name).ok()?;
            lower.make_ascii_lowercase();
            Self::with_name(&lower)
        })
    }
}

/// Only [`super::program::Program::spell`] knows the digits of a [`Word::Integer`].
impl fmt::Display for Word {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match self {
            Self::Number(number) => number.fmt(f),
            _ => f.write_str(self.name()),
        }
    }
}

impl Type {
    pub(crate) fn with_article(self) -> &'static str {
        match self {
            Self::Number => "a number",
            Self::Array => "an array",
            Self::Block => "a block",
            Self::Mark => "a mark",
            Self::Object => "an object",
        }
    }

    /// Whether something can be of both types.
    pub(crate) fn overlaps(self, other: Self) -> bool {
        self == other || self == Self::Object || other == Self::Object
    }
}
