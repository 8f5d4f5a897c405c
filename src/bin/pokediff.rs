//! The `pokediff` executable.

/// Each case makes thousands of small allocations.
#[cfg(all(feature = "mimalloc", target_os = "linux"))]
#[global_allocator]
static ALLOCATOR: mimalloc::MiMalloc = mimalloc::MiMalloc;

fn main() -> std::process::ExitCode {
    pokekit::cli::pokediff()
}
