//! Formatting, and the proof that it did no harm.

use super::Parsed;
use crate::diagnostic::Report;
use crate::dialect::Language;
use crate::limit::Limit;
use crate::options::FormatOptions;
use crate::source::{Encoding, LineEnding};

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

impl<L: Language> Parsed<'_, L> {
    /// The result may be cut short beyond `max_bytes`.
    pub(super) fn format(&self, options: &FormatOptions, max_bytes: usize) -> Result<String, FormatError> {
        let errors = self.syntax_errors();
        if !errors.is_empty() {
            return Err(FormatError::Syntax(errors));
        }
        let formatted = self.language.format(&self.tree, options, max_bytes);
        Ok(LineEnding::of(self.tree.text()).apply(formatted))
    }

    /// Gives the formatted text's tree.
    pub(super) fn verify<'f>(
        &self,
        formatted: &'f str,
        options: &FormatOptions,
    ) -> Result<Parsed<'f, L>, FormatError> {
        let after = Parsed::within_limits(self.language, formatted, Encoding::Utf8)
            .map_err(|(limit, _)| FormatError::Limit(limit))?;
        after.with_stack(|| {
            if !after.syntax_errors().is_empty()
                || !self.language.same_program(&self.tree, &after.tree, options)
            {
                Err(FormatError::ChangedProgram)
            } else if !options.canonical && !self.language.same_comments(&self.tree, &after.tree, options) {
                Err(FormatError::ChangedComments)
            } else {
                Ok(())
            }
        })?;
        Ok(after)
    }
}
