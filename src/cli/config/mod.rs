//! `pokekit.toml`: finding the one that governs a file, and what it says about that file.

mod file;

use std::collections::BTreeSet;
use std::num::NonZeroU16;
use std::path::{Path, PathBuf};
use std::sync::{Arc, PoisonError, RwLock};

use file::Config;
use rustc_hash::FxHashMap;

use super::paths::{folder_of, has_extension, real_path};
use super::status::Failure;
use crate::dialect::Dialect;
use crate::options::{CheckOptions, FormatOptions};

pub(crate) const FILE_NAME: &str = "pokekit.toml";

/// What the configuration says about one file.
#[derive(Clone, Debug, Default, PartialEq, Eq)]
pub(crate) struct Settings {
    pub(crate) dialect: Option<Dialect>,
    pub(crate) strict: bool,
    pub(crate) portable: bool,
    pub(crate) line_width: Option<NonZeroU16>,
    pub(crate) rules_off: BTreeSet<&'static str>,
}

impl Settings {
    pub(crate) fn format_options(&self) -> FormatOptions {
        FormatOptions { line_width: self.line_width.map(NonZeroU16::get), ..FormatOptions::PLAIN }
    }

    pub(crate) fn check_options(&self) -> CheckOptions {
        // Whoever names the dialect has chosen the edition.
        let answered = self.dialect.map(|_| "ambiguous-edition");
        let ignore = self.rules_off.iter().copied().chain(answered).map(str::to_owned).collect();
        CheckOptions { strict: self.strict, portable: self.portable, ignore, ..CheckOptions::default() }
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
        let settings = self.with_project(path, |project, below_root| project.config.settings(below_root))?;
        let settings = settings.unwrap_or_default();
        // Battles lie beside the PokeStack that they are made from, and their edition is often configured.
        let configured = settings.dialect.filter(|_| !has_extension(path, Dialect::PokeStack.extension()));
        Ok(Settings { dialect: self.dialect.or(configured), ..settings })
    }

    /// Whether an exclude matches `path` or a folder on the way to it. As in a walk from the working
    /// folder's project, the projects around that one have no say.
    pub(crate) fn is_excluded(&self, path: &Path) -> Result<bool, Failure> {
        let real = path
            .file_name()
            .map_or_else(|| real_path(path), |name| self.folder(folder_of(path)).real.join(name));
        let working_root = self.working_root();
        for (height, step) in real.ancestors().enumerate() {
            if working_root.as_deref() == Some(step) {
                break;
            }
            if self.skips(step, height > 0 || path.is_dir())? {
                return Ok(true);
            }
        }
        Ok(false)
    }

    /// Whether an exclude matches `path` itself. The folders above it are not looked at.
    pub(crate) fn skips(&self, path: &Path, is_folder: bool) -> Result<bool, Failure> {
        let verdict = self.with_project(path, |project, below_root| {
            project.config.excludes.verdict(below_root?, is_folder)
        })?;
        Ok(verdict.flatten() == Some(true))
    }

    /// The root of the project that the working folder is in.
    pub(crate) fn working_root(&self) -> Option<PathBuf> {
        Some(self.folder(Path::new(".")).project.as_ref().ok()?.as_ref()?.root.clone())
    }

    fn new(search: Search) -> Self {
        Self { search, dialect: None, folders: RwLock::default() }
    }

    /// Calls `query` on the project that governs `path`, with the path as its globs see it.
    fn with_project<T>(
        &self,
        path: &Path,
        query: impl FnOnce(&Project, Option<&Path>) -> T,
    ) -> Result<Option<T>, Failure> {
        if matches!(self.search, Search::Nowhere) {
            return Ok(None);
        }
        let folder = self.folder(folder_of(path));
        let Some(project) = folder.project.as_ref().map_err(Clone::clone)? else { return Ok(None) };
        let real = path.file_name().map(|name| folder.real.join(name));
        Ok(Some(query(project, real.as_ref().and_then(|real| real.strip_prefix(&project.root).ok()))))
    }

    fn folder(&self, path: &Path) -> Arc<Folder> {
        self.cached(path, |path| {
            let real = real_path(path);
            Folder { project: self.project_in(&real), real }
        })
    }

    fn project_in(&self, real: &Path) -> Result<Option<Project>, Failure> {
        if let Search::Fixed { config, working_folder } = &self.search {
            let root = if real.starts_with(&config.folder) { &config.folder } else { working_folder };
            return Ok(Some(Project { config: Arc::clone(config), root: root.clone() }));
        }
        // A dead link is a configuration that cannot be read, which must not pass in silence.
        let is_config = |path: PathBuf| path.is_file() || (path.is_symlink() && !path.exists());
        let root = real.ancestors().find(|folder| is_config(folder.join(FILE_NAME)));
        let Some(root) = root.filter(|_| matches!(self.search, Search::Upward)) else {
            return Ok(None);
        };
        let load = |root: &Path| {
            let config = Config::read(&root.join(FILE_NAME));
            let project =
                config.map(|config| Some(Project { config: Arc::new(config), root: root.to_owned() }));
            Folder { real: root.to_owned(), project }
        };
        self.cached(root, load).project.clone()
    }

    fn cached(&self, path: &Path, load: impl FnOnce(&Path) -> Folder) -> Arc<Folder> {
        let known = self.folders.read().unwrap_or_else(PoisonError::into_inner).get(path).cloned();
        known.unwrap_or_else(|| {
            let folder = Arc::new(load(path));
            self.folders
                .write()
                .unwrap_or_else(PoisonError::into_inner)
                .insert(path.to_owned(), Arc::clone(&folder));
            folder
        })
    }
}
