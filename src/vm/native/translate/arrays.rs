//! Reads arrays, and changes them in place.

use cranelift_codegen::ir::condcodes::IntCC;
use cranelift_codegen::ir::types::I64;
use cranelift_codegen::ir::{self as clif, BlockArg, InstBuilder};

use super::cache::Entry;
use super::data::NeedsEvaluator;
use super::reuse::{Change, Expression};
use super::values::Known;
use super::{Translator, field};
use crate::limit::MAX_ARRAY_ELEMENTS;
use crate::runtime::{Storage, Value};
use crate::vm::ir::{Op, Operand, Reg};
use crate::vm::native::helpers;
use crate::vm::native::signature::Cell;
use crate::vm::types::Types;

/// The position of an operand whose types the profile does not record.
pub(super) const UNSEEN: usize = usize::MAX;

/// What holds an array, beside the cells that are known to.
#[derive(Clone, Copy, PartialEq, Eq)]
enum OtherHolders {
    None,
    /// Its table, or the global under a computed key.
    One,
    ZeroOrOne(clif::Value),
}

impl Translator<'_, '_> {
    pub(super) fn get(&mut self, array: Operand, index: Operand) -> Known {
        let (array, index) = (self.operand(array, 0, Types::ARRAY), self.operand(index, 1, Types::INT));
        self.element_of(array.payload, index.payload)
    }

    pub(super) fn element_of(&mut self, array: clif::Value, index: clif::Value) -> Known {
        self.reuse(Expression::Element(array, self.term(index)), |this| {
            let item = this.likely_item(array, index);
            this.load_result_item(item)
        })
    }

    /// Only an element of the same type is replaced here, so its tag and the storage stay as they are.
    pub(super) fn put(
        &mut self,
        array: Operand,
        item: Operand,
        index: Operand,
        key: &[Operand],
    ) -> Result<(), NeedsEvaluator> {
        if self.seen().args[1] == Types::ARRAY {
            return self.put_row(array, item, index, key);
        }
        let (item, index) = (self.operand(item, 1, Types::PLAIN), self.operand(index, 2, Types::INT));
        let array = self.unshared(array, key)?;
        let (old, tag) = (self.likely_item(array, index.payload), self.tag_of(item));
        self.guard_compare(IntCC::Equal, old.tag, tag);
        self.state.results.note(Change::ElementOf(array));
        self.change_heap(|this| this.store_payload(item, old.payload, 0));
        Ok(())
    }

    /// Replaces one array in the table by another.
    fn put_row(
        &mut self,
        table: Operand,
        row: Operand,
        index: Operand,
        key: &[Operand],
    ) -> Result<(), NeedsEvaluator> {
        let index = self.operand(index, 2, Types::INT).payload;
        let (table, offset) = (self.unshared(table, key)?, self.input.layout.weight);
        let row = self.operand_or_draft(row, 1, Types::ARRAY);
        // The global that is about to get the table may be the row as well.
        self.guard_distinct(row.payload, table);
        let item = self.item(table, Some(Storage::Values), index);
        let (place, old) = (self.address_of_value(item), self.row_of(table, index));
        let weight = self.weight_gain(old, row).map(|gain| {
            let weight = self.load(table, offset);
            let weight = self.ins().iadd(weight, gain);
            self.guard_weight(weight);
            weight
        });
        self.state.results.note(Change::ElementOf(table));
        self.replace(place, [old, row], |this| {
            if let Some(weight) = weight {
                this.store(weight, table, offset);
            }
        });
        Ok(())
    }

    pub(super) fn row_of(&mut self, table: clif::Value, index: clif::Value) -> Known {
        let row = self.reuse(Expression::Element(table, self.term(index)), |this| {
            let item = this.item(table, Some(Storage::Values), index);
            this.load_item(item, Types::ARRAY)
        });
        self.narrow(row, Types::ARRAY)
    }

    /// Only an integer is replaced here, by another integer.
    pub(super) fn put_in_row(&mut self, op: &Op) -> Result<(), NeedsEvaluator> {
        let [item, index] = [0, 1].map(|it| self.operand(op.item_and_rest()[it], UNSEEN, Types::INT));
        let (_, changed) = self.unshared_rows(op)?;
        let old = self.likely_item(changed, index.payload);
        self.guard_tag(old.tag, old.types, Types::INT);
        self.state.results.note(Change::IntegerInAnyRow);
        self.change_heap(|this| {
            this.store_payload(item, old.payload, 0);
            this.clear_rows(op);
        });
        Ok(())
    }

