//! The ends of blocks, and the edges between them.

use std::mem::offset_of;

use cranelift_codegen::ir::condcodes::IntCC;
use cranelift_codegen::ir::{self as clif, Block, InstBuilder, MemFlagsData};
use cranelift_frontend::Switch;

use super::items::Item;
use super::values::Known;
use super::{Path, Resume, Translator, field};
use crate::runtime::Storage;
use crate::vm::ir::{
    Action, BlockId, Comparison, Condition, Domain, Escape, Op, Operand, Otherwise, Reg, Terminator,
};
use crate::vm::memory::Frame;
use crate::vm::native::helpers::Status;
use crate::vm::native::layout;
use crate::vm::native::signature::Cell;
use crate::vm::types::Types;

/// Up to so many cases are tested one by one, the most frequent first.
const MAX_CHAINED_CASES: usize = 4;

impl<'a> Translator<'a, '_> {
    pub(super) fn end(&mut self, end: &'a Terminator) {
        match *end {
            Terminator::Jump(target) => self.jump(target),
            Terminator::Branch {
                condition:
                    Condition {
                        domain: Domain::Integer,
                        comparison: Comparison::NotEqual,
                        args: [number, Operand::Int(0)],
                    },
                yes,
                no,
                ..
            } if let Some(usual) = self.usual_arm([yes, no]) => {
                let number = self.operand(number, 0, Types::INT).payload;
                let (comparison, rare) =
                    if usual == yes { (IntCC::Equal, no) } else { (IntCC::NotEqual, yes) };
                let rare = self.edge(rare);
                self.builder.set_cold_block(rare);
                self.branch_rarely(comparison, number, rare);
                self.jump(usual);
            }
            Terminator::Branch { ref condition, yes, no, ref escape } => {
                let (mut yes, mut no) = (yes, no);
                let times_taken = |target| self.input.profile.times_taken(self.place.block, target);
                let holds = if self.input.profile.needs_evaluator(self.input.function, self.place) {
                    self.test_by_evaluator(condition, escape.as_ref())
                } else if times_taken(yes) > times_taken(no) {
                    // Cranelift lets a branch fall through to its second target, which is quicker.
                    (yes, no) = (no, yes);
                    self.test(Condition { comparison: condition.comparison.negated(), ..*condition })
                } else {
                    self.test(*condition)
                };
                let [yes, no] = [yes, no].map(|target| self.edge(target));
                self.ins().brif(holds, yes, &[], no, &[]);
            }
            Terminator::Switch { index, ref cases, default } => {
                let index = self.operand(index, 0, Types::INT).payload;
                let is_case =
                    self.ins().icmp_imm_s(IntCC::UnsignedLessThan, index, i64::from(cases.len() as u32));
                let beyond = self.edge(default);
                self.jump_unless(is_case, beyond);
                self.switch(index, (0..).zip(cases.iter().copied()), Self::jump);
            }
            Terminator::Call { callee, shift, weight, back, .. } => {
                self.enter_callee(callee, shift, weight, back);
            }
            Terminator::Return { shift, .. } => self.leave_callee(shift),
            Terminator::Next { dst, takes_rows, body, done } => self.next(dst, takes_rows, body, done),
            Terminator::Finish(_) | Terminator::Fail(_) => {
                self.check_floats();
                self.checkpoint(Resume::At(self.place));
                self.leave();
            }
        }
    }

    /// The arm that a branch on small integers nearly always takes.
    fn usual_arm(&self, arms: [BlockId; 2]) -> Option<BlockId> {
        let usual = self.input.profile.only_usual_successor(self.place.block)?;
        let is_small =
            !self.seen().is_wide() && !self.input.profile.needs_evaluator(self.input.function, self.place);
        (arms.contains(&usual) && is_small).then_some(usual)
    }

    /// A row that often cannot be changed in place is better off as a draft, which its escape makes of it.
    pub(super) fn skip_to_general_code(&mut self, op: &Op) -> bool {
        let (
            Action::PutInRow(_) | Action::AppendToRow(_),
            Some(Escape { to: Otherwise::Goto(general), refund }),
        ) = (op.action, &op.escape)
        else {
            return false;
        };
        let (profile, block) = (self.input.profile, self.place.block);
        let is_better = self.input.region.successors(block).contains(general)
            && (profile.needs_evaluator(self.input.function, self.place)
                || profile.usual_successors(block).any(|next| next == *general));
        if is_better {
            self.state.steps -= i64::from(*refund);
            self.jump(*general);
        }
        is_better
    }

    /// Lets the guards of an operation that has failed before lead to its escape.
    pub(super) fn prepare_escape(&mut self, operands: &[Operand]) {
        let Some((target, refund)) = self.input.profile.known_escape(self.input.function, self.place) else {
            return;
        };
        if self.input.region.successors(self.place.block).contains(&target) {
            // The state must not change in memory between here and a guard.
            for &operand in operands {
                self.build_if_draft(operand);
            }
            self.state.steps -= i64::from(refund);
            self.escape = Some(self.edge(target));
            self.state.steps += i64::from(refund);
        }
    }

    /// Takes the escape if that is what a helper's status says.
    pub(super) fn escape_if(&mut self, status: clif::Value, escape: &Escape) {
        let Otherwise::Goto(target) = escape.to else { return };
        let (escaping, onward, before) =
            (self.builder.create_block(), self.builder.create_block(), self.state.clone());
        let has_failed = self.ins().icmp_imm_s(IntCC::Equal, status, Status::Escape as i64);
        self.ins().brif(has_failed, escaping, &[], onward, &[]);
        self.builder.switch_to_block(escaping);
        self.state.steps -= i64::from(escape.refund);
        self.jump_past_effect(target);
        self.builder.switch_to_block(onward);
        self.state = before;
    }

    fn test_by_evaluator(&mut self, condition: &'a Condition, escape: Option<&Escape>) -> clif::Value {
        self.commit_here();
        let status = self.test_any_values(condition);
        self.blame = None;
        if let Some(escape) = escape {
            self.escape_if(status, escape);
        }
        self.guard_constant(IntCC::UnsignedLessThanOrEqual, status, Status::No as i64);
        self.ins().icmp_imm_s(IntCC::Equal, status, Status::Yes as i64)
    }

    fn enter_callee(&mut self, callee: Operand, shift: i32, weight: u32, back: BlockId) {
        let callee = self.operand(callee, 0, Types::CODE).payload;
        let (depth, calls) = (self.add_to(Cell::CallDepth, weight.into()), field!(machine.memory.calls));
        let room = self.load_field(calls + self.input.layout.vector.length);
        self.guard_compare(IntCC::UnsignedLessThan, depth, room);
        self.check_floats();
        self.shift(shift);
        let entries =
            (0..).zip(&self.input.function.entries).filter_map(|(code, entry)| Some((code, (*entry)?)));
        let fields = i64::from(self.input.bytecode.starts[back.index()]) | i64::from(weight) << 32;
        self.switch(callee, entries, |this, entry| {
            let (frame, fields) = (this.element::<Frame>(this.context, calls, depth), this.int(fields));
            this.store(fields, frame, 0);
            this.jump_past_effect(entry);
        });
    }

    fn leave_callee(&mut self, shift: i32) {
        let depth = self.read(Cell::CallDepth, Types::INT).payload;
        let frame = self.element::<Frame>(self.context, field!(machine.memory.calls), depth);
        let load = |this: &mut Self, offset| {
            this.ins().uload32(MemFlagsData::trusted(), frame, layout::offset_of(offset))
        };
        let back = load(self, offset_of!(Frame, back));
        self.shift(shift);
        let (callers, starts) = (self.input.region.successors(self.place.block), &self.input.bytecode.starts);
        let cases = callers.iter().map(|&caller| (starts[caller.index()], caller));
        self.switch(back, cases, |this, caller| {
            let weight = match this.input.call_weights.get(&caller) {
                Some(&Some(weight)) => this.int(weight.into()),
                _ => load(this, offset_of!(Frame, weight)),
            };
            let outer = this.ins().isub(depth, weight);
            this.write(Cell::CallDepth, Known::int(outer), Types::INT);
            this.jump(caller);
        });
    }

    fn next(&mut self, dst: Reg, takes_rows: bool, body: BlockId, done: BlockId) {
        let items = self.stashed_items(self.seen().storage());
        let (cursor, end) = (self.read(Cell::Cursor, Types::INT).payload, self.count_of(items));
        let (more, finished, before) =
            (self.builder.create_block(), self.builder.create_block(), self.state.clone());
        let is_done = self.ins().icmp(IntCC::UnsignedGreaterThanOrEqual, cursor, end);
        self.ins().brif(is_done, finished, &[], more, &[]);

        self.builder.switch_to_block(more);
        let place = self.item_at(items, cursor);
        let item = self.load_result_item(place);
        self.write(Cell::Reg(dst), item, self.seen().overwritten);
        self.add_to(Cell::Cursor, 1);
        if takes_rows && item.types == Types::ARRAY && self.seen().has_unshared_stash {
            self.let_go_of_row(place, item, body);
        }
        self.jump(body);

        self.builder.switch_to_block(finished);
        self.state = before;
        if let Some(storage) = self.seen().storage() {
            let other = if storage == Storage::Ints { Storage::Values } else { Storage::Ints };
            let unread = self.read(Cell::StashedLength(other), Types::INT).payload;
            self.blaming_profile(true, |this| this.guard_not(unread));
        }
        self.unstash();
        self.jump_past_effect(done);
    }

    /// Clears a place of the stashed array, if nothing else holds that. The row goes on in `body`.
    fn let_go_of_row(&mut self, place: Item, row: Known, body: BlockId) {
        let array = self.read(Cell::StashedArray, Types::INT).payload;
        self.commit(Resume::Follow { from: self.place.block, to: body });
        let (after, holders) = (self.builder.create_block(), self.load(array, 0));
        self.go_on_if_equal(holders, 1, after);
        let (address, zero) = (self.address_of_value(place), Known::int(self.int(0)));
        self.store_value(zero, address, 0, Types::ARRAY);
        self.release(row);
        self.ins().jump(after, &[]);
        self.builder.switch_to_block(after);
    }

    /// Goes by `enter` to the case with that number, if it is in the region, and otherwise leaves.
    fn switch(
        &mut self,
        number: clif::Value,
        cases: impl Iterator<Item = (u32, BlockId)>,
        enter: impl Fn(&mut Self, BlockId),
    ) {
        self.blame = None;
        let successors = self.input.region.successors(self.place.block);
        let mut cases: Vec<(usize, u32)> = cases
            .filter_map(|(case, target)| Some((successors.iter().position(|&known| known == target)?, case)))
            .collect();
        cases.sort_unstable();
        let mut starts: Vec<Option<Block>> = vec![None; successors.len()];
        let mut start_of =
            |this: &mut Self, rank: usize| *starts[rank].get_or_insert_with(|| this.builder.create_block());
        if cases.len() <= MAX_CHAINED_CASES {
            for (rank, case) in cases {
                let start = start_of(self, rank);
                let is_it = self.ins().icmp_imm_s(IntCC::Equal, number, i64::from(case));
                self.jump_if(is_it, start);
            }
            self.leave();
        } else {
            let mut switch = Switch::new();
            for (rank, case) in cases {
                switch.set_entry(case.into(), start_of(self, rank));
            }
            let exit = self.exit_block();
            switch.emit(&mut self.builder, number, exit);
        }
        let before = self.state.clone();
        for (start, &target) in starts.into_iter().zip(successors) {
            if let Some(start) = start {
                self.builder.switch_to_block(start);
                self.state = before.clone();
                enter(self, target);
            }
        }
    }

    /// Jumps after something that the evaluator must not repeat, so an exit leads to the target.
    fn jump_past_effect(&mut self, target: BlockId) {
        self.checkpoint(Resume::Follow { from: self.place.block, to: target });
        self.jump(target);
    }

    pub(super) fn jump(&mut self, target: BlockId) {
        let edge = self.edge(target);
        self.ins().jump(edge, &[]);
    }

    /// A block that goes on to `target` from the present state.
    fn edge(&mut self, target: BlockId) -> Block {
        if !self.input.region.successors(self.place.block).contains(&target) {
            self.blame = None;
            return self.exit_block();
        }
        let start = self.builder.create_block();
        self.paths.push(Path { start, state: self.state.clone(), to: target });
        start
    }

    fn leave(&mut self) {
        self.blame = None;
        let exit = self.exit_block();
        self.ins().jump(exit, &[]);
    }
}
