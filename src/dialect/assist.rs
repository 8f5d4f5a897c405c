//! The answers that a dialect gives an editor, free of any protocol.

use super::Frontend;
use crate::diagnostic::Edit;
use crate::source::{Span, abridge, first_line};
use crate::syntax::Tree;

/// Answers an editor's questions, about broken text too.
pub(crate) trait Assist: Frontend {
    /// In order, without overlap. The caller adds the comments.
    fn highlights(self, tree: &Tree<'_, Self::Kind>) -> Vec<(Span, Highlight)>;

    fn hover(self, tree: &Tree<'_, Self::Kind>, offset: u32) -> Option<Hover>;

    fn completions(self, tree: &Tree<'_, Self::Kind>, offset: u32) -> Completions;

    /// In any order. An item that lies inside another belongs to it.
    fn outline(self, _tree: &Tree<'_, Self::Kind>) -> Vec<OutlineItem> {
        Vec::new()
    }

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
pub(crate) const MAX_OUTLINE_ITEMS: usize = 50_000;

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
    /// Uses only bold text, code spans, fences and backslash escapes.
    pub(crate) markdown: String,
}

impl Hover {
    pub(crate) fn plain_text(&self) -> String {
        let (mut lines, mut is_fenced) = (Vec::new(), false);
        for line in self.markdown.lines() {
            match (line.starts_with("```"), is_fenced) {
                (true, _) => is_fenced = !is_fenced,
                (false, true) => lines.push(line.to_owned()),
                (false, false) => lines.push(without_inline_markup(line)),
            }
        }
        lines.join("\n")
    }
}

fn without_inline_markup(line: &str) -> String {
    let (mut plain, mut chars, mut is_code) = (String::new(), line.chars().peekable(), false);
    while let Some(c) = chars.next() {
        match c {
            '`' => is_code = !is_code,
            '\\' if !is_code => plain.push(chars.next_if(char::is_ascii_punctuation).unwrap_or(c)),
            '*' if !is_code && chars.next_if_eq(&'*').is_some() => {}
            _ => plain.push(c),
        }
    }
    plain
}

/// A name from the program, as Markdown that shows it unchanged.
pub(crate) fn escape_markdown(text: &str) -> String {
    text.chars().flat_map(|c| "\\`*_[]<>&~".contains(c).then_some('\\').into_iter().chain([c])).collect()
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

#[derive(Clone, Debug, PartialEq, Eq)]
pub(crate) struct OutlineItem {
    pub(crate) name: String,
    pub(crate) kind: OutlineKind,
    pub(crate) span: Span,
    /// The part of `span` where the cursor goes.
    pub(crate) name_span: Span,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum OutlineKind {
    /// A trainer with the roster.
    Team,
    /// A turn, a block, or a stretch of tape.
    Section,
    Statement,
    /// A block that is stored for later.
    Function,
    Variable,
}

impl OutlineItem {
    /// Names the part of `text` at `span` by its first line, without a closing colon.
    pub(crate) fn from_first_line(kind: OutlineKind, span: Span, text: &str) -> Self {
        let line = first_line(&text[span.range()]);
        let name = abridge(line).split_whitespace().collect::<Vec<_>>().join(" ");
        let name_span = Span::new(span.start, span.start + line.len() as u32);
        Self { name: name.trim_end_matches(':').to_owned(), kind, span, name_span }
    }
}
