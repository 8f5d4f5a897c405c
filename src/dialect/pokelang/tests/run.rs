use super::{BENCH, DRAFT, battle, opened};
use crate::{Ending, Limit, RunOptions};

#[test]
fn each_word_does_what_the_manual_says() {
    for (pokestack, result) in [
        ("7 2 + 7 2 - 7 2 * 7 2 /", "9,5,14,3"),
        ("0 7 - 2 / 7 0 2 - /", "-4,-4"),
        ("1 2 > 2 2 > 2 2 >= 1 2 >= 2 2 == 1 2 == 2 2 <= 3 2 <= 1 2 < 2 2 <", "0,0,1,0,1,0,1,0,1,0"),
        ("16 dup * dup * dup * dup * 1 +", "18446744073709551617"),
        ("1 dup 2 pop skip 3 swap", "1,3,1"),
        ("1 2 3 rot3", "3,1,2"),
        ("1 { 2 + } exec", "3"),
        ("0 1 - { 1 } { 2 } ifelse 0 { 1 } { 2 } ifelse", "1,2"),
        ("3 { dup } { dup 1 - } while", "3,2,1,0"),
        ("[ 4 5 ] 1 get [ 4 5 ] 9 0 put", "5,[ 9 5 ]"),
        ("[ 1 ] [ 2 ] append [ 3 ] join dup len swap arrpop", "3,[ 1 [ 2 ] ],3"),
        ("0 [ 1 2 3 ] { + } fold [ 1 2 ] { dup } map", "6,[ 1 1 2 2 ]"),
        ("0 1 - 5 store 0 1 - 6 store 0 1 - load", "6"),
        ("[ 1 ] dup 2 append 1 [ ] store 1 load 3 append 1 load", "[ 1 ],[ 1 2 ],[ 3 ],[ ]"),
        ("3 [ 1 2 ] { dup { } * } [", "3,[ 1 2 ],{ dup { } * },["),
        ("72 outa 16 dup * outa 5 outi 1", "HĀ5\n1"),
        ("1 outi outn dict stack debug 2 debug", "1\n2"),
    ] {
        assert_eq!(BENCH.output(&battle(pokestack), ""), format!("{result}\n"), "{pokestack}");
    }
    assert_eq!(BENCH.output(&battle("read read +"), " -5\n+12"), "7\n");
}

#[test]
fn the_draft_has_its_own_moves_and_its_own_mew() {
    let moves = ["STUN SPORE", "TACKLE", "SCRATCH", "GUST", "SLASH", "THUNDERSHOCK", "SLEEP POWDER"];
    let text = opened("Go! MEW!") + &moves.map(|name| format!("Foe RATTATA uses {name}!")).concat();
    assert_eq!(DRAFT.output(&text, ""), "[ 151 151 ]\n");
    assert_eq!(BENCH.output(&opened("Go! MEW! Foe RATTATA uses TACKLE!"), ""), "0\n");
}

#[test]
fn the_result_is_printed_only_after_a_good_end() {
    let run = |pokestack, options| BENCH.run_with(&battle(pokestack), "", &options).output;
    assert_eq!(run("1", RunOptions { no_stack: true, ..RunOptions::default() }), b"");
    assert_eq!(run("1 read 2", RunOptions { halt_on_eof: true, ..RunOptions::default() }), b"1\n");
    assert_eq!(run("1 2 outi read", RunOptions::default()), b"2");
}

#[test]
fn a_fault_names_the_move_the_word_and_the_stack() {
    let faults = [
        "1 +",
        "1 2 3 4 5 6 [ 1 ] 2 *",
        "1 0 /",
        "[ 1 2 ] 2 get",
        "[ ] 1 0 put",
        "[ ] arrpop",
        "1 ]",
        "7 load",
        "0 1 - outa",
        "1 { } 2 ifelse",
        "{ [ ] } { } while",
        "[ 1 ] { pop pop } map",
    ]
    .map(|pokestack| {
        let error = BENCH.run(&battle(pokestack), "").errors.diagnostics.remove(0);
        format!("{pokestack}\n    {}\n    {:?}\n", error.message(), error.message.notes)
    });
    insta::assert_snapshot!(faults.concat() + &BENCH.failure(&battle("[ 1 +"), ""));
}

#[test]
fn a_word_that_fails_leaves_the_stack_alone() {
    for (before, word) in [("1 0", "/"), ("[ ] 1 0", "put"), ("1 { }", "fold"), ("2", "load")] {
        let state = |pokestack: &str| BENCH.run(&battle(pokestack), "").state;
        assert_eq!(state(&format!("{before} {word}")), state(before));
    }
}

#[test]
fn a_step_is_a_word_or_an_element() {
    let steps = |pokestack| BENCH.run(&battle(pokestack), "").steps;
    assert_eq!(steps("{ 1 2 3 }"), 1);
    assert_eq!(steps("1 { dup } { 1 - } while"), 4 + 1 + 2 + 1);
    assert_eq!(steps("[ 1 2 ] { pop } map"), 6 + 2 * 2);
    insta::assert_snapshot!(BENCH.trace(&battle("1 [ 2 ] { + } fold 9 swap store skip"), ""));
}

#[test]
fn recursion_and_nesting_need_no_native_stack() {
    let sum = "1 { dup { dup 1 - 1 load exec + } { } ifelse } store read 1 load exec";
    assert_eq!(BENCH.output(&battle(sum), "100000"), "5000050000\n");
    let nested = BENCH.output(&battle("[ ] read { dup } { swap [ swap ] swap 1 - } while pop"), "50000");
    assert_eq!(nested, format!("{}[ ]{}\n", "[ ".repeat(50_000), " ]".repeat(50_000)));
}

#[test]
fn doubling_for_ever_meets_a_limit() {
    for (pokestack, limit) in [
        ("2 { 1 } { dup * } while", Limit::IntegerSize),
        ("[ ] { 1 } { dup append } while", Limit::ArraySize),
    ] {
        assert_eq!(BENCH.run(&battle(pokestack), "").ending, Ending::Limit(limit));
    }
}

#[test]
fn returning_calls_meet_the_stack_limit() {
    let outcome = BENCH.run(&battle(&super::pushes_on_the_way_out()), "");
    assert_eq!(outcome.ending, Ending::Limit(Limit::StackHeight));
}

#[test]
fn states_that_read_alike_are_described_apart() {
    let state = |last| BENCH.run(&battle(&format!("[ {} [ {last} ] ]", "100 ".repeat(80))), "").state;
    assert_ne!(state(1), state(2));
    assert!(state(1)[0].1.len() < 250);
}
