//! Lets one instruction stand for several operations.
//!
//! If the instruction does not have its common case, the evaluator runs those operations one by one. So it
//! needs to agree with them only where all succeed, and only in the registers that are read later.

use super::select::jump_of;
use super::{Encoder, in_bytes, operand_in_bytes};
use crate::vm::bytecode::{Instruction, Slot};
use crate::vm::ir::{
    Action, BlockId, Comparison, Condition, Domain, Op, Operand, Operator, Place, Reg, Service, Terminator,
    constant_index,
};
use crate::vm::liveness::Liveness;
use crate::vm::passes::SharedWords;

/// An instruction, and the place that follows its last operation.
type Combined = (Instruction, Place);

impl<'f> Encoder<'f> {
    /// Adds the instructions for the next operations from `place` on, and gives the place that follows those.
    pub(super) fn instructions(&mut self, mut place: Place, code: &mut Vec<Instruction>) -> Place {
        while self.is_implied(place) {
            place = place.after(1);
        }
        let combinations = [
            Self::store,
            Self::remainder,
            Self::get_from_row,
            Self::access_at_offset,
            Self::call,
            Self::write_chars,
            Self::branch_on_result,
        ];
        if let Some((instruction, next)) = combinations.iter().find_map(|combine| combine(self, place)) {
            code.push(instruction);
            return next;
        }
        let single = match self.ops_from(place) {
            [op, ..] => self.op(op).or_else(|| {
                let [copy, instruction] = self.through_scratch(op)?;
                code.push(copy);
                Some(instruction)
            }),
            [] => self.end(place.block, &self.function[place.block].end),
        };
        code.push(single.unwrap_or(Instruction::Evaluate {}));
        place.after(1)
    }

    /// Whether the operation is a check that passes whenever the next instruction has its common case.
    fn is_implied(&self, place: Place) -> bool {
        let [check, later @ ..] = self.ops_from(place) else { return false };
        let refusing_a_void = match later.first() {
            None => self.function[place.block].end.args(),
            Some(op) if matches!(op.action, Action::Move | Action::Store | Action::Get | Action::Length) => {
                &op.args
            }
            Some(op) if op.action.is_calculation() || matches!(op.action, Action::Compare(..)) => &op.args,
            Some(op) if op.action == Action::Take && op.dst.is_some() || op.changed_array().is_some() => {
                &op.args[..1]
            }
            Some(_) => &[],
        };
        match check.action {
            // The VM does not run near either limit.
            Action::CheckHeight(_) | Action::CheckDepth(_) => true,
            Action::Present => refusing_a_void.contains(&check.args[0]),
            _ => false,
        }
    }

    /// A store under a constant key is a move, unless it adds the key. No instruction writes over a void.
    fn store(&mut self, place: Place) -> Option<Combined> {
        let [Op { action: Action::Store, args, .. }, later @ ..] = self.ops_from(place) else { return None };
        let index =
            constant_index(args[0], args[1]).filter(|&index| (index as usize) < self.reach.globals)?;
        let is_cleared = later.first().zip(args[2].reg()).is_some_and(|(next, reg)| next.clears(reg));
        let action = if is_cleared { Action::Take } else { Action::Move };
        let instruction = self.op(&Op { action, ..Op::moving(Reg::Global(index), args[2]) })?;
        Some((instruction, place.after(1 + u32::from(is_cleared))))
    }

    /// `a - a / b * b`
    fn remainder(&mut self, place: Place) -> Option<Combined> {
        let [divide, multiply, subtract, ..] = self.ops_from(place) else { return None };
        let (quotient, [a, b]) = integer_operation(divide, Operator::Divide)?;
        let (product, factors) = integer_operation(multiply, Operator::Multiply)?;
        let (dst, terms) = integer_operation(subtract, Operator::Subtract)?;
        let next = place.after(3);
        let is_remainder = [[quotient.into(), b], [b, quotient.into()]].contains(&factors)
            && terms == [a, product.into()]
            && ![a, b].contains(&quotient.into())
            && a != product.into()
            && [quotient, product].into_iter().all(|reg| reg == dst || self.is_dead(reg, next));
        let (dst, a) = is_remainder.then_some((slot(dst)?, slot(a)?))?;
        Some((Instruction::Remainder { dst, a, b: self.source(operand_in_bytes(b))? }, next))
    }

    /// Two `Get`s, where the second reads the row that the first gives. No register need hold that row.
    fn get_from_row(&mut self, place: Place) -> Option<Combined> {
        let [first, second, later @ ..] = self.ops_from(place) else { return None };
        let (row, [table, position]) = operation(first, Action::Get)?;
        let (dst, [array, index]) = operation(second, Action::Get)?;
        let is_cleared = dst != row && table != row.into() && later.first().is_some_and(|op| op.clears(row));
        let next = place.after(2 + u32::from(is_cleared));
        let is_row_unused = dst == row || is_cleared && self.is_dead(row, next);
        let (dst, table) =
            (array == row.into() && index != array && is_row_unused).then_some((slot(dst)?, slot(table)?))?;
        let (place, index) =
            (self.source(operand_in_bytes(position))?, self.source(operand_in_bytes(index))?);
        Some((Instruction::GetFromRow { dst: dst.try_into().ok()?, table, place, index }, next))
    }

