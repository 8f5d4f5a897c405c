use crate::pokedex::Species;

/// A set of species of the first generation, a bit for each Pokédex number.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub(crate) struct SpeciesSet([u64; 3]);

impl SpeciesSet {
    pub(crate) const ALL: Self = Self([!1, !0, (1 << (152 - 128)) - 1]);

    pub(crate) const fn of(mut numbers: &[u16]) -> Self {
        let mut bits = [0; 3];
        while let [number, rest @ ..] = numbers {
            bits[*number as usize / 64] |= 1 << (*number % 64);
            numbers = rest;
        }
        Self(bits)
    }

    pub(crate) fn only(species: Species) -> Self {
        let number = usize::from(species.number());
        Self(std::array::from_fn(|index| u64::from(number / 64 == index) << (number % 64)))
    }

    pub(crate) fn contains(self, species: Species) -> bool {
        let number = usize::from(species.number());
        self.0.get(number / 64).is_some_and(|bits| bits >> (number % 64) & 1 == 1)
    }

    pub(crate) fn is_empty(self) -> bool {
        self.0.iter().fold(0, |all, bits| all | bits) == 0
    }

    pub(crate) fn intersection(self, other: Self) -> Self {
        Self(std::array::from_fn(|index| self.0[index] & other.0[index]))
    }

    pub(crate) fn union(self, other: Self) -> Self {
        Self(std::array::from_fn(|index| self.0[index] | other.0[index]))
    }

    /// In Pokédex order.
    pub(crate) fn members(mut self) -> impl Iterator<Item = Species> + Clone {
        std::iter::from_fn(move || {
            let (index, bits) = self.0.iter_mut().enumerate().find(|(_, bits)| **bits != 0)?;
            let number = index as u32 * 64 + bits.trailing_zeros();
            *bits &= *bits - 1;
            Species::numbered(number as u16)
        })
    }
}
