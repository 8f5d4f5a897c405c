//! Inference through the functions that compute a value from their arguments.

use super::fact::{Fact, Known, RandomCall};
use super::infer::{Certainty, Inference};
use crate::diagnostic::Message;
use crate::dialect::textpcg::fault::{Cause, Failure, incomparable};
use crate::dialect::textpcg::functions::{Action, Apply, Context, Function, ResultType};
use crate::dialect::textpcg::operations::{Combine, Computed};
use crate::dialect::textpcg::program::{ExpressionId, Program};
use crate::dialect::textpcg::rules;
use crate::dialect::textpcg::state::State;
use crate::dialect::textpcg::value::{Types, Value};
use crate::runtime::Random;

/// What the checker needs to evaluate pure functions on known arguments.
pub(super) struct Evaluator {
    values: Vec<Value>,
    state: State,
    random: Random,
}

impl Inference<'_, '_> {
    pub(super) fn apply(
        &mut self,
        call: ExpressionId,
        function: &Function,
        apply: Apply,
        gives: ResultType,
    ) -> Fact {
        let first = self.arguments.len();
        for argument in self.program.arguments(call) {
            let fact = self.infer(argument);
            self.arguments.push(fact);
        }
        let mut stack = std::mem::take(&mut self.arguments);
        let arguments = &stack[first..];
        let wanted = |position| function.parameter(position).types;
        let mut numbered = arguments.iter().enumerate();
        let may_be_refused = numbered.clone().any(|(at, fact)| !fact.types.is_within(wanted(at)));
        let result =
            if numbered.all(|(at, &fact)| self.accepts(call, at, fact, wanted(at), Certainty::Always)) {
                self.result(call, function, apply, gives, arguments).or_error_if(may_be_refused)
            } else {
                Fact::ERROR
            };
        stack.truncate(first);
        self.arguments = stack;
        result
    }

    /// `+`, `min` and `max`.
    pub(super) fn fold(&mut self, call: ExpressionId, function: &Function, combine: Combine) -> Fact {
        let mut result = Fact::NONE;
        let mut first_stop = None;
        let mut follows_float = false;
        for (position, argument) in self.program.arguments(call).enumerate() {
            if result.types.meets(Types::ERROR) {
                first_stop.get_or_insert(self.registers.mark());
            }
            let next = self.infer(argument);
            let is_numeric = position > 0 && !result.types.meets(Types::TEXT);
            let wanted = if is_numeric { Types::NUMBER } else { function.parameter(position).types };
            if !self.accepts(call, position, next, wanted, Certainty::Always) {
                result = Fact::ERROR;
                break;
            }
            let before = if follows_float && !matches!(function.action, Action::Add) {
                Types::FLOAT
            } else {
                result.value_types()
            };
            self.fold_portability(function, argument, before, next);
            follows_float |= next.value_types() == Types::FLOAT;
            let may_fail = result.types.meets(Types::ERROR) || !next.types.is_within(wanted);
            let next = Fact { types: next.types.and(wanted), ..next };
            let tried = is_numeric.then(|| {
                self.evaluator
                    .evaluate_all(self.program, &[result, next], |v, _| combine(&v[0], &v[1], position))
            });
            result = match tried.flatten() {
                _ if position == 0 => next,
                Some(Ok(fact)) => fact,
                Some(Err(cause)) => self.fails(call, cause, &[result, next]),
                None if matches!(function.action, Action::Add) => {
                    Fact::of(result.types.and(Types::TEXT).or(arithmetic(&[result, next])))
                        .or_error_if(result.types.meets(Types::NUMBER))
                }
                None => Fact::of(result.types.or(next.types)),
            }
            .or_error_if(may_fail);
            if result.always_fails() {
                break;
            }
        }
        if let Some(mark) = first_stop {
            self.registers.join_since(mark);
        }
        result
    }

    /// Reports if the original combines `argument` differently with the types `before` it. `next` is what
    /// is known of the argument.
    fn fold_portability(&mut self, function: &Function, argument: ExpressionId, before: Types, next: Fact) {
        let span = self.program[argument].span;
        match (function.action, before, next.known) {
            (Action::Add, Types::TEXT, Known::Float(float)) if float.fract() == 0.0 && float.abs() < 1e6 => {
                self.report(&rules::NOT_PORTABLE, span, &[next], || {
                    Message::new(format!("the original joins this float as `{float}`, not `{float:.1}`"))
                });
            }
            (Action::Min | Action::Max, Types::FLOAT, _) if next.value_types() == Types::INT => {
                self.report(&rules::NOT_PORTABLE, span, &[next], || {
                    Message::new(format!(
                        "`{}` of a float and then an integer is wrong in the original",
                        function.name
                    ))
                    .help("put the integer first, or make it a float")
                });
            }
            _ => {}
        }
    }

