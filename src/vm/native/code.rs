//! Turns a region into executable memory, and calls it.
//!
//! # Why `unsafe`
//! Calling generated code is sound because:
//! - It names only registers within the function's reach and globals within their table, checks
//!   every other index, and keeps the window between the bounds that [`Context::refresh`] gives it.
//! - It checks a value's tag before it uses the payload, by a layout that has been verified.
//! - It borrows the function's operations and constants, which outlive the run that holds the code.
//! - It calls only [`super::helpers`], which let no panic escape.
//!
//! The memory is written first and made executable afterwards, so it is never both.
#![expect(unsafe_code, reason = "see above")]

use std::sync::Arc;

use cranelift_codegen::control::ControlPlane;
use cranelift_codegen::ir as clif;
use cranelift_codegen::isa::{OwnedTargetIsa, TargetIsa};
use cranelift_codegen::settings::{self, Configurable};
use cranelift_frontend::FunctionBuilderContext;
use memmap2::{Mmap, MmapMut};
use rustc_hash::FxHashMap;

use super::helpers::Context;
use super::layout::Layout;
use super::profile::Profile;
use super::region::Region;
use super::translate::{Input, SideExit, translate, translate_trampoline};
use crate::vm::ir::{BlockId, Function, Terminator};
use crate::vm::liveness::Liveness;
use crate::vm::machine::Machine;

/// On ARM, only Linux brings the instruction cache up to date when a page becomes executable.
const IS_SUPPORTED: bool = cfg!(all(
    target_pointer_width = "64",
    target_endian = "little",
    any(target_arch = "x86_64", all(target_arch = "aarch64", target_os = "linux"))
));

pub(super) struct Compiler {
    isa: OwnedTargetIsa,
    layout: Layout,
    trampoline: Arc<Mmap>,
    call_weights: FxHashMap<BlockId, Option<u32>>,
    builder: FunctionBuilderContext,
}

/// A region in Cranelift's IR. Compiling that reads nothing of the run, so another thread can do it.
pub(super) struct Translation {
    isa: OwnedTargetIsa,
    function: clif::Function,
    exits: Vec<SideExit>,
    trampoline: Arc<Mmap>,
}

pub(super) struct Code {
    memory: Mmap,
    exits: Vec<SideExit>,
    _trampoline: Arc<Mmap>,
}

impl Compiler {
    pub(super) fn new(function: &Function) -> Result<Self, String> {
        if !IS_SUPPORTED {
            return Err("it needs an x86-64 processor, or Linux on 64-bit ARM".to_owned());
        }
        let layout = Layout::find().ok_or("the Rust compiler has laid out values in an unknown way")?;
        let mut flags = settings::builder();
        for (name, value) in [
            ("opt_level", "speed"),
            ("enable_verifier", if cfg!(test) { "true" } else { "false" }),
            ("enable_probestack", "true"),
            ("probestack_strategy", "inline"),
            ("unwind_info", "false"),
        ] {
            flags.set(name, value).expect("Cranelift has this setting");
        }
        let isa = cranelift_native::builder()?
            .finish(settings::Flags::new(flags))
            .map_err(|error| error.to_string())?;
        let mut call_weights = FxHashMap::default();
        for block in &function.blocks {
            if let Terminator::Call { back, weight, .. } = block.end {
                let shared = call_weights.entry(back).or_insert(Some(weight));
                *shared = shared.filter(|&other| other == weight);
            }
        }
        let (mut trampoline, mut builder) = (clif::Function::new(), FunctionBuilderContext::new());
        translate_trampoline(&*isa, &mut trampoline, &mut builder);
        let trampoline = Arc::new(emit(trampoline, &*isa)?);
        Ok(Self { isa, layout, trampoline, call_weights, builder })
    }

    pub(super) fn translate(
        &mut self,
        machine: &Machine<'_, '_>,
        region: &Region,
        profile: &Profile,
        liveness: &Liveness,
    ) -> Translation {
        let input = Input {
            function: machine.function,
            bytecode: machine.vm.code,
            table_length: machine.memory.globals.table.len(),
            layout: self.layout,
            region,
            profile,
            liveness,
            trampoline: self.trampoline.as_ptr().cast(),
            call_weights: &self.call_weights,
        };
        let mut function = clif::Function::new();
        let exits = translate(input, &*self.isa, &mut function, &mut self.builder);
        Translation { isa: Arc::clone(&self.isa), function, exits, trampoline: Arc::clone(&self.trampoline) }
    }
}

impl Translation {
    pub(super) fn compile(self) -> Result<Code, String> {
        let memory = emit(self.function, &*self.isa)?;
        Ok(Code { memory, exits: self.exits, _trampoline: self.trampoline })
    }
}

/// Compiles a function into executable memory.
fn emit(function: clif::Function, isa: &dyn TargetIsa) -> Result<Mmap, String> {
    let mut context = cranelift_codegen::Context::for_function(function);
    let compiled = (context.compile(isa, &mut ControlPlane::default()))
        .unwrap_or_else(|error| panic!("Cranelift refused a function: {:?}", error.inner));
    if !compiled.buffer.relocs().is_empty() {
        return Err("the processor lacks instructions that it needs".to_owned());
    }
    let bytes = compiled.code_buffer();
    let executable = MmapMut::map_anon(bytes.len()).and_then(|mut memory| {
        memory.copy_from_slice(bytes);
        memory.make_exec()
    });
    executable.map_err(|error| format!("the system refuses executable memory ({error})"))
}

impl Code {
    /// Runs at most so many steps from one of its entries. It does nothing if the stack is near its limit,
    /// or the run is asked to stop.
    pub(super) fn run(&self, entry: u32, context: &mut Context<'_, '_>, steps: i64) -> Option<SideExit> {
        context.refresh();
        if context.window > context.highest_window || context.machine.runtime.poll().is_err() {
            return None;
        }
        context.fuel = steps.min(context.machine.fuel);
        context.kept_fuel = context.machine.fuel - context.fuel;
        // SAFETY: `translate` gave the code this signature, and the module's comment says the rest.
        let exit = unsafe {
            let code: unsafe extern "C" fn(*mut Context<'_, '_>, u32) -> u32 =
                std::mem::transmute(self.memory.as_ptr());
            code(context, entry)
        };
        if let Some(panic) = context.panic.take() {
            std::panic::resume_unwind(panic);
        }
        context.store_window();
        context.store_fuel();
        Some(self.exits[exit as usize])
    }
}
