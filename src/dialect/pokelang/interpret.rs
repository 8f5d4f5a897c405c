//! The reference interpreter: control flow here, and the words that run no block in `operate`.
//!
//! The depth is the number of running blocks, inline or called. It and the height of the stack are
//! checked whenever a block that is not inline begins. The height is also checked when such a block
//! ends, and by a loop at its start and after each round.

use super::fault;
use super::operate::{gather, operate};
use super::program::{Instruction, Program};
use super::show::{brief, stack_top};
use super::state::{MARK, State};
use super::word::Word;
use crate::limit::{Limit, MAX_CALL_DEPTH, MAX_STACK_HEIGHT};
use crate::runtime::{Array, At, Change, Interrupt, Runtime, Stop, Value};

pub(super) fn interpret(program: &Program, state: &mut State, runtime: &mut Runtime<'_>) -> Result<(), Stop> {
    interpret_from(0, program, state, runtime)
}

/// Runs the words from the index `next` on, which lies in no block.
pub(super) fn interpret_from(
    next: u32,
    program: &Program,
    state: &mut State,
    runtime: &mut Runtime<'_>,
) -> Result<(), Stop> {
    let is_tracing = runtime.is_tracing();
    let mut machine = Machine { program, state, runtime, is_tracing, next, frames: Vec::new() };
    while let Some(instruction) = program.code.get(machine.next as usize) {
        if instruction.word == Word::Close { machine.end_block()? } else { machine.step()? }
    }
    Ok(())
}

struct Machine<'m, 'r> {
    program: &'m Program,
    state: &'m mut State,
    runtime: &'m mut Runtime<'r>,
    is_tracing: bool,
    /// The index of the word to run next.
    next: u32,
    frames: Vec<Frame>,
}

/// A running block, with the index of the word that runs it.
enum Frame {
    Once { runner: u32 },
    Test { runner: u32, test: u32, body: u32 },
    Body { runner: u32, test: u32, body: u32 },
    Each { runner: u32, block: u32, done: u32, array: Array },
}

impl Frame {
    fn runner(&self) -> u32 {
        let (Self::Once { runner }
        | Self::Test { runner, .. }
        | Self::Body { runner, .. }
        | Self::Each { runner, .. }) = *self;
        runner
    }
}

impl Machine<'_, '_> {
    fn step(&mut self) -> Result<(), Stop> {
        let index = self.next;
        let Instruction { word, span, .. } = self.program.at(index);
        self.runtime.step(span)?;
        let before = self.is_tracing.then(|| self.observe(word));
        self.next = self.program.after(index);
        let frame = match word {
            Word::Exec | Word::IfElse | Word::While | Word::Fold | Word::Map => self.begin(index).at(span)?,
            _ => operate(self.program, index, self.state, self.runtime).map(|()| None).at(span)?,
        };
        // A `while` has not succeeded before its test has left a number.
        if word != Word::While {
            self.runtime.completed(span, word.name());
        }
        if let Some(before) = before {
            self.trace(index, self.program.title(index), before)?;
        }
        frame.map_or(Ok(()), |frame| self.resume(frame))
    }

    /// Takes the operands of a word that runs blocks. Gives the frame of a loop that has yet to
    /// enter its first block.
    fn begin(&mut self, runner: u32) -> Result<Option<Frame>, Interrupt> {
        let word = self.program.at(runner).word;
        let stack = &self.state.stack;
        let (frame, first_block) = match (word, &stack[..]) {
            (Word::Exec, &[.., Value::Code(block)]) => (Frame::Once { runner }, Some(block)),
            (Word::IfElse, &[.., Value::Int(ref condition), Value::Code(yes), Value::Code(no)]) => {
                (Frame::Once { runner }, Some(if condition.is_zero() { no } else { yes }))
            }
            (Word::While, &[.., Value::Code(test), Value::Code(body)]) => {
                (Frame::Body { runner, test, body }, None)
            }
            (Word::Fold | Word::Map, &[.., Value::Array(ref array), Value::Code(block)]) => {
                (Frame::Each { runner, block, done: 0, array: array.clone() }, None)
            }
            _ => return Err(fault::of_word(self.program, runner, stack).into()),
        };
        let height = stack.len() - word.operands().len();
        match first_block {
            Some(_) => self.check_call(runner, height)?,
            None => check_height(height)?,
        }
        self.state.stack.truncate(height);
        if word == Word::Map {
            self.state.stack.push(MARK);
        }
        let Some(block) = first_block else { return Ok(Some(frame)) };
        self.enter(block, frame);
        Ok(None)
    }

