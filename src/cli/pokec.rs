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
use crate::dialect::pokelang::PokeLang;
use crate::dialect::pokelang::translate::{Output, Refusal};
use crate::document::translate::{Notation, translate};

const EXAMPLES: &str = "\
Examples:
  pokec --to pokelang fib.pokes -o fib.poke  Assemble PokeStack into a battle
  pokec --to pokestack fib.poke              Read a battle as words
  pokec --to js fib.poke -o fib.js           Compile a battle for Node.js
  echo '6 7 *' | pokec --to pokelang -       Assemble standard input

Exit status:
  0 success, 1 an invalid program, 2 a faulty call, 3 a limit";

/// Translate between PokeLang battles and PokeStack, or compile either to JavaScript
#[derive(Debug, Parser)]
#[command(name = "pokec", version, after_help = EXAMPLES)]
#[command(override_usage = "pokec --to <TARGET> [OPTIONS] <FILE>")]
pub(super) struct Pokec {
    /// A battle (.poke), PokeStack (.pokes), or `-` for standard input
    #[arg(value_name = "FILE", value_hint = ValueHint::FilePath, required = true)]
    path: Option<PathBuf>,
    /// What to write: a script for Node.js, a released battle, or its words
    #[arg(long, value_name = "TARGET", required = true, ignore_case = true)]
    #[arg(value_parser = choice_parser(vec![("js", Output::JavaScript), ("pokelang", Output::Battle), ("pokestack", Output::PokeStack)]))]
    to: Option<Output>,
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
        let (program, from) = load(&target)?;
        let (report, status) = match (translate(&program.source, &program.name, from, to), output) {
            (Ok(text), Some(output)) => return write_output(output, text.as_bytes(), console),
            (Ok(text), None) => {
                console.print(text);
                return Ok(());
            }
            (Err(Refusal::Invalid(report)), _) => (report, Status::ProgramAtFault),
            (Err(Refusal::Limit(limit)), _) => {
                (Report { diagnostics: vec![*limit], omitted: 0 }, Status::LimitReached)
            }
        };
        console.eprint(&program.draw(&report, MAX_FINDINGS, console.stderr_palette));
        console.raise(status);
        Ok(())
    }
}

/// A text is PokeStack by its extension, or because neither its name nor its content fits a dialect.
fn load(target: &Target) -> Result<(Program, Notation), Failure> {
    let path = target.origin.path();
    let program = if has_extension(path, Dialect::PokeLang.extension()) {
        Program::decode(path, target.origin.read()?, target.settings.dialect)?
    } else {
        let (name, source) = (path.display().to_string(), decode(path, target.origin.read()?)?);
        let dialect = target.settings.dialect.or_else(|| Dialect::detect(source.text(), Some(path)));
        match dialect.filter(|_| !has_extension(path, "pokes")) {
            Some(dialect) => Program { name, source, dialect },
            None => return Ok((Program { name, source, dialect: Dialect::PokeLang }, Notation::PokeStack)),
        }
    };
    let language = match program.dialect {
        Dialect::PokeLang => PokeLang::RELEASED,
        Dialect::PokeLangDraft => PokeLang::DRAFT,
        other => {
            let problem = format!("this is {}, but pokec reads only PokeLang and PokeStack", other.title());
            return Err(Failure::about(&program.name, problem));
        }
    };
    Ok((program, Notation::Battle(language)))
}
