//! The world: the screen, the room, the fight, the objects and the registers. It outlives any one script.

use std::collections::BTreeMap;
use std::hash::{DefaultHasher, Hash, Hasher};

use super::fault::{Cause, Error};
use super::program::Program;
use super::value::Value;
use super::variables::{Field, Owner, Variable};
use crate::limit::{Limit, MAX_HEAP_BYTES};
use crate::runtime::Text;

/// Each object counts as 1 KiB of the memory limit.
const MAX_OBJECTS: usize = MAX_HEAP_BYTES >> 10;

const HANDLE: Variable = Owner::Iterator.variable("handle");
const DESTROYED: Variable = Owner::Iterator.variable("destroyed");

#[derive(Clone, Debug, PartialEq)]
pub(crate) struct State {
    /// One for each of [`Self::FIXED`], then one for each other object. A record has a value for
    /// every field of its owner.
    pub(super) records: Vec<Vec<Value>>,
    /// The records of the objects that are not gone, in order.
    present: Vec<usize>,
    /// The records of the objects that this run has destroyed.
    destroyed: Vec<usize>,
    pub(super) is_fighting: bool,
    /// Whether each run of a script is a round of the fight.
    pub(super) has_rounds: bool,
    /// By number. One that is absent holds 0.
    pub(super) registers: BTreeMap<i32, Value>,
}

impl Default for State {
    fn default() -> Self {
        let mut state = Self {
            records: [Owner::Global, Owner::Room, Owner::Combat].map(Self::initial_record).into(),
            present: Vec::new(),
            destroyed: Vec::new(),
            is_fighting: true,
            has_rounds: false,
            registers: BTreeMap::new(),
        };
        for (name, description, hitpoints, attack, hit_chance, is_playable) in
            [("Player", "You.", 100, 10, 0.75, true), ("Stranger", "A stranger.", 20, 5, 0.5, false)]
        {
            let value = |field: &Field| match field.name {
                "name" => Value::Text(Text::literal(name)),
                "description" => Value::Text(Text::literal(description)),
                "hitpoints" => Value::Int(hitpoints),
                "attack" => Value::Int(attack),
                "hit_chance" => Value::Float(hit_chance),
                "playable" => Value::Bool(is_playable),
                _ => field.initial_value(),
            };
            state.add_object(Owner::Iterator.fields().iter().map(value).collect());
        }
        state
    }
}

impl Variable {
    pub(super) fn is_destroyed_flag(self) -> bool {
        self.owner.is_object() && self.row == DESTROYED.row
    }

    pub(super) fn is_object_handle(self) -> bool {
        self.owner.is_object() && self.row == HANDLE.row
    }
}

impl State {
    /// The owners of the records that every world has, in their order.
    pub(super) const FIXED: [Owner; 5] =
        [Owner::Global, Owner::Room, Owner::Combat, Owner::Player, Owner::Caller];
    pub(super) const COMBAT: usize = 2;
    pub(super) const PLAYER: usize = 3;
    pub(super) const CALLER: usize = 4;

    pub(super) fn values(&self) -> impl Iterator<Item = &Value> {
        self.records.iter().flatten().chain(self.registers.values())
    }

    pub(super) fn initial_record(owner: Owner) -> Vec<Value> {
        owner.fields().iter().map(Field::initial_value).collect()
    }

    pub(super) fn record_of(&self, owner: Owner, iterator: Option<usize>) -> Result<usize, Cause> {
        match owner {
            Owner::Global => Ok(0),
            Owner::Room => Ok(1),
            Owner::Combat if self.is_fighting => Ok(Self::COMBAT),
            Owner::Combat => Err(Cause::NoFight),
            Owner::Player => Ok(Self::PLAYER),
            Owner::Caller => Ok(Self::CALLER),
            Owner::Iterator => Ok(self.object_at(iterator.ok_or(Cause::NoIterator)?)),
        }
    }

    pub(super) fn owner_of(record: usize) -> Owner {
        Self::FIXED.get(record).copied().unwrap_or(Owner::Iterator)
    }

    /// The objects that `feoir` visits. During a run the first two are the player and the caller,
    /// and the count never falls.
    pub(super) fn object_count(&self) -> usize {
        self.present.len()
    }

    /// Where `feoir` visits the object with this handle, unless there is none or it is gone.
    pub(super) fn position_of(&self, handle: i32) -> Option<usize> {
        self.present.binary_search(&(Self::PLAYER + usize::try_from(handle).ok()?)).ok()
    }

    /// The record of the object at this position.
    pub(super) fn object_at(&self, position: usize) -> usize {
        self.present[position]
    }

    /// No run starts in such a world.
    pub(crate) fn is_caller_gone(&self) -> bool {
        self.present.get(1) != Some(&Self::CALLER)
    }

    /// Returns the new object's handle.
    pub(super) fn add_object(&mut self, mut fields: Vec<Value>) -> Value {
        let handle = Value::Int(i32::try_from(self.records.len() - Self::PLAYER).unwrap_or(i32::MAX));
        fields[usize::from(HANDLE.row)] = handle.clone();
        self.present.push(self.records.len());
        self.records.push(fields);
        handle
    }

