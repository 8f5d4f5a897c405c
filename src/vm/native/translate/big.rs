//! Operations on integers that have met big ones. Wherever the numbers are small, they still make no call.

use cranelift_codegen::ir::condcodes::IntCC;
use cranelift_codegen::ir::types::I8;
use cranelift_codegen::ir::{self as clif, Block, BlockArg, InstBuilder};

use super::Translator;
use super::values::Known;
use crate::vm::ir::{Action, Condition, Domain, Op, Operand, Operator};
use crate::vm::native::helpers::{self, Status};
use crate::vm::native::signature::Cell;
use crate::vm::types::Types;

impl Translator<'_, '_> {
    /// Does arithmetic or a comparison in memory, which must be up to date. Gives the status.
    pub(super) fn on_any_integers(&mut self, op: &Op, address: clif::Value) -> clif::Value {
        let general = |this: &mut Self| this.call_evaluator(helpers::perform as *const (), &[address]);
        let (Some(dst), &[a, b]) = (op.dst.map(Cell::Reg), &op.args[..]) else { return general(self) };
        // The result replaces only a payload, so the destination must hold a small integer too.
        let (old, (base, offset)) = (self.read(dst, Types::ANY), self.address_of(dst));
        let [a, b] = [a, b].map(|operand| self.any_value(operand));
        let small = |this: &mut Self, otherwise| {
            let result = match op.action {
                Action::Arithmetic(_, operator) => this.fitting(operator, [a.payload, b.payload], otherwise),
                Action::Compare(_, comparison) => {
                    let holds = this.compare(comparison, Known::int(a.payload), Known::int(b.payload));
                    this.zero_or_one(holds)
                }
                _ => unreachable!("{:?} gives no integer", op.action),
            };
            match dst.word_type() {
                Some(_) => this.store(result, base, offset),
                None => this.store_value(Known::int(result), base, offset, Types::INT),
            }
            this.ins().iconst(I8, Status::Yes as i64)
        };
        self.if_small(&[a, b, old], small, general)
    }

    /// As `helpers::test`. Memory must be up to date.
    pub(super) fn test_any_values(&mut self, condition: &Condition) -> clif::Value {
        let address = self.address(std::ptr::from_ref(condition).cast());
        let general = |this: &mut Self| this.call_evaluator(helpers::test as *const (), &[address]);
        if condition.domain != Domain::Integer {
            return general(self);
        }
        let [a, b] = condition.args.map(|operand| self.any_value(operand));
        let small = |this: &mut Self, _| {
            let holds = this.compare(condition.comparison, Known::int(a.payload), Known::int(b.payload));
            let [yes, no] = [Status::Yes, Status::No].map(|status| this.ins().iconst(I8, status as i64));
            this.ins().select(holds, yes, no)
        };
        self.if_small(&[a, b], small, general)
    }

    fn any_value(&mut self, operand: Operand) -> Known {
        match operand {
            Operand::Reg(reg) => self.read(Cell::Reg(reg), Types::ANY),
            constant => self.constant(constant),
        }
    }

    /// Either way gives a status. `small` may still jump to the block that it gets, which starts `general`.
    fn if_small(
        &mut self,
        values: &[Known],
        small: impl FnOnce(&mut Self, Block) -> clif::Value,
        general: impl FnOnce(&mut Self) -> clif::Value,
    ) -> clif::Value {
        if !values.iter().all(|value| value.types.meets(Types::INT)) {
            return general(self);
        }
        let [otherwise, after] = [(); 2].map(|()| self.builder.create_block());
        for value in values {
            if let Some(tag) = value.tag {
                let is_small = self.has_type(tag, Types::INT);
                self.jump_unless(is_small, otherwise);
            }
        }
        let status = small(self, otherwise);
        self.ins().jump(after, &[BlockArg::Value(status)]);
        self.builder.switch_to_block(otherwise);
        let status = general(self);
        self.ins().jump(after, &[BlockArg::Value(status)]);
        self.builder.switch_to_block(after);
        self.builder.append_block_param(after, I8)
    }

    /// Jumps to `otherwise` if the result is big, or a divisor is not positive.
    fn fitting(&mut self, operator: Operator, [a, b]: [clif::Value; 2], otherwise: Block) -> clif::Value {
        let (result, overflows) = match operator {
            Operator::Add => self.ins().sadd_overflow(a, b),
            Operator::Subtract => self.ins().ssub_overflow(a, b),
            Operator::Multiply => self.ins().smul_overflow(a, b),
            Operator::Divide => {
                let is_positive = self.ins().icmp_imm_s(IntCC::SignedGreaterThan, b, 0);
                self.jump_unless(is_positive, otherwise);
                // Inverting the bits of a negative dividend and of its quotient rounds down.
                let sign = self.ins().sshr_imm_u(a, 63);
                let natural = self.ins().bxor(a, sign);
                let quotient = self.ins().udiv(natural, b);
                return self.ins().bxor(quotient, sign);
            }
        };
        self.jump_if(overflows, otherwise);
        result
    }
}
