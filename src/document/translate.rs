//! Reads a battle or PokeStack, for `pokec`.

use super::Parsed;
use crate::dialect::pokelang::PokeLang;
use crate::dialect::pokelang::translate::{Output, Refusal, assemble, write};
use crate::source::Source;

/// What a text to translate is written in.
#[derive(Clone, Copy)]
pub(crate) enum Notation {
    Battle(PokeLang),
    PokeStack,
}

/// Translates the file called `name`.
pub(crate) fn translate(source: &Source, name: &str, from: Notation, to: Output) -> Result<String, Refusal> {
    let program = match from {
        Notation::PokeStack => assemble(source.text())?,
        Notation::Battle(language) => {
            let parsed = Parsed::new(language, source.text(), source.encoding()).map_err(Refusal::Limit)?;
            parsed.with_stack(|| parsed.valid_program(false)).map_err(Refusal::Invalid)?
        }
    };
    write(&program, name, source.text(), to)
}
