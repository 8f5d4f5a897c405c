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
    pub(super) fn keyword(word: &[u8]) -> Option<Self> {
        const LONGEST: usize = 8;
        let mut capitals = [0; LONGEST];
        let capitals = capitals.get_mut(..word.len())?;
        capitals.copy_from_slice(word);
        capitals.make_ascii_uppercase();
        Some(match &*capitals {
            b"WILD" => Self::Wild,
            b"APPEARED" => Self::Appeared,
            b"FAINTED" => Self::Fainted,
            b"NAME" => Self::Name,
            b"LEVEL" => Self::Level,
            b"LIKE" => Self::Like,
            b"LEVELED" => Self::Leveled,
            b"UP" => Self::Up,
            b"USED" => Self::Used,
            b"ON" => Self::On,
            b"IS" => Self::Is,
            b"BATTLE" => Self::Battle,
            b"OKAY" => Self::Okay,
            b"FIGHT" => Self::Fight,
            b"RUN" => Self::Run,
            b"WITH" => Self::With,
            b"LESS" => Self::Less,
            b"BY" => Self::By,
            b"OVER" => Self::Over,
            b"JOIN" => Self::Join,
            b"NOT" => Self::Not,
            b"AND" => Self::And,
            b"OR" => Self::Or,
            b"SAME" => Self::Same,
            b"AS" => Self::As,
            b"STRONGER" => Self::Stronger,
            b"WEAKER" => Self::Weaker,
            b"THAN" => Self::Than,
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
