use std::cmp::Ordering;

use super::SpeciesSet;
use crate::pokedex::Species;

/// A type of the first generation.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[expect(dead_code, reason = "some types have no move here, but each is a column of the chart")]
pub(crate) enum Element {
    Normal,
    Fighting,
    Flying,
    Poison,
    Ground,
    Rock,
    Bug,
    Ghost,
    Fire,
    Water,
    Grass,
    Electric,
    Psychic,
    Ice,
    Dragon,
}

/// How well a move works on its target.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Effectiveness {
    Neutral,
    Super,
    NotVery,
    NoEffect,
}

impl Element {
    /// As the original interpreter has it. `None` for a species of a later generation.
    pub(crate) fn against(self, target: Species) -> Option<Effectiveness> {
        // The original gives Charizard, Poliwrath and Starmie their first type only.
        let forgotten = match target.number() {
            6 => Some(Self::Flying),
            62 => Some(Self::Fighting),
            121 => Some(Self::Psychic),
            _ => None,
        };
        target.is_first_generation().then(|| self.against_all_but(forgotten, target))
    }

    /// As the games have it.
    pub(crate) fn against_in_games(self, target: Species) -> Effectiveness {
        self.against_all_but(None, target)
    }

    fn against_all_but(self, left_out: Option<Self>, target: Species) -> Effectiveness {
        let left_out = left_out.map(|element| element as usize);
        let mut doublings = 0;
        for (defender, &entry) in CHART[self as usize].iter().enumerate() {
            if entry != b'.' && MEMBERS[defender].contains(target) && left_out != Some(defender) {
                match entry {
                    b'+' => doublings += 1,
                    b'-' => doublings -= 1,
                    _ => return Effectiveness::NoEffect,
                }
            }
        }
        match doublings.cmp(&0) {
            Ordering::Greater => Effectiveness::Super,
            Ordering::Equal => Effectiveness::Neutral,
            Ordering::Less => Effectiveness::NotVery,
        }
    }
}

impl Effectiveness {
    /// The sentence that follows such a move.
    pub(crate) fn remark(self) -> Option<&'static str> {
        match self {
            Self::Neutral => None,
            Self::Super => Some("It's super effective!"),
            Self::NotVery => Some("It's not very effective!"),
            Self::NoEffect => Some("It has no effect!"),
        }
    }
}

/// A row for each attacking type and a column for each defending one: double, half, none, or plain.
static CHART: [&[u8; 15]; 15] = [
    b".....-.0.......", // Normal
    b"+.--.+-0....-+.", // Fighting
    b".+...-+...+-...", // Flying
    b"...---+-..+....", // Poison
    b"..0+.+-.+.-+...", // Ground
    b".-+.-.+.+....+.", // Rock
    b".--+...--.+.+..", // Bug
    b"0......+....0..", // Ghost
    b".....-+.--+..+-", // Fire
    b"....++..+--...-", // Water
    b"..--++-.-+-...-", // Grass
    b"..+.0....+--..-", // Electric
    b".+.+........-..", // Psychic
    b"..+.+....-+..-+", // Ice
    b"..............+", // Dragon
];

/// The species of each type.
static MEMBERS: [SpeciesSet; 15] = [
    SpeciesSet::of(&[
        16, 17, 18, 19, 20, 21, 22, 35, 36, 39, 40, 52, 53, 83, 84, 85, 108, 113, 115, 128, 132, 133, 137,
        143,
    ]), // Normal
    SpeciesSet::of(&[56, 57, 62, 66, 67, 68, 106, 107]), // Fighting
    SpeciesSet::of(&[6, 12, 16, 17, 18, 21, 22, 41, 42, 83, 84, 85, 123, 130, 142, 144, 145, 146, 149]), // Flying
    SpeciesSet::of(&[
        1, 2, 3, 13, 14, 15, 23, 24, 29, 30, 31, 32, 33, 34, 41, 42, 43, 44, 45, 48, 49, 69, 70, 71, 72, 73,
        88, 89, 92, 93, 94, 109, 110,
    ]), // Poison
    SpeciesSet::of(&[27, 28, 31, 34, 50, 51, 74, 75, 76, 95, 104, 105, 111, 112]), // Ground
    SpeciesSet::of(&[74, 75, 76, 95, 111, 112, 138, 139, 140, 141, 142]),          // Rock
    SpeciesSet::of(&[10, 11, 12, 13, 14, 15, 46, 47, 48, 49, 123, 127]),           // Bug
    SpeciesSet::of(&[92, 93, 94]),                                                 // Ghost
    SpeciesSet::of(&[4, 5, 6, 37, 38, 58, 59, 77, 78, 126, 136, 146]),             // Fire
    SpeciesSet::of(&[
        7, 8, 9, 54, 55, 60, 61, 62, 72, 73, 79, 80, 86, 87, 90, 91, 98, 99, 116, 117, 118, 119, 120, 121,
        129, 130, 131, 134, 138, 139, 140, 141,
    ]), // Water
    SpeciesSet::of(&[1, 2, 3, 43, 44, 45, 46, 47, 69, 70, 71, 102, 103, 114]),     // Grass
    SpeciesSet::of(&[25, 26, 81, 82, 100, 101, 125, 135, 145]),                    // Electric
    SpeciesSet::of(&[63, 64, 65, 79, 80, 96, 97, 102, 103, 121, 122, 124, 150, 151]), // Psychic
    SpeciesSet::of(&[87, 91, 124, 131, 144]),                                      // Ice
    SpeciesSet::of(&[147, 148, 149]),                                              // Dragon
];
