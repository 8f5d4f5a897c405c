//! Arithmetic without natives.
//!
//! An expression that has no effects is computed before any of its steps are counted, so a value that
//! is no number, or an Error, can simply start it again in the fallback.

use super::{Goal, Lowering, exit, register};
use crate::dialect::textpcg::functions::Action as Form;
use crate::dialect::textpcg::program::{ExpressionId, Operation, Place, Program};
use crate::dialect::textpcg::value::Types;
use crate::vm::{Action, BlockId, Comparison, Domain, Operand, Operator, Reg, Service};

/// A function that the lowering knows better than by its row.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) enum Compiled {
    /// This operation on each argument in turn.
    Arithmetic(Action),
    /// `^` with the literal exponent 2.
    Square,
    Random,
    Compare(Comparison),
    Between,
    And,
    Or,
    Not,
    Xor,
    Attack,
    Defend,
    Say,
    Destroy,
}

pub(super) const fn mixed(operator: Operator) -> Action {
    Action::Arithmetic(Domain::Mixed, operator)
}

pub(super) fn compiled(program: &Program, call: ExpressionId) -> Option<Compiled> {
    let function = program[call].operation.function()?;
    let is_two = |id: ExpressionId| matches!(program[id].operation, Operation::Int(2));
    Some(match (function.action, function.name) {
        (Form::Add, _) => Compiled::Arithmetic(mixed(Operator::Add)),
        (Form::Min, _) => Compiled::Arithmetic(Action::Extreme(Comparison::Less)),
        (Form::Max, _) => Compiled::Arithmetic(Action::Extreme(Comparison::Greater)),
        (Form::And, _) => Compiled::And,
        (Form::Or, _) => Compiled::Or,
        (_, "not") => Compiled::Not,
        (_, "xor") => Compiled::Xor,
        (_, "-") => Compiled::Arithmetic(mixed(Operator::Subtract)),
        (_, "*") => Compiled::Arithmetic(mixed(Operator::Multiply)),
        (_, "/") => Compiled::Arithmetic(mixed(Operator::Divide)),
        (_, "^") if program.arguments(call).last().is_some_and(is_two) => Compiled::Square,
        (_, "^") => Compiled::Arithmetic(Action::Power),
        (_, "random") => Compiled::Random,
        (_, "<") => Compiled::Compare(Comparison::Less),
        (_, "<=") => Compiled::Compare(Comparison::LessOrEqual),
        (_, "=") => Compiled::Compare(Comparison::Equal),
        (_, "!=") => Compiled::Compare(Comparison::NotEqual),
        (_, ">=") => Compiled::Compare(Comparison::GreaterOrEqual),
        (_, ">") => Compiled::Compare(Comparison::Greater),
        (_, "between") => Compiled::Between,
        (_, "attack") => Compiled::Attack,
        (_, "defend") => Compiled::Defend,
        (_, "say") => Compiled::Say,
        (_, "destroy") => Compiled::Destroy,
        _ => return None,
    })
}

