//! The reference interpreter.
//!
//! A statement first needs its target to be declared, then evaluates its operands from left to
//! right, and only then checks their types. A run stops at the variable, operator or statement
//! that failed.

use super::names::{Function, Unary, Variable};
use super::program::{
    Action, Arithmetic, Block, Comparison, ConditionId, ExpressionId, Program, Statement, Target, Term, Test,
    Type,
};
use super::state::{Slot, State, show};
use super::{fault, library};
use crate::runtime::{At, Change, Interrupt, Runtime, Stop, Text, Value};

pub(super) fn interpret(program: &Program, state: &mut State, runtime: &mut Runtime<'_>) -> Result<(), Stop> {
    Interpreter::new(program, state, runtime).statements(&program.body).map(drop)
}

/// The value of the program's last condition, or else of its last expression, as the REPL shows it.
pub(super) fn evaluate(
    program: &Program,
    state: &mut State,
    runtime: &mut Runtime<'_>,
) -> Result<String, Stop> {
    let mut interpreter = Interpreter::new(program, state, runtime);
    if let Some(last) = program.conditions.len().checked_sub(1) {
        return Ok(interpreter.condition(ConditionId(last as u32))?.to_string());
    }
    Ok(match interpreter.value(ExpressionId(program.expressions.len() as u32 - 1))? {
        Value::Text(text) => format!("\"{text}\""),
        number => show(&number),
    })
}

/// Every name that the interpreter reports as completed.
pub(super) fn constructs() -> Vec<&'static str> {
    let statements = ["APPEARED", "FAINTED", "NAME", "LEVEL", "LEVELED UP", "IS", "BATTLE", "FIGHT", "RUN"];
    let terms = ["number", "string", "variable", "JOIN", "NOT", "AND", "OR"];
    let operators =
        Arithmetic::ALL.map(Arithmetic::name).into_iter().chain(Comparison::ALL.map(Comparison::name));
    operators.chain(statements).chain(terms).chain(Function::ALL.map(Function::name)).collect()
}

struct Interpreter<'a, 'r> {
    program: &'a Program,
    strings: Vec<Text>,
    state: &'a mut State,
    runtime: &'a mut Runtime<'r>,
}

/// Where control goes after a statement.
#[derive(Clone, Copy, PartialEq, Eq)]
enum Flow {
    Next,
    Continue,
    Break,
}

impl<'a, 'r> Interpreter<'a, 'r> {
    fn new(program: &'a Program, state: &'a mut State, runtime: &'a mut Runtime<'r>) -> Self {
        let strings = (0..program.strings.len() as u32).map(|index| Text::literal(program.string(index)));
        Self { program, strings: strings.collect(), state, runtime }
    }

    fn statements(&mut self, statements: &[Statement]) -> Result<Flow, Stop> {
        for statement in statements {
            let flow = match &statement.action {
                Action::Is(block) if self.test(statement, block)? => self.statements(&block.body)?,
                Action::Is(_) => Flow::Next,
                Action::Battle(block) => {
                    while self.test(statement, block)? && self.statements(&block.body)? != Flow::Break {}
                    Flow::Next
                }
                _ => self.simple_statement(statement)?,
            };
            if flow != Flow::Next {
                return Ok(flow);
            }
        }
        Ok(Flow::Next)
    }

    fn test(&mut self, statement: &Statement, block: &Block) -> Result<bool, Stop> {
        self.runtime.step(statement.span)?;
        let holds = self.condition(block.condition)?;
        self.runtime.completed(statement.span, statement.action.name());
        if self.runtime.is_tracing() {
            let action = format!("{}: the condition is {holds}", statement.action.name());
            self.runtime.trace(statement.span, action, Vec::new())?;
        }
        Ok(holds)
    }

    fn simple_statement(&mut self, statement: &Statement) -> Result<Flow, Stop> {
        self.runtime.step(statement.span)?;
        let target = statement.action.target().filter(|_| self.runtime.is_tracing());
        let before = target.map(|Target { variable, .. }| (variable, self.state[variable].show()));
        self.perform(statement)?;
        self.runtime.completed(statement.span, statement.action.name());
        if self.runtime.is_tracing() {
            self.trace(statement, before)?;
        }
        Ok(match statement.action {
            Action::Fight => Flow::Continue,
            Action::Run => Flow::Break,
            _ => Flow::Next,
        })
    }

    fn perform(&mut self, &Statement { span, ref action }: &Statement) -> Result<(), Stop> {
        if let Some(target) = action.target() {
            let is_declared = !matches!(self.state[target.variable], Slot::Undeclared);
            match (action, is_declared) {
                (Action::Appear(_), true) => {
                    return Err(fault::already_declared(target.variable)).at(target.span);
                }
                (Action::Appear(_), false) | (_, true) => {}
                (_, false) => return Err(fault::undeclared(target.variable)).at(target.span),
            }
        }
        match *action {
            Action::Appear(target) => self.state[target.variable] = Slot::Empty,
            Action::Faint(target) => self.state[target.variable] = Slot::Undeclared,
            Action::Assign { target, wanted, value } => {
                let value = self.value(value)?;
                match wanted {
                    Type::Number => library::number(action.name(), &value).map(drop).at(span)?,
                    Type::String => library::string(action.name(), &value).map(drop).at(span)?,
                }
                self.state[target.variable] = Slot::Holds(value);
            }
            Action::LevelUp(target) => {
                let level =
                    library::number(action.name(), &self.read(target.variable).at(target.span)?).at(span)?;
                self.state[target.variable] = Slot::Holds(Value::Float(level + 1.0));
            }
            Action::Apply { target, function, argument } => {
                let argument = self.value(argument)?;
                self.state[target.variable] = Slot::Holds(self.apply(function, &argument).at(span)?);
            }
            Action::Growl(user) => library::growl(&self.value(user)?, self.runtime).at(span)?,
            Action::Substitute(target) => {
                self.state[target.variable] = Slot::Holds(Value::Text(self.runtime.read_line().at(span)?));
            }
            Action::Roar { content, path } => {
                library::roar(&self.value(content)?, &self.value(path)?, self.runtime).at(span)?;
            }
            Action::Is(_) | Action::Battle(_) | Action::Fight | Action::Run => {}
        }
        Ok(())
    }

