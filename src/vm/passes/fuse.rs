//! Joins operations that do better together.

use super::SharedWords;
use crate::vm::ir::{Action, Block, Comparison, Condition, Op, Operand, Reg, Terminator};

/// Lets an array that is changed and then stored be changed in place, though the global still holds it.
pub(super) fn change_and_store(block: &mut Block) {
    for index in 0..block.ops.len() {
        let change = &block.ops[index];
        // An earlier pass may have named the global that the array came from.
        let Some(array) = change.changed_array().filter(|_| change.key_of_holder().is_none()) else {
            continue;
        };
        // Other registers may be cleared or filled between the two.
        let later = &block.ops[index + 1..];
        let gap = later.iter().take_while(|op| matches!(op.action, Action::Move | Action::Take)).count();
        let (between, later) = later.split_at(gap);
        let is_touched = |reg: Reg| between.iter().any(|op| op.dst == Some(reg) || op.reads(reg));
        if let Some(Op { action: Action::Store, args, .. }) = later.first()
            && let [Operand::Int(0), key, stored] = args[..]
            && stored == array.into()
            && key != stored
            && !is_touched(array)
            && !key.reg().is_some_and(is_touched)
        {
            block.ops[index].args.push(key);
        }
    }
}

/// Computes a number straight into the register that it is then moved to.
pub(super) fn compute_and_take(block: &mut Block) {
    block.ops.dedup_by(|take, compute| {
        let is_fused = compute.action.is_calculation()
            && take.action == Action::Take
            && take.dst.is_some()
            && take.args[0].reg() == compute.dst;
        if is_fused {
            compute.dst = take.dst;
        }
        is_fused
    });
}

pub(super) fn shift_and_return(block: &mut Block) {
    if let Terminator::Return { shift, .. } = &mut block.end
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

/// An array that is dropped just after its last element is removed need not be copied for that. Reading an
/// element fails in the same cases.
pub(super) fn remove_and_drop(block: &mut Block) {
    for index in 1..block.ops.len() {
        if let [removal @ Op { action: Action::RemoveLast, .. }, next] = &mut block.ops[index - 1..=index]
            && removal.dst.is_some_and(|array| next.clears(array))
        {
            (removal.action, removal.args) = (Action::Get, [removal.args[0], 0.into()].into());
        }
    }
}
