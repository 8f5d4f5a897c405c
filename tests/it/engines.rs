//! The engines on programs that are larger, or run longer, than any generated one.

use std::fmt::Write;

use pokekit::{Dialect, Document, Ending, Engine, Limit, Outcome, RunOptions};

use crate::harness::Folder;

/// The outcome without a step limit, once the engines have agreed on it and at several limits.
#[track_caller]
fn agreed(dialect: Dialect, text: &str, input: &str) -> Outcome {
    let document = Document::parse(text, dialect).unwrap();
    let run = |max_steps| agreed_within(&document, input, max_steps);
    let whole = run(None);
    run(Some(whole.steps / 3));
    run(Some(whole.steps - 1));
    whole
}

#[track_caller]
fn agreed_within(document: &Document<'_>, input: &str, max_steps: Option<u64>) -> Outcome {
    let [reference, optimized, vm] = [Engine::Reference, Engine::Optimized, Engine::Vm].map(|engine| {
        let mut options = RunOptions::default();
        (options.engine, options.max_steps, options.seed) = (engine, max_steps, Some(1));
        document.run(input.as_bytes(), &options)
    });
    assert_eq!([&optimized, &vm], [&reference; 2], "with at most {max_steps:?} steps");
    reference
}

#[track_caller]
fn assert_ir_has(dialect: Dialect, text: &str, part: &str) {
    Folder::new()
        .run(&format!("pokerun --dialect {dialect} --emit ir -"))
        .stdin(text)
        .stdout_has(part)
        .check();
}

#[test]
fn a_long_pokepl_program_runs_alike() {
    let round = "IS MEW WEAKER THAN 9000?\nLEVEL MEW LIKE MEW WITH 2\nNAME MUK LIKE MUK JOIN 'a'\nOKAY\n";
    let start = "WILD MEW APPEARED\nWILD MUK APPEARED\nLEVEL MEW 1\nNAME MUK ''\n";
    let text = format!("{start}{}MEW USED GROWL\nWILD MUK APPEARED\n", round.repeat(2000));
    let outcome = agreed(Dialect::PokePl, &text, "");
    assert_eq!((&outcome.output[..], outcome.ending), (&b"4001\n"[..], Ending::Failed));
}

#[test]
fn an_error_in_a_long_script_keeps_its_origin() {
    let round = "(feoir (set 0 (+ (get 0) (get object_iterator.attack)))); (set 2 (* (get 0) 0.5));\n";
    let text =
        format!("(feoir (set 1 (/ 1 0)));\n{}(get 1); (set main_text (+ \"\" (get 0)));", round.repeat(1000));
    let outcome = agreed(Dialect::TextPcg, &text, "");
    assert_eq!(outcome.output, b"15000");
    assert_eq!(&text[outcome.errors.diagnostics[0].span().range()], "(/ 1 0)");
}

#[test]
fn a_battle_with_too_many_possible_pairs_takes_the_general_path() {
    const ROSTER: usize = 40;
    let roster =
        |letter: char| (0..ROSTER).fold(String::new(), |names, index| names + &format!("{letter}{index}\n"));
    let mut text = format!("Trainer 1: Red\n{}Trainer 2: Blue\n{}", roster('R'), roster('B'));
    text += "Battle Start!\nTurn 0:\nRed: R0 Go!\nBlue: B0 Go!\n";
    let mut turns = 1..;
    let mut turn = |first: &str, second: &str| {
        writeln!(text, "Turn {}:\n{first}\n{second}", turns.next().unwrap()).unwrap();
    };
    // Each of Blue's switches may be skipped, so any of its Pokémon may face each of Red's.
    for index in 1..ROSTER * 4 {
        let (red, blue) = (format!("R{}", index * 7 % ROSTER), format!("B{}", index % ROSTER));
        let action = ["Absorb", "Lear", "Dragon Rage", "Skill Swap", "Fissure"][index % 5];
        turn(&format!("Red: That's enough! Go {red}!"), "Blue uses Potion!");
        turn(&format!("{red} uses {action}!"), "Blue uses Max Potion!");
        turn(&format!("{red} uses Barrier!"), "Blue tried to run away! You can't run from a trainer battle!");
        let status = ["Blizzard", "Thunder Wave", "Sing"][index % 3];
        turn(&format!("{red} uses {status}!"), &format!("Blue: That's enough! Go {blue}!"));
    }
    turn("R1 uses Splash!", "Blue uses Potion!");
    text += "Battle End!\nWinner: Red\n";
    assert_ir_has(Dialect::PokeBattle, &text, "guard.word.equal");
    let outcome = agreed(Dialect::PokeBattle, &text, &"9223372036854775807 -8 ".repeat(ROSTER));
    assert!(outcome.errors.diagnostics[0].message().contains("R1 is on the bench"), "{outcome:?}");
}

