//! Loads and stores of globals.

use cranelift_codegen::ir::condcodes::IntCC;
use cranelift_codegen::ir::types::I64;
use cranelift_codegen::ir::{self as clif, Block, BlockArg, InstBuilder};

use super::cache::{Entry, Write};
use super::reuse::{Change, Expression};
use super::values::Known;
use super::{Translator, field};
use crate::limit::MAX_DICTIONARY_KEYS;
use crate::runtime::{Dictionary, Distant, PageSlot, Value};
use crate::vm::ir::Operand;
use crate::vm::native::helpers::{self, Status};
use crate::vm::native::layout;
use crate::vm::native::signature::Cell;
use crate::vm::types::Types;

impl Translator<'_, '_> {
    pub(super) fn load_global(&mut self, first: Operand, offset: Operand, allowed: Types) -> Known {
        let value = if let Some(global) = self.input.constant_global(first, offset) {
            self.read_expecting(global, self.seen().result.or_any_of(allowed), allowed)
        } else {
            let key = self.key(first, offset);
            if self.seen().result == Types::ARRAY {
                self.stored_array(key, allowed)
            } else {
                let (global, _) = self.global_under(key);
                self.load_result(global, 0, allowed)
            }
        };
        self.guard_not_void(value);
        value
    }

    /// It cannot lie in a cell that has no array, so the writes to those can stay put off.
    fn stored_array(&mut self, key: clif::Value, allowed: Types) -> Known {
        if let Some(array) = self.state.results.stored_array(self.term(key)) {
            return array;
        }
        let above = self.guard_above_cells(key);
        let has_array = |(entry, write): &(Entry, Write)| {
            entry.cell.is_global() && (entry.held_types | write.value.types).meets(Types::ARRAY)
        };
        if above.is_none() && self.state.writes().iter().any(has_array) {
            self.commit_globals();
        }
        self.reuse(Expression::StoredArray { key: self.term(key), above }, |this| {
            let global = this.address_under(key);
            this.load_result(global, 0, allowed)
        })
    }

    pub(super) fn store_global(&mut self, first: Operand, offset: Operand, source: Operand) {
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
        let key = self.key(first, offset);
        let (global, may_be_cached) = self.global_under(key);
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
        let (key, value) = (self.key(first, offset), self.operand_or_draft(source, 2, Types::ANY));
        if self.state.results.stored_array(self.term(key)) == Some(value) {
            // It is there already. If it has been changed, its other names are out of date.
            self.state.cells.retain(|entry| {
                !entry.cell.is_global() || entry.written.is_some() || !entry.held_types.meets(Types::ARRAY)
            });
            return self.state.results.note(Change::ArrayUnder(self.term(key)));
        }
        let (global, may_be_cached) = self.global_under(key);
        // That may have built a draft.
        let value = self.operand_or_draft(source, 2, Types::ANY);
        let old = self.load_value(global, 0, Types::ANY, Types::ANY);
        self.guard_not_void(value);
        self.guard_not_void(old);
        if may_be_cached {
            self.state.cells.retain(|entry| !entry.cell.is_global());
        }
        self.state.results.note(Change::ArrayInAnyGlobal);
        self.replace(global, [old, value], |_| {});
    }

    fn key(&mut self, first: Operand, offset: Operand) -> clif::Value {
        let [first, offset] =
            [(first, 0), (offset, 1)].map(|(it, position)| self.operand(it, position, Types::INT).payload);
        if self.constant_in(first) == Some(0) { offset } else { self.ins().iadd(first, offset) }
    }

    /// The address of a global, and whether it may be one of the cells. If so, no write to those is put off.
    pub(super) fn global_under(&mut self, key: clif::Value) -> (clif::Value, bool) {
        let may_be_cached = self.guard_above_cells(key).is_none();
        if may_be_cached {
            self.commit_globals();
        }
        (self.address_under(key), may_be_cached)
    }

