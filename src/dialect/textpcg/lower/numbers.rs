//! Arithmetic on bare words.
//!
//! A register's type is only a guess. An expression that has no effects is computed on that guess
//! before any of its steps are counted, so a wrong guess or an Error can simply start it again, boxed.

use super::{Lowering, exit, register};
use crate::dialect::textpcg::functions::Action as Form;
use crate::dialect::textpcg::program::{ExpressionId, Operation, Place, Program};
use crate::dialect::textpcg::value::{Type, Value};
use crate::dialect::textpcg::variables::Owner;
use crate::vm::{Action, BlockId, Comparison, Condition, Conversion, Domain, Operand, Operator, Reg};

/// A function that the lowering knows better than by its row.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) enum Compiled {
    Arithmetic(Operator),
    /// `min` or `max`: a later argument wins if it compares so with the best one yet.
    Extreme(Comparison),
    Compare(Comparison),
    And,
    Or,
    Not,
}

pub(super) fn compiled(program: &Program, call: ExpressionId) -> Option<Compiled> {
    let function = program[call].operation.function()?;
    Some(match (function.action, function.name) {
        (Form::Add, _) => Compiled::Arithmetic(Operator::Add),
        (Form::Min, _) => Compiled::Extreme(Comparison::Less),
        (Form::Max, _) => Compiled::Extreme(Comparison::Greater),
        (Form::And, _) => Compiled::And,
        (Form::Or, _) => Compiled::Or,
        (_, "not") => Compiled::Not,
        (_, "-") => Compiled::Arithmetic(Operator::Subtract),
        (_, "*") => Compiled::Arithmetic(Operator::Multiply),
        (_, "/") => Compiled::Arithmetic(Operator::Divide),
        (_, "<") => Compiled::Compare(Comparison::Less),
        (_, "<=") => Compiled::Compare(Comparison::LessOrEqual),
        (_, "=") => Compiled::Compare(Comparison::Equal),
        (_, "!=") => Compiled::Compare(Comparison::NotEqual),
        (_, ">=") => Compiled::Compare(Comparison::GreaterOrEqual),
        (_, ">") => Compiled::Compare(Comparison::Greater),
        _ => return None,
    })
}

#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
enum Number {
    Int,
    Float,
}

impl Number {
    fn of(found: Type) -> Option<Self> {
        match found {
            Type::Int => Some(Self::Int),
            Type::Float => Some(Self::Float),
            _ => None,
        }
    }
}

/// For each expression that has no effects and is likely a number, which kind.
pub(super) struct Guesses(Vec<Option<Number>>);

impl Guesses {
    /// Each round carries floats through one more register.
    const ROUNDS: usize = 3;

    pub(super) fn new(program: &Program, initial: &[Value]) -> Self {
        let mut registers: Vec<Option<Number>> =
            initial.iter().map(|value| Number::of(value.type_of())).collect();
        let mut guesses = Self(vec![None; program.expressions.len()]);
        for _ in 0..Self::ROUNDS {
            // Backwards, so that arguments come before their call.
            for id in (0..program.expressions.len() as u32).rev().map(ExpressionId) {
                guesses.0[id.0 as usize] = guesses.guess(program, id, &registers);
                if let Operation::Set(Place::Register(slot)) = program[id].operation {
                    let guess = &mut registers[slot as usize];
                    *guess = match program[id.first_argument()].operation {
                        Operation::Text(_) | Operation::Bool(_) => None,
                        _ => guess.and((*guess).max(guesses.of(id.first_argument()))),
                    };
                }
            }
        }
        guesses
    }

    fn of(&self, id: ExpressionId) -> Option<Number> {
        self.0[id.0 as usize]
    }

    fn guess(&self, program: &Program, id: ExpressionId, registers: &[Option<Number>]) -> Option<Number> {
        let mut arguments = program.arguments(id).map(|argument| self.of(argument));
        match (program[id].operation, compiled(program, id)) {
            (Operation::Int(_), _) => Some(Number::Int),
            (Operation::Float(_), _) => Some(Number::Float),
            (Operation::Get(Place::Register(slot)), _) => registers[slot as usize],
            (Operation::Get(Place::Variable(variable)), _) => Number::of(variable.field().type_of()),
            (_, Some(Compiled::Arithmetic(_))) => {
                arguments.try_fold(Number::Int, |widest, next| Some(widest.max(next?)))
            }
            // The winner keeps its own type, so all must have the same.
            (_, Some(Compiled::Extreme(_))) => {
                arguments.next()?.filter(|&first| arguments.all(|next| next == Some(first)))
            }
            _ => None,
        }
    }
}

