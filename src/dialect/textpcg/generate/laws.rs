//! Laws for the functions and the text of numbers, which all engines share.

use super::calls::close_numbers;
use crate::dialect::generate::{Choices, Law};

/// `A`, `B` and `C` stand for numbers that are equal or nearly so, and `N` for a small integer.
const LAWS: &[(&str, [&str; 2])] = &[
    ("`between` is two comparisons", ["(between A B C)", "(and (>= A B) (<= A C))"]),
    ("`<` is the opposite of `>=`", ["(< A B)", "(not (>= A B))"]),
    ("`>` is `<` the other way round", ["(> A B)", "(< B A)"]),
    ("`=` is `<=` and `>=` at once", ["(= A B)", "(and (<= A B) (>= A B))"]),
    ("`!=` is `<` or `>`", ["(!= A B)", "(or (< A B) (> A B))"]),
    ("`xor` is `!=` on booleans", ["(xor (< A B) (< A C))", "(!= (< A B) (< A C))"]),
    ("`min` gives the first of the smallest", ["(min A B)", "(if (<= A B) A B)"]),
    ("`max` gives the first of the largest", ["(max A B)", "(if (>= A B) A B)"]),
    ("`-` undoes `+`", ["(- (+ N 1000) 1000)", "N"]),
    ("`^` is repeated `*`", ["(^ N 3)", "(* N (* N N))"]),
    ("`/` rounds toward zero", ["(/ (- 0 N) 4)", "(- 0 (/ N 4))"]),
    ("`random` includes its limits", ["(random N N)", "N"]),
    ("an integer prints as it is written", ["N", "\"N\""]),
    ("a float prints as it is written", ["N.25", "\"N.25\""]),
    ("a whole float prints with `.0`", ["(* N 1.0)", "\"N.0\""]),
];

pub(super) fn choose(choices: &mut Choices<'_>) -> Law {
    let (name, expressions) = choices.pick(LAWS);
    let [a, b, c] = close_numbers(choices, true);
    let operands = [('A', a), ('B', b), ('C', c), ('N', choices.between(-999..=999).to_string())];
    let programs = expressions.map(|expression| {
        let filled =
            operands.iter().fold(expression.to_owned(), |text, (name, number)| text.replace(*name, number));
        format!("(set main_text (+ \"\" {filled}));\n")
    });
    Law { name, programs, input: String::new() }
}
