//! The line editor, with its history and its completion.

use std::fs;
use std::io;
use std::path::PathBuf;

use rustyline::completion::Completer;
use rustyline::error::ReadlineError;
use rustyline::history::DefaultHistory;
use rustyline::{Behavior, CompletionType, Config, Context};

use super::lines::Line;
use crate::cli::console::Console;
use crate::cli::paths::folder_of;
use crate::cli::status::{Failure, reason};
use crate::dialect::Dialect;
use crate::document::Document;

const HISTORY_LINES: usize = 1000;

pub(super) struct Editor {
    inner: rustyline::Editor<Completion, DefaultHistory>,
    dialect: Dialect,
    history: Option<PathBuf>,
}

impl Editor {
    pub(super) fn new(dialect: Dialect) -> Result<Self, Failure> {
        // The prompts go straight to the terminal, so that standard output can go elsewhere.
        let config = Config::builder().behavior(Behavior::PreferTerm).completion_type(CompletionType::List);
        let mut editor = config
            .max_history_size(HISTORY_LINES)
            .and_then(|config| rustyline::Editor::with_config(config.build()))
            .map_err(|error| Failure::about("cannot use the terminal", error))?;
        let history = state_folder().map(|folder| folder.join("pokekit").join(format!("{dialect}.history")));
        if let Some(path) = &history {
            // There is none before the first session.
            let _ = editor.load_history(path);
        }
        Ok(Self { inner: editor, dialect, history })
    }

    /// Tab completes the line as the continuation of `program`. Without one, the line is plain text.
    pub(super) fn read(&mut self, prompt: &str, program: Option<String>) -> io::Result<Line> {
        self.inner.set_helper(Some(Completion { dialect: self.dialect, program }));
        match self.inner.readline(prompt) {
            Ok(line) => Ok(Line::Text(line)),
            Err(ReadlineError::Eof) => Ok(Line::End),
            Err(ReadlineError::Interrupted) => Ok(Line::Cancelled),
            // A key that is not UTF-8 cancels the line, but does not end the session.
            Err(ReadlineError::Io(error)) if error.kind() == io::ErrorKind::InvalidData => {
                Ok(Line::Cancelled)
            }
            Err(error) => Err(io_error(error)),
        }
    }

    /// Saves each line at once, so that none is lost however the session ends.
    pub(super) fn add_to_history(&mut self, line: &str, console: &mut Console) {
        if self.inner.add_history_entry(line).is_ok_and(|is_new| is_new)
            && let Some(path) = self.history.as_deref()
            && let Err(error) = fs::create_dir_all(folder_of(path))
                .and_then(|()| self.inner.append_history(path).map_err(io_error))
        {
            console.warn(&format!("cannot keep the history in {}: {}", path.display(), reason(&error)));
            self.history = None;
        }
    }
}

struct Completion {
    dialect: Dialect,
    program: Option<String>,
}

impl Completion {
    /// Where the unfinished word at the end of `line` starts, and what it could become.
    fn candidates(&self, line: &str) -> Option<(usize, Vec<String>)> {
        let program = self.program.as_ref().filter(|_| line.ends_with(is_in_word))?;
        let text = format!("{program}{line}");
        let found = Document::parse(&text, self.dialect).ok()?.assistant().completions(text.len() as u32);
        let start = found.typed.range().start.checked_sub(program.len())?;
        let typed = line[start..].to_lowercase();
        let mut candidates = Vec::new();
        for item in found.items {
            match item.text.to_lowercase().strip_prefix(&typed) {
                Some(rest) if rest.starts_with(|c: char| is_in_word(c) || c.is_numeric()) => {
                    candidates.push(item.text);
                }
                // The word is whole as it stands.
                Some(_) => return None,
                None => {}
            }
        }
        (!typed.is_empty() && !candidates.is_empty()).then_some((start, candidates))
    }
}

fn is_in_word(c: char) -> bool {
    c.is_alphabetic() || matches!(c, '_' | '.')
}

impl Completer for Completion {
    type Candidate = String;

    /// Where there is no word to finish, Tab is a tab, since it may be part of a pasted program.
    fn complete(
        &self,
        line: &str,
        cursor: usize,
        _: &Context<'_>,
    ) -> rustyline::Result<(usize, Vec<String>)> {
        Ok(self.candidates(&line[..cursor]).unwrap_or_else(|| (cursor, vec!["\t".to_owned()])))
    }
}

impl rustyline::Helper for Completion {}
impl rustyline::highlight::Highlighter for Completion {}
impl rustyline::validate::Validator for Completion {}
impl rustyline::hint::Hinter for Completion {
    type Hint = String;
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
