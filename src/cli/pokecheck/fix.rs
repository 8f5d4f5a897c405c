//! Applying fixes until none is left.

use crate::cli::program::Program;
use crate::cli::status::Failure;
use crate::cli::targets::Target;
use crate::diagnostic::{Safety, apply_fixes};
use crate::options::CheckOptions;

/// One fix can bring the next to light, but fixes that undo each other must not go on for ever.
const MAX_ROUNDS: usize = 32;
const MAX_FIXES_PER_RULE_AND_ROUND: usize = 200_000;

/// The program after the fixes that are at least as safe as `safety`, and their number, unless
/// nothing changes.
pub(crate) fn repair(
    target: &Target,
    original: &Program,
    options: &CheckOptions,
    safety: Safety,
) -> Result<Option<(Program, usize)>, Failure> {
    let options = CheckOptions { max_per_rule: MAX_FIXES_PER_RULE_AND_ROUND, ..options.clone() };
    let mut repaired: Option<(Program, usize)> = None;
    for _ in 0..MAX_ROUNDS {
        let (program, done) = repaired.as_ref().map_or((original, 0), |(program, done)| (program, *done));
        let checked = program.parse().map(|parsed| (parsed.check(&options), parsed.syntax_errors().len()));
        let Ok((report, errors_before)) = checked else { break };
        let (text, count) = apply_fixes(program.text(), &report.diagnostics, safety);
        if text == program.text() {
            break;
        }
        // Read afresh, as the next tool will: a mended word can decide the dialect.
        let next = Program::decode(target.origin.path(), program.encode(&text)?, target.settings.dialect)?;
        if syntax_errors(&next) > errors_before {
            break;
        }
        repaired = Some((next, done + count));
    }
    Ok(repaired)
}

fn syntax_errors(program: &Program) -> usize {
    program.parse().map_or(usize::MAX, |document| document.syntax_errors().len())
}
