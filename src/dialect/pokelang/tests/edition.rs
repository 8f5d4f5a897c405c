use std::path::Path;

use super::{BENCH, DRAFT, OPENING, battle, opened};
use crate::document::testing::Bench;
use crate::{Dialect, FormatOptions};

const ON_MEW: &str = "Go! EEVEE!\nFoe GARY sends out MEW!\nEEVEE uses TACKLE!\n";

fn detect(text: &str) -> Dialect {
    Dialect::detect(text, Some(Path::new("a.poke"))).unwrap()
}

#[test]
fn the_edition_is_told_by_a_comment_or_else_by_moves_and_prompts() {
    for released in [
        "",
        "// > GUST",
        "A uses SLASH!\n> A uses Thunder Bolt!",
        "A uses SCRATCH! > A uses TACKLE!",
        "> A uses GUST! //Edition : RELEASED ",
        "// not the edition: draft",
    ] {
        assert_eq!(detect(&opened(released)), Dialect::PokeLang, "{released}");
    }
    for draft in [
        "A uses GUST!",
        "A uses stun spore!",
        "A uses SLEEPPOWDER!",
        "A uses SLASH! // THUNDERBOLT",
        "  > *",
        "A uses THUNDERBOLT!\n// edition: draft",
    ] {
        assert_eq!(detect(&opened(draft)), Dialect::PokeLangDraft, "{draft}");
    }
    assert_eq!(Dialect::detect(&OPENING.replace("Go!", "Og!"), None), Some(Dialect::PokeLang));
}

#[test]
fn formatting_never_changes_the_edition() {
    for comment in ["", "// edition: draft", "// edition: released"] {
        for sentences in ["", "> EEVEE uses TACKLE!", "EEVEE uses GUST!", "> EEVEE uses THUNDERBOLT!"] {
            let text = opened(&format!("{sentences} {comment}"));
            for (canonical, annotate) in [(false, false), (false, true), (true, false), (true, true)] {
                let options = FormatOptions { canonical, annotate, ..FormatOptions::PLAIN };
                let formatted = Bench(detect(&text)).format_with(&text, &options);
                assert_eq!(detect(&formatted), detect(&text), "{formatted}");
            }
        }
    }
    assert!(!BENCH.canonical(&format!("// edition: released\n{ON_MEW}")).contains("//"));
}

#[test]
fn a_guessed_edition_that_matters_is_reported_with_its_evidence() {
    let quoted = DRAFT.format(ON_MEW);
    insta::assert_snapshot!(BENCH.check(ON_MEW) + &DRAFT.check(&quoted));
    for (bench, text) in [(BENCH, ON_MEW), (DRAFT, &quoted)] {
        assert_eq!(bench.fix(text), text);
        let settled = bench.fix_unsafely(text);
        assert_eq!((detect(&settled), bench.check(&settled).as_str()), (bench.0, ""));
    }
}

#[test]
fn an_edition_that_is_certain_or_does_not_matter_is_not_reported() {
    for (bench, text) in [
        (BENCH, opened("EEVEE uses TACKLE!")),
        (BENCH, battle("0")),
        (BENCH, BENCH.canonical(&battle("{ 0 }"))),
        (BENCH, format!("{ON_MEW}EEVEE uses SCRATCH!")),
        (DRAFT, format!("{ON_MEW}EEVEE uses GUST!")),
        (DRAFT, format!("{ON_MEW}> EEVEE uses THUNDERSHOCK!")),
        (DRAFT, ON_MEW.to_owned()),
    ] {
        assert!(!bench.rules(&text).contains(&"ambiguous-edition"), "{text}");
    }
}
