//! The calls that compiled code leaves to the table of functions.

use std::rc::Rc;

use super::{Goal, Lowering, exit};
use crate::dialect::textpcg::fault::{Cause, Error};
use crate::dialect::textpcg::functions::{Action as Form, Context, Function, ResultType, value_of};
use crate::dialect::textpcg::operations::{
    GREATER, LESSER, SPEECH_VARIABLES, add, destroy, position_of, push_value, speech,
};
use crate::dialect::textpcg::output::finish_statement;
use crate::dialect::textpcg::program::ExpressionId;
use crate::dialect::textpcg::state::State;
use crate::dialect::textpcg::value::{Types, Value};
use crate::dialect::textpcg::variables::Variable;
use crate::limit::Limit;
use crate::runtime::{self, Int, Random};
use crate::vm::{self, Action, BlockId, Comparison, Domain, Failure, Operand, Reg};

#[inline]
pub(super) fn boxed(value: Value) -> runtime::Value {
    match value {
        Value::Int(int) => i64::from(int).into(),
        Value::Float(float) => runtime::Value::Float(float.into()),
        Value::Bool(truth) => runtime::Value::Bool(truth),
        Value::Text(text) => runtime::Value::Text(text),
        Value::Error(Error(code)) => runtime::Value::Atom(code),
    }
}

#[inline]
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

/// The position that the iterator's register holds.
pub(super) fn object(iterator: Option<&runtime::Value>) -> Option<usize> {
    if let runtime::Value::Int(Int::Small(object)) = iterator? { usize::try_from(*object).ok() } else { None }
}

/// One turn of `+`, `min` or `max`. It takes the argument at `position`, and the result so far if there is one.
fn combine(
    function: &Function,
    call: ExpressionId,
    position: usize,
    args: &mut [runtime::Value],
) -> Result<runtime::Value, Failure> {
    let next = unboxed(&args[0]);
    let combine = match function.action {
        Form::Min => LESSER,
        Form::Max => GREATER,
        _ => add,
    };
    Ok(boxed(match (function.argument_error(call, position, &next), args.get_mut(1)) {
        (Some(error), _) => Value::Error(error),
        (None, Some(runtime::Value::Text(text))) => {
            push_value(text, &next)?;
            Value::Text(text.clone())
        }
        (None, Some(so_far)) => value_of(call, combine(&unboxed(so_far), &next, position))?,
        (None, None) => next,
    }))
}

impl<'p> Lowering<'p> {
    pub(super) fn apply_row(&mut self, call: ExpressionId, args: &[Operand]) -> Reg {
        let Some(function @ &Function { action: Form::Apply(apply, gives), .. }) =
            self.program[call].operation.function()
        else {
            unreachable!("only an applied function has its arguments evaluated first")
        };
        // A `destroy` comes here only for its Error.
        let needs_globals = matches!(gives, ResultType::Effect(_)) && function.name != "destroy";
        if function.name == "copy" {
            self.store_original(args[0]);
        }
        let result = self.native(function.name, call, args, needs_globals, move |state, args, random| {
            let mut context = Context { state, random };
            let mut apply_to = |arguments: &[Value]| function.apply(apply, call, arguments, &mut context);
            match args {
                [a] => apply_to(&[unboxed(a)]),
                [a, b] => apply_to(&[unboxed(a), unboxed(b)]),
                many => apply_to(&many.iter().map(unboxed).collect::<Vec<_>>()),
            }
        });
        if function.name == "copy" {
            self.count_objects();
        }
        result
    }

    pub(super) fn say(&mut self, call: ExpressionId, words: Operand, fallback: BlockId) {
        self.code.attempt(Action::Expect(vm::Types::TEXT), None, [words], fallback);
        let [screen, name, is_friendly] = SPEECH_VARIABLES.map(|variable| self.load(variable));
        let args = [words, name.into(), is_friendly.into()];
        let speech = self.native("speech", call, &args, false, |_, args, _| {
            speech(&unboxed(&args[0]), &unboxed(&args[1]), &unboxed(&args[2]))
        });
        self.code.attempt(Action::Join, screen, [screen.into(), speech.into()], exit(call));
        self.store(Variable::MAIN_TEXT, screen.into());
    }

    pub(super) fn destroy(&mut self, handle: Operand, fallback: BlockId) {
        let handle = self.unbox(handle, fallback);
        let fields = Rc::clone(&self.fields);
        let id = self.code.native("destroy", move |state, vm| {
            let handle = unboxed(&vm.args[0]);
            destroy(&handle, state);
            Ok(fields.note_destroyed(position_of(&handle, state), vm.memory, state))
        });
        self.code.emit(Action::Native(id), self.may_remove, [handle.into()]);
    }

    pub(super) fn note_destroyed(&mut self, position: Operand) {
        let fields = Rc::clone(&self.fields);
        let id = self.code.native("note_destroyed", move |state, vm| {
            Ok(fields.note_destroyed(object(vm.args.first()), vm.memory, state))
        });
        self.code.emit(Action::Native(id), self.may_remove, [position]);
    }

