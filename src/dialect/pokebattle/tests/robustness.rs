use crate::dialect::generate::Choices;

use super::{BENCH, battle, every_form};
use crate::dialect::pokebattle::PokeBattle;
use crate::dialect::{Assist, Frontend, Generate};
use crate::runtime::Random;
use crate::source::Span;
use crate::{Ending, FormatError, FormatOptions, RunOptions};

#[test]
fn generated_battles_pass_the_oracles() {
    BENCH.exercise_generator(300);
}

#[test]
fn any_few_bytes_give_a_valid_battle() {
    let mut random = Random::new(Some(1));
    for length in 0..150 {
        let bytes: Vec<u8> = (0..length).map(|_| random.up_to(255) as u8).collect();
        let sample = PokeBattle.generate(&mut Choices::new(&bytes));
        let outcome = BENCH.run_with(
            &sample.text,
            &sample.input,
            &RunOptions { max_steps: Some(100), ..sample.options },
        );
        assert_ne!(outcome.ending, Ending::Invalid, "{}", sample.text);
    }
}

#[test]
fn no_mutation_upsets_a_tool() {
    let clean: Vec<char> = every_form().chars().collect();
    let mut random = Random::new(Some(2));
    let mut below = |bound: usize| random.up_to(bound as u64 - 1) as usize;
    for _ in 0..1500 {
        let mut text = clean.clone();
        for _ in 0..=below(3) {
            let (at, from) = (below(text.len() + 1), below(clean.len() - 20));
            let inserted = match below(3) {
                0 => Vec::new(),
                1 => vec![['é', '\n', '\r', ':', '!', '.', '’', '\u{a0}', '0', '🔥'][below(10)]],
                _ => clean[from..from + below(20)].to_vec(),
            };
            let longest_cut = [1, 4, 40, 400][below(4)];
            text.splice(at..text.len().min(at + below(longest_cut)), inserted);
        }
        let text: String = text.into_iter().collect();
        for options in [FormatOptions::PLAIN, FormatOptions::CANONICAL] {
            if !matches!(BENCH.parse(&text).format(&options), Err(FormatError::Syntax(_))) {
                BENCH.format_with(&text, &options);
            }
        }
        BENCH.parse(&BENCH.fix_unsafely(&text));
        PokeBattle.highlights(&PokeBattle.parse(&text).unwrap());
        BENCH.run_with(&text, "", &RunOptions { max_steps: Some(100), ..RunOptions::default() });
        let (tree, offset) =
            (PokeBattle.parse(&text).unwrap(), text.floor_char_boundary(below(text.len() + 1)) as u32);
        assert!(PokeBattle.completions(&tree, offset).typed.touches(offset), "{offset} in {text}");
        assert!(PokeBattle.hover(&tree, offset).is_none_or(|hover| hover.span.touches(offset)));
        assert!(PokeBattle.hints(&tree, Span::new(0, offset)).iter().all(|hint| hint.offset <= offset));
        assert!(
            PokeBattle
                .symbol(&tree, offset)
                .is_none_or(|symbol| symbol.mentions.contains(&symbol.definition))
        );
    }
}

#[test]
fn a_line_of_many_verbs_and_colons_is_one_name() {
    let name = "Mew uses Fly: ".repeat(20_000) + "Go";
    let text = battle(&["Mew uses Barrier! / Muk flinches!"]).replace("Mew", &name);
    assert_eq!(BENCH.output(&text, ""), "5");
}
