//! Which registers may still be read, so that no code need write the others.

use super::ir::{Action, BlockId, Escape, Exit, Function, Op, Otherwise, Place, Reg, Terminator};
use super::passes::SharedWords;

/// A bit for each value register from -32 to 31. All others always count as live.
#[derive(Clone, Copy, Default, PartialEq, Eq)]
pub(super) struct Slots(u64);

pub(super) struct Liveness {
    /// By block, before it is paid for.
    on_entry: Vec<Slots>,
    pub(super) shared_words: SharedWords,
}

/// The registers that are live at one point.
#[derive(Clone, Copy)]
pub(super) struct Live<'a> {
    slots: Slots,
    shared_words: &'a SharedWords,
    /// What is left of the block, which may read words of its own.
    rest: Option<(&'a [Op], &'a Terminator)>,
}

impl Liveness {
    pub(super) fn new(function: &Function, shared_words: SharedWords) -> Self {
        let on_entry = vec![Slots::default(); function.blocks.len()];
        let mut liveness = Self { on_entry, shared_words };
        // Each exit names what is live, so nearly all is known after one round.
        for _ in 0..100 {
            let mut has_changed = false;
            for (index, block) in function.blocks.iter().enumerate().rev() {
                let live = liveness.before(&block.ops, liveness.before_end(&block.end)).0
                    // A stepwise copy never runs to its end.
                    | liveness.before(&block.stepwise, Slots::default()).0;
                has_changed |= std::mem::replace(&mut liveness.on_entry[index], Slots(live)).0 != live;
            }
            if !has_changed {
                return liveness;
            }
        }
        liveness.on_entry.fill(Slots(u64::MAX));
        liveness
    }

    pub(super) fn on_entry(&self, block: BlockId) -> Live<'_> {
        Live { slots: self.on_entry[block.index()], shared_words: &self.shared_words, rest: None }
    }

    pub(super) fn at<'a>(&'a self, function: &'a Function, place: Place) -> Live<'a> {
        let block = &function[place.block];
        let ops = &block.ops[place.index as usize..];
        Live {
            slots: self.before(ops, self.before_end(&block.end)),
            shared_words: &self.shared_words,
            rest: Some((ops, &block.end)),
        }
    }

    pub(super) fn before(&self, ops: &[Op], mut live: Slots) -> Slots {
        for op in ops.iter().rev() {
            live = match op.action {
                Action::Shift(distance) => live.before_shift(distance),
                Action::Gather | Action::StackNative(_) => Slots::below(0),
                _ => Slots(live.0 & !op.dst.map_or(0, Slots::bit)),
            };
            live.0 |= self.at_escape(op.escape.as_ref());
            op.each_read(|reg| live.0 |= Slots::bit(reg));
        }
        live
    }

    pub(super) fn before_end(&self, end: &Terminator) -> Slots {
        let entering = |block: BlockId| self.on_entry[block.index()].0;
        let onward = match *end {
            Terminator::Jump(target) => entering(target),
            Terminator::Branch { yes, no, .. } => entering(yes) | entering(no),
            Terminator::Switch { ref cases, default, .. } => {
                cases.iter().fold(entering(default), |all, &case| all | entering(case))
            }
            Terminator::Call { shift, .. } | Terminator::Return { shift, .. } => Slots::below(shift).0,
            Terminator::Next { dst, body, done, .. } => entering(body) & !Slots::bit(dst) | entering(done),
            Terminator::Finish(ref exit) | Terminator::Fail(ref exit) => Slots::at_exit(exit).0,
        };
        let escape = end.escape().filter(|_| !matches!(end, Terminator::Return { .. }));
        let mut live = onward | self.at_escape(escape);
        end.each_read(|reg| live |= Slots::bit(reg));
        Slots(live)
    }

    fn at_escape(&self, escape: Option<&Escape>) -> u64 {
        escape.map_or(0, |escape| match &escape.to {
            Otherwise::Stop(exit) => Slots::at_exit(exit).0,
            Otherwise::Goto(block) => self.on_entry[block.index()].0,
        })
    }
}

impl Live<'_> {
    pub(super) fn contains(&self, reg: Reg) -> bool {
        if reg.word().is_none() {
            return self.slots.contains(reg);
        }
        self.shared_words.contains(reg)
            || self.rest.is_some_and(|(ops, end)| {
                let mut is_read = ops.iter().any(|op| op.reads(reg));
                end.each_read(|read| is_read |= read == reg);
                is_read
            })
    }
}

impl Slots {
    pub(super) fn contains(self, reg: Reg) -> bool {
        !self.0 & Self::bit(reg) == 0
    }

    fn bit(reg: Reg) -> u64 {
        if let Reg::Value(slot @ -32..32) = reg { 1 << (slot + 32) } else { 0 }
    }

    fn below(top: i32) -> Self {
        Self(!u64::MAX.unbounded_shl(top.saturating_add(32).max(0).cast_unsigned()))
    }

    fn at_exit(exit: &Exit) -> Self {
        Self::below(exit.top.unwrap_or(i32::MAX))
    }

    /// Registers that come from outside the range count as live.
    fn before_shift(self, distance: i32) -> Self {
        let (dead, bits) = (!self.0, distance.unsigned_abs());
        Self(!if distance > 0 { dead.unbounded_shl(bits) } else { dead.unbounded_shr(bits) })
    }
}
