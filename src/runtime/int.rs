use std::borrow::Cow;
use std::cmp::Ordering;
use std::fmt;
use std::rc::Rc;

use num_bigint::{BigInt, Sign};
use num_integer::Integer;

use super::memory::Charge;
use crate::limit::{Limit, MAX_INTEGER_BITS};

/// An integer of any size that is a machine word while it fits one.
#[derive(Clone, Debug, PartialEq, Eq, Hash)]
#[repr(u64)]
pub(crate) enum Int {
    Small(i64),
    /// Never a value that fits `Small`.
    Big(Rc<Big>),
}

#[derive(Debug)]
pub(crate) struct Big {
    /// The number, unless it has digits. Then all bits are set.
    wide: u128,
    /// Only for a number that is negative or has over 128 bits.
    digits: Option<BigInt>,
    _charge: Charge,
}

impl Big {
    /// For machine code, which overwrites the number. It may take the memory over its limit.
    #[cfg(feature = "native")]
    pub(crate) fn spare() -> Rc<Self> {
        Rc::new(Self { wide: 0, digits: None, _charge: Charge::beyond_limit(0) })
    }

    #[cfg(feature = "native")]
    pub(crate) fn address_of_wide(&self) -> usize {
        (&raw const self.wide).addr()
    }

    fn to_big(&self) -> Cow<'_, BigInt> {
        self.digits.as_ref().map_or_else(|| Cow::Owned(self.wide.into()), Cow::Borrowed)
    }

    fn sign(&self) -> Sign {
        self.digits.as_ref().map_or(Sign::Plus, BigInt::sign)
    }
}

impl Int {
    pub(crate) const ZERO: Self = Self::Small(0);

    /// Reads an optional sign and decimal digits; `None` for any other text.
    pub(crate) fn parse(text: &str) -> Option<Result<Self, Limit>> {
        if let Ok(small) = text.parse() {
            return Some(Ok(Self::Small(small)));
        }
        let digits = text.strip_prefix(['+', '-']).unwrap_or(text);
        if digits.is_empty() || !digits.bytes().all(|byte| byte.is_ascii_digit()) {
            return None;
        }
        // Parsing is quadratic, so what cannot fit is refused first. A digit is over 3 bits.
        let digits = digits.trim_start_matches('0');
        if digits.len() as u64 * 3 > MAX_INTEGER_BITS {
            return Some(Err(Limit::IntegerSize));
        }
        let magnitude: BigInt = digits.parse().ok()?;
        Some(Self::from_big(if text.starts_with('-') { -magnitude } else { magnitude }))
    }

    #[inline]
    pub(crate) fn add(&self, other: &Self) -> Result<Self, Limit> {
        self.combine(other, i64::checked_add, |a, b| a + b)
    }

    #[inline]
    pub(crate) fn sub(&self, other: &Self) -> Result<Self, Limit> {
        self.combine(other, i64::checked_sub, |a, b| a - b)
    }

    #[inline]
    pub(crate) fn mul(&self, other: &Self) -> Result<Self, Limit> {
        self.combine(other, i64::checked_mul, |a, b| a * b)
    }

    /// The quotient rounded down; `None` for a divisor of 0.
    #[inline]
    pub(crate) fn div_floor(&self, divisor: &Self) -> Option<Result<Self, Limit>> {
        let small = |a: i64, b: i64| a.checked_div(b).map(|_| Integer::div_floor(&a, &b));
        (!divisor.is_zero()).then(|| self.combine(divisor, small, Integer::div_floor))
    }

    #[inline]
    pub(crate) fn is_zero(&self) -> bool {
        matches!(self, Self::Small(0))
    }

    #[inline]
    pub(crate) fn to_i64(&self) -> Option<i64> {
        match self {
            Self::Small(small) => Some(*small),
            Self::Big(_) => None,
        }
    }

    /// The Unicode character with this code, if there is one.
    pub(crate) fn to_char(&self) -> Option<char> {
        char::from_u32(self.to_i64()?.try_into().ok()?)
    }

