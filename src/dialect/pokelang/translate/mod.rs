//! Translation: a battle or PokeStack goes in, and either of them or JavaScript comes out.

mod assemble;
mod javascript;
mod number;
mod pokestack;

pub(crate) use assemble::assemble;

use super::edition::Edition;
use super::program::Program;
use super::transcript::{Annotation, transcribe};
use super::word::Word;
use crate::diagnostic::{Diagnostic, Message, Report};
use crate::limit::{Limit, MAX_SOURCE_BYTES};
use crate::source::Span;

#[derive(Clone, Copy, Debug)]
pub(crate) enum Output {
    JavaScript,
    /// In the released edition, by the battle rules.
    Battle,
    PokeStack,
}

/// Why there is no translation.
#[derive(Debug)]
pub(crate) enum Refusal {
    Invalid(Report),
    Limit(Box<Diagnostic>),
}

/// No annotated move is shorter than 16 bytes, so more words than this fit no source file.
const MAX_WORDS: usize = MAX_SOURCE_BYTES / 16;

/// Translates the program that was read from `text`, in the file called `name`.
pub(crate) fn write(program: &Program, name: &str, text: &str, to: Output) -> Result<String, Refusal> {
    match to {
        Output::JavaScript => Ok(javascript::compile(program, name, text)),
        Output::Battle => battle(program),
        Output::PokeStack => Ok(pokestack::write(program)),
    }
}

fn battle(program: &Program) -> Result<String, Refusal> {
    let mut words = Vec::new();
    for word in program.words() {
        match word {
            Word::Number(number) => words.extend(number::words_for(&number.to_string())),
            _ => words.push(word),
        }
    }
    let battle = transcribe(&words, Edition::Released, Annotation::Words)
        .expect("the released edition has every word, and a target for every small number");
    if battle.len() > MAX_SOURCE_BYTES { Err(too_long(Span::default())) } else { Ok(battle) }
}

fn too_long(span: Span) -> Refusal {
    let message = Message::new(format!("the battle for this program would exceed {}", Limit::SourceSize));
    Refusal::Limit(Box::new(Diagnostic { message, ..Diagnostic::limit(Limit::SourceSize, span) }))
}
