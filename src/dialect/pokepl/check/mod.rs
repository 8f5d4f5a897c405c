//! What can be worked out about a valid program without running it.

mod constant;
mod graph;
mod path;
mod states;
mod unused;
mod variable_set;
mod wording;

use super::program::Program;
use crate::diagnostic::Findings;

pub(super) fn check(program: &Program, findings: &mut Findings<'_>) {
    let graph = graph::build(program, findings);
    let reported_steps = states::check(program, &graph, findings);
    unused::check(program, &graph, &reported_steps, findings);
}
