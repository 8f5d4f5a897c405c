mod assist;
mod check;
mod format;
mod game;
mod manual;
mod run;
mod syntax;
mod world;

use crate::dialect::generate::Choices;

use super::TextPcg;
use crate::dialect::{Assist, Dialect, Frontend, Generate};
use crate::document::testing::Bench;
use crate::options::RunOptions;
use crate::runtime::Random;

const BENCH: Bench = Bench(Dialect::TextPcg);

#[test]
fn generated_scripts_pass_the_oracles() {
    BENCH.exercise_generator(200);
}

#[test]
fn no_mutation_of_a_script_upsets_a_tool() {
    const PIECES: [&str; 20] = [
        "(", ")", ";", "\"", "“", "\\", "//", "\n", "\r", " é ", "global.", "1e", " < ", "\0", ",", "'",
        "# ", "/*", "<fg_", "let",
    ];
    for seed in 0..400 {
        let mut random = Random::new(Some(seed));
        let mut below = |count: usize| random.up_to(count as u64 - 1) as usize;
        let bytes: Vec<u8> = (0..120).map(|_| below(256) as u8).collect();
        let mut text = TextPcg.generate(&mut Choices::new(&bytes)).text;
        for _ in 0..=below(3) {
            let start = text.floor_char_boundary(below(text.len()));
            let end = text.floor_char_boundary(start + below(4));
            text.replace_range(start..end, PIECES[below(PIECES.len())]);
        }
        for found in BENCH.report(&text, false).diagnostics {
            assert!(found.render("test", &text).contains(found.rule()));
            found.fixes().iter().for_each(|fix| drop(BENCH.parse(&fix.apply(&text))));
        }
        if BENCH.parse(&text).syntax_errors().is_empty() {
            let options = RunOptions { max_steps: Some(1000), values: true, ..RunOptions::default() };
            let output = |text: &str| BENCH.run_with(text, "", &options).output;
            assert_eq!(output(&BENCH.format(&text)), output(&text), "{text}");
            assert_eq!(output(&BENCH.canonical(&text)), output(&text), "{text}");
        }
        let tree = TextPcg.parse(&text).unwrap();
        let offset = text.floor_char_boundary(below(text.len() + 1)) as u32;
        assert!(TextPcg.completions(&tree, offset).typed.touches(offset));
        assert!(TextPcg.hover(&tree, offset).is_none_or(|hover| hover.span.touches(offset)));
        assert!(TextPcg.hints(&tree, tree.root().span()).is_sorted_by_key(|hint| hint.offset));
    }
}

#[test]
fn the_deepest_nesting_is_checked_formatted_and_run() {
    let depth = crate::limit::MAX_TREE_DEPTH as usize - 2;
    for (opening, printed) in [("(- 0 ", "1\n"), ("(if (= 0 (get 1)) ", "1\n"), ("(max 0 (set 0 1) ", "1\n")]
    {
        let text = format!("{}1{};", opening.repeat(depth), ")".repeat(depth));
        assert_eq!(BENCH.rules(&text), [""; 0]);
        assert!(BENCH.format(&text).len() < 200 * depth);
        let options = RunOptions { values: true, ..RunOptions::default() };
        assert_eq!(BENCH.run_with(&text, "", &options).output, printed.as_bytes());
    }
    assert!(crate::Document::parse(&"(".repeat(10 * depth), Dialect::TextPcg).is_err());
}
