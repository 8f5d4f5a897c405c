use std::io;

use super::{Interrupt, Stop};
use crate::diagnostic::{Category, Diagnostic, Fixes, Message, Report, Rule, general};
use crate::limit::Limit;
use crate::source::Span;

/// No fault of the program, so the manual of rules leaves it out.
static INTERRUPTED: Rule = Rule {
    name: "interrupted",
    category: Category::Runtime,
    fixes: Fixes::None,
    summary: "The run was stopped from outside.",
    harm: "What the program printed before is kept.",
    example: None,
};

/// All that a run did. All engines give equal outcomes.
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct Outcome {
    /// What the program printed.
    pub output: Vec<u8>,
    /// How it ended.
    pub ending: Ending,
    /// Where it was stopped, unless it ran to its end or never started.
    pub place: Option<Span>,
    /// Why it was refused or stopped, and the errors that it survived.
    pub errors: Report,
    /// The steps that it began. Each dialect's manual page defines a step.
    pub steps: u64,
    /// The final state as names and values, for people to read and programs to compare. The
    /// wording may change between releases.
    pub state: Vec<(String, String)>,
    pub(crate) random_draws: u64,
}

/// How a run ended.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
#[non_exhaustive]
pub enum Ending {
    /// It ran to its end.
    Finished,
    /// A read found no more input, and the options said to halt there.
    EndOfInput,
    /// The program is invalid and was not run.
    Invalid,
    /// A runtime error.
    Failed,
    /// A limit was reached.
    Limit(Limit),
    /// The input could not be read, or the output written.
    Io(io::ErrorKind),
    /// It was stopped from outside, as by Ctrl-C.
    Interrupted,
}

impl Ending {
    /// The code that `pokerun` exits with.
    pub fn exit_code(self) -> u8 {
        match self {
            Self::Finished | Self::EndOfInput | Self::Io(io::ErrorKind::BrokenPipe) => 0,
            Self::Invalid | Self::Failed => 1,
            Self::Io(_) => 2,
            Self::Limit(_) => 3,
            Self::Interrupted => 130,
        }
    }
}

impl Outcome {
    /// The outcome of a program that was refused.
    pub(crate) fn invalid(errors: Report) -> Self {
        Self { ending: Ending::Invalid, ..Self::new(None, errors, 0, 0) }
    }

    pub(super) fn new(stop: Option<Stop>, mut errors: Report, steps: u64, random_draws: u64) -> Self {
        let place = stop.as_ref().map(|stop| stop.span);
        let ending = match stop.map(|stop| (stop.span, stop.cause)) {
            Some((span, Interrupt::Fault(message))) => {
                errors.diagnostics.push(Diagnostic::error(&general::RUNTIME_ERROR, span, *message));
                Ending::Failed
            }
            Some((span, Interrupt::Limit(limit))) => {
                errors.diagnostics.push(Diagnostic::limit(limit, span));
                Ending::Limit(limit)
            }
            Some((span, Interrupt::Requested)) => {
                let message = Message::new("the run was interrupted").label("the program stood here");
                errors.diagnostics.push(Diagnostic::error(&INTERRUPTED, span, message));
                Ending::Interrupted
            }
            Some((_, Interrupt::Io(error))) => Ending::Io(error.kind()),
            _ if !errors.is_empty() => Ending::Failed,
            Some((_, Interrupt::EndOfInput)) => Ending::EndOfInput,
            None => Ending::Finished,
        };
        Self { output: Vec::new(), ending, place, errors, steps, state: Vec::new(), random_draws }
    }
}
