//! The loop that runs instructions until one meets more than its common case.

use super::bytecode::{Address, Bytecode, Instruction};
use super::memory::{Frame, Memory, Stashed, is_void};
use crate::limit::{MAX_CALL_DEPTH, MAX_STACK_HEIGHT};
use crate::runtime::{Int, Value};

pub(super) struct Cursor {
    pub(super) at: Address,
    /// Steps left. Below zero, the block at `at` has been paid for but cannot be afforded.
    pub(super) fuel: i64,
    /// A bit for each kind of instruction that has run, if they are tallied.
    pub(super) tally: u128,
}

/// Stops at an instruction that it has not begun, or where the fuel ran out.
#[inline(never)]
#[expect(clippy::too_many_lines, reason = "one short arm for each instruction")]
#[expect(clippy::cast_precision_loss, clippy::float_cmp, reason = "the languages' own arithmetic")]
pub(super) fn dispatch<const TALLY: bool>(
    code: &Bytecode,
    constants: &[Value],
    memory: &mut Memory,
    cursor: &mut Cursor,
) {
    let cells = &code.cells[..];
    let words = &mut memory.words[..];
    let values = &mut memory.values[..];
    let lowest_base = memory.reach.below;
    let highest_base = values.len() - memory.reach.above;
    let mut base = memory.base;
    let (mut at, mut fuel) = (cursor.at as usize, cursor.fuel);

    'run: loop {
        macro_rules! or_leave {
            ($option:expr) => {
                match $option {
                    Some(value) => value,
                    None => break 'run,
                }
            };
        }
        macro_rules! require {
            ($test:expr) => {
                if !$test {
                    break 'run;
                }
            };
        }
        macro_rules! word {
            ($word:expr) => {
                words[$word as usize]
            };
        }
        macro_rules! int {
            ($word:expr) => {
                word!($word).cast_signed()
            };
        }
        macro_rules! float {
            ($word:expr) => {
                f64::from_bits(word!($word))
            };
        }
        macro_rules! value {
            ($slot:expr) => {
                values[base.wrapping_add_signed($slot as isize)]
            };
        }
        macro_rules! small {
            ($slot:expr) => {
                or_leave!(small(&value!($slot)))
            };
        }
        macro_rules! items {
            ($slot:expr) => {
                match &value!($slot) {
                    Value::Array(array) => array.items(),
                    _ => break 'run,
                }
            };
        }
        macro_rules! is_in {
            ($number:expr, $range:expr) => {
                $number.cast_unsigned().wrapping_sub(word!($range)) <= word!($range as usize + 1)
            };
        }
        macro_rules! set_int32 {
            ($dst:expr, $result:expr) => {
                word!($dst) = i64::from(or_leave!($result)).cast_unsigned()
            };
        }
        macro_rules! set_float {
            ($dst:expr, $result:expr) => {
                word!($dst) = or_leave!(finite($result)).to_bits()
            };
        }
        macro_rules! set_small {
            ($dst:expr, $result:expr) => {{
                let result = or_leave!($result);
                set_small(&mut value!($dst), result);
            }};
        }
        macro_rules! set_value {
            ($dst:expr, $source:expr) => {
                match $source {
                    &Value::Int(Int::Small(number)) => set_small(&mut value!($dst), number),
                    other => {
                        let copy = copy(other);
                        replace(&mut value!($dst), copy);
                    }
                }
            };
        }
        macro_rules! shifted {
            ($distance:expr) => {
                or_leave!(
                    Some(base.wrapping_add_signed($distance as isize))
                        .filter(|base| (lowest_base..=highest_base).contains(base))
                )
            };
        }
        macro_rules! enter {
            ($address:expr) => {{
                at = $address as usize;
                fuel -= i64::from(cells[at].cost);
                if fuel < 0 {
                    break 'run;
                }
                continue 'run;
            }};
        }
        macro_rules! branch {
            ($test:expr, $to:expr) => {
                if $test { enter!($to) } else { enter!(at + 1) }
            };
        }
        macro_rules! call {
            ($callee:expr, $weight:expr, $shift:expr, $back:expr) => {{
                let &Value::Code(callee) = $callee else { break };
                let entry = or_leave!(code.entries.get(callee as usize).copied().flatten());
                let (new_base, depth) = (shifted!($shift), memory.depth + u32::from($weight));
                if new_base - lowest_base > MAX_STACK_HEIGHT
                    || depth as usize > MAX_CALL_DEPTH
                    || memory.calls.len() == memory.calls.capacity()
                {
                    break;
                }
                memory.calls.push(Frame { back: $back, depth: memory.depth });
                (base, memory.depth) = (new_base, depth);
                enter!(entry)
            }};
        }

        let instruction = &cells[at].instruction;
        if TALLY {
            cursor.tally |= 1 << instruction.number();
        }
        match *instruction {
            Instruction::Evaluate {} => break,

            Instruction::MoveWord { dst, a } => word!(dst) = word!(a),
            Instruction::AddWords { dst, a, b } => word!(dst) = word!(a).wrapping_add(word!(b)),
            Instruction::SubtractWords { dst, a, b } => word!(dst) = word!(a).wrapping_sub(word!(b)),
            Instruction::Add32 { dst, a, b } => set_int32!(dst, (int!(a) as i32).checked_add(int!(b) as i32)),
            Instruction::Subtract32 { dst, a, b } => {
                set_int32!(dst, (int!(a) as i32).checked_sub(int!(b) as i32))
            }
            Instruction::Multiply32 { dst, a, b } => {
                set_int32!(dst, (int!(a) as i32).checked_mul(int!(b) as i32))
            }
            Instruction::Divide32 { dst, a, b } => {
                set_int32!(dst, (int!(a) as i32).checked_div(int!(b) as i32))
            }
            Instruction::AddFloats { dst, a, b } => set_float!(dst, float!(a) + float!(b)),
            Instruction::SubtractFloats { dst, a, b } => set_float!(dst, float!(a) - float!(b)),
            Instruction::MultiplyFloats { dst, a, b } => set_float!(dst, float!(a) * float!(b)),
            Instruction::DivideFloats { dst, a, b } => set_float!(dst, float!(a) / float!(b)),
            Instruction::Floor { dst, a } => word!(dst) = or_leave!(floor(float!(a))).to_bits(),
            Instruction::Narrow { dst, a } => set_float!(dst, f64::from(float!(a) as f32)),
            Instruction::IntToFloat { dst, a } => word!(dst) = (int!(a) as f64).to_bits(),
            Instruction::GuardWordIn { a, range } => require!(is_in!(int!(a), range)),

            Instruction::Copy { dst, a } => set_value!(dst, &value!(a)),
            Instruction::Take { dst, a } => {
                if let Some(number) = small(&value!(a)) {
                    set_small(&mut value!(a), 0);
                    set_small(&mut value!(dst), number);
                } else {
                    let taken = std::mem::replace(&mut value!(a), Value::from(0));
                    replace(&mut value!(dst), taken);
                }
            }
            Instruction::SetConstant { dst, constant } => set_value!(dst, &constants[constant as usize]),
            Instruction::BoxInt { dst, a } => set_small(&mut value!(dst), int!(a)),
            Instruction::BoxFloat { dst, a } => match &mut value!(dst) {
                Value::Float(old) => *old = float!(a),
                other => replace(other, Value::Float(float!(a))),
            },
            Instruction::UnboxInt { dst, a } => word!(dst) = small!(a).cast_unsigned(),
            Instruction::UnboxFloat { dst, a } => {
                let Value::Float(float) = value!(a) else { break };
                word!(dst) = float.to_bits();
            }
            Instruction::Truth { dst, a } => {
                let Value::Bool(truth) = value!(a) else { break };
                word!(dst) = truth.into();
            }
            Instruction::NoAtom { a } => require!(!matches!(value!(a), Value::Atom(_))),
            Instruction::AddValues { dst, a, b } => set_small!(dst, small!(a).checked_add(small!(b))),
            Instruction::SubtractValues { dst, a, b } => set_small!(dst, small!(a).checked_sub(small!(b))),
            Instruction::MultiplyValues { dst, a, b } => set_small!(dst, small!(a).checked_mul(small!(b))),
            Instruction::DivideValues { dst, a, b } => set_small!(dst, divide_down(small!(a), small!(b))),
            Instruction::AddValueWord { dst, a, b } => set_small!(dst, small!(a).checked_add(int!(b))),
            Instruction::MultiplyValueWord { dst, a, b } => set_small!(dst, small!(a).checked_mul(int!(b))),
            Instruction::DivideValueWord { dst, a, b } => set_small!(dst, divide_down(small!(a), int!(b))),
            Instruction::SubtractWordValue { dst, a, b } => set_small!(dst, int!(a).checked_sub(small!(b))),
            Instruction::DivideWordValue { dst, a, b } => set_small!(dst, divide_down(int!(a), small!(b))),
            Instruction::CompareValues { comparison, dst, a, b } => {
                word!(dst) = comparison.holds(small!(a).cmp(&small!(b))).into()
            }
            Instruction::CompareValueWord { comparison, dst, a, b } => {
                word!(dst) = comparison.holds(small!(a).cmp(&int!(b))).into()
            }

            Instruction::Load { dst, first, offset } => {
                let global = or_leave!(
                    memory.globals.get(index(first, word!(offset))).filter(|global| !is_void(global))
                );
                set_value!(dst, global);
            }
            Instruction::LoadInt { dst, first, offset } => {
                word!(dst) = or_leave!(memory.globals.get(index(first, word!(offset))).and_then(small))
                    .cast_unsigned();
            }
            Instruction::Store { first, offset, a } => {
                match (or_leave!(memory.globals.get_mut(index(first, word!(offset)))), &value!(a)) {
                    (Value::Int(Int::Small(old)), &Value::Int(Int::Small(new))) => *old = new,
                    (global, _) if is_void(global) => break,
                    (global, new) => replace(global, copy(new)),
                }
            }
            Instruction::StoreInt { first, offset, a } => {
                let Some(Value::Int(Int::Small(old))) = memory.globals.get_mut(index(first, word!(offset)))
                else {
                    break;
                };
                *old = int!(a);
            }
            Instruction::Shift { distance } => base = shifted!(distance),
            Instruction::Present { a } => require!(base.wrapping_add_signed(a as isize) >= lowest_base),
            Instruction::CheckHeight { top } => {
                require!(base.wrapping_add_signed(top as isize) <= lowest_base + MAX_STACK_HEIGHT);
            }
            Instruction::Push { a } => {
                require!(memory.pushed.len() != memory.pushed.capacity());
                memory.pushed.push(int!(a));
            }
            Instruction::Pop { dst } => word!(dst) = memory.pushed.pop().unwrap_or(0).cast_unsigned(),
            Instruction::PushedAtMost { count } => require!(memory.pushed.len() as u64 <= word!(count)),
            Instruction::Get { dst, array, index } => {
                let index = or_leave!(usize::try_from(small!(index)).ok());
                set_value!(dst, or_leave!(items!(array).get(index)));
            }
            Instruction::GetAt { dst, array, index } => {
                set_value!(dst, or_leave!(items!(array).get(index as usize)))
            }
            Instruction::Length { dst, array } => set_small!(dst, i64::try_from(items!(array).len()).ok()),

            Instruction::Jump { to } => enter!(to),
            Instruction::BranchWordIn { a, range, to } => branch!(is_in!(int!(a), range), to),
            Instruction::BranchWordsLess { when, a, b, to } => branch!((int!(a) < int!(b)) == when, to),
            Instruction::BranchWordsEqual { when, a, b, to } => branch!((int!(a) == int!(b)) == when, to),
            Instruction::BranchFloatsLess { when, a, b, to } => branch!((float!(a) < float!(b)) == when, to),
            Instruction::BranchFloatsEqual { when, a, b, to } => {
                branch!((float!(a) == float!(b)) == when, to)
            }
            Instruction::BranchValueIn { a, range, to } => branch!(is_in!(small!(a), range), to),
            Instruction::BranchValuesLess { when, a, b, to } => branch!((small!(a) < small!(b)) == when, to),
            Instruction::BranchValuesEqual { when, a, b, to } => {
                branch!((small!(a) == small!(b)) == when, to)
            }
            Instruction::Switch { index, first, count } => {
                require!(word!(index) < count.into());
                enter!(code.cases[first as usize + word!(index) as usize]);
            }
            Instruction::Call { weight, callee, shift, back } => call!(&value!(callee), weight, shift, back),
            Instruction::CallGlobal { global } => {
                let Instruction::Call { weight, shift, back, .. } = cells[at + 1].instruction else { break };
                call!(or_leave!(memory.globals.get(global as usize)), weight, shift, back);
            }
            Instruction::Return { shift } => {
                let new_base = shifted!(shift);
                let frame = or_leave!(memory.calls.pop());
                (base, memory.depth) = (new_base, frame.depth);
                enter!(frame.back);
            }
            Instruction::Next { dst, body } => {
                let Some(Stashed { value: Value::Array(array), cursor }) = memory.stash.last_mut() else {
                    break;
                };
                set_value!(dst, or_leave!(array.items().get(*cursor)));
                *cursor += 1;
                enter!(body);
            }
        }
        at += 1;
    }
    memory.base = base;
    (cursor.at, cursor.fuel) = (at as Address, fuel);
}

