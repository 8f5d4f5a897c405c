//! Compares text without regard to case, spacing and the shape of apostrophes.

use std::borrow::Cow;

use unicode_normalization::UnicodeNormalization;

use crate::diagnostic::near_misses;

/// A name with single spaces and straight apostrophes.
pub(super) fn tidy(name: &str) -> Cow<'_, str> {
    if name.bytes().all(|byte| byte.is_ascii_graphic() || byte == b' ') && !name.contains("  ") {
        return Cow::Borrowed(name);
    }
    Cow::Owned(name.split_whitespace().collect::<Vec<_>>().join(" ").replace('’', "'"))
}

/// What all spellings of a name share.
pub(super) fn fold(name: &str) -> String {
    let name = tidy(name);
    if name.is_ascii() {
        return name.to_ascii_lowercase();
    }
    // Going through upper case makes `ß` meet `SS`.
    name.nfd().flat_map(char::to_uppercase).flat_map(char::to_lowercase).collect()
}

/// A turn's number, of any length, without leading zeros.
pub(super) fn plain_number(digits: &str) -> &str {
    let zeros = digits.bytes().take_while(|&digit| digit == b'0').count();
    &digits[zeros.min(digits.len().saturating_sub(1))..]
}

/// The first run of digits in a line.
pub(super) fn first_number(line: &str) -> Option<&str> {
    line.split(|c: char| !c.is_ascii_digit()).find(|digits| !digits.is_empty()).map(plain_number)
}

/// How other languages start a comment.
const COMMENT_MARKS: [&str; 5] = ["//", "/*", "--", "#", ";"];

#[inline]
pub(super) fn starts_with_comment(line: &str) -> bool {
    line.starts_with(|c: char| c.is_ascii_punctuation())
        && COMMENT_MARKS.iter().any(|mark| line.starts_with(mark))
}

/// What stands before something that was meant as a comment, if the line has that.
pub(super) fn before_comment(line: &str) -> Option<&str> {
    let starts = line.match_indices([' ', '\t']).map(|(at, _)| at + 1);
    // `Zubat #2` has a number, not a comment.
    let is_number = |rest: &str| rest.starts_with('#') && rest[1..].starts_with(|c: char| c.is_ascii_digit());
    let start =
        [0].into_iter().chain(starts).find(|&at| starts_with_comment(&line[at..]) && !is_number(&line[at..]));
    start.or_else(|| line.find("//")).map(|at| line[..at].trim_end())
}

/// The parts of `Pikachu, Eevee and Onix`.
pub(super) fn listed_names(line: &str) -> Vec<&str> {
    let parts = line.split([',', ';', '/', '&']).flat_map(|part| part.split(" and "));
    parts.map(str::trim).filter(|part| !part.is_empty()).collect()
}

/// The words of a line in lower case and without ASCII punctuation, for guessing what it was meant to say.
#[derive(Clone, PartialEq, Eq)]
pub(super) struct Words {
    /// With a space before and after each.
    spaced: String,
}

impl Words {
    /// Longer lines are not guessed at, and have no words.
    pub(super) const MAX_BYTES: usize = 300;

    pub(super) fn of(line: &str) -> Self {
        let mut spaced = String::from(" ");
        if line.len() <= Self::MAX_BYTES {
            let folded = fold(line);
            for word in
                folded.split(|c: char| c == ' ' || c.is_ascii_punctuation()).filter(|word| !word.is_empty())
            {
                spaced.extend([word, " "]);
            }
        }
        Self { spaced }
    }

    pub(super) fn iter(&self) -> impl Iterator<Item = &str> {
        self.spaced.split_ascii_whitespace()
    }

    pub(super) fn count(&self) -> usize {
        self.iter().count()
    }

    /// Where `phrase` stands among these words.
    pub(super) fn position(&self, phrase: &Self) -> Option<usize> {
        self.spaced.find(&phrase.spaced).filter(|_| phrase.count() > 0)
    }

    pub(super) fn without(&self, phrase: &Self) -> Self {
        Self { spaced: self.spaced.replacen(&phrase.spaced, " ", 1) }
    }

    /// Whether one of the words starts with one of `stems`.
    pub(super) fn have(&self, stems: &[&str]) -> bool {
        self.iter().any(|word| stems.iter().any(|stem| word.starts_with(stem)))
    }

    /// Whether there are at most two words, and one is among `wanted`.
    pub(super) fn are_few_with(&self, wanted: &[&str]) -> bool {
        self.count() <= 2 && self.iter().any(|word| wanted.contains(&word))
    }

    pub(super) fn resemble(&self, phrase: &str) -> bool {
        is_near(self.spaced.trim(), phrase)
    }

    /// Whether the letters of the first word are nearly `word`.
    pub(super) fn start_like(&self, word: &str) -> bool {
        self.iter()
            .next()
            .is_some_and(|first| is_near(first.trim_end_matches(|c: char| c.is_ascii_digit()), word))
    }
}

fn is_near(written: &str, phrase: &str) -> bool {
    written.len().abs_diff(phrase.len()) <= 3 && !near_misses(written, [phrase]).is_empty()
}
