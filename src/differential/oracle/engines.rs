//! Both engines give the same outcome, with any step limit and with none.

use super::{Effort, Subject};
use crate::differential::{Mismatch, Oracle, Run, Tally};
use crate::document::StateSlot;
use crate::options::{Engine, RunOptions};
use crate::runtime::{Observer, Random};

const THOROUGH_LIMITS: u64 = 24;
/// Long runs cost most, and a fault that shows late mostly shows early too.
const EARLY_STEPS: u64 = 2000;

pub(in crate::differential) fn examine(subject: &Subject<'_>, tally: &mut Tally) -> Result<(), Mismatch> {
    let Subject { trial, reference, .. } = subject;
    let steps = reference.outcome.steps;
    let mut random = Random::new(Some(trial.seed()));
    // The VM's loop is compiled twice, and only one copy reports its instructions.
    let mut observer = (random.up_to(1) == 0).then_some(tally);
    let mut compare = |max_steps: Option<u64>, reference: &Run| {
        let options = RunOptions { engine: Engine::Optimized, max_steps, ..trial.options.clone() };
        let observer = observer.as_deref_mut().map(|tally| tally as &mut dyn Observer);
        let optimized = Run::new(&subject.document, &trial.input, &options, observer, StateSlot::Described);
        let Some(difference) = reference.difference(&optimized) else { return Ok(()) };
        let mismatch = Mismatch::new(Oracle::Engines, format!("the engines differ in the {difference}"))
            .showing_runs(["reference", "optimized"], [reference, &optimized]);
        Err(Mismatch { options: Some(Box::new(options)), ..mismatch })
    };

    // A limit comes first, since it stops a VM that has gone astray.
    compare(trial.options.max_steps, reference)?;
    if !reference.ran_out_of_steps() {
        compare(None, reference)?;
    }
    let mut limits = vec![random.up_to(steps)];
    match subject.effort {
        Effort::Sample => {}
        Effort::Thorough if steps < THOROUGH_LIMITS => limits.extend(0..=steps),
        Effort::Thorough => {
            limits.extend([steps - 1, steps]);
            limits.extend((0..THOROUGH_LIMITS).map(|_| random.up_to(steps.min(EARLY_STEPS))));
        }
    }
    limits.into_iter().try_for_each(|limit| {
        let options =
            RunOptions { engine: Engine::Reference, max_steps: Some(limit), ..trial.options.clone() };
        compare(Some(limit), &Run::new(&subject.document, &trial.input, &options, None, StateSlot::Described))
    })
}

impl Observer for Tally {
    fn ran_instruction(&mut self, name: &'static str) {
        self.instructions.insert(name);
    }
}
