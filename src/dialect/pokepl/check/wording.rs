//! Words the operations that can fail.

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
        let culprit = self.culprit.map(|(variable, _)| variable);
        let subject = culprit.map_or_else(|| "this".to_owned(), |variable| variable.to_string());
        let message = match (self.fault, culprit) {
            (Fault::Undeclared, Some(variable)) => self.hedged(
                fault::undeclared(variable),
                format!("{variable} may not have appeared, or may have fainted"),
            ),
            (Fault::DeclaredTwice, Some(variable)) => self
                .hedged(fault::already_declared(variable), format!("{variable} may have appeared already")),
            (Fault::NoValue, Some(variable)) => {
                self.hedged(fault::no_value(variable), format!("{variable} may have no value yet"))
            }
            (Fault::WrongType { operation, wanted }, _) => {
                let (verb, found) =
                    (if self.doomed.is_some() { "is" } else { "may be" }, wanted.other().noun());
                Message::new(format!("{operation} takes {}, but {subject} {verb} {found}", wanted.noun()))
                    .help(fault::how_to_get(wanted))
            }
            (_, Some(variable)) => Message::new("division by zero").label(format!("{variable} is 0 here")),
            (_, None) => Message::new("division by zero"),
        };
        match self.doomed {
            Some(operation) => message.always_fails(operation),
            None => message,
        }
    }

    /// The runtime error's own words, if it is sure to come.
    fn hedged(&self, certain: Message, possible: String) -> Message {
        if self.doomed.is_some() { certain } else { Message { text: possible, ..certain } }
    }
}
