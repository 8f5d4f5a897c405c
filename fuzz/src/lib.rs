//! Gives a fuzz target its first inputs, so that `cargo fuzz run NAME` needs no other argument.

use std::fs;
use std::path::Path;

/// libFuzzer makes inputs as long as its longest seed, and long ones are slow.
const MAX_SEED_BYTES: usize = 2048;

/// The programs of `corpus/`.
pub fn programs() -> impl Iterator<Item = Vec<u8>> {
    let corpus = Path::new(env!("CARGO_MANIFEST_DIR")).join("../corpus");
    let entries =
        |folder: &Path| fs::read_dir(folder).into_iter().flatten().flatten().map(|entry| entry.path());
    let is_program = |path: &Path| {
        path.extension()
            .is_some_and(|extension| !["in", "out", "toml"].iter().any(|other| extension == *other))
    };
    let paths: Vec<_> =
        entries(&corpus).flat_map(|folder| entries(&folder)).filter(|path| is_program(path)).collect();
    paths.into_iter().filter_map(|path| fs::read(path).ok())
}

/// Writes the short inputs to the folder that `cargo fuzz run` starts from, unless it has some already.
pub fn seed(target: &str, inputs: impl IntoIterator<Item = Vec<u8>>) {
    let folder = Path::new(env!("CARGO_MANIFEST_DIR")).join("corpus").join(target);
    if fs::read_dir(&folder).is_ok_and(|mut entries| entries.next().is_some()) {
        return;
    }
    fs::create_dir_all(&folder).expect("the fuzzer's corpus can be created");
    for (number, input) in inputs.into_iter().filter(|input| input.len() <= MAX_SEED_BYTES).enumerate() {
        fs::write(folder.join(format!("seed-{number}")), input).expect("the fuzzer's corpus can be written");
    }
}
