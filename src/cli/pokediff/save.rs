//! Writing a trial as a case that `pokerun --batch` replays.

use std::fs;
use std::hash::BuildHasher;
use std::path::{Path, PathBuf};

use rustc_hash::FxBuildHasher;

use crate::cli::case::{Case, CaseOptions};
use crate::cli::status::{Failure, Status};
use crate::cli::toml_file::DialectName;
use crate::cli::write::write_file;
use crate::differential::{Failing, Oracle, Run, Trial, catching_panics};

/// Saves a mismatch under a name that its content decides, so no earlier one is lost.
pub(super) fn save_failure(folder: &Path, failing: &Failing) -> Result<PathBuf, Failure> {
    let Failing { trial, mismatch } = failing;
    let mut trial = trial.clone().portable();
    if let Some(limit) = mismatch.options.as_ref().and_then(|options| options.max_steps) {
        trial.options.max_steps = Some(limit);
    }
    write_case(folder, &name_of(&trial, mismatch.oracle.name()), &trial, Some(mismatch.oracle))
}

pub(super) fn name_of(trial: &Trial, fault: &str) -> String {
    let hash = FxBuildHasher.hash_one((&trial.text, &trial.input, format!("{:?}", trial.options)));
    format!("{}-{fault}-{:08x}", trial.dialect, hash as u32)
}

/// Writes the trial with the reference interpreter's result, and gives the program's path. A case
/// that `failed` an oracle of ours keeps its seed and step limit, on which the oracles depend.
pub(super) fn write_case(
    folder: &Path,
    name: &str,
    trial: &Trial,
    failed: Option<Oracle>,
) -> Result<PathBuf, Failure> {
    let outcome = catching_panics(|| Run::reference(trial)).ok().flatten().map(|run| run.outcome);
    let mut case = case_of(name, trial);
    if let Some(outcome) = outcome {
        let status = Status::from(outcome.ending);
        case.options.exit = Some(status).filter(|&status| status != Status::Success);
        if failed.is_none_or(|oracle| oracle == Oracle::Against) {
            case.options.seed.take_if(|_| outcome.random_draws == 0);
            case.options.max_steps.take_if(|_| status != Status::LimitReached);
        }
        case.output = Some(outcome.output);
    }
    write(folder, name, trial, &case)
}

/// Writes the trial without running it.
pub(super) fn write_unjudged(folder: &Path, name: &str, trial: &Trial) -> Result<PathBuf, Failure> {
    write(folder, name, trial, &case_of(name, trial))
}

fn case_of(name: &str, trial: &Trial) -> Case {
    let run = &trial.options;
    let options = CaseOptions {
        dialect: Some(DialectName(trial.dialect)),
        strict: run.strict.then_some(true),
        seed: run.seed,
        max_steps: run.max_steps,
        halt_on_eof: run.halt_on_eof.then_some(true),
        values: run.values.then_some(true),
        repeat: Some(run.repeat).filter(|&times| times != 1),
        world: run.world.as_ref().map(|_| format!("{name}.world.toml").into()),
        ..CaseOptions::default()
    };
    Case { input: trial.input.clone(), output: None, options, world: run.world.clone() }
}

fn write(folder: &Path, name: &str, trial: &Trial, case: &Case) -> Result<PathBuf, Failure> {
    fs::create_dir_all(folder).map_err(|error| Failure::io("create", folder, &error))?;
    let path = folder.join(format!("{name}.{}", trial.dialect.extension()));
    write_file(&path, trial.text.as_bytes())?;
    // `Case::write` would keep the options of an older case of this name.
    let _ = fs::remove_file(path.with_extension("toml"));
    case.write(&path)?;
    Ok(path)
}
