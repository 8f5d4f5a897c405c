//! `pokekit.toml`: finding the one that governs a file, and what it says about that file.

mod file;

use std::collections::BTreeSet;
use std::num::NonZeroU16;
use std::path::{Path, PathBuf};
use std::sync::{Arc, PoisonError, RwLock};

use file::Config;
use rustc_hash::FxHashMap;

use super::paths::{folder_of, real_path};
use super::status::Failure;
use crate::dialect::Dialect;
use crate::options::{CheckOptions, FormatOptions};

pub(crate) const FILE_NAME: &str = "pokekit.toml";

/// What the configuration says about one file.
#[derive(Clone, Debug, Default, PartialEq, Eq)]
pub(crate) struct Settings {
    pub(crate) dialect: Option<Dialect>,
    pub(crate) strict: bool,
    pub(crate) line_width: Option<NonZeroU16>,
    pub(crate) rules_off: BTreeSet<&'static str>,
}

impl Settings {
    pub(crate) fn format_options(&self) -> FormatOptions {
        FormatOptions { line_width: self.line_width.map(NonZeroU16::get), ..FormatOptions::PLAIN }
    }

    pub(crate) fn check_options(&self) -> CheckOptions {
        let ignore = self.rules_off.iter().map(|&name| name.to_owned()).collect();
        CheckOptions { strict: self.strict, ignore, ..CheckOptions::default() }
    }
}

/// Answers for any path, whether or not a file is there. It reads each configuration once, so
/// whoever wants to see later edits makes a new one.
pub(crate) struct Lookup {
    search: Search,
    dialect: Option<Dialect>,
    folders: RwLock<FxHashMap<PathBuf, Arc<Folder>>>,
}

enum Search {
    Upward,
    Nowhere,
    /// A file that the user named. Outside its own folder, its globs start at the working folder.
    Fixed {
        config: Arc<Config>,
        working_folder: PathBuf,
    },
}

struct Folder {
    real: PathBuf,
    project: Result<Option<Project>, Failure>,
}

#[derive(Clone)]
struct Project {
    config: Arc<Config>,
    /// Where its globs start.
    root: PathBuf,
}

impl Lookup {
    /// Each file is governed by the nearest `pokekit.toml` above it.
    pub(crate) fn nearest() -> Self {
        Self::new(Search::Upward)
    }

    pub(crate) fn isolated() -> Self {
        Self::new(Search::Nowhere)
    }

    pub(crate) fn fixed(path: &Path) -> Result<Self, Failure> {
        let config = Arc::new(Config::read(path)?);
        Ok(Self::new(Search::Fixed { config, working_folder: real_path(Path::new(".")) }))
    }

    /// Lets a flag outrank what any configuration says of the dialect.
    pub(crate) fn with_dialect(self, dialect: Option<Dialect>) -> Self {
        Self { dialect, ..self }
    }

    pub(crate) fn settings(&self, path: &Path) -> Result<Settings, Failure> {
        let settings = self.ask(path, |project, below_root| project.config.settings(below_root))?;
        let settings = settings.unwrap_or_default();
        Ok(Settings { dialect: self.dialect.or(settings.dialect), ..settings })
    }

    /// Whether an exclude matches `path` or a folder on the way to it, so that a walk from above
    /// would not get there.
    pub(crate) fn is_excluded(&self, path: &Path) -> Result<bool, Failure> {
        let verdict = self.ask(path, |project, below_root| {
            let matches =
                |below| project.config.excludes.matched_path_or_any_parents(below, path.is_dir()).is_ignore();
            (below_root.is_some_and(matches), project.root.clone())
        })?;
        match verdict {
            Some((false, root)) if matches!(self.search, Search::Upward) && root.parent().is_some() => {
                self.is_excluded(&root)
            }
            _ => Ok(verdict.is_some_and(|(is_excluded, _)| is_excluded)),
        }
    }

    /// Whether an exclude matches `path` itself. A walk has asked about the folders already.
    pub(crate) fn skips(&self, path: &Path, is_folder: bool) -> Result<bool, Failure> {
        let verdict = self.ask(path, |project, below_root| {
            below_root.is_some_and(|below| project.config.excludes.matched(below, is_folder).is_ignore())
        })?;
        Ok(verdict == Some(true))
    }

    fn new(search: Search) -> Self {
        Self { search, dialect: None, folders: RwLock::default() }
    }

    /// Puts a question to the project that governs `path`, with the path as its globs see it.
    fn ask<T>(
        &self,
        path: &Path,
        question: impl FnOnce(&Project, Option<&Path>) -> T,
    ) -> Result<Option<T>, Failure> {
        if matches!(self.search, Search::Nowhere) {
            return Ok(None);
        }
        let folder = self.remember(folder_of(path), |folder| {
            let real = real_path(folder);
            Folder { project: self.project_in(&real), real }
        });
        let Some(project) = folder.project.as_ref().map_err(Clone::clone)? else { return Ok(None) };
        let real = path.file_name().map(|name| folder.real.join(name));
        Ok(Some(question(project, real.as_ref().and_then(|real| real.strip_prefix(&project.root).ok()))))
    }

    fn project_in(&self, real: &Path) -> Result<Option<Project>, Failure> {
        if let Search::Fixed { config, working_folder } = &self.search {
            let root = if real.starts_with(&config.folder) { &config.folder } else { working_folder };
            return Ok(Some(Project { config: Arc::clone(config), root: root.clone() }));
        }
        let Some(root) = real.ancestors().find(|folder| folder.join(FILE_NAME).is_file()) else {
            return Ok(None);
        };
        let load = |root: &Path| {
            let config = Config::read(&root.join(FILE_NAME));
            let project =
                config.map(|config| Some(Project { config: Arc::new(config), root: root.to_owned() }));
            Folder { real: root.to_owned(), project }
        };
        self.remember(root, load).project.clone()
    }

    fn remember(&self, path: &Path, look: impl FnOnce(&Path) -> Folder) -> Arc<Folder> {
        let known = self.folders.read().unwrap_or_else(PoisonError::into_inner).get(path).cloned();
        known.unwrap_or_else(|| {
            let folder = Arc::new(look(path));
            self.folders
                .write()
                .unwrap_or_else(PoisonError::into_inner)
                .insert(path.to_owned(), Arc::clone(&folder));
            folder
        })
    }
}
