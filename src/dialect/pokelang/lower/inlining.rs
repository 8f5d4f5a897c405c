//! Copies a small function into the places that call it.
//!
//! A function is a block that the program stores under a constant key. Mostly nothing else is ever stored there.
//!
//! If that cannot be proved, each copy starts with a check. If that fails, the run makes a real call, which
//! returns to a second version of the program without copies. So the first version needs no join there.
//! Inside a copy, the calls that were left out on the way there are made up for first.

use rustc_hash::FxHashMap;

use super::stack::Object;
use super::{Lowering, Stage};
use crate::dialect::pokelang::program::Program;
use crate::dialect::pokelang::word::Word;
use crate::runtime::Value;
use crate::vm::{Action, BlockId, Escape, Operand, Reg, Terminator, Types};

/// A longer program is not worth lowering twice.
const MAX_PROGRAM_WORDS: usize = 10_000;
const MAX_FUNCTION_WORDS: u32 = 64;
const MAX_COPIED_WORDS: u32 = 4000;
const MAX_NESTED_COPIES: usize = 4;

#[derive(Default)]
pub(super) struct Inlining {
    /// By key: the last block that is stored there, if it is small.
    functions: FxHashMap<i64, u32>,
    copied_words: u32,
    /// By the index of its `exec`: where the real call returns to.
    returns: FxHashMap<u32, BlockId>,
    /// The functions whose copies are being lowered, the outermost first.
    open: Vec<u32>,
    /// Their calls, if the copies have checks.
    omitted: Vec<OmittedCall>,
    /// The next `Value::Code` that is no block of the program.
    unused_code: u32,
    is_finished: bool,
}

#[derive(Clone, Copy)]
struct OmittedCall {
    weight: u32,
    back: BlockId,
}

impl Inlining {
    pub(super) fn of(program: &Program) -> Self {
        let length = if program.code.len() <= MAX_PROGRAM_WORDS { program.code.len() as u32 } else { 0 };
        let functions = functions_of(program).take_while(|&(_, block)| block < length);
        Self {
            functions: functions
                .filter(|&(_, block)| program.at(block).partner - block <= MAX_FUNCTION_WORDS)
                .collect(),
            unused_code: length,
            ..Self::default()
        }
    }

    /// Ends the first version, and tells whether the second is needed.
    pub(super) fn finish(&mut self) -> bool {
        self.is_finished = true;
        !self.returns.is_empty()
    }

    pub(super) fn return_of(&self, exec: u32) -> Option<BlockId> {
        self.returns.get(&exec).copied().filter(|_| self.is_finished)
    }

    /// The function to copy for a call of this key.
    fn choose(&self, key: i64) -> Option<u32> {
        let has_room = self.copied_words <= MAX_COPIED_WORDS && self.open.len() < MAX_NESTED_COPIES;
        let function = *self.functions.get(&key).filter(|_| has_room && !self.is_finished)?;
        (!self.open.contains(&function)).then_some(function)
    }
}

/// Each block that is stored under a constant key, after that key.
pub(super) fn functions_of(program: &Program) -> impl Iterator<Item = (i64, u32)> {
    let blocks = (0..program.code.len() as u32).filter(|&index| program.at(index).word == Word::Open);
    blocks.filter_map(|block| Some((key_of(program, block)?, block)))
}

/// The key of `key { … } store` or `{ … } key swap store`.
fn key_of(program: &Program, block: u32) -> Option<i64> {
    let word = |index: u32| program.code.get(index as usize).map(|instruction| instruction.word);
    let after = program.after(block);
    let key = match [after, after + 1, after + 2].map(word) {
        [Some(Word::Store), ..] => word(block.checked_sub(1)?),
        [key, Some(Word::Swap), Some(Word::Store)] => key,
        _ => None,
    };
    match key? {
        Word::Number(number) => Some(number.into()),
        Word::Integer(integer) => program.integer(integer).to_i64(),
        _ => None,
    }
}