    /// Returns the copy's handle.
    pub(super) fn copy_object(&mut self, record: usize) -> Result<Value, Limit> {
        if self.records.len() - Self::PLAYER >= MAX_OBJECTS {
            return Err(Limit::Memory);
        }
        let mut fields = self.records[record].clone();
        fields[usize::from(DESTROYED.row)] = Value::Bool(false);
        Ok(self.add_object(fields))
    }

    /// The object goes when the run ends, unless it is the player.
    pub(super) fn destroy(&mut self, record: usize) {
        if record != Self::PLAYER {
            self.records[record][usize::from(DESTROYED.row)] = Value::Bool(true);
            // A script may destroy an object any number of times, which must not fill the memory.
            if let Err(index) = self.destroyed.binary_search(&record) {
                self.destroyed.insert(index, record);
            }
        }
    }

    /// Whether a run that did not finish has left objects to be removed.
    pub(super) fn has_destroyed_objects(&self) -> bool {
        !self.destroyed.is_empty()
    }

    /// The objects before this position stay where they are when the run ends.
    pub(super) fn first_destroyed(&self) -> usize {
        self.present.partition_point(|record| self.destroyed.first().is_none_or(|first| record < first))
    }

    /// Where the objects lie that go when the run ends, in order. The script may have set a flag back to false.
    pub(super) fn leaving_positions(&self) -> impl Iterator<Item = usize> {
        let leaving = self.destroyed.iter().filter(|&&record| self.has_destroyed_flag(record));
        leaving.filter_map(|record| self.present.binary_search(record).ok())
    }

    pub(super) fn has_destroyed_flag(&self, record: usize) -> bool {
        self.records[record][usize::from(DESTROYED.row)] == Value::Bool(true)
    }

    /// Called after a world is read, since its destroyed objects are gone from the start.
    pub(super) fn remove_all_destroyed(&mut self) {
        let flag = usize::from(DESTROYED.row);
        self.records[Self::PLAYER][flag] = Value::Bool(false);
        self.present.retain(|&record| self.records[record][flag] == Value::Bool(false));
    }

    /// How many of `repeat` runs are worth starting.
    pub(super) fn runs(&self, program: &Program, repeat: u64) -> u64 {
        if self.is_caller_gone() {
            0
        } else if program.expressions.is_empty() {
            // An empty script takes no steps, so no limit would end it. Its third round would change nothing.
            repeat.min(2)
        } else {
            repeat
        }
    }

    /// Ends the round, removes the destroyed objects, and returns whether another run may start.
    pub(super) fn finish_run(&mut self) -> bool {
        self.finish_round();
        self.remove_destroyed()
    }

    /// Returns whether another run may start.
    pub(super) fn remove_destroyed(&mut self) -> bool {
        for &record in self.destroyed.iter().rev() {
            if self.has_destroyed_flag(record)
                && let Ok(position) = self.present.binary_search(&record)
            {
                self.present.remove(position);
            }
        }
        self.destroyed.clear();
        !self.is_caller_gone()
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

    /// Stores the slots when a run ends, even if a limit ended it.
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

    /// Names the registers and the fields of the first objects, and sums up the rest.
    pub(super) fn describe(&self) -> Vec<(String, String)> {
        const MAX_RECORDS: usize = 8;
        const MAX_REGISTERS: usize = 100;
        let fields = self.records.iter().take(MAX_RECORDS).enumerate().flat_map(|(record, values)| {
            values.iter().enumerate().map(move |(row, value)| (Self::field_name(record, row), value))
        });
        let registers = self.registers.iter().map(|(number, value)| (format!("register {number}"), value));
        let named = fields.chain(registers.take(MAX_REGISTERS));
        let mut described: Vec<_> = named.map(|(name, value)| (name, describe_value(value))).collect();
        described.push(("combat.active".to_owned(), self.is_fighting.to_string()));
        if self.records.len() > MAX_RECORDS || self.registers.len() > MAX_REGISTERS {
            let mut hasher = DefaultHasher::new();
            self.registers.keys().for_each(|number| number.hash(&mut hasher));
            self.values().for_each(|value| hash_value(value, &mut hasher));
            described.push(("the rest".to_owned(), format!("#{:016x}", hasher.finish())));
        }
        described
    }
}

/// A short form of a value that differs for different values.
fn describe_value(value: &Value) -> String {
    match (value, value.brief()) {
        (Value::Float(float), _) => format!("{float:?}"),
        (Value::Error(Error(code)), brief) => format!("{brief} #{code:x}"),
        (Value::Text(_), brief) if brief.contains('…') => {
            let mut hasher = DefaultHasher::new();
            hash_value(value, &mut hasher);
            format!("{brief} #{:016x}", hasher.finish())
        }
        (_, brief) => brief,
    }
}

fn hash_value(value: &Value, hasher: &mut DefaultHasher) {
    hasher.write_u8(value.type_of() as u8);
    match value {
        Value::Int(int) => int.hash(hasher),
        Value::Float(float) => float.to_bits().hash(hasher),
        Value::Bool(truth) => truth.hash(hasher),
        Value::Text(text) => text.as_str().hash(hasher),
        Value::Error(Error(code)) => code.hash(hasher),
    }
}
