//! The language's Error value, which records where and why it arose, and the messages for it.

use super::functions::{Action, Function};
use super::program::{ExpressionId, Operation, Place, Program};
use super::value::{Type, Types};
use crate::diagnostic::Message;
use crate::limit::Limit;
use crate::source::Span;

/// An expression's index in the high 26 bits, which any source fits, and a cause in the low 6.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) struct Error(pub(super) u32);

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) enum Cause {
    /// `argument` counts from 0, without the place of a `set`. `found` is never Error.
    WrongType {
        argument: usize,
        found: Type,
    },
    /// `=` or `!=` was given these two types, neither of them Error.
    Incomparable(Type, Type),
    Overflow,
    NotFinite,
    DivisionByZero,
    ZeroToNegativePower,
    NegativeChoice,
    ChoiceTooLarge,
    NoIterator,
    NoFight,
    ReadOnly,
    NoSuchObject,
}

/// Why an operation has no result.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) enum Failure {
    /// The call gives Error, and the run goes on.
    Error(Cause),
    /// The run stops.
    Limit(Limit),
}

impl Error {
    /// An Error that an earlier script left in a register. Its origin is unknown.
    pub(super) const EARLIER: Self = Self(u32::MAX);

    const CAUSE_BITS: u32 = 6;

    pub(super) fn new(origin: ExpressionId, cause: Cause) -> Self {
        Self(origin.0 << Self::CAUSE_BITS | cause.code() as u32)
    }

    /// Where this Error, which is the value of `statement`, arose.
    pub(super) fn place(self, program: &Program, statement: ExpressionId) -> Span {
        program[self.origin().map_or(statement, |(origin, _)| origin)].span
    }

    pub(super) fn message(self, program: &Program, statement: ExpressionId) -> Message {
        let Some((origin, cause)) = self.origin() else {
            return Message::new("a register holds Error from an earlier run").label("so this gives Error");
        };
        let message = cause.message(program, origin);
        let whole = program[statement].span;
        if whole.covers(program[origin].span) {
            message
        } else {
            message.related(whole, "a register brought the Error here")
        }
    }

    fn origin(self) -> Option<(ExpressionId, Cause)> {
        let cause = Cause::from_code(self.0 as usize % (1 << Self::CAUSE_BITS))?;
        Some((ExpressionId(self.0 >> Self::CAUSE_BITS), cause))
    }
}

impl Cause {
    /// How many argument positions a code can tell apart. The last stands for all later ones too.
    const POSITIONS: usize = 8;
    const INCOMPARABLE_CODES: usize = 4 * Self::POSITIONS;
    const PLAIN_CODES: usize = Self::INCOMPARABLE_CODES + 16;
    const PLAIN: [Self; 10] = [
        Self::Overflow,
        Self::NotFinite,
        Self::DivisionByZero,
        Self::ZeroToNegativePower,
        Self::NegativeChoice,
        Self::ChoiceTooLarge,
        Self::NoIterator,
        Self::NoFight,
        Self::ReadOnly,
        Self::NoSuchObject,
    ];

