use super::{BENCH, battle, every_form};
use crate::dialect::pokebattle::moves::Usable;

/// Asserts that each slip is one finding whose fix restores the battle, and whether that fix is safe.
fn assert_mended(slips: &[(&str, &str)], is_safe: bool) {
    let clean = every_form();
    let is_wrong = |(right, wrong): &&(&str, &str)| {
        let text = clean.replacen(right, wrong, 1);
        let restored = BENCH.parse(&BENCH.fix_unsafely(&text)).format(&crate::FormatOptions::PLAIN);
        BENCH.rules(&text).len() != 1
            || restored != Ok(clean.clone())
            || (BENCH.fix(&text) != text) != is_safe
    };
    let wrong =
        slips.iter().filter(is_wrong).map(|(right, wrong)| BENCH.check(&clean.replacen(right, wrong, 1)));
    assert_eq!(wrong.collect::<Vec<_>>(), [""; 0]);
}

#[test]
fn punctuation_and_plain_typos_are_mended_safely() {
    let slips = [
        ("Trainer 1: Red", "Trainer1 Red"),
        ("Trainer 1: Red", "Trainr 1: Red"),
        ("Mew\n    Abra", "Mew, Abra"),
        ("Mew\n    Abra", "Mew Abra"),
        ("Battle Start!", "Battle Start"),
        ("Battle Start!\n", ""),
        ("Battle Start!\n", "Battle Start! "),
        ("Battle End!\n", "Battle End! "),
        ("Turn 0:", "Turn 0"),
        ("Turn 0:\n", ""),
        ("Turn 4:", "Turn4:"),
        ("Turn 2:\n   ", "Turn 2:"),
        ("Red: Mew Go!", "Red Mew Go"),
        ("Red: Mew Go!", "Red: Mew, go!"),
        ("Mew uses Fly!", "Mew uses Fly"),
        ("super effective!", "super efective!"),
        ("It's super", "Its super"),
        ("Muk uses Barrier!", "Muk uses Barier!"),
        ("Muk uses Barrier!", "Muk uses Barrier."),
        ("Muk flinches!", "Muk flinched!"),
        ("That's enough! Go Abra!", "Thats enough, go Abra"),
        ("Go Abra!\n   ", "Go Abra!"),
        ("Super Potion", "SuperPotion"),
        ("turn 4.", "turn 4"),
        ("Battle End!", "Batle End!"),
        ("Battle End!\n", ""),
        ("Winner: Red", "Winer: Red"),
    ];
    assert_mended(&slips, true);
}

#[test]
fn a_guess_is_offered_but_not_safe() {
    let slips = [
        ("Trainer 1: Red", "Trainer 2: Red"),
        ("Trainer 2: Blue", "Trainer 1: Blue"),
        ("Trainer 1: Red", "Player 1: Red"),
        ("Trainer 1: Red", "Trainer 1: Rde"),
        ("    Mew\n", "    Mew // the starter\n"),
        ("    Mew\n", "    - Mew\n"),
        ("    Mew\n", "    Mew (Lv. 5)\n"),
        ("    Onix\n", "    Onix\n    // the reserve\n"),
        ("Battle Start!", "Battle Begin!"),
        ("Battle Start!", "Fight!"),
        ("Turn 0:", "Turn O:"),
        ("Blue: Muk Go!", "A wild Muk appeared!"),
        ("super effective!", "very effective!"),
        ("Muk uses Barrier!", "Muk uses Barrier! It has no effect!"),
        ("Red: Mew Go!", "Red: Go Mew!"),
        ("Red: Mew Go!", "Go! Mew!"),
        ("Red: Mew Go!", "Red: Mew, I choose you!"),
        ("Blue: Muk Go!", "Blue sent out Muk!"),
        ("Turn 2:", "Round 2:"),
        ("Turn 2:", "Turn 2: # the switch"),
        ("Muk uses Barrier!", "Muk used Barrier!"),
        ("Muk uses Barrier!", "Foe Muk uses Barrier!"),
        ("Muk uses Barrier!", "The wild Muk used Barrier!"),
        ("Muk uses Barrier!", "Blue: Muk, use Barrier!"),
        ("Muk uses Barrier!", "Muk uses Barrier on Mew!"),
        ("Muk uses Barrier!", "Muk uses Barrier! It's super effective!"),
        ("Muk uses Barrier!", "Muk uses Barrier! // print"),
        ("Muk flinches!", "Muk flinches!\n    // Muk uses Tackle!"),
        ("Muk flinches!", "Muk flinches!\n    Mew fainted!"),
        ("Muk flinches!", "Mukk flinches!"),
        ("That's enough! Go Abra!", "Abra Go!"),
        ("Red: That's enough! Go Abra!", "Mew, come back! Go Abra!"),
        ("That's enough!", "That's enough, Mew!"),
        ("Red: That's enough! Go Abra!", "Red switches Mew for Abra!"),
        ("Red uses Super", "Abra uses Super"),
        ("uses Super", "used a Super"),
        ("thinks about turn 4.", "goes to turn 4."),
        ("can't run", "cannot run"),
        (" You can't run from a trainer battle!", ""),
        ("Battle End!", "Battle Over!"),
        ("Winner: Red", "Red wins!"),
        ("\nWinner: Red", ""),
    ];
    assert_mended(&slips, false);
}

#[test]
fn no_move_of_the_games_is_respelt() {
    for name in
        include_str!("../../../pokedex/moves.txt").lines().filter(|name| Usable::named(name).is_none())
    {
        let text = battle(&[&format!("Mew uses {name}! / Muk flinches!")]);
        let report = BENCH.report(&text, false);
        let [found] = &report.diagnostics[..] else { panic!("{report:?}") };
        assert_eq!(
            found.message(),
            format!("{name} is a move of the games, but PokéBattle does not have it")
        );
        assert_eq!(BENCH.fix_unsafely(&text), text);
    }
    let using = |name| battle(&[&format!("Mew uses {name}! / Muk flinches!")]);
    for slip in ["Thunder Shok", "ThunderShock"] {
        assert_eq!(BENCH.fix(&using(slip)), using("Thunder Shock"));
    }
}

#[test]
fn a_slip_in_the_roster_is_reported_there() {
    let clean = battle(&["Mew uses Ember! / Muk flinches!"; 2]).replace("Mew", "Pikachu");
    for (slip, places) in [("Pikachoo", 1), ("Pikachuu", 1), ("Pikachoo", 2)] {
        let text = clean.replacen("Pikachu", slip, places);
        let report = BENCH.report(&text, false);
        let [found] = &report.diagnostics[..] else { panic!("{report:?}") };
        assert_eq!(found.span().range().start, text.find(slip).unwrap());
        assert_eq!(BENCH.fix(&text), text);
        assert_eq!(BENCH.fix_unsafely(&BENCH.fix_unsafely(&text)), clean);
    }
    assert_eq!(BENCH.fix(&clean.replace("Pikachu uses", "Pikachuu uses")), clean);
    let other_species = clean.replace("Pikachu uses", "Latias uses").replace("Pikachu", "Latios");
    assert_eq!(BENCH.fix(&other_species), other_species);
}
