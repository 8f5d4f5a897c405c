//! `pokerun --batch`: runs cases, and compares or records their results.

mod mismatch;
mod report;

use std::collections::{BTreeMap, BTreeSet};
use std::path::Path;

pub(super) use report::BatchFormat;
use report::{Record, Verdict};

use super::case::{Case, CaseOptions};
use super::console::Console;
use super::pool;
use super::progress::progress_bar;
use super::status::{Failure, Status};
use super::targets::{Target, Targets};
use crate::diagnostic::Palette;
use crate::dialect::Dialect;
use crate::document::StateSlot;
use crate::headroom;
use crate::options::{Engine, RunOptions};
use crate::runtime::MemoryFiles;

const DEFAULT_MAX_STEPS: u64 = 100_000_000;
/// How much `--bless` keeps of the output of a run that a limit ended.
const BLESSED_START_BYTES: usize = 1024;
/// What `--bless` records for a case that draws random numbers and has no seed.
const BLESSED_SEED: u64 = 0;

pub(super) struct Batch {
    /// For what a case's own options leave open.
    pub(super) defaults: CaseOptions,
    pub(super) engine: Engine,
    pub(super) blesses: bool,
    pub(super) format: BatchFormat,
}

/// What a case's program did.
struct Run {
    status: Status,
    output: Vec<u8>,
    /// What `pokerun` would print on standard error.
    errors: String,
    is_random: bool,
    dialect: Option<Dialect>,
}

impl Batch {
    /// Reports on every case, and gives the dialects that it met.
    pub(super) fn run(&self, mut targets: Targets, console: &mut Console) -> Result<Vec<Dialect>, Failure> {
        if targets.list.iter().any(Target::is_stdin) {
            return Err(Failure::new("a case is a file with others beside it, so `--batch` cannot take `-`"));
        }
        targets.list.retain(|target| !Case::is_companion(target.origin.path()));
        if targets.list.is_empty() {
            return Err(Failure::new("there are no cases to run"));
        }
        targets.threads = pool::threads_for_runs(targets.threads);
        let palette = if self.format == BatchFormat::Pretty { console.palette } else { Palette::Plain };
        let bar = progress_bar(targets.list.len(), "cases");
        bar.tick();
        let clashing = if self.blesses { sharing_a_name(&targets.list) } else { BTreeSet::new() };
        let (mut records, mut dialects) = (Vec::new(), BTreeSet::new());
        targets.process(
            |target| {
                let path = target.origin.path();
                let judged = if clashing.contains(path) {
                    Err(Failure::about(
                        path.display(),
                        "another program has this name, and both would record to one `.out`; rename one",
                    ))
                } else {
                    self.judge(target, palette)
                };
                bar.inc(1);
                judged
            },
            |target, judged| {
                let (verdict, details, dialect) =
                    judged.unwrap_or_else(|failure| (Verdict::Broken, report::details_of(&failure), None));
                let record =
                    Record { path: target.origin.path().display().to_string(), result: verdict, details };
                console.raise(verdict.status());
                if self.format == BatchFormat::Pretty && verdict != Verdict::Passed {
                    bar.suspend(|| console.print(record.pretty(palette)));
                }
                dialects.extend(dialect);
                records.push(record);
                console.flow()
            },
        );
        drop(bar);
        console.print(self.format.closing(&records));
        Ok(dialects.into_iter().collect())
    }

    fn judge(
        &self,
        target: &Target,
        palette: Palette,
    ) -> Result<(Verdict, String, Option<Dialect>), Failure> {
        let path = target.origin.path();
        let case = Case::read(path)?;
        let options = case.options.or(&self.defaults);
        let run = self.execute(target, &case, &options, palette)?;
        let has_passed = run.status == case.status() && case.accepts_output(&run.output);
        let dialect = run.dialect;
        if self.blesses {
            headroom::ensure(case.input.len() + case.output.as_ref().map_or(0, Vec::len))
                .map_err(|limit| Failure::too_large(path.display(), limit))?;
            let blessed = blessed(&case, options, run, has_passed);
            if blessed != case {
                blessed.write(path)?;
                return Ok((Verdict::Blessed, String::new(), dialect));
            }
        } else if !has_passed {
            return Ok((Verdict::Failed, mismatch::explain(&case, &options, &run, palette), dialect));
        }
        Ok((Verdict::Passed, String::new(), dialect))
    }

    fn execute(
        &self,
        target: &Target,
        case: &Case,
        options: &CaseOptions,
        palette: Palette,
    ) -> Result<Run, Failure> {
        let refused =
            |status, errors, dialect| Run { status, output: Vec::new(), errors, is_random: false, dialect };
        let program = match target.load_as(options.dialect.map(|name| name.0)) {
            Ok(program) => program,
            Err(failure) if failure.status == Status::CallAtFault && case.status() != failure.status => {
                return Err(failure);
            }
            Err(failure) => return Ok(refused(failure.status, report::details_of(&failure), None)),
        };
        let document = match program.parse() {
            Ok(document) => document,
            Err(limit) => {
                return Ok(refused(
                    Status::LimitReached,
                    program.draw(&limit, 1, palette),
                    Some(program.dialect),
                ));
            }
        };
        let options = RunOptions {
            engine: self.engine,
            max_steps: options.max_steps.or(Some(DEFAULT_MAX_STEPS)),
            seed: options.seed.or(self.blesses.then_some(BLESSED_SEED)),
            ..options.run_options(&target.settings)
        };
        let outcome = document.run_in_memory(
            &case.input,
            &options,
            &mut MemoryFiles::default(),
            None,
            StateSlot::Discarded,
        );
        let status = outcome.ending.into();
        let errors =
            if status == case.status() { String::new() } else { program.draw(&outcome.errors, 3, palette) };
        Ok(Run {
            status,
            output: outcome.output,
            errors,
            is_random: outcome.random_draws > 0,
            dialect: Some(program.dialect),
        })
    }
}

/// The programs that differ from another only in their extension.
fn sharing_a_name(targets: &[Target]) -> BTreeSet<&Path> {
    let mut latest = BTreeMap::new();
    let paths = targets.iter().map(|target| target.origin.path());
    paths.filter_map(|path| Some([latest.insert(path.with_extension(""), path)?, path])).flatten().collect()
}

/// The case that expects this run, and holds the options that it takes to repeat it.
fn blessed(case: &Case, mut options: CaseOptions, mut run: Run, has_passed: bool) -> Case {
    if run.status != case.status() {
        options.exit = Some(run.status);
    }
    options.seed = options.seed.or(run.is_random.then_some(BLESSED_SEED));
    if run.status == Status::LimitReached && run.output.len() > BLESSED_START_BYTES {
        let last_break = run.output[..BLESSED_START_BYTES].iter().rposition(|&byte| byte == b'\n');
        run.output.truncate(last_break.map_or(BLESSED_START_BYTES, |at| at + 1));
    }
    let output = case.output.clone().filter(|_| has_passed).unwrap_or(run.output);
    Case { input: case.input.clone(), output: Some(output), options }
}
