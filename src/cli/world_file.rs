//! Reading a TextPCG world, for `--world` and for a case.

use super::status::Failure;
use super::toml_file::TomlFile;
use crate::dialect::textpcg::{State, WorldError};

pub(crate) fn parse_world(file: &TomlFile) -> Result<State, Failure> {
    State::from_toml(file.text()).map_err(|error| match error {
        WorldError::NotToml(error) => file.syntax_error(&error),
        WorldError::Content(span, problem) => file.failure_at(span.range().start, problem),
    })
}
