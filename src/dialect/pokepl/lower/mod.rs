//! Lowers a program to the VM's IR.

mod registers;

use registers::{EMPTY, NUMBER, Parts, Registers, STRING, UNDECLARED, value_of};

use super::names::{Unary, Variable};
use super::program::{
    Action as StatementAction, Arithmetic, Comparison as Relation, ConditionId, ExpressionId, Program,
    Statement, Target, Term, Test, Type,
};
use super::state::{Slot, State};
use super::{fault, library};
use crate::runtime::{At, Int, Stop, Text, Value};
use crate::source::Span;
use crate::vm::{
    Action, BlockId, Builder, Call, Comparison, Conversion, Domain, Exit, Failure, Halt, Lowered, Operand,
    Operator, Reg, Service, Workload,
};

pub(super) fn workload(program: &Program) -> Workload {
    let mut workload = Workload { operations: program.expressions.len(), has_loops: false };
    let mut bodies = vec![&program.body[..]];
    while let Some(body) = bodies.pop() {
        workload.operations += body.len();
        for statement in body {
            if let StatementAction::Is(block) | StatementAction::Battle(block) = &statement.action {
                workload.has_loops |= matches!(statement.action, StatementAction::Battle(_));
                bodies.push(&block.body);
            }
        }
    }
    workload
}

pub(super) fn lower<'p>(
    program: &'p Program,
    state: &State,
    mut code: Builder<'p, State>,
) -> Lowered<'p, State> {
    let (prologue, body) = (code.suspend(), code.block());
    code.start(body);
    let mut lowering = Lowering { program, code, variables: vec![None; Variable::COUNT], sites: Vec::new() };
    lowering.statements(&program.body, None);
    let Lowering { mut code, variables, sites, .. } = lowering;
    let variables: Vec<(Variable, Registers)> =
        Variable::all().filter_map(|variable| Some((variable, variables[variable.index()]?))).collect();
    code.suspend();
    code.start(prologue);
    for (variable, registers) in &variables {
        registers.initialize(&state[*variable], &mut code);
    }
    code.jump(body);
    code.finish(move |state, halt| conclude(state, halt, &variables, &sites))
}

fn conclude(
    state: &mut State,
    halt: Halt,
    variables: &[(Variable, Registers)],
    sites: &[(Span, Check)],
) -> Result<(), Stop> {
    for &(variable, Registers { holds, number, text }) in variables {
        let parts = [holds, number, text].map(|reg| halt.memory.read(reg));
        state[variable] = match parts[0] {
            Value::Int(Int::Small(UNDECLARED)) => Slot::Undeclared,
            Value::Int(Int::Small(EMPTY)) => Slot::Empty,
            _ => Slot::Holds(value_of(&parts).clone()),
        };
    }
    let Some(failure) = halt.failure else { return Ok(()) };
    let (span, check) = sites[halt.site as usize];
    let message = match (failure, check, &halt.captured[..]) {
        (Failure::Interrupted(cause), ..) => return Err(cause).at(span),
        (_, Check::IsNew(variable), _) => fault::already_declared(variable),
        (_, Check::IsReady(variable), _) if matches!(state[variable], Slot::Empty) => {
            fault::no_value(variable)
        }
        (_, Check::IsReady(variable), _) => fault::undeclared(variable),
        (_, Check::Type(operation, wanted), [found]) => fault::wrong_type(operation, wanted, found),
        (_, Check::IsFinite(operator), &[Value::Float(left), Value::Float(right)]) => {
            fault::not_finite(operator, left, right)
        }
        _ => unreachable!("steps and natives give their own cause"),
    };
    Err(message).at(span)
}

/// What was being checked where the run stopped.
#[derive(Clone, Copy)]
enum Check {
    None,
    IsNew(Variable),
    IsReady(Variable),
    Type(&'static str, Type),
    IsFinite(Arithmetic),
}

/// Where `FIGHT` and `RUN` go.
#[derive(Clone, Copy)]
struct Battle {
    test: BlockId,
    after: BlockId,
}

/// Where an expression may put its result.
#[derive(Clone, Copy)]
struct Destination {
    /// The variable that it is for, if it has that type.
    target: Option<(Type, Reg)>,
    /// How many temporary strings are in use.
    strings: i32,
}

impl Destination {
    const ANY: Self = Self { target: None, strings: 0 };
    const SECOND: Self = Self { target: None, strings: 1 };

