//! The rosters of Strict PokéBattle.

use crate::diagnostic::{Findings, Message, near_misses};
use crate::dialect::pokebattle::program::{Program, Side};
use crate::dialect::pokebattle::rules;
use crate::pokedex::Species;
use crate::source::abridge;

const PARTY_SIZE: usize = 6;

/// Open PokéBattle is a language in its own right, so without `--strict` there is not even a warning.
pub(in crate::dialect::pokebattle) fn check_strict(program: &Program, findings: &mut Findings<'_>) {
    if !findings.is_strict() {
        return;
    }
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
