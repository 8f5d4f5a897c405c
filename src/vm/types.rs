//! Sets of the types that a value may have.
#![cfg_attr(not(feature = "native"), expect(dead_code, reason = "most uses are in the native engine"))]

use std::fmt;
use std::ops::{BitAnd, BitOr};

use crate::runtime::{Int, Value};

/// Each type has the bit whose number is its tag in memory. [`super::raw`] checks that.
#[derive(Clone, Copy, Default, PartialEq, Eq)]
pub(crate) struct Types(u8);

impl Types {
    pub(crate) const NONE: Self = Self(0);
    pub(crate) const INT: Self = Self(1);
    pub(crate) const BIG: Self = Self(1 << 1);
    pub(crate) const TEXT: Self = Self(1 << 2);
    pub(crate) const ARRAY: Self = Self(1 << 3);
    pub(crate) const FLOAT: Self = Self(1 << 4);
    pub(crate) const BOOL: Self = Self(1 << 5);
    pub(crate) const CODE: Self = Self(1 << 6);
    pub(crate) const ATOM: Self = Self(1 << 7);
    pub(crate) const ANY: Self = Self(u8::MAX);
    pub(crate) const NO_ATOM: Self = Self(!Self::ATOM.0);
    pub(crate) const NO_ARRAY: Self = Self(!Self::ARRAY.0);
    pub(crate) const INTEGER: Self = Self(Self::INT.0 | Self::BIG.0);
    pub(crate) const NUMBER: Self = Self(Self::INT.0 | Self::FLOAT.0);
    /// The types whose payload points to a count of holders.
    pub(crate) const COUNTED: Self = Self(Self::BIG.0 | Self::TEXT.0 | Self::ARRAY.0);
    pub(crate) const PLAIN: Self = Self(!Self::COUNTED.0);

    #[inline]
    pub(super) fn of(value: &Value) -> Self {
        match value {
            Value::Int(Int::Small(_)) => Self::INT,
            Value::Int(Int::Big(_)) => Self::BIG,
            Value::Text(_) => Self::TEXT,
            Value::Array(_) => Self::ARRAY,
            Value::Float(_) => Self::FLOAT,
            Value::Bool(_) => Self::BOOL,
            Value::Code(_) => Self::CODE,
            Value::Atom(_) => Self::ATOM,
        }
    }

    /// The tag of its one member.
    pub(super) fn tag(self) -> Option<i64> {
        self.0.is_power_of_two().then(|| self.0.ilog2().into())
    }

    /// For a set that has one member.
    #[inline]
    pub(super) const fn tag_of_one(self) -> u64 {
        self.0.trailing_zeros() as u64
    }

    #[inline]
    pub(super) fn bits(self) -> i64 {
        self.0.into()
    }

    #[inline]
    pub(super) fn meets(self, other: Self) -> bool {
        self & other != Self::NONE
    }

    pub(super) fn is_within(self, other: Self) -> bool {
        self & other == self
    }

    /// What to expect of a value that has been seen with these types, or never, and must be `allowed`.
    pub(super) fn or_any_of(self, allowed: Self) -> Self {
        if self.meets(allowed) { self & allowed } else { allowed }
    }
}

impl fmt::Debug for Types {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let names = ["int", "big", "text", "array", "float", "bool", "code", "atom"];
        let members = (0..).zip(names).filter(|(bit, _)| self.0 >> bit & 1 == 1);
        f.write_str(&members.map(|(_, name)| name).collect::<Vec<_>>().join("|"))
    }
}

impl BitOr for Types {
    type Output = Self;

    fn bitor(self, other: Self) -> Self {
        Self(self.0 | other.0)
    }
}

impl BitAnd for Types {
    type Output = Self;

    fn bitand(self, other: Self) -> Self {
        Self(self.0 & other.0)
    }
}
