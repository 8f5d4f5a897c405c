use logos::Logos;

use crate::syntax::SyntaxKind;

/// The tokens, then the nodes.
#[derive(Logos, Clone, Copy, Debug, PartialEq, Eq)]
#[logos(skip r"\s+")]
pub(crate) enum Kind {
    /// The words of a name that stand on one line: `MR. MIME`.
    #[regex(r"[^\s!/>][^\s!/]*|/", priority = 1)]
    Name,
    /// The name of this edition's move for `{`.
    OpeningMove,
    /// The name of this edition's move for `}`.
    ClosingMove,
    /// More of a name, after a line break.
    NameContinuation,
    #[token("!")]
    Bang,
    #[token(">")]
    Prompt,
    #[token("*")]
    Star,
    #[token("?")]
    Question,
    #[regex("(?i-u)go")]
    Go,
    #[regex("(?i-u)foe|enemy")]
    Foe,
    #[regex("(?i-u)uses")]
    Uses,
    #[regex("(?i-u)sends")]
    Sends,
    #[regex("(?i-u)out")]
    Out,
    #[regex("(?i-u)calls")]
    Calls,
    #[regex("(?i-u)back")]
    Back,
    #[regex("(?i-u:that)['’][sS]")]
    Thats,
    #[regex("(?i-u)enough")]
    Enough,
    #[regex("(?i-u)come")]
    Come,
    #[regex("(?i-u:it)['’][sS]")]
    Its,
    #[regex("(?i-u)super")]
    Super,
    #[regex("(?i-u)not")]
    Not,
    #[regex("(?i-u)very")]
    Very,
    #[regex("(?i-u)effective")]
    Effective,
    #[regex("(?i-u)it")]
    It,
    #[regex("(?i-u)has")]
    Has,
    #[regex("(?i-u)no")]
    No,
    #[regex("(?i-u)effect")]
    Effect,
    #[regex(r"//[^\n\r]*", allow_greedy = true)]
    Comment,

    Battle,
    /// The sentences from a `{` to its `}`, or to the end if it has none.
    Block,
    /// `Go! X!` or `Foe T sends out X!`
    SendOut,
    /// `X! That's enough! Come back!` or `Foe T calls back X!`
    Recall,
    /// `X uses M!` or `Foe X uses M!`
    Attack,
    /// A sentence on a move's effectiveness, such as `It's super effective!`
    Remark,
    /// `*`
    NewTurn,
    /// `?`
    Pause,
    Error,
}

impl Kind {
    pub(crate) fn is_name(self) -> bool {
        matches!(self, Self::Name | Self::OpeningMove | Self::ClosingMove | Self::NameContinuation)
    }

    pub(crate) fn is_verb(self) -> bool {
        matches!(self, Self::Uses | Self::Sends | Self::Calls)
    }
}

impl SyntaxKind for Kind {
    const ROOT: Self = Self::Battle;
    const UNKNOWN: Self = Self::Name;
    const COMMENT: Option<Self> = Some(Self::Comment);
    const ERROR: Self = Self::Error;
}
