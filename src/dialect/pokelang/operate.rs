//! The reference interpreter's words that run no block.

use super::fault;
use super::program::Program;
use super::show::aside;
use super::state::{MARK, State};
use super::word::Word;
use crate::limit::Limit;
use crate::runtime::{Array, Int, Interrupt, Runtime, Value};

/// Runs the word at `index`, or fails and leaves the state as it was.
pub(super) fn operate(
    program: &Program,
    index: u32,
    state: &mut State,
    runtime: &mut Runtime<'_>,
) -> Result<(), Interrupt> {
    let word = program.at(index).word;
    let stack = &mut state.stack;
    let height = stack.len();
    match (word, &mut stack[..]) {
        (Word::Number(number), _) => stack.push(i64::from(number).into()),
        (Word::Integer(integer), _) => stack.push(Value::Int(program.integer(integer).clone())),
        (Word::Open, _) => stack.push(Value::Code(index)),
        (Word::Skip, _) => {}
        (Word::Dup, [.., _]) => stack.push(stack[height - 1].clone()),
        (Word::Pop, [.., _]) => stack.truncate(height - 1),
        (Word::Swap, [.., a, b]) => std::mem::swap(a, b),
        (Word::Rot3, [.., _, _, _]) => stack[height - 3..].rotate_right(1),

        (_, [.., Value::Int(a), Value::Int(b)]) if let Some(result) = calculate(word, a, b) => {
            *a = result?;
            stack.pop();
        }

        (Word::Mark, _) => stack.push(MARK),
        (Word::Gather, _) => {
            if !gather(stack)? {
                return Err(fault::of_word(program, index, stack).into());
            }
        }
        (Word::Get, [.., Value::Array(array), Value::Int(number)])
            if let Some(item) = position(array, number).and_then(|at| array.get(at)) =>
        {
            stack[height - 2] = item;
            stack.pop();
        }
        (Word::Put, [.., Value::Array(array), item, Value::Int(number)])
            if let Some(at) = position(array, number) =>
        {
            array.set(at, item)?;
            stack.truncate(height - 2);
        }
        (Word::Append, [.., Value::Array(array), item]) => {
            array.push(item)?;
            stack.pop();
        }
        (Word::Join, [.., Value::Array(array), Value::Array(tail)]) => {
            array.extend(tail)?;
            stack.pop();
        }
        (Word::Len, [.., Value::Array(array)]) => {
            stack[height - 1] = i64::from(array.len() as u32).into();
        }
        (Word::ArrPop, [.., Value::Array(array)]) if array.len() > 0 => {
            let last = array.pop()?;
            stack.extend(last);
        }

        (Word::Store, [.., Value::Int(key), value]) => {
            state.dictionary.insert(key, value.clone())?;
            stack.truncate(height - 2);
        }
        (Word::Load, [.., Value::Int(key)]) if let Some(value) = state.dictionary.get(key) => {
            stack[height - 1] = value.clone();
        }

        (Word::OutA, [.., Value::Int(code)]) if let Some(c) = code.to_char() => {
            runtime.write_char(c)?;
            stack.pop();
        }
        (Word::OutI, [.., Value::Int(number)]) => {
            runtime.print(number)?;
            stack.pop();
        }
        (Word::OutN, _) => runtime.write(b"\n")?,
        (Word::Read, _) => stack.push(Value::Int(runtime.read_int()?)),
        (Word::Dict | Word::Stack | Word::Debug, _) => runtime.print_aside(aside(program, state, word))?,

        _ => return Err(fault::of_word(program, index, stack).into()),
    }
    Ok(())
}

/// Turns the nearest mark and what lies above it into an array. Tells whether there was a mark.
pub(super) fn gather(stack: &mut Vec<Value>) -> Result<bool, Limit> {
    let Some(mark) = stack.iter().rposition(|value| matches!(value, Value::Atom(_))) else {
        return Ok(false);
    };
    stack[mark] = Value::Array(Array::new(&stack[mark + 1..])?);
    stack.truncate(mark + 1);
    Ok(true)
}

/// `None` for a word that is no arithmetic or comparison, and for a division by zero.
pub(super) fn calculate(word: Word, a: &Int, b: &Int) -> Option<Result<Int, Limit>> {
    let flag = |holds: bool| Some(Ok(i64::from(holds).into()));
    match word {
        Word::Add => Some(a.add(b)),
        Word::Subtract => Some(a.sub(b)),
        Word::Multiply => Some(a.mul(b)),
        Word::Divide => a.div_floor(b),
        Word::Greater => flag(a > b),
        Word::AtLeast => flag(a >= b),
        Word::Equal => flag(a == b),
        Word::AtMost => flag(a <= b),
        Word::Less => flag(a < b),
        _ => None,
    }
}

fn position(array: &Array, number: &Int) -> Option<usize> {
    usize::try_from(number.to_i64()?).ok().filter(|&position| position < array.len())
}
