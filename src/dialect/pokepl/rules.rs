//! What the tools can find in a program.

use crate::diagnostic::{Category, Example, Fixes, Rule};

pub(super) static ALL: &[&Rule] = &[
    &SYNTAX_ERROR,
    &UNKNOWN_NAME,
    &UNKNOWN_FUNCTION,
    &MISSING_ON,
    &SURPLUS_ON,
    &OUTSIDE_BATTLE,
    &MISPLACED_VALUE,
    &MISPLACED_CONDITION,
    &WRONG_LITERAL,
    &MISSING_LIKE,
    &OLD_SPELLING,
    &UNDECLARED_VARIABLE,
    &DECLARED_TWICE,
    &NO_VALUE,
    &TYPE_MISMATCH,
    &DIVISION_BY_ZERO,
    &UNREACHABLE_CODE,
    &UNUSED_VALUE,
    &ENDLESS_LOOP,
    &NOT_PORTABLE,
];

pub(super) static SYNTAX_ERROR: Rule = Rule {
    name: "syntax-error",
    category: Category::Syntax,
    fixes: Fixes::SafeIf(
        "the line then parses, and the fix mends a [plain typo](#fixes), adds the only keyword or mark that fits, or removes closing punctuation",
    ),
    summary: "A line is no statement of the language, or a block and its `OKAY` do not pair up.",
    harm: "The program can be neither run nor formatted.",
    example: Some(Example { bad: "WILD ABRA APEARED\n", good: "WILD ABRA APPEARED\n" }),
};

pub(super) static UNKNOWN_NAME: Rule = Rule {
    name: "unknown-name",
    category: Category::Invalid,
    fixes: Fixes::RESPELLING,
    summary: "A variable does not have the name of one of the first 151 Pokémon.",
    harm: "No other variable can exist, so the program does not run.",
    example: Some(Example { bad: "WILD ABBRA APPEARED\n", good: "WILD ABRA APPEARED\n" }),
};

pub(super) static UNKNOWN_FUNCTION: Rule = Rule {
    name: "unknown-function",
    category: Category::Invalid,
    fixes: Fixes::RESPELLING,
    summary: "The word after `USED` is not one of the ten functions.",
    harm: "A program cannot define functions, so it does not run.",
    example: Some(Example {
        bad: "WILD ABRA APPEARED\nLEVEL ABRA 1\nABRA USED GROWEL\n",
        good: "WILD ABRA APPEARED\nLEVEL ABRA 1\nABRA USED GROWL\n",
    }),
};

pub(super) static MISSING_ON: Rule = Rule {
    name: "missing-on",
    category: Category::Invalid,
    fixes: Fixes::None,
    summary: "`METRONOME`, `MIMIC` or `ROAR` has no `ON`.",
    harm: "These functions cannot work without a highest number or a file.",
    example: Some(Example {
        bad: "WILD ABRA APPEARED\nABRA USED METRONOME\nABRA USED GROWL\n",
        good: "WILD ABRA APPEARED\nABRA USED METRONOME ON 6\nABRA USED GROWL\n",
    }),
};

pub(super) static SURPLUS_ON: Rule = Rule {
    name: "surplus-on",
    category: Category::Invalid,
    fixes: Fixes::Unsafe,
    summary: "`GROWL` or `SUBSTITUTE` has an `ON`.",
    harm: "These functions work on their user alone, so the value has no meaning.",
    example: Some(Example {
        bad: "WILD ABRA APPEARED\nABRA USED GROWL ON 1\n",
        good: "WILD ABRA APPEARED\nLEVEL ABRA 1\nABRA USED GROWL\n",
    }),
};

pub(super) static OUTSIDE_BATTLE: Rule = Rule {
    name: "outside-battle",
    category: Category::Invalid,
    fixes: Fixes::None,
    summary: "`FIGHT` or `RUN` stands outside any `BATTLE`.",
    harm: "There is no loop to continue or to leave. `RUN` does not end the program.",
    example: Some(Example {
        bad: "WILD ABRA APPEARED\nLEVEL ABRA 1\nABRA USED GROWL\nRUN\n",
        good: "WILD ABRA APPEARED\nLEVEL ABRA 1\nABRA USED GROWL\n",
    }),
};

