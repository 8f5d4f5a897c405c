//! The dialect's rules.

use crate::diagnostic::{Category, Example, Fixes, Rule};

pub(super) static ALL: &[&Rule] = &[
    &SYNTAX_ERROR,
    &UNKNOWN_NAME,
    &UNKNOWN_MOVE,
    &UNKNOWN_TURN,
    &DUPLICATE_NAME,
    &DUPLICATE_TURN,
    &EMPTY_ROSTER,
    &WRONG_TEAM,
    &WRONG_ROLE,
    &MALFORMED_TURN,
    &MISPLACED_TAG,
    &ROSTER_SIZE,
    &UNKNOWN_SPECIES,
    &BENCHED_POKEMON,
    &UNREACHABLE_CODE,
    &ENDLESS_LOOP,
    &INVALID_CHARACTER,
    &TURN_ORDER,
    &UNKNOWN_WINNER,
    &SUSPICIOUS_NAME,
    &NOT_PORTABLE,
];

/// A whole battle around Red's bench, or around some turns.
macro_rules! battle {
    (bench $bench:literal, winner $winner:literal $(, $number:literal: $first:literal $second:literal)*) => {
        concat!(
            "Trainer 1: Red\n    Pikachu\n", $bench, "Trainer 2: Blue\n    Gengar\n\n",
            "Battle Start!\nTurn 0:\n    Red: Pikachu Go!\n    Blue: Gengar Go!\n\n",
            $("Turn ", $number, ":\n    ", $first, "\n    ", $second, "\n\n",)*
            "Battle End!\nWinner: ", $winner, "\n",
        )
    };
    (bench $bench:literal) => { battle!(bench $bench, winner "Red") };
    ($($number:literal: $first:literal $second:literal),*) => {
        battle!(bench "    Eevee\n", winner "Red" $(, $number: $first $second)*)
    };
}

const PLAIN_BATTLE: &str = battle!(1: "Pikachu uses Tackle!" "Gengar uses Barrier!");
const WITH_EEVEE: &str = battle!(bench "    Eevee\n");
const TWO_TURNS: &str =
    battle!(1: "Red uses Potion!" "Gengar uses Splash!", 2: "Pikachu uses Barrier!" "Gengar flinches!");

pub(super) static SYNTAX_ERROR: Rule = Rule {
    name: "syntax-error",
    category: Category::Syntax,
    fixes: Fixes::SafeIf(
        "it changes only punctuation and spacing, mends a [plain typo](#fixes), or adds the one line that can be missing",
    ),
    summary: "A line has none of the language's forms, or a part of the battle is missing.",
    harm: "The battle can be neither run nor formatted. Punctuation counts, and there are no comments.",
    example: Some(Example {
        bad: battle!(1: "Pikachu used Tackle" "Gengar uses Barrier!"),
        good: PLAIN_BATTLE,
    }),
};

pub(super) static UNKNOWN_NAME: Rule = Rule {
    name: "unknown-name",
    category: Category::Invalid,
    fixes: Fixes::SafeIf(
        "it mends a [plain typo](#fixes) where the header is not in doubt, or puts the species of a list on lines of their own",
    ),
    summary: "A command names a trainer or Pokémon that the header does not declare.",
    harm: "There is no HP or team for the command to work on.",
    example: Some(Example {
        bad: battle!(1: "Pikachoo uses Tackle!" "Gengar uses Barrier!"),
        good: PLAIN_BATTLE,
    }),
};

pub(super) static UNKNOWN_MOVE: Rule = Rule {
    name: "unknown-move",
    category: Category::Invalid,
    fixes: Fixes::RESPELLING,
    summary: "A move or item is not one of the language's.",
    harm: "Only a few of the games' moves and items have a meaning in PokéBattle.",
    example: Some(Example {
        bad: battle!(1: "Pikachu uses Tackel!" "Gengar uses Barrier!"),
        good: PLAIN_BATTLE,
    }),
};

pub(super) static UNKNOWN_TURN: Rule = Rule {
    name: "unknown-turn",
    category: Category::Invalid,
    fixes: Fixes::None,
    summary: "A jump names a turn that does not exist.",
    harm: "The battle would have nowhere to go on.",
    example: Some(Example {
        bad: battle!(1: "Pikachu uses Barrier!" "Blue thinks about turn 2."),
        good: battle!(1: "Pikachu uses Barrier!" "Blue thinks about turn 1."),
    }),
};

pub(super) static DUPLICATE_NAME: Rule = Rule {
    name: "duplicate-name",
    category: Category::Invalid,
    fixes: Fixes::None,
    summary: "Two trainers or Pokémon have the same name.",
    harm: "A command could mean either of them.",
    example: Some(Example { bad: battle!(bench "    Gengar\n"), good: WITH_EEVEE }),
};

