//! What an editor can fold away. It follows from the tree and the outline, whatever the dialect.

use std::collections::BTreeMap;

use crate::source::{LineIndex, Span};

/// Lines count from 0. The first one stays in view.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) struct Fold {
    pub(crate) first_line: usize,
    pub(crate) last_line: usize,
    pub(crate) is_comment: bool,
}

/// In order, and at most one for each line: the longest of the `parts` that start there, or a run
/// of lines that hold only comments.
pub(super) fn folds(text: &str, parts: impl Iterator<Item = Span>, comments: &[Span]) -> Vec<Fold> {
    let lines = LineIndex::new(text);
    let mut folds: BTreeMap<usize, Fold> = BTreeMap::new();
    let mut add = |first_line, last_line, is_comment| {
        if first_line < last_line && folds.get(&first_line).is_none_or(|known| known.last_line < last_line) {
            folds.insert(first_line, Fold { first_line, last_line, is_comment });
        }
    };
    for span in parts {
        let end = span.start + text[span.range()].trim_end().len() as u32;
        add(lines.line_of(span.start), lines.line_of(end), false);
    }
    let fills_line = |&comment: &Span| {
        let line = lines.line_of(comment.start);
        let whole = lines.line_span(line);
        let is_blank = |start, end| {
            text.get(Span::new(start, end).range()).is_some_and(|it| it.chars().all(char::is_whitespace))
        };
        (is_blank(comment.end, whole.end) && is_blank(whole.start, comment.start)).then_some(line)
    };
    let comment_lines: Vec<usize> = comments.iter().filter_map(fills_line).collect();
    for run in comment_lines.chunk_by(|line, next| line + 1 == *next) {
        add(run[0], run[run.len() - 1], true);
    }
    // A line such as `} {` ends one fold and starts the next, so it must stay in view.
    let shortened = folds.values().map(|fold| Fold {
        last_line: fold.last_line - usize::from(folds.contains_key(&fold.last_line)),
        ..*fold
    });
    shortened.filter(|fold| fold.first_line < fold.last_line).collect()
}
