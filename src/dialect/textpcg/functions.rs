//! The table of functions, which the resolver, the checker, all engines, the editor and the
//! manual all read. A function that evaluates all its arguments first needs nothing but a row.

use std::sync::LazyLock;

use rustc_hash::FxHashMap;

use super::fault::{Cause, Error, Failure};
use super::operations::{self as op, Computed, compare};
use super::program::ExpressionId;
use super::state::State;
use super::value::{Types, Value};
use crate::limit::Limit;
use crate::runtime::Random;

pub(super) struct Function {
    pub(super) name: &'static str,
    pub(super) aliases: &'static [&'static str],
    pub(super) parameters: &'static [Parameter],
    pub(super) last: Last,
    pub(super) action: Action,
    pub(super) help: &'static str,
}

pub(super) struct Parameter {
    pub(super) name: &'static str,
    pub(super) types: Types,
}

/// How often the last parameter is given.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) enum Last {
    Once,
    Optional,
    OnceOrMore,
}

#[derive(Clone, Copy)]
pub(super) enum Action {
    /// Evaluates every argument, then calls this through [`Function::apply`].
    Apply(Apply, ResultType),
    Get,
    Set,
    If,
    Choose,
    Feoir,
    And,
    Or,
    Add,
    Min,
    Max,
}

/// Its arguments have the number and the types of the row's parameters.
pub(super) type Apply = fn(&[Value], &mut Context<'_>) -> Computed;

/// What a function may touch besides its arguments.
pub(super) struct Context<'r> {
    pub(super) state: &'r mut State,
    pub(super) random: &'r mut Random,
}

/// What the checker may assume about the result of an [`Action::Apply`].
#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) enum ResultType {
    /// These types, from the arguments alone.
    Pure(Types),
    /// An integer from integers, else a float, or Error.
    Arithmetic,
    /// As `Arithmetic`, and Error if the last argument is zero.
    Quotient,
    /// A boolean if the arguments can be compared, else Error.
    Equality,
    /// An integer between the arguments.
    Draw,
    /// These types. It reads or changes the world, but no register and no number that an object has.
    Effect(Types),
}

/// A row of [`FUNCTIONS`].
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) struct FunctionId(u8);

impl FunctionId {
    pub(super) fn named(name: &str) -> Option<Self> {
        static BY_NAME: LazyLock<FxHashMap<&str, FunctionId>> = LazyLock::new(|| {
            let names = |function: &'static Function| std::iter::once(&function.name).chain(function.aliases);
            let rows = FUNCTIONS.iter().zip((0..).map(FunctionId));
            rows.flat_map(|(function, id)| names(function).map(move |&name| (name, id))).collect()
        });
        let in_any_case = || BY_NAME.iter().find(|(known, _)| known.eq_ignore_ascii_case(name));
        BY_NAME.get(name).or_else(|| Some(in_any_case()?.1)).copied()
    }

    pub(super) fn row(self) -> &'static Function {
        &FUNCTIONS[usize::from(self.0)]
    }
}

impl Function {
    pub(super) const GET: &Self = &FUNCTIONS[0];
    pub(super) const SET: &Self = &FUNCTIONS[1];

    pub(super) fn parameter(&self, position: usize) -> &Parameter {
        &self.parameters[position.min(self.parameters.len() - 1)]
    }

    pub(super) fn arity(&self) -> std::ops::RangeInclusive<usize> {
        let listed = self.parameters.len();
        match self.last {
            Last::Once => listed..=listed,
            Last::Optional => listed - 1..=listed,
            Last::OnceOrMore => listed..=usize::MAX,
        }
    }

    /// Such as `(if condition then [else])`.
    pub(super) fn signature(&self) -> String {
        let mut words = vec![self.name.to_owned()];
        words.extend(self.parameters.iter().map(|parameter| parameter.name.to_owned()));
        match (self.last, words.last_mut()) {
            (Last::Optional, Some(last)) => *last = format!("[{last}]"),
            (Last::OnceOrMore, Some(last)) => last.push_str(" …"),
            _ => {}
        }
        format!("({})", words.join(" "))
    }

    /// The Error that `call` gives if the function cannot take `argument` at `position`.
    pub(super) fn argument_error(
        &self,
        call: ExpressionId,
        position: usize,
        argument: &Value,
    ) -> Option<Error> {
        match argument {
            Value::Error(given) => Some(*given),
            _ if self.parameter(position).types.has(argument.type_of()) => None,
            _ => Some(Error::new(call, Cause::WrongType { argument: position, found: argument.type_of() })),
        }
    }

