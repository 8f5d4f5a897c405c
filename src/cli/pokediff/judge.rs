//! What decides whether a trial passes: the oracles, or a comparison with another interpreter.

use std::path::Path;

use super::against::Against;
use super::results::Found;
use super::watchdog::Watchdog;
use crate::cli::status::Failure;
use crate::dialect::Dialect;
use crate::differential::{
    Catalog, Cause, Constructs, Effort, Failing, Mismatch, Oracle, Run, Shrinker, Shrunk, Steering, Tally,
    Trial, catching_panics, examine,
};

/// How many smaller trials are tried for one mismatch, if each is quick.
const SHRINK_ATTEMPTS: usize = 8000;
/// The same, in steps and bytes of text, which bounds the work on a large program.
const SHRINK_WORK: usize = 200_000_000;

pub(super) struct Judge {
    against: Option<Against>,
    /// The constructs of `--without`, in any dialect.
    without: Constructs,
    seed: u64,
    watchdog: Watchdog,
}

impl Judge {
    /// A trial on which pokekit hangs is saved in `folder`.
    pub(super) fn new(against: Option<Against>, without: Constructs, seed: u64, folder: &Path) -> Self {
        Self { against, without, seed, watchdog: Watchdog::start(folder) }
    }

    pub(super) fn is_external(&self) -> bool {
        self.against.is_some()
    }

    /// Steers away from the constructs of `--without`, and from these causes.
    pub(super) fn steering(&self, dialect: Dialect, causes: &[Cause]) -> Steering {
        let left_out = self.without.iter().filter(|name| Catalog::of(dialect).all.contains(name));
        let avoided =
            left_out.map(|&name| vec![name]).chain(causes.iter().map(|cause| cause.suspects.clone()));
        Steering { dialect, seed: self.seed, avoided: avoided.collect() }
    }

    /// A named program as it will be judged, if it can be.
    pub(super) fn admit(&self, trial: Trial) -> Option<Trial> {
        if !self.is_external() && self.without.is_empty() {
            return Some(trial);
        }
        let trial = if self.is_external() { trial.with_default_options() } else { trial };
        let profile = if self.is_external() { trial.comparable_profile() } else { trial.profile() }?;
        self.steering(trial.dialect, &[]).permits(&profile.used).then_some(trial)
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

    /// The result is explained by none of the `known` causes that the mismatch was free of.
    pub(super) fn shrink(&self, found: &Found, known: &[Cause]) -> Shrunk {
        let Found { origin, failing, recipe } = found;
        let trial = &failing.trial;
        let steps =
            catching_panics(|| Run::reference(trial)).ok().flatten().map_or(0, |run| run.outcome.steps);
        let attempts = SHRINK_ATTEMPTS.min(SHRINK_WORK / (1 + steps as usize + trial.text.len()));
        let shrink = |judge: &dyn Fn(&Trial) -> Option<Mismatch>| -> Failing {
            Shrinker::new(failing.clone(), attempts, judge).shrink(recipe.as_ref())
        };
        let failing = match (failing.mismatch.oracle, &self.against) {
            (Oracle::Against, Some(against)) => {
                against.shrink(failing, self.steering(trial.dialect, known), shrink)
            }
            (Oracle::Law, _) | (_, Some(_)) => failing.clone(),
            _ => shrink(&|trial| self.judge(trial, Effort::Thorough, &mut Tally::default()).ok().flatten()),
        };
        let profile = catching_panics(|| failing.trial.profile()).ok().flatten();
        Shrunk { origin: origin.clone(), failing, constructs: profile.map(|it| it.used).unwrap_or_default() }
    }
}
