//! Running, on any engine.

use std::any::Any;

use super::Parsed;
use crate::diagnostic::{Diagnostic, Report};
use crate::dialect::Language;
use crate::dialect::picture::Panel;
use crate::limit::{Limit, MAX_COMPILED_OPERATIONS};
use crate::options::{Engine, RunOptions};
use crate::runtime::{At, Ending, Host, Outcome, Runtime};
use crate::source::Span;
use crate::vm::{Builder, Driver, FinalState, Tiering, Workload};

/// Where a run's state comes from and goes to.
pub(crate) enum StateSlot<'a> {
    /// It starts fresh, and nobody looks at it afterwards.
    Discarded,
    /// As `Discarded`, in a process that ends after the run. Freeing a large state would only take time.
    Leaked,
    /// It starts fresh, and the outcome describes it.
    Described,
    /// The run works on the caller's, which must be the dialect's own `State`.
    Borrowed(&'a mut dyn Any),
    /// It is `start` if there is one, and is drawn into `picture` when the run stops.
    Drawn { start: Option<&'a mut dyn Any>, picture: &'a mut Vec<Panel> },
}

impl<L: Language> Parsed<'_, L> {
    pub(super) fn run(
        &self,
        host: Host<'_>,
        options: &RunOptions,
        slot: StateSlot<'_>,
        driver: Driver,
    ) -> Outcome {
        let language = self.language;
        let program = match self.valid_program(options.strict) {
            Ok(program) => program,
            Err(errors) => return Outcome::invalid(errors),
        };
        let is_described = matches!(slot, StateSlot::Described);
        let is_leaked = matches!(slot, StateSlot::Leaked);
        let final_state = match slot {
            StateSlot::Discarded | StateSlot::Leaked => FinalState::Unread,
            StateSlot::Described | StateSlot::Borrowed(_) | StateSlot::Drawn { .. } => FinalState::Read,
        };
        let mut fresh = language.initial_state(&program, options);
        let (start, picture) = match slot {
            StateSlot::Borrowed(state) => (Some(state), None),
            StateSlot::Drawn { start, picture } => (start, Some(picture)),
            StateSlot::Discarded | StateSlot::Leaked | StateSlot::Described => (None, None),
        };
        let state = start.map_or(&mut fresh, |it| it.downcast_mut().expect("the state of this dialect"));
        let tiering = match choose_tiering(language.workload(&program, state, options), options) {
            Ok(tiering) => tiering,
            Err(limit) => return refusal(limit),
        };
        let mut runtime = Runtime::new(host, options.seed, options.max_steps, options.halt_on_eof);
        let result = match tiering {
            Some(tiering) => language.lower(&program, state, options, Builder::new()).run(
                state,
                final_state,
                &mut runtime,
                driver,
                tiering,
            ),
            None => language.interpret(&program, state, options, &mut runtime),
        };
        let end = Span::empty_at(self.tree.root().span().end);
        let epilogue =
            language.epilogue(&program, state, result.as_ref().err(), options, &mut runtime).at(end);
        let mut outcome = runtime.conclude(epilogue.and(result));
        if let (Ending::Limit(_) | Ending::Interrupted, Some(limit)) =
            (outcome.ending, outcome.errors.diagnostics.last_mut())
        {
            limit.message.notes.extend(language.describe_place(&program, limit.span));
        }
        if is_described {
            outcome.state = language.describe(&program, state);
        }
        if let Some(picture) = picture {
            *picture = language.draw(&self.tree, &program, state, outcome.place);
        }
        if is_leaked {
            std::mem::forget(fresh);
        }
        outcome
    }

    /// The program's IR before and after the passes, or how a run would be refused.
    pub(super) fn listing(&self, options: &RunOptions) -> Result<String, Box<Outcome>> {
        let program = self.valid_program(options.strict).map_err(Outcome::invalid)?;
        let mut state = self.language.initial_state(&program, options);
        if self.language.workload(&program, &state, options).operations > MAX_COMPILED_OPERATIONS {
            return Err(Box::new(refusal(Limit::CompiledSize)));
        }
        Ok(self.language.lower(&program, &mut state, options, Builder::new()).listing())
    }
}

/// `None` stands for the reference interpreter.
fn choose_tiering(workload: Workload, options: &RunOptions) -> Result<Option<Tiering>, Limit> {
    let fits = workload.operations <= MAX_COMPILED_OPERATIONS;
    Ok(match (options.engine, options.force_native_after) {
        (Engine::Reference, _) => None,
        (Engine::Optimized, Some(steps)) => fits.then_some(Tiering::After(steps)),
        (Engine::Optimized, None) if !fits || !workload.has_loops => None,
        (Engine::Optimized, None) if options.compiles_in_background => Some(Tiering::InBackground),
        (Engine::Optimized, None) => Some(Tiering::WhenHot),
        (Engine::Vm | Engine::Native, _) if !fits => return Err(Limit::CompiledSize),
        (Engine::Vm, _) => Some(Tiering::Never),
        (Engine::Native, _) => Some(Tiering::AtOnce),
    })
}

fn refusal(limit: Limit) -> Outcome {
    let errors = Report { diagnostics: vec![Diagnostic::too_large(limit)], omitted: 0 };
    Outcome { ending: Ending::Limit(limit), ..Outcome::invalid(errors) }
}
