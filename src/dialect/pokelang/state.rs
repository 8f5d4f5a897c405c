//! All that a run can change.

use std::hash::{DefaultHasher, Hash, Hasher};

use rustc_hash::FxHashMap;

use super::program::Program;
use super::show::{Entries, Listing, abridged};
use super::word::Type;
use crate::runtime::{Array, Dictionary, Int, Value};

/// A block is [`Value::Code`] with the index of its `{`.
#[derive(Clone, Debug, Default)]
pub(crate) struct State {
    pub(super) stack: Vec<Value>,
    pub(super) dictionary: Dictionary,
}

/// What `[` pushes.
pub(super) const MARK: Value = Value::Atom(0);

impl State {
    /// The dictionary in the order of its keys.
    pub(super) fn entries(&self) -> Vec<(Int, &Value)> {
        let mut entries: Vec<_> = self.dictionary.iter().collect();
        entries.sort_unstable_by(|a, b| a.0.cmp(&b.0));
        entries
    }

    pub(super) fn describe(&self, program: &Program) -> Vec<(String, String)> {
        const MAX_BYTES: usize = 200;
        let mut digests = Digests::default();
        let entries = self.entries();
        let stack = abridged(Listing(program, &self.stack), MAX_BYTES);
        let dictionary = abridged(Entries(program, &entries), MAX_BYTES);
        let stack_digest = digests.of_all(self.stack.iter().cloned());
        let pairs = entries.iter().flat_map(|(key, value)| [Value::Int(key.clone()), Value::clone(value)]);
        // Even a short text needs the digest: two blocks can read alike.
        vec![
            ("stack".to_owned(), format!("{stack} #{stack_digest:016x}")),
            ("dictionary".to_owned(), format!("{dictionary} #{:016x}", digests.of_all(pairs))),
        ]
    }
}

pub(super) fn type_of(value: &Value) -> Type {
    match value {
        Value::Int(_) => Type::Number,
        Value::Array(_) => Type::Array,
        Value::Code(_) => Type::Block,
        _ => Type::Mark,
    }
}

/// Hashes objects without recursion, and each shared array only once.
#[derive(Default)]
struct Digests(FxHashMap<usize, u64>);

impl Digests {
    fn of_all(&mut self, values: impl Iterator<Item = Value>) -> u64 {
        let mut hasher = DefaultHasher::new();
        for value in values {
            if let Value::Array(array) = &value {
                self.hash_array(array);
            }
            self.feed(&value, &mut hasher);
        }
        hasher.finish()
    }

    fn hash_array(&mut self, array: &Array) {
        let mut pending = vec![(array, false)];
        while let Some((array, are_parts_hashed)) = pending.pop() {
            if are_parts_hashed {
                let mut hasher = DefaultHasher::new();
                for item in array.iter() {
                    self.feed(&item, &mut hasher);
                }
                self.0.insert(array.address(), hasher.finish());
            } else if !self.0.contains_key(&array.address()) {
                pending.push((array, true));
                pending.extend(array.values().iter().filter_map(|item| match item {
                    Value::Array(inner) => Some((inner, false)),
                    _ => None,
                }));
            }
        }
    }

    fn feed(&self, value: &Value, hasher: &mut DefaultHasher) {
        (type_of(value) as u8).hash(hasher);
        match value {
            Value::Int(number) => number.hash(hasher),
            Value::Array(array) => self.0[&array.address()].hash(hasher),
            Value::Code(block) => block.hash(hasher),
            _ => {}
        }
    }
}
