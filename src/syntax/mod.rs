//! The lossless tree that every dialect parses into, and the chumsky helpers that build it.

mod error;
pub(crate) mod grammar;
mod stack;
mod tokens;
mod tree;

pub(crate) use error::{Expected, SyntaxError};
pub(crate) use stack::{descend, with_stack_for};
pub(crate) use tokens::{Piece, Tokens};
pub(crate) use tree::{Node, Token, Tree};

/// A dialect's one enum of token and node kinds.
pub(crate) trait SyntaxKind: Copy + Eq + std::fmt::Debug + 'static {
    /// The node that holds the whole text.
    const ROOT: Self;
    /// The token for text that the lexer has no other name for.
    const UNKNOWN: Self;
    /// The token that the grammar does not see.
    const COMMENT: Option<Self>;
    /// The token for a line break, where the grammar sees those.
    const NEWLINE: Option<Self> = None;
    /// The node for a syntax error. It holds the tokens that the grammar skipped, if any.
    const ERROR: Self = Self::UNKNOWN;
}
