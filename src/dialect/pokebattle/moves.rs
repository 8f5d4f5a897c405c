//! The moves and items.

use std::sync::LazyLock;

use rustc_hash::FxHashMap;

use super::kind::Kind;
use super::program::{Condition, Effect};
use super::spelling::{Words, normalize};
use crate::pokedex::NameKey;

/// What can follow `uses`.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) enum Usable {
    Move(Effect),
    /// Heals by this much.
    Item(u8),
}

/// Each effect with its names. The first name is the canonical one.
pub(super) const USABLES: &[(Usable, &[&str])] = &[
    (Usable::Move(Effect::Nothing), &["Splash"]),
    (
        Usable::Move(Effect::Damage(2)),
        &[
            "Tackle",
            "Ember",
            "Vine Whip",
            "Water Gun",
            "Thunder Shock",
            "Rock Throw",
            "Confusion",
            "Mach Punch",
            "Wing Attack",
            "Powder Snow",
        ],
    ),
    (
        Usable::Move(Effect::Damage(4)),
        &[
            "Body Slam",
            "Flamethrower",
            "Razor Leaf",
            "Hydro Pump",
            "Thunderbolt",
            "Earthquake",
            "Psychic",
            "High Jump Kick",
            "Fly",
            "Ice Beam",
        ],
    ),
    (Usable::Move(Effect::MathDamage), &["Hyper Beam", "Dragon Rage"]),
    (Usable::Move(Effect::KnockOut), &["Fissure", "Guillotine", "Sheer Cold"]),
    (Usable::Move(Effect::Leech), &["Absorb", "Leech Life"]),
    (Usable::Move(Effect::Sync), &["Skill Swap", "Heart Swap"]),
    (Usable::Move(Effect::Status(Condition::Equal)), &["Blizzard"]),
    (Usable::Move(Effect::Status(Condition::Different)), &["Thunder Wave"]),
    (Usable::Move(Effect::Status(Condition::OpponentAtZero)), &["Sing"]),
    (Usable::Move(Effect::PrintCharacter), &["Swords Dance"]),
    (Usable::Move(Effect::PrintNumber), &["Barrier"]),
    (Usable::Move(Effect::ReadCharacter), &["Growl"]),
    (Usable::Move(Effect::ReadNumber), &["Lear"]),
    (Usable::Item(1), &["Potion"]),
    (Usable::Item(2), &["Super Potion"]),
    (Usable::Item(4), &["Hyper Potion"]),
    (Usable::Item(8), &["Max Potion"]),
];

impl Usable {
    /// Every move and item, with its name.
    pub(super) fn all() -> impl Iterator<Item = (&'static str, Self)> + Clone {
        USABLES.iter().flat_map(|&(usable, names)| names.iter().map(move |&name| (name, usable)))
    }

    /// Looks a name up in any letter case, and returns its standard spelling too.
    pub(super) fn named(written: &str) -> Option<(&'static str, Self)> {
        static BY_KEY: LazyLock<FxHashMap<Option<NameKey>, (&str, Usable)>> =
            LazyLock::new(|| Usable::all().map(|entry| (NameKey::of(entry.0), entry)).collect());
        // The games have `Leer`.
        let written = if written.eq_ignore_ascii_case("Leer") { "Lear" } else { written };
        // A key ignores punctuation and accents, which count here.
        let is_spelt =
            |name: &str| name.eq_ignore_ascii_case(written) || name.eq_ignore_ascii_case(&normalize(written));
        BY_KEY.get(&NameKey::of(written)).copied().filter(|(name, _)| is_spelt(name))
    }

    /// The longest name that stands among the words.
    pub(super) fn among(words: &Words) -> Option<(&'static str, Self)> {
        static NAMES: LazyLock<Vec<(&str, Words)>> = LazyLock::new(|| {
            Usable::all().map(|(name, _)| name).chain(["Leer"]).map(|name| (name, Words::of(name))).collect()
        });
        let found = NAMES.iter().filter(|(_, name)| words.position(name).is_some()).map(|(name, _)| *name);
        Self::named(found.max_by_key(|name| name.len())?)
    }

    pub(super) fn is_item(self) -> bool {
        matches!(self, Self::Item(_))
    }

    /// The effect that it has with `tag`, or `None` if it cannot take one.
    pub(super) fn tagged(self, tag: Option<Kind>) -> Option<Self> {
        match (self, tag) {
            (_, None) => Some(self),
            (Self::Move(Effect::Damage(level)), Some(tag)) => {
                let level = if tag == Kind::SuperEffective { level * 2 } else { level / 2 };
                Some(Self::Move(Effect::Damage(level)))
            }
            _ => None,
        }
    }

    /// Every name and tag with this effect; the canonical one first.
    pub(super) fn spellings(self) -> impl Iterator<Item = (&'static str, Option<Kind>)> {
        [None, Some(Kind::SuperEffective), Some(Kind::NotVeryEffective)].into_iter().flat_map(move |tag| {
            let fitting = USABLES.iter().filter(move |(usable, _)| usable.tagged(tag) == Some(self));
            fitting.flat_map(move |(_, names)| names.iter().map(move |&name| (name, tag)))
        })
    }

    /// What it does, as a sentence without its subject.
    pub(super) fn summary(self) -> String {
        let fixed = match self {
            Self::Item(level) => return format!("adds {level} to the HP of the trainer's active Pokémon"),
            Self::Move(Effect::Damage(level)) => return format!("takes {level} from the opponent's HP"),
            Self::Move(Effect::Nothing) => "does nothing",
            Self::Move(Effect::MathDamage) => "takes the user's HP from the opponent's",
            Self::Move(Effect::KnockOut) => "sets the opponent's HP to 0",
            Self::Move(Effect::Leech) => "adds the opponent's HP to the user's",
            Self::Move(Effect::Sync) => "sets the user's HP to the opponent's",
            Self::Move(Effect::Status(Condition::Equal)) => "skips the next command if the two HP are equal",
            Self::Move(Effect::Status(Condition::Different)) => "skips the next command if the two HP differ",
            Self::Move(Effect::Status(Condition::OpponentAtZero)) => {
                "skips the next command if the opponent's HP is 0"
            }
            Self::Move(Effect::PrintCharacter) => "prints the user's HP as a character",
            Self::Move(Effect::PrintNumber) => "prints the user's HP as a number",
            Self::Move(Effect::ReadCharacter) => "reads a character into the opponent's HP",
            Self::Move(Effect::ReadNumber) => "reads an integer into the opponent's HP",
        };
        fixed.to_owned()
    }
}
