//! The reference interpreter. One step is one call, counted before its arguments are evaluated.

use super::fault::{Cause, Error};
use super::functions::{Action, Apply, Context, Function, ResultType, value_of};
use super::operations::{Combine, GREATER, LESSER, add};
use super::output::finish_statement;
use super::program::{ExpressionId, Operation, Place, Program};
use super::sequences::Sequences;
use super::state::State;
use super::value::Value;
use crate::options::RunOptions;
use crate::runtime::{At, Change, Runtime, Stop, Text};

pub(super) fn interpret(
    program: &Program,
    state: &mut State,
    options: &RunOptions,
    runtime: &mut Runtime<'_>,
) -> Result<(), Stop> {
    let mut run = Interpreter::new(program, state, options, runtime);
    let result = run.script();
    run.state.store_registers(program, run.registers);
    result
}

/// Evaluates a call that changes nothing. It does not count as a run, so no round of a fight passes.
pub(super) fn inspect(
    program: &Program,
    state: &mut State,
    options: &RunOptions,
    runtime: &mut Runtime<'_>,
) -> Result<(), Stop> {
    let mut run = Interpreter::new(program, state, options, runtime);
    program
        .statements()
        .try_for_each(|call| finish_statement(program, call, &run.evaluate(call)?, options, run.runtime))
}

type Evaluated = Result<Value, Stop>;

struct Interpreter<'r, 'a> {
    program: &'r Program,
    options: &'r RunOptions,
    texts: Vec<Text>,
    state: &'r mut State,
    registers: Vec<Value>,
    /// The object that the innermost `feoir` has reached.
    iterator: Option<usize>,
    /// What the call that is ending has changed, when tracing.
    changes: Vec<Change>,
    runtime: &'r mut Runtime<'a>,
}

impl<'r, 'a> Interpreter<'r, 'a> {
    fn new(
        program: &'r Program,
        state: &'r mut State,
        options: &'r RunOptions,
        runtime: &'r mut Runtime<'a>,
    ) -> Self {
        let (registers, texts) = (state.load_registers(program), program.texts());
        Self { program, options, texts, state, registers, iterator: None, changes: Vec::new(), runtime }
    }

    fn script(&mut self) -> Result<(), Stop> {
        for _ in 0..self.state.runs(self.program, self.options.repeat) {
            self.state.start_round();
            for statement in self.program.statements() {
                let value = self.evaluate(statement)?;
                finish_statement(self.program, statement, &value, self.options, self.runtime)?;
            }
            if !self.state.finish_run() {
                break;
            }
        }
        Ok(())
    }

    fn evaluate(&mut self, id: ExpressionId) -> Evaluated {
        match self.program[id].operation {
            Operation::Int(int) => Ok(Value::Int(int)),
            Operation::Float(float) => Ok(Value::Float(float)),
            Operation::Bool(truth) => Ok(Value::Bool(truth)),
            Operation::Text(index) => Ok(Value::Text(self.texts[index as usize].clone())),
            Operation::Get(place) => self.step(id, Function::GET, |run| run.get(id, place)),
            Operation::Set(place) => self.step(id, Function::SET, |run| run.set(id, place)),
            Operation::Call(function) => self.step(id, function.row(), |run| run.call(id, function.row())),
        }
    }

    fn step(
        &mut self,
        call: ExpressionId,
        function: &'static Function,
        perform: impl FnOnce(&mut Self) -> Evaluated,
    ) -> Evaluated {
        let span = self.program[call].span;
        self.runtime.step(span)?;
        let value = perform(self)?;
        if !matches!(value, Value::Error(_)) {
            self.runtime.completed(span, function.name);
        }
        if self.runtime.is_tracing() {
            let action = format!("{} gives {}", function.name, value.brief());
            self.runtime.trace(span, action, std::mem::take(&mut self.changes))?;
        }
        Ok(value)
    }

    fn get(&self, call: ExpressionId, place: Place) -> Evaluated {
        match place {
            Place::Register(slot) => Ok(self.registers[slot as usize].clone()),
            Place::Variable(variable) => {
                value_of(call, variable.get(self.state, self.iterator)).at(self.program[call].span)
            }
        }
    }

    fn set(&mut self, call: ExpressionId, place: Place) -> Evaluated {
        let value = self.evaluate(call.first_argument())?;
        match place {
            Place::Register(slot) => {
                let before = std::mem::replace(&mut self.registers[slot as usize], value.clone());
                if self.runtime.is_tracing() {
                    let name = || format!("register {}", self.program.registers[slot as usize]);
                    self.changes.extend(change(name, &before, &value));
                }
                Ok(value)
            }
            Place::Variable(variable) => {
                let result = self.tracing_changes(|run| variable.set(run.state, run.iterator, value));
                value_of(call, result).at(self.program[call].span)
            }
        }
    }

