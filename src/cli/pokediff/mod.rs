//! `pokediff`.

mod against;
mod command;
mod constructs;
mod existing;
mod generated;
mod judge;
mod process;
mod report;
mod results;
mod save;
mod watchdog;

use std::num::NonZeroUsize;
use std::ops::ControlFlow;
use std::path::PathBuf;
use std::time::{Duration, Instant};

use against::Against;
use clap::{Parser, ValueHint};
use generated::{Campaign, Shard};
use judge::Judge;
use report::{Format, Shown, Summary};
use results::Results;

use super::console::{Console, counted};
use super::flags::dialect_parser;
use super::pool;
use super::status::{Failure, Status};
use super::tool::{CommonFlags, Tool};
use crate::dialect::Dialect;
use crate::runtime::system_seed;

const DEFAULT_CASES: u64 = 6000;

const EXAMPLES: &str = "\
Examples:
  pokediff --time 60                                      Test all dialects for a minute
  pokediff corpus                                         Put existing programs through the oracles
  pokediff --dialect parappa --against 'ruby mine.rb {}'  Test another interpreter
  pokediff --dialect pokepl --cases 500 --emit suite      Write a test suite

Exit status:
  0 no mismatch, 1 a mismatch, 2 a faulty call or no program tested, 3 a given program is over a limit";

/// Test the engines, formatters and checkers, or another interpreter, on generated programs
#[derive(Debug, Parser)]
#[command(name = "pokediff", version, after_help = EXAMPLES)]
pub(super) struct Pokediff {
    /// Programs, and folders of them, to test in place of generated ones
    #[arg(value_name = "PATH", value_hint = ValueHint::AnyPath)]
    #[arg(conflicts_with_all = ["cases", "time", "shard", "emit"])]
    paths: Vec<PathBuf>,
    /// The languages to generate [default: all], or the one that the paths are in
    #[arg(long, value_name = "NAME", value_parser = dialect_parser(), ignore_case = true, value_delimiter = ',')]
    dialect: Vec<Dialect>,
    /// Generate this many cases, dealt evenly to the dialects [default: 6000]
    #[arg(long, value_name = "N", value_parser = clap::value_parser!(u64).range(1..))]
    cases: Option<u64>,
    /// Generate cases for this long
    #[arg(long, value_name = "SECONDS", value_parser = seconds)]
    time: Option<Duration>,
    /// Decides the cases [default: a new one, which the report gives]
    #[arg(long, value_name = "N")]
    seed: Option<u64>,
    /// Take only the Kth of N equal shares of the cases, counting from 1
    #[arg(long, value_name = "K/N", requires = "seed")]
    shard: Option<Shard>,
    /// Leave out these constructs and spellings
    #[arg(long, value_name = "NAME", value_delimiter = ',', allow_hyphen_values = true)]
    without: Vec<String>,
    /// Print the names that `--without` takes
    #[arg(long)]
    list_constructs: bool,
    /// Stop at the first mismatch
    #[arg(long)]
    fail_fast: bool,
    /// Use at most this many threads [default: one for each core]
    #[arg(short, long, value_name = "N")]
    jobs: Option<NonZeroUsize>,

    /// Compare this command with the reference interpreter; `{}` stands for the program's file
    #[arg(long, value_name = "COMMAND", value_hint = ValueHint::CommandString, help_heading = "Another interpreter")]
    against: Option<String>,
    /// Kill the command after this long
    #[arg(long, value_name = "SECONDS", value_parser = seconds, default_value = "5")]
    #[arg(requires = "against", help_heading = "Another interpreter")]
    timeout: Duration,

    /// Write every generated case here, with its result
    #[arg(long, value_name = "DIR", value_hint = ValueHint::DirPath, help_heading = "Output")]
    emit: Option<PathBuf>,
    /// Save the shrunk mismatches here
    #[arg(long, value_name = "DIR", value_hint = ValueHint::DirPath, help_heading = "Output")]
    #[arg(default_value = "pokediff-failures")]
    save: PathBuf,
    /// How to print the report
    #[arg(long, default_value = "pretty", help_heading = "Output")]
    format: Format,

    #[command(flatten)]
    common: CommonFlags,
}

impl Tool for Pokediff {
    fn common(&self) -> &CommonFlags {
        &self.common
    }

    fn run(&self, console: &mut Console) -> Result<(), Failure> {
        let (started, dialects) = (Instant::now(), self.dialects());
        if self.list_constructs {
            console.print(constructs::list(&dialects, self.format));
            return Ok(());
        }
        let without = constructs::named(&self.without, &dialects)?;
        let against = self.against.as_deref().map(|line| Against::new(line, self.timeout)).transpose()?;
        // Short enough to type, and for any JSON reader to keep exact.
        let seed = self.seed.unwrap_or_else(|| system_seed() % 1_000_000_000);
        let judge = Judge::new(against, without, seed, &self.save);
        let threads = pool::threads(self.jobs);
        let results = if self.paths.is_empty() {
            self.campaign(started).run(&judge, threads)?
        } else {
            existing::run(self, &judge, console)?
        };
        let failures = self.shrink_and_save(&results, &judge, threads, console);
        let summary = Summary::new(&results, failures, self.paths.is_empty().then_some(seed), &judge);
        console.print(summary.render(self.format, console.palette));
        if summary.mismatches > 0 {
            console.record_status(Status::ProgramError);
        }
        if summary.cases == 0 && results.unreadable == 0 {
            return Err(Failure::new("no program was tested"));
        }
        if self.format == Format::Pretty {
            let seconds = started.elapsed().as_secs_f64();
            console
                .print_summary(&format!("{} took {seconds:.1} s", counted(summary.cases as usize, "case")));
        }
        Ok(())
    }
}

impl Pokediff {
    fn dialects(&self) -> Vec<Dialect> {
        let is_wanted = |dialect: &Dialect| self.dialect.is_empty() || self.dialect.contains(dialect);
        Dialect::ALL.iter().copied().filter(is_wanted).collect()
    }

    /// Another interpreter's mismatches are shrunk already, since their causes steer the run.
    fn shrink_and_save(
        &self,
        results: &Results,
        judge: &Judge,
        threads: usize,
        console: &mut Console,
    ) -> Vec<Shown> {
        let causes = results.dialects.values().flat_map(|results| &results.causes);
        let mut all: Vec<_> = causes.map(|cause| (cause.example.clone(), cause.blamed())).collect();
        pool::map_in_order(
            &results.found,
            threads,
            |found| judge.shrink(found, &[]),
            |_, shrunk| {
                all.push((shrunk, None));
                ControlFlow::Continue(())
            },
        );
        let shown = all.into_iter().map(|(shrunk, blamed)| {
            let saved =
                save::save_failure(&self.save, &shrunk.failing).inspect_err(|failure| console.fail(failure));
            Shown::new(shrunk, blamed, saved.ok())
        });
        shown.collect()
    }

    fn campaign(&self, started: Instant) -> Campaign {
        Campaign {
            dialects: self.dialects(),
            cases: self.cases.or(self.time.is_none().then_some(DEFAULT_CASES)),
            deadline: self.time.and_then(|time| started.checked_add(time)),
            shard: self.shard.unwrap_or_default(),
            fails_fast: self.fail_fast,
            emit: self.emit.clone(),
        }
    }
}

fn seconds(text: &str) -> Result<Duration, &'static str> {
    let duration = text.parse().ok().and_then(|seconds| Duration::try_from_secs_f64(seconds).ok());
    duration.filter(|duration| !duration.is_zero()).ok_or("expected a number of seconds above 0")
}
