use crate::dialect::generate::Choices;

use super::{BENCH, program};
use crate::dialect::pokepl::PokePl;
use crate::dialect::{Assist, Frontend, Generate};
use crate::runtime::Random;
use crate::{Dialect, Document, Ending, Limit, RunOptions};

#[test]
fn generated_programs_pass_the_oracles() {
    BENCH.exercise_generator(150);
}

#[test]
fn no_choices_give_a_valid_program_too() {
    let sample = PokePl.generate(&mut Choices::new(&[]));
    assert_eq!(BENCH.run(&sample.text, sample.input).ending, Ending::Finished);
}

#[test]
fn mutated_programs_break_no_tool() {
    const SCRAPS: [&str; 18] = [
        "", " ", "\n", "\r", "(-", "-)", "?", "'", "’", "~", "♀", ".", "-", " OKAY ", "\nIS ", " NOT ",
        " SAME ", " MR ",
    ];
    let mut random = Random::new(Some(1));
    let mut below = |count: usize| random.up_to(count as u64 - 1) as usize;
    for _ in 0..300 {
        let bytes: Vec<u8> = (0..120).map(|_| below(256) as u8).collect();
        let mut text = PokePl.generate(&mut Choices::new(&bytes)).text;
        let mut start = 0;
        for _ in 0..=below(3) {
            start = text.floor_char_boundary(below(text.len()));
            text.replace_range(start..text.ceil_char_boundary(start + below(8)), SCRAPS[below(SCRAPS.len())]);
        }
        for fix in BENCH.report(&text, false).diagnostics.iter().flat_map(crate::Diagnostic::fixes) {
            BENCH.parse(&fix.apply(&text));
        }
        if BENCH.parse(&text).syntax_errors().is_empty() {
            BENCH.format(&text);
            BENCH.canonical(&text);
        }
        BENCH.run_with(&text, "", &RunOptions { max_steps: Some(200), ..RunOptions::default() });
        let (tree, offset) = (PokePl.parse(&text).unwrap(), start as u32);
        assert!(PokePl.completions(&tree, offset).typed.touches(offset), "{text}");
        assert!(PokePl.hover(&tree, offset).is_none_or(|hover| hover.span.touches(offset)), "{text}");
    }
}

#[test]
fn deep_programs_work_up_to_the_limit_and_are_refused_beyond() {
    let shapes: [fn(usize) -> String; 4] = [
        |depth| format!("LEVEL ABRA LIKE {}1{}", "(-".repeat(depth), "-)".repeat(depth)),
        |depth| format!("LEVEL ABRA LIKE 1{}", " BY 1".repeat(depth)),
        |depth| format!("IS {}1 SAME AS 1? / LEVEL ABRA 1 / OKAY", "NOT ".repeat(depth)),
        |depth| format!("{}LEVEL ABRA 1{}", "IS 1 SAME AS 1?\n".repeat(depth), "\nOKAY".repeat(depth)),
    ];
    for shape in shapes {
        let text = program(&(shape(4000) + " / ABRA USED GROWL"));
        assert_eq!(BENCH.output(&text, ""), "1\n");
        assert!(BENCH.rules(&text).iter().all(|&rule| rule == "no-value"));
        assert!(BENCH.parse(&text).format(&crate::FormatOptions::CANONICAL).is_ok());
        assert_eq!(Document::parse(&shape(5000), Dialect::PokePl).unwrap_err().rule(), "limit-reached");
    }
}

#[test]
fn doubling_a_string_for_ever_meets_a_limit() {
    let text = program("NAME MUK 'ab' / BATTLE 1 SAME AS 1 / NAME MUK LIKE MUK JOIN MUK / OKAY");
    let mut files = crate::runtime::MemoryFiles::default();
    let slot = crate::document::StateSlot::Discarded;
    let outcome = BENCH.parse(&text).run_in_memory(
        b"",
        &RunOptions::default(),
        &mut files,
        None,
        slot,
        crate::vm::DRIVER,
    );
    assert_eq!(outcome.ending, Ending::Limit(Limit::StringSize));
}
