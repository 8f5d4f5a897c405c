//! Keeps short arrays and wide integers that have lost their last holder, so that the next draft needs no call.

use cranelift_codegen::ir::condcodes::IntCC;
use cranelift_codegen::ir::types::I64;
use cranelift_codegen::ir::{self as clif, Block, BlockArg, InstBuilder};

use super::values::Known;
use super::{Translator, field};
use crate::runtime::Storage;
use crate::vm::native::helpers::{self, MAX_DRAFT_ITEMS};
use crate::vm::types::Types;

impl Translator<'_, '_> {
    /// Goes to `kept` if a value that has lost its last holder has become a spare.
    pub(super) fn keep_if_short_array(&mut self, value: Known, kept: Block) {
        if value.types != Types::ARRAY {
            return;
        }
        let capacity = self.load(value.payload, self.input.layout.elements(Storage::Ints).capacity);
        let (refused, last) = (self.builder.create_block(), self.ins().iadd_imm_s(capacity, -1));
        let is_short = self.ins().icmp_imm_s(IntCC::UnsignedLessThan, last, i64::from(MAX_DRAFT_ITEMS as u8));
        self.jump_unless(is_short, refused);
        let one = self.int(1);
        self.push_spare(field!(spare_arrays), value, one, [kept, refused]);
    }

    /// Gives the integer 0 if there is none.
    pub(super) fn take_spare_array(&mut self) -> Known {
        let ([found, after], zero) = ([(); 2].map(|()| self.builder.create_block()), self.int(0));
        let [tag, payload] = [I64; 2].map(|kind| self.builder.append_block_param(after, kind));
        let count = self.count_of_spares(field!(spare_arrays));
        self.ins().brif(count, found, &[], after, &[BlockArg::Value(zero); 2]);
        self.builder.switch_to_block(found);
        let (one, array_tag) = (self.int(1), self.int(Types::ARRAY.tag_of_one().cast_signed()));
        let array = self.pop_spare(field!(spare_arrays), one);
        self.ins().jump(after, &[array_tag, array].map(BlockArg::Value));
        self.builder.switch_to_block(after);
        Known { tag: Some(tag), ..Known::of(Types::ARRAY | Types::INT, payload) }
    }

    /// As [`Self::release`], with no branch on whether an integer is big.
    pub(super) fn release_to_spares(&mut self, value: Known) {
        let ([refused, after], tag) = ([(); 2].map(|()| self.builder.create_block()), self.tag_of(value));
        let is_integer = self.has_type(tag, Types::INTEGER);
        self.jump_unless(is_integer, refused);
        let (holders, high) =
            (self.field_of_big(value, 0, 1), self.field_of_big(value, self.input.layout.wide[1], 0));
        self.go_on_if_equal(holders, 1, refused);
        let has_digits = self.ins().icmp_imm_s(IntCC::Equal, high, -1);
        self.jump_if(has_digits, refused);
        self.push_spare(field!(spare_integers), value, tag, [after, refused]);
        self.release(value);
        self.ins().jump(after, &[]);
        self.builder.switch_to_block(after);
    }

    /// Gives the payload of a spare, which stays one unless `is_taken`.
    pub(super) fn take_spare_integer(&mut self, is_taken: clif::Value) -> clif::Value {
        let [empty, ready] = [(); 2].map(|()| self.builder.create_block());
        let count = self.count_of_spares(field!(spare_integers));
        self.ins().brif(count, ready, &[], empty, &[]);
        self.builder.set_cold_block(empty);
        self.builder.switch_to_block(empty);
        self.call_rarely(helpers::add_spare_integer as *const (), &[]);
        self.ins().jump(ready, &[]);
        self.builder.switch_to_block(ready);
        self.pop_spare(field!(spare_integers), is_taken)
    }

    /// Adds the value if `added` is 1, and goes to `kept`. The code that follows is that of `refused`, where a full vector leads.
    fn push_spare(&mut self, spares: i32, value: Known, added: clif::Value, [kept, refused]: [Block; 2]) {
        let vector = self.input.layout.vector;
        let (count, capacity) = (self.count_of_spares(spares), self.load_field(spares + vector.capacity));
        let has_room = self.ins().icmp(IntCC::UnsignedLessThan, count, capacity);
        self.jump_unless(has_room, refused);
        let (place, count) =
            (self.element::<usize>(self.context, spares, count), self.ins().iadd(count, added));
        self.store(value.payload, place, 0);
        self.store(count, self.context, spares + vector.length);
        self.ins().jump(kept, &[]);
        self.builder.set_cold_block(refused);
        self.builder.switch_to_block(refused);
    }

    /// Gives the last payload of a vector that is not empty, and removes it if `removed` is 1.
    fn pop_spare(&mut self, spares: i32, removed: clif::Value) -> clif::Value {
        let count = self.count_of_spares(spares);
        let (last, left) = (self.ins().iadd_imm_s(count, -1), self.ins().isub(count, removed));
        self.store(left, self.context, spares + self.input.layout.vector.length);
        let place = self.element::<usize>(self.context, spares, last);
        self.load(place, 0)
    }

    fn count_of_spares(&mut self, spares: i32) -> clif::Value {
        self.load_field(spares + self.input.layout.vector.length)
    }
}
