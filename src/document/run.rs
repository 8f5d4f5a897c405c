//! Running, on either engine.

use std::any::Any;

use super::Parsed;
use crate::diagnostic::{Diagnostic, Report};
use crate::dialect::Language;
use crate::headroom;
use crate::options::{Engine, RunOptions};
use crate::runtime::{At, Ending, Host, Outcome, Runtime};
use crate::source::Span;
use crate::vm::{Builder, Lowered, Steps};

/// Where a run's state comes from and goes to.
pub(crate) enum StateSlot<'a> {
    /// It starts fresh, and nobody looks at it afterwards.
    Discarded,
    /// It starts fresh, and the outcome describes it.
    Described,
    /// The run works on the caller's, which must be the dialect's own `State`.
    Borrowed(&'a mut dyn Any),
}

impl<L: Language> Parsed<'_, L> {
    pub(super) fn run(&self, host: Host<'_>, options: &RunOptions, slot: StateSlot<'_>) -> Outcome {
        let language = self.language;
        let program = match self.valid_program(options.strict) {
            Ok(program) => program,
            Err(errors) => return Outcome::invalid(errors),
        };
        let is_described = matches!(slot, StateSlot::Described);
        let mut fresh = language.initial_state(&program, options);
        let state = match slot {
            StateSlot::Borrowed(state) => state.downcast_mut().expect("the state of this dialect"),
            StateSlot::Discarded | StateSlot::Described => &mut fresh,
        };
        let mut runtime = Runtime::new(host, options.seed, options.max_steps, options.halt_on_eof);
        let result = match options.engine {
            Engine::Optimized if self.is_worth_compiling(&program, options) => {
                self.lower(&program, state, options).run(state, &mut runtime)
            }
            Engine::Optimized | Engine::Reference => {
                language.interpret(&program, state, options, &mut runtime)
            }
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
        outcome
    }

    /// The program's IR before and after the passes, or how a run would be refused.
    pub(super) fn listing(&self, options: &RunOptions) -> Result<String, Box<Outcome>> {
        let program = self.valid_program(options.strict).map_err(Outcome::invalid)?;
        // The code, and its text twice.
        headroom::ensure(2 * self.language.code_bytes(&self.tree, &program, options)).map_err(|limit| {
            let errors = Report { diagnostics: vec![Diagnostic::too_large(limit)], omitted: 0 };
            Outcome { ending: Ending::Limit(limit), ..Outcome::invalid(errors) }
        })?;
        Ok(self.lower(&program, &mut self.language.initial_state(&program, options), options).listing())
    }

    /// Code can take a hundred times the memory of its source, which the interpreter does without.
    fn is_worth_compiling(&self, program: &L::Program, options: &RunOptions) -> bool {
        const MAX_CODE_BYTES: usize = 1 << 30;
        let bytes = self.language.code_bytes(&self.tree, program, options);
        bytes <= MAX_CODE_BYTES && headroom::ensure(bytes).is_ok()
    }

    fn lower<'p>(
        &self,
        program: &'p L::Program,
        state: &mut L::State,
        options: &'p RunOptions,
    ) -> Lowered<'p, L::State> {
        let steps = if options.max_steps.is_some() { Steps::Limited } else { Steps::Counted };
        self.language.lower(program, state, options, Builder::new(steps))
    }
}
