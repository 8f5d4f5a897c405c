//! Answers for an editor.

mod complete;
mod outline;
mod rename;

pub(super) use complete::completions;
pub(super) use outline::outline;
pub(super) use rename::{rename, symbol};

use super::cast::{Cast, Member};
use super::kind::Kind;
use super::moves::Usable;
use super::program::{Effect, Side};
use super::state::STARTING_HP;
use super::view::{Token, Tree, tag_after};
use crate::dialect::assist::{Highlight, Hint, Hover, MAX_HINTS, escape_markdown};
use crate::source::{Span, abridge};

pub(super) fn highlights(tree: &Tree<'_>) -> Vec<(Span, Highlight)> {
    let cast = Cast::of(tree);
    let highlight = |token: Token<'_>| match token.kind() {
        Kind::Name if cast.find(token.text()).is_some_and(Member::is_trainer) => Some(Highlight::Trainer),
        Kind::Name => Some(Highlight::Variable),
        Kind::MoveOrItem => Some(Highlight::Function),
        Kind::Zero | Kind::Number => Some(Highlight::Number),
        Kind::SuperEffective | Kind::NotVeryEffective => Some(Highlight::Operator),
        Kind::Colon | Kind::Bang | Kind::Dot => None,
        phrase => (!phrase.spelling().is_empty()).then_some(Highlight::Keyword),
    };
    tree.root().tokens().filter_map(|token| Some((token.span(), highlight(token)?))).collect()
}

pub(super) fn hover(tree: &Tree<'_>, offset: u32) -> Option<Hover> {
    let token = word_at(tree, offset)?;
    let markdown = match token.kind() {
        Kind::MoveOrItem => {
            let (name, usable) = Usable::named(token.text())?;
            match tagged(token) {
                Some(tagged) if tagged != usable => format!("**{name}** {}, with its tag.", tagged.summary()),
                _ => format!("**{name}** {}.", usable.summary()),
            }
        }
        Kind::Name => {
            let cast = Cast::of(tree);
            about(&cast, cast.find(token.text())?)
        }
        kind => meaning(kind)?.to_owned(),
    };
    Some(Hover { span: token.span(), markdown })
}

/// The amount after each command that changes an HP by a fixed one.
pub(super) fn hints(tree: &Tree<'_>, within: Span) -> Vec<Hint> {
    let first = tree.token_before(within.start).or_else(|| tree.token(0));
    let tokens = std::iter::successors(first, |token| token.next())
        .take_while(|token| token.span().start <= within.end);
    let hint = |last: Token<'_>| {
        let bang = if last.kind().is_tag() { last.previous()? } else { last };
        let used = bang.previous().filter(|used| used.kind() == Kind::MoveOrItem)?;
        if !within.touches(last.span().end) || last.next().is_some_and(|next| next.kind().is_tag()) {
            return None;
        }
        let text = match tagged(used)? {
            Usable::Item(level) => format!("+{level} HP"),
            Usable::Move(Effect::Damage(level)) => format!("−{level} HP"),
            Usable::Move(_) => return None,
        };
        Some(Hint { offset: last.span().end, text })
    };
    tokens.filter_map(hint).take(MAX_HINTS).collect()
}

/// The token at a cursor, which between a word and its punctuation is the word.
fn word_at<'t>(tree: &'t Tree<'t>, offset: u32) -> Option<Token<'t>> {
    let token = tree.token_at(offset)?;
    match token.kind() {
        Kind::Colon | Kind::Bang | Kind::Dot => token.previous().filter(|word| word.span().end == offset),
        _ => Some(token),
    }
}

fn tagged(used: Token<'_>) -> Option<Usable> {
    Usable::named(used.text())?.1.tagged(tag_after(used))
}

fn about(cast: &Cast<'_>, member: &Member<'_>) -> String {
    let (name, number) =
        (escape_markdown(&abridge(&member.name)), if member.side == Side::First { 1 } else { 2 });
    if member.is_trainer() {
        return format!("**{name}** is Trainer {number}, with {} Pokémon.", cast.roster(member.side).count());
    }
    let trainer = cast.trainers().find(|trainer| trainer.side == member.side);
    let trainer = trainer
        .map_or_else(|| format!("Trainer {number}"), |trainer| escape_markdown(&abridge(&trainer.name)));
    format!("**{name}** is on {trainer}'s team, and starts with {STARTING_HP} HP.")
}

fn meaning(phrase: Kind) -> Option<&'static str> {
    Some(match phrase {
        Kind::Flinches => "Does nothing. The Pokémon must be active.",
        Kind::TriedToRun => "Does nothing, whoever is active.",
        Kind::Recall => "Makes this Pokémon the trainer's active one.",
        Kind::Go => "Makes this Pokémon active whenever Turn 0 runs.",
        Kind::ThinksAbout => "Jumps to the start of that turn, at once.",
        Kind::SuperEffective => "Doubles the move's damage.",
        Kind::NotVeryEffective => "Halves the move's damage.",
        _ => return None,
    })
}
