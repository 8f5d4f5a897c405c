use super::{BENCH, battle, every_form};
use crate::Severity;

const READ: &str = "Mew uses Lear! / Muk flinches!";
const NONE: [&str; 0] = [];

#[test]
fn each_rule_has_a_bad_and_a_good_example() {
    insta::assert_snapshot!(BENCH.rule_examples());
}

#[test]
fn a_correct_battle_gets_no_finding() {
    assert_eq!(BENCH.check(&every_form()), "");
    let filler_after_jump = battle(&["Red thinks about turn 2. / Muk uses Splash!", READ]);
    assert_eq!(BENCH.check(&filler_after_jump), "");
}

#[test]
fn a_benched_pokemon_is_shown_with_its_path() {
    let certain =
        battle(&["Red: That's enough! Go Abra! / Muk flinches!", "Mew uses Tackle! / Muk flinches!", READ]);
    let skipped = battle(&[
        READ,
        "Mew uses Sing! / Blue: That's enough! Go Onix!",
        "Onix uses Barrier! / Mew flinches!",
    ]);
    let severities = |text| {
        BENCH.report(text, false).diagnostics.iter().map(crate::Diagnostic::severity).collect::<Vec<_>>()
    };
    assert_eq!(
        (severities(&certain), severities(&skipped)),
        (vec![Severity::Error], vec![Severity::Warning])
    );
    insta::assert_snapshot!(BENCH.check(&certain) + &BENCH.check(&skipped));
}

#[test]
fn known_hp_decides_a_status() {
    let text = |status| {
        battle(&[
            &format!("Mew uses {status}! / Blue: That's enough! Go Onix!"),
            "Onix uses Barrier! / Mew flinches!",
        ])
    };
    assert_eq!(BENCH.rules(&text("Thunder Wave")), NONE);
    assert_eq!(BENCH.rules(&text("Blizzard")), ["unreachable-code", "benched-pokemon"]);
}

#[test]
fn a_status_that_works_tells_the_hp() {
    let text = battle(&[
        READ,
        "Mew uses Sing! / Blue thinks about turn 1.",
        "Mew uses Tackle! / Muk uses Swords Dance!",
    ]);
    assert_eq!(BENCH.rules(&text), ["invalid-character"]);
}

#[test]
fn a_hit_on_either_of_two_pokemon_leaves_both_unknown() {
    let text = battle(&[
        READ,
        "Mew uses Sing! / Blue: That's enough! Go Onix!",
        "Mew uses Fly! It's super effective! / Blue: That's enough! Go Onix!",
        "Onix uses Swords Dance! / Mew flinches!",
    ]);
    assert_eq!((BENCH.check(&text).as_str(), BENCH.output(&text, "0").as_str()), ("", "\u{5}"));
}

#[test]
fn a_stretch_of_dead_commands_is_one_finding() {
    let text = battle(&[
        "Red thinks about turn 4. / Muk flinches!",
        READ,
        "Mew uses Sing! / Blue thinks about turn 2.",
        READ,
    ]);
    insta::assert_snapshot!(BENCH.check(&text));
    let idle = battle(&["Mew uses Barrier! / Blue thinks about turn 1.", "Mew flinches! / Muk flinches!"]);
    assert_eq!(BENCH.rules(&idle), ["unreachable-code"]);
}

#[test]
fn only_a_silent_loop_without_a_way_out_is_endless() {
    let looping = |command| BENCH.rules(&battle(&[&format!("{command} / Blue thinks about turn 1.")]));
    assert_eq!(looping("Red uses Potion!"), ["endless-loop"]);
    assert_eq!(looping("Mew uses Sing!"), ["endless-loop"]);
    assert_eq!(looping("Mew uses Barrier!"), NONE);
    assert_eq!(looping("Mew uses Growl!"), NONE);
    let one_loop_into_another = battle(&[
        READ,
        "Mew uses Ember! / Muk flinches!",
        "Mew uses Sing! / Blue thinks about turn 2.",
        "Red uses Potion! / Muk flinches!",
        "Mew uses Thunder Wave! / Blue thinks about turn 4.",
        "Mew flinches! / Blue thinks about turn 4.",
    ]);
    insta::assert_snapshot!(BENCH.check(&one_loop_into_another));
}

