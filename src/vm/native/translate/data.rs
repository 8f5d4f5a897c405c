//! Operations that move data: registers, globals and the stacks.

use std::mem::offset_of;

use cranelift_codegen::ir::condcodes::IntCC;
use cranelift_codegen::ir::types::I64;
use cranelift_codegen::ir::{self as clif, InstBuilder};

use super::values::Known;
use super::{Translator, field};
use crate::limit::{MAX_CALL_DEPTH, MAX_DICTIONARY_KEYS};
use crate::runtime::{Dictionary, Value};
use crate::vm::ir::{Action, Op, Operand};
use crate::vm::memory::Stashed;
use crate::vm::native::helpers::{self, Status};
use crate::vm::native::layout;
use crate::vm::native::signature::Cell;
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
            (Action::Pop, _) => self.pop(),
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
                let code = self.operand(a, 0, Types::CODE).payload;
                self.guard_constant(IntCC::Equal, code, expected.into());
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
            (Action::PutInRow, &[table, row, place, item, index, ref key @ ..]) => {
                self.put_in_row([table, row, place, item, index], key)?;
            }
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

    fn load_global(&mut self, first: Operand, offset: Operand, allowed: Types) -> Known {
        let value = if let Some(global) = self.input.constant_global(first, offset) {
            self.read_expecting(global, self.seen().result.or_any_of(allowed), allowed)
        } else {
            let (global, _) = self.find_global(first, offset);
            self.load_result(global, 0, allowed)
        };
        self.guard_not_void(value);
        value
    }

    fn store_global(&mut self, first: Operand, offset: Operand, source: Operand) {
        let overwritten = self.seen().overwritten;
        if let Some(global) = self.likely_global(first, offset) {
            // A new key must be counted, which is left to the evaluator.
            let entry = *self.state.entry(global);
            if entry.written.is_none() && entry.held_types.meets(Types::ATOM) {
                let old = self.read_expecting(global, overwritten.or_any_of(Types::ANY), Types::ANY);
                self.guard_not_void(old);
            }
            let value = self.operand_or_draft(source, 2, Types::ANY);
            self.guard_not_void(value);
            return self.write(global, value, overwritten);
        }
        if (self.seen().args[2] | overwritten).meets(Types::COUNTED) {
            return self.store_counted(first, offset, source);
        }
        let (global, may_be_cached) = self.find_global(first, offset);
        let value = self.operand(source, 2, Types::PLAIN);
        self.guard_not_void(value);
        let is_known =
            !self.seen().has_added_key && overwritten.meets(Types::PLAIN) && !overwritten.meets(Types::ATOM);
        let expected = if is_known { overwritten & Types::PLAIN } else { Types::PLAIN };
        let old = self.blaming_profile(is_known, |this| this.load_value(global, 0, Types::ANY, expected));
        let key_count = (!is_known).then(|| {
            let (is_new, count) = (self.is_void(old), self.load_field(field!(machine.memory.globals.len)));
            let added = self.ins().uextend(I64, is_new);
            let count = self.ins().iadd(count, added);
            self.guard_constant(IntCC::UnsignedLessThanOrEqual, count, i64::from(MAX_DICTIONARY_KEYS as u32));
            count
        });
        if may_be_cached {
            // It may be any global that holds a value of the old one's types.
            self.state.cells.retain(|entry| !(entry.cell.is_global() && entry.held_types.meets(old.types)));
        }
        self.change_heap(|this| {
            if let Some(count) = key_count {
                this.store(count, this.context, field!(machine.memory.globals.len));
            }
            this.store_value(value, global, 0, old.types);
        });
    }

    /// The global of a key that is a constant or has always been the same, after a check that it still is.
    pub(super) fn likely_global(&mut self, first: Operand, offset: Operand) -> Option<Cell> {
        let likely = self.seen().likely_offset(first, offset);
        let global = self.input.constant_global(first, likely)?;
        if let (Operand::Reg(reg), Operand::Int(expected)) = (offset, likely) {
            self.blaming_profile(true, |this| {
                let key = this.read(Cell::Reg(reg), Types::INT);
                this.guard_constant(IntCC::Equal, key.payload, expected);
            });
        }
        Some(global)
    }

    /// Under a key that only the run knows. A new key is left to the evaluator.
    fn store_counted(&mut self, first: Operand, offset: Operand, source: Operand) {
        let (global, may_be_cached) = self.find_global(first, offset);
        let value = self.operand_or_draft(source, 2, Types::ANY);
        let old = self.load_value(global, 0, Types::ANY, Types::ANY);
        self.guard_not_void(value);
        self.guard_not_void(old);
        if may_be_cached {
            self.state.cells.retain(|entry| !entry.cell.is_global());
        }
        self.replace(global, [old, value], |_| {});
    }

    /// The address of a global, and whether it may be one of the cells. If so, no write to those is put off.
    fn find_global(&mut self, first: Operand, offset: Operand) -> (clif::Value, bool) {
        let (first, offset) = (self.operand(first, 0, Types::INT), self.operand(offset, 1, Types::INT));
        let key = self.ins().iadd(first.payload, offset.payload);
        self.global_under(key)
    }

    /// As [`Self::find_global`], for a key in a variable.
    pub(super) fn global_under(&mut self, key: clif::Value) -> (clif::Value, bool) {
        let cached = self.state.cells.iter().filter_map(|entry| entry.cell.key()).max();
        let highest_cached = cached.filter(|&key| self.seen().has_only_keys_above(key));
        let may_be_cached = highest_cached != cached;
        if may_be_cached {
            self.commit_globals();
        }
        if let Some(highest) = highest_cached {
            self.blaming_profile(true, |this| this.guard_constant(IntCC::SignedGreaterThan, key, highest));
        }
        (self.address_of_global(key), may_be_cached)
    }

    fn address_of_global(&mut self, key: clif::Value) -> clif::Value {
        if self.seen().has_distant_key {
            let status = self.call(helpers::find_global as *const (), &[self.context, key]);
            self.guard_constant(IntCC::Equal, status, Status::Yes as i64);
            return self.load_field(field!(result));
        }
        let (index, table) =
            (self.ins().iadd_imm_s(key, -Dictionary::FIRST_KEY), field!(machine.memory.globals.table));
        let length = self.load_field(table + self.input.layout.vector.length);
        self.guard_compare(IntCC::UnsignedLessThan, index, length);
        self.element::<Value>(self.context, table, index)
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

    fn pop(&mut self) -> Known {
        let count = self.read(Cell::PushedCount, Types::INT);
        self.guard(count.payload);
        let top = self.add_to(Cell::PushedCount, -1);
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
            this.store(count, this.context, stash + vector.length);
        });
    }

    /// The caller must set a checkpoint afterwards.
    pub(super) fn unstash(&mut self) {
        // A write that has been put off may borrow from the stashed value.
        self.commit_here();
        let (place, length) =
            (self.stashed(0), field!(machine.memory.stash) + self.input.layout.vector.length);
        let value =
            self.load_value(place, layout::offset_of(offset_of!(Stashed, value)), Types::ANY, Types::ANY);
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

    /// The last stashed value, after a check that it is an array.
    pub(super) fn stashed_array(&mut self) -> clif::Value {
        let place = self.stashed(0);
        self.load_value(place, layout::offset_of(offset_of!(Stashed, value)), Types::ANY, Types::ARRAY)
            .payload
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
