//! Writing a file so that only its content changes, and a failure leaves the old content whole.

use std::fs::{self, File, Metadata};
use std::io::{self, Read, Seek, SeekFrom, Write};
use std::path::Path;
use std::sync::{Mutex, MutexGuard, PoisonError};

use tempfile::NamedTempFile;

use super::console::Console;
use super::paths::{folder_of, real_path};
use super::status::Failure;

const TEMPORARY_PREFIX: &str = ".pokekit-";

/// Writes to the place that a flag such as `-o` names: a file, a pipe, a device, or `-`.
pub(crate) fn write_output(path: &Path, bytes: &[u8], console: &mut Console) -> Result<(), Failure> {
    if path.as_os_str() == "-" || is_same_file(path, Path::new("/dev/stdout")) {
        console.print_file(bytes.to_vec());
        return Ok(());
    }
    // A descriptor may stand for a regular file, which the shell has opened and must keep.
    let is_descriptor =
        ["/dev/fd", "/dev/stderr", "/proc/self/fd"].iter().any(|start| path.starts_with(start));
    if !is_descriptor && fs::metadata(path).ok().is_none_or(|metadata| metadata.is_file()) {
        return write_file(path, bytes);
    }
    match File::options().append(true).open(path).and_then(|mut stream| stream.write_all(bytes)) {
        Err(error) if error.kind() != io::ErrorKind::BrokenPipe => Err(Failure::io("write", path, &error)),
        _ => Ok(()),
    }
}

/// Whether writing to `output` would destroy the file `input`, under any of its names.
pub(crate) fn would_overwrite(output: &Path, input: &Path) -> bool {
    output.as_os_str() != "-" && input.is_file() && is_same_file(output, input)
}

/// Creates the regular file at `path`, or replaces its content.
pub(crate) fn write_file(path: &Path, bytes: &[u8]) -> Result<(), Failure> {
    let written = match fs::metadata(path) {
        Ok(metadata) if metadata.is_file() => replace(&real_path(path), &metadata, bytes),
        Ok(_) => Err(io::Error::other("it is not a regular file")),
        Err(error) if error.kind() != io::ErrorKind::NotFound => Err(error),
        // A rename would replace the link, and not create the file that it names.
        Err(_) if path.is_symlink() => fs::write(path, bytes),
        Err(_) => create(path, bytes),
    };
    written.map_err(|error| Failure::io("write", path, &error))
}

/// A file with several names is rewritten in place, and another worker may have it under another
/// name. Whoever reads or writes one holds this lock.
pub(super) fn lock_if_linked(metadata: &Metadata) -> Option<MutexGuard<'static, ()>> {
    static LINKED_FILES: Mutex<()> = Mutex::new(());
    #[cfg(unix)]
    let is_linked = metadata.is_file() && std::os::unix::fs::MetadataExt::nlink(metadata) > 1;
    // Windows does not tell. Rewriting in place also keeps a file's access list there, which a rename would lose.
    #[cfg(not(unix))]
    let is_linked = metadata.is_file();
    is_linked.then(|| LINKED_FILES.lock().unwrap_or_else(PoisonError::into_inner))
}

fn is_same_file(a: &Path, b: &Path) -> bool {
    #[cfg(unix)]
    let identity = |path: &Path| {
        use std::os::unix::fs::MetadataExt;
        path.metadata().map(|metadata| (metadata.dev(), metadata.ino())).ok()
    };
    #[cfg(not(unix))]
    let identity = |path: &Path| path.canonicalize().ok();
    identity(a).is_some_and(|a| Some(a) == identity(b))
}

fn create(path: &Path, bytes: &[u8]) -> io::Result<()> {
    // `File::create_new` gives the usual mode, where tempfile's own default is private.
    let mut temporary = tempfile::Builder::new()
        .prefix(TEMPORARY_PREFIX)
        .make_in(folder_of(path), |name| File::create_new(name))?;
    temporary.as_file_mut().write_all(bytes)?;
    temporary.persist(path)?;
    Ok(())
}

/// Renames a new file over the old one if it can stand for it in every way, and else rewrites the
/// old one. That covers a read-only folder, another user's file and a mount point alike.
fn replace(path: &Path, metadata: &Metadata, bytes: &[u8]) -> io::Result<()> {
    // A rename would replace even a file that its owner made read-only.
    let file = File::options().read(true).write(true).open(path)?;
    let link_lock = lock_if_linked(metadata);
    if link_lock.is_none()
        && let Ok(mut temporary) = NamedTempFile::with_prefix_in(TEMPORARY_PREFIX, folder_of(path))
    {
        temporary.as_file_mut().write_all(bytes)?;
        if copy_attributes(&file, temporary.as_file()).is_ok() && temporary.persist(path).is_ok() {
            return Ok(());
        }
    }
    overwrite(file, bytes)
}

/// Copies the owner, the mode and the extended attributes, which hold the access list.
fn copy_attributes(from: &File, to: &File) -> io::Result<()> {
    let metadata = from.metadata()?;
    #[cfg(unix)]
    {
        use std::os::unix::fs::{MetadataExt, fchown};

        use xattr::FileExt;

        let names = |file: &File| match file.list_xattr() {
            Err(error) if error.kind() == io::ErrorKind::Unsupported => Ok(Vec::new()),
            listed => listed.map(Iterator::collect),
        };
        fchown(to, Some(metadata.uid()), Some(metadata.gid()))?;
        let wanted = names(from)?;
        // A new file inherits its folder's default access list.
        for name in names(to)?.iter().filter(|name| !wanted.contains(name)) {
            to.remove_xattr(name)?;
        }
        for name in &wanted {
            to.set_xattr(name, &from.get_xattr(name)?.unwrap_or_default())?;
        }
    }
    to.set_permissions(metadata.permissions())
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
