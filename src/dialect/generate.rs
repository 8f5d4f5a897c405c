//! What a dialect provides for the differential tester.

use arbitrary::Unstructured;

use super::Frontend;
use crate::options::RunOptions;

/// Makes random programs for the differential tester and the fuzz targets.
pub(crate) trait Generate: Frontend {
    /// Every name that the reference interpreter passes to `Runtime::completed`.
    fn constructs(self) -> Vec<&'static str>;

    /// A valid program, whatever the bytes. Fewer or lower bytes give a simpler one.
    fn generate(self, choices: &mut Unstructured<'_>) -> arbitrary::Result<Sample>;

    /// For shrinking, where no part of the text can be cut out without upsetting the rest.
    fn parts(self, _text: &str) -> Option<Parts> {
        None
    }
}

/// A program as a row of operations.
pub(crate) struct Parts {
    pub(crate) count: usize,
    pub(crate) join: Box<JoinParts>,
}

/// Writes the program that has only the operations with these indices, if they make one.
type JoinParts = dyn Fn(&[usize]) -> Option<String>;

/// A generated program with its input and settings.
#[derive(Clone, Debug)]
pub(crate) struct Sample {
    pub(crate) text: String,
    /// The same program in another spelling, so with the same canonical form.
    pub(crate) respelt: String,
    pub(crate) input: Vec<u8>,
    /// The tester sets the engine, the seed and the step limit.
    pub(crate) options: RunOptions,
}
