//! The wording of runtime errors, from an operation and its operands alone.

use super::names::Variable;
use super::program::{Arithmetic, Type};
use super::state::show;
use crate::diagnostic::Message;
use crate::runtime::{FileError, Interrupt, Value};

pub(super) fn undeclared(variable: Variable) -> Message {
    Message::new(format!("{variable} has not appeared, or has fainted"))
        .help(format!("`WILD {variable} APPEARED` declares it"))
}

pub(super) fn already_declared(variable: Variable) -> Message {
    Message::new(format!("{variable} has already appeared"))
        .help(format!("it can appear again after `WILD {variable} FAINTED`"))
}

pub(super) fn no_value(variable: Variable) -> Message {
    Message::new(format!("{variable} has no value yet")).help("NAME gives it a string, and LEVEL a number")
}

/// `operation` is the name of an operator, a statement or a function.
pub(super) fn wrong_type(operation: &str, wanted: Type, found: &Value) -> Message {
    let found = format!("{}, {}", wanted.other().noun(), show(found));
    Message::new(format!("{operation} takes {}, but got {found}", wanted.noun())).help(how_to_get(wanted))
}

pub(super) fn how_to_get(wanted: Type) -> &'static str {
    match wanted {
        Type::Number => "CONVERSION makes a number of a string",
        Type::String => "TRANSFORM makes a string of a number",
    }
}

/// For a result that is not finite, which a division by zero is too.
pub(super) fn not_finite(operator: Arithmetic, left: f64, right: f64) -> Message {
    let operation =
        format!("{} {} {}", show(&Value::Float(left)), operator.name(), show(&Value::Float(right)));
    if operator == Arithmetic::Over && right == 0.0 {
        Message::new("division by zero").label(format!("this is {operation}"))
    } else {
        Message::new("the result is too large for a number").label(format!("this is {operation}"))
    }
}

pub(super) fn not_a_number(text: &Value) -> Message {
    Message::new(format!("CONVERSION cannot read {} as a number", show(text)))
        .help("it takes a decimal number such as 12, -0.5 or 1e6")
}

pub(super) fn too_large(text: &Value) -> Message {
    Message::new(format!("{} is too large for a number", show(text)))
}

pub(super) fn negative_range(highest: &Value) -> Message {
    Message::new(format!("METRONOME takes a number that is not below 0, but got {}", show(highest)))
}

/// `verb` is "read" or "write".
pub(super) fn file(verb: &str, path: &Value, error: FileError) -> Interrupt {
    let cause = match error {
        FileError::Limit(limit) => return limit.into(),
        FileError::Outside => "it is outside the working folder; `--allow-dir` allows another".to_owned(),
        FileError::NotFound => "there is no such file or folder".to_owned(),
        FileError::Other(cause) => cause,
    };
    Message::new(format!("cannot {verb} {}: {cause}", show(path))).into()
}
