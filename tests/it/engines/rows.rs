//! Changes to the rows of an array of arrays, in hot loops.

use pokekit::{Dialect, Document, Ending, Limit};

use super::{agreed, agreed_within, assert_ir_has, assert_prints, counted};
use crate::harness::Folder;

/// Key 0 holds an array of two rows. Each program counts in key 9, and its rare case comes once it is hot.
#[test]
fn a_row_changes_in_place_only_where_nothing_else_sees_it() {
    let count = |body: &str| counted("0 [ [ 1 2 ] [ 3 4 ] ] store 1 0 store", body, "0 load 1 load");
    let change = "0 0 load 0 load 1 get 9 load 0 put 1 put store";
    let late = |words: &str| format!("LATE {{ {words} }} {{ }} ifelse");
    assert_ir_has(Dialect::PokeStack, &count(change), "putinrow");
    for (body, stack) in [
        (change.to_owned(), "[ [ 1 2 ] [ 39999 4 ] ],0"),
        (format!("{change} {}", late("1 0 load store")), "[ [ 1 2 ] [ 39999 4 ] ],[ [ 1 2 ] [ 39000 4 ] ]"),
        (format!("{change} {}", late("1 0 load 1 get store")), "[ [ 1 2 ] [ 39999 4 ] ],[ 39000 4 ]"),
        // The table holds one row twice.
        (format!("{change} {}", late("0 [ 0 load 1 get dup ] store")), "[ [ 39000 4 ] [ 39999 4 ] ],0"),
        // The row goes back to another place.
        (
            "0 0 load 0 load 1 get 9 load 0 put 9 load 39999 < put store".into(),
            "[ [ 39999 4 ] [ 39998 4 ] ],0",
        ),
        ("0 0 load 1 get 9 load 1 put 0 load swap 1 put store".into(), "[ [ 1 2 ] [ 3 39999 ] ],0"),
        (
            "0 0 load 0 load 0 get 5 append 0 put store 0 0 load 0 load 0 get arrpop pop 0 put store".into(),
            "[ [ 1 2 ] [ 3 4 ] ],0",
        ),
    ] {
        assert_eq!(
            agreed(Dialect::PokeStack, &count(&body), "").output,
            format!("{stack}\n").as_bytes(),
            "{body}"
        );
    }
    // The index, and then the place, is out of range.
    for (index, place) in [("9 load 39000 == 2 *", "1"), ("0", "9 load 39000 == 1 +")] {
        let text = count(&format!("0 0 load 0 load 1 get 9 load {index} put {place} put store"));
        assert_eq!(agreed(Dialect::PokeStack, &text, "").ending, Ending::Failed, "{text}");
    }
}

#[test]
fn a_row_that_a_hot_loop_puts_is_a_value_of_its_own() {
    let text = "1 [ [ 0 0 ] [ 0 0 ] ] store 9 0 store { 9 load 100000 < } {
          2 1 load 0 get store 2 2 load 9 load 1 put store 1 1 load 2 load 1 put store 9 9 load 1 + store
        } while 1 load 2 load";
    assert_eq!(agreed(Dialect::PokeStack, text, "").output, b"[ [ 0 0 ] [ 0 99999 ] ],[ 0 99999 ]\n");
    let growing =
        "1 [ [ ] [ ] ] store { 1 } { 1 1 load 1 load 0 put store 1 1 load 1 load 1 put store } while";
    assert_eq!(agreed(Dialect::PokeStack, growing, "").ending, Ending::Limit(Limit::ArraySize));
}

#[test]
fn a_row_that_is_changed_in_a_variable_leaves_its_other_holders_alone() {
    let take = "2 0 load 1 get store 2 2 load 9 load 0 put store";
    let put = "0 0 load 2 load 1 put store";
    for (between, after, stack) in [
        ("", "", "[ [ 1 2 ] [ 39999 4 ] ],0"),
        ("LATE { 1 0 load 1 get store } { } ifelse", "", "[ [ 1 2 ] [ 39999 4 ] ],[ 38999 4 ]"),
        ("LATE { 1 0 load store } { } ifelse", "", "[ [ 1 2 ] [ 39999 4 ] ],[ [ 1 2 ] [ 38999 4 ] ]"),
        ("", "LATE { 1 2 load store } { } ifelse", "[ [ 1 2 ] [ 39999 4 ] ],[ 39000 4 ]"),
        ("1 0 load 1 get 0 get store", "", "[ [ 1 2 ] [ 39999 4 ] ],39998"),
        ("1 2 load 9 load 39999 < get store", "", "[ [ 1 2 ] [ 39999 4 ] ],39999"),
        ("LATE { 2 2 load 7 append store } { } ifelse", "", "[ [ 1 2 ] [ 39999 4 7 ] ],0"),
        ("LATE { 2 2 load [ 7 ] 1 put store } { } ifelse", "", "[ [ 1 2 ] [ 39999 [ 7 ] ] ],0"),
        ("", "LATE { 0 0 load 2 load 0 put store } { } ifelse", "[ [ 39000 4 ] [ 39999 4 ] ],0"),
    ] {
        let body = format!("{take} {between} {put} {after}");
        assert_prints(&counted("0 [ [ 1 2 ] [ 3 4 ] ] store 1 0 store", &body, "0 load 1 load"), stack);
    }
    let text = counted("0 [ [ 1 2 ] [ 3 4 ] ] store", &format!("{take} 2 load LATE 2 * get pop {put}"), "");
    assert_eq!(agreed(Dialect::PokeStack, &text, "").ending, Ending::Failed);
}

