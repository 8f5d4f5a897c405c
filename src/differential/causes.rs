//! Groups another interpreter's shrunk mismatches by their cause.
//!
//! A shrunk program still has constructs that only set up or show the faulty one. They drop out
//! when the fault is found again with others in their place.

use super::{Catalog, Constructs, Failing, Mismatch, Tally};
use crate::dialect::generate::common::BROKEN_GAME_RULE;

/// A construct that this many causes share, and that seldom agrees, is itself the cause.
const MANY_CAUSES: usize = 4;

/// A mismatch after shrinking.
#[derive(Clone)]
pub(crate) struct Shrunk {
    /// A generated case's number, or a path.
    pub(crate) origin: String,
    pub(crate) failing: Failing,
    pub(crate) constructs: Constructs,
}

/// One fault of the interpreter, as far as can be told.
#[derive(Clone)]
pub(crate) struct Cause {
    /// The constructs that all its mismatches share. The last is blamed.
    pub(crate) suspects: Constructs,
    /// Its simplest mismatch.
    pub(crate) example: Shrunk,
}

impl Cause {
    fn new(example: &Shrunk) -> Self {
        let catalog = Catalog::of(example.failing.trial.dialect);
        let mut suspects = example.constructs.clone();
        if !suspects.iter().all(|name| catalog.is_basic(name)) {
            suspects.retain(|name| !catalog.is_basic(name));
        }
        // Keeping the rules can take a spelling that is avoided, so a broken rule may be left without need.
        if suspects.iter().any(|name| !catalog.is_basic(name) && *name != BROKEN_GAME_RULE) {
            suspects.retain(|name| *name != BROKEN_GAME_RULE);
        }
        Self { suspects, example: example.clone() }
    }

    pub(crate) fn blamed(&self) -> Option<&'static str> {
        self.suspects.last().copied()
    }

    /// Whether it would account for this mismatch, in a program with these constructs.
    pub(crate) fn explains(&self, mismatch: &Mismatch, constructs: &[&str]) -> bool {
        self.example.failing.mismatch.fails_like(mismatch) && self.is_among(constructs)
    }

    fn is_among(&self, constructs: &[&str]) -> bool {
        self.suspects.iter().all(|name| constructs.contains(name))
    }

    fn fails_like(&self, other: &Self) -> bool {
        self.example.failing.mismatch.fails_like(&other.example.failing.mismatch)
    }

    /// Drops the suspects without which the blamed construct has failed too. It counts as having failed in another
    /// mismatch that fails alike, or whose own blame agrees more often.
    fn narrow(&mut self, others: &[Self], passed: &Tally) {
        let Some(blamed) = self.blamed() else { return };
        for other in others.iter().filter(|other| other.suspects.contains(&blamed)) {
            let takes_blame = |name| name == blamed || passed.cases_with(name) > passed.cases_with(blamed);
            if other.fails_like(self) || other.blamed().is_some_and(takes_blame) {
                self.absorb(other);
            }
        }
    }

    fn absorb(&mut self, other: &Self) {
        self.suspects.retain(|name| other.suspects.contains(name));
    }
}

/// The causes of one dialect's mismatches. `passed` has the passed cases, if they were generated and
/// so tell how often each construct agrees.
pub(crate) fn causes(mismatches: &[Shrunk], passed: Option<&Tally>) -> Vec<Cause> {
    let mut singles: Vec<Cause> = mismatches.iter().map(Cause::new).collect();
    singles.sort_by_key(|cause| (cause.example.constructs.len(), cause.example.failing.trial.text.len()));
    // One fault can show in several ways, so a construct that agrees elsewhere is not blamed beside it.
    let is_explained = |single: &Cause, by: &Cause| {
        let agrees = passed.zip(single.blamed()).is_some_and(|(passed, name)| passed.cases_with(name) > 0);
        by.blamed() != single.blamed()
            && by.is_among(&single.example.constructs)
            && (agrees || by.fails_like(single))
    };
    let all = singles.clone();
    let grouped = |singles: &[Cause]| {
        let mut causes = grouped_by_blame(singles);
        if let Some(passed) = passed {
            for cause in &mut causes {
                cause.narrow(&all, passed);
            }
        }
        causes
    };
    let mut causes = grouped(&singles);
    while let Some(index) =
        singles.iter().rposition(|single| causes.iter().any(|cause| is_explained(single, cause)))
    {
        singles.remove(index);
        causes = grouped(&singles);
    }
    while let Some(group) = passed.and_then(|passed| sharing_a_faulty_construct(&causes, passed)) {
        for &index in group[1..].iter().rev() {
            let other = causes.remove(index);
            causes[group[0]].absorb(&other);
        }
    }
    causes
}

