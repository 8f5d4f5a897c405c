//! Compares text without regard to case, spacing and the shape of apostrophes.

use std::borrow::Cow;

use unicode_normalization::UnicodeNormalization;

use crate::diagnostic::near_misses;
use crate::pokedex::Species;

/// A name with single spaces and straight apostrophes.
pub(super) fn normalize(name: &str) -> Cow<'_, str> {
    let is_plain = |last, c: char| if c == ' ' { last != ' ' } else { !c.is_whitespace() && c != '’' };
    if name.chars().try_fold('\0', |last, c| is_plain(last, c).then_some(c)).is_some() {
        return Cow::Borrowed(name);
    }
    Cow::Owned(name.split_whitespace().collect::<Vec<_>>().join(" ").replace('’', "'"))
}

/// A name in lower case too, so that all its spellings compare equal.
pub(super) fn fold(name: &str) -> String {
    let name = normalize(name);
    if name.is_ascii() {
        return name.to_ascii_lowercase();
    }
    let mut folded = String::with_capacity(name.len() + 2);
    for c in name.nfd() {
        if c.is_ascii() {
            folded.push(c.to_ascii_lowercase());
        } else {
            // Going through upper case makes `ß` equal to `SS`.
            folded.extend(c.to_uppercase().flat_map(char::to_lowercase));
        }
    }
    folded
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

/// The text before a comment in the style of another language, if the line has such a comment.
pub(super) fn before_comment(line: &str) -> Option<&str> {
    let starts = line.match_indices([' ', '\t']).map(|(at, _)| at + 1);
    // `Zubat #2` has a number, not a comment.
    let is_number = |rest: &str| rest.starts_with('#') && rest[1..].starts_with(|c: char| c.is_ascii_digit());
    let start =
        [0].into_iter().chain(starts).find(|&at| starts_with_comment(&line[at..]) && !is_number(&line[at..]));
    start.or_else(|| line.find("//")).map(|at| line[..at].trim_end())
}

/// The parts of `Pikachu, Eevee and Onix`, or of `Pikachu Eevee` if each word is a species.
pub(super) fn listed_names(line: &str) -> Vec<&str> {
    if line.split(' ').all(|word| word.ends_with(char::is_alphabetic) && Species::named(word).is_some()) {
        return line.split(' ').collect();
    }
    let parts = line.split([',', ';', '/', '&']).flat_map(|part| part.split(" and "));
    parts.map(str::trim).filter(|part| !part.is_empty()).collect()
}

/// The words of a line in lower case and without ASCII punctuation, for guessing what it was meant to say.
#[derive(Clone, PartialEq, Eq)]
pub(super) struct Words {
    /// The words with a space before and after each, so that a search finds only whole words.
    spaced: String,
}

impl Words {
    /// Longer lines are not guessed at, and have no words.
    pub(super) const MAX_BYTES: usize = 300;

    pub(super) fn of(line: &str) -> Self {
        let line = if line.len() <= Self::MAX_BYTES { line } else { "" };
        let folded = if line.is_ascii() { Cow::Borrowed(line) } else { fold(line).into() };
        let mut spaced = String::with_capacity(folded.len() + 2);
        for c in [' '].into_iter().chain(folded.chars()).chain([' ']) {
            if !c.is_whitespace() && !c.is_ascii_punctuation() {
                spaced.push(c.to_ascii_lowercase());
            } else if !spaced.ends_with(' ') {
                spaced.push(' ');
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
    pub(super) fn have_prefix(&self, stems: &[&str]) -> bool {
        self.iter().any(|word| stems.iter().any(|stem| word.starts_with(stem)))
    }

    /// Whether there are at most two words, and one is among `wanted`.
    pub(super) fn are_short_and_contain(&self, wanted: &[&str]) -> bool {
        self.count() <= 2 && self.iter().any(|word| wanted.contains(&word))
    }

    pub(super) fn resemble(&self, phrase: &str) -> bool {
        is_near(self.spaced.trim(), phrase)
    }

    /// Whether the letters of the first word are nearly `word`.
    pub(super) fn start_resembles(&self, word: &str) -> bool {
        self.iter()
            .next()
            .is_some_and(|first| is_near(first.trim_end_matches(|c: char| c.is_ascii_digit()), word))
    }
}

fn is_near(written: &str, phrase: &str) -> bool {
    written.len().abs_diff(phrase.len()) <= 3 && !near_misses(written, [phrase]).is_empty()
}