    fn call(&mut self, call: ExpressionId, function: &Function) -> Evaluated {
        match function.action {
            Action::Apply(apply, gives) => self.apply(call, function, apply, gives),
            Action::If | Action::Choose => self.branch(call, function),
            Action::Feoir => self.for_each_object(call),
            Action::And => self.logic(call, function, false),
            Action::Or => self.logic(call, function, true),
            Action::Add => self.fold(call, function, add),
            Action::Min => self.fold(call, function, LESSER),
            Action::Max => self.fold(call, function, GREATER),
            Action::Get | Action::Set => unreachable!("these resolve to operations of their own"),
        }
    }

    fn apply(
        &mut self,
        call: ExpressionId,
        function: &Function,
        apply: Apply,
        gives: ResultType,
    ) -> Evaluated {
        let arguments = self.program.arguments(call).map(|argument| self.evaluate(argument));
        let arguments = arguments.collect::<Result<Vec<Value>, Stop>>()?;
        let perform = |run: &mut Self| {
            let mut context = Context { state: run.state, random: &mut run.runtime.random };
            function.apply(apply, call, &arguments, &mut context)
        };
        let result = if matches!(gives, ResultType::Effect(_)) {
            self.tracing_changes(perform)
        } else {
            perform(self)
        };
        result.at(self.program[call].span)
    }

    /// `if` and `choose`: the first argument picks one of the others.
    fn branch(&mut self, call: ExpressionId, function: &Function) -> Evaluated {
        let mut branches = self.program.arguments(call).skip(1);
        let selector = self.evaluate(call.first_argument())?;
        if let Some(error) = function.argument_error(call, 0, &selector) {
            return Ok(Value::Error(error));
        }
        let missed = |cause| Value::Error(Error::new(call, cause));
        let taken = match selector {
            Value::Int(index) => match usize::try_from(index) {
                Ok(index) => branches.nth(index).ok_or_else(|| missed(Cause::ChoiceTooLarge)),
                Err(_) => Err(missed(Cause::NegativeChoice)),
            },
            condition => branches.nth(usize::from(condition == Value::Bool(false))).ok_or(Value::Bool(true)),
        };
        taken.map_or_else(Ok, |branch| self.evaluate(branch))
    }

    fn for_each_object(&mut self, call: ExpressionId) -> Evaluated {
        let outer = self.iterator;
        for object in 0..self.state.object_count() {
            self.iterator = Some(object);
            for argument in self.program.arguments(call) {
                self.evaluate(argument)?;
            }
        }
        self.iterator = outer;
        Ok(Value::Bool(true))
    }

    /// `and` and `or`, which stop at the first argument that is `decisive`.
    fn logic(&mut self, call: ExpressionId, function: &Function, decisive: bool) -> Evaluated {
        for (position, argument) in self.program.arguments(call).enumerate() {
            let value = self.evaluate(argument)?;
            if let Some(error) = function.argument_error(call, position, &value) {
                return Ok(Value::Error(error));
            }
            if value == Value::Bool(decisive) {
                return Ok(value);
            }
        }
        Ok(Value::Bool(!decisive))
    }

    /// `+`, `min` and `max`, which work from left to right and stop at the first Error.
    fn fold(&mut self, call: ExpressionId, function: &Function, combine: Combine) -> Evaluated {
        let mut result = Value::Int(0);
        for (position, argument) in self.program.arguments(call).enumerate() {
            let next = self.evaluate(argument)?;
            result = match function.argument_error(call, position, &next) {
                Some(error) => Value::Error(error),
                None if position == 0 => next,
                None => match value_of(call, combine(&result, &next, position)) {
                    // No limit applies to a sequence. Limits are rare, so only here are the sequences looked for.
                    Err(_) if Sequences::of(self.program, self.options).contains(call) => result,
                    combined => combined.at(self.program[call].span)?,
                },
            };
            if matches!(result, Value::Error(_)) {
                break;
            }
        }
        Ok(result)
    }

    /// Performs an operation and, when tracing, notes the fields that it changed.
    fn tracing_changes<T>(&mut self, perform: impl FnOnce(&mut Self) -> T) -> T {
        let before = if self.runtime.is_tracing() { self.state.records.clone() } else { Vec::new() };
        let result = perform(self);
        for (record, (before, after)) in before.iter().zip(&self.state.records).enumerate() {
            for (row, (before, after)) in before.iter().zip(after).enumerate() {
                self.changes.extend(change(|| State::field_name(record, row), before, after));
            }
        }
        result
    }
}

fn change(name: impl FnOnce() -> String, before: &Value, after: &Value) -> Option<Change> {
    (before != after).then(|| Change { name: name(), before: before.brief(), after: after.brief() })
}
