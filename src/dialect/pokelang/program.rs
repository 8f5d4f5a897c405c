//! The resolved program: a flat list of words.

use super::dex::Move;
use super::edition::Edition;
use super::word::Word;
use crate::source::Span;

#[derive(Debug)]
pub(crate) struct Program {
    pub(super) edition: Edition,
    /// A block goes by the index of its `{`.
    pub(super) code: Vec<Instruction>,
}

#[derive(Clone, Copy, Debug)]
pub(super) struct Instruction {
    pub(super) word: Word,
    pub(super) used: Move,
    /// For a `{` the index of its `}`, and the reverse.
    pub(super) partner: u32,
    /// The whole sentence.
    pub(super) span: Span,
}

impl Program {
    pub(crate) fn words(&self) -> impl Iterator<Item = Word> + Clone {
        self.code.iter().map(|instruction| instruction.word)
    }

    /// Tells each `{` and `}` its partner, and gives those that have none.
    pub(super) fn pair_blocks(&mut self) -> Vec<Instruction> {
        let mut open = Vec::new();
        let mut unpaired = Vec::new();
        for index in 0..self.code.len() {
            match self.code[index].word {
                Word::Open => open.push(index),
                Word::Close => match open.pop() {
                    Some(start) => {
                        self.code[start].partner = index as u32;
                        self.code[index].partner = start as u32;
                    }
                    None => unpaired.push(index),
                },
                _ => {}
            }
        }
        unpaired.iter().chain(&open).map(|&index| self.code[index]).collect()
    }

    pub(super) fn at(&self, index: u32) -> Instruction {
        self.code[index as usize]
    }

    /// The word that follows the one at `index`. A whole block counts as one word.
    pub(super) fn after(&self, index: u32) -> u32 {
        let instruction = self.at(index);
        1 + if instruction.word == Word::Open { instruction.partner } else { index }
    }

    /// Whether the word at `index` runs blocks that are all written right before it. If it runs
    /// any other, it is a *call*.
    pub(super) fn runs_inline(&self, index: u32) -> bool {
        let last = self.block_before(index);
        match self.at(index).word {
            Word::Exec | Word::Fold | Word::Map => last.is_some(),
            Word::IfElse | Word::While => last.and_then(|block| self.block_before(block)).is_some(),
            _ => false,
        }
    }

    /// Whether `block` is run by the word after it, and so by no other.
    pub(super) fn is_inline(&self, block: u32) -> bool {
        let word_at = |index: u32| self.code.get(index as usize).map(|instruction| instruction.word);
        let next = self.after(block);
        match word_at(next) {
            Some(Word::Open) => matches!(word_at(self.after(next)), Some(Word::IfElse | Word::While)),
            Some(_) => self.runs_inline(next),
            None => false,
        }
    }

    /// The block that ends right before `index`.
    pub(super) fn block_before(&self, index: u32) -> Option<u32> {
        let previous = self.at(index.checked_sub(1)?);
        (previous.word == Word::Close).then_some(previous.partner)
    }

    /// The move and its word, for messages: ``EMBER (`+`)``.
    pub(super) fn title(&self, index: u32) -> String {
        let Instruction { word, used, .. } = self.at(index);
        format!("{} (`{word}`)", self.edition.spell_move(used))
    }
}
