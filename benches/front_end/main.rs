//! Prints, as Markdown, the front end's speed beside ruff's, and how each tool copes with large sources.
//!
//! `cargo bench --bench front_end -- speed threads growth others squeeze` names the tables; the default is all.

mod awkward;
mod dice;
mod growth;
mod measure;
mod squeeze;
mod typical;

use std::path::Path;
use std::process::Command;

use dice::Dice;
use measure::{Scratch, fastest, in_shell, median, peak_memory, size, status, timings, tool};
use typical::DIALECTS;

const MEGABYTE: usize = 1_000_000;
const LARGE: usize = 10 * MEGABYTE;
const ROUNDS_WITH_RUFF: usize = 5;
/// A ratio is taken within each round, since the machine's speed drifts between them.
const ROUNDS: usize = 11;

fn main() {
    let tables: [(&str, fn()); 5] = [
        ("speed", speed),
        ("threads", threads),
        ("growth", growth::growth),
        ("others", growth::others),
        ("squeeze", squeeze::squeeze),
    ];
    let wanted: Vec<String> = std::env::args().skip(1).filter(|word| !word.starts_with('-')).collect();
    for word in &wanted {
        assert!(tables.iter().any(|(name, _)| name == word), "there is no table `{word}`");
    }
    for (name, print) in tables {
        if wanted.is_empty() || wanted.iter().any(|word| word == name) {
            print();
            println!();
        }
    }
}

fn speed() {
    let library = python_library();
    println!("ruff reads {:.1} MB of Python.\n", size(&library.0) / 1e6);
    println!(
        "| Input | MB | Format, MB/s | × ruff | Bytes a byte | Check, MB/s | × ruff | × concise ruff | Bytes a byte |"
    );
    println!("| --- | --: | --: | --: | --: | --: | --: | --: | --: |");
    let row = |name: String, file: &Scratch| {
        let valid = status(&mut run_briefly(&file.0));
        assert_ne!(valid, 1, "{name} is invalid, or fails at once");
        let (bytes, [format, check]) = (size(&file.0), front_end(&file.0, 1));
        let [format_memory, check_memory] = [&format, &check].map(|command| peak_memory(command) / bytes);
        // ruff runs anew for each row, since a machine's speed drifts.
        let [ruff_format, ruff_check, ruff_concise] = ruff(&library.0);
        let [format, check, theirs @ ..] =
            fastest(ROUNDS_WITH_RUFF, &mut [format, check, ruff_format, ruff_check, ruff_concise]);
        let [format, check] = [format, check].map(|seconds| bytes / 1e6 / seconds);
        let [ruff_format, ruff_check, ruff_concise] = theirs.map(|seconds| size(&library.0) / 1e6 / seconds);
        print!(
            "| {name} | {:.1} | {format:.0} | {:.1} | {format_memory:.1} |",
            bytes / 1e6,
            format / ruff_format
        );
        println!(
            " {check:.0} | {:.1} | {:.1} | {check_memory:.1} |",
            check / ruff_check,
            check / ruff_concise
        );
    };
    for dialect in DIALECTS {
        let write = |kind: &str, text: &str| {
            Scratch::file(&format!("{} {kind}.{}", dialect.name, dialect.extension), text)
        };
        let text = (dialect.generate)(LARGE, &mut Dice::new(0));
        let formatted = write("formatted", &text);
        assert_eq!(status(tool("pokefmt").arg(&formatted.0)), 0, "the program can be formatted");
        row(dialect.name.to_owned(), &formatted);
        row(format!("{}, untidy", dialect.name), &write("untidy", &untidy(&text, dialect.extension)));
        if let Some(text) = dialect.joined_corpus(LARGE) {
            row(format!("{}, corpus repeated", dialect.name), &write("corpus", &text));
        }
    }
}

