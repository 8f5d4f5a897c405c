use std::borrow::Cow;
use std::fmt;
use std::rc::Rc;

use super::elements::{Elements, MIN_CAPACITY, Room, Storage, reused_capacity};
use super::{Int, Value};
use crate::limit::{Limit, MAX_ARRAY_ELEMENTS};

/// An array with value semantics: it is changed in place while nothing else holds it, and copied
/// first otherwise. An operation that fails leaves it as it was.
#[derive(Clone)]
pub(crate) struct Array(pub(super) Rc<Elements>);

impl Array {
    /// For machine code: where the integers, the values and the weight lie, from [`Self::address`] on.
    #[cfg(feature = "native")]
    pub(crate) const FIELD_OFFSETS: [usize; 3] = [
        std::mem::offset_of!(Elements, ints),
        std::mem::offset_of!(Elements, values),
        std::mem::offset_of!(Elements, weight),
    ];

    pub(crate) fn new(items: &[Value]) -> Result<Self, Limit> {
        let ((storage, weight), room) = (shape_of(items)?, Room::new(items.len())?);
        Ok(Self(Elements::new(storage, room, weight, |new| items.iter().for_each(|item| new.push(item)))))
    }

    /// As [`Self::new`], but it moves the items and leaves small integers. A failure leaves them where they were.
    pub(crate) fn taking(items: &mut [Value]) -> Result<Self, Limit> {
        let ((storage, weight), room) = (shape_of(items)?, Room::new(capacity_for(items.len()))?);
        Ok(Self(Elements::new(storage, room, weight, |new| match storage {
            Storage::Ints => new.ints.extend(items.iter().map(|item| item.small().unwrap_or_default())),
            Storage::Values => new.values.extend(items.iter_mut().map(|item| match item {
                Value::Int(Int::Small(small)) => Value::from(*small),
                other => std::mem::replace(other, Value::from(0)),
            })),
        })))
    }

    /// It may take the memory over its limit, for a caller that cannot fail.
    #[cfg(feature = "native")]
    pub(crate) fn zeros_beyond_limit(length: usize, storage: Storage) -> Self {
        let room = Room::beyond_limit(capacity_for(length));
        Self(Elements::new(storage, room, length, |new| match storage {
            Storage::Ints => new.ints.resize(length, 0),
            Storage::Values => new.values.resize_with(length, || 0.into()),
        }))
    }

    /// As [`Self::zeros_beyond_limit`].
    #[cfg(feature = "native")]
    #[inline]
    pub(crate) fn copy_beyond_limit(&self, additional: usize) -> Self {
        let needed = self.len() + additional;
        let capacity = if self.is_shared() {
            capacity_of_copy(needed, additional)
        } else {
            super::elements::grown_capacity(needed)
        };
        self.copy(self.storage(), Room::beyond_limit(capacity))
    }

    #[inline]
    pub(crate) fn has_room_for(&self, additional: usize) -> bool {
        self.len() + additional <= self.0.capacity()
    }

    #[inline]
    pub(crate) fn len(&self) -> usize {
        self.0.len()
    }

    #[inline]
    pub(crate) fn storage(&self) -> Storage {
        self.0.storage()
    }

    /// Its elements if it has [`Storage::Ints`], and otherwise none.
    #[inline]
    pub(crate) fn ints(&self) -> &[i64] {
        &self.0.ints
    }

    /// Its elements if it has [`Storage::Values`], and otherwise none.
    #[inline]
    pub(crate) fn values(&self) -> &[Value] {
        &self.0.values
    }

    #[inline]
    pub(crate) fn get(&self, index: usize) -> Option<Value> {
        self.ints().get(index).map(|&small| small.into()).or_else(|| self.values().get(index).cloned())
    }

