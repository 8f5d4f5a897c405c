//! Compares text without regard to case, spacing and the shape of apostrophes.

use std::borrow::Cow;

use unicode_normalization::UnicodeNormalization;

use crate::source::Span;

/// A stretch of one line, with no white space at its ends.
#[derive(Clone, Copy)]
pub(super) struct Words<'s> {
    pub(super) text: &'s str,
    start: usize,
}

impl<'s> Words<'s> {
    /// `text` begins at the offset `start` of the source.
    #[inline]
    pub(super) fn new(text: &'s str, start: usize) -> Self {
        // Mostly the white space is ASCII, and the next byte shows that it has ended.
        let is_plain = |byte: Option<&u8>| byte.is_none_or(u8::is_ascii_graphic);
        let rest = text.trim_ascii_start();
        let rest = if is_plain(rest.as_bytes().first()) { rest } else { rest.trim_start() };
        let words = rest.trim_ascii_end();
        let words = if is_plain(words.as_bytes().last()) { words } else { words.trim_end() };
        Self { text: words, start: start + text.len() - rest.len() }
    }

    /// The lines that are not blank.
    pub(super) fn lines(text: &'s str) -> impl Iterator<Item = Self> {
        let mut start = 0;
        memchr::memchr2_iter(b'\n', b'\r', text.as_bytes()).chain([text.len()]).filter_map(move |end| {
            let start = std::mem::replace(&mut start, end + 1);
            Self::new(&text[start..end], start).non_empty()
        })
    }

    pub(super) fn span(self) -> Span {
        Span::from(self.start..self.start + self.text.len())
    }

    pub(super) fn non_empty(self) -> Option<Self> {
        (!self.text.is_empty()).then_some(self)
    }

    #[inline]
    pub(super) fn split_at(self, index: usize) -> (Self, Self) {
        let (before, after) = self.text.split_at(index);
        (Self::new(before, self.start), Self::new(after, self.start + index))
    }

    pub(super) fn is(self, phrase: &str) -> bool {
        self.take_first(phrase).is_some_and(|(_, rest)| rest.text.is_empty())
    }

    /// The phrase, if the words start with it, and the rest.
    #[inline]
    pub(super) fn take_first(self, phrase: &str) -> Option<(Self, Self)> {
        let length = matched_length(self.text.chars(), phrase.bytes())?;
        Some(self.split_at(length))
    }

    /// The rest, and the phrase, if the words end with it.
    #[inline]
    pub(super) fn take_last(self, phrase: &str) -> Option<(Self, Self)> {
        let length = matched_length(self.text.chars().rev(), phrase.bytes().rev())?;
        Some(self.split_at(self.text.len() - length))
    }

    pub(super) fn take_first_digits(self) -> Option<(Self, Self)> {
        let count = self.text.bytes().take_while(u8::is_ascii_digit).count();
        (count > 0).then(|| self.split_at(count))
    }

    pub(super) fn take_last_digits(self) -> Option<(Self, Self)> {
        let count = self.text.bytes().rev().take_while(u8::is_ascii_digit).count();
        (count > 0).then(|| self.split_at(self.text.len() - count))
    }
}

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

/// How many bytes of `text` spell `phrase`, without ending inside a word. Both may run backwards.
#[inline]
fn matched_length(mut text: impl Iterator<Item = char>, phrase: impl Iterator<Item = u8>) -> Option<usize> {
    let is_mark = |byte| matches!(byte, b'!' | b':' | b'.');
    let (mut length, mut previous, mut wants_space) = (0, b'a', false);
    for byte in phrase {
        if byte == b' ' {
            wants_space = true;
            continue;
        }
        let mut c = text.next()?;
        if c.is_whitespace() != wants_space && !is_mark(byte) && !is_mark(previous) {
            return None;
        }
        while c.is_whitespace() {
            length += c.len_utf8();
            c = text.next()?;
        }
        if !c.eq_ignore_ascii_case(&char::from(byte)) && (byte, c) != (b'\'', '’') {
            return None;
        }
        (length, previous, wants_space) = (length + c.len_utf8(), byte, false);
    }
    (is_mark(previous) || !text.next().is_some_and(char::is_alphanumeric)).then_some(length)
}
