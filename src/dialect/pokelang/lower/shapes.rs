//! The effect of each block on the stack, and the key of each `store`, where those are the same on every run.
//!
//! In `7 7 load 9 load exec store`, the key lies on the stack during a call. To follow it there, the analysis assumes that
//! each function stays under its key, and that each `]` finds the mark of its own `[`. It then checks both, and starts over
//! without one that fails. So a single `store` with an unknown key, or a second one under a function's key, makes all calls unknown.

use rustc_hash::FxHashMap;

use super::effect::Effect;
use super::inlining::functions_of;
use super::number_of;
use super::words::calculation_of;
use crate::dialect::pokelang::program::Program;
use crate::dialect::pokelang::word::Word;
use crate::vm::{Operand, fold};

/// Each function that is called before it is defined, or by itself, may take one more round.
const MAX_ROUNDS: usize = 12;
/// Nested calls can give more objects than would fit in memory.
const MAX_FOLLOWED_RESULTS: usize = 64;

pub(super) struct Shapes<'p> {
    program: &'p Program,
    /// By the index of the block.
    effects: FxHashMap<u32, Effect>,
    /// By the index of the `store`.
    keys: FxHashMap<u32, Option<i64>>,
    /// By key: the function that is assumed to be the only thing stored there.
    functions: FxHashMap<i64, u32>,
    assumes_paired_marks: bool,
    has_unpaired_mark: bool,
}

impl<'p> Shapes<'p> {
    /// Nothing is assumed unless the run starts with no objects.
    pub(super) fn of(program: &'p Program, starts_empty: bool) -> Self {
        let mut shapes = Self {
            program,
            effects: FxHashMap::default(),
            keys: FxHashMap::default(),
            functions: functions_of(program).filter(|_| starts_empty).collect(),
            assumes_paired_marks: starts_empty,
            has_unpaired_mark: false,
        };
        loop {
            shapes.effects.clear();
            let is_settled = (0..MAX_ROUNDS).any(|_| !shapes.round() || shapes.functions.is_empty());
            if shapes.assumes_paired_marks && shapes.has_unpaired_mark {
                shapes.assumes_paired_marks = false;
            } else if !is_settled || shapes.may_replace_function() {
                shapes.functions.clear();
            } else {
                return shapes;
            }
        }
    }

    pub(super) fn key_of(&self, store: u32) -> Option<i64> {
        *self.keys.get(&store)?
    }

    /// Whether one function is all that is ever stored under the key. That is proved for all functions or for none.
    pub(super) fn holds_only_function(&self, key: i64) -> bool {
        self.functions.contains_key(&key)
    }

    /// Whether each round of the loop at `runner` ends at the height where it began.
    pub(super) fn is_level(&self, runner: u32) -> bool {
        self.round_of(runner).is_level()
    }

    /// Tells whether the effect of any block has changed.
    fn round(&mut self) -> bool {
        let (program, end) = (self.program, self.program.code.len() as u32);
        let mut has_changed = false;
        self.has_unpaired_mark = false;
        // In the order of their ends, so that inner blocks come first.
        for close in (0..end).filter(|&index| program.at(index).word == Word::Close) {
            let block = program.at(close).partner;
            let effect = self.walk(block + 1, close);
            has_changed |= self.effects.insert(block, effect) != Some(effect);
        }
        self.walk(0, end);
        has_changed
    }

    fn may_replace_function(&self) -> bool {
        let mut keys = self.keys.values();
        let stores = keys.clone().flatten().filter(|key| self.functions.contains_key(key)).count();
        !self.functions.is_empty() && (stores > self.functions.len() || keys.any(Option::is_none))
    }

