//! The calls that the VM leaves to the tables of functions and variables, on boxed values.

use std::ops::Range;
use std::rc::Rc;

use super::{Lowering, Script, exit};
use crate::dialect::textpcg::fault::{Cause, Error};
use crate::dialect::textpcg::functions::{Action as Form, Context, Function, value_of};
use crate::dialect::textpcg::operations::{add, compare};
use crate::dialect::textpcg::output::finish_statement;
use crate::dialect::textpcg::program::{ExpressionId, Operation, Place};
use crate::dialect::textpcg::state::State;
use crate::dialect::textpcg::value::{Types, Value};
use crate::dialect::textpcg::variables::{Owner, Variable};
use crate::limit::Limit;
use crate::runtime::{self, Int};
use crate::vm::{Action, BlockId, Call, Comparison, Domain, Exit, Failure, Memory, Operand, Reg};

pub(super) fn boxed(value: Value) -> runtime::Value {
    match value {
        Value::Int(int) => i64::from(int).into(),
        Value::Float(float) => runtime::Value::Float(float.into()),
        Value::Bool(truth) => runtime::Value::Bool(truth),
        Value::Text(text) => runtime::Value::Text(text),
        Value::Error(Error(code)) => runtime::Value::Atom(code),
    }
}

pub(super) fn unboxed(value: &runtime::Value) -> Value {
    match *value {
        runtime::Value::Int(Int::Small(int)) => Value::Int(int as i32),
        runtime::Value::Float(float) => Value::Float(float as f32),
        runtime::Value::Bool(truth) => Value::Bool(truth),
        runtime::Value::Text(ref text) => Value::Text(text.clone()),
        runtime::Value::Atom(code) => Value::Error(Error(code)),
        _ => unreachable!("no script makes such a value"),
    }
}

/// Copies, in the VM's globals, of the numeric variables that the script reads. The iterator's has a
/// global for each object, unless objects come and go. The world stays the original, so whatever changes it updates them.
#[derive(Clone)]
pub(super) struct Columns(Rc<[(Variable, i64)]>);

impl Columns {
    pub(super) fn new(
        script: &Script<'_>,
        statements: &[ExpressionId],
        state: &State,
        memory: &mut Memory,
    ) -> Self {
        let program = script.program;
        let mut columns: Vec<(Variable, i64)> = Vec::new();
        for expression in
            statements.iter().flat_map(|&id| &program.expressions[id.0 as usize..program[id].end as usize])
        {
            if let Operation::Get(Place::Variable(variable)) = expression.operation
                && Types::NUMBER.has(variable.field().type_of())
                && (script.has_fixed_objects || variable.owner != Owner::Iterator)
                && columns.iter().all(|column| column.0 != variable)
            {
                let count = if variable.owner == Owner::Iterator { state.object_count() } else { 1 };
                columns.push((variable, memory.add_globals(std::iter::repeat_n(0.into(), count))));
            }
        }
        let columns = Self(columns.into());
        columns.update(state, &(0..state.object_count()), memory);
        columns
    }

    pub(super) fn first_global(&self, variable: Variable) -> Option<i64> {
        self.0.iter().find(|column| column.0 == variable).map(|column| column.1)
    }

    /// Of the iterator's variables, only the given objects are read again.
    fn update(&self, state: &State, objects: &Range<usize>, memory: &mut Memory) {
        for &(variable, first) in self.0.iter() {
            let globals = memory.globals_from(first);
            let mut copy = |object: usize| {
                if let Ok(value) = variable.get(state, Some(object)) {
                    globals[object] = boxed(value);
                }
            };
            if variable.owner == Owner::Iterator { objects.clone().for_each(copy) } else { copy(0) }
        }
    }
}

impl<'p> Lowering<'p> {
    pub(super) fn get_variable(&mut self, call: ExpressionId, variable: Variable) -> Reg {
        let args: Vec<Operand> = self.iterator.into_iter().map(Operand::from).collect();
        self.native("get", call, args, move |state, vm| {
            value_of(call, variable.get(state, object(vm.args.first())))
        })
    }

    pub(super) fn set_variable(&mut self, call: ExpressionId, variable: Variable) -> Reg {
        let args = std::iter::once(self.operand(call.first_argument()))
            .chain(self.iterator.map(Operand::from))
            .collect();
        let columns = self.columns.clone();
        self.native("set", call, args, move |state, vm| {
            let iterator = object(vm.args.get(1));
            let result = variable.set(state, iterator, unboxed(&vm.args[0]));
            let changed = match variable.owner {
                Owner::Player => Some(0),
                Owner::Caller => Some(1),
                _ => iterator,
            };
            columns.update(state, &changed.map_or(0..0, |object| object..object + 1), vm.memory);
            value_of(call, result)
        })
    }

    pub(super) fn apply(&mut self, call: ExpressionId) -> Reg {
        let args: Vec<Operand> =
            self.program.arguments(call).map(|argument| self.operand(argument)).collect();
        let [left, right] = args[..] else { return self.apply_row(call, args) };
        let result = self.temporary();
        self.try_integers(self.on_likely_integers(call), [left, right], result, |this| {
            let value = this.apply_row(call, args);
            this.code.assign(result, value);
        });
        result
    }