    /// What an applied function gives when it takes its arguments.
    fn result(
        &mut self,
        call: ExpressionId,
        function: &Function,
        apply: Apply,
        gives: ResultType,
        arguments: &[Fact],
    ) -> Fact {
        if !matches!(gives, ResultType::Draw | ResultType::Effect(_))
            && let Some(tried) = self.evaluator.evaluate_all(self.program, arguments, apply)
        {
            return tried.unwrap_or_else(|cause| self.fails(call, cause, arguments));
        }
        match (gives, arguments) {
            (ResultType::Pure(types) | ResultType::Effect(types), _) => Fact::of(types),
            (ResultType::Quotient, &[.., divisor]) if divisor.is_zero() => {
                self.fails(call, Cause::DivisionByZero, &[divisor])
            }
            (ResultType::Arithmetic | ResultType::Quotient, _) => {
                Fact::of(arithmetic(arguments)).or_error_if(true)
            }
            (ResultType::Equality, &[left, right]) => self.equality(call, function, left, right),
            (ResultType::Draw, &[low, high]) => self.random(call, low, high),
            _ => Fact::ANY,
        }
    }

    fn equality(&mut self, call: ExpressionId, function: &Function, left: Fact, right: Fact) -> Fact {
        let mut families = [Types::NUMBER, Types::BOOL, Types::TEXT].into_iter();
        if let Some(shared) = families.find(|&family| left.types.meets(family) && right.types.meets(family)) {
            return Fact::of(Types::BOOL).or_error_if(!left.types.or(right.types).is_within(shared));
        }
        let span = self.program[call].span;
        self.report(&rules::TYPE_MISMATCH, span, &[left, right], || {
            Message::new(incomparable(function.name, left.value_types(), right.value_types()))
                .label("this always gives Error")
                .always_fails(span)
        });
        Fact::ERROR
    }

    fn random(&mut self, call: ExpressionId, low: Fact, high: Fact) -> Fact {
        let (Known::Ints(lowest, low_at_most), Known::Ints(high_at_least, highest)) = (low.known, high.known)
        else {
            return Fact::of(Types::INT);
        };
        if highest < lowest {
            self.report(&rules::REVERSED_RANGE, self.program[call].span, &[low, high], || {
                Message::new("the upper limit of `random` is below the lower")
                    .label("this always gives its first argument")
                    .help("put the lower limit first")
            });
        }
        let is_constant = lowest == low_at_most && high_at_least == highest;
        let random = is_constant.then_some(RandomCall { call, conditions: self.conditions });
        Fact { random, ..Fact::knowing(Known::Ints(lowest, highest.max(low_at_most))) }
    }
}

impl Evaluator {
    pub(super) fn new() -> Self {
        Self { values: Vec::new(), state: State::default(), random: Random::new(Some(0)) }
    }

    /// Computes every case, if all arguments are constants but for at most one small range.
    /// Returns a cause if every case fails.
    fn evaluate_all(
        &mut self,
        program: &Program,
        arguments: &[Fact],
        compute: impl Fn(&[Value], &mut Context<'_>) -> Computed,
    ) -> Option<Result<Fact, Cause>> {
        const MAX_CASES: u32 = 24;
        let (mut cases, mut random) = (1, None);
        for argument in arguments {
            match argument.candidates()? {
                1 => {}
                count if cases == 1 && count <= MAX_CASES => (cases, random) = (count, argument.random),
                _ => return None,
            }
        }
        let (mut result, mut failure) = (Fact::NONE, None);
        for case in 0..cases {
            self.values.clear();
            self.values.extend(arguments.iter().filter_map(|argument| argument.candidate(case, program)));
            match compute(&self.values, &mut Context { state: &mut self.state, random: &mut self.random }) {
                Ok(value) => result = result.join(Fact::exactly(&value)),
                Err(Failure::Error(cause)) => failure = Some(cause),
                Err(Failure::Limit(_)) => return None,
            }
        }
        Some(match failure {
            Some(cause) if result.always_fails() => Err(cause),
            _ => Ok(Fact { random: random.filter(|_| result.types == Types::INT), ..result }
                .or_error_if(failure.is_some())),
        })
    }
}

/// The types of a result that is an integer from integers, and else a float.
fn arithmetic(operands: &[Fact]) -> Types {
    let all = |types| operands.iter().all(|operand| operand.types.meets(types));
    let has_float = all(Types::NUMBER) && operands.iter().any(|operand| operand.types.meets(Types::FLOAT));
    let int = if all(Types::INT) { Types::INT } else { Types::NONE };
    if has_float { int.or(Types::FLOAT) } else { int }
}
