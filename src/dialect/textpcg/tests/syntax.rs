use super::BENCH;
use crate::dialect::Dialect;

#[test]
fn mistakes_become_nodes() {
    insta::assert_snapshot!(BENCH.tree("(Set 0 (+ -1.5 \"a\" TRUE)); // c\n(6 < 7x);\n(say (get 0;\nword"));
}

#[test]
fn each_mistake_is_worded_once() {
    let mistakes = [
        "(+ 1 (- 2 3;",
        "(say \"a\"));",
        "(say \"a);",
        "(feoir (say \"a\"); (say \"b\"));",
        "(& true (6 < 7));",
        "(if ((= 1 2)) 3);",
        "();",
        "(max 1, 2);",
        "say (get 0));",
        "# a remark",
        "42;",
        "(sey \"a\");",
        "(== 1 2);",
        "(get player.mana);",
        "(get hitpoints);",
        "(get global.current_room);",
        "(get \"player.name\");",
        "(if true);",
        "(+ 1);",
        "(say hello);",
        "(* 1e39 1);",
    ];
    for mistake in mistakes {
        let thrice = format!("{mistake}\n(say \"fine\");\n").repeat(3);
        assert_eq!(BENCH.rules(&thrice).len(), 3, "{}", BENCH.check(&thrice));
    }
    insta::assert_snapshot!(mistakes.map(|mistake| BENCH.check(mistake)).concat());
}

#[test]
fn certain_fixes_repair_the_script() {
    assert_eq!(BENCH.fix("(not ((get 0) <= 7));"), "(not (<= (get 0) 7));");
    assert_eq!(BENCH.fix("(\"a\"=\"b\");"), "(= \"a\" \"b\");");
    assert_eq!(BENCH.fix_unsafely("(sya (get caler.name));"), "(say (get caller.name));");
    assert_eq!(BENCH.fix("(say main_text);"), "(say (get main_text));");
    assert_eq!(BENCH.fix("(get 0) (get 1) // c"), "(get 0); (get 1); // c");
}

#[test]
fn the_habits_of_other_languages_get_the_right_advice() {
    assert_eq!(BENCH.fix_unsafely("(add 1 2);"), "(+ 1 2);");
    assert_eq!(BENCH.fix("(sin 1);"), "(sin 1);");
    assert!(BENCH.check(r#"(+ "a", "b");"#).contains("only spaces separate arguments"));
}

#[test]
fn the_limits_of_literals_and_argument_counts_are_exact() {
    for valid in ["(- -2147483648 -0);", "(- 3.4e38 .5);", "(get +007);", "(choose 0 1);", "(get 0);;", ""] {
        assert_eq!(BENCH.rules(valid), [""; 0], "{valid}");
    }
    for (invalid, rule) in [
        ("(- 2147483648 0);", "literal-too-large"),
        ("(get -2147483649);", "literal-too-large"),
        ("(get 1.0);", "invalid-place"),
        ("(get);", "argument-count"),
        ("(set 0 1 2);", "argument-count"),
        ("(if true 1 2 3);", "argument-count"),
        ("(feoir);", "argument-count"),
        ("(get main_text.name);", "unknown-name"),
        ("(get player.name.name);", "unknown-name"),
    ] {
        assert_eq!(BENCH.rules(invalid), [rule], "{invalid}");
    }
}

#[test]
fn an_opening_parenthesis_marks_the_dialect() {
    for text in ["(say \"Go! WILD MEW APPEARED\");", "// Trainer 1:\r\u{a0}(get 0)", "say \"a\");\n(get 0);"]
    {
        assert_eq!(Dialect::detect(text, None), Some(Dialect::TextPcg), "{text}");
    }
    assert_eq!(Dialect::detect("Some prose\n(with an aside)", None), None);
}
