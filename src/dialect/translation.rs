//! What the dialects' translators have in common.

use crate::diagnostic::{Diagnostic, Message, Report};
use crate::limit::Limit;
use crate::source::Span;

/// Why there is no translation.
#[derive(Debug)]
pub(crate) enum TranslateError {
    /// The source and the target are not forms of one language.
    Unsupported,
    Invalid(Report),
    Limit(Box<Diagnostic>),
}

impl TranslateError {
    /// No tool could read the result, because of what stands at `span` in the source.
    pub(super) fn would_exceed(limit: Limit, span: Span) -> Self {
        let message = Message::new(format!("the translation would exceed {limit}"));
        Self::Limit(Box::new(Diagnostic { message, ..Diagnostic::limit(limit, span) }))
    }
}
