//! Times `pokerun` beside LuaJIT and C, and prints the tables of `docs/performance.md`.
//!
//! Words after `--` select programs by name: `cargo bench --bench side_by_side -- .ppl fib hello long`.

mod timing;

use std::fs::{self, File};
use std::path::{Path, PathBuf};
use std::process::Command;

use timing::{fastest, is_selected, time, tool};

const ROOT: &str = env!("CARGO_MANIFEST_DIR");
const EXTENSIONS: [&str; 5] = ["poke", "pokes", "ppl", "parappa", "tpcg"];
const ROUNDS: usize = 9;
/// The interpreters take several times as long as the compilers.
const INTERPRETER_ROUNDS: usize = 5;
const HELLO_ROUNDS: usize = 100;

fn main() {
    let scratch = tempfile::tempdir().expect("a temporary folder can be made");
    beside_luajit(scratch.path());
    beside_reference(scratch.path());
}

/// The ratios of one program's times.
struct Ratios {
    name: String,
    default_to_luajit: f64,
    vm_to_interpreter: f64,
    limited_to_default: f64,
}

fn beside_luajit(scratch: &Path) {
    let folder = Path::new(ROOT).join("benches/programs");
    let (programs, filters) = (programs_in(&folder), programs_in(&folder.join("filters")));
    if programs.is_empty() && filters.is_empty() {
        return;
    }
    println!(
        "| Program | `luajit` | `pokerun` | Ratio | With a step limit | C | `luajit -joff` | `--engine vm` | Ratio |"
    );
    println!("| --- | --: | --: | --: | --: | --: | --: | --: | --: |");
    let mut rows: Vec<_> =
        programs.iter().map(|program| compare(program, &program.with_extension("in"), scratch)).collect();
    let text = scratch.join("text");
    let mut write_text = Command::new("luajit");
    write_text.arg(folder.join("filters/text.lua")).stdout(create(&text));
    assert!(time(&mut write_text).1.success(), "{write_text:?} failed");
    rows.extend(filters.iter().map(|program| compare(program, &text, scratch)));

    println!("\n| Ratio of times, over {} programs | Geometric mean | Worst | Worst program |", rows.len());
    println!("| --- | --: | --: | --- |");
    summarize("`pokerun` to `luajit`", &rows, |row| row.default_to_luajit);
    summarize("`pokerun --engine vm` to `luajit -joff`", &rows, |row| row.vm_to_interpreter);
    summarize("`pokerun` with a step limit to without", &rows, |row| row.limited_to_default);
    println!();
}

fn programs_in(folder: &Path) -> Vec<PathBuf> {
    let entries = fs::read_dir(folder).expect("the folder is there");
    let mut paths: Vec<_> = entries.map(|entry| entry.expect("the folder can be listed").path()).collect();
    paths.retain(|path| path.extension().is_some_and(|found| EXTENSIONS.iter().any(|known| found == *known)));
    paths.retain(|path| is_selected(&file_name(path)));
    paths.sort();
    paths
}

/// Prints a program's row.
fn compare(program: &Path, input: &Path, scratch: &Path) -> Ratios {
    let name = file_name(program);
    let luajit = |flag: &str| {
        let mut command = Command::new("luajit");
        command.arg(flag).arg(program.with_extension("lua"));
        command
    };
    // A long output is not stored, so the twin's stands in for it.
    let mut runner = Runner::new(input, fs::read(program.with_extension("out")).ok(), scratch);
    let mut compilers = vec![
        luajit("-jon"),
        pokerun(program, "--engine=optimized"),
        pokerun(program, "--max-steps=1000000000000"),
    ];
    compilers.extend(compile_c(&program.with_extension("c"), scratch));
    let times = fastest(ROUNDS, &mut compilers, |command| runner.run(command));
    let (jit, default, limited) = (times[0], times[1], times[2]);
    let c = times.get(3).map_or_else(String::new, |time| format!("{time:.0}"));
    let mut interpreters = [luajit("-joff"), pokerun(program, "--engine=vm")];
    let times = fastest(INTERPRETER_ROUNDS, &mut interpreters, |command| runner.run(command));
    let (interpreter, vm) = (times[0], times[1]);
    println!(
        "| `{name}` | {jit:.0} | {default:.0} | {:.2} | {limited:.0} | {c} | {interpreter:.0} | {vm:.0} | {:.2} |",
        default / jit,
        vm / interpreter
    );
    Ratios {
        name,
        default_to_luajit: default / jit,
        vm_to_interpreter: vm / interpreter,
        limited_to_default: limited / default,
    }
}

fn summarize(title: &str, rows: &[Ratios], ratio: fn(&Ratios) -> f64) {
    let mean = rows.iter().map(|row| ratio(row).ln()).sum::<f64>() / f64::from(rows.len() as u32);
    let worst = rows.iter().max_by(|a, b| ratio(a).total_cmp(&ratio(b))).expect("there is a program");
    println!("| {title} | {:.2} | {:.2} | `{}` |", mean.exp(), ratio(worst), worst.name);
}

