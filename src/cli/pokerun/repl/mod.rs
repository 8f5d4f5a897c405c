//! `--repl`: reads an entry, runs it, and shows its result.

mod editor;
mod lines;
mod piped;
mod streams;

use std::cell::RefCell;
use std::io::{self, IsTerminal};
use std::ops::ControlFlow::{self, Break, Continue};

use editor::Editor;
use lines::{Line, Lines};
use streams::{Input, Output, Stderr, UnfinishedLine};

use super::folders::Folders;
use super::interrupt::{CtrlC, STOP_REQUESTED, catch_signals, stoppable};
use super::trace::{TraceFormat, Tracer};
use super::{Pokerun, report_ending, stdio};
use crate::cli::console::{Console, PLACE};
use crate::cli::program::{MAX_FINDINGS, Origin, Program, decode};
use crate::cli::status::{Failure, Status};
use crate::cli::targets::Target;
use crate::diagnostic::one_of;
use crate::dialect::interactive::Unclosed;
use crate::dialect::{Dialect, textpcg};
use crate::document::{Entered, Session, start_session};
use crate::limit::MAX_SOURCE_BYTES;
use crate::options::RunOptions;
use crate::runtime::{Ending, Host, Observer, Outcome};
use crate::source::printable;

const HELP: &str = "\
An entry runs as soon as it is complete, and is undone if it fails.
  help                Show this
  exit, quit, Ctrl-D  End the session
  Tab                 Complete a word
  Ctrl-C              Drop the entry, or stop it while it runs
  Up, Down, Ctrl-R    Browse and search the history
Try these:
";

impl Pokerun {
    pub(super) fn run_repl(&self, console: &mut Console) -> Result<(), Failure> {
        let origin = self.path()?.map(Origin::named);
        let target = Target::new(origin.clone().unwrap_or(Origin::Stdin(None)), &self.config.lookup()?)?;
        let options = self.options(&target, console)?;
        let file = origin.map(|_| target.load()).transpose()?;
        let dialect = file.as_ref().map(|file| file.dialect).or(target.settings.dialect);
        let Some((dialect, mut session)) = dialect.zip(dialect.and_then(|it| start_session(it, options)))
        else {
            return Err(unsupported(file.as_deref()));
        };
        self.warn_of_unused_flags(&[dialect], console);
        let world = self.world.load(file.as_deref().unwrap_or(&program("", dialect)?), console)?;
        if let Some((slot, world)) = session.state().downcast_mut::<textpcg::State>().zip(world) {
            *slot = world;
        }
        let is_interactive = io::stdin().is_terminal();
        if console.is_terminal {
            stdio::flush_regularly();
        }
        catch_signals(if is_interactive { CtrlC::StopsRun } else { CtrlC::EndsProcess });
        let mut repl = Repl {
            files: Folders::new(&self.allow_dir)?,
            lines: if is_interactive {
                Lines::Terminal(Box::new(Editor::new(dialect)?))
            } else {
                Lines::piped()
            },
            trace: self.trace,
            failures: 0,
            dialect,
            session,
        };
        let flow = file.map_or(Ok(Continue(())), |file| stoppable(|| repl.load(&file, console)))?;
        if flow.is_continue() {
            repl.run_entries(console)?;
        }
        match repl.session.state().downcast_ref() {
            Some(world) if flow.is_continue() => self.world.save(world, Ending::Finished, console),
            _ => Ok(()),
        }
    }
}

struct Repl {
    dialect: Dialect,
    session: Box<dyn Session>,
    lines: Lines,
    files: Folders,
    trace: Option<TraceFormat>,
    /// The piped entries that have failed.
    failures: usize,
}

impl Repl {
    /// Breaks if the file is invalid, since there is then no state to go on from.
    fn load(&mut self, file: &Program, console: &mut Console) -> Result<ControlFlow<()>, Failure> {
        let document = match file.parse() {
            Ok(document) => document,
            Err(limit) => {
                console.eprint(&file.render(&limit, MAX_FINDINGS, console.stderr_palette));
                console.record_status(Status::LimitReached);
                return Ok(Break(()));
            }
        };
        let Entered { outcome, .. } =
            self.run(file.text(), console, |session, host| session.load(&document, host));
        let ending = outcome.ending;
        let is_refused = outcome.steps == 0 && !outcome.errors.is_empty();
        report_ending(file, outcome, self.trace, console)?;
        if is_refused || !self.lines.is_interactive() {
            console.record_status(ending.into());
        }
        Ok(if is_refused { Break(()) } else { Continue(()) })
    }

    fn run_entries(&mut self, console: &mut Console) -> Result<(), Failure> {
        if self.lines.is_interactive() {
            console.eprint(&format!("{}. Type `help` for help, and `exit` to end.\n", self.dialect.title()));
        }
        loop {
            let (entry, flow) = self.read_entry(console)?;
            match entry.trim().to_ascii_lowercase().as_str() {
                "" => {}
                "exit" | "quit" => return Ok(()),
                "help" => {
                    console.print(format!("{HELP}  {}\n", self.session.examples().replace('\n', "\n  ")));
                    console.flush();
                }
                _ if stoppable(|| self.enter(&entry, console))?.is_break() => return Ok(()),
                _ => {}
            }
            if flow.is_break() {
                return Ok(());
            }
        }
    }

