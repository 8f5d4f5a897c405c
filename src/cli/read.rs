//! Reading files and standard input, never beyond a limit.

use std::fs::File;
use std::io::{self, Read};
use std::path::Path;

use super::pool::SourcePermit;
use super::status::{Failure, Status};
use super::write::lock_if_linked;
use crate::limit::{Limit, MAX_CAPTURED_BYTES, MAX_SOURCE_BYTES};

/// Version 0.1.0 saved worlds up to this size, so it cannot shrink.
pub(crate) const MAX_TOML_BYTES: usize = 64 << 20;

/// What a file holds, which decides how large it may be.
#[derive(Clone, Copy)]
pub(crate) enum FileKind {
    Program,
    /// A configuration, a case's options or a world.
    Toml,
    /// A case's input or expected output.
    CaseData,
}

impl FileKind {
    fn max_bytes(self) -> usize {
        match self {
            Self::Program => MAX_SOURCE_BYTES,
            Self::Toml => MAX_TOML_BYTES,
            Self::CaseData => MAX_CAPTURED_BYTES,
        }
    }

    fn too_large(self, path: &Path) -> Failure {
        match self {
            Self::Program => Failure::too_large(path.display(), Limit::SourceSize),
            Self::CaseData => Failure::too_large(path.display(), Limit::OutputSize),
            Self::Toml => {
                let problem =
                    format!("the file is larger than the TOML size limit of {} MiB", MAX_TOML_BYTES >> 20);
                Failure::about(path.display(), problem).with_status(Status::LimitReached)
            }
        }
    }

    fn bytes_or_failure(self, path: &Path, read: io::Result<Option<Vec<u8>>>) -> Result<Vec<u8>, Failure> {
        read.map_err(|error| Failure::io("read", path, &error))?.ok_or_else(|| self.too_large(path))
    }
}

pub(crate) fn read_file(path: &Path, kind: FileKind) -> Result<Vec<u8>, Failure> {
    kind.bytes_or_failure(path, open_and_read(path, kind, drop))
}

/// Reads a program, after waiting until the other workers hold few enough large ones.
pub(crate) fn read_with_permit(path: &Path) -> Result<(Vec<u8>, Option<SourcePermit>), Failure> {
    let mut permit = None;
    let read = open_and_read(path, FileKind::Program, |size| permit = SourcePermit::wait_for(size));
    Ok((FileKind::Program.bytes_or_failure(path, read)?, permit))
}

/// Reads a program from standard input, which messages call `name`.
pub(crate) fn read_stdin(name: &Path) -> Result<Vec<u8>, Failure> {
    FileKind::Program.bytes_or_failure(name, read_at_most(io::stdin().lock(), 0, MAX_SOURCE_BYTES))
}

/// All that `reader` has, or `None` if that is more than `max_bytes`. A pipe or a device has no
/// `known_size`, and passes 0.
pub(crate) fn read_at_most(
    reader: impl Read,
    known_size: u64,
    max_bytes: usize,
) -> io::Result<Option<Vec<u8>>> {
    if known_size > max_bytes as u64 {
        return Ok(None);
    }
    let mut bytes = Vec::new();
    bytes.try_reserve_exact(known_size as usize)?;
    reader.take(max_bytes as u64 + 1).read_to_end(&mut bytes)?;
    Ok((bytes.len() <= max_bytes).then_some(bytes))
}

fn open_and_read(path: &Path, kind: FileKind, on_size: impl FnOnce(u64)) -> io::Result<Option<Vec<u8>>> {
    let file = File::open(path)?;
    let metadata = file.metadata()?;
    on_size(metadata.len());
    let _link_lock = lock_if_linked(&metadata);
    read_at_most(file, metadata.len(), kind.max_bytes())
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn the_limit_is_exact_whatever_size_was_announced() {
        let content = vec![7; 50_000];
        for known_size in [0, 10, 50_000] {
            let read = |max_bytes| read_at_most(&content[..], known_size, max_bytes).unwrap();
            assert_eq!((read(50_000), read(49_999)), (Some(content.clone()), None));
        }
    }
}
