//! Arrays and the dictionary in hot loops. No change in place may show through another holder.

use pokekit::{Dialect, Document, Ending, Engine, Limit, RunOptions};

use super::{agreed, agreed_within, assert_ir_has, assert_prints, counted};
use crate::harness::Folder;

#[test]
fn a_failure_between_changes_leaves_the_stored_array_as_it_was() {
    // Key 1 holds an index, which is out of range in the last round.
    for changes in [
        "0 0 load 9 load 0 put 9 load 1 load put store",
        "0 0 load 9 load append 9 load 1 load 1000000 * put store",
        "0 0 load arrpop 1 + append 9 load 1 load put store",
    ] {
        for rounds in [3, 20_000] {
            let text = format!(
                "0 [ 1 2 ] store 9 0 store {{ 1 }} {{ 1 9 load {rounds} == 2 * store {changes} 0 [ 0 load 0 get 0 load 1 get ] store 9 9 load 1 + store }} while"
            );
            assert_eq!(agreed(Dialect::PokeStack, &text, "").ending, Ending::Failed, "{text}");
        }
    }
}

#[test]
fn a_failure_between_changes_leaves_the_changed_array_on_the_stack() {
    let text = "3 [ 1 ] store 3 3 load arrpop 1 1 1 2 - put put store";
    let outcome = agreed(Dialect::PokeStack, text, "");
    assert!(outcome.errors.diagnostics[0].render("a", text).contains("( 3 [ ] 1 1 1 -1 )"), "{outcome:?}");
}

/// Each loop reads the same element in every round, until something changes that once the loop is hot.
#[test]
fn a_loop_sees_a_change_to_what_it_has_hoisted() {
    let sum = |read: &str, change: &str| {
        format!(
            "0 [ [ 1 2 ] [ 3 4 ] ] store 1 [ 5 6 ] store 2 0 store 9 0 store 0
            {{ 9 load 300000 < }} {{
              {read} + 9 load 10000 / 10000 * 9 load == {{ {change} }} {{ }} ifelse 9 9 load 1 + store
            }} while outi"
        )
    };
    let (entry, element) = ("0 load 2 load get 1 get", "1 load 2 load get");
    // The change is made after rounds 0, 10,000, 20,000 and so on.
    let after_one_change = |old: u64, new: u64| old + 299_999 * new;
    let counting_up = |first: u64| first * 300_000 + (1..30).sum::<u64>() * 10_000 + 30 * 9999;
    for (read, change, total) in [
        (entry, "2 1 store", after_one_change(2, 4)),
        (entry, "0 0 load 0 load 0 get dup 1 get 1 + 1 put 0 put store", counting_up(2)),
        (entry, "0 0 load [ 0 0 load 0 get 1 get 1 + ] 0 put store", counting_up(2)),
        (element, "1 1 load 1 load 0 get 1 + 0 put store", counting_up(5)),
        (element, "1 [ 1 load 0 get 1 + ] store", counting_up(5)),
        ("1 load dup len 1 - get", "1 1 load dup len 5 + append store", counting_up(6)),
        ("2 load 3 +", "2 2 load 1 + store", counting_up(3)),
    ] {
        let output = agreed(Dialect::PokeStack, &sum(read, change), "").output;
        assert_eq!(String::from_utf8_lossy(&output), total.to_string(), "{read}, {change}");
    }
}

/// The key lies on the stack during a call, and is the same until the loop is hot.
#[test]
fn an_array_goes_under_the_key_that_the_run_gives() {
    for (change, expected) in [("9 load append", "150002 3"), ("9 load 0 put", "1 1")] {
        let text = format!(
            "1 [ 0 ] store 2 [ 0 ] store 3 {{ }} store 9 0 store {{ 9 load 150003 < }} {{
              9 load 150000 > 1 + dup load 3 load exec {change} store 9 9 load 1 + store
            }} while 1 load len outi 32 outa 2 load len outi outn 1 load 0 get 2 load 0 get"
        );
        let stack = if change.ends_with("put") { "150000,150002" } else { "0,0" };
        // The reference engine copies the array in every round.
        let options = RunOptions::default();
        let outcome = Document::parse(&text, Dialect::PokeStack).unwrap().run(b"", &options);
        assert_eq!(String::from_utf8_lossy(&outcome.output), format!("{expected}\n{stack}\n"));
    }
}

