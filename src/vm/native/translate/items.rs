//! Finds the elements of an array, in whichever storage it has.

use cranelift_codegen::ir::{self as clif, InstBuilder};

use super::Translator;
use super::reuse::Expression;
use super::values::Known;
use crate::runtime::{Storage, Value};
use crate::vm::ir::Operator;
use crate::vm::native::signature::Cell;
use crate::vm::raw::PAYLOAD;
use crate::vm::types::Types;

/// Stands in for the tag of an integer that is stored without one.
static INT_TAG: u64 = Types::INT.tag_of_one();

/// Where the elements of an array lie.
#[derive(Clone, Copy)]
pub(super) enum Items {
    /// If the array has the other storage, there are none.
    In(Storage, Slice),
    Either {
        ints: Slice,
        values: Slice,
    },
}

#[derive(Clone, Copy)]
pub(super) struct Slice {
    first: clif::Value,
    length: clif::Value,
}

#[derive(Clone, Copy)]
pub(super) struct Item {
    pub(super) types: Types,
    pub(super) tag: clif::Value,
    /// The address of its payload.
    pub(super) payload: clif::Value,
}

impl Items {
    fn new(storage: Option<Storage>, mut slice: impl FnMut(Storage) -> Slice) -> Self {
        match storage {
            Some(storage) => Self::In(storage, slice(storage)),
            None => Self::Either { ints: slice(Storage::Ints), values: slice(Storage::Values) },
        }
    }
}

impl Translator<'_, '_> {
    pub(super) fn items(&mut self, array: clif::Value, storage: Option<Storage>) -> Items {
        self.load_items(array, storage, Self::load_header)
    }

    pub(super) fn load_items(
        &mut self,
        array: clif::Value,
        storage: Option<Storage>,
        load: fn(&mut Self, clif::Value, i32) -> clif::Value,
    ) -> Items {
        Items::new(storage, |storage| {
            let vector = self.input.layout.elements(storage);
            let [length, first] = [vector.length, vector.pointer].map(|offset| load(self, array, offset));
            Slice { first, length }
        })
    }

    pub(super) fn stashed_items(&mut self, storage: Option<Storage>) -> Items {
        Items::new(storage, |storage| {
            let [first, length] = [Cell::StashedItems(storage), Cell::StashedLength(storage)]
                .map(|cell| self.read(cell, Types::INT).payload);
            Slice { first, length }
        })
    }

    pub(super) fn length(&mut self, array: clif::Value) -> clif::Value {
        let lengths = [Storage::Ints, Storage::Values].map(|storage| self.length_in(array, storage));
        self.sum_of_lengths(lengths)
    }

    pub(super) fn length_in(&mut self, array: clif::Value, storage: Storage) -> clif::Value {
        self.load_header(array, self.input.layout.elements(storage).length)
    }

    pub(super) fn count_of(&mut self, items: Items) -> clif::Value {
        match items {
            Items::In(_, slice) => slice.length,
            Items::Either { ints, values } => self.sum_of_lengths([ints.length, values.length]),
        }
    }

    /// An element, after a check of its index. That also checks the storage, if one is given.
    pub(super) fn item(&mut self, array: clif::Value, storage: Option<Storage>, index: clif::Value) -> Item {
        let items = self.items(array, storage);
        let end = self.count_of(items);
        self.guard_below(index, end);
        self.item_at(items, index)
    }

    /// As [`Self::item`], in the storage that the profile has seen.
    pub(super) fn likely_item(&mut self, array: clif::Value, index: clif::Value) -> Item {
        // A guard that leads to an escape must check only the index.
        let storage = self.seen().storage().filter(|_| self.escape.is_none());
        self.blaming_profile(storage.is_some(), |this| this.item(array, storage, index))
    }

    /// The index must be in range.
    pub(super) fn item_at(&mut self, items: Items, index: clif::Value) -> Item {
        let (tag, payload) = match items {
            Items::In(Storage::Ints, ints) => {
                let (tag, payload) =
                    (self.int(INT_TAG.cast_signed()), self.advance::<i64>(ints.first, index));
                return Item { types: Types::INT, tag, payload };
            }
            Items::In(Storage::Values, values) => self.tag_and_payload(values, index),
            Items::Either { ints, values } => {
                let (tag, payload) = self.tag_and_payload(values, index);
                let (int_tag, int) =
                    (self.address((&raw const INT_TAG).cast()), self.advance::<i64>(ints.first, index));
                (self.ins().select(ints.length, int_tag, tag), self.ins().select(ints.length, int, payload))
            }
        };
        Item { types: Types::ANY, tag: self.load(tag, 0), payload }
    }

    /// Leaves machine code unless it has one of the `wanted` types.
    pub(super) fn load_item(&mut self, item: Item, wanted: Types) -> Known {
        let types = self.guard_tag(item.tag, item.types, wanted);
        Known { tag: types.tag().is_none().then_some(item.tag), ..self.load_payload(item.payload, 0, types) }
    }

    /// As [`Self::load_result`].
    pub(super) fn load_result_item(&mut self, item: Item) -> Known {
        let expected = self.seen().result.or_any_of(item.types);
        self.blaming_profile(true, |this| this.load_item(item, expected))
    }

    /// The address of a whole value, for an element in [`Storage::Values`].
    pub(super) fn address_of_value(&mut self, item: Item) -> clif::Value {
        self.ins().iadd_imm_s(item.payload, -i64::from(PAYLOAD))
    }

    /// Their addresses.
    fn tag_and_payload(&mut self, values: Slice, index: clif::Value) -> (clif::Value, clif::Value) {
        let value = self.advance::<Value>(values.first, index);
        (value, self.ins().iadd_imm_s(value, i64::from(PAYLOAD)))
    }

    fn sum_of_lengths(&mut self, [a, b]: [clif::Value; 2]) -> clif::Value {
        let sum = Expression::Integer(Operator::Add, self.term(a), self.term(b));
        self.reuse(sum, |this| Known::int(this.ins().iadd(a, b))).payload
    }
}
