mod assist;
mod check;
mod format;
mod robustness;
mod run;
mod syntax;

use crate::Dialect;
use crate::document::testing::Bench;

const BENCH: Bench = Bench(Dialect::PokePl);

/// `lines` after the declarations of ABRA and MUK. ` / ` separates lines.
fn program(lines: &str) -> String {
    format!("WILD ABRA APPEARED\nWILD MUK APPEARED\n{}\n", lines.replace(" / ", "\n"))
}
