//! Arithmetic on integers of 64 bits. It follows their ranges, to leave out checks that cannot fail.

use cranelift_codegen::ir::condcodes::IntCC;
use cranelift_codegen::ir::types::I64;
use cranelift_codegen::ir::{self as clif, Block, InstBuilder};

use super::Translator;
use super::reuse::{Expression, Term};
use super::values::Known;
use crate::limit::MAX_ARRAY_ELEMENTS;
use crate::vm::ir::Operator;
use crate::vm::native::profile::{LOWEST_DIVIDEND, SHORT_FACTORS};

/// A condition of more is computed as a number.
const MAX_COMPARISONS: u8 = 8;

/// What holds wherever a variable is used.
#[derive(Clone, Copy)]
pub(super) struct Fact {
    lowest: i64,
    highest: i64,
    division: Option<Division>,
    /// How it was computed, if that was from comparisons alone.
    logic: Option<Logic>,
}

/// A language without `or` and `and` adds and multiplies the results of comparisons.
#[derive(Clone, Copy)]
struct Logic {
    /// The count of comparisons.
    size: u8,
    parts: Option<(Operator, [clif::Value; 2])>,
}

/// A stage on the way to a remainder, as a program without an operator for that computes it.
/// The divisor is positive, and no stage can overflow.
#[derive(Clone, Copy)]
struct Division {
    dividend: clif::Value,
    divisor: clif::Value,
    /// The variable is the quotient times the divisor, and otherwise the quotient.
    is_multiplied: bool,
}

impl Fact {
    const fn between(lowest: i64, highest: i64) -> Self {
        Self { lowest, highest, division: None, logic: None }
    }

    /// `None` if it may be negative, and may be not.
    fn is_natural(self) -> Option<bool> {
        ((self.lowest >= 0) == (self.highest >= 0)).then_some(self.lowest >= 0)
    }
}

impl Translator<'_, '_> {
    /// A divisor that is not positive is left to the evaluator.
    pub(super) fn wrapping(&mut self, operator: Operator, a: clif::Value, b: clif::Value) -> clif::Value {
        match operator {
            Operator::Add => self.ins().iadd(a, b),
            Operator::Subtract => self.ins().isub(a, b),
            Operator::Multiply => self.ins().imul(a, b),
            Operator::Divide => {
                self.guard_constant(IntCC::SignedGreaterThan, b, 0);
                self.ins().sdiv(a, b)
            }
        }
    }

    /// Leaves machine code if the result does not fit.
    pub(super) fn integer(&mut self, operator: Operator, a: clif::Value, b: clif::Value) -> clif::Value {
        let exact: fn(i128, i128) -> i128 = match operator {
            Operator::Add => |a, b| a + b,
            Operator::Subtract => |a, b| a - b,
            Operator::Multiply => |a, b| a * b,
            Operator::Divide => return self.divide(a, b),
        };
        let (result, fact) = if let Some(fact) = self.toward_remainder(operator, a, b) {
            (self.wrapping(operator, a, b), fact)
        } else {
            let facts = if operator == Operator::Multiply {
                self.factors(a, b)
            } else {
                [self.fact(a), self.fact(b)]
            };
            let [left, right] = facts.map(|fact| [fact.lowest, fact.highest]);
            let mut corners =
                [0, 1, 2, 3].map(|corner| exact(left[corner / 2].into(), right[corner % 2].into()));
            corners.sort_unstable();
            let [lowest, highest] = [corners[0], corners[3]].map(|end| i64::try_from(end).ok());
            let fits = lowest.is_some() && highest.is_some();
            let result = if fits { self.wrapping(operator, a, b) } else { self.checked(operator, a, b) };
            let least = if operator == Operator::Multiply && a == b { 0 } else { i64::MIN };
            (result, Fact::between(lowest.unwrap_or(least).max(least), highest.unwrap_or(i64::MAX)))
        };
        let size = [a, b].into_iter().map(|part| Some(self.fact(part).logic?.size)).sum::<Option<u8>>();
        let size = size.filter(|&size| operator != Operator::Subtract && size <= MAX_COMPARISONS);
        let logic = size.map(|size| Logic { size, parts: Some((operator, [a, b])) });
        self.integers.insert(result, Fact { logic, ..fact });
        result
    }

    pub(super) fn zero_or_one(&mut self, truth: clif::Value) -> clif::Value {
        let number = self.ins().uextend(I64, truth);
        self.integers
            .insert(number, Fact { logic: Some(Logic { size: 1, parts: None }), ..Fact::between(0, 1) });
        number
    }

