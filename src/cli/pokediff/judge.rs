//! What decides whether a trial passes: the oracles, or a comparison with another interpreter.

use std::ops::ControlFlow;
use std::path::{Path, PathBuf};

use super::against::Against;
use super::results::Found;
use super::save::save_failure;
use super::watchdog::Watchdog;
use crate::cli::console::Console;
use crate::cli::pool;
use crate::cli::status::Failure;
use crate::differential::{Effort, Failing, Mismatch, Run, Shrinker, Tally, Trial, catching_panics, examine};

/// How many smaller trials are tried for one mismatch, if each is quick.
const SHRINK_ATTEMPTS: usize = 6000;
/// The same, in steps and bytes of text, which bounds the work on a large program.
const SHRINK_WORK: usize = 200_000_000;

pub(super) struct Judge {
    against: Option<Against>,
    /// Where failures are saved.
    folder: PathBuf,
    watchdog: Watchdog,
}

/// A mismatch as it is reported.
pub(super) struct Shrunk {
    pub(super) origin: String,
    pub(super) failing: Failing,
    pub(super) saved: Option<PathBuf>,
}

impl Judge {
    pub(super) fn new(against: Option<Against>, folder: &Path) -> Self {
        Self { against, folder: folder.to_owned(), watchdog: Watchdog::start(folder) }
    }

    pub(super) fn is_external(&self) -> bool {
        self.against.is_some()
    }

    /// The trial as it will be judged, if it can be.
    pub(super) fn admit(&self, trial: Trial) -> Option<Trial> {
        if !self.is_external() {
            return Some(trial);
        }
        let trial = Trial { respelt: None, ..trial.with_default_options() };
        Run::reference(&trial).is_some_and(|run| run.is_reproducible()).then_some(trial)
    }

    pub(super) fn judge(
        &self,
        trial: &Trial,
        effort: Effort,
        tally: &mut Tally,
    ) -> Result<Option<Mismatch>, Failure> {
        let judged = catching_panics(|| {
            if let Some(against) = &self.against {
                return against.compare(trial, tally);
            }
            let _watched = self.watchdog.watch(trial);
            Ok(examine(trial, effort, tally).err())
        });
        judged.unwrap_or_else(|panic| Ok(Some(panic)))
    }

    pub(super) fn shrink_and_save(
        &self,
        found: &[Found],
        threads: usize,
        console: &mut Console,
    ) -> Vec<Shrunk> {
        let mut shrunk = Vec::new();
        pool::map_in_order(
            found,
            threads,
            |found| self.shrink(found),
            |found, failing| {
                let saved =
                    save_failure(&self.folder, &failing).inspect_err(|failure| console.fail(failure)).ok();
                shrunk.push(Shrunk { origin: found.origin.clone(), failing, saved });
                ControlFlow::Continue(())
            },
        );
        shrunk
    }

    fn shrink(&self, found: &Found) -> Failing {
        if let Some(against) = &self.against {
            return against.shrink(found.failing.clone());
        }
        let trial = &found.failing.trial;
        let steps =
            catching_panics(|| Run::reference(trial)).ok().flatten().map_or(0, |run| run.outcome.steps);
        let attempts = SHRINK_ATTEMPTS.min(SHRINK_WORK / (1 + steps as usize + trial.text.len()));
        let judge = |trial: &Trial| self.judge(trial, Effort::Thorough, &mut Tally::default()).ok().flatten();
        Shrinker::new(found.failing.clone(), attempts, &judge).shrink(found.choices.as_ref())
    }
}
