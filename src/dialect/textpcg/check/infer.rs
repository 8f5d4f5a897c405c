//! Infers types and small ranges through a script, in the order that it runs.

use super::calls::Evaluator;
use super::fact::{Fact, Known};
use super::registers::Registers;
use crate::diagnostic::{Findings, Message, Rule};
use crate::dialect::textpcg::fault::{Cause, wrong_type};
use crate::dialect::textpcg::functions::Action;
use crate::dialect::textpcg::operations::{GREATER, LESSER, add};
use crate::dialect::textpcg::program::{ExpressionId, Operation, Place, Program};
use crate::dialect::textpcg::rules;
use crate::dialect::textpcg::value::{Type, Types, Value};
use crate::dialect::textpcg::variables::{Owner, Variable};
use crate::source::Span;

pub(super) fn infer(program: &Program, findings: &mut Findings<'_>) {
    let mut inference = Inference {
        program,
        findings,
        registers: Registers::new(program.registers.len()),
        evaluator: Evaluator::new(),
        arguments: Vec::new(),
        is_muted: false,
        loops: 0,
        conditions: 0,
    };
    for statement in program.statements() {
        inference.registers.start_statement(program.subtree(statement).len());
        inference.infer(statement);
        if inference.registers.has_given_up() {
            inference.findings.give_up();
            for slot in inference.slots_set_by(statement) {
                inference.registers.set(slot, Fact::ANY);
            }
        }
    }
}

pub(super) struct Inference<'p, 'f> {
    pub(super) program: &'p Program,
    findings: &'p mut Findings<'f>,
    pub(super) registers: Registers,
    pub(super) evaluator: Evaluator,
    /// A stack of the arguments of the calls that are being inferred.
    pub(super) arguments: Vec<Fact>,
    /// Set until a loop reaches its fixed point. Earlier facts may be wrong, so nothing is reported.
    pub(super) is_muted: bool,
    /// How many `feoir` calls enclose this place.
    pub(super) loops: u32,
    /// How many tests must pass for this place to be reached.
    pub(super) conditions: u32,
}

/// When a wrong argument makes its call fail.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) enum Certainty {
    Always,
    /// An earlier argument may end the call first.
    IfEvaluated,
}

impl Inference<'_, '_> {
    pub(super) fn infer(&mut self, id: ExpressionId) -> Fact {
        let function = match self.program[id].operation {
            Operation::Int(int) => return Fact::exactly(&Value::Int(int)),
            Operation::Float(float) => return Fact::knowing(Known::Float(float)),
            Operation::Bool(truth) => return Fact::knowing(Known::Bool(truth)),
            Operation::Text(literal) => return Fact::knowing(Known::Text(literal)),
            Operation::Get(place) => return self.get(id, place),
            Operation::Set(place) => return self.set(id, place),
            Operation::Call(function) => function.row(),
        };
        match function.action {
            Action::Apply(apply, gives) => self.apply(id, function, apply, gives),
            Action::If => self.condition(id, function),
            Action::Choose => self.choice(id, function),
            Action::Feoir => self.for_each_object(id),
            Action::And => self.logic(id, false),
            Action::Or => self.logic(id, true),
            Action::Add => self.fold(id, function, add),
            Action::Min => self.fold(id, function, LESSER),
            Action::Max => self.fold(id, function, GREATER),
            Action::Get | Action::Set => Fact::ANY,
        }
    }

    /// Whether the argument can have a `wanted` type. If not, that is reported, unless the
    /// argument is always Error and so has been reported already.
    pub(super) fn accepts(
        &mut self,
        call: ExpressionId,
        position: usize,
        argument: Fact,
        wanted: Types,
        certainty: Certainty,
    ) -> bool {
        let (program, found) = (self.program, argument.value_types());
        if !found.meets(wanted) && !argument.always_fails() {
            let wrong = program.arguments(call).nth(position).unwrap_or(call);
            self.report(&rules::TYPE_MISMATCH, program[wrong].span, &[argument], || {
                let mut message = Message::new(wrong_type(program, call, position, found))
                    .label(format!("this is {}", found.name()));
                message.help = conversion(found, wanted).map(str::to_owned);
                if certainty == Certainty::Always {
                    message.always_fails(program[call].span)
                } else {
                    message
                }
            });
        }
        found.meets(wanted)
    }

