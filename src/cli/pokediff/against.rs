//! Compares somebody else's interpreter with the reference.

use std::cell::{Cell, RefCell};
use std::process::ExitStatus;
use std::sync::atomic::{AtomicU64, Ordering};
use std::time::{Duration, Instant};

use super::command::{Answer, CommandLine, End};
use crate::cli::status::Failure;
use crate::differential::{Catalog, Failing, Mismatch, Oracle, Run, Steering, Symptom, Tally, Trial};
use crate::runtime::{Ending, Outcome};

const TIMED_OUT: &str = "the command does not end in time";
const WRONG_OUTPUT: &str = "the command's output differs";
/// How much more than the reference a command may print before it is killed.
const SPARE_OUTPUT_BYTES: u64 = 16 << 20;
/// One mismatch is shrunk with this many runs of the command at most.
const MAX_SHRINK_RUNS: u32 = 400;
/// With a slow command, shrinking ends after this long, but not before it has had a few runs.
const MAX_SHRINK_TIME: Duration = Duration::from_secs(8);
const MIN_SHRINK_RUNS: u32 = 12;

pub(super) struct Against {
    command: CommandLine,
    timeout: Duration,
    /// The longest time in which the command has ended by itself, in microseconds. 0 until it has.
    slowest: AtomicU64,
}

impl Against {
    pub(super) fn new(line: &str, timeout: Duration) -> Result<Self, Failure> {
        Ok(Self { command: CommandLine::new(line)?, timeout, slowest: AtomicU64::new(0) })
    }

    /// A trial that no other interpreter can be held to has no mismatch.
    pub(super) fn compare(&self, trial: &Trial, tally: &mut Tally) -> Result<Option<Mismatch>, Failure> {
        let Some(profile) = trial.comparable_profile() else { return Ok(None) };
        let mismatch = self.run(trial, &profile.run.outcome, self.timeout)?;
        tally.count(&profile.run.outcome, profile.exercised.into_iter().filter(|_| mismatch.is_none()));
        Ok(mismatch)
    }

    /// Calls `shrink` with a judge that spends few runs, and keeps to the fault at hand: a smaller
    /// program may bring in no construct that could have a fault of its own.
    pub(super) fn shrink(
        &self,
        failing: &Failing,
        mut steering: Steering,
        shrink: impl FnOnce(&dyn Fn(&Trial) -> Option<Mismatch>) -> Failing,
    ) -> Failing {
        let Some(original) = failing.trial.profile() else { return failing.clone() };
        let vocabulary = &Catalog::of(steering.dialect).vocabulary;
        // A new way to print could be wrong by itself, and nothing would tell the two faults apart.
        let harmless =
            if failing.mismatch.problem == WRONG_OUTPUT { vocabulary.fillers } else { vocabulary.basic };
        let allowed = RefCell::new([&original.used[..], harmless].concat());
        // A named program may have the constructs of a known cause, and yet fail in another way.
        steering.avoided.retain(|combination| !combination.iter().all(|name| original.used.contains(name)));
        let must_print = failing.mismatch.problem == WRONG_OUTPUT && !original.run.outcome.output.is_empty();
        let (runs, spent, timeout) = (Cell::new(0), Cell::new(Duration::ZERO), self.short_timeout());
        let smallest = shrink(&|trial| {
            let is_over =
                runs.get() >= if spent.get() < MAX_SHRINK_TIME { MAX_SHRINK_RUNS } else { MIN_SHRINK_RUNS };
            if is_over || trial.text.trim().is_empty() {
                return None;
            }
            let profile = trial.comparable_profile()?;
            let is_in_bounds = profile.used.iter().all(|name| allowed.borrow().contains(name))
                && steering.permits(&profile.used);
            if !is_in_bounds || (must_print && profile.run.outcome.output.is_empty()) {
                return None;
            }
            let started = Instant::now();
            let mismatch = self.run(trial, &profile.run.outcome, timeout);
            runs.update(|runs| runs + 1);
            spent.update(|spent| spent + started.elapsed());
            let mismatch = mismatch.ok()?.filter(|mismatch| failing.mismatch.is_like(mismatch))?;
            // A spelling that the fault can do without must not come back, or it would take the blame.
            allowed
                .borrow_mut()
                .retain(|name| !vocabulary.spellings.contains(name) || profile.used.contains(name));
            Some(mismatch)
        });
        if smallest.mismatch.problem != TIMED_OUT || timeout == self.timeout {
            return smallest;
        }
        match self.compare(&smallest.trial, &mut Tally::default()) {
            Ok(Some(mismatch)) if mismatch.problem == TIMED_OUT => Failing { mismatch, ..smallest },
            _ => failing.clone(),
        }
    }

    /// While shrinking, it is enough to wait a few times as long as the command has ever needed.
    fn short_timeout(&self) -> Duration {
        match Duration::from_micros(self.slowest.load(Ordering::Relaxed)) {
            Duration::ZERO => self.timeout,
            slowest => (3 * slowest + Duration::from_millis(250)).min(self.timeout),
        }
    }

    fn run(&self, trial: &Trial, expected: &Outcome, timeout: Duration) -> Result<Option<Mismatch>, Failure> {
        let started = Instant::now();
        let answer = self.command.run(trial, timeout, expected.output.len() as u64 + SPARE_OUTPUT_BYTES)?;
        if matches!(answer.end, End::Exited(_)) {
            self.slowest.fetch_max(started.elapsed().as_micros() as u64, Ordering::Relaxed);
        }
        Ok(mismatch(expected, &answer, timeout))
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
                _ if *output != expected.output => WRONG_OUTPUT,
                _ => return None,
            };
            (problem, status.to_string())
        }
    };
    let error = expected.errors.diagnostics.last().map(crate::diagnostic::Diagnostic::message);
    let symptom = match end {
        End::Exited(status) if !status.success() && problem != WRONG_OUTPUT => {
            Symptom::new(&ending, errors, "")
        }
        End::Exited(_) if problem != WRONG_OUTPUT => Symptom::new("", "", error.unwrap_or_default()),
        _ => Symptom::new("", "", ""),
    };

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
