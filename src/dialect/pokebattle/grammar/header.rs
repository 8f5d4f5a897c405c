//! The title and the two teams.
//!
//! Almost any line can be a name. So a line counts as a misspelling of the one that should come
//! next only if the real one never comes.

use chumsky::prelude::*;

use super::names::Names;
use super::{
    FIRST_TRAINER, POKEMON, SECOND_TRAINER, exclaimed, heading, in_line, labelled, line_end, line_like,
    misspelt_start, next_line, rest_of_line,
};
use crate::dialect::pokebattle::kind::Kind;
use crate::syntax::Expected;
use crate::syntax::grammar::{Grammar, TokenText, error, expect, node, token, token_if};

pub(super) fn header<'t>(names: &Names<'t>) -> impl Grammar<'t, Kind> + use<'t> {
    let text = names.text;
    let (first, second) = (labelled(Kind::FirstTrainer), labelled(Kind::SecondTrainer));
    // `Trainer 2:` is a typo for `Trainer 1:` only if another trainer follows.
    let another = next_line(any_label().not().then(rest_of_line())).repeated().then(next_line(any_label()));
    let misspelt_first = choice((
        second.clone().not().ignore_then(misspelt_trainer(text)),
        misspelt_trainer(text).then_ignore(another.rewind()),
    ))
    .boxed();
    let after_rosters = misspelt_start(text).or(line_ending_in_go()).boxed();

    let first_team = trainer(names, Kind::FirstTrainer, &FIRST_TRAINER, misspelt_first.clone()).then(roster(
        names,
        second,
        misspelt_trainer(text).or(after_rosters.clone()),
    ));
    let second_team = trainer(names, Kind::SecondTrainer, &SECOND_TRAINER, misspelt_trainer(text))
        .then(roster(names, exclaimed(Kind::BattleStart), after_rosters));
    let title = first.clone().rewind().or(title_above(first)).or(title_above(misspelt_first));
    next_line(title.or_not())
        .then(next_line(node(Kind::Team, first_team)))
        .then(next_line(node(Kind::Team, second_team)))
        .ignored()
        .boxed()
}

fn title_above<'t>(trainer: impl Grammar<'t, Kind>) -> impl Grammar<'t, Kind> {
    let line = next_line(any_label().or(trainer.clone()).not().then(rest_of_line()));
    node(Kind::Title, line.repeated().at_least(1)).then_ignore(next_line(trainer).rewind())
}

fn trainer<'t, M: Grammar<'t, Kind>>(
    names: &Names<'t>,
    label: Kind,
    expected: &'static Expected,
    misspelt: M,
) -> impl Grammar<'t, Kind> + use<'t, M> {
    let trainer = node(Kind::Trainer, labelled(label).then(names.declare_trainer()));
    expect(expected, trainer.or(error(expected, misspelt)))
}

/// The Pokémon above the line `next`, or else above the first line that is `misspelt_next`.
fn roster<'t, N: Grammar<'t, Kind> + 't, M: Grammar<'t, Kind>>(
    names: &Names<'t>,
    next: N,
    misspelt_next: M,
) -> impl Grammar<'t, Kind> + use<'t, N, M> {
    let is_past = choice((next.clone(), exclaimed(Kind::BattleStart), exclaimed(Kind::BattleEnd), heading()));
    let extra_trainer = error(&POKEMON, any_label().then(in_line().repeated()));
    let line = is_past.not().ignore_then(extra_trainer.or(names.declare_pokemon())).boxed();
    choice((
        next_line(line.clone()).repeated().then_ignore(next_line(next).rewind()),
        next_line(misspelt_next.not().then(line)).repeated(),
    ))
}

fn any_label<'t>() -> impl Grammar<'t, Kind> {
    token_if(|kind| matches!(kind, Kind::FirstTrainer | Kind::SecondTrainer | Kind::ExtraTrainer))
        .ignore_then(token(Kind::Colon))
}

fn misspelt_trainer(text: TokenText<'_>) -> impl Grammar<'_, Kind> {
    let with_label = any_label().ignore_then(in_line().repeated());
    with_label
        .or(line_like(text, |words| words.start_resembles("trainer") || words.start_resembles("player")))
}

fn line_ending_in_go<'t>() -> impl Grammar<'t, Kind> {
    let go = token(Kind::Go).then(token(Kind::Bang)).ignore_then(line_end());
    go.clone().not().then(in_line()).repeated().ignore_then(go)
}
