//! A program that is run an entry at a time, on the reference engine.
//!
//! An entry that fails is undone. Copying the state before each entry would take quadratic time, so
//! the session copies it only now and then, and undoes by running the entries since that copy again.

use std::any::Any;
use std::io::{self, Read};

use super::{Document, FileObserver, Parsed};
use crate::diagnostic::{Diagnostic, Report};
use crate::dialect::interactive::{Entry, EntryKind, Repl, Unclosed};
use crate::dialect::{Dialect, Language, Task};
use crate::limit::{Limit, MAX_SOURCE_BYTES};
use crate::options::RunOptions;
use crate::runtime::{Ending, Host, MemoryFiles, Observer, Outcome, Random, Runtime};
use crate::source::{Encoding, Span};

/// An undo repeats at most about one part in this many of the session's work.
const REPLAY_SHARE: u64 = 32;

/// A dialect's [`Repl`], whichever the dialect.
pub(crate) trait Session {
    fn examples(&self) -> &'static str;
    fn unclosed_after(&self, before: Unclosed, line: &str) -> Unclosed;
    fn declarations(&self) -> String;

    /// What counts as standing before the next entry, for the spans of its errors and its trace.
    fn text(&self) -> &str;

    /// Runs the program that the session starts with. Its state stays even if it fails. The spans of
    /// its errors and its trace are those of the whole file.
    fn load(&mut self, file: &Document<'_>, host: Host<'_>) -> Entered;

    fn enter(&mut self, text: &str, host: Host<'_>) -> Entered;

    /// The dialect's own `State`.
    fn state(&mut self) -> &mut dyn Any;
}

pub(crate) struct Entered {
    pub(crate) outcome: Outcome,
    /// What has changed and was not printed, a line each.
    pub(crate) changes: Vec<String>,
}

/// `None` for a dialect whose programs only make sense whole.
pub(crate) fn start_session(dialect: Dialect, options: RunOptions) -> Option<Box<dyn Session>> {
    struct Start(RunOptions);
    impl Task for Start {
        type Output = Option<Box<dyn Session>>;

        fn perform<L: Language>(self, language: L) -> Self::Output {
            Some(Box::new(LanguageSession {
                language,
                repl: language.repl()?,
                random: Random::new(self.0.seed),
                options: self.0,
                text: String::new(),
                checkpoint: None,
                work: 0,
            }))
        }
    }
    dialect.perform(Start(options))
}

struct LanguageSession<L: Language> {
    language: L,
    options: RunOptions,
    repl: Box<dyn Repl<L>>,
    random: Random,
    /// The entries so far, if the dialect keeps their code.
    text: String,
    checkpoint: Option<Checkpoint<L>>,
    /// The steps and the bytes of all entries, which also bounds the size of the state.
    work: u64,
}

/// An earlier state, and the entries that lead from it to the present one.
struct Checkpoint<L: Language> {
    repl: Box<dyn Repl<L>>,
    random: Random,
    text_length: usize,
    work: u64,
    /// Each entry's text, and the input that it read.
    entries: Vec<(String, Vec<u8>)>,
}

impl<L: Language> Session for LanguageSession<L> {
    fn examples(&self) -> &'static str {
        self.repl.examples()
    }

    fn unclosed_after(&self, before: Unclosed, line: &str) -> Unclosed {
        self.repl.unclosed_after(before, line)
    }

    fn declarations(&self) -> String {
        self.repl.declarations()
    }

    fn text(&self) -> &str {
        &self.text
    }

    fn load(&mut self, file: &Document<'_>, host: Host<'_>) -> Entered {
        self.checkpoint = None;
        let mut observer = host.observer.map(|observer| FileObserver { code: file.code(), observer });
        let host = Host {
            input: host.input,
            output: host.output,
            errors: host.errors,
            files: host.files,
            observer: observer.as_mut().map(|observer| observer as &mut dyn Observer),
            ..host
        };
        let result = self.run(file.code().text(), EntryKind::File, host);
        let entered = result.map_or_else(Entered::from, |(entered, _)| entered);
        if !self.text.is_empty() && !self.text.ends_with(['\n', '\r']) {
            self.text.push('\n');
        }
        Entered { outcome: file.outcome_in_file(entered.outcome), ..entered }
    }

    fn enter(&mut self, text: &str, host: Host<'_>) -> Entered {
        let recent = self.checkpoint.take().filter(|it| (self.work - it.work) < self.work / REPLAY_SHARE);
        let mut checkpoint = recent.unwrap_or_else(|| Checkpoint {
            repl: self.repl.copy(),
            random: self.random.clone(),
            text_length: self.text.len(),
            work: self.work,
            entries: Vec::new(),
        });
        let mut input = Recorder { input: host.input, recorded: Vec::new() };
        let host = Host {
            input: &mut input,
            output: host.output,
            errors: host.errors,
            files: host.files,
            observer: host.observer.map(|observer| observer as &mut dyn Observer),
            ..host
        };
        match self.run(text, EntryKind::Statements, host) {
            Err(refusal) => {
                self.checkpoint = Some(checkpoint);
                refusal.into()
            }
            Ok((entered, _)) if entered.outcome.ending != Ending::Finished => {
                self.restore(checkpoint);
                entered
            }
            // What it did with files cannot be repeated, so the next entry starts from a fresh copy.
            Ok((entered, UsedFiles(true))) => entered,
            Ok((entered, UsedFiles(false))) => {
                checkpoint.entries.push((text.to_owned(), input.recorded));
                self.checkpoint = Some(checkpoint);
                entered
            }
        }
    }

