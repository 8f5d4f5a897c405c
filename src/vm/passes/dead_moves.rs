//! Removes the moves through value registers that nothing else reads.
//!
//! A *clear* is a `Take` without a destination. It lets go of an array, so it is removed as well if its
//! register turns out to hold none.

use crate::vm::ir::{Action, Block, Op, Reg};
use crate::vm::liveness::Liveness;

pub(super) fn remove(block: &mut Block, liveness: &Liveness) {
    let mut live = liveness.before_end(&block.end);
    let mut later = Later::default();
    while let Some(mut op) = block.ops.pop() {
        let dead_source = op.args.first().and_then(|arg| arg.reg()).filter(|&reg| !live.contains(reg));
        match (op.action, op.dst, dead_source) {
            (Action::Take, None, Some(cleared)) => {
                later.remove_clear(cleared);
                later.clears.push((cleared, later.ops.len()));
                later.ops.push(Some(op));
                continue;
            }
            (Action::Move, Some(dst), _) if !live.contains(dst) => {
                later.remove_clear(dst);
                continue;
            }
            (Action::Move, Some(Reg::Global(_)), Some(temporary)) => {
                let was_cleared = later.remove_clear(temporary);
                if let Some(before) = block.ops.last_mut().filter(|before| can_redirect(before, temporary)) {
                    before.dst = op.dst;
                    continue;
                }
                op.action = if was_cleared { Action::Take } else { Action::Move };
            }
            (Action::Arithmetic(..), Some(dst), _) => _ = later.remove_clear(dst),
            _ if op.moves_window() => later.clears.clear(),
            _ => later.clears.retain(|&(cleared, _)| Some(cleared) != op.dst),
        }
        live = liveness.before(std::slice::from_ref(&op), live);
        later.ops.push(Some(op));
    }
    block.ops.extend(later.ops.into_iter().rev().flatten());
}

/// Whether `op` writes `reg`, and leaves no array there if it writes elsewhere instead.
fn can_redirect(op: &Op, reg: Reg) -> bool {
    op.dst == Some(reg)
        && op.action.is_pure()
        && (op.action.is_calculation() || !op.args.contains(&reg.into()))
}

/// The operations that follow, the last first.
#[derive(Default)]
struct Later {
    ops: Vec<Option<Op>>,
    /// The registers that are cleared before they are written again, and the index of each clear.
    clears: Vec<(Reg, usize)>,
}

impl Later {
    /// Tells whether there was one.
    fn remove_clear(&mut self, reg: Reg) -> bool {
        let position = self.clears.iter().position(|&(cleared, _)| cleared == reg);
        position.map(|position| self.ops[self.clears.swap_remove(position).1] = None).is_some()
    }
}
