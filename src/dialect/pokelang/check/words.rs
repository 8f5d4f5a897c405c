//! What the words that run no block do to the checker's abstract state.

use super::abstract_state::{AbstractState, Object, Shape, Sharing, StackBase};
use super::failure::Failure;
use crate::dialect::pokelang::operate::calculate;
use crate::dialect::pokelang::program::Program;
use crate::dialect::pokelang::word::Word;

/// What the word at `index` pushes, if that is all there is to say of it.
#[inline]
pub(super) fn literal(word: Word, index: u32) -> Option<Shape> {
    match word {
        Word::Number(number) => Some(Shape::Number(Some(number.into()))),
        Word::Open => Some(Shape::Block(Some(index))),
        Word::Mark => Some(Shape::Mark),
        _ => None,
    }
}

/// Moves a word's operands from the stack to the end of `operands`, the top last.
#[inline]
pub(super) fn pop_operands(
    word: Word,
    known: &mut AbstractState,
    operands: &mut [Object; 3],
) -> Result<(), Failure> {
    let needed = word.operands();
    if !known.require_height(needed.len()) {
        return Err(Failure::Underflow { height: known.objects.len() });
    }
    let start = known.objects.len() - needed.len();
    let found = &known.objects[start..];
    if !found.iter().zip(needed).all(|(found, &needed)| found.shape.type_of().overlaps(needed)) {
        return Err(Failure::Mismatch { operands: found.to_vec() });
    }
    for (operand, found) in operands.iter_mut().rev().zip(found.iter().rev()) {
        *operand = *found;
    }
    known.objects.truncate(start);
    Ok(())
}

/// Pushes the results of the word at `index`, which is no [`literal`].
#[inline]
pub(super) fn push_results(
    program: &Program,
    index: u32,
    &[third, second, top]: &[Object; 3],
    known: &mut AbstractState,
) -> Result<(), Failure> {
    let word = program.at(index).word;
    let made = |shape| Object::made_by(index, shape);
    let mut changed = |array: Object| {
        if let Sharing::LoadedFrom(key) = array.sharing {
            known.dictionary.note_change(key.into(), index);
        }
        Object { sharing: array.sharing, ..made(Shape::Array) }
    };
    let results: &[Object] = match word {
        Word::Integer(integer) => &[made(Shape::Number(program.integer(integer).to_i64()))],
        Word::Divide if top.shape.constant() == Some(0) => {
            return Err(Failure::DivisionByZero { divisor: top });
        }
        Word::Add
        | Word::Subtract
        | Word::Multiply
        | Word::Divide
        | Word::Greater
        | Word::AtLeast
        | Word::Equal
        | Word::AtMost
        | Word::Less => {
            let operands = second.shape.constant().zip(top.shape.constant());
            let result = operands.and_then(|(a, b)| calculate(word, &a.into(), &b.into())?.ok()?.to_i64());
            &[made(Shape::Number(result))]
        }
        Word::Len | Word::Read => &[made(Shape::Number(None))],
        Word::Dup => &[top, top.unshared()],
        Word::Swap => &[top, second],
        Word::Rot3 => &[top, third, second],
        Word::Gather => {
            drop_to_mark(known)?;
            &[made(Shape::Array)]
        }
        Word::Put => &[changed(third)],
        Word::Append => &[changed(second)],
        Word::Join => &[made(Shape::Array)],
        Word::Get => &[Object::UNKNOWN],
        Word::ArrPop => &[changed(top), Object::UNKNOWN],
        Word::Store => {
            known.dictionary.store(second.shape.constant(), top.unshared());
            known.unshare(second.shape.constant());
            &[]
        }
        Word::Load => {
            let key = top.shape.constant();
            let stored = known.dictionary.load(key).ok_or(Failure::MissingKey { key: top })?;
            let sharing = key.and_then(|key| key.try_into().ok()).map_or(Sharing::None, Sharing::LoadedFrom);
            &[Object { sharing, ..stored }]
        }
        _ => &[],
    };
    for &result in results {
        known.objects.push(result);
    }
    Ok(())
}

pub(super) fn can_be_mark(object: &Object) -> bool {
    matches!(object.shape, Shape::Mark | Shape::Unknown)
}

fn drop_to_mark(known: &mut AbstractState) -> Result<(), Failure> {
    match known.objects.iter().rposition(can_be_mark) {
        Some(index) if known.objects[index].shape == Shape::Mark => known.objects.truncate(index),
        None if known.base == StackBase::Empty => return Err(Failure::MissingMark),
        _ => known.keep_top(0),
    }
    Ok(())
}
