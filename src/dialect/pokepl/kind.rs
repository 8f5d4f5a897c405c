//! The kinds of tokens and nodes.

use crate::syntax::SyntaxKind;

pub(super) type Tree<'s> = crate::syntax::Tree<'s, Kind>;
pub(super) type Node<'t> = crate::syntax::Node<'t, Kind>;
pub(super) type Token<'t> = crate::syntax::Token<'t, Kind>;

/// The order matters: keywords come first and end with the operators, and error nodes come last.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Kind {
    // Keywords, in any letter case.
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
    Word,
    /// `-2.5`
    Number,
    /// `"text"`, `'text'`, `“text”`
    String,
    /// `(-`
    Open,
    /// `-)`
    Close,
    /// `?`
    Question,
    Newline,
    /// `~ to the end of the line`
    Comment,
    /// `1e5`, `1.2.3`, or more digits than a number can hold.
    BadNumber,
    /// `"text`
    UnclosedString,
    Unknown,

    Root,
    /// `WILD ABRA APPEARED`, `WILD ABRA FAINTED`
    Encounter,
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
    Leaf,
    /// `(- ABRA -)`
    Group,
    /// `NOT condition`
    Negation,
    /// Two operands with any operator between them.
    Binary,

    /// A line that starts as no statement does.
    UnknownStatement,
    /// Such a line with a condition in it, which is taken to open a block.
    UnknownHeader,
    /// An `OKAY` that has no block to end.
    StrayEnd,
    /// What follows a whole statement on its line.
    Surplus,
    /// A `BadNumber` or an `UnclosedString`.
    BadLiteral,
    MissingName,
    MissingValue,
    MissingFunction,
    /// The rest of a phrase, such as `THAN` after `WEAKER`.
    MissingKeyword,
    MissingClose,
    MissingQuestion,
    MissingEnd,
}

impl SyntaxKind for Kind {
    const ROOT: Self = Self::Root;
    const UNKNOWN: Self = Self::Unknown;
    const COMMENT: Option<Self> = Some(Self::Comment);
}

impl Kind {
    /// `word` is ASCII letters.
    #[inline]
    pub(super) fn keyword(word: &[u8]) -> Option<Self> {
        if word.len() > size_of::<u64>() {
            return None;
        }
        let capitals = word.iter().rev().fold(0, |packed, &letter| packed << 8 | u64::from(letter & !0x20));
        Some(match &capitals.to_le_bytes() {
            b"WILD\0\0\0\0" => Self::Wild,
            b"APPEARED" => Self::Appeared,
            b"FAINTED\0" => Self::Fainted,
            b"NAME\0\0\0\0" => Self::Name,
            b"LEVEL\0\0\0" => Self::Level,
            b"LIKE\0\0\0\0" => Self::Like,
            b"LEVELED\0" => Self::Leveled,
            b"UP\0\0\0\0\0\0" => Self::Up,
            b"USED\0\0\0\0" => Self::Used,
            b"ON\0\0\0\0\0\0" => Self::On,
            b"IS\0\0\0\0\0\0" => Self::Is,
            b"BATTLE\0\0" => Self::Battle,
            b"OKAY\0\0\0\0" => Self::Okay,
            b"FIGHT\0\0\0" => Self::Fight,
            b"RUN\0\0\0\0\0" => Self::Run,
            b"WITH\0\0\0\0" => Self::With,
            b"LESS\0\0\0\0" => Self::Less,
            b"BY\0\0\0\0\0\0" => Self::By,
            b"OVER\0\0\0\0" => Self::Over,
            b"JOIN\0\0\0\0" => Self::Join,
            b"NOT\0\0\0\0\0" => Self::Not,
            b"AND\0\0\0\0\0" => Self::And,
            b"OR\0\0\0\0\0\0" => Self::Or,
            b"SAME\0\0\0\0" => Self::Same,
            b"AS\0\0\0\0\0\0" => Self::As,
            b"STRONGER" => Self::Stronger,
            b"WEAKER\0\0" => Self::Weaker,
            b"THAN\0\0\0\0" => Self::Than,
            _ => return None,
        })
    }

    pub(super) fn is_keyword(self) -> bool {
        self as u8 <= Self::Than as u8
    }

    pub(super) fn is_operator_word(self) -> bool {
        (Self::With as u8..=Self::Than as u8).contains(&(self as u8))
    }

    pub(super) fn is_error_node(self) -> bool {
        self as u8 >= Self::UnknownStatement as u8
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
