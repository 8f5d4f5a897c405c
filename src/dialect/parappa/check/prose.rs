//! Spaces, `R` and `L` that were meant as parts of a note.

use std::ops::Range;

use super::look_alikes::{command_like, is_prose_letter};
use crate::diagnostic::{Edit, Findings, Fix, Message};
use crate::dialect::parappa::kind::Kind;
use crate::dialect::parappa::lex::{DOT, LETTER_BUTTONS, is_line_break};
use crate::dialect::parappa::program::Program;
use crate::dialect::parappa::rules;
use crate::source::Span;
use crate::syntax::Tree;

/// One finding covers a line, or this many spans of a very long one.
const MAX_SPANS: usize = 64;

/// Returns the commands that it found, in order.
pub(super) fn check(tree: &Tree<'_, Kind>, program: &Program, findings: &mut Findings<'_>) -> Vec<Span> {
    let commands: Vec<Span> = commands_in_prose(tree).collect();
    let lines = commands.chunk_by(|&one, &next| !tree.slice(one.to(next)).contains(is_line_break));
    for line in lines.flat_map(|line| line.chunks(MAX_SPANS)) {
        findings.report(&rules::COMMAND_IN_PROSE, line[0], || message(tree, program, line));
    }
    commands
}

fn message(tree: &Tree<'_, Kind>, program: &Program, commands: &[Span]) -> Message {
    let first = commands[0];
    let text = match commands.iter().find(|&&span| tree.slice(span).contains(' ')) {
        Some(_) => "PaRappa has no comments, and a space in this note is the halt command".to_owned(),
        None => {
            format!("PaRappa has no comments, and the `{}` in this note is a button", &tree.slice(first)[..1])
        }
    };
    let neutralize = |&span: &Span| Edit::new(span, tree.slice(span).to_ascii_lowercase().replace(' ', "_"));
    let message = Message::new(text)
        .label(program.describe_cell(program.cell_at(first.start)))
        .help("write notes without spaces and without a capital `R` or `L`, `like_this`")
        .fix(Fix::unsafe_edits(
            "take the commands out of the note",
            commands.iter().map(neutralize).collect(),
        ));
    match commands.iter().map(|span| span.range().len()).sum() {
        1_usize => message,
        cells => message.note(format!("the notes on this line add {cells} cells to the tape")),
    }
}

/// The spaces and letters that belong to a note, in order and without overlap.
fn commands_in_prose<'t>(tree: &'t Tree<'t, Kind>) -> impl Iterator<Item = Span> {
    let comments = tree.comments();
    let nothing = |offset: usize| Span::empty_at(offset as u32);
    (0..=comments.len()).flat_map(move |index| {
        let before = index.checked_sub(1).map_or(nothing(0), |index| comments[index]);
        let after = comments.get(index).copied().unwrap_or(nothing(tree.text().len()));
        let between = Span::new(before.end, after.start);
        let [leading, trailing] =
            commands_between(tree.slice(before), tree.slice(between), tree.slice(after));
        let Range { start, end } = between.range();
        [start..start + leading, end - trailing..end].into_iter().filter(|it| !it.is_empty()).map(Span::from)
    })
}

/// How many bytes at each end of `between` belong to the ignored text on that side.
fn commands_between(before: &str, between: &str, after: &str) -> [usize; 2] {
    let is_note = |ignored: &str| ignored.contains(|c| command_like(c).is_none());
    let is_within_text = !before.is_empty() && !after.is_empty() && (is_note(before) || is_note(after));
    if is_within_text
        && between.trim_matches(|c| c == ' ' || LETTER_BUTTONS.contains(&c)).is_empty()
        && between.contains(' ')
    {
        return [between.len(), 0];
    }
    let mut rest = between;
    let mut leading = 0;
    if before.ends_with(is_prose_letter) {
        rest = between.trim_start_matches(LETTER_BUTTONS);
        // A letter with dots is meant as a button.
        leading = (between.len() - rest.len()).saturating_sub(rest.starts_with(DOT).into());
    }
    let is_before_word = after.starts_with(is_prose_letter);
    [leading, if is_before_word { rest.len() - rest.trim_end_matches(LETTER_BUTTONS).len() } else { 0 }]
}
