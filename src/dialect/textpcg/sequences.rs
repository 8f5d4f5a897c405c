//! Finds each `+` that starts with a string, as `(+ "" a b …)` does, and whose result nothing reads. Such a *sequence* is how
//! a script does several things in a row. An engine need not build its string, so no limit applies to that.

use super::functions::Action;
use super::program::{ExpressionId, Operation, Place, Program};
use super::value::Type;
use crate::options::RunOptions;

pub(super) struct Sequences(Vec<bool>);

impl Sequences {
    pub(super) fn of(program: &Program, options: &RunOptions) -> Self {
        let mut is_sequence = vec![false; program.expressions.len()];
        let mut is_unread = is_sequence.clone();
        program.statements().for_each(|statement| is_unread[statement.0 as usize] = !options.values);
        // Each call comes before its arguments.
        for (index, expression) in program.expressions.iter().enumerate() {
            let Some(function) = expression.operation.function() else { continue };
            let call = ExpressionId(index as u32);
            is_sequence[index] = is_unread[index]
                && matches!(function.action, Action::Add)
                && is_string(program[call.first_argument()].operation);
            for (position, argument) in program.arguments(call).enumerate() {
                is_unread[argument.0 as usize] = match function.action {
                    Action::Feoir => true,
                    Action::If | Action::Choose => is_unread[index] && position > 0,
                    _ => is_sequence[index],
                };
            }
        }
        Self(is_sequence)
    }

    pub(super) fn contains(&self, call: ExpressionId) -> bool {
        self.0[call.0 as usize]
    }
}

/// Whether it gives a string unless it gives Error.
fn is_string(operation: Operation) -> bool {
    match operation {
        Operation::Text(_) => true,
        Operation::Get(Place::Variable(variable)) | Operation::Set(Place::Variable(variable)) => {
            variable.field().type_of() == Type::Text
        }
        _ => operation.function().is_some_and(|function| function.name == "say"),
    }
}
