//! Arrays that exist only in variables until they are stored.
//!
//! A *draft* is a short new array of integers, or a shared array with some of its integers replaced. One that
//! is dropped before the next commit is never built. Any other takes over the memory of an array that has
//! lost its last holder by then, if there is one. So a row that is read from a table, changed and put back
//! is not copied.

use cranelift_codegen::ir::condcodes::IntCC;
use cranelift_codegen::ir::types::I64;
use cranelift_codegen::ir::{self as clif, Block, BlockArg, InstBuilder};

use super::data::NeedsEvaluator;
use super::reuse::Term;
use super::values::Known;
use super::{Translator, field};
use crate::runtime::Storage;
use crate::vm::ir::{Action, Op, Reg};
use crate::vm::native::helpers::{self, MAX_DRAFT_ITEMS};
use crate::vm::native::layout::offset_of;
use crate::vm::native::signature::Cell;
use crate::vm::types::Types;

#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) struct DraftId(u32);

#[derive(Clone)]
pub(super) enum Draft {
    New(Vec<clif::Value>),
    /// The array in the payload, with these changes in their order. It has that storage, if one is given.
    Changed(Vec<Patch>, Option<Storage>),
}

#[derive(Clone, Copy)]
pub(super) struct Patch {
    index: clif::Value,
    item: clif::Value,
}

impl Translator<'_, '_> {
    pub(super) fn draft_of(&self, value: Known) -> Option<Draft> {
        value.draft.map(|id| self.drafts[id.0 as usize].clone())
    }

    /// Does an `Action::Gather` of a few integers that are all in variables.
    pub(super) fn gather(&mut self) -> Result<(), NeedsEvaluator> {
        let mut items = Vec::new();
        let (mark, position) = loop {
            let position = -1 - i32::from(items.len() as u8);
            match self.state.current(Cell::Reg(Reg::Value(position))) {
                Some(item) if item.types == Types::INT && items.len() < MAX_DRAFT_ITEMS => {
                    items.insert(0, item.payload);
                }
                Some(mark) if mark.types == Types::ATOM => break (mark, position),
                _ => return Err(NeedsEvaluator),
            }
        };
        self.guard_not_void(mark);
        let array = self.new_draft(items);
        self.write(Cell::Reg(Reg::Value(position)), array, Types::ATOM);
        self.slide(position + 1);
        Ok(())
    }

    /// Does an operation on an array, if that is a draft or is better changed as one.
    pub(super) fn on_draft(&mut self, op: &Op) -> Option<Known> {
        let cell = Cell::Reg(op.args.first().filter(|_| op.is_on_array())?.reg()?);
        let draft = self.state.current(cell).and_then(|array| self.draft_of(array));
        let seen = self.seen();
        let draft = draft.or_else(|| seen.often_shares().then_some(Draft::Changed(Vec::new(), None)))?;
        let array = self.operand_or_draft(op.args[0], 0, Types::ARRAY);
        let int = |this: &mut Self, position: usize| {
            this.operand_or_draft(op.args[position], position, Types::INT).payload
        };
        let has_int_item = seen.args[1] == Types::INT;
        Some(match (op.action, draft) {
            (Action::Length, Draft::New(items)) => Known::int(self.count(&items)),
            (Action::Length, Draft::Changed(..)) => Known::int(self.length(array.payload)),
            (Action::Get, Draft::New(items)) => {
                let index = int(self, 1);
                let (patches, nothing) = (self.checked_patches(&items, index), self.int(0));
                self.patched_item(&patches, index, |_| Known::int(nothing))
            }
            (Action::Get, Draft::Changed(patches, _)) => {
                let index = int(self, 1);
                self.patched_item(&patches, index, |this| this.element_of(array.payload, index))
            }
            (Action::Put, Draft::New(items)) if has_int_item => {
                let new = Patch { item: int(self, 1), index: int(self, 2) };
                let old = self.checked_patches(&items, new.index).into_iter();
                let items =
                    old.map(|old| self.patched_item(&[new], old.index, |_| Known::int(old.item)).payload);
                let items = items.collect();
                self.new_draft(items)
            }
            (Action::Put, Draft::Changed(mut patches, _))
                if has_int_item && patches.len() < MAX_DRAFT_ITEMS =>
            {
                let new = Patch { item: int(self, 1), index: int(self, 2) };
                let old = self.likely_item(array.payload, new.index);
                self.guard_tag(old.tag, old.types, Types::INT);
                if patches.is_empty() {
                    let items = self.items(array.payload, seen.storage());
                    let length = self.count_of(items);
                    self.guard_memory_for(length);
                }
                patches.retain(|old| self.term(old.index) != self.term(new.index));
                patches.push(new);
                self.add_draft(Draft::Changed(patches, seen.storage()), array.payload)
            }
            (Action::Append, Draft::New(mut items)) if has_int_item && items.len() < MAX_DRAFT_ITEMS => {
                items.push(int(self, 1));
                self.new_draft(items)
            }
            (Action::RemoveLast, Draft::New(mut items)) => {
                items.pop()?;
                self.new_draft(items)
            }
            _ => return None,
        })
    }

