//! The meaning of the operations that depend on their operands alone, for running and for folding.

use std::ops::{Add, Div, Mul, Sub};

use super::Types;
use super::ir::{Action, Comparison, Conversion, Domain, Operand, Operator};
use crate::limit::Limit;
use crate::runtime::{Int, Interrupt, Value};

/// Why an operation did not happen.
#[derive(Debug)]
pub(crate) enum Failure {
    /// The operands are not what it takes. The dialect knows how to say so.
    Refused,
    Interrupted(Interrupt),
}

impl<T: Into<Interrupt>> From<T> for Failure {
    fn from(cause: T) -> Self {
        Self::Interrupted(cause.into())
    }
}

impl Action {
    /// Whether it takes two numbers and gives one.
    pub(super) fn is_calculation(self) -> bool {
        matches!(self, Self::Arithmetic(..) | Self::Extreme(_) | Self::Power)
    }

    /// Whether it reads nothing but its operands, and changes nothing but its destination.
    pub(super) fn is_pure(self) -> bool {
        matches!(
            self,
            Self::Move
                | Self::Unbox
                | Self::Truth
                | Self::Expect(_)
                | Self::ExpectCode(_)
                | Self::Arithmetic(..)
                | Self::Convert(_)
                | Self::Compare(..)
                | Self::Guard(..)
                | Self::Extreme(_)
                | Self::Power
                | Self::Length
                | Self::Get
        )
    }
}

/// The result of a pure action.
#[inline]
pub(super) fn compute(action: Action, args: &[&Value]) -> Result<Value, Failure> {
    match (action, args) {
        (Action::Move | Action::Unbox, [a]) => Ok((*a).clone()),
        (Action::Truth, &[&Value::Bool(truth)]) => Ok(Value::from(i64::from(truth))),
        (Action::Expect(types), [a]) if Types::of(a).meets(types) => Ok(Value::from(1)),
        (Action::ExpectCode(expected), &[&Value::Code(code)]) if code == expected => Ok(Value::from(1)),
        (Action::Arithmetic(domain, operator), [a, b]) => {
            arithmetic(domain, operator, a, b)?.ok_or(Failure::Refused)
        }
        (Action::Convert(conversion), &[&Value::Float(float)]) => Ok(Value::Float(match conversion {
            Conversion::Floor => float.floor(),
            Conversion::Ceiling => float.ceil(),
            Conversion::Round => float.round(),
        })),
        (Action::Compare(domain, comparison), [a, b]) => {
            Ok(Value::from(i64::from(compare(comparison, a, b, domain)?)))
        }
        (Action::Guard(domain, comparison), [a, b]) if compare(comparison, a, b, domain)? => {
            Ok(Value::from(1))
        }
        (Action::Extreme(comparison), [a, b]) => {
            Ok(if compare(comparison, b, a, Domain::Mixed)? { *b } else { *a }.clone())
        }
        (Action::Power, &[&Value::Int(Int::Small(base)), &Value::Int(Int::Small(exponent))]) => {
            integer_power(base, exponent).map(Value::from).ok_or(Failure::Refused)
        }
        (Action::Power, [a, b]) => {
            let power = single(a).zip(single(b)).and_then(|(base, exponent)| float_power(base, exponent));
            power.map(Value::Float).ok_or(Failure::Refused)
        }
        (Action::Length, [Value::Array(array)]) => Ok(Value::from(i64::from(array.len() as u32))),
        (Action::Get, [Value::Array(array), index]) => {
            array.get(index_below(array.len(), index)?).ok_or(Failure::Refused)
        }
        _ => Err(Failure::Refused),
    }
}

/// The result of a pure action on constant numbers, if it has one. A big integer is left to the run,
/// since it counts against the run's memory.
pub(crate) fn fold(action: Action, operands: &[Operand]) -> Option<Operand> {
    let result = match *operands {
        [a] => compute(action, &[&number(a)?]),
        [a, b] => compute(action, &[&number(a)?, &number(b)?]),
        _ => return None,
    };
    match result.ok()? {
        Value::Int(Int::Small(small)) => Some(Operand::Int(small)),
        Value::Float(float) => Some(Operand::Float(float)),
        _ => None,
    }
}

pub(super) fn number(operand: Operand) -> Option<Value> {
    match operand {
        Operand::Int(int) => Some(Value::from(int)),
        Operand::Float(float) => Some(Value::Float(float)),
        Operand::Reg(_) | Operand::Constant(_) => None,
    }
}

