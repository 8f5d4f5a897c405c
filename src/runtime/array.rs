use std::cell::RefCell;
use std::fmt;
use std::rc::Rc;

use super::memory::Charge;
use super::{Int, Value};
use crate::limit::{Limit, MAX_ARRAY_ELEMENTS};

/// An array that grows has room for at least so many elements.
const MIN_CAPACITY: usize = 4;
/// At most so many small arrays of each capacity are kept for reuse, which is about 6 MB.
const MAX_UNUSED: usize = 1 << 15;

thread_local! {
    /// Empty arrays that nothing holds, by their capacity. Reusing one is much quicker than the allocator.
    static UNUSED: RefCell<[Vec<Rc<Elements>>; MIN_CAPACITY + 1]> = const { RefCell::new([const { Vec::new() }; _]) };
}

/// An array with value semantics: it is changed in place while nothing else holds it, and copied
/// first otherwise. An operation that fails leaves it as it was.
#[derive(Clone)]
pub(crate) struct Array(Rc<Elements>);

pub(crate) struct Elements {
    items: Vec<Value>,
    /// The count of elements at every depth. Its limit also bounds the time to print the array.
    weight: usize,
    /// At least so many of the first items are small integers, so machine code need not look at their tags.
    leading_ints: usize,
    charge: Charge,
}

/// What [`Elements`] records about its items.
#[derive(Clone, Copy)]
struct Shape {
    weight: usize,
    leading_ints: usize,
}

impl Shape {
    #[inline]
    fn of(items: &[Value]) -> Result<Self, Limit> {
        let leading_ints = leading_ints(items);
        let weight = leading_ints + items[leading_ints..].iter().map(weight_of).sum::<usize>();
        Ok(Self { weight: checked_weight(weight)?, leading_ints })
    }
}

/// Space for so many items, which has been charged for.
struct Room {
    capacity: usize,
    charge: Charge,
}

impl Room {
    #[inline]
    fn new(capacity: usize) -> Result<Self, Limit> {
        Ok(Self { capacity, charge: Charge::new(capacity * size_of::<Value>())? })
    }

    #[cfg(feature = "native")]
    fn beyond_limit(capacity: usize) -> Self {
        Self { capacity, charge: Charge::beyond_limit(capacity * size_of::<Value>()) }
    }
}

impl Array {
    /// For machine code: where the items, the weight and the leading integers lie, from [`Self::address`] on.
    #[cfg(feature = "native")]
    pub(crate) const FIELD_OFFSETS: [usize; 3] = [
        std::mem::offset_of!(Elements, items),
        std::mem::offset_of!(Elements, weight),
        std::mem::offset_of!(Elements, leading_ints),
    ];

    pub(crate) fn new(items: &[Value]) -> Result<Self, Limit> {
        Ok(Self::copy_of(items, Shape::of(items)?, Room::new(items.len())?))
    }

    /// As [`Self::new`], but it moves the items and leaves small integers. A failure leaves them where they were.
    pub(crate) fn taking(items: &mut [Value]) -> Result<Self, Limit> {
        let (shape, room) = (Shape::of(items)?, Room::new(capacity_for(items.len()))?);
        let taken = items.iter_mut().map(|item| match item {
            Value::Int(Int::Small(small)) => Value::from(*small),
            other => std::mem::replace(other, Value::from(0)),
        });
        Ok(Self::holding(taken, shape, room))
    }

    /// It may take the memory over its limit, for a caller that cannot fail.
    #[cfg(feature = "native")]
    pub(crate) fn zeros_beyond_limit(length: usize) -> Self {
        let zeros = std::iter::repeat_with(|| Value::from(0)).take(length);
        Self::holding(
            zeros,
            Shape { weight: length, leading_ints: length },
            Room::beyond_limit(capacity_for(length)),
        )
    }

    /// As [`Self::zeros_beyond_limit`].
    #[cfg(feature = "native")]
    pub(crate) fn copy_beyond_limit(&self) -> Self {
        self.copy(Room::beyond_limit(self.items().len()))
    }

    #[inline]
    pub(crate) fn items(&self) -> &[Value] {
        &self.0.items
    }

    #[cfg(any(feature = "native", test))]
    pub(crate) fn leading_ints(&self) -> usize {
        self.0.leading_ints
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
        self.prepare(self.0.weight + weight_of(item), 1)?.push(item.clone());
        Ok(())
    }

    pub(crate) fn extend(&mut self, tail: &Self) -> Result<(), Limit> {
        let elements = self.prepare(self.0.weight + tail.0.weight, tail.items().len())?;
        if elements.leading_ints == elements.items.len() {
            elements.leading_ints += tail.0.leading_ints;
        }
        elements.items.extend_from_slice(tail.items());
        Ok(())
    }

    /// Takes the last element, if there is one.
    pub(crate) fn pop(&mut self) -> Result<Option<Value>, Limit> {
        let Some(last) = self.items().last() else { return Ok(None) };
        Ok(self.prepare(self.0.weight - weight_of(last), 0)?.pop())
    }

