use super::{BENCH, tape};

const CLEAN: [&str; 0] = [];

fn messages(values: &[u8]) -> Vec<String> {
    BENCH.report(&tape(values), false).diagnostics.iter().map(|found| found.message().to_owned()).collect()
}

fn first_fix(text: &str) -> String {
    BENCH.report(text, false).diagnostics[0].fixes()[0].apply(text)
}

#[test]
fn each_rule_has_examples() {
    insta::assert_snapshot!(BENCH.rule_examples());
}

#[test]
fn trailing_spaces_are_found_behind_other_blanks_and_mended() {
    assert_eq!(BENCH.rules("○·\n □\n"), CLEAN);
    assert_eq!(BENCH.fix("○· \t"), "○· □\t");
    assert_eq!(BENCH.fix("○·  \t\r\n \r\n\t△\r\n"), "○·\t\r\n\r\n\t   △\r\n");
}

#[test]
fn every_listed_look_alike_is_found() {
    for false_command in ["×", "X", "O", "◯", "•", "∙", "Δ", "\u{a0}", "•••", "RXR"] {
        assert_eq!(BENCH.rules(&format!("□·{false_command}○ □")), ["look-alike"], "{false_command}");
    }
    assert_eq!(first_fix("□•••△ □"), "□···△ □");
}

#[test]
fn what_a_keyboard_gives_counts_only_straight_after_a_command() {
    assert_eq!(first_fix("□...△ □"), "□···△ □");
    assert_eq!(first_fix("□…△ □"), "□···△ □");
    assert_eq!(first_fix("□·x△ □"), "□·✕△ □");
    assert_eq!(BENCH.rules("□·o..△ □"), ["look-alike"; 2]);
    assert_eq!(BENCH.rules("...□·(box.)△ □"), CLEAN);
}

#[test]
fn letters_in_words_are_no_look_alikes() {
    assert_eq!(BENCH.rules("(Once)□·(BOX)(Δοκιμή) □"), CLEAN);
}

#[test]
fn prose_gets_one_finding_a_line() {
    let text = "# say HELLO to Lammy\n(URL)\n";
    assert_eq!(BENCH.rules(text), ["command-in-prose"; 2]);
    assert_eq!(first_fix(text), "#_say_HEllO_to_lammy\n(URL)\n");
}

#[test]
fn commands_beside_a_note_are_not_prose() {
    assert_eq!(BENCH.rules("(a)RL(b)addR··(c) □"), CLEAN);
    assert_eq!(BENCH.rules("□·· (end)"), CLEAN);
}

#[test]
fn surplus_dots_go_unless_a_halt_was_meant() {
    let fifteen = tape(&[15]);
    assert_eq!(BENCH.fix(&format!("{}\n··(x)·· □", tape(&[14]))), format!("{}\n·(x) □", tape(&[14])));
    assert_eq!(BENCH.fix(&format!("{fifteen}· □")), format!("{fifteen}· □"));
    assert_eq!(BENCH.rules(&format!("{fifteen} □")), CLEAN);
}

#[test]
fn a_dot_on_the_next_line_still_spoils_a_halt() {
    assert_eq!(BENCH.rules("□ (x)\n· □"), ["dot-after-space"]);
}

#[test]
fn passing_the_end_is_reported_only_when_certain() {
    // Both ways of an open test, and a counted loop that ends.
    assert_eq!(BENCH.rules(&tape(&[4, 10, 1, 3])), ["past-the-end"]);
    assert_eq!(
        BENCH.rules(&tape(&[1, 13, 0, 0, 0, 0, 0, 0, 0, 0, 0, 0, 6, 2, 2, 14, 9, 10, 5])),
        ["past-the-end"]
    );
    assert_eq!(BENCH.rules(&tape(&[4, 10, 16, 3])), CLEAN);
    assert_eq!(BENCH.rules(&tape(&[0, 0, 0, 4, 10, 5])), ["missing-halt"]);
    assert_eq!(BENCH.rules("\n"), ["past-the-end"]);
}

#[test]
fn cells_are_unreachable_only_where_the_accumulator_is_known() {
    assert_eq!(
        messages(&[4, 10, 1, 6, 1, 1, 1, 1, 14, 8, 3, 0, 2, 3, 16]),
        ["no run reaches cells 11 to 13"]
    );
    assert_eq!(messages(&[4, 14, 8, 16, 3, 16]), CLEAN);
    assert_eq!(
        messages(&[4, 16, 14, 8, 16]),
        ["a space is the halt command, so no run reaches cells 3 to 4"]
    );
}

#[test]
fn a_test_that_holds_makes_the_accumulator_known() {
    // The 8 runs only if the byte read is 2.
    assert_eq!(messages(&[4, 14, 6, 1, 1, 10, 16, 8, 3, 16]), ["no run reaches cell 9"]);
}

#[test]
fn random_pops_hide_what_they_may_uncover() {
    assert_eq!(messages(&[1, 1, 6, 0, 0, 7, 10, 16, 3, 16]), CLEAN);
    assert_eq!(
        messages(&[1, 6, 0, 7, 10, 16, 3, 16]),
        ["a space is the halt command, so no run reaches cell 7"]
    );
}

#[test]
fn filler_and_a_closing_halt_are_not_unreachable_code() {
    assert_eq!(messages(&[0, 0, 0, 8, 0, 0, 16]), CLEAN);
    assert_eq!(messages(&[0, 0, 0, 4, 3, 5, 16]), CLEAN);
}

#[test]
fn an_accumulator_that_grows_for_ever_silences_the_search() {
    assert_eq!(messages(&[0, 0, 5, 3, 16]), CLEAN);
}

#[test]
fn a_long_tape_is_still_searched() {
    let values = [[4, 13, 10, 1, 14, 15, 3, 9].repeat(1000), vec![16, 3]].concat();
    assert_eq!(messages(&values), ["a space is the halt command, so no run reaches cell 8002"]);
}

#[test]
fn a_stray_space_gets_one_message_that_says_it_halts() {
    for (text, meant) in [
        ("□·· ○· △··· □\n", "□··○·△··· □\n"),
        ("  □··\n  ○··· □\n", "□··\n○··· □\n"),
        ("# two words\n□··○··· □\n", "#_two_words\n□··○··· □\n"),
        ("□ ··○··· □\n", "□··○··· □\n"),
    ] {
        let [found] = &BENCH.report(text, false).diagnostics[..] else { panic!("{}", BENCH.check(text)) };
        assert!(found.message().contains("is the halt command"), "{found}");
        assert_eq!((BENCH.fix(text), BENCH.fix_unsafely(text)), (text.to_owned(), meant.to_owned()));
    }
}

#[test]
fn a_tape_typed_on_a_keyboard_can_be_mended() {
    let mut text = "O..X... □".to_owned();
    for _ in 0..3 {
        text = BENCH.fix_unsafely(&text);
    }
    assert_eq!(text, "○··✕··· □");
}