#[test]
fn a_loop_too_large_for_the_graph_passes_runs_alike() {
    let round = "IS MEW WEAKER THAN 9000?\nLEVEL MEW LIKE MEW WITH 2\nOKAY\n";
    let start = "WILD MEW APPEARED\nLEVEL MEW 1\nBATTLE MEW WEAKER THAN 9000\n";
    let text = format!("{start}{}OKAY\nMEW USED GROWL\n", round.repeat(15_000));
    assert_eq!(agreed(Dialect::PokePl, &text, "").output, b"9001\n");
}

/// Each runs long enough for the default engine to compile it, and only then meets its rare case.
#[test]
fn hot_loops_keep_their_meaning_in_rare_cases() {
    let count = |body: &str| format!("9 0 store {{ 9 load 150000 < }} {{ {body} 9 9 load 1 + store }} while");
    for (text, output) in [
        (format!("9223372036854635808 {} outi", count("1 +")), "9223372036854785808"),
        (format!("0 {} outi", count("140000 9 load - dup 7 / 7 * - +")), "450003"),
        (
            format!(
                "1 0 store 7000000 0 store {} 1 load outi",
                count("9 load 140000 < 6999999 * 1 + dup load 1 + store")
            ),
            "10000",
        ),
        // The factors outgrow 31 bits, and then their product outgrows 64.
        (format!("0 {} outi", count("pop 9 load 22000 * dup *")), "10889854800484000000"),
        (format!("0 {} outi", count("pop 140000 9 load - dup 3 * * 0 swap -")), "-299940003"),
        // A big integer follows many small ones.
        (
            format!("[ {} 18446744073709551616 5 ] 0 swap {{ + }} fold outi", count("9 load")),
            "18446744084959476621",
        ),
        // An array grows while a loop reads it.
        (format!("[ 0 ] {} 150000 get outi", count("dup dup len 1 - get 1 + append")), "150000"),
    ] {
        assert_eq!(agreed(Dialect::PokeStack, &text, "").output, output.as_bytes(), "{text}");
    }
}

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
fn a_row_that_a_hot_loop_puts_is_a_value_of_its_own() {
    let text = "1 [ [ 0 0 ] [ 0 0 ] ] store 9 0 store { 9 load 100000 < } {
          2 1 load 0 get store 2 2 load 9 load 1 put store 1 1 load 2 load 1 put store 9 9 load 1 + store
        } while 1 load 2 load";
    assert_eq!(agreed(Dialect::PokeStack, text, "").output, b"[ [ 0 0 ] [ 0 99999 ] ],[ 0 99999 ]\n");
    let growing =
        "1 [ [ ] [ ] ] store { 1 } { 1 1 load 1 load 0 put store 1 1 load 1 load 1 put store } while";
    assert_eq!(agreed(Dialect::PokeStack, growing, "").ending, Ending::Limit(Limit::ArraySize));
}

/// Runs the body 40,000 times, with the count in key 9. `LATE { … }` runs in round 39,000 alone.
fn counted(start: &str, body: &str, end: &str) -> String {
    let body = body.replace("LATE", "9 load 39000 ==");
    format!("{start} 9 0 store {{ 9 load 40000 < }} {{ {body} 9 9 load 1 + store }} while {end}")
}

