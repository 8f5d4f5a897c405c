use super::{BENCH, program};
use crate::Severity;

/// A program in which ABRA is a string that the checker cannot know.
fn after_input(lines: &str) -> String {
    program(&format!("ABRA USED SUBSTITUTE / {lines}"))
}

/// Each finding as its rule, with `!` for an error.
#[track_caller]
fn finds(lines: &str, expected: &[&str]) {
    let text = after_input(lines);
    let found = BENCH.report(&text, false).diagnostics.into_iter();
    let names: Vec<String> = found
        .map(|found| {
            format!("{}{}", found.rule(), if found.severity() == Severity::Error { "!" } else { "" })
        })
        .collect();
    assert_eq!(names, expected, "{}", BENCH.check(&text));
}

#[test]
fn every_rule_has_its_examples() {
    insta::assert_snapshot!(BENCH.rule_examples());
}

#[test]
fn a_finding_about_a_path_shows_the_path() {
    let drawn = [
        "IS ABRA SAME AS 'y'? / \tWILD ONIX APPEARED / OKAY / WILD ONIX FAINTED",
        "IS ABRA SAME AS 'y'? / \tLEVEL MUK 1 / OKAY / MUK USED GROWL",
        "IS ABRA SAME AS 'y'? / \tWILD ABRA FAINTED / OKAY / ABRA USED GROWL",
        "BATTLE ABRA SAME AS 'y' / \tLEVEL MUK 1 / \tABRA USED SUBSTITUTE / OKAY / MUK USED GROWL",
        "LEVEL MUK 1 / BATTLE ABRA SAME AS 'y' / \tMUK LEVELED UP / \tMUK USED TRANSFORM / \tABRA USED SUBSTITUTE / OKAY",
        "LEVEL MUK 0 / ABRA USED CUT ON 1 OVER MUK",
    ];
    insta::assert_snapshot!(drawn.map(|lines| BENCH.check(&after_input(lines))).concat());
}

#[test]
fn one_slip_gives_one_finding() {
    finds("LEVEL ONIX 1 / ONIX LEVELED UP / ONIX USED GROWL", &["undeclared-variable!"]);
    finds("IS ABRA SAME AS 1? / LEVEL MUK 1 / OKAY / MUK USED GROWL / MUK USED GROWL", &["no-value"]);
    finds(
        "MUK USED GROWL / ABRA LEVELED UP / ONIX USED GROWL",
        &["no-value!", "type-mismatch!", "undeclared-variable!"],
    );
}

#[test]
fn every_operation_checks_its_types() {
    for lines in [
        "LEVEL MUK LIKE ABRA",
        "NAME MUK LIKE 1 WITH 2",
        "NAME MUK LIKE ABRA JOIN 1",
        "LEVEL MUK LIKE 2 BY ABRA",
        "ABRA USED FLY",
        "MUK USED METRONOME ON ABRA",
        "MUK USED MIMIC ON 1",
        "ABRA USED ROAR ON 1",
        "IS ABRA STRONGER THAN 1? / OKAY",
        "IS ABRA SAME NAME AS 1? / OKAY",
    ] {
        finds(lines, &["type-mismatch!"]);
    }
    finds(
        "IS ABRA SAME AS 1? / MUK USED TRANSFORM ON ABRA / MUK USED CONVERSION / MUK USED ROAR ON ABRA / OKAY",
        &[],
    );
}

#[test]
fn a_side_that_may_be_skipped_proves_nothing() {
    finds("IS ABRA SAME AS 1 AND MUK SAME AS 1? / OKAY / MUK USED GROWL", &["no-value!", "no-value!"]);
    finds("IS 1 SAME AS 1 OR 1 OVER 0 SAME AS 1? / OKAY", &[]);
}

#[test]
fn a_counted_loop_is_known_to_run_once() {
    let counted = |limit| {
        format!(
            "WILD ONIX APPEARED / LEVEL ONIX 0 / BATTLE ONIX WEAKER THAN {limit} / ONIX LEVELED UP / LEVEL MUK 1 / OKAY / MUK USED GROWL"
        )
    };
    finds(&counted(3), &[]);
    finds(&counted(0), &["no-value"]);
    finds("LEVEL MUK 0 / BATTLE MUK WEAKER THAN 1 / NAME MUK 'a' / OKAY", &["type-mismatch"]);
}

