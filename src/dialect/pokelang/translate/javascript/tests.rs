//! Compiled programs under the real `node`.

use std::fs::{self, File};
use std::io::{self, Read, Write};
use std::path::Path;
use std::process::{Command, Stdio};

use tempfile::TempDir;

use crate::dialect::generate::{Choices, Sample};
use crate::dialect::pokelang::PokeLang;
use crate::dialect::pokelang::tests::pushes_on_the_way_out;
use crate::dialect::{Dialect, Generate};
use crate::document::translate::{Notation, Target, translate};
use crate::runtime::Random;
use crate::{Document, Ending, Engine, Limit, RunOptions, Source};

/// A folder for scripts.
struct Node(TempDir);

#[derive(Debug)]
struct Ran {
    output: String,
    status: i32,
    errors: String,
}

impl Node {
    /// Without `node` a test is skipped, unless the environment demands it.
    fn find() -> Option<Self> {
        if Command::new("node").arg("--version").output().is_ok_and(|ran| ran.status.success()) {
            return Some(Self(tempfile::tempdir().unwrap()));
        }
        assert!(std::env::var_os("POKEKIT_REQUIRE_NODE").is_none(), "`node` is not installed");
        // The test runner would swallow `eprintln!`.
        let test = std::thread::current().name().unwrap_or_default().to_owned();
        writeln!(io::stderr(), "skipped for lack of `node`: {test}").unwrap();
        None
    }

    fn command(&self, file: &str, script: &str, input: &[u8]) -> Command {
        let [file, input_file] = [file, "input"].map(|name| self.0.path().join(name));
        fs::write(&file, script).and_then(|()| fs::write(&input_file, input)).unwrap();
        let mut command = Command::new("node");
        command.arg(file).stdin(File::open(input_file).unwrap());
        command
    }

    fn run_words(&self, words: &str) -> Ran {
        finish(&mut self.command("a.js", &translated(words, Dialect::PokeStack, Target::JavaScript), b""))
    }

    /// Compares with the reference engine. Tells whether the program ended soon enough for that.
    #[track_caller]
    fn agrees(&self, battle: &str, dialect: Dialect, input: &[u8], options: &RunOptions) -> bool {
        let options = RunOptions { engine: Engine::Reference, max_steps: Some(300_000), ..options.clone() };
        let expected = Document::parse(battle, dialect).unwrap().run(input, &options);
        if expected.ending == Ending::Limit(Limit::Steps) {
            return false;
        }
        let mut command = self.command("a.js", &translated(battle, dialect, Target::JavaScript), input);
        command.args(options.halt_on_eof.then_some("--halt-on-eof"));
        let ran = finish(command.args(options.no_stack.then_some("--no-stack")));
        let context = format!("{}{}", translated(battle, dialect, Target::PokeStack), ran.errors);
        assert_eq!(ran.output, String::from_utf8(expected.output).unwrap(), "{context}");
        assert_eq!(ran.status, i32::from(expected.ending.exit_code()), "{context}");
        // A crash of Node also gives 1.
        if let Some(error) = expected.errors.diagnostics.last() {
            let line = 1 + crate::source::count_line_breaks(&battle[..error.span().range().start]);
            assert!(ran.errors.contains(&format!("error: a.poke:{line}: ")), "line {line}: {context}");
        }
        true
    }

    #[track_caller]
    fn agrees_on_words(&self, words: &str, input: &str) {
        assert!(self.agrees(words, Dialect::PokeStack, input.as_bytes(), &RunOptions::default()));
    }
}

fn language(dialect: Dialect) -> PokeLang {
    if dialect == Dialect::PokeLangDraft { PokeLang::DRAFT } else { PokeLang::RELEASED }
}

fn translated(text: &str, from: Dialect, to: Target) -> String {
    let source = Source::decode(text.as_bytes().to_vec()).unwrap();
    translate(&source, "a.poke", Notation::Program(from), to).unwrap()
}

fn finish(command: &mut Command) -> Ran {
    let ran = command.output().unwrap();
    let [output, errors] = [ran.stdout, ran.stderr].map(|bytes| String::from_utf8(bytes).unwrap());
    Ran { output, status: ran.status.code().unwrap_or(-1), errors }
}

#[test]
fn the_corpus_runs_as_on_the_reference_engine() {
    let Some(node) = Node::find() else { return };
    let folder = Path::new(env!("CARGO_MANIFEST_DIR")).join("corpus/pokelang");
    let paths = fs::read_dir(folder).unwrap().map(|entry| entry.unwrap().path());
    let mut count = 0;
    for path in paths.filter(|path| path.extension().is_some_and(|it| it == "poke")) {
        let beside = |extension| fs::read_to_string(path.with_extension(extension)).unwrap_or_default();
        let battle = beside("poke");
        let options =
            RunOptions { halt_on_eof: beside("toml").contains("halt_on_eof"), ..RunOptions::default() };
        let dialect = Dialect::detect(&battle, None).unwrap();
        assert!(node.agrees(&battle, dialect, beside("in").as_bytes(), &options), "{}", path.display());
        count += 1;
    }
    assert!(count > 0);
}

