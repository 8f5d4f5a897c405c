//! Random battles: `plan` decides what happens, and `spell` writes it down in two ways.

mod plan;
mod spell;

use arbitrary::{Result, Unstructured};

use crate::dialect::Sample;
use crate::options::RunOptions;

pub(super) fn generate(choices: &mut Unstructured<'_>) -> Result<Sample> {
    let strict = rarely(choices, 4)?;
    let options = RunOptions { strict, halt_on_eof: rarely(choices, 4)?, ..RunOptions::default() };
    let names = spell::Names::choose(choices, strict)?;
    let plan = plan::Plan::choose(choices, names.roster_sizes())?;
    let text = spell::spell(choices, &plan, &names)?;
    let respelt = spell::spell(choices, &plan, &names)?;
    Ok(Sample { text, respelt, input: plan.input, options })
}

/// True once in `times`, and false once the bytes run out.
fn rarely(choices: &mut Unstructured<'_>, times: u8) -> Result<bool> {
    Ok(choices.int_in_range(1..=times)? == times)
}
