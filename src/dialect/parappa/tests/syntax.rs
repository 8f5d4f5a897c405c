use super::BENCH;
use crate::dialect::parappa::{grammar, resolve};
use crate::{Dialect, Document, Ending, RunOptions, Source};

fn values(text: &str) -> Vec<u8> {
    let program = resolve::resolve(&grammar::parse(text).unwrap());
    program.instructions.iter().map(|instruction| instruction.value()).collect()
}

#[test]
fn only_cell_zero_and_split_cells_are_nodes() {
    insta::assert_snapshot!(BENCH.tree("·\n·□··R (note)△·\n·!· ·"));
}

#[test]
fn every_button_starts_a_cell() {
    assert_eq!(values("□·○··△···✕····R·····L rl"), [0, 1, 2, 3, 4, 5, 0, 16]);
}

#[test]
fn other_characters_do_not_interrupt_a_cell() {
    assert_eq!(values("□·\r\n·\t×·\u{a0}x·•"), [0, 4]);
}

#[test]
fn dots_stop_at_15_even_after_a_space() {
    assert_eq!(values(&format!("□{} · \n·· ", "·".repeat(300))), [0, 15, 15, 15, 16]);
}

#[test]
fn dots_before_the_first_button_set_cell_zero() {
    assert_eq!(values("·(and)··□"), [3, 0]);
    assert_eq!(values("(nothing)"), [0]);
}

#[test]
fn a_legacy_encoding_is_invalid() {
    let source = Source::decode(b"R\xb7\xb7R\xb7\xb7\xb7 R".to_vec()).unwrap();
    let outcome = Document::parse_source(&source, Dialect::PaRappa).unwrap().run(b"", &RunOptions::default());
    assert_eq!(outcome.ending, Ending::Invalid);
    assert_eq!(outcome.errors.diagnostics[0].rule(), "unsupported-encoding");
}

#[test]
fn buttons_and_dots_give_the_dialect_away() {
    for text in ["□··○··· ", "R··L··· ", "(intro)□··○···", "a_long_title_for_a_short_song\n△· "]
    {
        assert_eq!(Dialect::detect(text, None), Some(Dialect::PaRappa), "{text}");
    }
    for text in ["", "Left · Right", "(print \"□□□□□□□□□□□□□□□□\")"] {
        assert_ne!(super::super::lex::resemblance(text), crate::dialect::Resemblance::Certain, "{text}");
    }
    assert_eq!(Dialect::detect("Left · Right", None), None);
}