pub(super) static DUPLICATE_TURN: Rule = Rule {
    name: "duplicate-turn",
    category: Category::Invalid,
    fixes: Fixes::None,
    summary: "Two turns have the same number.",
    harm: "A jump could mean either of them.",
    example: Some(Example {
        bad: battle!(1: "Red uses Potion!" "Gengar uses Splash!", 1: "Pikachu uses Barrier!" "Gengar flinches!"),
        good: TWO_TURNS,
    }),
};

pub(super) static EMPTY_ROSTER: Rule = Rule {
    name: "empty-roster",
    category: Category::Invalid,
    fixes: Fixes::None,
    summary: "A trainer has no Pokémon.",
    harm: "Turn 0 needs a starter from each side.",
    example: Some(Example {
        bad: "Trainer 1: Red\nTrainer 2: Blue\n    Gengar\n\nBattle Start!\nTurn 0:\n    Red: Pikachu Go!\n    Blue: Gengar Go!\n\nBattle End!\nWinner: Red\n",
        good: battle!(bench ""),
    }),
};

pub(super) static WRONG_TEAM: Rule = Rule {
    name: "wrong-team",
    category: Category::Invalid,
    fixes: Fixes::None,
    summary: "A trainer sends out a Pokémon of the other team.",
    harm: "A Pokémon fights only for the trainer whose roster lists it.",
    example: Some(Example {
        bad: battle!(1: "Blue: That's enough! Go Eevee!" "Pikachu uses Splash!"),
        good: battle!(1: "Red: That's enough! Go Eevee!" "Gengar uses Splash!"),
    }),
};

pub(super) static WRONG_ROLE: Rule = Rule {
    name: "wrong-role",
    category: Category::Invalid,
    fixes: Fixes::Unsafe,
    summary: "A trainer does what only a Pokémon can, or the reverse.",
    harm: "Pokémon use moves and flinch. Trainers use items, switch, jump and try to run away.",
    example: Some(Example {
        bad: battle!(1: "Pikachu uses Potion!" "Gengar uses Splash!"),
        good: battle!(1: "Red uses Potion!" "Gengar uses Splash!"),
    }),
};

pub(super) static MALFORMED_TURN: Rule = Rule {
    name: "malformed-turn",
    category: Category::Invalid,
    fixes: Fixes::Unsafe,
    summary: "A turn does not have exactly one command from each trainer.",
    harm: "Turn 0 has the two send-outs, and each later turn two other commands. A side with nothing to do can use Splash.",
    example: Some(Example { bad: battle!(1: "Pikachu uses Tackle!" "Red uses Potion!"), good: PLAIN_BATTLE }),
};

pub(super) static MISPLACED_TAG: Rule = Rule {
    name: "misplaced-tag",
    category: Category::Invalid,
    fixes: Fixes::Unsafe,
    summary: "A tag follows an item, or a move without a level of damage.",
    harm: "A tag doubles or halves a level of damage, and here there is none.",
    example: Some(Example {
        bad: battle!(1: "Pikachu uses Tackle!" "Gengar uses Barrier! It's super effective!"),
        good: battle!(1: "Pikachu uses Tackle! It's super effective!" "Gengar uses Barrier!"),
    }),
};

pub(super) static ROSTER_SIZE: Rule = Rule {
    name: "roster-size",
    category: Category::GameRule,
    fixes: Fixes::None,
    summary: "Under `--strict`, a trainer has more than six Pokémon.",
    harm: "Strict PokéBattle keeps to the games' party of six. Open PokéBattle, the default, has no limit.",
    example: Some(Example {
        bad: battle!(bench "    Eevee\n    Onix\n    Abra\n    Zubat\n    Ditto\n    Seel\n"),
        good: battle!(bench "    Eevee\n    Onix\n    Abra\n    Zubat\n    Ditto\n"),
    }),
};

pub(super) static UNKNOWN_SPECIES: Rule = Rule {
    name: "unknown-species",
    category: Category::GameRule,
    fixes: Fixes::None,
    summary: "Under `--strict`, a Pokémon's name is no species.",
    harm: "Strict PokéBattle takes only the species of the Pokédex. Open PokéBattle, the default, takes any name.",
    example: Some(Example { bad: battle!(bench "    Eevie\n"), good: WITH_EEVEE }),
};

