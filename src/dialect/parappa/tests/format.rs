use super::{BENCH, tape};
use crate::FormatOptions;

fn narrow(text: &str, width: u16) -> String {
    BENCH.format_with(text, &FormatOptions { line_width: Some(width), ..FormatOptions::PLAIN })
}

#[test]
fn a_last_space_gets_a_square() {
    assert_eq!(BENCH.format("○··· "), "○··· □\n");
    assert_eq!(BENCH.format("○···  \t\n\n"), "○···  □\n");
    assert_eq!(BENCH.format("○··· (end)"), "○··· (end)\n");
}

#[test]
fn a_space_that_ends_a_line_moves_down() {
    assert_eq!(BENCH.format("○· \t\n \n△··\n"), "○·\n\n  △··\n");
    assert_eq!(BENCH.format("a \u{a0}\r\nb \r\n·"), "a\u{a0}\r\n b\r\n ·\r\n");
}

#[test]
fn buttons_notes_and_line_breaks_stay() {
    let text = "(verse)\nR·L··\n·\n\n\t✕····················(end) □\n";
    assert_eq!(BENCH.format(text), text);
    assert_eq!(BENCH.format("\n\n○·\t\n\n\n\n△\n\n"), "○·\n\n△\n");
    assert_eq!(BENCH.format("\n"), "");
}

#[test]
fn lines_wrap_between_cells_at_80_columns() {
    let full = tape(&[9; 8]);
    assert_eq!(BENCH.format(&format!("{full}{full}○")), format!("{full}\n{full}\n○\n"));
}

#[test]
fn no_wrap_follows_a_space_or_splits_a_note() {
    assert_eq!(narrow("○·· △·", 4), "○··\n △·\n");
    assert_eq!(narrow("○      △○", 4), "○\n      △\n○\n");
    assert_eq!(narrow("○△(a_long_note)·✕", 4), "○\n△(a_long_note)·\n✕\n");
    assert_eq!(narrow("○犬犬△", 5), "○犬犬\n△\n");
}

#[test]
fn the_canonical_form_is_the_tape_alone() {
    let fifteen = tape(&[15]);
    assert_eq!(
        BENCH.canonical("·(a)·R\n○·\n· ·△·················· ✕L"),
        format!("··□□··{fifteen}{fifteen} □\n")
    );
    assert_eq!(BENCH.canonical("○ △ ✕·RL"), "□ □ □·\n");
    assert_eq!(BENCH.canonical("○△(x)"), "");
}

#[test]
fn the_verifier_refuses_another_tape_or_a_lost_note() {
    assert!(BENCH.verifies("○·(a) ", "○·(a) □\n"));
    for after in ["○·(a)\n", "○··(a) □", "○·(a)□ □", "·○·(a) □", "○·(a) □·", "○· □"]
    {
        assert!(!BENCH.verifies("○·(a) ", after), "{after}");
    }
}
