//! The kinds of tokens and nodes.

use logos::Logos;

use super::lex::word;
use crate::syntax::SyntaxKind;

pub(super) type Tree<'s> = crate::syntax::Tree<'s, Kind>;
pub(super) type Node<'t> = crate::syntax::Node<'t, Kind>;
pub(super) type Token<'t> = crate::syntax::Token<'t, Kind>;

/// The order matters: keywords come first, and end with the operators.
#[derive(Logos, Clone, Copy, Debug, PartialEq, Eq)]
#[logos(skip r"[\s\u{200b}\u{feff}--\r\n]+")]
#[logos(subpattern letter = r"[A-Za-z_♀♂À-ÖØ-öø-\u{167f}\u{1681}-\u{1fff}\u{3040}-\u{d7ff}]")]
pub(crate) enum Kind {
    Wild,
    Appeared,
    Fainted,
    Name,
    Level,
    Like,
    Leveled,
    Up,
    Used,
    On,
    Is,
    Battle,
    Okay,
    Fight,
    Run,
    With,
    Less,
    By,
    Over,
    Join,
    Not,
    And,
    Or,
    Same,
    As,
    Stronger,
    Weaker,
    Than,

    /// `PIKACHU`, `MR. MIME`, `GROWL`: whatever is no keyword.
    #[regex("(?&letter)((?&letter)|[0-9])*", word)]
    Word,
    #[regex(r"-?([0-9]+\.?[0-9]*|\.[0-9]+)", priority = 3)]
    Number,
    /// A straight quote is closed by itself alone, and a curly one by any quote of its kind.
    #[regex(r#""[^"\r\n]*"|[“”][^"“”\r\n]*["“”]|'[^'\r\n]*'|[‘’][^'‘’\r\n]*['‘’]"#)]
    String,
    #[token("(-")]
    Open,
    #[token("-)")]
    Close,
    #[token("?")]
    Question,
    #[regex(r"\r\n?|\n")]
    Newline,
    #[regex(r"~[^\r\n]*", allow_greedy = true)]
    Comment,
    /// `1e5`, `1.2.3`, or more digits than a number can hold.
    #[regex(r"-?\.?[0-9][0-9A-Za-z.]*", priority = 1)]
    BadNumber,
    #[regex(r#""[^"\r\n]*|[“”][^"“”\r\n]*|'[^'\r\n]*|[‘’][^'‘’\r\n]*"#, allow_greedy = true)]
    UnclosedString,
    /// Any other character, or an operator of another language.
    #[regex(r"[<>=!+-]=|&&|\|\||\+\+|//")]
    Unknown,

    Root,
    /// `WILD ABRA APPEARED`, `WILD ABRA FAINTED`
    Declaration,
    /// `LEVEL ABRA 1`, `NAME ABRA LIKE MUK`
    Assignment,
    /// `ABRA LEVELED UP`
    Increment,
    /// `ABRA USED CUT ON 2.5`
    Call,
    /// `FIGHT`, `RUN`
    Jump,
    /// A `Header`, statements, and an `End`.
    Block,
    /// `IS condition?`, `BATTLE condition`
    Header,
    /// `OKAY`
    End,
    /// A number, a string or a variable.
    Atom,
    /// `(- ABRA -)`
    Group,
    /// `NOT condition`
    Negation,
    /// Two operands with any operator between them.
    Binary,
    Error,
}

impl SyntaxKind for Kind {
    const ROOT: Self = Self::Root;
    const UNKNOWN: Self = Self::Unknown;
    const COMMENT: Option<Self> = Some(Self::Comment);
    const NEWLINE: Option<Self> = Some(Self::Newline);
    const ERROR: Self = Self::Error;
}

impl Kind {
    pub(super) fn is_keyword(self) -> bool {
        self as u8 <= Self::Than as u8
    }

    pub(super) fn is_operator_word(self) -> bool {
        (Self::With as u8..=Self::Than as u8).contains(&(self as u8))
    }

    pub(super) fn starts_comparison(self) -> bool {
        matches!(self, Self::Same | Self::Stronger | Self::Weaker)
    }
}

/// The operands of a `Binary` node, and the first word of its operator.
pub(super) fn binary_parts<'t>(
    tree: &'t Tree<'_>,
    node: Node<'t>,
) -> Option<(Node<'t>, Token<'t>, Node<'t>)> {
    let mut children = node.children();
    let left = children.next()?;
    Some((left, tree.token(left.token_range().end)?, children.last()?))
}