/// The same program with no indentation, in lower case where case does not matter, and with CRLF.
fn untidy(text: &str, extension: &str) -> String {
    let text = text.lines().map(str::trim_start).collect::<Vec<_>>().join("\r\n");
    if extension == "parappa" { text } else { text.to_lowercase() }
}

/// A copy of Python's standard library, without its tests.
fn python_library() -> Scratch {
    const COPY_LIBRARY: &str = "import shutil, sys, sysconfig
def others(folder, names):
    import os
    return [n for n in names if n in ('site-packages', 'test', 'tests', '__pycache__')
            or not (n.endswith('.py') or os.path.isdir(os.path.join(folder, n)))]
shutil.copytree(sysconfig.get_path('stdlib'), sys.argv[1], ignore=others, dirs_exist_ok=True)";
    let library = Scratch::named("python");
    assert_eq!(status(Command::new("python3").args(["-c", COPY_LIBRARY]).arg(&library.0)), 0);
    library
}

/// Formatting, checking, and checking without the cost of drawing each finding.
fn ruff(folder: &Path) -> [Command; 3] {
    [&["format", "--check"][..], &["check"], &["check", "--output-format=concise"]].map(|words| {
        let mut ruff = Command::new(std::env::var_os("RUFF").unwrap_or("ruff".into()));
        ruff.args(words).args(["--no-cache", "--isolated", "--config=exclude=[]"]).arg(folder);
        ruff.env("RAYON_NUM_THREADS", "1");
        ruff
    })
}

fn threads() {
    const FILES: usize = 10_000;
    const DIFFERENT: usize = 250;
    let folder = Scratch::named("small files");
    let program = |seed: usize| {
        let (dialect, mut dice) = (&DIALECTS[seed % DIALECTS.len()], Dice::new(seed));
        (dialect.extension, (dialect.generate)(500 + dice.below(3000), &mut dice))
    };
    let programs: Vec<_> = (0..DIFFERENT).map(program).collect();
    for (number, (extension, text)) in programs.iter().cycle().take(FILES).enumerate() {
        let inner = folder.0.join((number / 100).to_string());
        let written = std::fs::create_dir_all(&inner)
            .and_then(|()| std::fs::write(inner.join(format!("{number}.{extension}")), text));
        written.expect("the temporary file can be written");
    }
    let ([format_1, check_1], [format_2, check_2]) = (front_end(&folder.0, 1), front_end(&folder.0, 2));
    println!("| 10,000 files of about 2 kB | One thread | Two threads | Gain | Two processes |");
    println!("| --- | --: | --: | --: | --: |");
    for (name, one, two) in [("pokefmt --check", format_1, format_2), ("pokecheck", check_1, check_2)] {
        let both = in_shell(r#""$@" & "$@"; wait"#, &one);
        let rounds = timings(3 * ROUNDS, &mut [one, two, both]);
        let [one, two] = [0, 1].map(|index| median(&rounds, |round| round[index] * 1e3));
        let gain = median(&rounds, |[one, two, _]| one / two);
        let ceiling = median(&rounds, |[one, _, both]| 2.0 * one / both);
        println!("| `{name}` | {one:.0} ms | {two:.0} ms | {gain:.2} | {ceiling:.2} |");
    }
}

/// `pokefmt --check` and `pokecheck`.
fn front_end(path: &Path, threads: usize) -> [Command; 2] {
    [("pokefmt", &["--check"][..]), ("pokecheck", &[])].map(|(name, flags)| {
        let mut command = tool(name);
        command.args(flags).arg("--isolated").arg(format!("--jobs={threads}")).arg(path);
        command
    })
}

/// Validates the program, compiles its first part, and stops at its second step.
fn run_briefly(path: &Path) -> Command {
    run_for(1.0, path)
}

fn run_for(steps: f64, path: &Path) -> Command {
    let mut command = tool("pokerun");
    command.args(["--isolated", "--halt-on-eof"]).arg(format!("--max-steps={steps}")).arg(path);
    command
}
