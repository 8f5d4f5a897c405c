//! Lowers a script to the VM's IR.
//!
//! Control flow, arithmetic, the world's numbers and the rounds of a fight are compiled. Each such piece
//! expects the usual types, and otherwise falls back on a native that calls the function's row.

mod combat;
mod control;
mod fields;
mod natives;
mod numbers;
mod shapes;

use std::rc::Rc;

use self::fields::{ALL_OBJECTS, Fields, PLAYER_AND_CALLER, Visit};
use self::natives::{boxed, unboxed};
use self::shapes::Shapes;
use super::functions::Action as Form;
use super::program::{ExpressionId, Operation, Place, Program};
use super::sequences::Sequences;
use super::state::State;
use super::value::Value;
use crate::options::RunOptions;
use crate::runtime::{At, Stop, Text};
use crate::vm::{
    Action, BlockId, Builder, Comparison, Domain, Exit, Failure, Halt, Lowered, Operand, Operator, Reg,
    Terminator, Types, Workload,
};

/// Compiling an expression takes about as long as interpreting it so many times.
const RUNS_WORTH_COMPILING: usize = 30;

pub(super) fn workload(program: &Program, state: &State, options: &RunOptions) -> Workload {
    let repeat = usize::try_from(options.repeat).unwrap_or(usize::MAX);
    // Copies may fill the room.
    let objects = if calls(program, "copy") { usize::MAX } else { state.object_count() };
    // For each `feoir` around an expression: where it ends, and how often its body runs.
    let mut loops: Vec<(u32, usize)> = Vec::new();
    let mut evaluations = 0_usize;
    for (index, expression) in (0..).zip(&program.expressions) {
        while loops.pop_if(|innermost| innermost.0 <= index).is_some() {}
        let runs = loops.last().map_or(repeat, |innermost| innermost.1);
        evaluations = evaluations.saturating_add(runs);
        if matches!(expression.operation, Operation::Call(function) if matches!(function.row().action, Form::Feoir))
        {
            loops.push((expression.end, runs.saturating_mul(objects)));
        }
    }
    let operations = program.expressions.len();
    Workload { operations, has_loops: evaluations > RUNS_WORTH_COMPILING * operations }
}

pub(super) fn lower<'p>(
    program: &'p Program,
    state: &State,
    options: &'p RunOptions,
    mut code: Builder<'p, State>,
) -> Lowered<'p, State> {
    code.use_mixed_numbers();
    code.memory.set_stack(state.load_registers(program).into_iter().rev().map(boxed).collect());
    let (objects, may_remove) = (code.int(), code.int());
    code.assign(objects, i64::from(state.object_count() as u32));
    code.assign(may_remove, i64::from(state.has_destroyed_objects()));
    let max_objects = if calls(program, "feoir") { ALL_OBJECTS } else { PLAYER_AND_CALLER };
    let fields = Rc::new(Fields::new(program, state, max_objects, &mut code.memory));
    let booleans = [false, true].map(|truth| code.constant(boxed(Value::Bool(truth))));
    let mut lowering = Lowering {
        program,
        options,
        code,
        texts: program.texts(),
        booleans,
        shapes: Shapes::of(program),
        sequences: Sequences::of(program, options),
        fields: Rc::clone(&fields),
        objects,
        may_remove,
        iterator: None,
        temporaries: 0,
        is_fallback: false,
    };
    let (runs, done) = (state.runs(program, options.repeat), lowering.code.block());
    if runs > 0 {
        lowering.count_to(i64::try_from(runs).unwrap_or(i64::MAX).into(), |lowering, _| {
            lowering.run(state.is_in_rounds(), done);
        });
    }
    lowering.code.start(done);
    lowering.code.end(Terminator::Finish(exit(ExpressionId(0))));
    lowering.code.finish(move |state, halt| conclude(program, &fields, state, halt))
}

fn calls(program: &Program, name: &str) -> bool {
    let functions = program.expressions.iter().filter_map(|expression| expression.operation.function());
    functions.map(|function| function.name).any(|called| called == name)
}

fn conclude(program: &Program, fields: &Fields, state: &mut State, halt: Halt) -> Result<(), Stop> {
    let slots = 0..program.registers.len() as u32;
    state.store_registers(program, slots.map(|slot| unboxed(&halt.memory.read(register(slot)))));
    fields.store(0, &halt.memory, state);
    match halt.failure {
        None => Ok(()),
        Some(Failure::Interrupted(cause)) => Err(cause).at(program[ExpressionId(halt.site)].span),
        Some(Failure::Refused) => unreachable!("a refusal is an Error, which is a value"),
    }
}

