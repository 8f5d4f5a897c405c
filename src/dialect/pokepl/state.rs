//! The variables. They do not depend on the program, so the REPL can keep them between entries.

use std::hash::{BuildHasher, BuildHasherDefault, DefaultHasher};
use std::ops::{Index, IndexMut};

use super::library::Decimal;
use super::names::Variable;
use crate::runtime::Value;
use crate::source::abridge;

#[derive(Clone, Debug)]
pub(crate) struct State {
    /// By [`Variable::index`].
    pub(super) slots: [Slot; Variable::COUNT],
}

#[derive(Clone, Debug, Default)]
pub(super) enum Slot {
    #[default]
    Undeclared,
    Empty,
    /// A finite `Float` or a `Text`. A program cannot tell -0 from 0.
    Holds(Value),
}

impl State {
    /// The declared variables, in Pokédex order.
    pub(super) fn describe(&self) -> Vec<(String, String)> {
        let declared = Variable::all().filter(|&variable| !matches!(self[variable], Slot::Undeclared));
        declared.map(|variable| (variable.to_string(), self[variable].describe())).collect()
    }
}

impl Default for State {
    fn default() -> Self {
        Self { slots: [const { Slot::Undeclared }; Variable::COUNT] }
    }
}

impl Index<Variable> for State {
    type Output = Slot;

    fn index(&self, variable: Variable) -> &Slot {
        &self.slots[variable.index()]
    }
}

impl IndexMut<Variable> for State {
    fn index_mut(&mut self, variable: Variable) -> &mut Slot {
        &mut self.slots[variable.index()]
    }
}

impl Slot {
    /// A short form, for a trace.
    pub(super) fn show(&self) -> String {
        match self {
            Self::Undeclared => "undeclared".to_owned(),
            Self::Empty => "no value".to_owned(),
            Self::Holds(value) => show(value),
        }
    }

    /// As [`Self::show`], with a hash for a shortened string so that different strings look different.
    pub(super) fn describe(&self) -> String {
        match self {
            Self::Holds(Value::Text(text)) if abridge(&text.as_str()) != *text.as_str() => {
                let hash = BuildHasherDefault::<DefaultHasher>::new().hash_one(&*text.as_str());
                format!("{} ({} bytes, hash {hash:016x})", self.show(), text.as_str().len())
            }
            _ => self.show(),
        }
    }
}

/// A value as messages quote it.
pub(super) fn show(value: &Value) -> String {
    match value {
        Value::Text(text) => format!("\"{}\"", abridge(&text.as_str())),
        Value::Float(number) if *number != 0.0 && !(1e-30..1e30).contains(&number.abs()) => {
            format!("{number:e}")
        }
        Value::Float(number) => Decimal(*number).to_string(),
        other => format!("{other:?}"),
    }
}
