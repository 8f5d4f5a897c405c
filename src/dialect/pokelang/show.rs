//! Objects as text: the result line, the debugging words, and the excerpts in messages.

use std::fmt::{self, Display, Write};

use super::program::Program;
use super::state::State;
use super::word::Word;
use crate::runtime::{Int, Interrupt, Runtime, Value};

/// How many objects from the top a message or a trace shows.
pub(super) const SHOWN_OBJECTS: usize = 6;

pub(super) struct Object<'a>(pub(super) &'a Program, pub(super) &'a Value);

/// Objects joined by commas.
pub(super) struct Listing<'a>(pub(super) &'a Program, pub(super) &'a [Value]);

pub(super) struct Entries<'a>(pub(super) &'a Program, pub(super) &'a [(Int, &'a Value)]);

/// Prints what a run has left on the stack.
pub(super) fn print_result(
    program: &Program,
    state: &State,
    runtime: &mut Runtime<'_>,
) -> Result<(), Interrupt> {
    if state.stack.is_empty() {
        return Ok(());
    }
    runtime.start_line()?;
    runtime.print(format_args!("{}\n", Listing(program, &state.stack)))
}

/// The line that `dict`, `stack` or `debug` writes to standard error.
pub(super) fn aside(program: &Program, state: &State, word: Word) -> String {
    const MAX_BYTES: usize = 64 << 10;
    let shown = match (word, state.stack.last()) {
        (Word::Dict, _) => abridged(Entries(program, &state.entries()), MAX_BYTES),
        (Word::Debug, Some(top)) => abridged(Object(program, top), MAX_BYTES),
        _ => abridged(Listing(program, &state.stack), MAX_BYTES),
    };
    format!("{word}: {}\n", if shown.is_empty() { "(empty)" } else { &shown })
}

/// The top of the stack, in the notation of stack effects.
pub(super) fn stack_top(program: &Program, stack: &[Value]) -> String {
    let hidden = stack.len().saturating_sub(SHOWN_OBJECTS);
    let mut text = String::from(if hidden > 0 { "( … " } else { "( " });
    for value in &stack[hidden..] {
        text += &brief(program, value);
        text.push(' ');
    }
    text + ")"
}

pub(super) fn brief(program: &Program, value: &Value) -> String {
    abridged(Object(program, value), 40)
}

/// The start of an ASCII text, with no work spent on the rest.
pub(super) fn abridged(value: impl Display, max_bytes: usize) -> String {
    struct Capped(String, usize);
    impl Write for Capped {
        fn write_str(&mut self, piece: &str) -> fmt::Result {
            let left = self.1 - self.0.len();
            self.0.push_str(piece.get(..left).unwrap_or(piece));
            if piece.len() > left { Err(fmt::Error) } else { Ok(()) }
        }
    }
    let mut capped = Capped(String::new(), max_bytes);
    if write!(capped, "{value}").is_ok() { capped.0 } else { capped.0 + "…" }
}

impl Display for Object<'_> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let Self(program, mut value) = *self;
        // Arrays can be millions deep, so the open ones are kept here and not on the call stack.
        let mut open: Vec<std::slice::Iter<'_, Value>> = Vec::new();
        loop {
            match value {
                Value::Int(number) => number.fmt(f)?,
                Value::Code(block) => {
                    f.write_char('{')?;
                    (block + 1..program.after(*block))
                        .try_for_each(|index| write!(f, " {}", program.spell(index)))?;
                }
                Value::Array(array) => {
                    f.write_char('[')?;
                    array.ints().iter().try_for_each(|number| write!(f, " {number}"))?;
                    open.push(array.values().iter());
                }
                _ => f.write_char('[')?,
            }
            value = loop {
                let Some(items) = open.last_mut() else { return Ok(()) };
                f.write_char(' ')?;
                if let Some(item) = items.next() {
                    break item;
                }
                f.write_char(']')?;
                open.pop();
            };
        }
    }
}

impl Display for Listing<'_> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        self.1.iter().enumerate().try_for_each(|(index, value)| {
            write!(f, "{}{}", if index == 0 { "" } else { "," }, Object(self.0, value))
        })
    }
}

impl Display for Entries<'_> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        self.1.iter().enumerate().try_for_each(|(index, (key, value))| {
            write!(f, "{}{key}: {}", if index == 0 { "" } else { ", " }, Object(self.0, value))
        })
    }
}
