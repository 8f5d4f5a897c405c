//! Arithmetic and comparisons.

use cranelift_codegen::ir::condcodes::{FloatCC, IntCC};
use cranelift_codegen::ir::types::{I32, I64};
use cranelift_codegen::ir::{self as clif, InstBuilder};

use super::data::NeedsEvaluator;
use super::reuse::Expression;
use super::values::Known;
use super::{Translator, field};
use crate::vm::ir::{Action, Comparison, Condition, Conversion, Domain, Op, Operand, Operator};
use crate::vm::native::helpers::{self, Status};
use crate::vm::types::Types;

impl Translator<'_, '_> {
    /// Gives the result, if the operation has one.
    pub(super) fn on_numbers(&mut self, op: &Op) -> Option<Known> {
        match (op.action, &op.args[..]) {
            (Action::Arithmetic(Domain::Integer, operator), &[a, b]) if self.seen().is_wide() => {
                Some(self.wide_arithmetic(operator, [a, b]))
            }
            (Action::Arithmetic(domain, operator), &[a, b]) => {
                let [a, b] = self.numbers(domain, [a, b]);
                Some(match domain {
                    Domain::Word => Known::int(self.wrapping(operator, a.payload, b.payload)),
                    Domain::Integer => {
                        let expression =
                            Expression::Integer(operator, self.term(a.payload), self.term(b.payload));
                        self.reuse(expression, |this| {
                            Known::int(this.integer(operator, a.payload, b.payload))
                        })
                    }
                    Domain::Float => self.floating(operator, a.payload, b.payload),
                    Domain::Mixed => self.mixed(operator, a, b),
                    Domain::Text => unreachable!("texts have no arithmetic"),
                })
            }
            (Action::Convert(conversion), &[a]) => {
                let float = self.operand(a, 0, Types::FLOAT).payload;
                Some(Known::of(Types::FLOAT, self.rounded(conversion, float)))
            }
            (Action::Compare(domain, comparison), &[a, b]) => {
                let holds = self.test(comparison.of(domain, a, b));
                Some(Known::int(self.zero_or_one(holds)))
            }
            (Action::Guard(domain, comparison), &[a, b]) => {
                let holds = self.test(comparison.of(domain, a, b));
                self.guard(holds);
                None
            }
            (Action::Extreme(comparison), &[a, b]) => {
                let [a, b] = self.numbers(Domain::Mixed, [a, b]);
                // Processors have an instruction for a choice by `<`.
                let wins = match comparison {
                    Comparison::Greater => self.compare(Comparison::Less, a, b),
                    _ => self.compare(comparison, b, a),
                };
                Some(self.select(wins, b, a))
            }
            _ => unreachable!("{:?} is no operation on numbers", op.action),
        }
    }

    /// Operands that may be two integers, and may be not, are left to the evaluator.
    pub(super) fn power(&mut self, operands: [Operand; 2]) -> Result<Known, NeedsEvaluator> {
        let [a, b] = self.numbers(Domain::Mixed, operands);
        if operands[1] == Operand::Float(0.5) {
            return Ok(self.square_root(a));
        }
        let (helper, [a, b]) = if a.types | b.types == Types::INT {
            (helpers::integer_power as *const (), [a, b])
        } else if (a.types & b.types).meets(Types::INT) {
            return Err(NeedsEvaluator);
        } else {
            (helpers::float_power as *const (), [a, b].map(|it| Known::of(Types::FLOAT, self.as_float(it))))
        };
        let args = [self.context, self.bits_of(a), self.bits_of(b)];
        let status = self.call(helper, &args);
        self.guard_constant(IntCC::Equal, status, Status::Yes as i64);
        Ok(self.load_payload(self.context, field!(result), a.types))
    }

    /// As `compute::float_power` does it.
    fn square_root(&mut self, number: Known) -> Known {
        let (float, zero) = (self.as_float(number), self.float_constant(0.0));
        let base = self.ins().fadd(float, zero);
        let root = self.ins().sqrt(base);
        self.state.unchecked.push(root);
        Known::of(Types::FLOAT, root)
    }

