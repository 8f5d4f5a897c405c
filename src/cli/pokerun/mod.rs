//! `pokerun`.

mod folders;
mod interrupt;
mod repl;
mod stdio;
mod trace;
mod tree;
mod world;

use std::io::{self, IsTerminal};
use std::num::NonZeroUsize;
use std::path::{Path, PathBuf};

use clap::{Parser, ValueEnum, ValueHint};
use folders::Folders;
use interrupt::{CtrlC, STOP_REQUESTED, catch_signals, stoppable};
use trace::{JsonStderr, TraceFormat, Tracer, json_errors};
use world::WorldFlags;

use super::batch::{Batch, BatchFormat};
use super::case::CaseOptions;
use super::console::Console;
use super::flags::{ConfigFlags, FileFlags, choice_parser, warn_of_unused};
use super::program::{MAX_FINDINGS, Origin, Program};
use super::status::{Failure, Status};
use super::targets::{Target, Targets};
use super::toml_file::DialectName;
use super::tool::{CommonFlags, Tool};
use crate::diagnostic::Palette;
use crate::dialect::{Dialect, DialectOption};
use crate::document::StateSlot;
use crate::options::{Engine, Markup, RunOptions};
use crate::runtime::{Ending, Host, Observer, Outcome};

const EXAMPLES: &str = "\
Examples:
  pokerun hello.poke                       Run a program
  echo 30 | pokerun fib.poke               Give it input
  pokerun --trace --max-steps 20 loop.ppl  Watch its first steps
  pokerun --repl --dialect pokepl          Type a program, and see each entry run
  pokerun --batch corpus                   Run the cases in a folder, and compare their results

Exit status:
  0 success, 1 an invalid program, a runtime error or a failed case, 2 a faulty call, 3 a limit";

/// Run a PokéBattle, PokeLang, PokeStack, PokePL, PaRappa or TextPCG program
#[derive(Debug, Parser)]
#[command(name = "pokerun", version, after_help = EXAMPLES)]
#[command(
    override_usage = "pokerun [OPTIONS] <FILE>\n       pokerun --repl [OPTIONS] <FILE|--dialect <NAME>>\n       pokerun --batch [OPTIONS] [PATH]..."
)]
#[expect(clippy::struct_excessive_bools, reason = "one for each flag")]
pub(super) struct Pokerun {
    /// The program, or `-` for standard input; with `--batch`, cases and folders of them
    #[arg(value_name = "FILE", value_hint = ValueHint::AnyPath, required_unless_present_any = ["batch", "repl"])]
    paths: Vec<PathBuf>,
    /// Refuse a program that breaks a rule of the game
    #[arg(long)]
    strict: bool,
    /// Stop after this many steps [default: no limit, or 100000000 in a batch]
    #[arg(long, value_name = "N")]
    max_steps: Option<u64>,
    /// End successfully at a read that finds no more input
    #[arg(long)]
    halt_on_eof: bool,
    /// Fix all randomness
    #[arg(long, value_name = "N")]
    seed: Option<u64>,
    /// What runs the program; the result is the same [default: optimized]
    #[arg(long, value_parser = choice_parser(vec![("reference", Engine::Reference), ("optimized", Engine::Optimized), ("vm", Engine::Vm), ("native", Engine::Native)]))]
    engine: Option<Engine>,
    /// Describe each step on standard error, using the reference engine
    #[arg(long, value_name = "FORMAT", num_args = 0..=1, require_equals = true, default_missing_value = "text")]
    trace: Option<TraceFormat>,
    /// Print this instead of running the program
    #[arg(long, value_name = "WHAT", conflicts_with_all = ["batch", "trace", "engine"])]
    emit: Option<Emit>,
    /// Run an entry at a time, as it is typed; with a file, go on from its state
    #[arg(long, conflicts_with_all = ["batch", "emit", "engine", "strict", "repeat"])]
    repl: bool,

    /// PokeLang and PokeStack: do not print what is left on the stack
    #[arg(long, help_heading = "For one dialect")]
    no_stack: bool,
    /// PokePL: let MIMIC and ROAR reach this folder as well as the working folder
    #[arg(long, value_name = "FOLDER", value_hint = ValueHint::DirPath, help_heading = "For one dialect")]
    allow_dir: Vec<PathBuf>,
    /// TextPCG: first print each top-level value on a line
    #[arg(long, help_heading = "For one dialect")]
    values: bool,
    /// TextPCG: run the script this many times on the same registers and world
    #[arg(long, value_name = "N", help_heading = "For one dialect")]
    repeat: Option<u64>,
    /// TextPCG: how to print colour tags [default: ansi on a terminal, else raw]
    #[arg(long, help_heading = "For one dialect")]
    #[arg(value_parser = choice_parser(vec![("raw", Markup::Raw), ("plain", Markup::Plain), ("ansi", Markup::Ansi)]))]
    markup: Option<Markup>,
    #[command(flatten)]
    world: WorldFlags,

