//! Arrays that exist only in variables until they are stored.
//!
//! A *draft* is a short new array, or a shared array with a few changes. Its elements may be drafts too. One that
//! is dropped before the next commit is never built. Any other takes over the memory of an array that has
//! lost its last holder by then, if there is one. So a row that is read from a table, changed and put back
//! is not copied, even if it lies in another row.

use cranelift_codegen::ir::condcodes::IntCC;
use cranelift_codegen::ir::{self as clif, InstBuilder};

use super::arrays::UNSEEN;
use super::data::NeedsEvaluator;
use super::reuse::Term;
use super::values::Known;
use super::{Translator, field};
use crate::limit::MAX_ARRAY_ELEMENTS;
use crate::runtime::Storage;
use crate::vm::ir::{Action, Op, Operand, Reg};
use crate::vm::native::helpers::MAX_DRAFT_ITEMS;
use crate::vm::native::profile::Blame;
use crate::vm::native::signature::Cell;
use crate::vm::types::Types;

#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) enum DraftId {
    Array(u32),
    /// An integer, which is found by its payload.
    Wide,
}

#[derive(Clone)]
pub(super) enum Draft {
    New(Vec<Known>),
    /// Of the array in the payload.
    Changed(Changes),
}

/// They happen in the order of these fields.
#[derive(Clone, Default)]
pub(super) struct Changes {
    /// How many integers leave the end.
    pub(super) removed: u8,
    /// An integer replaces only an integer, and an array only an array.
    pub(super) patches: Vec<Patch>,
    pub(super) appended: Vec<Patch>,
    pub(super) added_weight: Option<clif::Value>,
    /// It is known if the length changes.
    pub(super) storage: Option<Storage>,
}

#[derive(Clone, Copy)]
pub(super) struct Patch {
    pub(super) index: clif::Value,
    pub(super) item: Known,
}

impl Changes {
    pub(super) fn new_items(&self) -> impl Iterator<Item = Patch> {
        self.patches.iter().chain(&self.appended).copied()
    }

    pub(super) fn growth(&self) -> i64 {
        i64::from(self.appended.len() as u8) - i64::from(self.removed)
    }
}

pub(super) fn storage_for(items: &[Known]) -> Storage {
    if items.iter().all(|item| item.types == Types::INT) { Storage::Ints } else { Storage::Values }
}

impl Translator<'_, '_> {
    pub(super) fn draft_of(&self, value: Known) -> Option<Draft> {
        if let DraftId::Array(index) = value.draft? {
            Some(self.drafts[index as usize].clone())
        } else {
            None
        }
    }

    /// Does an `Action::Gather` of a few integers and arrays that are all in variables.
    pub(super) fn gather(&mut self) -> Result<(), NeedsEvaluator> {
        let mut items = Vec::new();
        let (mark, position) = loop {
            let position = -1 - i32::from(items.len() as u8);
            match self.state.current(Cell::Reg(Reg::Value(position))) {
                Some(item) if [Types::INT, Types::ARRAY].contains(&item.types) => {
                    items.insert(0, item);
                }
                Some(mark) if mark.types == Types::ATOM => break (mark, position),
                _ => return Err(NeedsEvaluator),
            }
        };
        self.guard_not_void(mark);
        let array = self.new_draft(items).ok_or(NeedsEvaluator)?;
        self.write(Cell::Reg(Reg::Value(position)), array, Types::ATOM);
        self.slide(position + 1);
        Ok(())
    }

    /// All that a draft has put in its array, at any depth.
    pub(super) fn items_within(&self, value: Known) -> Vec<Known> {
        let items = match self.draft_or_unchanged(value) {
            Draft::New(items) => items,
            Draft::Changed(changes) => changes.new_items().map(|patch| patch.item).collect(),
        };
        items.into_iter().flat_map(|item| [item].into_iter().chain(self.items_within(item))).collect()
    }

