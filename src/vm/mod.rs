//! The compiling engines: one IR, the passes over it, the VM, and machine code for what runs often.
//!
//! They know no dialect. A dialect lowers its program with a [`Builder`], lends natives for what only
//! it can do, and turns the final [`Halt`] back into its own state and error.

mod build;
mod bytecode;
mod changes;
mod compute;
mod dispatch;
mod encode;
mod evaluate;
mod ir;
mod listing;
mod liveness;
mod machine;
mod memory;
#[cfg(feature = "native")]
mod native;
mod passes;
mod raw;
mod recycler;
#[cfg(test)]
mod tests;
mod texts;
mod types;
mod versions;
mod walk;
mod wide;

pub(crate) use build::Builder;
pub(crate) use bytecode::INSTRUCTION_NAMES;
pub(crate) use compute::{Failure, fold};
pub(crate) use ir::{
    Action, BlockId, Comparison, Condition, Conversion, Domain, Escape, Exit, Operand, Operator, Reg,
    Service, Terminator,
};
pub(crate) use memory::{Memory, pop_words};
pub(crate) use types::Types;
pub(crate) use versions::Versions;

use self::dispatch::Threaded;
use self::machine::Machine;
use crate::runtime::{Runtime, Stop, Value};

/// A program in the IR, with the closures of its dialect. `S` is the dialect's state.
pub(crate) struct Lowered<'p, S> {
    function: ir::Function,
    memory: Memory,
    natives: Vec<Native<'p, S>>,
    conclude: Conclude<'p, S>,
}

type Native<'p, S> = Box<dyn Fn(&mut S, &mut Call<'_, '_>) -> Result<Value, Failure> + 'p>;
type Conclude<'p, S> = Box<dyn FnOnce(&mut S, Halt) -> Result<(), Stop> + 'p>;

/// What decides whether a program is compiled.
#[derive(Clone, Copy)]
pub(crate) struct Workload {
    /// How many words, commands, cells or expressions it has.
    pub(crate) operations: usize,
    /// Whether any of them may run often.
    pub(crate) has_loops: bool,
}

/// What a native gets.
pub(crate) struct Call<'c, 'r> {
    /// The destination register has let go of its own value, so a native can change that in place and
    /// give it back. One that fails must leave the arguments equal to what they were.
    pub(crate) args: &'c mut [Value],
    /// Only an [`Action::StackNative`] may look at the value registers, and none at the words.
    pub(crate) memory: &'c mut Memory,
    pub(crate) runtime: &'c mut Runtime<'r>,
}

/// How and where the machine stopped.
pub(crate) struct Halt {
    /// `None` at a [`Terminator::Finish`].
    pub(crate) failure: Option<Failure>,
    pub(crate) site: u32,
    pub(crate) top: Option<i32>,
    /// The values of the [`Exit`]'s operands.
    pub(crate) captured: Vec<Value>,
    pub(crate) memory: Memory,
}

/// Whether anything looks at the dialect's state after the run and its epilogue.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(crate) enum FinalState {
    Read,
    Unread,
}

/// When a run moves to machine code.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Tiering {
    Never,
    /// Once compiling is likely to pay, if the system allows it.
    WhenHot,
    /// As `WhenHot`, but on a second thread if there is a core for it.
    InBackground,
    /// Before the first step. The run fails if it cannot.
    AtOnce,
    /// For tests: compiles after about this many steps, hot or not, and compiles again eagerly.
    After(u64),
}

/// Runs a machine to its halt.
///
/// It is a pointer so that only the tools that name [`DRIVER`] have Cranelift linked in.
#[derive(Clone, Copy)]
pub(crate) struct Driver(fn(Machine<'_, '_>, Tiering) -> Halt);

#[cfg(feature = "native")]
pub(crate) const DRIVER: Driver = Driver(native::run);

#[cfg(not(feature = "native"))]
pub(crate) const DRIVER: Driver = VM_DRIVER;

#[cfg(any(feature = "fuzz", not(feature = "native")))]
const NOT_BUILT_IN: &str = "this build lacks the Cargo feature `native`";

/// For runs that need no machine code.
#[cfg(any(feature = "fuzz", not(feature = "native")))]
pub(crate) const VM_DRIVER: Driver = Driver(|mut machine, tiering| {
    if let Tiering::AtOnce = tiering {
        machine.refuse_machine_code(NOT_BUILT_IN);
    }
    machine.finish_on_vm(BlockId::FIRST)
});

/// Why machine code cannot run here, if it cannot.
pub(crate) fn check_machine_code() -> Result<(), String> {
    #[cfg(feature = "native")]
    return native::check();
    #[cfg(not(feature = "native"))]
    Err(NOT_BUILT_IN.to_owned())
}

impl<S> Lowered<'_, S> {
    pub(crate) fn run(
        self,
        state: &mut S,
        final_state: FinalState,
        runtime: &mut Runtime<'_>,
        driver: Driver,
        tiering: Tiering,
    ) -> Result<(), Stop> {
        let Self { mut function, memory, natives, conclude } = self;
        passes::optimize(&mut function, &memory.globals, final_state);
        let code = encode::encode(&function);
        let threaded = Threaded::new(&code, runtime.is_observed());
        let mut call_native = |id: u32, call: &mut Call<'_, '_>| natives[id as usize](state, call);
        let halt = driver.0(Machine::new(&function, &threaded, memory, &mut call_native, runtime), tiering);
        conclude(state, halt)
    }

    /// The IR before and after the passes, for people to read.
    pub(crate) fn listing(mut self) -> String {
        let before = self.function.to_string();
        passes::optimize(&mut self.function, &self.memory.globals, FinalState::Unread);
        format!("; before the passes\n{before}\n; after the passes\n{}", self.function)
    }
}
