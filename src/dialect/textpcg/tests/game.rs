//! Fights, rounds, and objects that come and go.

use crate::dialect::generate::Choices;

use super::BENCH;
use crate::dialect::Generate;
use crate::dialect::textpcg::{State, TextPcg};
use crate::document::StateSlot;
use crate::limit::Limit;
use crate::options::{Engine, RunOptions};
use crate::runtime::{Ending, MemoryFiles, Random};

/// Runs a script on all engines, and gives its values and the world that it leaves.
#[track_caller]
fn play(world: &str, script: &str, repeat: u64) -> (String, State) {
    let [reference, optimized] = [Engine::Reference, Engine::Optimized].map(|engine| {
        let options = RunOptions {
            engine,
            repeat,
            values: true,
            seed: Some(0),
            max_steps: Some(100_000),
            ..RunOptions::default()
        };
        let mut state = State::from_toml(world).unwrap();
        let slot = StateSlot::Borrowed(&mut state);
        let outcome = BENCH.parse(script).run_in_memory(
            b"",
            &options,
            &mut MemoryFiles::default(),
            None,
            slot,
            crate::vm::DRIVER,
        );
        (outcome, state)
    });
    assert_eq!(reference, optimized, "the engines differ on:\n{script}");
    (String::from_utf8(reference.0.output).unwrap().trim_end().replace('\n', " "), reference.1)
}

#[track_caller]
fn values(world: &str, script: &str, repeat: u64) -> String {
    play(world, script, repeat).0
}

const ROUNDS: &str = "[combat]\nrounds = true\n";

#[test]
fn attack_and_defend_store_all_sides_or_none() {
    let script = "(attack false true false false) (attack true 0 true true) (get combat.attacking_left) \
                  (get combat.attacking_right) (defend false false false true) (get combat.vulnerable_front) \
                  (get combat.vulnerable_far_front)";
    assert_eq!(values("", script, 1), "true Error false true true true false");
    let peace = "(defend true true true (set 0 true)) (get 0) (get combat.player_attacking)";
    assert_eq!(values("[combat]\nactive = false", peace, 1), "Error true Error");
}

#[test]
fn the_player_is_on_one_side_and_some_fields_are_read_only() {
    let script = "(set combat.player_position_right false) (get combat.player_position_right) \
                  (get combat.player_position_far_front) (set player.handle (set 0 4)) (get player.handle) (get 0)";
    assert_eq!(values("", script, 1), "false true false Error 0 4");
}

#[test]
fn a_destroyed_object_works_until_the_run_ends() {
    let world = "[[objects]]\nattack = 7\n[[objects]]\nattack = 8";
    let script =
        "(destroy 2) (+ (set 0 \"\") (feoir (set 0 (+ (get 0) (get object_iterator.attack) \",\"))) (get 0))";
    assert_eq!(values(world, script, 2), r#"2 "true10,5,7,8," 2 "true10,5,8,""#);
    assert_eq!(values("", "(destroy 0) (get player.destroyed) (destroy 1)", 3), "0 false 1");
    assert_eq!(values("", "(destroy 1) (set caller.destroyed false)", 2), "1 false 1 false");
    assert_eq!(values("[caller]\ndestroyed = true", "(get 0)", 1), "");
}

#[test]
fn a_copy_gets_the_next_handle_and_the_next_loop() {
    assert_eq!(values("", "(feoir (set 0 (copy (get object_iterator.handle)))) (get 0)", 2), "true 3 true 7");
    assert_eq!(values("[[objects]]\ndestroyed = true", "(copy 2) (copy -1) (copy 1)", 1), "Error Error 3");
}

#[test]
fn copying_for_ever_meets_the_memory_limit() {
    let options = RunOptions { repeat: 64, ..RunOptions::default() };
    let outcome = BENCH.parse("(feoir (copy 1));").run_in_memory(
        b"",
        &options,
        &mut MemoryFiles::default(),
        None,
        StateSlot::Discarded,
        crate::vm::DRIVER,
    );
    assert_eq!(outcome.ending, Ending::Limit(Limit::Memory));
}

#[test]
fn a_round_deals_the_blows_and_a_kill_ends_the_fight() {
    let script = "(+ (* 100 (get player.hitpoints)) (get caller.hitpoints)) \
                  (and (set combat.player_attacking true) (attack true true true true))";
    let (printed, world) = play(ROUNDS, script, 9);
    assert_eq!(printed, "10020 true 9510 true");
    assert!(world.is_caller_gone() && !world.is_fighting);
    assert_eq!(State::from_toml(&world.to_toml()).unwrap(), world);

    let blocks = "(defend false false false true) (get combat.vulnerable_to_attack) (get caller.hitpoints)";
    assert_eq!(values(&format!("{ROUNDS}player_attacking = true"), blocks, 2), "true true 20 true false 20");
}

#[test]
fn a_kill_leaves_the_other_objects_as_the_script_set_them() {
    let world = format!("{ROUNDS}player_attacking = true\n[caller]\nhitpoints = 1\n[[objects]]");
    let (_, world) = play(&world, "(feoir (set object_iterator.attack 77))", 2);
    assert!(world.is_caller_gone());
    assert_eq!(world.to_toml().matches("\nattack = 77\n").count(), 3);
}

#[test]
fn an_empty_script_loses_a_round_too() {
    let (_, world) = play(&format!("{ROUNDS}player_attacking = true"), "", u64::MAX);
    assert!(world.to_toml().contains("\nhitpoints = 10\n"));
}

#[test]
fn a_script_that_is_compiled_in_parts_plays_one_round() {
    let script =
        format!("(attack true true true true);{}", "(set 0 (get combat.attacking_left));".repeat(9000));
    assert!(play(ROUNDS, &script, 1).1.to_toml().contains("\nhitpoints = 95\n"));
}

#[test]
fn the_engines_agree_on_generated_scripts_in_other_worlds() {
    let crowd =
        format!("{ROUNDS}player_attacking = true\n[[objects]]\ndestroyed = true\n[[objects]]\nattack = 3");
    for seed in 0..60 {
        let mut random = Random::new(Some(seed));
        let bytes: Vec<u8> = (0..400).map(|_| random.up_to(255) as u8).collect();
        let script = TextPcg.generate(&mut Choices::new(&bytes)).text;
        for world in [crowd.as_str(), "[combat]\nactive = false"] {
            play(world, &script, 3);
        }
    }
}
