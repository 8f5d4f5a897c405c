//! Chooses the blocks that are compiled together.

use rustc_hash::{FxHashMap, FxHashSet};

use super::profile::Profile;
use crate::vm::ir::{Block, BlockId, Function};

/// Compiling takes more than linear time, so a region has at most about so many operations.
const MAX_PROFILED_SIZE: u32 = 6000;
const MAX_UNPROFILED_SIZE: u32 = 1000;
/// A short loop is unrolled to at most so many rounds, and so many operations.
const MAX_UNROLLED_ROUNDS: u32 = 4;
const MAX_UNROLLED_SIZE: u32 = 64;

pub(super) struct Region {
    /// Each comes after its successors, except around a loop.
    pub(super) blocks: Vec<BlockId>,
    /// The blocks where machine code can be entered and where it checks its fuel. Each loop has one.
    pub(super) entries: Vec<BlockId>,
    /// Its operations.
    pub(super) size: u32,
    nodes: FxHashMap<BlockId, Node>,
}

#[derive(Default)]
struct Node {
    /// Only those within the region.
    successors: Vec<BlockId>,
    ways_in: u32,
    is_entry: bool,
    /// How many more rounds are compiled, if it starts an unrolled loop.
    repeats: u32,
    /// The most steps from its start to the next entry.
    most_steps: u32,
}

impl Region {
    /// The blocks and edges that the profile has seen, from `root` on or from the start of a loop around it.
    pub(super) fn profiled(function: &Function, profile: &Profile, root: BlockId) -> Self {
        let successors = |block: BlockId| {
            let mut taken = profile.successors(block).to_vec();
            taken.sort_by_key(|&(_, count)| std::cmp::Reverse(count));
            taken
                .into_iter()
                .map(|(next, _)| next)
                .filter(|&next| !profile.successors(next).is_empty())
                .collect()
        };
        let search = |root| Self::search(function, root, successors, MAX_PROFILED_SIZE, false);
        let mut region = search(root);
        // A root in the middle of a loop would cut each round in two. The lowest number is a guess at its start.
        if let Some(&first) = region.blocks.iter().min_by_key(|block| block.0).filter(|&&first| first != root)
        {
            region = Some(search(first)).filter(|whole| whole.nodes.contains_key(&root)).unwrap_or(region);
        }
        let loops: Vec<_> =
            region.entries.iter().filter_map(|&head| region.straight_loop(function, profile, head)).collect();
        for body in loops {
            region.unroll(function, &body);
        }
        region
    }

    /// The blocks from `root` on that pass `is_wanted`, each of them an entry.
    pub(super) fn unprofiled(
        function: &Function,
        root: BlockId,
        is_wanted: impl Fn(BlockId) -> bool,
    ) -> Self {
        let successors = |block: BlockId| {
            let mut known = FxHashSet::default();
            successors_of(&function[block]).filter(|&next| is_wanted(next) && known.insert(next)).collect()
        };
        Self::search(function, root, successors, MAX_UNPROFILED_SIZE, true)
    }

    pub(super) fn successors(&self, block: BlockId) -> &[BlockId] {
        &self.nodes[&block].successors
    }

    /// Whether several ways lead to the block. Any other is compiled as part of the block before it.
    pub(super) fn is_join(&self, block: BlockId) -> bool {
        let node = &self.nodes[&block];
        node.is_entry || node.ways_in > 1
    }

    /// Whether two edges lead to the block, and machine code cannot be entered there.
    pub(super) fn has_two_ways_in(&self, block: BlockId) -> bool {
        self.nodes.get(&block).is_some_and(|node| !node.is_entry && node.ways_in == 2)
    }

    pub(super) fn repeats(&self, block: BlockId) -> u32 {
        self.nodes[&block].repeats
    }

    /// For an entry, the fuel that lasts until the next.
    pub(super) fn fuel_needed(&self, block: BlockId) -> Option<u32> {
        let node = &self.nodes[&block];
        node.is_entry.then_some(node.most_steps)
    }

