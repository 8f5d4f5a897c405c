//! Suggestions for misspelt names.

use crate::pokedex::{Species, game_move};

const MAX_NAME_BYTES: usize = 80;

/// The candidates closest to `written`, if any is close enough to be what was meant.
///
/// Case, spaces and punctuation do not count.
pub(crate) fn near_misses<S: AsRef<str>>(written: &str, candidates: impl IntoIterator<Item = S>) -> Vec<S> {
    const MAX_SUGGESTIONS: usize = 3;
    if written.len() > MAX_NAME_BYTES {
        return Vec::new();
    }
    let mut folded = String::new();
    fold_into(&mut folded, written);
    let written = folded.clone();
    let length = written.chars().count();
    let mut best_distance = match length {
        0 | 1 => 0,
        2..=4 => 1,
        5..=9 => 2,
        _ => 3,
    };
    let alphabet = letter_set(&written);
    let mut best = Vec::new();
    for candidate in candidates {
        // Each letter that only one of the two has costs an edit, which rules out most candidates.
        let other = letter_set(candidate.as_ref());
        if (alphabet & !other).count_ones().max((other & !alphabet).count_ones()) as usize > best_distance {
            continue;
        }
        fold_into(&mut folded, candidate.as_ref());
        if folded.is_empty() || folded.chars().count().abs_diff(length) > best_distance {
            continue;
        }
        let distance = strsim::osa_distance(&written, &folded);
        if distance < best_distance {
            best_distance = distance;
            best.clear();
        }
        if distance == best_distance && best.len() < MAX_SUGGESTIONS {
            best.push(candidate);
        }
    }
    best
}

/// Whether `written` can only be a slip for `meant`: it has at least five letters, is a single edit
/// away with the same digits, and is no species or move of the games.
pub(crate) fn is_plain_typo(written: &str, meant: &str) -> bool {
    const MIN_LETTERS: usize = 5;
    let [folded, meant] = [written, meant].map(|name| {
        let mut folded = String::new();
        fold_into(&mut folded, name);
        folded
    });
    let digits = |name: &str| name.chars().filter(|c| c.is_numeric()).collect::<String>();
    folded.chars().filter(|c| c.is_alphabetic()).count() >= MIN_LETTERS
        && strsim::osa_distance(&folded, &meant) <= 1
        && digits(&folded) == digits(&meant)
        && Species::named(written).is_none()
        && game_move(written).is_none()
}

/// "A", "A or B", "A, B or C".
pub(crate) fn one_of(names: &[impl AsRef<str>]) -> String {
    let names: Vec<&str> = names.iter().map(AsRef::as_ref).collect();
    match names.split_last() {
        Some((last, others)) if !others.is_empty() => format!("{} or {last}", others.join(", ")),
        _ => names.concat(),
    }
}

/// Words a key that a table of a TOML file does not have.
pub(crate) fn no_such_key(written: &str, known: &[&str]) -> String {
    let advice = match &near_misses(written, known)[..] {
        [] => format!("choose {}", one_of(known)),
        near => format!("did you mean {}?", one_of(near)),
    };
    format!("there is no key `{written}` here; {advice}")
}

/// Keeps the letters and digits, in lower case, as far as a comparison needs them.
fn fold_into(folded: &mut String, name: &str) {
    folded.clear();
    for c in name.chars().filter(|c| c.is_alphanumeric()).take(2 * MAX_NAME_BYTES) {
        if c.is_ascii() {
            folded.push(c.to_ascii_lowercase());
        } else {
            folded.extend(c.to_lowercase());
        }
    }
}

/// A bit for each letter and digit of the folded name.
fn letter_set(name: &str) -> u64 {
    if name.is_ascii() && name.len() <= MAX_NAME_BYTES {
        let bit = |byte: u8| u64::from(byte.is_ascii_alphanumeric()) << (byte.to_ascii_lowercase() % 64);
        return name.bytes().fold(0, |set, byte| set | bit(byte));
    }
    let mut folded = String::new();
    fold_into(&mut folded, name);
    folded.chars().fold(0, |set, letter| set | 1 << (u32::from(letter) % 64))
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn only_a_slip_in_a_long_word_that_is_no_real_name_is_a_plain_typo() {
        for (written, meant) in
            [("Thunder Shok", "Thunder Shock"), ("GROWLITH", "GROWLITHE"), ("Tackel", "Tackle")]
        {
            assert!(is_plain_typo(written, meant), "{written}");
        }
        let doubtful = [
            ("Slash", "Splash"),
            ("Latios", "Latias"),
            ("nand", "and"),
            ("invisible", "visible"),
            ("Zubat2", "Zubat3"),
        ];
        for (written, meant) in doubtful {
            assert!(!is_plain_typo(written, meant), "{written}");
        }
    }

    #[test]
    fn only_the_closest_are_offered() {
        let names = ["Mew", "Mewtwo", "Hyper Beam", "Muk"];
        assert_eq!(near_misses("HYPERBAEM", names), ["Hyper Beam"]);
        assert_eq!(near_misses("Mek", names), ["Mew", "Muk"]);
        assert!(near_misses("Snorlax", names).is_empty());
        assert_eq!(one_of(&names[..3]), "Mew, Mewtwo or Hyper Beam");
    }
}
