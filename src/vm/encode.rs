//! Chooses the instruction for each operation.

use rustc_hash::FxHashMap;

use super::Types;
use super::bytecode::{
    Address, BASE_MASK, Bytecode, IN_CONSTANTS, IN_GLOBALS, Instruction, NO_GLOBAL, Range, Slot, Source,
    VALUE_BYTES, Word,
};
use super::compute::number;
use super::ir::{
    Action, Block, BlockId, Comparison, Condition, Conversion, Domain, Function, Op, Operand, Operands,
    Operator, Reg, Service, Terminator, constant_index,
};
use crate::runtime::Value;

/// A block becomes a cell for each operation, one for its end, and a jump if a branch cannot fall
/// through.
pub(super) fn encode(function: &Function) -> Bytecode {
    let ids = || (0..).map(BlockId).zip(&function.blocks);
    let mut origins = Vec::new();
    let mut starts = Vec::with_capacity(function.blocks.len());
    for (id, block) in ids() {
        starts.push(origins.len() as Address);
        origins.extend(std::iter::repeat_n(
            id,
            block.ops.len() + 1 + usize::from(far_side(id, block).is_some()),
        ));
    }
    let mut encoder = Encoder {
        starts,
        cases: Vec::new(),
        words: vec![0; function.is_kept.len()],
        constant_words: FxHashMap::default(),
        constants: function.constants.clone(),
    };
    let (mut instructions, mut costs) = (Vec::with_capacity(origins.len()), vec![0; origins.len()]);
    for (id, block) in ids() {
        costs[instructions.len()] = block.cost;
        instructions.extend(block.ops.iter().map(|op| encoder.op(op).unwrap_or(Instruction::Evaluate {})));
        instructions.push(encoder.end(id, &block.end).unwrap_or(Instruction::Evaluate {}));
        instructions
            .extend(far_side(id, block).map(|target| Instruction::Jump { to: encoder.address(target) }));
    }
    let entries = function
        .entries
        .iter()
        .map(|entry| entry.map_or(Address::MAX, |block| encoder.address(block)))
        .collect();
    let Encoder { starts, cases, words, constants, .. } = encoder;
    Bytecode {
        instructions,
        costs,
        origins,
        starts,
        entries,
        cases,
        words,
        constants,
        reach: function.reach(),
    }
}

/// The `no` of a branch that has neither target next in line.
fn far_side(id: BlockId, block: &Block) -> Option<BlockId> {
    match block.end {
        Terminator::Branch { yes, no, .. } if yes.0 != id.0 + 1 && no.0 != id.0 + 1 => Some(no),
        _ => None,
    }
}

fn slot(register: i32) -> Slot {
    register * VALUE_BYTES
}

/// Turns a value register or a global into a value register whose number is its [`Slot`].
fn in_bytes(reg: Reg) -> Reg {
    match reg {
        Reg::Value(register) => Reg::Value(slot(register)),
        Reg::Global(index) => Reg::Value(slot(index.cast_signed()) + IN_GLOBALS),
        word => word,
    }
}

fn operand_in_bytes(operand: Operand) -> Operand {
    operand.reg().map_or(operand, |reg| in_bytes(reg).into())
}

/// The index of the global that an array goes back to, or [`NO_GLOBAL`].
fn holder(key: &[Operand]) -> u16 {
    key.first().and_then(|&key| constant_index(key, 0.into())?.try_into().ok()).unwrap_or(NO_GLOBAL)
}

struct Encoder {
    starts: Vec<Address>,
    cases: Vec<Address>,
    words: Vec<u64>,
    constant_words: FxHashMap<u64, Word>,
    constants: Vec<Value>,
}