    fn state(&mut self) -> &mut dyn Any {
        self.checkpoint = None;
        self.repl.state()
    }
}

struct UsedFiles(bool);

impl<L: Language> LanguageSession<L> {
    fn restore(&mut self, checkpoint: Checkpoint<L>) {
        (self.repl, self.random, self.work) = (checkpoint.repl, checkpoint.random, checkpoint.work);
        self.text.truncate(checkpoint.text_length);
        for (text, input) in checkpoint.entries {
            // A person may have corrected a number, which only a terminal allows.
            let host = Host {
                input: &mut &input[..],
                output: &mut io::sink(),
                errors: &mut io::sink(),
                files: &mut MemoryFiles::default(),
                input_is_terminal: true,
                output_is_terminal: false,
                stop_requested: &false.into(),
                observer: None,
            };
            // It has run once, and runs the same way now.
            let _ = self.run(&text, EntryKind::Statements, host);
        }
    }

    /// Fails, having changed nothing, if the text is invalid or too large.
    fn run(
        &mut self,
        text: &str,
        kind: EntryKind,
        mut host: Host<'_>,
    ) -> Result<(Entered, UsedFiles), Refusal> {
        let start = self.text.len();
        let at_limit = |limit, diagnostic| {
            Refusal(Ending::Limit(limit), Report { diagnostics: vec![diagnostic], omitted: 0 })
        };
        if start + text.len() > MAX_SOURCE_BYTES {
            return Err(at_limit(Limit::SourceSize, Diagnostic::too_large(Limit::SourceSize)));
        }
        let (kind, before, whole) = self.frame(text, kind);
        let shift = (start as u32).cast_signed() - (before as u32).cast_signed();
        let in_session = |mut errors: Report| {
            move_spans(&mut errors, shift, Span::from(start..start + text.len()));
            errors
        };
        let parsed = Parsed::within_limits(self.language, &whole, Encoding::Utf8)
            .map_err(|(limit, _)| at_limit(limit, Diagnostic::limit(limit, Span::empty_at(start as u32))))?;
        // The steps of an expression would be those of the text around it.
        host.observer.take_if(|_| kind == EntryKind::Expression);
        parsed.with_stack(|| {
            let program =
                parsed.valid_program(false).map_err(|errors| Refusal(Ending::Invalid, in_session(errors)))?;
            let mut runtime = Runtime::new(host, Some(0), self.options.max_steps, self.options.halt_on_eof);
            std::mem::swap(&mut runtime.random, &mut self.random);
            let entry = Entry { tree: &parsed.tree, program: &program, kind, shift };
            let mut changes = Vec::new();
            let result = self.repl.enter(&entry, &self.options, &mut runtime).map(|lines| changes = lines);
            std::mem::swap(&mut runtime.random, &mut self.random);
            let used_files = UsedFiles(runtime.has_used_files());
            let mut outcome = runtime.conclude(result);
            self.work += outcome.steps + text.len() as u64;
            if self.repl.keeps_code() {
                self.text += text;
            } else {
                outcome.errors = in_session(outcome.errors);
            }
            Ok((Entered { outcome, changes }, used_files))
        })
    }

    /// Makes a program of an entry. Gives its kind, the entry's offset in it, and its text.
    fn frame(&self, text: &str, kind: EntryKind) -> (EntryKind, usize, String) {
        let parses = |text: &str| {
            Parsed::new(self.language, text, Encoding::Utf8)
                .is_ok_and(|parsed| parsed.with_stack(|| parsed.syntax_errors().is_empty()))
        };
        if kind == EntryKind::Statements
            && let Some([before, after]) = self.repl.around_expression(text.trim_end())
            && let whole = [before, text.trim_end(), after].concat()
            && parses(&whole)
            && !parses(text)
        {
            return (EntryKind::Expression, before.len(), whole);
        }
        let prelude = self.repl.prelude();
        (kind, prelude.len(), prelude + text)
    }
}

/// Why an entry was not run.
struct Refusal(Ending, Report);

impl From<Refusal> for Entered {
    fn from(Refusal(ending, errors): Refusal) -> Self {
        Self { outcome: Outcome { ending, ..Outcome::invalid(errors) }, changes: Vec::new() }
    }
}

/// Moves the spans of `errors`, and keeps them out of the text that was put around the `entry`.
fn move_spans(errors: &mut Report, shift: i32, entry: Span) {
    let offset = |offset: u32| offset.saturating_add_signed(shift).clamp(entry.start, entry.end);
    let moved = |span: Span| Span::new(offset(span.start), offset(span.end));
    for error in &mut errors.diagnostics {
        error.span = moved(error.span);
        error.message.related.iter_mut().for_each(|(span, _)| *span = moved(*span));
        error.message.fixes.clear();
    }
}

struct Recorder<'a> {
    input: &'a mut dyn Read,
    recorded: Vec<u8>,
}

impl Read for Recorder<'_> {
    fn read(&mut self, buffer: &mut [u8]) -> io::Result<usize> {
        let length = self.input.read(buffer)?;
        self.recorded.extend_from_slice(&buffer[..length]);
        Ok(length)
    }
}
