//! What both benchmarks need to time whole processes.

use std::path::Path;
use std::process::{Command, ExitStatus};
use std::time::Instant;

/// One of the package's tools, from the folder `POKEKIT_TOOLS` if that is set.
pub(crate) fn tool(name: &str) -> Command {
    let built = Path::new(env!("CARGO_BIN_EXE_pokerun"));
    let other = std::env::var_os("POKEKIT_TOOLS").map(|folder| Path::new(&folder).join(name));
    let mut command = Command::new(other.unwrap_or_else(|| built.with_file_name(name)));
    command.arg("--isolated");
    command
}

/// Whether `name` contains one of the words after `cargo bench --`. With no word, every name is selected.
pub(crate) fn is_selected(name: &str) -> bool {
    let mut words = std::env::args().skip(1).filter(|word| !word.starts_with('-')).peekable();
    words.peek().is_none() || words.any(|word| name.contains(&word))
}

/// Runs a command to its end, and gives the milliseconds that it took.
pub(crate) fn time(command: &mut Command) -> (f64, ExitStatus) {
    // Cargo's library path would make every process search more folders as it starts.
    command.env_remove("LD_LIBRARY_PATH");
    let start = Instant::now();
    let status = command.status().unwrap_or_else(|error| panic!("{command:?} does not start: {error}"));
    (start.elapsed().as_secs_f64() * 1e3, status)
}

/// The best time of each job. The jobs take turns, so that a busy moment slows all of them alike.
pub(crate) fn fastest<T>(rounds: usize, jobs: &mut [T], mut time: impl FnMut(&mut T) -> f64) -> Vec<f64> {
    let mut best = vec![f64::INFINITY; jobs.len()];
    for _ in 0..rounds {
        for (job, best) in jobs.iter_mut().zip(&mut best) {
            *best = best.min(time(job));
        }
    }
    best
}
