//! Makes an array of a draft. Nothing here has a guard, so an exit can use it too.

use cranelift_codegen::ir::condcodes::IntCC;
use cranelift_codegen::ir::types::I64;
use cranelift_codegen::ir::{self as clif, Block, BlockArg, InstBuilder};

use super::drafts::{Changes, Draft, Patch, storage_for};
use super::items::Items;
use super::values::Known;
use super::{Translator, field};
use crate::runtime::Storage;
use crate::vm::native::helpers;
use crate::vm::native::layout::offset_of;
use crate::vm::types::Types;

impl Translator<'_, '_> {
    /// Counts a draft as a holder of each array that it has put in its own, or is going to change there.
    pub(super) fn retain_items(&mut self, draft: Known) {
        for item in self.items_within(draft) {
            if !matches!(self.draft_of(item), Some(Draft::New(_))) {
                self.retain(item);
            }
        }
    }

    /// Gives the array, with one count for the caller. It uses up the counts of [`Self::retain_items`], and one of `old`:
    /// the array that a draft changes, or for a new array any value that is being dropped.
    pub(super) fn build(&mut self, draft: &Draft, old: Option<Known>) -> Known {
        let array = match (draft, old) {
            (Draft::New(items), None) if !items.is_empty() && storage_for(items) == Storage::Ints => {
                let spare = self.take_spare_array();
                self.reuse_or_allocate(draft, spare)
            }
            (Draft::New(items), None) => {
                let args = [self.context, self.count(items), self.int(storage_for(items) as i64)];
                self.call(helpers::new_array as *const (), &args);
                self.load_field(field!(result))
            }
            (_, Some(old)) => self.reuse_or_allocate(draft, old),
            (Draft::Changed(..), None) => unreachable!("a change has its array"),
        };
        match draft {
            Draft::New(items) => self.fill(array, items),
            Draft::Changed(changes) => self.apply(array, changes),
        }
        Known::of(Types::ARRAY, array)
    }

    /// The array has as many elements already.
    fn fill(&mut self, array: clif::Value, new: &[Known]) {
        let storage = storage_for(new);
        let items = self.load_items(array, Some(storage), Self::load);
        let mut weight = self.count(new);
        for Patch { index, item } in self.patches_of(new) {
            if storage == Storage::Values {
                let place = self.item_at(items, index);
                let old = self.load_item(place, Types::ANY);
                self.release(old);
            }
            let item = self.write_item(items, Patch { index, item });
            if item.types == Types::ARRAY {
                let inner = self.weight(item);
                weight = self.ins().iadd(weight, inner);
            }
        }
        if storage == Storage::Values {
            self.store(weight, array, self.input.layout.weight);
        }
    }

    fn apply(&mut self, array: clif::Value, changes: &Changes) {
        // An old array may have grown under another name, so no earlier load of this is reused.
        let items = self.load_items(array, changes.storage, Self::load);
        changes.patches.iter().for_each(|&patch| self.replace_item(items, patch));
        changes.appended.iter().for_each(|&patch| _ = self.write_item(items, patch));
        if let Some(storage) = changes.storage.filter(|_| changes.growth() != 0) {
            let length = self.count_of(items);
            let length = self.ins().iadd_imm_s(length, changes.growth());
            self.store(length, array, self.input.layout.elements(storage).length);
        }
        if let Some(added) = changes.added_weight {
            let weight = self.load(array, self.input.layout.weight);
            let weight = self.ins().iadd(weight, added);
            self.store(weight, array, self.input.layout.weight);
        }
    }

    /// An old row is dropped first, so that a draft of it finds no other holder.
    fn replace_item(&mut self, items: Items, Patch { index, mut item }: Patch) {
        let place = self.item_at(items, index).payload;
        if item.types == Types::ARRAY {
            let old = self.load_payload(place, 0, Types::ARRAY);
            item = if let Some(draft @ Draft::New(_)) = self.draft_of(item) {
                self.build(&draft, Some(old))
            } else {
                self.release(old);
                self.build_item(item)
            };
        }
        self.store(item.payload, place, 0);
    }

    /// Gives the item as it has been built.
    fn write_item(&mut self, items: Items, Patch { index, item }: Patch) -> Known {
        let (item, place) = (self.build_item(item), self.item_at(items, index));
        if let Items::In(Storage::Ints, _) = items {
            self.store(item.payload, place.payload, 0);
        } else {
            let place = self.address_of_value(place);
            self.store_value(item, place, 0, Types::ANY);
        }
        item
    }

    fn build_item(&mut self, item: Known) -> Known {
        match self.draft_of(item) {
            Some(draft @ Draft::New(_)) => self.build(&draft, None),
            Some(draft) => self.build(&draft, Some(item)),
            None => item,
        }
    }

    /// An array of the draft's shape that nothing else holds.
    fn reuse_or_allocate(&mut self, draft: &Draft, old: Known) -> clif::Value {
        let [allocate, done] = [(); 2].map(|()| self.builder.create_block());
        let (array, layout) = (self.builder.append_block_param(done, I64), self.input.layout);
        let tag = self.tag_of(old);
        self.go_on_if_equal(tag, Types::ARRAY.tag_of_one().cast_signed(), allocate);
        let holders = self.load(old.payload, 0);
        self.go_on_if_equal(holders, 1, allocate);
        match *draft {
            Draft::New(ref items) => {
                let length = self.load(old.payload, layout.elements(storage_for(items)).length);
                self.go_on_if_equal(length, (items.len() as u8).into(), allocate);
                // An array with the other storage has no integers either.
                if items.is_empty() {
                    let capacity = self.load(old.payload, layout.elements(Storage::Values).capacity);
                    self.go_on_if_equal(capacity, 0, allocate);
                }
            }
            Draft::Changed(Changes { ref appended, storage: Some(storage), .. })
                if let Some(last) = appended.last() =>
            {
                let capacity = self.load(old.payload, layout.elements(storage).capacity);
                let has_room = self.ins().icmp(IntCC::UnsignedLessThan, last.index, capacity);
                self.jump_unless(has_room, allocate);
            }
            Draft::Changed(_) => {}
        }
        self.ins().jump(done, &[BlockArg::Value(old.payload)]);

        self.builder.set_cold_block(allocate);
        self.builder.switch_to_block(allocate);
        match draft {
            Draft::New(items) => {
                self.release(old);
                let args = [self.count(items), self.int(storage_for(items) as i64)];
                self.call_rarely(helpers::new_array as *const (), &args);
            }
            Draft::Changed(changes) => {
                let patches: Vec<Patch> = changes.new_items().collect();
                for (number, patch) in patches.iter().enumerate() {
                    self.store(
                        patch.index,
                        self.context,
                        field!(patched) + offset_of(number * size_of::<usize>()),
                    );
                }
                self.store_fuel();
                let args = [old.payload, self.count(&patches), self.int(changes.growth().max(0))];
                self.call_rarely(helpers::copy_array as *const (), &args);
            }
        }
        let allocated = self.load_field(field!(result));
        self.ins().jump(done, &[BlockArg::Value(allocated)]);
        self.builder.switch_to_block(done);
        array
    }

    pub(super) fn go_on_if_equal(&mut self, word: clif::Value, expected: i64, otherwise: Block) {
        if self.constant_in(word) != Some(expected) {
            let is_equal = self.ins().icmp_imm_s(IntCC::Equal, word, expected);
            self.jump_unless(is_equal, otherwise);
        }
    }
}
