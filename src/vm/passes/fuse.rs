//! Folds a block's last operation into its end.

use super::SharedWords;
use crate::vm::ir::{Action, Block, Comparison, Condition, Op, Operand, Reg, Terminator};

pub(super) fn shift_and_return(block: &mut Block) {
    if let Terminator::Return { shift } = &mut block.end
        && let Some(&Op { action: Action::Shift(distance), .. }) = block.ops.last()
    {
        *shift += distance;
        block.ops.pop();
    }
}

/// Branches on a comparison itself, where only the branch reads its result.
pub(super) fn compare_and_branch(block: &mut Block, shared: &SharedWords) {
    let Terminator::Branch { condition, escape: escape @ None, .. } = &mut block.end else { return };
    let Condition {
        comparison: Comparison::NotEqual,
        args: [Operand::Reg(tested @ Reg::Int(_)), Operand::Int(0)],
        ..
    } = *condition
    else {
        return;
    };
    let defines_tested = |op: &mut Op| matches!(op.action, Action::Compare(..)) && op.dst == Some(tested);
    if !shared.contains(tested)
        && let Some(Op { action: Action::Compare(domain, comparison), args, escape: failing, .. }) =
            block.ops.pop_if(defines_tested)
    {
        *condition = comparison.of(domain, args[0], args[1]);
        *escape = failing;
    }
}