    /// Only an integer is appended here, to a row of integers.
    pub(super) fn append_to_row(&mut self, op: &Op) -> Result<(), NeedsEvaluator> {
        let (item, offset) =
            (self.operand(op.item_and_rest()[0], UNSEEN, Types::INT), self.input.layout.weight);
        let (outer, changed) = self.unshared_rows(op)?;
        let weights: Vec<_> = outer.iter().map(|&array| self.load(array, offset)).collect();
        self.guard_constant(IntCC::UnsignedLessThan, weights[0], i64::from(MAX_ARRAY_ELEMENTS as u32));
        let row_weight = self.load(changed, offset);
        self.push_item(changed, item, Storage::Ints, row_weight);
        for (array, weight) in outer.into_iter().zip(weights) {
            let weight = self.ins().iadd_imm_s(weight, 1);
            self.store(weight, array, offset);
        }
        // The row may have other names.
        self.state.results.note(Change::Anything);
        self.clear_rows(op);
        self.checkpoint_after();
        Ok(())
    }

    pub(super) fn clear_rows(&mut self, op: &Op) {
        op.rows().iter().for_each(|&[row, _]| self.clear(row, Types::ARRAY));
    }

    /// The arrays from the table inward, and the last row, after a check that nothing else would see a change of that.
    fn unshared_rows(&mut self, op: &Op) -> Result<(Vec<clif::Value>, clif::Value), NeedsEvaluator> {
        // The variable may still hold the same row from the last round, under another name.
        if op.rows().iter().any(|[row, _]| matches!(row, Operand::Reg(Reg::Global(_)))) {
            self.commit_here();
        }
        let (mut outer, mut array) = (Vec::new(), self.unshared(op.args[0], op.key_of_holder().as_slice())?);
        for (position, &[row, place]) in (1..).step_by(2).zip(op.rows()) {
            let (place, held) =
                (self.operand(place, position + 1, Types::INT), self.operand(row, position, Types::ARRAY));
            self.guard_holders(held, &[row.reg().map(Cell::Reg)], OtherHolders::One)?;
            let found = self.row_of(array, place.payload);
            if found != held {
                self.guard_compare(IntCC::Equal, found.payload, held.payload);
            }
            outer.push(std::mem::replace(&mut array, held.payload));
        }
        Ok((outer, array))
    }

    pub(super) fn append(
        &mut self,
        array: Operand,
        item: Operand,
        key: &[Operand],
    ) -> Result<(), NeedsEvaluator> {
        let (storage, types) = match self.seen() {
            seen if seen.appends_only_ints() => (Storage::Ints, Types::INT),
            seen if seen.args[1] == Types::ARRAY => (Storage::Values, Types::ARRAY),
            _ => (Storage::Values, Types::NO_ARRAY),
        };
        let item = self.blaming_profile(types == Types::INT, |this| this.operand(item, 1, types));
        let (array, layout) = (self.unshared(array, key)?, self.input.layout);
        let mut weight = self.load(array, layout.weight);
        if types == Types::ARRAY {
            // The global that is about to get the array may be the item as well.
            self.guard_distinct(item.payload, array);
            let inner = self.load(item.payload, layout.weight);
            weight = self.ins().iadd(weight, inner);
        }
        self.guard_constant(IntCC::UnsignedLessThan, weight, i64::from(MAX_ARRAY_ELEMENTS as u32));
        self.push_item(array, item, storage, weight);
        self.checkpoint_after();
        Ok(())
    }

    /// `weight` is the array's with all that the item holds.
    fn push_item(&mut self, array: clif::Value, item: Known, storage: Storage, weight: clif::Value) {
        // No guard may follow a change of storage, since a draft in the last checkpoint may rely on the old one.
        self.check_floats();
        let length = self.reserve(array, storage);
        let first = self.load(array, self.input.layout.elements(storage).pointer);
        if storage == Storage::Ints {
            let place = self.advance::<i64>(first, length);
            self.store(item.payload, place, 0);
        } else {
            let place = self.advance::<Value>(first, length);
            self.retain(item);
            self.store_value(item, place, 0, Types::ANY);
        }
        self.resize(array, Some(storage), [length, weight], 1);
    }

