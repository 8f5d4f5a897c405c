//! How handlers read, change and make arrays.
//!
//! A row that is taken from its table, changed and put back is copied once, and its original is then dropped.
//! That original is kept as the *spare*, and becomes the next such copy without a call.

use std::mem::ManuallyDrop;

use super::operands::At;
use super::values::require;
use super::{Cpu, Flow};
use crate::limit::{Limit, MAX_ARRAY_ELEMENTS};
use crate::runtime::{Array, Value};
use crate::vm::bytecode::{NO_GLOBAL, Row};
use crate::vm::memory::gather;
use crate::vm::raw::{Heap, Raw};
use crate::vm::recycler;

/// A longer copy is left to the evaluator, which looks for Ctrl-C each time.
const MAX_COPIED_ITEMS: usize = 256;

/// The global that is about to get a changed array.
#[derive(Clone, Copy)]
pub(super) enum Holder {
    /// Its index in the table, or [`NO_GLOBAL`].
    Constant(u16),
    Key(At),
}

impl Cpu<'_, '_> {
    #[inline(always)]
    pub(super) fn array(&self, slot: At) -> Option<&Array> {
        if let Value::Array(array) = self.value(slot) { Some(array) } else { None }
    }

    #[inline(always)]
    pub(super) fn row(&self, table: At, place: At) -> Option<&Array> {
        let row = self.array(table)?.values().get(self.index_in(place)?)?;
        if let Value::Array(row) = row { Some(row) } else { None }
    }

    #[inline(always)]
    pub(super) fn index_in(&self, source: At) -> Option<usize> {
        // A negative index becomes too large for any array.
        self.small(source)?.cast_unsigned().try_into().ok()
    }

    #[inline(always)]
    pub(super) fn get(
        &mut self,
        dst: At,
        index: usize,
        array: impl FnOnce(&Self) -> Option<&Array>,
    ) -> Option<Flow> {
        let array = array(self)?;
        match array.ints().get(index) {
            Some(&small) => self.put_small(dst, small),
            None => self.put_element(dst, At::found(array.values().get(index)?)),
        }
    }

    #[inline(always)]
    fn find(&mut self, holder: Holder) -> Option<At> {
        match holder {
            Holder::Constant(NO_GLOBAL) => None,
            Holder::Constant(index) => self.global(index.into()),
            Holder::Key(key) => self.global_under(key, 0),
        }
    }

    #[inline(always)]
    pub(super) fn put(&mut self, global: Holder, array: At, a: At, index: At) -> Option<Flow> {
        let index = self.index_in(index)?;
        if self.heap == Heap::MayChange {
            require(index < self.array(array)?.len())?;
            // It did not fit, so it makes way for one that may.
            self.context.spare = None;
            return self.change_with(global, array, a, Some(index), |array, item| array.set(index, item));
        }
        let Some(item) = self.array(array)?.small(index).and(self.small(a)) else {
            return self.put_row(global, array, a, index);
        };
        let unique = match self.unshare(array, global) {
            Some(unique) => unique,
            None => self.copy_to_spare(array)?,
        };
        *unique.small_mut(index)? = item;
        Some(Flow::Onward)
    }

    /// Replaces a row by one of the same size, and keeps the old one as the spare.
    #[inline(always)]
    fn put_row(&mut self, global: Holder, table: At, source: At, place: usize) -> Option<Flow> {
        let (Value::Array(old), Value::Array(row)) =
            (self.array(table)?.values().get(place)?, self.value(source))
        else {
            return None;
        };
        let is_spare = !old.is_shared() && old.values().is_empty() && old.weight() <= MAX_COPIED_ITEMS;
        // The table weighs more than its row, so it is not the new row.
        require(is_spare && old.weight() == row.weight() && self.context.spare.is_none())?;
        self.unshare(table, global)?;
        // Nothing fails from here on.
        let Value::Array(row) = self.value(source) else { return None };
        let row = ManuallyDrop::new(row.clone());
        let old = std::mem::replace(
            self.unshare(table, Holder::Constant(NO_GLOBAL))?.row_mut(place, 0)?,
            ManuallyDrop::into_inner(row),
        );
        std::mem::forget(self.context.spare.replace(old));
        Some(Flow::Onward)
    }

