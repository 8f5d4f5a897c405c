//! Reads a program that was pasted with a wrapping. The dialect sees only what is inside.

mod causes;
mod places;
#[cfg(test)]
mod tests;

pub(super) use places::FileObserver;

use super::Document;
use crate::diagnostic::Diagnostic;
use crate::dialect::{Dialect, Resemblance};
use crate::source::wrapping::{CodeBlock, MAX_LAYERS, Marks, Unwrapped, code_blocks, invisible_characters};
use crate::source::{Encoding, Span};

impl<'s> Document<'s> {
    /// Parses the text as it stands, and then takes off layers for as long as it is invalid.
    pub(super) fn parse_and_unwrap(
        text: &'s str,
        dialect: Dialect,
        encoding: Encoding,
    ) -> Result<Self, Box<Diagnostic>> {
        let mut document = Self::new(Unwrapped::whole(text), dialect, encoding)?;
        for _ in 0..MAX_LAYERS {
            let Some(inner) = document.next_layer() else { break };
            drop(document);
            document = Self::new(inner, dialect, encoding)?;
        }
        Ok(document)
    }

    /// Whether the program was found inside a wrapping.
    pub(crate) fn is_pasted(&self) -> bool {
        !self.code().is_whole()
    }

    /// How much a text looks like this dialect. PokeLang uses the draft's test, which accepts both editions.
    fn resemblance(&self, text: &str) -> Resemblance {
        if self.dialect == Dialect::PokeLang { Dialect::PokeLangDraft } else { self.dialect }
            .resemblance(text)
    }

    /// Each case looks for its wrapping before it asks about errors, which takes longer.
    pub(super) fn next_layer(&self) -> Option<Unwrapped<'s>> {
        // In PaRappa any character may be part of the program, so nothing is removed.
        if self.dialect == Dialect::PaRappa {
            return None;
        }
        self.without_marks().or_else(|| self.inside_block()).or_else(|| self.without_invisible_characters())
    }

    fn without_marks(&self) -> Option<Unwrapped<'s>> {
        let code = self.code();
        if !Marks::may_start_every_line(code.text()) {
            return None;
        }
        let has_syntax_errors = self.has_syntax_errors();
        if !has_syntax_errors && (self.resemblance(code.text()) > Resemblance::None || self.is_valid()) {
            return None;
        }
        let inner = code.without_marks(&Marks::find(code.text()).filter(|marks| marks.odd_line.is_none())?);
        let text = inner.text();
        let may_hold_program = if has_syntax_errors {
            // Otherwise a line such as `1 + 2` would lose its first number.
            self.resemblance(text) > Resemblance::None
                || Marks::may_start(text)
                || !code_blocks(text).is_empty()
                || invisible_characters(text).next().is_some()
        } else {
            // In PokeStack the marks parse as words, so they come off only if that mends the program.
            let bare = Document::new(Unwrapped::whole(text), self.dialect, Encoding::Utf8).ok()?;
            let mut first_words = code.text().lines().filter_map(|line| line.split_whitespace().next());
            // `1.5` is a mistaken number, and not the line number 1 before a 5.
            first_words.all(|word| {
                word.starts_with('>') || word.ends_with(['.', ':', '|']) || word.parse::<u32>().is_ok()
            }) && !text.trim().is_empty()
                && (bare.is_valid() || bare.inside_block().is_some())
        };
        may_hold_program.then_some(inner)
    }

    fn inside_block(&self) -> Option<Unwrapped<'s>> {
        match self.wrapping_blocks()[..] {
            [block] if block.end.is_some() => Some(self.code().inside(block)),
            _ => None,
        }
    }

    /// The code blocks of an invalid text, unless they seem to be a part of the program.
    fn wrapping_blocks(&self) -> Vec<CodeBlock> {
        let text = self.code().text();
        let blocks = if self.code().is_in_block() { Vec::new() } else { code_blocks(text) };
        if blocks.is_empty() || self.is_valid() {
            return Vec::new();
        }
        let resemblance = |span: Span| self.resemblance(&text[span.range()]);
        let (mut inside, mut outside, mut done) = (Resemblance::None, Resemblance::None, 0);
        for block in &blocks {
            let content = self.code().inside(*block);
            let unmarked = Marks::find(content.text()).map(|marks| content.without_marks(&marks));
            for code in [Some(&content), unmarked.as_ref()].into_iter().flatten() {
                inside = inside.max(self.resemblance(code.text()));
            }
            outside = outside.max(resemblance(Span::new(done, block.opening.start)));
            done = block.end.unwrap_or(text.len() as u32);
        }
        outside = outside.max(resemblance(Span::new(done, text.len() as u32)));
        let is_closed = blocks[0].end.is_some();
        // A string may hold `<pre>`, and in PokePL `~~~` is a comment.
        let is_wrapping = if literal_around(&self.parsed().literals(), blocks[0].opening.start + 1).is_some()
        {
            is_closed && outside == Resemblance::None && inside > Resemblance::None
        } else {
            !is_closed || outside < Resemblance::Likely || inside >= outside
        };
        if is_wrapping { blocks } else { Vec::new() }
    }

    /// Removes invisible characters, except in strings and comments. To find those, it first parses the
    /// text with all of them removed.
    fn without_invisible_characters(&self) -> Option<Unwrapped<'s>> {
        let (code, text) = (self.code(), self.code().text());
        if invisible_characters(text).next().is_none() || self.is_valid() {
            return None;
        }
        let bare = Self::new(code.without(invisible_characters(text)), self.dialect, Encoding::Utf8).ok()?;
        let (literals, comments) = (bare.parsed().literals(), bare.parsed().comments());
        let mut removed = 0;
        let is_in_code = |invisible: &Span| {
            let at = invisible.start - removed;
            removed += invisible.end - invisible.start;
            let splits_slashes = |literal: Span| {
                at == literal.start + 1 && bare.code().text()[literal.range()].starts_with("//")
            };
            let ends_comment = comments.binary_search_by_key(&at, |comment| comment.end).is_ok();
            !ends_comment && literal_around(&literals, at).is_none_or(splits_slashes)
        };
        let cuts: Vec<Span> = invisible_characters(text).filter(is_in_code).collect();
        (!cuts.is_empty()).then(|| code.without(cuts))
    }
}

/// The string or comment that has a character on each side of `offset`.
fn literal_around(literals: &[Span], offset: u32) -> Option<Span> {
    let before = &literals[..literals.partition_point(|literal| literal.start < offset)];
    before.last().copied().filter(|literal| offset < literal.end)
}