    /// Makes room for one more element in that storage, and gives the array's length.
    fn reserve(&mut self, array: clif::Value, storage: Storage) -> clif::Value {
        let ([full, done], vector) =
            ([(); 2].map(|()| self.builder.create_block()), self.input.layout.elements(storage));
        let result = self.builder.append_block_param(done, I64);
        let (length, capacity) = (self.length_in(array, storage), self.load(array, vector.capacity));
        let has_room = self.ins().icmp(IntCC::UnsignedLessThan, length, capacity);
        self.ins().brif(has_room, done, &[BlockArg::Value(length)], full, &[]);
        self.builder.set_cold_block(full);
        self.builder.switch_to_block(full);
        let wanted = self.int(storage as i64);
        self.call_rarely(helpers::reserve as *const (), &[array, wanted]);
        let has_grown = self.load_field(field!(result));
        self.blaming_profile(true, |this| this.guard(has_grown));
        let length = self.load(array, vector.length);
        self.ins().jump(done, &[BlockArg::Value(length)]);
        self.builder.switch_to_block(done);
        result
    }

    pub(super) fn remove_last(&mut self, array: Operand, key: &[Operand]) -> Result<(), NeedsEvaluator> {
        let (array, storage) = (self.unshared(array, key)?, self.seen().storage());
        let items = self.items(array, storage);
        let length = self.count_of(items);
        self.blaming_profile(true, |this| this.guard(length));
        let index = self.ins().iadd_imm_s(length, -1);
        let (item, weight) = (self.item_at(items, index), self.load(array, self.input.layout.weight));
        if self.seen().has_removed_array {
            let (row, place) = (self.load_item(item, Types::ARRAY), self.address_of_value(item));
            let (inner, nothing) = (self.weight(row), Known::int(self.int(0)));
            let weight = self.ins().isub(weight, inner);
            self.replace(place, [row, nothing], |this| this.resize(array, storage, [length, weight], -1));
        } else {
            self.guard_tag(item.tag, item.types, Types::PLAIN);
            self.change_heap(|this| this.resize(array, storage, [length, weight], -1));
        }
        Ok(())
    }

    /// Stores a length and a weight, after a change of both. Without a storage, the array must not have been empty.
    fn resize(&mut self, array: clif::Value, storage: Option<Storage>, sizes: [clif::Value; 2], change: i64) {
        let ([length, weight], layout) =
            (sizes.map(|old| self.ins().iadd_imm_s(old, change)), self.input.layout);
        self.store(weight, array, layout.weight);
        if let Some(storage) = storage {
            self.store(length, array, layout.elements(storage).length);
        } else {
            for storage in [Storage::Ints, Storage::Values] {
                let old = self.length_in(array, storage);
                let new = self.ins().select(old, length, old);
                self.store(new, array, layout.elements(storage).length);
            }
        }
        self.state.results.note(Change::SizeOf(array));
    }

    /// The array in a register, after a check that a change in place would be seen only there and in the
    /// global of `key`, which is about to be overwritten with it.
    fn unshared(&mut self, register: Operand, key: &[Operand]) -> Result<clif::Value, NeedsEvaluator> {
        let array = self.operand(register, 0, Types::ARRAY);
        let global = key.first().and_then(|&key| self.likely_global(0.into(), key));
        let others = match (global, key) {
            (Some(global), _) => self.may_hold(global, array),
            (None, &[Operand::Reg(key)]) => {
                let key = self.read(Cell::Reg(key), Types::INT).payload;
                if self.state.results.stored_array(self.term(key)) == Some(array) {
                    OtherHolders::One
                } else {
                    let (address, _) = self.global_under(key);
                    let held = self.load_value(address, 0, Types::ANY, Types::ANY);
                    OtherHolders::ZeroOrOne(self.count_if_same(held, array))
                }
            }
            _ => OtherHolders::None,
        };
        let owners = [register.reg().map(Cell::Reg), global];
        if let Some(key) = owners[0].and_then(Cell::key) {
            self.state.results.note(Change::Global(key));
        }
        self.guard_holders(array, &owners, others).map(|()| array.payload)
    }

