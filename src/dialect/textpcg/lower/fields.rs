//! The world's fields, which lie in the VM's globals during a run.

use std::ops::Range;

use super::natives::{boxed, object, unboxed};
use super::numbers::{Compiled, compiled, mixed};
use super::{Goal, Lowering, combat};
use crate::dialect::textpcg::functions::value_of;
use crate::dialect::textpcg::operations::SPEECH_VARIABLES;
use crate::dialect::textpcg::program::{ExpressionId, Operation, Place, Program};
use crate::dialect::textpcg::state::State;
use crate::dialect::textpcg::value::Type;
use crate::dialect::textpcg::variables::{Owner, Variable};
use crate::runtime::{self, Dictionary};
use crate::vm::{Action, BlockId, Comparison, Domain, Memory, Operand, Operator, Reg, Types};

/// Counts of objects.
pub(super) const PLAYER_AND_CALLER: usize = 2;
pub(super) const ALL_OBJECTS: usize = usize::MAX;

/// The fields that the script uses. The objects' globals come last, in the order of
/// `feoir`, so that a copy can be added.
pub(super) struct Fields {
    /// The fields that are no object's, each with its record.
    singles: Vec<(Variable, usize)>,
    /// Those of each object, which all go by [`Owner::Iterator`].
    of_objects: Vec<Variable>,
    /// Without a `feoir`, only the player and the caller have globals.
    max_objects: usize,
    first_key: i64,
}

/// The object that the innermost `feoir` has come to.
#[derive(Clone, Copy)]
pub(super) struct Visit {
    pub(super) position: Reg,
    /// How far its globals lie after the first object's.
    pub(super) offset: Reg,
}

impl Fields {
    pub(super) fn new(program: &Program, state: &State, max_objects: usize, memory: &mut Memory) -> Self {
        let mut fields = Self { singles: Vec::new(), of_objects: Vec::new(), max_objects, first_key: 0 };
        let mut has_fight = state.is_in_rounds();
        for (id, expression) in (0..).map(ExpressionId).zip(&program.expressions) {
            match expression.operation {
                Operation::Get(Place::Variable(variable)) | Operation::Set(Place::Variable(variable)) => {
                    fields.add(variable, state);
                }
                _ if compiled(program, id) == Some(Compiled::Say) => {
                    for variable in SPEECH_VARIABLES {
                        fields.add(variable, state);
                    }
                }
                _ => has_fight |= matches!(compiled(program, id), Some(Compiled::Attack | Compiled::Defend)),
            }
        }
        if has_fight {
            combat::variables().for_each(|variable| fields.add(variable, state));
        }
        let count = fields.start_of(PLAYER_AND_CALLER);
        fields.first_key = memory.add_globals(std::iter::repeat_n(0.into(), count));
        fields.load(0, memory, state);
        fields
    }

    /// The key of a variable's global, or of the first object's for the iterator.
    pub(super) fn key(&self, variable: Variable) -> Option<i64> {
        let offset = if variable.owner.is_object() {
            let column = self.of_objects.iter().position(|&it| it == for_any_object(variable))?;
            self.start_of(usize::from(variable.owner == Owner::Caller)) + column
        } else {
            self.singles.iter().position(|single| single.0 == variable)?
        };
        Some(self.first_key + i64::from(offset as u32))
    }

    pub(super) fn globals_per_object(&self) -> i64 {
        i64::from(self.of_objects.len() as u32)
    }

    /// Whether all that a fight uses is here.
    pub(super) fn has_fight(&self) -> bool {
        combat::variables().all(|variable| self.key(variable).is_some())
    }

    /// Lets `work` read and change the world. Of the objects it may use the player, the caller, and all from
    /// the position `rest` on, which includes those that it adds.
    pub(super) fn lend<T>(
        &self,
        rest: usize,
        memory: &mut Memory,
        state: &mut State,
        work: impl FnOnce(&mut State) -> T,
    ) -> T {
        self.store(rest, memory, state);
        let result = work(state);
        self.load(rest, memory, state);
        result
    }