    /// What went wrong in the call `origin`.
    pub(super) fn message(self, program: &Program, origin: ExpressionId) -> Message {
        let name = program[origin].operation.function().map_or("", |function| function.name);
        let message = |text: &str| Message::new(text).label("this gives Error");
        match self {
            Self::WrongType { argument, found } => {
                let message = message(&wrong_type(program, origin, argument, found.only()));
                match program.arguments(origin).nth(argument).filter(|_| argument + 1 < Self::POSITIONS) {
                    Some(wrong) => {
                        message.related(program[wrong].span, format!("this is {}", found.name()))
                    }
                    None => message,
                }
            }
            Self::Incomparable(left, right) => message(&incomparable(name, left.only(), right.only())),
            Self::Overflow => message(&format!("the result of `{name}` does not fit a 32-bit integer"))
                .help("integers run from -2147483648 to 2147483647; a float such as `2.0` goes further"),
            Self::NotFinite => message(&format!("the result of `{name}` is not a finite 32-bit float")),
            Self::DivisionByZero => message("division by zero"),
            Self::ZeroToNegativePower => message("zero has no negative power"),
            Self::NegativeChoice => message("the index of `choose` is negative"),
            Self::ChoiceTooLarge => {
                let last = program.arguments(origin).count().saturating_sub(2);
                message(&format!("the index of `choose` is above {last}, its last choice"))
                    .note("choices count from 0")
            }
            Self::NoIterator => message("`object_iterator` names no object outside `feoir`")
                .help("use `player` or `caller`, or put this inside `(feoir …)`"),
            Self::NoFight => message("there is no fight")
                .note("`attack`, `defend` and `combat` need `active = true` in the world's `[combat]`"),
            Self::ReadOnly => match program[origin].operation {
                Operation::Set(Place::Variable(variable)) => message(&format!("`{variable}` is read-only")),
                _ => message("the variable is read-only"),
            },
            Self::NoSuchObject => message("no object in the room has the handle that `copy` was given")
                .note("the player's handle is 0 and the caller's is 1; an object destroyed in an earlier run is gone"),
        }
    }

    fn code(self) -> usize {
        match self {
            Self::WrongType { argument, found } => 4 * argument.min(Self::POSITIONS - 1) + found as usize,
            Self::Incomparable(left, right) => Self::INCOMPARABLE_CODES + 4 * left as usize + right as usize,
            _ => Self::PLAIN_CODES + Self::PLAIN.iter().take_while(|&&plain| plain != self).count(),
        }
    }

    fn from_code(code: usize) -> Option<Self> {
        let last_type = Type::ALL[code % 4];
        match code {
            ..Self::INCOMPARABLE_CODES => Some(Self::WrongType { argument: code / 4, found: last_type }),
            Self::INCOMPARABLE_CODES..Self::PLAIN_CODES => {
                Some(Self::Incomparable(Type::ALL[code / 4 % 4], last_type))
            }
            _ => Self::PLAIN.get(code - Self::PLAIN_CODES).copied(),
        }
    }
}

impl From<Cause> for Failure {
    fn from(cause: Cause) -> Self {
        Self::Error(cause)
    }
}

impl From<Limit> for Failure {
    fn from(limit: Limit) -> Self {
        Self::Limit(limit)
    }
}

/// Says that an argument of `call` has a type that the call does not take.
pub(super) fn wrong_type(program: &Program, call: ExpressionId, argument: usize, found: Types) -> String {
    let operation = program[call].operation;
    match (operation, operation.function()) {
        (Operation::Set(Place::Variable(variable)), _) => {
            format!("`{variable}` holds {}, not {}", variable.field().type_of().name(), found.name())
        }
        (_, Some(Function { action: Action::Add, .. })) if argument > 0 => {
            format!("`+` cannot add {} to a number; start with `\"\"` to join them", found.name())
        }
        (_, Some(Function { action: Action::Add, .. })) => {
            format!("`+` cannot start with {}; start with `\"\"` to join anything", found.name())
        }
        (_, Some(function)) => {
            let wanted = function.parameter(argument).types.name();
            format!("`{}` needs {wanted}, not {}", function.name, found.name())
        }
        (_, None) => format!("{} does not belong here", found.name()),
    }
}

pub(super) fn incomparable(function: &str, left: Types, right: Types) -> String {
    format!("`{function}` cannot compare {} with {}", left.name(), right.name())
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::limit::MAX_SOURCE_BYTES;

    #[test]
    fn every_cause_and_origin_survives_packing() {
        let causes: Vec<Cause> = (0..64).filter_map(Cause::from_code).collect();
        assert_eq!(causes.len(), 58);
        let last = ExpressionId(MAX_SOURCE_BYTES as u32 - 1);
        for cause in causes {
            assert_eq!(Error::new(last, cause).origin(), Some((last, cause)));
        }
        assert_eq!(Error::EARLIER.origin(), None);
    }
}
