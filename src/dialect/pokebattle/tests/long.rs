//! Battles that are far longer than generated ones.

use super::{BENCH, battle};
use crate::runtime::Random;
use crate::{Ending, RunOptions};

const TURNS: u64 = 5000;

/// Mew fights `foes` Pokémon, with skips, jumps ahead and jumps back. The last command fails.
fn long_battle(foes: u64, random: &mut Random) -> String {
    let mut turns: Vec<String> = Vec::new();
    while (turns.len() as u64) < TURNS {
        let here = turns.len() + 1;
        let jump = |distance: usize| format!("Mew flinches! / Blue thinks about turn {}.", here + distance);
        match random.up_to(5) {
            0 => turns
                .push(format!("Mew uses Sing! / Blue: That's enough! Go Foe {}!", random.up_to(foes - 1))),
            1 => turns.push("Mew uses Blizzard! / Blue uses Max Potion!".to_owned()),
            2 => turns.push("Mew uses Skill Swap! / Blue uses Super Potion!".to_owned()),
            3 => turns.extend([jump(2), jump(3), jump(1)]),
            _ => turns.push("Mew uses Barrier! / Blue uses Potion!".to_owned()),
        }
    }
    turns.extend(
        ["Mew flinches! / Blue uses Potion!", "Abra flinches! / Blue uses Potion!"].map(str::to_owned),
    );
    let roster: Vec<String> = (0..foes).map(|foe| format!("Foe {foe}")).collect();
    let text = battle(&turns.iter().map(String::as_str).collect::<Vec<_>>());
    text.replace("Onix", &roster.join("\n    "))
}

#[test]
fn few_and_many_possible_pairs_run_alike() {
    let mut random = Random::new(Some(3));
    // Few foes are compiled for each pair, and many take the general path.
    for foes in [1, 20] {
        let text = long_battle(foes, &mut random);
        let outcome = BENCH.run(&text, "");
        assert!(outcome.errors.diagnostics[0].message().starts_with("Abra is on the bench"));
        let max_steps = Some(outcome.steps / 2);
        let stopped = BENCH.run_with(&text, "", &RunOptions { max_steps, ..RunOptions::default() });
        assert_eq!(stopped.ending, Ending::Limit(crate::Limit::Steps));
    }
}

#[test]
fn a_jump_may_span_any_number_of_turns() {
    let jump = |turn: u64| format!("Mew uses Barrier! / Blue thinks about turn {turn}.");
    let (to_second, to_last, to_end) = (jump(2), jump(TURNS - 1), jump(TURNS));
    let mut turns = vec!["Red uses Potion! / Muk flinches!"; TURNS as usize];
    turns[0] = &to_last;
    assert_eq!(BENCH.output(&battle(&turns), ""), "5");
    (turns[2], turns[TURNS as usize - 2]) = (&to_end, &to_second);
    assert_eq!(BENCH.output(&battle(&turns), ""), "556");
    turns[..3].fill("Red uses Potion! / Muk flinches!");
    let options = RunOptions { max_steps: Some(5 * TURNS), ..RunOptions::default() };
    assert_eq!(BENCH.run_with(&battle(&turns), "", &options).output, b"500310000");
}
