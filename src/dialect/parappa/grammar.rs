//! Every text is a tape, so this grammar has no error nodes.

use chumsky::prelude::*;

use super::kind::Kind;
use crate::syntax::grammar::{Grammar, OverLimit, build, node, token, token_if};
use crate::syntax::{Tokens, Tree};

pub(super) fn parse(text: &str) -> Result<Tree<'_, Kind>, OverLimit> {
    build(text, Tokens::lex(text), |input| input.parse(tape()))
}

fn tape<'t>() -> impl Grammar<'t, Kind> {
    let head = token_if(|kind| matches!(kind, Kind::Button | Kind::Space));
    let dots = token(Kind::Dots).repeated().at_least(1);
    let whole_cell = head.then_ignore(token(Kind::Dots).not());
    let cell = whole_cell.or(node(Kind::SplitCell, head.then(dots)));
    node(Kind::CellZero, dots).or_not().ignore_then(cell.repeated())
}