    pub(crate) fn to_big(&self) -> Cow<'_, BigInt> {
        match self {
            Self::Small(small) => Cow::Owned((*small).into()),
            Self::Big(big) => big.to_big(),
        }
    }

    #[inline]
    pub(crate) fn to_wide(&self) -> Option<u128> {
        match self {
            Self::Small(small) => (*small).try_into().ok(),
            Self::Big(big) => big.digits.is_none().then_some(big.wide),
        }
    }

    /// It reuses its own memory, if nothing else holds that.
    #[inline]
    pub(crate) fn set_wide(&mut self, value: u128) -> Result<(), Limit> {
        match (&mut *self, i64::try_from(value)) {
            (Self::Small(old), Ok(small)) => *old = small,
            (Self::Big(big), Err(_)) => match Rc::get_mut(big) {
                Some(Big { wide, digits: None, .. }) => *wide = value,
                _ => *self = Self::from_wide(value)?,
            },
            _ => *self = Self::from_wide(value)?,
        }
        Ok(())
    }

    #[inline]
    fn combine(
        &self,
        other: &Self,
        small: impl Fn(i64, i64) -> Option<i64>,
        big: fn(&BigInt, &BigInt) -> BigInt,
    ) -> Result<Self, Limit> {
        if let (Self::Small(a), Self::Small(b)) = (self, other)
            && let Some(result) = small(*a, *b)
        {
            return Ok(Self::Small(result));
        }
        Self::from_big(big(&self.to_big(), &other.to_big()))
    }

    #[inline]
    fn from_wide(wide: u128) -> Result<Self, Limit> {
        Ok(match i64::try_from(wide) {
            Ok(small) => Self::Small(small),
            Err(_) => Self::Big(Rc::new(Big { wide, digits: None, _charge: Charge::new(0)? })),
        })
    }

    fn from_big(value: BigInt) -> Result<Self, Limit> {
        if let Ok(small) = i64::try_from(&value) {
            return Ok(Self::Small(small));
        }
        if let Ok(wide) = u128::try_from(&value) {
            return Self::from_wide(wide);
        }
        if value.bits() > MAX_INTEGER_BITS {
            return Err(Limit::IntegerSize);
        }
        // A carry can leave the digits in a buffer of twice their size.
        let charge = Charge::new(value.bits() as usize / 4)?;
        Ok(Self::Big(Rc::new(Big { wide: u128::MAX, digits: Some(value), _charge: charge })))
    }
}

impl From<i64> for Int {
    fn from(small: i64) -> Self {
        Self::Small(small)
    }
}

impl Ord for Int {
    #[inline]
    fn cmp(&self, other: &Self) -> Ordering {
        match (self, other) {
            (Self::Small(a), Self::Small(b)) => a.cmp(b),
            (Self::Big(a), Self::Big(b)) if a.digits.is_none() && b.digits.is_none() => a.wide.cmp(&b.wide),
            (Self::Big(a), Self::Big(b)) => a.to_big().cmp(&b.to_big()),
            (Self::Big(big), Self::Small(_)) => big.sign().cmp(&Sign::NoSign),
            (Self::Small(_), Self::Big(big)) => Sign::NoSign.cmp(&big.sign()),
        }
    }
}

impl PartialOrd for Int {
    fn partial_cmp(&self, other: &Self) -> Option<Ordering> {
        Some(self.cmp(other))
    }
}

impl fmt::Display for Int {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match self {
            Self::Small(small) => small.fmt(f),
            Self::Big(big) => big.to_big().fmt(f),
        }
    }
}

impl PartialEq for Big {
    fn eq(&self, other: &Self) -> bool {
        self.wide == other.wide && self.digits == other.digits
    }
}

impl Eq for Big {}

impl std::hash::Hash for Big {
    fn hash<H: std::hash::Hasher>(&self, state: &mut H) {
        match &self.digits {
            Some(digits) => digits.hash(state),
            None => self.wide.hash(state),
        }
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn it_widens_and_narrows_at_the_edge_of_a_word() {
        let (one, lowest) = (Int::from(1), Int::from(i64::MIN));
        let above = Int::from(i64::MAX).add(&one).unwrap();
        assert_eq!(above.to_string(), "9223372036854775808");
        assert_eq!(above.sub(&one), Ok(Int::Small(i64::MAX)));
        assert_eq!(lowest.div_floor(&Int::from(-1)), Some(Ok(above.clone())));
        assert!(lowest.sub(&one).unwrap() < lowest && one < above);
    }

    #[test]
    fn division_rounds_down() {
        assert_eq!(Int::from(-7).div_floor(&Int::from(2)), Some(Ok(Int::from(-4))));
        assert_eq!(Int::from(1).div_floor(&Int::ZERO), None);
    }

    #[test]
    fn squaring_for_ever_meets_the_limit() {
        let result = (0..64).try_fold(Int::from(2), |number, _| number.mul(&number));
        assert_eq!(result, Err(Limit::IntegerSize));
    }
}
