//! What is known of each register, with an undo log so that a branch costs only what it changes.

use super::fact::Fact;

pub(super) struct Registers {
    facts: Vec<Fact>,
    /// Each change's slot, and what that held before.
    undo_log: Vec<(u32, Fact)>,
    /// How much work may still go into branches and loops. Once it is spent, every register is unknown.
    budget: usize,
}

/// A position in the undo log.
#[derive(Clone, Copy)]
pub(super) struct Mark(usize);

/// Alternative paths from one point, which meet again.
pub(super) struct Fork {
    start: Mark,
    paths: usize,
    /// What each path left in each slot that it changed.
    outcomes: Vec<(u32, Fact)>,
}

impl Registers {
    /// Registers last from run to run, so they start unknown.
    pub(super) fn new(count: usize) -> Self {
        Self { facts: vec![Fact::ANY; count], undo_log: Vec::new(), budget: 50_000 }
    }

    pub(super) fn start_statement(&mut self, expressions: usize) {
        const BUDGET_PER_EXPRESSION: usize = 16;
        self.undo_log.clear();
        self.budget += BUDGET_PER_EXPRESSION * expressions;
    }

    pub(super) fn spend(&mut self, work: usize) {
        self.budget = self.budget.saturating_sub(work);
    }

    pub(super) fn has_given_up(&self) -> bool {
        self.budget == 0
    }

    pub(super) fn get(&self, slot: u32) -> Fact {
        if self.has_given_up() { Fact::ANY } else { self.facts[slot as usize] }
    }

    pub(super) fn set(&mut self, slot: u32, fact: Fact) {
        let before = std::mem::replace(&mut self.facts[slot as usize], fact);
        if before != fact && !self.has_given_up() {
            self.undo_log.push((slot, before));
        }
    }

    pub(super) fn mark(&self) -> Mark {
        Mark(self.undo_log.len())
    }

    /// Joins in each value that a register has had since `mark`, for a call that may have stopped early.
    pub(super) fn join_since(&mut self, mark: Mark) {
        self.spend(self.undo_log.len() - mark.0);
        if !self.has_given_up() {
            for &(slot, before) in &self.undo_log[mark.0..] {
                self.facts[slot as usize] = self.facts[slot as usize].join(before);
            }
        }
    }

    pub(super) fn fork(&self) -> Fork {
        Fork { start: self.mark(), paths: 0, outcomes: Vec::new() }
    }

    /// Ends one path, and goes back to the fork.
    pub(super) fn end_path(&mut self, fork: &mut Fork) {
        fork.paths += 1;
        self.spend(self.undo_log.len() - fork.start.0);
        let changes = &mut self.undo_log[fork.start.0..];
        // The sort is stable, so each slot's oldest value stays its first.
        changes.sort_by_key(|&(slot, _)| slot);
        for history in changes.chunk_by(|a, b| a.0 == b.0) {
            let (slot, original) = history[0];
            fork.outcomes.push((slot, std::mem::replace(&mut self.facts[slot as usize], original)));
        }
        self.undo_log.truncate(fork.start.0);
    }

    pub(super) fn merge(&mut self, mut fork: Fork) {
        fork.outcomes.sort_by_key(|&(slot, _)| slot);
        for outcomes in fork.outcomes.chunk_by(|a, b| a.0 == b.0) {
            let slot = outcomes[0].0;
            let untouched = if outcomes.len() < fork.paths { self.get(slot) } else { Fact::NONE };
            self.set(slot, outcomes.iter().fold(untouched, |joined, &(_, fact)| joined.join(fact)));
        }
    }
}
