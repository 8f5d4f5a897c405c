use std::path::Path;

use super::{BENCH, DRAFT, OPENING, battle, opened};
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

#[test]
fn slips_of_the_pen_are_mended() {
    for (slip, mended) in [
        ("EEVEE uses TACKLE.", "EEVEE uses TACKLE!"),
        ("EEVEE used TACKLE!", "EEVEE uses TACKLE!"),
        ("EEVE uses TACKEL!", "EEVEE uses TACKLE!"),
        ("EEVEE uses dup!", "EEVEE uses ROCKTHROW!"),
        ("Fo RATTATA uses TACKLE!", "Foe RATTATA uses TACKLE!"),
        ("EEVEE! Thats enuogh! Come back!", "EEVEE! That's enough! Come back!"),
        ("EEVEE, that's enough, come back!", "EEVEE! That's enough! Come back!"),
        ("Foe GARY calls RATTATA!", "Foe GARY calls back RATTATA!"),
        ("GARY sends out MEW!", "Foe GARY sends out MEW!"),
        ("Its super efective!", "It's super effective!"),
        ("Go! CHARMANDDER!", "Go! CHARMANDER!"),
    ] {
        assert_eq!(BENCH.fix(&opened(slip)), opened(mended));
    }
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
fn the_edition_is_told_by_moves_and_prompts() {
    let detect = |sentences: &str| Dialect::detect(&opened(sentences), Some(Path::new("a.poke")));
    for released in
        ["", "// > GUST", "A uses SLASH!\n> A uses Thunder Bolt!", "A uses SCRATCH! > A uses TACKLE!"]
    {
        assert_eq!(detect(released), Some(Dialect::PokeLang), "{released}");
    }
    for draft in
        ["A uses GUST!", "A uses stun spore!", "A uses SLEEPPOWDER!", "A uses SLASH! // THUNDERBOLT", "  > *"]
    {
        assert_eq!(detect(draft), Some(Dialect::PokeLangDraft), "{draft}");
    }
    assert_eq!(Dialect::detect(&OPENING.replace("Go!", "Og!"), None), Some(Dialect::PokeLang));
}

#[test]
fn blocks_nest_up_to_the_limit() {
    let depth = MAX_TREE_DEPTH as usize - 8;
    let deep = battle(&format!("{} 7 {}", "{ ".repeat(depth), "} exec ".repeat(depth)));
    assert_eq!((BENCH.output(&deep, "").as_str(), BENCH.check(&deep).as_str()), ("7\n", ""));
    assert!(Document::parse(&opened(&"A uses THUNDERSHOCK!".repeat(depth + 9)), Dialect::PokeLang).is_err());
}