#[test]
fn a_long_row_changes_in_place_in_a_variable() {
    let start = "1 [ [ 0 ] dup ] store";
    let body = "2 1 load 1 get store 2 2 load 9 load append store 1 1 load 2 load 1 put store
        2 1 load 1 get store 2 2 load 7 9 load put store 1 1 load 2 load 1 put store LATE { 3 2 load store } { } ifelse";
    let text = counted(
        start,
        body,
        "1 load { { + } fold } 0 rot3 fold outi 32 outa 2 load len outi 32 outa 3 load len outi",
    );
    assert_ir_has(Dialect::PokeStack, &text, "appendtorow");
    assert_ir_has(Dialect::PokeStack, &text, "putinrow");
    // After an earlier change the variable holds a copy, so trying the table's row would always fail.
    let twice =
        "2 1 load 1 get store 2 2 load 5 0 put store 2 2 load 7 0 put store 1 1 load 2 load 1 put store";
    let [ir, _] = Folder::new()
        .run("pokerun --dialect pokestack --emit ir -")
        .stdin(counted(start, twice, ""))
        .stdout_has("put g2")
        .check();
    assert!(!ir.contains("putinrow"), "{ir}");
    assert_prints(&text, "319999 40001 39002");
}

#[test]
fn rows_that_a_hot_loop_appends_count_toward_the_limit_on_elements() {
    let text = "1 [ ] { dup len 99 < } { 0 append } while store [ ] { 1 } { 1 load append } while";
    assert_eq!(agreed(Dialect::PokeStack, text, "").ending, Ending::Limit(Limit::ArraySize));
}

#[test]
fn numbers_that_a_hot_loop_appends_to_a_row_count_toward_the_limit_on_elements() {
    let text = "1 [ ] { dup len 999 < } { 0 append } while store 2 [ [ ] ] { dup len 15990 < } { 1 load append } while store
        { 1 } { 2 2 load 2 load 0 get 7 append 0 put store } while";
    assert_ir_has(Dialect::PokeStack, text, "appendtorow");
    assert_eq!(agreed(Dialect::PokeStack, text, "").ending, Ending::Limit(Limit::ArraySize));
}

const CUBE: &str = "0 [ [ [ 1 ] ] [ [ 2 ] [ 3 4 ] ] ] store 1 0 store";

/// Changes the row `cube[1][1]`, and puts it and the middle row back at these places.
fn change_in_cube(change: &str, [inner, outer]: [&str; 2]) -> String {
    format!("0 0 load 0 load 1 get dup 1 get {change} {inner} put {outer} put store")
}

#[test]
fn a_nested_row_changes_in_place_only_where_nothing_else_sees_it() {
    let change = change_in_cube("9 load 0 put", ["1", "1"]);
    assert_ir_has(Dialect::PokeStack, &counted(CUBE, &change, ""), "putinrow 2");
    for (kept, expected) in [
        ("0", "0"),
        ("0 load", "[ [ [ 1 ] ] [ [ 2 ] [ 39000 4 ] ] ]"),
        ("0 load 1 get", "[ [ 2 ] [ 39000 4 ] ]"),
        ("0 load 1 get 1 get", "[ 39000 4 ]"),
    ] {
        let body = format!("{change} LATE {{ 1 {kept} store }} {{ }} ifelse");
        let expected = format!("[ [ [ 1 ] ] [ [ 2 ] [ 39999 4 ] ] ],{expected}");
        assert_prints(&counted(CUBE, &body, "0 load 1 load"), &expected);
    }
}

