//! What the functions do with their values. The callers have checked each argument's type against
//! the function's row.

use std::cmp::Ordering;

use super::fault::{Cause, Failure};
use super::functions::Context;
use super::state::State;
use super::value::{Type, Value, float_text};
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
        Value::Float(float) => text.push_str(&float_text(*float)),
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

/// All that `say` reads or changes.
pub(super) const SPEECH_VARIABLES: [Variable; 3] =
    [Variable::MAIN_TEXT, Variable::CALLER_NAME, Variable::CALLER_FRIENDLY];

pub(super) fn say(words: &Value, context: &mut Context<'_>) -> Computed {
    let state = &mut *context.state;
    let [screen, name, is_friendly] = SPEECH_VARIABLES.map(|variable| variable.get(state, None));
    let screen = add(&screen?, &speech(words, &name?, &is_friendly?)?, 1)?;
    Variable::MAIN_TEXT.set(state, None, screen)?;
    Ok(words.clone())
}

/// What `say` adds to `main_text`.
pub(super) fn speech(words: &Value, name: &Value, is_friendly: &Value) -> Result<Value, Limit> {
    let (Value::Text(words), Value::Text(name)) = (words, name) else { unreachable!("both are strings") };
    let mut speech = Text::new("\n\n<fg=white>\"")?;
    speech.push(words)?;
    match words.as_str().as_bytes().last() {
        Some(b'!') => speech.push_str("\" exclaims "),
        Some(b'?') => speech.push_str("\" asks "),
        _ => speech.push_str("\" says "),
    }?;
    if *is_friendly == Value::Bool(true) {
        speech.push_str("<fg=green>")
    } else {
        speech.push_str("<fg=red>")
    }?;
    speech.push(name)?;
    speech.push_str(".")?;
    Ok(Value::Text(speech))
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
    Some(state.object_at(position_of(handle, state)?))
}

pub(super) fn position_of(handle: &Value, state: &State) -> Option<usize> {
    if let &Value::Int(handle) = handle { state.position_of(handle) } else { None }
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
