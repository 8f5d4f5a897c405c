use super::BENCH;
use crate::options::FormatOptions;

fn narrow(text: &str, width: u16) -> String {
    BENCH.format_with(text, &FormatOptions { line_width: Some(width), ..FormatOptions::PLAIN })
}

#[test]
fn each_call_gets_a_line_and_a_semicolon() {
    let messy = "\n\n( SAY\u{a0}\"Hi\" )(Set Global.Main_Text(+\n“A” 1E2));;\n\n\n(& TRUE(Unknown.Name X))";
    let plain = "(say \"Hi\");\n(set global.main_text (+ “A” 1e2));\n\n(& true (unknown.name x));\n";
    assert_eq!(BENCH.format(messy), plain);
    assert_eq!(BENCH.format(" \n"), "");
}

#[test]
fn the_canonical_form_has_one_spelling() {
    let text =
        "// c\n(| (! (get GLOBAL.player.mobile)) // d\n (& (= “a” \"b\") true));\n\n(get global.global.x);";
    let canonical = "(or (not (get player.mobile)) (and (= \"a\" \"b\") true));\n(get global.global.x);\n";
    assert_eq!(BENCH.canonical(text), canonical);
}

#[test]
fn a_call_breaks_only_if_it_and_what_follows_do_not_fit() {
    let text = "(set 0 (+ \"日本\" 22));";
    assert_eq!(narrow(text, 22), "(set 0 (+ \"日本\" 22));\n");
    assert_eq!(narrow(text, 21), "(set 0\n  (+ \"日本\" 22));\n");
    assert_eq!(narrow(text, 16), "(set 0\n  (+ \"日本\"\n    22));\n");
    assert_eq!(narrow("(if (and true false) 1 2);", 16), "(if (and true\n      false)\n  1\n  2);\n");
}

#[test]
fn comments_stay_where_they_were() {
    insta::assert_snapshot!(BENCH.format(
        "// head  \n\n\n// more\n(if true // why\n// yes\n(say \"a\") (get 0 // last\n)) // before\n; // after\n\
         ( // name\nget // place\n1); (get 2);// two\n\n// tail"
    ));
}

#[test]
fn line_endings_in_a_string_change_neither_layout_nor_value() {
    let text = "(set main_text (+ (get main_text) \"a\n\nb  \n\"));\n";
    for ending in ["\n", "\r\n", "\r"] {
        assert_eq!(narrow(&text.replace('\n', ending), 43), text.replace('\n', ending));
    }
}

#[test]
fn the_verifier_refuses_a_changed_program() {
    let before = "(& (get player.mobile) (= \"a\" \"b\") (< 1 2)); // c";
    assert!(BENCH.verifies(before, "(AND (get global.player.mobile)\n(= “a” \"b\") (< 1 2)) // c"));
    for (old, new) in [
        ("&", "|"),
        ("player", "caller"),
        ("\"a\"", "\"A\""),
        ("1", "1.0"),
        (") (<", " <"),
        (";", "(get 0)"),
        ("// c", ""),
    ] {
        assert!(!BENCH.verifies(before, &before.replace(old, new)), "{old} to {new}");
    }
    assert!(!BENCH.verifies("(get 0); (get 1);", "(get 0);"));
}

#[test]
fn no_carriage_return_enters_a_call_of_a_script_that_had_none_there() {
    assert_eq!(narrow("(set 0 (+ 1 2)) (get 0)\r\n", 12), "(set 0 (+ 1 2));\r\n(get 0);\r\n");
    assert_eq!(narrow("(set 0 (+ 1 2));\r\n(get\r\n0);", 12), "(set 0\r\n  (+ 1 2));\r\n(get 0);\r\n");
}
