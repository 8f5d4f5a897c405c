//! `pokerun --batch`: runs cases, and compares or records their results.

mod mismatch;
mod report;
mod run;

use std::collections::{BTreeMap, BTreeSet};
use std::path::{Path, PathBuf};

pub(super) use report::BatchFormat;
use report::{Record, Verdict};
use run::Run;

use super::case::{Case, CaseOptions};
use super::console::Console;
use super::pool;
use super::progress::progress_bar;
use super::status::{Failure, Status};
use super::targets::{Target, Targets};
use crate::diagnostic::Palette;
use crate::dialect::Dialect;
use crate::options::{Engine, RunOptions};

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

impl Batch {
    /// Reports on every case, and gives the dialects that it met.
    pub(super) fn run(&self, mut targets: Targets, console: &mut Console) -> Result<Vec<Dialect>, Failure> {
        if targets.list.iter().any(Target::is_stdin) {
            return Err(Failure::new("a case is a file with others beside it, so `--batch` cannot take `-`"));
        }
        let orphans = orphans(&targets);
        for orphan in &orphans {
            console.warn(&format!("{} has no program beside it, so no case uses it", orphan.display()));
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
        let mut records = Vec::new();
        targets.process(
            |target| {
                let path = target.origin.path();
                let record = if clashing.contains(path) {
                    let problem =
                        "another program has this name, and both would record to one `.out`; rename one";
                    Err(Failure::about(path.display(), problem))
                } else {
                    self.test(target, palette)
                };
                bar.inc(1);
                record
            },
            |target, record| {
                let record = record.unwrap_or_else(|failure| Record::broken(target.origin.path(), &failure));
                console.record_status(record.result.status());
                if self.format == BatchFormat::Pretty && record.result != Verdict::Passed {
                    bar.suspend(|| console.print(record.pretty(palette)));
                }
                records.push(record);
                console.flow()
            },
        );
        drop(bar);
        console.print(self.format.closing(&records, &orphans));
        Ok(records.iter().filter_map(|record| record.dialect).collect())
    }

    fn test(&self, target: &Target, palette: Palette) -> Result<Record, Failure> {
        let path = target.origin.path();
        let case = Case::read(path)?;
        let options = case.options.or(&self.defaults);
        let run_options = RunOptions {
            engine: self.engine,
            max_steps: options.max_steps.or(Some(DEFAULT_MAX_STEPS)),
            seed: options.seed.or(self.blesses.then_some(BLESSED_SEED)),
            world: case.world.clone(),
            ..options.run_options(&target.settings)
        };
        let run = Run::of(target, &case, &run_options, palette)?;
        let (dialect, lacks_output) = (run.dialect, case.output.is_none() && !self.blesses);
        let has_passed = run.status == case.status() && case.accepts_output(&run.output);
        let (result, details) = if self.blesses {
            bless(path, case, options, run, has_passed)?
        } else if has_passed {
            (Verdict::Passed, String::new())
        } else {
            (Verdict::Failed, mismatch::explain(&case, &options, &run, palette))
        };
        Ok(Record { path: path.display().to_string(), result, details, dialect, lacks_output })
    }
}

/// Makes the case expect this run, and gives it the options that it takes to repeat the run.
fn bless(
    path: &Path,
    mut case: Case,
    mut options: CaseOptions,
    mut run: Run,
    has_passed: bool,
) -> Result<(Verdict, String), Failure> {
    if run.was_refused && !has_passed && case.output.is_some() {
        let advice = "note: the program no longer runs, so its recorded result stays; if it is meant to be invalid, \
                      delete its .out file and bless again";
        return Ok((Verdict::Failed, format!("{}{advice}\n", run.errors)));
    }
    let mut details = String::new();
    if run.status != case.status() {
        options.exit = Some(run.status);
        details = format!("exit status {}, was {}\n{}", run.status.code(), case.status().code(), run.errors);
    }
    options.seed = options.seed.or(run.is_random.then_some(BLESSED_SEED));
    if has_passed && case.output.is_some() {
        if options == case.options {
            return Ok((Verdict::Passed, details));
        }
    } else {
        if run.status == Status::LimitReached && run.output.len() > BLESSED_START_BYTES {
            let last_break = run.output[..BLESSED_START_BYTES].iter().rposition(|&byte| byte == b'\n');
            run.output.truncate(last_break.map_or(BLESSED_START_BYTES, |at| at + 1));
        }
        case.output = Some(run.output);
    }
    Case { options, ..case }.write(path)?;
    Ok((Verdict::Blessed, details))
}

/// The `.in` and `.out` files, found or named, that belong to no program.
fn orphans(targets: &Targets) -> BTreeSet<PathBuf> {
    let paths = || targets.list.iter().map(|target| target.origin.path());
    let names: BTreeSet<PathBuf> =
        paths().filter(|path| !Case::is_companion(path)).map(|path| path.with_extension("")).collect();
    // A program that is excluded, or was not named, still owns its files.
    let has_program = |data: &Path| {
        let is_file = |path: PathBuf| path.symlink_metadata().is_ok_and(|metadata| metadata.is_file());
        names.contains(&data.with_extension(""))
            || Dialect::ALL.iter().any(|dialect| is_file(data.with_extension(dialect.extension())))
    };
    let data =
        paths().filter(|path| Case::is_data(path)).chain(targets.case_data.iter().map(PathBuf::as_path));
    data.filter(|path| !has_program(path)).map(Path::to_owned).collect()
}

/// The programs that differ from another only in their extension.
fn sharing_a_name(targets: &[Target]) -> BTreeSet<&Path> {
    let mut latest = BTreeMap::new();
    let paths = targets.iter().map(|target| target.origin.path());
    paths.filter_map(|path| Some([latest.insert(path.with_extension(""), path)?, path])).flatten().collect()
}
