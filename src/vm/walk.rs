//! Visits the operands and the successors of the IR's parts.

use super::ir::{Action, Block, BlockId, Escape, Exit, Function, Op, Operand, Otherwise, Reg, Terminator};
use super::memory::Reach;

impl Function {
    /// The blocks that control can reach from elsewhere than another block's operations or end.
    pub(super) fn roots(&self) -> impl Iterator<Item = BlockId> {
        std::iter::once(BlockId::FIRST).chain(self.entries.iter().flatten().copied())
    }

    pub(super) fn reach(&self) -> Reach {
        let (mut reach, mut depth) = (Reach::default(), 0);
        let mut note = |reg: Reg| match reg {
            Reg::Value(slot) if slot < 0 => reach.below = reach.below.max(slot.unsigned_abs() as usize),
            Reg::Value(slot) => reach.above = reach.above.max(slot.unsigned_abs() as usize + 1),
            Reg::Global(index) => reach.globals = reach.globals.max(index as usize + 1),
            Reg::Int(_) | Reg::Float(_) => {}
        };
        for block in &self.blocks {
            for ops in [&block.ops, &block.stepwise] {
                for op in ops {
                    op.each_read(&mut note);
                    op.dst.into_iter().for_each(&mut note);
                    match op.action {
                        Action::CheckHeight(top @ 1..) => note(Reg::Value(top - 1)),
                        Action::CheckDepth(weight) => depth = depth.max(weight as usize),
                        _ => {}
                    }
                }
            }
            block.end.each_read(&mut note);
            if let Terminator::Next { dst, .. } = block.end {
                note(dst);
            }
        }
        Reach { depth, ..reach }
    }
}

impl Block {
    /// Escapes first, then the targets of the block's end.
    pub(super) fn each_successor(&mut self, mut visit: impl FnMut(&mut BlockId)) {
        for op in &mut self.ops {
            if let Some(Escape { to: Otherwise::Goto(block), .. }) = &mut op.escape {
                visit(block);
            }
        }
        if let Some(Escape { to: Otherwise::Goto(block), .. }) = self.end.escape_mut() {
            visit(block);
        }
        match &mut self.end {
            Terminator::Jump(target) | Terminator::Call { back: target, .. } => visit(target),
            Terminator::Branch { yes: first, no: second, .. }
            | Terminator::Next { body: first, done: second, .. } => {
                visit(second);
                visit(first);
            }
            Terminator::Switch { cases, default, .. } => cases.iter_mut().chain([default]).for_each(visit),
            Terminator::Return { .. } | Terminator::Finish(_) | Terminator::Fail(_) => {}
        }
    }
}

impl Op {
    /// Every register that it reads, on success or on failure.
    #[inline]
    pub(super) fn each_read(&self, visit: impl FnMut(Reg)) {
        each_read(&self.args, self.escape.as_ref(), visit);
    }

    pub(super) fn reads(&self, reg: Reg) -> bool {
        let mut is_read = false;
        self.each_read(|read| is_read |= read == reg);
        is_read
    }

    /// Whether its first operand is an array that it reads or changes.
    pub(super) fn is_on_array(&self) -> bool {
        matches!(self.action, Action::Get | Action::Length) || self.changed_array().is_some()
    }

    /// The register of the array that it changes in place.
    pub(super) fn changed_array(&self) -> Option<Reg> {
        let is_change =
            matches!(self.action, Action::Append | Action::Put | Action::RemoveLast | Action::Extend);
        self.dst.filter(|_| is_change || !self.rows().is_empty())
    }

    /// The rows that it changes within that array, each with its place in the one before.
    pub(super) fn rows(&self) -> &[[Operand; 2]] {
        let (Action::PutInRow(depth) | Action::AppendToRow(depth)) = self.action else { return &[] };
        &self.args[1..].as_chunks().0[..depth.into()]
    }

    /// For a change in place: the operands that follow the array and its rows.
    pub(super) fn item_and_rest(&self) -> &[Operand] {
        &self.args[1 + 2 * self.rows().len()..]
    }

