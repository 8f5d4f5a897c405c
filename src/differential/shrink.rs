//! Makes a failing trial small.

use std::hash::BuildHasher;
use std::ops::Range;

use rustc_hash::{FxBuildHasher, FxHashSet};

use super::generator::generator;
use super::{Catalog, Mismatch, Oracle, Recipe, Trial, catching_panics};
use crate::dialect::Dialect;
use crate::dialect::generate::{Size, runs_to_cut};
use crate::document::Document;
use crate::options::{Engine, FormatOptions, RunOptions};
use crate::source::{LineEnding, Span};

/// A generated program that stays longer than this is given up for a small one, if one fails alike.
const SHORT_LINES: usize = 18;
const SHORT_POKESTACK_WORDS: usize = 12;
const SMALL_CASES: u64 = 800;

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
    /// The fault does not need an odd layout, so what is left after a cut is formatted.
    is_formatted: bool,
}

impl<'j> Shrinker<'j> {
    pub(crate) fn new(
        failing: Failing,
        attempts: usize,
        judge: &'j dyn Fn(&Trial) -> Option<Mismatch>,
    ) -> Self {
        Self {
            best: failing,
            judge,
            attempts_left: attempts,
            tried: FxHashSet::default(),
            is_formatted: false,
        }
    }

    /// `recipe` is the one that generated the trial, if any did.
    pub(crate) fn shrink(mut self, recipe: Option<&Recipe>) -> Failing {
        self.narrow_engines();
        // A fault that needs the second spelling cannot be shrunk as text.
        if self.best.trial.respelt.is_some() && !self.accepts_text(self.best.trial.text.clone()) {
            recipe.inspect(|recipe| self.shrink_recipe(recipe));
            return self.best;
        }
        self.shrink_text();
        if recipe.is_some() && is_long(&self.best.trial) {
            let earlier = self.best.clone();
            self.start_from_small_case();
            if earlier.trial.text.len() < self.best.trial.text.len() {
                return earlier;
            }
        }
        self.best
    }

    /// Keeps to the engine and the step limit that showed the fault, which saves compiling for the others.
    fn narrow_engines(&mut self) {
        let Failing { trial, mismatch } = &self.best;
        let options = match (&mismatch.options, mismatch.oracle) {
            (Some(options), _) => {
                RunOptions { max_steps: options.max_steps.or(trial.options.max_steps), ..*options.clone() }
            }
            (None, Oracle::Against) => return,
            (None, _) => RunOptions { engine: Engine::Reference, ..trial.options.clone() },
        };
        self.accepts(Trial { options, ..trial.clone() });
    }

    fn shrink_recipe(&mut self, recipe: &Recipe) {
        let mut small = (0..SMALL_CASES / 8).map(|number| Recipe {
            size: Size::Statements(1),
            ..Recipe::seeded(recipe.dialect, 0, number, 0)
        });
        let small =
            small.find(|small| catching_panics(|| small.trial()).is_ok_and(|trial| self.accepts(trial)));
        let recipe = small.as_ref().unwrap_or(recipe);
        let accepts = |shrinker: &mut Self, bytes: Vec<u8>| {
            let trial = catching_panics(|| Recipe { bytes, ..recipe.clone() }.trial());
            trial.is_ok_and(|trial| {
                trial.text.len() <= shrinker.best.trial.text.len() && shrinker.accepts(trial)
            })
        };
        let mut bytes = self.cut_runs(&recipe.bytes, accepts);
        for index in 0..bytes.len() {
            let byte = std::mem::take(&mut bytes[index]);
            if byte != 0 && !accepts(self, bytes.clone()) {
                bytes[index] = byte;
            }
        }
    }

