//! Reads arrays, and changes them in place.

use cranelift_codegen::ir::condcodes::IntCC;
use cranelift_codegen::ir::types::I64;
use cranelift_codegen::ir::{self as clif, InstBuilder};

use super::Translator;
use super::data::NeedsEvaluator;
use super::reuse::{Change, Expression};
use super::values::Known;
use crate::limit::MAX_ARRAY_ELEMENTS;
use crate::runtime::Value;
use crate::vm::ir::Operand;
use crate::vm::native::signature::Cell;
use crate::vm::types::Types;

impl Translator<'_, '_> {
    pub(super) fn get(&mut self, array: Operand, index: Operand) -> Known {
        let (array, index) = (self.operand(array, 0, Types::ARRAY), self.operand(index, 1, Types::INT));
        let element = Expression::Element(array.payload, self.term(index.payload));
        self.reuse(element, |this| match this.item(array.payload, index.payload) {
            (place, Types::INT) => this.load_value(place, 0, Types::INT, Types::INT),
            (place, _) => this.load_result(place, 0, Types::ANY),
        })
    }

    /// Only an element of the same type is replaced here, so the leading integers stay as they are.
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
        let (place, possible) = self.item(array, index.payload);
        let (old, tag) = (self.load_value(place, 0, possible, Types::ANY), self.tag_of(item));
        let old_tag = self.tag_of(old);
        self.guard_compare(IntCC::Equal, old_tag, tag);
        self.state.results.note(Change::ElementOf(array));
        self.change_heap(|this| this.store_value(item, place, 0, item.types));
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
        // A write that has been put off may borrow from the old row.
        self.commit_here();
        let (row, index) = (self.operand(row, 1, Types::ARRAY), self.operand(index, 2, Types::INT));
        let (table, offset) = (self.unshared(table, key)?, self.input.layout.weight);
        // The global that is about to get the table may be the row as well.
        self.guard_compare(IntCC::NotEqual, row.payload, table);
        let length = self.length(table);
        let place = self.checked_item(table, index.payload, length);
        let old = self.load_value(place, 0, Types::ANY, Types::ARRAY);
        let [weight, removed, added] =
            [table, old.payload, row.payload].map(|array| self.load(array, offset));
        let others = self.ins().isub(weight, removed);
        let weight = self.ins().iadd(others, added);
        self.guard_constant(IntCC::UnsignedLessThanOrEqual, weight, i64::from(MAX_ARRAY_ELEMENTS as u32));
        self.state.results.note(Change::ElementOf(table));
        self.change_heap(|this| {
            this.retain(row);
            this.store_value(row, place, 0, Types::ARRAY);
            this.store(weight, table, offset);
            this.release(old);
        });
        Ok(())
    }

    /// Only an integer among the row's leading ones is replaced here, by another integer.
    pub(super) fn put_in_row(
        &mut self,
        [table, row, place, item, index]: [Operand; 5],
        key: &[Operand],
    ) -> Result<(), NeedsEvaluator> {
        let [place, item, index] = [(place, 2), (item, 3), (index, 4)]
            .map(|(number, position)| self.operand(number, position, Types::INT));
        let (table, changed) = (self.unshared(table, key)?, self.operand(row, 1, Types::ARRAY));
        let in_table = self.int(1);
        self.guard_holders(changed, &[row.reg().map(Cell::Reg)], in_table)?;
        let found = self.reuse(Expression::Element(table, self.term(place.payload)), |this| {
            let length = this.length(table);
            let found = this.checked_item(table, place.payload, length);
            this.load_value(found, 0, Types::ANY, Types::ARRAY)
        });
        let found = self.narrow(found, Types::ARRAY);
        if found != changed {
            self.guard_compare(IntCC::Equal, found.payload, changed.payload);
        }
        let end = self.load_header(changed.payload, self.input.layout.leading_ints);
        let old = self.checked_item(changed.payload, index.payload, end);
        self.state.results.note(Change::IntegerInAnyRow);
        self.change_heap(|this| {
            this.store_value(item, old, 0, Types::INT);
            this.clear(row, Types::ARRAY);
        });
        Ok(())
    }

    pub(super) fn append(
        &mut self,
        array: Operand,
        item: Operand,
        key: &[Operand],
    ) -> Result<(), NeedsEvaluator> {
        let is_array = self.seen().args[1] == Types::ARRAY;
        let item = self.operand(item, 1, if is_array { Types::ARRAY } else { Types::NO_ARRAY });
        let (array, layout) = (self.unshared(array, key)?, self.input.layout);
        let length = self.length(array);
        let [capacity, mut weight, leading] =
            [layout.items + layout.vector.capacity, layout.weight, layout.leading_ints]
                .map(|offset| self.load(array, offset));
        if is_array {
            // The global that is about to get the array may be the item as well.
            self.guard_compare(IntCC::NotEqual, item.payload, array);
            let inner = self.load(item.payload, layout.weight);
            weight = self.ins().iadd(weight, inner);
        }
        self.guard_compare(IntCC::UnsignedLessThan, length, capacity);
        self.guard_constant(IntCC::UnsignedLessThan, weight, i64::from(MAX_ARRAY_ELEMENTS as u32));
        let place = self.element::<Value>(array, layout.items, length);
        self.change_heap(|this| {
            this.retain(item);
            this.store_value(item, place, 0, Types::ANY);
            this.resize(array, [length, weight], 1);
            if item.types == Types::INT {
                let is_leading = this.ins().icmp(IntCC::Equal, leading, length);
                let added = this.ins().uextend(I64, is_leading);
                let leading = this.ins().iadd(leading, added);
                this.store(leading, array, layout.leading_ints);
            }
        });
        Ok(())
    }

    pub(super) fn remove_last(&mut self, array: Operand, key: &[Operand]) -> Result<(), NeedsEvaluator> {
        let (array, layout) = (self.unshared(array, key)?, self.input.layout);
        let length = self.length(array);
        self.guard(length);
        let index = self.ins().iadd_imm_s(length, -1);
        let place = self.element::<Value>(array, layout.items, index);
        let tag = self.load(place, 0);
        let [weight, leading] = [layout.weight, layout.leading_ints].map(|offset| self.load(array, offset));
        self.guard_tag(tag, Types::ANY, Types::PLAIN);
        self.change_heap(|this| {
            this.resize(array, [length, weight], -1);
            let leading = this.ins().umin(leading, index);
            this.store(leading, array, layout.leading_ints);
        });
        Ok(())
    }

    pub(super) fn length(&mut self, array: clif::Value) -> clif::Value {
        self.load_header(array, self.input.layout.items + self.input.layout.vector.length)
    }

    /// The address of an element, after a check of its index, and the types that it may have.
    fn item(&mut self, array: clif::Value, index: clif::Value) -> (clif::Value, Types) {
        let (layout, is_int) = (self.input.layout, self.seen().has_only_leading_ints());
        let end = if is_int { self.load_header(array, layout.leading_ints) } else { self.length(array) };
        let item = self.blaming_profile(is_int, |this| this.checked_item(array, index, end));
        (item, if is_int { Types::INT } else { Types::ANY })
    }

    /// The address of an element, after a check that its index lies below `end`.
    fn checked_item(&mut self, array: clif::Value, index: clif::Value, end: clif::Value) -> clif::Value {
        let first = self.load_header(array, self.input.layout.items + self.input.layout.vector.pointer);
        self.guard_compare(IntCC::UnsignedLessThan, index, end);
        self.advance::<Value>(first, index)
    }

    /// Stores a length and a weight, after a change of both.
    fn resize(&mut self, array: clif::Value, sizes: [clif::Value; 2], change: i64) {
        let layout = self.input.layout;
        for (offset, old) in [layout.items + layout.vector.length, layout.weight].into_iter().zip(sizes) {
            let new = self.ins().iadd_imm_s(old, change);
            self.store(new, array, offset);
        }
        self.state.results.note(Change::SizeOf(array));
    }

    /// The array in a register, after a check that a change in place would be seen only there and in the
    /// global of `key`, which is about to be overwritten with it.
    fn unshared(&mut self, register: Operand, key: &[Operand]) -> Result<clif::Value, NeedsEvaluator> {
        let array = self.operand(register, 0, Types::ARRAY);
        let global = key.first().and_then(|&key| self.likely_global(0.into(), key));
        let unknown_holders = match global {
            Some(global) => self.may_hold(global, array),
            None => self.int(0),
        };
        let owners = [register.reg().map(Cell::Reg), global];
        self.guard_holders(array, &owners, unknown_holders).map(|()| array.payload)
    }

    /// 1 if the cell holds the array under another name, as it does after a call or a join, and otherwise 0.
    fn may_hold(&mut self, cell: Cell, array: Known) -> clif::Value {
        let entry = *self.state.entry(cell);
        if entry.written.is_some()
            || entry.held.is_some_and(|held| held.is_same_object(array))
            || !entry.held_types.meets(Types::ARRAY)
        {
            return self.int(0);
        }
        let held = self.read(cell, Types::ANY);
        let [tag, array_tag] = [held, array].map(|value| self.tag_of(value));
        let is_array = self.ins().icmp(IntCC::Equal, tag, array_tag);
        let has_its_address = self.ins().icmp(IntCC::Equal, held.payload, array.payload);
        let is_it = self.ins().band(is_array, has_its_address);
        self.ins().uextend(I64, is_it)
    }

    /// Checks that nothing holds an array but the `owners`, and so many others.
    fn guard_holders(
        &mut self,
        array: Known,
        owners: &[Option<Cell>],
        others: clif::Value,
    ) -> Result<(), NeedsEvaluator> {
        let is_it = |value: Option<Known>| value.is_some_and(|value| value.is_same_object(array));
        let cells = &self.state.cells;
        let holders = cells.iter().filter(|entry| is_it(entry.held)).count();
        let has_other_owner =
            cells.iter().any(|entry| is_it(entry.current()) && !owners.contains(&Some(entry.cell)));
        if (holders == 0 && self.constant_in(others) != Some(1)) || has_other_owner {
            return Err(NeedsEvaluator);
        }
        // A write that has been put off is not counted yet, and may hold the array under another name.
        let written = cells.iter().filter_map(|entry| Some(entry.written?.value));
        let suspects: Vec<Known> =
            written.filter(|value| value.types.meets(Types::ARRAY) && !is_it(Some(*value))).collect();
        for suspect in suspects {
            self.guard_compare(IntCC::NotEqual, suspect.payload, array.payload);
        }
        let count = self.load(array.payload, 0);
        let expected = self.ins().iadd_imm_s(others, i64::from(holders as u32));
        self.guard_compare(IntCC::Equal, count, expected);
        Ok(())
    }
}
