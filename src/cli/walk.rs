//! Finding the programs in a folder.

use std::path::{Path, PathBuf};
use std::sync::mpsc;

use ignore::{DirEntry, WalkBuilder, WalkState};

use super::config::Lookup;
use super::paths::real_path;
use super::status::Failure;
use crate::dialect::Dialect;

/// The programs below `folder` in order of path, then whatever got in the way. It follows no link.
pub(crate) fn programs_in(folder: &Path, lookup: &Lookup, threads: usize) -> Vec<Result<PathBuf, Failure>> {
    // Inside a repository, a `.gitignore` above its top does not count.
    let is_in_repository = real_path(folder).ancestors().any(|above| above.join(".git").exists());
    let mut builder = WalkBuilder::new(folder);
    builder.hidden(false).ignore(false).require_git(is_in_repository).threads(threads);
    let (sender, found) = mpsc::channel();
    let visit = |entry: Result<DirEntry, ignore::Error>| {
        let (finding, state) = match entry.map_err(unreadable).and_then(|entry| classify(entry, lookup)) {
            Ok(Entry::Program(path)) => (Ok(path), WalkState::Continue),
            Ok(Entry::Folder) => return WalkState::Continue,
            Ok(Entry::Other) => return WalkState::Skip,
            Err(failure) => (Err(failure), WalkState::Skip),
        };
        sender.send(finding).map_or(WalkState::Quit, |()| state)
    };
    builder.build_parallel().run(|| Box::new(&visit));
    let mut found: Vec<_> = found.try_iter().collect();
    found.sort_unstable_by(|a, b| {
        a.as_ref().map(|path| path.as_os_str()).cmp(&b.as_ref().map(|path| path.as_os_str()))
    });
    found
}

enum Entry {
    Program(PathBuf),
    Folder,
    Other,
}

fn classify(entry: DirEntry, lookup: &Lookup) -> Result<Entry, Failure> {
    let is_folder = entry.file_type().is_some_and(|kind| kind.is_dir());
    let is_program = entry.file_type().is_some_and(|kind| kind.is_file())
        && Dialect::using_extension_of(entry.path()).next().is_some();
    Ok(if entry.depth() == 0 {
        Entry::Folder
    } else if !(is_folder || is_program)
        || entry.file_name() == ".git"
        || lookup.skips(entry.path(), is_folder)?
    {
        Entry::Other
    } else if is_folder {
        Entry::Folder
    } else {
        Entry::Program(entry.into_path())
    })
}

fn unreadable(error: ignore::Error) -> Failure {
    match error {
        ignore::Error::WithDepth { err, .. } => unreadable(*err),
        ignore::Error::WithPath { path, err } => match err.io_error() {
            Some(cause) => Failure::io("read", &path, cause),
            None => Failure::about(path.display(), err),
        },
        other => Failure::new(other.to_string()),
    }
}
