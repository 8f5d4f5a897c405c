//! The lossless tree that every dialect parses into, and the chumsky helpers that build it.

mod error;
pub(crate) mod grammar;
mod stack;
mod tokens;
mod tree;

pub(crate) use error::{Expected, HintTable, SyntaxError, hint_for};
pub(crate) use stack::{descend, with_stack_for};
pub(crate) use tokens::{Piece, Tokens, next_token};
pub(crate) use tree::{Node, Token, Tree};

/// The enum that lists a dialect's kinds of tokens and of nodes.
pub(crate) trait SyntaxKind: Copy + Eq + std::fmt::Debug + 'static {
    /// The node that holds the whole text.
    const ROOT: Self;
    /// The token for text that the lexer has no other name for.
    const UNKNOWN: Self;
    /// The token for a comment, which is kept in the tree but hidden from the grammar.
    const COMMENT: Option<Self>;
    /// The token for a line break, if line breaks matter to the grammar.
    const NEWLINE: Option<Self> = None;
    /// Whether a space means something, and so is no white space.
    const HAS_SPACE_TOKEN: bool = false;
    /// The node for a syntax error. It holds the tokens that the grammar skipped, if any. Only a
    /// grammar that has no errors keeps the default.
    const ERROR: Self = Self::UNKNOWN;
}
