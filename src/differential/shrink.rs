//! Makes a failing trial small: first the generator's choices, then the text itself.

use std::ops::Range;

use rustc_hash::FxHashSet;

use super::{Choices, Mismatch, Trial, catching_panics};
use crate::document::Document;
use crate::options::{FormatOptions, RunOptions};
use crate::source::Span;

/// A trial, and what is wrong with it.
#[derive(Clone, Debug)]
pub(crate) struct Failing {
    pub(crate) trial: Trial,
    pub(crate) mismatch: Mismatch,
}

/// Looks for a smaller trial with a like mismatch. It counts attempts, not time, so its result is
/// the same on any machine.
pub(crate) struct Shrinker<'j> {
    best: Failing,
    judge: &'j dyn Fn(&Trial) -> Option<Mismatch>,
    attempts_left: usize,
    tried: FxHashSet<u64>,
}

impl<'j> Shrinker<'j> {
    pub(crate) fn new(
        failing: Failing,
        attempts: usize,
        judge: &'j dyn Fn(&Trial) -> Option<Mismatch>,
    ) -> Self {
        Self { best: failing, judge, attempts_left: attempts, tried: FxHashSet::default() }
    }

    /// `choices` are those that generated the trial, if any did.
    pub(crate) fn shrink(mut self, choices: Option<&Choices>) -> Failing {
        if let Some(options) = self.best.mismatch.options.clone().filter(|it| it.max_steps.is_some()) {
            self.accepts(Trial { options: *options, ..self.best.trial.clone() });
        }
        // Only a fault that needs the generator's word cannot be shrunk as text.
        let is_plain_text =
            self.best.trial.respelt.is_none() || self.accepts_text(self.best.trial.text.clone());
        if let Some(choices) = choices.filter(|_| !is_plain_text) {
            self.shrink_choices(choices);
        }
        let mut size = usize::MAX;
        while size > self.size() && self.attempts_left > 0 {
            size = self.size();
            self.simplify_options();
            let input = self.best.trial.input.clone();
            remove_runs(input, |input| {
                self.accepts(Trial { input: input.to_vec(), ..self.best.trial.clone() })
            });
            if is_plain_text {
                self.shrink_text();
            }
        }
        self.tidy();
        self.best
    }

    fn size(&self) -> usize {
        self.best.trial.text.len() + self.best.trial.input.len()
    }

    fn shrink_choices(&mut self, choices: &Choices) {
        let mut accepts = |bytes: &[u8]| {
            let choices = Choices { dialect: choices.dialect, bytes: bytes.to_vec() };
            self.attempts_left > 0
                && catching_panics(|| choices.trial())
                    .is_ok_and(|trial| trial.text.len() <= self.best.trial.text.len() && self.accepts(trial))
        };
        let mut bytes = remove_runs(choices.bytes.clone(), &mut accepts);
        for index in 0..bytes.len() {
            let byte = std::mem::take(&mut bytes[index]);
            if byte != 0 && !accepts(&bytes) {
                bytes[index] = byte;
            }
        }
    }

    fn simplify_options(&mut self) {
        self.accepts(self.best.trial.clone().with_default_options());
        self.accepts(self.best.trial.clone().portable());
        let options = RunOptions { strict: false, ..self.best.trial.options.clone() };
        self.accepts(Trial { options, ..self.best.trial.clone() });
    }

    fn shrink_text(&mut self) {
        self.tidy();
        self.shrink_parts();
        self.remove_pieces(|text| text.split_inclusive(['\n', '\r']).map(str::to_owned).collect());
        self.shrink_nodes();
        let dialect = self.best.trial.dialect;
        self.remove_pieces(|text| {
            let tokens =
                |document: Document<'_>| document.tokens().map(|it| text[it.range()].to_owned()).collect();
            let tokens = catching_panics(|| Document::parse(text, dialect).map(tokens).ok());
            tokens
                .ok()
                .flatten()
                .filter(|it: &Vec<String>| it.concat() == text)
                .unwrap_or_else(|| characters(text))
        });
        if self.best.trial.text.len() < 200 {
            self.remove_pieces(characters);
        }
    }

    fn shrink_parts(&mut self) {
        const MAX_PAIRED: usize = 40;
        let Ok(Some(parts)) = catching_panics(|| self.best.trial.parts()) else { return };
        let mut accepts = |kept: &[usize]| {
            self.attempts_left > 0
                && catching_panics(|| (parts.join)(kept))
                    .ok()
                    .flatten()
                    .is_some_and(|text| self.accepts_text(text))
        };
        let mut kept = remove_runs((0..parts.count).collect(), &mut accepts);
        if kept.len() > MAX_PAIRED {
            return;
        }
        // An operand goes with the operation that takes it, and a bracket with its mate.
        for removed in (0..kept.len()).rev() {
            let mut runs = (removed + 1..kept.len())
                .flat_map(|start| (1..=3).map(move |length| (start, start + length)));
            let without =
                |(start, end)| Some([&kept[..removed], &kept[removed + 1..start], kept.get(end..)?].concat());
            kept = runs.find_map(|run| without(run).filter(|rest| accepts(rest))).unwrap_or(kept);
        }
    }

