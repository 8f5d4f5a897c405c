//! The passes. Each takes time in proportion to the function.

mod charge;
mod constants;
mod copies;
mod dead_code;
mod dead_moves;
mod early_reads;
mod facts;
mod forward_globals;
mod fuse;
mod in_place;
mod live_globals;
mod release;
mod rows;
mod simplify;
mod stored_globals;

use super::FinalState;
use super::ir::{Function, Reg};
use super::liveness::Liveness;
use crate::runtime::Dictionary;

/// A function of more operations outgrows the processor's caches, where each walk of its graph is
/// slow. It gets only the passes that look at one block at a time.
const MAX_OPS_FOR_GRAPH_PASSES: usize = 200_000;

/// `globals` are those that the run starts with.
pub(super) fn optimize(function: &mut Function, globals: &Dictionary, state: FinalState) {
    let size: usize = function.blocks.iter().map(|block| block.ops.len() + 1).sum();
    let is_small = size <= MAX_OPS_FOR_GRAPH_PASSES;
    if is_small {
        simplify::merge_blocks(function);
        constants::fold_across_blocks(function, size);
        simplify::merge_blocks(function);
        simplify::duplicate_tails(function);
    } else {
        constants::fold_within_blocks(function);
    }
    let changes_arrays =
        function.blocks.iter().flat_map(|block| &block.ops).any(|op| op.changed_array().is_some());
    let mut first_spare = changes_arrays.then(|| (function.reach().above as u32).cast_signed());
    let state = if function.has_private_globals { state } else { FinalState::Read };
    for block in &mut function.blocks {
        copies::forward(block);
        charge::charge_on_entry(block);
    }
    if let Some(first_spare) = &mut first_spare {
        if is_small {
            *first_spare = early_reads::read_before_changes(function, *first_spare);
        }
        function
            .blocks
            .iter_mut()
            .for_each(|block| in_place::change_loaded_arrays(block, *first_spare, state));
    }
    let mut shared = SharedWords::of(function);
    for block in &mut function.blocks {
        dead_code::remove(block, &shared);
        fuse::compute_and_take(block);
        fuse::change_and_store(block);
        fuse::remove_and_drop(block);
        fuse::shift_and_return(block);
    }
    // The passes above do not expect a global in place of a register.
    if is_small && let Some(keys) = stored_globals::make_registers(function, globals, size) {
        if changes_arrays && state == FinalState::Unread {
            release::release_dead_arrays(function, &keys);
        }
        function.blocks.iter_mut().for_each(forward_globals::forward);
        let liveness = Liveness::new(function, shared);
        function.blocks.iter_mut().for_each(|block| dead_moves::remove(block, &liveness));
        shared = liveness.shared_words;
    }
    function.blocks.iter_mut().for_each(|block| fuse::compare_and_branch(block, &shared));
    if let Some(first_spare) = first_spare.filter(|_| is_small) {
        rows::change_in_place(function, first_spare + in_place::SPARE_REGISTERS);
    }
}

/// The word registers whose values may matter outside the block that wrote them.
pub(super) struct SharedWords(Vec<bool>);

impl SharedWords {
    pub(super) fn of(function: &Function) -> Self {
        let mut is_shared = function.is_kept.clone();
        let mut last_writer = vec![usize::MAX; is_shared.len()];
        let runs = function
            .blocks
            .iter()
            .flat_map(|block| [(&block.ops, Some(&block.end)), (&block.stepwise, None)]);
        for (run, (ops, end)) in runs.enumerate() {
            let mut read = |last_writer: &[usize], reg: Reg| {
                if let Some(word) = reg.word() {
                    is_shared[word] |= last_writer[word] != run;
                }
            };
            for op in ops {
                op.each_read(|reg| read(&last_writer, reg));
                if let Some(word) = op.dst.and_then(Reg::word) {
                    last_writer[word] = run;
                }
            }
            end.inspect(|end| end.each_read(|reg| read(&last_writer, reg)));
        }
        Self(is_shared)
    }

    /// Value registers are all shared.
    pub(super) fn contains(&self, reg: Reg) -> bool {
        reg.word().is_none_or(|word| self.0[word])
    }
}
