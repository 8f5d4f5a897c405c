//! What the checker finds in a valid battle.

mod blocks;
mod facts;
mod loops;
mod paths;
mod rosters;
mod transcript;

pub(super) use rosters::check_strict;

use super::program::Program;
use super::view::Tree;
use crate::diagnostic::Findings;

pub(super) fn check(tree: &Tree<'_>, program: &Program, findings: &mut Findings<'_>) {
    transcript::check(tree, program, findings);
    paths::check(program, findings);
}
