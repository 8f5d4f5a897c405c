//! Reads a battle or PokeStack, for `pokec`.

use super::{Document, Parsed};
use crate::dialect::Dialect;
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
            // The editions have one grammar, so either finds the wrapping.
            let document = Document::parse_source(source, Dialect::PokeLang).map_err(Refusal::Limit)?;
            let code = document.code().text();
            let parsed = Parsed::new(language, code, source.encoding()).map_err(Refusal::Limit)?;
            let program = parsed.with_stack(|| parsed.valid_program(false));
            let program = program.map_err(|errors| Refusal::Invalid(document.explain(errors)))?;
            return write(&program, name, code, to);
        }
    };
    write(&program, name, source.text(), to)
}
