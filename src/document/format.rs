//! Formatting, and the check that it did no harm.

use super::{Document, ParsedCode, allow};
use crate::diagnostic::{Findings, Report};
use crate::limit::{Limit, MAX_SOURCE_BYTES};
use crate::options::{CheckOptions, FormatOptions};
use crate::source::LineEnding;
use crate::source::wrapping::{Marks, Unwrapped};

/// Why a text was not formatted.
#[derive(Clone, Debug, PartialEq, Eq, thiserror::Error)]
#[non_exhaustive]
pub enum FormatError {
    /// The text does not parse.
    #[error("the text has syntax errors")]
    Syntax(Report),
    /// No tool could read the formatted text.
    #[error("the formatted text would exceed {0}")]
    Limit(Limit),
    /// The formatter's result is not the same program. This is a bug in the formatter.
    #[error("formatting would change the program; this is a bug in pokekit")]
    ChangedProgram,
    /// The formatter's result does not have the same comments. This is a bug in the formatter.
    #[error("formatting would change a comment; this is a bug in pokekit")]
    ChangedComments,
}

impl Document<'_> {
    /// The text in its standard layout, with the line ending of its first line.
    ///
    /// # Errors
    /// If the text has a syntax error, or the result fails the check that it is the same program
    /// with the same comments.
    pub fn format(&self, options: &FormatOptions) -> Result<String, FormatError> {
        let formatted = self.format_unverified(options)?;
        if formatted != self.text() {
            self.verified(&formatted, options)?;
        }
        Ok(formatted)
    }

    pub(crate) fn format_unverified(&self, options: &FormatOptions) -> Result<String, FormatError> {
        self.format_up_to(options, MAX_SOURCE_BYTES)
    }

    /// Whether [`Self::format`] would change nothing. Quicker, since there is no result to verify.
    pub(crate) fn is_formatted(&self, options: &FormatOptions) -> Result<bool, FormatError> {
        Ok(self.format_up_to(options, self.text().len())? == self.text())
    }

    /// Parses `formatted`, if it may take this text's place.
    pub(crate) fn verified<'f>(
        &self,
        formatted: &'f str,
        options: &FormatOptions,
    ) -> Result<Document<'f>, FormatError> {
        let keeps_frame = self.code().is_in_block() && !options.canonical;
        // If the text exceeds a limit, parsing it again names that limit.
        let framed = keeps_frame.then(|| Document::parse(formatted, self.dialect).ok()).flatten();
        let code = framed.map_or(Unwrapped::whole(formatted), |document| document.code.into_owner());
        let code = ParsedCode::try_new(code, |code| self.parsed().verify(code.text(), options))?;
        let after = Document::of(code, self.dialect);
        // In PokeStack any word parses, so tidying an invalid text can turn some of it into a wrapping.
        if after.next_layer().is_some() {
            return Err(FormatError::Syntax(self.check(&CheckOptions::default())));
        }
        Ok(after)
    }

    /// The result may be cut short beyond `max_bytes`.
    fn format_up_to(&self, options: &FormatOptions, max_bytes: usize) -> Result<String, FormatError> {
        let mut findings = Findings::invalid_only(false);
        self.parsed().report_syntax(&mut findings);
        if !findings.is_valid() {
            return Err(FormatError::Syntax(self.explain(findings.into_report())));
        }
        let formatted = self.parsed().format(options, max_bytes);
        let ending = LineEnding::of(self.text());
        if options.canonical {
            return Ok(ending.apply(formatted));
        }
        Ok(self.framed(ending.apply(allow::keep_coverage(self, formatted))))
    }

    /// Framing gives a quoted line the mark that it lacked, and the next reading may then take off the
    /// marks of all lines. The result has the frame of that reading, so that formatting again changes nothing.
    fn framed(&self, code: String) -> String {
        if !self.code().is_in_block() {
            return code;
        }
        let framed = self.code().framed(code.clone());
        let next = Marks::may_start_every_line(&framed).then(|| Document::parse(&framed, self.dialect).ok());
        let reframed =
            next.flatten().filter(|next| next.code().is_in_block()).map(|next| next.code().framed(code));
        reframed.unwrap_or(framed)
    }
}