pub(super) static MISPLACED_VALUE: Rule = Rule {
    name: "misplaced-value",
    category: Category::Invalid,
    fixes: Fixes::None,
    summary: "A number or a string stands where a condition belongs.",
    harm: "No value counts as true or false. Only a comparison does.",
    example: Some(Example {
        bad: "WILD ABRA APPEARED\nLEVEL ABRA 1\nIS ABRA?\n\tABRA USED GROWL\nOKAY\n",
        good: "WILD ABRA APPEARED\nLEVEL ABRA 1\nIS ABRA STRONGER THAN 0?\n\tABRA USED GROWL\nOKAY\n",
    }),
};

pub(super) static MISPLACED_CONDITION: Rule = Rule {
    name: "misplaced-condition",
    category: Category::Invalid,
    fixes: Fixes::None,
    summary: "A condition stands where a number or a string belongs.",
    harm: "A condition is no value: it cannot be stored, calculated with or compared again.",
    example: Some(Example {
        bad: "WILD ABRA APPEARED\nLEVEL ABRA 1\nIS 0 WEAKER THAN ABRA WEAKER THAN 9?\n\tABRA USED GROWL\nOKAY\n",
        good: "WILD ABRA APPEARED\nLEVEL ABRA 1\nIS 0 WEAKER THAN ABRA AND ABRA WEAKER THAN 9?\n\tABRA USED GROWL\nOKAY\n",
    }),
};

pub(super) static WRONG_LITERAL: Rule = Rule {
    name: "wrong-literal",
    category: Category::Invalid,
    fixes: Fixes::Unsafe,
    summary: "`NAME` is followed by a number, or `LEVEL` by a string.",
    harm: "Each of the two assigns one type, and neither converts.",
    example: Some(Example {
        bad: "WILD ABRA APPEARED\nNAME ABRA 1\nABRA USED GROWL\n",
        good: "WILD ABRA APPEARED\nLEVEL ABRA 1\nABRA USED GROWL\n",
    }),
};

pub(super) static MISSING_LIKE: Rule = Rule {
    name: "missing-like",
    category: Category::Invalid,
    fixes: Fixes::Safe,
    summary: "A variable or an expression is assigned without `LIKE`.",
    harm: "Only a literal can follow the name directly.",
    example: Some(Example {
        bad: "WILD ABRA APPEARED\nLEVEL ABRA 1 WITH 2\nABRA USED GROWL\n",
        good: "WILD ABRA APPEARED\nLEVEL ABRA LIKE 1 WITH 2\nABRA USED GROWL\n",
    }),
};

pub(super) static OLD_SPELLING: Rule = Rule {
    name: "old-spelling",
    category: Category::Analysis,
    fixes: Fixes::Unsafe,
    summary: "Venusaur is spelt `VENAUSAUR`.",
    harm: "Both spellings are one variable here, but a reader or a search takes them for two. The original interpreter knows only the old one, so `--portable` leaves it alone.",
    example: Some(Example { bad: "WILD VENAUSAUR APPEARED\n", good: "WILD VENUSAUR APPEARED\n" }),
};

pub(super) static UNDECLARED_VARIABLE: Rule = Rule {
    name: "undeclared-variable",
    category: Category::Analysis,
    fixes: Fixes::None,
    summary: "A variable is used or faints before it has appeared, or after it has fainted.",
    harm: "The run ends there with an error.",
    example: Some(Example {
        bad: "WILD ABRA APPEARED\nLEVEL ABRA 1\nABRA USED GROWL\nWILD ABRA FAINTED\nABRA USED GROWL\n",
        good: "WILD ABRA APPEARED\nLEVEL ABRA 1\nABRA USED GROWL\nABRA USED GROWL\nWILD ABRA FAINTED\n",
    }),
};

pub(super) static DECLARED_TWICE: Rule = Rule {
    name: "declared-twice",
    category: Category::Analysis,
    fixes: Fixes::None,
    summary: "A variable appears while it is already there, often in the second round of a loop.",
    harm: "The run ends there with an error. A block has no scope of its own, so a variable stays until it faints.",
    example: Some(Example {
        bad: "WILD ABRA APPEARED\nLEVEL ABRA 1\nBATTLE ABRA WEAKER THAN 3\n\tWILD MUK APPEARED\n\tABRA LEVELED UP\nOKAY\n",
        good: "WILD ABRA APPEARED\nLEVEL ABRA 1\nBATTLE ABRA WEAKER THAN 3\n\tWILD MUK APPEARED\n\tABRA LEVELED UP\n\tWILD MUK FAINTED\nOKAY\n",
    }),
};