impl Lowering<'_> {
    /// If the word at `load` loads a function that the next word runs, lowers both words and that function.
    pub(super) fn inline_call(&mut self, load: u32) -> bool {
        if !self.program.is_called(load) {
            return false;
        }
        let ([key @ Operand::Int(number)], exec) = (self.stack.peek(), load + 1) else { return false };
        let Some(block) = self.inlining.choose(number) else { return false };
        let close = self.program.at(block).partner;
        self.inlining.copied_words += close - block;
        self.step(load);
        let is_certain = self.shapes.holds_only_function(number);
        if is_certain {
            let callee = self.stack.result_register(1);
            self.code.attempt(Action::Load, callee, [0.into(), key], self.exit(load, Stage::Start));
        } else {
            self.check_callee(load, block, key);
        }
        let function = Object::plain(self.code.constant(Value::Code(block)));
        self.stack.consume(1, Some(function), &mut self.code);
        self.step(exec);
        if is_certain {
            self.check_limits(&self.exit(exec, Stage::Start));
        }
        self.stack.consume(1, None, &mut self.code);
        self.inlining.open.push(block);
        self.inline(block);
        self.inlining.open.pop();
        // Either all open copies have checks, or this list is empty.
        self.inlining.omitted.pop();
        self.code.attempt(Action::CheckHeight(self.stack.top()), None, [], self.exit(close, Stage::Start));
        true
    }

    /// Goes on if `key` holds that block and a call would succeed. Otherwise the run makes the call.
    fn check_callee(&mut self, load: u32, block: u32, key: Operand) {
        let (general, callee, before) =
            (self.code.block(), self.stack.result_register(1), self.stack.clone());
        self.code.attempt(Action::Load, callee, [0.into(), key], general);
        self.code.attempt(Action::ExpectCode(block), None, [callee.into()], general);
        self.check_limits(&general);
        let (copy, exec) = (self.code.suspend(), load + 1);

        let back = *self.inlining.returns.entry(exec).or_insert_with(|| self.code.block());
        let weight = self.nesting + 1 - self.inlining.omitted.iter().map(|call| call.weight).sum::<u32>();
        self.inlining.omitted.push(OmittedCall { weight, back });
        self.code.start(general);
        self.load(load);
        self.step(exec);
        self.make_omitted_calls(exec);

        self.code.start(copy);
        self.stack = before;
    }

    /// Those of a call whose callee or key is on top of the stack.
    fn check_limits(&mut self, otherwise: &(impl Into<Escape> + Clone)) {
        if self.is_in_subroutine {
            self.code.attempt(Action::CheckDepth(self.nesting + 1), None, [], otherwise.clone());
        }
        self.code.attempt(Action::CheckHeight(self.stack.top() - 1), None, [], otherwise.clone());
    }

    /// Runs the function that has been loaded. Each call but the last only leaves its frame.
    fn make_omitted_calls(&mut self, exec: u32) {
        let key = self.called_key.take().expect("a copied function has a constant key");
        self.stack.settle(&mut self.code);
        let (mut shift, exit) = (self.stack.top() - 1, self.exit(exec, Stage::Start));
        // With these checks, only the first of the calls can fail.
        self.code.attempt(Action::Expect(Types::CODE), None, [Reg::Value(shift).into()], exit.clone());
        self.code.attempt(Action::CheckDepth(self.nesting + 1), None, [], exit.clone());
        let calls = self.inlining.omitted.clone();
        for (number, &OmittedCall { weight, back }) in (1..).zip(&calls) {
            let escape = exit.clone().into();
            if number == calls.len() {
                let callee = Reg::Value(shift);
                self.code.attempt(Action::Load, callee, [0.into(), key.into()], exit.clone());
                self.code.end(Terminator::Call {
                    callee: callee.into(),
                    key: Some(key),
                    shift,
                    weight,
                    back,
                    escape,
                });
            } else {
                let (code, next) = (self.inlining.unused_code, self.code.block());
                self.inlining.unused_code += 1;
                let callee = self.code.constant(Value::Code(code));
                self.code.end(Terminator::Call { callee, key: None, shift, weight, back, escape });
                self.code.set_entry(code, next);
                self.code.name_code(None, code);
                self.code.start(next);
                shift = 0;
            }
        }
    }
}
