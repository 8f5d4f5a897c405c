use crate::dialect::generate::Choices;

use super::{BENCH, DRAFT, battle};
use crate::dialect::pokelang::PokeLang;
use crate::dialect::{Assist, Frontend, Generate};
use crate::runtime::Random;
use crate::source::Span;
use crate::{Ending, FormatError, FormatOptions, RunOptions};

#[test]
fn released_programs_pass_the_oracles() {
    BENCH.exercise_generator(120);
}

#[test]
fn draft_programs_pass_the_oracles() {
    DRAFT.exercise_generator(120);
}

#[test]
fn the_fewest_and_the_highest_bytes_give_valid_programs() {
    for bytes in [&[][..], &[0; 64], &[255; 4096], &[9; 4096]] {
        let sample = PokeLang::RELEASED.generate(&mut Choices::new(bytes));
        let options = RunOptions { max_steps: Some(1000), ..sample.options };
        assert_ne!(BENCH.run_with(&sample.text, sample.input, &options).ending, Ending::Invalid);
    }
}

#[test]
fn mutated_programs_upset_no_tool() {
    const SPLINTERS: [&str; 16] =
        ["!", "\n", "\r", " ", ">", " * ", " ? ", "//", "Foe ", "Go", " uses ", "It", "♀", "ß", "\u{a0}", ""];
    let original = battle("1 { dup [ 92 ] } store 1 load exec");
    let mut random = Random::new(Some(3));
    for round in 0..400 {
        let mut text = original.clone();
        let mut place = |text: &str| text.floor_char_boundary(random.up_to(text.len() as u64) as usize);
        for _ in 0..=round % 3 {
            let start = place(&text);
            let end = text.floor_char_boundary(start + place(&text) % 24 * (round % 2));
            let splinter = SPLINTERS[place(&text) % SPLINTERS.len()];
            text.replace_range(start..end, splinter);
        }
        let document = BENCH.parse(&text);
        let has_syntax_errors = !document.syntax_errors().is_empty();
        for options in [FormatOptions::PLAIN, FormatOptions::CANONICAL] {
            if has_syntax_errors {
                assert!(matches!(document.format(&options), Err(FormatError::Syntax(_))));
            } else {
                BENCH.format_with(&text, &options);
            }
        }
        let fixed = BENCH.fix(&text);
        assert!(has_syntax_errors || BENCH.parse(&fixed).syntax_errors().is_empty(), "{text}");
        BENCH.run_with(&text, "", &RunOptions { max_steps: Some(100), ..RunOptions::default() });

        let (language, offset) = (PokeLang::RELEASED, place(&text) as u32);
        let tree = language.parse(&text).unwrap();
        assert!(language.completions(&tree, offset).typed.end as usize <= text.len());
        assert!(language.hover(&tree, offset).is_none_or(|hover| hover.span.touches(offset)));
        assert!(language.symbol(&tree, offset).is_none_or(|symbol| symbol.mentions.contains(&symbol.span)));
        assert!(language.highlights(&tree).is_sorted_by(|(a, _), (b, _)| a.end <= b.start));
        assert!(language.hints(&tree, Span::new(0, offset)).iter().all(|hint| hint.offset <= offset));
    }
}
