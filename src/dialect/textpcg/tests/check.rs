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
