//! What the checker knows of a value.

use crate::dialect::textpcg::program::{ExpressionId, Program};
use crate::dialect::textpcg::value::{Types, Value};
use crate::runtime::Text;

#[derive(Clone, Copy, Debug, PartialEq)]
pub(super) struct Fact {
    pub(super) types: Types,
    /// What is known of the value, unless it is Error.
    pub(super) known: Known,
    /// The `random` call that it comes from, if that makes both ends of its known range possible.
    pub(super) random: Option<RandomCall>,
    /// The `set` that put it in a register.
    pub(super) stored_by: Option<ExpressionId>,
}

#[derive(Clone, Copy, Debug, PartialEq)]
pub(super) enum Known {
    Nothing,
    /// The lowest and the highest.
    Ints(i32, i32),
    Float(f32),
    Bool(bool),
    /// A string literal.
    Text(u32),
}

#[derive(Clone, Copy, Debug, PartialEq)]
pub(super) struct RandomCall {
    pub(super) call: ExpressionId,
    /// How many conditions enclose the call. A further one may test the number, and so narrow its range.
    pub(super) conditions: u32,
}

impl Fact {
    /// No value at all, from which joins start.
    pub(super) const NONE: Self = Self::of(Types::NONE);
    pub(super) const ERROR: Self = Self::of(Types::ERROR);
    pub(super) const ANY: Self = Self::of(Types::ANY);

    pub(super) const fn of(types: Types) -> Self {
        Self { types, known: Known::Nothing, random: None, stored_by: None }
    }

    pub(super) fn knowing(known: Known) -> Self {
        let types = match known {
            Known::Nothing => Types::NOT_ERROR,
            Known::Ints(..) => Types::INT,
            Known::Float(_) => Types::FLOAT,
            Known::Bool(_) => Types::BOOL,
            Known::Text(_) => Types::TEXT,
        };
        Self { known, ..Self::of(types) }
    }

    pub(super) fn exactly(value: &Value) -> Self {
        match *value {
            Value::Int(int) => Self::knowing(Known::Ints(int, int)),
            Value::Float(float) => Self::knowing(Known::Float(float)),
            Value::Bool(truth) => Self::knowing(Known::Bool(truth)),
            Value::Text(_) | Value::Error(_) => Self::of(value.type_of().only()),
        }
    }

    /// Its types other than Error.
    pub(super) fn value_types(self) -> Types {
        self.types.and(Types::NOT_ERROR)
    }

    pub(super) fn always_fails(self) -> bool {
        self.value_types() == Types::NONE
    }

    pub(super) fn is_zero(self) -> bool {
        self.known == Known::Ints(0, 0) || self.known == Known::Float(0.0)
    }

    pub(super) fn or_error_if(self, may_fail: bool) -> Self {
        if may_fail { Self { types: self.types.or(Types::ERROR), ..self } } else { self }
    }

    /// What holds of a value that is either.
    pub(super) fn join(self, other: Self) -> Self {
        let types = self.types.or(other.types);
        if self == other || other.always_fails() {
            return Self { types, ..self };
        } else if self.always_fails() {
            return Self { types, ..other };
        }
        let known = match (self.known, other.known) {
            (Known::Ints(a, b), Known::Ints(c, d)) => Known::Ints(a.min(c), b.max(d)),
            (known, same) if known == same => known,
            _ => Known::Nothing,
        };
        Self { known, ..Self::of(types) }
    }

    /// As [`Self::join`], but a range that grows is given up, so that loops reach a fixed point.
    pub(super) fn widen(self, other: Self) -> Self {
        let joined = self.join(other);
        if joined.known == self.known { joined } else { Self::of(joined.types) }
    }

    /// How many values it may be, if that is known.
    pub(super) fn candidates(self) -> Option<u32> {
        match self.known {
            Known::Nothing => None,
            Known::Ints(low, high) => high.abs_diff(low).checked_add(1),
            _ => Some(1),
        }
    }

    pub(super) fn candidate(self, index: u32, program: &Program) -> Option<Value> {
        match self.known {
            Known::Nothing => None,
            Known::Ints(low, high) => Some(Value::Int(low.saturating_add_unsigned(index).min(high))),
            Known::Float(float) => Some(Value::Float(float)),
            Known::Bool(truth) => Some(Value::Bool(truth)),
            Known::Text(literal) => Some(Value::Text(Text::literal(program.string(literal)))),
        }
    }
}
