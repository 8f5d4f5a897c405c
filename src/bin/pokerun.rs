//! The `pokerun` executable.

/// It asks for huge pages, which make large tables and trees quicker to reach.
#[cfg(all(feature = "mimalloc", target_os = "linux"))]
#[global_allocator]
static ALLOCATOR: mimalloc::MiMalloc = mimalloc::MiMalloc;

fn main() -> std::process::ExitCode {
    pokekit::cli::pokerun()
}
