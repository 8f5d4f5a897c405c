//! Foresees the memory that working on a text takes.

use crate::dialect::{Footprint, Language};
use crate::headroom;
use crate::limit::Limit;

const MOST_ELEMENTS_A_BYTE: usize = 4;
const SLICE_BYTES: usize = 32 << 10;

/// Fails if the system would not grant the memory to parse `text` and work on its tree.
pub(super) fn ensure_room_for<L: Language>(language: L, text: &str) -> Result<(), Limit> {
    let Footprint { bytes_a_byte, bytes_an_element } = L::FOOTPRINT;
    let ensure = |elements| headroom::ensure(text.len() * bytes_a_byte + elements * bytes_an_element);
    if ensure(text.len() * MOST_ELEMENTS_A_BYTE).is_ok() {
        return Ok(());
    }
    // Hardly any text is that dense, so where memory is short it pays to count.
    let (mut rest, mut elements) = (text, 0);
    loop {
        ensure(elements)?;
        if rest.is_empty() {
            return Ok(());
        }
        let most = &rest[..rest.floor_char_boundary(SLICE_BYTES)];
        let slice = most.rfind(['\n', '\r']).map_or(most, |end| &most[..=end]);
        elements += count_elements(language, slice);
        rest = &rest[slice.len()..];
    }
}

/// Tokens, comments and nodes.
fn count_elements(language: impl Language, text: &str) -> usize {
    language.parse(text).map_or(text.len() * MOST_ELEMENTS_A_BYTE, |tree| {
        tree.tokens().kinds.len() + tree.comments().len() + tree.nodes().count()
    })
}
