use logos::Logos;

use super::lex::{Strings, string};
use crate::syntax::SyntaxKind;

pub(super) type Tree<'s> = crate::syntax::Tree<'s, Kind>;
pub(super) type Node<'t> = crate::syntax::Node<'t, Kind>;
pub(super) type Token<'t> = crate::syntax::Token<'t, Kind>;

/// Literals and names are plain tokens of their call, which keeps the tree small.
#[derive(Logos, Clone, Copy, Debug, PartialEq, Eq)]
#[logos(extras = Strings)]
#[logos(skip r"[\s\u{feff}]+")]
// A word ends before `//`, so a slash counts only together with the character after it.
#[logos(subpattern letter = r#"/?[^\s\u{feff}\x00-\x1f\x7f();,"“”/]"#)]
#[logos(subpattern exponent = r"[eE][+-]?[0-9]+")]
pub(crate) enum Kind {
    #[token("(")]
    LeftParen,
    #[token(")")]
    RightParen,
    #[token(";")]
    Semicolon,
    #[regex(r"[+-]?[0-9]+", priority = 9)]
    Integer,
    #[regex(r"[+-]?([0-9]+\.[0-9]*|\.[0-9]+)(?&exponent)?|[+-]?[0-9]+(?&exponent)", priority = 9)]
    Float,
    #[regex("[tT][rR][uU][eE]|[fF][aA][lL][sS][eE]", priority = 9)]
    Boolean,
    #[regex("[\"“”]", string)]
    String,
    /// `say`, `<=`, `player.name`
    #[regex(r"(?&letter)+|/", priority = 1)]
    Name,
    #[regex(r"//[^\n\r]*", allow_greedy = true)]
    Comment,

    // No valid script has the following tokens. They let a message name its cause.
    #[token(",")]
    Comma,
    /// A `;` inside a call that goes on after it.
    MisplacedSemicolon,
    UnclosedString,
    /// `'Hello'`, which may hold apostrophes.
    #[regex(r"['‘’`]([^'‘’`\n\r]|['’][a-zA-Z])*['‘’`]", priority = 9)]
    SingleQuotedString,
    /// A comment as Python, Lisp or C writes it.
    #[regex(r"(#+[ \t!]|;+[ \t]*[a-zA-Z])[^\n\r]*|#+", priority = 9, allow_greedy = true)]
    #[regex(r"/\*([^*]|\*+[^*/])*(\*+/)?", priority = 9)]
    ForeignComment,
    /// `1.2.3`
    #[regex(r"[+-]?\.?[0-9](?&letter)*", priority = 5)]
    MalformedNumber,
    /// A control character, or a word that starts with a single quote.
    #[regex(r"['‘’`](?&letter)*", priority = 5)]
    Unknown,

    Script,
    /// `(say "Hello")`
    Call,
    Error,
}

impl Kind {
    /// Whether this token can be a whole argument.
    pub(super) fn is_atom(self) -> bool {
        matches!(self, Self::Integer | Self::Float | Self::Boolean | Self::String | Self::Name)
    }
}

impl SyntaxKind for Kind {
    const ROOT: Self = Self::Script;
    const UNKNOWN: Self = Self::Unknown;
    const COMMENT: Option<Self> = Some(Self::Comment);
    const ERROR: Self = Self::Error;
}
