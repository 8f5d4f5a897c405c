//! Gives a fuzz target its first inputs, so that `cargo fuzz run NAME` needs no other argument.

use std::fs;
use std::path::Path;

/// libFuzzer starts with inputs as long as its longest seed, and long ones are slow.
const MAX_PROGRAM_BYTES: usize = 512;

/// The programs of `corpus/`, or the first lines of the long ones.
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
    paths.into_iter().filter_map(|path| fs::read(path).ok()).map(first_lines)
}

fn first_lines(mut program: Vec<u8>) -> Vec<u8> {
    if program.len() > MAX_PROGRAM_BYTES {
        let last_break = program[..MAX_PROGRAM_BYTES].iter().rposition(|&byte| byte == b'\n');
        program.truncate(last_break.map_or(MAX_PROGRAM_BYTES, |at| at + 1));
    }
    program
}

/// Writes the inputs to the folder that `cargo fuzz run` starts from, unless it has some already.
pub fn seed(target: &str, inputs: impl IntoIterator<Item = Vec<u8>>) {
    let folder = Path::new(env!("CARGO_MANIFEST_DIR")).join("corpus").join(target);
    if fs::read_dir(&folder).is_ok_and(|mut entries| entries.next().is_some()) {
        return;
    }
    fs::create_dir_all(&folder).expect("the fuzzer's corpus can be created");
    for (number, input) in inputs.into_iter().enumerate() {
        fs::write(folder.join(format!("seed-{number}")), input).expect("the fuzzer's corpus can be written");
    }
}
