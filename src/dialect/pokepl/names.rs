//! The names that a program can use: 151 variables and ten functions.

use std::fmt;

use super::program::Type;
use crate::diagnostic::{Message, near_misses, one_of};
use crate::pokedex::{NameKey, Species, game_move};
use crate::source::abridge;

/// One of the first 151 species.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub(super) struct Variable(u8);

impl Variable {
    pub(super) const COUNT: usize = 151;

    /// How the original implementation spells Venusaur.
    pub(super) const OLD_SPELLING: NameKey = NameKey::literal("VENAUSAUR");

    pub(super) fn named(name: &str) -> Option<Self> {
        Self::with_key(NameKey::of(name)?)
    }

    pub(super) fn with_key(key: NameKey) -> Option<Self> {
        let key = if key == Self::OLD_SPELLING { NameKey::literal("VENUSAUR") } else { key };
        let species = Species::with_key(key).filter(|species| species.is_first_generation())?;
        Some(Self(species.number() as u8 - 1))
    }

    pub(super) fn all() -> impl Iterator<Item = Self> + Clone {
        (0..Self::COUNT as u8).map(Self)
    }

    /// The Pokédex number minus one.
    pub(super) fn index(self) -> usize {
        self.0.into()
    }

    /// Why `name` is no variable, in words that stand alone.
    pub(super) fn explain_unknown(name: &str) -> String {
        match Species::named(name) {
            Some(later) => format!("{} is not one of the first 151 Pokémon", later.name()),
            None => format!("there is no Pokémon `{}`", abridge(name)),
        }
    }

    pub(super) fn near_misses(name: &str) -> Vec<String> {
        // A later species is no typo, however much it looks like an early one.
        if Species::named(name).is_some() {
            return Vec::new();
        }
        near_misses(name, Self::all().map(|variable| variable.to_string()))
    }
}

/// Capital letters alone, which every encoding can hold: `MRMIME`, `NIDORANF`.
impl fmt::Display for Variable {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let name = Species::numbered(u16::from(self.0) + 1).map_or("", Species::name);
        name.chars().try_for_each(|c| match c {
            '♀' => f.write_str("F"),
            '♂' => f.write_str("M"),
            _ if c.is_ascii_alphabetic() => fmt::Write::write_char(f, c.to_ascii_uppercase()),
            _ => Ok(()),
        })
    }
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) enum Function {
    /// Computes a value from one argument, and assigns it to the variable that uses it.
    Unary(Unary),
    Growl,
    Substitute,
    Roar,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) enum Unary {
    Conversion,
    Transform,
    Cut,
    Fly,
    Clamp,
    Metronome,
    Mimic,
}

/// Whether a function takes `ON` and a value.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) enum On {
    Never,
    Optional,
    Required,
}

impl Function {
    pub(super) const ALL: [Self; 10] = [
        Self::Growl,
        Self::Substitute,
        Self::Unary(Unary::Conversion),
        Self::Unary(Unary::Transform),
        Self::Unary(Unary::Cut),
        Self::Unary(Unary::Fly),
        Self::Unary(Unary::Clamp),
        Self::Unary(Unary::Metronome),
        Self::Unary(Unary::Mimic),
        Self::Roar,
    ];

    pub(super) fn named(name: &str) -> Option<Self> {
        Self::ALL.into_iter().find(|function| function.name().eq_ignore_ascii_case(name))
    }

    pub(super) fn name(self) -> &'static str {
        match self {
            Self::Unary(unary) => unary.name(),
            Self::Growl => "GROWL",
            Self::Substitute => "SUBSTITUTE",
            Self::Roar => "ROAR",
        }
    }

    pub(super) fn list() -> String {
        format!("a Pokémon can use {}", one_of(&Self::ALL.map(Self::name)))
    }

    /// Why `name` is no function.
    pub(super) fn explain_unknown(name: &str) -> Message {
        let message = Message::new(match game_move(name) {
            Some(real) => format!("{real} is a move of the games, but PokePL does not have it"),
            None => format!("there is no function `{}`", abridge(name)),
        });
        message.help(match name.to_ascii_uppercase().as_str() {
            "PRINT" | "SAY" | "ECHO" | "WRITE" => "GROWL prints".to_owned(),
            "INPUT" | "READ" => "SUBSTITUTE reads a line, and MIMIC a file".to_owned(),
            "RANDOM" => "METRONOME draws a number".to_owned(),
            "FLOOR" | "CEIL" | "ROUND" => "CUT rounds down, FLY up, and CLAMP to the nearest".to_owned(),
            _ => Self::list(),
        })
    }

    pub(super) fn on(self) -> On {
        match self {
            Self::Growl | Self::Substitute => On::Never,
            Self::Roar | Self::Unary(Unary::Metronome | Unary::Mimic) => On::Required,
            Self::Unary(_) => On::Optional,
        }
    }
}

impl Unary {
    /// The type of its argument, or `None` if it takes either.
    pub(super) fn takes(self) -> Option<Type> {
        match self {
            Self::Conversion | Self::Transform => None,
            Self::Cut | Self::Fly | Self::Clamp | Self::Metronome => Some(Type::Number),
            Self::Mimic => Some(Type::String),
        }
    }

    pub(super) fn gives(self) -> Type {
        if matches!(self, Self::Transform | Self::Mimic) { Type::String } else { Type::Number }
    }

    pub(super) fn name(self) -> &'static str {
        match self {
            Self::Conversion => "CONVERSION",
            Self::Transform => "TRANSFORM",
            Self::Cut => "CUT",
            Self::Fly => "FLY",
            Self::Clamp => "CLAMP",
            Self::Metronome => "METRONOME",
            Self::Mimic => "MIMIC",
        }
    }
}