    /// Does an operation on an array, if that is a draft or is better changed as one.
    pub(super) fn on_draft(&mut self, op: &Op) -> Option<Known> {
        if self.input.profile.has_given_up(Blame::Draft(self.place.block, self.place.index)) {
            self.commit_here();
        }
        let is_draft = |operand: &Operand| {
            operand.reg().and_then(|reg| self.state.current(Cell::Reg(reg))?.draft).is_some()
        };
        let (seen, has_rows) = (self.seen(), !op.rows().is_empty());
        let mut arrays = op
            .args
            .first()
            .filter(|_| op.is_on_array())
            .into_iter()
            .chain(op.rows().iter().map(|[row, _]| row));
        let is_better = arrays.any(is_draft) || seen.often_shares() || has_rows && seen.item == Types::ARRAY;
        if is_better { self.as_draft(op) } else { None }
    }

    /// Does an operation on an array without building or changing any, if it can.
    pub(super) fn as_draft(&mut self, op: &Op) -> Option<Known> {
        let seen = self.seen();
        let array = self.operand_or_draft(op.args[0], 0, Types::ARRAY);
        match op.action {
            Action::Length => Some(Known::int(self.length_of(array))),
            Action::Get => {
                let index = self.operand_or_draft(op.args[1], 1, Types::INT).payload;
                self.get_from_draft(array, index)
            }
            Action::RemoveLast => self.remove_from_draft(array, seen.storage()),
            Action::Extend => None,
            _ => self.add_to_draft(op, array),
        }
    }

    /// Does a `Put` or an `Append` on the last row, and puts each row in the array before it.
    fn add_to_draft(&mut self, op: &Op, table: Known) -> Option<Known> {
        let (seen, rest) = (self.seen(), op.item_and_rest());
        if ![Types::INT, Types::ARRAY].contains(&seen.item) {
            return None;
        }
        let (mut outer, mut array) = (Vec::new(), table);
        for &[row, place] in op.rows() {
            outer.push((array, self.operand_or_draft(place, UNSEEN, Types::INT).payload));
            array = self.operand_or_draft(row, UNSEEN, Types::ARRAY);
        }
        let item = self.blaming_profile(true, |this| this.operand_or_draft(rest[0], UNSEEN, seen.item));
        let mut changed = if let Action::Put | Action::PutInRow(_) = op.action {
            let index = self.operand_or_draft(rest[1], UNSEEN, Types::INT).payload;
            self.put_in_draft(array, Patch { index, item })?
        } else {
            self.append_to_draft(array, item, seen.storage())?
        };
        for (array, index) in outer.into_iter().rev() {
            changed = self.put_in_draft(array, Patch { index, item: changed })?;
        }
        self.clear_rows(op);
        Some(changed)
    }

    fn get_from_draft(&mut self, array: Known, index: clif::Value) -> Option<Known> {
        match self.draft_or_unchanged(array) {
            Draft::New(items) => {
                let (patches, nothing) = (self.checked_patches(&items, index)?, self.int(0));
                Some(self.patched_item(&patches, index, |_| Known::int(nothing)))
            }
            Draft::Changed(changes) => {
                self.prepare_index(array, &changes, index)?;
                Some(self.patched_item(&changes.patches, index, |this| this.element_of(array.payload, index)))
            }
        }
    }

    fn put_in_draft(&mut self, array: Known, new: Patch) -> Option<Known> {
        let mut changes = match self.draft_or_unchanged(array) {
            Draft::New(_) if new.item.types != Types::INT && self.constant_in(new.index).is_none() => {
                return None;
            }
            Draft::New(items) => {
                let old = self.checked_patches(&items, new.index)?.into_iter();
                let items = old.map(|old| self.patched_item(&[new], old.index, |_| old.item)).collect();
                return self.new_draft(items);
            }
            Draft::Changed(changes) => changes,
        };
        self.prepare_index(array, &changes, new.index)?;
        if new.item.types == Types::INT {
            let old = self.likely_item(array.payload, new.index);
            self.guard_tag(old.tag, old.types, Types::INT);
            changes.storage = changes.storage.or(self.seen().storage());
        } else {
            let old =
                self.patched_item(&changes.patches, new.index, |this| this.row_of(array.payload, new.index));
            let old = self.narrow(old, Types::ARRAY);
            if let Some(weight) = self.weight_gain(old, new.item) {
                self.add_weight(array, &mut changes, weight);
            }
            changes.storage = Some(Storage::Values);
        }
        changes.patches.retain(|old| self.term(old.index) != self.term(new.index));
        changes.patches.push(new);
        self.changed_draft(array, changes)
    }

