//! The grammar. A sentence is recognised by its first keyword, and from there on says what it lacks.

use chumsky::prelude::*;

use super::edition::Edition;
use super::kind::Kind;
use super::lex::lex;
use crate::syntax::grammar::{Grammar, OverLimit, build, error, expect, nested, node, token, token_if};
use crate::syntax::{Expected, Tree};

pub(super) static SENTENCE: Expected = Expected::Thing("a sentence");
pub(super) static BANG: Expected = Expected::Text(&["!"]);
static POKEMON: Expected = Expected::Thing("the name of a Pokémon");
static MOVE: Expected = Expected::Thing("the name of a move");
static OUT: Expected = Expected::Text(&["out"]);
static BACK: Expected = Expected::Text(&["back"]);
static COME_BACK: Expected = Expected::Text(&["enough! Come back"]);
static EFFECTIVE: Expected = Expected::Text(&["super effective", "not very effective"]);
static NO_EFFECT: Expected = Expected::Text(&["has no effect"]);

pub(super) fn parse(text: &str, edition: Edition) -> Result<Tree<'_, Kind>, OverLimit> {
    build(text, lex(text, edition), |input| input.parse(battle()))
}

fn battle<'t>() -> impl Grammar<'t, Kind> {
    let [open, close] = [Kind::OpeningMove, Kind::ClosingMove].map(|used| attack(name(used)).boxed());
    let item = recursive(|item| {
        let block = node(Kind::Block, open.then(nested(item.repeated())).then(close.clone().or_not()));
        choice((sentence().boxed(), block, close.clone().not().ignore_then(stray_words())))
    });
    // A `}` that closes nothing is for the resolver to report.
    item.or(close).repeated()
}

/// Any sentence but those that bracket a block.
fn sentence<'t>() -> impl Grammar<'t, Kind> {
    let pokemon = || expect(&POKEMON, name(Kind::Name));
    let foe = token(Kind::Foe).then(token_if(Kind::is_name).repeated().at_least(1));
    let go = token(Kind::Go).then(token(Kind::Bang).or_not()).ignored();
    let sends_out = foe.then(token(Kind::Sends)).then(expect(&OUT, token(Kind::Out))).ignored();
    let calls_back = foe.then(token(Kind::Calls)).then(expect(&BACK, token(Kind::Back))).then(pokemon());
    let come_back = name(Kind::Name)
        .then(phrase([Kind::Bang, Kind::Thats]))
        .then(expect(&COME_BACK, phrase([Kind::Enough, Kind::Bang, Kind::Come, Kind::Back])));
    let effective =
        phrase([Kind::Super, Kind::Effective]).or(phrase([Kind::Not, Kind::Very, Kind::Effective]));
    let remark = choice((
        token(Kind::Its).then(expect(&EFFECTIVE, effective)),
        token(Kind::It).then(expect(&NO_EFFECT, phrase([Kind::Has, Kind::No, Kind::Effect]))),
    ));
    let no_move = token_if(Kind::is_name).not().ignore_then(error(&MOVE, empty()));
    choice((
        attack(name(Kind::Name).or(no_move)),
        node(Kind::SendOut, go.or(sends_out).then(pokemon()).then(bang())),
        node(Kind::Recall, come_back.ignored().or(calls_back.ignored()).then(bang())),
        node(Kind::Remark, remark.then(bang())),
        token(Kind::Prompt),
        node(Kind::NewTurn, token(Kind::Star)),
        node(Kind::Pause, token(Kind::Question)),
    ))
}

fn attack<'t>(move_name: impl Grammar<'t, Kind>) -> impl Grammar<'t, Kind> {
    let user = token(Kind::Foe).or_not().then(name(Kind::Name));
    node(Kind::Attack, user.then(token(Kind::Uses)).then(move_name).then(bang()))
}

/// Skips as little as it can, so that the next sentence is found.
fn stray_words<'t>() -> impl Grammar<'t, Kind> {
    let words = token(Kind::Foe).or_not().then(name(Kind::Name)).ignored().or(any().ignored());
    error(&SENTENCE, words.then(token(Kind::Bang).repeated()))
}

fn name<'t>(first: Kind) -> impl Grammar<'t, Kind> {
    token(first).then(token(Kind::NameContinuation).repeated()).ignored()
}

fn phrase<'t, const N: usize>(keywords: [Kind; N]) -> impl Grammar<'t, Kind> {
    just(keywords).ignored()
}

/// Fails before a verb, since the name in front of that belongs to the next sentence.
fn bang<'t>() -> impl Grammar<'t, Kind> {
    token(Kind::Bang).or(token_if(Kind::is_verb).not().ignore_then(error(&BANG, empty())))
}
