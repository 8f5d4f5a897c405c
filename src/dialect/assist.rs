//! The answers that a dialect gives an editor, free of any protocol.

use super::Frontend;
use crate::diagnostic::Edit;
use crate::source::Span;
use crate::syntax::Tree;

/// Answers an editor's questions, about broken text too.
pub(crate) trait Assist: Frontend {
    /// In order, without overlap. The caller adds the comments.
    fn highlights(self, tree: &Tree<'_, Self::Kind>) -> Vec<(Span, Highlight)>;

    fn hover(self, tree: &Tree<'_, Self::Kind>, offset: u32) -> Option<Hover>;

    fn completions(self, tree: &Tree<'_, Self::Kind>, offset: u32) -> Completions;

    fn hints(self, _tree: &Tree<'_, Self::Kind>, _within: Span) -> Vec<Hint> {
        Vec::new()
    }

    /// The Pokémon, turn or variable at `offset`.
    fn symbol(self, _tree: &Tree<'_, Self::Kind>, _offset: u32) -> Option<Symbol> {
        None
    }

    /// The edits that give `symbol` a new name, or why that would break or change the program.
    fn rename(
        self,
        _tree: &Tree<'_, Self::Kind>,
        _symbol: &Symbol,
        _name: &str,
    ) -> Result<Vec<Edit>, String> {
        Err("nothing here has a name to change".to_owned())
    }
}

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
