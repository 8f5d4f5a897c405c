//! Running somebody else's interpreter, and comparing it with the reference.

use std::cell::Cell;
use std::fs::{self, File};
use std::io::{self, Read};
use std::path::Path;
use std::process::{Command, ExitStatus};
use std::time::{Duration, Instant};

use wait_timeout::ChildExt;

use super::process::Process;
use crate::cli::status::{Failure, reason};
use crate::differential::{Failing, Mismatch, Oracle, Run, Shrinker, Tally, Trial};
use crate::runtime::Ending;

const PLACEHOLDER: &str = "{}";
const TOO_SLOW: &str = "the command does not end in time";
/// How much more than the reference a command may print before it is killed.
const SPARE_OUTPUT_BYTES: u64 = 16 << 20;
const SHOWN_ERROR_BYTES: u64 = 400;
const SHRINK_ATTEMPTS: usize = 1000;
const MAX_SHRINK_TIMEOUTS: u32 = 8;

pub(super) struct Against {
    words: Vec<String>,
    timeout: Duration,
}

/// What the command did.
struct Answer {
    end: End,
    output: Vec<u8>,
    errors: String,
}

enum End {
    Exited(ExitStatus),
    TooSlow,
    TooTalkative,
}

impl Against {
    pub(super) fn new(line: &str, timeout: Duration) -> Result<Self, Failure> {
        let words = shlex::split(line)
            .ok_or_else(|| Failure::new("the `--against` command has an unclosed quote"))?;
        if !words.iter().any(|word| word.contains(PLACEHOLDER)) {
            return Err(Failure::new("the `--against` command needs `{}` where the program's file goes"));
        }
        Process::kill_all_on_interrupt();
        Ok(Self { words, timeout })
    }

    /// Each attempt starts a process and may have to wait out the time limit, so there are few.
    pub(super) fn shrink(&self, failing: Failing) -> Failing {
        let ending_of = |trial: &Trial| Run::reference(trial).map(|run| run.outcome.ending);
        let (ending, timeouts) = (ending_of(&failing.trial), Cell::new(0));
        let judge = |trial: &Trial| {
            if timeouts.get() == MAX_SHRINK_TIMEOUTS || ending_of(trial) != ending {
                return None;
            }
            let mismatch = self.compare(trial, &mut Tally::default()).ok()??;
            timeouts.update(|count| count + u32::from(mismatch.problem == TOO_SLOW));
            Some(mismatch)
        };
        Shrinker::new(failing, SHRINK_ATTEMPTS, &judge).shrink(None)
    }

    /// A trial that no other interpreter can be held to has no mismatch.
    pub(super) fn compare(&self, trial: &Trial, tally: &mut Tally) -> Result<Option<Mismatch>, Failure> {
        let Some(reference) = Run::reference(trial).filter(Run::is_reproducible) else { return Ok(None) };
        let expected = &reference.outcome;
        tally.count(expected);
        let Answer { end, output, errors } = self
            .run(trial, expected.output.len() as u64 + SPARE_OUTPUT_BYTES)
            .map_err(|error| Failure::new(format!("cannot run `{}`: {}", self.words[0], reason(&error))))?;
        let (problem, ending) = match end {
            End::TooSlow => (TOO_SLOW, format!("killed after {:?}", self.timeout)),
            End::TooTalkative => ("the command prints far too much", "killed".to_owned()),
            End::Exited(status) => match (expected.ending == Ending::Finished, status.success()) {
                (true, false) => ("the command fails where the reference succeeds", status.to_string()),
                (false, true) => ("the command succeeds where the reference fails", status.to_string()),
                _ if output != expected.output => ("the command's output differs", status.to_string()),
                _ => return Ok(None),
            },
        };
        let (status, printed) = (expected.ending.exit_code(), Run::excerpt(&expected.output, &output));
        let mut expectation = format!("exit status: {status}\noutput: {printed}\n");
        expectation
            .extend(expected.errors.diagnostics.last().map(|error| format!("error: {}", error.message())));
        let answer = format!("{ending}\noutput: {}\n", Run::excerpt(&output, &expected.output));
        let mismatch = Mismatch::new(Oracle::Against, problem).showing("reference", expectation);
        Ok(Some(mismatch.showing("command", answer + &errors)))
    }

    fn run(&self, trial: &Trial, max_output_bytes: u64) -> io::Result<Answer> {
        let folder = tempfile::tempdir()?;
        let program = folder.path().join(format!("program.{}", trial.dialect.extension()));
        let [input, output, errors] = ["in", "out", "err"].map(|extension| program.with_extension(extension));
        fs::write(&program, &trial.text)?;
        fs::write(&input, &trial.input)?;
        let mut words = self.words.iter().map(|word| word.replace(PLACEHOLDER, &program.to_string_lossy()));
        let mut command = Command::new(words.next().unwrap_or_default());
        // Files, unlike pipes, block neither side, even if the command leaves children behind.
        command
            .args(words)
            .stdin(File::open(input)?)
            .stdout(File::create(&output)?)
            .stderr(File::create(&errors)?);
        let is_too_talkative = || {
            [&output, &errors].iter().any(|path| path.metadata().is_ok_and(|it| it.len() > max_output_bytes))
        };
        let end = self.wait(Process::spawn(&mut command)?, is_too_talkative)?;
        // The folder's random name would make two reports of one seed differ.
        let errors = String::from_utf8_lossy(&start_of(&errors, SHOWN_ERROR_BYTES)?)
            .replace(&*folder.path().join("").to_string_lossy(), "");
        Ok(Answer { end, output: start_of(&output, max_output_bytes)?, errors })
    }

    fn wait(&self, mut process: Process, is_too_talkative: impl Fn() -> bool) -> io::Result<End> {
        const POLL: Duration = Duration::from_millis(20);
        let started = Instant::now();
        loop {
            match process.0.wait_timeout(POLL)? {
                Some(status) => return Ok(End::Exited(status)),
                None if is_too_talkative() => return Ok(End::TooTalkative),
                None if started.elapsed() >= self.timeout => return Ok(End::TooSlow),
                None => {}
            }
        }
    }
}

fn start_of(path: &Path, max_bytes: u64) -> io::Result<Vec<u8>> {
    let mut bytes = Vec::new();
    File::open(path)?.take(max_bytes).read_to_end(&mut bytes).map(|_| bytes)
}