    /// Replaces an element. The index must be in range.
    #[inline]
    pub(crate) fn set(&mut self, index: usize, item: &Value) -> Result<(), Limit> {
        let weight = self.0.weight - weight_of(&self.items()[index]) + weight_of(item);
        let elements = self.prepare(weight, 0)?;
        if !is_small(item) {
            elements.leading_ints = elements.leading_ints.min(index);
        }
        elements.items[index].assign(item);
        Ok(())
    }

    /// Replaces an element of the array at `place`, or without an index appends to that array. Both
    /// numbers must be in range. Near the limit on elements, it may fail where the result would fit.
    pub(crate) fn set_in_row(
        &mut self,
        place: usize,
        index: Option<usize>,
        item: &Value,
    ) -> Result<(), Limit> {
        checked_weight(self.0.weight + weight_of(item))?;
        let Elements { items, weight, .. } = self.prepare(self.0.weight, 0)?;
        let Value::Array(row) = &mut items[place] else { unreachable!("a row is an array") };
        let others = *weight - row.0.weight;
        match index {
            Some(index) => row.set(index, item)?,
            None => row.push(item)?,
        }
        *weight = others + row.0.weight;
        Ok(())
    }

    /// The array at `place`, if nothing else holds this one. Its count of elements must stay the same.
    #[inline]
    pub(crate) fn row_mut(&mut self, place: usize) -> Option<&mut Self> {
        match Rc::get_mut(&mut self.0)?.items.get_mut(place)? {
            Value::Array(row) => Some(row),
            _ => None,
        }
    }

    /// An element to overwrite, if it is a small integer and nothing else holds the array.
    #[inline]
    pub(crate) fn small_mut(&mut self, index: usize) -> Option<&mut i64> {
        match Rc::get_mut(&mut self.0)?.items.get_mut(index)? {
            Value::Int(Int::Small(small)) => Some(small),
            _ => None,
        }
    }

    /// Whether it is known to hold nothing but small integers.
    #[inline]
    pub(crate) fn has_only_small(&self) -> bool {
        self.0.leading_ints == self.0.items.len()
    }

    /// Becomes a copy of `original`, if both hold equally many small integers and nothing else holds this one.
    #[inline(always)]
    #[expect(clippy::inline_always, reason = "a handler of the VM must call no function")]
    pub(crate) fn overwrite_small(&mut self, original: &Self) -> Option<()> {
        let is_alike =
            self.has_only_small() && original.has_only_small() && self.0.weight == original.0.weight;
        for pair in Rc::get_mut(&mut self.0).filter(|_| is_alike)?.items.iter_mut().zip(original.items()) {
            if let (Value::Int(Int::Small(copy)), Value::Int(Int::Small(small))) = pair {
                *copy = *small;
            }
        }
        Some(())
    }

    /// Whether one more small integer fits without allocating.
    #[inline]
    pub(crate) fn has_spare_capacity(&self) -> bool {
        self.0.items.len() < self.0.items.capacity() && self.0.weight < MAX_ARRAY_ELEMENTS
    }

    /// Appends only if that takes neither a copy nor an allocation.
    #[inline]
    pub(crate) fn push_small(&mut self, small: i64) -> Option<()> {
        let elements = Rc::get_mut(&mut self.0)?;
        (elements.items.len() != elements.items.capacity() && elements.weight < MAX_ARRAY_ELEMENTS).then(
            || {
                elements.push(Value::from(small));
                elements.weight += 1;
            },
        )
    }

    /// Removes the last element only if it is a small integer and nothing else holds the array.
    #[inline]
    pub(crate) fn pop_small(&mut self) -> Option<()> {
        let elements = Rc::get_mut(&mut self.0)?;
        // A small integer owns nothing, and forgetting it keeps the code for dropping values out of the VM.
        elements.items.last().filter(|last| is_small(last))?;
        std::mem::forget(elements.pop());
        elements.weight -= 1;
        Some(())
    }

    /// The items, held by this array alone and with capacity for `additional` more.
    #[inline]
    fn prepare(&mut self, new_weight: usize, additional: usize) -> Result<&mut Elements, Limit> {
        checked_weight(new_weight)?;
        let needed = self.items().len() + additional;
        if self.is_shared() {
            let capacity = if additional == 0 { needed } else { needed.max(MIN_CAPACITY) };
            *self = self.copy(Room::new(capacity)?);
        }
        let elements = Rc::get_mut(&mut self.0).expect("the array was just made unique");
        elements.reserve(additional)?;
        elements.weight = new_weight;
        Ok(elements)
    }

