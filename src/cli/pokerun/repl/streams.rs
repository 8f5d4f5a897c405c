//! A running entry's streams. They share the screen and the input with the line editor.

use std::cell::RefCell;
use std::collections::VecDeque;
use std::io::{self, Read, Write};
use std::sync::atomic::Ordering;

use super::lines::{Line, Lines};
use crate::cli::console::write_stderr;
use crate::cli::pokerun::interrupt::STOP_REQUESTED;

/// The terminal's current line. The line editor would erase it, so it is finished first.
#[derive(Default)]
pub(super) struct UnfinishedLine {
    /// The program has left the terminal's cursor after some output.
    has_output: bool,
    /// The prompt of a read, kept back for the editor to draw.
    prompt: String,
}

impl UnfinishedLine {
    /// Moves to a fresh line, and gives the prompt.
    pub(super) fn finish(self) -> String {
        if self.has_output {
            // If the terminal is gone, the next write reports that.
            let _ = io::stdout().write_all(b"\n");
        }
        self.prompt
    }
}

/// Gives a program one line at a time, so that it takes none of the next entry.
pub(super) struct Input<'a> {
    lines: &'a mut Lines,
    line: &'a RefCell<UnfinishedLine>,
    unread: VecDeque<u8>,
}

impl<'a> Input<'a> {
    pub(super) fn new(lines: &'a mut Lines, line: &'a RefCell<UnfinishedLine>) -> Self {
        Self { lines, line, unread: VecDeque::new() }
    }
}

impl Read for Input<'_> {
    fn read(&mut self, buffer: &mut [u8]) -> io::Result<usize> {
        if self.unread.is_empty() {
            match self.lines.read_input(&self.line.take().finish())? {
                Line::Text(text) => self.unread = (text + "\n").into_bytes().into(),
                Line::End => {}
                Line::Cancelled => {
                    STOP_REQUESTED.store(true, Ordering::SeqCst);
                    return Err(io::ErrorKind::Interrupted.into());
                }
            }
        }
        self.unread.read(buffer)
    }
}

pub(super) struct Output<'a> {
    pub(super) line: &'a RefCell<UnfinishedLine>,
    pub(super) is_terminal: bool,
}

impl Write for Output<'_> {
    fn write(&mut self, bytes: &[u8]) -> io::Result<usize> {
        io::stdout().write_all(bytes)?;
        if let Some(&last) = bytes.last() {
            self.line.borrow_mut().has_output = self.is_terminal && last != b'\n';
        }
        Ok(bytes.len())
    }

    fn flush(&mut self) -> io::Result<()> {
        io::stdout().flush()
    }
}

/// Standard error. A text without a final line break is the prompt of a read.
pub(super) struct Stderr<'a>(pub(super) &'a RefCell<UnfinishedLine>);

impl Write for Stderr<'_> {
    fn write(&mut self, bytes: &[u8]) -> io::Result<usize> {
        let text = String::from_utf8_lossy(bytes);
        if text.ends_with('\n') {
            write_stderr(&(self.0.take().finish() + &text));
        } else {
            self.0.borrow_mut().prompt = text.into_owned();
        }
        Ok(bytes.len())
    }

    fn flush(&mut self) -> io::Result<()> {
        Ok(())
    }
}