    /// Goes to `rare` if the number compares so with 0. A branch for each part of it is quicker than computing it.
    pub(super) fn branch_rarely(&mut self, comparison: IntCC, number: clif::Value, rare: Block) {
        match (comparison, self.fact(number).logic.and_then(|logic| logic.parts)) {
            (IntCC::NotEqual, Some((Operator::Add, parts)))
            | (IntCC::Equal, Some((Operator::Multiply, parts))) => {
                for part in parts {
                    self.branch_rarely(comparison, part, rare);
                }
            }
            _ => {
                let holds = self.ins().icmp_imm_s(comparison, number, 0);
                self.jump_if(holds, rare);
            }
        }
    }

    /// Leaves machine code unless `index` lies from 0 to below `end`, which is the length of an array.
    pub(super) fn guard_below(&mut self, index: clif::Value, end: clif::Value) {
        let (index_term, end_term) = (self.term(index), self.term(end));
        let is_known = match (index_term, end_term) {
            (Term::Constant(index), Term::Constant(end)) => (0..end).contains(&index),
            _ => self.state.results.is_below(index_term, end_term),
        };
        if !is_known {
            self.reuse(Expression::IsBelow(index_term, end_term), |this| {
                this.guard_compare(IntCC::UnsignedLessThan, index, end);
                Known::int(index)
            });
        }
    }

    /// It also holds what the guards on the present path have shown.
    fn fact(&self, variable: clif::Value) -> Fact {
        if let Some(constant) = self.constant_in(variable) {
            return Fact::between(constant, constant);
        }
        let fact = self.integers.get(&variable).copied().unwrap_or(Fact::between(i64::MIN, i64::MAX));
        let is_index =
            |known| matches!(known, Expression::IsBelow(index, _) if index == Term::Variable(variable));
        if self.state.results.expressions().any(is_index) {
            let [lowest, highest] =
                [fact.lowest, fact.highest].map(|end| end.clamp(0, i64::from(MAX_ARRAY_ELEMENTS as u32)));
            Fact { lowest, highest, ..fact }
        } else {
            fact
        }
    }

    /// If the profile has seen only short factors, one test of both costs less than a test for overflow,
    /// and tells more about the product.
    fn factors(&mut self, a: clif::Value, b: clif::Value) -> [Fact; 2] {
        let [left, right] = [a, b].map(|factor| self.fact(factor));
        let is_short =
            |fact: Fact| SHORT_FACTORS.contains(&fact.lowest) && SHORT_FACTORS.contains(&fact.highest);
        let has_seen_only_short = self.seen().has_only_short_factors();
        let unknown = [(a, left), (b, right)].into_iter().filter(|&(_, fact)| !is_short(fact));
        let unknown = unknown.map(|(factor, _)| factor).filter(|_| has_seen_only_short);
        let Some(tested) = unknown.reduce(|a, b| self.ins().bor(a, b)) else { return [left, right] };
        let short = Fact::between(0, *SHORT_FACTORS.end());
        self.blaming_profile(true, |this| {
            this.guard_constant(IntCC::UnsignedLessThanOrEqual, tested, short.highest);
        });
        [left, right].map(|fact| if is_short(fact) { fact } else { short })
    }

    /// The result's fact, if the operation is the second or third of `a - a / b * b`.
    fn toward_remainder(&self, operator: Operator, a: clif::Value, b: clif::Value) -> Option<Fact> {
        match (operator, self.fact(b).division) {
            (Operator::Multiply, _) => [(a, b), (b, a)].into_iter().find_map(|(quotient, factor)| {
                let Fact { lowest, division, .. } = self.fact(quotient);
                let division = division.filter(|division| {
                    !division.is_multiplied && self.term(division.divisor) == self.term(factor)
                })?;
                Some(Fact {
                    division: Some(Division { is_multiplied: true, ..division }),
                    ..Fact::between(if lowest < 0 { i64::MIN } else { 0 }, i64::MAX)
                })
            }),
            (Operator::Subtract, Some(division)) if division.is_multiplied && division.dividend == a => {
                Some(Fact::between(0, self.fact(division.divisor).highest.max(1) - 1))
            }
            _ => None,
        }
    }

    fn checked(&mut self, operator: Operator, a: clif::Value, b: clif::Value) -> clif::Value {
        let (result, overflows) = match (operator, self.fact(a).is_natural(), self.fact(b).is_natural()) {
            (Operator::Add, Some(_), None) => return self.checked(operator, b, a),
            // With a known sign, overflow shows as a step the wrong way, which is quicker to test than the flag.
            (Operator::Add | Operator::Subtract, _, Some(is_natural)) => {
                let result = self.wrapping(operator, a, b);
                let rises = is_natural == (operator == Operator::Add);
                let wrong_way = if rises { IntCC::SignedLessThan } else { IntCC::SignedGreaterThan };
                (result, self.ins().icmp(wrong_way, result, a))
            }
            (Operator::Add, ..) => self.ins().sadd_overflow(a, b),
            (Operator::Subtract, ..) => self.ins().ssub_overflow(a, b),
            _ => self.ins().smul_overflow(a, b),
        };
        self.guard_not(overflows);
        result
    }

