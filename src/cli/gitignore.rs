//! Which files git ignores.

use std::path::{Path, PathBuf};
use std::rc::Rc;
use std::{env, fs};

use rustc_hash::FxHashMap;

use super::globs::Globs;

/// Reads each ignore file once. All paths here are absolute and free of links.
#[derive(Default)]
pub(crate) struct GitIgnores {
    folders: FxHashMap<PathBuf, Option<Rc<IgnoreFile>>>,
}

/// The globs of one file, linked to those that it outranks.
struct IgnoreFile {
    root: PathBuf,
    globs: Globs,
    outer: Option<Rc<Self>>,
}

impl GitIgnores {
    /// Whether a glob matches `path` itself. The folders above it are not looked at.
    pub(crate) fn matches(&mut self, path: &Path, is_folder: bool) -> bool {
        let innermost = path.parent().and_then(|folder| self.in_force(folder));
        let mut files = std::iter::successors(innermost.as_deref(), |file| file.outer.as_deref());
        files.find_map(|file| file.globs.verdict(path.strip_prefix(&file.root).ok()?, is_folder))
            == Some(true)
    }

    /// The innermost file that holds in `folder`, or `None` outside a repository.
    fn in_force(&mut self, folder: &Path) -> Option<Rc<IgnoreFile>> {
        if let Some(known) = self.folders.get(folder) {
            return known.clone();
        }
        let read = |path: &Path, outer| {
            let globs = Globs::from_gitignore(&read_text(path));
            Rc::new(IgnoreFile { root: folder.to_owned(), globs, outer })
        };
        let outer = if folder.join(".git").exists() {
            let global = global_ignore_file().map(|path| read(&path, None));
            Some(read(&folder.join(".git/info/exclude"), global))
        } else {
            folder.parent().and_then(|parent| self.in_force(parent))
        };
        let innermost = outer.map(|outer| read(&folder.join(".gitignore"), Some(outer)));
        self.folders.insert(folder.to_owned(), innermost.clone());
        innermost
    }
}

/// The user's `core.excludesFile`, or git's default for it.
fn global_ignore_file() -> Option<PathBuf> {
    let home = env::home_dir()?;
    let config_home = env::var_os("XDG_CONFIG_HOME").filter(|folder| !folder.is_empty());
    let git_folder = config_home.map_or_else(|| home.join(".config"), PathBuf::from).join("git");
    let configured = [home.join(".gitconfig"), git_folder.join("config")].iter().find_map(|config| {
        let text = read_text(config);
        let mut settings = text.lines().filter_map(|line| line.split_once('='));
        let (_, value) = settings.rfind(|(key, _)| key.trim().eq_ignore_ascii_case("excludesfile"))?;
        let value = value.trim().trim_matches('"');
        Some(home.join(value.strip_prefix("~/").unwrap_or(value)))
    });
    Some(configured.unwrap_or_else(|| git_folder.join("ignore")))
}

/// Empty if there is no regular file to read.
fn read_text(path: &Path) -> String {
    let bytes = if path.is_file() { fs::read(path).unwrap_or_default() } else { Vec::new() };
    String::from_utf8_lossy(&bytes).into_owned()
}
