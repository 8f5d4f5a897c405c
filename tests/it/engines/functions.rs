//! Arrays that pass through functions. `pokerun` lets go of variables that are not read again, so these tests run it.

use pokekit::{Dialect, Ending, Limit};

use super::{agreed, assert_ir_has, counted};
use crate::harness::Folder;

/// Key 1 is a function that sets the first element of an array, which it keeps in key 2.
const SETTER: &str = "1 { 3 swap store 2 swap store 2 load 3 load 0 put } store 0 [ 0 0 ] store";
const SET: &str = "0 0 load 9 load 1 load exec store";

/// Checks the output, and that each engine of `pokerun` prints the reference's errors.
#[track_caller]
fn assert_runs(text: &str, expected: &str) {
    let outcome = agreed(Dialect::PokeStack, text, "");
    assert_eq!(String::from_utf8_lossy(&outcome.output).trim_end(), expected, "{text}");
    let [reference, vm, optimized] = ["reference", "vm", "optimized"].map(|engine| {
        let folder = Folder::new();
        let call = folder.run(&format!("pokerun --dialect pokestack --engine {engine} -")).stdin(text);
        call.status(outcome.ending.exit_code().into()).stdout_has(expected).stderr_has("").check()
    });
    assert_eq!([&vm, &optimized], [&reference; 2], "{text}");
}

#[test]
fn a_variable_that_is_not_read_again_lets_go_of_its_array() {
    let long_setter = SETTER.replace("0 put", &format!("0 put {}", "skip ".repeat(64)));
    for start in [SETTER, &long_setter] {
        let text = counted(start, SET, "0 load");
        for variable in ["take g0", "take g2"] {
            assert_ir_has(Dialect::PokeStack, &text, variable);
        }
        assert_runs(&text, "[ 39999 0 ]");
    }
}

#[test]
fn a_variable_keeps_its_array_for_any_later_reader() {
    for (start, end) in [
        ("", "2 load"),
        ("", "[ 2 ] 0 get load"),
        ("4 { 2 load } store", "4 load exec"),
        ("4 { 2 load } store", "4 load skip exec"),
        ("4 [ { 2 load } ] store", "4 load 0 get exec"),
        ("4 { [ ] } store 5 { 2 load } store 4 5 load store", "4 load exec"),
        ("4 { [ ] } store [ 4 ] 0 get { 2 load } store", "4 load exec"),
        ("4 { dup { 1 - 4 load exec } { pop 2 load } ifelse } store", "3 4 load exec"),
    ] {
        assert_runs(&counted(&format!("{SETTER} {start}"), SET, end), "[ 39998 0 ]");
    }
    assert_runs(&counted(SETTER, SET, "dict"), "");
}

#[test]
fn a_function_that_replaces_the_key_below_its_operands_changes_the_store() {
    let start = "0 [ 1 ] store 4 0 store";
    for function in [
        "1 { swap pop 4 swap } store",
        "1 { } store 1 { swap pop 4 swap } store",
        "1 { } store [ 1 ] 0 get { swap pop 4 swap } store",
        "1 { [ swap ] 0 get swap pop 4 swap } store",
        "1 { 5 swap store pop [ 4 [ 0 ] pop 4 5 load 6 [ store ] pop 4 5 load } store",
        "2 { dup { 1 - 2 load exec } { pop swap pop 4 swap } ifelse } store 1 { 3 2 load exec } store",
    ] {
        let body = "0 0 load 9 load 0 put 1 load exec store";
        assert_runs(&counted(&format!("{start} {function}"), body, "0 load 4 load"), "[ 1 ],[ 39999 ]");
    }
}

#[test]
fn a_swap_in_one_expression_reads_the_old_elements() {
    let swap = |j: &str| format!("0 0 load 0 load 1 get 0 put 0 load {j} get 1 put store");
    let start = "0 [ [ 1 ] [ 2 ] ] store";
    assert_runs(&counted(start, &swap("0"), &format!("{} 0 load", swap("0"))), "[ [ 2 ] [ 1 ] ]");
    // The error shows the stack after the first change.
    assert_runs(&counted(start, &swap("LATE 2 *"), ""), "");
}

#[test]
fn several_changes_to_nested_arrays_leave_older_versions_alone() {
    let keep = "LATE { 1 0 load store } { } ifelse";
    for (change, stack) in [
        (
            "dup 0 get 9 load 0 put 7 1 put 0 put dup 9 load 2 / 2 * 9 load < get 9 load 1 put 9 load 2 / 2 * 9 load < put",
            "[ [ [ 39999 7 ] [ 3 39999 ] ] ],[ [ [ 39000 39000 ] [ 3 38999 ] ] ]",
        ),
        (
            "dup 1 get arrpop pop arrpop 1 + append 9 load append 1 put",
            "[ [ [ 1 2 ] [ 40003 39999 ] ] ],[ [ [ 1 2 ] [ 39004 39000 ] ] ]",
        ),
        (
            "dup 0 get 1 put [ 9 load 5 ] 0 put",
            "[ [ [ 39999 5 ] [ 39998 5 ] ] ],[ [ [ 39000 5 ] [ 38999 5 ] ] ]",
        ),
    ] {
        let body = format!("0 0 load dup 0 get {change} 0 put store {keep}");
        assert_runs(&counted("0 [ [ [ 1 2 ] [ 3 4 ] ] ] store", &body, "0 load 1 load"), stack);
    }
}

/// The last loop meets the limit on elements at a step that depends on their count.
#[test]
fn changes_to_nested_arrays_count_at_every_level() {
    let change = "dup 1 get arrpop pop arrpop pop 5 append 6 append 7 append arrpop pop 1 put 2 load 0 put";
    let body = format!("2 [ 2 load ] store 0 0 load dup 0 get {change} 0 put store");
    for array in ["0 load", "0 load 0 get"] {
        let end = format!("[ ] {{ 1 }} {{ {array} append }} while");
        let text = counted("2 [ ] store 0 [ [ [ ] [ 1 2 3 ] ] ] store", &body, &end);
        assert_eq!(agreed(Dialect::PokeStack, &text, "").ending, Ending::Limit(Limit::ArraySize));
    }
}
