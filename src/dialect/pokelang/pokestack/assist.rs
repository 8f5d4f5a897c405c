//! Answers for an editor.

use super::PokeStack;
use super::grammar::{Kind, characters};
use super::resolve::resolve;
use crate::diagnostic::Findings;
use crate::dialect::assist::{Assist, Completion, Completions, Highlight, Hover, OutlineItem};
use crate::dialect::pokelang::assist::outline;
use crate::dialect::pokelang::edition::Edition;
use crate::dialect::pokelang::word::{Type, Word};
use crate::source::Span;
use crate::syntax::Tree;

impl Assist for PokeStack {
    fn highlights(self, tree: &Tree<'_, Kind>) -> Vec<(Span, Highlight)> {
        let highlights = tree.root().tokens().filter_map(|token| {
            let highlight = match token.kind() {
                Kind::Integer => Highlight::Number,
                Kind::Text | Kind::InvalidText | Kind::UnclosedText => Highlight::String,
                _ => highlight(Word::named(token.text())?),
            };
            Some((token.span(), highlight))
        });
        highlights.collect()
    }

    fn outline(self, tree: &Tree<'_, Kind>) -> Vec<OutlineItem> {
        outline(&resolve(tree, &mut Findings::discarding()))
    }

    fn hover(self, tree: &Tree<'_, Kind>, offset: u32) -> Option<Hover> {
        let token = tree.token_at(offset)?;
        let markdown = if token.kind() == Kind::Text {
            format!(
                "`( -- array )` Pushes the numbers of its {} characters.",
                characters(token.text()).count()
            )
        } else {
            let word = Word::named(token.text())?;
            let used = Edition::Released.spell_move(Edition::Released.moves_for(word).next()?);
            format!("`{word}`\n\n`{}` {}\n\nIn a battle, this is {used}.", word.effect(), word.summary())
        };
        Some(Hover { span: token.span(), markdown })
    }

    fn completions(self, tree: &Tree<'_, Kind>, offset: u32) -> Completions {
        let token = tree.token_at(offset);
        let typed = match token.map(|token| (token.kind(), token.span())) {
            _ if tree.is_in_comment(offset) => return Completions::default(),
            Some((Kind::Word, span)) => span,
            Some(_) => return Completions::default(),
            None => Span::empty_at(offset),
        };
        let completion = |&word: &Word| Completion {
            text: word.name().to_owned(),
            kind: highlight(word),
            detail: format!("{} {}", word.effect(), word.summary()),
        };
        Completions { typed, items: Word::NAMED.iter().map(completion).collect() }
    }
}

fn highlight(word: Word) -> Highlight {
    if word.operands().contains(&Type::Block) {
        Highlight::Keyword
    } else if word.name().starts_with(char::is_alphabetic) {
        Highlight::Function
    } else {
        Highlight::Operator
    }
}
