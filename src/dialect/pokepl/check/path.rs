//! Finds a path on which a variable comes to a step in a state that fails there.

use std::collections::VecDeque;
use std::collections::hash_map::Entry;
use std::ops::Range;
use std::rc::Rc;

use rustc_hash::FxHashMap;

use super::graph::Graph;
use super::states::{EMPTY, Facts, Fault, NUMBER, Problem, States, UNDECLARED, result_of};
use crate::diagnostic::Message;
use crate::dialect::pokepl::names::Variable;
use crate::dialect::pokepl::program::{Action, Program, Statement};
use crate::flow::{Neighbours, Solution};

/// A search looks at no more steps and edges than this. Without a path, the finding stands alone.
const MAX_WORK: usize = 10_000;
const MAX_BRANCHES_SHOWN: usize = 3;

pub(super) struct Paths<'a> {
    program: &'a Program,
    graph: &'a Graph<'a>,
    solution: &'a Solution<Rc<Facts>>,
    predecessors: Neighbours,
}

struct Path<'a> {
    /// The step that gave the state. `None` for the start of the program.
    origin: Option<&'a Statement>,
    /// From the origin's block to the failing step's.
    blocks: Vec<usize>,
}

impl<'a> Paths<'a> {
    pub(super) fn new(program: &'a Program, graph: &'a Graph<'a>, solution: &'a Solution<Rc<Facts>>) -> Self {
        Self {
            program,
            graph,
            solution,
            predecessors: graph.predecessors(|block| graph.feasible_exits(block)),
        }
    }

    /// Marks where the failing state comes from, and the branches that bring it to `step`.
    pub(super) fn explain(
        &self,
        mut message: Message,
        problem: &Problem,
        block: usize,
        step: usize,
    ) -> Message {
        let Some((variable, failing)) = problem.cause else { return message };
        let Some(path) = self.search(variable, failing, block, step) else { return message };
        match path.origin {
            Some(origin) if origin.span.covers(problem.span) => {
                message = message.label("it was here a round before");
            }
            Some(origin) => {
                let event = match (result_of(&origin.action, self.program), problem.fault) {
                    (UNDECLARED, _) => "faints",
                    (EMPTY, _) => "appears",
                    (_, Fault::DeclaredTwice) => "is in use",
                    (_, Fault::DivisionByZero) => "becomes 0",
                    (states, _) if states & NUMBER != 0 => "becomes a number",
                    _ => "becomes a string",
                };
                message = message.related(origin.span, format!("{variable} {event} here"));
            }
            None => {}
        }
        if problem.always_fails.is_none() {
            let branches = path
                .blocks
                .windows(2)
                .filter_map(|edge| self.deciding_branch(variable, failing, edge[0], edge[1]));
            for (test, words) in branches.take(MAX_BRANCHES_SHOWN) {
                if !test.span.covers(problem.span)
                    && message.related.iter().all(|(span, _)| *span != test.span)
                {
                    message = message.related(test.span, words);
                }
            }
        }
        message
    }

    /// The test that takes the edge, if that is where the failing path parts from one that succeeds.
    fn deciding_branch(
        &self,
        variable: Variable,
        failing: States,
        from: usize,
        to: usize,
    ) -> Option<(&Statement, &'static str)> {
        let last_step = |block: usize| self.graph.steps[self.graph.steps_of(block)].last().copied();
        if to <= from {
            return Some((last_step(to)?, "when this loop goes round again"));
        }
        let at_test = self.last_change(variable, self.graph.steps_of(from)).map_or_else(
            || self.states_before(from, variable),
            |change| result_of(&change.action, self.program),
        );
        let succeeds_after = self.states_before(to, variable) & !failing != 0;
        let test = last_step(from).filter(|_| self.graph.skips(from, to) && succeeds_after)?;
        match test.action {
            Action::Battle(_) => Some((test, "when this loop ends")),
            _ => (at_test & !failing == 0).then_some((test, "when this does not hold")),
        }
    }

    /// Breadth first and backwards, so the path is a shortest one.
    fn search(&self, variable: Variable, failing: States, block: usize, step: usize) -> Option<Path<'a>> {
        let steps_before = self.graph.steps_of(block).start..step;
        let nearest = steps_before.start.max(step.saturating_sub(MAX_WORK))..step;
        if let Some(origin) = self.last_change(variable, nearest) {
            return Some(Path { origin: Some(origin), blocks: Vec::new() });
        }
        let mut work = MAX_WORK.checked_sub(steps_before.len())?;
        // For each block that was seen, the next on the way to the failing step.
        let mut towards = FxHashMap::<usize, Option<usize>>::default();
        let mut queue = VecDeque::from([(block, None)]);
        while let Some((current, as_visited)) = queue.pop_front() {
            let path = |origin, first: &[usize], towards: &FxHashMap<usize, Option<usize>>| {
                let between = std::iter::successors(as_visited, |seen| towards[seen]);
                Path { origin, blocks: first.iter().copied().chain(between).chain([block]).collect() }
            };
            if current == 0 {
                return Some(path(None, &[], &towards));
            }
            for earlier in self.predecessors.of(current) {
                work = work.checked_sub(1 + self.graph.steps_of(earlier).len())?;
                match self.last_change(variable, self.graph.steps_of(earlier)) {
                    Some(change)
                        if self.solution[earlier].is_some()
                            && result_of(&change.action, self.program) & failing != 0 =>
                    {
                        return Some(path(Some(change), &[earlier], &towards));
                    }
                    None if self.states_before(earlier, variable) & failing != 0 => {
                        if let Entry::Vacant(unseen) = towards.entry(earlier) {
                            unseen.insert(as_visited);
                            queue.push_back((earlier, Some(earlier)));
                        }
                    }
                    _ => {}
                }
            }
        }
        None
    }

    fn last_change(&self, variable: Variable, steps: Range<usize>) -> Option<&'a Statement> {
        let changes =
            |step: &&Statement| step.action.target().is_some_and(|target| target.variable == variable);
        self.graph.steps[steps].iter().copied().rfind(changes)
    }

    fn states_before(&self, block: usize, variable: Variable) -> States {
        self.solution[block].as_ref().map_or(0, |facts| facts[variable.index()])
    }
}
