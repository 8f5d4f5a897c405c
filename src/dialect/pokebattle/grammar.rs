//! The order of a battle's lines. How many commands a turn has, and whose, is for `resolve`.

use chumsky::prelude::*;

use super::kind::Kind;
use super::lex::lex;
use crate::syntax::Tree;
use crate::syntax::grammar::{Grammar, TooDeep, build, missing, node, token, token_if};

pub(super) fn parse(text: &str) -> Result<Tree<'_, Kind>, TooDeep> {
    build(text, lex(text), |input| input.parse(battle()))
}

fn battle<'t>() -> impl Grammar<'t, Kind> {
    let start = choice((token(Kind::BattleStart), mistake(Kind::AlmostStart), missing(Kind::MissingStart)));
    let whole = header().then(start).then(turns()).then(footer()).ignored();
    node(Kind::MissingEverything, end()).or(whole)
}

fn header<'t>() -> impl Grammar<'t, Kind> {
    let entry = || token(Kind::Name).or(token(Kind::ExtraTrainer));
    let first = token_if(|kind| matches!(kind, Kind::FirstTrainer | Kind::AlmostFirstTrainer));
    let title = node(Kind::TextBeforeHeader, entry().repeated().at_least(1)).then(first.rewind());
    title
        .or_not()
        .then(team(Kind::FirstTrainer, Kind::AlmostFirstTrainer, Kind::MissingFirstTrainer))
        .then(team(Kind::SecondTrainer, Kind::AlmostSecondTrainer, Kind::MissingSecondTrainer))
        .ignored()
        .boxed()
}

fn team<'t>(label: Kind, almost: Kind, absent: Kind) -> impl Grammar<'t, Kind> {
    let trainer = choice((token(label).then_ignore(token(Kind::Name)), mistake(almost), missing(absent)));
    let starts_command = token_if(|kind| {
        matches!(kind, Kind::Colon | Kind::Uses | Kind::Flinches | Kind::TriedToRun | Kind::ThinksAbout)
    });
    let pokemon = token(Kind::Name).then_ignore(starts_command.not());
    node(Kind::Team, trainer.then(pokemon.or(mistake(Kind::ExtraTrainer)).repeated()))
}

fn turns<'t>() -> impl Grammar<'t, Kind> {
    let heading = |number: fn(Kind) -> bool| {
        let exact = token(Kind::TurnWord).then(token_if(number)).then(token(Kind::Colon));
        exact.ignored().or(mistake(Kind::AlmostHeading))
    };
    let stray = || {
        let is_stray = |kind: Kind| {
            kind.is_tag() || matches!(kind, Kind::Unknown | Kind::BattleStart | Kind::AlmostStart)
        };
        node(Kind::Mistake, token_if(is_stray))
    };
    let lines = command().or(stray()).repeated().boxed();
    let zero = stray().repeated().ignore_then(heading(|kind| kind == Kind::Zero));
    let turn_zero = node(Kind::Turn, zero.or(missing(Kind::MissingTurnZero)).then(lines.clone()));
    turn_zero.then(node(Kind::Turn, heading(Kind::is_number).then(lines)).repeated()).ignored().boxed()
}

fn command<'t>() -> impl Grammar<'t, Kind> {
    let name = token(Kind::Name);
    let tag = token_if(Kind::is_tag);
    let used = token(Kind::MoveOrItem).then(token(Kind::Bang)).then(tag.or_not());
    let trainer = name.then(token(Kind::Colon));
    choice((
        node(Kind::Use, name.then(token(Kind::Uses)).then(used)),
        node(Kind::Switch, trainer.then(token(Kind::Recall)).then(name).then(token(Kind::Bang))),
        node(
            Kind::Jump,
            name.then(token(Kind::ThinksAbout)).then(token(Kind::Number)).then(token(Kind::Dot)),
        ),
        node(Kind::Flinch, name.then(token(Kind::Flinches))),
        node(Kind::RunAway, name.then(token(Kind::TriedToRun))),
        node(Kind::SendOut, trainer.then(name).then(token(Kind::Go))),
    ))
}

fn footer<'t>() -> impl Grammar<'t, Kind> {
    let rest = |kind| node(kind, any().repeated().at_least(1));
    let battle_end = choice((token(Kind::BattleEnd), mistake(Kind::AlmostEnd), missing(Kind::MissingEnd)));
    let winner = choice((
        token(Kind::Winner).then_ignore(token(Kind::Name)),
        mistake(Kind::AlmostWinner),
        rest(Kind::TextForWinner),
        missing(Kind::MissingWinner),
    ));
    let whole = node(Kind::Footer, battle_end.then(winner)).then_ignore(rest(Kind::TextAfterFooter).or_not());
    node(Kind::MissingFooter, end()).or(whole).boxed()
}

fn mistake<'t>(kind: Kind) -> impl Grammar<'t, Kind> {
    node(Kind::Mistake, token(kind))
}
