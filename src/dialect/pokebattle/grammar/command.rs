//! The six forms of a command. Each fills a line, and a name is whatever stands before the rest.

use chumsky::prelude::*;

use super::names::Names;
use super::{line_end, next_line};
use crate::dialect::pokebattle::kind::Kind;
use crate::syntax::grammar::{Grammar, node, token, token_if};

/// The forms that start with a name and a verb.
pub(super) fn with_verb<'t>(names: &Names<'t>) -> impl Grammar<'t, Kind> + use<'t> {
    let (bang, dot) = (token(Kind::Bang), token(Kind::Dot));
    let move_or_item = node(Kind::MoveOrItem, token_if(can_be_in_move).repeated().at_least(1));
    let tag = next_line(token_if(Kind::is_tag).then(bang.or(dot)).then(line_end()));
    let uses = token(Kind::Uses).then(move_or_item).then(bang).then(tag.or_not()).ignored();
    let thinks = token(Kind::ThinksAbout).then(token(Kind::Number)).ignore_then(dot);
    choice((
        node(Kind::Use, names.name_then(uses)),
        node(Kind::Jump, names.name_then(thinks)),
        node(Kind::Flinch, names.name_then(token(Kind::Flinches).ignore_then(bang))),
        node(Kind::RunAway, names.name_then(token(Kind::TriedToRun).ignore_then(bang))),
    ))
}

pub(super) fn send_out<'t>(names: &Names<'t>) -> impl Grammar<'t, Kind> + use<'t> {
    let go = token(Kind::Go).ignore_then(token(Kind::Bang));
    node(Kind::SendOut, names.trainer().then(token(Kind::Colon)).then(names.name_then(go)))
}

pub(super) fn switch<'t>(names: &Names<'t>) -> impl Grammar<'t, Kind> + use<'t> {
    let recall = token(Kind::Colon).then(token(Kind::Recall)).then(token(Kind::Bang)).then(token(Kind::Go));
    node(Kind::Switch, names.trainer().then(recall).then(names.name_then(token(Kind::Bang))))
}

/// No move holds a verb, so only the last `uses` of a line can be the command's.
fn can_be_in_move(kind: Kind) -> bool {
    !kind.is_tag()
        && !matches!(
            kind,
            Kind::Newline | Kind::Bang | Kind::Uses | Kind::Flinches | Kind::TriedToRun | Kind::Go
        )
}
