//! The species, and how their names and those of moves are matched.
//!
//! `species.txt` lists them by Pokédex number. The facts come from the npm packages `pokemon`
//! 3.3.1 and `@pkmn/dex` 0.10.11, both under the MIT licence.

mod moves;
mod name_key;

use std::sync::LazyLock;

pub(crate) use moves::game_move;
pub(crate) use name_key::NameKey;
use rustc_hash::FxHashMap;

#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub(crate) struct Species(u16);

const FIRST_GENERATION: u16 = 151;

/// The species are indexed in two parts, so that a program with only early ones starts sooner.
static EARLY: LazyLock<Index> = LazyLock::new(|| Index::new(1, FIRST_GENERATION.into()));
static LATER: LazyLock<Index> = LazyLock::new(|| Index::new(FIRST_GENERATION + 1, usize::MAX));

impl Species {
    /// Matches without regard to case, accents, spaces or punctuation.
    pub(crate) fn named(name: &str) -> Option<Self> {
        Self::with_key(NameKey::of(name)?)
    }

    pub(crate) fn with_key(key: NameKey) -> Option<Self> {
        EARLY.by_key.get(&key).or_else(|| LATER.by_key.get(&key)).copied()
    }

    pub(crate) fn numbered(number: u16) -> Option<Self> {
        let exists = (1..=FIRST_GENERATION).contains(&number)
            || number
                .checked_sub(FIRST_GENERATION + 1)
                .is_some_and(|index| usize::from(index) < LATER.names.len());
        exists.then_some(Self(number))
    }

    pub(crate) fn all() -> impl Iterator<Item = Self> + Clone {
        (1..).map_while(Self::numbered)
    }

    pub(crate) fn number(self) -> u16 {
        self.0
    }

    pub(crate) fn is_first_generation(self) -> bool {
        self.0 <= FIRST_GENERATION
    }

    /// As the games write it: `Mr. Mime`, `Nidoran♀`.
    pub(crate) fn name(self) -> &'static str {
        match self.0.checked_sub(FIRST_GENERATION + 1) {
            Some(index) => LATER.names[usize::from(index)],
            None => EARLY.names[usize::from(self.0 - 1)],
        }
    }
}

struct Index {
    names: Vec<&'static str>,
    by_key: FxHashMap<NameKey, Species>,
}

impl Index {
    fn new(first: u16, count: usize) -> Self {
        let names: Vec<&str> =
            include_str!("species.txt").lines().skip(usize::from(first - 1)).take(count).collect();
        let mut by_key = FxHashMap::with_capacity_and_hasher(names.len(), rustc_hash::FxBuildHasher);
        by_key.extend(
            names
                .iter()
                .zip(first..)
                .filter_map(|(name, number)| Some((NameKey::of(name)?, Species(number)))),
        );
        Self { names, by_key }
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn every_species_is_found_by_its_own_name() {
        assert_eq!(Species::all().count(), 1025);
        assert!(Species::all().all(|species| Species::named(species.name()) == Some(species)));
    }

    #[test]
    fn names_match_loosely() {
        let number = |name| Species::named(name).map(Species::number);
        for (name, expected) in [("MR.MIME", 122), ("nidoranf", 29), ("Nidoran ♂", 32), ("Farfetch’d", 83)]
        {
            assert_eq!(number(name), Some(expected), "{name}");
        }
        for name in ["Flabebe", "FLABÉBÉ", "Flabe\u{301}be\u{301}"] {
            assert_eq!(number(name), Some(669), "{name}");
        }
        for name in ["Nidoran", "Mewд", "Mew🎵", "", "Pikachupikachupikachu"] {
            assert_eq!(number(name), None, "{name}");
        }
    }
}
