//! One run in memory, and how two of them differ.

use std::fmt::Write;

use super::{Mismatch, Trial};
use crate::document::{Document, StateSlot};
use crate::limit::Limit;
use crate::options::{Engine, RunOptions};
use crate::runtime::{Ending, MemoryFiles, Observer, Outcome};
use crate::vm::{Driver, VM_DRIVER};

/// All that a run did.
#[derive(Clone, Debug, PartialEq, Eq)]
pub(crate) struct Run {
    pub(crate) outcome: Outcome,
    /// Names and contents, or `None` if it never tried to reach a file.
    files: Option<Vec<(String, String)>>,
}

impl Run {
    /// The trial on the reference interpreter, unless it is too large or too deep to parse.
    pub(crate) fn reference(trial: &Trial) -> Option<Self> {
        let document = Document::parse(&trial.text, trial.dialect).ok()?;
        Some(Self::interpreted(&document, &trial.input, &trial.options, None, StateSlot::Discarded))
    }

    /// Whether any right interpreter must do the same: the program ended, and used no randomness
    /// and no files.
    pub(crate) fn is_reproducible(&self) -> bool {
        matches!(self.outcome.ending, Ending::Finished | Ending::Failed)
            && self.outcome.random_draws == 0
            && self.files.is_none()
    }

    /// The output, from shortly before the place where `other` differs from it.
    pub(crate) fn excerpt(output: &[u8], other: &[u8]) -> String {
        const LEAD_BYTES: usize = 60;
        const SHOWN_BYTES: usize = 200;
        let start = output.iter().zip(other).take_while(|(a, b)| a == b).count().saturating_sub(LEAD_BYTES);
        let end = output.len().min(start + SHOWN_BYTES);
        let mut shown = String::from(if start > 0 { "…\"" } else { "\"" });
        for chunk in output[start..end].utf8_chunks() {
            let _ = write!(shown, "{}{}", chunk.valid().escape_debug(), chunk.invalid().escape_ascii());
        }
        shown + if end < output.len() { "\"…" } else { "\"" }
    }

    /// How it ended, its output, and whatever else sets it apart from `other`.
    pub(crate) fn describe(&self, other: &Self) -> String {
        let (this, that) = (&self.outcome, &other.outcome);
        let mut text = format!("ending: {}\nsteps: {}\n", ending_name(this.ending), this.steps);
        let _ = writeln!(text, "output: {}", Self::excerpt(&this.output, &that.output));
        let errors = || this.errors.diagnostics.iter();
        let new_error = errors().zip(&that.errors.diagnostics).find(|(a, b)| a != b).map(|(error, _)| error);
        if let Some(error) = new_error.or(errors().next_back()) {
            let _ = writeln!(text, "error: {} (bytes {:?})", error.message(), error.span());
            for note in error.message.label.iter().chain(&error.message.notes).filter(|_| new_error.is_some())
            {
                let _ = writeln!(text, "  {note}");
            }
        }
        if this.errors.len() != that.errors.len() {
            let _ = writeln!(text, "errors: {}", this.errors.len());
        }
        if this.random_draws != that.random_draws {
            let _ = writeln!(text, "random draws: {}", this.random_draws);
        }
        let [own_files, other_files] = [self, other].map(|run| run.files.as_deref().unwrap_or_default());
        for (kind, own, others) in
            [("state", &this.state[..], &that.state[..]), ("file", own_files, other_files)]
        {
            let value_of = |name: &str| others.iter().find(|entry| entry.0 == name).map(|entry| &entry.1[..]);
            for (name, value) in own.iter().filter(|entry| value_of(&entry.0) != Some(&entry.1)).take(8) {
                let shown = Self::excerpt(value.as_bytes(), value_of(name).unwrap_or_default().as_bytes());
                let _ = writeln!(text, "{kind} {name}: {shown}");
            }
        }
        text
    }

    /// On the reference interpreter, whichever engine the options name.
    pub(super) fn interpreted(
        document: &Document<'_>,
        input: &[u8],
        options: &RunOptions,
        observer: Option<&mut dyn Observer>,
        state: StateSlot<'_>,
    ) -> Self {
        let options = RunOptions { engine: Engine::Reference, ..options.clone() };
        Self::new(document, input, &options, observer, state, VM_DRIVER)
    }

    pub(super) fn new(
        document: &Document<'_>,
        input: &[u8],
        options: &RunOptions,
        observer: Option<&mut dyn Observer>,
        state: StateSlot<'_>,
        driver: Driver,
    ) -> Self {
        let mut folder = MemoryFiles::default();
        let outcome = document.run_in_memory(input, options, &mut folder, observer, state, driver);
        let files = || folder.iter().map(|(name, content)| (name.to_owned(), content.to_string())).collect();
        Self { outcome, files: folder.was_used().then(files) }
    }

    pub(super) fn ran_out_of_steps(&self) -> bool {
        self.outcome.ending == Ending::Limit(Limit::Steps)
    }

    /// What a user would see differ, whatever the layout of the program's text.
    pub(super) fn visible_difference(&self, other: &Self) -> Option<&'static str> {
        let (this, that) = (&self.outcome, &other.outcome);
        first_true([
            (this.ending != that.ending, "ending"),
            (this.output != that.output, "output"),
            (self.files != other.files, "files"),
        ])
    }

    pub(super) fn difference(&self, other: &Self) -> Option<&'static str> {
        self.visible_difference(other).or_else(|| {
            first_true([
                (self.outcome.steps != other.outcome.steps, "step count"),
                (self.outcome.state != other.outcome.state, "final state"),
                (self != other, "details"),
            ])
        })
    }
}

impl Mismatch {
    pub(super) fn showing_runs(self, titles: [&'static str; 2], runs: [&Run; 2]) -> Self {
        self.showing(titles[0], runs[0].describe(runs[1])).showing(titles[1], runs[1].describe(runs[0]))
    }
}

pub(super) fn ending_name(ending: Ending) -> &'static str {
    match ending {
        Ending::Finished | Ending::EndOfInput => "normal",
        Ending::Invalid => "invalid",
        Ending::Failed | Ending::Io(_) | Ending::Interrupted => "error",
        Ending::Limit(_) => "limit",
    }
}

fn first_true<const N: usize>(tests: [(bool, &'static str); N]) -> Option<&'static str> {
    tests.into_iter().find(|test| test.0).map(|test| test.1)
}
