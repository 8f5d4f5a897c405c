//! Laws for the arithmetic and the arrays that all engines share.

use super::NUMBERS;
use crate::dialect::generate::Choices;
use crate::dialect::pokelang::word::Word;

/// Each program starts with two numbers on the stack, which are not 0, and prints what it leaves.
const LAWS: &[(&str, [&str; 2])] = &[
    ("`-` undoes `+`", ["dup rot3 + swap -", "pop"]),
    ("`/` undoes `*`", ["dup rot3 * swap /", "pop"]),
    ("`*` distributes over `+`", ["swap dup rot3 swap 1 + * swap -", "*"]),
    ("`/` rounds down", ["dup rot3 - swap / 1 +", "/"]),
    ("`<` is the opposite of `>=`", ["< 1 swap -", ">="]),
    ("`>` is `<` the other way round", [">", "swap <"]),
    ("`<=` agrees with the difference", ["<=", "- 1 <"]),
    ("`get` gives what `put` stored", ["[ rot3 [ 1 2 ] swap 1 put 1 get rot3 pop pop", "swap pop"]),
    ("`arrpop` undoes `append`", ["[ 1 ] swap append arrpop", "[ 1 ] swap"]),
    ("`join` appends each element", ["[ rot3 ] [ 1 2 ] join", "[ rot3 ] 1 append 2 append"]),
];

/// A law's name, its two programs and their input.
pub(super) fn choose(choices: &mut Choices<'_>) -> (&'static str, [Vec<Word>; 2], String) {
    let (name, programs) = choices.pick(LAWS);
    let word = |text: &str| text.parse().map(Word::Number).ok().or_else(|| Word::named(text));
    let programs =
        programs.map(|text| ["read", "read"].into_iter().chain(text.split(' ')).filter_map(word).collect());
    let [first, second] = [(); 2].map(|()| {
        let number: i128 = choices.pick(&NUMBERS).parse().unwrap_or_default();
        Some(number + i128::from(choices.near(0))).filter(|&number| number != 0).unwrap_or(1)
    });
    (name, programs, format!("{first} {second}\n"))
}
