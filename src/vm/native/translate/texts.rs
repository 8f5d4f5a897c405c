//! Compares texts, and joins short ones.

use cranelift_codegen::ir::condcodes::IntCC;
use cranelift_codegen::ir::types::{I8, I8X16, I64};
use cranelift_codegen::ir::{self as clif, BlockArg, InstBuilder, MemFlagsData};

use super::data::NeedsEvaluator;
use super::values::Known;
use super::{Translator, field};
use crate::vm::ir::{Comparison, Condition, Operand, Reg};
use crate::vm::native::helpers;
use crate::vm::native::layout::{CHUNK_BYTES, MAX_JOINED_BYTES};
use crate::vm::native::signature::Cell;
use crate::vm::raw::PAYLOAD;
use crate::vm::types::Types;

impl Translator<'_, '_> {
    /// Does the same as `Text::eq`.
    pub(super) fn test_texts(
        &mut self,
        Condition { comparison, args: [a, b], .. }: Condition,
    ) -> clif::Value {
        let [a, b] =
            [(a, 0), (b, 1)].map(|(text, position)| self.operand(text, position, Types::TEXT).payload);
        let [left, right] = [a, b].map(|text| self.load(text, self.input.layout.fingerprint));
        let [distinct, after] = [(); 2].map(|()| self.builder.create_block());
        let is_equal = self.builder.append_block_param(after, I8);
        // Texts that are one object, or whose fingerprints differ, both take the same way here.
        let [may_be_equal, is_same] =
            [[left, right], [a, b]].map(|[a, b]| self.ins().icmp(IntCC::Equal, a, b));
        let is_unclear = self.ins().bxor(may_be_equal, is_same);
        self.ins().brif(is_unclear, distinct, &[], after, &[BlockArg::Value(is_same)]);
        self.builder.set_cold_block(distinct);
        self.builder.switch_to_block(distinct);
        self.call_rarely(helpers::compare_texts as *const (), &[a, b]);
        let result = self.load_field(field!(result));
        let has_same_content = self.ins().ireduce(I8, result);
        self.ins().jump(after, &[BlockArg::Value(has_same_content)]);
        self.builder.switch_to_block(after);
        if comparison == Comparison::Equal {
            is_equal
        } else {
            self.ins().icmp_imm_s(IntCC::Equal, is_equal, 0)
        }
    }

    /// Does a `Join` of two texts whose result is short.
    pub(super) fn join_short(
        &mut self,
        dst: Option<Reg>,
        head: Operand,
        tail: Operand,
    ) -> Result<(), NeedsEvaluator> {
        let dst = dst.filter(|&dst| tail != dst.into()).ok_or(NeedsEvaluator)?;
        let is_in_place = head == dst.into();
        let [head, tail] =
            [(head, 0), (tail, 1)].map(|(text, position)| self.operand(text, position, Types::TEXT).payload);
        // Only now do the counts of holders include every register.
        self.commit_here();
        let [start, added] = [head, tail].map(|text| self.text_length(text));
        let length = self.ins().iadd(start, added);
        self.blaming_profile(true, |this| {
            this.guard_constant(IntCC::UnsignedLessThanOrEqual, length, MAX_JOINED_BYTES.into());
        });
        let layout = self.input.layout;
        let [first, second] = [head, tail].map(|text| self.load(text, layout.fingerprint));
        let (fingerprint, text) = (self.ins().iadd(first, second), self.copy_text(dst, head, is_in_place));
        self.store(fingerprint, text, layout.fingerprint);
        self.ins().istore32(MemFlagsData::trusted(), length, text, layout.short_length);
        let end = self.ins().iadd(text, start);
        self.copy_chunks(tail, end, added);
        let entry = self.state.entry(Cell::Reg(dst));
        (entry.held_types, entry.held) = (Types::TEXT, Some(Known::of(Types::TEXT, text)));
        self.checkpoint_after();
        Ok(())
    }

    /// Leaves in `dst` a copy that nothing else holds. A text that is there already may need none.
    fn copy_text(&mut self, dst: Reg, original: clif::Value, is_in_dst: bool) -> clif::Value {
        let [shared, done] = [(); 2].map(|()| self.builder.create_block());
        let text = self.builder.append_block_param(done, I64);
        if is_in_dst {
            let holders = self.load(original, 0);
            let is_shared = self.ins().icmp_imm_s(IntCC::NotEqual, holders, 1);
            self.ins().brif(is_shared, shared, &[], done, &[BlockArg::Value(original)]);
        } else {
            self.ins().jump(shared, &[]);
        }
        self.builder.switch_to_block(shared);
        let place = self.place_of(dst);
        self.call(helpers::copy_text as *const (), &[place, original]);
        let copy = self.load(place, PAYLOAD);
        self.ins().jump(done, &[BlockArg::Value(copy)]);
        self.builder.switch_to_block(done);
        text
    }

    /// Copies at least `count` bytes. Both addresses are less the offset of a short text's bytes.
    fn copy_chunks(&mut self, source: clif::Value, target: clif::Value, count: clif::Value) {
        let [round, done] = [(); 2].map(|()| self.builder.create_block());
        let (copied, nothing) = (self.builder.append_block_param(round, I64), self.int(0));
        self.ins().jump(round, &[BlockArg::Value(nothing)]);
        self.builder.switch_to_block(round);
        let [source, target] = [source, target].map(|start| self.ins().iadd(start, copied));
        let (unaligned, offset) = (MemFlagsData::new().with_notrap(), self.input.layout.short_bytes);
        let chunk = self.ins().load(I8X16, unaligned, source, offset);
        self.ins().store(unaligned, chunk, target, offset);
        let copied = self.ins().iadd_imm_s(copied, i64::from(CHUNK_BYTES));
        let has_more = self.ins().icmp(IntCC::UnsignedLessThan, copied, count);
        self.ins().brif(has_more, round, &[BlockArg::Value(copied)], done, &[]);
        self.builder.switch_to_block(done);
    }

    /// The low half of its fingerprint.
    fn text_length(&mut self, text: clif::Value) -> clif::Value {
        let offset = self.input.layout.fingerprint;
        self.ins().uload32(MemFlagsData::trusted(), text, offset)
    }
}
