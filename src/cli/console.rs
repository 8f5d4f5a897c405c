//! Standard output and standard error, their colours, and the exit status so far.

use std::io::{self, BufWriter, IsTerminal, Stdout, Write};
use std::ops::ControlFlow;
use std::process::ExitCode;

use anstream::AutoStream;
use anstream::stream::RawStream;
use clap::ColorChoice;
use clap::builder::styling::{AnsiColor, Style};

use super::status::{Failure, Status, reason};
use crate::diagnostic::Palette;
use crate::source::{Source, printable, printable_char};

pub(crate) const BAD: Style = AnsiColor::Red.on_default();
pub(crate) const WARNING: Style = AnsiColor::Yellow.on_default();
pub(crate) const GOOD: Style = AnsiColor::Green.on_default();
pub(crate) const PLACE: Style = AnsiColor::Cyan.on_default();

/// Printing never fails on the spot: lost output is reported once, at the end.
pub(crate) struct Console {
    /// For standard output, which carries only the product.
    pub(crate) palette: Palette,
    /// For standard error, which carries everything else.
    pub(crate) stderr_palette: Palette,
    /// Whether a person watches standard output.
    pub(crate) is_terminal: bool,
    output: BufWriter<Stdout>,
    output_error: Option<io::Error>,
    status: Status,
}

impl Console {
    pub(crate) fn new(color: ColorChoice) -> Self {
        Self {
            palette: palette_for(io::stdout(), color),
            stderr_palette: palette_for(io::stderr(), color),
            is_terminal: io::stdout().is_terminal(),
            output: BufWriter::new(io::stdout()),
            output_error: None,
            status: Status::Success,
        }
    }

    /// Writes to standard output. The caller has escaped what needs it.
    pub(crate) fn print(&mut self, bytes: impl AsRef<[u8]>) {
        if self.output_error.is_none() {
            self.output_error = self.output.write_all(bytes.as_ref()).err();
        }
        if self.is_terminal {
            self.flush();
        }
    }

    /// Writes a whole file to standard output: its very bytes, unless they could steer a terminal.
    pub(crate) fn print_file(&mut self, bytes: Vec<u8>) {
        if !self.is_terminal {
            return self.print(bytes);
        }
        match Source::decode(bytes) {
            Ok(source) => self.print(printable_lines(source.text())),
            Err(error) => self.fail(&Failure::about("cannot show the text", error)),
        }
    }

    /// Writes to standard error, after what was printed before.
    pub(crate) fn eprint(&mut self, text: &str) {
        self.flush();
        write_stderr(text);
    }

    pub(crate) fn warn(&mut self, message: &str) {
        self.eprint(&format!("{} {}\n", self.stderr_palette.paint(WARNING, "warning:"), printable(message)));
    }

    pub(crate) fn fail(&mut self, failure: &Failure) {
        self.eprint(&format!(
            "{} {}\n",
            self.stderr_palette.paint(BAD, "error:"),
            printable(&failure.message)
        ));
        self.record_status(failure.status);
    }

    pub(crate) fn record_status(&mut self, status: Status) {
        self.status = self.status.max(status);
    }

    /// Prints the closing count, unless the work was cut short.
    pub(crate) fn print_summary(&mut self, summary: &str) {
        self.flush();
        if self.output_error.is_none() {
            write_stderr(&format!("{summary}\n"));
        }
    }

    /// Breaks once standard output is lost, since nobody would see the rest.
    pub(crate) fn flow(&self) -> ControlFlow<()> {
        if self.output_error.is_some() { ControlFlow::Break(()) } else { ControlFlow::Continue(()) }
    }

    pub(crate) fn finish(mut self) -> ExitCode {
        self.flush();
        if let Some(error) =
            self.output_error.as_ref().filter(|error| error.kind() != io::ErrorKind::BrokenPipe)
        {
            self.fail(&Failure::new(format!("cannot write to standard output: {}", reason(error))));
        }
        self.status.code().into()
    }

    pub(crate) fn flush(&mut self) {
        if self.output_error.is_none() {
            self.output_error = self.output.flush().err();
        }
    }
}

/// Writes to standard error. If that fails, there is nowhere left to say so.
pub(crate) fn write_stderr(text: &str) {
    let _ = io::stderr().write_all(text.as_bytes());
}

/// `text` with a stand-in for each control character that does not end a line.
pub(crate) fn printable_lines(text: &str) -> String {
    text.replace("\r\n", "\n").chars().map(|c| if c == '\n' { c } else { printable_char(c) }).collect()
}

/// "1 file", "2 files".
pub(crate) fn counted(count: usize, noun: &str) -> String {
    format!("{count} {noun}{}", if count == 1 { "" } else { "s" })
}

fn palette_for(stream: impl RawStream, color: ColorChoice) -> Palette {
    // A Windows console shows escape codes as text until it is told to obey them, which wrapping it does.
    let choice = match color {
        ColorChoice::Always => AutoStream::always_ansi(stream).current_choice(),
        ColorChoice::Auto => AutoStream::auto(stream).current_choice(),
        ColorChoice::Never => anstream::ColorChoice::Never,
    };
    if choice == anstream::ColorChoice::AlwaysAnsi { Palette::Colored } else { Palette::Plain }
}