    /// The value of `call`, from this row's [`Action::Apply`] and arguments of any type. The first
    /// Error among them is the result. Otherwise, the first of a wrong type gives a new Error.
    pub(super) fn apply(
        &self,
        apply: Apply,
        call: ExpressionId,
        arguments: &[Value],
        context: &mut Context<'_>,
    ) -> Result<Value, Limit> {
        if let Some(given) = arguments.iter().find(|argument| matches!(argument, Value::Error(_))) {
            return Ok(given.clone());
        }
        match arguments.iter().enumerate().find_map(|(at, argument)| self.argument_error(call, at, argument))
        {
            Some(error) => Ok(Value::Error(error)),
            None => value_of(call, apply(arguments, context)),
        }
    }
}

/// What `call` gives for the result of its operation.
pub(super) fn value_of(
    call: ExpressionId,
    result: Result<Value, impl Into<Failure>>,
) -> Result<Value, Limit> {
    result.or_else(|failure| match failure.into() {
        Failure::Error(cause) => Ok(Value::Error(Error::new(call, cause))),
        Failure::Limit(limit) => Err(limit),
    })
}

const fn takes(name: &'static str, types: Types) -> Parameter {
    Parameter { name, types }
}

const NUMBERS: &[Parameter] = &[takes("a", Types::NUMBER), takes("b", Types::NUMBER)];
const BOOLEANS: &[Parameter] = &[takes("a", Types::BOOL), takes("b", Types::BOOL)];
const VALUES: &[Parameter] = &[takes("a", Types::NOT_ERROR), takes("b", Types::NOT_ERROR)];
const SIDES: &[Parameter] = &[
    takes("left", Types::BOOL),
    takes("right", Types::BOOL),
    takes("front", Types::BOOL),
    takes("far_front", Types::BOOL),
];
const HANDLE: &[Parameter] = &[takes("handle", Types::INT)];
const SUMMAND: Types = Types::NUMBER.or(Types::TEXT);
const TRUTH: ResultType = ResultType::Pure(Types::BOOL);

