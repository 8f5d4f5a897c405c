//! What the tools can find in PokeStack. Most rules are those of a battle, with examples in words.

use crate::diagnostic::{Example, Fixes, Rule};
use crate::dialect::pokelang::rules as battle;

pub(super) static ALL: &[&Rule] = &[
    &SYNTAX_ERROR,
    &UNKNOWN_NAME,
    &UNBALANCED_BLOCK,
    &with_example(&battle::STACK_UNDERFLOW, "1 +\n", "1 2 +\n"),
    &with_example(&battle::TYPE_MISMATCH, "\"Hi\" outa\n", "\"Hi\" { outa } fold\n"),
    &with_example(&battle::MISSING_MARK, "1 2 ]\n", "[ 1 2 ]\n"),
    &with_example(&battle::MISSING_KEY, "42 1 store 1 load\n", "1 42 store 1 load\n"),
    &Rule {
        harm: "The run stops there with an error.",
        ..with_example(&battle::DIVISION_BY_ZERO, "read 0 /\n", "read 2 /\n")
    },
    &with_example(&battle::LOOP_TEST, "{ } { outn } while\n", "{ read } { outn } while\n"),
    &with_example(
        &battle::UNSHARED_LOAD,
        "1 [ ] store\n1 load 5 append pop\n1 load\n",
        "1 [ ] store\n1 1 load 5 append store\n1 load\n",
    ),
    &NOT_PORTABLE,
];

const fn with_example(rule: &Rule, bad: &'static str, good: &'static str) -> Rule {
    Rule { example: Some(Example { bad, good }), ..*rule }
}

pub(super) static SYNTAX_ERROR: Rule = Rule {
    fixes: Fixes::Unsafe,
    summary: "A text is not closed on its line, or has an unknown escape.",
    ..with_example(&battle::SYNTAX_ERROR, "\"Hello { outa } fold\n", "\"Hello\" { outa } fold\n")
};

pub(super) static UNKNOWN_NAME: Rule = Rule {
    fixes: Fixes::SafeIf("it only puts spaces around brackets, or mends a [plain typo](#fixes)"),
    summary: "Something is no word, integer or text.",
    harm: "A program cannot declare names of its own, so it has no meaning.",
    ..with_example(&battle::UNKNOWN_NAME, "[1 2] { dup * } map\n", "[ 1 2 ] { dup * } map\n")
};

pub(super) static UNBALANCED_BLOCK: Rule = Rule {
    summary: "A block is never closed, or a `}` closes none.",
    ..with_example(&battle::UNBALANCED_BLOCK, "{ 1 exec\n", "{ 1 } exec\n")
};

pub(super) static NOT_PORTABLE: Rule = Rule {
    fixes: Fixes::None,
    summary: "The original interpreter refuses the program, or runs it otherwise.",
    harm: "It has no text literals. Its `/` multiplies, its numbers are doubles, and it does not print the final stack.",
    ..with_example(&battle::NOT_PORTABLE, "6 7 *\n", "6 7 * outi\n")
};
