//! The values of a dictionary whose keys lie outside its table.
//!
//! Programs keep whole tables at such keys, for example from 10,000,000 on. So a run of keys that is well filled gets
//! a *page*, which compiled code reaches without a call. All other keys are hashed.

#[cfg(feature = "native")]
use std::mem::offset_of;

use rustc_hash::FxHashMap;

use super::{Int, Value};

const PAGE_LENGTH: usize = 1 << Distant::PAGE_BITS;
/// So many pages are made for their first key…
const FREE_PAGES: usize = 512;
/// …and any other once it has so many keys, which bounds the memory for each key.
const MIN_KEYS: usize = PAGE_LENGTH / 8;

#[derive(Clone, Debug, Default)]
pub(crate) struct Distant {
    /// By [`slot_of`] a page's number, and empty until there is a key.
    slots: Vec<PageSlot>,
    pages: usize,
    hashed: FxHashMap<i64, Value>,
    /// Keys beyond 64 bits, which would make every other lookup slower.
    big: FxHashMap<Int, Value>,
}

/// Of the pages that share a slot, only the first to fill up is made.
#[derive(Clone, Debug, Default)]
pub(crate) struct PageSlot {
    number: i64,
    /// Until the page is made, how many of its keys have been hashed since another page had this slot.
    keys: usize,
    page: Option<Box<[Value; PAGE_LENGTH]>>,
}

impl Distant {
    /// A key's lowest bits are its place in the page, and the others the page's number.
    pub(crate) const PAGE_BITS: u32 = 10;
    /// The highest bits of a page's number times this factor are its slot, as in Fibonacci hashing.
    pub(crate) const SLOT_FACTOR: u64 = 0x9e37_79b9_7f4a_7c15;
    pub(crate) const SLOT_BITS: u32 = 14;
    /// For machine code: where the slots lie, and where a slot has its number and the pointer to its page.
    #[cfg(feature = "native")]
    pub(crate) const FIELD_OFFSETS: [usize; 3] =
        [offset_of!(Self, slots), offset_of!(PageSlot, number), offset_of!(PageSlot, page)];

    /// It may be a void, here and in the functions below.
    pub(super) fn get(&self, key: &Int) -> Option<&Value> {
        let Some(key) = key.to_i64() else { return self.big.get(key) };
        let slot = self.slots.get(slot_of(key)).filter(|slot| slot.number == page_of(key));
        slot.and_then(|slot| Some(&slot.page.as_ref()?[place_of(key)])).or_else(|| self.hashed.get(&key))
    }

    pub(super) fn get_mut(&mut self, key: &Int) -> Option<&mut Value> {
        let Some(key) = key.to_i64() else { return self.big.get_mut(key) };
        in_page(&mut self.slots, key).or_else(|| self.hashed.get_mut(&key))
    }

    #[inline]
    pub(crate) fn paged_mut(&mut self, key: i64) -> Option<&mut Value> {
        in_page(&mut self.slots, key)
    }

    #[inline]
    pub(crate) fn hashed_mut(&mut self, key: i64) -> Option<&mut Value> {
        self.hashed.get_mut(&key)
    }

    /// A new key gets a void.
    pub(crate) fn entry(&mut self, key: &Int) -> &mut Value {
        let Some(key) = key.to_i64() else { return self.big.entry(key.clone()).or_insert(Value::VOID) };
        if self.paged_mut(key).is_none() && !self.hashed.contains_key(&key) {
            self.count_new_key(key);
        }
        in_page(&mut self.slots, key).unwrap_or_else(|| self.hashed.entry(key).or_insert(Value::VOID))
    }

    /// In no order.
    pub(super) fn iter(&self) -> impl Iterator<Item = (Int, &Value)> {
        let made = self.slots.iter().filter_map(|slot| Some((slot.number, slot.page.as_ref()?)));
        let paged = made.flat_map(|(number, page)| keys_of(number).zip(page.iter()));
        let small = paged.chain(self.hashed.iter().map(|(&key, value)| (key, value)));
        let big = self.big.iter().map(|(key, value)| (key.clone(), value));
        small.map(|(key, value)| (key.into(), value)).chain(big)
    }

    fn count_new_key(&mut self, key: i64) {
        self.slots.resize_with(1 << Self::SLOT_BITS, PageSlot::default);
        let (slot, number) = (&mut self.slots[slot_of(key)], page_of(key));
        if slot.page.is_some() {
            return;
        }
        (slot.keys, slot.number) = (if slot.number == number { slot.keys + 1 } else { 1 }, number);
        if self.pages < FREE_PAGES || slot.keys == MIN_KEYS {
            let mut page = vec![Value::VOID; PAGE_LENGTH];
            if !self.hashed.is_empty() {
                for (key, value) in keys_of(number).zip(&mut page) {
                    *value = self.hashed.remove(&key).unwrap_or(Value::VOID);
                }
            }
            slot.page = page.try_into().ok();
            self.pages += 1;
        }
    }
}

#[inline]
fn in_page(slots: &mut [PageSlot], key: i64) -> Option<&mut Value> {
    let slot = slots.get_mut(slot_of(key)).filter(|slot| slot.number == page_of(key))?;
    Some(&mut slot.page.as_mut()?[place_of(key)])
}

#[inline]
fn page_of(key: i64) -> i64 {
    key >> Distant::PAGE_BITS
}

#[inline]
fn place_of(key: i64) -> usize {
    key.cast_unsigned() as usize % PAGE_LENGTH
}

#[inline]
fn slot_of(key: i64) -> usize {
    (page_of(key).cast_unsigned().wrapping_mul(Distant::SLOT_FACTOR) >> (u64::BITS - Distant::SLOT_BITS))
        as usize
}

fn keys_of(page: i64) -> impl Iterator<Item = i64> {
    (0..1 << Distant::PAGE_BITS).map(move |place| page << Distant::PAGE_BITS | place)
}

#[cfg(test)]
mod tests {
    use super::*;

    fn filled(keys: &[i64]) -> Distant {
        let mut distant = Distant::default();
        for &key in keys {
            *distant.entry(&key.into()) = Value::from(key);
        }
        let stored = distant.iter().filter(|(_, value)| !value.is_void());
        assert_eq!(stored.filter(|(key, value)| key.to_i64() == value.small()).count(), keys.len());
        assert!(keys.iter().all(|&key| distant.get(&key.into()).and_then(Value::small) == Some(key)));
        distant
    }

    #[test]
    fn only_a_well_filled_run_of_keys_gets_more_than_the_free_pages() {
        let sparse: Vec<i64> = (-20_000..20_000).map(|number| number * 1_000_003).collect();
        assert_eq!(filled(&sparse).pages, FREE_PAGES);
        let dense = (1 << 40)..(1 << 40) + (3 << Distant::PAGE_BITS);
        let both = filled(&sparse.iter().copied().chain(dense).collect::<Vec<_>>());
        assert_eq!((both.pages, both.hashed.len()), (FREE_PAGES + 3, sparse.len() - FREE_PAGES));
    }

    #[test]
    fn pages_that_share_a_slot_keep_their_keys_apart() {
        let mut others = (1..).map(|page| i64::MAX - (page << Distant::PAGE_BITS));
        let rival = others.find(|&key| slot_of(key) == slot_of(i64::MAX)).unwrap();
        assert_eq!(filled(&[i64::MAX, rival]).hashed.len(), 1);
    }
}
