//! The optimized engine's ways with programs that are larger than any generated one.

use std::fmt::Write;

use pokekit::{Dialect, Document, Ending, Engine, Outcome, RunOptions};

use crate::harness::Folder;

/// The outcome without a step limit, once the engines have agreed on it and at several limits.
#[track_caller]
fn agreed(dialect: Dialect, text: &str, input: &str) -> Outcome {
    let document = Document::parse(text, dialect).unwrap();
    let run = |max_steps| {
        let [reference, optimized, vm] = [Engine::Reference, Engine::Optimized, Engine::Vm].map(|engine| {
            let mut options = RunOptions::default();
            (options.engine, options.max_steps, options.seed) = (engine, max_steps, Some(1));
            document.run(input.as_bytes(), &options)
        });
        assert_eq!([&optimized, &vm], [&reference; 2], "with at most {max_steps:?} steps");
        reference
    };
    let whole = run(None);
    run(Some(whole.steps / 3));
    run(Some(whole.steps - 1));
    whole
}

#[track_caller]
fn assert_ir_has(dialect: Dialect, text: &str, part: &str) {
    Folder::new()
        .run(&format!("pokerun --dialect {dialect} --emit ir -"))
        .stdin(text)
        .stdout_has(part)
        .check();
}

#[test]
fn a_long_pokepl_program_runs_alike() {
    let round = "IS MEW WEAKER THAN 9000?\nLEVEL MEW LIKE MEW WITH 2\nNAME MUK LIKE MUK JOIN 'a'\nOKAY\n";
    let start = "WILD MEW APPEARED\nWILD MUK APPEARED\nLEVEL MEW 1\nNAME MUK ''\n";
    let text = format!("{start}{}MEW USED GROWL\nWILD MUK APPEARED\n", round.repeat(2000));
    let outcome = agreed(Dialect::PokePl, &text, "");
    assert_eq!((&outcome.output[..], outcome.ending), (&b"4001\n"[..], Ending::Failed));
}

#[test]
fn an_error_in_a_long_script_keeps_its_origin() {
    let round = "(feoir (set 0 (+ (get 0) (get object_iterator.attack)))); (set 2 (* (get 0) 0.5));\n";
    let text =
        format!("(feoir (set 1 (/ 1 0)));\n{}(get 1); (set main_text (+ \"\" (get 0)));", round.repeat(1000));
    let outcome = agreed(Dialect::TextPcg, &text, "");
    assert_eq!(outcome.output, b"15000");
    assert_eq!(&text[outcome.errors.diagnostics[0].span().range()], "(/ 1 0)");
}

#[test]
fn a_battle_with_too_many_possible_pairs_takes_the_general_path() {
    const ROSTER: usize = 40;
    let roster =
        |letter: char| (0..ROSTER).fold(String::new(), |names, index| names + &format!("{letter}{index}\n"));
    let mut text = format!("Trainer 1: Red\n{}Trainer 2: Blue\n{}", roster('R'), roster('B'));
    text += "Battle Start!\nTurn 0:\nRed: R0 Go!\nBlue: B0 Go!\n";
    let mut turns = 1..;
    let mut turn = |first: &str, second: &str| {
        writeln!(text, "Turn {}:\n{first}\n{second}", turns.next().unwrap()).unwrap();
    };
    // Each of Blue's switches may be skipped, so any of its Pokémon may face each of Red's.
    for index in 1..ROSTER * 4 {
        let (red, blue) = (format!("R{}", index * 7 % ROSTER), format!("B{}", index % ROSTER));
        let action = ["Absorb", "Lear", "Dragon Rage", "Skill Swap", "Fissure"][index % 5];
        turn(&format!("Red: That's enough! Go {red}!"), "Blue uses Potion!");
        turn(&format!("{red} uses {action}!"), "Blue uses Max Potion!");
        turn(&format!("{red} uses Barrier!"), "Blue tried to run away! You can't run from a trainer battle!");
        let status = ["Blizzard", "Thunder Wave", "Sing"][index % 3];
        turn(&format!("{red} uses {status}!"), &format!("Blue: That's enough! Go {blue}!"));
    }
    turn("R1 uses Splash!", "Blue uses Potion!");
    text += "Battle End!\nWinner: Red\n";
    assert_ir_has(Dialect::PokeBattle, &text, "guard.word.equal");
    let outcome = agreed(Dialect::PokeBattle, &text, &"9223372036854775807 -8 ".repeat(ROSTER));
    assert!(outcome.errors.diagnostics[0].message().contains("R1 is on the bench"), "{outcome:?}");
}

#[test]
fn a_loop_too_large_for_the_graph_passes_runs_alike() {
    let round = "IS MEW WEAKER THAN 9000?\nLEVEL MEW LIKE MEW WITH 2\nOKAY\n";
    let start = "WILD MEW APPEARED\nLEVEL MEW 1\nBATTLE MEW WEAKER THAN 9000\n";
    let text = format!("{start}{}OKAY\nMEW USED GROWL\n", round.repeat(15_000));
    assert_eq!(agreed(Dialect::PokePl, &text, "").output, b"9001\n");
}
