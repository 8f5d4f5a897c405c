//! What the tools can find in a script.

use crate::diagnostic::{Category, Example, Fixes, Rule};

pub(super) static ALL: &[&Rule] = &[
    &SYNTAX_ERROR,
    &UNKNOWN_NAME,
    &ARGUMENT_COUNT,
    &MISSING_FIELD,
    &INVALID_PLACE,
    &BARE_NAME,
    &LITERAL_TOO_LARGE,
    &TYPE_MISMATCH,
    &DIVISION_BY_ZERO,
    &NUMBER_OUT_OF_RANGE,
    &CHOICE_OUT_OF_RANGE,
    &REVERSED_RANGE,
    &ITERATOR_OUTSIDE_FEOIR,
    &READ_ONLY_VARIABLE,
    &POSITION_SET_TO_FALSE,
    &UNREACHABLE_CODE,
    &NEGATIVE_REGISTER,
    &MISSING_SEMICOLON,
    &MALFORMED_TAG,
    &NOT_PORTABLE,
];

pub(super) static SYNTAX_ERROR: Rule = Rule {
    name: "syntax-error",
    category: Category::Syntax,
    fixes: Fixes::SafeIf(
        "it moves an operator to the front, removes commas between arguments, turns single quotes into double ones, or puts `;` for another mark after a call",
    ),
    summary: "The text is not a list of calls in parentheses.",
    harm: "The script can be neither run nor formatted.",
    example: Some(Example {
        bad: "(if (6 < (get 0)) (say \"Many.\"));\n",
        good: "(if (< 6 (get 0)) (say \"Many.\"));\n",
    }),
};

pub(super) static UNKNOWN_NAME: Rule = Rule {
    name: "unknown-name",
    category: Category::Invalid,
    fixes: Fixes::SafeIf(
        "it mends a [plain typo](#fixes), replaces a sign such as `==` that has only one meaning, or adds `get` to a lone variable",
    ),
    summary: "A function or variable does not exist.",
    harm: "The script has no meaning, so `pokerun` refuses it. It can still be formatted.",
    example: Some(Example { bad: "(sya (get player.nmae));\n", good: "(say (get player.name));\n" }),
};

pub(super) static ARGUMENT_COUNT: Rule = Rule {
    name: "argument-count",
    category: Category::Invalid,
    fixes: Fixes::Unsafe,
    summary: "A call has too few or too many arguments.",
    harm: "The script has no meaning, so `pokerun` refuses it.",
    example: Some(Example { bad: "(set 0 (- 1));\n", good: "(set 0 (- 0 1));\n" }),
};

pub(super) static MISSING_FIELD: Rule = Rule {
    name: "missing-field",
    category: Category::Invalid,
    fixes: Fixes::Unsafe,
    summary: "A room or an object is named without one of its fields.",
    harm: "Only fields hold values, so `pokerun` refuses the script.",
    example: Some(Example { bad: "(say (get player));\n", good: "(say (get player.name));\n" }),
};

pub(super) static INVALID_PLACE: Rule = Rule {
    name: "invalid-place",
    category: Category::Invalid,
    fixes: Fixes::SafeIf("it only takes the quotes off a variable's name"),
    summary: "The first argument of `get` or `set` is neither a register's number nor a variable's name.",
    harm: "A place cannot be computed or quoted, so `pokerun` refuses the script.",
    example: Some(Example { bad: "(get (- 1 1));\n", good: "(get 0);\n" }),
};

pub(super) static BARE_NAME: Rule = Rule {
    name: "bare-name",
    category: Category::Invalid,
    fixes: Fixes::SafeIf("it adds `get` to a variable, or mends a [plain typo](#fixes)"),
    summary: "A name stands where a value belongs.",
    harm: "A variable is read with `get` and a string needs quotes, so `pokerun` refuses the script.",
    example: Some(Example { bad: "(say player.name);\n", good: "(say (get player.name));\n" }),
};

pub(super) static LITERAL_TOO_LARGE: Rule = Rule {
    name: "literal-too-large",
    category: Category::Invalid,
    fixes: Fixes::None,
    summary: "A number does not fit its 32-bit type.",
    harm: "No value can stand for it, so `pokerun` refuses the script.",
    example: Some(Example { bad: "(set 0 3000000000);\n", good: "(set 0 3e9);\n" }),
};

pub(super) static TYPE_MISMATCH: Rule = Rule {
    name: "type-mismatch",
    category: Category::Analysis,
    fixes: Fixes::None,
    summary: "A function or variable is given a type that it does not take.",
    harm: "The call gives Error instead of doing its work.",
    example: Some(Example {
        bad: "(set 0 (get player.hitpoints));\n(say (get 0));\n",
        good: "(set 0 (get player.hitpoints));\n(say (+ \"\" (get 0)));\n",
    }),
};

pub(super) static DIVISION_BY_ZERO: Rule = Rule {
    name: "division-by-zero",
    category: Category::Analysis,
    fixes: Fixes::None,
    summary: "A divisor is always zero, or zero is raised to a negative power.",
    harm: "The call gives Error.",
    example: Some(Example {
        bad: "(set 0 0);\n(/ (get player.attack) (get 0));\n",
        good: "(set 0 2);\n(/ (get player.attack) (get 0));\n",
    }),
};

