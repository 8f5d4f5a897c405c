//! Buffered output.

use std::fmt::Display;
use std::io::{self, Write};

use super::{Int, Interrupt, Runtime};
use crate::limit::MAX_CAPTURED_BYTES;

#[derive(Default)]
pub(crate) struct OutputBuffer {
    /// Always empty, and without capacity, if the output is a terminal.
    pub(crate) bytes: Vec<u8>,
    /// Whether what came before `bytes` ended in the middle of a line.
    was_mid_line: bool,
    /// Since the last flush, a write has left a terminal's cursor in the middle of a line.
    pub(super) leaves_cursor_mid_line: bool,
}

impl OutputBuffer {
    /// One byte more is flushed.
    pub(crate) const MAX_BYTES: usize = (32 << 10) - 1;

    /// Writes a byte if that takes neither an allocation nor a flush, and tells whether it did.
    #[inline]
    pub(crate) fn try_push(&mut self, byte: u8) -> bool {
        let fits = self.bytes.len() != self.bytes.capacity() && self.bytes.len() < Self::MAX_BYTES;
        if fits {
            self.bytes.push(byte);
        }
        fits
    }

    /// As [`Self::try_push`], for the Unicode character with this code, if there is one.
    #[inline]
    pub(crate) fn try_push_char(&mut self, code: i64) -> bool {
        match u8::try_from(code) {
            Ok(byte) if byte.is_ascii() => self.try_push(byte),
            _ => self.try_push_wide_char(code),
        }
    }

    #[inline(never)]
    fn try_push_wide_char(&mut self, code: i64) -> bool {
        let Some(c) = Int::from(code).to_char() else { return false };
        let (length, mut bytes) = (self.bytes.len(), [0; char::MAX_LEN_UTF8]);
        let fits = length + bytes.len() <= self.bytes.capacity().min(Self::MAX_BYTES);
        if fits {
            // Copying a fixed length needs no call.
            let added = c.encode_utf8(&mut bytes).len();
            self.bytes.extend_from_slice(&bytes);
            self.bytes.truncate(length + added);
        }
        fits
    }

    fn is_mid_line(&self) -> bool {
        self.bytes.last().map_or(self.was_mid_line, |&last| last != b'\n')
    }
}

impl Runtime<'_> {
    #[inline]
    pub(crate) fn write(&mut self, bytes: &[u8]) -> Result<(), Interrupt> {
        if self.host.output_is_terminal || bytes.len() > OutputBuffer::MAX_BYTES {
            return self.write_unbuffered(bytes);
        }
        self.unwritten.bytes.extend_from_slice(bytes);
        if self.unwritten.bytes.len() > OutputBuffer::MAX_BYTES { self.flush() } else { Ok(()) }
    }

    fn write_unbuffered(&mut self, bytes: &[u8]) -> Result<(), Interrupt> {
        let Some(&last) = bytes.last() else { return Ok(()) };
        if self.host.output_is_terminal {
            self.unwritten.leaves_cursor_mid_line = last != b'\n';
        } else {
            self.flush()?;
        }
        self.unwritten.was_mid_line = last != b'\n';
        Ok(self.host.output.write_all(bytes)?)
    }

    pub(crate) fn write_char(&mut self, c: char) -> Result<(), Interrupt> {
        self.write(c.encode_utf8(&mut [0; 4]).as_bytes())
    }

    pub(crate) fn print_int(&mut self, int: &Int) -> Result<(), Interrupt> {
        match int {
            Int::Small(small) => self.write(itoa::Buffer::new().format(*small).as_bytes()),
            big @ Int::Big(_) => self.print(big),
        }
    }

    /// Prints piece by piece, so a value of any size needs no memory.
    pub(crate) fn print(&mut self, value: impl Display) -> Result<(), Interrupt> {
        struct Pieces<'r, 'a>(&'r mut Runtime<'a>, Result<(), Interrupt>);
        impl std::fmt::Write for Pieces<'_, '_> {
            fn write_str(&mut self, piece: &str) -> std::fmt::Result {
                self.0.write(piece.as_bytes()).map_err(|interrupt| {
                    self.1 = Err(interrupt);
                    std::fmt::Error
                })
            }
        }
        let mut pieces = Pieces(self, Ok(()));
        std::fmt::write(&mut pieces, format_args!("{value}")).or(pieces.1)
    }

    /// Ends the current line of output, unless there is none.
    pub(crate) fn start_line(&mut self) -> Result<(), Interrupt> {
        if self.unwritten.is_mid_line() { self.write(b"\n") } else { Ok(()) }
    }

    /// Ends the current line only on a terminal, where a prompt or an error follows it.
    pub(crate) fn start_line_on_terminal(&mut self) -> Result<(), Interrupt> {
        if self.host.output_is_terminal { self.start_line() } else { Ok(()) }
    }

    /// Writes to standard error, after what was printed before.
    pub(crate) fn print_aside(&mut self, text: impl Display) -> Result<(), Interrupt> {
        self.flush()?;
        // A program does not fail because standard error is closed.
        let _ = self.host.errors.write_all(text.to_string().as_bytes());
        Ok(())
    }

    pub(crate) fn flush(&mut self) -> Result<(), Interrupt> {
        self.unwritten.leaves_cursor_mid_line = false;
        self.unwritten.was_mid_line = self.unwritten.is_mid_line();
        let written = self.host.output.write_all(&self.unwritten.bytes);
        self.unwritten.bytes.clear();
        Ok(written.and_then(|()| self.host.output.flush())?)
    }
}

/// Output collected in memory, up to its limit.
#[derive(Default)]
pub(crate) struct Capture(pub(crate) Vec<u8>);

#[derive(Debug, thiserror::Error)]
#[error("too much output to collect")]
pub(super) struct CaptureFull;

impl Write for Capture {
    fn write(&mut self, bytes: &[u8]) -> io::Result<usize> {
        match bytes.len().min(MAX_CAPTURED_BYTES - self.0.len()) {
            0 if !bytes.is_empty() => Err(io::Error::other(CaptureFull)),
            fitting => self.0.write(&bytes[..fitting]),
        }
    }

    fn flush(&mut self) -> io::Result<()> {
        Ok(())
    }
}
