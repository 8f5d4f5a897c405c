use super::BENCH;
use crate::dialect::Dialect;

#[test]
fn mistakes_become_nodes() {
    insta::assert_snapshot!(BENCH.tree("(Set 0 (+ -1.5 \"a\" TRUE)); // c\n(6 < 7x);\n(say (get 0;\nword"));
}

#[test]
fn each_mistake_gets_one_message() {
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
        "(say 'Go away, it's mine!');",
        "(say Hello there);",
        "(say \"He said \"no\" twice\");",
        "(if true\n  (say \"a)\n  (say \"b\"));",
        "; a remark (in Lisp)",
        "say(\"a\");",
        "(let ((x 1)) (+ x x));",
        "(define (f x) (f x));",
        "(mod 7 2);",
        "(print \"a\");",
        "(set 0 (+ 1) 2);",
        "(if (get 0) > 1 (say \"a\"));",
        "(get player name);",
        "(set gold 5);",
    ];
    for mistake in mistakes {
        let thrice = format!("{mistake}\n(say \"fine\");\n").repeat(3);
        assert_eq!(BENCH.rules(&thrice).len(), 3, "{}", BENCH.check(&thrice));
    }
    insta::assert_snapshot!(mistakes.map(|mistake| BENCH.check(mistake)).concat());
}

#[test]
fn safe_fixes_repair_what_nobody_could_doubt() {
    for (broken, mended) in [
        ("(not ((get 0) <= 7));", "(not (<= (get 0) 7));"),
        ("(\"a\"=\"b\");", "(= \"a\" \"b\");"),
        (
            "(chose 0 (get caler.name) (get player.hitpoint));",
            "(choose 0 (get caller.name) (get player.hitpoints));",
        ),
        ("(say main_text); (player.name);", "(say (get main_text)); (get player.name);"),
        ("(get\"main_text\");", "(get main_text);"),
        ("(get 0) (get 1) // c", "(get 0); (get 1); // c"),
        ("(get 0).", "(get 0);"),
        ("(say 'It's me!\\n');", "(say \"It's me!\\n\");"),
        ("(+ \"a\",\"b\", 3,);", "(+ \"a\" \"b\" 3);"),
        ("(== 1 2);", "(= 1 2);"),
    ] {
        assert_eq!(BENCH.fix(broken), mended);
    }
}

#[test]
fn guesses_are_applied_only_on_request() {
    for (broken, guess) in [
        ("(add 1 2);", "(+ 1 2);"),
        ("(rand 1 6);", "(random 1 6);"),
        ("(attach 1);", "(attack 1);"),
        ("(get player.invisible);", "(get player.visible);"),
        ("(get player.fame);", "(get player.name);"),
        ("(get current_room.opened);", "(get current_room.open_e);"),
        ("(do (get 0) (get 1));", "(+ \"\" (get 0) (get 1));"),
        ("say(\"a\");", "(say \"a\");"),
        ("(say(\"a\"));", "(say \"a\");"),
        ("(say Hi there\");", "(say \"Hi there\");"),
        ("(say \"C:\\\");", "(say \"C:\\\\\");"),
        (r#"(say "a"b\"c");"#, r#"(say "a\"b\"c");"#),
        ("(get 0); a remark", "(get 0); // a remark"),
        ("(say \"<bg_black>\");", "(say \"<bg=black>\");"),
    ] {
        assert_eq!((BENCH.fix(broken).as_str(), BENCH.fix_unsafely(broken).as_str()), (broken, guess));
    }
    for unclear in ["(set 0 1,000);", "(say Well, well);", "(nand true true);"] {
        assert_eq!(BENCH.fix_unsafely(unclear), unclear);
    }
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
