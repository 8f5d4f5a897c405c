//! Pays for a block's steps once, on entry.

use crate::vm::ir::{Action, Block};

pub(super) fn charge_on_entry(block: &mut Block) {
    if block.ops.iter().any(|op| op.action == Action::Step) {
        block.stepwise = std::mem::take(&mut block.ops);
        block.ops = block.stepwise.iter().filter(|op| !op.is_step()).cloned().collect();
    }
    let actions = if block.stepwise.is_empty() { &block.ops } else { &block.stepwise };
    let mut steps_before = Vec::new();
    for op in actions {
        match op.action {
            Action::Step => block.cost += 1,
            Action::Steps(count) => block.cost += count,
            _ => steps_before.push(block.cost),
        }
    }
    block.ops.retain(|op| !op.is_step());
    for (op, taken) in block.ops.iter_mut().zip(steps_before) {
        if let Some(escape) = &mut op.escape {
            escape.refund = block.cost - taken;
        }
    }
}
