use super::BENCH;
use crate::limit::Limit;
use crate::options::{Markup, RunOptions};
use crate::runtime::Ending;

fn printed(text: &str, options: &RunOptions) -> String {
    String::from_utf8(BENCH.run_with(text, "", options).output).unwrap()
}

/// Asserts on each script's top-level values.
#[track_caller]
fn gives(cases: &[(&str, &str)]) {
    for (script, expected) in cases {
        let values = printed(script, &RunOptions { values: true, ..RunOptions::default() });
        assert_eq!(values.trim_end().replace('\n', " "), *expected, "{script}");
    }
}

#[test]
fn integers_have_32_bits_and_round_toward_zero() {
    gives(&[
        ("(/ 9 -2) (/ -2147483648 -1) (/ 3 0)", "-4 Error Error"),
        ("(* 46340 46340) (* 46341 46341) (- -2147483648 1)", "2147395600 Error Error"),
        ("(^ -2 31) (^ 3 20) (^ 5 -2) (^ 1 -2147483648) (^ -1 -5)", "-2147483648 Error 0 1 -1"),
        ("(^ 0 0) (^ 0 -2) (^ -1 2147483647)", "1 Error -1"),
        ("(+ 2147483647 1 -1) (+ 2147483647 1.0)", "Error 2.14748e+09"),
    ]);
}

#[test]
fn floats_have_32_bits_and_stay_finite() {
    gives(&[
        ("(= 16777217 16777216.0) (= 16777217 16777216) (- 16777217 16777216.0)", "true false 0.0"),
        ("(+ 3e38 3e38) (/ 0.0 -0.0) (^ -8 0.5) (^ 9 0.5) (^ 0.0 -1)", "Error Error Error 3.0 Error"),
    ]);
}

#[test]
fn floats_print_as_c_does_with_a_point() {
    for (literal, text) in [
        ("100000.", "100000.0"),
        ("999999.5", "1e+06"),
        ("1234567.0", "1.23457e+06"),
        ("100000.5", "100000.0"),
        ("0.0001", "0.0001"),
        ("0.00001234", "1.234e-05"),
        ("9.9999999", "10.0"),
        ("-0.0", "-0.0"),
        ("1e-45", "1.4013e-45"),
    ] {
        gives(&[(&format!("(* 1 {literal}) (+ \"\" {literal})"), &format!("{text} \"{text}\""))]);
    }
}

