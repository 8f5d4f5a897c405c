//! Writes a program as a battle, as PokeStack or as JavaScript.

mod javascript;
mod number;

pub(crate) use javascript::to_javascript;

use super::edition::Edition;
pub(crate) use super::pokestack::canonical::to_pokestack;
use super::program::Program;
use super::transcript::{Annotation, transcribe};
use super::word::Word;
use crate::dialect::translation::TranslateError;
use crate::limit::{Limit, MAX_SOURCE_BYTES, MAX_TREE_DEPTH};
use crate::source::Span;

/// No annotated move is shorter than 16 bytes, so more words than this fit no source file.
const MAX_WORDS: usize = MAX_SOURCE_BYTES / 16;

/// An annotated battle in the released edition, which keeps the battle rules.
pub(crate) fn to_battle(program: &Program) -> Result<String, TranslateError> {
    let (mut words, mut depth) = (Vec::new(), 0);
    for (index, instruction) in (0..).zip(&program.code) {
        match instruction.word {
            Word::Number(_) | Word::Integer(_) => {
                words.extend(number::words_for(&program.spell(index).to_string()));
            }
            word => words.push(word),
        }
        depth =
            depth + u32::from(instruction.word == Word::Open) - u32::from(instruction.word == Word::Close);
        // In a battle's tree, the sentences of a block lie one level below it.
        if depth >= MAX_TREE_DEPTH {
            return Err(TranslateError::would_exceed(Limit::Nesting, instruction.span));
        }
        if words.len() > MAX_WORDS {
            return Err(TranslateError::would_exceed(Limit::SourceSize, instruction.span));
        }
    }
    let battle = transcribe(&words, Edition::Released, Annotation::Words)
        .expect("the released edition has every word, and a target for every small number");
    if battle.len() > MAX_SOURCE_BYTES {
        return Err(TranslateError::would_exceed(Limit::SourceSize, Span::default()));
    }
    Ok(battle)
}
