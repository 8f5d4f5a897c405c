//! What the checker finds in a valid battle.

mod blocks;
mod facts;
mod loops;
mod paths;
mod portable;
mod rosters;
mod transcript;

use super::program::Program;
use super::view::Tree;
use crate::diagnostic::{Findings, Scope};

pub(super) fn check(tree: &Tree<'_>, program: &Program, findings: &mut Findings<'_>) {
    // Open PokéBattle is a language in its own right, so the rules of Strict give it no warning.
    if findings.is_strict() {
        rosters::check_strict(program, findings);
    }
    if findings.covers(Scope::Analysis) {
        rosters::check_names(program, findings);
        transcript::check(tree, program, findings);
        paths::check(program, findings);
    }
    if findings.covers(Scope::Portability) {
        portable::check(tree, program, findings);
    }
}