    /// Reports that `call` always gives Error.
    pub(super) fn fails(&mut self, call: ExpressionId, cause: Cause, because: &[Fact]) -> Fact {
        let rule = match cause {
            Cause::WrongType { .. } | Cause::Incomparable(..) => &rules::TYPE_MISMATCH,
            Cause::Overflow | Cause::NotFinite => &rules::NUMBER_OUT_OF_RANGE,
            Cause::DivisionByZero | Cause::ZeroToNegativePower => &rules::DIVISION_BY_ZERO,
            Cause::NegativeChoice | Cause::ChoiceTooLarge => &rules::CHOICE_OUT_OF_RANGE,
            Cause::NoIterator => &rules::ITERATOR_OUTSIDE_FEOIR,
            Cause::ReadOnly => &rules::READ_ONLY_VARIABLE,
            // These depend on the world, which the checker does not see.
            Cause::NoFight | Cause::NoSuchObject => return Fact::ERROR,
        };
        let (program, span) = (self.program, self.program[call].span);
        self.report(rule, span, because, || {
            cause.message(program, call).label("this always gives Error").always_fails(span)
        });
        Fact::ERROR
    }

    /// Reports a finding, and shows where the facts that it depends on come from.
    pub(super) fn report(
        &mut self,
        rule: &'static Rule,
        span: Span,
        because: &[Fact],
        message: impl FnOnce() -> Message,
    ) {
        if self.is_muted {
            return;
        }
        let program = self.program;
        self.findings.report(rule, span, || {
            let mut message = message();
            for fact in because {
                let source = match (fact.stored_by, fact.random) {
                    (Some(set), _) => (program[set].span, "the value is stored here"),
                    (None, Some(random)) => (program[random.call].span, "the number is drawn here"),
                    (None, None) => continue,
                };
                if !span.covers(source.0) && message.related.iter().all(|(shown, _)| !shown.covers(source.0))
                {
                    message = message.related(source.0, source.1);
                }
            }
            message
        });
    }

    pub(super) fn slots_set_by(&mut self, call: ExpressionId) -> Vec<u32> {
        let expressions = self.program.subtree(call);
        self.registers.spend(expressions.len());
        let mut slots: Vec<u32> = expressions
            .iter()
            .filter_map(|expression| match expression.operation {
                Operation::Set(Place::Register(slot)) => Some(slot),
                _ => None,
            })
            .collect();
        slots.sort_unstable();
        slots.dedup();
        slots
    }

    fn get(&mut self, call: ExpressionId, place: Place) -> Fact {
        match place {
            Place::Register(slot) => {
                let fact = self.registers.get(slot);
                Fact { random: fact.random.filter(|random| self.conditions <= random.conditions), ..fact }
            }
            Place::Variable(variable) if self.lacks_object(variable) => {
                self.fails(call, Cause::NoIterator, &[])
            }
            Place::Variable(variable) => Fact::of(variable.field().type_of().only()),
        }
    }

    fn set(&mut self, call: ExpressionId, place: Place) -> Fact {
        let value = self.infer(call.first_argument());
        match place {
            Place::Register(slot) => {
                self.registers.set(slot, Fact { stored_by: Some(call), ..value });
                value
            }
            Place::Variable(variable) if self.lacks_object(variable) => {
                self.fails(call, Cause::NoIterator, &[])
            }
            Place::Variable(variable) if variable.field().is_read_only => {
                self.fails(call, Cause::ReadOnly, &[])
            }
            Place::Variable(variable) => {
                if variable.position().is_some() && value.known == Known::Bool(false) {
                    self.report(&rules::POSITION_SET_TO_FALSE, self.program[call].span, &[value], || {
                        Message::new(format!("setting `{variable}` to false still moves the player there"))
                            .help("to move the player away, set the position of another side to true")
                    });
                }
                let held = variable.field().type_of();
                if held == Type::Float && value.value_types() == Types::INT {
                    self.report(&rules::NOT_PORTABLE, self.program[call].span, &[value], || {
                        Message::new(format!("the original does not convert an integer for `{variable}`"))
                            .help("write a float, such as `1.0`")
                    });
                }
                let wanted = if held == Type::Float { Types::NUMBER } else { held.only() };
                if !self.accepts(call, 0, value, wanted, Certainty::Always) {
                    Fact::ERROR
                } else if value.value_types() == held.only() {
                    value
                } else {
                    Fact::of(held.only()).or_error_if(!value.types.is_within(wanted))
                }
            }
        }
    }

    fn lacks_object(&self, variable: Variable) -> bool {
        variable.owner == Owner::Iterator && self.loops == 0
    }
}

/// How to get a value of the `wanted` types from one that has the `found` types.
fn conversion(found: Types, wanted: Types) -> Option<&'static str> {
    match wanted {
        Types::TEXT if found.is_within(Types::NUMBER) => Some("`(+ \"\" …)` turns a number into a string"),
        Types::TEXT => Some("`(+ \"\" …)` turns any value into a string"),
        Types::BOOL if found.is_within(Types::NUMBER) => {
            Some("a number is neither true nor false; compare it, as in `(!= … 0)`")
        }
        Types::INT | Types::NUMBER if found == Types::BOOL => {
            Some("`(if … 1 0)` turns a boolean into a number")
        }
        Types::INT if found == Types::FLOAT => {
            Some("a float cannot become an integer; compute with integers, as in `(/ (* x 3) 4)`")
        }
        _ => None,
    }
}