    /// Run cases in parallel, and compare each result with NAME.out and NAME.toml
    #[arg(long, conflicts_with_all = ["trace", "allow_dir", "no_stack", "markup"], help_heading = "Batch")]
    batch: bool,
    /// Record each result as the expected one
    #[arg(long, requires = "batch", help_heading = "Batch")]
    bless: bool,
    /// Run at most this many cases at once [default: one for each core]
    #[arg(short, long, value_name = "N", requires = "batch", help_heading = "Batch")]
    jobs: Option<NonZeroUsize>,
    /// How to print the results, or the tree of `--emit tree` [default: pretty]
    #[arg(long, help_heading = "Batch")]
    format: Option<BatchFormat>,

    #[command(flatten)]
    config: ConfigFlags,
    #[command(flatten)]
    common: CommonFlags,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, ValueEnum)]
enum Emit {
    /// The optimized engine's IR, before and after the passes
    Ir,
    /// The syntax tree, also of an invalid program; `--format json` gives it as JSON
    Tree,
}

impl Tool for Pokerun {
    fn common(&self) -> &CommonFlags {
        &self.common
    }

    fn run(&self, console: &mut Console) -> Result<(), Failure> {
        if self.engine == Some(Engine::Native) {
            crate::vm::check_machine_code().map_err(|reason| Failure::about("--engine native", reason))?;
        }
        if self.batch {
            return self.run_batch(console);
        }
        if self.format.is_some() && self.emit != Some(Emit::Tree) {
            return Err(Failure::new("`--format` needs `--batch` or `--emit tree`"));
        }
        if self.repl {
            return self.run_repl(console);
        }
        let path = self.path()?.ok_or_else(|| Failure::new("give a program to run"))?;
        let target = Target::new(Origin::named(path), &self.config.lookup()?)?;
        let options = self.options(&target, console)?;
        let program = target.load()?;
        self.warn_of_unused_flags(&[program.dialect], console);
        self.run_program(&program, &options, console)
    }
}

impl Pokerun {
    /// The program that a call without `--batch` names.
    fn path(&self) -> Result<Option<&Path>, Failure> {
        match &self.paths[..] {
            [] => Ok(None),
            [path] if !path.is_dir() => Ok(Some(path)),
            [path] => {
                Err(Failure::about(path.display(), "this is a folder; `--batch` runs the cases in one"))
            }
            [format, _] if self.trace.is_some() && format == "json" => {
                Err(Failure::new("write `--trace=json`, with the equals sign"))
            }
            _ => Err(Failure::new("give one program, or `--batch` to run several as cases")),
        }
    }

    fn run_program(
        &self,
        program: &Program,
        options: &RunOptions,
        console: &mut Console,
    ) -> Result<(), Failure> {
        let mut files = Folders::new(&self.allow_dir)?;
        let mut world = self.world.load(program, console)?;
        let document = match program.parse() {
            Ok(document) => document,
            Err(limit) => {
                console.eprint(&program.render(&limit, MAX_FINDINGS, console.stderr_palette));
                console.record_status(Status::LimitReached);
                return Ok(());
            }
        };
        if self.emit == Some(Emit::Tree) {
            return tree::print(&document, self.format.unwrap_or_default(), console);
        }
        if self.emit == Some(Emit::Ir) {
            match document.listing(options) {
                Ok(listing) => console.print(listing),
                Err(refused) => {
                    console.eprint(&program.render(&refused.errors, MAX_FINDINGS, console.stderr_palette));
                    console.record_status(refused.ending.into());
                }
            }
            return Ok(());
        }
        let mut tracer = self.trace.map(|format| Tracer::new(program.text(), format));
        let host = Host {
            input: &mut stdio::Stdin,
            output: &mut io::stdout(),
            errors: if self.trace == Some(TraceFormat::Json) { &mut JsonStderr } else { &mut io::stderr() },
            files: &mut files,
            input_is_terminal: io::stdin().is_terminal(),
            output_is_terminal: console.is_terminal,
            stop_requested: &STOP_REQUESTED,
            observer: tracer.as_mut().map(|tracer| tracer as &mut dyn Observer),
        };
        let state = world.as_mut().map_or(StateSlot::Leaked, |world| StateSlot::Borrowed(world));
        if console.is_terminal {
            stdio::flush_regularly();
        }
        catch_signals(CtrlC::EndsProcess);
        let ending = stoppable(|| {
            let outcome = document.run_on(host, options, state, crate::vm::DRIVER);
            let ending = outcome.ending;
            report_ending(program, outcome, self.trace, console).map(|()| ending)
        })?;
        console.record_status(ending.into());
        world.map_or(Ok(()), |world| self.world.save(&world, ending, console))
    }

