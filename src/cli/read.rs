//! Reading files and standard input, never beyond a limit.

use std::fs::File;
use std::io::{self, Read};
use std::path::Path;

use super::status::{Failure, Status};
use super::write::hold_if_linked;
use crate::limit::{Limit, MAX_CAPTURED_BYTES, MAX_SOURCE_BYTES};

/// How much of a file a tool takes in.
#[derive(Clone, Copy)]
pub(crate) enum Bound {
    /// A program, or a file of settings.
    Source,
    /// A case's input or expected output.
    Data,
}

impl Bound {
    fn bytes(self) -> usize {
        match self {
            Self::Source => MAX_SOURCE_BYTES,
            Self::Data => MAX_CAPTURED_BYTES,
        }
    }

    fn judge(self, path: &Path, read: io::Result<Option<Vec<u8>>>) -> Result<Vec<u8>, Failure> {
        read.map_err(|error| Failure::io("read", path, &error))?.ok_or_else(|| {
            let limit = match self {
                Self::Source => Limit::SourceSize,
                Self::Data => Limit::OutputSize,
            };
            Failure::about(path.display(), format!("the file is larger than {limit}"))
                .with_status(Status::LimitReached)
        })
    }
}

pub(crate) fn read_file(path: &Path, bound: Bound) -> Result<Vec<u8>, Failure> {
    bound.judge(path, open_and_read(path, bound))
}

pub(crate) fn read_file_if_present(path: &Path, bound: Bound) -> Result<Option<Vec<u8>>, Failure> {
    match open_and_read(path, bound) {
        Err(error) if error.kind() == io::ErrorKind::NotFound => Ok(None),
        read => bound.judge(path, read).map(Some),
    }
}

/// Reads a program from standard input, which messages call `name`.
pub(crate) fn read_stdin(name: &Path) -> Result<Vec<u8>, Failure> {
    Bound::Source.judge(name, read_at_most(io::stdin().lock(), 0, Bound::Source.bytes()))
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

fn open_and_read(path: &Path, bound: Bound) -> io::Result<Option<Vec<u8>>> {
    let file = File::open(path)?;
    let metadata = file.metadata()?;
    let _no_rewrite_under_way = hold_if_linked(&metadata);
    read_at_most(file, metadata.len(), bound.bytes())
}
