//! Lets an array that is loaded from a global, changed, and stored back a little later be changed in place.
//!
//! The global would otherwise still hold the array, so the first change would copy it. If the run stops
//! before the store, the global must have the old content. So each change first saves what it replaces,
//! and each exit on the way puts that back, unless nobody reads the final state.

use crate::vm::FinalState;
use crate::vm::ir::{Action, Block, Domain, Op, Operand, Operator, Reg};

/// How far the store may lie from the load.
const MAX_DISTANCE: usize = 32;
const MAX_SAVED_CHANGES: u8 = 4;
/// One for a copy of the array, and two for each change.
pub(super) const SPARE_REGISTERS: i32 = 1 + 2 * MAX_SAVED_CHANGES as i32;

/// No value register from `first_spare` on is in use.
pub(super) fn change_loaded_arrays(block: &mut Block, first_spare: i32, state: FinalState) {
    let mut load = 0;
    while load < block.ops.len() {
        if let Some(store) = find_store(&block.ops[load..]).map(|distance| load + distance)
            && let Some(rewritten) = rewrite(&block.ops[load..=store], first_spare, state)
        {
            let length = rewritten.len();
            block.ops.splice(load..=store, rewritten);
            load += length;
        } else {
            load += 1;
        }
    }
}

/// If the first operation loads a global: where its register is stored back, provided that the
/// register and the global are otherwise left alone.
fn find_store(ops: &[Op]) -> Option<usize> {
    let Op { action: Action::Load, dst: Some(array), ref args, .. } = ops[0] else { return None };
    let [Operand::Int(0), key] = args[..] else { return None };
    let key_register = key.reg();
    if key_register == Some(array) {
        return None;
    }
    // After a store that may have the same key, no exit may put the old array back.
    let (mut has_changed, mut may_be_replaced) = (false, false);
    for (index, op) in ops.iter().enumerate().take(MAX_DISTANCE).skip(1) {
        let has_other_key = || match (&op.args[..2], key) {
            ([Operand::Int(0), Operand::Int(other)], Operand::Int(key)) => *other != key,
            _ => false,
        };
        let is_harmless = match op.action {
            Action::Store if op.args[..] == [0.into(), key, array.into()] => return Some(index),
            _ if may_be_replaced && op.escape.is_some() => false,
            Action::Store => {
                may_be_replaced = !has_other_key();
                !may_be_replaced || has_changed
            }
            Action::Load => !has_changed || has_other_key(),
            Action::Take => op.args[0] != array.into(),
            Action::CheckHeight(_) | Action::CheckDepth(_) | Action::Present => true,
            action => action.is_pure() || op.changed_array().is_some(),
        };
        let is_change = op.changed_array() == Some(array);
        // Only an exit can take a change back.
        let may_go_elsewhere =
            has_changed && op.escape.as_ref().is_some_and(|escape| escape.exit().is_none());
        let loses_key =
            key_register.is_some_and(|key| op.dst == Some(key) || op.cleared_register() == Some(key));
        if !is_harmless || may_go_elsewhere || loses_key || (op.dst == Some(array) && !is_change) {
            return None;
        }
        has_changed |= is_change;
    }
    None
}

/// Takes the operations from the load to the store. Gives `None` unless something can fail after a change.
fn rewrite(ops: &[Op], first_spare: i32, state: FinalState) -> Option<Vec<Op>> {
    let (store, ops) = ops.split_last()?;
    let (array, key) = (ops[0].dst?, store.args[1]);
    let last_fallible = ops.iter().rposition(|op| op.escape.is_some())?;
    let changes = ops[..last_fallible].iter().filter(|op| op.changed_array() == Some(array)).count();
    if changes == 0 || (state == FinalState::Read && changes > MAX_SAVED_CHANGES.into()) {
        return None;
    }
    let (mut rewritten, mut clearing) = (Vec::new(), Vec::new());
    let mut undo = Vec::new();
    // The stack may still hold the changed array when the run stops, so a copy is changed back.
    let copy = Reg::Value(first_spare);
    for (position, op) in ops.iter().enumerate() {
        let mut op = op.clone();
        if let Some(exit) = op.escape.as_mut().and_then(|escape| escape.exit_mut()) {
            let start = (!undo.is_empty()).then(|| Op::moving(copy, array));
            exit.undo = start.into_iter().chain(undo.iter().rev().cloned()).collect();
        }
        if position < last_fallible && op.changed_array() == Some(array) {
            if state == FinalState::Read {
                if undo.is_empty() {
                    undo.push(Op { args: [0.into(), key, copy.into()][..].into(), escape: None, ..*store });
                }
                let spare = first_spare + 1 + 2 * i32::from(clearing.len() as u8);
                let [old, index] = [spare, spare + 1].map(Reg::Value);
                undo.push(save(&op, [copy, old, index], &mut rewritten));
                clearing.push(Op::clearing(old));
            }
            op.args.push(key);
        }
        rewritten.push(op);
    }
    rewritten.push(store.clone());
    rewritten.extend(clearing);
    Some(rewritten)
}

/// Adds the operations that save what a change replaces, and gives the one that takes the change back in
/// `copy`. They fail only where the change would, and in the same way.
fn save(change: &Op, [copy, old, index]: [Reg; 3], ops: &mut Vec<Op>) -> Op {
    let array = change.args[0];
    let mut add = |action, dst, args: &[Operand]| {
        ops.push(Op { action, dst: Some(dst), args: args.into(), escape: change.escape.clone() });
    };
    let (action, args): (Action, &[Operand]) = match change.action {
        Action::Put => {
            add(Action::Get, old, &[array, change.args[2]]);
            add(Action::Move, index, &[change.args[2]]);
            (Action::Put, &[copy.into(), old.into(), index.into()])
        }
        Action::RemoveLast => {
            add(Action::Length, index, &[array]);
            add(Action::Arithmetic(Domain::Integer, Operator::Subtract), index, &[index.into(), 1.into()]);
            add(Action::Get, old, &[array, index.into()]);
            (Action::Append, &[copy.into(), old.into()])
        }
        Action::Extend => {
            add(Action::Length, index, &[array]);
            (Action::Truncate, &[copy.into(), index.into()])
        }
        _ => (Action::RemoveLast, &[copy.into()]),
    };
    Op { action, dst: Some(copy), args: args.into(), escape: None }
}
