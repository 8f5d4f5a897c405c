//! What a number of cases came to.

use std::collections::BTreeMap;

use crate::dialect::Dialect;
use crate::differential::{Choices, Failing, Tally};

/// How many different mismatches are shrunk and shown.
const MAX_SHOWN: usize = 12;

#[derive(Default)]
pub(super) struct Results {
    pub(super) dialects: BTreeMap<Dialect, DialectResults>,
    /// Cases that another interpreter cannot be held to.
    pub(super) skipped: u64,
    /// Named files that were reported as errors.
    pub(super) unreadable: u64,
    /// The first mismatch of each kind in each dialect.
    pub(super) found: Vec<Found>,
}

#[derive(Default)]
pub(super) struct DialectResults {
    pub(super) cases: u64,
    pub(super) mismatches: u64,
    pub(super) tally: Tally,
}

pub(super) struct Found {
    /// A generated case's number, or a path.
    pub(super) origin: String,
    pub(super) failing: Failing,
    pub(super) choices: Option<Choices>,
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
        self.keep_if_new(found);
    }

    /// Adds the results of later cases.
    pub(super) fn add(&mut self, later: Self) {
        self.skipped += later.skipped;
        for (dialect, later) in later.dialects {
            let results = self.of(dialect);
            results.cases += later.cases;
            results.mismatches += later.mismatches;
            results.tally.add(later.tally);
        }
        later.found.into_iter().for_each(|found| self.keep_if_new(found));
    }

    fn keep_if_new(&mut self, found: Found) {
        let Failing { trial, mismatch } = &found.failing;
        let is_like = |kept: &Found| {
            kept.failing.trial.dialect == trial.dialect && kept.failing.mismatch.is_like(mismatch)
        };
        if self.found.len() < MAX_SHOWN && !self.found.iter().any(is_like) {
            self.found.push(found);
        }
    }
}