    #[inline]
    fn holding(
        items: impl Iterator<Item = Value>,
        Shape { weight, leading_ints }: Shape,
        Room { capacity, charge }: Room,
    ) -> Self {
        let mut shared =
            UNUSED.with_borrow_mut(|unused| unused.get_mut(capacity)?.pop()).unwrap_or_else(|| {
                Rc::new(Elements {
                    items: Vec::with_capacity(capacity),
                    weight,
                    leading_ints,
                    charge: Charge::default(),
                })
            });
        let elements = Rc::get_mut(&mut shared).expect("nothing holds an unused array");
        elements.items.extend(items);
        (elements.weight, elements.leading_ints, elements.charge) = (weight, leading_ints, charge);
        Self(shared)
    }

    #[inline]
    fn copy(&self, room: Room) -> Self {
        let known = self.0.leading_ints;
        let shape =
            Shape { weight: self.0.weight, leading_ints: known + leading_ints(&self.items()[known..]) };
        Self::copy_of(self.items(), shape, room)
    }

    fn copy_of(content: &[Value], shape: Shape, room: Room) -> Self {
        // Most items are small integers, and testing for that first is much quicker than `clone`.
        let copies = content.iter().map(|item| match item {
            Value::Int(Int::Small(small)) => Value::from(*small),
            other => other.clone(),
        });
        Self::holding(copies, shape, room)
    }

    /// Empties an array that has no other holder, and keeps it for reuse if it is small.
    #[inline(never)]
    fn discard(&mut self) {
        let Some(elements) = Rc::get_mut(&mut self.0) else { return };
        elements.clear();
        let capacity = elements.items.capacity();
        // A thread that is ending may have dropped its list already.
        let _ = UNUSED.try_with(|unused| {
            if let Some(unused) = unused.borrow_mut().get_mut(capacity).filter(|it| it.len() < MAX_UNUSED) {
                unused.push(Rc::clone(&self.0));
            }
        });
    }
}

impl Drop for Array {
    #[inline]
    fn drop(&mut self) {
        if !self.is_shared() {
            self.discard();
        }
    }
}

impl Elements {
    #[inline]
    pub(crate) fn reserve(&mut self, additional: usize) -> Result<(), Limit> {
        let needed = self.items.len() + additional;
        if needed > self.items.capacity() {
            let capacity = (2 * needed).clamp(MIN_CAPACITY, MAX_ARRAY_ELEMENTS);
            self.charge.resize(capacity * size_of::<Value>())?;
            self.items.reserve_exact(capacity - self.items.len());
        }
        Ok(())
    }

    /// Drops nested arrays in a loop, since they can be millions deep.
    fn clear(&mut self) {
        let may_be_deep = self.may_be_deep();
        while may_be_deep && let Some(item) = self.items.pop() {
            if let Value::Array(mut array) = item
                && array.0.may_be_deep()
                && let Some(inner) = Rc::get_mut(&mut array.0)
            {
                self.items.append(&mut inner.items);
            }
        }
        // A small integer owns nothing, and forgetting it is much quicker than dropping a value.
        if self.leading_ints < self.items.len() {
            self.items.truncate(self.leading_ints);
        }
        while let Some(small) = self.items.pop() {
            std::mem::forget(small);
        }
        self.charge = Charge::default();
    }

    /// Each level of nesting holds at least one element.
    fn may_be_deep(&self) -> bool {
        const HARMLESS_DEPTH: usize = 64;
        self.weight > self.items.len() + HARMLESS_DEPTH
    }

    #[inline]
    fn push(&mut self, item: Value) {
        self.leading_ints += usize::from(self.leading_ints == self.items.len() && is_small(&item));
        self.items.push(item);
    }

    #[inline]
    fn pop(&mut self) -> Option<Value> {
        let last = self.items.pop();
        self.leading_ints = self.leading_ints.min(self.items.len());
        last
    }
}

/// A new array that is empty is about to be filled.
#[inline]
fn capacity_for(length: usize) -> usize {
    if length == 0 { MIN_CAPACITY } else { length }
}

#[inline]
fn is_small(item: &Value) -> bool {
    matches!(item, Value::Int(Int::Small(_)))
}

#[inline]
fn leading_ints(items: &[Value]) -> usize {
    items.iter().take_while(|item| is_small(item)).count()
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
        write!(f, "Array({} elements)", self.items().len())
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
        assert_eq!((array.items().len(), snapshot.items().len()), (1, 2));
    }

    #[test]
    fn the_leading_integers_end_before_any_other_item() {
        let (int, other) = (Value::from(1), Value::Code(0));
        let mut array = Array::new(&[int.clone(), int.clone()]).unwrap();
        array.extend(&Array::new(&[int.clone(), other.clone()]).unwrap()).unwrap();
        array.push(&int).unwrap();
        assert_eq!(array.leading_ints(), 3);
        array.set(2, &other).unwrap();
        assert_eq!(array.leading_ints(), 2);
        (0..4).for_each(|_| drop(array.pop()));
        assert_eq!(array.leading_ints(), 1);
        array.push(&int).unwrap();
        assert_eq!(array.leading_ints(), 2);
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