    fn apply(&mut self, function: Unary, argument: &Value) -> Result<Value, Interrupt> {
        let number = || library::number(function.name(), argument);
        Ok(match function {
            Unary::Conversion => Value::Float(library::conversion(argument)?),
            Unary::Transform => Value::Text(library::transform(argument)?),
            Unary::Cut => Value::Float(number()?.floor()),
            Unary::Fly => Value::Float(number()?.ceil()),
            Unary::Clamp => Value::Float(number()?.round()),
            Unary::Metronome => Value::Float(library::metronome(argument, self.runtime)?),
            Unary::Mimic => Value::Text(library::mimic(argument, self.runtime)?),
        })
    }

    fn read(&self, variable: Variable) -> Result<Value, Interrupt> {
        match &self.state[variable] {
            Slot::Undeclared => Err(fault::undeclared(variable).into()),
            Slot::Empty => Err(fault::no_value(variable).into()),
            Slot::Holds(value) => Ok(value.clone()),
        }
    }

    fn value(&mut self, id: ExpressionId) -> Result<Value, Stop> {
        let span = self.program[id].span;
        let (value, construct) = match self.program[id].term {
            Term::Number(number) => (Value::Float(number), "number"),
            Term::String(index) => (Value::Text(self.strings[index as usize].clone()), "string"),
            Term::Variable(variable) => (self.read(variable).at(span)?, "variable"),
            Term::Arithmetic(operator, left, right) => {
                (calculate(operator, &self.value(left)?, &self.value(right)?).at(span)?, operator.name())
            }
            Term::Join(left, right) => (join(&self.value(left)?, &self.value(right)?).at(span)?, "JOIN"),
        };
        self.runtime.completed(span, construct);
        Ok(value)
    }

    fn condition(&mut self, id: ConditionId) -> Result<bool, Stop> {
        let span = self.program[id].span;
        let (holds, construct) = match self.program[id].test {
            Test::Compare(comparison, left, right) => {
                (compare(comparison, &self.value(left)?, &self.value(right)?).at(span)?, comparison.name())
            }
            Test::Not(inner) => (!self.condition(inner)?, "NOT"),
            Test::And(left, right) => (self.condition(left)? && self.condition(right)?, "AND"),
            Test::Or(left, right) => (self.condition(left)? || self.condition(right)?, "OR"),
        };
        self.runtime.completed(span, construct);
        Ok(holds)
    }

    fn trace(&mut self, statement: &Statement, before: Option<(Variable, String)>) -> Result<(), Stop> {
        let name = statement.action.name();
        let action = match statement.action {
            Action::Appear(target) | Action::Faint(target) => format!("WILD {} {name}", target.variable),
            Action::Assign { target, .. } => format!("{name} {}", target.variable),
            Action::LevelUp(target) => format!("{} {name}", target.variable),
            Action::Apply { target, .. } | Action::Substitute(target) => {
                format!("{} USED {name}", target.variable)
            }
            Action::Growl(user) | Action::Roar { content: user, .. } => match self.program[user].term {
                Term::Variable(user) => {
                    format!("{user} USED {name}: writes {}", show(&self.read(user).at(statement.span)?))
                }
                _ => name.to_owned(),
            },
            Action::Is(_) | Action::Battle(_) | Action::Fight | Action::Run => name.to_owned(),
        };
        let change = before.map(|(variable, before)| Change {
            name: variable.to_string(),
            before,
            after: self.state[variable].show(),
        });
        self.runtime.trace(statement.span, action, change.into_iter().collect())
    }
}

fn calculate(operator: Arithmetic, left: &Value, right: &Value) -> Result<Value, Interrupt> {
    let (left, right) = (library::number(operator.name(), left)?, library::number(operator.name(), right)?);
    let result = operator.apply(left, right);
    if result.is_finite() {
        Ok(Value::Float(result))
    } else {
        Err(fault::not_finite(operator, left, right).into())
    }
}

fn join(left: &Value, right: &Value) -> Result<Value, Interrupt> {
    Ok(Value::Text(library::string("JOIN", left)?.join(library::string("JOIN", right)?)?))
}

#[expect(clippy::float_cmp, reason = "the language compares numbers exactly")]
fn compare(comparison: Comparison, left: &Value, right: &Value) -> Result<bool, Interrupt> {
    let name = comparison.name();
    Ok(match comparison {
        Comparison::Same => match (left, right) {
            (Value::Float(left), Value::Float(right)) => left == right,
            (Value::Text(left), Value::Text(right)) => left == right,
            _ => false,
        },
        Comparison::SameName => library::string(name, left)? == library::string(name, right)?,
        Comparison::SameLevel => library::number(name, left)? == library::number(name, right)?,
        Comparison::Stronger => library::number(name, left)? > library::number(name, right)?,
        Comparison::Weaker => library::number(name, left)? < library::number(name, right)?,
    })
}
