//! Lines from a pipe or a file, in any encoding and with any line ending that a program may have.

use std::io::{self, BufRead};

use crate::limit::MAX_SOURCE_BYTES;
use crate::source::Source;

pub(super) struct PipedLines<R> {
    input: R,
    /// `None` until the first bytes have come.
    units: Option<Units>,
    /// The start of a line, which an interrupted read must not lose.
    line: Vec<u8>,
    is_after_cr: bool,
}

#[derive(Clone, Copy)]
enum Units {
    Bytes,
    Utf16Le,
    Utf16Be,
}

impl<R: BufRead> PipedLines<R> {
    pub(super) fn new(input: R) -> Self {
        Self { input, units: None, line: Vec::new(), is_after_cr: false }
    }

    /// The next line without its ending. It reads no further, so that each entry is answered at once.
    pub(super) fn read(&mut self) -> io::Result<Option<String>> {
        let units = match self.units {
            Some(units) => units,
            None => *self.units.insert(Units::of(self.input.fill_buf()?)),
        };
        let mut byte = [0];
        while self.input.read(&mut byte)? > 0 {
            self.line.extend(byte);
            if self.line.len() > MAX_SOURCE_BYTES {
                return Err(io::ErrorKind::FileTooLarge.into());
            }
            let Some((last, start)) = units.last_of(&self.line) else { continue };
            let is_after_cr = std::mem::replace(&mut self.is_after_cr, last == 0x0d);
            if matches!(last, 0x0a | 0x0d) {
                self.line.truncate(start);
                if !(is_after_cr && last == 0x0a) {
                    return self.take_line(units).map(Some);
                }
            }
        }
        (!self.line.is_empty()).then(|| self.take_line(units)).transpose()
    }

    fn take_line(&mut self, units: Units) -> io::Result<String> {
        let source = Source::decode([units.mark(), &std::mem::take(&mut self.line)].concat());
        Ok(source.map_err(io::Error::other)?.text().trim_start_matches('\u{feff}').to_owned())
    }
}

impl Units {
    /// Without a mark, UTF-16 shows in the zero byte of its first letter.
    fn of(start: &[u8]) -> Self {
        match start {
            [0xff, ..] | [1..=0xff, 0, ..] => Self::Utf16Le,
            [0xfe | 0, ..] => Self::Utf16Be,
            _ => Self::Bytes,
        }
    }

    fn mark(self) -> &'static [u8] {
        match self {
            Self::Bytes => b"",
            Self::Utf16Le => b"\xff\xfe",
            Self::Utf16Be => b"\xfe\xff",
        }
    }

    /// The unit that ends `bytes`, if it is whole, and its offset.
    fn last_of(self, bytes: &[u8]) -> Option<(u16, usize)> {
        let decode = match self {
            Self::Bytes => return Some(((*bytes.last()?).into(), bytes.len() - 1)),
            Self::Utf16Le => u16::from_le_bytes,
            Self::Utf16Be => u16::from_be_bytes,
        };
        let ([.., last], []) = bytes.as_chunks() else { return None };
        Some((decode(*last), bytes.len() - 2))
    }
}