#[test]
fn a_nested_row_may_go_back_elsewhere_or_get_any_element() {
    let (last_differs, count) = ("9 load 39999 <", "9 load 0 put");
    for (change, places, expected) in [
        (count, [last_differs, "1"], "[ [ [ 1 ] ] [ [ 39999 4 ] [ 39998 4 ] ] ]"),
        (count, ["1", last_differs], "[ [ [ 2 ] [ 39999 4 ] ] [ [ 2 ] [ 39998 4 ] ] ]"),
        ("[ 9 load ] 1 put", ["1", "1"], "[ [ [ 1 ] ] [ [ 2 ] [ 3 [ 39999 ] ] ] ]"),
        ("9 load 236496718893712 * 0 put", ["1", "1"], "[ [ [ 1 ] ] [ [ 2 ] [ 9459632259029586288 4 ] ] ]"),
    ] {
        assert_prints(&counted(CUBE, &change_in_cube(change, places), "0 load"), expected);
    }
}

#[test]
fn an_index_out_of_range_fails_at_any_depth() {
    let wrong = "LATE 1 +";
    for [index, inner, outer] in [[wrong, "1", "1"], ["1", wrong, "1"], ["1", "1", wrong]] {
        let text = counted(CUBE, &change_in_cube(&format!("9 load {index} put"), [inner, outer]), "");
        assert_eq!(agreed(Dialect::PokeStack, &text, "").ending, Ending::Failed, "{text}");
    }
}

#[test]
fn numbers_that_are_appended_to_a_nested_row_count_at_every_level() {
    let append = change_in_cube("7 append", ["1", "1"]);
    assert_ir_has(Dialect::PokeStack, &counted(CUBE, &append, ""), "appendtorow 2");
    // 400 copies of either array are just too many elements, but only if it has counted all the new ones.
    for array in ["0 load", "0 load 1 get"] {
        let copies = format!("[ ] {{ dup len 400 < }} {{ {array} append }} while len");
        let text = counted(CUBE, &append, &copies);
        let outcome = agreed_within(&Document::parse(&text, Dialect::PokeStack).unwrap(), "", None);
        assert_eq!(outcome.ending, Ending::Limit(Limit::ArraySize), "{array}");
    }
}

#[test]
fn a_row_changes_in_place_around_a_copied_call() {
    let start = "0 [ [ 1 2 ] [ 3 4 ] ] store 3 { 1 + } store";
    let change = "0 0 load 0 load 1 get dup 0 get 3 load exec 0 put 1 put store";
    let body = format!("{change} LATE {{ 3 {{ pop 0 load len }} store }} {{ }} ifelse");
    assert_ir_has(Dialect::PokeStack, &counted(start, change, ""), "putinrow");
    assert_prints(&counted(start, change, "0 load"), "[ [ 1 2 ] [ 40003 4 ] ]");
    assert_prints(&counted(start, &body, "0 load"), "[ [ 1 2 ] [ 2 4 ] ]");
}

#[test]
fn a_copied_function_may_change_a_row_or_give_its_place() {
    let start = "0 [ [ 1 2 ] [ 3 4 ] ] store 3 { 9 load 0 put } store 4 { 1 } store";
    let change = "0 0 load dup 4 load exec get 3 load exec 4 load exec put store";
    assert_ir_has(Dialect::PokeStack, &counted(start, change, ""), "putinrow");
    for (late, expected) in [
        ("", "[ [ 1 2 ] [ 39999 4 ] ]"),
        ("4 { 0 } store", "[ [ 39999 2 ] [ 39000 4 ] ]"),
        ("3 { 9 load 1 put } store", "[ [ 1 2 ] [ 39000 39999 ] ]"),
    ] {
        let body = format!("{change} LATE {{ {late} }} {{ }} ifelse");
        assert_prints(&counted(start, &body, "0 load"), expected);
    }
}

#[test]
fn a_function_that_changes_the_array_in_a_record_leaves_its_argument_alone() {
    let start = "1 [ [ 300 { dup } { 0 swap 1 - } while pop ] 7 ] store
        2 { 3 swap store 3 load 3 load 0 get 9 load 5 put 0 put } store";
    let text = counted(start, "1 1 load 2 load exec store", "1 load 0 get 5 get 3 load 0 get 5 get");
    assert_prints(&text, "39999,39998");
}

#[test]
fn map_changes_a_row_in_place_only_where_nothing_else_sees_it() {
    let start = "1 0 store [ [ 0 5 ] [ 1 6 ] ]";
    for (late, stack) in [
        ("", "[ [ 40000 5 ] [ 40001 6 ] ],0"),
        ("dup 1 swap store", "[ [ 40000 5 ] [ 40001 6 ] ],[ [ 39000 5 ] [ 39001 6 ] ]"),
        ("dup 1 get 1 swap store", "[ [ 40000 5 ] [ 40001 6 ] ],[ 39001 6 ]"),
        ("pop [ [ 7 8 ] dup ]", "[ [ 1007 8 ] [ 1007 8 ] ],0"),
    ] {
        let body = format!("LATE {{ {late} }} {{ }} ifelse {{ dup 0 get 1 + 0 put }} map");
        assert_prints(&counted(start, &body, "1 load"), stack);
    }
}
