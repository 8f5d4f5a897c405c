//! What the tools can find in a battle.

use crate::diagnostic::{Category, Example, Fixes, Rule};

pub(super) static ALL: &[&Rule] = &[
    &SYNTAX_ERROR,
    &UNKNOWN_NAME,
    &WRONG_EDITION,
    &EARLY_MOVE,
    &UNBALANCED_BLOCK,
    &TURN_ORDER,
    &INCOMPLETE_SWITCH,
    &BENCHED_POKEMON,
    &RENAMED_FOE,
    &UNLEARNT_MOVE,
    &LATER_SPECIES,
    &WRONG_EFFECTIVENESS,
    &STACK_UNDERFLOW,
    &TYPE_MISMATCH,
    &MISSING_MARK,
    &MISSING_KEY,
    &DIVISION_BY_ZERO,
    &LOOP_TEST,
    &UNSHARED_LOAD,
    &AMBIGUOUS_EDITION,
    &FALSE_COMMENT,
    &NOT_PORTABLE,
];

/// A battle between two species, a sentence a line.
macro_rules! battle {
    ($player:literal vs $foe:literal $(, $line:literal)*) => {
        concat!("Go! ", $player, "!\nFoe GARY sends out ", $foe, "!\n" $(, $line, "\n")*)
    };
}

pub(super) static SYNTAX_ERROR: Rule = Rule {
    name: "syntax-error",
    category: Category::Syntax,
    fixes: Fixes::SafeIf(
        "the sentence only lacks its `!`, is worded as in the games, or has a [plain typo](#fixes)",
    ),
    summary: "Some text is none of a battle's sentences.",
    harm: "The program can be neither run nor formatted.",
    example: Some(Example {
        bad: battle!("PIKACHU" vs "EEVEE", "Foe EEVEE used TACKLE!"),
        good: battle!("PIKACHU" vs "EEVEE", "Foe EEVEE uses TACKLE!"),
    }),
};

pub(super) static UNKNOWN_NAME: Rule = Rule {
    name: "unknown-name",
    category: Category::Invalid,
    fixes: Fixes::RESPELLING,
    summary: "A species does not exist, or a move has no word.",
    harm: "Species are the program's numbers and moves are its words, so it has no meaning.",
    example: Some(Example {
        bad: battle!("PIKACHOO" vs "EEVEE", "Foe EEVEE uses TACKEL!"),
        good: battle!("PIKACHU" vs "EEVEE", "Foe EEVEE uses TACKLE!"),
    }),
};

pub(super) static WRONG_EDITION: Rule = Rule {
    name: "wrong-edition",
    category: Category::Invalid,
    fixes: Fixes::Unsafe,
    summary: "A move has a word only in the other edition.",
    harm: "The editions give SCRATCH and THUNDERSHOCK different words, so one program cannot mix them.",
    example: Some(Example {
        bad: battle!("PIKACHU" vs "PERSIAN", "Foe PERSIAN uses SLASH!", "PIKACHU uses THUNDERBOLT!"),
        good: battle!("PIKACHU" vs "EEVEE", "Foe EEVEE uses TACKLE!"),
    }),
};

pub(super) static EARLY_MOVE: Rule = Rule {
    name: "early-move",
    category: Category::Invalid,
    fixes: Fixes::None,
    summary: "A move comes before both sides have sent out a Pokémon.",
    harm: "The move has no user or no target.",
    example: Some(Example {
        bad: "Go! EEVEE!\nEEVEE uses TACKLE!\n",
        good: battle!("EEVEE" vs "PIKACHU", "EEVEE uses TACKLE!"),
    }),
};

pub(super) static UNBALANCED_BLOCK: Rule = Rule {
    name: "unbalanced-block",
    category: Category::Invalid,
    fixes: Fixes::None,
    summary: "A block is never closed, or a move closes none.",
    harm: "Blocks are made before the program runs, so each `{` needs its `}`.",
    example: Some(Example {
        bad: battle!("PIKACHU" vs "EEVEE", "PIKACHU uses THUNDERSHOCK!  // {", "Foe EEVEE uses TACKLE!      // 25"),
        good: battle!(
            "PIKACHU" vs "EEVEE",
            "PIKACHU uses THUNDERSHOCK!  // {",
            "Foe EEVEE uses TACKLE!      // 25",
            "PIKACHU uses THUNDERBOLT!   // }"
        ),
    }),
};

