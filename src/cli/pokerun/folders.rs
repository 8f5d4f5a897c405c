//! The real files that a program may reach.

use std::io;
use std::path::{Path, PathBuf};

use cap_std::ambient_authority;
use cap_std::fs::Dir;

use crate::cli::paths::real_path;
use crate::cli::read::read_at_most;
use crate::cli::status::{Failure, reason};
use crate::limit::{Limit, MAX_TEXT_BYTES};
use crate::runtime::{FileError, Files, Text};
use crate::source::{Source, SourceError};

/// The working folder and those that `--allow-dir` adds, each with all below it.
pub(super) struct Folders {
    added: Vec<Folder>,
    /// Opened when a program first asks for a file, which most never do.
    working: Option<Folder>,
}

struct Folder {
    real: PathBuf,
    handle: Dir,
}

impl Folders {
    pub(super) fn new(added: &[PathBuf]) -> Result<Self, Failure> {
        let open =
            |path: &PathBuf| Folder::open(path).map_err(|error| Failure::io("open the folder", path, &error));
        Ok(Self { added: added.iter().map(open).collect::<Result<_, _>>()?, working: None })
    }

    /// Picks the folder by where the path leads now. The handle keeps the access inside it even if
    /// a link changes meanwhile.
    fn locate(&mut self, path: &str) -> Result<(&Dir, PathBuf), FileError> {
        /// Longer than any system allows, and short enough to copy.
        const MAX_PATH_BYTES: usize = 1 << 17;
        if path.len() > MAX_PATH_BYTES {
            return Err(FileError::Other("file name too long".to_owned()));
        }
        if self.working.is_none() {
            self.working = Some(Folder::open(Path::new("."))?);
        }
        let real = real_path(Path::new(path));
        let mut folders = self.working.iter().chain(&self.added);
        let found = folders.find_map(|folder| Some((&folder.handle, real.strip_prefix(&folder.real).ok()?)));
        let (handle, below) = found.ok_or(FileError::Outside)?;
        if path.is_empty() || path.ends_with('/') {
            return Err(FileError::NotFound);
        }
        // Opening a pipe or a device could wait for ever.
        if below.as_os_str().is_empty() || handle.metadata(below).is_ok_and(|metadata| !metadata.is_file()) {
            return Err(FileError::Other("it is not a regular file".to_owned()));
        }
        Ok((handle, below.to_owned()))
    }
}

impl Folder {
    fn open(path: &Path) -> io::Result<Self> {
        Ok(Self { handle: Dir::open_ambient_dir(path, ambient_authority())?, real: real_path(path) })
    }
}

impl Files for Folders {
    fn read(&mut self, path: &str) -> Result<Text, FileError> {
        let (folder, below) = self.locate(path)?;
        let file = folder.open(below)?;
        let bytes = read_at_most(&file, file.metadata()?.len(), MAX_TEXT_BYTES)?;
        let bytes = bytes.ok_or(FileError::Limit(Limit::StringSize))?;
        let text = if encoding_rs::Encoding::for_bom(&bytes).is_some() {
            Text::new(Source::decode(bytes)?.text())
        } else {
            Text::new(str::from_utf8(&bytes).map_err(|_| FileError::Other("it is not UTF-8".to_owned()))?)
        };
        text.map_err(FileError::Limit)
    }

    fn write(&mut self, path: &str, content: &Text) -> Result<(), FileError> {
        let (folder, below) = self.locate(path)?;
        Ok(folder.write(below, content.as_str().as_bytes())?)
    }
}

impl From<SourceError> for FileError {
    fn from(error: SourceError) -> Self {
        Self::Other(error.to_string())
    }
}

impl From<io::Error> for FileError {
    fn from(error: io::Error) -> Self {
        match error.kind() {
            io::ErrorKind::NotFound => Self::NotFound,
            // cap-std's own refusal has no number from the system.
            io::ErrorKind::PermissionDenied if error.raw_os_error().is_none() => Self::Outside,
            _ => Self::Other(reason(&error)),
        }
    }
}
