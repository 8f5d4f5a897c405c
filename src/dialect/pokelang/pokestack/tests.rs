use super::PokeStack;
use crate::dialect::{Assist, Frontend};
use crate::document::testing::Bench;
use crate::{Dialect, Document, Ending, RunOptions};

const BENCH: Bench = Bench(Dialect::PokeStack);

#[test]
fn each_rule_has_a_bad_and_a_good_example() {
    insta::assert_snapshot!(BENCH.rule_examples());
}

#[test]
fn generated_programs_pass_the_oracles() {
    BENCH.exercise_generator(200);
}

#[test]
fn the_tree_has_blocks_and_mistakes() {
    insta::assert_snapshot!(BENCH.tree("-1 { DUP \"a // b\" { } }// c\n} \"\\t\" 2x \"open\n{"));
}

#[test]
fn an_integer_of_any_size_is_one_word() {
    let numbers = "65535 65536 -1 2147483648 -9223372036854775809 1000000000000000000000000000000";
    assert_eq!(BENCH.output(&format!("{{ {numbers} }} dup exec +007 -0"), ""), {
        format!("{{ {numbers} }},{},7,0\n", numbers.replace(' ', ","))
    });
    assert_eq!(
        BENCH.output("-5 7 store 100000000000000000000 8 store -5 load 100000000000000000000 load +", ""),
        "15\n"
    );
    assert_eq!(BENCH.run(numbers, "").steps, 6);
    assert!(Document::parse(&"9".repeat(200_000), Dialect::PokeStack).is_err());
}