    /// Does [`State::remove_destroyed`]. The globals of the objects that stay move up.
    pub(super) fn remove_destroyed(&self, memory: &mut Memory, state: &mut State) -> bool {
        let first = state.first_destroyed();
        if first < PLAYER_AND_CALLER {
            return self.lend(first, memory, state, State::remove_destroyed);
        }
        let leaving: Vec<usize> = state.leaving_positions().collect();
        let end = self.with_globals(0..ALL_OBJECTS, state).end;
        for (gone, &position) in leaving.iter().enumerate().take_while(|&(_, &position)| position < end) {
            self.store_objects(position..position + 1, memory, state);
            let next = leaving.get(gone + 1).map_or(end, |&next| next.min(end));
            let globals = &mut memory.globals.table[Dictionary::index_of(self.first_key)..];
            globals[self.start_of(position - gone)..self.start_of(next)]
                .rotate_left((gone + 1) * self.of_objects.len());
        }
        state.remove_destroyed()
    }

    /// Called when a native may have changed an object's `destroyed`. Gives 1 if any object may have to be removed.
    pub(super) fn note_destroyed(
        &self,
        position: Option<usize>,
        memory: &mut Memory,
        state: &State,
    ) -> runtime::Value {
        if let Some(column) = self.of_objects.iter().position(|field| field.is_destroyed_flag())
            && let Some(position) = position.filter(|&position| position < self.max_objects)
        {
            let index = Dictionary::index_of(self.first_key) + self.start_of(position) + column;
            memory.globals.table[index] =
                runtime::Value::Bool(state.has_destroyed_flag(state.object_at(position)));
        }
        i64::from(state.has_destroyed_objects()).into()
    }

    /// Copies globals to the world, for the fields that [`Self::lend`] offers.
    pub(super) fn store(&self, rest: usize, memory: &Memory, state: &mut State) {
        let globals = &memory.globals.table[Dictionary::index_of(self.first_key)..];
        for (&(variable, record), global) in self.singles.iter().zip(globals) {
            state.records[record][usize::from(variable.row)] = unboxed(global);
        }
        for positions in with_player_and_caller(rest) {
            self.store_objects(positions, memory, state);
        }
    }

    pub(super) fn store_objects(&self, positions: Range<usize>, memory: &Memory, state: &mut State) {
        let globals = &memory.globals.table[Dictionary::index_of(self.first_key)..];
        for position in self.with_globals(positions, state) {
            let record = state.object_at(position);
            for (variable, global) in self.of_objects.iter().zip(&globals[self.start_of(position)..]) {
                state.records[record][usize::from(variable.row)] = unboxed(global);
            }
        }
    }

    fn load(&self, rest: usize, memory: &mut Memory, state: &State) {
        let [pair, rest] = with_player_and_caller(rest).map(|positions| self.with_globals(positions, state));
        let (first, table) = (Dictionary::index_of(self.first_key), &mut memory.globals.table);
        table.resize(table.len().max(first + self.start_of(rest.end)), 0.into());
        let value = |record: usize, variable: Variable| {
            boxed(state.records[record][usize::from(variable.row)].clone())
        };
        for (&(variable, record), global) in self.singles.iter().zip(&mut table[first..]) {
            *global = value(record, variable);
        }
        for position in pair.chain(rest) {
            for (&variable, global) in
                self.of_objects.iter().zip(&mut table[first + self.start_of(position)..])
            {
                *global = value(state.object_at(position), variable);
            }
        }
    }

    fn with_globals(&self, positions: Range<usize>, state: &State) -> Range<usize> {
        positions.start..positions.end.min(self.max_objects).min(state.object_count())
    }

    /// How many globals come before those of an object.
    fn start_of(&self, position: usize) -> usize {
        self.singles.len() + position * self.of_objects.len()
    }

    fn add(&mut self, variable: Variable, state: &State) {
        if self.key(variable).is_some() {
            return;
        }
        if variable.owner.is_object() {
            self.of_objects.push(for_any_object(variable));
        } else if let Ok(record) = state.record_of(variable.owner, None) {
            // No fight starts during a run, so without one its fields are left out.
            self.singles.push((variable, record));
        }
    }
}

