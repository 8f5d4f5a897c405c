//! Reading files and standard input, never beyond a limit.

use std::fs::File;
use std::io::{self, Read};
use std::path::Path;

use super::pool::Room;
use super::status::Failure;
use super::write::hold_if_linked;
use crate::headroom;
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
            Failure::too_large(path.display(), limit)
        })
    }
}

pub(crate) fn read_file(path: &Path, bound: Bound) -> Result<Vec<u8>, Failure> {
    bound.judge(path, open_and_read(path, bound, drop))
}

/// Reads a program once the other workers leave room for it.
pub(crate) fn read_in_turn(path: &Path) -> Result<(Vec<u8>, Option<Room>), Failure> {
    let mut room = None;
    let read = open_and_read(path, Bound::Source, |size| room = Room::wait_for(size));
    Ok((Bound::Source.judge(path, read)?, room))
}

pub(crate) fn read_file_if_present(path: &Path, bound: Bound) -> Result<Option<Vec<u8>>, Failure> {
    match open_and_read(path, bound, drop) {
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
    mut reader: impl Read,
    known_size: u64,
    max_bytes: usize,
) -> io::Result<Option<Vec<u8>>> {
    const MIN_GROWTH_BYTES: usize = 8 << 10;
    if known_size > max_bytes as u64 {
        return Ok(None);
    }
    let mut bytes = Vec::new();
    // The buffer is grown here, since doubling it for the last byte could exhaust the memory.
    let mut room = known_size as usize + 1;
    while room > 0 {
        headroom::ensure(room).map_err(|_| io::ErrorKind::OutOfMemory)?;
        bytes.try_reserve_exact(room)?;
        if reader.by_ref().take(room as u64).read_to_end(&mut bytes)? < room {
            return Ok(Some(bytes));
        }
        room = bytes.len().max(MIN_GROWTH_BYTES).min(max_bytes + 1 - bytes.len());
    }
    Ok(None)
}

fn open_and_read(path: &Path, bound: Bound, announce_size: impl FnOnce(u64)) -> io::Result<Option<Vec<u8>>> {
    let file = File::open(path)?;
    let metadata = file.metadata()?;
    announce_size(metadata.len());
    let _no_rewrite_under_way = hold_if_linked(&metadata);
    read_at_most(file, metadata.len(), bound.bytes())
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