impl Lowering<'_> {
    /// Whether an expression is a call that [`Self::number`] can compute.
    pub(super) fn is_arithmetic(&self, id: ExpressionId) -> bool {
        self.shapes[id].is_arithmetic && matches!(self.program[id].operation, Operation::Call(_))
    }

    /// Whether each argument of a call may well have one of these types.
    pub(super) fn likely_takes(&self, call: ExpressionId, types: Types) -> bool {
        self.program.arguments(call).all(|argument| self.shapes[argument].likely.meets(types))
    }

    /// Counts every call in an expression, as a run without Errors makes them.
    pub(super) fn steps_of(&mut self, id: ExpressionId) {
        let program = self.program;
        for call in (id.0..program[id].end).map(ExpressionId) {
            if program[call].operation.function().is_some() {
                self.code.step(|| exit(call));
            }
        }
    }

    /// Computes arithmetic, or fetches one of its operands.
    pub(super) fn number(&mut self, id: ExpressionId, fallback: BlockId) -> Operand {
        if let Some(literal) = self.literal(id) {
            return literal;
        }
        if let Operation::Get(Place::Register(slot)) = self.program[id].operation {
            return register(slot).into();
        }
        let result = self.temporary();
        let in_use = self.temporaries;
        if let Operation::Get(Place::Variable(variable)) = self.program[id].operation {
            match self.key_of(variable) {
                Some(key) => self.code.emit(Action::Load, result, key),
                None => self.code.jump(fallback),
            }
            return result.into();
        }
        let mut so_far = self.number(id.first_argument(), fallback);
        for argument in self.program.arguments(id).skip(1) {
            let next = self.number(argument, fallback);
            self.calculate(id, result, [so_far, next], fallback);
            (so_far, self.temporaries) = (result.into(), in_use);
        }
        result.into()
    }

    /// A function that evaluates all its arguments first.
    pub(super) fn apply(&mut self, call: ExpressionId, goal: Goal) {
        let args = self.operands(call);
        let general = |this: &mut Self| {
            let result = this.apply_row(call, &args);
            this.deliver(result.into(), goal);
        };
        let likely_types = |types| self.likely_takes(call, types);
        match compiled(self.program, call) {
            Some(Compiled::Arithmetic(_) | Compiled::Square | Compiled::Random)
                if likely_types(Types::NUMBER) =>
            {
                let usual = |this: &mut Self, fallback| {
                    let result = this.temporary();
                    this.calculate(call, result, [args[0], args[1]], fallback);
                    this.deliver_proper(result.into(), goal);
                };
                self.with_fallback(usual, general);
            }
            Some(choice @ (Compiled::Attack | Compiled::Defend)) if self.fields.has_fight() => {
                let usual = |this: &mut Self, fallback| {
                    this.choose_sides(choice, &args, fallback);
                    this.deliver_truth(true, goal);
                };
                self.with_fallback(usual, general);
            }
            Some(function @ (Compiled::Say | Compiled::Destroy)) => {
                let usual = |this: &mut Self, fallback| {
                    match function {
                        Compiled::Say => this.say(call, args[0], fallback),
                        _ => this.destroy(args[0], fallback),
                    }
                    this.deliver_proper(args[0], goal);
                };
                self.with_fallback(usual, general);
            }
            _ => general(self),
        }
    }

    /// Does a call's operation on two numbers.
    pub(super) fn calculate(
        &mut self,
        call: ExpressionId,
        dst: Reg,
        [a, b]: [Operand; 2],
        fallback: BlockId,
    ) {
        match compiled(self.program, call) {
            Some(Compiled::Arithmetic(action)) => self.code.attempt(action, dst, [a, b], fallback),
            Some(Compiled::Square) => self.code.attempt(mixed(Operator::Multiply), dst, [a, a], fallback),
            Some(Compiled::Random) => {
                let [low, high] = [a, b].map(|limit| self.unbox(limit, fallback));
                let (word, on_words) =
                    (self.code.int(), |operator| Action::Arithmetic(Domain::Word, operator));
                self.code.emit(on_words(Operator::Subtract), word, [high.into(), low.into()]);
                let [draw, empty, after] = [(); 3].map(|()| self.code.block());
                self.code.branch(Comparison::GreaterOrEqual.of(Domain::Word, word, 0), draw, empty);
                self.code.start(draw);
                self.code.attempt(Action::Runtime(Service::Random), word, [word.into()], exit(call));
                self.code.emit(on_words(Operator::Add), word, [word.into(), low.into()]);
                self.code.jump(after);
                self.code.start(empty);
                self.code.assign(word, low);
                self.code.start(after);
                self.code.assign(dst, word);
            }
            _ => unreachable!("no other function calculates"),
        }
    }

    /// Copies a number, and falls back for any other value.
    pub(super) fn copy_number(&mut self, dst: Reg, value: Operand, fallback: BlockId) {
        self.code.attempt(mixed(Operator::Multiply), dst, [value, 1.into()], fallback);
    }

    pub(super) fn unbox(&mut self, value: Operand, fallback: BlockId) -> Reg {
        let word = self.code.int();
        self.code.attempt(Action::Unbox, word, [value], fallback);
        word
    }

    /// 1 or 0 for a boolean.
    pub(super) fn truth(&mut self, value: Operand, fallback: BlockId) -> Operand {
        if self.booleans.contains(&value) {
            return i64::from(value == self.booleans[1]).into();
        }
        let word = self.code.int();
        self.code.attempt(Action::Truth, word, [value], fallback);
        word.into()
    }
}
