use super::{BENCH, DRAFT, battle, opened};
use crate::diagnostic::{Safety, apply_fixes};
use crate::document::testing::Bench;

/// The messages of a program that has no other findings.
#[track_caller]
fn differences(bench: Bench, text: &str) -> Vec<String> {
    assert_eq!(bench.check(text), "");
    bench.full_report(text).diagnostics.iter().map(|found| found.message().to_owned()).collect()
}

#[test]
fn each_difference_from_the_original_is_one_warning() {
    let quake = battle("1 { } { } ifelse").replace("EARTHQUAKE", "EARTH QUAKE");
    for (text, message) in [
        (battle("6 2 / outi"), "multiplies in the original"),
        (battle("100 dup * dup * dup * dup * outi"), "beyond 2^53"),
        (battle("1 2 +"), "left on the stack"),
        (battle("[ ] { } map pop"), "lets no Pokémon use HIJUMPKICK"),
        (opened("> *\n> *"), "refuses a `>`"),
        (quake, "uses EARTHQUAKE!`"),
        ("Go MEW! Foe A sends out ONIX!".to_owned(), "only as `Go! MEW!`"),
        ("Go! MEW! Enemy Al sends out ONIX!".to_owned(), "only as `Foe Al sends out ONIX!`"),
        ("Go! Mr. Mime!".to_owned(), "only as `Go! MR.MIME!`"),
        ("Go! MEW! Foe A sends out MANKEY! MANKEY uses SEISMICTOSS!".to_owned(), "only as `Foe MANKEY"),
        (
            "Go! ARBOK! Foe A sends out WEEDLE! ARBOK uses ACID! Foe WEEDLE uses POISONSTING!".to_owned(),
            "does not let ARBOK use ACID",
        ),
        (
            "Go! MANKEY! Foe A sends out CHARIZARD! MANKEY uses SEISMICTOSS! It's not very effective!"
                .to_owned(),
            "neutral against CHARIZARD in the original",
        ),
    ] {
        let found = differences(BENCH, &text);
        assert!(matches!(&found[..], [only] if only.contains(message)), "{found:?}\n{text}");
    }
    let found = differences(DRAFT, &DRAFT.canonical(&battle("1 outi")));
    assert!(matches!(&found[..], [only] if only.contains("draft edition")), "{found:?}");
}

#[test]
fn what_the_original_runs_alike_gets_no_warning_and_stays_so() {
    let text = battle("1 { dup * } store 100 1 load exec outi outn")
        .replace("GARY", "Gary")
        .replace(" uses ", " // a\nuses  ");
    for text in [BENCH.format(&text), BENCH.canonical(&text), text] {
        assert_eq!(differences(BENCH, &text), [""; 0]);
    }
}

#[test]
fn loose_forms_are_mended_by_formatting_or_by_safe_fixes() {
    let text =
        "go mankey!\nenemy AL sends out Nidoran♂!\nMankey uses Seismic Toss!\nit’s not very effective!\n";
    let fixed = apply_fixes(text, &BENCH.full_report(text).diagnostics, Safety::Safe).0;
    assert_eq!((differences(BENCH, &fixed).len(), &fixed), (0, &BENCH.format(text)));
}