    fn append_to_draft(&mut self, array: Known, item: Known, storage: Option<Storage>) -> Option<Known> {
        let mut changes = match self.draft_or_unchanged(array) {
            Draft::New(items) => return self.new_draft([items, vec![item]].concat()),
            Draft::Changed(changes) => changes,
        };
        let storage = storage.filter(|&storage| storage == Storage::Values || item.types == Types::INT)?;
        self.check_storage(array, &mut changes, storage)?;
        let inner = if item.types == Types::INT { self.int(0) } else { self.weight(item) };
        let weight = self.ins().iadd_imm_s(inner, 1);
        self.add_weight(array, &mut changes, weight);
        changes.appended.push(Patch { index: self.length_of(array), item });
        self.changed_draft(array, changes)
    }

    fn remove_from_draft(&mut self, array: Known, storage: Option<Storage>) -> Option<Known> {
        let mut changes = match self.draft_or_unchanged(array) {
            Draft::New(mut items) => return items.pop().and_then(|_| self.new_draft(items)),
            Draft::Changed(changes) if changes.new_items().next().is_some() => return None,
            Draft::Changed(changes) => changes,
        };
        self.check_storage(array, &mut changes, storage.filter(|&storage| storage == Storage::Ints)?)?;
        let (length, weight) = (self.length_of(array), self.int(-1));
        self.guard(length);
        self.add_weight(array, &mut changes, weight);
        changes.removed = changes.removed.checked_add(1)?;
        self.changed_draft(array, changes)
    }

    fn draft_or_unchanged(&self, array: Known) -> Draft {
        self.draft_of(array).unwrap_or(Draft::Changed(Changes::default()))
    }

    /// Makes sure that an index within the original array is within the draft too. Gives `None` if the draft has elements beyond that.
    fn prepare_index(&mut self, array: Known, changes: &Changes, index: clif::Value) -> Option<()> {
        if changes.removed > 0 {
            let length = self.length_of(array);
            self.guard_below(index, length);
        }
        changes.appended.is_empty().then_some(())
    }

    /// Gives `None` if it is known to have the other.
    fn check_storage(&mut self, array: Known, changes: &mut Changes, storage: Storage) -> Option<()> {
        if changes.storage.is_none() {
            let capacity = self.load(array.payload, self.input.layout.elements(Storage::Values).capacity);
            let comparison = if storage == Storage::Ints { IntCC::Equal } else { IntCC::NotEqual };
            self.blaming_profile(true, |this| this.guard_constant(comparison, capacity, 0));
        }
        (*changes.storage.get_or_insert(storage) == storage).then_some(())
    }

    /// `changes` started as those of `array`, and have had no weight added since.
    fn add_weight(&mut self, array: Known, changes: &mut Changes, added: clif::Value) {
        let old = self.weight(array);
        let new = self.ins().iadd(old, added);
        self.guard_weight(new);
        changes.added_weight =
            Some(changes.added_weight.map_or(added, |earlier| self.ins().iadd(earlier, added)));
    }

    /// How much more an array weighs than the one that it replaces, unless that is known to be nothing.
    pub(super) fn weight_gain(&mut self, old: Known, new: Known) -> Option<clif::Value> {
        if let (Draft::Changed(before), Draft::Changed(after)) =
            (self.draft_or_unchanged(old), self.draft_or_unchanged(new))
            && old.payload == new.payload
            && before.added_weight.is_none()
        {
            return after.added_weight;
        }
        let [removed, added] = [old, new].map(|array| self.weight(array));
        Some(self.ins().isub(added, removed))
    }

    /// The count of its elements at every depth.
    pub(super) fn weight(&mut self, array: Known) -> clif::Value {
        match self.draft_or_unchanged(array) {
            Draft::New(items) => self.weight_of_new(&items),
            Draft::Changed(Changes { added_weight, .. }) => {
                let weight = self.load(array.payload, self.input.layout.weight);
                added_weight.map_or(weight, |added| self.ins().iadd(weight, added))
            }
        }
    }

