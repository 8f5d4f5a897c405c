use rustc_hash::{FxHashMap, FxHashSet};

use crate::diagnostic::{Claim, Report};
use crate::runtime::Observer;
use crate::source::Span;

/// Notes what the reference interpreter does.
pub(in crate::differential) struct Witness {
    /// Without a claim to test, places are not worth noting.
    notes_places: bool,
    started: FxHashSet<Span>,
    completed: FxHashSet<Span>,
    /// By address and length, which are quicker to hash at every step than the text.
    constructs: FxHashMap<(usize, usize), &'static str>,
}

impl Witness {
    pub(in crate::differential) fn new(findings: &Report) -> Self {
        Self {
            notes_places: findings.diagnostics.iter().any(|finding| finding.message.claim.is_some()),
            started: FxHashSet::default(),
            completed: FxHashSet::default(),
            constructs: FxHashMap::default(),
        }
    }

    pub(in crate::differential) fn constructs(&self) -> impl Iterator<Item = &'static str> {
        self.constructs.values().copied()
    }

    pub(super) fn refutes(&self, claim: Claim) -> bool {
        match claim {
            Claim::AlwaysFails(operation) => self.completed.contains(&operation),
            Claim::FailsWithout(construct) => self.constructs().any(|completed| completed == construct),
            Claim::NeverRuns(code) => {
                self.started.iter().chain(&self.completed).any(|&span| code.covers(span))
            }
        }
    }
}

impl Observer for Witness {
    fn started(&mut self, span: Span) {
        if self.notes_places {
            self.started.insert(span);
        }
    }

    fn completed(&mut self, span: Span, construct: &'static str) {
        if self.notes_places {
            self.completed.insert(span);
        }
        self.constructs.entry((construct.as_ptr().addr(), construct.len())).or_insert(construct);
    }
}