    pub(crate) fn iter(&self) -> impl Iterator<Item = Cow<'_, Value>> {
        let ints = self.ints().iter().map(|&small| Cow::Owned(small.into()));
        ints.chain(self.values().iter().map(Cow::Borrowed))
    }

    /// For machine code, which changes an array that a register and a global both hold.
    #[cfg(feature = "native")]
    pub(crate) fn elements(&self) -> *mut Elements {
        Rc::as_ptr(&self.0).cast_mut()
    }

    /// Equal for two arrays only if they share their elements.
    #[inline]
    pub(crate) fn address(&self) -> usize {
        Rc::as_ptr(&self.0).addr()
    }

    #[inline]
    pub(crate) fn holders(&self) -> usize {
        Rc::strong_count(&self.0)
    }

    /// The count of its elements at every depth.
    #[inline]
    pub(crate) fn weight(&self) -> usize {
        self.0.weight
    }

    #[inline]
    pub(crate) fn is_shared(&self) -> bool {
        self.holders() > 1
    }

    #[inline]
    pub(crate) fn push(&mut self, item: &Value) -> Result<(), Limit> {
        self.prepare(self.0.weight + weight_of(item), 1, Storage::for_item(item))?.push(item);
        Ok(())
    }

    pub(crate) fn extend(&mut self, tail: &Self) -> Result<(), Limit> {
        self.prepare(self.0.weight + tail.0.weight, tail.len(), tail.storage())?.extend(&tail.0);
        Ok(())
    }

    /// Takes the last element, if there is one.
    pub(crate) fn pop(&mut self) -> Result<Option<Value>, Limit> {
        let Some(last) = self.len().checked_sub(1) else { return Ok(None) };
        let elements = self.prepare(self.0.weight - self.weight_at(last), 0, Storage::Ints)?;
        Ok(elements.ints.pop().map(Value::from).or_else(|| elements.values.pop()))
    }

    /// Replaces an element. The index must be in range.
    #[inline]
    pub(crate) fn set(&mut self, index: usize, item: &Value) -> Result<(), Limit> {
        let weight = self.0.weight - self.weight_at(index) + weight_of(item);
        let elements = self.prepare(weight, 0, Storage::for_item(item))?;
        match elements.ints.get_mut(index).zip(item.small()) {
            Some((old, small)) => *old = small,
            None => elements.values[index].assign(item),
        }
        Ok(())
    }

    /// Replaces an element of the array that these places lead to, or without an index appends to that array.
    /// All numbers must be in range. Near the limit on elements, it may fail where the result would fit.
    pub(crate) fn change_row(
        &mut self,
        places: &[usize],
        index: Option<usize>,
        item: &Value,
    ) -> Result<(), Limit> {
        let Some((&place, deeper)) = places.split_first() else {
            return if let Some(index) = index { self.set(index, item) } else { self.push(item) };
        };
        checked_weight(self.0.weight + weight_of(item))?;
        let Elements { values, weight, .. } = self.prepare(self.0.weight, 0, Storage::Values)?;
        let Value::Array(row) = &mut values[place] else { unreachable!("a row is an array") };
        let others = *weight - row.0.weight;
        row.change_row(deeper, index, item)?;
        *weight = others + row.0.weight;
        Ok(())
    }

    /// Becomes equal to an array of the same storage, which differs only in its length and at these indices.
    pub(crate) fn update_from(&mut self, newer: &Self, changed: &[usize]) -> Result<(), Limit> {
        let common = self.len().min(newer.len());
        let elements = self.prepare(newer.weight(), newer.len() - common, newer.storage())?;
        match newer.storage() {
            Storage::Ints => update(&mut elements.ints, newer.ints(), changed),
            Storage::Values => update(&mut elements.values, newer.values(), changed),
        }
        Ok(())
    }

    /// The array at `place`, if nothing else holds this one. The caller must add exactly so many elements to it.
    #[inline]
    pub(crate) fn row_mut(&mut self, place: usize, added: usize) -> Option<&mut Self> {
        let Elements { values, weight, .. } = Rc::get_mut(&mut self.0)?;
        let Value::Array(row) = values.get_mut(place)? else { return None };
        *weight += added;
        Some(row)
    }

    /// The array at `place`, if nothing else holds this one. The caller may take it, but can then only drop this one.
    #[inline]
    pub(crate) fn row_to_take(&mut self, place: usize) -> Option<&mut Value> {
        Rc::get_mut(&mut self.0)?.values.get_mut(place).filter(|item| matches!(item, Value::Array(_)))
    }

    /// An element, if it is a small integer.
    #[inline]
    pub(crate) fn small(&self, index: usize) -> Option<i64> {
        self.ints().get(index).copied().or_else(|| self.values().get(index)?.small())
    }

    /// An element to overwrite, if it is a small integer and nothing else holds the array.
    #[inline]
    pub(crate) fn small_mut(&mut self, index: usize) -> Option<&mut i64> {
        let Elements { ints, values, .. } = Rc::get_mut(&mut self.0)?;
        ints.get_mut(index).or_else(|| match values.get_mut(index)? {
            Value::Int(Int::Small(small)) => Some(small),
            _ => None,
        })
    }

    /// Becomes a copy of `original`, if both have equally many [`Self::ints`] and nothing else holds this one.
    #[inline(always)]
    #[expect(clippy::inline_always, reason = "a handler of the VM must call no function")]
    pub(crate) fn overwrite_ints(&mut self, original: &Self) -> Option<()> {
        let is_alike = self.ints().len() == original.ints().len() && !original.ints().is_empty();
        for (copy, small) in
            Rc::get_mut(&mut self.0).filter(|_| is_alike)?.ints.iter_mut().zip(original.ints())
        {
            *copy = *small;
        }
        Some(())
    }

    /// Whether one more small integer fits without allocating.
    #[inline]
    pub(crate) fn has_spare_capacity(&self) -> bool {
        self.has_room_for(1) && self.0.weight < MAX_ARRAY_ELEMENTS
    }

    /// Appends only if that takes neither a copy nor an allocation.
    #[inline]
    pub(crate) fn push_small(&mut self, small: i64) -> Option<()> {
        let elements = Rc::get_mut(&mut self.0).filter(|elements| elements.weight < MAX_ARRAY_ELEMENTS)?;
        if elements.ints.len() != elements.ints.capacity() {
            elements.ints.push(small);
        } else if elements.values.len() != elements.values.capacity() {
            elements.values.push(small.into());
        } else {
            return None;
        }
        elements.weight += 1;
        Some(())
    }

    /// Removes the last element only if it is a small integer and nothing else holds the array.
    #[inline]
    pub(crate) fn pop_small(&mut self) -> Option<()> {
        let elements = Rc::get_mut(&mut self.0)?;
        if elements.ints.pop().is_none() {
            // A small integer owns nothing, and forgetting it keeps the code for dropping values out of the VM.
            elements.values.last()?.small()?;
            std::mem::forget(elements.values.pop());
        }
        elements.weight -= 1;
        Some(())
    }

    #[inline]
    fn weight_at(&self, index: usize) -> usize {
        self.values().get(index).map_or(1, weight_of)
    }

    /// The elements, held by this array alone and with room for `additional` more that need this storage.
    #[inline]
    fn prepare(
        &mut self,
        new_weight: usize,
        additional: usize,
        storage: Storage,
    ) -> Result<&mut Elements, Limit> {
        checked_weight(new_weight)?;
        if self.is_shared() {
            let capacity = capacity_of_copy(self.len() + additional, additional);
            *self = self.copy(storage.max(self.storage()), Room::new(capacity)?);
        }
        let elements = Rc::get_mut(&mut self.0).expect("the array was just made unique");
        elements.reserve(additional, storage)?;
        elements.weight = new_weight;
        Ok(elements)
    }

    #[inline]
    fn copy(&self, storage: Storage, room: Room) -> Self {
        Self(Elements::new(storage, room, self.0.weight, |new| new.extend(&self.0)))
    }
}

