use crate::syntax::SyntaxKind;

/// Literals and names are plain tokens of their call, which keeps the tree small.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Kind {
    /// `(`
    Open,
    /// `)`
    Close,
    /// `;`
    Semicolon,
    /// A `;` inside a call that goes on after it.
    InnerSemicolon,
    /// `-12`
    Integer,
    /// `0.5`, `1e6`
    Float,
    /// `true`, `false`
    Boolean,
    /// `"Hello"`
    String,
    /// `"Hello);`
    UnclosedString,
    /// `say`, `<=`, `player.name`
    Name,
    /// `// remark`
    Comment,
    /// `1.2.3`, or a word with a control character.
    Unknown,

    Script,
    /// `(say "Hello")`
    Call,

    /// Where `(6 < 7)` lacks its function.
    MissingName,
    /// Where `(+ 1 2;` lacks its `)`.
    MissingClose,
    /// A token that has no place in a call.
    BadArgument,
    /// Top-level text that is no call.
    Stray,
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
}
