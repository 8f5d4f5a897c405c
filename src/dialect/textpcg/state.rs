//! The world: the screen, the room, its objects and the registers. It outlives any one script.

use std::collections::BTreeMap;
use std::hash::{DefaultHasher, Hash, Hasher};

use super::fault::{Cause, Error};
use super::program::Program;
use super::value::Value;
use super::variables::{Field, Owner};
use crate::runtime::Text;

#[derive(Clone, Debug, PartialEq)]
pub(crate) struct State {
    /// The globals, the room, the player, the caller and any other objects, each with a value for
    /// every row of its fields.
    pub(super) records: Vec<Vec<Value>>,
    /// By number. One that is absent holds 0.
    pub(super) registers: BTreeMap<i32, Value>,
}

impl Default for State {
    fn default() -> Self {
        let character = |name, description, hitpoints, attack, hit_chance| {
            let value = |field: &Field| match field.name {
                "name" => Value::Text(Text::literal(name)),
                "description" => Value::Text(Text::literal(description)),
                "hitpoints" => Value::Int(hitpoints),
                "attack" => Value::Int(attack),
                "hit_chance" => Value::Float(hit_chance),
                _ => field.initial_value(),
            };
            Owner::Player.fields().iter().map(value).collect()
        };
        let records = vec![
            Self::initial_record(Owner::Global),
            Self::initial_record(Owner::Room),
            character("Player", "You.", 100, 10, 0.75),
            character("Stranger", "A stranger.", 20, 5, 0.5),
        ];
        Self { records, registers: BTreeMap::new() }
    }
}

impl State {
    pub(super) fn values(&self) -> impl Iterator<Item = &Value> {
        self.records.iter().flatten().chain(self.registers.values())
    }

    /// The owners of the records that every world has, in their order.
    pub(super) const FIXED: [Owner; 4] = [Owner::Global, Owner::Room, Owner::Player, Owner::Caller];
    const FIRST_OBJECT: usize = 2;

    pub(super) fn initial_record(owner: Owner) -> Vec<Value> {
        owner.fields().iter().map(Field::initial_value).collect()
    }

    pub(super) fn record_of(owner: Owner, iterator: Option<usize>) -> Result<usize, Cause> {
        match owner {
            Owner::Global => Ok(0),
            Owner::Room => Ok(1),
            Owner::Player => Ok(Self::FIRST_OBJECT),
            Owner::Caller => Ok(Self::FIRST_OBJECT + 1),
            Owner::Iterator => Ok(Self::FIRST_OBJECT + iterator.ok_or(Cause::NoIterator)?),
        }
    }

    pub(super) fn owner_of(record: usize) -> Owner {
        Self::FIXED.get(record).copied().unwrap_or(Owner::Iterator)
    }

    /// At least two: the player and the caller.
    pub(super) fn object_count(&self) -> usize {
        self.records.len() - Self::FIRST_OBJECT
    }

    /// The registers that `program` uses, by slot, for the start of a run.
    pub(super) fn load_registers(&self, program: &Program) -> Vec<Value> {
        let value = |number| match self.registers.get(number) {
            None => Value::Int(0),
            Some(Value::Error(_)) => Value::Error(Error::EARLIER),
            Some(value) => value.clone(),
        };
        program.registers.iter().map(value).collect()
    }

    /// Takes the slots back when a run ends, however it does.
    pub(super) fn store_registers(&mut self, program: &Program, slots: impl IntoIterator<Item = Value>) {
        self.registers.extend(program.registers.iter().copied().zip(slots));
    }

    /// Such as `player.name`, or `objects[0].name` for the first object after the caller.
    pub(super) fn field_name(record: usize, row: usize) -> String {
        let owner = Self::owner_of(record);
        let field = owner.fields()[row].name;
        match owner {
            Owner::Global => field.to_owned(),
            Owner::Iterator => format!("objects[{}].{field}", record - Self::FIXED.len()),
            _ => format!("{}.{field}", owner.name()),
        }
    }

    pub(super) fn describe(&self) -> Vec<(String, String)> {
        const MAX_ENTRIES: usize = 100;
        let fields = self.records.iter().enumerate().flat_map(|(record, values)| {
            values.iter().enumerate().map(move |(row, value)| (Self::field_name(record, row), value))
        });
        let registers = self.registers.iter().map(|(number, value)| (format!("register {number}"), value));
        let mut entries = fields.chain(registers).map(|(name, value)| (name, exactly(value)));
        let mut described: Vec<_> = entries.by_ref().take(MAX_ENTRIES).collect();
        let rest: Vec<_> = entries.collect();
        if !rest.is_empty() {
            described.push((format!("{} more", rest.len()), fingerprint(&rest)));
        }
        described
    }
}

/// Short, yet different for different values.
fn exactly(value: &Value) -> String {
    match (value, value.brief()) {
        (Value::Float(float), _) => format!("{float:?}"),
        (Value::Error(Error(code)), brief) => format!("{brief} #{code:x}"),
        (Value::Text(text), brief) if brief.contains('…') => {
            format!("{brief} {}", fingerprint(&*text.as_str()))
        }
        (_, brief) => brief,
    }
}

fn fingerprint(content: &(impl Hash + ?Sized)) -> String {
    let mut hasher = DefaultHasher::new();
    content.hash(&mut hasher);
    format!("#{:016x}", hasher.finish())
}
