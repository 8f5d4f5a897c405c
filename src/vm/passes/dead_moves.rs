//! Removes the moves through value registers that nothing else reads.

use crate::vm::ir::{Action, Block, Op, Reg};
use crate::vm::liveness::Liveness;

pub(super) fn remove(block: &mut Block, liveness: &Liveness) {
    let mut live = liveness.before_end(&block.end);
    // The block is rebuilt from its end. A clear stays unless its register turns out to hold no array.
    let mut kept: Vec<Option<Op>> = Vec::with_capacity(block.ops.len());
    let mut clears: Vec<(Reg, usize)> = Vec::new();
    while let Some(mut op) = block.ops.pop() {
        let source = op.args.first().and_then(|arg| arg.reg()).filter(|&reg| !live.contains(reg));
        let mut take_clear = |reg: Option<Reg>| {
            let position = clears.iter().position(|clear| Some(clear.0) == reg)?;
            Some(clears.swap_remove(position).1)
        };
        let mut remove = |clear: Option<usize>| clear.and_then(|index| kept[index].take()).is_some();
        match (op.action, op.dst, source) {
            (Action::Take, None, Some(cleared)) => {
                remove(take_clear(source));
                clears.push((cleared, kept.len()));
                kept.push(Some(op));
                continue;
            }
            (Action::Move, Some(dst), _) if !live.contains(dst) => {
                remove(take_clear(op.dst));
                continue;
            }
            (Action::Move, Some(Reg::Global(_)), Some(temporary)) => {
                let was_cleared = remove(take_clear(source));
                if let Some(before) = block.ops.last_mut().filter(|before| only_fills(before, temporary)) {
                    before.dst = op.dst;
                    continue;
                }
                op.action = if was_cleared { Action::Take } else { Action::Move };
            }
            (Action::Arithmetic(..), ..) => drop(remove(take_clear(op.dst))),
            _ if op.moves_window() => clears.clear(),
            _ => drop(take_clear(op.dst)),
        }
        live = liveness.before(std::slice::from_ref(&op), live);
        kept.push(Some(op));
    }
    block.ops.extend(kept.into_iter().rev().flatten());
}

/// Whether `op` writes `reg`, and leaves no array there if it writes elsewhere instead.
fn only_fills(op: &Op, reg: Reg) -> bool {
    let takes_numbers = matches!(op.action, Action::Arithmetic(..) | Action::Extreme(_));
    op.dst == Some(reg) && op.action.is_pure() && (takes_numbers || !op.args.contains(&reg.into()))
}
