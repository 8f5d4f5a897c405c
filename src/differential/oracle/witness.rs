use rustc_hash::FxHashMap;

use crate::diagnostic::{Claim, Report};
use crate::runtime::Observer;
use crate::source::Span;

/// Notes what the reference interpreter does.
pub(in crate::differential) struct Witness {
    /// Those of the checker's claims that the run has not refuted.
    claims: Vec<Claim>,
    /// By address and length, which are quicker to hash at every step than the text.
    constructs: FxHashMap<(usize, usize), &'static str>,
}

impl Witness {
    pub(in crate::differential) fn new(findings: &Report) -> Self {
        let claims = findings.diagnostics.iter().filter_map(|finding| finding.message.claim).collect();
        Self { claims, constructs: FxHashMap::default() }
    }

    pub(in crate::differential) fn constructs(&self) -> impl Iterator<Item = &'static str> {
        self.constructs.values().copied()
    }

    /// The claim must be among the findings that it was given.
    pub(super) fn refutes(&self, claim: Claim) -> bool {
        !self.claims.contains(&claim)
    }
}

impl Observer for Witness {
    fn started(&mut self, span: Span) {
        self.claims.retain(|claim| !matches!(claim, Claim::NeverRuns(code) if code.covers(span)));
    }

    fn completed(&mut self, span: Span, construct: &'static str) {
        self.claims.retain(|&claim| match claim {
            Claim::AlwaysFails(operation) => operation != span,
            Claim::FailsWithout(needed) => needed != construct,
            Claim::NeverRuns(code) => !code.covers(span),
        });
        self.constructs.entry((construct.as_ptr().addr(), construct.len())).or_insert(construct);
    }
}