    fn end_block(&mut self) -> Result<(), Stop> {
        let frame = self.frames.pop().expect("a `}` is reached only from inside its block");
        let too_high = check_height(self.state.stack.len());
        match frame {
            _ if too_high.is_ok() => self.resume(frame),
            _ if !self.program.runs_inline(frame.runner()) => too_high.at(self.program.at(self.next).span),
            Frame::Body { runner, .. } | Frame::Each { runner, .. } => {
                too_high.at(self.program.at(runner).span)
            }
            Frame::Once { .. } | Frame::Test { .. } => self.resume(frame),
        }
    }

    /// Goes on with the word whose block is not running now.
    fn resume(&mut self, frame: Frame) -> Result<(), Stop> {
        match frame {
            Frame::Once { runner } => self.next = runner + 1,
            Frame::Body { runner, test, body } => {
                self.enter_round(runner, test, Frame::Test { runner, test, body })?;
            }
            Frame::Test { runner, test, body } => {
                if self.pop_test(runner)? {
                    self.enter_round(runner, body, Frame::Body { runner, test, body })?;
                } else {
                    self.next = runner + 1;
                }
            }
            Frame::Each { runner, block, done, array } => {
                if let Some(element) = array.get(done as usize) {
                    self.push_element(runner, &element, done)?;
                    self.enter_round(runner, block, Frame::Each { runner, block, done: done + 1, array })?;
                } else {
                    drop(array);
                    self.end_elements(runner)?;
                }
            }
        }
        Ok(())
    }

    fn check_call(&self, runner: u32, height: usize) -> Result<(), Limit> {
        let is_too_deep = self.frames.len() >= MAX_CALL_DEPTH;
        match check_height(height) {
            Ok(()) if !is_too_deep => Ok(()),
            _ if self.program.runs_inline(runner) => Ok(()),
            _ if is_too_deep => Err(Limit::CallDepth),
            too_high => too_high,
        }
    }

    fn enter_round(&mut self, runner: u32, block: u32, frame: Frame) -> Result<(), Stop> {
        self.check_call(runner, self.state.stack.len()).at(self.program.at(runner).span)?;
        self.enter(block, frame);
        Ok(())
    }

    fn enter(&mut self, block: u32, frame: Frame) {
        self.frames.push(frame);
        self.next = block + 1;
    }

    fn pop_test(&mut self, runner: u32) -> Result<bool, Stop> {
        let Instruction { word, span, .. } = self.program.at(runner);
        let Some(Value::Int(result)) = self.state.stack.last() else {
            return Err(fault::of_loop_test(self.program, runner, &self.state.stack)).at(span);
        };
        let goes_on = !result.is_zero();
        self.state.stack.pop();
        self.runtime.completed(span, word.name());
        Ok(goes_on)
    }

    fn push_element(&mut self, runner: u32, element: &Value, position: u32) -> Result<(), Stop> {
        let Instruction { word, span, .. } = self.program.at(runner);
        self.runtime.step(span)?;
        let before = self.is_tracing.then(|| self.observe(word));
        self.state.stack.push(element.clone());
        before.map_or(Ok(()), |before| {
            self.trace(runner, format!("{} pushes element {position}", self.program.title(runner)), before)
        })
    }

    fn end_elements(&mut self, runner: u32) -> Result<(), Stop> {
        let Instruction { word, span, .. } = self.program.at(runner);
        if word == Word::Map && !gather(&mut self.state.stack).at(span)? {
            return Err(fault::of_map_end(self.program, runner, &self.state.stack)).at(span);
        }
        self.next = runner + 1;
        Ok(())
    }

    /// What `word` is about to change. The stack comes first, and its `after` is still to fill in.
    fn observe(&self, word: Word) -> Vec<Change> {
        let State { stack, dictionary } = &*self.state;
        let mut changes = vec![Change {
            name: "stack".to_owned(),
            before: stack_top(self.program, stack),
            after: String::new(),
        }];
        if let (Word::Store, [.., shown_key @ Value::Int(key), value]) = (word, &stack[..]) {
            changes.push(Change {
                name: format!("key {}", brief(self.program, shown_key)),
                before: dictionary.get(key).map_or("nothing".to_owned(), |old| brief(self.program, old)),
                after: brief(self.program, value),
            });
        }
        changes
    }

    fn trace(&mut self, index: u32, action: String, mut changes: Vec<Change>) -> Result<(), Stop> {
        changes[0].after = stack_top(self.program, &self.state.stack);
        changes.retain(|change| change.before != change.after);
        self.runtime.trace(self.program.at(index).span, action, changes)
    }
}

fn check_height(height: usize) -> Result<(), Limit> {
    if height > MAX_STACK_HEIGHT { Err(Limit::StackHeight) } else { Ok(()) }
}