pub(super) static NO_VALUE: Rule = Rule {
    name: "no-value",
    category: Category::Analysis,
    fixes: Fixes::None,
    summary: "A variable is read before it has a value.",
    harm: "The run ends there with an error: a variable that has just appeared is neither 0 nor an empty string.",
    example: Some(Example {
        bad: "WILD ABRA APPEARED\nABRA USED GROWL\n",
        good: "WILD ABRA APPEARED\nLEVEL ABRA 1\nABRA USED GROWL\n",
    }),
};

pub(super) static TYPE_MISMATCH: Rule = Rule {
    name: "type-mismatch",
    category: Category::Analysis,
    fixes: Fixes::None,
    summary: "An operator, a statement or a function gets a string for a number, or a number for a string.",
    harm: "The run ends there with an error. Only `CONVERSION` and `TRANSFORM` change a type.",
    example: Some(Example {
        bad: "WILD ABRA APPEARED\nABRA USED SUBSTITUTE\nABRA LEVELED UP\nABRA USED GROWL\n",
        good: "WILD ABRA APPEARED\nABRA USED SUBSTITUTE\nABRA USED CONVERSION\nABRA LEVELED UP\nABRA USED GROWL\n",
    }),
};

pub(super) static DIVISION_BY_ZERO: Rule = Rule {
    name: "division-by-zero",
    category: Category::Analysis,
    fixes: Fixes::None,
    summary: "The right side of `OVER` is always 0.",
    harm: "The run ends there with an error.",
    example: Some(Example {
        bad: "WILD ABRA APPEARED\nLEVEL ABRA LIKE 1 OVER 0\nABRA USED GROWL\n",
        good: "WILD ABRA APPEARED\nLEVEL ABRA LIKE 1 OVER 10\nABRA USED GROWL\n",
    }),
};

pub(super) static UNREACHABLE_CODE: Rule = Rule {
    name: "unreachable-code",
    category: Category::Analysis,
    fixes: Fixes::None,
    summary: "No path leads to a statement.",
    harm: "It never runs, so either it or what bars the way is a mistake.",
    example: Some(Example {
        bad: "WILD ABRA APPEARED\nLEVEL ABRA 1\nBATTLE ABRA WEAKER THAN 3\n\tRUN\n\tABRA USED GROWL\nOKAY\n",
        good: "WILD ABRA APPEARED\nLEVEL ABRA 1\nBATTLE ABRA WEAKER THAN 3\n\tABRA USED GROWL\n\tRUN\nOKAY\n",
    }),
};

pub(super) static UNUSED_VALUE: Rule = Rule {
    name: "unused-value",
    category: Category::Analysis,
    fixes: Fixes::None,
    summary: "A variable gets a value that nothing reads.",
    harm: "The work is lost. Often the wrong variable is named, here or later.",
    example: Some(Example {
        bad: "WILD ABRA APPEARED\nLEVEL ABRA 1\nLEVEL ABRA 2\nABRA USED GROWL\n",
        good: "WILD ABRA APPEARED\nLEVEL ABRA 2\nABRA USED GROWL\n",
    }),
};

pub(super) static ENDLESS_LOOP: Rule = Rule {
    name: "endless-loop",
    category: Category::Analysis,
    fixes: Fixes::None,
    summary: "Nothing in a `BATTLE` changes its condition, and no `RUN` leaves it.",
    harm: "Once it has begun, the loop never ends. A loop that reads input under a condition that always holds is left alone, since `--halt-on-eof` ends it.",
    example: Some(Example {
        bad: "WILD ABRA APPEARED\nLEVEL ABRA 1\nBATTLE ABRA WEAKER THAN 3\n\tABRA USED GROWL\nOKAY\n",
        good: "WILD ABRA APPEARED\nLEVEL ABRA 1\nBATTLE ABRA WEAKER THAN 3\n\tABRA USED GROWL\n\tABRA LEVELED UP\nOKAY\n",
    }),
};

pub(super) static NOT_PORTABLE: Rule = Rule {
    name: "not-portable",
    category: Category::Portability,
    fixes: Fixes::Safe,
    summary: "The original interpreter lacks something that the program uses, or runs it otherwise.",
    harm: "The program gives another result there, or none. The dialect's page has a table of the differences.",
    example: Some(Example {
        bad: "WILD ABRA APPEARED\nNAME ABRA LIKE (- \"a\" JOIN \"b\" -)\nABRA USED GROWL\n",
        good: "WILD ABRA APPEARED\nNAME ABRA LIKE (-\"a\" JOIN \"b\"-)\nABRA USED GROWL\n",
    }),
};