    /// Replaces a shared array by a copy, if the spare has the right size for that.
    #[inline(always)]
    fn copy_to_spare(&mut self, array: At) -> Option<&mut Array> {
        // SAFETY: as for `value_mut`. The spare is no register.
        let Value::Array(held) = (unsafe { &mut *array.0 }) else { return None };
        self.context.spare.as_mut()?.overwrite_ints(held)?;
        let mut original =
            ManuallyDrop::new(Value::Array(std::mem::replace(held, self.context.spare.take()?)));
        // SAFETY: as for `put_small`. This cannot fail, since the original was shared.
        unsafe { Raw::int(0).write_over(&mut original, Heap::Stays) }?;
        Some(held)
    }

    #[inline(always)]
    pub(super) fn append(&mut self, global: Holder, array: At, a: At) -> Option<Flow> {
        if self.heap == Heap::MayChange {
            return self.change_with(global, array, a, None, Array::push);
        }
        let item = self.small(a)?;
        require(self.array(array)?.has_spare_capacity())?;
        self.unshare(array, global)?.push_small(item).map(|()| Flow::Onward)
    }

    #[inline(always)]
    pub(super) fn extend(&mut self, global: Holder, array: At, tail: At) -> Option<Flow> {
        require(self.heap == Heap::MayChange && self.array(tail)?.len() <= MAX_COPIED_ITEMS)?;
        self.change_with(global, array, tail, None, |array, tail| match tail {
            Value::Array(tail) => array.extend(tail),
            _ => unreachable!("the tail is an array"),
        })
    }

    #[inline(always)]
    pub(super) fn remove_last(&mut self, global: Holder, array: At) -> Option<Flow> {
        let last = self.array(array)?.len().checked_sub(1)?;
        if self.heap == Heap::MayChange {
            return self.change(global, array, None, |array| array.pop().map(drop));
        }
        self.array(array)?.small(last)?;
        self.unshare(array, global)?.pop_small().map(|()| Flow::Onward)
    }

    #[inline(always)]
    pub(super) fn put_in_row(&mut self, path: &[Row], [key, table, a, index]: [At; 4]) -> Option<Flow> {
        if self.heap == Heap::MayChange {
            return self.escape_if_shared(key, table, path);
        }
        let (item, index) = (self.small(a)?, self.index_in(index)?);
        self.last_row(table, path)?.small(index)?;
        *self.unshare_rows(key, table, path, 0)?.small_mut(index)? = item;
        Some(Flow::Onward)
    }

    #[inline(always)]
    pub(super) fn append_to_row(&mut self, path: &[Row], [key, table, a]: [At; 3]) -> Option<Flow> {
        if self.heap == Heap::MayChange {
            return self.escape_if_shared(key, table, path);
        }
        let item = self.small(a)?;
        require(self.last_row(table, path)?.has_spare_capacity())?;
        require(self.array(table)?.weight() < MAX_ARRAY_ELEMENTS)?;
        self.unshare_rows(key, table, path, 1)?.push_small(item).map(|()| Flow::Onward)
    }

    /// Goes to the general code if a row must be copied anyway. That is quicker than the evaluator, and takes no steps back.
    #[inline(always)]
    fn escape_if_shared(&mut self, key: At, table: At, path: &[Row]) -> Option<Flow> {
        let (holder, array) = (self.find(Holder::Key(key)), self.array(table)?);
        let is_held = holder.and_then(|it| self.array(it)).is_some_and(|it| it.address() == array.address());
        require(array.holders() > 1 + usize::from(is_held) || self.last_row(table, path).is_none())?;
        let threaded = self.context.threaded;
        self.checked(*threaded.code.escapes.get(&threaded.address_of(self.cell))?)
    }

