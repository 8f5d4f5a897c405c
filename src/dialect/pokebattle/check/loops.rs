//! Finds the loops that a run cannot leave, and in which it neither reads, prints nor fails.

use crate::flow::Neighbours;

/// The edges that a run can take between blocks.
pub(super) struct Graph {
    edges: Vec<(u32, u32)>,
    is_silent: Vec<bool>,
}

impl Graph {
    pub(super) fn new(block_count: usize) -> Self {
        Self { edges: Vec::new(), is_silent: vec![false; block_count] }
    }

    pub(super) fn add_edge(&mut self, from: usize, to: usize) {
        self.edges.push((from as u32, to as u32));
    }

    /// Records that the block is reached, and neither reads, prints, fails nor ends the battle.
    pub(super) fn mark_silent(&mut self, block: usize) {
        self.is_silent[block] = true;
    }

    /// The blocks of each strongly connected component that is silent and has no edge out.
    pub(super) fn silent_loops(self) -> Vec<Vec<usize>> {
        let count = self.is_silent.len();
        let forward = Neighbours::new(count, self.edges.iter().copied());
        let backward = Neighbours::new(count, self.edges.iter().map(|&(from, to)| (to, from)));
        let mut leads_out = vec![false; count];
        for block in (0..count).filter(|&block| !self.is_silent[block]) {
            mark_reachable(&backward, block, &mut leads_out, |_| {});
        }
        // Pick roots so that every remaining block leads to one, and no root leads to an earlier root.
        // A root that leads to no later root either lies in a component with no edge out.
        let mut seen = leads_out.clone();
        let roots: Vec<usize> =
            (0..count).filter(|&block| mark_reachable(&backward, block, &mut seen, |_| {})).collect();
        let (mut leads_to_later, mut in_loop) = (leads_out, vec![false; count]);
        let closed = roots
            .into_iter()
            .rev()
            .filter(|&root| mark_reachable(&backward, root, &mut leads_to_later, |_| {}));
        let members = |root| {
            let mut blocks = Vec::new();
            mark_reachable(&forward, root, &mut in_loop, |block| blocks.push(block));
            blocks
        };
        closed.map(members).collect()
    }
}

/// Marks and visits all that `root` leads to and was not marked yet. Returns whether `root` was new.
fn mark_reachable(
    edges: &Neighbours,
    root: usize,
    marked: &mut [bool],
    mut visit: impl FnMut(usize),
) -> bool {
    if std::mem::replace(&mut marked[root], true) {
        return false;
    }
    let mut pending = Vec::new();
    let mut next = Some(root);
    while let Some(block) = next {
        visit(block);
        pending.extend(edges.of(block).filter(|&to| !std::mem::replace(&mut marked[to], true)));
        next = pending.pop();
    }
    true
}
