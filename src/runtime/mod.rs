//! A run's input, output and step count, and the values that all engines share.

mod array;
mod dictionary;
mod distant;
mod elements;
mod files;
mod input;
mod int;
mod memory;
mod observer;
mod outcome;
mod output;
mod pool;
mod random;
mod stop;
mod text;
mod value;

use std::io::{Read, Write};
use std::sync::atomic::{AtomicBool, Ordering};

pub(crate) use array::Array;
pub(crate) use dictionary::Dictionary;
pub(crate) use distant::Distant;
#[cfg(feature = "native")]
pub(crate) use distant::PageSlot;
#[cfg(feature = "native")]
pub(crate) use elements::Storage;
pub(crate) use files::{FileError, Files, MemoryFiles};
pub(crate) use input::InputBuffer;
#[cfg(feature = "native")]
pub(crate) use int::Big;
pub(crate) use int::Int;
#[cfg(feature = "native")]
pub(crate) use memory::is_over_limit;
pub(crate) use observer::{Change, Observer, TraceStep};
pub use outcome::{Ending, Outcome};
pub(crate) use output::{Capture, OutputBuffer};
pub(crate) use random::{Random, system_seed};
pub(crate) use stop::{At, Interrupt, Stop};
pub(crate) use text::Text;
pub(crate) use value::{Value, exact_integer};

use crate::diagnostic::{Diagnostic, Findings, Message, Report, general};
use crate::limit::Limit;
use crate::source::Span;

/// The world outside a run. The caller decides whether it is real or in memory.
pub(crate) struct Host<'a> {
    pub(crate) input: &'a mut dyn Read,
    pub(crate) output: &'a mut dyn Write,
    /// Standard error, for prompts and for PokeLang's `dict`, `stack` and `debug`.
    pub(crate) errors: &'a mut dyn Write,
    pub(crate) files: &'a mut dyn Files,
    /// A person types the input: reads prompt, and ask again after a mistake.
    pub(crate) input_is_terminal: bool,
    /// A person watches the output, so the run keeps none of it back.
    pub(crate) output_is_terminal: bool,
    /// Another thread sets this to stop the run.
    pub(crate) stop_requested: &'a AtomicBool,
    pub(crate) observer: Option<&'a mut dyn Observer>,
}

/// One run's input, output, randomness and count of steps.
pub(crate) struct Runtime<'a> {
    host: Host<'a>,
    pub(crate) unread: InputBuffer,
    pub(crate) unwritten: OutputBuffer,
    halt_on_eof: bool,
    steps: u64,
    max_steps: u64,
    /// Errors that the run survived.
    errors: Report,
    has_used_files: bool,
    pub(crate) random: Random,
}

impl<'a> Runtime<'a> {
    pub(crate) fn new(host: Host<'a>, seed: Option<u64>, max_steps: Option<u64>, halt_on_eof: bool) -> Self {
        Self {
            host,
            unread: InputBuffer::default(),
            unwritten: OutputBuffer::default(),
            halt_on_eof,
            steps: 0,
            max_steps: max_steps.unwrap_or(u64::MAX),
            errors: Report::default(),
            has_used_files: false,
            random: Random::new(seed),
        }
    }

    /// Fails if the host has asked the run to stop. Every engine calls this several times a second.
    #[inline]
    pub(crate) fn poll(&self) -> Result<(), Interrupt> {
        if self.host.stop_requested.load(Ordering::Relaxed) { Err(Interrupt::Requested) } else { Ok(()) }
    }

    /// Begins one step of the reference interpreter, if the limit allows another.
    #[inline]
    pub(crate) fn step(&mut self, span: Span) -> Result<(), Stop> {
        if self.steps == self.max_steps {
            return Err(Limit::Steps).at(span);
        }
        self.poll().at(span)?;
        if let Some(observer) = &mut self.host.observer {
            if observer.stops_before(span) {
                return Err(Interrupt::Requested).at(span);
            }
            observer.started(span);
        }
        self.steps += 1;
        Ok(())
    }

    /// Tells the observer that an operation, a step or a part of one, did not fail.
    #[inline]
    pub(crate) fn completed(&mut self, span: Span, construct: &'static str) {
        if let Some(observer) = &mut self.host.observer {
            observer.completed(span, construct);
        }
    }

    /// Whether [`Self::trace`] has a reader, so that describing a step is worth the work.
    #[inline]
    pub(crate) fn is_tracing(&self) -> bool {
        self.host.observer.as_ref().is_some_and(|observer| observer.wants_trace())
    }

    /// Describes a step that is over: once for each step, unless it stopped the run.
    pub(crate) fn trace(&mut self, span: Span, action: String, changes: Vec<Change>) -> Result<(), Stop> {
        let ends_mid_line = self.unwritten.leaves_cursor_mid_line;
        // On a shared terminal, what a step printed belongs before its line.
        self.flush().at(span)?;
        match &mut self.host.observer {
            Some(observer) => observer.traced(&TraceStep { span, action, changes, ends_mid_line }).at(span),
            None => Ok(()),
        }
    }

    pub(crate) fn is_observed(&self) -> bool {
        self.host.observer.is_some()
    }

    pub(crate) fn ran_instructions(&mut self, names: impl Iterator<Item = &'static str>) {
        if let Some(observer) = &mut self.host.observer {
            names.for_each(|name| observer.ran_instruction(name));
        }
    }

    pub(crate) fn steps_left(&self) -> u64 {
        self.max_steps - self.steps
    }

    /// Counts steps that the VM has taken, at most [`Self::steps_left`].
    pub(crate) fn add_steps(&mut self, steps: u64) {
        self.steps += steps;
    }

    /// Records an error that does not stop the run but makes it a failure.
    pub(crate) fn report_error(&mut self, span: Span, message: impl FnOnce() -> Message) {
        if self.errors.diagnostics.len() < Findings::DEFAULT_MAX_PER_RULE {
            self.errors.diagnostics.push(Diagnostic::error(&general::RUNTIME_ERROR, span, message()));
        } else {
            self.errors.omitted += 1;
        }
    }

    /// Whether the run has survived an error.
    pub(crate) fn has_errors(&self) -> bool {
        !self.errors.is_empty()
    }

    pub(crate) fn files(&mut self) -> &mut dyn Files {
        self.has_used_files = true;
        self.host.files
    }

    pub(crate) fn has_used_files(&self) -> bool {
        self.has_used_files
    }

    /// Whether a person types the input.
    pub(crate) fn is_interactive(&self) -> bool {
        self.host.input_is_terminal
    }

    /// Flushes the output and sums the run up. The caller adds the output and the final state.
    pub(crate) fn conclude(mut self, result: Result<(), Stop>) -> Outcome {
        let flushed = self.flush().at(Span::default());
        let stop = match result {
            // Ctrl-C also ends the reader of a pipe, so a failed write is expected and not reported.
            Err(stop @ Stop { cause: Interrupt::Requested, .. }) => Some(stop),
            // Lost output outranks whatever else went wrong.
            result => flushed.and(result).err(),
        };
        Outcome::new(stop, self.errors, self.steps, self.random.draws())
    }
}
