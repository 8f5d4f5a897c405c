//! The content of one `pokekit.toml`.

use std::collections::BTreeMap;
use std::num::NonZeroU16;
use std::path::{Path, PathBuf};

use ignore::gitignore::{Gitignore, GitignoreBuilder};
use serde::Deserialize;
use toml::Spanned;

use super::Settings;
use crate::cli::paths::{folder_of, real_path};
use crate::cli::rules;
use crate::cli::status::Failure;
use crate::cli::toml_file::{DialectName, TomlFile};

pub(super) struct Config {
    pub(super) folder: PathBuf,
    pub(super) excludes: Gitignore,
    base: Layer,
    overrides: Vec<(Gitignore, Layer)>,
}

impl Config {
    pub(super) fn read(path: &Path) -> Result<Self, Failure> {
        let file = TomlFile::read(path)?;
        let Top { exclude, dialect, strict, line_width, rules, overrides } = file.parse()?;
        let base = Layer { dialect, strict, line_width, rules: switches(&file, &rules)? };
        let overrides =
            overrides.into_iter().map(|Override { files, dialect, strict, line_width, rules }| {
                Ok((
                    globs(&file, &files)?,
                    Layer { dialect, strict, line_width, rules: switches(&file, &rules)? },
                ))
            });
        Ok(Self {
            folder: real_path(folder_of(path)),
            excludes: globs(&file, &exclude)?,
            base,
            overrides: overrides.collect::<Result<_, Failure>>()?,
        })
    }

    /// No glob matches a file that is not `below_root`.
    pub(super) fn settings(&self, below_root: Option<&Path>) -> Settings {
        let matching = self.overrides.iter().filter(|(files, _)| {
            below_root.is_some_and(|path| files.matched_path_or_any_parents(path, false).is_ignore())
        });
        let mut settings = Settings::default();
        for layer in std::iter::once(&self.base).chain(matching.map(|(_, layer)| layer)) {
            layer.apply(&mut settings);
        }
        settings
    }
}

#[derive(Default, Deserialize)]
#[serde(default, deny_unknown_fields)]
struct Top {
    exclude: Vec<Spanned<String>>,
    dialect: Option<DialectName>,
    strict: Option<bool>,
    line_width: Option<NonZeroU16>,
    rules: RuleTable,
    #[serde(rename = "override")]
    overrides: Vec<Override>,
}

#[derive(Deserialize)]
#[serde(deny_unknown_fields)]
struct Override {
    files: Vec<Spanned<String>>,
    dialect: Option<DialectName>,
    strict: Option<bool>,
    line_width: Option<NonZeroU16>,
    #[serde(default)]
    rules: RuleTable,
}

type RuleTable = BTreeMap<Spanned<String>, bool>;

struct Layer {
    dialect: Option<DialectName>,
    strict: Option<bool>,
    line_width: Option<NonZeroU16>,
    rules: Vec<(&'static str, bool)>,
}

impl Layer {
    fn apply(&self, settings: &mut Settings) {
        settings.dialect = self.dialect.map(|name| name.0).or(settings.dialect);
        settings.strict = self.strict.unwrap_or(settings.strict);
        settings.line_width = self.line_width.or(settings.line_width);
        for &(rule, is_on) in &self.rules {
            if is_on {
                settings.rules_off.remove(rule);
            } else {
                settings.rules_off.insert(rule);
            }
        }
    }
}

fn switches(file: &TomlFile, table: &RuleTable) -> Result<Vec<(&'static str, bool)>, Failure> {
    let resolve = |(name, &is_on): (&Spanned<String>, &bool)| {
        let rule = if is_on { rules::named(name.get_ref()) } else { rules::optional(name.get_ref()) };
        Ok((rule.map_err(|problem| file.failure_at(name.span().start, problem))?, is_on))
    };
    table.iter().map(resolve).collect()
}

fn globs(file: &TomlFile, patterns: &[Spanned<String>]) -> Result<Gitignore, Failure> {
    let mut builder = GitignoreBuilder::new(".");
    builder.allow_unclosed_class(false);
    for pattern in patterns {
        let glob = pattern.get_ref();
        let failure = |problem: String| file.failure_at(pattern.span().start, problem);
        // Either would be a glob that quietly matches nothing.
        if glob.split('\\').skip(1).any(|rest| rest.starts_with(char::is_alphanumeric)) {
            return Err(failure(format!("`{glob}` has a backslash; globs separate folders with `/`")));
        }
        if glob.split('/').any(|part| part == "..") {
            return Err(failure(format!("`{glob}` has `..`; globs match only below the project's root")));
        }
        let anchored = glob.strip_prefix('.').filter(|rest| rest.starts_with('/'));
        builder.add_line(None, anchored.unwrap_or(glob)).map_err(|error| failure(error.to_string()))?;
    }
    builder.build().map_err(|error| Failure::about(file.path().display(), error))
}