fn with_player_and_caller(rest: usize) -> [Range<usize>; 2] {
    [0..PLAYER_AND_CALLER, rest.max(PLAYER_AND_CALLER)..ALL_OBJECTS]
}

fn for_any_object(variable: Variable) -> Variable {
    Variable { owner: Owner::Iterator, ..variable }
}

impl Lowering<'_> {
    /// The first two operands of a load or a store, if the variable has a global.
    pub(super) fn key_of(&self, variable: Variable) -> Option<[Operand; 2]> {
        let offset = if variable.owner == Owner::Iterator { self.iterator?.offset.into() } else { 0.into() };
        Some([self.fields.key(variable)?.into(), offset])
    }

    /// Reads a variable that is known to have a global.
    pub(super) fn load(&mut self, variable: Variable) -> Reg {
        let (dst, key) = (self.temporary(), self.key_of(variable).expect("it has a global"));
        self.code.emit(Action::Load, dst, key);
        dst
    }

    /// As [`Self::load`], to write it.
    pub(super) fn store(&mut self, variable: Variable, value: Operand) {
        let [first, offset] = self.key_of(variable).expect("it has a global");
        self.code.emit(Action::Store, None, [first, offset, value]);
    }

    pub(super) fn get_variable(&mut self, call: ExpressionId, variable: Variable, goal: Goal) {
        if let Some(key) = self.key_of(variable) {
            let dst = goal.reg.unwrap_or_else(|| self.temporary());
            self.code.emit(Action::Load, dst, key);
            return self.deliver_proper(dst.into(), goal);
        }
        // Only an owner that is absent has no globals.
        let error = self
            .native("get", call, &[], false, move |state, _, _| value_of(call, variable.get(state, None)));
        self.deliver(error.into(), goal);
    }

    /// Goes on only while no object that `feoir` visits has its `destroyed` set.
    pub(super) fn expect_none_destroyed(&mut self, fallback: BlockId) {
        self.expect_zero(self.may_remove.into(), fallback);
    }

    /// Unlike a guard, it stays quick on the VM where the fallback is frequent.
    fn expect_zero(&mut self, word: Operand, fallback: BlockId) {
        let onward = self.code.block();
        self.code.branch(Comparison::Equal.of(Domain::Word, word, 0), onward, fallback);
        self.code.start(onward);
    }

    /// The position of its object, if the variable is a `destroyed`.
    fn position_of_flag(&self, variable: Variable) -> Option<Operand> {
        match variable.owner {
            _ if !variable.is_destroyed_flag() => None,
            Owner::Iterator => Some(self.iterator?.position.into()),
            owner => Some(i64::from(owner == Owner::Caller).into()),
        }
    }

    pub(super) fn set_variable(&mut self, call: ExpressionId, variable: Variable, goal: Goal) {
        let value = self.operand(call.first_argument());
        let general = |this: &mut Self| {
            let args: Vec<Operand> =
                std::iter::once(value).chain(this.iterator.map(|visit| visit.position.into())).collect();
            let result =
                this.native("set", call, &args, !variable.is_destroyed_flag(), move |state, args, _| {
                    value_of(call, variable.set(state, object(args.get(1)), unboxed(&args[0])))
                });
            if let Some(position) = this.position_of_flag(variable) {
                this.note_destroyed(position);
            }
            this.deliver(result.into(), goal);
        };
        if self.position_of_flag(variable).is_some() {
            let usual = |this: &mut Self, fallback| {
                let truth = this.truth(value, fallback);
                this.expect_zero(truth, fallback);
                this.expect_none_destroyed(fallback);
                this.deliver_truth(false, goal);
            };
            return self.with_fallback(usual, general);
        }
        let lacks_fight = variable.position().is_some() && !self.fields.has_fight();
        if self.key_of(variable).is_none() || variable.field().is_read_only || lacks_fight {
            return general(self);
        }
        let usual = |this: &mut Self, fallback| {
            let value = this.convert(value, variable.field().type_of(), fallback);
            match variable.position() {
                Some(side) => this.move_player(side),
                None => this.store(variable, value),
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