    /// The cell may hold the array under another name, as it does after a call or a join.
    fn may_hold(&mut self, cell: Cell, array: Known) -> OtherHolders {
        let entry = *self.state.entry(cell);
        if entry.written.is_some()
            || entry.held.is_some_and(|held| held.is_same_object(array))
            || !entry.held_types.meets(Types::ARRAY)
        {
            return OtherHolders::None;
        }
        let held = self.read(cell, Types::ANY);
        OtherHolders::ZeroOrOne(self.count_if_same(held, array))
    }

    fn count_if_same(&mut self, held: Known, array: Known) -> clif::Value {
        let [tag, array_tag] = [held, array].map(|value| self.tag_of(value));
        let is_array = self.ins().icmp(IntCC::Equal, tag, array_tag);
        let has_its_address = self.ins().icmp(IntCC::Equal, held.payload, array.payload);
        let is_it = self.ins().band(is_array, has_its_address);
        self.ins().uextend(I64, is_it)
    }

    fn guard_distinct(&mut self, a: clif::Value, b: clif::Value) {
        self.reuse(Expression::AreDistinct(a, b), |this| {
            this.guard_compare(IntCC::NotEqual, a, b);
            Known::int(a)
        });
    }

    /// Finds out which arrays the writes that have been put off are going to drop from the globals.
    fn load_replaced_arrays(&mut self, changed: Known) {
        for (entry, write) in self.state.writes() {
            // A variable that gets another array hardly held this one.
            let gets_other = write.value.types == Types::ARRAY && !write.value.is_same_object(changed);
            if entry.cell.is_global()
                && !gets_other
                && entry.held.is_none()
                && (entry.held_types & write.replaces).meets(Types::ARRAY)
            {
                let (base, offset) = self.address_of(entry.cell);
                self.state.entry(entry.cell).held =
                    Some(self.load_value(base, offset, entry.held_types, Types::ANY));
            }
        }
    }

    /// Checks that nothing holds an array but the `owners` and the `others`.
    fn guard_holders(
        &mut self,
        array: Known,
        owners: &[Option<Cell>],
        others: OtherHolders,
    ) -> Result<(), NeedsEvaluator> {
        self.load_replaced_arrays(array);
        let is_it = |value: Option<Known>| value.is_some_and(|value| value.is_same_object(array));
        let cells = &self.state.cells;
        let holders = cells.iter().filter(|entry| is_it(entry.held)).count();
        let is_owner = |entry: &Entry| entry.current() == Some(array) && owners.contains(&Some(entry.cell));
        let written = cells.iter().filter_map(|entry| Some(entry.written?.value));
        let in_drafts: Vec<Known> = written.clone().flat_map(|value| self.items_within(value)).collect();
        let has_other_owner = cells.iter().any(|entry| is_it(entry.current()) && !is_owner(entry))
            || in_drafts.iter().any(|item| item.is_same_object(array));
        if (holders == 0 && others == OtherHolders::None) || has_other_owner {
            return Err(NeedsEvaluator);
        }
        // A write that has been put off is not counted yet, and may hold the array under another name.
        let may_be_it = |value: &Known| value.types.meets(Types::ARRAY) && !value.is_same_object(array);
        let suspects: Vec<Known> = written.chain(in_drafts).filter(may_be_it).collect();
        // A cell that has been overwritten may still hold the array in memory, under another name.
        let replaced = cells.iter().filter(|entry| entry.written.is_some()).filter_map(|entry| entry.held);
        let replaced: Vec<Known> = replaced.filter(may_be_it).collect();
        for suspect in suspects {
            self.guard_distinct(suspect.payload, array.payload);
        }
        let count = self.load(array.payload, 0);
        let mut others = match others {
            OtherHolders::None => self.int(0),
            OtherHolders::One => self.int(1),
            OtherHolders::ZeroOrOne(count) => count,
        };
        for held in replaced {
            let count = self.count_if_same(held, array);
            others = self.ins().iadd(others, count);
        }
        let expected = self.ins().iadd_imm_s(others, i64::from(holders as u32));
        self.guard_compare(IntCC::Equal, count, expected);
        Ok(())
    }
}
