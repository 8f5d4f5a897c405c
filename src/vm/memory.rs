//! All that the machine can change.

use rustc_hash::FxHashMap;

use super::Failure;
use super::ir::Reg;
use crate::headroom;
use crate::limit::{Limit, MAX_DICTIONARY_KEYS};
use crate::runtime::{Int, Value};

/// What a global holds before it is stored, and what lies below the operand stack.
const VOID: Value = Value::Atom(u32::MAX);

/// For a key here, and in the dictionary that the dialect gets after the run.
const BYTES_A_KEY: usize = 112;

#[inline]
pub(crate) fn is_void(value: &Value) -> bool {
    matches!(value, Value::Atom(u32::MAX))
}

#[derive(Default)]
pub(crate) struct Memory {
    /// The stack of words.
    pub(crate) pushed: Vec<i64>,
    pub(super) words: Vec<u64>,
    /// Voids as far as the window reaches below its base, then the operand stack, then spare room.
    pub(super) values: Vec<Value>,
    pub(super) base: usize,
    pub(super) reach: Reach,
    pub(super) globals: Vec<Value>,
    keys: FxHashMap<Int, u32>,
    filled_keys: usize,
    pub(super) stash: Vec<Stashed>,
    pub(super) calls: Vec<Frame>,
    /// The weights of the running calls.
    pub(super) depth: u32,
    /// The system has refused more memory, so the next check of a limit fails.
    pub(super) is_short: bool,
}

/// How many value registers the code names on each side of the base.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub(super) struct Reach {
    pub(super) below: usize,
    pub(super) above: usize,
}

pub(super) struct Stashed {
    pub(super) value: Value,
    /// The next element, if it is an array.
    pub(super) cursor: usize,
}

#[derive(Clone, Copy)]
pub(super) struct Frame {
    pub(super) back: u32,
    pub(super) depth: u32,
}

impl Memory {
    /// Before the run: puts these on the operand stack, just below the window's base.
    pub(crate) fn set_stack(&mut self, stack: Vec<Value>) {
        self.base = stack.len();
        self.values = stack;
    }

    /// Before the run: fills the dictionary.
    pub(crate) fn set_dictionary(&mut self, entries: impl IntoIterator<Item = (Int, Value)>) {
        for (key, value) in entries {
            let global = self.global_of(key);
            self.globals[global as usize] = value;
            self.filled_keys += 1;
        }
    }

    /// The operand stack, up to the window's base.
    pub(crate) fn stack_mut(&mut self) -> &mut [Value] {
        &mut self.values[self.reach.below..self.base]
    }

    pub(super) fn height(&self, top: i32) -> usize {
        (self.base - self.reach.below).saturating_add_signed(top as isize)
    }

    /// The operand stack, if it ends before the value register `top`.
    pub(crate) fn into_stack(mut self, top: i32) -> Vec<Value> {
        self.values.truncate(self.reach.below + self.height(top));
        self.values.drain(..self.reach.below);
        self.values
    }

    /// Slides the window, whose base stays within the operand stack or above it.
    pub(crate) fn shift(&mut self, distance: i32) {
        self.base = self.position(distance);
        assert!(self.base >= self.reach.below, "the window left the stack");
        let needed = self.base + self.reach.above;
        if needed > self.values.len() {
            let length = needed + (needed / 2).min(1 << 16);
            let additional = length - self.values.len();
            make_room(&mut self.values, additional, &mut self.is_short);
            self.values.resize(length, Value::from(0));
        }
    }

    pub(super) fn push(&mut self, word: i64) {
        make_room(&mut self.pushed, 1, &mut self.is_short);
        self.pushed.push(word);
    }

    pub(super) fn push_stashed(&mut self, value: Value) {
        make_room(&mut self.stash, 1, &mut self.is_short);
        self.stash.push(Stashed { value, cursor: 0 });
    }

    pub(super) fn check_room(&self) -> Result<(), Limit> {
        if self.is_short { Err(Limit::SystemMemory) } else { Ok(()) }
    }

