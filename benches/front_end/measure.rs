//! Runs whole processes for their time and memory.

use std::fs::File;
use std::io::{Seek, Write};
use std::path::{Path, PathBuf};
use std::process::{Command, Stdio};
use std::sync::LazyLock;
use std::time::Instant;

/// One of the package's tools, from the folder `POKEKIT_TOOLS` if that is set.
pub(crate) fn tool(name: &str) -> Command {
    let built = Path::new(env!("CARGO_BIN_EXE_pokefmt"));
    let path = std::env::var_os("POKEKIT_TOOLS").map(|folder| Path::new(&folder).join(name));
    Command::new(path.unwrap_or_else(|| built.with_file_name(name)))
}

/// The seconds that each command takes in each round. They take turns, so that a busy moment hits all alike.
pub(crate) fn timings<const N: usize>(rounds: usize, commands: &mut [Command; N]) -> Vec<[f64; N]> {
    let time = |command: &mut Command| {
        let input = ones();
        let start = Instant::now();
        status_on(command, input);
        start.elapsed().as_secs_f64()
    };
    (0..rounds).map(|_| commands.each_mut().map(time)).collect()
}

pub(crate) fn fastest<const N: usize>(rounds: usize, commands: &mut [Command; N]) -> [f64; N] {
    let timings = timings(rounds, commands);
    std::array::from_fn(|index| timings.iter().map(|round| round[index]).fold(f64::INFINITY, f64::min))
}

pub(crate) fn median<T>(rounds: &[T], figure: impl Fn(&T) -> f64) -> f64 {
    let mut figures: Vec<f64> = rounds.iter().map(figure).collect();
    figures.sort_by(f64::total_cmp);
    figures[figures.len() / 2]
}

/// A shell `script` in which `"$@"` is `command`.
pub(crate) fn in_shell(script: &str, command: &Command) -> Command {
    let mut shell = Command::new("sh");
    shell.args(["-c", script, "sh"]).arg(command.get_program()).args(command.get_args());
    shell
}

/// The exit status. A crash or a faulty call would make a figure worthless, so it ends the run.
pub(crate) fn status(command: &mut Command) -> i32 {
    status_on(command, ones())
}

fn status_on(command: &mut Command, input: File) -> i32 {
    let quiet = command.stdin(input).stdout(Stdio::null()).stderr(Stdio::null());
    match quiet.status().unwrap_or_else(|error| panic!("{command:?} does not start: {error}")).code() {
        Some(status @ (0 | 1 | 3)) => status,
        other => panic!("{command:?} ended with {other:?}"),
    }
}

/// More input than any of the programs reads.
fn ones() -> File {
    static ONES: LazyLock<File> = LazyLock::new(|| {
        let written =
            tempfile::tempfile().and_then(|mut file| file.write_all(&b"1\n".repeat(1 << 24)).map(|()| file));
        written.expect("the temporary file can be written")
    });
    (&*ONES).rewind().and_then(|()| ONES.try_clone()).expect("the temporary file can be read")
}

/// The peak of resident memory in bytes, as GNU `time` reports it.
pub(crate) fn peak_memory(command: &Command) -> f64 {
    let report = Scratch::file("memory", "");
    let mut timed = Command::new("time");
    timed.args(["--quiet", "--format=%M", "--output"]).arg(&report.0);
    status(timed.arg(command.get_program()).args(command.get_args()));
    let kibibytes = std::fs::read_to_string(&report.0).ok().and_then(|text| text.trim().parse::<f64>().ok());
    kibibytes.expect("`time` is GNU's") * 1024.0
}

/// The bytes of a file, or of the Python files below a folder.
pub(crate) fn size(path: &Path) -> f64 {
    let Ok(entries) = std::fs::read_dir(path) else {
        return f64::from(path.metadata().expect("the file is there").len() as u32);
    };
    let counts =
        |path: &PathBuf| path.is_dir() || path.extension().is_some_and(|extension| extension == "py");
    entries.flatten().map(|entry| entry.path()).filter(counts).map(|path| size(&path)).sum()
}

/// A temporary file or folder. `KEEP_INPUTS` leaves it behind, for a profiler.
pub(crate) struct Scratch(pub(crate) PathBuf);

impl Scratch {
    pub(crate) fn named(name: &str) -> Self {
        let folder = std::env::temp_dir().join("pokekit-front-end");
        std::fs::create_dir_all(&folder).expect("the temporary folder can be made");
        Self(folder.join(name.replace([' ', ','], "-")))
    }

    pub(crate) fn file(name: &str, text: &str) -> Self {
        let scratch = Self::named(name);
        std::fs::write(&scratch.0, text).expect("the temporary file can be written");
        scratch
    }
}

impl Drop for Scratch {
    fn drop(&mut self) {
        if std::env::var_os("KEEP_INPUTS").is_none() {
            let _ = std::fs::remove_file(&self.0).or_else(|_| std::fs::remove_dir_all(&self.0));
        }
    }
}
