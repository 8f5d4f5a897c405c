//! Copies a small function into the places that call it.
//!
//! A function is a block that the program stores under a constant key. The key may hold something else
//! when the call comes, so each copy starts with a check. If that fails, the run makes a real call, which
//! returns to a second version of the program without copies. So the first version needs no join there.

use rustc_hash::FxHashMap;

use super::stack::Object;
use super::{Lowering, Stage};
use crate::dialect::pokelang::program::Program;
use crate::dialect::pokelang::word::Word;
use crate::runtime::Value;
use crate::vm::{Action, BlockId, Operand, Reg};

/// A longer program is not worth lowering twice.
const MAX_PROGRAM_WORDS: usize = 10_000;
const MAX_FUNCTION_WORDS: u32 = 64;
const MAX_COPIED_WORDS: u32 = 4000;

#[derive(Default)]
pub(super) struct Inlining {
    /// By key: the last block that is stored there, if it is small and calls no other.
    functions: FxHashMap<i64, u32>,
    copied_words: u32,
    /// By the index of its `exec`: where the real call returns to.
    returns: FxHashMap<u32, BlockId>,
}

impl Inlining {
    pub(super) fn of(program: &Program) -> Self {
        let length = if program.code.len() <= MAX_PROGRAM_WORDS { program.code.len() as u32 } else { 0 };
        let blocks = (0..length).filter(|&index| program.at(index).word == Word::Open);
        let functions = blocks.filter_map(|block| Some((key_of(program, block)?, block)));
        Self {
            functions: functions.filter(|&(_, block)| is_small_leaf(program, block)).collect(),
            ..Self::default()
        }
    }

    /// Ends the first version, and tells whether the second is needed.
    pub(super) fn finish(&mut self) -> bool {
        self.functions.clear();
        !self.returns.is_empty()
    }

    pub(super) fn return_of(&self, exec: u32) -> Option<BlockId> {
        self.returns.get(&exec).copied()
    }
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

fn is_small_leaf(program: &Program, block: u32) -> bool {
    let is_call = |index: u32| {
        matches!(program.at(index).word, Word::Exec | Word::IfElse | Word::While | Word::Fold | Word::Map)
            && !program.runs_inline(index)
    };
    let close = program.at(block).partner;
    close - block <= MAX_FUNCTION_WORDS && !(block..close).any(is_call)
}

impl Lowering<'_> {
    /// If the word at `load` loads a function that the next word runs, lowers both words and that function.
    pub(super) fn inline_call(&mut self, load: u32) -> bool {
        if !self.program.is_called(load) {
            return false;
        }
        let ([key @ Operand::Int(number)], exec) = (self.stack.peek(), load + 1) else { return false };
        let Some(&block) = self.inlining.functions.get(&number) else { return false };
        let close = self.program.at(block).partner;
        if self.inlining.copied_words > MAX_COPIED_WORDS {
            return false;
        }
        self.inlining.copied_words += close - block;
        self.step(load);

        let (general, callee, before) =
            (self.code.block(), self.stack.result_register(1), self.stack.clone());
        self.code.attempt(Action::Load, callee, [0.into(), key], general);
        self.code.attempt(Action::ExpectCode(block), None, [callee.into()], general);
        self.code.attempt(Action::CheckHeight(self.stack.top() - 1), None, [], general);
        if self.is_in_subroutine {
            self.code.attempt(Action::CheckDepth(self.nesting + 1), None, [], general);
        }
        let copy = self.code.suspend();

        self.code.start(general);
        self.load(load);
        self.step(exec);
        let back = self.code.block();
        self.inlining.returns.insert(exec, back);
        self.stack.settle(&mut self.code);
        self.end_with_call(exec, Reg::Value(self.stack.top() - 1), 1, back);

        self.code.start(copy);
        self.stack = before;
        let function = Object::plain(self.code.constant(Value::Code(block)));
        self.stack.consume(1, Some(function), &mut self.code);
        self.step(exec);
        self.stack.consume(1, None, &mut self.code);
        self.inline(block);
        self.code.attempt(Action::CheckHeight(self.stack.top()), None, [], self.exit(close, Stage::Start));
        true
    }
}
