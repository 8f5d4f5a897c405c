//! Compares somebody else's interpreter with the reference.

use std::cell::Cell;
use std::process::ExitStatus;
use std::time::Duration;

use super::command::{Answer, CommandLine, End};
use crate::cli::status::Failure;
use crate::differential::{Failing, Mismatch, Oracle, Run, Shrinker, Symptom, Tally, Trial};
use crate::runtime::{Ending, Outcome};

const TIMED_OUT: &str = "the command does not end in time";
/// How much more than the reference a command may print before it is killed.
const SPARE_OUTPUT_BYTES: u64 = 16 << 20;
const SHRINK_ATTEMPTS: usize = 1000;
const MAX_SHRINK_TIMEOUTS: u32 = 8;

pub(super) struct Against {
    command: CommandLine,
    timeout: Duration,
}

impl Against {
    pub(super) fn new(line: &str, timeout: Duration) -> Result<Self, Failure> {
        Ok(Self { command: CommandLine::new(line)?, timeout })
    }

    /// Each attempt starts a process and may have to wait out the time limit, so there are few.
    pub(super) fn shrink(&self, failing: Failing) -> Failing {
        let timeouts = Cell::new(0);
        // An interpreter may fail on a blank file for a reason of its own.
        let judge = |trial: &Trial| {
            if timeouts.get() == MAX_SHRINK_TIMEOUTS || trial.text.trim().is_empty() {
                return None;
            }
            let mismatch = self.compare(trial, &mut Tally::default()).ok()??;
            timeouts.update(|count| count + u32::from(mismatch.problem == TIMED_OUT));
            Some(mismatch)
        };
        Shrinker::new(failing, SHRINK_ATTEMPTS, &judge).shrink(None)
    }

    /// A trial that no other interpreter can be held to has no mismatch.
    pub(super) fn compare(&self, trial: &Trial, tally: &mut Tally) -> Result<Option<Mismatch>, Failure> {
        let Some(reference) = Run::reference(trial).filter(Run::is_reproducible) else { return Ok(None) };
        let expected = &reference.outcome;
        tally.count(expected);
        let max_bytes = expected.output.len() as u64 + SPARE_OUTPUT_BYTES;
        Ok(mismatch(expected, &self.command.run(trial, self.timeout, max_bytes)?, self.timeout))
    }
}

fn mismatch(expected: &Outcome, answer: &Answer, timeout: Duration) -> Option<Mismatch> {
    let Answer { end, output, errors } = answer;
    let (problem, ending) = match *end {
        End::TimedOut => (TIMED_OUT, format!("killed after {timeout:?}")),
        End::PrintedTooMuch => ("the command prints far too much", "killed".to_owned()),
        End::Exited(status) => {
            let problem = match (expected.ending == Ending::Finished, status.success()) {
                _ if is_crash(status) => "the command crashes",
                (true, false) => "the command fails where the reference succeeds",
                (false, true) => "the command succeeds where the reference fails",
                _ if *output != expected.output => "the command's output differs",
                _ => return None,
            };
            (problem, status.to_string())
        }
    };
    let error = expected.errors.diagnostics.last().map(|error| error.message());
    let has_failed = matches!(end, End::Exited(status) if !status.success());
    let symptom = Symptom::new(&ending, if has_failed { errors } else { "" }, error.unwrap_or_default());

    let (status, printed) = (expected.ending.exit_code(), Run::excerpt(&expected.output, output));
    let mut expectation = format!("exit status: {status}\noutput: {printed}\n");
    expectation.extend(error.map(|error| format!("error: {error}")));
    let answer = format!("{ending}\noutput: {}\n{errors}", Run::excerpt(output, &expected.output));
    let mismatch = Mismatch { symptom: Some(Box::new(symptom)), ..Mismatch::new(Oracle::Against, problem) };
    Some(mismatch.showing("reference", expectation).showing("command", answer))
}

/// Whether the command ended in a way that no interpreter chooses for a runtime error.
fn is_crash(status: ExitStatus) -> bool {
    // A shell gives 126 or 127 for what it cannot start, and 128 + N for a child that signal N killed.
    // The codes of Windows' exceptions are negative.
    status.code().is_none_or(|code| matches!(code, 126 | 127 | 129..=159 | ..-0xFF))
}
