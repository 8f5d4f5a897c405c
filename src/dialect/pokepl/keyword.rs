//! Tells keywords from names.
//!
//! The lexer could match each keyword itself, but it would then branch on every letter, which takes
//! half as long again. No keyword has more than eight letters, so each fits in one integer.

use super::kind::Kind;

const KEYWORDS: [(&str, Kind); 28] = [
    ("WILD", Kind::Wild),
    ("APPEARED", Kind::Appeared),
    ("FAINTED", Kind::Fainted),
    ("NAME", Kind::Name),
    ("LEVEL", Kind::Level),
    ("LIKE", Kind::Like),
    ("LEVELED", Kind::Leveled),
    ("UP", Kind::Up),
    ("USED", Kind::Used),
    ("ON", Kind::On),
    ("IS", Kind::Is),
    ("BATTLE", Kind::Battle),
    ("OKAY", Kind::Okay),
    ("FIGHT", Kind::Fight),
    ("RUN", Kind::Run),
    ("WITH", Kind::With),
    ("LESS", Kind::Less),
    ("BY", Kind::By),
    ("OVER", Kind::Over),
    ("JOIN", Kind::Join),
    ("NOT", Kind::Not),
    ("AND", Kind::And),
    ("OR", Kind::Or),
    ("SAME", Kind::Same),
    ("AS", Kind::As),
    ("STRONGER", Kind::Stronger),
    ("WEAKER", Kind::Weaker),
    ("THAN", Kind::Than),
];

const SLOT_BITS: u32 = 7;

/// A hash table without collisions.
static TABLE: [(u64, Kind); 1 << SLOT_BITS] = {
    let mut table = [(0, Kind::Word); _];
    let mut rest = KEYWORDS.as_slice();
    while let [(text, kind), tail @ ..] = rest {
        let key = key(text.as_bytes(), text.len());
        assert!(table[slot(key)].0 == 0, "two keywords share a slot: choose another factor");
        table[slot(key)] = (key, *kind);
        rest = tail;
    }
    table
};

/// The kind of the word of `length` bytes at the start of `text`: a keyword's, or else `Word`.
#[inline]
pub(super) fn kind_of_word(text: &[u8], length: usize) -> Kind {
    let key = key(text, length);
    let (found, kind) = TABLE[slot(key)];
    std::hint::select_unpredictable(found == key && length <= 8, kind, Kind::Word)
}

/// The first `length` bytes, at most eight, with letters as capitals.
#[inline]
const fn key(text: &[u8], length: usize) -> u64 {
    const CAPITALS: u64 = u64::from_le_bytes([!0x20; 8]);
    let mut bytes = [0; 8];
    match text.first_chunk() {
        Some(chunk) => bytes = *chunk,
        None => bytes.split_at_mut(text.len()).0.copy_from_slice(text),
    }
    u64::from_le_bytes(bytes) & CAPITALS & !u64::MAX.unbounded_shl(8 * length as u32)
}

const fn slot(key: u64) -> usize {
    (key.wrapping_mul(0x1a2b_8f1f_f1fd_42a3) >> (u64::BITS - SLOT_BITS)) as usize
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn only_a_whole_keyword_is_one_in_any_case_and_place() {
        let kind = |word: &str, rest: &str| kind_of_word(format!("{word}{rest}").as_bytes(), word.len());
        for (index, (word, expected)) in KEYWORDS.into_iter().enumerate() {
            assert_eq!((expected as usize, format!("{expected:?}").to_uppercase().as_str()), (index, word));
            for rest in ["", " ", "?\nOKAY OKAY"] {
                assert_eq!([kind(word, rest), kind(&word.to_lowercase(), rest)], [expected; 2]);
                for longer in ["S", "0", "_", "é"].map(|end| format!("{word}{end}")) {
                    assert_eq!(kind(&longer, rest), Kind::Word, "{longer}");
                }
            }
        }
    }
}
