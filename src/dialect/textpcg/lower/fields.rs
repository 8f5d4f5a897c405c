//! The world's fields, which lie in the VM's globals during a run.

use super::natives::{boxed, object, unboxed};
use super::numbers::{Compiled, compiled, mixed};
use super::{Goal, Lowering, combat};
use crate::dialect::textpcg::fault::Cause;
use crate::dialect::textpcg::functions::value_of;
use crate::dialect::textpcg::program::{ExpressionId, Operation, Place, Program};
use crate::dialect::textpcg::state::State;
use crate::dialect::textpcg::value::Type;
use crate::dialect::textpcg::variables::{Owner, Variable};
use crate::runtime::Dictionary;
use crate::vm::{Action, BlockId, Memory, Operand, Operator, Types};

/// How many objects to bring up to date.
pub(super) const PLAYER_AND_CALLER: usize = 2;
pub(super) const ALL_OBJECTS: usize = usize::MAX;

/// The fields that the script uses, but for `destroyed`. A field of the objects has a global for each,
/// in the order of `feoir`, but only for the player and the caller if the script makes copies.
pub(super) struct Fields {
    columns: Vec<Column>,
    has_all_objects: bool,
}

/// The globals of one field.
struct Column {
    /// All objects' fields go by [`Owner::Iterator`].
    variable: Variable,
    first_key: i64,
    length: usize,
    /// The record in the world, unless it is a field of the objects.
    record: Option<usize>,
}

impl Fields {
    pub(super) fn new(program: &Program, state: &State, has_all_objects: bool, memory: &mut Memory) -> Self {
        let mut fields = Self { columns: Vec::new(), has_all_objects };
        let mut has_fight = state.is_in_rounds();
        for (id, expression) in (0..).map(ExpressionId).zip(&program.expressions) {
            match expression.operation {
                Operation::Get(Place::Variable(variable)) | Operation::Set(Place::Variable(variable)) => {
                    fields.add(variable, state, memory);
                }
                _ => has_fight |= matches!(compiled(program, id), Some(Compiled::Attack | Compiled::Defend)),
            }
        }
        if has_fight {
            combat::variables().for_each(|variable| fields.add(variable, state, memory));
        }
        fields.load(ALL_OBJECTS, memory, state);
        fields
    }

    /// The key of a variable's global, or of the first object's for the iterator.
    pub(super) fn key(&self, variable: Variable) -> Option<i64> {
        let column = self.columns.iter().find(|column| column.variable == for_any_object(variable))?;
        match variable.owner {
            Owner::Iterator if !self.has_all_objects => None,
            Owner::Caller => Some(column.first_key + 1),
            _ => Some(column.first_key),
        }
    }

    /// Whether all that a fight uses is here.
    pub(super) fn has_fight(&self) -> bool {
        combat::variables().all(|variable| self.key(variable).is_some())
    }

    /// Lets `work` read and change the world, with the fields of so many objects up to date.
    pub(super) fn lend<T>(
        &self,
        objects: usize,
        memory: &mut Memory,
        state: &mut State,
        work: impl FnOnce(&mut State) -> T,
    ) -> T {
        self.store(objects, memory, state);
        let result = work(state);
        self.load(objects, memory, state);
        result
    }

    /// Copies the globals to the world.
    pub(super) fn store(&self, objects: usize, memory: &Memory, state: &mut State) {
        for column in &self.columns {
            for position in 0..column.length.min(objects).min(state.object_count()) {
                let (index, record, row) = column.locate(position, state);
                state.records[record][row] = unboxed(&memory.globals.table[index]);
            }
        }
    }

    fn load(&self, objects: usize, memory: &mut Memory, state: &State) {
        for column in &self.columns {
            for position in 0..column.length.min(objects).min(state.object_count()) {
                let (index, record, row) = column.locate(position, state);
                memory.globals.table[index] = boxed(state.records[record][row].clone());
            }
        }
    }

