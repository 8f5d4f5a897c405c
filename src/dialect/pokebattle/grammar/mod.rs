//! The grammar. It recovers from a mistake at the next line. `resolve` checks that each turn has one
//! command from each side.

mod command;
mod header;
mod names;

use chumsky::prelude::*;
use names::Names;

use super::kind::Kind;
use super::spelling::{Words, plain_number};
use super::view::Tree;
use crate::syntax::grammar::{
    Extra, Grammar, OverLimit, TokenText, build, error, expect, node, token, token_if,
};
use crate::syntax::{Expected, Tokens};

pub(super) static FIRST_TRAINER: Expected = Expected::Thing("`Trainer 1:` and a name");
pub(super) static SECOND_TRAINER: Expected = Expected::Thing("`Trainer 2:` and a name");
pub(super) static POKEMON: Expected = Expected::Thing("a Pokémon");
pub(super) static BATTLE_START: Expected = Expected::Text(&[Kind::BattleStart.spelling()]);
pub(super) static TURN_ZERO: Expected = Expected::Text(&["Turn 0:"]);
pub(super) static HEADING: Expected = Expected::Thing("a heading such as `Turn 1:`");
pub(super) static COMMAND: Expected = Expected::Thing("a command");
pub(super) static BATTLE_END: Expected = Expected::Text(&[Kind::BattleEnd.spelling()]);
pub(super) static WINNER: Expected = Expected::Thing("`Winner:` and a trainer");
pub(super) static END_OF_TEXT: Expected = Expected::Thing("nothing after the winner");

pub(super) fn parse(text: &str) -> Result<Tree<'_>, OverLimit> {
    build(text, Tokens::lex(text), |input| {
        let battle = battle(&Names::new(input.text()));
        input.parse(battle)
    })
}

fn battle<'t>(names: &Names<'t>) -> impl Grammar<'t, Kind> + use<'t> {
    let start = exclaimed(Kind::BattleStart).or(error(&BATTLE_START, misspelt_start(names.text)));
    header::header(names)
        .then(next_line(expect(&BATTLE_START, start)))
        .then(turns(names))
        .then(next_line(footer(names.text)))
        .then(next_line(error(&END_OF_TEXT, any().repeated().at_least(1)).or_not()))
        .ignored()
}

fn turns<'t>(names: &Names<'t>) -> impl Grammar<'t, Kind> + use<'t> {
    let text = names.text;
    let (send_out, switch) = (command::send_out(names).boxed(), command::switch(names).boxed());
    let with_verb = command::with_verb(names).boxed();
    // `Red: That's enough! Go Go!` can be read both ways, so each turn tries its own form first.
    let opening = choice((with_verb.clone(), send_out.clone(), switch.clone())).boxed();
    let command = choice((with_verb, switch, send_out.clone())).boxed();

    let ends_turn = choice((misspelt_heading(text), misspelt_end(text), misspelt_winner(text)));
    let stray = ends_turn.not().ignore_then(rest_of_line()).boxed();
    let lines = |command| {
        next_line(heading().not().then(choice((command, error(&COMMAND, stray.clone()))))).repeated()
    };

    let zero = text.filter(token(Kind::Number), |number| plain_number(number) == "0");
    let misnumbered = heading().then_ignore(lookahead(next_line(send_out)));
    let wrong_zero =
        misnumbered.or(heading().not().then(opening.clone().not()).ignore_then(misspelt_heading(text)));
    let heading_zero = numbered_heading(zero).or(error(&TURN_ZERO, wrong_zero)).boxed();
    let before_zero = next_line(opening.clone().not().then(error(&TURN_ZERO, stray.clone()))).repeated();
    let turn_zero =
        node(Kind::Turn, node(Kind::Heading, expect(&TURN_ZERO, heading_zero.clone())).then(lines(opening)));

    let heading = node(Kind::Heading, heading().or(error(&HEADING, misspelt_heading(text))));
    before_zero
        .then(lookahead(next_line(heading_zero)))
        .or_not()
        .then(next_line(turn_zero))
        .then(next_line(node(Kind::Turn, heading.then(lines(command)))).repeated())
        .ignored()
        .boxed()
}

