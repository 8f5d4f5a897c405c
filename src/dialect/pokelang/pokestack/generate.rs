//! Random programs: the words of a random battle.

use arbitrary::Unstructured;

use super::PokeStack;
use crate::dialect::pokelang::PokeLang;
use crate::dialect::pokelang::edition::Edition;
use crate::dialect::pokelang::resolve::valid_words;
use crate::dialect::{Frontend, Generate, Sample};

impl Generate for PokeStack {
    fn constructs(self) -> Vec<&'static str> {
        PokeLang::RELEASED.constructs()
    }

    fn generate(self, choices: &mut Unstructured<'_>) -> arbitrary::Result<Sample> {
        let battle = PokeLang::RELEASED.generate(choices)?;
        let tree = PokeLang::RELEASED.parse(&battle.text).expect("a generated battle is shallow");
        let words = valid_words(&tree, Edition::Released).expect("a generated battle is valid");
        let words: Vec<String> = words.iter().map(ToString::to_string).collect();
        Ok(Sample { text: words.join(" "), respelt: words.join("\n").to_uppercase(), ..battle })
    }
}
