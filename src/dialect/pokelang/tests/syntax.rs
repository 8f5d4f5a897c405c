use super::{BENCH, DRAFT, OPENING, battle, opened};
use crate::diagnostic::{Safety, apply_fixes};
use crate::limit::MAX_TREE_DEPTH;
use crate::{Dialect, Document};

#[test]
fn the_tree_has_sentences_blocks_and_mistakes() {
    insta::assert_snapshot!(BENCH.tree(
        "> Go MR. MIME! Enemy Lt. Surge sends out MEW! // hi\n* ?\nMEW uses THUNDER\nSHOCK! It has no effect\n\
         MEW! That's enough! Come back! Foe X calls back MEW!\nwhat now\nFoe MEW uses THUNDERBOLT!"
    ));
}

#[test]
fn loose_forms_mean_the_same() {
    for text in [
        "Go! MR.MIME! Foe BROCK sends out ONIX! Foe ONIX uses TACKLE!",
        "> go mr. mime!\r> ENEMY Brock SENDS OUT onix!\r> Onix uses Tack-le!",
        "Go!\nMR.\n// why not\nMIME\n!\nFoe\nDr\nNo\nsends\nout\nONIX!\u{a0}*\t? Foe ONIX uses TACKLE!",
        "Go! MEW! Foe Team Go sends out ONIX! MEW! That’s enough! Come back! Go! Mr Mime! ONIX uses TACKLE!",
    ] {
        assert_eq!(BENCH.output(text, ""), "122\n", "{text}");
    }
    let accents = "Go! NIDORAN♀! Foe A sends out Flabébé! NIDORANF uses TACKLE! Flabebe uses TACKLE!";
    assert_eq!(BENCH.output(accents, ""), "669,29\n");
    assert_eq!(BENCH.output("", ""), "");
}

#[test]
fn a_name_that_is_active_on_both_sides_or_neither_is_the_players() {
    assert_eq!(BENCH.output(&opened("MEW uses TACKLE!"), ""), "19\n");
    assert!(
        BENCH.format(&opened("Go! RATTATA! RATTATA uses TACKLE!")).ends_with("!\nRATTATA uses TACKLE!\n")
    );
}

#[test]
fn three_mistakes_give_three_errors() {
    let text = "Goo! EEVEE!\nFoe GARY sends out RATTATA!\nEEVEE uses TACKLE\nFoe RATTATA uses TACKLE!\n\
                the crowd cheers\nEEVEE uses BITE!";
    assert_eq!(BENCH.rules(text), ["syntax-error"; 3]);
    insta::assert_snapshot!(BENCH.check(text));
}

/// Asserts that `slip` is one mistake, and gives the text after its safe fix and after any fix.
#[track_caller]
fn mended(slip: &str) -> [String; 2] {
    let text = opened(&format!("{slip}\n*\n"));
    assert_eq!(BENCH.rules(&text).len(), 1, "{}", BENCH.check(&text));
    [BENCH.fix(&text), BENCH.fix_unsafely(&text)].map(|text| text[OPENING.len()..text.len() - 3].to_owned())
}

#[test]
fn slips_that_leave_no_doubt_are_mended_safely() {
    const COME_BACK: &str = "EEVEE! That's enough! Come back!";
    for (slip, meant) in [
        ("EEVEE uses TACKLE.", "EEVEE uses TACKLE!"),
        ("EEVEE uses TACKLE!!!", "EEVEE uses TACKLE!"),
        ("EEVEE used TACKLE!", "EEVEE uses TACKLE!"),
        ("Eevee, use Quick Attack!", "Eevee uses Quick Attack!"),
        ("EEVEE uses TACKEL!", "EEVEE uses TACKLE!"),
        ("EEVEE uses Thunder Shok!", "EEVEE uses THUNDERSHOCK!"),
        ("Enemy RATTATA used TACKLE!", "Foe RATTATA uses TACKLE!"),
        ("The wild RATTATA used TACKLE.", "Foe RATTATA uses TACKLE!"),
        ("The foe's Mr. Mime used CONFUSION!", "Foe Mr. Mime uses CONFUSION!"),
        ("EEVEE, BITE!", "EEVEE uses BITE!"),
        ("EEVEE uses TACKLE！", "EEVEE uses TACKLE!"),
        ("Foe GARY sent out PIDGY!", "Foe GARY sends out PIDGY!"),
        ("Go! CHARMANDDER!", "Go! CHARMANDER!"),
        ("Go, NIDORAN ♀!", "Go! NIDORAN ♀!"),
        ("MEW, I choose you!", "Go! MEW!"),
        ("MEW, go!", "Go! MEW!"),
        ("Do it! MEW!", "Go! MEW!"),
        ("EEVEE! Thats enuogh! Come back!", COME_BACK),
        ("EEVEE, that's enough, come back!", COME_BACK),
        ("EEVEE! That's enough!", COME_BACK),
        ("EEVEE enough! Come back!", COME_BACK),
        ("Come back, EEVEE!", COME_BACK),
        ("EEVEE, return!", COME_BACK),
        ("Foe GARY calls RATTATA!", "Foe GARY calls back RATTATA!"),
        ("GARY withdrew RATTATA!", "Foe GARY calls back RATTATA!"),
        ("Foe GARY sent out MEW!", "Foe GARY sends out MEW!"),
        ("Foe Lt. Surge sends MEW!", "Foe Lt. Surge sends out MEW!"),
        ("Foe sends out MEW!", "Foe GARY sends out MEW!"),
        ("GARY sends out MEW!", "Foe GARY sends out MEW!"),
        ("Its super efective!", "It's super effective!"),
        ("It's not very effective...", "It's not very effective!"),
        ("It doesn't affect enemy RATTATA!", "It has no effect!"),
        ("# EEVEE waits", "// EEVEE waits"),
    ] {
        assert_eq!(mended(slip)[0], meant);
    }
}

