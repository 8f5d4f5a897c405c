mod assist;
mod check;
mod edition;
mod format;
mod generate;
mod portability;
mod referee;
mod run;
mod syntax;
mod transcript;

use super::edition::Edition;
use super::transcript::{Annotation, transcribe};
use super::word::Word;
use crate::Dialect;
use crate::document::testing::Bench;

const BENCH: Bench = Bench(Dialect::PokeLang);
const DRAFT: Bench = Bench(Dialect::PokeLangDraft);

const OPENING: &str = "Go! EEVEE!\nFoe GARY sends out RATTATA!\n";

fn words(pokestack: &str) -> Vec<Word> {
    let word = |name: &str| Word::named(name).unwrap_or_else(|| Word::Number(name.parse().unwrap()));
    pokestack.split_whitespace().map(word).collect()
}

/// The released battle that says these words.
fn battle(pokestack: &str) -> String {
    transcribe(&words(pokestack), Edition::Released, Annotation::Words).unwrap()
}

fn opened(sentences: &str) -> String {
    format!("{OPENING}{sentences}")
}

#[test]
fn each_rule_has_a_bad_and_a_good_example() {
    insta::assert_snapshot!(BENCH.rule_examples());
}

/// PokeStack that recurses 3,000 deep, and pushes 3,000 numbers as each call returns.
pub(super) fn pushes_on_the_way_out() -> String {
    format!("1 {{ dup {{ 1 - 1 load exec {} }} {{ }} ifelse }} store 100 30 * 1 load exec", "7 ".repeat(3000))
}