impl Encoder {
    fn op(&mut self, op: &Op) -> Option<Instruction> {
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
            (Action::Expect(types), _, &[In(V(a))]) => Instruction::Expect { types, a },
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
            (action, dst, args) => self.on_memory(action, dst, args)?,
        })
    }

    /// The operations on globals, stacks and arrays.
    fn on_memory(&mut self, action: Action, dst: Option<Reg>, args: &[Operand]) -> Option<Instruction> {
        use Operand::{Int, Reg as In};
        use Reg::{Int as I, Value as V};
        Some(match (action, dst, args) {
            (Action::Load, Some(V(dst)), &[Int(0), In(V(key))]) => Instruction::Lookup { dst, key },
            (Action::Store, _, &[Int(0), In(V(key)), a]) => Instruction::Insert { key, a: self.source(a)? },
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
            (Action::Present, _, &[In(V(a))]) if a & BASE_MASK == IN_GLOBALS => {
                Instruction::Expect { types: Types::NO_ATOM, a }
            }
            (Action::Present, _, &[In(V(a))]) => Instruction::Present { a },
            (Action::CheckHeight(top), ..) => Instruction::CheckHeight { top },
            (Action::CheckDepth(weight), ..) => Instruction::CheckDepth { weight },
            (Action::Push, _, &[a]) => Instruction::Push { a: self.int(a)? },
            (Action::Pop, Some(I(dst)), _) => Instruction::Pop { dst },
            (Action::PushedAtMost, _, &[count]) => Instruction::PushedAtMost { count: self.int(count)? },
            (Action::Get, Some(V(dst)), &[In(V(array)), In(V(index))]) => {
                Instruction::Get { dst, array, index }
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
                global: holder(key),
                array,
                a: self.source(a)?,
                index: self.source(index)?,
            },
            (Action::Append, _, &[In(V(array)), a, ref key @ ..]) => {
                Instruction::Append { global: holder(key), array, a: self.source(a)? }
            }
            (Action::RemoveLast, _, &[In(V(array)), In(V(key))]) => {
                Instruction::RemoveLastUnderKey { key: key.try_into().ok()?, array }
            }
            (Action::RemoveLast, _, &[In(V(array)), ref key @ ..]) => {
                Instruction::RemoveLast { global: holder(key), array }
            }
            (Action::PutInRow, _, &[table @ In(V(_)), row @ In(V(_)), place, a, index, ref key @ ..]) => {
                let mut short = |operand| self.source(operand)?.try_into().ok();
                Instruction::PutInRow {
                    global: holder(key),
                    table: short(table)?,
                    row: short(row)?,
                    place: short(place)?,
                    a: short(a)?,
                    index: short(index)?,
                }
            }
            (Action::Length, Some(V(dst)), &[In(V(array))]) => Instruction::Length { dst, array },
            (Action::Join, Some(V(text)), &[In(V(head)), tail]) if head == text => {
                Instruction::PushText { text, tail: self.source(tail)? }
            }
            (Action::Join, Some(V(dst)), &[head, tail]) => {
                Instruction::JoinTexts { dst, head: self.source(head)?, tail: self.source(tail)? }
            }
            (Action::Gather, ..) => Instruction::Gather {},
            (Action::Stash, _, &[In(V(a))]) => Instruction::Stash { a },
            _ => return None,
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

    fn end(&mut self, id: BlockId, end: &Terminator) -> Option<Instruction> {
        Some(match *end {
            Terminator::Jump(target) => Instruction::Jump { to: self.address(target) },
            Terminator::Branch { condition, yes, no, .. } if yes.0 == id.0 + 1 => {
                self.branch(Condition { comparison: condition.comparison.negated(), ..condition }, no)?
            }
            Terminator::Branch { condition, yes, .. } => self.branch(condition, yes)?,
            Terminator::Switch { index, ref cases, .. } => {
                let first = self.cases.len() as u32;
                self.cases.extend(cases.iter().map(|case| self.starts[case.index()]));
                Instruction::Switch { index: self.int(index)?, first, count: cases.len() as u32 }
            }
            Terminator::Call { callee: Operand::Reg(Reg::Value(callee)), shift, weight, back, .. } => {
                let (weight, back) = (weight.try_into().ok()?, self.address(back));
                Instruction::Call { weight, callee: slot(callee), shift, back }
            }
            Terminator::Return { shift, .. } => Instruction::Return { shift },
            Terminator::Next { dst: Reg::Value(dst), body, done } => {
                Instruction::Next { dst: slot(dst), body: self.address(body), done: self.address(done) }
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
        let (to, [a, b]) = (self.address(target), args.map(operand_in_bytes));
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
        let is_order = !matches!(comparison, Comparison::Equal | Comparison::NotEqual);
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

    /// The numbers that compare so with `constant`, unless there are none.
    fn range(&mut self, comparison: Comparison, constant: i64) -> Option<Range> {
        let (lowest, highest) = match comparison {
            Comparison::Less => (i64::MIN, constant.checked_sub(1)?),
            Comparison::LessOrEqual => (i64::MIN, constant),
            Comparison::Equal => (constant, constant),
            Comparison::NotEqual => (constant.wrapping_add(1), constant.wrapping_sub(1)),
            Comparison::GreaterOrEqual => (constant, i64::MAX),
            Comparison::Greater => (constant.checked_add(1)?, i64::MAX),
        };
        self.words.extend([lowest, highest.wrapping_sub(lowest)].map(i64::cast_unsigned));
        Some(self.words.len() as Range - 2)
    }

    fn int(&mut self, operand: Operand) -> Option<Word> {
        match operand {
            Operand::Reg(Reg::Int(word)) => Some(word),
            Operand::Int(int) => Some(self.constant(int.cast_unsigned())),
            _ => None,
        }
    }

    fn float(&mut self, operand: Operand) -> Option<Word> {
        match operand {
            Operand::Reg(Reg::Float(word)) => Some(word),
            Operand::Float(float) => Some(self.constant(float.to_bits())),
            _ => None,
        }
    }

    fn source(&mut self, operand: Operand) -> Option<Source> {
        let index = match operand {
            Operand::Reg(Reg::Value(slot)) => return Some(slot),
            Operand::Constant(index) => index as usize,
            _ => {
                self.constants.push(number(operand)?);
                self.constants.len() - 1
            }
        };
        Some(i32::try_from(index).ok()?.checked_mul(VALUE_BYTES)? + IN_CONSTANTS)
    }

    fn constant(&mut self, bits: u64) -> Word {
        *self.constant_words.entry(bits).or_insert_with(|| {
            self.words.push(bits);
            self.words.len() as Word - 1
        })
    }

    fn address(&self, block: BlockId) -> Address {
        self.starts[block.index()]
    }
}
