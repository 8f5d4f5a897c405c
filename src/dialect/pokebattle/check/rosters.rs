//! The rosters: lines that were not meant as names, and the limits of Strict PokéBattle.

use crate::diagnostic::{Findings, Fix, Message, near_misses};
use crate::dialect::pokebattle::hints::{NO_COMMENTS, one_a_line};
use crate::dialect::pokebattle::program::{Pokemon, Program, Side};
use crate::dialect::pokebattle::rules;
use crate::dialect::pokebattle::spelling::{before_comment, listed_names};
use crate::pokedex::Species;
use crate::source::{Span, abridge};

const PARTY_SIZE: usize = 6;

pub(super) fn check_names(program: &Program, findings: &mut Findings<'_>) {
    for Pokemon { name, span, .. } in &program.pokemon {
        if let Some(message) = suspicious_name(name, *span) {
            findings.report(&rules::SUSPICIOUS_NAME, *span, || message);
        }
    }
}

pub(super) fn check_strict(program: &Program, findings: &mut Findings<'_>) {
    for side in Side::BOTH {
        let roster = program.pokemon.iter().filter(|pokemon| pokemon.side == side);
        if let Some(seventh) = roster.clone().nth(PARTY_SIZE) {
            findings.report(&rules::ROSTER_SIZE, seventh.span, || {
                Message::new(format!("{} has {} Pokémon", abridge(program.trainer(side)), roster.count()))
                    .label("the seventh")
                    .help("Strict PokéBattle allows six a side; without `--strict` there is no limit")
            });
        }
    }
    for pokemon in program.pokemon.iter().filter(|pokemon| Species::named(&pokemon.name).is_none()) {
        findings.report(&rules::UNKNOWN_SPECIES, pokemon.span, || {
            // Not a fix, since every mention of the name would have to change too.
            let help = match near_misses(&pokemon.name, Species::all().map(Species::name)).first() {
                Some(species) => format!("did you mean {species}?"),
                None => "without `--strict` a Pokémon can have any name".to_owned(),
            };
            Message::new(format!("{} is no species", abridge(&pokemon.name)))
                .label("not in the Pokédex")
                .help(help)
        });
    }
}

/// The fixes are unsafe, since a command may use the name as it stands.
fn suspicious_name(line: &str, span: Span) -> Option<Message> {
    if line.bytes().all(|byte| !byte.is_ascii_punctuation()) {
        return None;
    }
    if let Some(name) = before_comment(line) {
        let message = Message::new(format!("{NO_COMMENTS}, so this line is the name of a Pokémon"));
        return Some(message.label("this counts as a name").fix(Fix::unsafe_edit(
            "remove the comment",
            span,
            name,
        )));
    }
    let names = listed_names(line);
    (names.len() > 1 && names.iter().all(|name| Species::named(name).is_some()))
        .then(|| one_a_line(span, &names, false))
}
