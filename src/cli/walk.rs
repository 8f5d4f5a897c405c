//! Finding the programs in a folder, and telling whether a walk would find a given file.

use std::fs;
use std::io;
use std::path::{Path, PathBuf};

use super::case::Case;
use super::config::Lookup;
use super::gitignore::GitIgnores;
use super::paths::real_path;
use super::status::Failure;
use crate::dialect::Dialect;

pub(crate) struct Walker<'a> {
    lookup: &'a Lookup,
    git: GitIgnores,
    working_folder: PathBuf,
}

#[derive(Default)]
pub(crate) struct Found {
    /// In order of path.
    pub(crate) programs: Vec<PathBuf>,
    /// The `.in` and `.out` files.
    pub(crate) case_data: Vec<PathBuf>,
    pub(crate) failures: Vec<Failure>,
}

impl<'a> Walker<'a> {
    pub(crate) fn new(lookup: &'a Lookup) -> Self {
        Self { lookup, git: GitIgnores::default(), working_folder: real_path(Path::new(".")) }
    }

    /// Follows no link below `top`.
    pub(crate) fn walk(&mut self, top: &Path) -> Found {
        let (mut found, real_top) = (Found::default(), real_path(top));
        let mut folders = vec![PathBuf::new()];
        let shown = |below: &Path| top.strip_prefix(".").unwrap_or(top).join(below);
        while let Some(folder) = folders.pop() {
            let entries = entries_of(&top.join(&folder)).unwrap_or_else(|error| {
                let name = if folder.as_os_str().is_empty() { top.to_owned() } else { shown(&folder) };
                found.failures.push(Failure::io("read", &name, &error));
                Vec::new()
            });
            for (name, kind) in entries {
                let is_program = kind.is_file() && Dialect::using_extension_of(&name).next().is_some();
                if !(kind.is_dir() || is_program || Case::is_data(&name)) {
                    continue;
                }
                let below = folder.join(name);
                match self.skips(&real_top.join(&below), kind.is_dir()) {
                    Ok(true) => {}
                    Ok(false) if kind.is_dir() => folders.push(below),
                    Ok(false) if is_program => found.programs.push(shown(&below)),
                    Ok(false) => found.case_data.push(shown(&below)),
                    Err(failure) => found.failures.push(failure),
                }
            }
        }
        found.programs.sort_unstable_by(|a, b| a.as_os_str().cmp(b.as_os_str()));
        found
    }

    /// Whether a walk would stop short of `path`, which need not exist. It takes the steps that a
    /// walk takes, apart from those that lead to the working folder.
    pub(crate) fn would_miss(&mut self, path: &Path) -> Result<bool, Failure> {
        if self.lookup.is_excluded(path)? {
            return Ok(true);
        }
        let absolute = self.absolute(path);
        let mut folder = PathBuf::new();
        let mut steps = absolute.components().peekable();
        while let Some(step) = steps.next() {
            let entry = folder.join(step);
            let is_link = entry.is_symlink();
            let real = if is_link { real_path(&entry) } else { entry.clone() };
            let is_inside = folder.starts_with(&self.working_folder);
            if is_inside || !self.working_folder.starts_with(&real) {
                // From `/` or a home folder, an editor may name a whole project through a link.
                let stops_at_link = is_link && is_inside && (path.is_relative() || self.is_in_project());
                if stops_at_link || self.skips(&entry, steps.peek().is_some() || entry.is_dir())? {
                    return Ok(true);
                }
            }
            folder = real;
        }
        Ok(false)
    }

    /// Whether a walk that is in the folder of `path` passes it over.
    fn skips(&mut self, path: &Path, is_folder: bool) -> Result<bool, Failure> {
        Ok(path.ends_with(".git")
            || self.git.matches(path, is_folder)
            || self.lookup.skips(path, is_folder)?)
    }

    /// `path` from the root, without `..`, and with the links that come after any `..`.
    fn absolute(&self, path: &Path) -> PathBuf {
        match path.ancestors().find(|start| start.ends_with("..")) {
            Some(start) => real_path(start).join(path.strip_prefix(start).unwrap_or(path)),
            None => self.working_folder.join(path),
        }
    }

    fn is_in_project(&self) -> bool {
        self.lookup.working_root().is_some()
            || self.working_folder.ancestors().any(|folder| folder.join(".git").exists())
    }
}

fn entries_of(folder: &Path) -> io::Result<Vec<(PathBuf, fs::FileType)>> {
    let describe = |entry: fs::DirEntry| Ok((entry.file_name().into(), entry.file_type()?));
    fs::read_dir(folder)?.map(|entry| describe(entry?)).collect()
}