    fn weight_of_new(&mut self, items: &[Known]) -> clif::Value {
        items.iter().filter(|item| item.types == Types::ARRAY).fold(self.count(items), |sum, &row| {
            let weight = self.weight(row);
            self.ins().iadd(sum, weight)
        })
    }

    fn length_of(&mut self, array: Known) -> clif::Value {
        match self.draft_or_unchanged(array) {
            Draft::New(items) => self.count(&items),
            Draft::Changed(changes) => {
                let length = self.length(array.payload);
                if changes.growth() == 0 { length } else { self.ins().iadd_imm_s(length, changes.growth()) }
            }
        }
    }

    /// The item of the last patch at that index, or else the original one. Where only the run can tell, it chooses
    /// between integers, and for any other items checks that the indices differ.
    fn patched_item(
        &mut self,
        patches: &[Patch],
        index: clif::Value,
        original: impl FnOnce(&mut Self) -> Known,
    ) -> Known {
        let Some((last, earlier)) = patches.split_last() else { return original(self) };
        match (self.term(last.index), self.term(index)) {
            (a, b) if a == b => last.item,
            (Term::Constant(_), Term::Constant(_)) => self.patched_item(earlier, index, original),
            _ => {
                let other = self.patched_item(earlier, index, original);
                let is_there = self.ins().icmp(IntCC::Equal, last.index, index);
                if last.item.types | other.types == Types::INT {
                    return Known::int(self.ins().select(is_there, last.item.payload, other.payload));
                }
                let blame = self.blame.replace(Blame::Draft(self.place.block, self.place.index));
                self.guard_not(is_there);
                self.blame = blame;
                other
            }
        }
    }

    /// The items of a new array with their indices, after a check that `index` is one of those. Gives `None` if only the
    /// run could choose between arrays.
    fn checked_patches(&mut self, items: &[Known], index: clif::Value) -> Option<Vec<Patch>> {
        if storage_for(items) == Storage::Values {
            self.constant_in(index)?;
        }
        let length = self.count(items);
        self.guard_below(index, length);
        Some(self.patches_of(items))
    }

    pub(super) fn patches_of(&mut self, items: &[Known]) -> Vec<Patch> {
        (0..).zip(items).map(|(index, &item)| Patch { index: self.int(index), item }).collect()
    }

    fn new_draft(&mut self, items: Vec<Known>) -> Option<Known> {
        let (length, no_address) = (self.count(&items), self.int(0));
        self.guard_memory_for(length);
        if storage_for(&items) == Storage::Values {
            let weight = self.weight_of_new(&items);
            self.guard_weight(weight);
        }
        self.add_draft(Draft::New(items), no_address)
    }

    fn changed_draft(&mut self, array: Known, changes: Changes) -> Option<Known> {
        if array.draft.is_none() {
            let items = self.items(array.payload, changes.storage);
            let length = self.count_of(items);
            self.guard_memory_for(length);
        }
        self.add_draft(Draft::Changed(changes), array.payload)
    }

    /// Gives `None` if it has too many items.
    fn add_draft(&mut self, draft: Draft, payload: clif::Value) -> Option<Known> {
        self.drafts.push(draft);
        let array = Known {
            draft: Some(DraftId::Array(self.drafts.len() as u32 - 1)),
            ..Known::of(Types::ARRAY, payload)
        };
        (self.items_within(array).len() <= MAX_DRAFT_ITEMS).then_some(array)
    }

    pub(super) fn guard_weight(&mut self, weight: clif::Value) {
        self.guard_constant(IntCC::UnsignedLessThanOrEqual, weight, i64::from(MAX_ARRAY_ELEMENTS as u32));
    }

    /// Building a draft cannot fail, so none is begun once the memory is used up.
    pub(super) fn guard_memory_for(&mut self, length: clif::Value) {
        let limit = self.load_field(field!(draft_limit));
        self.guard_compare(IntCC::UnsignedLessThan, length, limit);
    }

    pub(super) fn count<T>(&mut self, items: &[T]) -> clif::Value {
        self.int((items.len() as u8).into())
    }
}
