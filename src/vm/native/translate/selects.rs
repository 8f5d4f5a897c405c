//! Turns a branch that only chooses between numbers into selects, which the processor cannot mispredict.
//!
//! Both arms are computed, so the guards of the arm that is not taken may fail too. If that happens often, the
//! branch is compiled as a branch again.

use cranelift_codegen::ir::{self as clif, InstBuilder};

use super::values::Known;
use super::{Resume, Translator};
use crate::vm::ir::{Action, BlockId, Condition, Op, Operand, Operator, Place, Reg, Terminator};
use crate::vm::native::profile::Blame;
use crate::vm::native::signature::Cell;
use crate::vm::types::Types;

/// Computing more in vain costs as much as a mispredicted branch.
const MAX_OPS: usize = 6;
const MAX_RESULTS: usize = 3;

/// The operations with which one target of a branch starts, up to the code that both targets share.
#[derive(Clone, Copy)]
struct Arm<'a> {
    block: BlockId,
    ops: &'a [Op],
    steps: u32,
}

pub(super) struct Select<'a> {
    condition: Condition,
    arms: [Arm<'a>; 2],
    /// The registers that an arm writes and later code may read, each with its type.
    results: Vec<(Reg, Types)>,
    /// The start of the shared code, in one of the arms' blocks.
    onward: Place,
}

impl Arm<'_> {
    fn places(&self) -> impl DoubleEndedIterator<Item = (Place, &Op)> {
        self.ops.iter().enumerate().map(|(index, op)| (Place { block: self.block, index: index as u32 }, op))
    }

    fn end(&self) -> Place {
        Place { block: self.block, index: self.ops.len() as u32 }
    }
}