    fn run_batch(&self, console: &mut Console) -> Result<(), Failure> {
        let files = FileFlags {
            paths: self.paths.clone(),
            stdin_filename: None,
            force_exclude: false,
            jobs: self.jobs,
        };
        let targets = Targets::find(&files, &self.config.lookup()?, console)?;
        let batch = Batch {
            defaults: self.case_options(),
            engine: self.engine.unwrap_or_default(),
            blesses: self.bless,
            format: self.format.unwrap_or_default(),
        };
        let dialects = batch.run(targets, console)?;
        self.warn_of_unused_flags(&dialects, console);
        Ok(())
    }

    /// The flags that a case can hold too.
    fn case_options(&self) -> CaseOptions {
        CaseOptions {
            dialect: self.config.dialect.map(DialectName),
            strict: self.strict.then_some(true),
            seed: self.seed,
            max_steps: self.max_steps,
            halt_on_eof: self.halt_on_eof.then_some(true),
            values: self.values.then_some(true),
            repeat: self.repeat,
            ..CaseOptions::default()
        }
    }

    fn options(&self, target: &Target, console: &Console) -> Result<RunOptions, Failure> {
        let engine = match (self.trace, self.engine) {
            (None, engine) => engine.unwrap_or_default(),
            (Some(_), None | Some(Engine::Reference)) => Engine::Reference,
            (Some(_), Some(_)) => {
                return Err(Failure::new("`--trace` needs the reference engine; leave out `--engine`"));
            }
        };
        let markup = self.markup.unwrap_or(match (console.is_terminal, console.palette) {
            (false, _) => Markup::Raw,
            (true, Palette::Plain) => Markup::Plain,
            (true, Palette::Colored) => Markup::Ansi,
        });
        Ok(RunOptions {
            engine,
            markup,
            no_stack: self.no_stack,
            compiles_in_background: true,
            ..self.case_options().run_options(&target.settings)
        })
    }

    fn warn_of_unused_flags(&self, seen: &[Dialect], console: &mut Console) {
        let flags = [
            ("--no-stack", self.no_stack, DialectOption::NoStack),
            ("--allow-dir", !self.allow_dir.is_empty(), DialectOption::AllowDir),
            ("--values", self.values, DialectOption::Values),
            ("--repeat", self.repeat.is_some(), DialectOption::Repeat),
            ("--markup", self.markup.is_some(), DialectOption::Markup),
        ];
        warn_of_unused(&flags, seen, console);
    }
}

/// Draws what went wrong in a run, if anything did.
fn report_ending(
    program: &Program,
    outcome: Outcome,
    trace: Option<TraceFormat>,
    console: &mut Console,
) -> Result<(), Failure> {
    if outcome.ending == Ending::Interrupted && io::stderr().is_terminal() {
        // The terminal has echoed `^C`.
        console.eprint("\n");
    }
    match outcome.ending {
        Ending::Io(io::ErrorKind::BrokenPipe) => {}
        Ending::Io(io::ErrorKind::IsADirectory) => {
            return Err(Failure::new("cannot read the input: it is a folder"));
        }
        Ending::Io(cause) => {
            return Err(Failure::new(format!("the program's input or output failed: {cause}")));
        }
        _ if trace == Some(TraceFormat::Json) => {
            console.eprint(&json_errors(program.text(), &outcome.errors));
        }
        Ending::Invalid => {
            console.eprint(&program.render(&outcome.errors, MAX_FINDINGS, console.stderr_palette));
        }
        _ => console.eprint(&program.render_run_errors(outcome.errors, console.stderr_palette)),
    }
    Ok(())
}
