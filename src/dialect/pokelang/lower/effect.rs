//! By how much each block changes the height of the stack, where that is the same on every run.

use rustc_hash::FxHashMap;

use crate::dialect::pokelang::program::Program;
use crate::dialect::pokelang::word::Word;

pub(super) struct Effects(FxHashMap<u32, i32>);

impl Effects {
    pub(super) fn of(program: &Program) -> Self {
        let mut effects = Self(FxHashMap::default());
        // Backwards, so that inner blocks come first.
        for block in
            (0..program.code.len() as u32).rev().filter(|&index| program.at(index).word == Word::Open)
        {
            let next = |&index: &u32| Some(program.after(index));
            let words = std::iter::successors(Some(block + 1), next)
                .take_while(|&index| index < program.at(block).partner);
            if let Some(effect) = words.map(|index| effects.of_word(program, index)).sum() {
                effects.0.insert(block, effect);
            }
        }
        effects
    }

    /// Whether each round of the loop at `runner` ends at the height where it began.
    pub(super) fn is_level(&self, program: &Program, runner: u32) -> bool {
        let [first, last] = self.blocks_before(program, runner);
        match program.at(runner).word {
            Word::While => first.zip(last).is_some_and(|(test, body)| test - 1 + body == 0),
            _ => last == Some(-1),
        }
    }

    fn of_word(&self, program: &Program, index: u32) -> Option<i32> {
        let word = program.at(index).word;
        let results = match word {
            Word::Exec => self.blocks_before(program, index)[1]?,
            Word::IfElse => {
                let [yes, no] = self.blocks_before(program, index);
                yes.filter(|_| yes == no)?
            }
            Word::While if self.is_level(program, index) => self.blocks_before(program, index)[0]? - 1,
            Word::Fold if self.is_level(program, index) => 0,
            Word::While | Word::Fold | Word::Map | Word::Gather | Word::Close => return None,
            Word::Pop
            | Word::Skip
            | Word::Store
            | Word::OutA
            | Word::OutI
            | Word::OutN
            | Word::Dict
            | Word::Stack
            | Word::Debug => 0,
            Word::Dup | Word::Swap | Word::ArrPop => 2,
            Word::Rot3 => 3,
            _ => 1,
        };
        Some(results - i32::from(word.operands().len() as u8))
    }

    /// The effects of the two blocks that are written right before a word.
    fn blocks_before(&self, program: &Program, index: u32) -> [Option<i32>; 2] {
        let last = program.block_before(index);
        [last.and_then(|last| program.block_before(last)), last].map(|block| self.0.get(&block?).copied())
    }
}
