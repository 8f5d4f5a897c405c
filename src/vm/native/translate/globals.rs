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
use crate::vm::bytecode::VALUE_BYTES;
use crate::vm::ir::Operand;
use crate::vm::native::helpers::{self, Status};
use crate::vm::native::layout;
use crate::vm::native::signature::Cell;
use crate::vm::raw::PAYLOAD;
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
        let above = self.likely_above_cells();
        let has_array = |(entry, write): &(Entry, Write)| {
            entry.cell.is_global() && (entry.held_types | write.value.types).meets(Types::ARRAY)
        };
        if above.is_none() && self.state.writes().iter().any(has_array) {
            self.commit_globals();
        }
        self.reuse(Expression::StoredArray { key: self.term(key), above }, |this| {
            let global = this.address_under(key, above);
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
        let tag = self.load(global, 0);
        let old = self.blaming_profile(is_known, |this| this.guard_tag(tag, Types::ANY, expected));
        self.check_floats();
        if !is_known {
            self.count_if_new(global, tag);
        }
        if may_be_cached {
            // It may be any global that holds a value of the old one's types.
            self.state.cells.retain(|entry| !(entry.cell.is_global() && entry.held_types.meets(old)));
        }
        self.change_heap(|this| this.store_value(value, global, 0, old));
    }

    /// Counts the key of a global with this tag, if it is new. No guard may follow before the store.
    fn count_if_new(&mut self, global: clif::Value, tag: clif::Value) {
        let (is_atom, after) = (self.has_type(tag, Types::ATOM), self.builder.create_block());
        self.jump_unless(is_atom, after);
        let old = self.load_payload(global, PAYLOAD, Types::ATOM);
        let count = self.key_count_after_store(old);
        self.store_key_count(Some(count));
        self.ins().jump(after, &[]);
        self.builder.switch_to_block(after);
    }

    /// Leaves machine code if a store over `old` would add one key too many.
    fn key_count_after_store(&mut self, old: Known) -> clif::Value {
        let (is_new, count) = (self.is_void(old), self.load_field(field!(machine.memory.globals.len)));
        let added = self.ins().uextend(I64, is_new);
        let count = self.ins().iadd(count, added);
        self.guard_constant(IntCC::UnsignedLessThanOrEqual, count, i64::from(MAX_DICTIONARY_KEYS as u32));
        count
    }

    fn store_key_count(&mut self, count: Option<clif::Value>) {
        if let Some(count) = count {
            self.store(count, self.context, field!(machine.memory.globals.len));
        }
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

    /// Under a key that only the run knows.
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
        let key_count = self.seen().has_added_key.then(|| self.key_count_after_store(old));
        if key_count.is_none() {
            self.blaming_profile(true, |this| this.guard_not_void(old));
        }
        if may_be_cached {
            self.state.cells.retain(|entry| !entry.cell.is_global());
        }
        self.state.results.note(Change::ArrayInAnyGlobal);
        self.replace(global, [old, value], |this| this.store_key_count(key_count));
    }

    fn key(&mut self, first: Operand, offset: Operand) -> clif::Value {
        let [first, offset] =
            [(first, 0), (offset, 1)].map(|(it, position)| self.operand(it, position, Types::INT).payload);
        if self.constant_in(first) == Some(0) { offset } else { self.ins().iadd(first, offset) }
    }

    /// The address of a global, and whether it may be one of the cells. If so, no write to those is put off.
    pub(super) fn global_under(&mut self, key: clif::Value) -> (clif::Value, bool) {
        let above = self.likely_above_cells();
        if above.is_none() {
            self.commit_globals();
        }
        (self.address_under(key, above), above.is_none())
    }

    /// The highest key of a cell, if the operation's key has always been above it.
    fn likely_above_cells(&self) -> Option<i64> {
        let highest = self.state.cells.iter().filter_map(|entry| entry.cell.key()).max();
        highest.map_or(Some(i64::MIN), |highest| self.seen().has_only_keys_above(highest).then_some(highest))
    }

    /// Leaves machine code unless the key is above the other.
    fn address_under(&mut self, key: clif::Value, above: Option<i64>) -> clif::Value {
        let above = above.filter(|&above| above >= Dictionary::FIRST_KEY);
        let address = self.reuse(Expression::Global { key: self.term(key), above }, |this| {
            if this.seen().has_distant_key {
                if let Some(above) = above {
                    this.blaming_profile(true, |this| {
                        this.guard_constant(IntCC::SignedGreaterThan, key, above);
                    });
                }
                return Known::int(this.look_up(key));
            }
            let is_in_table = this.is_in_table(key, above.map_or(Dictionary::FIRST_KEY, |above| above + 1));
            this.blaming_profile(above.is_some(), |this| this.guard(is_in_table));
            Known::int(this.address_in_table(key))
        });
        address.payload
    }

    /// Whether the table has the key, and that is at least `lowest`. The table must reach up to there.
    fn is_in_table(&mut self, key: clif::Value, lowest: i64) -> clif::Value {
        let length = field!(machine.memory.globals.table) + self.input.layout.vector.length;
        let length = self.load_header(self.context, length);
        let (distance, room) = (
            self.ins().iadd_imm_s(key, -lowest),
            self.ins().iadd_imm_s(length, Dictionary::FIRST_KEY - lowest),
        );
        self.ins().icmp(IntCC::UnsignedLessThan, distance, room)
    }

    pub(super) fn first_global(&mut self) -> clif::Value {
        let table = field!(machine.memory.globals.table);
        self.load_header(self.context, table + self.input.layout.vector.pointer)
    }

    fn address_in_table(&mut self, key: clif::Value) -> clif::Value {
        let table = self.first_global();
        let at_first = self.advance::<Value>(table, key);
        self.ins().iadd_imm_s(at_first, -Dictionary::FIRST_KEY * i64::from(VALUE_BYTES))
    }

    /// The address of a global that may lie in the table, in a page or in the hash map.
    fn look_up(&mut self, key: clif::Value) -> clif::Value {
        // Later code reuses what these load, so they must come before the branch.
        let (is_in_table, address) =
            (self.is_in_table(key, Dictionary::FIRST_KEY), self.address_in_table(key));
        let [distant, hashed, after] = [(); 3].map(|()| self.builder.create_block());
        let found = self.builder.append_block_param(after, I64);
        self.ins().brif(is_in_table, after, &[BlockArg::Value(address)], distant, &[]);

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
