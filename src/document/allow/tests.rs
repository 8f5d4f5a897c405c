use crate::dialect::Dialect;
use crate::document::testing::Bench;
use crate::options::CheckOptions;

const POKEPL: Bench = Bench(Dialect::PokePl);
const TEXTPCG: Bench = Bench(Dialect::TextPcg);

/// The comment stands on a line with an `unused-value`.
fn commented(comment: &str) -> String {
    format!("WILD MEW APPEARED\nLEVEL MEW 1 ~ {comment}\nLEVEL MEW 2\nMEW USED GROWL\n")
}

#[test]
fn names_come_first_and_a_reason_silences_nothing() {
    for (comment, rules) in [
        ("pokecheck: allow unused-value", &[][..]),
        ("a placeholder (POKECHECK:Allow,Unused-Value)", &[]),
        ("pokecheck: allow unused-value: a placeholder, for now", &[]),
        ("pokecheck: allow unused-value.", &[]),
        ("pokecheck: allow unused-value--a placeholder", &[]),
        ("pokecheck: allow negative-register unused-value", &["unused-allow"]),
        (
            "pokecheck: allow negative-register, but not unused-value",
            &["invalid-allow", "unused-allow", "unused-value"],
        ),
        (
            "pokecheck: allow negative-register since unused-value is wanted",
            &["unused-allow", "unused-value"],
        ),
        ("pokecheck: allow unused-valeu", &["invalid-allow", "unused-value"]),
        ("pokecheck: allow unused-value, syntax-error", &["invalid-allow"]),
        ("pokecheck: allow", &["invalid-allow", "unused-value"]),
        ("pokecheck allow unused-value", &["invalid-allow", "unused-value"]),
        ("pokecheck: disable=unused-value", &["invalid-allow", "unused-value"]),
        ("ask pokecheck: it knows", &["unused-value"]),
    ] {
        let mut found = POKEPL.rules(&commented(comment));
        found.sort_unstable();
        assert_eq!(found, rules, "{comment}");
    }
}

#[test]
fn a_comment_is_unused_only_if_its_rule_was_checked() {
    let text = "WILD MEW APPEARED ~ pokecheck: allow unused-value, not-portable, legacy-encoding\n";
    let unused = |text: &str, options: CheckOptions| {
        let report = POKEPL.parse(text).check(&options);
        let unused = report.diagnostics.iter().filter(|found| found.rule() == "unused-allow");
        unused.map(|found| text[found.span.range()].to_owned()).collect::<Vec<_>>()
    };
    let defaults = CheckOptions::default;
    assert_eq!(unused(text, defaults()), ["unused-value"]);
    assert_eq!(unused(text, CheckOptions { portable: true, ..defaults() }), ["unused-value", "not-portable"]);
    assert_eq!(unused(text, CheckOptions { ignore: vec!["unused-value".into()], ..defaults() }), [""; 0]);
    assert_eq!(unused(&format!("{text}ABRA USED GROWL ON\n"), defaults()), [""; 0]);
}

#[test]
fn a_comment_covers_the_statements_on_its_line_before_and_after_formatting() {
    let allow = "// pokecheck: allow negative-register";
    let long = "a".repeat(99);
    for (text, left) in [
        (format!("(set -1 1); (set -2 2); {allow}\n(SET -3 3);\n"), 1),
        (format!("(set 0\n(+ \"{long}\" (get -1) \"{long}\") {allow}\n);\n"), 0),
        (format!("(set -1 1);\n(set -2\n2); (set -3 {allow}\n3); (set -4 4);\n(set -5 5);"), 2),
    ] {
        let formatted = TEXTPCG.format(&text);
        for text in [&text, &formatted] {
            assert_eq!(TEXTPCG.rules(text), vec!["negative-register"; left], "{text}");
        }
    }
    let pair = format!("(SET 1 1);\n(set -1 1); (set -2 2); {allow}\n(SET 3 3);\n");
    assert_eq!(TEXTPCG.format(&pair), pair.to_lowercase());
}
