//! Times `pokefmt` and `pokecheck`, and prints the tables of `docs/performance.md`.
//!
//! Words after `--` select tables: `cargo bench --bench front_end -- speed threads growth fixes baseline`.

mod extreme;
mod random;
#[path = "../timing/mod.rs"]
mod timing;
mod typical;

use std::fs;
use std::path::{Path, PathBuf};
use std::process::{Command, Stdio};

use random::Random;
use timing::{fastest, is_selected, tool};
use typical::{DIALECTS, Dialect};

const SMALL: usize = 1_000_000;
const LARGE: usize = 10 * SMALL;
const ROUNDS: usize = 5;
/// The table of growth has many more commands to run.
const GROWTH_ROUNDS: usize = 2;

fn main() {
    let tables: [(&str, fn()); 5] = [
        ("speed", speed),
        ("threads", threads),
        ("growth", growth),
        ("fixes", fixes),
        ("baseline", baseline),
    ];
    for (_, print) in tables.into_iter().filter(|(name, _)| is_selected(name)) {
        print();
        println!();
    }
}

/// Bytes a second, beside ruff's.
fn speed() {
    let library = python_library();
    let inputs: Vec<_> = DIALECTS.iter().flat_map(typical_inputs).collect();
    // In the concise format, ruff is spared drawing thousands of findings.
    let ruff_calls = ["format --check", "check", "check --output-format=concise"];
    let mut commands = Vec::from(ruff_calls.map(|words| ruff(words, &library)));
    commands.extend(inputs.iter().flat_map(|(_, file)| [format(file, 1), check(file, 1)]));
    let times = fastest(ROUNDS, &mut commands, time);
    let (ruff_times, our_times) = times.split_at(ruff_calls.len());

    let ruff_rates = [0, 1, 2].map(|index| size(&library) / 1e3 / ruff_times[index]);
    println!(
        "| Input | Formatting, MB/s | Times ruff's | Checking, MB/s | Times ruff's | Times concise ruff's |"
    );
    println!("| --- | --: | --: | --: | --: | --: |");
    for ((name, file), times) in inputs.iter().zip(our_times.chunks(2)) {
        let [format, check] = [0, 1].map(|index| size(file) / 1e3 / times[index]);
        let ratios = [format / ruff_rates[0], check / ruff_rates[1], check / ruff_rates[2]];
        println!(
            "| {name} | {format:.0} | {:.1} | {check:.0} | {:.1} | {:.1} |",
            ratios[0], ratios[1], ratios[2]
        );
    }
}

/// Times beside those of the tools in `POKEKIT_BASELINE`, such as the last release.
fn baseline() {
    let Some(folder) = std::env::var_os("POKEKIT_BASELINE") else { return };
    println!("| Time over the baseline's | Formatting | Checking |\n| --- | --: | --: |");
    for (name, file) in DIALECTS.iter().flat_map(typical_inputs) {
        let ratios = [format(&file, 1), check(&file, 1)].map(|new| {
            let mut old = Command::new(Path::new(&folder).join(tool_name(&new)));
            // An older tool may not know the dialect.
            old.args(new.get_args()).output().ok().filter(|result| result.status.code() != Some(2))?;
            let times = fastest(ROUNDS, &mut [new, old], time);
            Some(format!("{:.2}", times[0] / times[1]))
        });
        println!("| {name} | {} |", ratios.map(Option::unwrap_or_default).join(" | "));
    }
}