    /// A loop that builds up the failing values cannot be cut down, but a few statements may set them.
    fn start_from_small_case(&mut self) {
        let dialect = self.best.trial.dialect;
        let catalog = Catalog::of(dialect);
        let Ok(Some(profile)) = catching_panics(|| self.best.trial.profile()) else { return };
        let kept = [&profile.used[..], catalog.vocabulary.basic, catalog.vocabulary.supporting].concat();
        let avoided: Vec<_> = catalog.all.iter().copied().filter(|name| !kept.contains(name)).collect();
        for number in 0..SMALL_CASES {
            let size = Size::Statements(1 + (number % 2) as u8);
            let recipe = Recipe { size, avoided: avoided.clone(), ..Recipe::seeded(dialect, 0, number, 0) };
            let Ok(Trial { text, input, .. }) = catching_panics(|| recipe.trial()) else { return };
            if self.accepts(Trial { input, ..self.best.trial.with_text(text) }) {
                return self.shrink_text();
            }
        }
    }

    fn shrink_text(&mut self) {
        let size = |trial: &Trial| trial.text.len() + trial.input.len();
        self.simplify_options();
        self.format();
        loop {
            let before = self.best.trial.clone();
            let is_written_anew = self.try_smaller_programs() && self.is_formatted;
            self.cut_pieces(|text| text.split_inclusive('\n').flat_map(split_after_lone_cr).collect());
            self.shrink_nodes();
            if !is_written_anew {
                self.cut_tokens();
            }
            self.cut_runs(&before.input, |shrinker, input| {
                shrinker.accepts(Trial { input, ..shrinker.best.trial.clone() })
            });
            self.simplify_options();
            self.format();
            if size(&self.best.trial) >= size(&before) || self.attempts_left == 0 {
                break;
            }
        }
        let lines = self.best.trial.text.split_inclusive('\n');
        self.accepts_text(lines.filter(|line| !matches!(*line, "\n" | "\r\n")).collect());
    }

    fn simplify_options(&mut self) {
        self.accepts(self.best.trial.clone().with_default_options());
        self.accepts(self.best.trial.clone().portable());
        self.change_options(|options| options.strict = false);
        // A move to machine code needs a loop, which a start in machine code does not.
        if self.best.trial.options.force_native_after.is_some() {
            self.change_options(|options| {
                (options.engine, options.force_native_after) = (Engine::Native, None);
            });
        }
    }

    fn change_options(&mut self, change: impl FnOnce(&mut RunOptions)) {
        let mut trial = self.best.trial.clone();
        change(&mut trial.options);
        self.accepts(trial);
    }

    /// Gives the text standard line endings and a standard layout, if the fault does not need others.
    fn format(&mut self) {
        self.accepts_text(LineEnding::Lf.apply(self.best.trial.text.clone()));
        self.is_formatted = [FormatOptions::CANONICAL, FormatOptions::PLAIN].iter().any(|layout| {
            let Some(text) = self.inspect(|document| document.format(layout).ok()) else { return false };
            text == self.best.trial.text || self.accepts_text(text)
        });
    }

