use logos::Logos;

use crate::syntax::SyntaxKind;

/// A cell is one token unless its dots are interrupted, so that a long tape makes a small tree.
#[derive(Logos, Clone, Copy, Debug, PartialEq, Eq)]
#[logos(skip r"[^\S ]+")]
pub(crate) enum Kind {
    /// `□··`: a button and the dots right after it.
    #[regex("[□○△✕RL]·*")]
    Button,
    /// A space and the dots right after it.
    #[regex(" ·*")]
    Space,
    /// `··` at the start, or after a line break or ignored text.
    #[regex("·+")]
    Dots,
    /// `(chorus)`: any other visible text.
    #[regex(r"[^□○△✕RL·\s]+")]
    Ignored,

    Tape,
    /// The dots before the first button.
    CellZero,
    /// `□·(more)·`: a cell whose dots go on after a line break or ignored text.
    SplitCell,
}

impl SyntaxKind for Kind {
    const ROOT: Self = Self::Tape;
    const UNKNOWN: Self = Self::Ignored;
    const COMMENT: Option<Self> = Some(Self::Ignored);
    const HAS_SPACE_TOKEN: bool = true;
}