/// The script's registers lie below the window's base, and temporaries above.
fn register(slot: u32) -> Reg {
    Reg::Value(-1 - slot.cast_signed())
}

fn exit(call: ExpressionId) -> Exit {
    Exit::new(call.0, [][..].into(), Some(0))
}

/// What becomes of an expression's value. It is the last thing that the expression's code does.
#[derive(Clone, Copy, Default)]
struct Goal {
    reg: Option<Reg>,
    receiver: Option<Receiver>,
}

impl Goal {
    fn is_ignored(self) -> bool {
        self.reg.is_none() && self.receiver.is_none()
    }
}

/// What must learn whether a value is an Error.
#[derive(Clone, Copy)]
enum Receiver {
    /// The top-level expression that has this value.
    Statement(ExpressionId),
    /// A sequence, which then ends at `failed` with the Error in `error`.
    Sequence { error: Reg, failed: BlockId },
}

struct Lowering<'p> {
    program: &'p Program,
    options: &'p RunOptions,
    code: Builder<'p, State>,
    texts: Vec<Text>,
    /// The constants false and true.
    booleans: [Operand; 2],
    shapes: Shapes,
    sequences: Sequences,
    fields: Rc<Fields>,
    /// Holds how many objects the next `feoir` visits.
    objects: Reg,
    /// Holds 1 if this run may have destroyed an object, and otherwise 0.
    may_remove: Reg,
    iterator: Option<Visit>,
    /// How many are in use.
    temporaries: i32,
    /// Inside the fallback of an expression, nothing has a fallback of its own.
    is_fallback: bool,
}

