//! Judges whether formatting kept a program and its comments.

use super::edition::Edition;
use super::format::annotation_in;
use super::kind::Kind;
use super::resolve::valid_words;
use super::sentence::{Name, SentenceKind, sentences};
use crate::options::FormatOptions;
use crate::syntax::Tree;

/// Canonical form keeps a valid program's words. Anything else keeps every sentence.
pub(super) fn same_program(trees: [&Tree<'_, Kind>; 2], edition: Edition, options: &FormatOptions) -> bool {
    if options.canonical
        && let Some(words) = valid_words(trees[0], edition)
    {
        return valid_words(trees[1], edition) == Some(words);
    }
    let [mut before, mut after] = trees.map(sentences);
    before.all(|old| after.next().is_some_and(|new| same_sentence(old.kind, new.kind)))
        && after.next().is_none()
}

/// Annotating may add and change the comments that are one word, and no others.
pub(super) fn same_comments(trees: [&Tree<'_, Kind>; 2], options: &FormatOptions) -> bool {
    let [before, after] = trees.map(|tree| {
        let comments = tree.comments().iter().map(|&span| tree.slice(span).trim_ascii_end());
        comments.filter(|comment| !options.annotate || annotation_in(comment).is_none())
    });
    before.eq(after) && trees[0].comments().len() <= trees[1].comments().len()
}

fn same_sentence(old: SentenceKind<'_>, new: SentenceKind<'_>) -> bool {
    match (old, new) {
        (SentenceKind::SendOut(old), SentenceKind::SendOut(new))
        | (SentenceKind::Recall(old), SentenceKind::Recall(new)) => {
            let same_trainer = match (old.trainer, new.trainer) {
                (Some(old), Some(new)) => old.is_copy_of(new) || old.in_capitals() == new.in_capitals(),
                (old, new) => old.is_none() && new.is_none(),
            };
            same_trainer && same_name(old.pokemon, new.pokemon)
        }
        (SentenceKind::Attack(old), SentenceKind::Attack(new)) => {
            let same_move = same_name(old.move_name, new.move_name)
                || old.used().is_some_and(|used| new.used() == Some(used));
            old.side == new.side && same_name(old.user, new.user) && same_move
        }
        (SentenceKind::Remark(old), SentenceKind::Remark(new)) => old == new,
        (SentenceKind::NewTurn, SentenceKind::NewTurn) | (SentenceKind::Pause, SentenceKind::Pause) => true,
        _ => false,
    }
}

fn same_name(old: Name<'_>, new: Name<'_>) -> bool {
    old.is_copy_of(new)
        || match old.key() {
            Some(key) => new.key() == Some(key),
            None => old.written().eq_ignore_ascii_case(&new.written()),
        }
}
