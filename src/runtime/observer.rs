use std::io;

use crate::source::Span;

/// Watches a run, to trace it, to test the checker's claims or to measure what tests reach.
pub(crate) trait Observer {
    /// Whether the run should be interrupted before this step, as at a breakpoint.
    fn stops_before(&self, _span: Span) -> bool {
        false
    }

    /// A step begins.
    fn started(&mut self, _span: Span) {}

    /// An operation did not fail. `construct` is one of the dialect's list.
    fn completed(&mut self, _span: Span, _construct: &'static str) {}

    /// The VM has run this kind of instruction. It says so once, when the run is over.
    fn ran_instruction(&mut self, _name: &'static str) {}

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
    /// The step has printed to a terminal, and left its cursor in the middle of a line.
    pub(crate) ends_mid_line: bool,
}

/// A part of the state that a step changed. Long values are abridged.
#[derive(Clone, Debug, PartialEq, Eq)]
pub(crate) struct Change {
    pub(crate) name: String,
    pub(crate) before: String,
    pub(crate) after: String,
}
