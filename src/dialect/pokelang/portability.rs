//! The sentences that the original interpreter refuses, though they keep the battle rules.

use super::edition::Edition;
use super::kind::Kind;
use super::layout::{Layout, Part};
use super::rules::NOT_PORTABLE;
use super::sentence::{Name, SentenceKind, sentences};
use crate::diagnostic::{Findings, Fix, Message};
use crate::source::{Span, abridge};
use crate::syntax::Tree;

pub(super) fn check(tree: &Tree<'_, Kind>, edition: Edition, findings: &mut Findings<'_>) {
    if edition == Edition::Draft {
        if let Some(first) = sentences(tree).next() {
            findings.report(&NOT_PORTABLE, first.span, || {
                Message::new("this is the draft edition, which the original interpreter does not have")
                    .help("`pokec --to pokelang` writes the program in the released edition")
            });
        }
        return;
    }
    let tokens = tree.tokens();
    if let Some(index) = tokens.kinds.iter().position(|&kind| kind == Kind::Prompt) {
        findings.report(&NOT_PORTABLE, tokens.spans[index], || {
            Message::new("the original interpreter refuses a `>` before a sentence")
                .help("`pokefmt` removes them all")
        });
    }
    for sentence in sentences(tree) {
        let Some(standard) = standard_form(sentence.kind) else { continue };
        let written = tree.slice(sentence.span);
        let lines =
            written.split(['\n', '\r']).map(|line| line.split_once("//").map_or(line, |(code, _)| code));
        if !lines.flat_map(str::split_whitespace).eq(standard.split_whitespace()) {
            findings.report(&NOT_PORTABLE, sentence.span, || {
                loose_form(written, sentence.span, standard.trim_end())
            });
        }
    }
}

/// The sentence as `pokefmt` writes it, but with the foe's name left as it is.
fn standard_form(kind: SentenceKind<'_>) -> Option<String> {
    let mut layout = Layout::new(Edition::Released);
    match kind {
        SentenceKind::SendOut(switch) | SentenceKind::Recall(switch) => {
            let write =
                if matches!(kind, SentenceKind::SendOut(_)) { Layout::send_out } else { Layout::recall };
            let trainer = switch.trainer.map(Name::written);
            write(&mut layout, trainer.as_deref(), Part::Species(switch.pokemon.species()?));
        }
        SentenceKind::Attack(attack) => {
            layout.attack(attack.side, Part::Species(attack.user.species()?), Part::Move(attack.used()?));
        }
        SentenceKind::Remark(effectiveness) => layout.fixed(effectiveness.remark()?),
        SentenceKind::NewTurn | SentenceKind::Pause => return None,
    }
    Some(layout.finish())
}

fn loose_form(written: &str, span: Span, standard: &str) -> Message {
    let message =
        Message::new(format!("the original interpreter accepts this only as `{}`", abridge(standard)))
            .help("`pokefmt` writes every sentence that way");
    // The fix would lose a comment inside the sentence.
    if written.contains("//") {
        message
    } else {
        message.fix(Fix::safe_edit("write it that way", span, standard))
    }
}
