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
            let keeps_first = op.action == Action::Take || replaced_array(&op).is_some();
            copies.substitute(&mut op.args[usize::from(keeps_first)..]);
            copies.substitute_in_exit(op.escape.as_mut());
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
                copies.0.retain(|&(_, original)| original != global);
                op = Op::moving(array, global);
            }
        }
        if op.action != Action::Move || op.dst != op.args[0].reg() {
            copies.update(&op);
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

/// The register of the array that `op` works on, if its result goes there too.
fn replaced_array(op: &Op) -> Option<Reg> {
    let is_on_array = matches!(op.action, Action::Get | Action::Length) || op.changed_array().is_some();
    op.dst.filter(|&dst| is_on_array && op.args[0] == dst.into())
}

/// An exit reads the registers below its top, and its `undo` works on the array's register.
fn is_needed_on_failure(array: Reg, op: &Op) -> bool {
    let exit = op.escape.as_ref().and_then(Escape::exit).filter(|exit| exit.undo.is_empty());
    exit.and_then(|exit| exit.top).is_none_or(|top| array < Reg::Value(top))
}

/// Whether the array that `change` makes is stored in `global` before anything else can fail.
fn goes_straight_back(change: &Op, global: Reg, later: &[Op]) -> bool {
    let Some(Operand::Int(key)) = change.key_of_holder() else { return false };
    let mut moves = later.iter().take_while(|op| matches!(op.action, Action::Move | Action::Take));
    Dictionary::index_of(key).try_into().map(Reg::Global) == Ok(global)
        && moves.any(|op| op.dst == Some(global) && op.args[0].reg() == change.dst)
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

    /// Forgets the pairs that `op` parts, and notes the one that it makes.
    fn update(&mut self, op: &Op) {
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