#[test]
fn a_jump_carries_its_state() {
    let looping = |jump| {
        format!(
            "BATTLE ABRA SAME AS 1 / WILD ONIX APPEARED / ABRA USED SUBSTITUTE / IS ABRA SAME AS 2? / {jump} / OKAY / WILD ONIX FAINTED / OKAY"
        )
    };
    finds(&looping("FIGHT"), &["declared-twice"]);
    finds(&looping("RUN"), &[]);
}

#[test]
fn only_a_sure_zero_is_a_division_by_zero() {
    finds("ABRA USED CUT ON 1 OVER (- 2 LESS 2 -)", &["division-by-zero!"]);
    finds(
        "LEVEL MUK 0 / IS ABRA SAME AS 1? / MUK LEVELED UP / OKAY / ABRA USED CUT ON 1 OVER MUK / ABRA USED GROWL",
        &[],
    );
}

#[test]
fn unreachable_code_is_reported_once_a_run() {
    finds("IS 1 SAME AS 2? / MUK USED GROWL / MUK USED GROWL / OKAY", &["unreachable-code"]);
    finds(
        "BATTLE 'a' SAME AS 'a' / ABRA USED GROWL / OKAY / ABRA USED GROWL",
        &["endless-loop", "unreachable-code"],
    );
    finds(
        "BATTLE ABRA SAME AS 1 / IS 1 SAME AS 1? / RUN / OKAY / ABRA USED GROWL / OKAY",
        &["unreachable-code"],
    );
}

#[test]
fn a_loop_is_endless_only_without_any_way_out() {
    finds("BATTLE ABRA SAME AS 1 / MUK USED SUBSTITUTE / OKAY", &["endless-loop"]);
    finds("BATTLE ABRA SAME AS 1 / BATTLE 1 SAME AS 1 / RUN / OKAY / OKAY", &["endless-loop"]);
    finds("BATTLE 1 SAME AS 1 / IS ABRA SAME AS 1? / RUN / OKAY / OKAY", &[]);
    finds("BATTLE 1 SAME AS 1 / MUK USED SUBSTITUTE / OKAY", &[]);
}

#[test]
fn a_value_is_used_if_any_path_reads_it() {
    finds("LEVEL MUK 1 / WILD MUK FAINTED", &["unused-value"]);
    finds("LEVEL MUK 1 / IS ABRA SAME AS 1? / LEVEL MUK 2 / OKAY / MUK USED GROWL", &[]);
    finds(
        "LEVEL MUK 1 / BATTLE ABRA SAME AS 1 / MUK USED GROWL / LEVEL MUK 2 / ABRA USED SUBSTITUTE / OKAY",
        &[],
    );
    finds("LEVEL MUK 1 ~ pokecheck: allow unused-value", &[]);
}

#[test]
fn portable_names_each_difference_from_the_original() {
    let differences = |lines: &str| {
        let found = BENCH.full_report(&program(lines)).diagnostics;
        found.iter().filter(|found| found.rule() == "not-portable").count()
    };
    for lines in [
        "ABRA LEVELED UP",
        "BATTLE 1 WEAKER THAN 2 / RUN / OKAY",
        "IS 1 SAME AS 2? / OKAY",
        "LEVEL ABRA -1",
        "LEVEL ABRA LIKE 1 WITH 2 BY 3",
        "LEVEL ABRA LIKE 1 LESS 2 LESS 3",
        "LEVEL ABRA LIKE (- 1 -)",
        "LEVEL ABRA 1 / ABRA USED GROWL",
        "NAME ABRA \"it's\"",
        "ABRA USED MIMIC ON 'a'",
        "WILD VENUSAUR APPEARED",
    ] {
        assert_eq!(differences(lines), 1, "{lines}");
        assert!(!BENCH.rules(&program(lines)).contains(&"not-portable"));
    }
    let portable = "LEVEL ABRA LIKE 1 WITH 2 WITH (-2 BY 3-) / NAME MUK 'a' / MUK USED GROWL";
    assert_eq!(differences(portable), 0);
}