#[test]
fn a_short_new_array_is_there_whenever_it_is_needed() {
    let pair = "[ 9 load 9 load 2 * ]";
    for (body, stack) in [
        (format!("{pair} 1 get +"), "1599960000,0"),
        (format!("{pair} LATE {{ dup 1 swap store }} {{ }} ifelse len +"), "80000,[ 39000 78000 ]"),
        (format!("1 {pair} 5 LATE put 6 append store"), "0,[ 5 79998 6 ]"),
        (format!("1 {pair} store LATE {{ pop 1 load }} {{ }} ifelse"), "[ 39000 78000 ],[ 39999 79998 ]"),
        (format!("pop {pair} dup 1 swap store 7 0 put"), "[ 7 79998 ],[ 39999 79998 ]"),
    ] {
        assert_prints(&counted("1 0 store 0", &body, "1 load"), stack);
    }
    let text = counted("", &format!("{pair} LATE 2 * get pop"), "");
    assert_eq!(agreed(Dialect::PokeStack, &text, "").ending, Ending::Failed);
}

/// After the inner loop, machine code knows the array on the stack and the stored one by different names.
#[test]
fn a_new_array_may_replace_one_that_has_just_grown() {
    let inner_loop = "0 { dup 2 < } { 1 + } while pop";
    let body = format!(
        "5 [ 9 load 1 2 ] store 5 5 load {inner_loop} 1 5 load 0 get store 7 append store
        5 [ 9 load 10 20 30 ] store {inner_loop}"
    );
    assert_prints(&counted("1 0 store", &body, "5 load"), "[ 39999 10 20 30 ]");
}

/// The VM has one instruction for each of these tests and reads.
#[test]
fn a_loop_stops_at_the_length_and_reads_at_an_offset() {
    let start = "0 [ 1 10 100 1000 ] store 5 7 store 6 70 store 7 700 store 8 7000 store 1 1 store 0";
    for (test, read, sum) in [
        ("1 load 0 load len <", "0 load 1 load 1 - get", "111"),
        ("1 load 0 load len >= 0 ==", "0 load 1 load get", "1110"),
        ("1 load 0 load len <", "1 load 4 + load", "777"),
        ("1 load 0 load len <", "1 load -5 - load", "7770"),
    ] {
        assert_prints(&format!("{start} {{ {test} }} {{ {read} + 1 1 load 1 + store }} while"), sum);
    }
}

/// Keys 0 and 1 take turns, and key 2 holds a number.
#[test]
fn an_array_under_a_computed_key_changes_in_place() {
    let key = "9 load dup 2 / 2 * -";
    let start = "0 [ 5 ] store 1 [ 6 ] store 2 0 store 3 0 store";
    let push_and_pop = format!("{key} dup dup load 9 load append store dup load arrpop 2 swap store store");
    for (body, stack) in [
        (push_and_pop, "[ 5 ],[ 6 ],39999,0"),
        (
            format!("LATE {{ 3 0 load store }} {{ }} ifelse {key} dup load 9 load 0 put store"),
            "[ 39998 ],[ 39999 ],0,[ 38998 ]",
        ),
        // The element goes under the array's own key for a moment.
        (format!("{key} dup load 7 append arrpop 1 swap store store 1 [ 6 ] store"), "[ 5 ],[ 6 ],0,0"),
    ] {
        assert_prints(&counted(start, &body, "0 load 1 load 2 load 3 load"), stack);
    }
    for failure in [
        "9 load 0 put 1 3 load put",
        "9 load 0 put 0 8 store 1 3 load put",
        "[ 1 ] join 1 3 load 99999 * put",
    ] {
        let body = format!("3 LATE 2 * store {key} dup load {failure} store 0 [ 5 ] store 1 [ 6 ] store");
        assert_eq!(agreed(Dialect::PokeStack, &counted(start, &body, ""), "").ending, Ending::Failed);
    }
}

/// Copying the array for each change would take hours.
#[test]
fn a_long_stored_array_is_joined_and_popped_in_place() {
    let text = "0 [ ] store 1 0 store 300000 { dup } { 0 0 load [ 1 2 ] join store 1 - } while pop
        { 0 load len 5 > } { 1 load dup load arrpop 2 swap store store } while 0 load";
    let outcome = Document::parse(text, Dialect::PokeStack).unwrap().run(b"", &RunOptions::default());
    assert_eq!(outcome.output, b"[ 1 2 1 2 1 ]\n");
}

/// Copying the array for each call would take many minutes.
#[test]
fn a_function_that_gives_back_a_long_array_does_not_copy_it() {
    let fill = format!("1 [ 0 ] {} store", "dup join ".repeat(21));
    for change in ["1 9 load put", "1 append", "[ 1 ] join", "arrpop pop 1 9 load put"] {
        let function = format!("2 {{ 3 swap store 3 load {change} }} skip store");
        let text =
            counted(&format!("{fill} {function}"), "1 1 load 2 load exec store", "0 1 load { + } fold");
        let document = Document::parse(&text, Dialect::PokeStack).unwrap();
        for engine in [Engine::Vm, Engine::Optimized] {
            let mut options = RunOptions::default();
            options.engine = engine;
            assert_eq!(document.run(b"", &options).output, b"40000\n", "{change} on {engine:?}");
        }
    }
}