impl<'a> Translator<'a, '_> {
    pub(super) fn find_select(&self, end: &Terminator) -> Option<Select<'a>> {
        let &Terminator::Branch { condition, yes, no, .. } = end else { return None };
        let (profile, block) = (self.input.profile, self.place.block);
        if ![yes, no].iter().all(|target| self.input.region.successors(block).contains(target))
            || profile.needs_evaluator(self.input.function, self.place)
            || profile.has_given_up(Blame::Select(block))
        {
            return None;
        }
        let arms = self.arms(yes, no)?;
        let ops = || arms.iter().flat_map(Arm::places);
        // The fuel that was checked covers the longer arm and what follows that.
        let longer = arms.iter().max_by_key(|arm| (arm.steps, arm.ops.len()))?;
        let ends_in_jump = matches!(self.input.function[longer.block].end, Terminator::Jump(_));
        // Moves are so cheap that they pay just by sparing a jump to a join.
        let is_cheap = ends_in_jump && ops().all(|(_, op)| op.action == Action::Move);
        let pays = ops().count() <= MAX_OPS && (is_cheap || profile.is_unpredictable(block));
        if !pays || self.is_join(longer.block) || !ops().all(|(place, op)| self.can_speculate(place, op)) {
            return None;
        }
        let live = self.live(Resume::At(longer.end()));
        let mut results = Vec::new();
        for reg in ops().flat_map(|(_, op)| written_registers(op)).filter(|&reg| live.contains(reg)) {
            let result = (reg, self.type_after(reg, &arms)?);
            if !results.contains(&result) {
                results.push(result);
            }
        }
        // An arm that sets several variables before a test mostly ends a loop, and so runs rarely.
        let most = if ends_in_jump { MAX_RESULTS } else { 1 };
        (1..=most).contains(&results.len()).then_some(Select {
            condition,
            arms,
            results,
            onward: longer.end(),
        })
    }

    /// Gives the place where the code goes on.
    pub(super) fn run_both_arms(&mut self, Select { condition, arms, results, onward }: Select<'a>) -> Place {
        let (branch, holds) = (self.place, self.test(condition));
        self.blame = Some(Blame::Select(branch.block));
        let [yes, no] = arms.map(|arm| self.try_arm(arm, &results));
        self.place = branch;
        for (((dst, types), yes), no) in results.into_iter().zip(yes).zip(no) {
            let bits = self.ins().select(holds, yes, no);
            let chosen = if types == Types::FLOAT { self.float_from_bits(bits) } else { bits };
            let replaced = arms.iter().filter_map(|arm| self.type_before(dst, arm));
            self.write(Cell::Reg(dst), Known::of(types, chosen), replaced.fold(Types::NONE, |a, b| a | b));
        }
        self.count_steps(holds, arms.map(|arm| arm.steps.into()));
        self.check_floats();
        // From here on, the profile of that one block learns what follows either arm.
        self.checkpoint(Resume::At(onward));
        self.merge_joins(&arms, onward.block);
        onward
    }

    /// One target may just jump to the other. Or both end in the same code, as they do after a pass has copied their join.
    fn arms(&self, yes: BlockId, no: BlockId) -> Option<[Arm<'a>; 2]> {
        let function = self.input.function;
        let arm = |block: BlockId, shared: usize| {
            let ops = &function[block].ops;
            Arm { block, ops: &ops[..ops.len() - shared], steps: function[block].cost }
        };
        let empty = |block| Arm { block, ops: &[], steps: 0 };
        let [left, right] = [yes, no].map(|block| &function[block]);
        if yes == no {
            None
        } else if left.end == right.end {
            let shared =
                left.ops.iter().rev().zip(right.ops.iter().rev()).take_while(|(a, b)| a == b).count();
            Some([arm(yes, shared), arm(no, shared)])
        } else if left.end == Terminator::Jump(no) && !left.ops.is_empty() {
            Some([arm(yes, 0), empty(no)])
        } else if right.end == Terminator::Jump(yes) && !right.ops.is_empty() {
            Some([empty(yes), arm(no, 0)])
        } else {
            None
        }
    }

    /// Whether the operation is quick, changes only registers, and has met only plain values.
    fn can_speculate(&self, place: Place, op: &Op) -> bool {
        let is_quick = match op.action {
            Action::Arithmetic(_, Operator::Divide) => matches!(op.args[1], Operand::Int(_)),
            Action::Move | Action::Take | Action::Arithmetic(..) | Action::Expect(_) | Action::Present => {
                true
            }
            _ => false,
        };
        let is_draft =
            |arg: &Operand| arg.reg().and_then(|reg| self.state.current(Cell::Reg(reg))?.draft).is_some();
        let seen = self.input.profile.seen(place);
        is_quick
            && seen.args[0] != Types::NONE
            && (seen.args[0] | seen.args[1] | seen.overwritten | seen.result).is_within(Types::PLAIN)
            && !op.args.iter().any(is_draft)
            && !self.input.profile.needs_evaluator(self.input.function, place)
    }

    /// The register's type after either arm, if the profile has seen only one.
    fn type_after(&self, reg: Reg, [a, b]: &[Arm<'a>; 2]) -> Option<Types> {
        let after = |arm: &Arm<'_>| {
            let (place, op) = arm.places().rfind(|(_, op)| written_registers(op).any(|it| it == reg))?;
            Some(if op.dst == Some(reg) { self.input.profile.seen(place).result } else { Types::INT })
        };
        let either = |arm, other| after(arm).or_else(|| self.type_before(reg, other));
        let types = Cell::Reg(reg).word_type().or_else(|| Some(either(a, b)? | either(b, a)?))?;
        types.tag().map(|_| types)
    }

    /// What the arm has found in the register, if it writes that.
    fn type_before(&self, reg: Reg, arm: &Arm<'_>) -> Option<Types> {
        let (place, op) = arm.places().find(|(_, op)| written_registers(op).any(|it| it == reg))?;
        let seen = self.input.profile.seen(place);
        Some(if op.dst == Some(reg) { seen.overwritten } else { seen.args[0] })
    }

    /// Gives what the arm would leave in the results, and changes no register. A float comes as its bits, since
    /// Cranelift makes a branch of a select between floats.
    fn try_arm(&mut self, arm: Arm<'a>, results: &[(Reg, Types)]) -> Vec<clif::Value> {
        let before = self.state.cells.clone();
        for (index, op) in (0..).zip(arm.ops) {
            self.place = Place { block: arm.block, index };
            assert!(self.inline(op).is_ok(), "an arm has only operations that are inlined");
        }
        self.size += arm.ops.len() as u32;
        let values: Vec<Known> =
            results.iter().map(|&(dst, types)| self.read(Cell::Reg(dst), types)).collect();
        self.state.cells = before;
        values.into_iter().map(|value| self.bits_of(value)).collect()
    }

    fn count_steps(&mut self, holds: clif::Value, [yes, no]: [i64; 2]) {
        self.state.steps += no;
        if yes != no {
            let fuel = self.state.fuel;
            let if_yes = self.ins().iadd_imm_s(fuel, no - yes);
            self.state.fuel = self.ins().select(holds, if_yes, fuel);
        }
    }

    /// A block that only the two arms led to is no join any more.
    fn merge_joins(&mut self, arms: &[Arm<'a>; 2], kept: BlockId) {
        let (region, other) = (self.input.region, arms[usize::from(arms[0].block == kept)].block);
        let has_other_ways = self.is_join(other);
        for &next in region.successors(kept) {
            let is_shared = next == other || (!has_other_ways && region.successors(other).contains(&next));
            if is_shared && region.has_two_ways_in(next) {
                self.merged_joins.insert(next);
            }
        }
    }
}

/// A `Take` also writes the register that it clears.
fn written_registers(op: &Op) -> impl Iterator<Item = Reg> {
    op.dst.into_iter().chain(op.cleared_register())
}
