//! The rules of all dialects by name, and their manual.

use std::collections::BTreeMap;
use std::fmt::Write;

use crate::diagnostic::{Category, Fixes, Rule, general, near_misses, one_of};
use crate::dialect::Dialect;

/// The rule called `name`, in any letter case.
pub(crate) fn named(name: &str) -> Result<&'static str, String> {
    let rule = all().find(|(_, rule)| rule.name.eq_ignore_ascii_case(name.trim()));
    rule.map(|(_, rule)| rule.name).ok_or_else(|| {
        let advice = match &near_misses(name, catalogue().into_keys())[..] {
            [] => "`pokecheck --explain all` lists the rules".to_owned(),
            near => format!("did you mean {}?", one_of(near)),
        };
        format!("there is no rule `{name}`; {advice}")
    })
}

/// As [`named`], for a rule that is to be turned off.
pub(crate) fn optional(name: &str) -> Result<&'static str, String> {
    let name = named(name)?;
    optional_names()
        .find(|&optional| optional == name)
        .ok_or_else(|| format!("`{name}` cannot be turned off: a program that breaks it does not run"))
}

/// Whether the rule is one that only `--portable` turns on.
pub(crate) fn is_portability(name: &str) -> bool {
    all().any(|(_, rule)| rule.name == name && rule.category == Category::Portability)
}

pub(crate) fn optional_names() -> impl Iterator<Item = &'static str> {
    all().filter(|(_, rule)| rule.category.is_optional()).map(|(_, rule)| rule.name)
}

/// The manual's section on the rules called `name`, in Markdown, for one dialect or all.
pub(crate) fn explanation(name: &str, dialect: Option<Dialect>) -> Option<String> {
    let mut variants = catalogue().remove(name)?;
    variants.retain(|variant| {
        variant.dialects.is_empty() || dialect.is_none_or(|it| variant.dialects.contains(&it))
    });
    let sections: String = variants.iter().map(Variant::section).collect();
    (!sections.is_empty()).then(|| format!("## {name}\n{sections}"))
}

/// The whole manual, which is `docs/rules.md`.
pub(crate) fn manual() -> String {
    let mut manual = String::from(
        "# Rules\n\n\
         <!-- Generated from the rules' own text: UPDATE_DOCS=1 cargo test --lib cli::rules -->\n\n\
         `pokecheck --explain RULE` prints one section of this page. Dialects that find the same kind of fault\n\
         share a name, so one setting covers them all. [Configuration](configuration.md) says how to turn a rule off.\n\n\
         ## Fixes\n\n\
         `pokecheck --fix` applies only *safe* fixes, where no reader could doubt what the author meant. An *unsafe* fix is\n\
         a guess, or may change what the program does. It is shown as help, offered in editors, and applied by\n\
         `--fix --unsafe-fixes`.\n\n\
         A misspelt word is a *plain typo* if all of this holds:\n\n\
         - It is no real name: no species, no move of the games, and nothing that the program declares.\n\
         - It has at least five letters, and exactly one candidate is a single edit away, with the same digits.\n\
         - Mending it merges no two declarations, and respells no group of uses whose declaration may be the real slip.\n\n\
         ## All rules\n\n\
         | Rule | Dialects |\n| --- | --- |\n",
    );
    for (name, variants) in catalogue() {
        let dialects: Vec<String> = variants.iter().map(Variant::dialect_names).collect();
        let _ = writeln!(manual, "| [`{name}`](#{name}) | {} |", dialects.join(", "));
    }
    for section in catalogue().into_keys().filter_map(|name| explanation(name, None)) {
        manual.extend(["\n", &section]);
    }
    manual
}

/// One declaration of a rule, with the dialects that share it. A general rule lists none.
struct Variant {
    rule: &'static Rule,
    dialects: Vec<Dialect>,
}

impl Variant {
    fn dialect_names(&self) -> String {
        let names: Vec<&str> = self.dialects.iter().map(|dialect| dialect.name()).collect();
        if names.is_empty() { "all".to_owned() } else { names.join(", ") }
    }

    fn section(&self) -> String {
        let Rule { category, fixes, summary, harm, example, .. } = self.rule;
        let title = self.dialects.first().map_or("All dialects", |dialect| dialect.title());
        let effect = match category {
            Category::Syntax => "The program can be neither run nor formatted.",
            Category::Invalid => "The program is invalid: it can be formatted, but not run.",
            Category::GameRule => "A rule of the game: a warning, and invalid under `--strict`.",
            Category::Analysis => {
                "Found by analysis: `pokerun` accepts the program, and the rule can be turned off."
            }
            Category::Portability => "A warning under `--portable` only.",
            Category::Runtime | Category::Limit => "It cannot be turned off.",
        };
        let fixes = match fixes {
            Fixes::None => String::new(),
            Fixes::Safe => "\nIts fix is safe.\n".to_owned(),
            Fixes::Unsafe => "\nIts fix is unsafe.\n".to_owned(),
            Fixes::SafeIf(condition) => format!("\nA fix is safe if {condition}, and unsafe otherwise.\n"),
        };
        let mut section = format!("\n### {title}\n\n{summary} {}\n\n*{effect}*\n{fixes}", harm.trim());
        for (caption, text) in example.iter().flat_map(|it| [("Wrong", it.bad), ("Right", it.good)]) {
            let _ = write!(section, "\n{caption}:\n\n```text\n{}\n```\n", text.trim_end_matches('\n'));
        }
        section
    }
}

fn all() -> impl Iterator<Item = (Option<Dialect>, &'static Rule)> {
    let own = Dialect::ALL
        .iter()
        .flat_map(|&dialect| dialect.rules().iter().map(move |&rule| (Some(dialect), rule)));
    general::ALL.iter().map(|&rule| (None, rule)).chain(own)
}

fn catalogue() -> BTreeMap<&'static str, Vec<Variant>> {
    let mut catalogue: BTreeMap<_, Vec<Variant>> = BTreeMap::new();
    for (dialect, rule) in all() {
        let variants = catalogue.entry(rule.name).or_default();
        match variants.iter_mut().find(|variant| variant.rule == rule) {
            Some(variant) => variant.dialects.extend(dialect),
            None => variants.push(Variant { rule, dialects: dialect.into_iter().collect() }),
        }
    }
    catalogue
}

#[cfg(test)]
mod tests {
    use std::path::Path;

    use super::*;

    #[test]
    fn the_manual_is_current() {
        let path = Path::new(env!("CARGO_MANIFEST_DIR")).join("docs/rules.md");
        if std::env::var_os("UPDATE_DOCS").is_some() {
            std::fs::write(&path, manual()).unwrap();
        }
        assert!(
            std::fs::read_to_string(path).unwrap() == manual(),
            "docs/rules.md is stale; regenerate it with: UPDATE_DOCS=1 cargo test --lib cli::rules"
        );
    }
}
