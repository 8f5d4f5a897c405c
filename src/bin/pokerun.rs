//! The `pokerun` executable.

fn main() -> std::process::ExitCode {
    pokekit::cli::pokerun()
}
