//! The first generation's types and moves, as far as the battle rules need them.
//!
//! The facts come from the npm package `@pkmn/dex` 0.10.11, under the MIT licence.

mod matchup;
mod moves;
mod species_set;

pub(crate) use matchup::{Effectiveness, Element};
pub(crate) use moves::Move;
pub(crate) use species_set::SpeciesSet;