    pub(super) fn apply_row(&mut self, call: ExpressionId, args: Vec<Operand>) -> Reg {
        let Some(function @ &Function { action: Form::Apply(apply, _), .. }) =
            self.program[call].operation.function()
        else {
            unreachable!("only an applied function has its arguments evaluated first")
        };
        self.native(function.name, call, args, move |state, vm| {
            let mut context = Context { state, random: &mut vm.runtime.random };
            let mut apply_to = |arguments: &[Value]| function.apply(apply, call, arguments, &mut context);
            match vm.args {
                [a] => apply_to(&[unboxed(a)]),
                [a, b] => apply_to(&[unboxed(a), unboxed(b)]),
                many => apply_to(&many.iter().map(unboxed).collect::<Vec<_>>()),
            }
        })
    }

    /// `+`, `min` and `max`, which stop at the first Error.
    pub(super) fn fold(&mut self, call: ExpressionId, function: &'static Function) -> Reg {
        let (result, after) = (self.temporary(), self.code.block());
        let (in_use, likely) = (self.temporaries, self.on_likely_integers(call));
        for (position, argument) in self.program.arguments(call).enumerate() {
            let args = [result.into(), self.operand(argument)];
            let combine = self.code.native(function.name, move |_, vm| {
                let next = unboxed(&vm.args[1]);
                Ok(boxed(match function.refusal(call, position, &next) {
                    Some(error) => Value::Error(error),
                    None if position == 0 => next,
                    None => combine(call, function, unboxed(&vm.args[0]), next, position)?,
                }))
            });
            let boxed = |this: &mut Self| {
                this.code.attempt(Action::Native(combine), result, args, exit(call));
                this.code.attempt(Action::NoAtom, None, [result.into()], after);
            };
            self.try_integers(likely, if position == 0 { [0.into(), args[1]] } else { args }, result, boxed);
            self.temporaries = in_use;
        }
        self.code.start(after);
        result
    }

    /// Puts in `dst` the Error that `call` gives for an argument that it cannot take.
    pub(super) fn refusal(&mut self, call: ExpressionId, position: usize, argument: Operand, dst: Reg) {
        let function = self.program[call].operation.function();
        let error = self.native("refusal", call, vec![argument], move |_, vm| {
            let argument = unboxed(&vm.args[0]);
            Ok(function
                .and_then(|function| function.refusal(call, position, &argument))
                .map_or(argument, Value::Error))
        });
        self.code.assign(dst, error);
    }

    pub(super) fn missed_choice(&mut self, call: ExpressionId, selector: Operand) -> Reg {
        let error = self.native("missed_choice", call, vec![selector], move |_, vm| {
            Ok(match unboxed(&vm.args[0]) {
                Value::Int(..0) => Value::Error(Error::new(call, Cause::NegativeChoice)),
                Value::Int(_) => Value::Error(Error::new(call, Cause::ChoiceTooLarge)),
                other => other,
            })
        });
        self.refusal(call, 0, error.into(), error);
        error
    }

    pub(super) fn finish_statement(&mut self, statement: ExpressionId, value: Operand) {
        let (program, options) = (self.program, self.script.options);
        let native = self.code.native("finish_statement", move |_, vm| {
            finish_statement(program, statement, &unboxed(&vm.args[0]), options, vm.runtime)
                .map(|()| 0.into())
                .map_err(|stop| Failure::Interrupted(stop.cause))
        });
        self.code.attempt(Action::Native(native), None, [value], exit(statement));
    }

    pub(super) fn count_objects(&mut self) -> Reg {
        self.word_native("count_objects", |state, _| i64::from(state.object_count() as u32))
    }

    pub(super) fn start_round(&mut self) {
        self.word_native("start_round", |state, _| {
            state.start_round();
            0
        });
    }

    /// Goes to `done` if no further run may start.
    pub(super) fn finish_run(&mut self, done: BlockId) {
        let columns = self.columns.clone();
        let goes_on = self.word_native("finish_run", move |state, memory| {
            let goes_on = state.finish_run();
            if goes_on {
                // A round takes hitpoints from the player and the caller.
                columns.update(state, &(0..2), memory);
            }
            goes_on.into()
        });
        let next = self.code.block();
        self.code.branch(Comparison::NotEqual.of(Domain::Word, goes_on, 0), next, done);
        self.code.start(next);
    }

    /// A native that takes nothing, cannot fail and gives an integer.
    fn word_native(
        &mut self,
        name: &'static str,
        native: impl Fn(&mut State, &mut Memory) -> i64 + 'p,
    ) -> Reg {
        let id = self.code.native(name, move |state, vm| Ok(native(state, vm.memory).into()));
        let (value, word) = (self.temporary(), self.code.int());
        self.code.attempt(Action::Native(id), value, [], Exit::default());
        self.code.attempt(Action::Unbox, word, [value.into()], Exit::default());
        word
    }

    fn native(
        &mut self,
        name: &'static str,
        call: ExpressionId,
        args: Vec<Operand>,
        native: impl Fn(&mut State, &mut Call<'_, '_>) -> Result<Value, Limit> + 'p,
    ) -> Reg {
        let (id, dst) =
            (self.code.native(name, move |state, vm| Ok(boxed(native(state, vm)?))), self.temporary());
        self.code.attempt(Action::Native(id), dst, args, exit(call));
        dst
    }
}

fn combine(
    call: ExpressionId,
    function: &Function,
    so_far: Value,
    next: Value,
    position: usize,
) -> Result<Value, Limit> {
    match function.action {
        Form::Min if compare(&next, &so_far).is_lt() => Ok(next),
        Form::Max if compare(&next, &so_far).is_gt() => Ok(next),
        Form::Min | Form::Max => Ok(so_far),
        _ => value_of(call, add(&so_far, &next, position)),
    }
}

fn object(iterator: Option<&runtime::Value>) -> Option<usize> {
    if let runtime::Value::Int(Int::Small(object)) = iterator? { usize::try_from(*object).ok() } else { None }
}
