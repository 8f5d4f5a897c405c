//! Operations that move data: registers and the stacks.

use std::mem::offset_of;

use cranelift_codegen::ir::condcodes::IntCC;
use cranelift_codegen::ir::{self as clif, InstBuilder};

use super::reuse::Expression;
use super::values::Known;
use super::{Translator, field};
use crate::limit::MAX_CALL_DEPTH;
use crate::vm::ir::{Action, Op, Operand};
use crate::vm::memory::Stashed;
use crate::vm::native::layout;
use crate::vm::native::signature::Cell;
use crate::vm::raw::PAYLOAD;
use crate::vm::types::Types;

/// The operation has no inline form here. No cell has been changed.
pub(super) struct NeedsEvaluator;

impl<'a> Translator<'a, '_> {
    /// Gives the result, unless the operation has none or has written it.
    pub(super) fn on_data(&mut self, op: &'a Op) -> Result<Option<Known>, NeedsEvaluator> {
        let allowed = op.dst.and_then(|dst| Cell::Reg(dst).word_type()).unwrap_or(Types::ANY);
        Ok(Some(match (&op.action, &op.args[..]) {
            (Action::Move | Action::Unbox, &[a]) => self.operand_or_draft(a, 0, allowed),
            (Action::Take, &[source]) => {
                let taken = op.dst.map(|_| self.operand_or_draft(source, 0, allowed));
                self.clear(source, self.seen().args[0]);
                return Ok(taken);
            }
            (Action::Truth, &[a]) => Known::int(self.operand(a, 0, Types::BOOL).payload),
            (Action::Load, &[first, offset]) => self.load_global(first, offset, allowed),
            (Action::Pop, &[count]) => self.pop(count),
            (Action::Length, &[array]) => {
                let array = self.operand(array, 0, Types::ARRAY).payload;
                Known::int(self.length(array))
            }
            (Action::Get, &[array, index]) => self.get(array, index),
            (&Action::Stashed(below), _) => {
                let stashed = self.stashed(below);
                self.load_result(stashed, layout::offset_of(offset_of!(Stashed, value)), allowed)
            }
            (Action::Runtime(service), &[word]) => {
                self.serve(*service, word, op.dst);
                return Ok(None);
            }
            _ => return self.without_result(op).map(|()| None),
        }))
    }

    fn without_result(&mut self, op: &Op) -> Result<(), NeedsEvaluator> {
        match (op.action, &op.args[..]) {
            (Action::Expect(types), &[a]) => drop(self.operand_or_draft(a, 0, types)),
            (Action::ExpectCode(expected), &[a]) => {
                let code = self.operand(a, 0, Types::CODE);
                self.reuse(Expression::IsCode(code.payload, expected), |this| {
                    this.guard_constant(IntCC::Equal, code.payload, expected.into());
                    code
                });
            }
            (Action::CheckDepth(weight), _) => {
                let depth = self.read(Cell::CallDepth, Types::INT).payload;
                let deepest = i64::from(MAX_CALL_DEPTH as u32) - i64::from(weight);
                self.guard_constant(IntCC::SignedLessThanOrEqual, depth, deepest);
            }
            (Action::Join, &[head, tail]) => self.join_short(op.dst, head, tail)?,
            (Action::Gather, _) => self.gather()?,
            (Action::Stash, &[a]) => self.stash(a),
            (Action::Unstash, _) => {
                self.unstash();
                self.checkpoint_after();
            }
            (Action::Present, &[a]) => {
                let value = self.operand_or_draft(a, 0, Types::ANY);
                self.guard_not_void(value);
            }
            (Action::Store, &[first, offset, a]) => self.store_global(first, offset, a),
            (Action::Shift(distance), _) => self.shift(distance),
            // Machine code runs only while its whole window lies within the limit.
            (Action::CheckHeight(_), _) => {}
            (Action::Push, &[word]) => self.push(word),
            (Action::PushedAtMost, &[most]) => {
                let (count, most) =
                    (self.read(Cell::PushedCount, Types::INT), self.operand(most, 0, Types::INT));
                self.guard_compare(IntCC::UnsignedLessThanOrEqual, count.payload, most.payload);
            }
            (Action::Put, &[array, item, index, ref key @ ..]) => self.put(array, item, index, key)?,
            (Action::PutInRow(_), _) => self.put_in_row(op)?,
            (Action::AppendToRow(_), _) => self.append_to_row(op)?,
            (Action::Append, &[array, item, ref key @ ..]) => self.append(array, item, key)?,
            (Action::RemoveLast, &[array, ref key @ ..]) => self.remove_last(array, key)?,
            _ => return Err(NeedsEvaluator),
        }
        Ok(())
    }

    /// Leaves 0 in a register, which the profile has seen to hold these types.
    pub(super) fn clear(&mut self, register: Operand, replaces: Types) {
        if let Operand::Reg(reg) = register {
            let zero = Known::int(self.int(0));
            self.write(Cell::Reg(reg), zero, replaces);
        }
    }

    /// Does what the evaluator must not repeat, and so sets a checkpoint after the operation.
    pub(super) fn change_heap(&mut self, change: impl FnOnce(&mut Self)) {
        self.check_floats();
        change(self);
        self.checkpoint_after();
    }

    /// Loads the operation's result, and checks it to be of a type that the profile has seen.
    pub(super) fn load_result(&mut self, base: clif::Value, offset: i32, allowed: Types) -> Known {
        let expected = self.seen().result.or_any_of(allowed);
        self.blaming_profile(expected != allowed, |this| this.load_value(base, offset, Types::ANY, expected))
    }

    /// Slides the window, and leaves machine code if that takes it out of bounds.
    pub(super) fn shift(&mut self, distance: i32) {
        self.slide(distance);
        let (comparison, bound) = match distance {
            0 => return,
            1.. => (IntCC::UnsignedLessThanOrEqual, field!(highest_window)),
            _ => (IntCC::UnsignedGreaterThanOrEqual, field!(lowest_window)),
        };
        let bound = self.load_field(bound);
        self.blaming_profile(true, |this| this.guard_compare(comparison, this.state.window, bound));
    }

    fn push(&mut self, word: Operand) {
        let (word, count) = (self.operand(word, 0, Types::INT), self.read(Cell::PushedCount, Types::INT));
        let pushed = field!(machine.memory.pushed);
        let capacity = self.load_field(pushed + self.input.layout.vector.capacity);
        self.guard_compare(IntCC::UnsignedLessThan, count.payload, capacity);
        let place = self.element::<i64>(self.context, pushed, count.payload);
        self.change_heap(|this| {
            this.store(word.payload, place, 0);
            this.add_to(Cell::PushedCount, 1);
        });
    }

    fn pop(&mut self, count: Operand) -> Known {
        let count = self.operand(count, 0, Types::INT).payload;
        let height = self.read(Cell::PushedCount, Types::INT).payload;
        self.guard_compare(IntCC::UnsignedGreaterThanOrEqual, height, count);
        let top = self.ins().isub(height, count);
        self.write(Cell::PushedCount, Known::int(top), Types::INT);
        let place = self.element::<i64>(self.context, field!(machine.memory.pushed), top);
        Known::int(self.load(place, 0))
    }

    /// Changes a count, and gives its new value.
    pub(super) fn add_to(&mut self, cell: Cell, amount: i64) -> clif::Value {
        let old = self.read(cell, Types::INT).payload;
        let new = self.ins().iadd_imm_s(old, amount);
        self.write(cell, Known::int(new), Types::INT);
        new
    }

    fn stash(&mut self, value: Operand) {
        let (value, stash, vector) =
            (self.operand(value, 0, Types::ANY), field!(machine.memory.stash), self.input.layout.vector);
        let [count, capacity] =
            [vector.length, vector.capacity].map(|offset| self.load_field(stash + offset));
        self.guard_compare(IntCC::UnsignedLessThan, count, capacity);
        let place = self.element::<Stashed>(self.context, stash, count);
        let outer_cursor = self.read(Cell::Cursor, Types::INT).payload;
        self.change_heap(|this| {
            this.retain(value);
            this.store_value(value, place, layout::offset_of(offset_of!(Stashed, value)), Types::ANY);
            let (start, count) = (this.int(0), this.ins().iadd_imm_s(count, 1));
            this.store(outer_cursor, place, layout::offset_of(offset_of!(Stashed, outer_cursor)));
            this.move_to_other_stash(start);
            if value.types == Types::ARRAY {
                this.state.entry(Cell::StashedArray).held = Some(Known::int(value.payload));
            }
            this.store(count, this.context, stash + vector.length);
        });
    }

    /// The caller must set a checkpoint afterwards.
    pub(super) fn unstash(&mut self) {
        // A write that has been put off may borrow from the stashed value.
        self.commit_here();
        let (place, length) =
            (self.stashed(0), field!(machine.memory.stash) + self.input.layout.vector.length);
        let value = match self.state.current(Cell::StashedArray) {
            Some(array) => Known::of(Types::ARRAY, array.payload),
            None => {
                self.load_value(place, layout::offset_of(offset_of!(Stashed, value)), Types::ANY, Types::ANY)
            }
        };
        let count = self.load_field(length);
        let count = self.ins().iadd_imm_s(count, -1);
        self.store(count, self.context, length);
        let cursor = self.load(place, layout::offset_of(offset_of!(Stashed, outer_cursor)));
        self.move_to_other_stash(cursor);
        self.release(value);
    }

    fn move_to_other_stash(&mut self, cursor: clif::Value) {
        self.state.cells.retain(|entry| !entry.cell.is_of_stash());
        self.write(Cell::Cursor, Known::int(cursor), Types::INT);
    }

    /// Where the payload of the last stashed value lies, after a check that it is an array.
    pub(super) fn address_of_stashed_array(&mut self) -> (clif::Value, i32) {
        let (place, offset) = (self.stashed(0), layout::offset_of(offset_of!(Stashed, value)));
        let tag = self.load(place, offset);
        self.guard_tag(tag, Types::ANY, Types::ARRAY);
        (place, offset + PAYLOAD)
    }

    /// The address of the stashed value that lies so many below the last.
    fn stashed(&mut self, below: u32) -> clif::Value {
        let stash = field!(machine.memory.stash);
        let count = self.load_field(stash + self.input.layout.vector.length);
        self.guard_constant(IntCC::UnsignedGreaterThan, count, below.into());
        let index = self.ins().iadd_imm_s(count, -1 - i64::from(below));
        self.element::<Stashed>(self.context, stash, index)
    }
}
