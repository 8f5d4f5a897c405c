//! Keeps text from a source or a file name from steering the terminal.

use std::borrow::Cow;

/// `text` with a visible stand-in for each control character, line breaks included.
pub(crate) fn printable(text: &str) -> Cow<'_, str> {
    if text.chars().all(|c| printable_char(c) == c) {
        Cow::Borrowed(text)
    } else {
        Cow::Owned(text.chars().map(printable_char).collect())
    }
}

/// One character for one, so that columns stay where they were.
pub(crate) fn printable_char(c: char) -> char {
    const CONTROL_PICTURES: u32 = 0x2400;
    match c {
        '\t' => c,
        '\0'..='\x1f' => char::from_u32(CONTROL_PICTURES + u32::from(c)).unwrap_or('\u{fffd}'),
        '\x7f' => '␡',
        // C1 controls, line separators, and the marks that reorder text.
        '\u{80}'..='\u{9f}' | '\u{2028}'..='\u{202e}' | '\u{2066}'..='\u{2069}' => '\u{fffd}',
        _ => c,
    }
}

/// `text`, cut short enough to quote in a message.
pub(crate) fn abridge(text: &str) -> Cow<'_, str> {
    const MAX_CHARS: usize = 60;
    match text.char_indices().nth(MAX_CHARS) {
        Some((end, _)) => Cow::Owned(format!("{}…", &text[..end])),
        None => Cow::Borrowed(text),
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn control_characters_become_pictures() {
        assert_eq!(printable("a\x1b[2J\n\u{9b}\u{202e}\té"), "a␛[2J␊��\té");
    }

    #[test]
    fn long_text_is_cut_between_characters() {
        assert_eq!(abridge(&"é".repeat(61)), "é".repeat(60) + "…");
        assert_eq!(abridge("short"), "short");
    }
}
