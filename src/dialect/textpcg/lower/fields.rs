//! The world's numbers and booleans, which lie in the VM's globals during a run.

use super::natives::{boxed, object, unboxed};
use super::numbers::{Compiled, compiled, mixed};
use super::{Goal, Lowering, combat};
use crate::dialect::textpcg::functions::value_of;
use crate::dialect::textpcg::program::{ExpressionId, Operation, Place, Program};
use crate::dialect::textpcg::state::State;
use crate::dialect::textpcg::value::Type;
use crate::dialect::textpcg::variables::{Owner, Variable};
use crate::runtime::Dictionary;
use crate::vm::{Action, BlockId, Memory, Operand, Operator};

/// The fields that the script uses. A field of the objects has a global for each, in the order of
/// `feoir`, but only for the player and the caller if objects come and go.
pub(super) struct Fields {
    /// The key of each field's first global. All objects' fields go by [`Owner::Iterator`].
    keys: Vec<(Variable, i64)>,
    /// The globals of the room, the fight, the player and the caller. Natives need these in the world.
    shared: Vec<Global>,
    others: Vec<Global>,
    has_all_objects: bool,
}

/// Where a global belongs in the world.
struct Global {
    index: usize,
    record: usize,
    row: usize,
}

impl Fields {
    pub(super) fn new(program: &Program, state: &State, has_all_objects: bool, memory: &mut Memory) -> Self {
        let mut fields = Self { keys: Vec::new(), shared: Vec::new(), others: Vec::new(), has_all_objects };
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
        fields
    }

    /// The key of a variable's global, or of the first object's for the iterator.
    pub(super) fn key(&self, variable: Variable) -> Option<i64> {
        let &(_, first) = self.keys.iter().find(|entry| entry.0 == for_any_object(variable))?;
        match variable.owner {
            Owner::Iterator if !self.has_all_objects => None,
            Owner::Caller => Some(first + 1),
            _ => Some(first),
        }
    }

    /// Whether all that a fight uses is here.
    pub(super) fn has_fight(&self) -> bool {
        combat::variables().all(|variable| self.key(variable).is_some())
    }

    /// Lets `work` read and change the world, apart from the numbers and booleans of further objects.
    pub(super) fn lend<T>(
        &self,
        memory: &mut Memory,
        state: &mut State,
        work: impl FnOnce(&mut State) -> T,
    ) -> T {
        store(&self.shared, memory, state);
        let result = work(state);
        for &Global { index, record, row } in &self.shared {
            memory.globals.table[index] = boxed(state.records[record][row].clone());
        }
        result
    }

    pub(super) fn store_all(&self, memory: &Memory, state: &mut State) {
        store(&self.shared, memory, state);
        store(&self.others, memory, state);
    }

    fn add(&mut self, variable: Variable, state: &State, memory: &mut Memory) {
        let (variable, row) = (for_any_object(variable), usize::from(variable.row));
        if variable.field().type_of() == Type::Text || self.keys.iter().any(|entry| entry.0 == variable) {
            return;
        }
        let records: Vec<usize> = if variable.owner == Owner::Iterator {
            let further = 2..if self.has_all_objects { state.object_count() } else { 2 };
            let further = further.flat_map(|position| state.record_of(Owner::Iterator, Some(position)));
            [State::PLAYER, State::CALLER].into_iter().chain(further).collect()
        } else if let Ok(record) = state.record_of(variable.owner, None) {
            vec![record]
        } else {
            // There is no fight. None starts during a run, and no run follows the end of one.
            return;
        };
        let first =
            memory.add_globals(records.iter().map(|&record| boxed(state.records[record][row].clone())));
        self.keys.push((variable, first));
        for (index, record) in (Dictionary::index_of(first)..).zip(records) {
            let list = if record <= State::CALLER { &mut self.shared } else { &mut self.others };
            list.push(Global { index, record, row });
        }
    }
}

fn for_any_object(variable: Variable) -> Variable {
    if variable.owner.is_object() { Variable { owner: Owner::Iterator, ..variable } } else { variable }
}

fn store(globals: &[Global], memory: &Memory, state: &mut State) {
    for &Global { index, record, row } in globals {
        state.records[record][row] = unboxed(&memory.globals.table[index]);
    }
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
        let result = self.native("get", call, &args, needs_globals(variable), move |state, args, _| {
            value_of(call, variable.get(state, object(args.first())))
        });
        self.deliver(result.into(), goal);
    }

    pub(super) fn set_variable(&mut self, call: ExpressionId, variable: Variable, goal: Goal) {
        let value = self.operand(call.first_argument());
        let general = |this: &mut Self| {
            let args: Vec<Operand> = std::iter::once(value).chain(this.iterator.map(Operand::from)).collect();
            let result = this.native("set", call, &args, needs_globals(variable), move |state, args, _| {
                value_of(call, variable.set(state, object(args.get(1)), unboxed(&args[0])))
            });
            this.deliver(result.into(), goal);
        };
        let is_special = variable.field().is_read_only || variable.is_destroyed_flag();
        let Some([first, offset]) = self.key_of(variable).filter(|_| !is_special) else {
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
            _ => {
                self.truth(value, fallback);
                value
            }
        }
    }
}

fn needs_globals(variable: Variable) -> bool {
    variable.field().type_of() != Type::Text
}