#[rustfmt::skip]
pub(super) const FUNCTIONS: &[Function] = &[
    Function {
        name: "get", aliases: &[], parameters: &[takes("place", Types::NONE)], last: Last::Once,
        action: Action::Get,
        help: "The value of a register, given by its number, or of a variable.",
    },
    Function {
        name: "set", aliases: &[], last: Last::Once,
        parameters: &[takes("place", Types::NONE), takes("value", Types::ANY)],
        action: Action::Set,
        help: "Stores the value in a register or variable, and gives it.",
    },
    Function {
        name: "if", aliases: &[], last: Last::Optional,
        parameters: &[takes("condition", Types::BOOL), takes("then", Types::ANY), takes("else", Types::ANY)],
        action: Action::If,
        help: "Evaluates one branch and gives its value. A missing `else` is `true`.",
    },
    Function {
        name: "choose", aliases: &[], last: Last::OnceOrMore,
        parameters: &[takes("index", Types::INT), takes("choice", Types::ANY)],
        action: Action::Choose,
        help: "Evaluates only the choice at the index, counted from 0, and gives its value.",
    },
    Function {
        name: "feoir", aliases: &[], parameters: &[takes("body", Types::ANY)], last: Last::OnceOrMore,
        action: Action::Feoir,
        help: "For each object in the room, as `object_iterator`, evaluates every argument. Gives `true`.",
    },
    Function {
        name: "say", aliases: &[], parameters: &[takes("words", Types::TEXT)], last: Last::Once,
        action: Action::Apply(|v, context| op::say(&v[0], context), ResultType::Effect(Types::TEXT)),
        help: "Adds the words to `main_text` as the caller's speech, and gives them.",
    },
    Function {
        name: "random", aliases: &[], last: Last::Once,
        parameters: &[takes("low", Types::INT), takes("high", Types::INT)],
        action: Action::Apply(|v, context| Ok(op::random(v, context)), ResultType::Draw),
        help: "A random integer from `low` to `high`, both included; `low` if `high` is below it.",
    },
    Function {
        name: "+", aliases: &[], parameters: &[takes("a", SUMMAND), takes("b", Types::NOT_ERROR)], last: Last::OnceOrMore,
        action: Action::Add,
        help: "Adds numbers from left to right or, if `a` is a string, joins everything into one.",
    },
    Function {
        name: "-", aliases: &[], parameters: NUMBERS, last: Last::Once,
        action: Action::Apply(|v, _| op::subtract(&v[0], &v[1]), ResultType::Arithmetic),
        help: "`a` minus `b`.",
    },
    Function {
        name: "*", aliases: &[], parameters: NUMBERS, last: Last::Once,
        action: Action::Apply(|v, _| op::multiply(&v[0], &v[1]), ResultType::Arithmetic),
        help: "`a` times `b`.",
    },
    Function {
        name: "/", aliases: &[], parameters: NUMBERS, last: Last::Once,
        action: Action::Apply(|v, _| op::divide(&v[0], &v[1]), ResultType::Quotient),
        help: "`a` divided by `b`. Two integers round toward zero.",
    },
    Function {
        name: "^", aliases: &[], parameters: NUMBERS, last: Last::Once,
        action: Action::Apply(|v, _| op::power(&v[0], &v[1]), ResultType::Arithmetic),
        help: "`a` to the power of `b`. Two integers round toward zero.",
    },
    Function {
        name: "min", aliases: &[], parameters: NUMBERS, last: Last::OnceOrMore,
        action: Action::Min,
        help: "The smallest argument, with its own type; the first of equals.",
    },
    Function {
        name: "max", aliases: &[], parameters: NUMBERS, last: Last::OnceOrMore,
        action: Action::Max,
        help: "The largest argument, with its own type; the first of equals.",
    },
    Function {
        name: "=", aliases: &[], parameters: VALUES, last: Last::Once,
        action: Action::Apply(|v, _| Ok(Value::Bool(op::equal(&v[0], &v[1])?)), ResultType::Equality),
        help: "Whether two numbers, two strings or two booleans are equal.",
    },
    Function {
        name: "!=", aliases: &[], parameters: VALUES, last: Last::Once,
        action: Action::Apply(|v, _| Ok(Value::Bool(!op::equal(&v[0], &v[1])?)), ResultType::Equality),
        help: "Whether two numbers, two strings or two booleans differ.",
    },
    Function {
        name: "<", aliases: &[], parameters: NUMBERS, last: Last::Once,
        action: Action::Apply(|v, _| Ok(Value::Bool(compare(&v[0], &v[1]).is_lt())), TRUTH),
        help: "Whether `a` is less than `b`.",
    },
    Function {
        name: ">", aliases: &[], parameters: NUMBERS, last: Last::Once,
        action: Action::Apply(|v, _| Ok(Value::Bool(compare(&v[0], &v[1]).is_gt())), TRUTH),
        help: "Whether `a` is greater than `b`.",
    },
    Function {
        name: "<=", aliases: &[], parameters: NUMBERS, last: Last::Once,
        action: Action::Apply(|v, _| Ok(Value::Bool(compare(&v[0], &v[1]).is_le())), TRUTH),
        help: "Whether `a` is at most `b`.",
    },
    Function {
        name: ">=", aliases: &[], parameters: NUMBERS, last: Last::Once,
        action: Action::Apply(|v, _| Ok(Value::Bool(compare(&v[0], &v[1]).is_ge())), TRUTH),
        help: "Whether `a` is at least `b`.",
    },
    Function {
        name: "between", aliases: &[], last: Last::Once,
        parameters: &[takes("value", Types::NUMBER), takes("low", Types::NUMBER), takes("high", Types::NUMBER)],
        action: Action::Apply(
            |v, _| Ok(Value::Bool(compare(&v[0], &v[1]).is_ge() && compare(&v[0], &v[2]).is_le())),
            TRUTH,
        ),
        help: "Whether the value is at least `low` and at most `high`.",
    },
    Function {
        name: "and", aliases: &["&"], parameters: BOOLEANS, last: Last::OnceOrMore,
        action: Action::And,
        help: "Whether every argument is true. Stops at the first that is false.",
    },
    Function {
        name: "or", aliases: &["|"], parameters: BOOLEANS, last: Last::OnceOrMore,
        action: Action::Or,
        help: "Whether any argument is true. Stops at the first that is.",
    },
    Function {
        name: "not", aliases: &["!"], parameters: &[takes("a", Types::BOOL)], last: Last::Once,
        action: Action::Apply(|v, _| Ok(Value::Bool(v[0] == Value::Bool(false))), TRUTH),
        help: "The opposite of `a`.",
    },
    Function {
        name: "xor", aliases: &[], parameters: BOOLEANS, last: Last::Once,
        action: Action::Apply(|v, _| Ok(Value::Bool(v[0] != v[1])), TRUTH),
        help: "Whether exactly one of the two is true.",
    },
    Function {
        name: "attack", aliases: &[], parameters: SIDES, last: Last::Once,
        action: Action::Apply(|v, context| context.state.attack(v), ResultType::Effect(Types::BOOL)),
        help: "Chooses the sides at which the caller strikes in this round. Gives `true`.",
    },
    Function {
        name: "defend", aliases: &[], parameters: SIDES, last: Last::Once,
        action: Action::Apply(|v, context| context.state.defend(v), ResultType::Effect(Types::BOOL)),
        help: "Chooses the sides from which the caller cannot be hit in this round. Gives `true`.",
    },
    Function {
        name: "destroy", aliases: &[], parameters: HANDLE, last: Last::Once,
        action: Action::Apply(|v, context| Ok(op::destroy(&v[0], context.state)), ResultType::Effect(Types::INT)),
        help: "Marks the object with that handle, if any, to go when this run ends. Gives the handle.",
    },
    Function {
        name: "copy", aliases: &[], parameters: HANDLE, last: Last::Once,
        action: Action::Apply(|v, context| op::copy(&v[0], context.state), ResultType::Effect(Types::INT.or(Types::ERROR))),
        help: "Adds a copy of the object with that handle to the room, and gives the copy's handle.",
    },
];