    pub(super) fn test(&mut self, condition: Condition) -> clif::Value {
        let [a, b] = match self.seen().compared(condition) {
            Types::TEXT => return self.test_texts(condition),
            _ if self.seen().is_wide() => return self.test_wide(condition),
            Types::BOOL => {
                [0, 1].map(|it| Known::int(self.operand(condition.args[it], it, Types::BOOL).payload))
            }
            _ => self.numbers(condition.domain, condition.args),
        };
        self.compare(condition.comparison, a, b)
    }

    /// Leaves machine code unless all floats that have been computed are finite.
    pub(super) fn check_floats(&mut self) {
        // The sum is finite only if all are. If it overflows, the evaluator finds that nothing was wrong.
        let unchecked = std::mem::take(&mut self.state.unchecked);
        let Some(sum) = unchecked.into_iter().reduce(|a, b| self.ins().fadd(a, b)) else { return };
        let nothing = self.ins().fsub(sum, sum);
        let is_nan = self.ins().fcmp(FloatCC::Unordered, nothing, nothing);
        self.blaming_profile(true, |this| this.guard_not(is_nan));
    }

    fn numbers(&mut self, domain: Domain, [a, b]: [Operand; 2]) -> [Known; 2] {
        let allowed = match domain {
            Domain::Word | Domain::Integer => Types::INT,
            Domain::Float => Types::FLOAT,
            Domain::Mixed => Types::NUMBER,
            Domain::Text => unreachable!("texts are no numbers"),
        };
        [self.operand(a, 0, allowed), self.operand(b, 1, allowed)]
    }

    fn integer_32(&mut self, operator: Operator, a: clif::Value, b: clif::Value) -> clif::Value {
        if operator == Operator::Divide {
            if self.constant_in(b).is_none_or(|divisor| matches!(divisor, -1 | 0)) {
                let next = self.ins().iadd_imm_s(b, 1);
                self.guard_constant(IntCC::UnsignedGreaterThan, next, 1);
            }
            let [a, b] = [a, b].map(|wide| self.ins().ireduce(I32, wide));
            let quotient = self.ins().sdiv(a, b);
            return self.ins().sextend(I64, quotient);
        }
        let result = self.wrapping(operator, a, b);
        let low = self.ins().ireduce(I32, result);
        let extended = self.ins().sextend(I64, low);
        self.guard_compare(IntCC::Equal, result, extended);
        result
    }

    fn floating(&mut self, operator: Operator, a: clif::Value, b: clif::Value) -> Known {
        let result = self.unchecked_float(operator, a, b);
        // Infinity and NaN spread to the result, except from a divisor, so its check covers the operands.
        self.state.unchecked.retain(|&float| float != a && (float != b || operator == Operator::Divide));
        self.state.unchecked.push(result);
        Known::of(Types::FLOAT, result)
    }

    fn unchecked_float(&mut self, operator: Operator, a: clif::Value, b: clif::Value) -> clif::Value {
        match operator {
            Operator::Add => self.ins().fadd(a, b),
            Operator::Subtract => self.ins().fsub(a, b),
            Operator::Multiply => self.ins().fmul(a, b),
            Operator::Divide => self.ins().fdiv(a, b),
        }
    }

    fn rounded(&mut self, conversion: Conversion, float: clif::Value) -> clif::Value {
        let result = match conversion {
            Conversion::Floor => self.ins().floor(float),
            Conversion::Ceiling => self.ins().ceil(float),
            Conversion::Round => {
                // Adding exactly a half would round the float just below a half up.
                let half = self.float_constant(0.5_f64.next_down());
                let half = self.ins().fcopysign(half, float);
                let sum = self.ins().fadd(float, half);
                self.ins().trunc(sum)
            }
        };
        self.state
            .unchecked
            .iter_mut()
            .filter(|unchecked| **unchecked == float)
            .for_each(|moved| *moved = result);
        result
    }

