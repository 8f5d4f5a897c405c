use crate::syntax::SyntaxKind;

/// The tokens, then the nodes.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Kind {
    /// The words of a name that stand on one line: `MR. MIME`.
    Name,
    /// The name of this edition's move for `{`.
    OpenName,
    /// The name of this edition's move for `}`.
    CloseName,
    /// More of a name, after a line break.
    NameRest,
    /// `!`
    Bang,
    /// `>`
    Prompt,
    /// `*`
    Star,
    /// `?`
    Question,
    Go,
    /// `Foe` or `Enemy`
    Foe,
    Uses,
    Sends,
    Out,
    Calls,
    Back,
    /// `That's`
    Thats,
    Enough,
    Come,
    /// `It's`
    Its,
    Super,
    Not,
    Very,
    Effective,
    It,
    Has,
    No,
    Effect,
    /// `// to the end of the line`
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
    /// `It's super effective!` and its kin.
    Remark,
    /// `*`
    NewTurn,
    /// `?`
    Pause,
    /// Text that is no sentence, up to the next that is.
    Gibberish,
    /// Where a sentence lacks its last `!`.
    MissingBang,
}

impl Kind {
    pub(crate) fn starts_name(self) -> bool {
        matches!(self, Self::Name | Self::OpenName | Self::CloseName)
    }

    pub(crate) fn is_name(self) -> bool {
        self.starts_name() || self == Self::NameRest
    }

    pub(crate) fn is_verb(self) -> bool {
        matches!(self, Self::Uses | Self::Sends | Self::Calls)
    }
}

impl SyntaxKind for Kind {
    const ROOT: Self = Self::Battle;
    const UNKNOWN: Self = Self::Name;
    const COMMENT: Option<Self> = Some(Self::Comment);
}
