//! Laws hold for what all engines share, such as built-in functions and the text of numbers.

use crate::dialect::Dialect;
use crate::dialect::generate::{Choices, Law};
use crate::differential::generate::MAX_STEPS;
use crate::differential::generator::generator;
use crate::differential::{Failing, Mismatch, Oracle, Run, Trial};
use crate::runtime::Ending;

/// Tests one of the dialect's laws. Its programs are small already, so nothing shrinks them.
pub(crate) fn examine_law(dialect: Dialect, bytes: &[u8]) -> Option<Failing> {
    broken(dialect, generator(dialect).law(&mut Choices::new(bytes)))
}

pub(super) fn broken(dialect: Dialect, Law { name, programs, input }: Law) -> Option<Failing> {
    let [first, second] = programs
        .map(|text| Trial { input: input.clone().into_bytes(), ..Trial::of_text(dialect, text, MAX_STEPS) });
    let runs = [Run::reference(&first)?, Run::reference(&second)?];
    if runs[0].outcome.ending != Ending::Invalid && runs[0].visible_difference(&runs[1]).is_none() {
        return None;
    }
    let other = second.short_form().map_or(second.text, |(_, short)| short);
    let mismatch = Mismatch::new(Oracle::Law, format!("it does not hold that {name}"))
        .showing("other program", other)
        .showing_runs(["run", "other run"], [&runs[0], &runs[1]]);
    Some(Failing { trial: first, mismatch })
}