    fn walk(&mut self, start: u32, end: u32) -> Effect {
        let program = self.program;
        // The top of the stack, as far as it is known, and for each open `[` what lies below that.
        let (mut effect, mut numbers, mut outer) = (Effect::NONE, Vec::new(), Vec::new());
        let (mut index, mut loaded_key) = (start, None);
        while index < end {
            let word = program.at(index).word;
            let own = match word {
                Word::Mark if self.assumes_paired_marks => {
                    outer.push((std::mem::replace(&mut effect, Effect::NONE), std::mem::take(&mut numbers)));
                    Effect::NONE
                }
                Word::Gather if let Some(before) = outer.pop() => {
                    let content = effect;
                    (effect, numbers) = before;
                    self.array_of(content)
                }
                _ => self.effect_of(index, loaded_key),
            };
            effect = effect.then(own);
            let taken = self.follow(word, own, &mut numbers);
            loaded_key = taken[0].filter(|_| word == Word::Load);
            if word == Word::Store {
                self.keys.insert(index, taken[1]);
            }
            index = program.after(index);
        }
        self.has_unpaired_mark |= !outer.is_empty();
        effect
    }

    /// Does to the known numbers what the word does. Gives the two that were on top, the upper one first.
    fn follow(&self, word: Word, effect: Effect, numbers: &mut Vec<Option<i64>>) -> [Option<i64>; 2] {
        let [a, b, c] = [1, 2, 3].map(|depth| *numbers.get(numbers.len().checked_sub(depth)?)?);
        let calculate = || match fold(calculation_of(word)?, &[b?.into(), a?.into()])? {
            Operand::Int(result) => Some(result),
            _ => None,
        };
        let Some([taken, given]) = effect.exactly().filter(|&[_, given]| given <= MAX_FOLLOWED_RESULTS)
        else {
            numbers.clear();
            return [a, b];
        };
        numbers.truncate(numbers.len().saturating_sub(taken));
        match word {
            Word::Dup => numbers.extend([a, a]),
            Word::Swap => numbers.extend([a, b]),
            Word::Rot3 => numbers.extend([a, c, b]),
            _ => {
                let number = number_of(self.program, word).and_then(|it| it.small()).or_else(calculate);
                numbers.extend(std::iter::repeat_n(number, given));
            }
        }
        [a, b]
    }

    /// `loaded_key` is that of a `load` right before the word.
    fn effect_of(&mut self, index: u32, loaded_key: Option<i64>) -> Effect {
        let (word, [first, last]) = (self.program.at(index).word, self.blocks_before(index));
        let rest = match word {
            Word::Exec => match loaded_key.and_then(|key| self.functions.get(&key)) {
                Some(function) => self.effects.get(function).copied().unwrap_or(Effect::ENDLESS),
                None => last,
            },
            Word::IfElse => first.or(last),
            Word::While => self.round_of(index).repeated().then(first).then(Effect::of(1, 0)),
            Word::Fold => self.round_of(index).repeated(),
            Word::Map if self.assumes_paired_marks => self.array_of(self.round_of(index).repeated()),
            Word::Map | Word::Gather | Word::Close => {
                self.has_unpaired_mark = true;
                Effect::UNKNOWN
            }
            Word::Pop
            | Word::Skip
            | Word::Store
            | Word::OutA
            | Word::OutI
            | Word::OutN
            | Word::Dict
            | Word::Stack
            | Word::Debug => Effect::NONE,
            Word::Dup | Word::Swap | Word::ArrPop => Effect::of(0, 2),
            Word::Rot3 => Effect::of(0, 3),
            _ => Effect::of(0, 1),
        };
        Effect::of((word.operands().len() as u8).into(), 0).then(rest)
    }

    /// The effect of a mark, some words and a `]`.
    fn array_of(&mut self, content: Effect) -> Effect {
        self.has_unpaired_mark |= !content.takes_nothing();
        Effect::of(0, 1)
    }

    fn round_of(&self, runner: u32) -> Effect {
        let [first, last] = self.blocks_before(runner);
        match self.program.at(runner).word {
            Word::While => first.then(Effect::of(1, 0)).then(last),
            _ => Effect::of(0, 1).then(last),
        }
    }

    /// The effects of the two blocks that are written right before a word.
    fn blocks_before(&self, index: u32) -> [Effect; 2] {
        let last = self.program.block_before(index);
        let blocks = [last.and_then(|last| self.program.block_before(last)), last];
        blocks.map(|block| block.map_or(Effect::UNKNOWN, |block| self.effects[&block]))
    }
}
