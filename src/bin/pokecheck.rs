//! The `pokecheck` executable.

fn main() -> std::process::ExitCode {
    pokekit::cli::pokecheck()
}
