use super::{BENCH, program};
use crate::{Ending, Limit, RunOptions};

#[track_caller]
fn output(lines: &str) -> String {
    BENCH.output(&program(lines), "")
}

/// What ABRA holds after `statement`, as `GROWL` prints it.
#[track_caller]
fn printed(statement: &str) -> String {
    output(&format!("{statement} / ABRA USED GROWL")).strip_suffix('\n').unwrap().to_owned()
}

#[track_caller]
fn holds(condition: &str) -> bool {
    printed(&format!("LEVEL ABRA 0 / IS {condition}? / LEVEL ABRA 1 / OKAY")) == "1"
}

#[test]
fn arithmetic_binds_as_usual_and_runs_left_to_right() {
    for (expression, value) in [
        ("1 WITH 2 BY 5", "11"),
        ("9 LESS 4 LESS 1", "4"),
        ("12 OVER 3 BY 2", "8"),
        ("(-7 WITH 1-) OVER 16", "0.5"),
        ("(--7 LESS -1-)", "-6"),
        (".5 WITH 2.", "2.5"),
    ] {
        assert_eq!(printed(&format!("LEVEL ABRA LIKE {expression}")), value, "{expression}");
    }
}

#[test]
fn or_is_loosest_then_and_then_not() {
    assert!(holds("1 SAME AS 1 OR 1 SAME AS 2 AND 1 SAME AS 2"));
    assert!(!holds("NOT 1 SAME AS 2 AND 1 SAME AS 2"));
    assert!(holds("NOT (- 1 SAME AS 2 AND 1 SAME AS 2 -)"));
    assert!(holds("'a' JOIN 'b' SAME NAME AS 'ab'"));
    assert!(holds("2 STRONGER THAN 1 AND 1 WEAKER THAN 2 AND NOT 2 WEAKER THAN 2 AND -0 SAME LEVEL AS 0"));
}

#[test]
fn and_and_or_skip_what_cannot_matter() {
    assert!(holds("1 SAME AS 1 OR MUK SAME AS 1"));
    assert!(!holds("1 SAME AS 2 AND MUK SAME AS 1"));
}

#[test]
fn same_as_is_false_between_the_types() {
    assert!(holds("'7' SAME AS '7' AND 7 SAME AS 7.0 AND NOT 7 SAME AS '7'"));
}

#[test]
fn numbers_print_in_their_shortest_plain_form() {
    for (expression, text) in [
        ("10.0", "10"),
        ("-1 BY 0", "0"),
        ("1 OVER 3", "0.3333333333333333"),
        ("100000000000 BY 100000000000", "10000000000000000000000"),
        ("9007199254740993", "9007199254740992"),
        ("3 OVER 100000000", "0.00000003"),
        ("-1 OVER 33554432", "-0.000000029802322387695312"),
        ("562949953421312.25", "562949953421312.2"),
    ] {
        assert_eq!(printed(&format!("LEVEL ABRA LIKE {expression}")), text);
    }
}

#[test]
fn strings_take_any_quotes_and_no_escapes() {
    for (literal, text) in [
        ("'a \"b\" ~ \\n'", "a \"b\" ~ \\n"),
        ("“it's”", "it's"),
        ("’x’", "x"),
        ("\"“q”\"", "“q”"),
        ("“mixed\"", "mixed"),
    ] {
        assert_eq!(printed(&format!("NAME ABRA {literal}")), text);
    }
    assert_eq!(printed("NAME ABRA'd'"), "d");
}

#[test]
fn names_ignore_case_spaces_and_punctuation() {
    for (one, other) in [
        ("Mr. Mime", "MRMIME"),
        ("mr mime", "MR.MIME"),
        ("Nidoran ♂", "NIDORAN-M"),
        ("Farfetch’d", "FARFETCH'D"),
        ("MEW TWO", "mewtwo"),
        ("VENAUSAUR", "Venusaur"),
    ] {
        assert_eq!(output(&format!("WILD {one} APPEARED / LEVEL {one} 3 / {other} USED GROWL")), "3\n");
    }
}

#[test]
fn functions_round_and_convert() {
    for (call, value) in [
        ("CUT ON -0.5", "-1"),
        ("FLY ON -0.5", "0"),
        ("FLY ON 1 OVER 3", "1"),
        ("CLAMP ON 0.5", "1"),
        ("CLAMP ON -4.5", "-5"),
        ("CLAMP ON 0.49999999999999994", "0"),
        ("CONVERSION ON ' +2.5E1\t'", "25"),
        ("CONVERSION ON 4", "4"),
        ("TRANSFORM ON 'x'", "x"),
        ("TRANSFORM ON 2.50 / NAME ABRA LIKE ABRA JOIN '!'", "2.5!"),
        ("CONVERSION ON '7.9' / ABRA USED CUT / ABRA LEVELED UP", "8"),
    ] {
        assert_eq!(printed(&format!("ABRA USED {call}")), value, "{call}");
    }
}