#[test]
fn guesses_are_only_offered() {
    for (slip, meant) in [
        ("EEVE uses TACKLE!", "EEVEE uses TACKLE!"),
        ("EEVEE usez TACKLE!", "EEVEE uses TACKLE!"),
        ("EEVEE uses dup!", "EEVEE uses ROCKTHROW!"),
        ("EEVEE uses TACKLE on RATTATA!", "EEVEE uses TACKLE!"),
        ("Fo RATTATA uses TACKLE!", "Foe RATTATA uses TACKLE!"),
        ("The wild RATTATA uses TACKLE!", "Foe RATTATA uses TACKLE!"),
        ("Ash's EEVEE uses TACKLE!", "EEVEE uses TACKLE!"),
        ("Go! MEW, I choose you!", "Go! MEW!"),
        ("Go! 25!", "Go! PIKACHU!"),
        ("Goo! MEW!", "Go! MEW!"),
        ("ASH sent out MEW!", "Foe ASH sends out MEW!"),
        ("A wild MEW appeared!", "Foe GARY sends out MEW!"),
        ("/* a note */", "// a note */"),
        ("A critical hit!", "// A critical hit!"),
        ("Foe RATTATA fainted!", "// Foe RATTATA fainted!"),
        ("Turn 1:", "// Turn 1:"),
    ] {
        assert_eq!(mended(slip), [slip, meant]);
    }
}

#[test]
fn a_spoilt_line_gets_one_message() {
    for slip in
        ["# Go first, then it uses up", "EEVEE uses!", "Go!!", "It's a hit!", "Ash: Go nobody", "EEVEE uses"]
    {
        assert_eq!(BENCH.rules(&opened(&format!("{slip}\nEEVEE uses BITE!"))), ["syntax-error"], "{slip}");
    }
    assert_eq!(BENCH.rules(&opened("EEVEE used BITE.\nEEVEE used BITE.\n")), ["syntax-error"; 2]);
}

#[test]
fn a_misspelt_pokemon_is_one_mistake_while_it_is_active() {
    let text =
        "Go! GROWLITH!\nFoe A sends out MEW!\nGROWLITH uses BITE!\nGROWLITH! That's enough! Come back!\n";
    assert_eq!(BENCH.rules(text), ["unknown-name"]);
    assert_eq!(BENCH.fix(text), text.replace("GROWLITH", "GROWLITHE"));
}

#[test]
fn no_move_of_the_games_is_respelt() {
    for name in include_str!("../../../pokedex/moves.txt").lines() {
        let text = opened(&format!("EEVEE uses {name}!"));
        for bench in [BENCH, DRAFT] {
            let report = bench.report(&text, false);
            assert_eq!(apply_fixes(&text, &report.diagnostics, Safety::Safe).0, text);
            for found in report.diagnostics.iter().filter(|found| found.rule() == "unknown-name") {
                assert!(
                    found.message().ends_with("is a move of the games, but PokeLang has no word for it"),
                    "{found}"
                );
                assert!(found.fixes().is_empty(), "{found}");
            }
        }
    }
}

#[test]
fn a_sentence_behind_a_false_comment_mark_is_pointed_out() {
    let text = opened("# EEVEE uses TACKLE!");
    assert_eq!((BENCH.rules(&text), BENCH.output(&text, "").as_str()), (vec!["false-comment"], "19\n"));
}

#[test]
fn foe_is_suggested_only_where_it_can_stand() {
    for slip in ["Fo PIDGEY! That's enough! Come back!", "Go! Fo PIDGEY!", "Foe Fo PIDGEY uses GUST!"] {
        let report = BENCH.check(&opened(slip));
        assert!(report.contains("called Fo PIDGEY") && !report.contains("Foe PIDGEY"), "{report}");
    }
}

#[test]
fn what_is_invalid_is_reported_once() {
    assert_eq!(BENCH.rules("Go! MEW! MEW uses POUND! MEW uses POUND!"), ["early-move"]);
    assert_eq!(BENCH.rules(&opened("EEVEE uses HARDEN!")), ["unknown-name"]);
    assert_eq!(BENCH.rules(&opened("EEVEE uses THUNDERSHOCK! EEVEE uses THUNDERBLOT!")), ["unknown-name"]);
    assert_eq!(
        BENCH.rules(&opened("EEVEE uses THUNDERBOLT! EEVEE uses THUNDERSHOCK!")),
        ["unbalanced-block"; 2]
    );
    assert_eq!(DRAFT.rules(&opened("EEVEE uses SCRATCH! EEVEE uses THUNDERBOLT!")), ["wrong-edition"]);
}

#[test]
fn blocks_nest_up_to_the_limit() {
    let depth = MAX_TREE_DEPTH as usize - 8;
    let deep = battle(&format!("{} 7 {}", "{ ".repeat(depth), "} exec ".repeat(depth)));
    assert_eq!((BENCH.output(&deep, "").as_str(), BENCH.check(&deep).as_str()), ("7\n", ""));
    assert!(Document::parse(&opened(&"A uses THUNDERSHOCK!".repeat(depth + 9)), Dialect::PokeLang).is_err());
}
