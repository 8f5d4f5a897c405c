//! Calls the helpers.
//!
//! An ordinary call destroys most registers, so the loop around it would keep its variables in memory. A rare call
//! therefore goes through the *trampoline*, which keeps all registers as they are and wants only the context in one.

use cranelift_codegen::ir::types::{I8, I64};
use cranelift_codegen::ir::{self as clif, AbiParam, InstBuilder, MemFlagsData, Signature};
use cranelift_codegen::isa::{CallConv, TargetIsa};
use cranelift_frontend::{FunctionBuilder, FunctionBuilderContext};

use super::reuse::Change;
use super::{Translator, field};
use crate::vm::native::helpers::RARE_CALL_WORDS;
use crate::vm::native::layout::offset_of;

/// The code takes the context, makes the call that is noted there, and notes its status in place of the helper.
pub(in crate::vm::native) fn translate_trampoline(
    isa: &dyn TargetIsa,
    target: &mut clif::Function,
    scratch: &mut FunctionBuilderContext,
) {
    target.signature = trampoline_signature();
    let mut builder = FunctionBuilder::new(target, scratch);
    let start = builder.create_block();
    builder.append_block_params_for_function_params(start);
    builder.switch_to_block(start);
    let (context, flags) = (builder.block_params(start)[0], MemFlagsData::trusted());
    let words: [_; RARE_CALL_WORDS] =
        std::array::from_fn(|index| builder.ins().load(I64, flags, context, rare_word(index)));
    let signature = builder.import_signature(helper_signature(isa.default_call_conv(), RARE_CALL_WORDS - 1));
    let call = builder.ins().call_indirect(signature, words[0], &words[1..]);
    let status = builder.inst_results(call)[0];
    builder.ins().store(flags, status, context, rare_word(0));
    builder.ins().return_(&[]);
    builder.seal_all_blocks();
    builder.finalize(isa.frontend_config());
}

fn rare_word(index: usize) -> i32 {
    field!(rare_call) + offset_of(index * size_of::<u64>())
}

fn trampoline_signature() -> Signature {
    Signature { params: vec![AbiParam::new(I64)], returns: Vec::new(), call_conv: CallConv::PreserveAll }
}

fn helper_signature(call_conv: CallConv, words: usize) -> Signature {
    Signature { params: vec![AbiParam::new(I64); words], returns: vec![AbiParam::new(I8)], call_conv }
}

impl Translator<'_, '_> {
    pub(super) fn call_evaluator(&mut self, helper: *const (), args: &[clif::Value]) -> clif::Value {
        self.store(self.state.window, self.context, field!(window));
        self.state.results.note(Change::Anything);
        self.call(helper, &[&[self.context], args].concat())
    }

    /// Gives the helper's status, if it has one.
    pub(super) fn call(&mut self, helper: *const (), args: &[clif::Value]) -> clif::Value {
        if self.input.profile.is_rare(self.place.block) {
            self.call_trampoline(helper, args);
            let context = self.context;
            return self.ins().load(I8, MemFlagsData::trusted(), context, rare_word(0));
        }
        let signature = helper_signature(self.builder.func.signature.call_conv, args.len());
        let (signature, helper) = (self.builder.import_signature(signature), self.address(helper));
        let call = self.ins().call_indirect(signature, helper, args);
        self.builder.inst_results(call)[0]
    }

    /// Calls a helper that takes the context and these words, and gives nothing.
    pub(super) fn call_rarely(&mut self, helper: *const (), args: &[clif::Value]) {
        self.call_trampoline(helper, &[&[self.context], args].concat());
    }

    fn call_trampoline(&mut self, helper: *const (), args: &[clif::Value]) {
        assert!(args.len() < RARE_CALL_WORDS);
        let (helper, context) = (self.address(helper), self.context);
        for (index, &word) in [helper].iter().chain(args).enumerate() {
            self.store(word, context, rare_word(index));
        }
        let (signature, trampoline) =
            (self.builder.import_signature(trampoline_signature()), self.address(self.input.trampoline));
        self.ins().call_indirect(signature, trampoline, &[context]);
    }
}