    /// Gives the text a standard layout, if the fault does not need the odd one.
    fn tidy(&mut self) {
        for layout in [FormatOptions::CANONICAL, FormatOptions::PLAIN] {
            let text = self.inspect(|document| document.format(&layout).ok());
            let text = text.map(|text| crate::source::LineEnding::Lf.apply(text));
            let Some(text) = text else { continue };
            if text == self.best.trial.text || self.judges_alike(self.best.trial.with_text(text)) {
                return;
            }
        }
    }

    fn remove_pieces(&mut self, split: impl Fn(&str) -> Vec<String>) {
        remove_runs(split(&self.best.trial.text), |pieces| {
            self.attempts_left > 0 && self.accepts_text(pieces.concat())
        });
    }

    /// Removes each node, or puts a node from inside it in its place.
    fn shrink_nodes(&mut self) {
        const MAX_INNER_NODES: usize = 12;
        let mut index = 0;
        'changed: while self.attempts_left > 0 {
            let nodes = self.inspect(|document| Some(document.node_spans())).unwrap_or_default();
            let text = self.best.trial.text.clone();
            while let Some(&node) = nodes.get(index).filter(|_| self.attempts_left > 0) {
                let inner =
                    nodes[index + 1..].iter().take_while(|&&it| node.covers(it)).filter(|&&it| it != node);
                for kept in [Span::default()].iter().chain(inner.take(MAX_INNER_NODES)) {
                    let candidate = replaced(&text, node.range(), kept.range());
                    if candidate.is_some_and(|it| it.len() < text.len() && self.accepts_text(it)) {
                        continue 'changed;
                    }
                }
                index += 1;
            }
            return;
        }
    }

    /// The fault may well be a panic in the parser or the formatter.
    fn inspect<T>(&self, look: impl FnOnce(&Document<'_>) -> Option<T>) -> Option<T> {
        let Trial { text, dialect, .. } = &self.best.trial;
        catching_panics(|| Document::parse(text, *dialect).ok().and_then(|document| look(&document))).ok()?
    }

    fn accepts_text(&mut self, text: String) -> bool {
        self.accepts(self.best.trial.with_text(text))
    }

    fn accepts(&mut self, trial: Trial) -> bool {
        if trial == self.best.trial {
            return true;
        }
        let fingerprint = std::hash::BuildHasher::hash_one(
            &rustc_hash::FxBuildHasher,
            (&trial.text, &trial.respelt, &trial.input, format!("{:?}", trial.options)),
        );
        if self.attempts_left == 0 || !self.tried.insert(fingerprint) {
            return false;
        }
        self.attempts_left -= 1;
        self.judges_alike(trial)
    }

    fn judges_alike(&mut self, trial: Trial) -> bool {
        let mismatch = (self.judge)(&trial).filter(|mismatch| self.best.mismatch.is_like(mismatch));
        mismatch.map(|mismatch| self.best = Failing { trial, mismatch }).is_some()
    }
}

/// Removes runs of items, long ones first, for as long as `accepts` takes what is left.
fn remove_runs<T: Clone>(mut items: Vec<T>, mut accepts: impl FnMut(&[T]) -> bool) -> Vec<T> {
    /// Runs this short start anywhere, since a statement may be a few items at any offset.
    const SHORT_RUN: usize = 4;
    /// Beyond this many places for a run, a text is too large to be worth shorter runs.
    const MAX_PLACES: usize = 2000;
    let mut length = items.len();
    while length > 0 && items.len() / length <= MAX_PLACES {
        let mut end = items.len();
        while end > 0 {
            let start = end.saturating_sub(length);
            let rest = [&items[..start], &items[end..]].concat();
            if accepts(&rest) {
                (items, end) = (rest, start);
            } else {
                end = if length <= SHORT_RUN { end - 1 } else { start };
            }
        }
        length = if length <= SHORT_RUN { length - 1 } else { (length / 2).max(SHORT_RUN) };
    }
    items
}

fn characters(text: &str) -> Vec<String> {
    text.chars().map(String::from).collect()
}

fn replaced(text: &str, outer: Range<usize>, inner: Range<usize>) -> Option<String> {
    Some([text.get(..outer.start)?, text.get(inner)?, text.get(outer.end..)?].concat())
}
