//! Within a block, reads and changes a global itself, not a copy of it in a value register.

use crate::runtime::Dictionary;
use crate::vm::ir::{Action, Block, Escape, Op, Operand, Reg, Terminator};

/// Only the latest copies are remembered, so each operation costs the same in a block of any length.
const MAX_COPIES: usize = 12;

/// The copies are still made. Most of them are dead afterwards.
pub(super) fn forward(block: &mut Block) {
    if !block.ops.iter().any(|op| copied_global(op).is_some()) {
        return;
    }
    let mut copies = Copies(Vec::new());
    let mut rest = std::mem::take(&mut block.ops).into_iter();
    while let Some(mut op) = rest.next() {
        // A native may change a global before it fails, and the operations on texts take no global.
        if !matches!(op.action, Action::Native(_) | Action::StackNative(_)) && !op.action.is_on_texts() {
            let kept = usize::from(op.action == Action::Take || op.changed_array().is_some());
            copies.substitute(&mut op.args[kept..]);
            copies.substitute_in_exit(op.escape.as_mut());
        }
        if let Some((array, global)) = copies.changed_global(&op, rest.as_slice()) {
            op.args.pop();
            (op.dst, op.args[0]) = (Some(global), global.into());
            let clear = Op { action: Action::Take, dst: None, ..Op::moving(array, array) };
            block.ops.extend([clear, op]);
            copies.0.retain(|&(_, original)| original != global);
            op = Op::moving(array, global);
        }
        if op.action != Action::Move || op.dst != op.args[0].reg() {
            copies.pass(&op);
            block.ops.push(op);
        }
    }
    if let Terminator::Branch { condition, escape, .. } = &mut block.end {
        copies.substitute(&mut condition.args);
        copies.substitute_in_exit(escape.as_mut());
    }
}

fn copied_global(op: &Op) -> Option<(Reg, Reg)> {
    match (op.action, op.dst?, op.args.first()?.reg()?) {
        (Action::Move, copy @ Reg::Value(_), global @ Reg::Global(_)) => Some((copy, global)),
        _ => None,
    }
}

/// Pairs of a value register and the global that holds the same value.
struct Copies(Vec<(Reg, Reg)>);

impl Copies {
    fn original_of(&self, reg: Reg) -> Option<Reg> {
        self.0.iter().find(|pair| pair.0 == reg).map(|pair| pair.1)
    }

    fn substitute(&self, operands: &mut [Operand]) {
        for operand in operands {
            *operand = operand.reg().and_then(|reg| self.original_of(reg)).map_or(*operand, Operand::from);
        }
    }

    fn substitute_in_exit(&self, escape: Option<&mut Escape>) {
        if let Some(exit) = escape.and_then(Escape::exit_mut) {
            self.substitute(&mut exit.captured);
        }
    }

    /// The register and the global, if `op` changes a copy of an array that then goes straight back.
    fn changed_global(&self, op: &Op, later: &[Op]) -> Option<(Reg, Reg)> {
        let array @ Reg::Value(slot) = op.changed_array()? else { return None };
        let (global, Operand::Int(key)) = (self.original_of(array)?, op.key_of_holder()?) else {
            return None;
        };
        let exit = op.escape.as_ref()?.exit()?;
        let is_stored = |op: &Op| op.dst == Some(global) && op.args[..] == [array.into()];
        let mut moves = later.iter().take_while(|op| matches!(op.action, Action::Move | Action::Take));
        (global == Reg::Global(Dictionary::index_of(key).try_into().ok()?)
            && exit.top.is_some_and(|top| top <= slot)
            && exit.undo.is_empty()
            && moves.any(is_stored))
        .then_some((array, global))
    }

    fn pass(&mut self, op: &Op) {
        let may_change_any = matches!(op.action, Action::Store | Action::Native(_));
        if may_change_any || op.moves_window() || op.key_of_holder().is_some() {
            self.0.clear();
        }
        let taken = op.args.first().and_then(|arg| arg.reg()).filter(|_| op.action == Action::Take);
        self.0.retain(|&(copy, global)| ![op.dst, taken].contains(&Some(copy)) && op.dst != Some(global));
        self.0.extend(copied_global(op));
        if self.0.len() > MAX_COPIES {
            self.0.remove(0);
        }
    }
}
