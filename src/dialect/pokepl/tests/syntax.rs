use super::{BENCH, program};
use crate::{Dialect, Ending};

#[test]
fn the_tree_follows_blocks_and_precedence() {
    insta::assert_snapshot!(BENCH.tree(
        "wild Mr. Mime appeared ~ mimes\nIS NOT 1 WITH 2 BY (-3-) SAME AS 'a' OR MEW WEAKER 2?\n\tMEW USED CUT ON -2.5\nOKAY"
    ));
}

#[test]
fn each_mistake_gets_one_message() {
    let mistakes = [
        "WILD APPEARED",
        "WILD ONIX",
        "ONIX APPEARED",
        "WLID ONIX APPEARED",
        "WILD ONIX APPEARED!",
        "ABRA LEVELLED UP",
        "ABRA LEVELED",
        "ABRA GROWL",
        "ABRA USED",
        "ABRA USED CUT 2.5",
        "ABRA USED TACKLE",
        "LEVEL ABRA",
        "LEVEL ABRA = 1",
        "LEVEL ABRA LIEK MUK",
        "LEVEL ABRA LIKE 1 + 2",
        "LEVEL ABRA LIKE 1 WIHT 2",
        "LEVEL ABRA LIKE (1 WITH 2)",
        "LEVEL ABRA LIKE (- 1 WITH 2",
        "LEVEL ABRA LIKE -MUK",
        "LEVEL ABRA LIKE 1 SAME AS 1",
        "LEVEL ABRA 1e5",
        "LEVEL ABRA 1 LEVEL MUK 2",
        "NAME ABRA \"open",
        "WILD TOGEPI APPEARED",
        "WILD NIDORAN APPEARED",
        "WILD MR. MIEM APPEARED",
        "IS 1 SAME AS 1 / OKAY",
        "IS 1 WEAKER THEN 2? / OKAY",
        "IS 1 < 2? / OKAY",
        "IS 1 SAME AS 1 AND 2? / OKAY",
        "IF 1 SAME AS 1? / OKAY",
        "WHILE 1 SAME AS 1 / RUN / OKAY",
        "WHILE ABRA < 3 / RUN / OKAY",
        "IF ABRA = 3? / OKAY",
        "BATTLE 1 SAME AS 1? / RUN / OKAY",
        "BATTLE 1 SAME AS 1 / RUN / OKYA",
        "BATTLE 1 SAME AS 1 / RUN OKAY",
        "BATTLE 1 SAME AS 1 / RUN",
        "IS 1 SAME AS 1? / ELSE / OKAY",
        "OKAY",
        "A WILD VOLTORB APPEARED!",
        "LEVEL ABRA LIKE 3 MINUS 2",
        "LEVEL ABRA LIKE 3 DIVIDED BY 2",
        "LEVEL ABRA LIKE 3 % 2",
        "IS ABRA GREATER THAN 2? / OKAY",
        "IS ABRA LESS THAN 2? / OKAY",
        "IS ABRA != 2? / OKAY",
        "IS ABRA NOT SAME AS 2? / OKAY",
        "IS ABRA IS 2? / OKAY",
        "ABRA LEVELED DOWN",
        "\"Hi\" USED GROWL",
        "PRINT ABRA",
        "ABRA++",
        "ABRA USES GROWL",
        "ABRA USED PRINT",
        "ABRA USED GROWTH",
        "ABRA USED THUNDER SHOCK",
        "// a note",
        "IS 1 SAME AS 1? / ABRA SAME AS 1 / OKAY",
    ];
    let lines = mistakes.map(|mistake| {
        let text = program(mistake);
        let report = BENCH.report(&text, false);
        let [found] = &report.diagnostics[..] else { panic!("{}", BENCH.check(&text)) };
        assert_eq!(BENCH.run(&text, "").ending, Ending::Invalid);
        for fix in found.fixes() {
            assert!(BENCH.parse(&fix.apply(&text)).syntax_errors().is_empty() || !fix.is_safe(), "{mistake}");
        }
        format!("{mistake}\n    {found}\n    help: {}", found.help().unwrap_or("-"))
    });
    insta::assert_snapshot!(lines.join("\n"));
}

