//! Arithmetic on *wide* integers, those from 0 to below 2^128, in pairs of variables.
//!
//! A result stays a draft until it is stored, so the steps of a 64-bit hash or of a modular product allocate nothing.
//! Whether such a number fits a small integer is often as unpredictable as a coin, so loads and stores have no branch on that.
//! The guards also refuse a few numbers that are wide: a stored one whose high half has all bits set, and a long factor.

use cranelift_codegen::ir::condcodes::IntCC;
use cranelift_codegen::ir::types::{I64, I128};
use cranelift_codegen::ir::{self as clif, InstBuilder};

use super::drafts::DraftId;
use super::numbers::condition_codes;
use super::values::Known;
use super::{Translator, field};
use crate::runtime::Value;
use crate::vm::ir::{Comparison, Condition, Operand, Operator};
use crate::vm::native::helpers;
use crate::vm::native::signature::Cell;
use crate::vm::types::Types;

const WORD: u32 = u64::BITS;

// The tag of an integer serves here as the truth, and as the count, of its being big.
const _: () = assert!(Types::INT.tag_of_one() == 0 && Types::BIG.tag_of_one() == 1);

#[derive(Clone, Copy)]
pub(super) struct Wide {
    halves: [clif::Value; 2],
    /// It is below 2 to this power.
    bits: u32,
    identity: Identity,
    division: Option<Division>,
}

#[derive(Clone, Copy, PartialEq, Eq)]
enum Identity {
    Constant(u128),
    Payload(clif::Value),
}

/// A stage on the way to a remainder, as for small integers.
#[derive(Clone, Copy)]
struct Division {
    dividend: Identity,
    divisor: Identity,
    divisor_bits: u32,
    /// If the divisor is a power of two.
    exponent: Option<u32>,
    is_multiplied: bool,
}

impl Wide {
    /// How it was computed, if it is a quotient with that divisor.
    fn division_by(self, divisor: Self) -> Option<Division> {
        self.division.filter(|division| !division.is_multiplied && division.divisor == divisor.identity)
    }
}

impl Translator<'_, '_> {
    pub(super) fn wide_arithmetic(&mut self, operator: Operator, operands: [Operand; 2]) -> Known {
        let [a, b] = self.wide_operands(operands);
        let ((mut halves, bits), division) = match (operator, b.division) {
            (Operator::Divide, _) => {
                let (dividend, divisor, exponent) = (a.identity, b.identity, self.exponent_of_divisor(b));
                let division =
                    Division { dividend, divisor, divisor_bits: b.bits, exponent, is_multiplied: false };
                (self.wide_quotient(a, b, exponent), Some(division))
            }
            (Operator::Multiply, _) if let Some(division) = a.division_by(b).or_else(|| b.division_by(a)) => {
                let product = self.wrapping_wide(operator, a, b);
                ((product, 2 * WORD), Some(Division { is_multiplied: true, ..division }))
            }
            (Operator::Subtract, Some(division))
                if division.is_multiplied && division.dividend == a.identity =>
            {
                (self.wide_remainder(a, b, division), None)
            }
            _ => (self.checked_wide(operator, a, b), None),
        };
        if bits <= WORD {
            halves[1] = self.int(0);
        }
        // A variable of its own, since the low half may be an operand's too.
        let payload = self.ins().iadd_imm_s(halves[0], 0);
        self.wides.insert(payload, Wide { halves, bits, identity: Identity::Payload(payload), division });
        if bits < WORD {
            return Known::int(payload);
        }
        let tag = Some(self.tag_of_wide(halves));
        Known { types: Types::INTEGER, tag, payload, draft: Some(DraftId::Wide) }
    }

    pub(super) fn test_wide(&mut self, Condition { comparison, args, .. }: Condition) -> clif::Value {
        let [a, b] = self.wide_operands(args);
        self.compare_wide(comparison, a.halves, b.halves)
    }

