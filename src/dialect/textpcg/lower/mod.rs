//! Lowers a script to the VM's IR.
//!
//! Control flow is compiled. Any function can be run by a native that calls its row, on boxed values.
//! Arithmetic first tries bare words (see [`numbers`]), and falls back on that.

mod control;
mod natives;
mod numbers;

use std::iter::Peekable;
use std::rc::Rc;

use self::natives::{Columns, boxed, unboxed};
use self::numbers::Guesses;
use super::functions::{Action as Form, Function};
use super::program::{ExpressionId, Operation, Place, Program, Siblings};
use super::state::State;
use super::value::Value;
use crate::options::RunOptions;
use crate::runtime::{At, Stop, Text};
use crate::vm::{
    Action, Builder, Comparison, Domain, Exit, Failure, Halt, Lowered, Operand, Operator, PART_BYTES, Reg,
    Workload,
};

const MANY_EXPRESSIONS: usize = 2000;

pub(super) fn workload(program: &Program, options: &RunOptions) -> Workload {
    let is_loop = |function: &Function| matches!(function.action, Form::Feoir);
    let has_loop =
        program.expressions.iter().any(|expression| expression.operation.function().is_some_and(is_loop));
    Workload { operations: program.expressions.len(), has_loops: options.repeat > 1 || has_loop }
}

/// A script that repeats is compiled whole. Each part loads and stores every register, so it must
/// be long enough to pay for that.
fn part_bytes(program: &Program, options: &RunOptions) -> u32 {
    if options.repeat == 1 {
        PART_BYTES.max((program.registers.len() as u32).saturating_mul(16))
    } else {
        u32::MAX
    }
}

pub(super) fn lower<'p>(
    program: &'p Program,
    state: &mut State,
    options: &'p RunOptions,
    code: Builder<'p, State>,
) -> Lowered<'p, State> {
    let registers = state.load_registers(program);
    let guesses = Guesses::new(program, &registers);
    // Loading makes an Error forget its origin, so the parts take the registers as they find them.
    state.store_registers(program, registers);
    let has_fixed_objects = !program.expressions.iter().any(|it| adds_or_removes_objects(it.operation));
    let script = Script { program, options, texts: program.texts(), guesses, has_fixed_objects };
    lower_from(Rc::new(script), program.statements().peekable(), state, code)
}

fn adds_or_removes_objects(operation: Operation) -> bool {
    match operation {
        Operation::Set(Place::Variable(variable)) => variable.is_destroyed_flag(),
        Operation::Call(function) => matches!(function.row().name, "copy" | "destroy"),
        _ => false,
    }
}

/// What all parts of a script share.
struct Script<'p> {
    program: &'p Program,
    options: &'p RunOptions,
    texts: Vec<Text>,
    guesses: Guesses,
    /// Whether every `feoir` visits the same objects.
    has_fixed_objects: bool,
}

fn lower_from<'p>(
    script: Rc<Script<'p>>,
    mut statements: Peekable<Siblings<'p>>,
    state: &State,
    mut code: Builder<'p, State>,
) -> Lowered<'p, State> {
    let Script { program, options, .. } = *script;
    let is_first_part = statements.peek().copied() == program.statements().next();
    let start = statements.peek().map_or(0, |&first| program[first].span.start);
    let is_near = |&id: &ExpressionId| program[id].span.start - start < part_bytes(program, options);
    let part: Vec<ExpressionId> = std::iter::from_fn(|| statements.next_if(is_near)).collect();
    for (slot, number) in (0..).zip(&program.registers) {
        let value = code.constant(boxed(state.registers[number].clone()));
        code.assign(register(slot), value);
    }
    let mut lowering = Lowering {
        program,
        script: Rc::clone(&script),
        columns: Columns::new(&script, &part, state, &mut code.memory),
        code,
        objects: i64::from(state.object_count() as u32),
        iterator: None,
        temporaries: 0,
        is_fallback: false,
        is_run_once: options.repeat == 1 && program.expressions.len() > MANY_EXPRESSIONS,
    };
    let runs = state.runs(program, options.repeat);
    let has_bookkeeping = state.is_in_rounds() || !script.has_fixed_objects;
    if runs > 0 {
        let done = lowering.code.block();
        lowering.count_to(i64::try_from(runs).unwrap_or(i64::MAX).into(), |lowering, _| {
            if is_first_part && state.is_in_rounds() {
                lowering.start_round();
            }
            for statement in part {
                lowering.expression(statement, Goal { reg: None, statement: Some(statement) });
            }
            if statements.peek().is_none() && has_bookkeeping {
                lowering.finish_run(done);
            }
        });
        lowering.code.start(done);
    }
    let lowered = lowering.code.finish(|state, halt| conclude(program, state, halt));
    match statements.peek() {
        Some(_) => lowered.followed_by(|state, code| lower_from(script, statements, state, code)),
        None => lowered,
    }
}

