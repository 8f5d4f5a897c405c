//! The state of a running battle.

use std::hash::BuildHasher;

use rustc_hash::FxBuildHasher;

use super::program::{PokemonId, Program, Side};
use crate::runtime::Int;

pub(super) const STARTING_HP: i64 = 5;

#[derive(Clone, Debug, PartialEq, Eq)]
pub(crate) struct State {
    /// Indexed by Pokémon.
    pub(super) hp: Vec<Int>,
    /// Indexed by side.
    pub(super) active: [PokemonId; 2],
}

impl State {
    pub(super) fn new(program: &Program) -> Self {
        Self { hp: vec![Int::from(STARTING_HP); program.pokemon.len()], active: program.starters }
    }

    pub(super) fn active(&self, side: Side) -> PokemonId {
        self.active[side.index()]
    }

    /// The HP of a side's active Pokémon.
    pub(super) fn active_hp(&self, side: Side) -> &Int {
        &self.hp[self.active(side).index()]
    }

    pub(super) fn describe(&self, program: &Program) -> Vec<(String, String)> {
        const MAX_LISTED: usize = 64;
        let (listed, others) = self.hp.split_at(self.hp.len().min(MAX_LISTED));
        let active =
            Side::BOTH.map(|side| (active_label(program, side), program.name(self.active(side)).to_owned()));
        let hp = program.pokemon.iter().zip(listed).map(|(pokemon, hp)| (pokemon.name.clone(), show(hp)));
        let rest = (!others.is_empty()).then(|| {
            (format!("{} more Pokémon", others.len()), format!("#{:016x}", FxBuildHasher.hash_one(others)))
        });
        active.into_iter().chain(hp).chain(rest).collect()
    }
}

pub(super) fn active_label(program: &Program, side: Side) -> String {
    format!("{}'s active Pokémon", program.trainer(side))
}

/// An HP in a few characters. A huge one is shown by its size and a hash, since decimal digits are slow.
pub(super) fn show(hp: &Int) -> String {
    const MAX_BITS: u64 = 200;
    match hp {
        Int::Big(_) if hp.to_big().bits() > MAX_BITS => {
            let sign = if *hp < Int::ZERO { "negative " } else { "" };
            format!("a {sign}{}-bit number (#{:016x})", hp.to_big().bits(), FxBuildHasher.hash_one(hp))
        }
        _ => hp.to_string(),
    }
}
