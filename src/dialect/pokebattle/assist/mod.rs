//! Answers for an editor.

mod complete;
mod outline;
mod rename;

use super::PokeBattle;
use super::kind::Kind;
use super::moves::Usable;
use super::program::{Effect, Side};
use super::state::STARTING_HP;
use super::teams::{Member, Teams};
use super::view::{Node, Sentence, Token, Tree, Verb};
use crate::diagnostic::Edit;
use crate::dialect::Assist;
use crate::dialect::assist::{
    Completions, Highlight, Hint, Hover, MAX_HINTS, OutlineItem, Symbol, escape_markdown,
};
use crate::source::{Span, abridge};

impl Assist for PokeBattle {
    fn highlights(self, tree: &Tree<'_>) -> Vec<(Span, Highlight)> {
        let teams = Teams::of(tree);
        let mut free_texts = tree.nodes().filter(|&node| is_free_text(node)).peekable();
        let (mut highlights, mut done) = (Vec::new(), 0);
        for token in tree.root().tokens() {
            let (span, highlight) = match free_texts.next_if(|node| node.token_range().start == token.index())
            {
                Some(node) => {
                    done = node.token_range().end;
                    (node.span(), highlight_of_node(&teams, node))
                }
                None if token.index() < done => continue,
                None => (token.span(), highlight_of_token(token.kind())),
            };
            highlights.extend(highlight.map(|highlight| (span, highlight)));
        }
        highlights
    }

    fn outline(self, tree: &Tree<'_>) -> Vec<OutlineItem> {
        outline::outline(tree)
    }

    fn hover(self, tree: &Tree<'_>, offset: u32) -> Option<Hover> {
        let (token, node) = word_at(tree, offset)?;
        let markdown = match node.kind() {
            Kind::MoveOrItem => {
                let (name, usable) = Usable::named(node.text())?;
                match tree.path_to(token).find_map(effect_of) {
                    Some(tagged) if tagged != usable => {
                        format!("**{name}** {}, with its tag.", tagged.summary())
                    }
                    _ => format!("**{name}** {}.", usable.summary()),
                }
            }
            Kind::Name => {
                let teams = Teams::of(tree);
                about(&teams, teams.find(node.text())?)
            }
            command => meaning(command, token.kind())?.to_owned(),
        };
        Some(Hover { span: if is_free_text(node) { node.span() } else { token.span() }, markdown })
    }

    fn completions(self, tree: &Tree<'_>, offset: u32) -> Completions {
        complete::completions(tree, offset)
    }

    /// Shows the amount after each command that changes an HP by a constant.
    fn hints(self, tree: &Tree<'_>, within: Span) -> Vec<Hint> {
        let hint = |command: Node<'_>| {
            let text = match effect_of(command)? {
                Usable::Item(level) => format!("+{level} HP"),
                Usable::Move(Effect::Damage(level)) => format!("−{level} HP"),
                Usable::Move(_) => return None,
            };
            Some(Hint { offset: command.span().end, text })
        };
        tree.nodes().filter(|node| within.touches(node.span().end)).filter_map(hint).take(MAX_HINTS).collect()
    }

    fn symbol(self, tree: &Tree<'_>, offset: u32) -> Option<Symbol> {
        rename::symbol(tree, offset)
    }

    fn rename(self, tree: &Tree<'_>, symbol: &Symbol, name: &str) -> Result<Vec<Edit>, String> {
        rename::rename(tree, symbol, name)
    }
}

/// Whether the node is text in which a keyword has no meaning, such as a name.
fn is_free_text(node: Node<'_>) -> bool {
    matches!(node.kind(), Kind::Name | Kind::MoveOrItem | Kind::Title | Kind::Error)
        && !node.token_range().is_empty()
}

fn highlight_of_node(teams: &Teams<'_>, node: Node<'_>) -> Option<Highlight> {
    match node.kind() {
        Kind::Name if teams.find(node.text()).is_some_and(Member::is_trainer) => Some(Highlight::Trainer),
        Kind::Name => Some(Highlight::Variable),
        Kind::MoveOrItem => Some(Highlight::Function),
        _ => None,
    }
}

fn highlight_of_token(kind: Kind) -> Option<Highlight> {
    match kind {
        Kind::Number => Some(Highlight::Number),
        tag if tag.is_tag() => Some(Highlight::Operator),
        phrase => (!phrase.spelling().is_empty()).then_some(Highlight::Keyword),
    }
}

/// The token at a cursor, and the smallest node that holds it. A word wins over the mark after it.
fn word_at<'t>(tree: &'t Tree<'t>, offset: u32) -> Option<(Token<'t>, Node<'t>)> {
    let token = tree.token_before(offset)?;
    let is_word = !token.kind().is_punctuation() && token.kind() != Kind::Newline;
    let token = token.previous().filter(|word| !is_word && word.span().end == offset).unwrap_or(token);
    let node = tree.path_to(token).last()?;
    (if is_free_text(node) { node.span() } else { token.span() }).touches(offset).then_some((token, node))
}

/// What a command's move or item does, with its tag.
fn effect_of(command: Node<'_>) -> Option<Usable> {
    let Verb::Use { used, tag } = Sentence::of(command)?.verb else { return None };
    Usable::named(used.text())?.1.tagged(tag.map(Token::kind))
}

fn about(teams: &Teams<'_>, member: &Member<'_>) -> String {
    let (name, number) =
        (escape_markdown(&abridge(&member.name)), if member.side == Side::First { 1 } else { 2 });
    if member.is_trainer() {
        return format!(
            "**{name}** is Trainer {number}, with {} Pokémon.",
            teams.roster(member.side).count()
        );
    }
    let trainer = teams.trainer(member.side);
    let trainer = trainer
        .map_or_else(|| format!("Trainer {number}"), |trainer| escape_markdown(&abridge(&trainer.name)));
    format!("**{name}** is on {trainer}'s team, and starts with {STARTING_HP} HP.")
}

fn meaning(command: Kind, phrase: Kind) -> Option<&'static str> {
    Some(match (command, phrase) {
        (Kind::Flinch, _) => "Does nothing. The Pokémon must be active.",
        (Kind::RunAway, _) => "Does nothing, whoever is active.",
        (Kind::Switch, _) => "Makes this Pokémon the trainer's active one.",
        (Kind::SendOut, _) => "Makes this Pokémon active whenever Turn 0 runs.",
        (Kind::Jump, _) => "Jumps to the start of that turn, at once.",
        (Kind::Use, Kind::SuperEffective) => "Doubles the move's damage.",
        (Kind::Use, Kind::NotVeryEffective) => "Halves the move's damage.",
        _ => return None,
    })
}
