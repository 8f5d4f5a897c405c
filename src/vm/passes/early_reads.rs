//! Reads an array before it is changed, where the program reads the unchanged one afterwards.
//!
//! A swap in one expression changes a copy of an array, and then loads the original again for the other element.
//! With that read done first, the original is no longer needed and can be changed in place. The early operations write
//! to spare registers. If one fails, the run goes to a copy of the operations in their original order.
//! Each makes its own checks, so none relies on the change having succeeded.

use crate::vm::ir::{Action, Block, BlockId, Escape, Function, Op, Operand, Reg};

/// How far the read may lie from the change.
const MAX_DISTANCE: usize = 24;
/// Each copies the rest of its block.
const MAX_REORDERINGS_PER_BLOCK: usize = 4;

/// The blocks must have been charged for their steps, so that the copies cost none. No value register
/// from `first_spare` on may be in use. Gives the first that is still unused.
pub(super) fn read_before_changes(function: &mut Function, first_spare: i32) -> i32 {
    let mut first_unused = first_spare;
    for index in 0..function.blocks.len() {
        let mut start = 0;
        for _ in 0..MAX_REORDERINGS_PER_BLOCK {
            let (general, block) = (BlockId(function.blocks.len() as u32), &mut function.blocks[index]);
            let reorder = |change: usize| {
                let key = loaded_key(&block.ops[..change], block.ops[change].changed_array()?)?;
                Some((change, reorder(&block.ops[change..], key, first_spare, &general.into())?))
            };
            let Some((change, order)) = (start..block.ops.len()).find_map(reorder) else { break };
            // A spare register must not go on holding an array.
            let clears = (first_spare..order.next_spare).map(|spare| Op::clearing(Reg::Value(spare)));
            let ops = clears.chain(block.ops[change..].iter().cloned()).collect();
            let copy = Block { ops, end: block.end.clone(), ..Block::default() };
            start = change + order.early.len() + order.late.len();
            first_unused = first_unused.max(order.next_spare);
            block.ops.splice(change..change + order.count, order.early.into_iter().chain(order.late));
            function.blocks.push(copy);
        }
    }
    first_unused
}

/// The constant key of the global that these operations leave in `reg`, itself or as a row at any depth.
fn loaded_key(ops: &[Op], mut reg: Reg) -> Option<Operand> {
    for op in ops.iter().rev().take(MAX_DISTANCE).take_while(|op| !op.moves_window()) {
        match op.action {
            _ if op.dst != Some(reg) => {}
            Action::Get | Action::Move | Action::Take => reg = op.args[0].reg()?,
            _ => return constant_key(op),
        }
    }
    None
}

fn constant_key(load: &Op) -> Option<Operand> {
    let (Action::Load, &[Operand::Int(0), key @ Operand::Int(_)]) = (load.action, &load.args[..]) else {
        return None;
    };
    Some(key)
}

/// Takes the operations from the change on, and reorders them up to the last read of the array under `key`.
fn reorder(ops: &[Op], key: Operand, first_spare: i32, general: &Escape) -> Option<Order> {
    let (mut order, mut best) = (Order { next_spare: first_spare, ..Order::default() }, None);
    let may_be_passed = |op: &&Op| {
        let is_local = op.action.is_pure()
            || op.changed_array().is_some()
            || matches!(op.action, Action::Load | Action::Take | Action::Present | Action::CheckHeight(_));
        is_local && op.escape.as_ref().and_then(Escape::target).is_none()
    };
    for (position, op) in ops.iter().take(MAX_DISTANCE).take_while(may_be_passed).enumerate() {
        let source = op.args.first().and_then(|arg| arg.reg());
        let is_read = matches!(op.action, Action::Get | Action::Length)
            && source.and_then(|array| loaded_key(&ops[..position], array)) == Some(key);
        if order.add(op, general) && is_read {
            best = Some(order.clone());
        }
    }
    let mut order = best?;
    order.deliver();
    Some(order)
}

#[derive(Clone, Default)]
struct Order {
    /// How many of the original operations it stands for.
    count: usize,
    early: Vec<Op>,
    late: Vec<Op>,
    /// The registers whose values lie in spare ones, each with its spare.
    moved: Vec<(Reg, Reg)>,
    /// The registers that a late operation writes, so that no early one can read them.
    written_late: Vec<Reg>,
    next_spare: i32,
}

impl Order {
    /// Tells whether the operation comes early.
    fn add(&mut self, op: &Op, general: &Escape) -> bool {
        self.count += 1;
        let spare_of = |reg: Reg| self.moved.iter().find(|pair| pair.0 == reg).map(|pair| pair.1);
        let is_early = match op.cleared_register() {
            Some(cleared) => spare_of(cleared).is_some() && op.dst.is_none(),
            None => {
                (op.action.is_pure() || op.action == Action::Load)
                    && matches!(op.dst, Some(Reg::Value(_)))
                    && !self
                        .written_late
                        .iter()
                        .any(|&reg| op.args.contains(&reg.into()) && spare_of(reg).is_none())
            }
        };
        if !is_early {
            self.deliver();
            self.written_late.extend(op.dst.into_iter().chain(op.cleared_register()));
            self.late.push(op.clone());
            return false;
        }
        let args =
            op.args.iter().map(|&arg| arg.reg().and_then(spare_of).map_or(arg, Operand::from)).collect();
        let dst = op.dst.map(|dst| self.spare_for(dst));
        self.early.push(Op { dst, args, escape: op.escape.as_ref().map(|_| general.clone()), ..*op });
        true
    }

    fn spare_for(&mut self, reg: Reg) -> Reg {
        if let Some(&(_, spare)) = self.moved.iter().find(|pair| pair.0 == reg) {
            return spare;
        }
        self.moved.push((reg, Reg::Value(self.next_spare)));
        self.next_spare += 1;
        Reg::Value(self.next_spare - 1)
    }

    /// Moves the early results to their own registers.
    fn deliver(&mut self) {
        for (reg, spare) in self.moved.drain(..) {
            self.late.push(Op { action: Action::Take, ..Op::moving(reg, spare) });
            self.written_late.push(reg);
        }
    }
}
