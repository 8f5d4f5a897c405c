//! Prints the whole-process time of `pokerun` beside that of LuaJIT's interpreter, as Markdown.

mod programs;

use std::io::Write;
use std::path::Path;
use std::process::{Command, Stdio};
use std::time::Instant;

use programs::{FIRST_SET, Program, SECOND_SET};

const ROUNDS: usize = 7;
const START_UP_ROUNDS: usize = 400;

fn main() {
    assert!(Command::new("luajit").arg("-v").output().is_ok(), "this needs `luajit` on the PATH");
    for set in [FIRST_SET, SECOND_SET] {
        println!("| Program | `pokerun` | `luajit -joff` | Ratio | With a step limit | Reference engine |");
        println!("| --- | --: | --: | --: | --: | --: |");
        let logarithms: Vec<f64> = set.iter().map(|program| compare(program).ln()).collect();
        let mean = logarithms.iter().sum::<f64>() / f64::from(set.len() as u32);
        println!("| Geometric mean | | | **{:.2}** | | |\n", mean.exp());
    }
    start_up();
}

/// Prints a row, and gives its ratio.
fn compare(program: &Program) -> f64 {
    let (path, input) = (program.path(), program.input());
    let expected = std::fs::read(path.with_extension("out")).expect("the case has its output");
    let pokerun = |flags: &[&str]| {
        let mut command = pokerun(&path);
        command.args(flags).args(program.repeat.map(|times| format!("--repeat={times}")));
        command
    };
    let mut lua = Command::new("luajit");
    lua.arg("-joff").arg(path.with_extension("lua"));
    let mut commands = [pokerun(&[]), lua, pokerun(&["--max-steps=1000000000000"])];
    let [ours, lua, limited] = fastest(ROUNDS, &mut commands, |command| time(command, &input, &expected));
    let reference = time(&mut pokerun(&["--engine=reference"]), &input, &expected);
    let (ratio, slowdown) = (ours / lua, (limited / ours - 1.0) * 100.0);
    println!(
        "| `{}` | {ours:.1} ms | {lua:.1} ms | {ratio:.2} | {slowdown:+.0}% | {reference:.0} ms |",
        program.file
    );
    ratio
}

fn start_up() {
    println!("| Hello world | `pokerun` | `true` | Ratio |\n| --- | --: | --: | --: |");
    let corpus = Path::new(env!("CARGO_MANIFEST_DIR")).join("corpus");
    for file in [
        "pokebattle/hello.poke",
        "pokelang/hello.poke",
        "pokepl/hello.ppl",
        "parappa/hello.parappa",
        "textpcg/hello.tpcg",
    ] {
        let expected =
            std::fs::read(corpus.join(file).with_extension("out")).expect("the case has its output");
        let mut runs = [(pokerun(&corpus.join(file)), &expected[..]), (Command::new("/bin/true"), &[][..])];
        let [ours, nothing] =
            fastest(START_UP_ROUNDS, &mut runs, |(command, expected)| time(command, &[], expected));
        println!("| `{file}` | {ours:.2} ms | {nothing:.2} ms | {:.2} |", ours / nothing);
    }
}

fn pokerun(program: &Path) -> Command {
    let mut command = Command::new(env!("CARGO_BIN_EXE_pokerun"));
    command.arg(program);
    command
}

/// Takes turns, so that a busy moment hits all alike.
fn fastest<T, const N: usize>(rounds: usize, runs: &mut [T; N], time: impl Fn(&mut T) -> f64) -> [f64; N] {
    let mut best = [f64::INFINITY; N];
    for _ in 0..rounds {
        for (run, best) in runs.iter_mut().zip(&mut best) {
            *best = best.min(time(run));
        }
    }
    best
}

/// In milliseconds. A wrong answer counts for nothing.
fn time(command: &mut Command, input: &[u8], expected: &[u8]) -> f64 {
    // Cargo's library path would make every process search more folders as it starts.
    command.env_remove("LD_LIBRARY_PATH").stdin(Stdio::piped()).stdout(Stdio::piped());
    let start = Instant::now();
    let mut child = command.spawn().expect("the command starts");
    child.stdin.take().expect("the input is piped").write_all(input).expect("the command takes its input");
    let result = child.wait_with_output().expect("the command ends");
    let elapsed = start.elapsed();
    assert!(result.status.success() && result.stdout == expected, "{command:?} gave a wrong result");
    elapsed.as_secs_f64() * 1e3
}