    /// The highest key of a cell, after a check that this key lies above it, if it always has.
    fn guard_above_cells(&mut self, key: clif::Value) -> Option<i64> {
        let Some(highest) = self.state.cells.iter().filter_map(|entry| entry.cell.key()).max() else {
            return Some(i64::MIN);
        };
        self.seen().has_only_keys_above(highest).then(|| {
            self.reuse(Expression::IsAbove(self.term(key), highest), |this| {
                this.blaming_profile(true, |this| {
                    this.guard_constant(IntCC::SignedGreaterThan, key, highest);
                });
                Known::int(key)
            });
            highest
        })
    }

    fn address_under(&mut self, key: clif::Value) -> clif::Value {
        let address = self.reuse(Expression::Global(self.term(key)), |this| {
            if this.seen().has_distant_key {
                return Known::int(this.look_up(key));
            }
            let (index, is_in_table) = this.index_in_table(key);
            this.guard(is_in_table);
            Known::int(this.element::<Value>(this.context, field!(machine.memory.globals.table), index))
        });
        address.payload
    }

    /// Where the key would lie in the table, and whether it does.
    fn index_in_table(&mut self, key: clif::Value) -> (clif::Value, clif::Value) {
        let index = self.ins().iadd_imm_s(key, -Dictionary::FIRST_KEY);
        let length = self.load_field(field!(machine.memory.globals.table) + self.input.layout.vector.length);
        (index, self.ins().icmp(IntCC::UnsignedLessThan, index, length))
    }

    /// The address of a global that may lie in the table, in a page or in the hash map.
    fn look_up(&mut self, key: clif::Value) -> clif::Value {
        let (index, is_in_table) = self.index_in_table(key);
        let [near, distant, hashed, after] = [(); 4].map(|()| self.builder.create_block());
        let found = self.builder.append_block_param(after, I64);
        self.ins().brif(is_in_table, near, &[], distant, &[]);

        self.builder.switch_to_block(near);
        let address = self.element::<Value>(self.context, field!(machine.memory.globals.table), index);
        self.ins().jump(after, &[BlockArg::Value(address)]);

        self.builder.switch_to_block(distant);
        let address = self.address_in_page(key, hashed);
        self.ins().jump(after, &[BlockArg::Value(address)]);

        self.builder.set_cold_block(hashed);
        self.builder.switch_to_block(hashed);
        let helper = if self.seen().has_added_key {
            self.state.results.note(Change::NewKey);
            helpers::find_or_add_global
        } else {
            helpers::find_global
        };
        let status = self.call(helper as *const (), &[self.context, key]);
        self.guard_constant(IntCC::Equal, status, Status::Yes as i64);
        let address = self.load_field(field!(result));
        self.ins().jump(after, &[BlockArg::Value(address)]);
        self.builder.switch_to_block(after);
        found
    }

    /// Does the same as `Distant::paged_mut`.
    fn address_in_page(&mut self, key: clif::Value, otherwise: Block) -> clif::Value {
        let [slots, slot_number, slot_page] = Distant::FIELD_OFFSETS.map(layout::offset_of);
        let slots = field!(machine.memory.globals.distant) + slots;
        let has_slots = self.load_field(slots + self.input.layout.vector.length);
        self.jump_unless(has_slots, otherwise);
        let number = self.ins().sshr_imm_u(key, i64::from(Distant::PAGE_BITS));
        let product = self.ins().imul_imm_s(number, Distant::SLOT_FACTOR.cast_signed());
        let index = self.ins().ushr_imm_u(product, i64::from(u64::BITS - Distant::SLOT_BITS));
        let slot = self.element::<PageSlot>(self.context, slots, index);
        let [held_number, page] = [slot_number, slot_page].map(|offset| self.load(slot, offset));
        let is_same = self.ins().icmp(IntCC::Equal, held_number, number);
        self.jump_unless(is_same, otherwise);
        self.jump_unless(page, otherwise);
        let place = self.ins().band_imm_u(key, (1 << Distant::PAGE_BITS) - 1);
        self.advance::<Value>(page, place)
    }
}