pub(super) static TURN_ORDER: Rule = Rule {
    name: "turn-order",
    category: Category::GameRule,
    fixes: Fixes::None,
    summary: "A side acts twice in one turn, or switches after the other side's move.",
    harm: "The original interpreter refuses the battle. A side with nothing to do can switch, even to the same Pokémon.",
    example: Some(Example {
        bad: battle!("EEVEE" vs "PIKACHU", "EEVEE uses TACKLE!", "EEVEE uses TACKLE!"),
        good: battle!(
            "EEVEE" vs "PIKACHU",
            "Foe GARY calls back PIKACHU!",
            "Foe GARY sends out PIKACHU!",
            "EEVEE uses TACKLE!",
            "EEVEE uses TACKLE!"
        ),
    }),
};

pub(super) static INCOMPLETE_SWITCH: Rule = Rule {
    name: "incomplete-switch",
    category: Category::GameRule,
    fixes: Fixes::None,
    summary: "A Pokémon is recalled with none sent out next, or sent out with none recalled.",
    harm: "The original interpreter refuses the battle.",
    example: Some(Example {
        bad: battle!("PIKACHU" vs "EEVEE", "Go! MEW!"),
        good: battle!("PIKACHU" vs "EEVEE", "PIKACHU! That's enough! Come back!", "Go! MEW!"),
    }),
};

pub(super) static BENCHED_POKEMON: Rule = Rule {
    name: "benched-pokemon",
    category: Category::GameRule,
    fixes: Fixes::Unsafe,
    summary: "A Pokémon that is not active moves or is recalled.",
    harm: "The original interpreter refuses the battle. If a switch was forgotten, a TACKLE pushes the wrong number.",
    example: Some(Example {
        bad: battle!("EEVEE" vs "PIKACHU", "RATTATA uses TACKLE!"),
        good: battle!("EEVEE" vs "PIKACHU", "EEVEE uses TACKLE!"),
    }),
};

pub(super) static RENAMED_FOE: Rule = Rule {
    name: "renamed-foe",
    category: Category::GameRule,
    fixes: Fixes::SafeIf("the name is a [plain typo](#fixes) of one that is used more often"),
    summary: "The foe's name changes.",
    harm: "The original interpreter refuses the battle.",
    example: Some(Example {
        bad: battle!("PIKACHU" vs "EEVEE", "Foe BROCK calls back EEVEE!", "Foe BROCK sends out ONIX!"),
        good: battle!("PIKACHU" vs "EEVEE", "Foe GARY calls back EEVEE!", "Foe GARY sends out ONIX!"),
    }),
};

pub(super) static UNLEARNT_MOVE: Rule = Rule {
    name: "unlearnt-move",
    category: Category::GameRule,
    fixes: Fixes::Unsafe,
    summary: "A Pokémon uses a move that it does not learn by level in the first generation.",
    harm: "The original interpreter refuses the battle.",
    example: Some(Example {
        bad: battle!("PIKACHU" vs "MEOWTH", "PIKACHU uses TACKLE!"),
        good: battle!("EEVEE" vs "MEOWTH", "EEVEE uses TACKLE!"),
    }),
};

pub(super) static LATER_SPECIES: Rule = Rule {
    name: "later-species",
    category: Category::GameRule,
    fixes: Fixes::None,
    summary: "A released battle has a species from after the first 151.",
    harm: "The original interpreter does not know it. Build larger numbers by arithmetic.",
    example: Some(Example {
        bad: battle!("EEVEE" vs "TOGEPI", "EEVEE uses TACKLE!"),
        good: battle!("EEVEE" vs "CLEFAIRY", "EEVEE uses TACKLE!"),
    }),
};

pub(super) static WRONG_EFFECTIVENESS: Rule = Rule {
    name: "wrong-effectiveness",
    category: Category::GameRule,
    fixes: Fixes::Safe,
    summary: "In a released battle, the sentence on a move's effectiveness is missing, wrong or out of place.",
    harm: "The original interpreter refuses the battle.",
    example: Some(Example {
        bad: battle!("EEVEE" vs "ONIX", "EEVEE uses TACKLE!", "Foe ONIX uses TACKLE!"),
        good: battle!("EEVEE" vs "ONIX", "EEVEE uses TACKLE!", "It's not very effective!", "Foe ONIX uses TACKLE!"),
    }),
};

pub(super) static STACK_UNDERFLOW: Rule = Rule {
    name: "stack-underflow",
    category: Category::Analysis,
    fixes: Fixes::None,
    summary: "A word needs more objects than the stack has.",
    harm: "The run stops there with an error.",
    example: Some(Example {
        bad: battle!("EEVEE" vs "MANKEY", "Foe MANKEY uses KARATECHOP!  // outi"),
        good: battle!("EEVEE" vs "MANKEY", "EEVEE uses TACKLE!           // 56", "Foe MANKEY uses KARATECHOP!  // outi"),
    }),
};