#[test]
fn a_text_is_the_array_of_its_characters() {
    assert_eq!(
        BENCH.output(r#""" "a\n\"\\" “é🎵” "“//”" "#, ""),
        "[ ],[ 97 10 34 92 ],[ 233 127925 ],[ 8220 47 47 8221 ]\n"
    );
    assert_eq!(BENCH.output(r#""Hi,  YOU\n" { outa } fold"#, ""), "Hi,  YOU\n");
}

#[test]
fn the_characters_of_a_text_count_against_the_token_limit() {
    let text = format!("\"{}\"", "a".repeat(crate::limit::MAX_TOKENS));
    let limit = Document::parse(&text, Dialect::PokeStack).unwrap_err();
    assert!(limit.message().contains("token limit"), "{}", limit.message());
}

#[test]
fn faults_and_traces_name_the_word_in_its_own_text() {
    insta::assert_snapshot!(BENCH.failure("1 2 +\n  7 load", "") + &BENCH.trace("-1000 dup *", ""));
    let strict = RunOptions { strict: true, ..RunOptions::default() };
    assert_eq!(BENCH.run_with("1000 1000 +", "", &strict).ending, Ending::Finished);
}

#[test]
fn the_layout_keeps_lines_and_indents_by_block() {
    let messy =
        "\n// Squares \n  [ 1  2 ]\t{ // each\nDUP {\n// twice\n“A  b” pop }\n\n\n* {\n} exec } map// done";
    let tidy = "// Squares\n[ 1 2 ] {         // each\n  dup {\n    // twice\n    \"A  b\" pop }\n\n  * {\n  } exec } map  // done\n";
    assert_eq!(BENCH.format(messy), tidy);
    for (old, new) in [("A  b", "a  b"), ("A  b", "A b"), ("1", "-1"), ("pop ", ""), ("twice", "once")] {
        assert!(!BENCH.verifies(messy, &messy.replace(old, new)), "{old}");
    }
}

#[test]
fn all_spellings_share_one_canonical_form() {
    let canonical = "[ 72 105 ] {\n  outa\n} fold\n-1000\n";
    assert_eq!(BENCH.canonical("\"Hi\" { OUTA } fold // greet\n\n-01000"), canonical);
    assert_eq!([BENCH.canonical(canonical), BENCH.format(canonical)], [canonical; 2]);
    assert_eq!(BENCH.canonical("1 nonsense // why\n\n}"), "1 nonsense\n}\n");
}

#[test]
fn a_newcomers_mistake_gets_one_message_and_a_fix() {
    for (typed, is_safe, meant) in [
        ("2 {dup*} exec", true, "2 { dup * } exec"),
        ("2 { dup} exec", true, "2 { dup } exec"),
        ("[ ] 1 apend", true, "[ ] 1 append"),
        ("1 dupp", false, "1 dup"),
        ("2 1+", false, "2 1 +"),
        ("[ 1, 2 ]", false, "[ 1 2 ]"),
        ("1 2 over", false, "1 2 swap dup rot3"),
        ("1 push one, then stop", false, "1 // push one, then stop"),
        ("1 1 Ember", false, "1 1 +"),
        ("1 # the first { number", false, "1 // # the first { number"),
        ("\"a { b", false, "\"a { b\""),
    ] {
        assert_eq!(BENCH.rules(typed).len(), 1, "{}", BENCH.check(typed));
        assert_eq!(
            [BENCH.fix(typed), BENCH.fix_unsafely(typed)],
            [if is_safe { meant } else { typed }, meant]
        );
        assert_eq!(BENCH.check(meant), "");
    }
    for typed in ["1,000", "1.5", "7 3 %", "'a b'", "\"\\t\"", "1 print", "1 { 2 } if", "−5", "Go! MEW!"] {
        assert_eq!((BENCH.rules(typed).len(), BENCH.fix_unsafely(typed).as_str()), (1, typed));
    }
}

#[test]
fn an_editor_gets_each_word_with_its_effect() {
    let tree = PokeStack.parse("1 dup \"ab\" sw  // no").unwrap();
    assert!(PokeStack.hover(&tree, 3).unwrap().markdown.contains("( a -- a a )"));
    assert!(PokeStack.hover(&tree, 7).unwrap().markdown.contains("2 characters"));
    let completions = PokeStack.completions(&tree, 13);
    assert_eq!(tree.slice(completions.typed), "sw");
    assert!(completions.items.iter().any(|item| item.text == "swap"));
    assert!([8, 19].iter().all(|&offset| PokeStack.completions(&tree, offset).items.is_empty()));
    let kinds: Vec<String> =
        PokeStack.highlights(&tree).iter().map(|(_, kind)| format!("{kind:?}")).collect();
    assert_eq!(kinds, ["Number", "Function", "String"]);
}

#[test]
fn a_pasted_program_loses_its_wrapping_only_if_it_is_invalid_with_it() {
    for pasted in
        ["Try:\n```\n6 7\n*\n```\nNice.", "1. 6 7\n2. *\n", "> ```\n> 6 7 *\n> ```\n", "6 7\u{200b} *"]
    {
        assert_eq!(BENCH.output(pasted, ""), "42\n", "{pasted}");
    }
    assert_eq!(BENCH.output("1 6\n2 7\n", ""), "1,6,2,7\n");
    assert_eq!(BENCH.format("1 Dupp\n2 DUP\n"), "1 Dupp\n2 dup\n");
}

#[test]
fn a_loaded_object_does_not_follow_its_key() {
    for (program, output) in [
        ("1 read store 1 load 1 2 store 1 load", "5,2\n"),
        ("5 1 store 5 load read 2 store 5 load", "1,2\n"),
        ("1 [ 7 ] store 1 load 1 1 load read append store len 1 load len", "1,2\n"),
        ("1 [ 7 ] store 1 1 load 1 load 0 put store 1 load 0 get 0 get", "7\n"),
    ] {
        assert_eq!(BENCH.output(program, "5"), output, "{program}");
    }
}

#[test]
fn a_key_that_only_some_paths_store_may_be_missing() {
    for program in [
        "read { 1 7 store } { } ifelse 1 load",
        "2 { 1 load } store read { 1 7 store } { } ifelse 2 load exec",
    ] {
        assert_eq!(BENCH.output(program, "1"), "7\n");
        assert_eq!(BENCH.run(program, "0").ending, Ending::Failed, "{program}");
    }
}

#[test]
fn a_hot_loop_notices_an_element_that_is_no_small_integer() {
    let sums = "0 40 { dup } { swap 1 load 1 get + swap dup 9 == { 1 1 load 2 load 1 put store } { } ifelse 1 - } while pop";
    let program = format!("1 [ 1 2 ] store 2 read store {sums}");
    assert_eq!(BENCH.output(&program, "100000000000000000000"), "800000000000000000064\n");
}
