//! The built-in functions that all engines share. Each checks the types of its own operands.

use std::fmt;

use super::fault;
use super::program::Type;
use crate::runtime::{Interrupt, Runtime, Text, Value, exact_integer};

/// A number as text: the shortest decimal that reads back the same, with no exponent and no `-0`.
pub(super) struct Decimal(pub(super) f64);

impl fmt::Display for Decimal {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        if let Some(whole) = exact_integer(self.0) {
            return f.write_str(itoa::Buffer::new().format(whole));
        }
        if self.0.fract() == 0.0 {
            return self.0.fmt(f);
        }
        // Of two decimals that are equally short and equally near, this gives the even one, as Python and JavaScript do.
        let mut buffer = zmij::Buffer::new();
        let shortest = buffer.format_finite(self.0);
        let Some((digits, exponent)) = shortest.split_once('e') else { return f.write_str(shortest) };
        let zeros = exponent.parse::<isize>().map_err(|_| fmt::Error)?.unsigned_abs() - 1;
        let sign = if self.0 < 0.0 { "-" } else { "" };
        write!(f, "{sign}0.{}{}", "0".repeat(zeros), digits.replace(['-', '.'], ""))
    }
}

/// The number that `operation` needs.
pub(super) fn number(operation: &str, value: &Value) -> Result<f64, Interrupt> {
    match value {
        Value::Float(number) => Ok(*number),
        _ => Err(fault::wrong_type(operation, Type::Number, value).into()),
    }
}

/// The string that `operation` needs.
pub(super) fn string<'v>(operation: &str, value: &'v Value) -> Result<&'v Text, Interrupt> {
    match value {
        Value::Text(text) => Ok(text),
        _ => Err(fault::wrong_type(operation, Type::String, value).into()),
    }
}

pub(super) fn conversion(value: &Value) -> Result<f64, Interrupt> {
    let Value::Text(text) = value else { return number("CONVERSION", value) };
    let text = text.as_str();
    let written = text.trim();
    // Rust would also read `inf` and `NaN`.
    let is_decimal =
        written.bytes().all(|byte| matches!(byte, b'0'..=b'9' | b'+' | b'-' | b'.' | b'e' | b'E'));
    match written.parse::<f64>() {
        Ok(number) if is_decimal && number.is_finite() => Ok(number),
        Ok(_) if is_decimal => Err(fault::too_large(value).into()),
        _ => Err(fault::not_a_number(value).noting_byte_order_mark(written).into()),
    }
}

pub(super) fn transform(value: &Value) -> Result<Text, Interrupt> {
    match value {
        &Value::Float(number) => Ok(match exact_integer(number) {
            Some(whole) => Text::new(itoa::Buffer::new().format(whole))?,
            None => Text::new(&Decimal(number).to_string())?,
        }),
        _ => string("TRANSFORM", value).cloned(),
    }
}

pub(super) fn metronome(highest: &Value, runtime: &mut Runtime<'_>) -> Result<f64, Interrupt> {
    match number("METRONOME", highest)? {
        limit if limit < 0.0 => Err(fault::negative_range(highest).into()),
        limit => Ok(runtime.random.up_to_float(limit)),
    }
}

pub(super) fn growl(value: &Value, runtime: &mut Runtime<'_>) -> Result<(), Interrupt> {
    match value {
        Value::Float(number) => runtime.print(Decimal(*number))?,
        _ => runtime.write(string("GROWL", value)?.as_str().as_bytes())?,
    }
    runtime.write(b"\n")
}

pub(super) fn mimic(path: &Value, runtime: &mut Runtime<'_>) -> Result<Text, Interrupt> {
    let name = string("MIMIC", path)?.as_str();
    runtime.files().read(&name).map_err(|error| fault::file("read", path, error))
}

/// A number is written as `GROWL` prints it, without the newline.
pub(super) fn roar(content: &Value, path: &Value, runtime: &mut Runtime<'_>) -> Result<(), Interrupt> {
    let name = string("ROAR", path)?.as_str();
    runtime.files().write(&name, &transform(content)?).map_err(|error| fault::file("write", path, error))
}
