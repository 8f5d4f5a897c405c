//! Translation between the forms of one language, for `pokec` and the playground.

use super::{Document, Parsed};
use crate::dialect::parappa::{PaRappa, listing};
use crate::dialect::pokelang::translate::{to_battle, to_javascript, to_pokestack};
use crate::dialect::pokelang::{PokeLang, PokeStack, Program};
pub(crate) use crate::dialect::translation::TranslateError;
use crate::dialect::{Dialect, Language};
use crate::source::Source;

/// What a text to translate is written in.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Notation {
    Program(Dialect),
    /// A PaRappa tape with one cell a line.
    Listing,
}

/// What to write. The first three are made from a PokeLang battle or from PokeStack.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Target {
    /// A script for Node.js.
    JavaScript,
    /// A battle in the released edition.
    PokeLang,
    PokeStack,
    /// Made from PaRappa.
    Listing,
    /// Made from a listing.
    PaRappa,
}

/// Translates `source`. A JavaScript program calls it `name` in its error messages.
pub(crate) fn translate(
    source: &Source,
    name: &str,
    from: Notation,
    to: Target,
) -> Result<String, TranslateError> {
    match to {
        Target::JavaScript => Ok(to_javascript(&read_words(source, from)?, name, source.text())),
        Target::PokeLang => to_battle(&read_words(source, from)?),
        Target::PokeStack => Ok(to_pokestack(&read_words(source, from)?)),
        Target::Listing if from == Notation::Program(Dialect::PaRappa) => {
            // Only its encoding can make a tape invalid.
            resolve(PaRappa, Dialect::PaRappa, source)?;
            listing::from_tape(source.text())
        }
        Target::PaRappa if from == Notation::Listing => listing::to_tape(source.text()),
        Target::Listing | Target::PaRappa => Err(TranslateError::Unsupported),
    }
}

/// The program, with the places of the whole file.
fn read_words(source: &Source, from: Notation) -> Result<Program, TranslateError> {
    let (mut program, document) = match from {
        Notation::Program(dialect @ Dialect::PokeLang) => resolve(PokeLang::RELEASED, dialect, source),
        Notation::Program(dialect @ Dialect::PokeLangDraft) => resolve(PokeLang::DRAFT, dialect, source),
        Notation::Program(dialect @ Dialect::PokeStack) => resolve(PokeStack, dialect, source),
        _ => Err(TranslateError::Unsupported),
    }?;
    program.move_spans(|span| document.code().in_file(span));
    Ok(program)
}

/// A document hides its dialect's types, so the text inside its wrapping is parsed once more.
fn resolve<L: Language>(
    language: L,
    dialect: Dialect,
    source: &Source,
) -> Result<(L::Program, Document<'_>), TranslateError> {
    let document = Document::parse_source(source, dialect).map_err(TranslateError::Limit)?;
    let program = {
        let parsed = Parsed::new(language, document.code().text(), source.encoding())
            .map_err(TranslateError::Limit)?;
        parsed.with_stack(|| parsed.valid_program(false))
    };
    let program = program.map_err(|errors| TranslateError::Invalid(document.explain(errors)))?;
    Ok((program, document))
}
