//! Within a block, reads and changes a global itself, not a copy of it in a value register.

use super::copies::Copies;
use super::stored_globals::written_global;
use crate::vm::ir::{Action, Block, Escape, Op, Reg, Terminator, constant_index};

/// The copies are still made. Most of them are dead afterwards.
pub(super) fn forward(block: &mut Block) {
    if !block.ops.iter().any(|op| copied_global(op).is_some()) {
        return;
    }
    let mut copies = Copies::default();
    let mut rest = std::mem::take(&mut block.ops).into_iter();
    while let Some(mut op) = rest.next() {
        // A native may change a global before it fails, and the operations on texts take no global.
        if !matches!(op.action, Action::Native(_) | Action::StackNative(_)) && !op.action.is_on_texts() {
            let keeps_first = op.action == Action::Take || replaced_array(&op).is_some();
            copies.substitute(&mut op.args[usize::from(keeps_first)..], |_| true);
            substitute_in_exit(&copies, op.escape.as_mut());
        }
        if let Some(array) = replaced_array(&op).filter(|&array| !is_needed_on_failure(array, &op))
            && let Some(global) = copies.original_of(array)
            && (op.changed_array().is_none() || goes_straight_back(&op, global, rest.as_slice()))
        {
            // If the copy has to stay, it must still let go of the array here.
            block.ops.push(Op::clearing(array));
            op.args[0] = global.into();
            if op.changed_array().is_some() {
                op.args.pop();
                block.ops.push(Op { dst: Some(global), ..op });
                copies.forget(Some(global));
                op = Op::moving(array, global);
            }
        }
        if op.action != Action::Move || op.dst != op.args[0].reg() {
            update(&mut copies, &op);
            block.ops.push(op);
        }
    }
    if let Terminator::Branch { condition, escape, .. } = &mut block.end {
        copies.substitute(&mut condition.args, |_| true);
        substitute_in_exit(&copies, escape.as_mut());
    }
}

fn copied_global(op: &Op) -> Option<(Reg, Reg)> {
    match (op.action, op.dst?, op.args.first()?.reg()?) {
        (Action::Move, copy @ Reg::Value(_), global @ Reg::Global(_)) => Some((copy, global)),
        _ => None,
    }
}

/// The register of the array that `op` works on, if its result goes there too.
fn replaced_array(op: &Op) -> Option<Reg> {
    op.dst.filter(|&dst| op.is_on_array() && op.args[0] == dst.into())
}

/// An exit reads the registers below its top, and its `undo` starts from the array's register.
fn is_needed_on_failure(array: Reg, op: &Op) -> bool {
    let exit = op.escape.as_ref().and_then(Escape::exit).filter(|exit| exit.undo.is_empty());
    exit.and_then(|exit| exit.top).is_none_or(|top| array < Reg::Value(top))
}

/// Whether the array that `change` makes is stored in `global` before anything else can fail.
fn goes_straight_back(change: &Op, global: Reg, later: &[Op]) -> bool {
    let Some(key) = change.key_of_holder() else { return false };
    let mut moves = later.iter().take_while(|op| matches!(op.action, Action::Move | Action::Take));
    constant_index(key, 0.into()).map(Reg::Global) == Some(global)
        && moves.any(|op| op.dst == Some(global) && op.args[0].reg() == change.dst)
}

fn substitute_in_exit(copies: &Copies, escape: Option<&mut Escape>) {
    if let Some(exit) = escape.and_then(Escape::exit_mut) {
        copies.substitute(&mut exit.captured, |_| true);
    }
}

/// Forgets the copies that `op` parts from their globals, and notes the one that it makes.
pub(super) fn update(copies: &mut Copies, op: &Op) {
    let stored = written_global(op).and_then(|index| index.try_into().ok()).map(Reg::Global);
    let may_change_any =
        matches!(op.action, Action::Native(_)) || op.action == Action::Store && stored.is_none();
    if may_change_any || op.moves_window() || op.key_of_holder().is_some() {
        copies.clear();
    }
    if op.action == Action::Take {
        copies.forget(op.args[0].reg());
    }
    copies.forget(stored.or(op.dst));
    if let Some((copy, global)) = copied_global(op) {
        copies.note(copy, global);
    }
}
