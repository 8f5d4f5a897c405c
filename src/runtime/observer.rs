use std::io;

use crate::source::Span;

/// Watches the reference interpreter, to trace a run or to test the checker's claims.
pub(crate) trait Observer {
    /// A step begins.
    fn started(&mut self, _span: Span) {}

    /// An operation did not fail. `construct` is one of the dialect's list.
    fn completed(&mut self, _span: Span, _construct: &'static str) {}

    fn wants_trace(&self) -> bool {
        false
    }

    fn traced(&mut self, _step: &TraceStep) -> io::Result<()> {
        Ok(())
    }
}

#[derive(Clone, Debug, PartialEq, Eq)]
pub(crate) struct TraceStep {
    pub(crate) span: Span,
    /// What happened, in the language's words.
    pub(crate) action: String,
    pub(crate) changes: Vec<Change>,
}

/// A part of the state that a step changed. Long values are abridged.
#[derive(Clone, Debug, PartialEq, Eq)]
pub(crate) struct Change {
    pub(crate) name: String,
    pub(crate) before: String,
    pub(crate) after: String,
}