impl Lowering<'_> {
    /// One run of the script. It goes to `done` if no further run may start.
    fn run(&mut self, is_in_rounds: bool, done: BlockId) {
        if is_in_rounds {
            self.start_round();
        }
        for statement in self.program.statements() {
            self.expression(statement, Goal { reg: None, receiver: Some(Receiver::Statement(statement)) });
        }
        let usual = |this: &mut Self, fallback| {
            this.expect_none_destroyed(fallback);
            if is_in_rounds {
                this.finish_round(fallback);
            }
        };
        self.with_fallback(usual, |this| this.finish_run(done));
    }

    fn expression(&mut self, id: ExpressionId, goal: Goal) {
        if let Some(literal) = self.literal(id) {
            return self.deliver_proper(literal, goal);
        }
        let in_use = self.temporaries;
        if self.is_arithmetic(id) {
            self.with_fallback(
                |this, fallback| {
                    let number = this.number(id, fallback);
                    this.steps_of(id);
                    this.deliver_proper(number, goal);
                },
                |this| this.call(id, goal),
            );
        } else {
            self.call(id, goal);
        }
        self.temporaries = in_use;
    }

    fn call(&mut self, call: ExpressionId, goal: Goal) {
        if self.is_test(call) {
            return self.truth_value(call, goal);
        }
        self.code.step(|| exit(call));
        match self.program[call].operation {
            Operation::Get(Place::Register(slot)) => self.deliver(register(slot).into(), goal),
            Operation::Get(Place::Variable(variable)) => self.get_variable(call, variable, goal),
            Operation::Set(Place::Register(slot)) if goal.reg.is_none() => {
                self.expression(call.first_argument(), Goal { reg: Some(register(slot)), ..goal });
            }
            Operation::Set(Place::Register(slot)) => {
                self.expression(call.first_argument(), Goal { reg: Some(register(slot)), receiver: None });
                self.deliver(register(slot).into(), goal);
            }
            Operation::Set(Place::Variable(variable)) => self.set_variable(call, variable, goal),
            Operation::Call(function) => match function.row().action {
                Form::Apply(..) => self.apply(call, goal),
                Form::Add if self.sequences.contains(call) => self.sequence(call, goal),
                Form::Add | Form::Min | Form::Max => self.fold(call, function.row(), goal),
                Form::If => self.either(call, goal),
                Form::Choose => self.choose(call, goal),
                Form::Feoir => self.for_each_object(call, goal),
                Form::Get | Form::Set | Form::And | Form::Or => unreachable!("lowered above"),
            },
            _ => unreachable!("a literal is no call"),
        }
    }

    /// Evaluates all arguments of a call.
    fn operands(&mut self, call: ExpressionId) -> Vec<Operand> {
        let is_safe = self.program.arguments(call).all(|argument| !self.shapes[argument].sets_register);
        let arguments = self.program.arguments(call);
        arguments
            .map(|argument| if is_safe { self.operand(argument) } else { self.copied_operand(argument) })
            .collect()
    }

    /// The value of an argument, which may lie in one of the script's registers.
    fn operand(&mut self, id: ExpressionId) -> Operand {
        let Operation::Get(Place::Register(slot)) = self.program[id].operation else {
            return self.copied_operand(id);
        };
        self.code.step(|| exit(id));
        register(slot).into()
    }

    /// The value of an argument, which stays as it is while later ones are evaluated.
    fn copied_operand(&mut self, id: ExpressionId) -> Operand {
        self.literal(id).unwrap_or_else(|| {
            let reg = self.temporary();
            self.expression(id, Goal { reg: Some(reg), receiver: None });
            reg.into()
        })
    }

    fn literal(&mut self, id: ExpressionId) -> Option<Operand> {
        Some(match self.program[id].operation {
            Operation::Int(int) => i64::from(int).into(),
            Operation::Float(float) => Operand::Float(float.into()),
            Operation::Bool(truth) => self.booleans[usize::from(truth)],
            Operation::Text(index) => {
                self.code.constant(boxed(Value::Text(self.texts[index as usize].clone())))
            }
            Operation::Get(_) | Operation::Set(_) | Operation::Call(_) => return None,
        })
    }

    fn deliver(&mut self, mut value: Operand, goal: Goal) {
        match (goal.reg, value) {
            (Some(reg), Operand::Reg(temporary @ Reg::Value(0..))) if reg != temporary => {
                self.code.emit(Action::Take, reg, [value]);
                value = reg.into();
            }
            (Some(reg), _) => self.code.assign(reg, value),
            (None, _) => {}
        }
        let Some(receiver) = goal.receiver else { return };
        let (report, after) = (self.code.block(), self.code.block());
        if !self.is_printed(goal) {
            self.code.attempt(Action::Expect(Types::NO_ATOM), None, [value], report);
            self.code.jump(after);
        }
        self.code.start(report);
        match receiver {
            Receiver::Statement(statement) => self.finish_statement(statement, value),
            Receiver::Sequence { error, failed } => {
                self.code.assign(error, value);
                self.code.jump(failed);
            }
        }
        self.code.start(after);
    }

    /// Delivers a value that is no Error.
    fn deliver_proper(&mut self, value: Operand, goal: Goal) {
        self.deliver(value, Goal { receiver: goal.receiver.filter(|_| self.is_printed(goal)), ..goal });
    }

    fn is_printed(&self, goal: Goal) -> bool {
        self.options.values && matches!(goal.receiver, Some(Receiver::Statement(_)))
    }

    fn deliver_truth(&mut self, truth: bool, goal: Goal) {
        self.deliver_proper(self.booleans[usize::from(truth)], goal);
    }

    /// Lowers the same thing twice. `usual` gets the block where `general` starts, and may go there
    /// until it has changed something.
    fn with_fallback(&mut self, usual: impl FnOnce(&mut Self, BlockId), general: impl FnOnce(&mut Self)) {
        if self.is_fallback {
            return general(self);
        }
        let (fallback, after) = (self.code.block(), self.code.block());
        usual(self, fallback);
        self.code.jump(after);
        self.code.start(fallback);
        self.is_fallback = true;
        general(self);
        self.is_fallback = false;
        self.code.start(after);
    }

    fn temporary(&mut self) -> Reg {
        self.temporaries += 1;
        Reg::Value(self.temporaries - 1)
    }

    /// Runs `body` for each number from 0 to below `count`, which is at least 1.
    fn count_to(&mut self, count: Operand, body: impl FnOnce(&mut Self, Reg)) {
        let (counter, round, after) = (self.code.int(), self.code.block(), self.code.block());
        self.code.assign(counter, 0);
        self.code.start(round);
        body(self, counter);
        if count != 1.into() {
            self.code.emit(
                Action::Arithmetic(Domain::Word, Operator::Add),
                counter,
                [counter.into(), 1.into()],
            );
            self.code.branch(Comparison::Less.of(Domain::Word, counter, count), round, after);
        }
        self.code.start(after);
    }
}
