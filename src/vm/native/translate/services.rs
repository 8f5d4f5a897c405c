//! Input, output and random numbers.

use std::mem::offset_of;

use cranelift_codegen::ir::condcodes::IntCC;
use cranelift_codegen::ir::types::{F64, I64};
use cranelift_codegen::ir::{self as clif, BlockArg, InstBuilder, MemFlagsData};

use super::values::Known;
use super::{Resume, Translator, field};
use crate::runtime::{OutputBuffer, Random, Runtime};
use crate::vm::ir::{Operand, Reg, Service};
use crate::vm::native::helpers::{self, Status};
use crate::vm::native::layout;
use crate::vm::native::signature::Cell;
use crate::vm::types::Types;

/// A character below this is one byte in UTF-8.
const ASCII_END: i64 = 0x80;

impl Translator<'_, '_> {
    /// Reading and writing only reach the buffers. The evaluator fills and empties those.
    pub(super) fn serve(&mut self, service: Service, word: Operand, dst: Option<Reg>) {
        self.check_floats();
        let result = match service {
            Service::WriteChar if self.seen().has_wide_char => self.write_char(word),
            Service::WriteByte | Service::WriteChar => self.write_byte(word, service == Service::WriteChar),
            Service::ReadByte | Service::ReadChar => self.read_byte(service == Service::ReadChar),
            Service::Random => {
                let highest = self.operand(word, 0, Types::INT);
                Known::int(self.draw(highest.payload))
            }
            Service::RandomFloat => self.draw_float(word),
        };
        if let Some(dst) = dst {
            self.write(Cell::Reg(dst), result, self.seen().overwritten);
        }
        self.checkpoint_after();
    }

    fn write_char(&mut self, code: Operand) -> Known {
        let code = self.operand(code, 0, Types::INT);
        let status = self.call(helpers::write_char as *const (), &[self.context, code.payload]);
        self.guard_constant(IntCC::Equal, status, Status::Yes as i64);
        code
    }

    fn write_byte(&mut self, word: Operand, is_char: bool) -> Known {
        let word = self.operand(word, 0, Types::INT);
        if is_char {
            self.guard_constant(IntCC::UnsignedLessThan, word.payload, ASCII_END);
        }
        let (runtime, vector) = (self.load_field(field!(machine.runtime)), self.input.layout.vector);
        let bytes = layout::offset_of(offset_of!(Runtime<'_>, unwritten.bytes));
        let [length, capacity] =
            [vector.length, vector.capacity].map(|offset| self.load(runtime, bytes + offset));
        self.guard_compare(IntCC::UnsignedLessThan, length, capacity);
        self.guard_constant(IntCC::UnsignedLessThan, length, i64::from(OutputBuffer::MAX_BYTES as u32));
        let place = self.element::<u8>(runtime, bytes, length);
        self.ins().istore8(MemFlagsData::trusted(), word.payload, place, 0);
        let length = self.ins().iadd_imm_s(length, 1);
        self.store(length, runtime, bytes + vector.length);
        word
    }

    fn read_byte(&mut self, is_char: bool) -> Known {
        let runtime = self.load_field(field!(machine.runtime));
        let [bytes, next] = [offset_of!(Runtime<'_>, unread.bytes), offset_of!(Runtime<'_>, unread.next)]
            .map(layout::offset_of);
        let [index, length] =
            [next, bytes + self.input.layout.vector.length].map(|offset| self.load(runtime, offset));
        self.guard_compare(IntCC::UnsignedLessThan, index, length);
        let place = self.element::<u8>(runtime, bytes, index);
        let byte = self.ins().uload8(I64, MemFlagsData::trusted(), place, 0);
        if is_char {
            self.guard_constant(IntCC::UnsignedLessThan, byte, ASCII_END);
        }
        let index = self.ins().iadd_imm_s(index, 1);
        self.store(index, runtime, next);
        Known::int(byte)
    }

    /// A range in which not every whole number is a float is left to the evaluator.
    fn draw_float(&mut self, highest: Operand) -> Known {
        let highest = if let Operand::Float(constant) = highest {
            self.int(constant as i64)
        } else {
            let highest = self.operand(highest, 0, Types::FLOAT);
            self.ins().fcvt_to_sint_sat(I64, highest.payload)
        };
        self.guard_constant(IntCC::UnsignedLessThanOrEqual, highest, 1 << f64::MANTISSA_DIGITS);
        let drawn = self.draw(highest);
        Known::of(Types::FLOAT, self.ins().fcvt_from_sint(F64, drawn))
    }

    /// Does the same as `Random::up_to`, which it calls unless one of the next few words fits.
    fn draw(&mut self, highest: clif::Value) -> clif::Value {
        self.checkpoint(Resume::At(self.place));
        let [ahead, quick, slow, after] = [(); 4].map(|()| self.builder.create_block());
        let drawn = self.builder.append_block_param(after, I64);
        let runtime = self.load_field(field!(machine.runtime));
        let [words, next, counter] =
            Random::FIELD_OFFSETS.map(|it| layout::offset_of(offset_of!(Runtime<'_>, random) + it));
        let start = self.load(runtime, next);
        let has_words = self.ins().icmp_imm_s(
            IntCC::UnsignedLessThanOrEqual,
            start,
            i64::from(Random::LAST_START as u32),
        );
        self.ins().brif(has_words, ahead, &[], slow, &[]);

        self.builder.switch_to_block(ahead);
        let first = self.advance::<u64>(runtime, start);
        let [number, used] = self.first_fitting(first, words, highest);
        let fits = self.ins().icmp(IntCC::UnsignedLessThanOrEqual, number, highest);
        self.ins().brif(fits, quick, &[], slow, &[]);

        self.builder.switch_to_block(quick);
        let (following, count) = (self.ins().iadd(start, used), self.load(runtime, counter));
        self.store(following, runtime, next);
        let count = self.ins().iadd_imm_s(count, 1);
        self.store(count, runtime, counter);
        self.ins().jump(after, &[BlockArg::Value(number)]);

        self.builder.set_cold_block(slow);
        self.builder.switch_to_block(slow);
        self.call_rarely(helpers::draw as *const (), &[highest]);
        let number = self.load_field(field!(result));
        self.ins().jump(after, &[BlockArg::Value(number)]);
        self.builder.switch_to_block(after);
        drawn
    }

    /// The first of the next words that lies in the range, or else the last, and how many words that uses up.
    fn first_fitting(&mut self, base: clif::Value, offset: i32, highest: clif::Value) -> [clif::Value; 2] {
        let mask = if let Some(constant) = self.constant_in(highest) {
            self.int(Random::mask(constant.cast_unsigned()).cast_signed())
        } else {
            let (zeros, ones) = (self.ins().clz(highest), self.int(-1));
            let mask = self.ins().ushr(ones, zeros);
            // A shift by 64 bits does nothing.
            self.ins().select(highest, mask, highest)
        };
        let always_fits = self.term(mask) == self.term(highest);
        let mut found: Option<[clif::Value; 2]> = None;
        for index in (0..if always_fits { 1 } else { Random::LOOKAHEAD }).rev() {
            let word = self.load(base, offset + layout::offset_of(index * size_of::<u64>()));
            let this = [self.ins().band(word, mask), self.int(i64::from(index as u32) + 1)];
            let fits = self.ins().icmp(IntCC::UnsignedLessThanOrEqual, this[0], highest);
            found =
                Some(found.map_or(this, |later| {
                    [0, 1].map(|part| self.ins().select(fits, this[part], later[part]))
                }));
        }
        found.expect("it looks ahead")
    }
}
