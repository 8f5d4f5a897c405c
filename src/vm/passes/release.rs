//! Clears a global that may hold an array, once nothing will read it again.
//!
//! An array that is passed to a function is held by the caller's variable and by the function's, so a change
//! would copy it. Mostly neither is read again before it is overwritten. This pass is only for a run whose final
//! state nobody looks at, since that would show the difference.

use super::copies::Copies;
use super::forward_globals;
use super::live_globals::LiveGlobals;
use super::stored_globals::{KeySet, Keys, has_computed_key, read_global, written_global};
use crate::vm::ir::{Action, Block, Function, Op, Operand, Reg, Terminator, constant_index};

pub(super) fn release_dead_arrays(function: &mut Function, keys: &Keys<'_>) {
    let Some(liveness) = LiveGlobals::new(function, keys, read_keys) else { return };
    // A global is in the way only if some array may be changed before it is overwritten.
    let changes = |op: &Op, _: &Keys<'_>| op.changed_array().map_or(0, |_| KeySet::MAX);
    let Some(conflicts) = LiveGlobals::new(function, keys, changes) else { return };
    let arrays = possible_arrays(function, keys);
    let live: Vec<_> = (0..function.blocks.len()).map(|index| liveness.within(function, index)).collect();
    // A global may also die between blocks, if only the other way of a branch reads it.
    let mut live_on_arrival = vec![0; live.len()];
    for (block, live) in function.blocks.iter().zip(&live) {
        let back = if let Terminator::Call { back, .. } = block.end { Some(back) } else { None };
        block
            .end
            .targets()
            .chain(back)
            .for_each(|next| live_on_arrival[next.index()] |= live[block.ops.len()]);
    }
    for (index, live) in live.iter().enumerate() {
        let (in_the_way, mut stored) = (conflicts.within(function, index), keys.stored_on_entry(index));
        let block = &mut function.blocks[index];
        let (last_place, mut dead) = (last_place(block), live_on_arrival[index] & !live[0]);
        // A later place keeps more reads on the global itself, and the next store may make a clear needless.
        let (mut ops, mut copies) = (std::mem::take(&mut block.ops).into_iter(), Copies::default());
        for position in 0..live.len() {
            let op = ops.next();
            let wanted = match &op {
                _ if Some(position) == last_place => dead,
                Some(op) if op.changed_array().is_some() => dead & !harmless_holders(op, &copies, keys),
                _ => 0,
            };
            dead &= !wanted;
            // Clearing a key that was never stored would add it.
            let cleared = keys.indices(wanted & arrays & in_the_way[position] & stored);
            block.ops.extend(cleared.map(|index| Op::clearing(Reg::Global(index as u32))));
            let Some(op) = op else { break };
            let used = keys.bit_of(written_global(&op).or_else(|| read_global(&op)));
            stored |= used;
            dead = (dead | live[position] | used) & !live[position + 1];
            forward_globals::update(&mut copies, &op);
            block.ops.push(op);
        }
    }
}

fn read_keys(op: &Op, keys: &Keys<'_>) -> KeySet {
    match op.action {
        Action::StackNative(_) => KeySet::MAX,
        Action::Load if has_computed_key(op) => KeySet::MAX,
        _ => keys.bit_of(read_global(op)),
    }
}

/// The global that is about to get a changed array lets go by itself, and one that holds the new element is not in the way.
fn harmless_holders(change: &Op, copies: &Copies, keys: &Keys<'_>) -> KeySet {
    let holder = change.key_of_holder().and_then(|key| constant_index(key, 0.into()));
    keys.bit_of(holder.map(|index| index as usize)) | copied_globals(&change.args[1..], copies, keys)
}

/// The last position for a new operation. A comparison or a callee stays beside the end that takes it.
fn last_place(block: &Block) -> Option<usize> {
    let stays_last = match (&block.end, block.ops.last()) {
        (Terminator::Finish(_) | Terminator::Fail(_), _) => return None,
        (Terminator::Call { callee, .. }, Some(op)) => op.dst.is_some() && op.dst == callee.reg(),
        (_, op) => op.is_some_and(|op| matches!(op.action, Action::Compare(..))),
    };
    Some(block.ops.len() - usize::from(stays_last))
}

/// A guess, to spare the clears of other globals: all that are used as arrays, or show no sign of holding anything else.
fn possible_arrays(function: &Function, keys: &Keys<'_>) -> KeySet {
    let (mut arrays, mut others, mut unknown) = (0, 0, 0);
    for block in &function.blocks {
        let mut copies = Copies::default();
        for (position, op) in block.ops.iter().enumerate() {
            if let Some(index) = written_global(op).filter(|_| !stores_number(&block.ops[..=position])) {
                unknown |= keys.bit(index);
            }
            let (as_array, as_other) = match op.action {
                Action::Get => (&op.args[..1], &op.args[1..]),
                Action::Put => (&op.args[..1], &op.args[2..]),
                Action::Stash => (&op.args[..], &[][..]),
                _ if op.is_on_array() => (&op.args[..1], &[][..]),
                Action::Arithmetic(..) | Action::Compare(..) | Action::ExpectCode(_) | Action::Native(_) => {
                    (&[][..], &op.args[..])
                }
                _ => (&[][..], &[][..]),
            };
            arrays |= copied_globals(as_array, &copies, keys);
            others |= copied_globals(as_other, &copies, keys);
            forward_globals::update(&mut copies, op);
        }
        if let Terminator::Branch { .. } | Terminator::Call { .. } = block.end {
            others |= copied_globals(block.end.args(), &copies, keys);
        }
    }
    arrays | unknown & !others
}

/// Whether the last operation stores a number that is a constant, or that the one before it has calculated.
fn stores_number(ops: &[Op]) -> bool {
    match (ops, ops.last().and_then(|store| store.args.last())) {
        ([.., before, _], Some(&Operand::Reg(stored))) => {
            before.dst == Some(stored) && before.action.is_calculation()
        }
        (_, stored) => matches!(stored, Some(Operand::Int(_))),
    }
}

fn copied_globals(operands: &[Operand], copies: &Copies, keys: &Keys<'_>) -> KeySet {
    operands.iter().fold(0, |bits, operand| match operand.reg().and_then(|it| copies.original_of(it)) {
        Some(Reg::Global(index)) => bits | keys.bit(index as usize),
        _ => bits,
    })
}
