//! Counters that show whether the trials did real work.

use std::collections::BTreeMap;

use rustc_hash::{FxHashMap, FxHashSet};

use super::Catalog;
use super::run::ending_name;
use crate::dialect::Dialect;
use crate::runtime::Outcome;

/// What the runs of one dialect did.
#[derive(Clone, Debug, Default)]
pub(crate) struct Tally {
    endings: BTreeMap<&'static str, u64>,
    /// How many runs took each number of steps.
    steps: BTreeMap<u64, u64>,
    /// How many runs had each construct.
    constructs: FxHashMap<&'static str, u64>,
    pub(super) instructions: FxHashSet<&'static str>,
}

impl Tally {
    pub(crate) const ENDINGS: [&str; 4] = ["normal", "error", "limit", "invalid"];

    pub(crate) fn count(&mut self, outcome: &Outcome, constructs: impl IntoIterator<Item = &'static str>) {
        for construct in constructs {
            *self.constructs.entry(construct).or_default() += 1;
        }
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
        for (construct, count) in other.constructs {
            *self.constructs.entry(construct).or_default() += count;
        }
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
        let operations = Catalog::of(dialect).vocabulary.operations.iter().copied();
        operations.filter(|name| self.cases_with(name) == 0).collect()
    }

    pub(crate) fn cases_with(&self, construct: &str) -> u64 {
        self.constructs.get(construct).copied().unwrap_or_default()
    }

    /// The dialects share the VM, and none needs all of it.
    pub(crate) fn instructions_never_run<'t>(tallies: impl Iterator<Item = &'t Self>) -> Vec<&'static str> {
        let ran: Vec<_> = tallies.flat_map(|tally| &tally.instructions).collect();
        crate::vm::INSTRUCTION_NAMES.iter().copied().filter(|name| !ran.contains(&name)).collect()
    }
}
