//! Halts that trimming would remove.

use crate::diagnostic::{Edit, Findings, Fix, Message};
use crate::dialect::parappa::kind::Kind;
use crate::dialect::parappa::lex::{SQUARE, is_blank};
use crate::dialect::parappa::program::Program;
use crate::dialect::parappa::rules;
use crate::source::Span;
use crate::syntax::Tree;

pub(super) fn check(tree: &Tree<'_, Kind>, program: &Program, findings: &mut Findings<'_>) {
    let text = tree.text();
    let mut done = 0;
    // One finding covers all the white space between two visible characters.
    while let Some(found) = text[done..].find(' ') {
        let first = done + found;
        let next_visible = text.len() - text[first..].trim_start().len();
        done = next_visible;
        let is_last = next_visible == text.len();
        let white = &text[first..next_visible];
        let trimmed = if is_last { white } else { white.trim_end_matches(is_blank) };
        let Some(last) = trimmed.rfind(' ') else { continue };
        let span = Span::from(first..first + last + 1);
        findings.report(&rules::TRAILING_SPACE, span, || {
            let (help, fix) = if is_last {
                let help = "put `□` after it, a 0 cell that was there anyway; `pokefmt` does so";
                (help, Fix::safe_edit("add `□` after the space", Span::empty_at(span.end), SQUARE))
            } else {
                let help = "move it to the start of the next line; `pokefmt` does so";
                (help, move_down(tree.slice(span), span, Span::empty_at(next_visible as u32)))
            };
            Message::new("this space is the halt command, and trimming the line's end would remove it")
                .label(program.describe_cell(program.cell_at(span.start)))
                .note("many editors and pre-commit's `trailing-whitespace` hook trim lines without a word")
                .help(help)
                .fix(fix)
        });
    }
}

fn move_down(white: &str, from: Span, to: Span) -> Fix {
    let (spaces, rest): (String, String) = white.chars().partition(|&c| c == ' ');
    Fix::safe_edits("move the space to the next line", vec![Edit::new(from, rest), Edit::new(to, spaces)])
}
