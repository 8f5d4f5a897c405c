//! The `pokefmt` executable.

fn main() -> std::process::ExitCode {
    pokekit::cli::pokefmt()
}
