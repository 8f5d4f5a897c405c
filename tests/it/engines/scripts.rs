//! TextPCG scripts that are long, or run often.

use pokekit::Dialect;

use super::{agreed, assert_repeated_script_prints};
use crate::harness::Folder;

/// Runs the body 30,000 times, with the count in register 0, and checks what register 1 then holds.
#[track_caller]
fn assert_leaves(body: &str, expected: &str) {
    let text = format!(r#"(set 0 (+ (get 0) 1)); {body} (set main_text (+ "" (get 1)));"#);
    assert_repeated_script_prints(&text, expected);
}

#[test]
fn an_error_in_a_long_script_keeps_its_origin() {
    let round = "(feoir (set 0 (+ (get 0) (get object_iterator.attack)))); (set 2 (* (get 0) 0.5));\n";
    let text =
        format!("(feoir (set 1 (/ 1 0)));\n{}(get 1); (set main_text (+ \"\" (get 0)));", round.repeat(1000));
    let outcome = agreed(Dialect::TextPcg, &text, "");
    assert_eq!(outcome.output, b"15000");
    assert_eq!(&text[outcome.errors.diagnostics[0].span().range()], "(/ 1 0)");
}

#[test]
fn a_hot_loop_takes_square_roots_as_powers() {
    // Three loops over 44 objects make 85,184 rounds. The last ones take the root of the given number.
    let last_root = |last: &str| {
        let text = format!(
            "{}(feoir (feoir (feoir
                (set 0 (+ (get 0) 1))
                (set 1 (^ (if (< (get 0) 85000) (* (get 0) 0.25) {last}) 0.5))
                (set 2 (^ (- (get 0) 1) 0.5)))));
            (set main_text (+ \"\" (get 1) \" \" (get 2)));",
            "(copy 1);".repeat(42)
        );
        String::from_utf8(agreed(Dialect::TextPcg, &text, "").output).unwrap()
    };
    assert_eq!(
        ["2.0", "9", "-0.0", "-1.0"].map(last_root),
        ["1.41421 291.861", "3.0 291.861", "0.0 291.861", ""]
    );
}

