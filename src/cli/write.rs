//! Writing a file so that a failure leaves the old one whole.

use std::fs::{self, File, Metadata};
use std::io::{self, Read, Seek, SeekFrom, Write};
use std::path::Path;
use std::sync::{Mutex, MutexGuard, PoisonError};

use tempfile::NamedTempFile;

use super::paths::{folder_of, real_path};
use super::status::Failure;

/// Creates the file at `path`, or replaces its content. Its mode, owner and links stay.
pub(crate) fn write_file(path: &Path, bytes: &[u8]) -> Result<(), Failure> {
    let real = real_path(path);
    let written = match fs::metadata(path) {
        Ok(metadata) if metadata.is_file() => replace(&real, &metadata, bytes),
        Ok(_) => Err(io::Error::other("it is not a regular file")),
        Err(error) if error.kind() == io::ErrorKind::NotFound => {
            draft_beside(&real, None).and_then(|draft| publish(draft, &real, bytes))
        }
        Err(error) => Err(error),
    };
    written.map_err(|error| Failure::io("write", path, &error))
}

/// A file with several names is rewritten in place, and another worker may have it under another
/// name. Whoever reads or writes one holds this lock.
pub(super) fn hold_if_linked(metadata: &Metadata) -> Option<MutexGuard<'static, ()>> {
    static LINKED_FILES: Mutex<()> = Mutex::new(());
    #[cfg(unix)]
    let is_linked = metadata.is_file() && std::os::unix::fs::MetadataExt::nlink(metadata) > 1;
    #[cfg(not(unix))]
    let is_linked = false;
    is_linked.then(|| LINKED_FILES.lock().unwrap_or_else(PoisonError::into_inner))
}

fn replace(path: &Path, metadata: &Metadata, bytes: &[u8]) -> io::Result<()> {
    // A rename would replace even a file that its owner made read-only.
    let file = File::options().read(true).write(true).open(path)?;
    if let Some(_only_writer) = hold_if_linked(metadata) {
        return overwrite(file, bytes);
    }
    match draft_beside(path, Some(metadata)) {
        Ok(draft) => publish(draft, path, bytes),
        // The folder is closed to this user, or the file is somebody else's.
        Err(error) if error.kind() == io::ErrorKind::PermissionDenied => overwrite(file, bytes),
        Err(error) => Err(error),
    }
}

/// An empty file with the owner and mode of `model`, which vanishes unless it is published.
fn draft_beside(path: &Path, model: Option<&Metadata>) -> io::Result<NamedTempFile> {
    let draft = tempfile::Builder::new()
        .prefix(".pokekit-")
        .make_in(folder_of(path), |name| File::create_new(name))?;
    if let Some(model) = model {
        #[cfg(unix)]
        {
            use std::os::unix::fs::{MetadataExt, fchown};
            fchown(draft.as_file(), Some(model.uid()), Some(model.gid()))?;
        }
        draft.as_file().set_permissions(model.permissions())?;
    }
    Ok(draft)
}

fn publish(mut draft: NamedTempFile, path: &Path, bytes: &[u8]) -> io::Result<()> {
    draft.as_file_mut().write_all(bytes)?;
    draft.persist(path)?;
    Ok(())
}

/// Rewrites in place, and puts the old bytes back if that fails.
fn overwrite(mut file: File, new: &[u8]) -> io::Result<()> {
    let mut old = Vec::new();
    file.read_to_end(&mut old)?;
    let (head, growth) = new.split_at(old.len().min(new.len()));
    // The growth goes first: a full disk then shows before any old byte is touched.
    let written = write_at(&mut file, old.len(), growth)
        .and_then(|()| write_at(&mut file, 0, head))
        .and_then(|()| file.set_len(new.len() as u64));
    if written.is_err() {
        // These get as far as the failed write did, which is as far as is needed.
        let _ = file.set_len(old.len() as u64);
        let _ = write_at(&mut file, 0, &old);
    }
    written
}

fn write_at(file: &mut File, offset: usize, bytes: &[u8]) -> io::Result<()> {
    file.seek(SeekFrom::Start(offset as u64))?;
    file.write_all(bytes)
}