    /// Rounds down.
    fn divide(&mut self, dividend: clif::Value, divisor: clif::Value) -> clif::Value {
        let (Fact { lowest, highest, .. }, least_divisor) = (self.fact(dividend), self.fact(divisor).lowest);
        if self.seen().needs_signed_division {
            return self.divide_signed(dividend, divisor);
        }
        let is_natural = lowest >= 0 || self.seen().has_only_natural_dividends();
        let least = if is_natural { 0 } else { LOWEST_DIVIDEND };
        self.blaming_profile(true, |this| {
            if least_divisor <= 0 {
                this.guard_constant(IntCC::SignedGreaterThan, divisor, 0);
            }
            if lowest < least {
                this.guard_constant(IntCC::SignedGreaterThanOrEqual, dividend, least);
            }
        });
        let constant = self.constant_in(divisor).map(i64::cast_unsigned);
        let quotient = if is_natural {
            self.divide_natural(dividend, divisor)
        } else if let Some(power) = constant.filter(|it| it.is_power_of_two()) {
            self.ins().sshr_imm_u(dividend, i64::from(power.ilog2()))
        } else {
            // Flipping the bits of a negative number, before and after, rounds its quotient down.
            let sign = self.ins().sshr_imm_u(dividend, 63);
            let magnitude = self.ins().bxor(dividend, sign);
            let quotient = self.divide_natural(magnitude, divisor);
            self.ins().bxor(quotient, sign)
        };
        let [lowest, highest] =
            [lowest.clamp(least, 0), highest.max(0)].map(|end| end.div_euclid(least_divisor.max(1)));
        let division = Some(Division { dividend, divisor, is_multiplied: false });
        self.integers.insert(quotient, Fact { division, ..Fact::between(lowest, highest) });
        quotient
    }

    /// As [`Self::divide`], for a divisor of either sign.
    fn divide_signed(&mut self, dividend: clif::Value, divisor: clif::Value) -> clif::Value {
        self.guard(divisor);
        self.guard_constant(IntCC::NotEqual, dividend, i64::MIN);
        let quotient = self.ins().sdiv(dividend, divisor);
        let product = self.ins().imul(quotient, divisor);
        let signs = self.ins().bxor(dividend, divisor);
        let (is_inexact, step) =
            (self.ins().icmp(IntCC::NotEqual, product, dividend), self.ins().sshr_imm_u(signs, 63));
        let lower = self.ins().iadd(quotient, step);
        self.ins().select(is_inexact, lower, quotient)
    }

    /// A dividend of 63 bits needs less work than Cranelift's division by a constant, which allows for 64.
    fn divide_natural(&mut self, dividend: clif::Value, divisor: clif::Value) -> clif::Value {
        let constant = self.constant_in(divisor).and_then(|divisor| u64::try_from(divisor).ok());
        let Some((factor, shift)) = constant.and_then(reciprocal) else {
            return self.ins().udiv(dividend, divisor);
        };
        let factor = self.int(factor.cast_signed());
        let high = self.ins().umulhi(dividend, factor);
        self.ins().ushr_imm_u(high, i64::from(shift))
    }
}

/// The factor and the shift of the product's high word that divide by `divisor`, as in Granlund and
/// Montgomery's "Division by Invariant Integers using Multiplication". A power of two needs neither.
fn reciprocal(divisor: u64) -> Option<(u64, u32)> {
    let shift = divisor.checked_ilog2().filter(|_| !divisor.is_power_of_two())?;
    Some(((1_u128 << (64 + shift)).div_ceil(divisor.into()) as u64, shift))
}

#[cfg(test)]
mod tests {
    use super::reciprocal;

    #[test]
    fn a_reciprocal_divides_exactly_up_to_the_largest_dividend() {
        let most = i64::MAX.cast_unsigned();
        for divisor in (3..2000).chain((2..63).flat_map(|bit| [(1 << bit) - 1, (1 << bit) + 1])).chain([most])
        {
            let Some((factor, shift)) = reciprocal(divisor) else { continue };
            let last_multiple = most / divisor * divisor;
            for dividend in [0, divisor - 1, divisor, last_multiple - 1, last_multiple, most] {
                let quotient = (u128::from(dividend) * u128::from(factor)) >> (64 + shift);
                assert_eq!(quotient, (dividend / divisor).into(), "{dividend} / {divisor}");
            }
        }
    }
}