#[test]
fn a_sum_of_registers_and_choices_is_a_join_if_the_script_gives_them_texts() {
    for (text, output) in [
        (r#"(set 0 "a"); (set 1 (get 0)); (set 2 (+ (get 1) (get 1)));"#, "aa"),
        (r#"(set 2 (+ (choose (get 0) "a" "b") (if (< (get 0) 1) "c" "d")));"#, "ac"),
        (r#"(set 0 (+ (get 1) "a")); (set 1 "b"); (set 2 (+ (get 0) (get 0)));"#, "baba"),
    ] {
        let [ir, _] =
            Folder::new().run("pokerun --dialect textpcg --emit ir -").stdin(text).stdout_has("join").check();
        assert!(!ir.contains("mixed.add"), "{ir}");
        let text = format!(r#"(set 1 "b"); {text} (set main_text (get 2));"#);
        assert_eq!(agreed(Dialect::TextPcg, &text, "").output, output.as_bytes());
    }
    // The guess is wrong until the register gets its text.
    let text = r#"(set 1 (+ (get 0) 2)); (set 0 "a"); (set main_text (+ (get 0) (get 1)));"#;
    assert_eq!(agreed(Dialect::TextPcg, text, "").output, b"a2");
}

#[test]
fn a_hot_script_joins_any_value_and_sees_what_it_has_destroyed() {
    let count_destroyed = "(feoir (if (get object_iterator.destroyed) (set 1 (+ (get 1) 1))));";
    for (body, expected) in [
        (r#"(set 1 (+ "run " (get 0) ", late: " (> (get 0) 29000)));"#.to_owned(), "run 30000, late: true"),
        (r#"(set 1 (+ "half: " (if (> (get 0) 29000) 0.5 (get 0))));"#.to_owned(), "half: 0.5"),
        (format!("(if (> (get 0) 29990) (destroy (copy 1))); {count_destroyed}"), "10"),
        (
            format!(
                "(set caller.destroyed (> (get 0) 29990)); {count_destroyed} (set caller.destroyed false);"
            ),
            "10",
        ),
        (format!("(if (> (get 0) 29990) (destroy (copy 1))); (destroy -1); {count_destroyed}"), "10"),
        (format!("(destroy (if (> (get 0) 29990) 0 99)); {count_destroyed}"), "0"),
        (format!("(set player.destroyed (> (get 0) 29990)); {count_destroyed}"), "0"),
    ] {
        assert_leaves(&body, expected);
    }
}

#[test]
fn a_hot_script_speaks_as_the_caller_now_is() {
    let start = r#"(set 0 (+ (get 0) 1)); (set 1 (> (get 0) 29000)); (set main_text "");"#;
    let long = "word ".repeat(20);
    for (body, expected) in [
        (
            r#"(say (if (get 1) "Go!" "Who?"));"#.to_owned(),
            r#""Go!" exclaims <fg=green>Stranger."#.to_owned(),
        ),
        (
            r#"(set caller.friendly (not (get 1))); (if (get 1) (set caller.name "Elf")); (say "Who?");"#
                .to_owned(),
            r#""Who?" asks <fg=red>Elf."#.to_owned(),
        ),
        (format!(r#"(say (if (get 1) "{long}" ""));"#), format!(r#""{long}" says <fg=green>Stranger."#)),
    ] {
        assert_repeated_script_prints(&format!("{start} {body}"), &format!("\n\n<fg=white>{expected}"));
    }
}

#[test]
fn a_copy_has_the_fields_that_a_loop_gave_its_original() {
    let text = r#"(copy 1); (feoir (set object_iterator.attack (* (get object_iterator.handle) 7))); (copy 2);
        (feoir (set 0 (+ (* (get 0) 100) (get object_iterator.attack)))); (set main_text (+ "" (get 0)));"#;
    let output = agreed(Dialect::TextPcg, text, "").output;
    assert_eq!(String::from_utf8_lossy(&output).trim_end(), "71414");
}

#[test]
fn a_hot_script_compares_registers_of_any_type() {
    let values = r#"1 1.0 2 "a" (+ "" "a") "b" true false"#;
    let pick =
        |divisor| format!("(choose (- (/ (get 0) {divisor}) (* 8 (/ (get 0) (* 8 {divisor})))) {values})");
    let class = [0, 0, 1, 2, 2, 3, 4, 5];
    for [first, second] in [[1, 8], [4000, 4000], [500, 4000]] {
        let body = format!(
            "(set 2 {}); (set 3 {}); (if (= (get 2) (get 3)) (set 1 (+ (get 1) 1)));",
            pick(first),
            pick(second)
        );
        let equal = (1..=30_000).filter(|run| class[run / first % 8] == class[run / second % 8]).count();
        assert_leaves(&body, &equal.to_string());
    }
}

#[test]
fn a_hot_script_may_fail_in_every_few_runs() {
    let third = "(set 2 (- (get 0) (* 3 (/ (get 0) 3))));";
    let count = "(set 1 (+ (get 1) 1))";
    for (body, expected) in [
        (format!("(feoir (if (> (/ 6 (get 2)) 3) {count}));"), "20000"),
        (format!("(feoir (choose (get 2) {count} {count}));"), "40000"),
        (format!("(feoir (if (= (choose (get 2) 5 6) 6) {count}));"), "20000"),
        (format!("(feoir (and (> (get 2) 0) {count} {count}));"), "40000"),
        (format!(r#"(feoir (+ "" (/ 1 (get 2)) {count}));"#), "40000"),
        ("(set 1 (+ (get 1) (random 2 (get 2))));".to_owned(), "60000"),
        ("(set 1 (+ (get 1) (^ 2 (- (get 2) 1)) (^ -1 (- (get 2) 3))));".to_owned(), "20000"),
    ] {
        assert_leaves(&format!("{third} {body}"), expected);
    }
}

#[test]
fn objects_keep_their_fields_when_several_go_at_once() {
    let body = r#"(set 2 (get caller.attack)); (set caller.attack (get 0));
        (set 3 (copy 1)); (copy 1); (destroy (copy 1)); (set caller.attack (get 2));
        (destroy (- (get 3) 3)); (destroy (- (get 3) 5)); (set caller.destroyed false);
        (set 1 "");
        (feoir (set 1 (+ (get 1) (if (get object_iterator.destroyed) " -" " ") (get object_iterator.attack))));"#;
    assert_leaves(body, " 10 5 -29998 -29999 29999 30000 30000 -30000");
}
