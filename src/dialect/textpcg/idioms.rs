//! How a script says what other languages have a word for.

use crate::syntax::{HintTable, hint_for};

pub(super) const BLOCK: &str =
    "to do several things in a row, join them after an empty string: `(+ \"\" a b …)`";
pub(super) const VARIABLES: &str =
    "a script cannot declare variables; keep a value in a numbered register, as in `(set 0 5)` and `(get 0)`";

/// Other names for a function that exists.
const SYNONYMS: HintTable = &[
    (&["==", "===", "eq", "eq?", "eql", "eqv?", "equal", "equal?", "equals", "string=", "string=?"], "="),
    (&["<>", "/=", "!==", "~=", "≠", "neq", "ne", "not="], "!="),
    (&["=<", "≤", "le", "lte"], "<="),
    (&["=>", "≥", "ge", "gte"], ">="),
    (&["lt", "less"], "<"),
    (&["gt", "greater"], ">"),
    (&["&&"], "and"),
    (&["||"], "or"),
    (&["add", "plus", "sum", "concat", "append", "join", "string-append", ".."], "+"),
    (&["sub", "subtract", "minus", "−", "–"], "-"),
    (&["mul", "multiply", "times", "×"], "*"),
    (&["div", "divide", "quotient", "÷"], "/"),
    (&["**", "pow", "power", "expt"], "^"),
    (&["rand", "randint", "rnd", "roll"], "random"),
    (&["set!", "setq", "setf", ":=", "assign"], "set"),
    (&["foreach", "for-each", "for_each", "each"], "feoir"),
    (&["switch", "case", "select", "nth"], "choose"),
    (&["delete", "remove", "kill"], "destroy"),
    (&["clone", "spawn"], "copy"),
    (&["block", "guard"], "defend"),
];

/// Functions that do not exist, and what to write in their place.
const ADVICE: HintTable = &[
    (&["do", "begin", "progn", "seq", "sequence"], BLOCK),
    (&["let", "let*", "var", "const", "int", "float", "defvar", "defparameter"], VARIABLES),
    (
        &[
            "print",
            "println",
            "printf",
            "princ",
            "puts",
            "display",
            "write",
            "echo",
            "format",
            "log",
            "console.log",
        ],
        "`(say \"Hello\")` prints as the caller's speech, and `(set main_text (+ (get main_text) \"Hello\"))` prints plainly",
    ),
    (&["mod", "%", "modulo", "rem", "remainder"], "the remainder of `a` by `b` is `(- a (* b (/ a b)))`"),
    (
        &["define", "defun", "def", "defn", "lambda", "fn", "function"],
        "a script cannot define functions or names; keep a value in a numbered register, as in `(set 0 5)`",
    ),
    (
        &["while", "for", "loop", "repeat", "dotimes", "dolist", "until"],
        "the only loop is `feoir`, over the objects in the room; `pokerun --repeat N` runs the whole script N times",
    ),
    (&["cond", "elif", "elseif"], "nest the tests: `(if a x (if b y z))`"),
    (&["then", "else"], "`if` needs no keywords: `(if condition a b)` gives `a` or else `b`"),
    (&["when"], "`(if condition action)` needs no third argument"),
    (&["unless"], "write `(if (not condition) action)`"),
    (&["return", "exit", "quit", "break"], "a script always runs to its end; put the rest inside an `if`"),
    (&["++", "inc", "incf", "+=", "--", "dec", "decf", "-="], "store the new value: `(set 0 (+ (get 0) 1))`"),
    (
        &["str", "string", "tostring", "to_string", "number->string"],
        "`(+ \"\" x)` turns a value into a string",
    ),
    (&["abs"], "the absolute value of `x` is `(max x (- 0 x))`"),
    (&["neg", "negate"], "the negative of `x` is `(- 0 x)`"),
    (&["sqrt"], "the square root of `x` is `(^ x 0.5)`"),
    (
        &["floor", "ceil", "ceiling", "round", "truncate"],
        "a float cannot become an integer, but `/` on two integers rounds toward zero",
    ),
    (&["nand"], "write `(not (and a b))`"),
    (&["nor"], "write `(not (or a b))`"),
    (&["xnor"], "write `(= a b)`"),
    (
        &["read", "input", "ask", "read-line"],
        "a script has no input; it reads registers and the world, which `pokerun --world FILE` gives",
    ),
    (
        &["list", "cons", "car", "cdr", "array", "vector"],
        "there are no lists; `(choose index a b …)` picks a value by its index",
    ),
];

pub(super) fn synonym_of(word: &str) -> Option<&'static str> {
    hint_for(SYNONYMS, word)
}

pub(super) fn advice_for(word: &str) -> Option<&'static str> {
    hint_for(ADVICE, word)
}