pub(super) static TYPE_MISMATCH: Rule = Rule {
    name: "type-mismatch",
    category: Category::Analysis,
    fixes: Fixes::None,
    summary: "A word gets an object of the wrong type.",
    harm: "The run stops there with an error.",
    example: Some(Example {
        bad: battle!("MEW" vs "MANKEY", "MEW uses MEGAPUNCH!          // [", "Foe MANKEY uses KARATECHOP!  // outi"),
        good: battle!("EEVEE" vs "MANKEY", "EEVEE uses TACKLE!           // 56", "Foe MANKEY uses KARATECHOP!  // outi"),
    }),
};

pub(super) static MISSING_MARK: Rule = Rule {
    name: "missing-mark",
    category: Category::Analysis,
    fixes: Fixes::None,
    summary: "`]` finds no `[` on the stack.",
    harm: "The run stops there with an error.",
    example: Some(Example {
        bad: battle!("MEW" vs "HITMONCHAN", "Foe HITMONCHAN uses THUNDERPUNCH!  // ]"),
        good: battle!(
            "MEW" vs "HITMONCHAN",
            "MEW uses MEGAPUNCH!                // [",
            "Foe HITMONCHAN uses THUNDERPUNCH!  // ]"
        ),
    }),
};

pub(super) static MISSING_KEY: Rule = Rule {
    name: "missing-key",
    category: Category::Analysis,
    fixes: Fixes::None,
    summary: "`load` asks for a key that nothing has stored.",
    harm: "The run stops there with an error.",
    example: Some(Example {
        bad: battle!("EEVEE" vs "BUTTERFREE", "EEVEE uses TACKLE!            // 12", "Foe BUTTERFREE uses PSYBEAM!  // load"),
        good: battle!(
            "EEVEE" vs "BUTTERFREE",
            "EEVEE uses TACKLE!              // 12",
            "Foe BUTTERFREE uses TACKLE!     // 133",
            "Foe BUTTERFREE uses CONFUSION!  // store",
            "EEVEE uses TACKLE!              // 12",
            "Foe BUTTERFREE uses PSYBEAM!    // load"
        ),
    }),
};

pub(super) static DIVISION_BY_ZERO: Rule = Rule {
    name: "division-by-zero",
    category: Category::Analysis,
    fixes: Fixes::None,
    summary: "The divisor is always 0.",
    harm: "The run stops there with an error. In the released edition, a TACKLE on MEW pushes 0.",
    example: Some(Example {
        bad: battle!(
            "TENTACOOL" vs "EEVEE",
            "TENTACOOL uses ACID!                  // read",
            "Foe EEVEE uses TACKLE!                // 72",
            "Foe EEVEE uses TACKLE!                // 72",
            "TENTACOOL uses WATERGUN!              // -",
            "TENTACOOL uses HYDROPUMP!             // /"
        ),
        good: battle!(
            "TENTACOOL" vs "EEVEE",
            "TENTACOOL uses ACID!       // read",
            "Foe EEVEE uses TACKLE!     // 72",
            "TENTACOOL uses HYDROPUMP!  // /"
        ),
    }),
};

pub(super) static LOOP_TEST: Rule = Rule {
    name: "loop-test",
    category: Category::Analysis,
    fixes: Fixes::None,
    summary: "The test of a `while` leaves no number.",
    harm: "`while` pops a number after each run of its test, so the run stops there with an error.",
    example: Some(Example {
        bad: battle!(
            "PIKACHU" vs "MAGNEMITE",
            "Foe MAGNEMITE uses THUNDERSHOCK!  // {",
            "It's not very effective!",
            "PIKACHU uses THUNDERBOLT!         // }",
            "It's not very effective!",
            "Foe MAGNEMITE uses THUNDERSHOCK!  // {",
            "It's not very effective!",
            "PIKACHU uses THUNDERBOLT!         // }",
            "It's not very effective!",
            "PIKACHU! That's enough! Come back!",
            "Go! MEOWTH!",
            "Foe GARY calls back MAGNEMITE!",
            "Foe GARY sends out EEVEE!",
            "MEOWTH uses SCRATCH!              // while"
        ),
        good: battle!(
            "PIKACHU" vs "ODDISH",
            "PIKACHU uses THUNDERSHOCK!          // {",
            "It's not very effective!",
            "Foe ODDISH uses ACID!               // read",
            "Foe GARY calls back ODDISH!",
            "Foe GARY sends out EEVEE!",
            "PIKACHU uses THUNDERBOLT!           // }",
            "Foe GARY calls back EEVEE!",
            "Foe GARY sends out MEOWTH!",
            "PIKACHU uses THUNDERSHOCK!          // {",
            "PIKACHU uses THUNDERBOLT!           // }",
            "Foe MEOWTH uses SCRATCH!            // while"
        ),
    }),
};