/// A formatted program, the same one untidy, and the corpus repeated, each with its title.
fn typical_inputs(dialect: &Dialect) -> Vec<(String, PathBuf)> {
    let input = |suffix: &str, text: &str| {
        let title = format!("{}{suffix}", dialect.name);
        let file = write(&format!("{title}.{}", dialect.extension), text);
        (title, file)
    };
    let text = (dialect.generate)(LARGE, &mut Random::new(0));
    let lines = text.lines().map(str::trim_start).collect::<Vec<_>>().join("\r\n");
    // PaRappa's buttons `R` and `L` are capitals.
    let untidy = if dialect.extension == "parappa" { lines } else { lines.to_lowercase() };
    let mut inputs = vec![input("", &text), input(", untidy", &untidy)];
    assert_eq!(run(tool("pokefmt").arg(&inputs[0].1)).1, 0, "{} can be formatted", dialect.name);
    inputs.extend(dialect.joined_corpus(LARGE).map(|text| input(", corpus repeated", &text)));
    for (title, file) in &inputs {
        assert_ne!(run(&mut start(file)).1, 1, "{title} is invalid, and so is not checked in full");
    }
    inputs
}

/// A copy of Python's standard library, without its tests.
fn python_library() -> PathBuf {
    const COPY_LIBRARY: &str = "import os, shutil, sys, sysconfig
def others(folder, names):
    return [n for n in names if n in ('site-packages', 'test', 'tests', '__pycache__')
            or not (n.endswith('.py') or os.path.isdir(os.path.join(folder, n)))]
shutil.copytree(sysconfig.get_path('stdlib'), sys.argv[1], ignore=others, dirs_exist_ok=True)";
    let library = scratch("python");
    assert_eq!(run(Command::new("python3").args(["-c", COPY_LIBRARY]).arg(&library)).1, 0);
    library
}

fn ruff(words: &str, folder: &Path) -> Command {
    let mut ruff = Command::new(std::env::var_os("RUFF").unwrap_or("ruff".into()));
    ruff.args(words.split(' ')).args(["--no-cache", "--isolated", "--config=exclude=[]"]);
    ruff.arg(folder).env("RAYON_NUM_THREADS", "1");
    ruff
}

fn tool_name(command: &Command) -> String {
    Path::new(command.get_program()).file_name().unwrap_or_default().display().to_string()
}

/// What ten times the input costs. Each input's figures go to standard error, and the worst to the table.
fn growth() {
    println!("| Worst of each language | Growth of time | Growth of memory | Longest time | Most memory |");
    println!("| --- | --: | --: | --: | --: |");
    for dialect in &DIALECTS {
        let extremes = extreme::INPUTS.iter().filter(|input| input.dialect.name == dialect.name);
        let generators = extremes.map(|input| (input.name, input.generate));
        let mut worst = [0.0_f64; 4];
        for (name, generate) in [("typical", dialect.generate)].into_iter().chain(generators) {
            let [small, large] = [SMALL, LARGE].map(|bytes| {
                let name = format!("{} {name} {bytes}.{}", dialect.name, dialect.extension);
                write(&name, &generate(bytes, &mut Random::new(0)))
            });
            // A file ends with a whole piece, so the sizes are not exactly as 1 to 10.
            let correction = 10.0 * size(&small) / size(&large);
            for mut pair in [
                [format(&small, 1), format(&large, 1)],
                [check(&small, 1), check(&large, 1)],
                [start(&small), start(&large)],
            ] {
                let (times, memory) =
                    (fastest(GROWTH_ROUNDS, &mut pair, time), pair.each_ref().map(megabytes));
                let figures = [
                    times[1] / times[0] * correction,
                    memory[1] / memory[0] * correction,
                    times[1],
                    memory[1],
                ];
                eprintln!("{}, {name}, {}: {figures:.1?}", dialect.name, tool_name(&pair[0]));
                worst = std::array::from_fn(|index| worst[index].max(figures[index]));
            }
        }
        let [time_growth, memory_growth, time, memory] = worst;
        println!(
            "| {} | {time_growth:.1}× | {memory_growth:.1}× | {time:.0} ms | {memory:.0} MB |",
            dialect.name
        );
    }
}

