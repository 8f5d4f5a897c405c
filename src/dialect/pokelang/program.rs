//! The resolved program: a flat list of words.

use std::fmt::{self, Display};

use super::dex::Move;
use super::edition::Edition;
use super::word::Word;
use crate::runtime::Int;
use crate::source::{Span, abridge};

#[derive(Clone, Debug)]
pub(crate) struct Program {
    /// `None` for PokeStack, which has no moves.
    pub(super) edition: Option<Edition>,
    /// A block is identified by the index of its `{`.
    pub(super) code: Vec<Instruction>,
    /// What each [`Word::Integer`] pushes.
    pub(super) integers: Vec<Int>,
}

#[derive(Clone, Copy, Debug)]
pub(super) struct Instruction {
    pub(super) word: Word,
    pub(super) used: Option<Move>,
    /// For a `{` the index of its `}`, and the reverse.
    pub(super) partner: u32,
    /// The whole sentence, or the word of PokeStack.
    pub(super) span: Span,
}

impl Program {
    pub(super) fn new(edition: Option<Edition>, code: Vec<Instruction>) -> Self {
        Self { edition, code, integers: Vec::new() }
    }

    pub(super) fn integer(&self, index: u32) -> &Int {
        &self.integers[index as usize]
    }

    pub(crate) fn words(&self) -> impl Iterator<Item = Word> + Clone {
        self.code.iter().map(|instruction| instruction.word)
    }

    pub(crate) fn move_spans(&mut self, moved: impl Fn(Span) -> Span) {
        for instruction in &mut self.code {
            instruction.span = moved(instruction.span);
        }
    }

    /// Sets the partner of each `{` and `}`, and returns those that have none.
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

    /// Whether the word at `index` is a `load` whose result the next word runs.
    pub(super) fn is_called(&self, index: u32) -> bool {
        matches!(self.code[index as usize..], [load, next, ..] if load.word == Word::Load && next.word == Word::Exec)
    }

    /// The block that ends right before `index`.
    pub(super) fn block_before(&self, index: u32) -> Option<u32> {
        let previous = self.at(index.checked_sub(1)?);
        (previous.word == Word::Close).then_some(previous.partner)
    }

    /// The word at `index`, as PokeStack writes it.
    pub(super) fn spell(&self, index: u32) -> impl Display {
        fmt::from_fn(move |f| match self.at(index).word {
            Word::Integer(integer) => self.integer(integer).fmt(f),
            word => word.fmt(f),
        })
    }

    /// The move at `index`, if the program is a battle.
    pub(super) fn move_name(&self, index: u32) -> Option<String> {
        Some(self.edition?.spell_move(self.at(index).used?))
    }

    /// The word at `index`, for messages: ``EMBER (`+`)`` in a battle, and `` `+` `` in PokeStack.
    pub(super) fn title(&self, index: u32) -> String {
        title(self.move_name(index), &abridge(&self.spell(index).to_string()))
    }

    /// The same for a word that the program need not have.
    pub(super) fn title_of(&self, word: Word) -> String {
        let used = self.edition.and_then(|edition| Some(edition.spell_move(edition.moves_for(word).next()?)));
        title(used, word.name())
    }
}

fn title(used: Option<String>, word: &str) -> String {
    used.map_or_else(|| format!("`{word}`"), |used| format!("{used} (`{word}`)"))
}