    /// `+`, `min` and `max`, which stop at the first Error.
    pub(super) fn fold(&mut self, call: ExpressionId, function: &'static Function, goal: Goal) {
        // No argument can read a temporary that waits for the result.
        let result = goal.reg.filter(|&reg| reg >= Reg::Value(0)).unwrap_or_else(|| self.temporary());
        let after = self.code.block();
        let (in_use, has_numbers) = (self.temporaries, self.likely_takes(call, Types::NUMBER));
        let is_join = matches!(function.action, Form::Add) && !has_numbers;
        for (position, argument) in self.program.arguments(call).enumerate() {
            let next = self.operand(argument);
            let general = |this: &mut Self| {
                let id =
                    this.code.native(function.name, move |_, vm| combine(function, call, position, vm.args));
                let args = [next, result.into()];
                this.code.attempt(Action::Native(id), result, &args[..=position.min(1)], exit(call));
                this.code.attempt(Action::Expect(vm::Types::NO_ATOM), None, [result.into()], after);
            };
            let usual = |this: &mut Self, fallback| match position {
                0 if is_join => {
                    this.code.attempt(Action::Expect(vm::Types::TEXT), None, [next], fallback);
                    this.code.assign(result, next);
                }
                0 => this.copy_number(result, next, fallback),
                _ if is_join => this.code.attempt(Action::Join, result, [result.into(), next], fallback),
                _ => this.calculate(call, result, [result.into(), next], fallback),
            };
            if has_numbers || is_join {
                self.with_fallback(usual, general);
            } else {
                general(self);
            }
            self.temporaries = in_use;
        }
        self.code.start(after);
        self.deliver(result.into(), goal);
    }

    /// Puts in `dst` the Error that `call` gives for an argument that it cannot take.
    pub(super) fn argument_error(
        &mut self,
        call: ExpressionId,
        position: usize,
        argument: Operand,
        dst: Reg,
    ) {
        let function = self.program[call].operation.function();
        let error = self.native("refusal", call, &[argument], false, move |_, args, _| {
            let argument = unboxed(&args[0]);
            Ok(function
                .and_then(|function| function.argument_error(call, position, &argument))
                .map_or(argument, Value::Error))
        });
        self.code.assign(dst, error);
    }

    pub(super) fn missed_choice(&mut self, call: ExpressionId, selector: Operand) -> Reg {
        let error = self.native("missed_choice", call, &[selector], false, move |_, args, _| {
            Ok(match unboxed(&args[0]) {
                Value::Int(..0) => Value::Error(Error::new(call, Cause::NegativeChoice)),
                Value::Int(_) => Value::Error(Error::new(call, Cause::ChoiceTooLarge)),
                other => other,
            })
        });
        self.argument_error(call, 0, error.into(), error);
        error
    }

    pub(super) fn finish_statement(&mut self, statement: ExpressionId, value: Operand) {
        let (program, options) = (self.program, self.options);
        let native = self.code.native("finish_statement", move |_, vm| {
            finish_statement(program, statement, &unboxed(&vm.args[0]), options, vm.runtime)
                .map(|()| 0.into())
                .map_err(|stop| Failure::Interrupted(stop.cause))
        });
        self.code.attempt(Action::Native(native), None, [value], exit(statement));
    }

    /// Brings the object that is about to be copied up to date.
    fn store_original(&mut self, handle: Operand) {
        let fields = Rc::clone(&self.fields);
        let id = self.code.native("store_original", move |state, vm| {
            if let Some(position) = position_of(&unboxed(&vm.args[0]), state) {
                fields.store_objects(position..position + 1, vm.memory, state);
            }
            Ok(0.into())
        });
        self.code.emit(Action::Native(id), None, [handle]);
    }

    fn count_objects(&mut self) {
        let id =
            self.code.native("count_objects", |state, _| Ok(i64::from(state.object_count() as u32).into()));
        self.code.emit(Action::Native(id), self.objects, []);
    }

    /// Goes to `done` if no further run may start.
    pub(super) fn finish_run(&mut self, done: BlockId) {
        let fields = Rc::clone(&self.fields);
        let id = self.code.native("finish_run", move |state, vm| {
            // The round comes first, since it may destroy the caller.
            fields.lend(state.object_count(), vm.memory, state, State::finish_round);
            Ok(i64::from(fields.remove_destroyed(vm.memory, state)).into())
        });
        let (goes_on, next) = (self.code.int(), self.code.block());
        self.code.emit(Action::Native(id), goes_on, []);
        self.count_objects();
        self.code.assign(self.may_remove, 0);
        self.code.branch(Comparison::NotEqual.of(Domain::Word, goes_on, 0), next, done);
        self.code.start(next);
    }

    /// Calls a native, and gives the temporary with its result. If it `needs_globals`, it finds the
    /// fields of all but further objects up to date, and may change them.
    pub(super) fn native(
        &mut self,
        name: &'static str,
        call: ExpressionId,
        args: &[Operand],
        needs_globals: bool,
        native: impl Fn(&mut State, &[runtime::Value], &mut Random) -> Result<Value, Limit> + 'p,
    ) -> Reg {
        let fields = needs_globals.then(|| Rc::clone(&self.fields));
        let id = self.code.native(name, move |state, vm| {
            let mut work = |state: &mut State| native(state, vm.args, &mut vm.runtime.random);
            Ok(boxed(match &fields {
                Some(fields) => fields.lend(state.object_count(), vm.memory, state, work)?,
                None => work(state)?,
            }))
        });
        let dst = self.temporary();
        self.code.attempt(Action::Native(id), dst, args, exit(call));
        dst
    }
}
