//! Lowers `(+ "" a b …)` where nothing reads the string, which is how a script does several things in a row.

use super::natives::{boxed, unboxed};
use super::{Goal, Lowering, exit};
use crate::dialect::textpcg::operations::push_value;
use crate::dialect::textpcg::program::{ExpressionId, Operation};
use crate::dialect::textpcg::value::Value;
use crate::limit::MAX_TEXT_BYTES;
use crate::runtime::{self, Text};
use crate::vm::{Action, Failure, Types};

/// Each argument is passed to the check of every later one, so a longer call is simply joined.
const MAX_ARGUMENTS: usize = 32;
/// An argument that is printed in fewer bytes needs no further check. Every number and boolean is.
const SHORT_BYTES: u16 = 4096;

impl Lowering<'_> {
    /// Whether a call of `+` can do without its string.
    pub(super) fn is_sequence(&self, call: ExpressionId, goal: Goal) -> bool {
        goal.reg.is_none()
            && (goal.statement.is_none() || !self.options.values)
            && matches!(self.program[call.first_argument()].operation, Operation::Text(_))
            && self.program.arguments(call).count() <= MAX_ARGUMENTS
    }

    pub(super) fn sequence(&mut self, call: ExpressionId, goal: Goal) {
        let (verdict, after) = (self.temporary(), self.code.block());
        let native = self.code.native("check_join", |_, vm| check_join(vm.args));
        self.code.assign(verdict, 0);
        let mut args = Vec::new();
        for argument in self.program.arguments(call) {
            let next = self.copied_operand(argument);
            args.push(next);
            if args.len() == 1 {
                continue;
            }
            let usual = |this: &mut Self, fallback| {
                this.code.attempt(Action::Expect(Types::INT), None, [verdict.into()], fallback);
                this.code.attempt(Action::ExpectShort(SHORT_BYTES), None, [next], fallback);
            };
            self.with_fallback(usual, |this| {
                this.code.attempt(Action::Native(native), verdict, &args, exit(call));
                this.code.attempt(Action::Expect(Types::NO_ATOM), None, [verdict.into()], after);
            });
        }
        self.code.start(after);
        self.deliver(verdict.into(), goal);
    }
}

/// Gives the last argument if it is an Error, and fails if the joined string would be too long. Otherwise
/// it gives an integer if no further short arguments can make it so, and a boolean if they might.
fn check_join(args: &[runtime::Value]) -> Result<runtime::Value, Failure> {
    if let Some(error @ runtime::Value::Atom(_)) = args.last() {
        return Ok(error.clone());
    }
    let length = |arg: &runtime::Value| if let runtime::Value::Text(text) = arg { text.len() } else { 0 };
    let all_short = MAX_ARGUMENTS * usize::from(SHORT_BYTES);
    if args.iter().map(length).fold(all_short, usize::saturating_add) <= MAX_TEXT_BYTES {
        return Ok(0.into());
    }
    let mut joined = Text::literal("");
    args.iter().try_for_each(|arg| push_value(&mut joined, &unboxed(arg)))?;
    Ok(boxed(Value::Bool(true)))
}