/// The indices of many causes that fail alike, and share a construct that seldom agrees.
fn sharing_a_faulty_construct(causes: &[Cause], passed: &Tally) -> Option<Vec<usize>> {
    let mut suspects = causes.iter().flat_map(|cause| cause.suspects.iter().map(move |name| (cause, name)));
    suspects.find_map(|(cause, name)| {
        let shares =
            |&index: &usize| causes[index].fails_like(cause) && causes[index].suspects.contains(name);
        let group: Vec<usize> = (0..causes.len()).filter(shares).collect();
        (group.len() >= MANY_CAUSES && passed.cases_with(name) < 2 * group.len() as u64).then_some(group)
    })
}

fn grouped_by_blame(singles: &[Cause]) -> Vec<Cause> {
    let mut causes: Vec<Cause> = Vec::new();
    for single in singles {
        match causes.iter_mut().find(|cause| cause.blamed() == single.blamed() && cause.fails_like(single)) {
            Some(cause) => cause.absorb(single),
            None => causes.push(single.clone()),
        }
    }
    causes
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::dialect::Dialect;
    use crate::differential::{Oracle, Trial};

    /// Each mismatch is its problem, then its PokeLang words. Gives the suspects of each cause.
    fn suspects(mismatches: &[&'static str], passed: &[&'static str]) -> Vec<String> {
        let shrunk = |words: &&'static str| {
            let (problem, constructs) = words.split_once(' ').unwrap();
            let trial = Trial::of_text(Dialect::PokeLang, String::new(), 0);
            let failing = Failing { trial, mismatch: Mismatch::new(Oracle::Against, problem) };
            Shrunk { origin: String::new(), failing, constructs: constructs.split(' ').collect() }
        };
        let mismatches: Vec<_> = mismatches.iter().map(shrunk).collect();
        let mut tally = Tally::default();
        tally.count(&crate::Outcome::invalid(crate::Report::default()), passed.iter().copied());
        causes(&mismatches, Some(&tally)).iter().map(|cause| cause.suspects.join(" ")).collect()
    }

    #[test]
    fn what_only_sets_a_fault_up_drops_out() {
        assert_eq!(suspects(&["wrong number outi - /", "wrong number outi read /"], &[]), ["/"]);
        assert_eq!(suspects(&["wrong dup rot3", "wrong rot3 store"], &[]), ["rot3"]);
        assert_eq!(suspects(&["wrong number - / map", "wrong number outi /"], &[]), ["/"]);
    }

    #[test]
    fn faults_stay_apart_by_construct_and_by_how_they_fail() {
        assert_eq!(suspects(&["wrong number - /", "wrong number - <"], &[]), ["- /", "- <"]);
        assert_eq!(suspects(&["wrong number /", "crash number - /"], &[]), ["/", "/"]);
    }

    #[test]
    fn a_construct_that_agrees_is_not_blamed_beside_a_known_cause() {
        let mismatches = ["wrong rot3", "crash rot3 exec"];
        assert_eq!(suspects(&mismatches, &["exec"]), ["rot3"]);
        assert_eq!(suspects(&mismatches, &[]), ["rot3", "rot3 exec"]);
    }

    #[test]
    fn a_fault_that_shows_in_another_way_is_not_blamed_on_what_agrees_more_often() {
        let mismatches = ["crash + rot3", "wrong dup rot3 store"];
        assert_eq!(suspects(&mismatches, &["store"]), ["rot3"]);
        assert_eq!(suspects(&mismatches, &["store", "rot3"]), ["+ rot3", "dup rot3 store"]);
    }

    #[test]
    fn a_construct_that_many_causes_share_is_blamed_only_if_it_seldom_agrees() {
        let mismatches = ["wrong ] len", "wrong ] get", "wrong ] fold", "wrong ] map"];
        assert_eq!(suspects(&mismatches, &["]"]), ["]"]);
        assert_eq!(suspects(&mismatches, &["]"; 50]).len(), 4);
    }
}
