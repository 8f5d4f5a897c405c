//! How a tool ends, and why.

use std::fmt::Display;
use std::io;
use std::path::Path;

use crate::limit::Limit;
use crate::runtime::Ending;

/// An exit status. If several apply, the one listed last wins.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub(crate) enum Status {
    Success,
    ProgramError,
    LimitReached,
    UsageError,
}

impl Status {
    pub(crate) fn code(self) -> u8 {
        match self {
            Self::Success => 0,
            Self::ProgramError => 1,
            Self::UsageError => 2,
            Self::LimitReached => 3,
        }
    }

    pub(crate) fn from_code(code: u8) -> Option<Self> {
        let all = [Self::Success, Self::ProgramError, Self::LimitReached, Self::UsageError];
        all.into_iter().find(|status| status.code() == code)
    }
}

impl From<Ending> for Status {
    fn from(ending: Ending) -> Self {
        // Only an interrupted run has another code, and `pokerun` then ends by the signal.
        Self::from_code(ending.exit_code()).unwrap_or(Self::UsageError)
    }
}

/// Why a tool could not do its work, for one file or at all.
#[derive(Clone, Debug, PartialEq, Eq, PartialOrd, Ord, thiserror::Error)]
#[error("{message}")]
pub(crate) struct Failure {
    /// One line. Names and source text may go in as they are: printing escapes them.
    pub(crate) message: String,
    pub(crate) status: Status,
}

impl Failure {
    /// A fault of the call.
    pub(crate) fn new(message: impl Into<String>) -> Self {
        Self { message: message.into(), status: Status::UsageError }
    }

    pub(crate) fn about(name: impl Display, problem: impl Display) -> Self {
        Self::new(format!("{name}: {problem}"))
    }

    /// "cannot read a.poke: permission denied".
    pub(crate) fn io(verb: &str, path: &Path, error: &io::Error) -> Self {
        if error.kind() == io::ErrorKind::OutOfMemory {
            return Self::too_large(path.display(), Limit::SystemMemory);
        }
        Self::new(format!("cannot {verb} {}: {}", path.display(), reason(error)))
    }

    pub(crate) fn too_large(name: impl Display, limit: Limit) -> Self {
        let problem = match limit {
            Limit::SystemMemory => format!("working on the file would exceed {limit}"),
            _ => format!("the file is larger than {limit}"),
        };
        Self::about(name, problem).with_status(Status::LimitReached)
    }

    pub(crate) fn with_status(self, status: Status) -> Self {
        Self { status, ..self }
    }
}

/// The system's message for an error, in lower case and without its number.
pub(crate) fn reason(error: &io::Error) -> String {
    let mut message = error.to_string();
    message.truncate(message.find(" (os error").unwrap_or(message.len()));
    if let Some(initial) = message.get_mut(..1) {
        initial.make_ascii_lowercase();
    }
    message
}
