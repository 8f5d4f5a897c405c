use super::{Array, Int, Text};

/// A value whose type is known only at run time. Cloning is cheap, and clones never affect each
/// other.
#[derive(Clone, Debug)]
pub(crate) enum Value {
    Int(Int),
    Float(f64),
    Bool(bool),
    Text(Text),
    Array(Array),
    /// A piece of the program, by the dialect's own numbering.
    Code(u32),
    /// A constant that only the dialect understands, such as an array mark.
    Atom(u32),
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
