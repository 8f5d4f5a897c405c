use super::{BENCH, DRAFT, battle, opened};
use crate::FormatOptions;

const ANNOTATE: FormatOptions = FormatOptions { annotate: true, ..FormatOptions::PLAIN };

const MESSY: &str = "\n\n  // A battle  \n>go mr. mime! enemy Lt.  Surge sends out nidoran♀!   // both\n\n\n\
    Mr Mime uses water gun!//-\nnidoran f uses // inside\n high jump kick! it’s super effective! * ?\n\
    // between\nMR.MIME! that's enough! come back! Go Farfetch’d! // a duck\n\nwho  knows uses harden!\n\n// the end";

#[test]
fn each_edition_has_its_layout() {
    insta::assert_snapshot!(format!("{}────\n{}", BENCH.format(MESSY), DRAFT.format(MESSY)));
}

#[test]
fn annotating_adds_words_and_mends_stale_ones() {
    let text = opened(
        "EEVEE uses TACKLE!\nRATTATA uses TACKLE! // 7\nEEVEE uses EMBER! // the sum\n\
         EEVEE uses ROCKTHROW! // DUP\nEEVEE uses VINEWHIP! // pop\nIt has no effect! // pop\n",
    );
    let annotated = BENCH.format_with(&text, &ANNOTATE);
    let comments: Vec<&str> = annotated.lines().filter_map(|line| Some(line.split_once("// ")?.1)).collect();
    assert_eq!(comments, ["19", "133", "the sum", "DUP", "swap", "pop"]);
}

#[test]
fn the_words_alone_determine_the_canonical_form() {
    let sloppy = opened("MEW uses TACKLE! // one\n\nMEW uses TACKLE! MEW uses EMBER!");
    let canonical = BENCH.canonical(&sloppy);
    assert_eq!(canonical, BENCH.canonical(&battle("19 19 +")));
    assert_eq!(BENCH.format_with(&sloppy, &FormatOptions { canonical: true, ..ANNOTATE }), battle("19 19 +"));
    insta::assert_snapshot!(format!("{canonical}────\n{}", DRAFT.canonical(&sloppy)));
}

#[test]
fn an_invalid_program_only_loses_its_comments_in_canonical_form() {
    assert_eq!(BENCH.canonical("go mew! // a\n\nmew uses harden!"), "Go! MEW!\nMEW uses HARDEN!\n");
}

#[test]
fn the_verifier_refuses_a_changed_program() {
    let text = opened("RATTATA uses TACKLE! // why\nIt has no effect!\n*\n");
    assert!(BENCH.verifies(&text, &BENCH.format(&text)));
    for (old, new) in [
        ("TACKLE", "BITE"),
        ("EEVEE", "MEW"),
        ("GARY", "RED"),
        ("RATTATA uses", "EEVEE uses"),
        ("It has no effect", "It's super effective"),
        ("*", ""),
        ("why", "how"),
    ] {
        assert!(!BENCH.verifies(&text, &text.replace(old, new)), "{old}");
    }
}