    /// Reads lines until nothing is left open. Breaks at the end of the input.
    fn read_entry(&mut self, console: &mut Console) -> Result<(String, ControlFlow<()>), Failure> {
        let name = self.dialect.name();
        let prompts = [format!("{name}> "), format!("{:>width$} ", "...", width = name.len() + 1)];
        let (mut entry, mut unclosed) = (String::new(), Unclosed::default());
        loop {
            let prompt = &prompts[usize::from(!entry.is_empty())];
            let text =
                match self.lines.read_entry(prompt, || self.session.declarations() + &entry, console)? {
                    Line::Text(text) => text + "\n",
                    Line::Cancelled => return Ok((String::new(), Continue(()))),
                    Line::End => return Ok((entry, Break(()))),
                };
            // A paste can bring several lines at once.
            unclosed = text
                .split_inclusive('\n')
                .fold(unclosed, |open, line| self.session.unclosed_after(open, line));
            entry += &text;
            if unclosed.is_nothing() || entry.len() > MAX_SOURCE_BYTES {
                return Ok((entry, Continue(())));
            }
        }
    }

    fn enter(&mut self, entry: &str, console: &mut Console) -> Result<ControlFlow<()>, Failure> {
        let Entered { outcome, changes } =
            self.run(entry, console, |session, host| session.enter(entry, host));
        match outcome.ending {
            Ending::EndOfInput | Ending::Io(io::ErrorKind::BrokenPipe) => return Ok(Break(())),
            Ending::Finished => {}
            _ => self.report_failure(entry, outcome, console)?,
        }
        for change in changes {
            console.eprint(&format!("{}\n", console.stderr_palette.paint(PLACE, &printable(&change))));
        }
        Ok(Continue(()))
    }

    fn report_failure(
        &mut self,
        entry: &str,
        outcome: Outcome,
        console: &mut Console,
    ) -> Result<(), Failure> {
        let ending = outcome.ending;
        // For a person who types the entries, a failed one is no failure of the tool.
        if !self.lines.is_interactive() {
            console.record_status(ending.into());
            self.failures += 1;
        }
        // Quoting the source takes time in proportion to the whole session.
        if self.failures > MAX_FINDINGS && self.trace.is_none() && !outcome.errors.is_empty() {
            for error in &outcome.errors.diagnostics {
                console.eprint(&format!("{}\n", printable(&error.to_string())));
            }
            return Ok(());
        }
        report_ending(
            &program(&[self.session.text(), entry].concat(), self.dialect)?,
            outcome,
            self.trace,
            console,
        )?;
        if ending == Ending::Interrupted && self.lines.is_interactive() {
            console.eprint("The entry is undone.\n");
        }
        Ok(())
    }

    /// Gives `action` the session, and a host that shares the screen and the input with the prompt.
    fn run(
        &mut self,
        text: &str,
        console: &Console,
        action: impl FnOnce(&mut dyn Session, Host<'_>) -> Entered,
    ) -> Entered {
        let whole_text = self.trace.map(|format| ([self.session.text(), text].concat(), format));
        let mut tracer = whole_text.as_ref().map(|(text, format)| Tracer::new(text, *format));
        let line = RefCell::<UnfinishedLine>::default();
        let host = Host {
            input_is_terminal: self.lines.is_interactive(),
            output_is_terminal: console.is_terminal,
            input: &mut Input::new(&mut self.lines, &line),
            output: &mut Output { line: &line, is_terminal: console.is_terminal },
            errors: &mut Stderr(&line),
            files: &mut self.files,
            stop_requested: &STOP_REQUESTED,
            observer: tracer.as_mut().map(|tracer| tracer as &mut dyn Observer),
        };
        let entered = action(&mut *self.session, host);
        line.take().finish();
        entered
    }
}

/// `text` as a program that error messages can quote.
fn program(text: &str, dialect: Dialect) -> Result<Program, Failure> {
    const NAME: &str = "<repl>";
    // The mark keeps a text with zero bytes from being taken for UTF-16.
    let bytes = ["\u{feff}", text].concat().into_bytes();
    Ok(Program { name: NAME.to_owned(), source: decode(NAME.as_ref(), bytes)?, dialect })
}

fn unsupported(file: Option<&Program>) -> Failure {
    let has_one = |dialect: &&Dialect| start_session(**dialect, RunOptions::default()).is_some();
    let names: Vec<&str> = Dialect::ALL.iter().filter(has_one).map(|dialect| dialect.name()).collect();
    match file {
        Some(file) => Failure::about(
            &file.name,
            format!("this is {}, but `--repl` needs {}", file.dialect.name(), one_of(&names)),
        ),
        None => Failure::new(format!("`--repl` needs `--dialect` with {}", one_of(&names))),
    }
}