impl Drop for Array {
    #[inline]
    fn drop(&mut self) {
        if !self.is_shared() {
            Elements::discard(&mut self.0);
        }
    }
}

fn update<T: Clone>(old: &mut Vec<T>, newer: &[T], changed: &[usize]) {
    old.truncate(newer.len());
    for &index in changed {
        if let Some(item) = old.get_mut(index) {
            item.clone_from(&newer[index]);
        }
    }
    old.extend_from_slice(&newer[old.len()..]);
}

/// The storage and the weight of an array of these items.
#[inline]
fn shape_of(items: &[Value]) -> Result<(Storage, usize), Limit> {
    let ints = items.iter().take_while(|item| item.small().is_some()).count();
    let weight = checked_weight(ints + items[ints..].iter().map(weight_of).sum::<usize>())?;
    Ok((if ints == items.len() { Storage::Ints } else { Storage::Values }, weight))
}

#[inline]
fn capacity_of_copy(needed: usize, additional: usize) -> usize {
    if additional == 0 { needed } else { reused_capacity(needed).unwrap_or(needed) }
}

/// A new array that is empty is about to be filled.
#[inline]
fn capacity_for(length: usize) -> usize {
    if length == 0 { MIN_CAPACITY } else { length }
}

#[inline]
fn weight_of(item: &Value) -> usize {
    match item {
        Value::Array(array) => 1 + array.0.weight,
        _ => 1,
    }
}

