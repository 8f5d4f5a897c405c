//! The `pokels` executable.

fn main() -> std::process::ExitCode {
    pokekit::cli::pokels()
}