#[track_caller]
fn assert_prints(text: &str, expected: &str) {
    let output = agreed(Dialect::PokeStack, text, "").output;
    assert_eq!(String::from_utf8_lossy(&output).trim_end(), expected, "{text}");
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

#[test]
fn a_function_that_is_copied_into_its_caller_can_be_replaced() {
    let start = "2 { 100 + } store 1 { 1 + } store 0";
    let text = counted(start, "1 load exec LATE { 1 2 load store } { } ifelse", "");
    assert_ir_has(Dialect::PokeStack, &text, "expectcode");
    assert_prints(&text, "138901");
    let text = counted(start, "1 load exec LATE { 1 2 store } { } ifelse", "");
    assert_eq!(agreed(Dialect::PokeStack, &text, "").ending, Ending::Failed);
}

#[test]
fn a_function_that_is_replaced_inside_a_copy_returns_through_each_caller() {
    let start = "4 { 100 + } store 1 { 1 + } store 2 { 1 { 1 load exec 2 + } { } ifelse } store
        3 { [ 1 2 ] { pop 2 load exec } fold 4 + } store 0";
    let text = counted(start, "3 load exec LATE { 1 4 load store } { } ifelse", "");
    assert_prints(&text, "597802");
    for replacement in ["1 2 store", "1 { pop pop } store"] {
        let text = counted(start, &format!("3 load exec LATE {{ {replacement} }} {{ }} ifelse"), "");
        assert_eq!(agreed(Dialect::PokeStack, &text, "").ending, Ending::Failed);
    }
}

#[test]
fn a_function_that_is_copied_into_its_caller_counts_toward_the_depth() {
    let text = "1 { } store 0 { 1 load exec 0 load exec } store 0 load exec";
    let outcome = Document::parse(text, Dialect::PokeStack).unwrap().run(b"", &RunOptions::default());
    assert_eq!((outcome.ending, outcome.steps), (Ending::Limit(Limit::CallDepth), 9 + 6 * 9_999_999 + 3));
}

#[test]
fn sums_and_products_of_comparisons_branch_as_numbers_do() {
    for (test, count) in [
        ("9 load 2 < 9 load 39990 > +", "11"),
        ("9 load 2 > 9 load 39990 < *", "39987"),
        ("9 load 2 < 9 load 39990 > 9 load 39995 < * +", "6"),
        ("9 load 39990 > 9 load 39995 > -", "5"),
    ] {
        assert_prints(&counted("0", &format!("{test} {{ 1 + }} {{ }} ifelse"), ""), count);
    }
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

/// The texts reach every length around the limits of a short one, and earlier ones are still held.
#[test]
fn a_hot_loop_joins_texts_of_any_length() {
    let round = |tail: &str| {
        format!(
            r#"(set 0 (+ (get 0) 1)); (if (= (get 0) 1) (set 1 "é"));
            (if (< (get 0) 29900) (set 1 "é") (set 1 (+ (get 1) "x")));
            (set 2 (+ (get 1) {tail})); (set 3 (+ "<" (get 2) ">"));
            (if (> (get 0) 29898) (set main_text (+ (get main_text) (get 1) "," (get 2) "," (get 3) ";")));"#
        )
    };
    for (tail, expected) in
        [("(get 1)", None), ("\"\"", Some("")), ("\"a tail of 18 bytes\"", Some("a tail of 18 bytes"))]
    {
        let line = |length: usize| {
            let head = format!("é{}", "x".repeat(length));
            let joined = format!("{head}{}", expected.unwrap_or(&head));
            format!("{head},{joined},<{joined}>;")
        };
        let text = round(tail);
        let document = Document::parse(&text, Dialect::TextPcg).unwrap();
        for engine in [Engine::Reference, Engine::Optimized, Engine::Vm] {
            let mut options = RunOptions::default();
            (options.engine, options.repeat) = (engine, 30_000);
            let output = document.run(&[][..], &options).output;
            assert_eq!(
                String::from_utf8_lossy(&output),
                (0..=101).map(line).collect::<String>(),
                "{engine:?}"
            );
        }
    }
}

#[test]
fn a_hot_loop_takes_square_roots_as_powers() {
    // Three loops over 44 objects make 85,184 rounds. The last ones take the root of the given number.
    let last_root = |last: &str| {
        let text = format!(
            "{}(feoir (feoir (feoir
                (set 0 (+ (get 0) 1))
                (set 1 (^ (if (< (get 0) 85000) (* (get 0) 0.25) {last}) 0.5))
                (set 2 (^ (- (get 0) 1) 0.5)))));
            (set main_text (+ \"\" (get 1) \" \" (get 2)));",
            "(copy 1);".repeat(42)
        );
        String::from_utf8(agreed(Dialect::TextPcg, &text, "").output).unwrap()
    };
    assert_eq!(
        ["2.0", "9", "-0.0", "-1.0"].map(last_root),
        ["1.41421 291.861", "3.0 291.861", "0.0 291.861", ""]
    );
}

#[test]
fn a_hot_loop_chooses_between_numbers_of_any_size() {
    // Key 2 has the last remainder above 3. From round 30,000 on, key 3 has a number beyond 64 bits.
    let text = "1 0 store 2 0 store 3 5 store 4 0 store
        { 1 load 40000 < } {
          5 1 load dup 7 / 7 * - store
          5 load 3 > { 2 5 load store } { } ifelse
          5 load 2 < { 3 load } { 2 load } ifelse 4 load + 4 swap store
          1 load 30000 == { 3 4294967296 dup * store } { } ifelse
          1 1 load 1 + store
        } while 4 load outi";
    let (mut kept, mut sum) = (0, 0_i128);
    for round in 0..40_000 {
        kept = if round % 7 > 3 { round % 7 } else { kept };
        sum += if round % 7 >= 2 {
            kept
        } else if round > 30_000 {
            1 << 64
        } else {
            5
        };
    }
    assert_eq!(agreed(Dialect::PokeStack, text, "").output, sum.to_string().as_bytes());
}

/// Key 2 has a number below 101 that follows no short pattern, so both arms are computed in each round.
#[test]
fn an_arm_that_is_not_taken_has_no_effect() {
    let draw = "2 2 load 37 * dup 101 / 101 * - store";
    let low_rounds = std::iter::successors(Some(37), |x| Some(x * 37 % 101)).take(40_000).filter(|&x| x < 50);
    let low_rounds = low_rounds.count().to_string();
    for (start, body) in [
        ("", "2 load 50 < { 1 1 load 1 + store } { } ifelse"),
        // The sum would overflow whenever it is not wanted.
        (
            "",
            "2 load 50 < 1 - -9223372036854775807 * 2 load 50 < { 1 + } { pop 0 } ifelse 1 load + 1 swap store",
        ),
        // So would the addend be no number.
        (
            "3 1 store",
            "LATE { 3 [ ] store } { } ifelse 2 load 50 < { 3 1 store } { } ifelse
            2 load 50 < { 1 1 load 3 load + store } { } ifelse",
        ),
    ] {
        let text = counted(&format!("1 0 store 2 1 store {start}"), &format!("{draw} {body}"), "1 load outi");
        assert_prints(&text, &low_rounds);
    }
}

#[test]
fn a_hot_loop_divides_by_numbers_of_either_sign() {
    let body = "2 9 load dup 7 / 7 * - 2 * 9 - store 3 9 load 20000 - store
        3 load 2 load / + 3 load dup 2 load / 2 load * - +";
    let terms = (0..40_000_i64).map(|round| num_integer::div_mod_floor(round - 20_000, round % 7 * 2 - 9));
    let sum: i64 = terms.map(|(quotient, remainder)| quotient + remainder).sum();
    assert_prints(&counted("0", body, "outi"), &sum.to_string());
    let lowest = "pop LATE { -9223372036854775808 } { 9 load } ifelse -1 / LATE { dup outi } { } ifelse";
    assert_prints(&counted("0", lowest, "pop"), "9223372036854775808");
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
fn a_step_limit_inside_a_written_text_leaves_its_start_on_the_stack() {
    let text =
        format!("2 {{ dup }} {{ \"{}é!\" {{ outa }} fold [ -1 2 ] pop 1 - }} while", "long ".repeat(10));
    let document = Document::parse(&text, Dialect::PokeStack).unwrap();
    for max_steps in 0..agreed_within(&document, "", None).steps {
        agreed_within(&document, "", Some(max_steps));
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
fn a_hot_loop_draws_the_same_numbers_from_ranges_that_take_turns() {
    let text = "WILD MEW APPEARED\nWILD MUK APPEARED\nWILD ABRA APPEARED\nWILD ONIX APPEARED\nLEVEL MEW 0\nLEVEL ABRA 0
        BATTLE MEW WEAKER THAN 200000
        MUK USED METRONOME ON 128
        ONIX USED METRONOME ON MUK
        MUK USED METRONOME ON 7
        LEVEL ABRA LIKE ABRA WITH ONIX WITH MUK
        MEW LEVELED UP
        OKAY
        ABRA USED GROWL\n";
    let output = agreed(Dialect::PokePl, text, "").output;
    let mean = String::from_utf8_lossy(&output).trim().parse::<f64>().unwrap() / 200_000.0;
    assert!((mean - 35.5).abs() < 0.5, "{mean}");
}

/// Each round pushes `A` and `B`, pops some, prints the top and jumps back. Far enough down there are only zeros.
#[test]
fn a_hot_loop_pops_a_random_count() {
    for (accumulator, printed) in
        [(&[][..], "B"), (&[0], "B"), (&[12; 2], "AB"), (&[0; 9], "\0AB"), (&[14], "\0AB")]
    {
        let push_a = [6, 2, 2, 2, 2, 2, 2, 1, 1, 1, 1, 1];
        let mut cells = [&[13, 13][..], &push_a, &push_a, &[1], accumulator, &[7, 3]].concat();
        cells.resize(42, 13);
        cells.extend([6, 2, 2, 2, 2, 2, 14, 9, 5]);
        let text: String = cells.into_iter().flat_map(|value| ["□".to_owned(), "·".repeat(value)]).collect();
        let document = Document::parse(&text, Dialect::PaRappa).unwrap();
        let mut output = agreed_within(&document, "", Some(1_000_000)).output;
        output.sort_unstable();
        output.dedup();
        assert_eq!(output, printed.as_bytes(), "{accumulator:?}");
    }
}

#[test]
fn a_copy_has_the_fields_that_a_loop_gave_its_original() {
    let text = r#"(copy 1); (feoir (set object_iterator.attack (* (get object_iterator.handle) 7))); (copy 2);
        (feoir (set 0 (+ (* (get 0) 100) (get object_iterator.attack)))); (set main_text (+ "" (get 0)));"#;
    let output = agreed(Dialect::TextPcg, text, "").output;
    assert_eq!(String::from_utf8_lossy(&output).trim_end(), "71414");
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
fn recursion_goes_ten_million_deep_and_no_further() {
    let document = Document::parse("0 { 0 load exec } store 0 load exec", Dialect::PokeStack).unwrap();
    let outcome = document.run(b"", &RunOptions::default());
    assert_eq!((outcome.ending, outcome.steps), (Ending::Limit(Limit::CallDepth), 30_000_006));
}

#[test]
#[cfg(all(feature = "native", target_os = "linux", any(target_arch = "x86_64", target_arch = "aarch64")))]
fn machine_code_is_never_writable() {
    use std::io::{BufRead, BufReader, Write};
    use std::process::{Command, Stdio};

    // `stack` tells the test that the run has begun, and `read` then waits.
    let folder = Folder::new().with("a.pokes", "stack read");
    let mut command = Command::new(env!("CARGO_BIN_EXE_pokerun"));
    command.args(["--isolated", "--engine", "native"]).arg(folder.path("a.pokes"));
    let mut child =
        command.stdin(Stdio::piped()).stdout(Stdio::null()).stderr(Stdio::piped()).spawn().unwrap();
    BufReader::new(child.stderr.as_mut().unwrap()).read_line(&mut String::new()).unwrap();
    let maps = std::fs::read_to_string(format!("/proc/{}/maps", child.id())).unwrap();
    child.stdin.take().unwrap().write_all(b"1\n").unwrap();
    assert!(child.wait().unwrap().success());
    let is_generated = |line: &str| line.contains(" r-xp ") && line.split_whitespace().count() == 5;
    assert!(maps.lines().any(is_generated) && !maps.contains(" rwx"), "{maps}");
}