#[test]
fn strings_have_three_escapes_and_any_quotes_or_line_endings() {
    gives(&[
        (r#"(+ "\n\"\\" "\t")"#, r#""\n\"\\\\t""#),
        ("(+ \"a\r\nb\rc\n\" \"\")", r#""a\nb\nc\n""#),
        ("(+ “a\\”b” \"“c”\")", r#""a\"b“c”""#),
        ("(= \"a\" \"A\") (+ \"// \" \";\")// c", "false \"// ;\""),
    ]);
}

#[test]
fn only_some_functions_stop_at_a_bad_argument() {
    for name in ["+", "min", "max"] {
        gives(&[(&format!("({name} 1 true (set 0 7)) (get 0)"), "Error 0")]);
    }
    gives(&[
        ("(and 1 (set 0 true)) (or (/ 1 0) (set 0 true)) (get 0)", "Error Error 0"),
        ("(xor (/ 1 0) (set 0 true)) (get 0)", "Error true"),
        ("(& false 1) (| true 1) (& true true) (| false false) (! true)", "false true true false false"),
        ("(+ \"a\" false) (+ 1.5 \"a\") (+ \"\" 1 2)", "\"afalse\" Error \"12\""),
    ]);
}

#[test]
fn a_branch_is_evaluated_only_if_taken() {
    gives(&[
        ("(if false (set 0 1)) (if TRUE 2 (set 0 1)) (choose 1 (set 0 1) 3) (get 0)", "true 2 3 0"),
        ("(choose -1 1) (choose 2 1 1) (choose true 1) (if 0 1)", "Error Error Error Error"),
    ]);
}

#[test]
fn comparisons_mix_integers_and_floats() {
    gives(&[
        ("(< 1 1.5) (> 1 1.5) (<= 2 2.0) (>= 1 2) (!= 2 2.0)", "true false true false false"),
        ("(between 2 2 2.5) (between 2 3 1) (= true 1) (< \"a\" \"b\")", "true false Error Error"),
        ("(min 1.0 1) (max 1 1.0) (min 3 2.5 4) (max 0.5 -1 2)", "1.0 1 2.5 2"),
    ]);
}

#[test]
fn random_covers_its_range_and_no_more() {
    let options = RunOptions { values: true, repeat: 60, ..RunOptions::default() };
    let drawn = printed("(random -1 1)", &options);
    assert_eq!(drawn.lines().collect::<std::collections::BTreeSet<_>>(), ["-1", "0", "1"].into());
    gives(&[("(random 9 3) (random 1 2.0) (<= (random -2147483648 2147483647) 2147483647)", "9 Error true")]);
}

#[test]
fn registers_hold_anything_and_variables_one_type() {
    gives(&[
        ("(get 2147483647) (set -1 (/ 1 0)) (get -1) (get 1)", "0 Error Error 0"),
        ("(set caller.attack 1.0) (set caller.attack (/ 1 0)) (get Global.Caller.Attack)", "Error Error 5"),
        ("(set player.hit_chance 2) (get player.hit_chance) (get caller.hit_chance)", "2.0 2.0 0.5"),
        ("(set object_iterator.attack (set 0 4)) (get 0)", "Error 4"),
    ]);
}

#[test]
fn feoir_nests_and_outlasts_errors() {
    let note = "(set main_text (+ (get main_text) (get object_iterator.attack) \" \"))";
    assert_eq!(BENCH.output(&format!("(feoir (not 1) (feoir {note}) {note});"), ""), "10 5 10 10 5 5 ");
}

#[test]
fn say_follows_the_last_character_and_the_caller() {
    let script =
        "(say \"Oh!\") (set caller.friendly false) (set caller.name \"Imp\") (say \"So?\") (say \"Hm! \")";
    let said = [
        r#""Oh!" exclaims <fg=green>Stranger."#,
        r#""So?" asks <fg=red>Imp."#,
        r#""Hm! " says <fg=red>Imp."#,
    ];
    assert_eq!(BENCH.output(script, ""), said.map(|line| ["\n\n<fg=white>", line].concat()).concat());
}

#[test]
fn an_error_is_reported_where_it_arose_and_the_run_goes_on() {
    let script = "(set 0 (+ 1 (/ 4 0)));\n(say (get 0));\n(between 1 2 \"3\");\n(+ 1 2 3 4 5 6 7 8 9 \"x\");\n\
                  (= 1 \"1\");\n(set player.name 1);\n(choose 2 1 1);\n(set main_text \"done\");";
    assert_eq!(BENCH.run(script, "").output, b"done");
    insta::assert_snapshot!(BENCH.failure(script, ""));
}

#[test]
fn a_step_is_a_call_counted_before_its_arguments() {
    let script = "(set main_text \"kept\"); (set 0 (- (get 0) 1));";
    assert_eq!(BENCH.run(script, "").steps, 4);
    let outcome = BENCH.run_with(script, "", &RunOptions { max_steps: Some(2), ..RunOptions::default() });
    assert_eq!((outcome.ending, &outcome.output[..]), (Ending::Limit(Limit::Steps), &b"kept"[..]));
    assert_eq!(&script[outcome.place.unwrap().range()], "(- (get 0) 1)");
}

#[test]
fn rounds_share_the_registers_and_an_empty_script_has_none() {
    let repeated = |repeat| RunOptions { repeat, values: true, ..RunOptions::default() };
    assert_eq!(printed("(set 0 (+ (get 0) 2))", &repeated(3)), "2\n4\n6\n");
    assert_eq!(printed("(get 0)", &repeated(0)), "");
    assert_eq!(printed("// nothing", &repeated(u64::MAX)), "");
}

#[test]
fn doubling_a_string_meets_the_limit() {
    let options = RunOptions { repeat: 64, ..RunOptions::default() };
    let outcome = BENCH.run_with("(set 0 (+ \"\" (get 0) (get 0)));", "", &options);
    assert_eq!(outcome.ending, Ending::Limit(Limit::StringSize));
}

#[test]
fn only_known_tags_become_control_sequences() {
    let script = "(set main_text \"<fg=red>a<BG=Blue><fg=pink><\x1b[2J\u{9b}\\n\");";
    let shown = |markup| printed(script, &RunOptions { markup, ..RunOptions::default() });
    assert_eq!(shown(Markup::Raw), "<fg=red>a<BG=Blue><fg=pink><\x1b[2J\u{9b}\n");
    assert_eq!(shown(Markup::Plain), "a<fg=pink><␛[2J\u{fffd}\n");
    assert_eq!(shown(Markup::Ansi), "\x1b[31ma\x1b[44m<fg=pink><␛[2J\u{fffd}\n\x1b[0m");
    let options = RunOptions { markup: Markup::Ansi, values: true, ..RunOptions::default() };
    assert_eq!(printed("(set 0 \"\x1b\")", &options), "\"␛\"\n");
}

#[test]
fn the_trace_shows_what_each_call_gave_and_changed() {
    let script = "(set 3 (* 2 1.5)); (say \"Hi\"); (feoir (set object_iterator.attack 5)); (not 0);";
    insta::assert_snapshot!(BENCH.trace(script, ""));
}

#[test]
fn the_final_state_is_short_but_tells_values_apart() {
    let state = |value: &str| BENCH.run(&format!("(set 0 {value});"), "").state;
    let long = |middle: &str| format!("\"{0}{middle}{0}\"", "x".repeat(500));
    assert_ne!(state(&long("a")), state(&long("b")));
    assert_ne!(state("1.0000001"), state("1.0"));
    assert!(state(&long("a")).iter().all(|(_, value)| value.len() < 100));
}

#[test]
fn a_sequence_stops_at_an_error_however_deep() {
    let script = r#"(+ "" (set 0 1) (if true (+ "" (set 1 2) (/ 1 0) (set 2 3))) (set 3 4));
        (feoir (+ "" (choose 0 (+ "" (/ 1 0))) (set 4 5)) (set 5 6));
        (set main_text (+ "" (get 0) (get 1) (get 2) (get 3) (get 4) (get 5)));"#;
    let outcome = BENCH.run_with(script, "", &RunOptions::default());
    assert_eq!((&outcome.output[..], outcome.errors.diagnostics.len()), (&b"120006"[..], 1));
}

#[test]
fn only_a_string_that_is_read_meets_the_limit() {
    // Three copies of these 64 MiB are too long for one string.
    let start = format!(r#"(set 0 "ab");{}"#, "(set 0 (+ (get 0) (get 0)));".repeat(25));
    let ending = |outer: &str| {
        let script = format!(r#"{start} ({outer} (if true (+ "" (get 0) (get 0) (get 0))));"#);
        BENCH.run_with(&script, "", &RunOptions::default()).ending
    };
    assert_eq!(
        [r#"+ """#, "feoir", r#"+ (set main_text "a")"#, r#"+ (say "a")"#].map(ending),
        [Ending::Finished; 4]
    );
    assert_eq!(["set 1", r#"= """#].map(ending), [Ending::Limit(Limit::StringSize); 2]);
}