fn conclude(program: &Program, state: &mut State, halt: Halt) -> Result<(), Stop> {
    let slots = 0..program.registers.len() as u32;
    state.store_registers(program, slots.map(|slot| unboxed(&halt.memory.read(register(slot)))));
    match halt.failure {
        None => Ok(()),
        Some(Failure::Interrupted(cause)) => Err(cause).at(program[ExpressionId(halt.site)].span),
        Some(Failure::Refused) => unreachable!("a refusal is an Error, which is a value"),
    }
}

/// The script's registers lie above the window's base, and temporaries below.
fn register(slot: u32) -> Reg {
    Reg::Value(slot.cast_signed())
}

fn exit(call: ExpressionId) -> Exit {
    Exit { site: call.0, ..Exit::default() }
}

/// What becomes of an expression's value. It is the last thing that the expression's code does.
#[derive(Clone, Copy, Default)]
struct Goal {
    reg: Option<Reg>,
    /// The top-level expression that has this value.
    statement: Option<ExpressionId>,
}

struct Lowering<'p> {
    program: &'p Program,
    script: Rc<Script<'p>>,
    code: Builder<'p, State>,
    columns: Columns,
    objects: i64,
    /// Counts the objects of the innermost `feoir`.
    iterator: Option<Reg>,
    temporaries: i32,
    /// Inside the boxed version of an expression, nothing is tried on bare words again.
    is_fallback: bool,
    /// In a long script that runs once, only a `feoir` repays a second version.
    is_run_once: bool,
}

impl Lowering<'_> {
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
        let result = match self.program[call].operation {
            Operation::Get(Place::Register(slot)) => register(slot),
            Operation::Get(Place::Variable(variable)) => self.get_variable(call, variable),
            Operation::Set(Place::Register(slot)) if goal.reg.is_none() => {
                return self.expression(call.first_argument(), Goal { reg: Some(register(slot)), ..goal });
            }
            Operation::Set(Place::Register(slot)) => {
                self.expression(call.first_argument(), Goal { reg: Some(register(slot)), statement: None });
                register(slot)
            }
            Operation::Set(Place::Variable(variable)) => self.set_variable(call, variable),
            Operation::Call(function) => match function.row().action {
                Form::Apply(..) => self.apply(call),
                Form::Add | Form::Min | Form::Max => self.fold(call, function.row()),
                Form::If => return self.either(call, goal),
                Form::Choose => return self.choose(call, goal),
                Form::Feoir => return self.for_each_object(call, goal),
                Form::Get | Form::Set | Form::And | Form::Or => unreachable!("lowered above"),
            },
            _ => unreachable!("a literal is no call"),
        };
        self.deliver(result.into(), goal);
    }

    /// The value of an argument, which stays as it is while later ones are evaluated.
    fn operand(&mut self, id: ExpressionId) -> Operand {
        self.literal(id).unwrap_or_else(|| {
            let reg = self.temporary();
            self.expression(id, Goal { reg: Some(reg), statement: None });
            reg.into()
        })
    }

    fn literal(&mut self, id: ExpressionId) -> Option<Operand> {
        Some(self.constant(match self.program[id].operation {
            Operation::Int(int) => Value::Int(int),
            Operation::Float(float) => Value::Float(float),
            Operation::Bool(truth) => Value::Bool(truth),
            Operation::Text(index) => Value::Text(self.script.texts[index as usize].clone()),
            Operation::Get(_) | Operation::Set(_) | Operation::Call(_) => return None,
        }))
    }

    fn constant(&mut self, value: Value) -> Operand {
        self.code.constant(boxed(value))
    }

    fn deliver(&mut self, value: Operand, goal: Goal) {
        if let Some(reg) = goal.reg {
            self.code.assign(reg, value);
        }
        if let Some(statement) = goal.statement {
            let (report, after) = (self.code.block(), self.code.block());
            if !self.script.options.values {
                self.code.attempt(Action::NoAtom, None, [value], report);
                self.code.jump(after);
            }
            self.code.start(report);
            self.finish_statement(statement, value);
            self.code.start(after);
        }
    }

    /// Delivers a value that is no Error, so that a statement has nothing to report.
    fn deliver_proper(&mut self, value: Operand, goal: Goal) {
        self.deliver(
            value,
            Goal { statement: goal.statement.filter(|_| self.script.options.values), ..goal },
        );
    }

    fn temporary(&mut self) -> Reg {
        self.temporaries += 1;
        Reg::Value(-self.temporaries)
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
