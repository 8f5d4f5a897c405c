//! The content of one `pokekit.toml`.

use std::collections::BTreeMap;
use std::num::NonZeroU16;
use std::path::{Path, PathBuf};

use toml::Spanned;

use super::Settings;
use crate::cli::globs::Globs;
use crate::cli::paths::{folder_of, real_path};
use crate::cli::rules;
use crate::cli::status::Failure;
use crate::cli::toml_file::{DialectName, Table, TomlFile};

pub(super) struct Config {
    pub(super) folder: PathBuf,
    pub(super) excludes: Globs,
    base: Layer,
    overrides: Vec<(Globs, Layer)>,
}

impl Config {
    pub(super) fn read(path: &Path) -> Result<Self, Failure> {
        let file = TomlFile::read(path)?;
        let mut top = file.parse()?;
        let excludes = take_globs(&mut top, "exclude")?.unwrap_or_default();
        let base = Layer::take(&mut top)?;
        let sections = top.take_tables("override")?;
        top.finish()?;
        let mut overrides = Vec::new();
        for mut section in sections {
            let (files, layer) = (take_globs(&mut section, "files")?, Layer::take(&mut section)?);
            section.finish()?;
            let no_files = || file.failure_at(section.start, "an override needs `files`, a list of globs");
            overrides.push((files.ok_or_else(no_files)?, layer));
        }
        Ok(Self { folder: real_path(folder_of(path)), excludes, base, overrides })
    }

    /// No glob matches a file that is not `below_root`.
    pub(super) fn settings(&self, below_root: Option<&Path>) -> Settings {
        // A glob for the file itself outranks one for a folder above it.
        let matching = self.overrides.iter().filter(|(files, _)| {
            let mut paths = below_root.iter().flat_map(|path| path.ancestors()).enumerate();
            paths.find_map(|(height, path)| files.verdict(path, height > 0)) == Some(true)
        });
        let mut settings = Settings::default();
        for layer in std::iter::once(&self.base).chain(matching.map(|(_, layer)| layer)) {
            layer.apply(&mut settings);
        }
        settings
    }
}

/// The keys that both the top of the file and an override can set.
struct Layer {
    dialect: Option<DialectName>,
    strict: Option<bool>,
    portable: Option<bool>,
    line_width: Option<NonZeroU16>,
    rules: Vec<(&'static str, bool)>,
}

impl Layer {
    fn take(table: &mut Table<'_>) -> Result<Self, Failure> {
        Ok(Self {
            dialect: table.take("dialect")?,
            strict: table.take("strict")?,
            portable: table.take("portable")?,
            line_width: table.take_number("line_width", NonZeroU16::MIN..=NonZeroU16::MAX)?,
            rules: take_rules(table)?,
        })
    }

    fn apply(&self, settings: &mut Settings) {
        settings.dialect = self.dialect.map(|name| name.0).or(settings.dialect);
        settings.strict = self.strict.unwrap_or(settings.strict);
        settings.portable = self.portable.unwrap_or(settings.portable);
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

fn take_rules(table: &mut Table<'_>) -> Result<Vec<(&'static str, bool)>, Failure> {
    let switches: BTreeMap<Spanned<String>, bool> = table.take("rules")?.unwrap_or_default();
    let resolve = |(name, &is_on): (&Spanned<String>, &bool)| {
        let rule = if is_on { rules::named(name.get_ref()) } else { rules::optional(name.get_ref()) };
        Ok((rule.map_err(|problem| table.file.failure_at(name.span().start, problem))?, is_on))
    };
    switches.iter().map(resolve).collect()
}

fn take_globs(table: &mut Table<'_>, key: &'static str) -> Result<Option<Globs>, Failure> {
    let Some(patterns) = table.take::<Vec<Spanned<String>>>(key)? else { return Ok(None) };
    let mut globs = Globs::default();
    for pattern in patterns {
        let glob = pattern.get_ref();
        let failure =
            |problem: &str| table.file.failure_at(pattern.span().start, format!("`{glob}` {problem}"));
        // Either would be a glob that quietly matches nothing.
        if glob.split('\\').skip(1).any(|rest| rest.starts_with(char::is_alphanumeric)) {
            return Err(failure("has a backslash; globs separate folders with `/`"));
        }
        if glob.split('/').any(|part| part == "..") {
            return Err(failure("has `..`; globs match only below the project's root"));
        }
        let (mark, path) = glob.split_at(usize::from(glob.starts_with('!')));
        let path = path.strip_prefix('.').filter(|rest| rest.starts_with('/')).unwrap_or(path);
        globs.add(&format!("{mark}{path}")).map_err(|error| failure(&format!("is no glob: {error}")))?;
    }
    Ok(Some(globs))
}