pub(super) fn compare(comparison: Comparison, a: &Value, b: &Value, domain: Domain) -> Result<bool, Failure> {
    let takes_any_type = domain == Domain::Mixed && comparison.is_equality();
    let ordering = match (a, b) {
        (Value::Text(a), Value::Text(b)) if domain == Domain::Text || takes_any_type => {
            return Ok((a == b) == (comparison == Comparison::Equal));
        }
        (Value::Bool(a), Value::Bool(b)) if takes_any_type => Some(a.cmp(b)),
        _ if domain == Domain::Text => None,
        (Value::Int(a), Value::Int(b)) => Some(a.cmp(b)),
        (Value::Float(a), Value::Float(b)) => a.partial_cmp(b),
        _ if domain == Domain::Mixed => single(a).zip(single(b)).and_then(|(a, b)| a.partial_cmp(&b)),
        _ => None,
    };
    ordering.map(|ordering| comparison.holds(ordering)).ok_or(Failure::Refused)
}

pub(super) fn index_below(length: usize, index: &Value) -> Result<usize, Failure> {
    let Value::Int(Int::Small(index)) = index else { return Err(Failure::Refused) };
    usize::try_from(*index).ok().filter(|&index| index < length).ok_or(Failure::Refused)
}

fn arithmetic(domain: Domain, operator: Operator, a: &Value, b: &Value) -> Result<Option<Value>, Limit> {
    Ok(match (domain, a, b) {
        (Domain::Integer, Value::Int(a), Value::Int(b)) => match operator {
            Operator::Add => Some(a.add(b)?),
            Operator::Subtract => Some(a.sub(b)?),
            Operator::Multiply => Some(a.mul(b)?),
            Operator::Divide => a.div_floor(b).transpose()?,
        }
        .map(Value::Int),
        (Domain::Word | Domain::Mixed, &Value::Int(Int::Small(a)), &Value::Int(Int::Small(b))) => {
            match operator {
                Operator::Add => a.checked_add(b),
                Operator::Subtract => a.checked_sub(b),
                Operator::Multiply => a.checked_mul(b),
                Operator::Divide => a.checked_div(b),
            }
            .filter(|&result| domain == Domain::Word || i32::try_from(result).is_ok())
            .map(Value::from)
        }
        (Domain::Float, &Value::Float(a), &Value::Float(b)) => finite(operator.on_floats(a, b)),
        (Domain::Mixed, ..) => {
            single(a).zip(single(b)).and_then(|(a, b)| finite(operator.on_floats(a, b).into()))
        }
        _ => None,
    })
}

impl Operator {
    #[inline]
    pub(super) fn on_floats<F>(self, a: F, b: F) -> F
    where
        F: Add<Output = F> + Sub<Output = F> + Mul<Output = F> + Div<Output = F>,
    {
        match self {
            Self::Add => a + b,
            Self::Subtract => a - b,
            Self::Multiply => a * b,
            Self::Divide => a / b,
        }
    }
}

/// For integers of the mixed domain. A negative exponent gives the reciprocal rounded toward zero,
/// which for 1 and -1 is the power itself.
#[inline]
pub(super) fn integer_power(base: i64, exponent: i64) -> Option<i64> {
    match base {
        0 if exponent < 0 => None,
        ..=-2 | 2.. if exponent < 0 => Some(0),
        _ => (base as i32).checked_pow((exponent as i32).unsigned_abs()).map(i64::from),
    }
}

/// Rounding a power of 64 bits hides the differences between platforms in its last bit. A square root gives
/// the same `f32` much sooner, once adding 0 has made -0 positive.
#[inline]
pub(super) fn float_power(base: f32, exponent: f32) -> Option<f64> {
    let is_root = exponent.eq(&0.5);
    let power = if is_root { (base + 0.0).sqrt() } else { f64::from(base).powf(exponent.into()) as f32 };
    power.is_finite().then_some(power.into())
}

fn finite(float: f64) -> Option<Value> {
    float.is_finite().then_some(Value::Float(float))
}

/// A number of the mixed domain as an `f32`.
#[inline]
#[expect(clippy::cast_precision_loss, reason = "the domain rounds an integer that meets a float")]
pub(super) fn single(number: &Value) -> Option<f32> {
    match *number {
        Value::Float(float) => Some(float as f32),
        Value::Int(Int::Small(small)) => Some(small as f32),
        _ => None,
    }
}
