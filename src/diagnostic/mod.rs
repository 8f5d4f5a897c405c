//! What the tools have to say about a program: rules, findings and fixes.

mod findings;
mod fix;
mod message;
mod near_miss;
mod render;
mod rule;

pub use findings::Report;
pub(crate) use findings::{Findings, Scope};
pub use fix::{Edit, Fix};
pub(crate) use fix::{Safety, apply_fixes};
pub(crate) use message::{Claim, Message};
pub(crate) use near_miss::{is_plain_typo, near_misses, no_such_key, one_of};
pub(crate) use render::{Palette, Renderer};
pub(crate) use rule::{Category, Example, Fixes, Rule, general};

use crate::limit::Limit;
use crate::source::Span;

/// One finding about a program, or the error that ended its run.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Diagnostic {
    pub(crate) rule: &'static Rule,
    pub(crate) severity: Severity,
    pub(crate) span: Span,
    pub(crate) message: Message,
}

/// How grave a [`Diagnostic`] is.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub enum Severity {
    /// The program runs, but probably not as meant.
    Warning,
    /// The program is invalid, or an operation fails whenever it is reached.
    Error,
}

impl Diagnostic {
    /// The rule's stable name, such as `benched-pokemon`.
    pub fn rule(&self) -> &'static str {
        self.rule.name
    }

    /// Whether this is an error or a warning.
    pub fn severity(&self) -> Severity {
        self.severity
    }

    /// The text that it is about.
    pub fn span(&self) -> Span {
        self.span
    }

    /// What is wrong, in one line.
    pub fn message(&self) -> &str {
        &self.message.text
    }

    /// What to do about it.
    pub fn help(&self) -> Option<&str> {
        self.message.help.as_deref()
    }

    /// Ways to repair it, of which at most one applies.
    pub fn fixes(&self) -> &[Fix] {
        &self.message.fixes
    }

    /// The first safe fix, or else the first one.
    pub(crate) fn best_fix(&self) -> Option<&Fix> {
        self.fixes().iter().find(|fix| fix.is_safe()).or(self.fixes().first())
    }

    /// The diagnostic as the tools print it, without colour, quoting `text` under the file `name`.
    pub fn render(&self, name: &str, text: &str) -> String {
        Renderer::new(name, text, Palette::Plain).render(self)
    }

    pub(crate) fn error(rule: &'static Rule, span: Span, message: Message) -> Self {
        Self { rule, severity: Severity::Error, span, message }
    }

    pub(crate) fn limit(limit: Limit, span: Span) -> Self {
        let subject = match limit {
            Limit::SourceSize | Limit::Tokens | Limit::Nesting => "the program exceeds",
            _ => "the run reached",
        };
        Self::limit_of(subject, limit, span)
    }

    /// For a text that is too large as a whole.
    pub(crate) fn too_large(limit: Limit) -> Self {
        Self::limit_of("the program exceeds", limit, Span::default())
    }

    fn limit_of(subject: &str, limit: Limit, span: Span) -> Self {
        let message = Message::new(format!("{subject} {limit}"));
        let message = match limit {
            Limit::Steps => message.label("this step was next").help("`--max-steps` sets the limit"),
            _ => message,
        };
        Self::error(&general::LIMIT_REACHED, span, message)
    }
}

impl Severity {
    pub(crate) fn name(self) -> &'static str {
        match self {
            Self::Warning => "warning",
            Self::Error => "error",
        }
    }
}

impl std::fmt::Display for Diagnostic {
    fn fmt(&self, f: &mut std::fmt::Formatter<'_>) -> std::fmt::Result {
        write!(f, "{}[{}]: {}", self.severity.name(), self.rule(), self.message())
    }
}

impl std::error::Error for Diagnostic {}