pub(super) static BENCHED_POKEMON: Rule = Rule {
    name: "benched-pokemon",
    category: Category::Analysis,
    fixes: Fixes::None,
    summary: "A Pokémon moves or flinches while another is active.",
    harm: "The run stops there. It is an error if that is so on every path, and a warning if on some.",
    example: Some(Example {
        bad: battle!(1: "Pikachu uses Barrier!" "Gengar uses Splash!", 2: "Red: That's enough! Go Eevee!" "Blue thinks about turn 1."),
        good: battle!(1: "Pikachu uses Barrier!" "Gengar uses Splash!", 2: "Red: That's enough! Go Eevee!" "Blue thinks about turn 0."),
    }),
};

pub(super) static UNREACHABLE_CODE: Rule = Rule {
    name: "unreachable-code",
    category: Category::Analysis,
    fixes: Fixes::None,
    summary: "No run reaches a command.",
    harm: "A jump leaves its turn at once, and a status that always works always skips. A command that only fills its turn is not reported.",
    example: Some(Example {
        bad: battle!(1: "Red thinks about turn 2." "Gengar uses Tackle!", 2: "Pikachu uses Barrier!" "Gengar flinches!"),
        good: battle!(1: "Gengar uses Tackle!" "Red thinks about turn 2.", 2: "Pikachu uses Barrier!" "Gengar flinches!"),
    }),
};

pub(super) static ENDLESS_LOOP: Rule = Rule {
    name: "endless-loop",
    category: Category::Analysis,
    fixes: Fixes::None,
    summary: "A loop has no way out, and neither reads nor prints.",
    harm: "A run that enters it hangs in silence. A status move before the jump lets the loop end.",
    example: Some(Example {
        bad: battle!(1: "Pikachu uses Tackle! It's not very effective." "Gengar uses Splash!", 2: "Pikachu uses Splash!" "Blue thinks about turn 1."),
        good: battle!(1: "Pikachu uses Tackle! It's not very effective." "Gengar uses Splash!", 2: "Pikachu uses Sing!" "Blue thinks about turn 1."),
    }),
};

pub(super) static INVALID_CHARACTER: Rule = Rule {
    name: "invalid-character",
    category: Category::Analysis,
    fixes: Fixes::None,
    summary: "Swords Dance is used with an HP that is no Unicode character.",
    harm: "The run stops there.",
    example: Some(Example {
        bad: battle!(1: "Pikachu uses Fly! It's super effective!" "Gengar uses Swords Dance!"),
        good: battle!(1: "Pikachu uses Fly! It's super effective!" "Gengar uses Barrier!"),
    }),
};

pub(super) static TURN_ORDER: Rule = Rule {
    name: "turn-order",
    category: Category::Analysis,
    fixes: Fixes::SafeIf(
        "no jump gets a new number, which would make it land elsewhere in the original interpreter",
    ),
    summary: "The turns are not numbered 1, 2, 3 and so on.",
    harm: "Turns run in the order of the file whatever their numbers, which misleads a reader. The original interpreter counts turns by position, so its jumps would land elsewhere.",
    example: Some(Example {
        bad: battle!(1: "Red uses Potion!" "Gengar uses Splash!", 3: "Pikachu uses Barrier!" "Gengar flinches!"),
        good: TWO_TURNS,
    }),
};

pub(super) static UNKNOWN_WINNER: Rule = Rule {
    name: "unknown-winner",
    category: Category::Analysis,
    fixes: Fixes::RESPELLING,
    summary: "The winner is neither trainer.",
    harm: "The winner has no effect, but another name is probably a slip.",
    example: Some(Example { bad: battle!(bench "", winner "Bleu"), good: battle!(bench "", winner "Blue") }),
};

pub(super) static SUSPICIOUS_NAME: Rule = Rule {
    name: "suspicious-name",
    category: Category::Analysis,
    fixes: Fixes::Unsafe,
    summary: "A line of a roster looks like a comment, or like a list of several Pokémon.",
    harm: "PokéBattle has no comments, and a name can hold any punctuation. So the whole line declares one Pokémon.",
    example: Some(Example { bad: battle!(bench "    // the reserve\n    Eevee\n"), good: WITH_EEVEE }),
};

pub(super) static NOT_PORTABLE: Rule = Rule {
    name: "not-portable",
    category: Category::Portability,
    fixes: Fixes::None,
    summary: "The original interpreter refuses something in the battle, or runs it otherwise.",
    harm: "The battle gives another result there, or none. The dialect's page has a table of the differences.",
    example: Some(Example {
        bad: WITH_EEVEE,
        good: "Trainer 1: Red\n    Pikachu\n    Eevee\n    Onix\n    Abra\n    Zubat\n    Ditto\n\
               Trainer 2: Blue\n    Gengar\n    Seel\n    Muk\n    Jynx\n    Paras\n    Golem\n\n\
               Battle Start!\nTurn 0:\n    Red: Pikachu Go!\n    Blue: Gengar Go!\n\nBattle End!\nWinner: Red\n",
    }),
};
