//! Answers for an editor.

mod complete;
mod outline;
mod rename;

pub(super) use outline::outline;

use super::PokeLang;
use super::edition::Edition;
use super::format::annotation_in;
use super::kind::Kind;
use super::resolve::resolve;
use super::sentence::{Attack, SentenceKind, sentences};
use super::word::Word;
use crate::diagnostic::{Edit, Findings};
use crate::dialect::assist::{Assist, Completions, Highlight, Hint, Hover, MAX_HINTS, OutlineItem, Symbol};
use crate::pokedex::Species;
use crate::source::Span;
use crate::syntax::Tree;

impl Assist for PokeLang {
    fn highlights(self, tree: &Tree<'_, Kind>) -> Vec<(Span, Highlight)> {
        let tokens = tree.tokens();
        let mut highlights = Vec::with_capacity(tokens.kinds.len());
        let mut start = 0;
        for run in tokens.kinds.chunk_by(|a, b| a.is_name() && b.is_name()) {
            let end = start + run.len();
            let highlight = match (tokens.kinds[..start].last(), run[0], tokens.kinds.get(end)) {
                (_, Kind::Bang | Kind::Prompt | Kind::Star | Kind::Question, _) => Highlight::Operator,
                (_, kind, _) if !kind.is_name() => Highlight::Keyword,
                (Some(Kind::Uses), ..) => Highlight::Function,
                (.., Some(Kind::Sends | Kind::Calls)) => Highlight::Trainer,
                _ => Highlight::Variable,
            };
            highlights.extend(tokens.spans[start..end].iter().map(|&span| (span, highlight)));
            start = end;
        }
        highlights
    }

    fn outline(self, tree: &Tree<'_, Kind>) -> Vec<OutlineItem> {
        outline(&resolve(tree, self.0, &mut Findings::discarding()))
    }

    fn hover(self, tree: &Tree<'_, Kind>, offset: u32) -> Option<Hover> {
        let sentence = sentences(tree).find(|sentence| offset < sentence.span.end)?;
        let pokemon = match sentence.kind {
            SentenceKind::SendOut(switch) | SentenceKind::Recall(switch) => switch.pokemon,
            SentenceKind::Attack(attack) if attack.move_name.span.touches(offset) => {
                return Some(Hover { span: attack.move_name.span, markdown: describe_move(attack, self.0)? });
            }
            SentenceKind::Attack(attack) => attack.user,
            _ => return None,
        };
        let species = pokemon.species().filter(|_| pokemon.span.touches(offset))?;
        Some(Hover { span: pokemon.span, markdown: describe_species(species, self.0) })
    }

    /// Each move's word, unless its comment says it already.
    fn hints(self, tree: &Tree<'_, Kind>, within: Span) -> Vec<Hint> {
        let in_view = sentences(tree)
            .skip_while(|sentence| sentence.span.end < within.start)
            .take_while(|sentence| sentence.span.end <= within.end);
        in_view
            .filter_map(|sentence| {
                let SentenceKind::Attack(attack) = sentence.kind else { return None };
                let text = attack.word(self.0)?.to_string();
                let said = comment_after(tree, sentence.span.end).and_then(annotation_in);
                (said != Some(&text)).then_some(Hint { offset: sentence.span.end, text })
            })
            .take(MAX_HINTS)
            .collect()
    }

    fn completions(self, tree: &Tree<'_, Kind>, offset: u32) -> Completions {
        complete::completions(tree, self.0, offset)
    }

    fn symbol(self, tree: &Tree<'_, Kind>, offset: u32) -> Option<Symbol> {
        rename::symbol(tree, offset)
    }

    fn rename(self, tree: &Tree<'_, Kind>, symbol: &Symbol, name: &str) -> Result<Vec<Edit>, String> {
        rename::rename(tree, self.0, symbol, name)
    }
}

fn comment_after<'s>(tree: &Tree<'s, Kind>, offset: u32) -> Option<&'s str> {
    let comments = tree.comments();
    let &next = comments.get(comments.partition_point(|comment| comment.start < offset))?;
    let gap = tree.slice(Span::new(offset, next.start));
    gap.bytes().all(|byte| matches!(byte, b' ' | b'\t')).then(|| tree.slice(next))
}

fn describe_move(attack: Attack<'_>, edition: Edition) -> Option<String> {
    let used = attack.used()?;
    let name = edition.spell_move(used);
    let word = attack.word(edition).or(edition.word(used))?;
    let shown = if attack.word(edition).is_some() { word.to_string() } else { word.name().to_owned() };
    Some(format!("**{name}** is `{shown}`\n\n`{}` {}", word.effect(), word.summary()))
}

fn describe_species(species: Species, edition: Edition) -> String {
    let known = edition.moves().filter(|used| used.is_known_by(species)).filter_map(|used| {
        Some(format!("{} `{}`", edition.spell_move(used), edition.word(used).map(Word::name)?))
    });
    let known = known.collect::<Vec<_>>().join(", ");
    format!(
        "**{}**: a TACKLE on it pushes {}.\n\nIt knows {}.",
        edition.spell_species(species),
        edition.number_of(species),
        if known.is_empty() { "no move that has a word" } else { &known },
    )
}