impl Lowering<'_> {
    fn wants_bare_version(&self) -> bool {
        !self.is_fallback && (!self.is_run_once || self.iterator.is_some())
    }

    /// Whether an expression is worth computing with [`Self::number`].
    pub(super) fn is_arithmetic(&self, id: ExpressionId) -> bool {
        self.wants_bare_version()
            && self.script.guesses.of(id).is_some()
            && !matches!(self.program[id].operation, Operation::Get(Place::Register(_)))
    }

    /// How a call compares two likely numbers, if it does.
    pub(super) fn comparison(&self, call: ExpressionId) -> Option<Comparison> {
        let Some(Compiled::Compare(comparison)) = compiled(self.program, call) else { return None };
        let has_numbers =
            self.program.arguments(call).all(|argument| self.script.guesses.of(argument).is_some());
        (has_numbers && self.wants_bare_version()).then_some(comparison)
    }

    /// Lowers the same thing twice. `bare` gets the block where `boxed` starts.
    pub(super) fn with_fallback(
        &mut self,
        bare: impl FnOnce(&mut Self, BlockId),
        boxed: impl FnOnce(&mut Self),
    ) {
        let (fallback, after) = (self.code.block(), self.code.block());
        bare(self, fallback);
        self.code.jump(after);
        self.code.start(fallback);
        self.is_fallback = true;
        boxed(self);
        self.is_fallback = false;
        self.code.start(after);
    }

    /// What a call does, if its arguments may well be integers although some have effects.
    pub(super) fn on_likely_integers(&self, call: ExpressionId) -> Option<Compiled> {
        let is_likely = |id: ExpressionId| match (self.script.guesses.of(id), self.program[id].operation) {
            (None, Operation::Call(_) | Operation::Set(_)) => true,
            (guess, _) => guess == Some(Number::Int),
        };
        compiled(self.program, call)
            .filter(|_| self.wants_bare_version() && self.program.arguments(call).all(is_likely))
    }

    /// Does one operation on bare words if it can, and by `boxed` otherwise.
    pub(super) fn try_integers(
        &mut self,
        likely: Option<Compiled>,
        values: [Operand; 2],
        dst: Reg,
        boxed: impl FnOnce(&mut Self),
    ) {
        let Some(Compiled::Arithmetic(operator)) = likely else { return boxed(self) };
        let bare = |this: &mut Self, fallback| {
            let (operands, word) = (this.integers(values, fallback), this.code.int());
            this.code.attempt(Action::Arithmetic(Domain::Int32, operator), word, operands, fallback);
            this.code.assign(dst, word);
        };
        self.with_fallback(bare, boxed);
    }

    pub(super) fn integers(&mut self, values: [Operand; 2], fallback: BlockId) -> [Operand; 2] {
        values.map(|value| {
            let word = self.code.int();
            self.code.attempt(Action::Unbox, word, [value], fallback);
            word.into()
        })
    }

    /// Counts every call in an expression, as a run without Errors makes them.
    pub(super) fn steps_of(&mut self, id: ExpressionId) {
        let program = self.program;
        for call in (id.0..program[id].end)
            .map(ExpressionId)
            .filter(|&inner| program[inner].operation.function().is_some())
        {
            self.code.step(|| exit(call));
        }
    }

    pub(super) fn condition(
        &mut self,
        call: ExpressionId,
        comparison: Comparison,
        fallback: BlockId,
    ) -> Condition {
        let (left, right) = (call.first_argument(), ExpressionId(self.program[call.first_argument()].end));
        let operands = [self.number(left, fallback), self.number(right, fallback)];
        let (domain, [left, right]) = self.alike(operands);
        comparison.of(domain, left, right)
    }

    /// Computes an expression that has a guess.
    pub(super) fn number(&mut self, id: ExpressionId, fallback: BlockId) -> Operand {
        if let Some(literal) = self.literal(id) {
            return literal;
        }
        if let Operation::Get(place) = self.program[id].operation {
            let word = self.word(self.script.guesses.of(id) == Some(Number::Float));
            self.read(place, word, fallback);
            return word.into();
        }
        let mut result = self.number(id.first_argument(), fallback);
        for argument in self.program.arguments(id).skip(1) {
            let operands = [result, self.number(argument, fallback)];
            let (domain, operands) = self.alike(operands);
            let word = self.word(domain == Domain::Float);
            match compiled(self.program, id) {
                Some(Compiled::Arithmetic(operator)) => {
                    self.code.attempt(Action::Arithmetic(domain, operator), word, operands, fallback);
                    if domain == Domain::Float {
                        self.code.attempt(Action::Convert(Conversion::Narrow), word, [word.into()], fallback);
                    }
                }
                Some(Compiled::Extreme(comparison)) => {
                    let ([best, next], wins, after) = (operands, self.code.block(), self.code.block());
                    self.code.assign(word, best);
                    self.code.branch(comparison.of(domain, next, best), wins, after);
                    self.code.start(wins);
                    self.code.assign(word, next);
                    self.code.start(after);
                }
                _ => unreachable!("no other call has a guess"),
            }
            result = word.into();
        }
        result
    }

    fn read(&mut self, place: Place, word: Reg, fallback: BlockId) {
        match place {
            Place::Register(slot) => {
                self.code.attempt(Action::Unbox, word, [register(slot).into()], fallback);
            }
            Place::Variable(variable) => {
                let offset = if variable.owner == Owner::Iterator {
                    self.iterator.map(Operand::from)
                } else {
                    Some(0.into())
                };
                match self.columns.first_global(variable).zip(offset) {
                    Some((first, offset)) => {
                        self.code.attempt(Action::Load, word, [first.into(), offset], fallback);
                    }
                    None => self.code.jump(fallback),
                }
            }
        }
    }

    /// Converts an integer that meets a float.
    fn alike(&mut self, operands: [Operand; 2]) -> (Domain, [Operand; 2]) {
        let is_float = |operand: &Operand| matches!(operand, Operand::Float(_) | Operand::Reg(Reg::Float(_)));
        if !operands.iter().any(is_float) {
            return (Domain::Int32, operands);
        }
        let converted = operands.map(|operand| {
            if is_float(&operand) {
                return operand;
            }
            let float = self.code.float();
            self.code.emit(Action::Convert(Conversion::IntToFloat), float, [operand]);
            self.code.emit(Action::Convert(Conversion::Narrow), float, [float.into()]);
            float.into()
        });
        (Domain::Float, converted)
    }

    fn word(&mut self, is_float: bool) -> Reg {
        if is_float { self.code.float() } else { self.code.int() }
    }
}
