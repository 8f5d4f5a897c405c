//! The `pokecheck` executable.

/// It asks for huge pages, without which a large file spends a quarter of its time in page faults.
#[cfg(all(feature = "mimalloc", target_os = "linux"))]
#[global_allocator]
static ALLOCATOR: mimalloc::MiMalloc = mimalloc::MiMalloc;

fn main() -> std::process::ExitCode {
    pokekit::cli::pokecheck()
}
