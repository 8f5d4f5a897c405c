//! Laws for the built-in functions and the text of numbers, which all engines share.

use super::expressions::{EXTREMES, FRACTIONS};
use crate::dialect::generate::{Choices, Law};

/// MEW starts with a number, and MUK has no value. Lines are parted by `;`, and the last value of
/// MEW is printed.
const LAWS: &[(&str, [&str; 2])] = &[
    (
        "CONVERSION undoes TRANSFORM",
        ["MUK USED TRANSFORM ON MEW;MUK USED CONVERSION;LEVEL MEW LIKE MEW LESS MUK", "LEVEL MEW 0"],
    ),
    ("TRANSFORM gives what GROWL prints", ["MEW USED TRANSFORM", "LEVEL MEW LIKE MEW"]),
    (
        "CONVERSION ignores white space and a zero exponent",
        ["MEW USED TRANSFORM;MEW USED CONVERSION ON ' ' JOIN MEW JOIN 'e0 '", "LEVEL MEW LIKE MEW"],
    ),
    ("MIMIC reads what ROAR wrote", ["MEW USED ROAR ON 'a';MEW USED MIMIC ON 'a'", "MEW USED ROAR ON 'a'"]),
    ("FLY mirrors CUT", ["MEW USED CUT ON 0 LESS MEW;LEVEL MEW LIKE 0 LESS MEW", "MEW USED FLY"]),
    (
        "CLAMP is symmetric about 0",
        ["MEW USED CLAMP ON 0 LESS MEW;LEVEL MEW LIKE 0 LESS MEW", "MEW USED CLAMP"],
    ),
    (
        "METRONOME stays within its range",
        [
            "MUK USED METRONOME ON 2.5;IS MUK STRONGER THAN 2 OR MUK WEAKER THAN 0?;LEVEL MEW LIKE MUK;OKAY",
            "LEVEL MUK 0",
        ],
    ),
];

pub(super) fn choose(choices: &mut Choices<'_>) -> Law {
    let number = match choices.below(3) {
        0 => choices.pick(&FRACTIONS).to_owned(),
        1 => choices.pick(&EXTREMES).to_owned(),
        _ => format!("{}.{}", choices.between(-999..=999), choices.between(0..=u32::MAX)),
    };
    let (name, programs) = choices.pick(LAWS);
    let program =
        |body| format!("WILD MEW APPEARED;WILD MUK APPEARED;LEVEL MEW {number};{body};MEW USED GROWL;");
    Law { name, programs: programs.map(|body| program(body).replace(';', "\n")), input: String::new() }
}