pub(super) static NUMBER_OUT_OF_RANGE: Rule = Rule {
    name: "number-out-of-range",
    category: Category::Analysis,
    fixes: Fixes::None,
    summary: "A result is always too large for its type, or no number at all.",
    harm: "The call gives Error.",
    example: Some(Example { bad: "(set 0 (^ 2 31));\n", good: "(set 0 (^ 2.0 31));\n" }),
};

pub(super) static CHOICE_OUT_OF_RANGE: Rule = Rule {
    name: "choice-out-of-range",
    category: Category::Analysis,
    fixes: Fixes::None,
    summary: "The index of `choose` is a constant or a random number that can miss its choices.",
    harm: "When the index misses, no choice is evaluated and the call gives Error. `random` includes its upper limit, and choices count from 0.",
    example: Some(Example {
        bad: "(say (choose (random 0 2) \"Heads.\" \"Tails.\"));\n",
        good: "(say (choose (random 0 1) \"Heads.\" \"Tails.\"));\n",
    }),
};

pub(super) static REVERSED_RANGE: Rule = Rule {
    name: "reversed-range",
    category: Category::Analysis,
    fixes: Fixes::None,
    summary: "The upper limit of `random` is always below the lower.",
    harm: "The call always gives the lower limit, so nothing is random.",
    example: Some(Example { bad: "(set 0 (random 6 1));\n", good: "(set 0 (random 1 6));\n" }),
};

pub(super) static ITERATOR_OUTSIDE_FEOIR: Rule = Rule {
    name: "iterator-outside-feoir",
    category: Category::Analysis,
    fixes: Fixes::None,
    summary: "`object_iterator` is used outside `feoir`.",
    harm: "It names no object there, so the call gives Error.",
    example: Some(Example {
        bad: "(set object_iterator.visible true);\n",
        good: "(feoir (set object_iterator.visible true));\n",
    }),
};

pub(super) static READ_ONLY_VARIABLE: Rule = Rule {
    name: "read-only-variable",
    category: Category::Analysis,
    fixes: Fixes::None,
    summary: "`set` is used on a variable that only the game can change.",
    harm: "The call changes nothing and gives Error.",
    example: Some(Example {
        bad: "(set combat.vulnerable_to_attack false);\n",
        good: "(defend true true true true);\n",
    }),
};

pub(super) static POSITION_SET_TO_FALSE: Rule = Rule {
    name: "position-set-to-false",
    category: Category::Analysis,
    fixes: Fixes::None,
    summary: "A `combat.player_position_…` is set to false.",
    harm: "Either boolean moves the player to that side, so the call does the opposite of what it says.",
    example: Some(Example {
        bad: "(set combat.player_position_front false);\n",
        good: "(set combat.player_position_far_front true);\n",
    }),
};

pub(super) static UNREACHABLE_CODE: Rule = Rule {
    name: "unreachable-code",
    category: Category::Analysis,
    fixes: Fixes::None,
    summary: "A branch is never taken, or an argument of `and` or `or` never evaluated.",
    harm: "Either the code is not needed or what selects it is wrong.",
    example: Some(Example {
        bad: "(set 0 1);\n(say (choose (get 0) \"Welcome.\" \"Back again?\"));\n",
        good: "(say (choose (get 0) \"Welcome.\" \"Back again?\"));\n(set 0 1);\n",
    }),
};

pub(super) static NEGATIVE_REGISTER: Rule = Rule {
    name: "negative-register",
    category: Category::Analysis,
    fixes: Fixes::None,
    summary: "A register has a negative number.",
    harm: "It is an ordinary register here, but the game keeps negative numbers for its variables, so the script would behave differently there.",
    example: Some(Example { bad: "(set -1 5);\n", good: "(set 0 5);\n" }),
};

pub(super) static MISSING_SEMICOLON: Rule = Rule {
    name: "missing-semicolon",
    category: Category::Analysis,
    fixes: Fixes::Safe,
    summary: "A top-level call has no `;` after it.",
    harm: "The script runs, but the game warns about it, and a misplaced `)` is harder to see.",
    example: Some(Example { bad: "(say \"Hello.\")\n", good: "(say \"Hello.\");\n" }),
};

pub(super) static MALFORMED_TAG: Rule = Rule {
    name: "malformed-tag",
    category: Category::Analysis,
    fixes: Fixes::Unsafe,
    summary: "A string has something like a colour tag that is none.",
    harm: "The player sees it as text, and the colour does not change.",
    example: Some(Example {
        bad: "(set main_text \"<bg_black>Night falls.\");\n",
        good: "(set main_text \"<bg=black>Night falls.\");\n",
    }),
};

pub(super) static NOT_PORTABLE: Rule = Rule {
    name: "not-portable",
    category: Category::Portability,
    fixes: Fixes::None,
    summary: "The original game refuses the script, or runs it otherwise.",
    harm: "The script works here, but not in the game. [The table of differences](textpcg.md#differences-from-the-original) lists the cases.",
    example: Some(Example { bad: "(set player.hit_chance 1);\n", good: "(set player.hit_chance 1.0);\n" }),
};
