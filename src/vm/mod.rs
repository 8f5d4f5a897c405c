//! The optimized evaluator: one IR, the passes over it, and the machine that runs it.
//!
//! It knows no dialect. A dialect lowers its program with a [`Builder`], lends natives for what only
//! it can do, and turns the final [`Halt`] back into its own state and error.

mod build;
mod bytecode;
mod compute;
mod dispatch;
mod encode;
mod evaluate;
mod ir;
mod listing;
mod memory;
mod passes;
#[cfg(test)]
mod tests;
mod versions;
mod walk;

pub(crate) use build::{Builder, Steps};
pub(crate) use bytecode::INSTRUCTION_NAMES;
pub(crate) use compute::{Failure, fold};
pub(crate) use ir::{
    Action, BlockId, Comparison, Condition, Conversion, Domain, Exit, Operand, Operator, Reg, Terminator,
};
pub(crate) use memory::{Memory, is_void};
pub(crate) use versions::Versions;

use crate::runtime::{Runtime, Stop, Value};

/// A program in the IR, with the dialect's side of the bargain. `S` is the dialect's state.
pub(crate) struct Lowered<'p, S> {
    function: ir::Function,
    memory: Memory,
    natives: Vec<Native<'p, S>>,
    conclude: Conclude<'p, S>,
    steps: Steps,
    rest: Option<Rest<'p, S>>,
}

/// About how much source is worth compiling at once, where a program can be run in parts. The IR is
/// many times the size of its source.
pub(crate) const PART_BYTES: u32 = 64 << 10;

type Native<'p, S> = Box<dyn Fn(&mut S, &mut Call<'_, '_>) -> Result<Value, Failure> + 'p>;
type Conclude<'p, S> = Box<dyn FnOnce(&mut S, Halt) -> Result<(), Stop> + 'p>;
type Rest<'p, S> = Box<dyn FnOnce(&mut S, Builder<'p, S>) -> Lowered<'p, S> + 'p>;

/// What a native gets.
pub(crate) struct Call<'c, 'r> {
    pub(crate) args: &'c [Value],
    /// Only an [`Action::StackNative`] may look at the value registers, and none at the words.
    pub(crate) memory: &'c mut Memory,
    pub(crate) runtime: &'c mut Runtime<'r>,
}

/// How and where the machine stopped.
pub(crate) struct Halt {
    /// `None` at a [`Terminator::Finish`].
    pub(crate) failure: Option<Failure>,
    pub(crate) site: u32,
    /// The values of the [`Exit`]'s operands.
    pub(crate) captured: Vec<Value>,
    pub(crate) memory: Memory,
}

impl<'p, S> Lowered<'p, S> {
    /// Makes this the first part of a program. The rest is lowered once this part has finished.
    pub(crate) fn followed_by(self, rest: impl FnOnce(&mut S, Builder<'p, S>) -> Self + 'p) -> Self {
        Self { rest: Some(Box::new(rest)), ..self }
    }

    pub(crate) fn run(mut self, state: &mut S, runtime: &mut Runtime<'_>) -> Result<(), Stop> {
        loop {
            let Self { mut function, memory, natives, conclude, steps, rest } = self;
            passes::optimize(&mut function);
            let mut call_native = |id: u32, call: &mut Call<'_, '_>| natives[id as usize](state, call);
            let halt = evaluate::run(&function, memory, &mut call_native, runtime);
            conclude(state, halt)?;
            let Some(rest) = rest else { return Ok(()) };
            self = rest(state, Builder::new(steps));
        }
    }

    /// The first part's IR before and after the passes, for people to read.
    pub(crate) fn listing(mut self) -> String {
        let before = self.function.to_string();
        passes::optimize(&mut self.function);
        let more =
            if self.rest.is_some() { "\n; the rest is compiled when the run reaches it\n" } else { "" };
        format!("; before the passes\n{before}\n; after the passes\n{}{more}", self.function)
    }
}
