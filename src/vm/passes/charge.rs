//! Pays for a block's steps once, on entry.

use crate::vm::ir::Block;

pub(super) fn charge_on_entry(block: &mut Block) {
    block.cost = block.ops.iter().filter(|op| op.is_step()).count() as u32;
    if block.cost == 0 {
        return;
    }
    block.stepwise = std::mem::take(&mut block.ops);
    block.stepwise.shrink_to_fit();
    block.ops.reserve_exact(block.stepwise.len() - block.cost as usize);
    let mut steps_after = block.cost;
    for op in &block.stepwise {
        if op.is_step() {
            steps_after -= 1;
            continue;
        }
        let mut op = op.clone();
        if let Some(escape) = &mut op.escape {
            escape.refund = steps_after;
        }
        block.ops.push(op);
    }
}
