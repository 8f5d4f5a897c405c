//! Tidies the graph: threads jumps, merges and duplicates blocks, and drops those that nothing reaches.

use crate::vm::ir::{Block, BlockId, Function, MAX_BLOCK_OPS, Terminator};

/// A block is copied into its predecessors only if it has at most so many operations…
const MAX_COPIED_WORK: usize = 6;
/// …and at most so many with its steps.
const MAX_COPIED_OPS: usize = 48;
const MAX_COPIES_PER_BLOCK: usize = 2;
/// Bounds the search through jumps to jumps, which may be a cycle.
const MAX_HOPS: usize = 8;

/// Joins each block with a successor that nothing else leads to.
pub(super) fn merge_blocks(function: &mut Function) {
    thread_jumps(function);
    lay_out(function);
    let mut ways_in = vec![0_u32; function.blocks.len()];
    function.roots().for_each(|root| ways_in[root.index()] += 1);
    for block in &mut function.blocks {
        block.each_successor(|successor| ways_in[successor.index()] += 1);
    }
    let mut has_merged = false;
    // A block with one way in comes after its predecessor, so each is moved at most once.
    for index in 0..function.blocks.len() {
        while let Terminator::Jump(next) = function.blocks[index].end
            && ways_in[next.index()] == 1
            && function.blocks[index].ops.len() + function[next].ops.len() <= MAX_BLOCK_OPS
        {
            let next = std::mem::take(&mut function.blocks[next.index()]);
            append(&mut function.blocks[index], next);
            has_merged = true;
        }
    }
    if has_merged {
        lay_out(function);
    }
}

/// Replaces a jump to a small block by a copy of it. That moves a loop's test to its end, too.
pub(super) fn duplicate_tails(function: &mut Function) {
    for index in (0..function.blocks.len()).rev() {
        for _ in 0..MAX_COPIES_PER_BLOCK {
            let Terminator::Jump(next) = function.blocks[index].end else { break };
            let next = &function.blocks[next.index()];
            if next.ops.len() > MAX_COPIED_OPS
                || next.ops.iter().filter(|op| !op.is_step()).count() > MAX_COPIED_WORK
                || matches!(next.end, Terminator::Switch { .. })
            {
                break;
            }
            let copy = next.clone();
            append(&mut function.blocks[index], copy);
        }
    }
    lay_out(function);
}

fn append(block: &mut Block, mut next: Block) {
    block.ops.append(&mut next.ops);
    block.end = next.end;
}

fn thread_jumps(function: &mut Function) {
    let onward = |block: &Block| match block.end {
        Terminator::Jump(next) if block.ops.is_empty() => Some(next),
        _ => None,
    };
    let onwards: Vec<Option<BlockId>> = function.blocks.iter().map(onward).collect();
    for block in &mut function.blocks {
        block.each_successor(|successor| {
            let hops = std::iter::successors(Some(*successor), |block| onwards[block.index()]);
            *successor = hops.take(MAX_HOPS).last().unwrap_or(*successor);
        });
    }
}

/// Orders the reachable blocks depth first, so that most branches fall through to the next.
fn lay_out(function: &mut Function) {
    let mut new_ids: Vec<Option<BlockId>> = vec![None; function.blocks.len()];
    let mut blocks = Vec::with_capacity(function.blocks.len());
    let mut pending: Vec<BlockId> = function.roots().collect();
    pending.reverse();
    while let Some(id) = pending.pop() {
        if new_ids[id.index()].is_none() {
            new_ids[id.index()] = Some(BlockId(blocks.len() as u32));
            let mut block = std::mem::take(&mut function.blocks[id.index()]);
            block.each_successor(|successor| pending.push(*successor));
            blocks.push(block);
        }
    }
    let renumber = |id: &mut BlockId| *id = new_ids[id.index()].expect("a successor has been placed");
    for block in &mut blocks {
        block.each_successor(renumber);
    }
    function.entries.iter_mut().flatten().for_each(renumber);
    function.blocks = blocks;
}