fn footer(text: TokenText<'_>) -> impl Grammar<'_, Kind> {
    let battle_end = exclaimed(Kind::BattleEnd).or(error(&BATTLE_END, misspelt_end(text)));
    let winner = labelled(Kind::Winner).ignore_then(node(Kind::Name, rest_of_line()));
    let rest = next_line(rest_of_line()).repeated().at_least(1);
    let winner = expect(&WINNER, winner.or(error(&WINNER, rest)));
    node(Kind::Footer, expect(&BATTLE_END, battle_end).then(next_line(winner))).boxed()
}

fn heading<'t>() -> impl Grammar<'t, Kind> {
    numbered_heading(token(Kind::Number))
}

fn numbered_heading<'t>(number: impl Grammar<'t, Kind>) -> impl Grammar<'t, Kind> {
    token(Kind::TurnWord).then(number).then(token(Kind::Colon)).ignore_then(line_end())
}

/// `Battle Start!` or `Battle End!`
fn exclaimed<'t>(phrase: Kind) -> impl Grammar<'t, Kind> {
    token(phrase).then(token(Kind::Bang)).ignore_then(line_end())
}

/// `Trainer 1:` or `Winner:`
fn labelled<'t>(label: Kind) -> impl Grammar<'t, Kind> {
    token(label).ignore_then(token(Kind::Colon))
}

fn misspelt_start(text: TokenText<'_>) -> impl Grammar<'_, Kind> {
    let with_more = token(Kind::BattleStart).then(token(Kind::Bang)).ignore_then(rest_of_line());
    with_more.or(line_like(text, |words| {
        words.resemble("battle start") || words.are_short_and_contain(&["start", "begin", "fight"])
    }))
}

fn misspelt_heading(text: TokenText<'_>) -> impl Grammar<'_, Kind> {
    let with_more = token(Kind::TurnWord).then(token(Kind::Number)).ignore_then(rest_of_line());
    with_more.or(line_like(text, |words| {
        words.count() <= 2 && (words.start_resembles("turn") || words.start_resembles("round"))
    }))
}

fn misspelt_end(text: TokenText<'_>) -> impl Grammar<'_, Kind> {
    let with_more = token(Kind::BattleEnd).then(token(Kind::Bang)).ignore_then(rest_of_line());
    with_more.or(line_like(text, |words| {
        words.resemble("battle end") || words.are_short_and_contain(&["end", "over"])
    }))
}

fn misspelt_winner(text: TokenText<'_>) -> impl Grammar<'_, Kind> {
    line_like(text, |words| words.start_resembles("winner")).then_ignore(next_line(end()))
}

fn line_like(text: TokenText<'_>, is_wanted: fn(&Words) -> bool) -> impl Grammar<'_, Kind> {
    text.filter(rest_of_line(), move |line| is_wanted(&Words::of(line)))
}

/// Reads the line break before `content`, so that no node ends in one. It is optional, since there is
/// none before the first line, and a missing part has already read it.
fn next_line<'t, O>(content: impl Parser<'t, &'t [Kind], O, Extra<Kind>> + Clone) -> impl Grammar<'t, Kind> {
    token(Kind::Newline).or_not().then(content).ignored()
}

/// Reads nothing. Unlike chumsky's `rewind`, it also drops the nodes that `content` has built.
fn lookahead<'t>(content: impl Grammar<'t, Kind>) -> impl Grammar<'t, Kind> {
    content.not().not()
}

fn rest_of_line<'t>() -> impl Grammar<'t, Kind> {
    in_line().repeated().at_least(1)
}

fn line_end<'t>() -> impl Grammar<'t, Kind> {
    in_line().not()
}

fn in_line<'t>() -> impl Grammar<'t, Kind> {
    token_if(|kind| kind != Kind::Newline)
}
