use super::{BENCH, battle, every_form, with_names};
use crate::document::testing::render;
use crate::{Ending, RunOptions};

/// Mew's HP and Muk's after one of Mew's commands, from 7 and 3.
fn after(command: &str) -> String {
    let turn = format!("{command} / Muk uses Splash!");
    let outcome = BENCH.run(
        &battle(&["Red uses Super Potion! / Muk flinches!", "Mew uses Ember! / Muk flinches!", &turn]),
        "-42 ",
    );
    assert_eq!(outcome.ending, Ending::Finished, "{command}");
    let hp = |name| &outcome.state.iter().find(|(other, _)| other == name).unwrap().1;
    format!("{} {}", hp("Mew"), hp("Muk"))
}

#[test]
fn every_move_has_its_effect() {
    for (moves, expected) in [
        ("Splash", "7 3"),
        (
            "Tackle,Ember,Vine Whip,Water Gun,Thunder Shock,Rock Throw,Confusion,Mach Punch,Wing Attack,Powder Snow",
            "7 1",
        ),
        (
            "Body Slam,Flamethrower,Razor Leaf,Hydro Pump,Thunderbolt,Earthquake,Psychic,High Jump Kick,Fly,Ice Beam",
            "7 -1",
        ),
        ("Hyper Beam,Dragon Rage", "7 -4"),
        ("Fissure,Guillotine,Sheer Cold", "7 0"),
        ("Absorb,Leech Life", "10 3"),
        ("Skill Swap,Heart Swap", "3 3"),
        ("Lear,Leer", "7 -42"),
        ("Growl", "7 45"),
    ] {
        for name in moves.split(',') {
            assert_eq!(after(&format!("Mew uses {name}!")), expected, "{name}");
        }
    }
}

#[test]
fn items_heal_and_tags_scale() {
    let healed = ["Potion", "Super Potion", "Hyper Potion", "Max Potion"]
        .map(|item| after(&format!("Red uses {item}!")));
    assert_eq!(healed, ["8 3", "9 3", "11 3", "15 3"]);
    assert_eq!(after("Mew uses Fly! It's super effective."), "7 -5");
    assert_eq!(after("Mew uses Tackle!\nIt's not very effective!"), "7 2");
}

#[test]
fn a_status_skips_one_command_when_its_condition_holds() {
    for (status, skipped_at) in [("Blizzard", [5].as_slice()), ("Thunder Wave", &[0, -5]), ("Sing", &[0])] {
        let text = battle(&[
            "Mew uses Lear! / Muk flinches!",
            &format!("Muk flinches! / Mew uses {status}!"),
            "Mew uses Barrier! / Muk flinches!",
        ]);
        for hp in [5, 0, -5] {
            let outcome = BENCH.run(&text, hp.to_string());
            let expected = if skipped_at.contains(&hp) { (&b""[..], 6) } else { (&b"5"[..], 7) };
            assert_eq!((&outcome.output[..], outcome.steps), expected, "{status} at {hp}");
        }
    }
}

#[test]
fn a_skipped_command_does_nothing_at_all() {
    let text = battle(&["Mew uses Blizzard! / Onix uses Splash!", "Mew uses Barrier! / Muk uses Blizzard!"]);
    assert_eq!(BENCH.output(&text, ""), "5");
}

#[test]
fn a_jump_leaves_at_once_and_numbers_are_labels() {
    let text = battle(&[
        "Red thinks about turn 3. / Muk uses Barrier!",
        "Mew uses Barrier! / Muk flinches!",
        "Red uses Potion! / Muk uses Absorb!",
        "Muk uses Barrier! / Mew flinches!",
    ]);
    assert_eq!(BENCH.output(&text, ""), "11");
    assert_eq!(BENCH.output(&text.replace("urn 3", "urn 99999999999999999999999"), ""), "11");
}

#[test]
fn turn_zero_sends_the_starters_out_again_and_is_one_step() {
    let text = battle(&[
        "Mew uses Tackle! It's not very effective. / Muk uses Barrier!",
        "Red: That's enough! Go Abra! / Muk flinches!",
        "Abra uses Sing! / Blue thinks about turn 0.",
    ]);
    let outcome = BENCH.run(&text, "");
    assert_eq!((&outcome.output[..], outcome.steps), (&b"43210"[..], 5 * 7 - 1));
    assert_eq!(BENCH.run(&battle(&[]), "").steps, 1);
}

#[test]
fn a_switch_to_the_active_pokemon_does_nothing() {
    let text =
        battle(&["Red: That's enough! Go Mew! / Muk uses Ember!", "Mew uses Barrier! / Muk flinches!"]);
    assert_eq!(BENCH.output(&text, ""), "3");
}

#[test]
fn hp_has_no_bounds() {
    let text = battle(&["Mew uses Lear! / Muk uses Absorb!", "Muk uses Barrier! / Mew flinches!"]);
    assert_eq!(BENCH.output(&text, i64::MAX.to_string()), "9223372036854775812");
}

#[test]
fn characters_are_unicode_and_the_end_of_input_is_zero() {
    let text = battle(&["Mew uses Growl! / Muk uses Swords Dance!", "Mew uses Growl! / Muk uses Barrier!"]);
    assert_eq!(BENCH.output(&text, "♀"), "♀0");
    let halting = BENCH.run_with(&text, "♀", &RunOptions { halt_on_eof: true, ..RunOptions::default() });
    assert_eq!((halting.ending.exit_code(), &halting.output[..]), (0, "♀".as_bytes()));
}

#[test]
fn faults_show_the_command_and_the_state() {
    let echo = battle(&["Mew uses Lear! / Muk uses Swords Dance!"]);
    let benched = battle(&["Red uses Potion! / Onix flinches!"]);
    insta::assert_snapshot!(
        [BENCH.failure(&benched, ""), BENCH.failure(&echo, "55296"), BENCH.failure(&echo, "five")].concat()
    );
}

#[test]
fn strict_rosters_hold_up_to_six_species() {
    let strict = RunOptions { strict: true, ..RunOptions::default() };
    let text = |roster: &[&str]| with_names(roster, &["Blue", "Muk"], "Red uses Potion! / Muk flinches!");
    let six = ["Red", "MR MIME", "NidoranF", "Nidoran♂", "Flabebe", "type null", "Ho-Oh"];
    assert_eq!(render("", &BENCH.report(&text(&six), true)), "");
    for open in [text(&[&six[..], &["Mew"]].concat()), text(&["Red", "Rex"])] {
        assert_eq!(BENCH.run_with(&open, "", &strict).ending, Ending::Invalid);
        assert_eq!((BENCH.run(&open, "").ending, BENCH.check(&open).as_str()), (Ending::Finished, ""));
    }
}

#[test]
fn a_trace_tells_what_happened_and_changed() {
    let statuses = battle(&[
        "Mew uses Sing! / Muk uses Blizzard!",
        "Mew flinches! / Muk uses Growl!",
        "Mew uses Swords Dance! / Muk uses Hyper Beam!",
    ]);
    insta::assert_snapshot!([BENCH.trace(&every_form(), ""), BENCH.trace(&statuses, "A")].join("\n\n"));
}
