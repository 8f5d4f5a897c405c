//! Buffered input: bytes, characters, lines and integers.

use std::io;

use super::{Int, Interrupt, Runtime, Text};
use crate::diagnostic::Message;
use crate::limit::{Limit, MAX_TEXT_BYTES};
use crate::source::abridge;

const BUFFER_BYTES: usize = 8 << 10;
/// So many digits always fit a machine word.
const WORD_DIGITS: usize = 18;

#[derive(Default)]
pub(crate) struct InputBuffer {
    pub(crate) bytes: Vec<u8>,
    /// The index of the first byte that the program has not read.
    pub(crate) next: usize,
    is_at_end: bool,
}

/// These read only what is wholly in the buffer, and otherwise nothing.
impl InputBuffer {
    #[inline]
    pub(crate) fn peek(&self) -> Option<u8> {
        self.bytes.get(self.next).copied()
    }

    /// A line of valid UTF-8, without its ending.
    fn take_line(&mut self) -> Option<&str> {
        let rest = &self.bytes[self.next..];
        let line = str::from_utf8(&rest[..memchr::memchr(b'\n', rest)?]).ok()?;
        self.next += line.len() + 1;
        Some(line.strip_suffix('\r').unwrap_or(line))
    }

    /// A few digits, and the space or line feed after them.
    fn take_digits(&mut self) -> Option<i64> {
        let mut number = 0;
        for (index, &byte) in self.bytes[self.next..].iter().enumerate() {
            match byte {
                b'0'..=b'9' if index < WORD_DIGITS => number = number * 10 + i64::from(byte - b'0'),
                b' ' | b'\n' if index > 0 => {
                    self.next += index + 1;
                    return Some(number);
                }
                _ => break,
            }
        }
        None
    }
}

impl Runtime<'_> {
    /// `None` at the end of the input, unless the run halts there.
    pub(crate) fn read_byte(&mut self) -> Result<Option<u8>, Interrupt> {
        match self.take_if(|_| true)? {
            None if self.halt_on_eof => Err(Interrupt::EndOfInput),
            byte => Ok(byte),
        }
    }

    /// One UTF-8 character; `None` at the end of the input, unless the run halts there.
    pub(crate) fn read_char(&mut self) -> Result<Option<char>, Interrupt> {
        let Some(first) = self.read_byte()? else { return Ok(None) };
        let mut bytes = [first, 0, 0, 0];
        let length = first.leading_ones().clamp(1, 4) as usize;
        for byte in &mut bytes[1..length] {
            *byte = self.take_if(|next| next.leading_ones() == 1)?.unwrap_or(0);
        }
        let text = str::from_utf8(&bytes[..length]).map_err(|_| not_utf8(first))?;
        Ok(text.chars().next())
    }

    /// One line without its LF or CRLF. The end of the input is an error.
    pub(crate) fn read_line(&mut self) -> Result<Text, Interrupt> {
        if let Some(line) = self.unread.take_line() {
            return Ok(Text::new(line)?);
        }
        self.prompt("text? ")?;
        self.expect_more("a line")?;
        let line = self.take_line(MAX_TEXT_BYTES + 2)?;
        if line.len() > MAX_TEXT_BYTES {
            return Err(Limit::StringSize.into());
        }
        let line = str::from_utf8(&line).map_err(|error| not_utf8(line[error.valid_up_to()]))?;
        Ok(Text::new(line)?)
    }

    /// Skips white space, then takes a sign, digits, and the one space or line ending after them.
    /// A number that does not fit in memory stays unread, so that the VM can make room and try again.
    pub(crate) fn read_int(&mut self) -> Result<Int, Interrupt> {
        if let Some(number) = self.unread.take_digits() {
            return Ok(number.into());
        }
        loop {
            self.prompt("number? ")?;
            while self.take_if(|byte| byte.is_ascii_whitespace())?.is_some() {}
            self.expect_more("an integer")?;
            let mut written = String::new();
            written.extend(self.take_if(|byte| matches!(byte, b'+' | b'-'))?.map(char::from));
            while let Some(digit) = self.take_if(|byte| byte.is_ascii_digit())? {
                written.push(digit.into());
                if written.len() > MAX_TEXT_BYTES {
                    return Err(Limit::IntegerSize.into());
                }
            }
            if let Some(number) = Int::parse(&written) {
                let InputBuffer { bytes, next, .. } = &mut self.unread;
                let number = number.inspect_err(|_| drop(bytes.splice(*next..*next, written.bytes())))?;
                if self.take_if(|byte| byte.is_ascii_whitespace())? == Some(b'\r') {
                    self.take_if(|byte| byte == b'\n')?;
                }
                return Ok(number);
            }
            written += &String::from_utf8_lossy(&self.take_line(BUFFER_BYTES)?);
            if !self.host.input_is_terminal {
                return Err(Message::new(format!(
                    "expected an integer, but the input has `{}`",
                    abridge(&written)
                ))
                .noting_byte_order_mark(&written)
                .into());
            }
            self.print_aside("That is not an integer.\n")?;
        }
    }

    fn expect_more(&mut self, wanted: &str) -> Result<(), Interrupt> {
        match self.peek()? {
            Some(_) => Ok(()),
            None if self.halt_on_eof => Err(Interrupt::EndOfInput),
            None => Err(Message::new(format!("expected {wanted}, but the input has ended"))
                .help("`--halt-on-eof` ends the program here instead")
                .into()),
        }
    }

    fn prompt(&mut self, prompt: &str) -> Result<(), Interrupt> {
        let will_wait = self.unread.bytes[self.unread.next..].is_empty() && !self.unread.is_at_end;
        if self.host.input_is_terminal && will_wait { self.print_aside(prompt) } else { Ok(()) }
    }

    fn take_line(&mut self, max_bytes: usize) -> Result<Vec<u8>, Interrupt> {
        let mut line = Vec::new();
        while line.len() < max_bytes
            && let Some(byte) = self.take_if(|_| true)?
        {
            if byte == b'\n' {
                line.pop_if(|last| *last == b'\r');
                break;
            }
            line.push(byte);
        }
        Ok(line)
    }

    #[inline]
    fn take_if(&mut self, is_wanted: impl Fn(u8) -> bool) -> Result<Option<u8>, Interrupt> {
        let byte = self.peek()?.filter(|&byte| is_wanted(byte));
        self.unread.next += usize::from(byte.is_some());
        Ok(byte)
    }

    #[inline]
    fn peek(&mut self) -> Result<Option<u8>, Interrupt> {
        if self.unread.next == self.unread.bytes.len() && !self.unread.is_at_end {
            self.refill()?;
        }
        Ok(self.unread.peek())
    }

    #[cold]
    fn refill(&mut self) -> Result<(), Interrupt> {
        // The read may wait for someone who has yet to see the question.
        self.flush()?;
        let mut bytes = std::mem::take(&mut self.unread).bytes;
        bytes.resize(BUFFER_BYTES, 0);
        let length = loop {
            match self.host.input.read(&mut bytes) {
                Err(error) if error.kind() == io::ErrorKind::Interrupted => self.poll()?,
                read => break read?,
            }
        };
        bytes.truncate(length);
        self.unread = InputBuffer { bytes, next: 0, is_at_end: length == 0 };
        Ok(())
    }
}

