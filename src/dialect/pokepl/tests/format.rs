use super::BENCH;

const MESSY: &str = "\n\n  ~ top  \nwild  Mr.  Mime appeared~here\n\n\n\nname mrmime ‘a’\nNAME Farfetch’d 'say \"x\"'\n\
    battle(-(-1.50 weaker than 02-)-)\n~ inside\nis not(-venausaur same as -0.0-) ?  ~ why\n\nrun\n    ~ last\n okay\nokay\n\n~ end";

#[test]
fn plain_layout_keeps_comments_with_their_lines() {
    insta::assert_snapshot!(BENCH.format(MESSY));
}

#[test]
fn canonical_layout_has_one_spelling() {
    insta::assert_snapshot!(BENCH.canonical(MESSY));
}

#[test]
fn canonical_layout_keeps_only_groups_that_matter() {
    for (written, canonical) in [
        (
            "LEVEL MEW LIKE (- (- 1 LESS 2 -) LESS (- 3 BY (- 4 -) -) -)",
            "LEVEL MEW LIKE 1 LESS 2 LESS 3 BY 4",
        ),
        ("LEVEL MEW LIKE 1 WITH (-(- 2 WITH 3 -)-)", "LEVEL MEW LIKE 1 WITH (- 2 WITH 3 -)"),
        ("LEVEL MEW LIKE (-1 WITH 2-) BY 3", "LEVEL MEW LIKE (- 1 WITH 2 -) BY 3"),
        ("MEW USED CUT ON (- NOT (- 1 OR 2 -) -) AND 3", "MEW USED CUT ON NOT (- 1 OR 2 -) AND 3"),
        ("LEVEL MEW (-1-)", "LEVEL MEW (- 1 -)"),
    ] {
        assert_eq!(BENCH.canonical(written), format!("{canonical}\n"));
    }
}

#[test]
fn a_tight_group_stays_tight() {
    let formatted = BENCH.format("level mew like (-5  with (-  3-)-)by(- 2 -)");
    assert_eq!(formatted, "LEVEL MEW LIKE (-5 WITH (- 3 -)-) BY (- 2 -)\n");
}

#[test]
fn empty_text_and_line_endings_stay() {
    assert_eq!(BENCH.format(" \n\n"), "");
    assert_eq!(BENCH.format("run ~ a\r\nfight\rrun"), "RUN ~ a\r\nFIGHT\r\nRUN\r\n");
}

#[test]
fn an_unknown_name_does_not_stop_formatting() {
    assert_eq!(BENCH.format("flabébé used splash"), "FLABÉBÉ USED SPLASH\n");
}

#[test]
fn the_verifier_refuses_any_change() {
    let before = "IS MEW SAME AS 'a'? ~ note\nLEVEL MEW LIKE (- 1 WITH 2 -) BY 3\nOKAY\nMEW USED CUT\n";
    assert!(BENCH.verifies(before, &before.replace("MEW", "mew").replace('3', "3.0")));
    for (old, new) in [
        ("(- 1 WITH 2 -)", "1 WITH 2"),
        ("WITH", "LESS"),
        ("3", "3.5"),
        ("'a'", "'A'"),
        ("SAME AS", "SAME NAME AS"),
        ("LEVEL MEW", "LEVEL MUK"),
        ("CUT", "FLY"),
        ("OKAY\nMEW USED CUT", "MEW USED CUT\nOKAY"),
        ("MEW USED CUT\n", ""),
        ("~ note", ""),
    ] {
        assert!(!BENCH.verifies(before, &before.replace(old, new)), "{old} became {new}");
    }
}
