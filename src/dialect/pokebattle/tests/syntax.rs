use std::fmt::Write;

use super::{BENCH, battle, every_form, with_names};
use crate::Dialect;

#[test]
fn the_tree_of_every_form() {
    insta::assert_snapshot!(BENCH.tree(&every_form()));
}

#[test]
fn three_mistakes_give_three_errors() {
    let text = every_form()
        .replace("Trainer 2:", "Trainr 2:")
        .replace("Turn 4:", "Trun 4:")
        .replace("Muk flinches!", "Muk flinched");
    insta::assert_snapshot!(BENCH.check(&text));
    assert_eq!(BENCH.fix(&text), every_form());
}

#[test]
fn each_slip_is_one_error_and_its_fix_restores_the_battle() {
    let clean = every_form();
    for (right, wrong) in [
        ("Trainer 1: Red", "Trainer1 Red"),
        ("Trainer 2: Blue", "Trainer 1: Blue"),
        ("Battle Start!", "Battle Start"),
        ("Battle Start!\n", ""),
        ("Turn 0:", "Turn 0"),
        ("Turn 0:\n", ""),
        ("Turn 4:", "Turn4:"),
        ("Red: Mew Go!", "Red Mew Go"),
        ("Mew uses Fly!", "Mew uses Fly"),
        ("super effective!", "super efective!"),
        ("Muk uses Barrier!", "Muk used Barrier!"),
        ("Muk uses Barrier!", "Muk uses Barier!"),
        ("Muk uses Barrier!", "Muk uses Barrier! It's super effective!"),
        ("Muk uses Barrier!", "Muk uses/rrier!"),
        ("Red: Mew Go!", "Red: Mew\"Go!"),
        ("Muk flinches!", "Mukk flinches!"),
        ("That's enough! Go Abra!", "Thats enough, go Abra"),
        ("Super Potion", "SuperPotion"),
        ("turn 4.", "turn 4"),
        ("can't run", "cannot run"),
        ("Battle End!", "Batle End!"),
        ("Battle End!\n", ""),
        ("Winner: Red", "Winer: Red"),
        ("\nWinner: Red", ""),
    ] {
        let text = clean.replace(right, wrong);
        assert_eq!(BENCH.rules(&text).len(), 1, "{}", BENCH.check(&text));
        assert_eq!(BENCH.format(&BENCH.fix(&text)), clean, "{wrong}");
    }
}

#[test]
fn each_broken_structure_is_one_error() {
    let clean = every_form();
    let mut errors = String::new();
    for (right, wrong) in [
        (clean.as_str(), ""),
        (clean.as_str(), "Trainer 1: Red\n    Mew"),
        ("Trainer 1", "My battle\nby me\nTrainer 1"),
        ("Trainer 1: Red\n", ""),
        ("Trainer 1: Red", "Trainer 1:"),
        ("Trainer 2: Blue\n", ""),
        ("    Mew\n    Abra\n", ""),
        ("    Onix\n", "Trainer 3: Green\n"),
        ("    Onix\n", "    Abra\n"),
        ("    Onix\n", "    Red\n"),
        ("Turn 0:\n    Red: Mew Go!\n    Blue: Muk Go!\n", ""),
        ("Red: Mew Go!", "Red: Onix Go!"),
        ("Red: Mew Go!", "Blue: Onix Go!"),
        ("Red: Mew Go!", "Mew uses Splash!"),
        ("    Red: Mew Go!\n", ""),
        ("Turn 1:\n", ""),
        ("Turn 2:\n   ", "Turn 2:"),
        ("Turn 2:", "Turn 01:"),
        ("Turn 2:", "Battle Start!\nTurn 2:"),
        ("Turn 2:", "// the switch\nTurn 2:"),
        ("That's enough! Go Abra!", "Abra Go!"),
        ("Go Abra!\n   ", "Go Abra!"),
        ("Go Abra!", "Go Blue!"),
        ("effective!", "effective! It's super effective!"),
        ("effective!", "effective!\nIt's super effective!"),
        ("flinches!", "flinches! It's super effective!"),
        ("Muk flinches!", "Blue flinches!"),
        ("Muk uses", "Blue uses"),
        ("Red uses Super Potion", "Red uses Elixir"),
        ("Battle End!\nWinner: Red\n", ""),
        ("Winner: Red", "The end"),
        ("Winner: Red", "Winner: Red\nTurn 5:\nThanks"),
    ] {
        let report = BENCH.report(&clean.replace(right, wrong), false);
        let [error] = &report.diagnostics[..] else { panic!("{wrong:?}: {report:#?}") };
        writeln!(errors, "{wrong:?}\n    {error}\n    {}", error.help().unwrap_or("-")).unwrap();
    }
    insta::assert_snapshot!(errors);
}

#[test]
fn a_name_holds_anything_and_the_longest_wins() {
    let red = ["Lt. Surge", "Mew uses Fly", "Mew"];
    let blue = ["Ace: No. 2", "Type: Null", "Muk flinches!"];
    let text = with_names(&red, &blue, "Mew uses Fly uses Tackle! / Type: Null uses Barrier!");
    assert_eq!(BENCH.output(&text, ""), "3");
    let text =
        with_names(&red, &blue, "Ace: No. 2: That's enough! Go Muk flinches!! / Mew uses Fly uses Barrier!");
    assert_eq!(BENCH.output(&text, ""), "5");
    let red = ["Red", "Mew", "Mew uses Fly"];
    let text = with_names(&red, &["Blue", "Muk"], "Red: That's enough! Go Mew uses Fly! / Muk uses Barrier!");
    assert_eq!(BENCH.output(&text, ""), "5");
    let text = with_names(
        &["Winner", "Turn 1: Mew"],
        &["Turn 1", "Go"],
        "Turn 1 uses Potion! / Turn 1: Mew uses Barrier!",
    );
    assert_eq!(BENCH.output(&text, ""), "5");
}

#[test]
fn an_exact_name_beats_one_in_another_case() {
    let text = |turn| with_names(&["Red", "mew"], &["Blue", "Mew"], turn);
    assert_eq!(BENCH.output(&text("mew uses Tackle! / Mew uses Barrier!"), ""), "3");
    assert_eq!(BENCH.rules(&text("MEW uses Tackle! / Mew uses Barrier!")), ["unknown-name"]);
    let text = with_names(
        &["Red", "Flabébé"],
        &["Blue", "Farfetch'd"],
        "FLABE\u{301}BÉ uses Tackle! / farfetch’d uses Barrier!",
    );
    assert_eq!(BENCH.output(&text, ""), "3");
}

#[test]
fn the_content_gives_the_dialect_away() {
    let text = battle(&[]);
    for text in
        [text.to_uppercase(), text.replace("Trainer 1", "Trianer 1"), text.replace("Trainer 1: Red\n", "")]
    {
        assert_eq!(Dialect::detect(&text, None), Some(Dialect::PokeBattle), "{text}");
    }
}

#[test]
fn a_garbled_send_out_is_shown_both_forms() {
    let report = BENCH.check(&every_form().replace("Red: Mew Go!", "Red: Go Mew!"));
    assert!(report.contains("`Red: Mew Go!` in Turn 0, and later `Red: That's enough! Go Mew!`"), "{report}");
}
