//! What the functions do with their values. The callers have checked each argument's type against
//! the function's row.

use std::cmp::Ordering;

use super::fault::{Cause, Failure};
use super::functions::Context;
use super::state::State;
use super::value::{Type, Value};
use super::variables::Variable;
use crate::limit::Limit;
use crate::runtime::Text;

pub(super) type Computed = Result<Value, Failure>;

/// One step of `+`, `min` or `max`: the result so far, the next argument, and its position.
pub(super) type Combine = fn(&Value, &Value, usize) -> Computed;

pub(super) fn add(sum: &Value, next: &Value, position: usize) -> Computed {
    match (sum, next) {
        (Value::Text(text), _) => {
            let mut text = text.clone();
            push_value(&mut text, next)?;
            Ok(Value::Text(text))
        }
        (_, Value::Text(_) | Value::Bool(_)) => {
            Err(Cause::WrongType { argument: position, found: next.type_of() }.into())
        }
        _ => arithmetic(sum, next, i32::checked_add, |a, b| a + b),
    }
}

/// Appends a value as `+` shows it.
pub(super) fn push_value(text: &mut Text, value: &Value) -> Result<(), Limit> {
    match value {
        Value::Text(tail) => text.push(tail),
        Value::Int(int) => text.push_str(itoa::Buffer::new().format(*int)),
        other => text.push_str(&other.to_string()),
    }
}

pub(super) const LESSER: Combine =
    |best, next, _| Ok(if compare(next, best).is_lt() { next } else { best }.clone());
pub(super) const GREATER: Combine =
    |best, next, _| Ok(if compare(next, best).is_gt() { next } else { best }.clone());

pub(super) fn subtract(a: &Value, b: &Value) -> Computed {
    arithmetic(a, b, i32::checked_sub, |a, b| a - b)
}

pub(super) fn multiply(a: &Value, b: &Value) -> Computed {
    arithmetic(a, b, i32::checked_mul, |a, b| a * b)
}

pub(super) fn divide(a: &Value, b: &Value) -> Computed {
    if b.to_float() == Some(0.0) {
        return Err(Cause::DivisionByZero.into());
    }
    arithmetic(a, b, i32::checked_div, |a, b| a / b)
}

pub(super) fn power(base: &Value, exponent: &Value) -> Computed {
    if base.to_float() == Some(0.0) && compare(exponent, &Value::Int(0)).is_lt() {
        return Err(Cause::ZeroToNegativePower.into());
    }
    let whole = |base: i32, exponent: i32| match base {
        // The reciprocal of any larger power rounds toward zero.
        ..-1 | 2.. if exponent < 0 => Some(0),
        _ => base.checked_pow(exponent.unsigned_abs()),
    };
    // Rounding a 64-bit power hides the last-bit differences between platforms.
    arithmetic(base, exponent, whole, |base, exponent| f64::from(base).powf(exponent.into()) as f32)
}

/// The order of two numbers.
pub(super) fn compare(a: &Value, b: &Value) -> Ordering {
    match (a, b) {
        (Value::Int(a), Value::Int(b)) => a.cmp(b),
        _ => a.to_float().partial_cmp(&b.to_float()).unwrap_or(Ordering::Equal),
    }
}

pub(super) fn equal(a: &Value, b: &Value) -> Result<bool, Cause> {
    match (a.type_of(), b.type_of()) {
        (Type::Int | Type::Float, Type::Int | Type::Float) => Ok(compare(a, b).is_eq()),
        (left, right) if left == right => Ok(a == b),
        (left, right) => Err(Cause::Incomparable(left, right)),
    }
}

pub(super) fn random(limits: &[Value], context: &mut Context<'_>) -> Value {
    match *limits {
        [Value::Int(low), Value::Int(high)] if low <= high => {
            let offset = context.random.up_to(high.abs_diff(low).into());
            Value::Int(low.wrapping_add_unsigned(offset as u32))
        }
        _ => limits[0].clone(),
    }
}

pub(super) fn say(words: &Value, context: &mut Context<'_>) -> Computed {
    let state = &mut *context.state;
    if let (Value::Text(words), Value::Text(screen), Value::Text(name)) =
        (words, Variable::MAIN_TEXT.get(state, None)?, Variable::CALLER_NAME.get(state, None)?)
    {
        let verb = match words.as_str().chars().next_back() {
            Some('!') => "exclaims",
            Some('?') => "asks",
            _ => "says",
        };
        let is_friendly = Variable::CALLER_FRIENDLY.get(state, None)? == Value::Bool(true);
        let colour = if is_friendly { "green" } else { "red" };
        let speech =
            ["\n\n<fg=white>\"", &words.as_str(), "\" ", verb, " <fg=", colour, ">", &name.as_str(), "."]
                .concat();
        Variable::MAIN_TEXT.set(state, None, Value::Text(screen.append(&speech)?))?;
    }
    Ok(words.clone())
}

pub(super) fn destroy(handle: &Value, state: &mut State) -> Value {
    if let Some(record) = object(handle, state) {
        state.destroy(record);
    }
    handle.clone()
}

pub(super) fn copy(handle: &Value, state: &mut State) -> Computed {
    let record = object(handle, state).ok_or(Cause::NoSuchObject)?;
    Ok(state.copy_object(record)?)
}

fn object(handle: &Value, state: &State) -> Option<usize> {
    if let &Value::Int(handle) = handle { state.object(handle) } else { None }
}

fn arithmetic(
    a: &Value,
    b: &Value,
    on_ints: impl Fn(i32, i32) -> Option<i32>,
    on_floats: impl Fn(f32, f32) -> f32,
) -> Computed {
    if let (&Value::Int(a), &Value::Int(b)) = (a, b) {
        return Ok(Value::Int(on_ints(a, b).ok_or(Cause::Overflow)?));
    }
    let result = a.to_float().zip(b.to_float()).map(|(a, b)| on_floats(a, b));
    Ok(Value::Float(result.filter(|result| result.is_finite()).ok_or(Cause::NotFinite)?))
}