    /// Checks that each row is held only by its register and by the array before it.
    #[inline(always)]
    fn last_row(&self, table: At, path: &[Row]) -> Option<&Array> {
        let mut outer = table;
        for row in path {
            let (held, found) = (self.array(self.at(row.slot))?, self.row(outer, self.at(row.place))?);
            require(held.address() == found.address() && held.holders() == 2)?;
            outer = self.at(row.slot);
        }
        self.array(outer)
    }

    /// The [`Self::last_row`], which is to get `added` elements. The registers of the rows let go, so the
    /// caller must not fail afterwards.
    #[inline(always)]
    fn unshare_rows(&mut self, key: At, table: At, path: &[Row], added: usize) -> Option<&mut Array> {
        self.unshare(table, Holder::Key(key))?;
        // SAFETY: as for `value_mut`. Neither a row nor a place lies in the table's register.
        let Value::Array(table) = (unsafe { &mut *table.0 }) else { return None };
        let mut array = table;
        for row in path {
            self.put_small(self.at(row.slot), 0)?;
            array = array.row_mut(self.index_in(self.at(row.place))?, added)?;
        }
        Some(array)
    }

    #[inline(always)]
    pub(super) fn gather(&mut self) -> Option<Flow> {
        require(self.heap == Heap::MayChange)?;
        let length = gather(self.stack_mut()).ok()?;
        Some(self.slide(self.window.wrapping_sub(length), Flow::Onward))
    }

    /// An array that is put in itself is left to the evaluator.
    #[inline(always)]
    fn change_with(
        &mut self,
        global: Holder,
        array: At,
        item: At,
        index: Option<usize>,
        change: impl FnOnce(&mut Array, &Value) -> Result<(), Limit>,
    ) -> Option<Flow> {
        require(match (self.value(array), self.value(item)) {
            (Value::Array(array), Value::Array(item)) => array.address() != item.address(),
            (Value::Array(_), item) => !item.is_void(),
            _ => false,
        })?;
        // SAFETY: as for `value`. The change writes only to places that hold the array, and this one does not.
        let item = unsafe { &*item.0 };
        self.change(global, array, index, |array| change(array, item))
    }

    /// `change` replaces the element at `index`, or without one changes the length.
    #[inline(always)]
    fn change(
        &mut self,
        global: Holder,
        array: At,
        index: Option<usize>,
        change: impl FnOnce(&mut Array) -> Result<(), Limit>,
    ) -> Option<Flow> {
        let was_shared = matches!(self.value(array), Value::Array(held) if held.is_shared());
        let has_let_go = was_shared && self.unshare(array, global).is_some();
        // SAFETY: as for `value_mut`. The recycler holds no register.
        let Value::Array(held) = (unsafe { &mut *array.0 }) else { return None };
        let open = self.context.recycler.begin_cheap_change(held);
        require(!recycler::may_track(held))?;
        let has_changed = self.context.recycler.make_change(open, held, index, change).is_ok();
        if has_let_go && !has_changed {
            let global = self.find(global)?;
            self.store(global, array);
        }
        require(has_changed)
    }

    /// The array in a register, once nothing else holds it. If the only other holder is `global`, which
    /// is about to be overwritten, that lets go, so the caller must not fail afterwards.
    #[inline(always)]
    fn unshare(&mut self, array: At, global: Holder) -> Option<&mut Array> {
        let Value::Array(held) = self.value(array) else { return None };
        if held.is_shared() {
            require(held.holders() == 2)?;
            let (address, global) = (held.address(), self.find(global)?);
            require(self.array(global)?.address() == address)?;
            // SAFETY: as for `put_small`.
            unsafe { Raw::int(0).write_over(self.value_mut(global), Heap::Stays) }?;
        }
        if let Value::Array(array) = self.value_mut(array) { Some(array) } else { None }
    }
}
