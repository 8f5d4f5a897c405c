//! Turns a branch that only chooses between two integers into a select, which the processor cannot mispredict.

use cranelift_codegen::ir::{self as clif, InstBuilder};

use super::Translator;
use super::values::Known;
use crate::vm::ir::{Action, BlockId, Condition, Domain, Op, Operand, Place, Reg, Terminator};
use crate::vm::native::profile::Blame;
use crate::vm::native::signature::Cell;
use crate::vm::types::Types;

/// A block that does nothing but move an integer.
#[derive(Clone, Copy)]
struct Arm {
    place: Place,
    dst: Reg,
    source: Operand,
    next: BlockId,
}

/// A branch whose arms write the same register and then meet. One of them may be missing.
pub(super) struct Select {
    arms: [Option<Arm>; 2],
    first: Arm,
}

impl Translator<'_, '_> {
    pub(super) fn find_select(&self, condition: Condition, targets: [BlockId; 2]) -> Option<Select> {
        let (profile, successors) = (self.input.profile, self.input.region.successors(self.place.block));
        let arms = targets.map(|target| successors.contains(&target).then(|| self.arm(target)).flatten());
        let first = arms[0].or(arms[1])?;
        let meets = |(arm, target): (Option<Arm>, BlockId)| match arm {
            Some(arm) => (arm.dst, arm.next) == (first.dst, first.next),
            None => target == first.next && profile.seen(first.place).overwritten == Types::INT,
        };
        let is_inline =
            condition.domain != Domain::Text && !profile.needs_evaluator(self.input.function, self.place);
        (is_inline && arms.into_iter().zip(targets).all(meets)).then_some(Select { arms, first })
    }

    pub(super) fn select_integer(&mut self, condition: Condition, Select { arms, first }: &Select) {
        let holds = self.test(condition);
        self.blame = Some(Blame::Op(first.place.block, 0));
        let [yes, no] = arms.map(|arm| self.integer_in(arm.map_or(first.dst.into(), |arm| arm.source)));
        let chosen = Known::int(self.ins().select(holds, yes, no));
        let seen = arms.iter().flatten().map(|arm| self.input.profile.seen(arm.place).overwritten);
        self.write(Cell::Reg(first.dst), chosen, seen.fold(Types::default(), |all, types| all | types));

        let [yes, no] =
            arms.map(|arm| arm.map_or(0, |arm| i64::from(self.input.function[arm.place.block].cost)));
        self.state.steps += no;
        if yes != no {
            let fuel = self.state.fuel;
            let if_yes = self.ins().iadd_imm_s(fuel, no - yes);
            self.state.fuel = self.ins().select(holds, if_yes, fuel);
        }
        self.begin(Place { index: 1, ..first.place });
        self.merged_joins.extend(self.input.region.has_two_ways_in(first.next).then_some(first.next));
        self.jump(first.next);
    }

    fn arm(&self, block: BlockId) -> Option<Arm> {
        let (code, place) = (&self.input.function[block], Place { block, index: 0 });
        let ([Op { action: Action::Move, dst: Some(dst), args, .. }], &Terminator::Jump(next)) =
            (&code.ops[..], &code.end)
        else {
            return None;
        };
        let is_plain = self.input.profile.seen(place).args[0] == Types::INT
            && !self.input.profile.needs_evaluator(self.input.function, place)
            && !self.input.region.is_join(block);
        is_plain.then_some(Arm { place, dst: *dst, source: args[0], next })
    }

    fn integer_in(&mut self, operand: Operand) -> clif::Value {
        let value = match operand {
            Operand::Reg(reg) => self.read(Cell::Reg(reg), Types::INT),
            constant => self.constant(constant),
        };
        self.narrow(value, Types::INT).payload
    }
}