    fn target(self, kind: Type) -> Option<Reg> {
        self.target.filter(|target| target.0 == kind).map(|target| target.1)
    }
}

struct Lowering<'p> {
    program: &'p Program,
    code: Builder<'p, State>,
    variables: Vec<Option<Registers>>,
    sites: Vec<(Span, Check)>,
}

impl Lowering<'_> {
    fn statements(&mut self, statements: &[Statement], battle: Option<Battle>) {
        for &Statement { span, ref action } in statements {
            let (StatementAction::Is(block) | StatementAction::Battle(block)) = action else {
                self.step(span);
                self.simple_statement(span, action, battle);
                continue;
            };
            let [test, body, after] = [(); 3].map(|()| self.code.block());
            self.code.start(test);
            self.step(span);
            self.condition(block.condition, body, after);
            self.code.start(body);
            if matches!(action, StatementAction::Battle(_)) {
                self.statements(&block.body, Some(Battle { test, after }));
                self.code.jump(test);
            } else {
                self.statements(&block.body, battle);
            }
            self.code.start(after);
        }
    }

    fn simple_statement(&mut self, span: Span, action: &StatementAction, battle: Option<Battle>) {
        match *action {
            StatementAction::Appear(Target { variable, span }) => {
                let (registers, exit) =
                    (self.registers(variable), self.exit(span, Check::IsNew(variable), []));
                self.code.guard(Comparison::Equal.of(Domain::Word, registers.holds, UNDECLARED), exit);
                registers.mark(EMPTY, &mut self.code);
            }
            StatementAction::Faint(target) => self.ready(target, EMPTY).mark(UNDECLARED, &mut self.code),
            StatementAction::Assign { target, wanted, value } => {
                let target = self.ready(target, EMPTY);
                let value =
                    self.value(value, Destination { target: Some((wanted, target.of(wanted))), strings: 0 });
                let value = self.expect(wanted, value, action.name(), span);
                target.set(wanted, value, &mut self.code);
            }
            StatementAction::LevelUp(target) => {
                let (value, number) = (self.read(target), self.registers(target.variable).number);
                self.expect(Type::Number, value, action.name(), span);
                // Adding 1 to a finite number never makes it infinite.
                self.code.emit(
                    Action::Arithmetic(Domain::Float, Operator::Add),
                    number,
                    [number.into(), Operand::Float(1.0)],
                );
            }
            StatementAction::Apply { target, function, argument } => {
                let target = self.ready(target, EMPTY);
                let argument = self.value(argument, Destination::ANY);
                self.apply(function, argument, target, span);
            }
            StatementAction::Growl(user) => {
                let user = self.value(user, Destination::ANY);
                self.growl(user, span);
            }
            StatementAction::Substitute(target) => {
                let target = self.ready(target, EMPTY);
                self.native("substitute", Some(target.text), &[], span, |call| {
                    Ok(Value::Text(call.runtime.read_line()?))
                });
                target.set(Type::String, target.text, &mut self.code);
            }
            StatementAction::Roar { content, path } => {
                let args = [*self.value(content, Destination::ANY), *self.value(path, Destination::SECOND)];
                self.native("roar", None, args.as_flattened(), span, |call| {
                    library::roar(value_of(call.args), value_of(&call.args[3..]), call.runtime)?;
                    Ok(Value::from(0))
                });
            }
            StatementAction::Fight => battle.into_iter().for_each(|battle| self.code.jump(battle.test)),
            StatementAction::Run => battle.into_iter().for_each(|battle| self.code.jump(battle.after)),
            StatementAction::Is(_) | StatementAction::Battle(_) => {}
        }
    }

    fn growl(&mut self, value: Parts, span: Span) {
        self.on_each_type(value, |this, holds, part| match holds {
            Type::Number => this.native("growl", None, &[part], span, |call| {
                Ok(library::growl(&call.args[0], call.runtime).map(|()| Value::from(0))?)
            }),
            Type::String => {
                let exit = this.exit(span, Check::None, []);
                this.code.attempt(Action::Print, None, [part], exit.clone());
                this.code.attempt(Action::Runtime(Service::WriteByte), None, [i64::from(b'\n').into()], exit);
            }
        });
    }

    fn apply(&mut self, function: Unary, argument: Parts, target: Registers, span: Span) {
        let (gives, native): (Type, Native) = match function {
            Unary::Cut | Unary::Fly | Unary::Clamp => {
                let conversion = match function {
                    Unary::Cut => Conversion::Floor,
                    Unary::Fly => Conversion::Ceiling,
                    _ => Conversion::Round,
                };
                let number = self.expect(Type::Number, argument, function.name(), span);
                self.code.emit(Action::Convert(conversion), target.number, [number]);
                return target.mark(NUMBER, &mut self.code);
            }
            Unary::Conversion => (Type::Number, |call| Ok(Value::Float(library::conversion(&call.args[0])?))),
            Unary::Transform => (Type::String, |call| Ok(Value::Text(library::transform(&call.args[0])?))),
            Unary::Metronome => {
                (Type::Number, |call| Ok(Value::Float(library::metronome(&call.args[0], call.runtime)?)))
            }
            Unary::Mimic => {
                (Type::String, |call| Ok(Value::Text(library::mimic(&call.args[0], call.runtime)?)))
            }
        };
        let (general, after) = (self.code.block(), self.code.block());
        if function == Unary::Metronome {
            let [holds, highest, _] = *argument;
            self.code.guard(Comparison::Equal.of(Domain::Word, holds, NUMBER), general);
            let (draw, exit) = (self.code.block(), self.exit(span, Check::None, []));
            self.code.branch(Comparison::Less.of(Domain::Float, highest, Operand::Float(0.0)), general, draw);
            self.code.start(draw);
            self.code.attempt(Action::Runtime(Service::RandomFloat), target.number, [highest], exit);
            self.code.jump(after);
        } else if function == Unary::Transform {
            let [holds, number, _] = *argument;
            self.code.guard(Comparison::Equal.of(Domain::Word, holds, NUMBER), general);
            self.code.attempt(Action::Digits, target.text, [number], general);
            self.code.jump(after);
        }
        self.code.start(general);
        self.native_on(function.name(), Some(target.of(gives)), argument, span, native);
        self.code.start(after);
        target.set(gives, target.of(gives), &mut self.code);
    }

    fn value(&mut self, id: ExpressionId, destination: Destination) -> Parts {
        let span = self.program[id].span;
        match self.program[id].term {
            Term::Number(number) => Parts::number(Operand::Float(number)),
            Term::String(index) => {
                Parts::text(self.code.constant(Value::Text(Text::literal(self.program.string(index)))))
            }
            Term::Variable(variable) => self.read(Target { variable, span }),
            Term::Arithmetic(arithmetic, left, right) => {
                let operands = self.operands([left, right], destination.strings);
                let operands =
                    operands.map(|operand| self.expect(Type::Number, operand, arithmetic.name(), span));
                let operator = match arithmetic {
                    Arithmetic::With => Operator::Add,
                    Arithmetic::Less => Operator::Subtract,
                    Arithmetic::By => Operator::Multiply,
                    Arithmetic::Over => Operator::Divide,
                };
                let dst = destination.target(Type::Number).unwrap_or_else(|| self.code.float());
                let exit = self.exit(span, Check::IsFinite(arithmetic), operands);
                self.code.attempt(Action::Arithmetic(Domain::Float, operator), dst, operands, exit);
                Parts::number(dst)
            }
            Term::Join(left, right) => {
                let operands = self.operands([left, right], destination.strings);
                let operands = operands.map(|operand| self.expect(Type::String, operand, "JOIN", span));
                // A temporary string is extended in place.
                let dst = match operands[0] {
                    Operand::Reg(temporary @ Reg::Value(..0)) => temporary,
                    _ => destination.target(Type::String).unwrap_or(Reg::Value(-1 - destination.strings)),
                };
                let exit = self.exit(span, Check::None, []);
                self.code.attempt(Action::Join, dst, operands, exit);
                Parts::text(dst)
            }
        }
    }

    fn operands(&mut self, [left, right]: [ExpressionId; 2], strings: i32) -> [Parts; 2] {
        [
            self.value(left, Destination { target: None, strings }),
            self.value(right, Destination { target: None, strings: strings + 1 }),
        ]
    }

    fn condition(&mut self, id: ConditionId, yes: BlockId, no: BlockId) {
        match self.program[id].test {
            Test::Compare(relation, left, right) => {
                let operands = self.operands([left, right], 0);
                self.compare(relation, operands, self.program[id].span, yes, no);
            }
            Test::Not(inner) => self.condition(inner, no, yes),
            Test::And(left, right) | Test::Or(left, right) => {
                let second = self.code.block();
                let is_and = matches!(self.program[id].test, Test::And(..));
                self.condition(left, if is_and { second } else { yes }, if is_and { no } else { second });
                self.code.start(second);
                self.condition(right, yes, no);
            }
        }
    }

    fn compare(&mut self, relation: Relation, operands: [Parts; 2], span: Span, yes: BlockId, no: BlockId) {
        let [left, right] = operands;
        if let Some(wanted) = relation.takes() {
            for operand in operands {
                self.expect(wanted, operand, relation.name(), span);
            }
        }
        let comparison = match relation {
            Relation::Stronger => Comparison::Greater,
            Relation::Weaker => Comparison::Less,
            Relation::Same | Relation::SameName | Relation::SameLevel => Comparison::Equal,
        };
        let [alike, numbers, strings] = [(); 3].map(|()| self.code.block());
        self.code.branch(Comparison::Equal.of(Domain::Word, left[0], right[0]), alike, no);
        self.code.start(alike);
        self.code.branch(Comparison::Equal.of(Domain::Word, left[0], NUMBER), numbers, strings);
        self.code.start(numbers);
        self.code.branch(comparison.of(Domain::Float, left[1], right[1]), yes, no);
        self.code.start(strings);
        self.code.branch(Comparison::Equal.of(Domain::Text, left[2], right[2]), yes, no);
    }

    fn read(&mut self, target: Target) -> Parts {
        let Registers { holds, number, text } = self.ready(target, NUMBER);
        Parts([holds, number, text].map(Operand::from))
    }

    /// The variable's registers, once it is known to hold `at_least` or something later in the list.
    fn ready(&mut self, Target { variable, span }: Target, at_least: i64) -> Registers {
        let (registers, exit) = (self.registers(variable), self.exit(span, Check::IsReady(variable), []));
        self.code.guard(Comparison::GreaterOrEqual.of(Domain::Word, registers.holds, at_least), exit);
        registers
    }

    fn expect(
        &mut self,
        wanted: Type,
        Parts([holds, number, text]): Parts,
        operation: &'static str,
        span: Span,
    ) -> Operand {
        let (kind, right, wrong) = match wanted {
            Type::Number => (NUMBER, number, text),
            Type::String => (STRING, text, number),
        };
        if holds != kind.into() {
            let exit = self.exit(span, Check::Type(operation, wanted), [wrong]);
            self.code.guard(Comparison::Equal.of(Domain::Word, holds, kind), exit);
        }
        right
    }

    fn registers(&mut self, variable: Variable) -> Registers {
        *self.variables[variable.index()].get_or_insert_with(|| {
            let (holds, number) = (self.code.int(), self.code.float());
            let text = Reg::Value(i32::from(variable.index() as u16));
            Registers { holds: self.code.keep(holds), number: self.code.keep(number), text }
        })
    }

    fn native(&mut self, name: &'static str, dst: Option<Reg>, args: &[Operand], span: Span, native: Native) {
        let (id, exit) =
            (self.code.native(name, move |_, call| native(call)), self.exit(span, Check::None, []));
        self.code.attempt(Action::Native(id), dst, args, exit);
    }

    fn native_on(&mut self, name: &'static str, dst: Option<Reg>, value: Parts, span: Span, native: Native) {
        self.on_each_type(value, |this, _, part| this.native(name, dst, &[part], span, native));
    }

    /// `lower` gets only the part that holds the value. The passes drop the other case where they know the type.
    fn on_each_type(&mut self, value: Parts, lower: impl Fn(&mut Self, Type, Operand)) {
        let [holds, number, text] = *value;
        let [on_number, on_text, after] = [(); 3].map(|()| self.code.block());
        self.code.branch(Comparison::Equal.of(Domain::Word, holds, NUMBER), on_number, on_text);
        for (block, holds, part) in [(on_number, Type::Number, number), (on_text, Type::String, text)] {
            self.code.start(block);
            lower(self, holds, part);
            self.code.jump(after);
        }
        self.code.start(after);
    }

    fn step(&mut self, span: Span) {
        let exit = self.exit(span, Check::None, []);
        self.code.step(|| exit);
    }

    fn exit(&mut self, span: Span, check: Check, captured: impl AsRef<[Operand]>) -> Exit {
        self.sites.push((span, check));
        Exit::new(self.sites.len() as u32 - 1, captured.as_ref().into(), None)
    }
}

type Native = fn(&mut Call<'_, '_>) -> Result<Value, Failure>;