fn not_utf8(byte: u8) -> Message {
    Message::new(format!("the input is not UTF-8: it has the byte 0x{byte:02X}"))
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::runtime::{Host, MemoryFiles};

    /// Runs `reads` on `input`, and gives their result and what went to standard error.
    fn reading<T>(
        mut input: &[u8],
        on_terminal: bool,
        reads: impl FnOnce(&mut Runtime<'_>) -> T,
    ) -> (T, String) {
        let mut errors = Vec::new();
        let host = Host {
            input: &mut input,
            output: &mut io::sink(),
            errors: &mut errors,
            files: &mut MemoryFiles::default(),
            input_is_terminal: on_terminal,
            output_is_terminal: false,
            stop_requested: &false.into(),
            observer: None,
        };
        let result = reads(&mut Runtime::new(host, None, None, false));
        (result, String::from_utf8(errors).unwrap())
    }

    fn read_int(runtime: &mut Runtime<'_>) -> Result<Int, Interrupt> {
        runtime.read_int()
    }

    fn fault_of<T: std::fmt::Debug>(result: Result<T, Interrupt>) -> String {
        match result {
            Err(Interrupt::Fault(message)) => message.text,
            other => panic!("{other:?}"),
        }
    }

    #[test]
    fn an_integer_read_takes_one_separator() {
        reading(b" \n-12\r\n\n+99999999999999999999  ", false, |runtime| {
            assert_eq!(runtime.read_int().unwrap(), Int::from(-12));
            assert_eq!(runtime.read_char().unwrap(), Some('\n'));
            assert_eq!(runtime.read_int().unwrap().to_string(), "99999999999999999999");
            assert_eq!(runtime.read_char().unwrap(), Some(' '));
            assert_eq!(fault_of(runtime.read_int()), "expected an integer, but the input has ended");
        });
    }

    #[test]
    fn a_bad_integer_is_an_error_except_on_a_terminal() {
        let (result, asides) = reading(b"-x\n7\n", false, read_int);
        assert_eq!(
            (fault_of(result).as_str(), asides.as_str()),
            ("expected an integer, but the input has `-x`", "")
        );
        let (result, asides) = reading(b"-x\n7\n", true, read_int);
        assert_eq!((result.unwrap(), asides.as_str()), (Int::from(7), "number? That is not an integer.\n"));
    }

    #[test]
    fn characters_and_lines_are_utf8() {
        reading(b"\xe2\x99\x80a\r\n\xe9b", false, |runtime| {
            assert_eq!(runtime.read_char().unwrap(), Some('♀'));
            assert_eq!(&*runtime.read_line().unwrap().as_str(), "a");
            assert_eq!(fault_of(runtime.read_char()), "the input is not UTF-8: it has the byte 0xE9");
            assert_eq!(&*runtime.read_line().unwrap().as_str(), "b");
            assert_eq!(runtime.read_char().unwrap(), None);
        });
    }
}
