//! Counters that show whether the trials did real work.

use std::collections::BTreeMap;

use rustc_hash::FxHashSet;

use super::constructs_of;
use super::run::ending_name;
use crate::dialect::Dialect;
use crate::runtime::Outcome;

/// What the runs of one dialect did.
#[derive(Clone, Debug, Default)]
pub(crate) struct Tally {
    endings: BTreeMap<&'static str, u64>,
    /// How many runs took each number of steps.
    steps: BTreeMap<u64, u64>,
    pub(super) constructs: FxHashSet<&'static str>,
    pub(super) instructions: FxHashSet<&'static str>,
}

impl Tally {
    pub(crate) const ENDINGS: [&str; 4] = ["normal", "error", "limit", "invalid"];

    pub(crate) fn count(&mut self, outcome: &Outcome) {
        *self.endings.entry(ending_name(outcome.ending)).or_default() += 1;
        *self.steps.entry(outcome.steps).or_default() += 1;
    }

    pub(crate) fn add(&mut self, other: Self) {
        for (ending, count) in other.endings {
            *self.endings.entry(ending).or_default() += count;
        }
        for (steps, count) in other.steps {
            *self.steps.entry(steps).or_default() += count;
        }
        self.constructs.extend(other.constructs);
        self.instructions.extend(other.instructions);
    }

    /// How many runs had one of [`Self::ENDINGS`].
    pub(crate) fn ended(&self, ending: &str) -> u64 {
        self.endings.get(ending).copied().unwrap_or_default()
    }

    pub(crate) fn median_steps(&self) -> u64 {
        let (half, mut seen) = (self.steps.values().sum::<u64>() / 2, 0);
        let median = self.steps.iter().find(|&(_, count)| {
            seen += count;
            seen > half
        });
        median.map_or(0, |(&steps, _)| steps)
    }

    pub(crate) fn constructs_never_run(&self, dialect: Dialect) -> Vec<&'static str> {
        constructs_of(dialect).into_iter().filter(|name| !self.constructs.contains(name)).collect()
    }

    /// The dialects share the VM, and none needs all of it.
    pub(crate) fn instructions_never_run<'t>(tallies: impl Iterator<Item = &'t Self>) -> Vec<&'static str> {
        let ran: Vec<_> = tallies.flat_map(|tally| &tally.instructions).collect();
        crate::vm::INSTRUCTION_NAMES.iter().copied().filter(|name| !ran.contains(&name)).collect()
    }
}