    fn mixed(&mut self, operator: Operator, a: Known, b: Known) -> Known {
        if a.types | b.types == Types::INT {
            return Known::int(self.integer_32(operator, a.payload, b.payload));
        }
        let [left, right] = [a, b].map(|number| self.as_float(number));
        let Some(are_ints) = self.are_ints(a, b) else { return self.floating(operator, left, right) };
        // Both results are computed. Two integers that pass their guards also give a finite float.
        let float = self.floating(operator, left, right);
        let one = self.int(1);
        let [a, b] = [a, b].map(|number| self.ins().select(are_ints, number.payload, one));
        let int = Known::int(self.integer_32(operator, a, b));
        self.select(are_ints, int, float)
    }

    pub(super) fn compare(&mut self, comparison: Comparison, a: Known, b: Known) -> clif::Value {
        let (on_ints, on_floats) = condition_codes(comparison);
        if a.types | b.types == Types::INT {
            return self.ins().icmp(on_ints, a.payload, b.payload);
        }
        let [left, right] = [a, b].map(|number| self.as_float(number));
        let as_floats = self.ins().fcmp(on_floats, left, right);
        let Some(are_ints) = self.are_ints(a, b) else { return as_floats };
        let as_ints = self.ins().icmp(on_ints, a.payload, b.payload);
        self.ins().select(are_ints, as_ints, as_floats)
    }

    /// Whether both are integers, unless one is surely a float.
    fn are_ints(&mut self, a: Known, b: Known) -> Option<clif::Value> {
        (a.types & b.types).meets(Types::INT).then(|| {
            // The tag of an integer is 0.
            let [a, b] = [a, b].map(|number| self.tag_of(number));
            let tags = self.ins().bor(a, b);
            self.has_type(tags, Types::INT)
        })
    }

    fn as_float(&mut self, number: Known) -> clif::Value {
        let float = self.float;
        match (number.types, number.tag) {
            (Types::FLOAT, _) => number.payload,
            (_, None) => self.ins().fcvt_from_sint(float, number.payload),
            (_, Some(tag)) => {
                let (is_int, converted) =
                    (self.has_type(tag, Types::INT), self.ins().fcvt_from_sint(float, number.payload));
                let unpacked = self.float_from_bits(number.payload);
                self.ins().select(is_int, converted, unpacked)
            }
        }
    }

    fn select(&mut self, condition: clif::Value, yes: Known, no: Known) -> Known {
        let types = yes.types | no.types;
        if types.tag().is_some() {
            return Known::of(types, self.ins().select(condition, yes.payload, no.payload));
        }
        let [yes, no] = [yes, no].map(|value| (self.tag_of(value), self.bits_of(value)));
        let (tag, payload) =
            (self.ins().select(condition, yes.0, no.0), self.ins().select(condition, yes.1, no.1));
        let selected = Known { types, tag: Some(tag), payload, draft: None };
        // Where one side has always won, the rest of the code need know only its type.
        let expected = self.seen().result.or_any_of(types);
        if expected == types {
            return selected;
        }
        let is_expected = self.has_type(tag, expected);
        self.blaming_profile(true, |this| this.guard(is_expected));
        Known::of(expected, if expected == Types::FLOAT { self.float_from_bits(payload) } else { payload })
    }
}

pub(super) fn condition_codes(comparison: Comparison) -> (IntCC, FloatCC) {
    match comparison {
        Comparison::Less => (IntCC::SignedLessThan, FloatCC::LessThan),
        Comparison::LessOrEqual => (IntCC::SignedLessThanOrEqual, FloatCC::LessThanOrEqual),
        Comparison::Equal => (IntCC::Equal, FloatCC::Equal),
        Comparison::NotEqual => (IntCC::NotEqual, FloatCC::NotEqual),
        Comparison::GreaterOrEqual => (IntCC::SignedGreaterThanOrEqual, FloatCC::GreaterThanOrEqual),
        Comparison::Greater => (IntCC::SignedGreaterThan, FloatCC::GreaterThan),
    }
}
