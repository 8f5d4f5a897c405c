//! `--repl`: reads an entry, runs it, and shows its result.

mod lines;
mod streams;

use std::cell::RefCell;
use std::io::{self, IsTerminal};
use std::ops::ControlFlow;

use lines::{Line, Lines};
use streams::{Asides, Input, Output, UnfinishedLine};

use super::folders::Folders;
use super::interrupt::{CtrlC, STOP_REQUESTED, catch_signals, stoppable};
use super::trace::{TraceFormat, Tracer};
use super::{Pokerun, report_ending};
use crate::cli::console::{Console, PLACE, paint};
use crate::cli::program::{MAX_FINDINGS, Origin, Program, decode};
use crate::cli::status::{Failure, Status};
use crate::cli::targets::Target;
use crate::diagnostic::{Report, one_of};
use crate::dialect::{Dialect, textpcg};
use crate::document::{Entered, Session, start_session};
use crate::options::RunOptions;
use crate::runtime::{Ending, Host, Observer};
use crate::source::printable;

impl Pokerun {
    pub(super) fn run_repl(&self, console: &mut Console) -> Result<(), Failure> {
        let target = Target::new(Origin::Stdin(None), &self.config.lookup()?)?;
        let options = self.options(&target, console)?;
        let dialect = target.settings.dialect;
        let Some((dialect, mut session)) = dialect.zip(dialect.and_then(|it| start_session(it, options)))
        else {
            return Err(unsupported());
        };
        self.warn_of_idle_flags(&[dialect], console);
        let world = self.world.load(&program(String::new(), dialect)?, console)?;
        if let Some((slot, world)) = session.state().downcast_mut::<textpcg::State>().zip(world) {
            *slot = world;
        }
        let is_typed = io::stdin().is_terminal();
        let mut repl = Repl {
            files: Folders::new(&self.allow_dir)?,
            lines: if is_typed { Lines::typed(dialect)? } else { Lines::Piped },
            trace: self.trace,
            dialect,
            session,
            is_typed,
        };
        if console.is_terminal {
            super::stdio::flush_regularly();
        }
        catch_signals(if is_typed { CtrlC::StopsRun } else { CtrlC::EndsProcess });
        repl.converse(console)?;
        match repl.session.state().downcast_ref() {
            Some(world) => self.world.save(world, Ending::Finished, console),
            None => Ok(()),
        }
    }
}

struct Repl {
    dialect: Dialect,
    session: Box<dyn Session>,
    lines: Lines,
    files: Folders,
    trace: Option<TraceFormat>,
    /// A person types the entries, so a failed one is no failure of the tool.
    is_typed: bool,
}

impl Repl {
    fn converse(&mut self, console: &mut Console) -> Result<(), Failure> {
        if self.is_typed {
            console.aside(&format!(
                "{}. Ctrl-C drops or stops an entry, and Ctrl-D ends.\n",
                self.dialect.title()
            ));
        }
        let name = self.dialect.name();
        let prompts = [format!("{name}> "), format!("{:>width$} ", "...", width = name.len() + 1)];
        let mut entry = String::new();
        loop {
            let has_ended = match self.lines.read(&prompts[usize::from(!entry.is_empty())], console)? {
                Line::Text(line) => {
                    entry += &line;
                    if self.session.is_open(&entry) {
                        continue;
                    }
                    false
                }
                Line::Dropped => {
                    entry.clear();
                    continue;
                }
                Line::End => true,
            };
            let entry = std::mem::take(&mut entry);
            if (!entry.trim().is_empty() && stoppable(|| self.enter(&entry, console))?.is_break())
                || has_ended
            {
                return Ok(());
            }
        }
    }

    fn enter(&mut self, entry: &str, console: &mut Console) -> Result<ControlFlow<()>, Failure> {
        let program = program(format!("{}{entry}", self.session.earlier_text()), self.dialect)?;
        let (status, changes) = match self.run(program.text(), console.is_terminal) {
            Err(limit) => {
                console.aside(&program.draw(&limit, MAX_FINDINGS, console.aside_palette));
                (Status::LimitReached, Vec::new())
            }
            Ok(Entered { outcome, changes }) => match outcome.ending {
                Ending::EndOfInput | Ending::Io(io::ErrorKind::BrokenPipe) => {
                    return Ok(ControlFlow::Break(()));
                }
                Ending::Interrupted if self.is_typed => {
                    console.aside("\nStopped. The entry is undone.\n");
                    (Status::Success, changes)
                }
                ending => {
                    report_ending(&program, outcome, self.trace, console)?;
                    (ending.into(), changes)
                }
            },
        };
        if self.is_typed {
            for change in changes {
                console.aside(&format!("{}\n", paint(console.aside_palette, PLACE, &printable(&change))));
            }
        } else {
            console.raise(status);
        }
        Ok(ControlFlow::Continue(()))
    }

    fn run(&mut self, text: &str, output_is_terminal: bool) -> Result<Entered, Report> {
        let mut tracer = self.trace.map(|format| Tracer::new(text, format));
        let line = RefCell::<UnfinishedLine>::default();
        let host = Host {
            input: &mut Input::new(&mut self.lines, &line),
            output: &mut Output { line: &line, is_terminal: output_is_terminal },
            errors: &mut Asides(&line),
            files: &mut self.files,
            input_is_terminal: self.is_typed,
            output_is_terminal,
            stop_requested: &STOP_REQUESTED,
            observer: tracer.as_mut().map(|tracer| tracer as &mut dyn Observer),
        };
        let entered = self.session.enter(text, host);
        line.take().finish();
        entered.map_err(|limit| Report { diagnostics: vec![*limit], omitted: 0 })
    }
}

/// `text` as something to draw errors over.
fn program(text: String, dialect: Dialect) -> Result<Program, Failure> {
    const NAME: &str = "<repl>";
    Ok(Program { name: NAME.to_owned(), source: decode(NAME.as_ref(), text.into_bytes())?, dialect })
}

fn unsupported() -> Failure {
    let has_one = |dialect: &&Dialect| start_session(**dialect, RunOptions::default()).is_some();
    let names: Vec<&str> = Dialect::ALL.iter().filter(has_one).map(|dialect| dialect.name()).collect();
    Failure::new(format!("`--repl` needs `--dialect` with {}", one_of(&names)))
}
