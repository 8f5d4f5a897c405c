//! Where the lines come from: a line editor, or a pipe.

use std::io::{self, BufReader};

use super::editor::Editor;
use super::piped::PipedLines;
use crate::cli::console::Console;
use crate::cli::pokerun::stdio::Stdin;
use crate::cli::program::Origin;
use crate::cli::status::Failure;
use crate::limit::Limit;

pub(super) enum Lines {
    Terminal(Box<Editor>),
    Piped(PipedLines<BufReader<Stdin>>),
}

pub(super) enum Line {
    /// Without its line ending.
    Text(String),
    /// Ctrl-C.
    Cancelled,
    End,
}

impl Lines {
    pub(super) fn piped() -> Self {
        Self::Piped(PipedLines::new(BufReader::new(Stdin)))
    }

    pub(super) fn is_interactive(&self) -> bool {
        matches!(self, Self::Terminal(_))
    }

    /// A line of an entry. `program` gives the text that completion takes to stand before it.
    pub(super) fn read_entry(
        &mut self,
        prompt: &str,
        program: impl FnOnce() -> String,
        console: &mut Console,
    ) -> Result<Line, Failure> {
        let line = match self {
            Self::Terminal(editor) => editor.read(prompt, Some(program())),
            Self::Piped(_) => loop {
                match self.read_input(prompt) {
                    Err(error) if error.kind() == io::ErrorKind::Interrupted => {}
                    line => break line,
                }
            },
        };
        if let (Self::Terminal(editor), Ok(Line::Text(line))) = (self, &line) {
            editor.add_to_history(line, console);
        }
        let stdin = Origin::Stdin(None);
        line.map_err(|error| match error.kind() {
            io::ErrorKind::FileTooLarge => Failure::too_large(stdin.path().display(), Limit::SourceSize),
            _ => Failure::io("read", stdin.path(), &error),
        })
    }

    /// A line of a running program's input.
    pub(super) fn read_input(&mut self, prompt: &str) -> io::Result<Line> {
        match self {
            Self::Terminal(editor) => editor.read(prompt, None),
            Self::Piped(lines) => Ok(lines.read()?.map_or(Line::End, Line::Text)),
        }
    }
}