#[test]
fn metronome_reaches_both_ends_and_nothing_else() {
    let draws = output(
        "LEVEL MUK 0 / BATTLE MUK WEAKER THAN 60 / MUK LEVELED UP / ABRA USED METRONOME ON 2.9 / ABRA USED GROWL / OKAY",
    );
    assert_eq!(draws.lines().collect::<std::collections::BTreeSet<_>>(), ["0", "1", "2"].into());
}

#[test]
fn fight_and_run_belong_to_the_innermost_loop() {
    let lines = "LEVEL ABRA 0 / BATTLE ABRA WEAKER THAN 3 / ABRA LEVELED UP / BATTLE 1 SAME AS 1 / RUN / OKAY \
                 / IS ABRA SAME AS 2? / FIGHT / OKAY / ABRA USED GROWL / OKAY";
    assert_eq!(output(lines), "1\n3\n");
}

#[test]
fn substitute_reads_lines_until_the_input_ends() {
    let text = program("BATTLE 1 SAME AS 1 / ABRA USED SUBSTITUTE / ABRA USED GROWL / OKAY");
    for (halt_on_eof, ending) in [(true, Ending::EndOfInput), (false, Ending::Failed)] {
        let outcome =
            BENCH.run_with(&text, " a\r\n\nb", &RunOptions { halt_on_eof, ..RunOptions::default() });
        assert_eq!((&outcome.output[..], outcome.ending), (&b" a\n\nb\n"[..], ending));
    }
}

#[test]
fn roar_replaces_what_mimic_reads() {
    let lines = "NAME MUK 'longer' / MUK USED ROAR ON 'f' / LEVEL MUK 1.5 / MUK USED ROAR ON 'f' / ABRA USED MIMIC ON './' JOIN 'f'";
    assert_eq!(printed(lines), "1.5");
}

#[test]
fn faults_name_their_place_and_values() {
    let huge = format!("LEVEL ABRA 1{} / LEVEL ABRA LIKE ABRA BY ABRA", "0".repeat(200));
    let faults = [
        "WILD ABRA APPEARED",
        "WILD ONIX FAINTED",
        "WILD MUK FAINTED / LEVEL MUK LIKE 1 OVER 0",
        "ABRA LEVELED UP",
        "LEVEL ABRA LIKE 'a' WITH MUK",
        "LEVEL ABRA LIKE 1 WITH 'a'",
        "NAME ABRA LIKE 5",
        "IS 1 SAME NAME AS 1? / OKAY",
        "ABRA USED CUT ON '2'",
        "LEVEL ABRA LIKE 1 WITH 0 OVER 0",
        &huge,
        "ABRA USED CONVERSION ON 'inf'",
        "ABRA USED CONVERSION ON ''",
        "ABRA USED CONVERSION ON '1e999'",
        "ABRA USED METRONOME ON -0.5",
        "ABRA USED MIMIC ON 'absent'",
        "ABRA USED MIMIC ON 1",
        "LEVEL ABRA 1 / ABRA USED ROAR ON '../up'",
    ];
    let lines = faults.map(|lines| {
        let text = program(lines);
        let outcome = BENCH.run(&text, "");
        assert_eq!(outcome.ending, Ending::Failed, "{lines}");
        format!("{}\n    {}", &text[outcome.place.unwrap().range()], outcome.errors.diagnostics[0].message())
    });
    insta::assert_snapshot!(
        lines.join("\n")
            + "\n"
            + &BENCH.failure(&program("LEVEL ABRA 7 / LEVEL MUK LIKE ABRA OVER (- ABRA LESS 7 -)"), "")
    );
}

#[test]
fn a_step_is_a_simple_statement_or_a_test() {
    let text =
        program("LEVEL ABRA 0 / BATTLE ABRA WEAKER THAN 2 / ABRA LEVELED UP / OKAY / NAME ABRA LIKE MUK");
    let outcome = BENCH.run(&text, "");
    let state = [("ABRA", "2"), ("MUK", "no value")].map(|(name, value)| (name.to_owned(), value.to_owned()));
    assert_eq!((outcome.steps, outcome.state), (9, state.into()));
    let outcome = BENCH.run_with(&text, "", &RunOptions { max_steps: Some(5), ..RunOptions::default() });
    assert_eq!(outcome.ending, Ending::Limit(Limit::Steps));
    assert_eq!(&text[outcome.place.unwrap().range()], "BATTLE ABRA WEAKER THAN 2");
}

#[test]
fn long_strings_that_differ_give_different_states() {
    let state = |last| BENCH.run(&program(&format!("NAME ABRA '{}{last}'", "a".repeat(500))), "").state;
    assert_ne!(state('x'), state('y'));
    assert!(state('x')[0].1.len() < 120);
}

#[test]
fn a_trace_shows_what_each_step_changed() {
    insta::assert_snapshot!(BENCH.trace(
        &program("MUK USED SUBSTITUTE / ABRA USED CONVERSION ON MUK / BATTLE ABRA WEAKER THAN 9 / ABRA LEVELED UP / RUN / OKAY / ABRA USED GROWL / WILD MUK FAINTED"),
        "4\n"
    ));
}