    /// An access whose index or key is a sum with a constant.
    fn access_at_offset(&mut self, place: Place) -> Option<Combined> {
        let [sum, access, ..] = self.ops_from(place) else { return None };
        let (written, term, offset) = match integer_operation(sum, Operator::Subtract) {
            Some((written, [term, Operand::Int(constant)])) => (written, term, constant.checked_neg()?),
            _ => match integer_operation(sum, Operator::Add)? {
                (written, [term, Operand::Int(constant)] | [Operand::Int(constant), term]) => {
                    (written, term, constant)
                }
                _ => return None,
            },
        };
        let (term, next) = (slot(term)?, place.after(2));
        let instruction = match (access.action, &access.args[..]) {
            (Action::Get, &[array, _]) => Instruction::Get {
                offset: offset.try_into().ok()?,
                dst: slot(access.dst?)?,
                array: self.source(operand_in_bytes(array))?,
                index: term,
            },
            (Action::Load, &[Operand::Int(0), _]) => {
                Instruction::Lookup { dst: slot(access.dst?)?, key: term, offset: offset.try_into().ok()? }
            }
            (Action::Store, &[Operand::Int(0), _, a]) => Instruction::Insert {
                key: term,
                a: self.source(operand_in_bytes(a))?,
                offset: offset.try_into().ok()?,
            },
            _ => return None,
        };
        // A global that gets the sum could be the one under that key.
        let is_only_use = matches!(written, Reg::Value(_))
            && access.args.iter().enumerate().all(|(index, &arg)| (arg == written.into()) == (index == 1));
        (is_only_use && (access.dst == Some(written) || self.is_dead(written, next)))
            .then_some((instruction, next))
    }

    /// A call of a function that has just been moved to a register.
    fn call(&mut self, place: Place) -> Option<Combined> {
        let (
            [Op { action: Action::Move, dst: Some(written), args, .. }],
            &Terminator::Call { callee, shift, weight, back, .. },
        ) = (self.ops_from(place), &self.function[place.block].end)
        else {
            return None;
        };
        let is_unused =
            callee == (*written).into() && matches!(*written, Reg::Value(register) if register >= shift);
        let call = Instruction::Call {
            weight: weight.try_into().ok()?,
            callee: slot(args[0])?,
            shift,
            back: back.0,
        };
        is_unused.then_some((call, place.after(2)))
    }

    /// A loop that only prints each element as a character.
    fn write_chars(&mut self, place: Place) -> Option<Combined> {
        let block = &self.function[place.block];
        let (
            [Op { action: Action::Runtime(Service::WriteChar), dst: None, args, .. }],
            &Terminator::Next { dst, body, .. },
        ) = (&block.ops[..], &block.end)
        else {
            return None;
        };
        let next = place.after(1);
        let is_loop =
            place.index == 0 && body == place.block && args[0] == dst.into() && self.is_dead(dst, next);
        is_loop.then_some((Instruction::WriteChars { a: slot(dst)? }, next))
    }

    /// A branch on a length, a sum or a product that has just been computed.
    fn branch_on_result(&mut self, place: Place) -> Option<Combined> {
        use Comparison::{Equal, GreaterOrEqual, Less, NotEqual};
        let ([last], &Terminator::Branch { condition, yes, no, .. }) =
            (self.ops_from(place), &self.function[place.block].end)
        else {
            return None;
        };
        let (Condition { domain: Domain::Integer, comparison, args }, BlockId(to)) =
            jump_of(place.block, condition, yes, no)
        else {
            return None;
        };
        let (written, when) = (last.dst?, matches!(comparison, Less | NotEqual));
        let branch = match (last.action, &last.args[..], comparison, args) {
            (Action::Length, &[array], Less | GreaterOrEqual, [a, length])
                if length == written.into() && a != length && array != length =>
            {
                Instruction::BranchBelowLength { when, a: slot(a)?, array: slot(array)?, to }
            }
            (
                Action::Arithmetic(Domain::Integer, operator),
                &[a, b],
                Equal | NotEqual,
                [tested, Operand::Int(0)],
            ) if tested == written.into() => match operator {
                Operator::Add => Instruction::BranchSum { when, a: self.int(a)?, b: self.int(b)?, to },
                Operator::Multiply => {
                    Instruction::BranchProduct { when, a: self.int(a)?, b: self.int(b)?, to }
                }
                _ => return None,
            },
            _ => return None,
        };
        let is_unused = [yes, no].into_iter().all(|block| self.is_dead(written, Place { block, index: 0 }));
        is_unused.then_some((branch, place.after(2)))
    }

    fn ops_from(&self, place: Place) -> &'f [Op] {
        &self.function[place.block].ops[place.index as usize..]
    }

    fn is_dead(&self, reg: Reg, place: Place) -> bool {
        let liveness =
            self.liveness.get_or_init(|| Liveness::new(self.function, SharedWords::of(self.function)));
        let live =
            if place.index == 0 { liveness.on_entry(place.block) } else { liveness.at(self.function, place) };
        !live.contains(reg)
    }
}

/// The destination and the two operands, if that is the operation's action.
fn operation(op: &Op, action: Action) -> Option<(Reg, [Operand; 2])> {
    op.dst.filter(|_| op.action == action).zip(op.args[..].try_into().ok())
}

fn integer_operation(op: &Op, operator: Operator) -> Option<(Reg, [Operand; 2])> {
    operation(op, Action::Arithmetic(Domain::Integer, operator))
}

fn slot(operand: impl Into<Operand>) -> Option<Slot> {
    if let Reg::Value(slot) = in_bytes(operand.into().reg()?) { Some(slot) } else { None }
}
