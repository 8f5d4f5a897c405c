//! Foresees the memory that working on a text takes.

use crate::dialect::{Footprint, Language};
use crate::headroom;
use crate::limit::Limit;
use crate::source::count_line_breaks;

const MOST_ELEMENTS_A_BYTE: usize = 4;
const SLICE_BYTES: usize = 32 << 10;

/// Fails if the system would not grant the memory to parse `text` and work on its tree.
pub(super) fn ensure_room_for<L: Language>(language: L, text: &str) -> Result<(), Limit> {
    let Footprint { a_byte, a_line, an_element } = L::FOOTPRINT;
    let most_a_byte = a_byte + a_line + MOST_ELEMENTS_A_BYTE * an_element;
    if headroom::ensure(text.len().saturating_mul(most_a_byte)).is_ok() {
        return Ok(());
    }
    // Hardly any text is that dense, so where memory is short it pays to count, a slice at a time.
    let (mut rest, mut bytes) = (text, text.len() * a_byte);
    while headroom::ensure(bytes).is_ok() {
        if rest.is_empty() {
            return Ok(());
        }
        let most = &rest[..rest.floor_char_boundary(SLICE_BYTES)];
        let slice = most.rfind(['\n', '\r']).map_or(most, |end| &most[..=end]);
        bytes += count_line_breaks(slice) * a_line + most_elements(language, slice) * an_element;
        rest = &rest[slice.len()..];
    }
    Err(Limit::SystemMemory)
}

/// A slice may start inside a string, and then its quotes hide code. So it is also counted without them.
fn most_elements(language: impl Language, slice: &str) -> usize {
    const QUOTES: [char; 3] = ['"', '“', '”'];
    let bare = slice.contains(QUOTES).then(|| slice.replace(QUOTES, ";").replace("//", ";;"));
    count_elements(language, slice).max(bare.map_or(0, |bare| count_elements(language, &bare)))
}

/// Tokens, comments and nodes.
fn count_elements(language: impl Language, text: &str) -> usize {
    language.parse(text).map_or(text.len() * MOST_ELEMENTS_A_BYTE, |tree| {
        tree.tokens().kinds.len() + tree.comments().len() + tree.nodes().count()
    })
}
