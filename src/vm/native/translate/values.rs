//! Values in variables: their tags, their payloads and their counts of holders.

use cranelift_codegen::ir::condcodes::IntCC;
use cranelift_codegen::ir::types::{F32, F64, I64};
use cranelift_codegen::ir::{self as clif, InstBuilder, MemFlagsData};

use super::Translator;
use super::drafts::DraftId;
use crate::runtime::{Int, Value};
use crate::vm::ir::Operand;
use crate::vm::native::helpers;
use crate::vm::native::layout::payload_of;
use crate::vm::raw::PAYLOAD;
use crate::vm::types::Types;

#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) struct Known {
    pub(super) types: Types,
    /// Only if it may have several types.
    pub(super) tag: Option<clif::Value>,
    /// A float variable if it is surely a float, and otherwise 64 bits. Only with a tag may those that
    /// a short payload leaves unused hold anything.
    pub(super) payload: clif::Value,
    /// Only for a value that has not been built. The payload of an array is then the one that it changes, or null.
    /// That of an integer is its low half.
    pub(super) draft: Option<DraftId>,
}

impl Known {
    pub(super) fn of(types: Types, payload: clif::Value) -> Self {
        Self { types, tag: None, payload, draft: None }
    }

    pub(super) fn int(payload: clif::Value) -> Self {
        Self::of(Types::INT, payload)
    }

    pub(super) fn is_wide_draft(self) -> bool {
        self.draft == Some(DraftId::Wide)
    }

    pub(super) fn is_same_object(self, other: Self) -> bool {
        self.payload == other.payload && (self.types & other.types).meets(Types::COUNTED)
    }
}

impl Translator<'_, '_> {
    pub(super) fn constant(&mut self, operand: Operand) -> Known {
        let value = match operand {
            Operand::Int(int) => &Value::from(int),
            Operand::Float(float) => &Value::Float(float),
            Operand::Constant(index) => &self.input.function.constants[index as usize],
            Operand::Reg(_) => unreachable!("a register is no constant"),
        };
        let payload = match *value {
            Value::Int(Int::Small(small)) => self.int(small),
            Value::Float(float) => self.float_constant(float),
            Value::Bool(truth) => self.int(truth.into()),
            Value::Code(number) | Value::Atom(number) => self.int(number.into()),
            _ => self.int((payload_of(value) as u64).cast_signed()),
        };
        Known::of(Types::of(value), payload)
    }

    pub(super) fn float_constant(&mut self, float: f64) -> clif::Value {
        if self.float == F32 { self.ins().f32const(float as f32) } else { self.ins().f64const(float) }
    }

    /// The number in a variable that is a constant.
    pub(super) fn constant_in(&self, variable: clif::Value) -> Option<i64> {
        let graph = &self.builder.func.dfg;
        match graph.insts[graph.value_def(variable).inst()?] {
            clif::InstructionData::UnaryImm { opcode: clif::Opcode::Iconst, imm } => Some(imm.bits()),
            _ => None,
        }
    }

    /// Leaves machine code unless the value has one of the `wanted` types.
    pub(super) fn narrow(&mut self, value: Known, wanted: Types) -> Known {
        if value.types.is_within(wanted) {
            return value;
        }
        let (tag, bits) = (self.tag_of(value), self.bits_of(value));
        let types = self.guard_tag(tag, value.types, wanted);
        let payload = match types {
            Types::FLOAT => self.float_from_bits(bits),
            Types::BOOL => self.ins().band_imm_u(bits, 0xff),
            Types::CODE | Types::ATOM => self.ins().band_imm_u(bits, i64::from(u32::MAX)),
            _ => bits,
        };
        let draft = value.draft.filter(|_| (value.types & types).meets(Types::BIG));
        Known { types, tag: types.tag().is_none().then_some(tag), payload, draft }
    }

    /// Gives the types that are left. If there are none, the code that follows never runs.
    pub(super) fn guard_tag(&mut self, tag: clif::Value, possible: Types, wanted: Types) -> Types {
        let types = possible.or_any_of(wanted);
        if !possible.is_within(wanted) {
            let holds = self.has_type(tag, types);
            self.guard(holds);
        }
        types
    }

    pub(super) fn has_type(&mut self, tag: clif::Value, types: Types) -> clif::Value {
        if let Some(wanted) = types.tag() {
            return self.ins().icmp_imm_s(IntCC::Equal, tag, wanted);
        }
        if types == Types::COUNTED || types == Types::PLAIN {
            // The tags of the counted types are 1, 2 and 3.
            let comparison = if types == Types::COUNTED {
                IntCC::UnsignedLessThan
            } else {
                IntCC::UnsignedGreaterThanOrEqual
            };
            let rank = self.ins().iadd_imm_s(tag, -1);
            return self.ins().icmp_imm_s(comparison, rank, 3);
        }
        let set = self.int(types.bits());
        let shifted = self.ins().ushr(set, tag);
        self.ins().band_imm_u(shifted, 1)
    }

    pub(super) fn guard_not_void(&mut self, value: Known) {
        if value.types.meets(Types::ATOM) {
            let is_void = self.is_void(value);
            self.guard_not(is_void);
        }
    }

