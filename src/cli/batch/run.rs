//! Running the program of one case.

use super::report::details_of;
use crate::cli::case::Case;
use crate::cli::status::{Failure, Status};
use crate::cli::targets::Target;
use crate::diagnostic::Palette;
use crate::dialect::Dialect;
use crate::document::StateSlot;
use crate::options::RunOptions;
use crate::runtime::{Ending, MemoryFiles};

const MAX_ERRORS_SHOWN: usize = 3;

/// What a case's program did.
pub(super) struct Run {
    pub(super) status: Status,
    /// The program is invalid or too large, so it never started.
    pub(super) was_refused: bool,
    pub(super) output: Vec<u8>,
    /// What `pokerun` would print on standard error.
    pub(super) errors: String,
    pub(super) is_random: bool,
    pub(super) dialect: Option<Dialect>,
}

impl Run {
    pub(super) fn of(
        target: &Target,
        case: &Case,
        options: &RunOptions,
        palette: Palette,
    ) -> Result<Self, Failure> {
        let program = match target.load_as(case.options.dialect.map(|name| name.0)) {
            Ok(program) => program,
            Err(failure) if failure.status == Status::UsageError && case.status() != failure.status => {
                return Err(failure);
            }
            Err(failure) => return Ok(Self::refused(failure.status, details_of(&failure), None)),
        };
        let dialect = Some(program.dialect);
        let document = match program.parse() {
            Ok(document) => document,
            Err(limit) => {
                return Ok(Self::refused(Status::LimitReached, program.render(&limit, 1, palette), dialect));
            }
        };
        let files = &mut MemoryFiles::default();
        let outcome = document.run_in_memory(
            &case.input,
            options,
            files,
            None,
            StateSlot::Discarded,
            crate::vm::DRIVER,
        );
        let status = outcome.ending.into();
        let is_expected = status == case.status() && case.accepts_output(&outcome.output);
        Ok(Self {
            status,
            was_refused: outcome.ending == Ending::Invalid,
            errors: if is_expected {
                String::new()
            } else {
                program.render(&outcome.errors, MAX_ERRORS_SHOWN, palette)
            },
            output: outcome.output,
            is_random: outcome.random_draws > 0,
            dialect,
        })
    }

    fn refused(status: Status, errors: String, dialect: Option<Dialect>) -> Self {
        Self { status, was_refused: true, output: Vec::new(), errors, is_random: false, dialect }
    }
}
