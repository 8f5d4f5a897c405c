//! All engines give the same outcome, with any step limit and with none.

use super::{Effort, Subject};
use crate::differential::{Mismatch, Oracle, Run, Tally};
use crate::document::StateSlot;
use crate::limit::Limit;
use crate::options::{Engine, RunOptions};
use crate::runtime::{Ending, Observer, Random};
use crate::vm::{Driver, FinalState};

/// Compiling to machine code takes as long as many cases on the VM, so one case in this many has it.
const NATIVE_SHARE: u64 = 32;
const THOROUGH_LIMITS: u64 = 24;
/// Long runs cost most, and a fault that shows late mostly shows early too.
const EARLY_STEPS: u64 = 2000;

/// A trial whose options name an engine, or force a move to machine code, is compared on that alone.
pub(in crate::differential) fn examine(
    subject: &Subject<'_>,
    tally: &mut Tally,
    driver: Driver,
) -> Result<(), Mismatch> {
    // An invalid program is refused before an engine is chosen.
    if subject.reference.outcome.ending == Ending::Invalid {
        return Ok(());
    }
    let own = &subject.trial.options;
    let mut random = Random::new(Some(subject.trial.seed()));
    let is_thorough = subject.effort == Effort::Thorough;
    let is_open = own.engine == Engine::Optimized && own.force_native_after.is_none();
    // Left to itself, the default engine picks one of the others, and counts what runs often.
    let is_default = is_open && (is_thorough || random.up_to(7) == 0);
    if is_default {
        compare_at_limits(subject, own, 0, &mut random, None, driver)?;
    }
    if (is_open && (is_thorough || !is_default)) || own.engine == Engine::Vm {
        // The VM's loop is compiled twice, and only one copy reports its instructions.
        let observer = (random.up_to(1) == 0).then_some(tally);
        let options = RunOptions { engine: Engine::Vm, ..own.clone() };
        compare_at_limits(
            subject,
            &options,
            if is_thorough { THOROUGH_LIMITS } else { 0 },
            &mut random,
            observer,
            driver,
        )?;
    }
    if !cfg!(feature = "native") || (is_open && !is_thorough && random.up_to(NATIVE_SHARE - 1) > 0) {
        return Ok(());
    }

    // `None` is machine code from the first step. A later move uses what the VM has seen by then.
    let steps = subject.reference.outcome.steps;
    let moments = match own.force_native_after {
        Some(moment) => vec![Some(moment.min(steps / 2)), Some(steps / 4), Some(moment)],
        None if own.engine == Engine::Native => vec![None],
        None if !is_open => Vec::new(),
        None if is_thorough => vec![None, Some(random.up_to(steps / 2))],
        // From the first step on, every path is compiled, which takes several times as long.
        None => vec![(random.up_to(7) > 0).then(|| random.up_to(steps / 2))],
    };
    moments.into_iter().try_for_each(|force_native_after| {
        let engine = if force_native_after.is_some() { Engine::Optimized } else { Engine::Native };
        let options = RunOptions { engine, force_native_after, ..own.clone() };
        compare_at_limits(subject, &options, 0, &mut random, None, driver)
    })
}

/// At the trial's own limit, with none, and at a random one. Each run compiles the program anew, so a
/// sample mostly has just one of them. A thorough test has all three, and `more_limits`.
fn compare_at_limits(
    subject: &Subject<'_>,
    options: &RunOptions,
    more_limits: u64,
    random: &mut Random,
    mut tally: Option<&mut Tally>,
    driver: Driver,
) -> Result<(), Mismatch> {
    let Subject { trial, reference, document, .. } = subject;
    let is_thorough = subject.effort == Effort::Thorough;
    let mut compare = |max_steps: Option<u64>, reference: &Run, state: FinalState| {
        let options = RunOptions { max_steps, ..options.clone() };
        let observer = tally.as_deref_mut().map(|tally| tally as &mut dyn Observer);
        let slot = if state == FinalState::Read { StateSlot::Described } else { StateSlot::Discarded };
        let mut run = Run::new(document, &trial.input, &options, observer, slot, driver);
        if state == FinalState::Unread {
            run.outcome.state.clone_from(&reference.outcome.state);
        }
        let is_too_large = run.outcome.ending == Ending::Limit(Limit::CompiledSize);
        let Some(difference) = reference.difference(&run).filter(|_| !is_too_large) else { return Ok(()) };
        let engine = match options.engine {
            Engine::Vm => "vm",
            Engine::Native => "native",
            _ => "optimized",
        };
        let mut mismatch = Mismatch::new(Oracle::Engines, format!("the engines differ in the {difference}"));
        if let Some(steps) = options.force_native_after {
            mismatch = mismatch.showing("forced to machine code", format!("after {steps} steps"));
        }
        if state == FinalState::Unread {
            mismatch = mismatch.showing("final state", "not asked for, as in `pokerun`".to_owned());
        }
        Err(Mismatch {
            options: Some(Box::new(options)),
            ..mismatch.showing_runs(["reference", engine], [reference, &run])
        })
    };

    let steps = reference.outcome.steps;
    // A run whose final state nobody reads is compiled differently.
    let state = if !is_thorough && random.up_to(2) == 0 { FinalState::Unread } else { FinalState::Read };
    let (has_own_limit, has_no_limit) = match random.up_to(7) {
        _ if is_thorough => (true, true),
        0 => (true, true),
        1 | 2 => (false, false),
        _ => (true, false),
    };
    // A limit comes first, since it stops an engine that has gone astray.
    if has_own_limit {
        compare(trial.options.max_steps, reference, state)?;
    }
    if is_thorough {
        compare(trial.options.max_steps, reference, FinalState::Unread)?;
    }
    if has_no_limit && !reference.ran_out_of_steps() {
        compare(None, reference, state)?;
    }
    let mut limits = Vec::from_iter((is_thorough || !has_own_limit).then(|| random.up_to(steps)));
    if steps < more_limits {
        limits.extend(0..=steps);
    } else if more_limits > 0 {
        limits.extend([steps - 1, steps]);
        limits.extend((0..more_limits).map(|_| random.up_to(steps.min(EARLY_STEPS))));
    }
    limits.into_iter().try_for_each(|limit| {
        let options = RunOptions { max_steps: Some(limit), ..trial.options.clone() };
        compare(
            Some(limit),
            &Run::interpreted(document, &trial.input, &options, None, StateSlot::Described),
            state,
        )
    })
}

impl Observer for Tally {
    fn ran_instruction(&mut self, name: &'static str) {
        self.instructions.insert(name);
    }
}
