use std::io;

use crate::diagnostic::Message;
use crate::limit::Limit;
use crate::source::Span;

/// Why a run cannot go on.
#[derive(Debug)]
pub(crate) enum Interrupt {
    /// A runtime error of the program's own making.
    Fault(Box<Message>),
    Limit(Limit),
    /// A read found no more input, under `--halt-on-eof`.
    EndOfInput,
    /// The host asked the run to stop, as Ctrl-C does.
    Requested,
    /// The input could not be read, or the output written.
    Io(io::Error),
}

/// An [`Interrupt`] and the place in the program where it came.
#[derive(Debug)]
pub(crate) struct Stop {
    pub(crate) span: Span,
    pub(crate) cause: Interrupt,
}

impl Interrupt {
    /// Lets a dialect add its state to a fault that the runtime reported.
    pub(crate) fn map_fault(self, amend: impl FnOnce(Message) -> Message) -> Self {
        match self {
            Self::Fault(message) => amend(*message).into(),
            other => other,
        }
    }
}

impl From<Message> for Interrupt {
    fn from(message: Message) -> Self {
        Self::Fault(Box::new(message))
    }
}

impl From<Limit> for Interrupt {
    fn from(limit: Limit) -> Self {
        Self::Limit(limit)
    }
}

impl From<io::Error> for Interrupt {
    fn from(error: io::Error) -> Self {
        match error.downcast::<super::output::CaptureFull>() {
            Ok(_) => Self::Limit(Limit::OutputSize),
            Err(error) => Self::Io(error),
        }
    }
}

/// Gives a failure its place: `runtime.read_int().at(span)?`.
pub(crate) trait At<T> {
    fn at(self, span: Span) -> Result<T, Stop>;
}

impl<T, E: Into<Interrupt>> At<T> for Result<T, E> {
    #[inline]
    fn at(self, span: Span) -> Result<T, Stop> {
        self.map_err(|cause| Stop { span, cause: cause.into() })
    }
}
