use chumsky::prelude::*;

use super::edition::Edition;
use super::kind::Kind;
use super::lex::lex;
use crate::syntax::grammar::{Grammar, TooDeep, build, missing, nested, node, token, token_if};
use crate::syntax::{Token, Tree};

/// Bounds the look-ahead, so that recovery stays linear.
const MAX_TRAINER_LINES: usize = 8;

pub(super) fn parse(text: &str, edition: Edition) -> Result<Tree<'_, Kind>, TooDeep> {
    build(text, lex(text, edition), |input| input.parse(battle()))
}

/// The `uses` of the move whose effectiveness sentence ends with `last`.
pub(super) fn move_before_remark(last: Token<'_, Kind>) -> Option<Token<'_, Kind>> {
    const MAX_TOKENS: usize = 16;
    let mut earlier = std::iter::successors(last.previous(), |token| token.previous()).take(MAX_TOKENS);
    earlier.next().filter(|token| matches!(token.kind(), Kind::Effective | Kind::Effect))?;
    earlier.find(|token| token.kind() == Kind::Uses)
}

fn battle<'t>() -> impl Grammar<'t, Kind> {
    let sentence = sentence().boxed();
    let (open, close) = (attack(Kind::OpenName).boxed(), attack(Kind::CloseName).boxed());
    let known = choice((sentence.clone(), open.clone(), close.clone()));
    let gibberish = node(Kind::Gibberish, any().and_is(known.not()).repeated().at_least(1));
    let item = recursive(|item| {
        let block = node(Kind::Block, open.then(nested(item.repeated())).then(close.clone().or_not()));
        choice((sentence, block, gibberish))
    });
    // A `}` that closes nothing is for the resolver to report.
    item.or(close).repeated()
}

/// Any sentence but those that bracket a block.
fn sentence<'t>() -> impl Grammar<'t, Kind> {
    let species = || name(Kind::Name);
    let trainer =
        token(Kind::Foe).then(token_if(Kind::is_name).repeated().at_least(1).at_most(MAX_TRAINER_LINES));
    let go = token(Kind::Go).then(token(Kind::Bang).or_not()).ignored();
    let sends_out = trainer.then(just([Kind::Sends, Kind::Out])).ignored();
    let come_back = just([Kind::Bang, Kind::Thats, Kind::Enough, Kind::Bang, Kind::Come, Kind::Back]);
    let calls_back = trainer.then(just([Kind::Calls, Kind::Back])).then(species()).ignored();
    let remark = choice((
        just([Kind::Its, Kind::Super, Kind::Effective]).ignored(),
        just([Kind::Its, Kind::Not, Kind::Very, Kind::Effective]).ignored(),
        just([Kind::It, Kind::Has, Kind::No, Kind::Effect]).ignored(),
    ));
    choice((
        attack(Kind::Name),
        node(Kind::SendOut, go.or(sends_out).then(species()).then(bang())),
        node(Kind::Recall, species().then(come_back).ignored().or(calls_back).then(bang())),
        node(Kind::Remark, remark.then(bang())),
        token(Kind::Prompt),
        node(Kind::NewTurn, token(Kind::Star)),
        node(Kind::Pause, token(Kind::Question)),
    ))
}

fn attack<'t>(move_name: Kind) -> impl Grammar<'t, Kind> {
    let user = token(Kind::Foe).or_not().then(name(Kind::Name));
    node(Kind::Attack, user.then(token(Kind::Uses)).then(name(move_name)).then(bang()))
}

fn name<'t>(first: Kind) -> impl Grammar<'t, Kind> {
    token(first).then(token(Kind::NameRest).repeated()).ignored()
}

/// Before a verb nothing is missing: the name in front of it belongs to the next sentence.
fn bang<'t>() -> impl Grammar<'t, Kind> {
    token(Kind::Bang).or(token_if(Kind::is_verb).not().ignore_then(missing(Kind::MissingBang)))
}
