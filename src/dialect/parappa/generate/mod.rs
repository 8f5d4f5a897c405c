//! Random tapes. Purely random cells soon leave the tape, so most are built from loops and jumps
//! whose lengths fit.

mod spell;
mod tape;

use arbitrary::{Result, Unstructured};

use crate::dialect::Sample;
use crate::options::RunOptions;

pub(super) fn generate(choices: &mut Unstructured<'_>) -> Result<Sample> {
    let halt_on_eof = choices.int_in_range(0..=7)? == 7;
    let highest_byte = *choices.choose(&[3, 8, u8::MAX])?;
    let tape = tape::generate(choices, highest_byte)?;
    let length = choices.int_in_range(0..=24)?;
    let input = (0..length).map(|_| choices.int_in_range(0..=highest_byte)).collect::<Result<_>>()?;
    Ok(Sample {
        text: spell::spell(&tape, choices)?,
        respelt: spell::spell(&tape, choices)?,
        input,
        options: RunOptions { halt_on_eof, ..RunOptions::default() },
    })
}