    pub(super) fn is_void(&mut self, value: Known) -> clif::Value {
        let (tag, bits) = (self.tag_of(value), self.bits_of(value));
        let (is_atom, number) = (self.has_type(tag, Types::ATOM), self.ins().ireduce(clif::types::I32, bits));
        let is_last = self.ins().icmp_imm_u(IntCC::Equal, number, i64::from(u32::MAX));
        self.ins().band(is_atom, is_last)
    }

    pub(super) fn tag_of(&mut self, value: Known) -> clif::Value {
        value.tag.unwrap_or_else(|| self.int(value.types.tag().expect("a value of several types has a tag")))
    }

    /// The payload as memory holds it.
    pub(super) fn bits_of(&mut self, value: Known) -> clif::Value {
        if value.types != Types::FLOAT {
            return value.payload;
        }
        let wide = self.widened(value.payload);
        self.ins().bitcast(I64, MemFlagsData::new(), wide)
    }

    pub(super) fn float_from_bits(&mut self, bits: clif::Value) -> clif::Value {
        let wide = self.ins().bitcast(F64, MemFlagsData::new(), bits);
        self.narrowed(wide)
    }

    /// Loads a value that has one of the `possible` types, and leaves machine code unless it is `wanted`.
    pub(super) fn load_value(
        &mut self,
        base: clif::Value,
        offset: i32,
        possible: Types,
        wanted: Types,
    ) -> Known {
        let tag = match possible.tag() {
            Some(tag) => self.int(tag),
            None => self.load(base, offset),
        };
        let types = self.guard_tag(tag, possible, wanted);
        Known {
            tag: types.tag().is_none().then_some(tag),
            ..self.load_payload(base, offset + PAYLOAD, types)
        }
    }

    pub(super) fn load_payload(&mut self, base: clif::Value, offset: i32, types: Types) -> Known {
        let flags = MemFlagsData::trusted();
        let payload = match types {
            Types::FLOAT => {
                let wide = self.ins().load(F64, flags, base, offset);
                self.narrowed(wide)
            }
            Types::BOOL => self.ins().uload8(I64, flags, base, offset),
            Types::CODE | Types::ATOM => self.ins().uload32(flags, base, offset),
            _ => self.load(base, offset),
        };
        Known::of(types, payload)
    }

    /// Stores over a value of the `old` types. The counts of holders are the caller's business.
    pub(super) fn store_value(&mut self, value: Known, base: clif::Value, offset: i32, old: Types) {
        if value.tag.is_some() || value.types != old {
            let tag = self.tag_of(value);
            self.store(tag, base, offset);
        }
        self.store_payload(value, base, offset + PAYLOAD);
    }

    pub(super) fn store_payload(&mut self, value: Known, base: clif::Value, offset: i32) {
        assert!(value.draft.is_none(), "a draft is built before it is stored");
        let payload = if value.types == Types::FLOAT { self.widened(value.payload) } else { value.payload };
        self.store(payload, base, offset);
    }

    /// Counts one more holder.
    pub(super) fn retain(&mut self, value: Known) {
        assert!(!value.is_wide_draft(), "its payload is no address");
        self.if_one_of(value, Types::COUNTED, |this| {
            let count = this.load(value.payload, 0);
            let count = this.ins().iadd_imm_s(count, 1);
            this.store(count, value.payload, 0);
        });
    }

    /// Counts one holder less, and frees the value if that was the last.
    pub(super) fn release(&mut self, value: Known) {
        self.if_one_of(value, Types::COUNTED, |this| {
            let [shared, last, after] = [(); 3].map(|()| this.builder.create_block());
            let count = this.load(value.payload, 0);
            let is_shared = this.ins().icmp_imm_s(IntCC::NotEqual, count, 1);
            this.ins().brif(is_shared, shared, &[], last, &[]);
            this.builder.switch_to_block(shared);
            let count = this.ins().iadd_imm_s(count, -1);
            this.store(count, value.payload, 0);
            this.ins().jump(after, &[]);
            this.builder.set_cold_block(last);
            this.builder.switch_to_block(last);
            this.keep_if_short_array(value, after);
            let tag = this.tag_of(value);
            this.call_rarely(helpers::release as *const (), &[tag, value.payload]);
            this.ins().jump(after, &[]);
            this.builder.switch_to_block(after);
        });
    }

    fn if_one_of(&mut self, value: Known, types: Types, work: impl FnOnce(&mut Self)) {
        if value.types.is_within(types) {
            work(self);
        } else if value.types.meets(types) {
            let (matching, after, tag) =
                (self.builder.create_block(), self.builder.create_block(), self.tag_of(value));
            let has_type = self.has_type(tag, types);
            self.ins().brif(has_type, matching, &[], after, &[]);
            self.builder.switch_to_block(matching);
            work(self);
            self.ins().jump(after, &[]);
            self.builder.switch_to_block(after);
        }
    }

    fn widened(&mut self, float: clif::Value) -> clif::Value {
        if self.float == F32 { self.ins().fpromote(F64, float) } else { float }
    }

    fn narrowed(&mut self, wide: clif::Value) -> clif::Value {
        if self.float == F32 { self.ins().fdemote(F32, wide) } else { wide }
    }
}
