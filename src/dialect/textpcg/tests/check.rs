use super::BENCH;

/// Asserts on each script's findings, written as `severity rule`.
#[track_caller]
fn finds(expected: &[&str], scripts: &[&str]) {
    for script in scripts {
        let report = BENCH.report(script, false);
        let found: Vec<String> = report
            .diagnostics
            .iter()
            .map(|found| format!("{} {}", found.severity.name(), found.rule()))
            .collect();
        assert_eq!(found, expected, "{script}");
    }
}

#[test]
fn every_rule_has_its_examples() {
    insta::assert_snapshot!(BENCH.rule_examples());
}

#[test]
fn types_flow_through_registers_branches_and_loops() {
    finds(
        &["error type-mismatch"],
        &[
            "(set 0 \"a\"); (set 1 (get 0)); (- (get 1) 1);",
            "(say (- (get 0) 1));",
            "(not (+ (get 0) 1));",
            "(+ (get player.attack) (get player.name));",
            "(+ (get player.attack) true);",
            "(+ true \"a\");",
            "(attack true true true 1);",
            "(say (copy 1));",
            "(= (< (get 0) 1) (if (get 1) 1 \"a\"));",
            "(if (get player.mobile) (set 0 1) (set 0 2.0)); (say (get 0));",
            "(set 0 \"\"); (feoir (feoir (set 0 (+ (get 0) 1)))); (* (get 0) 2);",
            "(set 0 1); (feoir (say (get 0)) (set 0 (+ (get 0) 1)));",
            "(set player.hitpoints (* (get 0) 0.5));",
            "(choose (/ (get 0) 2.0) 1 2);",
            "(and true (get player.name));",
            "(say (- (- \"no cascade\" 1) 1));",
        ],
    );
    finds(&["warning type-mismatch"], &["(or (get player.mobile) 1);"]);
}

#[test]
fn what_can_succeed_is_left_alone() {
    finds(
        &[],
        &[
            "(say (get 0)); (- (get 0) 1); (choose (get 0) 1 2);",
            "(+ (get 0) \"a\"); (+ (get 0) true); (+ \"\" (defend true true true true) (destroy 1));",
            "(set 0 1); (feoir (if (get object_iterator.mobile) (say (get 0))) (set 0 \"a\"));",
            "(set 0 \"a\"); (if (get 1) (set 0 1) (set 0 2)); (say (get 0));",
            "(set 0 \"a\"); (+ (get 1) (set 0 1)); (say (get 0));",
            "(set 0 \"a\"); (or (get player.mobile) (set 0 true)); (say (get 0));",
            "(set 0 0); (feoir (if (> (get 0) 3) (/ 1 (get 0))) (set 0 (+ (get 0) 1)));",
            "(set 0 (random 0 9)); (if (< (get 0) 2) (choose (get 0) 1 2));",
            "(set 0 (random 0 2)); (if (= (get 0) 2) (set 0 0)); (choose (get 0) 1 2);",
            "(choose (min 1 (random 0 5)) 1 2); (choose (- (random 1 2) 1) 1 2);",
            "(/ 6 (random 0 3)); (set player.hit_chance 1);",
        ],
    );
}

#[test]
fn constants_and_small_ranges_are_followed() {
    finds(&["error division-by-zero"], &["(/ (get 0) (- 2.0 2));", "(^ 0 (random -3 -1));"]);
    finds(&["error number-out-of-range"], &["(+ 2147483646 1 1);", "(^ -1 0.5);", "(* 1e30 1e30);"]);
    finds(&["error choice-out-of-range"], &["(choose -1 1);", "(choose (random 2 900) 1 2);"]);
    finds(
        &["warning choice-out-of-range"],
        &["(choose (random -1 1) 1 2);", "(set 0 (+ (random 0 1) 1)); (choose (- (* (get 0) 2) 2) 1 2);"],
    );
    finds(
        &["warning unreachable-code"],
        &[
            "(if (> (random 1 6) 6) 1 2);",
            "(if (= \"a\" \"a\") 1 2);",
            "(choose (random 1 2) 1 2 3);",
            "(and (get 0) false (/ 1 0));",
        ],
    );
}

#[test]
fn a_finding_shows_where_its_value_came_from() {
    insta::assert_snapshot!(
        BENCH.check("(set 0 (random 0 2));\n(say \"Heads or tails?\");\n(choose (get 0) 1 2);\n")
    );
}

#[test]
fn loops_too_deep_to_follow_cost_only_their_own_registers() {
    let nest = format!("{}(set 0 \"a\"){};", "(feoir (set 1 (+ (get 1) 1)) ".repeat(1000), ")".repeat(1000));
    finds(
        &["error type-mismatch"],
        &[&format!("(set 0 1); (set 2 1); {nest} (say (get 0)); (say (get 2));")],
    );
}

#[test]
fn read_only_variables_and_false_positions_are_found() {
    finds(
        &["error read-only-variable"],
        &["(set caller.handle 2);", "(feoir (set object_iterator.playable true));"],
    );
    finds(&["warning position-set-to-false"], &["(set 0 false); (set combat.player_position_left (get 0));"]);
}

#[test]
fn only_an_attempt_at_a_colour_tag_is_malformed() {
    let say = |text: &str| format!("(say \"{text}\");");
    for tag in [
        "<bg_black>",
        "<fg red>",
        "<FG:Red>",
        "<fgred>",
        "<fg=pink>",
        "<fg=red x",
        "</fg>",
        "<red>",
        "<color=red>",
    ] {
        finds(&["warning malformed-tag"], &[&say(tag)]);
    }
    for text in ["<fg=purple><BG=Black>", "1 < 2 <b> <fgh> < red >", "<fg=", "<fg=red", "<"] {
        finds(&[], &[&say(text)]);
    }
    finds(&[], &["// <bg_black>\n(< (get 0) 1);"]);
}

#[test]
fn portable_finds_each_difference_from_the_original_once() {
    let count = |script: &str| {
        assert_eq!(BENCH.rules(script), [""; 0], "{script}");
        BENCH.full_report(script).len()
    };
    for differs in [
        "// c\n(get 0);",
        "(say \"a\\nb\");",
        "(say “a”);",
        "(+ 1\r\n2);\r\n(+ 1\r\n2);",
        "(+ \"\" (* 2 2.5));",
        "(min 1 (get player.hit_chance) 2);",
        "(set 0 (get 1)); (get 3);",
        "(set player.hit_chance (get player.attack));",
        "(feoir (feoir 1) (get object_iterator.name));",
        "(feoir (attack true true true true));",
        "(set caller.destroyed true);",
        "(destroy 1);",
        "(destroy (get player.handle));",
        "(copy (get caller.handle));",
    ] {
        assert_eq!(count(differs), 1, "{differs}");
    }
    for same in [
        "(get 0);\r\n(get 1); // c\r\n",
        "(say \"a\\\\n\nb\");",
        "(+ \"\" 2.5 1e6 true); (min 1 2.5);",
        "(set 1 (get 0)); (get 2); (get 0);",
        "(feoir (get object_iterator.name) (feoir (get object_iterator.name))); (feoir (get object_iterator.name));",
        "(destroy (get caller.handle));",
    ] {
        assert_eq!(count(same), 0, "{same}");
    }
}