/// Each array takes 80 MB of the limit, so nine fit.
#[test]
fn old_versions_of_an_array_make_way_for_new_arrays() {
    let long = format!("[ 0 0 0 0 0 ] {}", "dup join ".repeat(20));
    let text = format!(
        "0 {{ 1 0 put }} skip store 1 {long} store 12 {{ dup }} {{ 1 1 load 0 load exec store 1 - }} while pop
        2 {{ dup 10 < }} {{ dup 1 load 1 1 put store 1 + }} while"
    );
    let document = Document::parse(&text, Dialect::PokeStack).unwrap();
    assert_eq!(agreed_within(&document, "", None).output, b"10\n");
}

/// Some round of each last loop finds the memory full of old versions.
#[test]
fn an_operation_that_old_versions_make_way_for_runs_once() {
    let start = format!(
        "1 [ 0 ] {} store 100 {{ dup 142 < }} {{ dup 1 load 0 0 put store 1 + }} while pop
        20 {{ dup }} {{ 2 1 load store 1 1 load 0 0 put store 1 - }} while pop 2 0 store",
        "dup join ".repeat(20)
    );
    let input = (0..500_000).fold(String::new(), |input, index| input + &format!("1{index:020}\n"));
    for (value, last) in [("[ { } ]", "[ { } ]"), ("read", "100000000000000499999")] {
        let text =
            format!("{start} 0 {{ dup 500000 < }} {{ dup 1000 + {value} store 1 + }} while pop 500999 load");
        let outcome = agreed_within(&Document::parse(&text, Dialect::PokeStack).unwrap(), &input, None);
        assert_eq!(String::from_utf8_lossy(&outcome.output).trim_end(), last);
    }
}

#[test]
fn a_stored_array_changes_in_place_around_a_copied_call() {
    let start = "0 [ 1 ] store 1 { append } store";
    let text =
        counted(start, "LATE { 1 { pop } store } { } ifelse 0 0 load 9 load 1 load exec store", "0 load len");
    assert_ir_has(Dialect::PokeStack, &counted(start, "0 0 load 7 1 load exec store", ""), "append v1, 7, 0");
    assert_prints(&text.replace("append", "append arrpop pop"), "1");
}

/// Key 1 holds the keys 3 and 4 by turns. Each round raises that array's first element twice.
#[test]
fn a_change_under_a_key_in_a_variable_shows_under_any_equal_key() {
    let start = "3 [ 0 0 ] store 4 [ 0 0 ] store 8 0 store";
    let raise = "1 load 1 load load 1 load load 0 get 1 + 0 put store";
    for (read, sum) in [("3 load 0 get", "2400060000"), ("1 load 0 + load 0 get", "2400000000")] {
        let body = format!(
            "1 9 load dup 2 / 2 * - 3 + store {read} + {raise} {read} + {raise} {read} + 8 8 load 1 + store"
        );
        assert_prints(&counted(&format!("{start} 0"), &body, "outi"), sum);
    }
}

/// Key 0 holds an array of integers alone. It changes its storage late, or takes turns with one that has the other.
#[test]
fn a_hot_loop_works_on_arrays_in_either_storage() {
    let start = "0 [ 1 2 ] store 1 [ 1 2 { } ] arrpop pop store 0";
    let changes = [
        "LATE { 0 0 load { } append arrpop pop store } { } ifelse",
        "LATE { 0 0 load 0 load 1 get 2 swap store [ ] 1 put 2 load 1 put store } { } ifelse",
        "0 load 0 1 load store 1 swap store",
    ];
    for (work, sum) in [
        ("0 load 1 get +", "80000"),
        ("0 load len +", "80000"),
        ("0 load { + } fold", "120000"),
        // The row is also held under key 4, which must not see the change.
        (
            "4 0 load store 3 [ 4 load ] store 3 3 load 4 load 5 1 put 0 put store 4 load 1 get + 3 load 0 get 1 get +",
            "280000",
        ),
        ("0 0 load 9 load 0 put store 0 load 0 get +", "799980000"),
        ("0 load 9 load 0 put 0 get + 0 load 0 get -", "799940000"),
        ("0 0 load 7 append store 0 0 load arrpop 2 swap store store 2 load +", "280000"),
        (
            "3 [ 0 load 1 load ] store 3 3 load 3 load 0 get 5 1 put 0 put store 3 load 0 get 1 get +",
            "200000",
        ),
    ] {
        for change in changes {
            assert_prints(&counted(start, &format!("{change} {work}"), "outi"), sum);
        }
    }
    let append = "0 0 load LATE { [ 5 ] } { 9 load } ifelse append store";
    assert_prints(
        &counted(start, append, "0 load 39001 get 0 load 39002 get 0 load len"),
        "0,38999,[ 5 ],40002",
    );
}

