//! Runs somebody else's interpreter on one program.

use std::fs::{self, File};
use std::io::{self, Read, Seek, SeekFrom};
use std::path::Path;
use std::process::{Command, ExitStatus};
use std::time::{Duration, Instant};

use super::process::{self, Process};
use crate::cli::status::{Failure, reason};
use crate::differential::Trial;

const PLACEHOLDER: &str = "{}";
const INPUT: &str = "program.in";
const OUTPUT: &str = "program.out";
const ERRORS: &str = "program.err";

/// The words of `--against`.
pub(super) struct CommandLine(Vec<String>);

/// What the command did.
pub(super) struct Answer {
    pub(super) end: End,
    pub(super) output: Vec<u8>,
    /// The start and the end of its standard error.
    pub(super) errors: String,
}

pub(super) enum End {
    Exited(ExitStatus),
    TimedOut,
    PrintedTooMuch,
}

impl CommandLine {
    pub(super) fn new(line: &str) -> Result<Self, Failure> {
        let words = shlex::split(line)
            .ok_or_else(|| Failure::new("the `--against` command has an unclosed quote"))?;
        if !words.iter().any(|word| word.contains(PLACEHOLDER)) {
            return Err(Failure::new("the `--against` command needs `{}` where the program's file goes"));
        }
        process::clean_up_on_signals();
        Ok(Self(words))
    }

    /// Kills the command after `timeout`, or once either of its streams is longer than `max_bytes`.
    pub(super) fn run(&self, trial: &Trial, timeout: Duration, max_bytes: u64) -> Result<Answer, Failure> {
        let run = || {
            let mut process = Process::start(|folder| self.prepare(trial, folder))?;
            let end = wait(&mut process, timeout, max_bytes)?;
            let (folder, mut output) = (process.folder(), Vec::new());
            File::open(folder.join(OUTPUT))?.take(max_bytes).read_to_end(&mut output)?;
            // The folder's random name would make two reports of one seed differ.
            let errors = both_ends(&folder.join(ERRORS))?.replace(&*folder.join("").to_string_lossy(), "");
            Ok(Answer { end, output, errors })
        };
        run().map_err(|error| Failure::new(format!("cannot run `{}`: {}", self.0[0], reason(&error))))
    }

    fn prepare(&self, trial: &Trial, folder: &Path) -> io::Result<Command> {
        let program = folder.join(format!("program.{}", trial.dialect.extension()));
        fs::write(&program, &trial.text)?;
        fs::write(folder.join(INPUT), &trial.input)?;
        let mut words = self.0.iter().map(|word| word.replace(PLACEHOLDER, &program.to_string_lossy()));
        let mut command = Command::new(words.next().unwrap_or_default());
        // Files, unlike pipes, block neither side, even if the command leaves children behind.
        command
            .args(words)
            .stdin(File::open(folder.join(INPUT))?)
            .stdout(File::create(folder.join(OUTPUT))?)
            .stderr(File::create(folder.join(ERRORS))?);
        Ok(command)
    }
}

fn wait(process: &mut Process, timeout: Duration, max_bytes: u64) -> io::Result<End> {
    let started = Instant::now();
    loop {
        if let Some(status) = process.status()? {
            return Ok(End::Exited(status));
        }
        let is_too_long = |name| process.folder().join(name).metadata().is_ok_and(|it| it.len() > max_bytes);
        if is_too_long(OUTPUT) || is_too_long(ERRORS) {
            return Ok(End::PrintedTooMuch);
        }
        if started.elapsed() >= timeout {
            return Ok(End::TimedOut);
        }
        // Waiting adds about a twentieth to the command's time.
        let pause = started.elapsed() / 20;
        std::thread::sleep(pause.clamp(Duration::from_micros(200), Duration::from_millis(20)));
    }
}

/// A long text without its middle. Python gives the cause of a traceback last, Ruby and Java first.
fn both_ends(path: &Path) -> io::Result<String> {
    const READ_BYTES: u64 = 8192;
    const FIRST_LINES: usize = 6;
    const LAST_LINES: usize = 14;
    let (mut file, mut bytes) = (File::open(path)?, Vec::new());
    file.by_ref().take(READ_BYTES).read_to_end(&mut bytes)?;
    if file.metadata()?.len() > 2 * READ_BYTES {
        bytes.extend("\n…\n".bytes());
        file.seek(SeekFrom::End(-READ_BYTES.cast_signed()))?;
    }
    file.take(READ_BYTES).read_to_end(&mut bytes)?;
    let mut lines: Vec<String> = String::from_utf8_lossy(&bytes).trim_end().lines().map(shortened).collect();
    if lines.len() > FIRST_LINES + LAST_LINES {
        lines.splice(FIRST_LINES..lines.len() - LAST_LINES, ["…".to_owned()]);
    }
    Ok(lines.join("\n"))
}

fn shortened(line: &str) -> String {
    const KEPT_BYTES: usize = 200;
    if line.len() <= 2 * KEPT_BYTES {
        return line.to_owned();
    }
    let (start, end) =
        (line.floor_char_boundary(KEPT_BYTES), line.ceil_char_boundary(line.len() - KEPT_BYTES));
    format!("{}…{}", &line[..start], &line[end..])
}
