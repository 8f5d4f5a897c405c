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

/// The best time of each command, in seconds. They take turns, so that a busy moment hits all alike.
pub(crate) fn fastest<const N: usize>(rounds: usize, commands: &mut [Command; N]) -> [f64; N] {
    let mut best = [f64::INFINITY; N];
    for _ in 0..rounds {
        for (command, best) in commands.iter_mut().zip(&mut best) {
            let start = Instant::now();
            status(command);
            *best = best.min(start.elapsed().as_secs_f64());
        }
    }
    best
}

/// The exit status. A crash or a faulty call would make a figure worthless, so it ends the run.
pub(crate) fn status(command: &mut Command) -> i32 {
    let quiet = command.stdin(ones()).stdout(Stdio::null()).stderr(Stdio::null());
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
