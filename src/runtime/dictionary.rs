use super::{Distant, Int, Value};
use crate::limit::{Limit, MAX_DICTIONARY_KEYS};

/// Values under integer keys. Small keys index a table, which compiled code reaches directly.
#[derive(Clone, Debug, Default)]
pub(crate) struct Dictionary {
    /// By key, from [`Self::FIRST_KEY`] on. A key that has not been stored has [`Value::VOID`].
    pub(crate) table: Vec<Value>,
    pub(crate) distant: Distant,
    /// How many keys have been stored.
    pub(crate) len: usize,
}

impl Dictionary {
    pub(crate) const FIRST_KEY: i64 = -256;
    /// The table grows to at most 64 MiB.
    const MAX_TABLE_LENGTH: usize = 1 << 22;
    /// The table grows ahead of its keys, but filling a place that is never used costs time too.
    const MAX_SPARE_PLACES: usize = 1 << 14;

    /// Where a key would lie in the table, if the table were long enough.
    #[inline]
    pub(crate) fn index_of(key: i64) -> usize {
        usize::try_from(key.wrapping_sub(Self::FIRST_KEY)).unwrap_or(usize::MAX)
    }

    #[inline]
    pub(crate) fn get(&self, key: &Int) -> Option<&Value> {
        let in_table = self.table.get(Self::index(key));
        in_table.or_else(|| self.distant.get(key)).filter(|value| !value.is_void())
    }

    #[inline]
    pub(crate) fn get_mut(&mut self, key: &Int) -> Option<&mut Value> {
        let in_table = self.table.get_mut(Self::index(key));
        in_table.or_else(|| self.distant.get_mut(key)).filter(|value| !value.is_void())
    }

    #[inline]
    pub(crate) fn insert(&mut self, key: &Int, value: Value) -> Result<(), Limit> {
        if let Some(old) = self.get_mut(key) {
            *old = value;
            return Ok(());
        }
        if self.len == MAX_DICTIONARY_KEYS {
            return Err(Limit::DictionarySize);
        }
        self.len += 1;
        let index = Self::index(key);
        if (self.table.len()..Self::MAX_TABLE_LENGTH).contains(&index) {
            let spare = (index / 4).min(Self::MAX_SPARE_PLACES);
            self.table.resize((index + 1 + spare).min(Self::MAX_TABLE_LENGTH), Value::VOID);
        }
        *self.table.get_mut(index).unwrap_or_else(|| self.distant.entry(key)) = value;
        Ok(())
    }

    /// Whether the table never grows as far as the key.
    pub(crate) fn is_distant(key: &Int) -> bool {
        Self::index(key) >= Self::MAX_TABLE_LENGTH
    }

    /// The stored keys and their values, in no order.
    pub(crate) fn iter(&self) -> impl Iterator<Item = (Int, &Value)> {
        let in_table = (Self::FIRST_KEY..).map(Int::from).zip(&self.table);
        in_table.chain(self.distant.iter()).filter(|(_, value)| !value.is_void())
    }

    #[inline]
    fn index(key: &Int) -> usize {
        key.to_i64().map_or(usize::MAX, Self::index_of)
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn keys_inside_and_outside_the_table_are_kept_apart() {
        let keys = [i64::MIN, -257, -256, 0, 7, (1 << 22) - 257, (1 << 22) - 256, i64::MAX];
        let mut dictionary = Dictionary::default();
        for key in keys.into_iter().chain(keys) {
            dictionary.insert(&key.into(), key.into()).unwrap();
        }
        let mut stored: Vec<Int> = dictionary.iter().map(|(key, _)| key).collect();
        stored.sort();
        assert_eq!((dictionary.len, stored), (keys.len(), keys.map(Int::from).to_vec()));
        for key in keys.map(Int::from) {
            assert!(matches!(dictionary.get(&key), Some(Value::Int(value)) if *value == key));
        }
        assert!(dictionary.get(&1.into()).is_none());
    }
}
