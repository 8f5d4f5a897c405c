//! What a number of cases came to.

use std::collections::BTreeMap;

use super::judge::Judge;
use crate::dialect::Dialect;
use crate::differential::{Cause, Failing, Oracle, Recipe, Shrunk, Tally, causes};

/// How many different mismatches of the oracles are shrunk and shown.
const MAX_SHOWN: usize = 12;

#[derive(Default)]
pub(super) struct Results {
    pub(super) dialects: BTreeMap<Dialect, DialectResults>,
    /// Cases that use an avoided construct, or that another interpreter cannot be held to.
    pub(super) skipped: u64,
    /// Named files that were reported as errors.
    pub(super) unreadable: u64,
    /// The mismatches that are yet to be shrunk.
    pub(super) found: Vec<Found>,
}

#[derive(Default)]
pub(super) struct DialectResults {
    pub(super) cases: u64,
    pub(super) mismatches: u64,
    pub(super) tally: Tally,
    /// How many cases in a row could not be generated.
    pub(super) misses: u64,
    /// Another interpreter's mismatches, and what they come to.
    shrunk: Vec<Shrunk>,
    pub(super) causes: Vec<Cause>,
}

pub(super) struct Found {
    /// A generated case's number, or a path.
    pub(super) origin: String,
    pub(super) failing: Failing,
    pub(super) recipe: Option<Recipe>,
}

impl Results {
    pub(super) fn of(&mut self, dialect: Dialect) -> &mut DialectResults {
        self.dialects.entry(dialect).or_default()
    }

    pub(super) fn cases(&self) -> u64 {
        self.dialects.values().map(|results| results.cases).sum()
    }

    pub(super) fn mismatches(&self) -> u64 {
        self.dialects.values().map(|results| results.mismatches).sum()
    }

    pub(super) fn record(&mut self, found: Found) {
        self.of(found.failing.trial.dialect).mismatches += 1;
        self.keep(found);
    }

    /// Adds the results of later cases.
    pub(super) fn add(&mut self, later: Self) {
        self.skipped += later.skipped;
        for (dialect, later) in later.dialects {
            let results = self.of(dialect);
            results.misses = if later.cases > 0 { 0 } else { results.misses + later.misses };
            results.cases += later.cases;
            results.mismatches += later.mismatches;
            results.tally.add(later.tally);
        }
        later.found.into_iter().for_each(|found| self.keep(found));
    }

    /// Shrinks each mismatch of another interpreter that no known cause explains, and groups them anew.
    pub(super) fn find_causes(&mut self, judge: &Judge) {
        for found in std::mem::take(&mut self.found) {
            let Failing { trial, mismatch } = &found.failing;
            let used = trial.profile().map(|profile| profile.used).unwrap_or_default();
            let results = self.of(trial.dialect);
            if results.causes.iter().any(|cause| cause.explains(mismatch, &used)) {
                continue;
            }
            results.shrunk.push(judge.shrink(&found, &results.causes));
            results.causes = causes(&results.shrunk, found.recipe.is_some().then_some(&results.tally));
        }
    }

    /// Of an oracle's mismatches, the first of each kind in each dialect is enough.
    fn keep(&mut self, found: Found) {
        let Failing { trial, mismatch } = &found.failing;
        let is_like = |kept: &Found| {
            kept.failing.trial.dialect == trial.dialect && kept.failing.mismatch.is_like(mismatch)
        };
        if mismatch.oracle == Oracle::Against
            || (self.found.len() < MAX_SHOWN && !self.found.iter().any(is_like))
        {
            self.found.push(found);
        }
    }
}
