use unicode_normalization::char::{decompose_canonical, is_combining_mark};

/// Each ASCII letter in lower case, each digit as it is, and 0 for any other byte.
const FOLDED: [u8; 256] = {
    let (mut table, mut byte) = ([0; 256], 0_u8);
    while byte.is_ascii() {
        table[byte as usize] = if byte.is_ascii_alphanumeric() { byte.to_ascii_lowercase() } else { 0 };
        byte += 1;
    }
    table
};

/// A short name without its case, accents, spaces and punctuation, packed into one integer.
///
/// `♀` counts as `f` and `♂` as `m`.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Hash)]
pub(crate) struct NameKey(u128);

impl NameKey {
    /// `None` for a name that cannot be a species or a move: one that is too long, or not in Latin letters.
    pub(crate) fn of(name: &str) -> Option<Self> {
        Self::default().followed_by(name)
    }

    /// The key of this name with more words after it.
    pub(crate) fn followed_by(self, words: &str) -> Option<Self> {
        let mut key = self;
        for (at, byte) in words.bytes().enumerate() {
            if !byte.is_ascii() {
                let push =
                    |key: Self, c: char| if c.is_ascii() { key.push(c as u8) } else { key.push_non_ascii(c) };
                return words[at..].chars().try_fold(key, push);
            }
            key = key.push(byte)?;
        }
        Some(key)
    }

    /// The key of an ASCII name, for tables and patterns.
    pub(crate) const fn literal(name: &str) -> Self {
        let mut key = Self(0);
        let mut rest = name.as_bytes();
        while let [byte, tail @ ..] = rest {
            key = key.push(*byte).expect("a name of at most 16 letters");
            rest = tail;
        }
        key
    }

    #[inline]
    const fn push(self, byte: u8) -> Option<Self> {
        match FOLDED[byte as usize] {
            0 => Some(self),
            folded if self.0 >> 120 == 0 => Some(Self(self.0 << 8 | folded as u128)),
            _ => None,
        }
    }

    #[cold]
    fn push_non_ascii(self, c: char) -> Option<Self> {
        match c {
            '♀' => self.push(b'f'),
            '♂' => self.push(b'm'),
            // General punctuation holds the curly quotes and the dashes.
            '\u{2000}'..='\u{206f}' => Some(self),
            _ if c.is_whitespace() || is_combining_mark(c) => Some(self),
            _ => {
                let mut base = None;
                decompose_canonical(c, |part| base = base.or(Some(part)));
                self.push(base.filter(char::is_ascii_alphabetic)? as u8)
            }
        }
    }
}
