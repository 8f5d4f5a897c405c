use super::{BENCH, battle};
use crate::Severity;

const FIBONACCI: &str = "1 { dup 2 < { } { dup 1 - 1 load exec swap 2 - 1 load exec + } ifelse } store";
const EVEN_AND_ODD: &str = "1 { dup { 1 - 2 load exec } { pop 1 } ifelse } store \
                            2 { dup { 1 - 1 load exec } { } ifelse } store";

fn findings(pokestack: &str) -> Vec<(&'static str, Severity)> {
    let report = BENCH.report(&battle(pokestack), true);
    report.diagnostics.iter().map(|found| (found.rule(), found.severity())).collect()
}

#[test]
fn what_always_fails_is_an_error() {
    for (pokestack, rule) in [
        ("1 +", "stack-underflow"),
        ("read { 1 } { 2 } ifelse +", "stack-underflow"),
        ("1 { dup * } store 1 load exec", "stack-underflow"),
        ("3 { dup } { 1 - } while +", "stack-underflow"),
        ("[ 1 2 ] { + } fold", "stack-underflow"),
        ("[ 1 2 ] { 1 + } map swap", "stack-underflow"),
        (&format!("{FIBONACCI} read 1 load exec +"), "stack-underflow"),
        (&format!("{EVEN_AND_ODD} read 1 load exec swap"), "stack-underflow"),
        ("1 { dup { 1 - 1 load exec + } { } ifelse [ ] } store read 1 load exec pop", "type-mismatch"),
        (&format!("{FIBONACCI} read 1 load exec len"), "type-mismatch"),
        ("1 [ ] store 1 load 1 +", "type-mismatch"),
        ("read { 1 len } { } ifelse", "type-mismatch"),
        ("{ 1 exec }", "type-mismatch"),
        ("[ 1 2 ] { + } map", "type-mismatch"),
        ("[ 1 ] 2 ]", "missing-mark"),
        ("1 5 store 2 load", "missing-key"),
        ("1 load 1 5 store", "missing-key"),
        (&format!("{FIBONACCI} read 1 load exec 2 load"), "missing-key"),
        ("read 0 /", "division-by-zero"),
        ("1 0 store read 1 load /", "division-by-zero"),
        ("{ } { } while", "loop-test"),
        ("{ [ ] } { } while", "loop-test"),
    ] {
        assert_eq!(findings(pokestack), [(rule, Severity::Error)], "{pokestack}");
    }
}

#[test]
fn what_can_work_gets_no_finding() {
    for pokestack in [
        &format!("{FIBONACCI} read 1 load exec outi"),
        &format!("{EVEN_AND_ODD} read 1 load exec outi"),
        "read { 1 2 } { 1 } ifelse +",
        "read { dup } { dup 1 - } while + +",
        "[ 1 2 ] { } fold +",
        "[ [ 1 2 ] { } fold ]",
        "read { 1 } { [ ] } ifelse len",
        "read { 1 5 store } { } ifelse 1 load",
        "read 5 store 1 load",
        "1 0 store read 2 store 5 1 load /",
        "0 { dup 3 < } { dup { 1 load pop } { } ifelse 1 1 store 1 + } while",
        "1 0 store 0 { dup 3 < } { dup { 5 1 load / pop } { } ifelse 1 1 store 1 + } while",
        "read { { 1 } } { { 2 3 } } ifelse exec +",
        "[ { 1 2 store } ] 0 get exec 1 load",
        "1 { dup { 1 - 1 load exec 2 load pop } { 2 2 store } ifelse } store read 1 load exec",
        "1 { dup { dup 1 - 1 load exec } { } ifelse } store read 1 load exec + +",
        "1 { dup { swap pop 1 - 1 load exec } { } ifelse } store 1 2 3 read 1 load exec outi",
        "5 [ 1 ] { pop pop [ 1 } map swap",
        "[ ] [ append 0 get 1 ]",
        "{ + }",
    ] {
        assert_eq!(findings(pokestack), [], "{pokestack}");
    }
}

#[test]
fn one_bad_call_is_a_warning_that_shows_the_call() {
    let pokestack = "1 { 2 * } store 3 1 load exec [ ] 1 load exec";
    assert_eq!(findings(pokestack), [("type-mismatch", Severity::Warning)]);
    insta::assert_snapshot!(BENCH.check(&battle(pokestack)));
}

#[test]
fn one_fault_neither_hides_the_next_nor_causes_any() {
    let rules: Vec<_> =
        findings("1 + dup * 1 load outi 2 0 / outi").into_iter().map(|(rule, _)| rule).collect();
    assert_eq!(rules, ["stack-underflow", "division-by-zero"]);
}

#[test]
fn a_program_that_is_too_much_to_follow_still_gets_its_plain_faults() {
    let doubling = |key: u16| format!("{key} {{ {0} load exec {0} load exec }} store ", key - 1);
    let pokestack = format!("0 {{ }} store {} 39 load exec 1 len", (1..40).map(doubling).collect::<String>());
    assert_eq!(findings(&pokestack), [("type-mismatch", Severity::Error)]);
}

#[test]
fn a_change_that_is_not_stored_back_is_a_warning() {
    for pokestack in [
        "1 [ ] store 1 load 6 append 7 append 1 load 1 load",
        "1 [ 5 ] store 1 load 6 0 put pop 1 load",
        "1 [ 5 ] store 1 load dup len pop arrpop 1 load",
        "1 [ ] store { read } { 1 load read append pop } while 1 load { outi } fold",
        "1 [ ] store 2 { 1 load swap append pop } store 5 2 load exec 1 load",
        "1 [ ] store 2 { dup { dup 1 - 2 load exec 1 load swap append pop } { pop } ifelse } store read 2 load exec",
        "1 [ ] store [ 1 2 ] { 1 load swap append pop } fold",
    ] {
        assert_eq!(findings(pokestack), [("unshared-load", Severity::Warning)], "{pokestack}");
    }
    for pokestack in [
        "1 [ ] store { read } { 1 1 load read append store } while 1 load",
        "1 [ ] store 1 load 6 append len",
        "1 [ ] store 1 load dup 6 append 1 load",
        "1 [ ] store 1 load [ 6 ] join 1 load",
        "1 [ ] store 1 load 1 [ ] store 6 append 1 load",
        "1 [ ] store 1 load 6 append read swap store 1 load",
    ] {
        assert_eq!(findings(pokestack), [], "{pokestack}");
    }
}
