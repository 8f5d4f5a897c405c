//! The benchmark programs. Each is a case, with the same algorithm in Lua beside it.

use std::path::{Path, PathBuf};

pub(crate) struct Program {
    pub(crate) file: &'static str,
    /// TextPCG's `--repeat`.
    pub(crate) repeat: Option<u64>,
}

const fn once(file: &'static str) -> Program {
    Program { file, repeat: None }
}

/// The programs that the optimizer was tuned on.
pub(crate) const FIRST_SET: &[Program] = &[
    once("sevenths.poke"),
    once("fib.poke"),
    once("fold.poke"),
    once("primes.ppl"),
    once("counters.parappa"),
    once("rooms.tpcg"),
];

/// Another kind of work in each dialect.
pub(crate) const SECOND_SET: &[Program] = &[
    once("triangle.poke"),
    once("sieve.poke"),
    once("mandelbrot.ppl"),
    once("piles.parappa"),
    Program { file: "collatz.tpcg", repeat: Some(5_000_000) },
];

impl Program {
    pub(crate) fn path(&self) -> PathBuf {
        Path::new(env!("CARGO_MANIFEST_DIR")).join("benches/programs").join(self.file)
    }

    pub(crate) fn input(&self) -> Vec<u8> {
        std::fs::read(self.path().with_extension("in")).unwrap_or_default()
    }
}
