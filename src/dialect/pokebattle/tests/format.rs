use super::{BENCH, battle, every_form};
use crate::dialect::pokebattle::PokeBattle;
use crate::dialect::{Format, Frontend};
use crate::{FormatError, FormatOptions};

#[test]
fn every_way_of_typing_gives_one_layout() {
    let clean = every_form();
    let (header, turns) = clean.split_at(clean.find("Battle Start").unwrap());
    for text in [
        clean.clone(),
        format!("{header}{}", turns.to_uppercase()),
        format!("{header}{}", turns.to_lowercase()),
        clean.replace(' ', "\u{a0} ").replace('\'', "’").replace('\n', "\t\n\n"),
        clean.replace("    ", "").replace("\n\n", "\n").trim_end().to_owned(),
        clean.replace('!', " !").replace(": ", " :"),
        clean.replace(" It's super effective!", "\nIt's super effective.").replace("turn 4", "Turn 004"),
    ] {
        assert_eq!(BENCH.format(&text), clean, "{text}");
    }
    let windows = clean.replace('\n', "\r\n");
    assert_eq!(BENCH.format(&windows.replace("    ", "")), windows);
}

#[test]
fn the_canonical_form_renumbers_and_picks_one_spelling() {
    let text = battle(&[
        "Mew uses Ember! It's super effective! / Muk uses Ice Beam! It's not very effective.",
        "Mew uses Psychic! It's super effective! / Muk uses Confusion! It's not very effective.",
        "Mew uses Dragon Rage! / Muk uses Sheer Cold!",
        "Mew uses Leech Life! / Muk uses Heart Swap!",
        "Mew uses Leer! / Muk flinches!",
        "Mew uses Sing! / Blue thinks about turn 2.",
    ]);
    insta::assert_snapshot!(BENCH.canonical(&text.replace("urn 2", "urn 70")));
}

#[test]
fn an_invalid_battle_is_formatted_and_stays_invalid() {
    let text =
        battle(&["Eevee uses Surf! / Blue thinks about turn 2.", "Mew uses Absorb! It's super effective!"])
            .replace("Turn 2", "Turn 5");
    assert_eq!(BENCH.format(&text.replace(' ', "  ")), text);
    assert_eq!(BENCH.canonical(&text), text);
    let broken = text.replace("Surf!", "Surf");
    assert!(matches!(BENCH.parse(&broken).format(&FormatOptions::PLAIN), Err(FormatError::Syntax(_))));
}

#[test]
fn the_verifier_refuses_a_changed_program() {
    let text = every_form();
    let before = PokeBattle.parse(&text).unwrap();
    let is_canonically_same = |after: &str| {
        PokeBattle.same_program(&before, &PokeBattle.parse(after).unwrap(), &FormatOptions::CANONICAL)
    };
    assert!(BENCH.verifies(&text, &text.replace("Muk uses", "MUK  USES")));
    for (old, new) in [
        ("Fly", "Tackle"),
        (" It's super effective!", ""),
        ("super effective", "not very effective"),
        ("Go Abra", "Go Mew"),
        ("turn 4", "turn 3"),
        ("Onix", "Seel"),
        ("Winner: Red", "Winner: Blue"),
        ("    Muk flinches!\n", ""),
    ] {
        let changed = text.replace(old, new);
        assert!(!BENCH.verifies(&text, &changed) && !is_canonically_same(&changed), "{new}");
    }
    for respelt in [text.replace("Fly", "Psychic"), text.replace("urn 4", "urn 9")] {
        assert!(!BENCH.verifies(&text, &respelt) && is_canonically_same(&respelt));
    }
}

#[test]
fn a_badly_spaced_colon_in_a_trainers_name_is_a_misspelling() {
    let clean = every_form().replace("Red", "Ace: Jo");
    let text = clean.replace("Ace: Jo: Mew Go!", "Ace:Jo: Mew Go!");
    assert_eq!(BENCH.format(&text), text);
    assert_eq!(BENCH.fix_unsafely(&text), clean);
}

#[test]
fn letter_case_does_not_show_in_the_canonical_form() {
    let text =
        every_form().replace("Abra", "Mr. Mime").replace("Onix", "Jangmo-o").replace("Red", "Lt. Surge");
    let canonical = BENCH.canonical(&text);
    assert!(canonical.contains("Lt. Surge\n    Mew\n    Mr. Mime") && canonical.contains("Jangmo-o"));
    for text in [text.to_lowercase(), text.to_uppercase()] {
        assert_eq!(BENCH.canonical(&text), canonical);
    }
    let twins = every_form().replace("Onix", "MEW");
    assert!(BENCH.canonical(&twins).contains("    MEW\n"));
}
