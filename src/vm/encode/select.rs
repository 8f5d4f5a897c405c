//! Chooses the instruction for one operation.

use super::{Encoder, in_bytes, operand_in_bytes};
use crate::runtime::Dictionary;
use crate::vm::bytecode::{Instruction, NO_GLOBAL, Row, VALUE_BYTES, Word};
use crate::vm::ir::{
    Action, BlockId, Comparison, Condition, Conversion, Domain, Op, Operand, Operands, Operator, Reg,
    Service, Terminator, constant_index,
};

const NO_KEY: Operand = Operand::Int(i64::MAX);

/// When a branch at the end of this block jumps, and where to. Otherwise it goes on to the next cell.
pub(super) fn jump_of(
    block: BlockId,
    condition: Condition,
    yes: BlockId,
    no: BlockId,
) -> (Condition, BlockId) {
    if yes.0 == block.0 + 1 {
        (Condition { comparison: condition.comparison.negated(), ..condition }, no)
    } else {
        (condition, yes)
    }
}

/// The index of the global that an array goes back to, or [`NO_GLOBAL`] if it goes to none. Any key but a small
/// constant gives `None`, since it needs an instruction that takes it from a register. `Extend` has none, and copies.
fn holder(key: &[Operand]) -> Option<u16> {
    let Some(&key) = key.first() else { return Some(NO_GLOBAL) };
    constant_index(key, 0.into())?.try_into().ok().filter(|&index| index != NO_GLOBAL)
}

