//! `pokec`.

use std::path::PathBuf;

use clap::{Parser, ValueHint};

use super::console::Console;
use super::flags::{ConfigFlags, choice_parser};
use super::paths::has_extension;
use super::program::{MAX_FINDINGS, Origin, Program, decode};
use super::status::{Failure, Status};
use super::targets::Target;
use super::tool::{CommonFlags, Tool};
use super::write::{would_overwrite, write_output};
use crate::diagnostic::Report;
use crate::dialect::Dialect;
use crate::document::translate::{self, Notation, TranslateError, translate};

const EXAMPLES: &str = "\
Examples:
  pokec --to pokelang fib.pokes -o fib.poke  Assemble PokeStack into a battle
  pokec --to pokestack fib.poke              Read a battle as words
  pokec --to js fib.poke -o fib.js           Compile a battle for Node.js
  pokec --to listing hi.parappa              Show a tape with one cell a line
  pokec --to parappa hi.listing              Write the tape of such a listing
  echo '6 7 *' | pokec --to pokelang -       Assemble standard input

Exit status:
  0 success, 1 an invalid program, 2 a faulty call, 3 a limit";

const TARGETS: [(&str, translate::Target); 5] = [
    ("js", translate::Target::JavaScript),
    ("pokelang", translate::Target::PokeLang),
    ("pokestack", translate::Target::PokeStack),
    ("listing", translate::Target::Listing),
    ("parappa", translate::Target::PaRappa),
];

/// Translate PokeLang battles and PokeStack into each other or JavaScript, and PaRappa to and from listings
#[derive(Debug, Parser)]
#[command(name = "pokec", version, after_help = EXAMPLES)]
#[command(override_usage = "pokec --to <TARGET> [OPTIONS] <FILE>")]
pub(super) struct Pokec {
    /// A battle (.poke), PokeStack (.pokes), PaRappa (.parappa), a listing (.listing), or `-` for standard input
    #[arg(value_name = "FILE", value_hint = ValueHint::FilePath, required = true)]
    path: Option<PathBuf>,
    /// What to write: a script for Node.js, a released battle, its words, a listing of a tape, or the tape
    #[arg(long, value_name = "TARGET", required = true, ignore_case = true)]
    #[arg(value_parser = choice_parser(TARGETS.to_vec()))]
    to: Option<translate::Target>,
    /// Write to this file in place of standard output
    #[arg(short, long, value_name = "FILE", value_hint = ValueHint::FilePath)]
    output: Option<PathBuf>,

    #[command(flatten)]
    config: ConfigFlags,
    #[command(flatten)]
    common: CommonFlags,
}

impl Tool for Pokec {
    fn common(&self) -> &CommonFlags {
        &self.common
    }

    fn run(&self, console: &mut Console) -> Result<(), Failure> {
        let (path, to) = self.path.as_ref().zip(self.to).expect("only the generating flags go without these");
        let target = Target::new(Origin::named(path), &self.config.lookup()?)?;
        let output = self.output.as_deref().filter(|output| output.as_os_str() != "-");
        if !target.is_stdin() && output.is_some_and(|output| would_overwrite(output, path)) {
            return Err(Failure::about(
                path.display(),
                "the output would replace the source; name another file",
            ));
        }
        let (program, from) = load(&target, to)?;
        let (report, status) = match (translate(&program.source, &program.name, from, to), output) {
            (Ok(text), Some(output)) => return write_output(output, text.as_bytes(), console),
            (Ok(text), None) => {
                console.print(text);
                return Ok(());
            }
            (Err(TranslateError::Unsupported), _) => {
                return Err(Failure::about(&program.name, unsupported(from)));
            }
            (Err(TranslateError::Invalid(report)), _) => (report, Status::ProgramError),
            (Err(TranslateError::Limit(limit)), _) => {
                (Report { diagnostics: vec![*limit], omitted: 0 }, Status::LimitReached)
            }
        };
        console.eprint(&program.render(&report, MAX_FINDINGS, console.stderr_palette));
        console.record_status(status);
        Ok(())
    }
}

/// Reads the source, and tells what it is written in. Where neither its name nor its content says,
/// it is taken to be what the target is usually made from.
fn load(target: &Target, to: translate::Target) -> Result<(Program, Notation), Failure> {
    let path = target.origin.path();
    let source = decode(path, target.origin.read()?)?;
    let has_dialects_extension = Dialect::using_extension_of(path).next().is_some();
    if has_extension(path, "listing") || (to == translate::Target::PaRappa && !has_dialects_extension) {
        return Ok((Program::new(path, source, Some(Dialect::PaRappa))?, Notation::Listing));
    }
    let dialect = if has_extension(path, Dialect::PokeStack.extension()) {
        Some(Dialect::PokeStack)
    } else {
        let usual = if to == translate::Target::Listing { Dialect::PaRappa } else { Dialect::PokeStack };
        let known = target.settings.dialect.or_else(|| Dialect::detect(source.text(), Some(path)));
        known.or((!has_dialects_extension).then_some(usual))
    };
    let program = Program::new(path, source, dialect)?;
    let from = Notation::Program(program.dialect);
    Ok((program, from))
}

fn unsupported(from: Notation) -> String {
    match from {
        Notation::Listing => "this is a listing, which translates only with `--to parappa`".to_owned(),
        Notation::Program(Dialect::PaRappa) => {
            "this is PaRappa, which translates only with `--to listing`".to_owned()
        }
        Notation::Program(dialect @ (Dialect::PokeLang | Dialect::PokeLangDraft | Dialect::PokeStack)) => {
            format!("this is {}, which translates only to `js`, `pokelang` or `pokestack`", dialect.title())
        }
        Notation::Program(other) => {
            format!("this is {}, but pokec reads only PokeLang, PokeStack and PaRappa", other.title())
        }
    }
}