    /// Gives the array, with one count for the caller. It uses up one count of `old`: the array that a
    /// draft changes, or for a new array any value that is being dropped. It has no guards.
    pub(super) fn build(&mut self, draft: &Draft, old: Option<Known>) -> Known {
        let array = match (draft, old) {
            (Draft::New(items), None) => {
                let args = [self.context, self.count(items)];
                self.call(helpers::new_array as *const (), &args);
                self.load_field(field!(result))
            }
            (_, Some(old)) => self.reuse_or_allocate(draft, old),
            (Draft::Changed(..), None) => unreachable!("a change has its array"),
        };
        let (patches, storage) = match draft {
            Draft::New(items) => (&self.patches_of(items), Some(Storage::Ints)),
            Draft::Changed(patches, storage) => (patches, *storage),
        };
        // An old array may have grown under another name, so no earlier load of this is reused.
        let items = self.load_items(array, storage, Self::load);
        for patch in patches {
            let place = self.item_at(items, patch.index).payload;
            self.store(patch.item, place, 0);
        }
        Known::of(Types::ARRAY, array)
    }

    /// An array of the draft's shape that nothing else holds.
    fn reuse_or_allocate(&mut self, draft: &Draft, old: Known) -> clif::Value {
        let [allocate, done] = [(); 2].map(|()| self.builder.create_block());
        let (array, layout) = (self.builder.append_block_param(done, I64), self.input.layout);
        let tag = self.tag_of(old);
        self.go_on_if_equal(tag, Types::ARRAY.tag_of_one().cast_signed(), allocate);
        let holders = self.load(old.payload, 0);
        self.go_on_if_equal(holders, 1, allocate);
        if let Draft::New(items) = draft {
            let length = self.load(old.payload, layout.elements(Storage::Ints).length);
            self.go_on_if_equal(length, (items.len() as u8).into(), allocate);
            // An array with the other storage has no integers either.
            if items.is_empty() {
                let capacity = self.load(old.payload, layout.elements(Storage::Values).capacity);
                self.go_on_if_equal(capacity, 0, allocate);
            }
        }
        self.ins().jump(done, &[BlockArg::Value(old.payload)]);

        self.builder.set_cold_block(allocate);
        self.builder.switch_to_block(allocate);
        match draft {
            Draft::New(items) => {
                self.release(old);
                let count = self.count(items);
                self.call_rarely(helpers::new_array as *const (), &[count]);
            }
            Draft::Changed(patches, _) => {
                for (number, patch) in patches.iter().enumerate() {
                    self.store(
                        patch.index,
                        self.context,
                        field!(patched) + offset_of(number * size_of::<usize>()),
                    );
                }
                self.store_fuel();
                let args = [old.payload, self.count(patches)];
                self.call_rarely(helpers::copy_array as *const (), &args);
            }
        }
        let allocated = self.load_field(field!(result));
        self.ins().jump(done, &[BlockArg::Value(allocated)]);
        self.builder.switch_to_block(done);
        array
    }

    fn go_on_if_equal(&mut self, word: clif::Value, expected: i64, otherwise: Block) {
        if self.constant_in(word) != Some(expected) {
            let is_equal = self.ins().icmp_imm_s(IntCC::Equal, word, expected);
            self.jump_unless(is_equal, otherwise);
        }
    }

    /// The count of its elements at every depth.
    pub(super) fn weight(&mut self, array: Known) -> clif::Value {
        match self.draft_of(array) {
            Some(Draft::New(items)) => self.count(&items),
            _ => self.load(array.payload, self.input.layout.weight),
        }
    }

    /// The item of the last patch at that index, or else the original one.
    fn patched_item(
        &mut self,
        patches: &[Patch],
        index: clif::Value,
        original: impl FnOnce(&mut Self) -> Known,
    ) -> Known {
        let Some((last, earlier)) = patches.split_last() else { return original(self) };
        match (self.term(last.index), self.term(index)) {
            (a, b) if a == b => Known::int(last.item),
            (Term::Constant(_), Term::Constant(_)) => self.patched_item(earlier, index, original),
            _ => {
                let other = self.patched_item(earlier, index, original);
                let other = self.narrow(other, Types::INT).payload;
                let is_there = self.ins().icmp(IntCC::Equal, last.index, index);
                Known::int(self.ins().select(is_there, last.item, other))
            }
        }
    }

    /// The items of a new array with their indices, after a check that `index` is one of those.
    fn checked_patches(&mut self, items: &[clif::Value], index: clif::Value) -> Vec<Patch> {
        let length = self.count(items);
        self.guard_below(index, length);
        self.patches_of(items)
    }

    fn patches_of(&mut self, items: &[clif::Value]) -> Vec<Patch> {
        (0..).zip(items).map(|(index, &item)| Patch { index: self.int(index), item }).collect()
    }

    fn new_draft(&mut self, items: Vec<clif::Value>) -> Known {
        let (length, no_address) = (self.count(&items), self.int(0));
        self.guard_memory_for(length);
        self.add_draft(Draft::New(items), no_address)
    }

    fn add_draft(&mut self, draft: Draft, payload: clif::Value) -> Known {
        self.drafts.push(draft);
        Known { draft: Some(DraftId(self.drafts.len() as u32 - 1)), ..Known::of(Types::ARRAY, payload) }
    }

    /// Building a draft cannot fail, so none is begun once the memory is used up.
    fn guard_memory_for(&mut self, length: clif::Value) {
        let limit = self.load_field(field!(draft_limit));
        self.guard_compare(IntCC::UnsignedLessThan, length, limit);
    }

    fn count<T>(&mut self, items: &[T]) -> clif::Value {
        self.int((items.len() as u8).into())
    }
}
