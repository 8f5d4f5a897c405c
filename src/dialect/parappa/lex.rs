//! The command characters, and how a text made of them is recognised.

use crate::dialect::Resemblance;

pub(super) const DOT: &str = "·";
pub(super) const SQUARE: &str = "□";
/// The buttons that are not letters.
pub(super) const SHAPES: [char; 4] = ['□', '○', '△', '✕'];
/// The buttons that are letters.
pub(super) const LETTER_BUTTONS: [char; 2] = ['R', 'L'];

pub(super) fn resemblance(text: &str) -> Resemblance {
    let start = &text[..text.floor_char_boundary(4096)];
    let is_symbol = |c: char| SHAPES.contains(&c) || DOT.contains(c);
    let Some(first_symbol) = start.find(is_symbol) else { return Resemblance::None };
    let symbols = start.matches(is_symbol).count();
    let others =
        start.matches(|c: char| !c.is_whitespace() && !LETTER_BUTTONS.contains(&c)).count() - symbols;
    // Another dialect may print a row of squares.
    let may_be_quoted = start[..first_symbol].contains(['"', '“']);
    let has_dotted_shape = start.rsplit(DOT).skip(1).any(|before| before.ends_with(SHAPES));
    if (has_dotted_shape || symbols > others) && !may_be_quoted {
        Resemblance::Certain
    } else if has_dotted_shape {
        Resemblance::Likely
    } else if start.contains(SHAPES) {
        Resemblance::Faint
    } else {
        Resemblance::None
    }
}

/// Whether `c` is white space that stays within a line.
pub(super) fn is_blank(c: char) -> bool {
    c.is_whitespace() && !is_line_break(c)
}

pub(super) fn is_line_break(c: char) -> bool {
    matches!(c, '\n' | '\r')
}
