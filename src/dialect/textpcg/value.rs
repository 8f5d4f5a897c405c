//! Values and their types.

use std::fmt;

use arrayvec::ArrayString;

use super::fault::Error;
use crate::runtime::Text;

#[derive(Clone, Debug, PartialEq)]
pub(super) enum Value {
    Int(i32),
    /// Always finite.
    Float(f32),
    Bool(bool),
    Text(Text),
    Error(Error),
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) enum Type {
    Int,
    Float,
    Bool,
    Text,
    Error,
}

/// A set of types.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) struct Types(u8);

impl Value {
    pub(super) fn type_of(&self) -> Type {
        match self {
            Self::Int(_) => Type::Int,
            Self::Float(_) => Type::Float,
            Self::Bool(_) => Type::Bool,
            Self::Text(_) => Type::Text,
            Self::Error(_) => Type::Error,
        }
    }

    /// A number as a float.
    #[expect(clippy::cast_precision_loss, reason = "the language rounds an integer that meets a float")]
    pub(super) fn to_float(&self) -> Option<f32> {
        match *self {
            Self::Int(int) => Some(int as f32),
            Self::Float(float) => Some(float),
            _ => None,
        }
    }

    /// As it is displayed, but with only the two ends of a long string.
    pub(super) fn brief(&self) -> String {
        const END_CHARS: usize = 30;
        if let Self::Text(text) = self {
            let text = text.as_str();
            let mut middle = text.char_indices().map(|(at, _)| at);
            if let (Some(from), Some(to)) = (middle.nth(END_CHARS), middle.nth_back(END_CHARS - 1)) {
                return Quoted(&format!("{}…{}", &text[..from], &text[to..])).to_string();
            }
        }
        self.to_string()
    }
}

/// As `--values` prints it. Numbers look the same when `+` joins them to a string.
impl fmt::Display for Value {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match self {
            Self::Int(int) => int.fmt(f),
            Self::Float(float) => f.write_str(&float_text(*float)),
            Self::Bool(truth) => truth.fmt(f),
            Self::Text(text) => Quoted(&text.as_str()).fmt(f),
            Self::Error(_) => f.write_str("Error"),
        }
    }
}

/// Displays a string as a literal.
pub(super) struct Quoted<'s>(pub(super) &'s str);

impl fmt::Display for Quoted<'_> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str("\"")?;
        let mut done = 0;
        for at in memchr::memchr3_iter(b'"', b'\\', b'\n', self.0.as_bytes()) {
            f.write_str(&self.0[done..at])?;
            f.write_str(match self.0.as_bytes()[at] {
                b'"' => "\\\"",
                b'\\' => r"\\",
                _ => r"\n",
            })?;
            done = at + 1;
        }
        write!(f, "{}\"", &self.0[done..])
    }
}

impl Type {
    /// In the order of their discriminants.
    pub(super) const ALL: [Self; 5] = [Self::Int, Self::Float, Self::Bool, Self::Text, Self::Error];

    pub(super) const fn only(self) -> Types {
        Types(1 << self as u8)
    }

    pub(super) fn name(self) -> &'static str {
        match self {
            Self::Int => "an integer",
            Self::Float => "a float",
            Self::Bool => "a boolean",
            Self::Text => "a string",
            Self::Error => "Error",
        }
    }
}

impl Types {
    pub(super) const NONE: Self = Self(0);
    pub(super) const INT: Self = Type::Int.only();
    pub(super) const FLOAT: Self = Type::Float.only();
    pub(super) const BOOL: Self = Type::Bool.only();
    pub(super) const TEXT: Self = Type::Text.only();
    pub(super) const ERROR: Self = Type::Error.only();
    pub(super) const NUMBER: Self = Self::INT.or(Self::FLOAT);
    /// Every type but Error.
    pub(super) const NOT_ERROR: Self = Self::NUMBER.or(Self::BOOL).or(Self::TEXT);
    pub(super) const ANY: Self = Self::NOT_ERROR.or(Self::ERROR);

    pub(super) const fn or(self, other: Self) -> Self {
        Self(self.0 | other.0)
    }

    pub(super) const fn and(self, other: Self) -> Self {
        Self(self.0 & other.0)
    }

    pub(super) const fn meets(self, other: Self) -> bool {
        self.0 & other.0 != 0
    }

    pub(super) const fn is_within(self, other: Self) -> bool {
        self.0 & !other.0 == 0
    }

    pub(super) const fn has(self, member: Type) -> bool {
        self.meets(member.only())
    }

    /// Such as "a number or a string". Error is left out.
    pub(super) fn name(self) -> String {
        if Self::NOT_ERROR.is_within(self) {
            return "any value".to_owned();
        }
        let is_number = Self::NUMBER.is_within(self);
        let names =
            Type::ALL.into_iter().filter(|&member| self.has(member)).filter_map(|member| match member {
                Type::Int if is_number => Some("a number"),
                Type::Float if is_number => None,
                Type::Error => None,
                _ => Some(member.name()),
            });
        crate::diagnostic::one_of(&names.collect::<Vec<_>>())
    }
}

/// C's `%g`, with `.0` added where that has neither point nor exponent.
pub(super) fn float_text(float: f32) -> ArrayString<16> {
    const SCALES: [f64; 11] = [1e0, 1e1, 1e2, 1e3, 1e4, 1e5, 1e6, 1e7, 1e8, 1e9, 1e10];
    const MAX_DECIMALS: usize = 9;
    let mut text = ArrayString::new();
    if float.is_sign_negative() {
        text.push('-');
    }
    // The product is exact, since the significand and the odd part of the scale have at most 24 bits each.
    let scaled = SCALES.iter().map(|scale| f64::from(float.abs()) * scale);
    match scaled.take_while(|&scaled| scaled < 999_999.5).enumerate().last() {
        _ if float == 0.0 => text.push_str("0.0"),
        Some((decimals @ ..=MAX_DECIMALS, scaled)) => {
            // The leading 1 keeps the zeros after the point.
            let (digits, scale) = (scaled.round_ties_even() as i32, SCALES[decimals] as i32);
            let mut buffer = itoa::Buffer::new();
            text.push_str(buffer.format(digits / scale));
            text.push('.');
            let fraction = buffer.format(scale + digits % scale)[1..].trim_end_matches('0');
            text.push_str(if fraction.is_empty() { "0" } else { fraction });
        }
        _ => {
            let scientific = format!("{:.5e}", float.abs());
            let (mantissa, exponent) = scientific.split_once('e').unwrap_or_default();
            let exponent: i32 = exponent.parse().unwrap_or_default();
            text.push_str(&format!(
                "{}e{exponent:+03}",
                mantissa.trim_end_matches('0').trim_end_matches('.')
            ));
        }
    }
    text
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_printed_float_is_rounded_to_six_digits() {
        let edges = [999_999.5_f32, 99_999.95, 0.000_099_999_95, 100_000.5, 1.0].map(f32::to_bits);
        let near_edges = edges.into_iter().flat_map(|bits| bits - 20..bits + 20);
        for float in (0..f32::MAX.to_bits()).step_by(100_003).chain(near_edges).map(f32::from_bits) {
            let (printed, expected) = (Value::Float(-float).to_string(), format!("{:.5e}", -float));
            let rounded: f64 = expected.parse().unwrap();
            assert_eq!(printed.parse(), Ok(rounded));
            assert_eq!(printed.contains('e'), float != 0.0 && !(1e-4..1e6).contains(&-rounded), "{printed}");
        }
    }
}
