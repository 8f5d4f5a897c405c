//! The data-flow solver that the checkers and the optimizer share.

mod neighbours;
mod queue;

pub(crate) use neighbours::Neighbours;
use queue::Queue;

/// A problem over a graph whose nodes are numbered from 0, best in the order that facts flow.
///
/// The solver keeps a state for each node, so a node should be a basic block.
pub(crate) trait Analysis {
    type State;

    /// Runs `node` on what holds at its start, and passes the result along each edge that can be
    /// taken.
    fn transfer(&mut self, node: usize, state: &Self::State, edges: &mut Edges<Self::State>);

    /// Widens `known` to cover `arriving` too, and tells whether it changed.
    fn join(&mut self, known: &mut Self::State, arriving: Self::State) -> bool;

    /// The work and memory of one visit to `node`, in the units of the budget.
    fn cost(&self, _node: usize, _state: &Self::State) -> usize {
        1
    }
}

pub(crate) struct Edges<S>(Vec<(usize, S)>);

impl<S> Edges<S> {
    pub(crate) fn send(&mut self, node: usize, state: S) {
        self.0.push((node, state));
    }
}

/// What holds at the start of each node; `None` for a node that no path reaches.
pub(crate) type Solution<S> = Vec<Option<S>>;

/// Iterates from `entries` to the fixed point.
///
/// Returns `None` once `budget` is spent. Unfinished states may be wrong, so the caller must then
/// report nothing or try a coarser analysis. A budget in proportion to the program keeps tools linear.
pub(crate) fn solve<A: Analysis>(
    analysis: &mut A,
    node_count: usize,
    entries: impl IntoIterator<Item = (usize, A::State)>,
    mut budget: usize,
) -> Option<Solution<A::State>> {
    let mut states: Solution<A::State> = std::iter::repeat_with(|| None).take(node_count).collect();
    let mut queue = Queue::new(node_count);
    for (node, arriving) in entries {
        arrive(analysis, &mut states[node], arriving);
        queue.insert(node);
    }
    let mut edges = Edges(Vec::new());
    while let Some(node) = queue.pop_lowest() {
        let state = states[node].as_ref()?;
        budget = budget.checked_sub(analysis.cost(node, state))?;
        analysis.transfer(node, state, &mut edges);
        for (node, arriving) in edges.0.drain(..) {
            if arrive(analysis, &mut states[node], arriving) {
                queue.insert(node);
            }
        }
    }
    Some(states)
}

/// Tells whether `known` changed.
#[inline]
fn arrive<A: Analysis>(analysis: &mut A, known: &mut Option<A::State>, arriving: A::State) -> bool {
    match known {
        Some(known) => analysis.join(known, arriving),
        unreached => unreached.replace(arriving).is_none(),
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    /// The set of nodes that some path has passed.
    struct Passed(&'static [&'static [usize]]);

    impl Analysis for Passed {
        type State = u8;

        fn transfer(&mut self, node: usize, state: &u8, edges: &mut Edges<u8>) {
            for &next in self.0[node] {
                edges.send(next, state | 1 << node);
            }
        }

        fn join(&mut self, known: &mut u8, arriving: u8) -> bool {
            std::mem::replace(known, *known | arriving) != *known
        }
    }

    const LOOP_AND_DEAD_CODE: Passed = Passed(&[&[1], &[2, 4], &[1], &[4], &[]]);

    #[test]
    fn facts_go_round_loops_and_miss_dead_code() {
        let solution = solve(&mut { LOOP_AND_DEAD_CODE }, 5, [(0, 0)], 100);
        assert_eq!(solution, Some(vec![Some(0), Some(7), Some(7), None, Some(7)]));
    }

    #[test]
    fn a_spent_budget_gives_nothing() {
        assert_eq!(solve(&mut { LOOP_AND_DEAD_CODE }, 5, [(0, 0)], 3), None);
    }
}