    /// Gives the number, with one count for the caller.
    pub(super) fn build_wide(&mut self, draft: Known) -> Known {
        let (wide, is_big) = (self.wides[&draft.payload], self.tag_of(draft));
        let big = self.take_spare_integer(is_big);
        for (half, offset) in wide.halves.into_iter().zip(self.input.layout.wide) {
            self.store(half, big, offset);
        }
        let payload = self.ins().select(is_big, big, draft.payload);
        self.wides.insert(payload, wide);
        Known { payload, draft: None, ..draft }
    }

    /// Leaves machine code unless the cell holds a wide integer.
    pub(super) fn read_halves(&mut self, cell: Cell) -> [clif::Value; 2] {
        let value = self.read(cell, Types::INTEGER);
        if let Some(wide) = self.wides.get(&value.payload) { wide.halves } else { self.halves_of(value) }
    }

    /// For a cell that is known to hold an integer.
    pub(super) fn note_halves(&mut self, cell: Cell, halves: [clif::Value; 2]) {
        let payload = self.read(cell, Types::INTEGER).payload;
        let wide = Wide { halves, bits: 2 * WORD, identity: Identity::Payload(payload), division: None };
        self.wides.insert(payload, wide);
    }

    fn wide_operands(&mut self, operands: [Operand; 2]) -> [Wide; 2] {
        [0, 1].map(|position| self.wide_operand(operands[position], position))
    }

    /// Leaves machine code unless it is wide.
    fn wide_operand(&mut self, operand: Operand, position: usize) -> Wide {
        let current = operand.reg().and_then(|reg| self.state.current(Cell::Reg(reg)));
        if let Some(&wide) = current.and_then(|value| self.wides.get(&value.payload)) {
            return wide;
        }
        let constant = match operand {
            Operand::Int(small) => small.try_into().ok(),
            Operand::Constant(index)
                if let Value::Int(int) = &self.input.function.constants[index as usize] =>
            {
                int.to_wide()
            }
            _ => None,
        };
        let (halves, bits, identity) = if let Some(number) = constant {
            let halves = split(number).map(|half| self.int(half));
            (halves, 2 * WORD - number.leading_zeros(), Identity::Constant(number))
        } else {
            let value = self.operand_or_draft(operand, position, Types::INTEGER);
            let bits = if value.types == Types::INT { WORD - 1 } else { 2 * WORD };
            (self.halves_of(value), bits, Identity::Payload(value.payload))
        };
        Wide { halves, bits, identity, division: None }
    }

    /// A negative small integer has the high half of a number with digits, so one guard refuses both.
    fn halves_of(&mut self, value: Known) -> [clif::Value; 2] {
        if value.types == Types::INT {
            self.guard_constant(IntCC::SignedGreaterThanOrEqual, value.payload, 0);
            return [value.payload, self.int(0)];
        }
        let ([low, high], is_big) =
            (self.input.layout.wide.map(|offset| self.field_of_big(value, offset, 0)), self.tag_of(value));
        let sign = self.ins().sshr_imm_u(value.payload, 63);
        let halves = [self.ins().select(is_big, low, value.payload), self.ins().select(is_big, high, sign)];
        self.guard_constant(IntCC::NotEqual, halves[1], -1);
        halves
    }

    /// The word at an offset from a big integer's payload, or `otherwise` for a small one.
    pub(super) fn field_of_big(&mut self, integer: Known, offset: i32, otherwise: i64) -> clif::Value {
        let (is_big, otherwise) = (self.tag_of(integer), self.int(otherwise));
        // A small integer has no fields, so the load needs some other memory to read.
        let readable = self.context;
        let address = self.ins().select(is_big, integer.payload, readable);
        let word = self.load(address, offset);
        self.ins().select(is_big, word, otherwise)
    }

    fn tag_of_wide(&mut self, [low, high]: [clif::Value; 2]) -> clif::Value {
        let top = self.ins().ushr_imm_u(low, 63);
        let excess = self.ins().bor(top, high);
        let is_big = self.ins().icmp_imm_s(IntCC::NotEqual, excess, 0);
        self.ins().uextend(I64, is_big)
    }