    /// Goes depth first. An edge to a block that is still open closes a loop.
    fn search(
        function: &Function,
        root: BlockId,
        successors: impl Fn(BlockId) -> Vec<BlockId>,
        max_size: u32,
        is_each_an_entry: bool,
    ) -> Self {
        let mut region =
            Self { blocks: Vec::new(), entries: Vec::new(), size: 0, nodes: FxHashMap::default() };
        let mut open = FxHashSet::from_iter([root]);
        let mut path = vec![(root, successors(root).into_iter())];
        region.add(function, root).is_entry = true;
        while let Some((block, pending)) = path.last_mut() {
            let block = *block;
            let Some(next) = pending.next() else {
                open.remove(&block);
                region.blocks.push(block);
                path.pop();
                continue;
            };
            if let Some(node) = region.nodes.get_mut(&next) {
                node.ways_in += 1;
                node.is_entry |= open.contains(&next);
            } else if region.size < max_size {
                region.add(function, next).is_entry = is_each_an_entry;
                open.insert(next);
                path.push((next, successors(next).into_iter()));
            } else {
                continue;
            }
            region.nodes.entry(block).or_default().successors.push(next);
        }
        for &block in &region.blocks {
            // One block may have several edges to another.
            let mut reached = FxHashSet::default();
            for next in successors_of(&function[block]).filter(|&next| !reached.insert(next)) {
                region.nodes.entry(next).and_modify(|node| node.ways_in += 1);
            }
            let onward = region.nodes[&block].successors.iter().map(|next| &region.nodes[next]);
            let most = onward.filter(|next| !next.is_entry).map(|next| next.most_steps).max().unwrap_or(0);
            region.nodes.entry(block).or_default().most_steps = function[block].cost + most;
        }
        region.entries =
            region.blocks.iter().rev().copied().filter(|block| region.nodes[block].is_entry).collect();
        region
    }

    /// The blocks of the loop that starts at `head`, if it nearly always takes one path without a join.
    fn straight_loop(&self, function: &Function, profile: &Profile, head: BlockId) -> Option<Vec<BlockId>> {
        let mut body = vec![head];
        loop {
            let next =
                profile.only_usual_successor(*body.last()?).filter(|next| self.nodes.contains_key(next))?;
            if self.is_join(next) {
                // Each edge to the head would get a copy of the next round.
                let targets = body.iter().flat_map(|&block| successors_of(&function[block]));
                return (next == head && targets.filter(|&target| target == head).count() <= 1)
                    .then_some(body);
            }
            body.push(next);
        }
    }

    /// The rounds then share one check of the fuel and one store of their variables.
    fn unroll(&mut self, function: &Function, body: &[BlockId]) {
        let blocks = body.iter().map(|&block| &function[block]);
        let size: u32 = blocks.clone().map(size_of_block).sum();
        let repeats = (MAX_UNROLLED_SIZE / size).clamp(1, MAX_UNROLLED_ROUNDS) - 1;
        self.size += repeats * size;
        let head = self.nodes.entry(body[0]).or_default();
        head.repeats = repeats;
        head.most_steps += repeats * blocks.map(|block| block.cost).sum::<u32>();
        let mut exits: Vec<BlockId> =
            body.iter().flat_map(|&block| self.successors(block)).copied().collect();
        exits.retain(|next| !body.contains(next));
        for exit in exits {
            self.nodes.entry(exit).or_default().ways_in += repeats;
        }
    }

    fn add(&mut self, function: &Function, block: BlockId) -> &mut Node {
        self.size += size_of_block(&function[block]);
        self.nodes.entry(block).or_insert(Node { ways_in: 1, ..Node::default() })
    }
}

fn size_of_block(block: &Block) -> u32 {
    block.ops.len() as u32 + 1
}

fn successors_of(block: &Block) -> impl Iterator<Item = BlockId> {
    block.end.targets().chain(block.ops.iter().filter_map(|op| op.escape.as_ref()?.target()))
}