#[inline]
fn checked_weight(weight: usize) -> Result<usize, Limit> {
    if weight <= MAX_ARRAY_ELEMENTS { Ok(weight) } else { Err(Limit::ArraySize) }
}

impl fmt::Debug for Array {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(f, "Array({} elements)", self.len())
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn only_a_shared_array_is_copied() {
        let mut array = Array::new(&[Value::from(1)]).unwrap();
        let address = Rc::as_ptr(&array.0);
        array.push(&Value::from(2)).unwrap();
        assert_eq!(Rc::as_ptr(&array.0), address);
        let snapshot = array.clone();
        array.pop().unwrap();
        assert_eq!((array.len(), snapshot.len()), (1, 2));
    }

    #[test]
    fn integers_survive_a_change_of_storage() {
        let changes: [fn(&mut Array, &Value); 3] = [
            |array, other| array.push(other).unwrap(),
            |array, other| array.extend(&Array::new(std::slice::from_ref(other)).unwrap()).unwrap(),
            |array, other| array.push(&Value::from(3)).and_then(|()| array.set(2, other)).unwrap(),
        ];
        for (change, is_shared) in changes.into_iter().flat_map(|change| [(change, false), (change, true)]) {
            let mut array = Array::new(&[1, 2].map(Value::from)).unwrap();
            let snapshot = is_shared.then(|| array.clone());
            assert_eq!(array.storage(), Storage::Ints);
            change(&mut array, &Value::Code(0));
            array.extend(&Array::new(&[Value::from(4)]).unwrap()).unwrap();
            let items: Vec<_> = array.iter().map(|item| item.small()).collect();
            assert_eq!((items, array.weight()), (vec![Some(1), Some(2), None, Some(4)], 4));
            assert!(snapshot.is_none_or(|snapshot| snapshot.ints() == [1, 2]));
        }
    }

    #[test]
    fn a_million_levels_drop_without_recursion() {
        let wrap = |inner, _| Array::new(&[Value::Array(inner)]).unwrap();
        let deep = (0..1_000_000).fold(Array::new(&[]).unwrap(), wrap);
        assert_eq!(deep.0.weight, 1_000_000);
    }

    #[test]
    fn doubling_by_nesting_meets_the_limit() {
        let double = |inner: Array, _| Array::new(&[Value::Array(inner.clone()), Value::Array(inner)]);
        assert_eq!((0..64).try_fold(Array::new(&[]).unwrap(), double).unwrap_err(), Limit::ArraySize);
    }
}
