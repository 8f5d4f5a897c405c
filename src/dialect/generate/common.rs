//! The constructs that several dialects have. A dialect lists those that apply to it.

/// The run ends with one.
pub(crate) const RUNTIME_ERROR: &str = "runtime error";
/// Ten digits or more, in the program, its input or its output.
pub(crate) const LONG_NUMBER: &str = "long number";
/// `--strict` would refuse the program.
pub(crate) const BROKEN_GAME_RULE: &str = "broken game rule";
/// The formatter would change something that no other spelling names.
pub(crate) const OTHER_LAYOUT: &str = "other layout";
/// The formatter would change the case of a letter.
pub(crate) const LETTER_CASE: &str = "letter case";
pub(crate) const COMMENT: &str = "comment";
pub(crate) const EMPTY_LINE: &str = "empty line";
/// Other than the formatter's indentation.
pub(crate) const TAB: &str = "tab";
pub(crate) const NON_ASCII: &str = "non-ascii";
pub(crate) const NO_BREAK_SPACE: &str = "no-break space";
pub(crate) const CURLY_QUOTE: &str = "curly quote";
pub(crate) const CRLF: &str = "crlf";
pub(crate) const CR: &str = "cr";
pub(crate) const NO_FINAL_NEWLINE: &str = "no final newline";

pub(crate) const CURLY_QUOTES: [char; 4] = ['‘', '’', '“', '”'];

/// The constructs that the characters of `text` show by themselves.
pub(crate) fn in_characters(text: &str) -> impl Iterator<Item = &'static str> {
    let is_foreign = |c: char| !c.is_ascii() && c != '\u{a0}' && !CURLY_QUOTES.contains(&c);
    present([
        (LONG_NUMBER, has_long_number(text.as_bytes())),
        (TAB, text.contains('\t')),
        (NON_ASCII, text.contains(is_foreign)),
        (NO_BREAK_SPACE, text.contains('\u{a0}')),
        (CURLY_QUOTE, text.contains(CURLY_QUOTES)),
        (CRLF, text.contains("\r\n")),
        (CR, text.split("\r\n").any(|part| part.contains('\r'))),
    ])
}

pub(crate) fn has_long_number(text: &[u8]) -> bool {
    text.split(|byte| !byte.is_ascii_digit()).any(|digits| digits.len() >= 10)
}

/// The constructs whose test holds.
pub(crate) fn present<const N: usize>(
    tests: [(&'static str, bool); N],
) -> impl Iterator<Item = &'static str> {
    tests.into_iter().filter_map(|(construct, holds)| holds.then_some(construct))
}