#[test]
fn a_gap_in_the_numbers_is_one_finding_with_a_fix() {
    let clean = every_form();
    for text in [clean.replace("urn 4", "urn 5").replace("urn 3", "urn 4"), clean.replace("urn 2", "urn 20")]
    {
        assert_eq!(BENCH.rules(&text), ["turn-order"]);
        assert_eq!(BENCH.fix_unsafely(&text), clean);
        let keeps_the_jump = text.contains("turn 4.");
        assert_eq!(BENCH.fix(&text) == clean, keeps_the_jump);
    }
}

#[test]
fn the_winner_is_a_trainer_in_any_case() {
    assert_eq!(BENCH.rules(&every_form().replace("Winner: Red", "Winner: BLUE")), NONE);
    assert_eq!(BENCH.rules(&every_form().replace("Winner: Red", "Winner: Mew")), ["unknown-winner"]);
}

#[test]
fn a_huge_roster_is_still_checked_truthfully() {
    let names: Vec<String> = (0..200).map(|number| format!("No. {number}")).collect();
    let mut turns: Vec<String> =
        names.iter().map(|name| format!("Red: That's enough! Go {name}! / Muk uses Ember!")).collect();
    turns.extend(
        ["No. 199 uses Swords Dance! / Muk flinches!", "No. 198 flinches! / Muk flinches!"].map(String::from),
    );
    let text =
        battle(&turns.iter().map(String::as_str).collect::<Vec<_>>()).replace("Abra", &names.join("\n"));
    let report = BENCH.report(&text, false);
    let [found] = &report.diagnostics[..] else { panic!("{report:?}") };
    assert_eq!(found.message(), "No. 198 is on the bench and cannot move");
}

#[test]
fn a_benched_move_causes_no_further_finding() {
    for next in ["Mew uses Barrier!", "Abra uses Barrier!"] {
        let text = battle(&["Abra uses Sing! / Muk flinches!", &format!("{next} / Muk flinches!")]);
        assert_eq!(BENCH.rules(&text), ["benched-pokemon"]);
    }
}

#[test]
fn a_comment_or_a_list_in_a_roster_gets_a_warning() {
    let rules = |line| BENCH.rules(&battle(&[]).replace("Onix", line));
    for line in ["// second team", "# bench", "Onix -- slow", "Onix, Seel"] {
        assert_eq!(rules(line), ["suspicious-name"], "{line}");
    }
    for line in ["Ho-Oh", "Zubat #2", "Smith, John"] {
        assert_eq!(rules(line), NONE, "{line}");
    }
}

#[test]
fn each_difference_from_the_original_is_one_warning() {
    let portable = every_form()
        .replacen("Abra", "Abra\nSeel\nJynx\nParas\nGolem", 1)
        .replace("Onix", "Onix\nEevee\nZubat\nDitto\nGloom");
    let warnings = |text: &str| {
        let found = BENCH.full_report(text).diagnostics;
        let found = found.iter().filter(|found| found.rule() == "not-portable");
        found.map(|found| found.message().to_owned()).collect::<Vec<_>>()
    };
    assert_eq!(warnings(&portable), NONE);
    for (old, new, difference) in [
        ("Trainer 1", "My battle\nTrainer 1", "a title"),
        ("Seel\n", "", "exactly six"),
        ("Seel", "Mr. Mime", "one ASCII word"),
        ("urn 4", "urn 7", "by its position"),
        ("effective!", "effective.", "only as `It's super effective!`"),
        ("about turn", "about Turn", "only as `thinks about turn`"),
        ("Muk uses Barrier", "MUK uses Barrier", "only as `Muk`"),
        ("Muk uses Barrier", "Muk uses Sing", "crashes on Sing"),
        ("Muk uses Barrier", "Muk uses Growl", "crashes on Growl"),
        ("Muk uses Barrier", "Muk uses Lear", "the user's HP"),
        ("Abra uses Barrier", "Abra uses Blizzard", "does something"),
        (
            "Red uses Super Potion!\n    Blue thinks about turn 4.",
            "Blue thinks about turn 4.\nRed uses Potion!",
            "finishes the turn",
        ),
    ] {
        let found = warnings(&portable.replace(old, new));
        assert!(matches!(&found[..], [only] if only.contains(difference)), "{new}: {found:?}");
    }
}

#[test]
fn a_turn_inserted_with_a_spare_number_is_one_finding() {
    let text = battle(&["Mew uses Barrier! / Muk flinches!"; 3]);
    assert_eq!(BENCH.rules(&text.replace("Turn 2", "Turn 11").replace("Turn 3", "Turn 2")), ["turn-order"]);
}
