//! The dialects: what each provides, the registry, and detection. No dialect imports another.

pub(crate) mod assist;
mod detect;
mod generate;
pub(crate) mod interactive;
mod language;
pub(crate) mod parappa;
pub(crate) mod pokebattle;
pub(crate) mod pokelang;
pub(crate) mod pokepl;
pub(crate) mod textpcg;

use std::fmt;
use std::str::FromStr;

pub(crate) use assist::Assist;
pub(crate) use generate::{Generate, Parts, Sample};
pub(crate) use interactive::Interactive;
pub(crate) use language::{Format, Frontend, Language, Resemblance, Run};

use crate::diagnostic::{Rule, near_misses, one_of};

/// Work to do with whichever [`Language`] a [`Dialect`] stands for.
pub(crate) trait Task {
    type Output;

    fn perform<L: Language>(self, language: L) -> Self::Output;
}

macro_rules! registry {
    ($($variant:ident: $title:literal, $name:literal, $extension:literal, $language:expr;)*) => {
        /// One of the languages, or an edition of one.
        #[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
        #[non_exhaustive]
        pub enum Dialect {
            $(#[doc = concat!($title, ", in `.", $extension, "` files.")] $variant,)*
        }

        impl Dialect {
            /// Every dialect.
            pub const ALL: &[Self] = &[$(Self::$variant),*];

            /// The name that `--dialect` takes.
            pub fn name(self) -> &'static str {
                match self { $(Self::$variant => $name,)* }
            }

            /// The name as its authors write it.
            pub(crate) fn title(self) -> &'static str {
                match self { $(Self::$variant => $title,)* }
            }

            pub(crate) fn extension(self) -> &'static str {
                match self { $(Self::$variant => $extension,)* }
            }

            pub(crate) fn perform<T: Task>(self, task: T) -> T::Output {
                match self { $(Self::$variant => task.perform($language),)* }
            }
        }
    };
}

registry! {
    PokeBattle: "PokéBattle", "pokebattle", "poke", pokebattle::PokeBattle;

    PokeLang: "PokeLang", "pokelang", "poke", pokelang::PokeLang::RELEASED;
    PokeLangDraft: "PokeLang, draft edition", "pokelang-draft", "poke", pokelang::PokeLang::DRAFT;

    PokePl: "PokePL", "pokepl", "ppl", pokepl::PokePl;

    PaRappa: "PaRappa", "parappa", "parappa", parappa::PaRappa;

    TextPcg: "TextPCG script", "textpcg", "tpcg", textpcg::TextPcg;
}

impl Dialect {
    pub(crate) fn rules(self) -> &'static [&'static Rule] {
        struct Rules;
        impl Task for Rules {
            type Output = &'static [&'static Rule];

            fn perform<L: Language>(self, _: L) -> Self::Output {
                L::RULES
            }
        }
        self.perform(Rules)
    }
}

impl fmt::Display for Dialect {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str(self.name())
    }
}

/// A name that is no dialect's.
#[derive(Clone, Debug, PartialEq, Eq, thiserror::Error)]
#[error("there is no dialect `{name}`; {advice}")]
pub struct UnknownDialect {
    name: String,
    advice: String,
}

impl FromStr for Dialect {
    type Err = UnknownDialect;

    fn from_str(name: &str) -> Result<Self, UnknownDialect> {
        let all = Self::ALL.iter().copied();
        all.clone().find(|dialect| dialect.name().eq_ignore_ascii_case(name)).ok_or_else(|| {
            let names: Vec<&str> = all.map(Self::name).collect();
            let advice = match &near_misses(name, &names)[..] {
                [] => format!("choose {}", one_of(&names)),
                near => format!("did you mean {}?", one_of(near)),
            };
            UnknownDialect { name: name.to_owned(), advice }
        })
    }
}
