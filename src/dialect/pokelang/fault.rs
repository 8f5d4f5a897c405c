//! The wording of runtime errors, which the checker's findings share.
//!
//! A message is made from the word's index and the stack as the word found it. Only the top
//! `SHOWN_OBJECTS + 1` objects matter.

use super::program::Program;
use super::show::{brief, stack_top};
use super::state::type_of;
use super::word::{Type, Word};
use crate::diagnostic::Message;
use crate::runtime::Value;

/// Why the word at `index` cannot run on `stack`.
pub(super) fn of_word(program: &Program, index: u32, stack: &[Value]) -> Message {
    let word = program.at(index).word;
    let Some(operands) = stack.len().checked_sub(word.operands().len()).map(|start| &stack[start..]) else {
        return with_stack(underflow(program, index, stack.len()), program, stack);
    };
    let found: Vec<Type> = operands.iter().map(type_of).collect();
    if !found.iter().zip(word.operands()).all(|(found, &needed)| found.overlaps(needed)) {
        return with_stack(mismatch(program, index, &found), program, stack);
    }
    let title = program.title(index);
    let top = operands.last().map(|value| brief(program, value)).unwrap_or_default();
    let message = match (word, operands) {
        (Word::Divide, _) => division_by_zero(program, index),
        (Word::Get | Word::Put, [Value::Array(array), ..]) => {
            let range = match array.len() {
                0 => "the array is empty".to_owned(),
                length => format!("the array's last index is {}", length - 1),
            };
            Message::new(format!("{title} has no element at index {top}: {range}"))
        }
        (Word::ArrPop, _) => Message::new(format!("{title} cannot take an element off an empty array")),
        (Word::Load, _) => missing_key(program, index, &top),
        (Word::OutA, _) => {
            Message::new(format!("{title} cannot print {top}: no Unicode character has that code"))
        }
        _ => no_mark(program, index),
    };
    with_stack(message, program, stack)
}

/// The test of the `while` at `index` has left `stack`, with no number on top.
pub(super) fn of_loop_test(program: &Program, index: u32, stack: &[Value]) -> Message {
    with_stack(loop_test(program, index, stack.last().map(type_of)), program, stack)
}

/// The block of the `map` at `index` has left `stack`, with no mark in it.
pub(super) fn of_map_end(program: &Program, index: u32, stack: &[Value]) -> Message {
    with_stack(no_mark(program, index), program, stack)
}

pub(super) fn underflow(program: &Program, index: u32, height: usize) -> Message {
    let has = match height {
        0 => "is empty".to_owned(),
        1 => "has only one object".to_owned(),
        _ => format!("has only {height} objects"),
    };
    needs(program, index, &format!("the stack {has}"))
}

pub(super) fn mismatch(program: &Program, index: u32, found: &[Type]) -> Message {
    let message = needs(program, index, &format!("it gets {}", list(found)));
    match (program.at(index).word, found) {
        (Word::OutA | Word::OutI, [Type::Array]) => {
            message.help("`{ outa } fold` prints an array as text, and `{ outi outn } fold` as numbers")
        }
        _ => message,
    }
}

pub(super) fn division_by_zero(program: &Program, index: u32) -> Message {
    Message::new(format!("{} divides by zero", program.title(index)))
}

pub(super) fn missing_key(program: &Program, index: u32, key: &str) -> Message {
    Message::new(format!("{} finds nothing stored under the key {key}", program.title(index)))
        .help(format!("{} takes the key first, then the object", program.title_of(Word::Store)))
}

pub(super) fn no_mark(program: &Program, index: u32) -> Message {
    let help = match program.at(index).word {
        Word::Map => {
            "`map` pushes a mark before the first element, and its block must leave that alone".to_owned()
        }
        _ => format!("{} pushes the mark that starts an array", program.title_of(Word::Mark)),
    };
    Message::new(format!("{} finds no mark on the stack", program.title(index))).help(help)
}

pub(super) fn loop_test(program: &Program, index: u32, top: Option<Type>) -> Message {
    let left = top.map_or("the stack empty", Type::with_article);
    Message::new(format!("the test of {} must leave a number, but it leaves {left}", program.title(index)))
}

fn needs(program: &Program, index: u32, instead: &str) -> Message {
    let word = program.at(index).word;
    Message::new(format!("{} needs {}, but {instead}", program.title(index), list(word.operands())))
        .label(format!("{word} {}", word.effect()))
}

fn list(types: &[Type]) -> String {
    let names: Vec<&str> = types.iter().map(|found| found.with_article()).collect();
    match names[..] {
        [first, second] if first == second => format!("two {}s", first.rsplit(' ').next().unwrap_or(first)),
        [ref others @ .., last] if !others.is_empty() => format!("{} and {last}", others.join(", ")),
        _ => names.concat(),
    }
}

fn with_stack(message: Message, program: &Program, stack: &[Value]) -> Message {
    if stack.is_empty() {
        return message;
    }
    message.note(format!("the stack, with its top on the right: {}", stack_top(program, stack)))
}