/// Code that runs only once, on which compiling cannot pay.
fn beside_reference(scratch: &Path) {
    let hellos = [
        "pokebattle/hello.poke",
        "pokelang/hello.poke",
        "pokestack/hello.pokes",
        "pokepl/hello.ppl",
        "parappa/hello.parappa",
        "textpcg/hello.tpcg",
    ];
    let hellos = hellos.map(|name| (name, Path::new(ROOT).join("corpus").join(name), HELLO_ROUNDS));
    let long = LONG_PROGRAMS.into_iter().filter(|(name, _)| is_selected(name)).map(|(name, text)| {
        fs::write(scratch.join(name), text()).expect("the temporary file can be written");
        (name, scratch.join(name), ROUNDS)
    });
    let programs = hellos.into_iter().filter(|(name, ..)| is_selected(name)).chain(long);
    for (row, (name, program, rounds)) in programs.enumerate() {
        if row == 0 {
            println!("| Program | `--engine reference` | `pokerun` | Ratio |\n| --- | --: | --: | --: |");
        }
        let expected = fs::read(program.with_extension("out")).ok();
        let mut runner = Runner::new(&program.with_extension("in"), expected, scratch);
        let mut commands = ["--engine=reference", "--engine=optimized"].map(|flag| pokerun(&program, flag));
        let times = fastest(rounds, &mut commands, |command| runner.run(command));
        println!("| `{name}` | {:.1} | {:.1} | {:.2} |", times[0], times[1], times[1] / times[0]);
    }
}

type Generator = fn() -> String;

/// Programs of about 10 MB without a loop.
const LONG_PROGRAMS: [(&str, Generator); 5] = [
    ("long.poke", || {
        let turn = |n| format!("Turn {n}:\n    Pikachu uses Tackle!\n    Onix uses Barrier!\n");
        "Trainer 1: Red\nPikachu\nTrainer 2: Brock\nOnix\nBattle Start!\n".to_owned()
            + "Turn 0:\nRed: Pikachu Go!\nBrock: Onix Go!\n"
            + &(1..=160_000).map(turn).collect::<String>()
            + "Battle End!\nWinner: Red\n"
    }),
    ("long.pokes", || "1 0 store\n".to_owned() + &"1 1 load 7 + store 1 load outi outn\n".repeat(280_000)),
    ("long.ppl", || {
        let statements = "LEVEL MEW LIKE MEW WITH 7\nMEW USED GROWL\n";
        "WILD MEW APPEARED\nLEVEL MEW 0\n".to_owned() + &statements.repeat(250_000)
    }),
    ("long.parappa", || "□··○·△···✕··············\n".repeat(190_000) + "□ □\n"),
    ("long.tpcg", || {
        "(set 0 (+ (get 0) 7));\n(set 1 2);\n".repeat(400_000) + "(set main_text (+ \"\" (get 0)));\n"
    }),
];

/// `pokerun` with the options of the program's case as flags.
fn pokerun(program: &Path, flag: &str) -> Command {
    let mut command = tool("pokerun");
    command.arg(flag).arg(program);
    let options = fs::read_to_string(program.with_extension("toml")).unwrap_or_default();
    for (key, value) in options.parse::<toml::Table>().expect("the options are TOML") {
        command.arg(format!("--{}", key.replace('_', "-")));
        match value {
            toml::Value::Boolean(true) => &mut command,
            toml::Value::String(file) if key == "world" => command.arg(program.with_file_name(file)),
            toml::Value::String(text) => command.arg(text),
            other => command.arg(other.to_string()),
        };
    }
    command
}

/// The command that runs a twin in C, if there is one.
fn compile_c(source: &Path, scratch: &Path) -> Option<Command> {
    source.exists().then(|| {
        let executable = scratch.join("twin");
        let mut cc = Command::new("cc");
        cc.arg("-O2").arg(source).arg("-o").arg(&executable);
        assert!(time(&mut cc).1.success(), "{cc:?} failed");
        Command::new(executable)
    })
}

/// Runs commands on one input, and checks that all give the same output.
struct Runner {
    input: PathBuf,
    output: PathBuf,
    /// Where it is not known beforehand, the first command's output.
    expected: Option<Vec<u8>>,
}

impl Runner {
    fn new(input: &Path, expected: Option<Vec<u8>>, scratch: &Path) -> Self {
        Self { input: input.to_owned(), output: scratch.join("output"), expected }
    }

    fn run(&mut self, command: &mut Command) -> f64 {
        let input = File::open(&self.input).map_or(std::process::Stdio::null(), Into::into);
        let (milliseconds, status) = time(command.stdin(input).stdout(create(&self.output)));
        assert!(status.success(), "{command:?} failed");
        let output = fs::read(&self.output).expect("the output can be read");
        let expected = self.expected.get_or_insert_with(|| output.clone());
        assert!(!output.is_empty() && output == *expected, "{command:?} gave a wrong output");
        milliseconds
    }
}

fn create(path: &Path) -> File {
    // A file that is truncated, and not made anew, is flushed to the disk when it is closed.
    let _ = fs::remove_file(path);
    File::create(path).expect("the temporary file can be written")
}

fn file_name(path: &Path) -> String {
    path.file_name().unwrap_or_default().display().to_string()
}
