//! The `pokec` executable.

fn main() -> std::process::ExitCode {
    pokekit::cli::pokec()
}