fn threads() {
    const FILES: usize = 10_000;
    const DIFFERENT: usize = 240;
    let program = |seed: usize| {
        let (dialect, mut random) = (&DIALECTS[seed % DIALECTS.len()], Random::new(seed));
        (dialect.extension, (dialect.generate)(500 + random.below(3000), &mut random))
    };
    let programs: Vec<_> = (0..DIFFERENT).map(program).collect();
    for (number, (extension, text)) in programs.iter().cycle().take(FILES).enumerate() {
        write(&format!("small/{}/{number}.{extension}", number / 100), text);
    }
    let folder = scratch("small");
    println!("| 10,000 files of about 2 kB | One thread | Two threads |\n| --- | --: | --: |");
    for (name, mut commands) in [
        ("pokefmt --check", [1, 2].map(|threads| format(&folder, threads))),
        ("pokecheck", [1, 2].map(|threads| check(&folder, threads))),
    ] {
        let times = fastest(ROUNDS, &mut commands, time);
        println!("| `{name}` | {:.0} ms | {:.0} ms |", times[0], times[1]);
    }
}

/// Showing many fixes beside making them. Every line lacks its semicolon.
fn fixes() {
    let text = "(set 0 (get 10))\n".repeat(600_000);
    println!("| 600,000 fixes in 10 MB | Time | Memory |\n| --- | --: | --: |");
    let mut flags = ["--fix", "--diff"];
    let command = |flag: &str| {
        let mut command = check(&write("fixes.tpcg", &text), 1);
        command.arg(flag);
        command
    };
    let times = fastest(ROUNDS, &mut flags, |flag| time(&mut command(flag)));
    for (flag, time) in flags.iter().zip(times) {
        println!("| `pokecheck {flag}` | {time:.0} ms | {:.0} MB |", megabytes(&command(flag)));
    }
}

fn format(path: &Path, threads: usize) -> Command {
    let mut command = tool("pokefmt");
    command.args(["--check", &format!("--jobs={threads}")]).arg(path);
    command
}

fn check(path: &Path, threads: usize) -> Command {
    let mut command = tool("pokecheck");
    command.arg(format!("--jobs={threads}")).arg(path);
    command
}

/// Validates the program, and stops at its second step.
fn start(path: &Path) -> Command {
    let mut command = tool("pokerun");
    command.args(["--halt-on-eof", "--max-steps=1"]).arg(path);
    command
}

/// The milliseconds and the exit status. A crash or a faulty call would make a figure worthless.
fn run(command: &mut Command) -> (f64, i32) {
    let (time, status) =
        timing::time(command.stdin(Stdio::null()).stdout(Stdio::null()).stderr(Stdio::null()));
    match status.code() {
        Some(code @ (0 | 1 | 3)) => (time, code),
        _ => panic!("{command:?} ended with {status}"),
    }
}

fn time(command: &mut Command) -> f64 {
    run(command).0
}

/// The peak of resident memory, as GNU `time` reports it.
fn megabytes(command: &Command) -> f64 {
    let report = write("memory", "");
    let mut timed = Command::new("time");
    timed.args(["--quiet", "--format=%M", "--output"]).arg(&report);
    run(timed.arg(command.get_program()).args(command.get_args()));
    let kibibytes = fs::read_to_string(&report).ok().and_then(|text| text.trim().parse::<f64>().ok());
    kibibytes.expect("`time` is GNU's") * 1024.0 / 1e6
}

/// The bytes of a file, or of all files below a folder.
fn size(path: &Path) -> f64 {
    match fs::read_dir(path) {
        Ok(entries) => entries.flatten().map(|entry| size(&entry.path())).sum(),
        Err(_) => f64::from(path.metadata().expect("the file is there").len() as u32),
    }
}

/// A path below `target/tmp`, where the inputs stay for a profiler.
fn scratch(name: &str) -> PathBuf {
    Path::new(env!("CARGO_TARGET_TMPDIR")).join("front_end").join(name.replace(',', "").replace(' ', "-"))
}

fn write(name: &str, text: &str) -> PathBuf {
    let path = scratch(name);
    let written = path.parent().map_or(Ok(()), fs::create_dir_all).and_then(|()| fs::write(&path, text));
    written.expect("the input can be written");
    path
}
