//! Testing the programs that the command line names.

use std::ops::ControlFlow;

use super::Pokediff;
use super::judge::Judge;
use super::results::{Found, Results};
use crate::cli::case::Case;
use crate::cli::config::Lookup;
use crate::cli::console::Console;
use crate::cli::flags::FileFlags;
use crate::cli::pool;
use crate::cli::progress::progress_bar;
use crate::cli::status::{Failure, Status};
use crate::cli::targets::{Target, Targets};
use crate::differential::{Effort, Failing, Trial};
use crate::options::RunOptions;

/// For a case that sets no limit of its own.
const MAX_STEPS: u64 = 1_000_000;

pub(super) fn run(flags: &Pokediff, judge: &Judge, console: &mut Console) -> Result<Results, Failure> {
    if flags.dialect.len() > 1 {
        return Err(Failure::new("with paths, `--dialect` says what they are, so it takes one name"));
    }
    let files = FileFlags {
        paths: flags.paths.clone(),
        stdin_filename: None,
        force_exclude: false,
        jobs: flags.jobs,
    };
    let mut targets =
        Targets::find(&files, &Lookup::nearest().with_dialect(flags.dialect.first().copied()), console)?;
    targets.list.retain(|target| !Case::is_companion(target.origin.path()));
    if targets.list.is_empty() {
        return Err(Failure::new("there are no programs to test"));
    }
    targets.threads = pool::threads_for_runs(targets.threads);
    let bar = progress_bar(targets.list.len(), "programs");
    let (mut results, mut is_over) = (Results::default(), false);
    targets.process(
        |target| test(target, flags.seed.unwrap_or_default(), judge),
        |_, tested| {
            bar.inc(1);
            match tested {
                _ if is_over => {}
                Ok(tested) => results.add(tested),
                Err(failure) => {
                    results.unreadable += 1;
                    bar.suspend(|| console.fail(&failure));
                }
            }
            is_over = flags.fail_fast && !results.found.is_empty();
            if is_over { ControlFlow::Break(()) } else { ControlFlow::Continue(()) }
        },
    );
    if judge.is_external() {
        results.find_causes(judge);
    }
    Ok(results)
}

fn test(target: &Target, seed: u64, judge: &Judge) -> Result<Results, Failure> {
    let path = target.origin.path();
    let case = if target.is_stdin() { Case::default() } else { Case::read(path)? };
    let dialect = case.options.dialect.map(|name| name.0);
    let program = target.load_as(dialect)?;
    // No oracle can judge what does not parse, which only a case that expects the limit may keep quiet.
    if let Some(limit) = program.parse().err().filter(|_| case.status() != Status::LimitReached) {
        let problem = limit.diagnostics[0].message();
        return Err(Failure::about(&program.name, problem).with_status(Status::LimitReached));
    }
    let options = RunOptions {
        seed: case.options.seed.or(Some(seed)),
        max_steps: case.options.max_steps.or(Some(MAX_STEPS)),
        world: case.world.clone(),
        ..case.options.run_options(&target.settings)
    };
    let text = program.text().to_owned();
    let trial = Trial { dialect: program.dialect, text, respelt: None, input: case.input, options };
    let mut results = Results::default();
    let Some(trial) = judge.admit(trial) else { return Ok(Results { skipped: 1, ..results }) };
    results.of(trial.dialect).cases += 1;
    if let Some(mismatch) = judge.judge(&trial, Effort::Thorough, &mut results.of(trial.dialect).tally)? {
        results.record(Found {
            origin: program.name.clone(),
            failing: Failing { trial, mismatch },
            recipe: None,
        });
    }
    Ok(results)
}