/// `POKEKIT_NODE_CASES` asks for more programs.
#[test]
fn generated_programs_run_as_on_the_reference_engine() {
    let Some(node) = Node::find() else { return };
    let cases: u64 = std::env::var("POKEKIT_NODE_CASES").map_or(24, |count| count.parse().unwrap());
    let compared = (0..cases).filter(|&seed| {
        let dialect = if seed % 3 == 0 { Dialect::PokeLangDraft } else { Dialect::PokeLang };
        let mut random = Random::new(Some(seed));
        let bytes: Vec<u8> = std::iter::repeat_with(|| random.up_to(255) as u8).take(4096).collect();
        let Sample { text, input, options, .. } = language(dialect).generate(&mut Choices::new(&bytes));
        node.agrees(&text, dialect, &input, &options)
    });
    assert!(compared.count() as u64 > cases / 2);
}

#[test]
fn numbers_are_exact_at_any_size() {
    let Some(node) = Node::find() else { return };
    let numbers =
        "[ 1 -1 2 -7 94906267 9007199254740991 -9007199254740992 9007199254740993 -36893488147419103232 ]";
    let operations =
        ["+", "-", "*", "/", "<", "<=", "==", ">=", ">"].map(|word| format!("1 load 2 load {word}"));
    let all_pairs = format!(
        "{numbers} {{ 1 swap store {numbers} {{ 2 swap store {} }} map }} map
         9007199254740992 5 store 9007199254740991 1 + load 0 -3 * 128049 outa",
        operations.join(" ")
    );
    node.agrees_on_words(&all_pairs, "");
    node.agrees_on_words("read read read read outi read", " +007\r\n-0\t-123456789012345678901234567890 5x");
}

#[test]
fn arrays_are_values_and_blocks_print_as_written() {
    let Some(node) = Node::find() else { return };
    node.agrees_on_words(
        "[ [ 1 ] 2 ] dup 0 get 5 append swap dup 9 1 put swap dup dup join swap dup append arrpop arrpop
         0 [ 1 ] store 0 load 2 append 0 load [ 1 2 ] dup { append } fold
         { 1 { 2 } { { 3 } } ifelse { } } [ 7 outi",
        "",
    );
    node.agrees_on_words(&format!("{} 7 {}", "{ ".repeat(60), "} exec ".repeat(60)), "");
}

#[test]
fn an_error_names_its_line_and_word() {
    let Some(node) = Node::find() else { return };
    let ran = node.run_words("7 outi stack\n[ ] 1 +");
    assert_eq!((ran.output.as_str(), ran.status), ("7", 1));
    let errors = "stack: (empty)\nerror: a.poke:2: `+` needs a number and a number, but it gets an array and a \
                  number\n  the stack, with its top on the right: ( [ ] 1 )\n";
    assert_eq!(ran.errors, errors);
    let pasted = "Try this:\n```\nGo! MEW!\nFoe AL sends out MUK!\nMEW uses EMBER!\n```\n";
    let script = translated(pasted, Dialect::PokeLang, Target::JavaScript);
    let errors = finish(&mut node.command("a.js", &script, b"")).errors;
    assert!(errors.starts_with("error: a.poke:5: EMBER (`+`) needs"), "{errors}");
    for words in ["1 0 /", "55296 outa", "[ 1 ] -1 get", "{ [ } { } while", "[ 1 ] { pop pop } map", "3 load"]
    {
        node.agrees_on_words(words, "");
    }
}

#[test]
fn a_million_calls_levels_or_appends_are_no_trouble() {
    let Some(node) = Node::find() else { return };
    let count_down = "{ swap dup } { 1 - swap";
    let ran = node.run_words(&format!(
        "0 {{ dup {{ dup 1 - 0 load exec + }} {{ }} ifelse }} store 1000000 0 load exec outi outn
         1000000 [ ] {count_down} dup len append }} while pop len outi outn
         1000000 [ ] {count_down} [ ] swap append }} while pop"
    ));
    let nested = format!("{}[ ]{}", "[ ".repeat(1_000_000), " ]".repeat(1_000_000));
    assert!(ran.output == format!("500000500000\n1000000\n{nested}\n"), "{}", ran.errors);
}

#[test]
fn endless_growth_meets_a_limit() {
    let Some(node) = Node::find() else { return };
    for (words, limit) in [
        ("2 { 1 } { dup * } while", Limit::IntegerSize),
        ("[ 1 ] { 1 } { dup append } while", Limit::ArraySize),
        ("{ 1 } { 1 1 1 1 } while", Limit::StackHeight),
        (&pushes_on_the_way_out(), Limit::StackHeight),
        ("{ { { { { dup exec } exec } exec } exec } exec } dup exec", Limit::CallDepth),
    ] {
        let ran = node.run_words(&format!("7 outi {words}"));
        let errors = format!("error: a.poke:1: the run reached {limit}\n");
        assert_eq!((ran.output.as_str(), ran.status, ran.errors), ("7", 3, errors));
    }
}

#[test]
fn a_closed_pipe_ends_a_module_quietly() {
    let Some(node) = Node::find() else { return };
    let script = translated("{ 1 } { 7 outi outn } while", Dialect::PokeStack, Target::JavaScript);
    let mut command = node.command("a.mjs", &script, b"");
    let mut child = command.stdout(Stdio::piped()).stderr(Stdio::piped()).spawn().unwrap();
    let mut start = [0; 2];
    child.stdout.take().unwrap().read_exact(&mut start).unwrap();
    let ran = child.wait_with_output().unwrap();
    assert_eq!((&start, ran.status.code(), &ran.stderr[..]), (b"7\n", Some(0), &b""[..]));
}
