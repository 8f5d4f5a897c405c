use std::mem::{forget, replace};

use super::{Array, Int, Text};

/// A value whose type is known only at run time. Cloning is cheap, and clones never affect each
/// other.
///
/// Machine code relies on the order of the variants: those that own memory stand together.
#[derive(Clone, Debug)]
pub(crate) enum Value {
    Int(Int),
    Text(Text),
    Array(Array),
    Float(f64),
    Bool(bool),
    /// A piece of the program, by the dialect's own numbering.
    Code(u32),
    /// A constant that only the dialect understands, such as an array mark.
    Atom(u32),
}

impl Value {
    /// Stands where there is no value: under a key that was never stored, and below the operand stack.
    pub(crate) const VOID: Self = Self::Atom(u32::MAX);

    #[inline]
    pub(crate) fn is_void(&self) -> bool {
        matches!(self, Self::Atom(u32::MAX))
    }

    #[inline]
    pub(crate) fn small(&self) -> Option<i64> {
        if let Self::Int(Int::Small(small)) = self { Some(*small) } else { None }
    }

    /// Whether dropping it does nothing.
    #[inline]
    pub(crate) fn is_plain(&self) -> bool {
        !matches!(self, Self::Int(Int::Big(_)) | Self::Text(_) | Self::Array(_))
    }

    /// Lets go of any memory that it holds.
    #[inline]
    pub(crate) fn release(&mut self) {
        if !self.is_plain() {
            *self = Self::from(0);
        }
    }

    /// As `clone_from`, but it copies the tag and the payload one by one. Reading both at once stalls the
    /// processor if they have just been written one by one.
    #[inline(always)]
    #[expect(clippy::inline_always, reason = "the caller often knows the variant")]
    pub(crate) fn assign(&mut self, source: &Self) {
        if let (Self::Int(Int::Small(old)), Self::Int(Int::Small(new))) = (&mut *self, source) {
            *old = *new;
            return;
        }
        self.release();
        forget(match source {
            Self::Int(Int::Small(small)) => replace(self, Self::from(*small)),
            Self::Float(float) => replace(self, Self::Float(*float)),
            Self::Text(text) => replace(self, Self::Text(text.clone())),
            Self::Array(array) => replace(self, Self::Array(array.clone())),
            Self::Int(big) => replace(self, Self::Int(big.clone())),
            other => replace(self, other.clone()),
        });
    }
}

/// A float as an integer, if it is whole and its neighbours lie no more than 1 apart.
#[inline]
#[expect(clippy::float_cmp, clippy::cast_precision_loss, reason = "exactness is the question")]
pub(crate) fn exact_integer(float: f64) -> Option<i64> {
    let whole = float as i64;
    (whole as f64 == float && whole.unsigned_abs() < 1 << f64::MANTISSA_DIGITS).then_some(whole)
}

impl From<i64> for Value {
    #[inline]
    fn from(small: i64) -> Self {
        Self::Int(Int::Small(small))
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_value_is_two_words() {
        assert_eq!(size_of::<Value>(), 16);
    }
}