    fn add(&mut self, variable: Variable, state: &State, memory: &mut Memory) {
        let variable = for_any_object(variable);
        if variable.is_destroyed_flag() || self.columns.iter().any(|column| column.variable == variable) {
            return;
        }
        let (record, length) = match state.record_of(variable.owner, None) {
            Ok(record) => (Some(record), 1),
            // None starts during a run, and no run follows the end of one.
            Err(Cause::NoFight) => return,
            Err(_) if self.has_all_objects => (None, state.object_count().max(PLAYER_AND_CALLER)),
            Err(_) => (None, PLAYER_AND_CALLER),
        };
        let first_key = memory.add_globals(std::iter::repeat_n(0.into(), length));
        self.columns.push(Column { variable, first_key, length, record });
    }
}

impl Column {
    /// The index of a global, and its record and row in the world.
    fn locate(&self, position: usize, state: &State) -> (usize, usize, usize) {
        let record = self.record.or_else(|| state.record_of(Owner::Iterator, Some(position)).ok());
        let index = Dictionary::index_of(self.first_key) + position;
        (index, record.expect("an object has a record"), usize::from(self.variable.row))
    }
}

fn for_any_object(variable: Variable) -> Variable {
    if variable.owner.is_object() { Variable { owner: Owner::Iterator, ..variable } } else { variable }
}

impl Lowering<'_> {
    /// The first two operands of a load or a store, if the variable has a global.
    pub(super) fn key_of(&self, variable: Variable) -> Option<[Operand; 2]> {
        let offset = if variable.owner == Owner::Iterator { self.iterator?.into() } else { 0.into() };
        Some([self.fields.key(variable)?.into(), offset])
    }

    pub(super) fn get_variable(&mut self, call: ExpressionId, variable: Variable, goal: Goal) {
        if let Some(key) = self.key_of(variable) {
            let dst = goal.reg.unwrap_or_else(|| self.temporary());
            self.code.emit(Action::Load, dst, key);
            return self.deliver_proper(dst.into(), goal);
        }
        let args: Vec<Operand> = self.iterator.into_iter().map(Operand::from).collect();
        let result = self.native("get", call, &args, !variable.is_destroyed_flag(), move |state, args, _| {
            value_of(call, variable.get(state, object(args.first())))
        });
        self.deliver(result.into(), goal);
    }

    pub(super) fn set_variable(&mut self, call: ExpressionId, variable: Variable, goal: Goal) {
        let value = self.operand(call.first_argument());
        let general = |this: &mut Self| {
            let args: Vec<Operand> = std::iter::once(value).chain(this.iterator.map(Operand::from)).collect();
            let result =
                this.native("set", call, &args, !variable.is_destroyed_flag(), move |state, args, _| {
                    value_of(call, variable.set(state, object(args.get(1)), unboxed(&args[0])))
                });
            this.deliver(result.into(), goal);
        };
        if variable.is_destroyed_flag() {
            self.code.assign(self.may_remove, 1);
        }
        let Some([first, offset]) = self.key_of(variable).filter(|_| !variable.field().is_read_only) else {
            return general(self);
        };
        if variable.position().is_some() && !self.fields.has_fight() {
            return general(self);
        }
        let usual = |this: &mut Self, fallback| {
            let value = this.convert(value, variable.field().type_of(), fallback);
            match variable.position() {
                Some(side) => this.move_player(side),
                None => this.code.emit(Action::Store, None, [first, offset, value]),
            }
            this.deliver_proper(value, goal);
        };
        self.with_fallback(usual, general);
    }

    /// The value as a field of that type holds it.
    fn convert(&mut self, value: Operand, wanted: Type, fallback: BlockId) -> Operand {
        match wanted {
            Type::Int => self.unbox(value, fallback).into(),
            Type::Float => {
                let float = self.temporary();
                self.code.attempt(mixed(Operator::Multiply), float, [value, Operand::Float(1.0)], fallback);
                float.into()
            }
            Type::Text => {
                self.code.attempt(Action::Expect(Types::TEXT), None, [value], fallback);
                value
            }
            _ => {
                self.truth(value, fallback);
                value
            }
        }
    }
}
