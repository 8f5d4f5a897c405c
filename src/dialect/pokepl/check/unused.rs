//! Finds values that nothing reads, by following backwards which variables may yet be read.

use super::graph::Graph;
use super::variable_set::VariableSet;
use crate::diagnostic::{Findings, Message};
use crate::dialect::pokepl::program::{Action, Program};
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
    let mut liveness = Liveness {
        program,
        graph,
        predecessors: graph.predecessors(|block| graph.exits(block)),
        is_unread: vec![false; graph.steps.len()],
    };
    let entries = (0..count).map(|node| (node, VariableSet::default()));
    if solve(&mut liveness, count, entries, graph.budget(VISITS)).is_none() {
        return findings.give_up();
    }
    for (step, statement) in graph.steps.iter().enumerate().filter(|&(step, _)| liveness.is_unread[step]) {
        // `SUBSTITUTE` is left out: it is also the way to skip a line.
        if let Action::Assign { target, .. } | Action::Apply { target, .. } | Action::LevelUp(target) =
            statement.action
            && reported_steps.binary_search(&step).is_err()
        {
            let variable = target.variable;
            findings.report(&rules::UNUSED_VALUE, statement.span, || {
                Message::new(format!("nothing reads this value of {variable}")).help(format!(
                    "on every path, {variable} first gets another or faints, or the program ends"
                ))
            });
        }
    }
}

/// The solver's nodes are the blocks from the last to the first, and a state holds at the end of
/// its block.
struct Liveness<'a> {
    program: &'a Program,
    graph: &'a Graph<'a>,
    predecessors: Neighbours,
    /// For each step, whether its latest visit found that nothing reads what it changes.
    is_unread: Vec<bool>,
}

impl Analysis for Liveness<'_> {
    type State = VariableSet;

    fn transfer(&mut self, node: usize, live: &VariableSet, edges: &mut Edges<VariableSet>) {
        let (last, mut live) = (self.graph.blocks.len() - 1, *live);
        for step in self.graph.steps_of(last - node).rev() {
            let action = &self.graph.steps[step].action;
            let changed = VariableSet::changed_by(action);
            self.is_unread[step] = changed - live != VariableSet::default();
            live = (live - changed) | VariableSet::read_by(action, self.program);
        }
        for earlier in self.predecessors.of(last - node) {
            edges.send(last - earlier, live);
            // What is live after a loop's test is live at the end of its body. Saying so now
            // spares most bodies a second visit.
            for end in self.predecessors.of(earlier).filter(|&end| end > earlier) {
                edges.send(last - end, live);
            }
        }
    }

    fn join(&mut self, known: &mut VariableSet, arriving: VariableSet) -> bool {
        std::mem::replace(known, *known | arriving) != *known
    }

    fn cost(&self, node: usize, _: &VariableSet) -> usize {
        self.graph.blocks[self.graph.blocks.len() - 1 - node].cost as usize
    }
}