#[test]
fn three_mistakes_give_three_errors() {
    let text = program("BATTLE ABRA WEAKER 3 / \tMUK USED / \tLEVEL ABBRA 1 / OKAY");
    assert_eq!(BENCH.rules(&text), ["syntax-error", "syntax-error", "unknown-name"]);
}

#[test]
fn indentation_shows_which_block_lacks_its_okay() {
    insta::assert_snapshot!(BENCH.check("BATTLE 1 SAME AS 1\n\tIS 1 SAME AS 2?\n\t\tRUN\nOKAY\n"));
}

#[test]
fn clear_mistakes_have_safe_fixes() {
    for (wrong, right) in [
        ("ARCANIN USED GROWL", "ARCANINE USED GROWL"),
        ("GROWLITH USED GROWL", "GROWLITHE USED GROWL"),
        ("MUK USED GROWEL", "MUK USED GROWL"),
        ("LEVEL ABRA MUK", "LEVEL ABRA LIKE MUK"),
        ("LEVEL ABRA(-1-)", "LEVEL ABRA LIKE (-1-)"),
        ("A WILD VOLTORB APPEARED!", "WILD VOLTORB APPEARED"),
        ("MUK FAINTED!", "WILD MUK FAINTED"),
        ("WILD ONIX APEARED", "WILD ONIX APPEARED"),
        ("IS 1 SAME AS 1 ~ sure / OKAY", "IS 1 SAME AS 1? ~ sure / OKAY"),
        ("MUK USED MIMIC 'a'", "MUK USED MIMIC ON 'a'"),
    ] {
        assert_eq!(BENCH.fix(&program(wrong)), program(right));
    }
}

#[test]
fn doubtful_fixes_are_unsafe() {
    for (wrong, guess) in [
        ("WILD VENAUSAUR APPEARED", "WILD VENUSAUR APPEARED"),
        ("WILD ABBRA APPEARED", "WILD ABRA APPEARED"),
        ("MUKK USED GROWL", "MUK USED GROWL"),
        ("LEVEL ABRA LIKE 3-MUK", "LEVEL ABRA LIKE 3 LESS MUK"),
        ("IS 1 GREATER THAN 2? / OKAY", "IS 1 STRONGER THAN 2? / OKAY"),
    ] {
        assert_eq!(BENCH.fix(&program(wrong)), program(wrong));
        assert_eq!(BENCH.fix_unsafely(&program(wrong)), program(guess));
    }
}

#[test]
fn no_move_of_the_games_is_respelt() {
    // `CONVERSION 2` is a call that lacks its `ON`.
    for name in include_str!("../../../pokedex/moves.txt").lines().filter(|&name| name != "Conversion 2") {
        let text = program(&format!("ABRA USED {name}"));
        assert!(BENCH.fix(&text) == text, "{name}");
    }
}

#[test]
fn a_literal_beyond_the_largest_number_is_refused() {
    let rules =
        |digits| BENCH.rules(&program(&format!("LEVEL ABRA 1{} / ABRA USED GROWL", "0".repeat(digits))));
    assert_eq!((rules(308), rules(309)), (vec![], vec!["syntax-error"]));
}

#[test]
fn content_gives_the_dialect_away() {
    for text in ["~ hi\n\nwild mew appeared", "WILD MEW APEARED\n", "LEVEL MEW 1\nMEW USED GROWL"] {
        assert_eq!(Dialect::detect(text, None), Some(Dialect::PokePl), "{text}");
    }
    assert_eq!(
        super::super::resemblance("A wild guess appeared to work."),
        crate::dialect::Resemblance::None
    );
}
