//! Where the lines come from: a line editor with a history, or a pipe.

use std::fs;
use std::io::{self, BufRead, Read};
use std::path::{Path, PathBuf};

use rustyline::error::ReadlineError;
use rustyline::{Behavior, Config, DefaultEditor};

use crate::cli::console::Console;
use crate::cli::paths::folder_of;
use crate::cli::program::{Origin, decode};
use crate::cli::status::{Failure, reason};
use crate::dialect::Dialect;
use crate::headroom::{self, TRIFLE_BYTES};
use crate::limit::MAX_SOURCE_BYTES;

const HISTORY_LINES: usize = 1000;

pub(super) enum Lines {
    Typed { editor: Box<DefaultEditor>, history: Option<PathBuf> },
    Piped,
}

pub(super) enum Line<T> {
    /// With its line ending.
    Text(T),
    /// Ctrl-C.
    Dropped,
    End,
}

impl Lines {
    pub(super) fn typed(dialect: Dialect) -> Result<Self, Failure> {
        // The terminal itself takes the prompts, so that standard output can go elsewhere.
        let config = Config::builder().behavior(Behavior::PreferTerm).max_history_size(HISTORY_LINES);
        let mut editor = config
            .and_then(|config| DefaultEditor::with_config(config.build()))
            .map_err(|error| Failure::about("cannot use the terminal", error))?;
        let history = state_folder().map(|folder| folder.join("pokekit").join(format!("{dialect}.history")));
        if let Some(path) = &history {
            // There is none before the first session.
            let _ = editor.load_history(path);
        }
        Ok(Self::Typed { editor: Box::new(editor), history })
    }

    /// A line of an entry.
    pub(super) fn read(&mut self, prompt: &str, console: &mut Console) -> Result<Line<String>, Failure> {
        let stdin = Origin::Stdin(None);
        let bytes =
            match self.read_bytes(prompt).map_err(|error| Failure::io("read", stdin.path(), &error))? {
                Line::Text(bytes) => bytes,
                Line::Dropped => return Ok(Line::Dropped),
                Line::End => return Ok(Line::End),
            };
        let line = decode(stdin.path(), bytes)?.text().trim_end_matches(['\n', '\r']).to_owned();
        self.remember(&line, console);
        Ok(Line::Text(line + "\n"))
    }

    /// A line of an entry, or of a running program's input.
    pub(super) fn read_bytes(&mut self, prompt: &str) -> io::Result<Line<Vec<u8>>> {
        let Self::Typed { editor, .. } = self else {
            let bytes = read_line(io::stdin().lock().take(MAX_SOURCE_BYTES as u64 + 1))?;
            return Ok(if bytes.is_empty() { Line::End } else { Line::Text(bytes) });
        };
        match editor.readline(prompt) {
            Ok(line) => Ok(Line::Text((line + "\n").into_bytes())),
            Err(ReadlineError::Eof) => Ok(Line::End),
            Err(ReadlineError::Interrupted) => Ok(Line::Dropped),
            // A key that is not UTF-8 costs the line, not the session.
            Err(ReadlineError::Io(error)) if error.kind() == io::ErrorKind::InvalidData => Ok(Line::Dropped),
            Err(error) => Err(io_error(error)),
        }
    }

    /// Saves each line at once, so that none is lost however the session ends.
    fn remember(&mut self, line: &str, console: &mut Console) {
        let Self::Typed { editor, history } = self else { return };
        if editor.add_history_entry(line).is_ok_and(|is_new| is_new)
            && let Some(path) = history.as_deref()
            && let Err(error) = append_history(editor, path)
        {
            console.warn(&format!("cannot keep the history in {}: {}", path.display(), reason(&error)));
            *history = None;
        }
    }
}

fn append_history(editor: &mut DefaultEditor, path: &Path) -> io::Result<()> {
    fs::create_dir_all(folder_of(path))?;
    editor.append_history(path).map_err(io_error)
}

/// Stops while there is still room for the copies that a line goes through.
fn read_line(mut input: impl BufRead) -> io::Result<Vec<u8>> {
    const COPIES: usize = 4;
    let mut bytes = Vec::new();
    while input.by_ref().take(TRIFLE_BYTES as u64).read_until(b'\n', &mut bytes)? > 0
        && !bytes.ends_with(b"\n")
    {
        headroom::ensure(COPIES * bytes.len()).map_err(|_| io::ErrorKind::OutOfMemory)?;
    }
    Ok(bytes)
}

fn io_error(error: ReadlineError) -> io::Error {
    match error {
        ReadlineError::Io(error) => error,
        other => io::Error::other(other),
    }
}

fn state_folder() -> Option<PathBuf> {
    let named = |variable| std::env::var_os(variable).map(PathBuf::from).filter(|path| path.is_absolute());
    let at_home = || Some(std::env::home_dir()?.join(".local/state"));
    named("XDG_STATE_HOME").or_else(|| named("LOCALAPPDATA")).or_else(at_home)
}
