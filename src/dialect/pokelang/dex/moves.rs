use std::sync::LazyLock;

use rustc_hash::FxHashMap;

use super::{Element, SpeciesSet};
use crate::pokedex::{NameKey, Species};

/// Each row is a move, its type, who knows it in the original interpreter, and who else learns it
/// by level in the games.
macro_rules! moves {
    ($($variant:ident $name:literal $element:ident [$($original:literal)*] [$($other:literal)*])*) => {
        /// A move that has a word in either edition.
        #[derive(Clone, Copy, Debug, PartialEq, Eq)]
        pub(crate) enum Move { $($variant),* }

        impl Move {
            pub(crate) const ALL: &[Self] = &[$(Self::$variant),*];
        }

        static KEYS: &[NameKey] = &[$(NameKey::literal($name)),*];
        static FACTS: &[Facts] = &[$(Facts {
            name: $name,
            element: Element::$element,
            original_users: SpeciesSet::of(&[$($original),*]),
            users: SpeciesSet::of(&[$($original,)* $($other,)*]),
        }),*];
    };
}

moves! {
    Acid "Acid" Poison [43 44 69 70 72 73] [23 24 45 71]
    AuroraBeam "Aurora Beam" Ice [86 87 90 134] [91]
    Bite "Bite" Normal [7 8 9 29 30 41 42 52 53 58 115 130 133 134 136 142] [23 24]
    Blizzard "Blizzard" Ice [124 144] []
    BodySlam "Body Slam" Normal [31 39 60 61 124 131 143] [62]
    Confusion "Confusion" Psychic [12 48 49 54 55 64 65 79 80 96 97 122 150] []
    Earthquake "Earthquake" Ground [50 51 74 75 76] []
    Ember "Ember" Fire [4 5 6 37 58 77 78 126 136] [38 59]
    FirePunch "Fire Punch" Fire [107 126] []
    Flamethrower "Flamethrower" Fire [4 5 6 37 58 126 136] []
    Gust "Gust" Normal [12 16 17 18] []
    Headbutt "Headbutt" Normal [79 80 86 87 96 97 104 105 143] []
    HighJumpKick "High Jump Kick" Fighting [] [106]
    HornAttack "Horn Attack" Normal [32 33 34 111 112 118 119 138 139] []
    HydroPump "Hydro Pump" Water [7 8 9 54 55 60 61 72 73 116 117 120 130 131 134 138 139 140 141] []
    IceBeam "Ice Beam" Ice [86 87 90 131 144] []
    IcePunch "Ice Punch" Ice [107 124] []
    JumpKick "Jump Kick" Fighting [106] []
    KarateChop "Karate Chop" Normal [56 57 66 67 68] []
    LowKick "Low Kick" Fighting [56 57 66 67 68] []
    MegaKick "Mega Kick" Normal [106] []
    MegaPunch "Mega Punch" Normal [107 115 151] []
    PoisonSting "Poison Sting" Poison [13 14 15 27 28 29 30 31 32 33 34 72 73] [23 24]
    Pound "Pound" Normal [35 36 39 88 89 96 97 113 124 151] []
    Psybeam "Psybeam" Psychic [12 48 49 64 65 137] []
    QuickAttack "Quick Attack" Normal [16 17 18 19 20 25 37 123 125 133 134 135 136] [38]
    RazorLeaf "Razor Leaf" Grass [1 2 3 69 70] [71]
    RockThrow "Rock Throw" Rock [74 75 76 95] []
    RollingKick "Rolling Kick" Fighting [106] []
    Scratch "Scratch" Normal [4 5 6 27 28 29 30 31 46 47 50 51 52 53 54 55 56 57 140 141] []
    SeismicToss "Seismic Toss" Fighting [56 57 66 67 68 127] []
    Slash "Slash" Normal [4 5 6 27 28 47 50 51 52 53 83 123 127 140 141] [46]
    SleepPowder "Sleep Powder" Grass [1 2 3 12 43 44 48 49 69 70 102 114] [45 71]
    Sludge "Sludge" Poison [88 89 109 110] []
    Smog "Smog" Poison [109 110 126 136] []
    StunSpore "Stun Spore" Grass [12 43 44 46 47 48 49 69 70 102 114] [45 71]
    Tackle "Tackle" Normal [1 2 3 7 8 9 10 11 12 19 20 29 30 31 32 33 34 48 49 74 75 76 81 82 90 91 95 100
        101 109 110 120 128 129 130 133 134 135 136 137] [121]
    Thunder "Thunder" Electric [25 125 135 145] []
    Thunderbolt "Thunderbolt" Electric [25] []
    ThunderPunch "Thunder Punch" Electric [107 125] []
    ThunderShock "Thunder Shock" Electric [25 81 82 125 135 145] [26]
    VineWhip "Vine Whip" Grass [1 2 3 69 70 114] []
    WaterGun "Water Gun" Water [7 8 9 60 61 62 72 73 79 80 116 117 120 131 134 138 139] [121]
}

impl Move {
    pub(crate) fn with_key(key: NameKey) -> Option<Self> {
        static BY_KEY: LazyLock<FxHashMap<NameKey, Move>> = LazyLock::new(|| {
            let old_spelling = (NameKey::literal("Hi Jump Kick"), Move::HighJumpKick);
            KEYS.iter().copied().zip(Move::ALL.iter().copied()).chain([old_spelling]).collect()
        });
        BY_KEY.get(&key).copied()
    }

    /// As the games write it.
    pub(crate) fn name(self) -> &'static str {
        FACTS[self as usize].name
    }

    pub(crate) fn element(self) -> Element {
        FACTS[self as usize].element
    }

    pub(crate) fn is_known_by(self, species: Species) -> bool {
        FACTS[self as usize].users.contains(species)
    }

    /// Those whom the original interpreter lets use it.
    pub(crate) fn original_users(self) -> SpeciesSet {
        FACTS[self as usize].original_users
    }

    /// Those whom the original interpreter lets use it, or the games' learners if it has none.
    pub(crate) fn safe_users(self) -> SpeciesSet {
        let facts = &FACTS[self as usize];
        if facts.original_users.is_empty() { facts.users } else { facts.original_users }
    }
}

struct Facts {
    name: &'static str,
    element: Element,
    original_users: SpeciesSet,
    users: SpeciesSet,
}
