//! Input, output and random numbers.

use std::mem::offset_of;

use cranelift_codegen::ir::condcodes::IntCC;
use cranelift_codegen::ir::types::I64;
use cranelift_codegen::ir::{self as clif, InstBuilder, MemFlagsData};

use super::values::Known;
use super::{Resume, Translator, field};
use crate::runtime::{OutputBuffer, Runtime};
use crate::vm::ir::{Operand, Reg, Service};
use crate::vm::native::helpers::{self, Status};
use crate::vm::native::layout;
use crate::vm::native::signature::Cell;
use crate::vm::types::Types;

/// A character below this is one byte in UTF-8.
const ASCII_END: i64 = 0x80;

impl<'a> Translator<'a, '_> {
    /// Reading and writing only reach the buffers. The evaluator fills and empties those.
    pub(super) fn serve(&mut self, service: &'a Service, word: Operand, dst: Option<Reg>) {
        self.check_floats();
        let result = match service {
            Service::WriteByte | Service::WriteChar => self.write_byte(word, *service == Service::WriteChar),
            Service::ReadByte | Service::ReadChar => self.read_byte(*service == Service::ReadChar),
            Service::Random => Known::int(self.call_service(service, word, Types::INT)),
            Service::RandomFloat => {
                let bits = self.call_service(service, word, Types::FLOAT);
                Known::of(Types::FLOAT, self.float_from_bits(bits))
            }
        };
        if let Some(dst) = dst {
            self.write(Cell::Reg(dst), result, self.seen().overwritten);
        }
        self.checkpoint_after();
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

    /// Gives the bits of the result.
    fn call_service(&mut self, service: &'a Service, word: Operand, types: Types) -> clif::Value {
        let word = self.operand(word, 0, types);
        let bits = self.bits_of(word);
        self.checkpoint(Resume::At(self.place));
        let service = self.address(std::ptr::from_ref(service).cast());
        let status = self.call(helpers::serve as *const (), &[self.context, service, bits]);
        self.guard_constant(IntCC::Equal, status, Status::Yes as i64);
        self.load_field(field!(result))
    }
}
