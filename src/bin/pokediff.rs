//! The `pokediff` executable.

fn main() -> std::process::ExitCode {
    pokekit::cli::pokediff()
}
