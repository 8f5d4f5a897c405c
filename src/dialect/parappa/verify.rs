//! Checks that two trees are the same program, without using the formatter.

use super::cells::cells;
use super::kind::Kind;
use crate::syntax::Tree;

/// Whether the tapes are equal. Each is followed by endless 0 cells, so those do not count.
pub(super) fn same_program(before: &Tree<'_, Kind>, after: &Tree<'_, Kind>) -> bool {
    let [mut before, mut after] =
        [before, after].map(|tree| cells(tree).map(|cell| cell.instruction().value()).fuse());
    loop {
        match (before.next(), after.next()) {
            (None, None) => return true,
            (old, new) if old.unwrap_or(0) != new.unwrap_or(0) => return false,
            _ => {}
        }
    }
}