#[inline]
fn small(value: &Value) -> Option<i64> {
    if let Value::Int(Int::Small(small)) = value { Some(*small) } else { None }
}

#[inline]
fn set_small(value: &mut Value, number: i64) {
    match value {
        Value::Int(Int::Small(old)) => *old = number,
        other => replace(other, Value::from(number)),
    }
}

/// Out of line, as is [`copy`], so that reference counting does not crowd the loop.
#[cold]
#[inline(never)]
fn replace(value: &mut Value, new: Value) {
    *value = new;
}

#[cold]
#[inline(never)]
fn copy(value: &Value) -> Value {
    value.clone()
}

#[inline]
fn index(first: u32, offset: u64) -> usize {
    (first as usize).wrapping_add(offset as usize)
}

#[inline]
fn finite(float: f64) -> Option<f64> {
    float.is_finite().then_some(float)
}

/// For a positive divisor only.
#[inline]
fn divide_down(dividend: i64, divisor: i64) -> Option<i64> {
    (divisor > 0).then(|| dividend.div_euclid(divisor))
}

/// `f64::floor` is a call on processors without SSE4.1. Adding 2^52 rounds away the fraction.
#[inline]
fn floor(float: f64) -> Option<f64> {
    const NO_FRACTION: f64 = 4_503_599_627_370_496.0;
    (float.abs() < NO_FRACTION).then(|| {
        let nearest = (float.abs() + NO_FRACTION - NO_FRACTION).copysign(float);
        if nearest > float { nearest - 1.0 } else { nearest }
    })
}
