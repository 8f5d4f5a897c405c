//! The battle rules. They never change what a program means, and neither do their fixes.
//!
//! Each submodule visits the sentences in order for one family of rules, and reports each mistake once.

mod effectiveness;
mod field;
mod foe_name;
mod learners;
mod turns;

use super::edition::Edition;
use super::hints::comment_mark;
use super::kind::Kind;
use super::rules::FALSE_COMMENT;
use super::sentence::sentences;
use crate::diagnostic::{Edit, Findings, Fix, Message};
use crate::source::{Span, abridge, end_of_line};
use crate::syntax::Tree;

pub(super) fn check(tree: &Tree<'_, Kind>, edition: Edition, findings: &mut Findings<'_>) {
    let mut field = field::Field::new(edition);
    let mut turns = turns::Turns::new();
    let mut remarks = effectiveness::Remarks::new(tree.text());
    let mut learners = learners::Learners::new(tree.text(), edition);
    let mut foe = foe_name::FoeName::default();
    for sentence in sentences(tree) {
        if edition == Edition::Released {
            remarks.visit(sentence, &field, findings);
        }
        turns.visit(sentence, &field, findings);
        learners.visit(sentence, &field, &turns, findings);
        field.visit(sentence, findings);
        foe.visit(sentence);
        // Punctuation in a name does not count, so `# MEW uses POUND!` is a move.
        if let Some(mark) = comment_mark(tree.slice(sentence.span)) {
            let span = Span::new(sentence.span.start, sentence.span.start + mark.len() as u32);
            findings.report(&FALSE_COMMENT, span, || {
                Message::new(format!(
                    "`{mark}` does not start a comment in PokeLang, so this sentence counts"
                ))
                .help("a comment starts with `//`")
                .fix(Fix::unsafe_edit("write `//`", span, "//"))
            });
        }
    }
    turns.finish(findings);
    learners.finish(findings);
    field.finish(findings);
    foe.finish(findings);
}

/// A fix that writes `name` in each of the `places`.
fn rewrite_all(places: &[Span], name: &str) -> Fix {
    Fix::safe_edits(
        format!("write {}", abridge(name)),
        places.iter().map(|&span| Edit::new(span, name)).collect(),
    )
}

/// Puts `added` after `sentence`: on the next line if it can, so that a trailing comment stays in place.
fn insert_after(text: &str, sentence: Span, added: &str) -> Edit {
    let rest = text[sentence.range().end..].trim_start_matches([' ', '\t']);
    if rest.is_empty() || rest.starts_with(['\n', '\r']) || rest.starts_with("//") {
        Edit::new(Span::empty_at(end_of_line(text, sentence.end)), format!("\n{added}"))
    } else {
        // A `*` would otherwise become part of the next word.
        let gap = if text[sentence.range().end..].starts_with(char::is_whitespace) { "" } else { " " };
        Edit::new(Span::empty_at(sentence.end), format!(" {added}{gap}"))
    }
}