pub(super) static UNSHARED_LOAD: Rule = Rule {
    name: "unshared-load",
    category: Category::Analysis,
    fixes: Fixes::None,
    summary: "A loaded array is changed, and its key is loaded again before the array is stored back.",
    harm: "`load` gives a copy, so the change is lost. The original interpreter shares the array by mistake, and some programs rely on that.",
    example: Some(Example {
        bad: battle!(
            "BUTTERFREE" vs "HITMONCHAN",
            "BUTTERFREE uses TACKLE!            // 107",
            "Foe HITMONCHAN uses MEGAPUNCH!     // [",
            "Foe HITMONCHAN uses THUNDERPUNCH!  // ]",
            "It's super effective!",
            "BUTTERFREE uses CONFUSION!         // store",
            "It's super effective!",
            "BUTTERFREE uses TACKLE!            // 107",
            "*",
            "BUTTERFREE uses PSYBEAM!           // load",
            "It's super effective!",
            "*",
            "Foe GARY calls back HITMONCHAN!",
            "Foe GARY sends out HITMONLEE!",
            "BUTTERFREE uses TACKLE!            // 106",
            "Foe HITMONLEE uses ROLLINGKICK!    // append",
            "It's not very effective!",
            "*",
            "Foe GARY calls back HITMONLEE!",
            "Foe GARY sends out HITMONCHAN!",
            "BUTTERFREE uses TACKLE!            // 107",
            "BUTTERFREE uses PSYBEAM!           // load"
        ),
        good: battle!(
            "BUTTERFREE" vs "HITMONCHAN",
            "BUTTERFREE uses TACKLE!            // 107",
            "Foe HITMONCHAN uses MEGAPUNCH!     // [",
            "Foe HITMONCHAN uses THUNDERPUNCH!  // ]",
            "It's super effective!",
            "BUTTERFREE uses CONFUSION!         // store",
            "It's super effective!",
            "BUTTERFREE uses TACKLE!            // 107",
            "*",
            "BUTTERFREE uses TACKLE!            // 107",
            "*",
            "BUTTERFREE uses PSYBEAM!           // load",
            "It's super effective!",
            "*",
            "Foe GARY calls back HITMONCHAN!",
            "Foe GARY sends out HITMONLEE!",
            "BUTTERFREE uses TACKLE!            // 106",
            "Foe HITMONLEE uses ROLLINGKICK!    // append",
            "It's not very effective!",
            "BUTTERFREE uses CONFUSION!         // store"
        ),
    }),
};

pub(super) static AMBIGUOUS_EDITION: Rule = Rule {
    name: "ambiguous-edition",
    category: Category::Analysis,
    fixes: Fixes::Unsafe,
    summary: "The edition had to be guessed, and the other one gives the battle another meaning.",
    harm: "A TACKLE on MEW pushes 0 in the released edition and 151 in the draft, so quoting the battle with `>` changes its result.",
    example: Some(Example {
        bad: battle!("EEVEE" vs "MEW", "EEVEE uses TACKLE!"),
        good: concat!("// edition: released\n", battle!("EEVEE" vs "MEW", "EEVEE uses TACKLE!")),
    }),
};

pub(super) static FALSE_COMMENT: Rule = Rule {
    name: "false-comment",
    category: Category::Analysis,
    fixes: Fixes::Unsafe,
    summary: "A sentence starts with another language's comment mark, such as `#`.",
    harm: "Punctuation in a name does not count, so the sentence takes effect as if the mark were not there.",
    example: Some(Example {
        bad: battle!("EEVEE" vs "MANKEY", "# EEVEE uses TACKLE!"),
        good: battle!("EEVEE" vs "MANKEY", "// EEVEE uses TACKLE!"),
    }),
};

pub(super) static NOT_PORTABLE: Rule = Rule {
    name: "not-portable",
    category: Category::Portability,
    fixes: Fixes::SafeIf("it only rewrites a sentence in its full form, or corrects a remark"),
    summary: "The original interpreter refuses the battle, or runs it otherwise.",
    harm: "It has no draft edition and no loose forms, and lets fewer Pokémon use some moves. Its `/` multiplies, its numbers are doubles, and it does not print the final stack.",
    example: Some(Example {
        bad: battle!("EEVEE" vs "MANKEY", "EEVEE uses TACKLE!", "Enemy MANKEY uses KARATE CHOP!"),
        good: battle!("EEVEE" vs "MANKEY", "EEVEE uses TACKLE!", "Foe MANKEY uses KARATECHOP!"),
    }),
};
