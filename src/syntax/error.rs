//! Syntax errors: what a grammar expected, and the message for that in any dialect.

use std::fmt;
use std::ops::Range;

use super::{SyntaxKind, Token, Tree};
use crate::diagnostic::{Fix, Message, near_misses, one_of};
use crate::source::{Span, abridge, first_line};

/// What a grammar wanted at some place.
#[derive(Debug, PartialEq, Eq)]
pub(crate) enum Expected {
    /// One of these keywords, phrases or marks.
    Text(&'static [&'static str]),
    /// Something with no fixed spelling, such as "the name of a Pokémon".
    Thing(&'static str),
}

impl fmt::Display for Expected {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match self {
            Self::Text(texts) => {
                f.write_str(&one_of(&texts.iter().map(|text| format!("`{text}`")).collect::<Vec<_>>()))
            }
            Self::Thing(name) => f.write_str(name),
        }
    }
}

/// Words of other languages, each group with what to say about it.
pub(crate) type HintTable = &'static [(&'static [&'static str], &'static str)];

/// Looks `word` up in any letter case.
pub(crate) fn hint_for(table: HintTable, word: &str) -> Option<&'static str> {
    table.iter().find(|(words, _)| words.iter().any(|it| it.eq_ignore_ascii_case(word))).map(|row| row.1)
}

pub(super) struct ErrorEntry {
    pub(super) expected: &'static Expected,
    pub(super) tokens: Range<u32>,
    /// How many nodes were finished before the error, so that backtracking can drop it with its node.
    pub(super) nodes_before: u32,
}

/// A place where the grammar recovered from a mistake.
#[derive(Clone, Copy)]
pub(crate) struct SyntaxError<'t, K> {
    tree: &'t Tree<'t, K>,
    entry: &'t ErrorEntry,
}

impl<K: SyntaxKind> Tree<'_, K> {
    /// In the order of the text.
    pub(crate) fn errors(&self) -> impl DoubleEndedIterator<Item = SyntaxError<'_, K>> + Clone {
        self.errors.iter().map(|entry| SyntaxError { tree: self, entry })
    }

    /// The first error of each line, since the others mostly follow from it.
    pub(crate) fn first_error_of_each_line(&self) -> impl Iterator<Item = SyntaxError<'_, K>> {
        let mut next_line = 0;
        self.errors().filter(move |error| {
            let start = error.span().range().start;
            let is_first = start >= next_line;
            if is_first {
                next_line = start + first_line(&self.text()[start..]).len() + 1;
            }
            is_first
        })
    }
}

impl<'t, K: SyntaxKind> SyntaxError<'t, K> {
    pub(crate) fn expected(self) -> &'static Expected {
        self.entry.expected
    }

    /// The tokens that the grammar passed over. There are none where something is only missing.
    pub(crate) fn skipped(self) -> impl DoubleEndedIterator<Item = Token<'t, K>> + Clone {
        self.entry.tokens.clone().filter_map(|index| self.tree.token(index))
    }

    /// What stands where the expected thing belongs, unless the line or the text ends there.
    pub(crate) fn found(self) -> Option<Token<'t, K>> {
        self.tree.token(self.entry.tokens.start).filter(|token| Some(token.kind()) != K::NEWLINE)
    }

    pub(crate) fn previous(self) -> Option<Token<'t, K>> {
        self.tree.token(self.entry.tokens.start.checked_sub(1)?)
    }

    /// The skipped tokens, or else the token found, or else the gap.
    pub(crate) fn span(self) -> Span {
        let first = self.found().map_or(self.gap(), Token::span);
        self.skipped().next_back().map_or(first, |last| first.to(last.span()))
    }

    /// The empty place after the previous token, where something missing would go.
    pub(crate) fn gap(self) -> Span {
        Span::empty_at(self.previous().map_or(0, |previous| previous.span().end))
    }

    /// "expected …, but found …", with no advice.
    pub(crate) fn bare_message(self) -> Message {
        match self.found() {
            Some(found) => self.instead_found(found.text()),
            None if K::NEWLINE.is_none() => self.worded(", but the text ends"),
            None => self.worded(", but the line ends"),
        }
    }

    /// As [`Self::bare_message`], for a grammar that expects and skips whole lines.
    pub(crate) fn line_message(self) -> Message {
        match self.found() {
            None => self.worded(", but the text ends"),
            Some(_) if self.entry.tokens.is_empty() => self.worded(" before this line"),
            Some(_) => self.instead_found(first_line(self.tree.slice(self.span()))),
        }
    }

    fn instead_found(self, text: &str) -> Message {
        self.worded(&format!(", but found `{}`", abridge(text)))
    }

    fn worded(self, ending: &str) -> Message {
        Message::new(format!("expected {}{ending}", self.expected()))
    }

    /// The bare message, with a fix if the expected text is misspelt or missing. An insertion is
    /// unsafe here, since only the dialect can tell whether it is what the author meant.
    pub(crate) fn message(self) -> Message {
        let message = self.bare_message();
        let Expected::Text(texts) = self.expected() else { return message };
        if let Some(found) = self.found() {
            let near = near_misses(found.text(), *texts);
            if !near.is_empty() {
                return message.respell(found.span(), found.text(), &near);
            }
        }
        match texts {
            [text] if self.entry.tokens.is_empty() => message.fix(self.insertion(text).into_unsafe()),
            _ => message,
        }
    }

    /// A safe fix that puts `text` into the gap. A word gets spaces around it.
    pub(crate) fn insertion(self, text: &str) -> Fix {
        let gap = self.gap();
        let touches_next = self.found().is_some_and(|found| found.span().start == gap.end);
        let before = if text.starts_with(char::is_alphanumeric) && gap.start > 0 { " " } else { "" };
        let after = if text.ends_with(char::is_alphanumeric) && touches_next { " " } else { "" };
        Fix::safe_edit(format!("add `{}`", text.trim()), gap, [before, text, after].concat())
    }
}
