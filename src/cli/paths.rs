//! Where a path really leads.

use std::path::{Path, PathBuf};

/// The absolute path without links or `..`, as far as it exists. The rest stays as it is written.
pub(crate) fn real_path(path: &Path) -> PathBuf {
    let resolved = path.ancestors().find_map(|known| {
        // On Windows, std's own function gives `\\?\C:\a`, which is no prefix of a user's `C:\a\b`.
        let real =
            dunce::canonicalize(if known.as_os_str().is_empty() { Path::new(".") } else { known }).ok()?;
        Some(real.components().chain(path.strip_prefix(known).ok()?.components()).collect())
    });
    resolved.unwrap_or_else(|| path.to_owned())
}

/// The folder that holds `path`, which is `.` for a bare name.
pub(crate) fn folder_of(path: &Path) -> &Path {
    path.parent().filter(|folder| !folder.as_os_str().is_empty()).unwrap_or(Path::new("."))
}

pub(crate) fn has_extension(path: &Path, extension: &str) -> bool {
    path.extension().is_some_and(|found| found.eq_ignore_ascii_case(extension))
}
