//! Tells the dialect of a text, looking inside any wrapping that it was pasted with.

use std::path::Path;

use super::{Dialect, Language, Resemblance, Task};
use crate::diagnostic::Findings;
use crate::source::lines;
use crate::source::wrapping::{MAX_LAYERS, Marks, Unwrapped, code_blocks, invisible_characters};
use crate::syntax::with_stack_for;

const MAX_TITLE_LINES: usize = 20;

impl Dialect {
    /// The dialect of `text`, by the extension of `path` where that decides and by content
    /// otherwise. The file is not opened.
    pub fn detect(text: &str, path: Option<&Path>) -> Option<Self> {
        let by_extension: Vec<Self> = path.into_iter().flat_map(Self::using_extension_of).collect();
        let candidates = match &by_extension[..] {
            [only] => return Some(*only),
            [] => Self::ALL,
            several => several,
        };
        guess_inside(text, candidates, MAX_LAYERS).map(|guess| guess.dialect)
    }

    /// The dialects whose files have the extension of `path`, in any letter case.
    pub(crate) fn using_extension_of(path: &Path) -> impl Iterator<Item = Self> {
        let extension = path.extension().unwrap_or_default();
        Self::ALL.iter().copied().filter(move |dialect| extension.eq_ignore_ascii_case(dialect.extension()))
    }

    pub(crate) fn resemblance(self, text: &str) -> Resemblance {
        self.perform(Resemble(text))
    }

    /// The start of an early line, not the first, from which `text` begins as a program should.
    pub(crate) fn start_below_title(self, text: &str) -> Option<usize> {
        let filled = lines(text).filter(|(_, line)| !line.trim().is_empty());
        let mut starts = filled.map(|(span, _)| span.range().start).skip(1).take(MAX_TITLE_LINES);
        starts.find(|&start| self.resemblance(&text[start..]) == Resemblance::Certain)
    }
}

#[derive(Clone, Copy)]
struct Guess {
    dialect: Dialect,
    resemblance: Resemblance,
}

/// The better of two guesses: for the text as it stands, and for what is inside its wrapping.
fn guess_inside(text: &str, candidates: &[Dialect], layers: usize) -> Option<Guess> {
    let outer = guess(text, candidates);
    if layers == 0 {
        return outer;
    }
    let resemblance = outer.map_or(Resemblance::None, |outer| outer.resemblance);
    let is_uncertain = resemblance < Resemblance::Certain;
    let (whole, blocks) = (Unwrapped::whole(text), code_blocks(text));
    let guess_for = |inner: Unwrapped<'_>| guess_inside(inner.text(), candidates, layers - 1);
    let inner = if is_uncertain && let Some(marks) = Marks::find(text) {
        // The marks may be part of the program, so in a tie the text keeps them.
        guess_for(whole.without_marks(&marks)).filter(|inner| inner.resemblance > resemblance)
    } else if !blocks.is_empty() {
        let guesses = blocks.iter().rev().filter_map(|&block| guess_for(whole.inside(block)));
        guesses.max_by_key(|inner| inner.resemblance)
    } else if is_uncertain && invisible_characters(text).next().is_some() {
        guess_for(whole.without(invisible_characters(text)))
    } else {
        None
    };
    let outer_wins = |inner: &Guess| {
        outer.is_some_and(|outer| {
            outer.dialect != inner.dialect
                && resemblance >= Resemblance::Likely
                && outer.dialect.perform(IsValid(text))
        })
    };
    inner.filter(|inner| inner.resemblance >= resemblance && !outer_wins(inner)).or(outer)
}

/// The first of the candidates that the text resembles most. A title may resemble any dialect, so a
/// dialect whose proper start lies below a title wins over the one that the title resembles.
fn guess(text: &str, candidates: &[Dialect]) -> Option<Guess> {
    let (mut best, mut titled): (Option<Guess>, Option<Guess>) = (None, None);
    for &dialect in candidates {
        let resemblance = dialect.resemblance(text);
        let guess = Some(Guess { dialect, resemblance });
        match resemblance {
            Resemblance::None => {}
            Resemblance::Certain => return titled.filter(|_| !dialect.perform(IsValid(text))).or(guess),
            _ if titled.is_none() && dialect.start_below_title(text).is_some() => titled = guess,
            _ if best.is_none_or(|best| resemblance > best.resemblance) => best = guess,
            _ => {}
        }
    }
    titled.or(best)
}

struct Resemble<'s>(&'s str);

impl Task for Resemble<'_> {
    type Output = Resemblance;

    fn perform<L: Language>(self, language: L) -> Resemblance {
        language.resemblance(self.0)
    }
}

struct IsValid<'s>(&'s str);

impl Task for IsValid<'_> {
    type Output = bool;

    fn perform<L: Language>(self, language: L) -> bool {
        let Ok(tree) = language.parse(self.0) else { return false };
        let mut findings = Findings::discarding();
        with_stack_for(tree.depth(), || {
            language.syntax_errors(&tree, &mut findings);
            language.resolve(&tree, &mut findings);
        });
        findings.is_valid()
    }
}