/// Key 20 is read under a computed key in every round, and changes in one.
#[test]
fn a_loop_sees_a_change_to_an_array_under_a_computed_key() {
    for change in [
        "20 [ 2 ] store",
        "20 20 load 2 0 put store",
        "1 load [ 2 ] store",
        "2 load 1 - 2 load 1 - load 2 0 put store",
        "2 load 1 - dup load 2 0 put store",
    ] {
        let body = format!("1 load load 0 get + LATE {{ {change} }} {{ }} ifelse 1 load load 0 get +");
        assert_prints(&counted("1 20 store 2 21 store 20 [ 0 1 + ] store 0", &body, "outi"), "81999");
        let always =
            format!("1 load load 0 get + {change} 1 load load 0 get + 1 load [ 9 load 0 * 1 + ] store");
        assert_prints(&counted("1 20 store 2 21 store 20 [ 1 ] store 0", &always, "outi"), "120000");
    }
}

/// Only some of these keys get pages, and some only once the loop is hot.
#[test]
fn a_hot_loop_keeps_tables_under_distant_keys() {
    for key in [
        "9 load 10000000 +",
        "0 9 load -",
        "9 load 200 * 10 +",
        "9 load 1000003 *",
        "9 load 1000 < { 9 load 5000 * 5000000 + } { 9 load 90000000 + } ifelse",
        "9 load 9223372036854755807 +",
    ] {
        let fill = counted("", &format!("{key} 9 load store {key} dup load 1 + store"), "0");
        assert_prints(&counted(&fill, &format!("{key} load +"), "outi"), "800020000");
        let beyond = counted(&fill, &format!("LATE {{ 9 40000 store }} {{ }} ifelse {key} load +"), "");
        assert_eq!(agreed(Dialect::PokeStack, &beyond, "").ending, Ending::Failed, "{key}");
    }
}

#[test]
fn a_changed_array_may_be_stored_under_two_keys() {
    for (change, stack) in [("9 0 put", "[ 9 ],[ 9 ]\n"), ("9 append", "[ 1 9 9 ],[ 1 9 9 ]\n")] {
        let round = format!("6 6 load {change} dup 7 swap store store");
        let text = format!("6 [ 1 ] store 7 0 store 2 {{ dup }} {{ {round} 1 - }} while pop 6 load 7 load");
        assert_eq!(agreed(Dialect::PokeStack, &text, "").output, stack.as_bytes());
    }
}

#[test]
fn a_written_array_is_new_each_time() {
    let text = "0 99999 { dup } { swap [ 1 2 ] dup 0 get 1 + 0 put 0 get + swap 1 - } while pop outi";
    assert_eq!(agreed(Dialect::PokeStack, text, "").output, b"199998");
}

#[test]
fn a_hot_loop_stores_arrays_under_new_keys_up_to_the_limit() {
    let fill = counted("", "9 load 10 + [ 9 load 1 ] store LATE { 20 [ 0 1 ] store } { } ifelse", "0");
    assert_prints(&counted(&fill, "9 load 10 + load { + } fold", "outi"), "800019990");
    let text = "0 [ 1 ] store 1 { 1 } { dup 0 load store 1 + } while";
    let outcome = agreed_within(&Document::parse(text, Dialect::PokeStack).unwrap(), "", None);
    assert_eq!(outcome.ending, Ending::Limit(Limit::DictionarySize));
}

#[test]
fn a_look_at_the_last_element_removes_nothing() {
    let text =
        counted("1 [ 4 5 ] store 0", "1 load arrpop swap pop + LATE { 1 [ 6 ] store } { } ifelse", "1 load");
    assert_prints(&text, "200999,[ 6 ]");
    let [ir, _] = Folder::new()
        .run("pokerun --dialect pokestack --emit ir -")
        .stdin(&text)
        .stdout_has("removelast")
        .check();
    assert!(!ir.split_once("; after the passes").unwrap().1.contains("removelast"), "{ir}");
    let emptied = agreed(Dialect::PokeStack, &text.replace("[ 6 ]", "[ ]"), "");
    assert_eq!(emptied.ending, Ending::Failed);
}