    /// What a copy of the operand stack or of the dictionary may take.
    pub(crate) fn bytes_to_copy(&self) -> usize {
        (self.base * size_of::<Value>()).max(self.keys.len() * BYTES_A_KEY)
    }

    pub(crate) fn read(&self, reg: Reg) -> Value {
        match reg {
            Reg::Int(word) => Value::from(self.words[word as usize].cast_signed()),
            Reg::Float(word) => Value::Float(f64::from_bits(self.words[word as usize])),
            Reg::Value(offset) => self.values[self.position(offset)].clone(),
        }
    }

    pub(crate) fn value_mut(&mut self, offset: i32) -> &mut Value {
        let position = self.position(offset);
        &mut self.values[position]
    }

    /// Adds globals, and gives the index of the first.
    pub(crate) fn add_globals(&mut self, values: impl IntoIterator<Item = Value>) -> i64 {
        let first = self.globals.len();
        self.globals.extend(values);
        i64::from(first as u32)
    }

    pub(crate) fn globals(&self) -> &[Value] {
        &self.globals
    }

    pub(crate) fn globals_from(&mut self, first: i64) -> &mut [Value] {
        &mut self.globals[first.cast_unsigned() as usize..]
    }

    /// The index of the global for a dictionary key. It is void until something is stored.
    pub(crate) fn global_of(&mut self, key: Int) -> u32 {
        *self.keys.entry(key).or_insert_with(|| {
            self.globals.push(VOID);
            self.globals.len() as u32 - 1
        })
    }

    pub(super) fn insert(&mut self, key: Int, value: Value) -> Result<(), Limit> {
        headroom::ensure_for_entry(&self.keys, BYTES_A_KEY)?;
        let global = self.global_of(key);
        self.store(global as usize, value)
    }

    pub(super) fn store(&mut self, global: usize, value: Value) -> Result<(), Limit> {
        if is_void(&self.globals[global]) {
            if self.filled_keys == MAX_DICTIONARY_KEYS {
                return Err(Limit::DictionarySize);
            }
            self.filled_keys += 1;
        }
        self.globals[global] = value;
        Ok(())
    }

    /// The keys that have been stored, in no order.
    pub(crate) fn dictionary(&self) -> impl Iterator<Item = (Int, Value)> {
        let entries = self.keys.iter().map(|(key, &global)| (key, &self.globals[global as usize]));
        entries.filter(|(_, value)| !is_void(value)).map(|(key, value)| (key.clone(), value.clone()))
    }

    pub(super) fn lookup(&self, key: &Int) -> Option<usize> {
        self.keys.get(key).map(|&global| global as usize)
    }

    /// Makes room for the registers that the code names.
    pub(super) fn prepare(&mut self, words: Vec<u64>, reach: Reach) {
        self.words = words;
        self.reach = reach;
        self.values.splice(..0, std::iter::repeat_n(VOID, reach.below));
        self.base += reach.below;
        self.shift(0);
    }

    /// Refuses a value that a word register cannot hold.
    pub(super) fn write(&mut self, reg: Reg, value: Value) -> Result<(), Failure> {
        match (reg, value) {
            (Reg::Int(word), Value::Int(Int::Small(small))) => {
                self.words[word as usize] = small.cast_unsigned();
            }
            (Reg::Float(word), Value::Float(float)) => self.words[word as usize] = float.to_bits(),
            (Reg::Value(offset), value) => *self.value_mut(offset) = value,
            _ => return Err(Failure::Refused),
        }
        Ok(())
    }

    fn position(&self, offset: i32) -> usize {
        self.base.wrapping_add_signed(offset as isize)
    }
}

/// For an operation that cannot fail. It asks early, so that there is still room when the system refuses.
fn make_room<T>(items: &mut Vec<T>, additional: usize, is_short: &mut bool) {
    if *is_short || headroom::reserve(items, additional + items.len() / 16).is_err() {
        items.reserve_exact(additional);
        *is_short = true;
    }
}
