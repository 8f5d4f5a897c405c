use encoding_rs::WINDOWS_1252;

use crate::limit::{Limit, MAX_SOURCE_BYTES};

/// Text decoded from a file's bytes, which remembers how to write them back.
///
/// UTF-8 and UTF-16 are recognised with or without a byte-order mark. Anything else is read as
/// Windows-1252.
#[derive(Clone, Debug)]
pub struct Source {
    text: String,
    encoding: Encoding,
    has_mark: bool,
}

/// Why bytes could not become text, or text bytes.
#[derive(Clone, Debug, PartialEq, Eq, thiserror::Error)]
#[non_exhaustive]
pub enum SourceError {
    /// The file is larger than any tool reads.
    #[error("the file is larger than {}", Limit::SourceSize)]
    TooLarge,
    /// Not returned any more. It stays so that code which names it still compiles.
    #[error("decoding the file would exceed {}", Limit::SystemMemory)]
    OutOfMemory,
    /// The byte-order mark promises an encoding that the rest does not keep to.
    #[error("the file is marked as {encoding}, but byte {offset} is not; it may be cut short or damaged")]
    Damaged {
        /// The encoding that the mark names.
        encoding: &'static str,
        /// Where decoding failed, from 0.
        offset: usize,
    },
    /// The new text holds a character that the file's encoding lacks.
    #[error("Windows-1252 has no `{0}`; save the file as UTF-8")]
    Unencodable(char),
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Encoding {
    Utf8,
    Utf16(ByteOrder),
    Windows1252,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum ByteOrder {
    Little,
    Big,
}

const MARK: &str = "\u{feff}";

impl Source {
    /// Decodes the bytes of a file.
    ///
    /// # Errors
    /// If there are more than 64 MiB, or they contradict their own byte-order mark.
    pub fn decode(bytes: Vec<u8>) -> Result<Self, SourceError> {
        if bytes.len() > MAX_SOURCE_BYTES {
            return Err(SourceError::TooLarge);
        }
        let damaged = |encoding, offset| SourceError::Damaged { encoding, offset };
        let utf16 = |order: ByteOrder| match order.decode(&bytes) {
            Ok(text) => Ok((text, Encoding::Utf16(order))),
            Err(offset) => Err(damaged("UTF-16", offset)),
        };
        let (mut text, encoding) = match bytes[..] {
            [0xff, 0xfe, ..] => utf16(ByteOrder::Little)?,
            [0xfe, 0xff, ..] => utf16(ByteOrder::Big)?,
            [0xef, 0xbb, 0xbf, ..] => match String::from_utf8(bytes) {
                Ok(text) => (text, Encoding::Utf8),
                Err(error) => return Err(damaged("UTF-8", error.utf8_error().valid_up_to())),
            },
            _ => decode_unmarked(bytes),
        };
        let has_mark = text.starts_with(MARK);
        if has_mark {
            text.drain(..MARK.len());
        }
        Ok(Self { text, encoding, has_mark })
    }

    /// The text, with its own line endings and without the byte-order mark.
    pub fn text(&self) -> &str {
        &self.text
    }

    /// The bytes of `text` in this source's encoding, with its byte-order mark if it had one.
    ///
    /// # Errors
    /// If the encoding cannot hold a character of `text`.
    pub fn encode(&self, text: &str) -> Result<Vec<u8>, SourceError> {
        let mark = if self.has_mark { MARK } else { "" };
        match self.encoding {
            Encoding::Utf8 => Ok([mark, text].concat().into_bytes()),
            Encoding::Utf16(order) => {
                let units = mark.encode_utf16().chain(text.encode_utf16());
                Ok(units.flat_map(|unit| order.bytes(unit)).collect())
            }
            Encoding::Windows1252 => {
                let lacks = |c: &char| !c.is_ascii() && WINDOWS_1252.encode(c.encode_utf8(&mut [0; 4])).2;
                match text.chars().find(lacks) {
                    Some(c) => Err(SourceError::Unencodable(c)),
                    None => Ok(WINDOWS_1252.encode(text).0.into_owned()),
                }
            }
        }
    }

    pub(crate) fn encoding(&self) -> Encoding {
        self.encoding
    }
}

fn decode_unmarked(bytes: Vec<u8>) -> (String, Encoding) {
    let bytes = match String::from_utf8(bytes) {
        Ok(text) if !text.contains('\0') => return (text, Encoding::Utf8),
        Ok(text) => text.into_bytes(),
        Err(error) => error.into_bytes(),
    };
    if let Some(order) = ByteOrder::guess(&bytes)
        && let Ok(text) = order.decode(&bytes)
    {
        return (text, Encoding::Utf16(order));
    }
    match String::from_utf8(bytes) {
        Ok(text) => (text, Encoding::Utf8),
        Err(error) => {
            let (text, _) = WINDOWS_1252.decode_without_bom_handling(error.as_bytes());
            (text.into_owned(), Encoding::Windows1252)
        }
    }
}

impl ByteOrder {
    /// The order in which the bytes look like a program, if there is one.
    fn guess(bytes: &[u8]) -> Option<Self> {
        // PaRappa's buttons have no zero byte to give them away, so they count too.
        let is_usual = |unit: &u16| matches!(unit, 1..=0xff | 0x25a1 | 0x25b3 | 0x25cb | 0x2715);
        [Self::Big, Self::Little]
            .map(|order| (order.units(bytes).filter(is_usual).count(), order))
            .into_iter()
            .max_by_key(|&(usual, _)| usual)
            .filter(|&(usual, _)| usual * 10 > bytes.len())
            .map(|(_, order)| order)
    }

    /// The text, or the offset of the first byte that is not UTF-16.
    fn decode(self, bytes: &[u8]) -> Result<String, usize> {
        let mut text = String::with_capacity(bytes.len() / 2);
        let mut offset = 0;
        for decoded in char::decode_utf16(self.units(bytes)) {
            let c = decoded.map_err(|_| offset)?;
            text.push(c);
            offset += c.len_utf16() * 2;
        }
        if offset == bytes.len() { Ok(text) } else { Err(offset) }
    }

    fn units(self, bytes: &[u8]) -> impl Iterator<Item = u16> {
        bytes.as_chunks().0.iter().map(move |&pair| match self {
            Self::Little => u16::from_le_bytes(pair),
            Self::Big => u16::from_be_bytes(pair),
        })
    }

    fn bytes(self, unit: u16) -> [u8; 2] {
        match self {
            Self::Little => unit.to_le_bytes(),
            Self::Big => unit.to_be_bytes(),
        }
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[track_caller]
    fn round_trip(bytes: &[u8], text: &str, encoding: Encoding) {
        let source = Source::decode(bytes.to_vec()).unwrap();
        assert_eq!((source.text(), source.encoding()), (text, encoding));
        assert_eq!(source.encode(text).unwrap(), bytes);
    }

    #[test]
    fn unicode_is_read_with_or_without_a_mark() {
        for text in ["Go! FLABÉBÉ! 🎵\r\n", "□△○", "□·· "] {
            for marked in [text.to_owned(), format!("{MARK}{text}")] {
                round_trip(marked.as_bytes(), text, Encoding::Utf8);
                for order in [ByteOrder::Little, ByteOrder::Big] {
                    let bytes: Vec<u8> = marked.encode_utf16().flat_map(|unit| order.bytes(unit)).collect();
                    round_trip(&bytes, text, Encoding::Utf16(order));
                }
            }
        }
    }

    #[test]
    fn a_stray_zero_byte_does_not_make_utf16() {
        round_trip(b"WILD ABRA\0APPEARED", "WILD ABRA\0APPEARED", Encoding::Utf8);
    }

    #[test]
    fn anything_else_is_windows_1252() {
        round_trip(b"It\x92s \x81\xe9", "It’s \u{81}é", Encoding::Windows1252);
        let source = Source::decode(b"\xe9".to_vec()).unwrap();
        assert_eq!(source.encode("é♀"), Err(SourceError::Unencodable('♀')));
    }

    #[test]
    fn a_marked_file_that_is_cut_short_names_the_byte() {
        let offset_of = |bytes: &[u8]| match Source::decode(bytes.to_vec()) {
            Err(SourceError::Damaged { offset, .. }) => offset,
            other => panic!("{other:?}"),
        };
        assert_eq!(offset_of(b"\xff\xfea\0b"), 4);
        assert_eq!(offset_of(b"\xef\xbb\xbfab\xe2"), 5);
    }
}
