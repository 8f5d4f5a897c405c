//! Seeded texts and tapes, held to what must be true of all of them.

use super::{BENCH, tape};
use crate::dialect::Assist;
use crate::dialect::parappa::{PaRappa, grammar, verify};
use crate::runtime::Random;
use crate::{Ending, FormatOptions, RunOptions};

fn pick<T: Copy>(random: &mut Random, items: &[T], most: u64) -> Vec<T> {
    (0..random.up_to(most)).map(|_| items[random.up_to(items.len() as u64 - 1) as usize]).collect()
}

fn is_same_tape(one: &str, other: &str) -> bool {
    verify::same_program(&grammar::parse(one).unwrap(), &grammar::parse(other).unwrap())
}

#[test]
fn generated_tapes_do_real_work() {
    BENCH.exercise_generator(200);
}

#[test]
fn any_text_formats_to_a_tape_that_survives_trimming() {
    let pieces = [
        "□",
        "R",
        "L",
        "·",
        "········",
        " ",
        " ",
        " ",
        "\n",
        "\r\n",
        "\r",
        "\t",
        "\u{a0}",
        "\u{2028}",
        "\u{c}",
        "X",
        "no",
        "犬",
        "\u{301}",
        "\0",
    ];
    let mut random = Random::new(Some(1));
    for _ in 0..1500 {
        let text = pick(&mut random, &pieces, 24).concat();
        let options = FormatOptions {
            canonical: random.up_to(3) == 0,
            line_width: Some(random.up_to(20) as u16),
            ..FormatOptions::PLAIN
        };
        let formatted = BENCH.format_with(&text, &options);
        let trimmed: String = formatted.split(['\n', '\r']).map(str::trim_end).collect();
        assert!(is_same_tape(&text, &trimmed), "{text:?}");
        assert!(!BENCH.rules(&formatted).contains(&"trailing-space"), "{text:?}");

        let fixed = BENCH.fix(&text);
        assert!(is_same_tape(&text, &fixed), "{text:?}");
        let tree = grammar::parse(&text).unwrap();
        let offset = text.floor_char_boundary(random.up_to(text.len() as u64) as usize) as u32;
        assert!(PaRappa.hover(&tree, offset).is_none_or(|hover| hover.span.touches(offset)), "{text:?}");
        assert_eq!(PaRappa.completions(&tree, offset).typed.start, offset);
    }
}

#[test]
fn runs_bear_out_the_checker_on_any_tape() {
    let values: Vec<u8> = (0..=16).chain([0, 0, 1, 4, 6, 6, 8, 9, 10, 11, 14, 15]).collect();
    let mut random = Random::new(Some(2));
    let (mut ends, mut stretches) = (0, 0);
    for seed in 0..400 {
        let values = pick(&mut random, &values, 24);
        let text = tape(&values);
        let input = pick(&mut random, &[0, 1, 2, 3], 6);
        let options = RunOptions { seed: Some(seed), max_steps: Some(5000), ..RunOptions::default() };
        let outcome = BENCH.run_with(&text, &input, &options);
        for found in BENCH.report(&text, false).diagnostics {
            if found.rule() == "past-the-end" {
                ends += 1;
                assert_eq!(outcome.ending, Ending::Failed, "{values:?}");
            } else if found.rule() == "unreachable-code" {
                stretches += 1;
                // Were one of these cells reached, a halt in its place would show.
                let mut changed = text.clone();
                let halts = " ".repeat(text[found.span().range()].matches(['□', ' ']).count());
                changed.replace_range(found.span().range(), &halts);
                let other = BENCH.run_with(&changed, &input, &options);
                assert_eq!((other.ending, other.steps), (outcome.ending, outcome.steps), "{values:?}");
            }
        }
    }
    assert!(ends > 50 && stretches > 50, "{ends} {stretches}");
}
