//! The list of dialects. All that the tools know of a dialect comes from here or through its traits.

use std::fmt;
use std::str::FromStr;

use super::{Language, parappa, pokebattle, pokelang, pokepl, textpcg};
use crate::diagnostic::{Rule, near_misses, one_of};

/// Work to do with whichever [`Language`] a [`Dialect`] stands for.
pub(crate) trait Task {
    type Output;

    fn perform<L: Language>(self, language: L) -> Self::Output;
}

/// An option that only some dialects use. The tools warn when it is given for another.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum DialectOption {
    AllowDir,
    Annotate,
    LineWidth,
    Markup,
    NoStack,
    Repeat,
    Values,
    World,
}

macro_rules! registry {
    ($($variant:ident {
        language: $language:expr,
        title: $title:literal,
        name: $name:literal,
        extension: $extension:literal,
        comment: $comment:expr,
        options: [$($option:ident),*],
    })*) => {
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

            /// What starts a comment, if the dialect has comments.
            pub(crate) fn comment_marker(self) -> Option<&'static str> {
                match self { $(Self::$variant => $comment,)* }
            }

            pub(crate) fn uses(self, option: DialectOption) -> bool {
                match self { $(Self::$variant => [$(DialectOption::$option),*].contains(&option),)* }
            }

            pub(crate) fn perform<T: Task>(self, task: T) -> T::Output {
                match self { $(Self::$variant => task.perform($language),)* }
            }
        }
    };
}

// When a text resembles several dialects equally, detection takes the first.
registry! {
    PokeBattle {
        language: pokebattle::PokeBattle,
        title: "PokéBattle",
        name: "pokebattle",
        extension: "poke",
        comment: None,
        options: [],
    }
    PokeLang {
        language: pokelang::PokeLang::RELEASED,
        title: "PokeLang",
        name: "pokelang",
        extension: "poke",
        comment: Some("//"),
        options: [Annotate, NoStack],
    }
    PokeLangDraft {
        language: pokelang::PokeLang::DRAFT,
        title: "PokeLang, draft edition",
        name: "pokelang-draft",
        extension: "poke",
        comment: Some("//"),
        options: [Annotate, NoStack],
    }
    PokePl {
        language: pokepl::PokePl,
        title: "PokePL",
        name: "pokepl",
        extension: "ppl",
        comment: Some("~"),
        options: [AllowDir],
    }
    PaRappa {
        language: parappa::PaRappa,
        title: "PaRappa",
        name: "parappa",
        extension: "parappa",
        comment: None,
        options: [LineWidth],
    }
    TextPcg {
        language: textpcg::TextPcg,
        title: "TextPCG script",
        name: "textpcg",
        extension: "tpcg",
        comment: Some("//"),
        options: [LineWidth, Markup, Repeat, Values, World],
    }
    PokeStack {
        language: pokelang::PokeStack,
        title: "PokeStack",
        name: "pokestack",
        extension: "pokes",
        comment: Some("//"),
        options: [NoStack],
    }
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
