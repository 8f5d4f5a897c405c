//! The messages for operations that can fail.

use super::states::{Fault, Problem};
use crate::diagnostic::{Message, Rule};
use crate::dialect::pokepl::{fault, rules};

impl Fault {
    pub(super) fn rule(self) -> &'static Rule {
        match self {
            Self::Undeclared => &rules::UNDECLARED_VARIABLE,
            Self::DeclaredTwice => &rules::DECLARED_TWICE,
            Self::NoValue => &rules::NO_VALUE,
            Self::WrongType { .. } => &rules::TYPE_MISMATCH,
            Self::DivisionByZero => &rules::DIVISION_BY_ZERO,
        }
    }
}

impl Problem {
    pub(super) fn message(&self) -> Message {
        let cause = self.cause.map(|(variable, _)| variable);
        let subject = cause.map_or_else(|| "this".to_owned(), |variable| variable.to_string());
        let message = match (self.fault, cause) {
            (Fault::Undeclared, Some(variable)) => self.certain_or(
                fault::undeclared(variable),
                format!("{variable} may not have appeared, or may have fainted"),
            ),
            (Fault::DeclaredTwice, Some(variable)) => self.certain_or(
                fault::already_declared(variable),
                format!("{variable} may have appeared already"),
            ),
            (Fault::NoValue, Some(variable)) => {
                self.certain_or(fault::no_value(variable), format!("{variable} may have no value yet"))
            }
            (Fault::WrongType { operation, wanted }, _) => {
                let (verb, found) =
                    (if self.always_fails.is_some() { "is" } else { "may be" }, wanted.other().noun());
                Message::new(format!("{operation} takes {}, but {subject} {verb} {found}", wanted.noun()))
                    .help(fault::how_to_get(wanted))
            }
            (_, Some(variable)) => Message::new("division by zero").label(format!("{variable} is 0 here")),
            (_, None) => Message::new("division by zero"),
        };
        match self.always_fails {
            Some(operation) => message.always_fails(operation),
            None => message,
        }
    }

    /// The runtime error's own words, if it is sure to come.
    fn certain_or(&self, certain: Message, possible: String) -> Message {
        if self.always_fails.is_some() { certain } else { Message { text: possible, ..certain } }
    }
}
