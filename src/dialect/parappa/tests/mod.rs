mod assist;
mod check;
mod format;
mod random;
mod run;
mod syntax;

use super::instruction::Instruction;
use crate::dialect::Dialect;
use crate::document::testing::Bench;

const BENCH: Bench = Bench(Dialect::PaRappa);

/// Writes cells 1 and up, with the `□` that guards a last space.
fn tape(values: &[u8]) -> String {
    let text: String = values.iter().map(|&value| Instruction::ALL[usize::from(value)].spelling()).collect();
    if text.ends_with(' ') { text + "□" } else { text }
}
