//! The answers that a dialect gives an editor, free of any protocol.

use crate::source::Span;

/// Some editors ask for the hints of a whole file, however large.
pub(crate) const MAX_HINTS: usize = 50_000;

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Highlight {
    Keyword,
    /// A Pokémon, variable or register.
    Variable,
    /// A field of the world.
    Property,
    /// A move, item or function.
    Function,
    Trainer,
    Operator,
    Number,
    String,
    Comment,
}

#[derive(Clone, Debug, PartialEq, Eq)]
pub(crate) struct Hover {
    pub(crate) span: Span,
    pub(crate) markdown: String,
}

#[derive(Clone, Debug, Default, PartialEq, Eq)]
pub(crate) struct Completions {
    /// What has been typed so far, on one line and around the cursor. An item replaces it.
    pub(crate) typed: Span,
    /// Best first. The editor filters them.
    pub(crate) items: Vec<Completion>,
}

#[derive(Clone, Debug, PartialEq, Eq)]
pub(crate) struct Completion {
    pub(crate) text: String,
    pub(crate) kind: Highlight,
    pub(crate) detail: String,
}

/// A remark that the editor shows inside the text.
#[derive(Clone, Debug, PartialEq, Eq)]
pub(crate) struct Hint {
    pub(crate) offset: u32,
    pub(crate) text: String,
}

#[derive(Clone, Debug, PartialEq, Eq)]
pub(crate) struct Symbol {
    /// The mention that was asked about.
    pub(crate) span: Span,
    pub(crate) definition: Span,
    /// Every mention in order, the definition included.
    pub(crate) mentions: Vec<Span>,
}
