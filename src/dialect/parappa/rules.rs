use crate::diagnostic::{Category, Example, Fixes, Rule};

pub(super) static ALL: &[&Rule] = &[
    &TRAILING_SPACE,
    &MISSING_HALT,
    &PAST_THE_END,
    &LOOK_ALIKE,
    &COMMAND_IN_PROSE,
    &SURPLUS_DOTS,
    &DOT_AFTER_SPACE,
    &DOTS_IN_CELL_ZERO,
    &UNREACHABLE_CODE,
    &NOT_PORTABLE,
];

/// Prints a line break and halts.
const NEWLINE: &str = "□··○··· □\n";

pub(super) static TRAILING_SPACE: Rule = Rule {
    name: "trailing-space",
    category: Category::Analysis,
    fixes: Fixes::Safe,
    summary: "A space, which is the halt command, ends a line.",
    harm: "Editors and pre-commit hooks trim such spaces without a word. The halt is then gone, and every later cell moves one place to the left.",
    example: Some(Example { bad: "□··○··· \n", good: NEWLINE }),
};

pub(super) static MISSING_HALT: Rule = Rule {
    name: "missing-halt",
    category: Category::Analysis,
    fixes: Fixes::Unsafe,
    summary: "No cell of the tape is 16.",
    harm: "The program can only loop for ever or fail at the end of the tape. Usually an editor has trimmed its last space.",
    example: Some(Example {
        bad: "□□△····○···✕·····\n", good: "□□△····○···✕····· □\n"
    }),
};

pub(super) static PAST_THE_END: Rule = Rule {
    name: "past-the-end",
    category: Category::Analysis,
    fixes: Fixes::Unsafe,
    summary: "Every run passes the end of the tape.",
    harm: "Beyond the last cell nothing can print or halt, so the run ends in an error.",
    example: Some(Example {
        bad: "□··○···△··········· □\n", good: "□··○···△·········· □\n"
    }),
};

pub(super) static LOOK_ALIKE: Rule = Rule {
    name: "look-alike",
    category: Category::Analysis,
    fixes: Fixes::Unsafe,
    summary: "A character looks like a command, but is ignored.",
    harm: "A false button gives its dots to the cell before it, a false dot leaves its cell too low, and a no-break space does not halt.",
    example: Some(Example { bad: "□··×··· □\n", good: "□··✕··· □\n" }),
};

pub(super) static COMMAND_IN_PROSE: Rule = Rule {
    name: "command-in-prose",
    category: Category::Analysis,
    fixes: Fixes::Unsafe,
    summary: "A note holds a space, an `R` or an `L`, which are commands.",
    harm: "The language has no comments, only characters that it ignores. A space between two words halts the program, and `R` and `L` add cells.",
    example: Some(Example {
        bad: "□··○···(Line break) □\n", good: "□··○···(line_break) □\n"
    }),
};

pub(super) static SURPLUS_DOTS: Rule = Rule {
    name: "surplus-dots",
    category: Category::Analysis,
    fixes: Fixes::SafeIf("the cell does not have exactly 16 dots, which may have been meant as a halt"),
    summary: "A cell has more than 15 dots.",
    harm: "Dots stop counting at 15. Sixteen dots do not halt, and more may mean that a button is missing.",
    example: Some(Example {
        bad: "□○·················△··· □\n", good: "□○···············△··· □\n"
    }),
};

pub(super) static DOT_AFTER_SPACE: Rule = Rule {
    name: "dot-after-space",
    category: Category::Analysis,
    fixes: Fixes::Unsafe,
    summary: "A dot follows a space, and turns its 16 into 15.",
    harm: "The cell pushes the accumulator and does not halt. Line breaks and ignored text between the two make no difference.",
    example: Some(Example { bad: "□·· ·○··· □\n", good: NEWLINE }),
};

pub(super) static DOTS_IN_CELL_ZERO: Rule = Rule {
    name: "dots-in-cell-zero",
    category: Category::Analysis,
    fixes: Fixes::Unsafe,
    summary: "Dots come before the first button.",
    harm: "They set cell 0. A run starts with cell 1, so only a jump reaches them.",
    example: Some(Example { bad: "··○··· □\n", good: NEWLINE }),
};

pub(super) static UNREACHABLE_CODE: Rule = Rule {
    name: "unreachable-code",
    category: Category::Analysis,
    fixes: Fixes::Unsafe,
    summary: "No run reaches these cells.",
    harm: "They do nothing, which suggests a stray space or a jump of the wrong length. Cells that only fill a gap can be bare buttons, which are never reported.",
    example: Some(Example { bad: "□·· ○··· □\n", good: NEWLINE }),
};

pub(super) static NOT_PORTABLE: Rule = Rule {
    name: "not-portable",
    category: Category::Portability,
    fixes: Fixes::None,
    summary: "A 7 pops at random while the accumulator is 0.",
    harm: "Here that pops nothing, but the original interpreter loses its stack.",
    example: Some(Example {
        bad: "□··○·······△··· □\n", good: "□··□○·······△··· □\n"
    }),
};