    /// For a change in place: the key of the global that is about to get the array.
    pub(super) fn key_of_holder(&self) -> Option<Operand> {
        let own_operands = match self.action {
            Action::RemoveLast => 0,
            Action::Append | Action::Extend | Action::AppendToRow(_) => 1,
            Action::Put | Action::PutInRow(_) => 2,
            _ => return None,
        };
        self.item_and_rest().get(own_operands).copied()
    }

    /// The register in which a `Take` leaves 0.
    pub(super) fn cleared_register(&self) -> Option<Reg> {
        if self.action == Action::Take { self.args[0].reg() } else { None }
    }

    pub(super) fn clears(&self, reg: Reg) -> bool {
        self.dst.is_none() && self.cleared_register() == Some(reg)
    }

    pub(super) fn is_step(&self) -> bool {
        self.action == Action::Step
    }

    /// Whether the value registers are others afterwards, or hold other values.
    pub(super) fn moves_window(&self) -> bool {
        matches!(self.action, Action::Shift(_) | Action::Gather | Action::StackNative(_))
    }
}

impl Terminator {
    /// Where it can lead, by its escape too. Only the run knows that of a call or a return.
    pub(super) fn targets(&self) -> impl Iterator<Item = BlockId> {
        let (cases, others) = match *self {
            Self::Jump(target) => (&[][..], [Some(target), None]),
            Self::Branch { yes: first, no: second, .. } | Self::Next { body: first, done: second, .. } => {
                (&[][..], [Some(first), Some(second)])
            }
            Self::Switch { ref cases, default, .. } => (&cases[..], [Some(default), None]),
            _ => (&[][..], [None; 2]),
        };
        cases
            .iter()
            .copied()
            .chain(others.into_iter().flatten())
            .chain(self.escape().and_then(Escape::target))
    }

    pub(super) fn args(&self) -> &[Operand] {
        match self {
            Self::Branch { condition, .. } => &condition.args,
            Self::Switch { index: only, .. } | Self::Call { callee: only, .. } => std::slice::from_ref(only),
            Self::Finish(exit) | Self::Fail(exit) => &exit.captured,
            Self::Jump(_) | Self::Return { .. } | Self::Next { .. } => &[],
        }
    }

    #[inline]
    pub(super) fn each_read(&self, visit: impl FnMut(Reg)) {
        each_read(self.args(), self.escape(), visit);
    }

    pub(super) fn escape(&self) -> Option<&Escape> {
        match self {
            Self::Branch { escape, .. } => escape.as_ref(),
            Self::Call { escape, .. } | Self::Return { escape, .. } => Some(escape),
            _ => None,
        }
    }

    pub(super) fn escape_mut(&mut self) -> Option<&mut Escape> {
        match self {
            Self::Branch { escape, .. } => escape.as_mut(),
            Self::Call { escape, .. } | Self::Return { escape, .. } => Some(escape),
            _ => None,
        }
    }
}

impl Escape {
    pub(super) fn target(&self) -> Option<BlockId> {
        if let Otherwise::Goto(block) = self.to { Some(block) } else { None }
    }

    pub(super) fn exit(&self) -> Option<&Exit> {
        if let Otherwise::Stop(exit) = &self.to { Some(exit) } else { None }
    }

    pub(super) fn exit_mut(&mut self) -> Option<&mut Exit> {
        if let Otherwise::Stop(exit) = &mut self.to { Some(exit) } else { None }
    }
}

/// A chain of iterators would take a third of the passes' time.
#[inline]
fn each_read(args: &[Operand], escape: Option<&Escape>, mut visit: impl FnMut(Reg)) {
    let mut visit_all = |operands: &[Operand]| operands.iter().filter_map(|it| it.reg()).for_each(&mut visit);
    visit_all(args);
    if let Some(exit) = escape.and_then(Escape::exit) {
        visit_all(&exit.captured);
        exit.undo.iter().for_each(|op| visit_all(&op.args));
    }
}
