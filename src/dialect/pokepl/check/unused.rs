//! Finds values that nothing reads, by following backwards which variables may yet be read.

use super::graph::Graph;
use super::variable_set::VariableSet;
use crate::diagnostic::{Findings, Message};
use crate::dialect::pokepl::program::{Action, Program, Statement};
use crate::dialect::pokepl::rules;
use crate::flow::{Analysis, Edges, Neighbours, solve};

/// `reported_steps` have a more serious finding already.
pub(super) fn check(
    program: &Program,
    graph: &Graph<'_>,
    reported_steps: &[usize],
    findings: &mut Findings<'_>,
) {
    const VISITS: usize = 64;
    let count = graph.blocks.len();
    // For each block, whether it changes a variable twice with no read between.
    let mut overwrites = vec![false; count];
    let summarize = |block| {
        let steps = graph.steps[graph.steps_of(block)].iter().rev();
        steps.fold(Summary::default(), |later, step| {
            let changed = VariableSet::changed_by(&step.action);
            overwrites[block] |= changed - (later.changed - later.read_first) != changed;
            Summary {
                read_first: live_before(step, later.read_first, program),
                changed: later.changed | changed,
            }
        })
    };
    let mut liveness = Liveness {
        summaries: (0..count).map(summarize).collect(),
        predecessors: graph.predecessors(|block| graph.exits(block)),
    };
    let entries = (0..count).map(|node| (node, VariableSet::default()));
    let Some(solution) = solve(&mut liveness, count, entries, VISITS * count + 100_000) else {
        return findings.give_up();
    };
    let mut unread = Vec::new();
    for (block, live) in solution.into_iter().rev().enumerate() {
        let mut live = live.unwrap_or_default();
        if !overwrites[block] && liveness.summaries[block].changed - live == VariableSet::default() {
            continue;
        }
        for step in graph.steps_of(block).rev() {
            let statement = graph.steps[step];
            // `SUBSTITUTE` is left out: it is also the way to skip a line.
            if let Action::Assign { target, .. } | Action::Apply { target, .. } | Action::LevelUp(target) =
                statement.action
                && !live.contains(target.variable)
                && reported_steps.binary_search(&step).is_err()
            {
                unread.push((statement.span, target.variable));
            }
            live = live_before(statement, live, program);
        }
        for (span, variable) in unread.drain(..).rev() {
            findings.report(&rules::UNUSED_VALUE, span, || {
                Message::new(format!("nothing reads this value of {variable}")).help(format!(
                    "on every path, {variable} first gets another or faints, or the program ends"
                ))
            });
        }
    }
}

fn live_before(step: &Statement, live_after: VariableSet, program: &Program) -> VariableSet {
    (live_after - VariableSet::changed_by(&step.action)) | VariableSet::read_by(&step.action, program)
}

#[derive(Clone, Copy, Default)]
struct Summary {
    /// What a block reads before it changes it.
    read_first: VariableSet,
    changed: VariableSet,
}

/// The solver's nodes are the blocks from the last to the first, and a state holds at the end of
/// its block.
struct Liveness {
    summaries: Vec<Summary>,
    predecessors: Neighbours,
}

impl Analysis for Liveness {
    type State = VariableSet;

    fn transfer(&mut self, node: usize, live: &VariableSet, edges: &mut Edges<VariableSet>) {
        let last = self.summaries.len() - 1;
        let Summary { read_first, changed } = self.summaries[last - node];
        for earlier in self.predecessors.of(last - node) {
            edges.send(last - earlier, (*live - changed) | read_first);
        }
    }

    fn join(&mut self, known: &mut VariableSet, arriving: VariableSet) -> bool {
        std::mem::replace(known, *known | arriving) != *known
    }
}