    /// Tells whether the dialect has any to offer.
    fn try_smaller_programs(&mut self) -> bool {
        let mut index = 0;
        'changed: loop {
            let Trial { text, dialect, .. } = self.best.trial.clone();
            let candidates = catching_panics(|| Some(generator(dialect).read(&text)?.smaller_programs()));
            let Ok(Some(candidates)) = candidates else { return false };
            while index < candidates.count && self.attempts_left > 0 {
                let candidate = catching_panics(|| (candidates.write)(index)).ok().flatten();
                if candidate.is_some_and(|candidate| candidate != text && self.accepts_text(candidate)) {
                    continue 'changed;
                }
                index += 1;
            }
            return candidates.count > 0;
        }
    }

    /// Removes each node, or puts a node from inside it in its place.
    fn shrink_nodes(&mut self) {
        const MAX_INNER_NODES: usize = 12;
        let mut index = 0;
        'changed: loop {
            let nodes = self.inspect(|document| Some(document.node_spans())).unwrap_or_default();
            let text = self.best.trial.text.clone();
            while let Some(&node) = nodes.get(index).filter(|_| self.attempts_left > 0) {
                let inner =
                    nodes[index + 1..].iter().take_while(|&&it| node.covers(it)).filter(|&&it| it != node);
                for kept in [Span::default()].iter().chain(inner.take(MAX_INNER_NODES)) {
                    if replaced(&text, node.range(), kept.range()).is_some_and(|rest| self.accepts_cut(rest))
                    {
                        continue 'changed;
                    }
                }
                index += 1;
            }
            return;
        }
    }

    fn cut_tokens(&mut self) {
        const MAX_BYTES_FOR_CHARACTERS: usize = 200;
        let tokens =
            self.inspect(|document| Some(document.tokens().collect::<Vec<Span>>())).unwrap_or_default();
        self.cut_pieces(|text| tokens.iter().filter_map(|token| text.get(token.range())).collect());
        if self.best.trial.text.len() < MAX_BYTES_FOR_CHARACTERS {
            self.cut_pieces(|text| text.split_inclusive(|_| true).collect());
        }
    }

    fn cut_pieces(&mut self, split: impl Fn(&str) -> Vec<&str>) {
        let text = self.best.trial.text.clone();
        self.cut_runs(&split(&text), |shrinker, pieces| shrinker.accepts_cut(pieces.concat()));
    }

    /// Cuts out each run of items that `accepts` can do without, and gives what is left.
    fn cut_runs<T: Copy>(&mut self, items: &[T], accepts: impl Fn(&mut Self, Vec<T>) -> bool) -> Vec<T> {
        let mut kept: Vec<Option<T>> = items.iter().copied().map(Some).collect();
        for run in runs_to_cut(items.len()) {
            if self.attempts_left > 0 && kept[run.clone()].iter().any(Option::is_some) {
                let rest = kept[..run.start].iter().chain(&kept[run.end..]).flatten().copied().collect();
                if accepts(self, rest) {
                    kept[run].fill(None);
                }
            }
        }
        kept.into_iter().flatten().collect()
    }

    /// The fault may well be a panic in the parser or the formatter.
    fn inspect<T>(&self, look: impl FnOnce(&Document<'_>) -> Option<T>) -> Option<T> {
        let Trial { text, dialect, .. } = &self.best.trial;
        catching_panics(|| Document::parse(text, *dialect).ok().and_then(|document| look(&document))).ok()?
    }

    fn accepts_cut(&mut self, rest: String) -> bool {
        let format = || {
            Document::parse(&rest, self.best.trial.dialect)
                .ok()?
                .format_unverified(&FormatOptions::PLAIN)
                .ok()
        };
        let text = if self.is_formatted { catching_panics(format).ok().flatten() } else { Some(rest) };
        text.is_some_and(|text| text.len() < self.best.trial.text.len() && self.accepts_text(text))
    }

    fn accepts_text(&mut self, text: String) -> bool {
        self.accepts(self.best.trial.with_text(text))
    }

    fn accepts(&mut self, trial: Trial) -> bool {
        if trial == self.best.trial {
            return true;
        }
        let hash = FxBuildHasher.hash_one((
            &trial.text,
            &trial.respelt,
            &trial.input,
            format!("{:?}", trial.options),
        ));
        if self.attempts_left == 0 || !self.tried.insert(hash) {
            return false;
        }
        self.attempts_left -= 1;
        let mismatch = (self.judge)(&trial).filter(|mismatch| self.best.mismatch.is_like(mismatch));
        mismatch.map(|mismatch| self.best = Failing { trial, mismatch }).is_some()
    }
}

fn is_long(Trial { dialect, text, .. }: &Trial) -> bool {
    match dialect {
        Dialect::PokeStack => text.split_whitespace().count() > SHORT_POKESTACK_WORDS,
        _ => text.lines().count() > SHORT_LINES,
    }
}

fn split_after_lone_cr(line: &str) -> Vec<&str> {
    if line.ends_with("\r\n") { vec![line] } else { line.split_inclusive('\r').collect() }
}

fn replaced(text: &str, outer: Range<usize>, inner: Range<usize>) -> Option<String> {
    Some([text.get(..outer.start)?, text.get(inner)?, text.get(outer.end..)?].concat())
}