    /// Gives the result's halves and bits. Factors that might overflow must each fit one word.
    fn checked_wide(&mut self, operator: Operator, mut a: Wide, mut b: Wide) -> ([clif::Value; 2], u32) {
        if operator == Operator::Multiply && a.bits + b.bits > 2 * WORD {
            for factor in [&mut a, &mut b].into_iter().filter(|factor| factor.bits > WORD) {
                self.guard_not(factor.halves[1]);
                (factor.halves[1], factor.bits) = (self.int(0), WORD);
            }
        }
        let result = self.wrapping_wide(operator, a, b);
        let (bits, ordered) = match operator {
            Operator::Subtract => (a.bits, Some([a.halves, b.halves])),
            Operator::Multiply => (a.bits + b.bits, None),
            _ if a.bits.max(b.bits) < 2 * WORD => (a.bits.max(b.bits) + 1, None),
            _ => (2 * WORD, Some([result, a.halves])),
        };
        if let Some([greater, less]) = ordered {
            let holds = self.compare_wide(Comparison::GreaterOrEqual, greater, less);
            self.guard(holds);
        }
        (result, bits)
    }

    fn wrapping_wide(&mut self, operator: Operator, a: Wide, b: Wide) -> [clif::Value; 2] {
        let [a, b] = [a, b].map(|operand| self.joined(operand.halves));
        let result = self.wrapping(operator, a, b);
        self.ins().isplit(result).into()
    }

    /// If the profile has seen only one power of two, it checks that the divisor still is that.
    fn exponent_of_divisor(&mut self, divisor: Wide) -> Option<u32> {
        let power = Some(self.seen().divisor_bits).filter(|&bits| bits > 1 && bits.is_power_of_two())?;
        if divisor.identity != Identity::Constant(power) {
            for (half, expected) in divisor.halves.into_iter().zip(split(power)) {
                self.blaming_profile(true, |this| this.guard_constant(IntCC::Equal, half, expected));
            }
        }
        Some(power.ilog2())
    }

    fn wide_quotient(&mut self, a: Wide, b: Wide, exponent: Option<u32>) -> ([clif::Value; 2], u32) {
        let [low, high] = a.halves;
        if let Some(shift) = exponent {
            let (count, upper) =
                (i64::from(shift % WORD), self.ins().ushr_imm_u(high, i64::from(shift % WORD)));
            let halves = if shift >= WORD {
                [upper, self.int(0)]
            } else {
                let (kept, carried) =
                    (self.ins().ushr_imm_u(low, count), self.ins().ishl_imm_u(high, 64 - count));
                [self.ins().bor(kept, carried), upper]
            };
            return (halves, a.bits.saturating_sub(shift));
        }
        let any_bit = self.ins().bor(b.halves[0], b.halves[1]);
        self.guard(any_bit);
        if a.bits.max(b.bits) <= WORD {
            return ([self.ins().udiv(low, b.halves[0]), high], a.bits);
        }
        self.call(helpers::divide_wide as *const (), &[self.context, low, high, b.halves[0], b.halves[1]]);
        ([0, 8].map(|offset| self.load_field(field!(quotient) + offset)), a.bits)
    }

    fn wide_remainder(&mut self, a: Wide, multiple: Wide, division: Division) -> ([clif::Value; 2], u32) {
        let Some(bits) = division.exponent else {
            return (self.wrapping_wide(Operator::Subtract, a, multiple), division.divisor_bits);
        };
        let masks = split((1 << bits) - 1);
        ([0, 1].map(|half| self.ins().band_imm_s(a.halves[half], masks[half])), bits)
    }

    fn compare_wide(
        &mut self,
        comparison: Comparison,
        a: [clif::Value; 2],
        b: [clif::Value; 2],
    ) -> clif::Value {
        let [a, b] = [a, b].map(|halves| self.joined(halves));
        self.ins().icmp(condition_codes(comparison).0.unsigned(), a, b)
    }

    /// Cranelift multiplies extended words in one instruction.
    fn joined(&mut self, [low, high]: [clif::Value; 2]) -> clif::Value {
        if self.constant_in(high) == Some(0) {
            self.ins().uextend(I128, low)
        } else {
            self.ins().iconcat(low, high)
        }
    }
}

fn split(number: u128) -> [i64; 2] {
    [number, number >> WORD].map(|half| (half as u64).cast_signed())
}