impl Encoder<'_> {
    pub(super) fn op(&mut self, op: &Op) -> Option<Instruction> {
        use Operand::{Float, Int, Reg as In};
        use Reg::{Float as F, Int as I, Value as V};
        let args: Operands = op.args.iter().map(|&arg| operand_in_bytes(arg)).collect();
        Some(match (op.action, op.dst.map(in_bytes), &args[..]) {
            (Action::Move, Some(I(dst)), &[a]) => Instruction::MoveWord { dst, a: self.int(a)? },
            (Action::Move, Some(F(dst)), &[a]) => Instruction::MoveWord { dst, a: self.float(a)? },
            (Action::Move, Some(V(dst)), &[a]) => match a {
                In(I(_)) | Int(_) => Instruction::BoxInt { dst, a: self.int(a)? },
                In(F(_)) | Float(_) => Instruction::BoxFloat { dst, a: self.float(a)? },
                _ => Instruction::Copy { dst, a: self.source(a)? },
            },
            (Action::Take, Some(V(dst)), &[In(V(a))]) => Instruction::Take { dst, a },
            (Action::Take, None, &[In(V(a))]) => Instruction::Clear { a },
            (Action::Unbox, Some(I(dst)), &[In(V(a))]) => Instruction::UnboxInt { dst, a },
            (Action::Truth, Some(I(dst)), &[In(V(a))]) => Instruction::Truth { dst, a },
            (Action::Expect(types), _, &[a]) => Instruction::Expect { types, a: self.source(a)? },
            (Action::ExpectCode(code), _, &[In(V(a))]) => Instruction::ExpectCode { code, a },
            (Action::Runtime(service), dst, &[a]) => match (service, dst) {
                (Service::WriteByte, None) => Instruction::WriteByte { a: self.int(a)? },
                (Service::WriteChar, None) => Instruction::WriteChar { a: self.source(a)? },
                (Service::ReadByte, Some(I(dst))) => Instruction::ReadByte { dst },
                (Service::ReadChar, Some(V(dst))) => Instruction::ReadChar { dst },
                (Service::Random, Some(I(dst))) => Instruction::Random { dst, highest: self.int(a)? },
                (Service::RandomFloat, Some(F(dst))) => {
                    Instruction::RandomFloat { dst, highest: self.float(a)? }
                }
                _ => return None,
            },
            (Action::Compare(Domain::Integer, comparison), Some(I(dst)), &[a, b]) => match (a, b) {
                (In(V(a)), In(V(b))) => Instruction::CompareValues { comparison, dst, a, b },
                (In(V(a)), Int(b)) => {
                    Instruction::CompareValueIn { dst, a, range: self.range(comparison, b)? }
                }
                (In(V(a)), b) => Instruction::CompareValueWord { comparison, dst, a, b: self.int(b)? },
                (b, In(V(a))) => Instruction::CompareValueWord {
                    comparison: comparison.mirrored(),
                    dst,
                    a,
                    b: self.int(b)?,
                },
                _ => Instruction::CompareWords { comparison, dst, a: self.int(a)?, b: self.int(b)? },
            },
            (Action::Arithmetic(Domain::Integer, operator), Some(V(dst)), &[a, b]) => {
                self.integers(operator, dst, a, b)?
            }
            (Action::Arithmetic(Domain::Mixed, operator), Some(V(dst)), &[a, b]) => {
                let (a, b) = (self.source(a)?, self.source(b)?);
                match operator {
                    Operator::Add => Instruction::AddMixed { dst, a, b },
                    Operator::Subtract => Instruction::SubtractMixed { dst, a, b },
                    Operator::Multiply => Instruction::MultiplyMixed { dst, a, b },
                    Operator::Divide => Instruction::DivideMixed { dst, a, b },
                }
            }
            (Action::Extreme(comparison), Some(V(dst)), &[a, b]) => {
                Instruction::Extreme { comparison, dst, a: self.source(a)?, b: self.source(b)? }
            }
            (Action::Power, Some(V(dst)), &[a, b]) => {
                Instruction::Power { dst, a: self.source(a)?, b: self.source(b)? }
            }
            (Action::Arithmetic(domain, operator), Some(I(dst) | F(dst)), &[a, b]) => {
                self.words(domain, operator, dst, a, b)?
            }
            (Action::Convert(conversion), Some(F(dst)), &[a]) => match conversion {
                Conversion::Floor => Instruction::Floor { dst, a: self.float(a)? },
                Conversion::Ceiling => Instruction::Ceiling { dst, a: self.float(a)? },
                Conversion::Round => Instruction::Round { dst, a: self.float(a)? },
            },
            (Action::Guard(_, comparison), _, &[In(I(a)), Int(b)]) => {
                Instruction::GuardWordIn { a, range: self.range(comparison, b)? }
            }
            (Action::PutInRow(_) | Action::AppendToRow(_), ..) => self.on_row(op)?,
            (action, dst, args) => self.on_memory(action, dst, args)?,
        })
    }

    /// For an operation whose instruction cannot take a word or a constant, which is then copied to a value register first.
    pub(super) fn through_scratch(&mut self, op: &Op) -> Option<[Instruction; 2]> {
        (0..op.args.len()).find_map(|position| {
            let mut changed = Op { args: op.args.clone(), escape: None, ..*op };
            let operand = std::mem::replace(&mut changed.args[position], self.scratch.into());
            if let Operand::Reg(Reg::Value(_) | Reg::Global(_)) = operand {
                return None;
            }
            let instruction = self.op(&changed)?;
            Some([self.op(&Op::moving(self.scratch, operand))?, instruction])
        })
    }

    /// The operations on globals and stacks.
    fn on_memory(&mut self, action: Action, dst: Option<Reg>, args: &[Operand]) -> Option<Instruction> {
        use Operand::{Int, Reg as In};
        use Reg::{Int as I, Value as V};
        Some(match (action, dst, args) {
            (Action::Load, Some(V(dst)), &[Int(0), In(V(key))]) => {
                Instruction::Lookup { dst, key, offset: 0 }
            }
            (Action::Store, _, &[Int(0), In(V(key)), a]) => {
                Instruction::Insert { key, a: self.source(a)?, offset: 0 }
            }
            (Action::Load | Action::Store, _, &[Int(first), Int(offset), ..])
                if Dictionary::is_distant(&first.checked_add(offset)?.into()) =>
            {
                return None;
            }
            (Action::Load, Some(V(dst)), &[first, offset @ Int(_)]) => {
                Instruction::Load { dst, global: constant_index(first, offset)? }
            }
            (Action::Store, _, &[first, offset @ Int(_), a @ (In(V(_)) | Operand::Constant(_))]) => {
                Instruction::Store { global: constant_index(first, offset)?, a: self.source(a)? }
            }
            (Action::Load, Some(dst), &[first, offset]) => {
                let (first, offset) = (constant_index(first, Int(0))?, self.int(offset)?);
                match dst {
                    V(dst) => Instruction::LoadField { dst, first, offset },
                    I(dst) => Instruction::LoadInt { dst, first, offset },
                    _ => return None,
                }
            }
            (Action::Store, _, &[first, offset, a]) => {
                let (first, offset) = (constant_index(first, Int(0))?, self.int(offset)?);
                match a {
                    In(I(_)) | Int(_) => Instruction::StoreInt { first, offset, a: self.int(a)? },
                    _ => Instruction::StoreField { first, offset, a: self.source(a)? },
                }
            }
            (Action::Shift(distance), ..) => Instruction::Shift { distance },
            (Action::Present, _, &[In(V(a))]) => Instruction::Present { a },
            (Action::Push, _, &[a]) => Instruction::Push { a: self.int(a)? },
            (Action::Pop, Some(I(dst)), &[Int(1)]) => Instruction::Pop { dst },
            (Action::Pop, Some(I(dst)), &[count]) => Instruction::PopMany { dst, count: self.int(count)? },
            (Action::PushedAtMost, _, &[count]) => Instruction::PushedAtMost { count: self.int(count)? },
            (Action::Stash, _, &[a]) => Instruction::Stash { a: self.source(a)? },
            (Action::Stashed(below), Some(V(dst)), _) => Instruction::Stashed { dst, below },
            (Action::Unstash, ..) => Instruction::Unstash {},
            _ => return self.on_arrays_and_texts(action, dst, args),
        })
    }

    fn on_arrays_and_texts(
        &mut self,
        action: Action,
        dst: Option<Reg>,
        args: &[Operand],
    ) -> Option<Instruction> {
        use Operand::{Int, Reg as In};
        use Reg::Value as V;
        Some(match (action, dst, args) {
            (Action::Get, Some(V(dst)), &[array, In(V(index))]) => {
                Instruction::Get { offset: 0, dst, array: self.source(array)?, index }
            }
            (Action::Get, Some(V(dst)), &[In(V(array)), Int(index)]) => {
                Instruction::GetAt { dst, array, index: index.try_into().ok()? }
            }
            (Action::Put, _, &[In(V(array)), a, index, In(V(key))]) => Instruction::PutUnderKey {
                key: key.try_into().ok()?,
                array,
                a: self.source(a)?,
                index: self.source(index)?,
            },
            (Action::Append, _, &[In(V(array)), a, In(V(key))]) => {
                Instruction::AppendUnderKey { key: key.try_into().ok()?, array, a: self.source(a)? }
            }
            (Action::Put, _, &[In(V(array)), a, index, ref key @ ..]) => Instruction::Put {
                global: holder(key)?,
                array,
                a: self.source(a)?,
                index: self.source(index)?,
            },
            (Action::Append, _, &[In(V(array)), a, ref key @ ..]) => {
                Instruction::Append { global: holder(key)?, array, a: self.source(a)? }
            }
            (Action::Extend, _, &[In(V(array)), tail, ref key @ ..]) => Instruction::Extend {
                global: holder(key).unwrap_or(NO_GLOBAL),
                array,
                tail: self.source(tail)?,
            },
            (Action::RemoveLast, _, &[In(V(array)), In(V(key))]) => {
                Instruction::RemoveLastUnderKey { key: key.try_into().ok()?, array }
            }
            (Action::RemoveLast, _, &[In(V(array)), ref key @ ..]) => {
                Instruction::RemoveLast { global: holder(key)?, array }
            }
            (Action::Length, Some(V(dst)), &[In(V(array))]) => Instruction::Length { dst, array },
            (Action::Join, Some(V(text)), &[In(V(head)), tail]) if head == text => {
                Instruction::PushText { text, tail: self.source(tail)? }
            }
            (Action::Join, Some(V(dst)), &[head, tail]) => {
                Instruction::JoinTexts { dst, head: self.source(head)?, tail: self.source(tail)? }
            }
            (Action::Gather, ..) => Instruction::Gather {},
            _ => return None,
        })
    }

    fn on_row(&mut self, op: &Op) -> Option<Instruction> {
        let mut source = |operand| self.source(operand_in_bytes(operand));
        let rows =
            op.rows().iter().map(|&[row, place]| Some(Row { slot: source(row)?, place: source(place)? }));
        let rows: Vec<Row> = rows.collect::<Option<_>>()?;
        let mut short = |operand| source(operand)?.try_into().ok();
        let key = short(op.key_of_holder().unwrap_or(NO_KEY))?;
        let (table, a) = (short(op.args[0])?, short(op.item_and_rest()[0])?);
        let index = match op.action {
            Action::PutInRow(_) => Some(short(op.item_and_rest()[1])?),
            _ => None,
        };
        if let [Row { slot, place }] = rows[..] {
            let (row, place) = (slot.try_into().ok()?, place.try_into().ok()?);
            return Some(match index {
                Some(index) => Instruction::PutInRow { key, table, row, place, a, index },
                None => Instruction::AppendToRow { key, table, row, place, a },
            });
        }
        let path = self.paths.len() as u32;
        self.paths.push(rows);
        Some(match index {
            Some(index) => Instruction::PutInNestedRow { key, table, a, index, path },
            None => Instruction::AppendToNestedRow { key, table, a, path },
        })
    }

    fn words(
        &mut self,
        domain: Domain,
        operator: Operator,
        dst: Word,
        a: Operand,
        b: Operand,
    ) -> Option<Instruction> {
        let (a, b) = if domain == Domain::Float {
            (self.float(a)?, self.float(b)?)
        } else {
            (self.int(a)?, self.int(b)?)
        };
        Some(match (domain, operator) {
            (Domain::Word, Operator::Add) => Instruction::AddWords { dst, a, b },
            (Domain::Word, Operator::Subtract) => Instruction::SubtractWords { dst, a, b },
            (Domain::Float, Operator::Add) => Instruction::AddFloats { dst, a, b },
            (Domain::Float, Operator::Subtract) => Instruction::SubtractFloats { dst, a, b },
            (Domain::Float, Operator::Multiply) => Instruction::MultiplyFloats { dst, a, b },
            (Domain::Float, Operator::Divide) => Instruction::DivideFloats { dst, a, b },
            _ => return None,
        })
    }

    fn integers(&mut self, operator: Operator, dst: i32, a: Operand, b: Operand) -> Option<Instruction> {
        use Operand::Reg as In;
        use Operator::{Add, Divide, Multiply, Subtract};
        Some(match (operator, a, b) {
            (_, In(Reg::Value(a)), In(Reg::Value(b))) => match operator {
                Add => Instruction::AddValues { dst, a, b },
                Subtract => Instruction::SubtractValues { dst, a, b },
                Multiply => Instruction::MultiplyValues { dst, a, b },
                Divide => Instruction::DivideValues { dst, a, b },
            },
            (Add, In(Reg::Value(a)), b) | (Add, b, In(Reg::Value(a))) => {
                Instruction::AddValueWord { dst, a, b: self.int(b)? }
            }
            (Subtract, In(Reg::Value(a)), Operand::Int(b)) => {
                Instruction::AddValueWord { dst, a, b: self.constant(b.checked_neg()?.cast_unsigned()) }
            }
            (Multiply, In(Reg::Value(a)), b) | (Multiply, b, In(Reg::Value(a))) => {
                Instruction::MultiplyValueWord { dst, a, b: self.int(b)? }
            }
            (Divide, In(Reg::Value(a)), b) => Instruction::DivideValueWord { dst, a, b: self.int(b)? },
            (Subtract, a, In(Reg::Value(b))) => Instruction::SubtractWordValue { dst, a: self.int(a)?, b },
            (Divide, a, In(Reg::Value(b))) => Instruction::DivideWordValue { dst, a: self.int(a)?, b },
            _ => Instruction::CombineWords { operator, dst, a: self.int(a)?, b: self.int(b)? },
        })
    }

    pub(super) fn end(&mut self, id: BlockId, end: &Terminator) -> Option<Instruction> {
        Some(match *end {
            Terminator::Jump(target) => Instruction::Jump { to: target.0 },
            Terminator::Branch { condition, yes, no, .. } => {
                let (condition, target) = jump_of(id, condition, yes, no);
                self.branch(condition, target)?
            }
            Terminator::Switch { index, ref cases, .. } => {
                let first = self.cases.len() as u32;
                self.cases.extend(cases);
                Instruction::Switch { index: self.int(index)?, first, count: cases.len() as u32 }
            }
            Terminator::Call { callee: Operand::Reg(Reg::Value(callee)), shift, weight, back, .. } => {
                let weight = weight.try_into().ok()?;
                Instruction::Call { weight, callee: callee * VALUE_BYTES, shift, back: back.0 }
            }
            Terminator::Return { shift, .. } => Instruction::Return { shift },
            Terminator::Next { dst: Reg::Value(dst), takes_rows, body, done } => {
                Instruction::Next { takes_rows, dst: dst * VALUE_BYTES, body: body.0, done: done.0 }
            }
            _ => return None,
        })
    }

    fn branch(
        &mut self,
        Condition { domain, comparison, args }: Condition,
        target: BlockId,
    ) -> Option<Instruction> {
        use Operand::{Int, Reg as In};
        use Reg::{Int as I, Value as V};
        let (to, [a, b]) = (target.0, args.map(operand_in_bytes));
        let (comparison, a, b) = match (comparison, a, b) {
            (_, Int(_), In(_)) => (comparison.mirrored(), b, a),
            _ => (comparison, a, b),
        };
        match (a, b) {
            _ if domain == Domain::Text => {
                let when = comparison == Comparison::Equal;
                return Some(Instruction::BranchTextsEqual {
                    when,
                    a: self.source(a)?,
                    b: self.source(b)?,
                    to,
                });
            }
            (In(I(a)), Int(b)) => {
                return Some(Instruction::BranchWordIn { a, range: self.range(comparison, b)?, to });
            }
            (In(V(a)), Int(b)) if domain != Domain::Mixed => {
                return Some(Instruction::BranchValueIn { a, range: self.range(comparison, b)?, to });
            }
            _ => {}
        }
        let when = matches!(comparison, Comparison::Less | Comparison::Greater | Comparison::Equal);
        let is_order = !comparison.is_equality();
        let (a, b) =
            if matches!(comparison, Comparison::Greater | Comparison::LessOrEqual) { (b, a) } else { (a, b) };
        Some(match (domain, a, b) {
            (Domain::Integer, In(V(a)), In(V(b))) if is_order => {
                Instruction::BranchValuesLess { when, a, b, to }
            }
            (Domain::Integer, In(V(a)), In(V(b))) => Instruction::BranchValuesEqual { when, a, b, to },
            (Domain::Mixed, ..) if is_order => {
                Instruction::BranchMixedLess { when, a: self.source(a)?, b: self.source(b)?, to }
            }
            (Domain::Mixed, ..) => {
                Instruction::BranchMixedEqual { when, a: self.source(a)?, b: self.source(b)?, to }
            }
            (Domain::Float, ..) if is_order => {
                Instruction::BranchFloatsLess { when, a: self.float(a)?, b: self.float(b)?, to }
            }
            (Domain::Float, ..) => {
                Instruction::BranchFloatsEqual { when, a: self.float(a)?, b: self.float(b)?, to }
            }
            _ if is_order => Instruction::BranchWordsLess { when, a: self.int(a)?, b: self.int(b)?, to },
            _ => Instruction::BranchWordsEqual { when, a: self.int(a)?, b: self.int(b)?, to },
        })
    }
}
