//! Removes operations whose results nothing reads.

use rustc_hash::FxHashSet;

use super::SharedWords;
use crate::vm::ir::{Block, Reg};

pub(super) fn remove(block: &mut Block, shared: &SharedWords) {
    // Shared registers are needed unless written later; the block's own, only if read later.
    let mut written_later = FxHashSet::default();
    let mut read_later: FxHashSet<Reg> = FxHashSet::default();
    block.end.each_read(|reg| read_later.extend((!shared.contains(reg)).then_some(reg)));
    block.ops.reverse();
    block.ops.retain(|op| {
        let is_needed = op.dst.is_some_and(|dst| {
            if shared.contains(dst) { written_later.insert(dst) } else { read_later.remove(&dst) }
        });
        if !is_needed && op.action.is_pure() && op.escape.is_none() {
            return false;
        }
        if (op.escape.is_some() || op.moves_window()) && !written_later.is_empty() {
            written_later = FxHashSet::default();
        }
        op.each_read(|reg| {
            if shared.contains(reg) {
                written_later.remove(&reg);
            } else {
                read_later.insert(reg);
            }
        });
        true
    });
    block.ops.reverse();
}
