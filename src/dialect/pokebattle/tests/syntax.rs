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
    assert_eq!(BENCH.fix_unsafely(&text), every_form());
}

#[test]
fn each_broken_structure_is_one_error() {
    let clean = every_form();
    let mut errors = String::new();
    for (right, wrong) in [
        (clean.as_str(), ""),
        (clean.as_str(), "Trainer 1: Red\n    Mew"),
        ("Trainer 1", "My battle\nby me\nTrainr 1"),
        ("Trainer 1: Red\n", ""),
        ("Trainer 1: Red", "Trainer 1:"),
        ("Trainer 2: Blue\n", ""),
        ("    Mew\n    Abra\n", ""),
        ("Red\n    Mew\n    Abra\n", "Red (Mew, Abra)\n"),
        ("Red: Mew Go!", "Red: Go Raichu!"),
        ("Battle End!\nWinner: Red", "Winner: Red\nBattle End!"),
        ("Muk flinches!", "Muk says hello!"),
        ("Muk flinches!", "Muk does nothing."),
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
        ("Muk flinches!", "Muk fainted!"),
        ("Muk flinches!", "Muk dances"),
        ("Muk flinches!", "A critical hit!"),
        ("Muk uses Barrier", "Muk uses Slash"),
        ("Muk uses Barrier", "Snorlax uses Barrier"),
        ("Turn 4:", "Turn four:"),
        ("turn 4.", "turn four."),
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
fn a_title_is_kept_until_the_canonical_form() {
    let plain = every_form();
    for title in
        ["My battle\n", "  Go, Mew! (by me)  \n\nTurn 1:\n\n", "Trainer battle\n", "WILD MEW APPEARED\n"]
    {
        let text = format!("{title}{plain}");
        assert_eq!(Dialect::detect(&text, None), Some(Dialect::PokeBattle), "{title}");
        assert_eq!((BENCH.check(&text), BENCH.output(&text, "")), (String::new(), BENCH.output(&plain, "")));
        assert_eq!(BENCH.format(&text.replace("    ", "")), text);
        assert_eq!(BENCH.canonical(&text), BENCH.canonical(&plain));
        assert!(!BENCH.verifies(&text, &plain));
    }
}

#[test]
fn a_line_like_a_heading_is_a_name_if_the_real_one_follows() {
    let text = with_names(
        &["Red", "Trainer Bob"],
        &["Blue", "Battle Start"],
        "Trainer Bob uses Ember! / Battle Start uses Barrier!",
    );
    assert_eq!(BENCH.output(&text, ""), "3");
    let text = with_names(
        &["Red", "That's enough! Go", "Go"],
        &["Blue", "Muk"],
        "Red: That's enough! Go Go! / Muk uses Barrier!",
    );
    assert_eq!(BENCH.output(&text, ""), "5");
}
