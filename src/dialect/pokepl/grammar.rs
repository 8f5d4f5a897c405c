//! The grammar. A mistake spoils at most its own line, and never the shape of the blocks.

use chumsky::prelude::*;

use super::kind::{Kind, Tree};
use super::lex::lex;
use crate::syntax::grammar::{Grammar, TooDeep, build, chain, missing, nested, node, token, token_if};

pub(super) fn parse(text: &str) -> Result<Tree<'_>, TooDeep> {
    build(text, lex(text), |input| input.parse(program()))
}

fn program<'t>() -> impl Grammar<'t, Kind> {
    let expression = expression();
    let line = recursive(|line| {
        let closing = node(Kind::End, token(Kind::Okay).then(surplus())).or(missing(Kind::MissingEnd));
        let block = node(Kind::Block, header(expression.clone()).then(nested(line.repeated())).then(closing));
        let unknown =
            node(Kind::UnknownStatement, token_if(|kind| kind != Kind::Okay).then(in_line().repeated()));
        choice((token(Kind::Newline), simple_statement(expression), block, unknown))
    });
    line.or(node(Kind::StrayEnd, in_line().repeated().at_least(1))).repeated()
}

fn simple_statement<'t>(expression: impl Grammar<'t, Kind>) -> impl Grammar<'t, Kind> {
    let name = || token(Kind::Word).or(missing(Kind::MissingName));
    let verb =
        token_if(|kind| matches!(kind, Kind::Appeared | Kind::Fainted)).or(missing(Kind::MissingKeyword));
    let setter = token_if(|kind| matches!(kind, Kind::Name | Kind::Level));
    let assignment = setter.then(name()).then(token(Kind::Like).or_not()).then(expression.clone());
    let function = token(Kind::Word).or(missing(Kind::MissingFunction));
    let call = token(Kind::Word).then(token(Kind::Used)).then(function);
    let increment = token(Kind::Word).then(token(Kind::Leveled)).then(keyword(Kind::Up));
    choice((
        node(Kind::Assignment, assignment.then(surplus())),
        node(Kind::Call, call.then(token(Kind::On).then(expression).or_not()).then(surplus())),
        node(Kind::Encounter, token(Kind::Wild).then(name()).then(verb).then(surplus())),
        node(Kind::Increment, increment.then(surplus())),
        node(Kind::Jump, token_if(|kind| matches!(kind, Kind::Fight | Kind::Run)).then(surplus())),
    ))
}

fn header<'t>(expression: impl Grammar<'t, Kind>) -> impl Grammar<'t, Kind> {
    let question = token(Kind::Question).or(missing(Kind::MissingQuestion));
    let test = token(Kind::Is).then(expression.clone()).then(question).ignored();
    let battle = token(Kind::Battle).then(expression).ignored();
    let asks = |kind: Kind| kind.starts_comparison();
    let lead_in = token_if(move |kind| !asks(kind) && !matches!(kind, Kind::Newline | Kind::Okay));
    let unknown = lead_in.repeated().then(token_if(asks)).then(in_line().repeated());
    node(Kind::Header, test.or(battle).then(surplus())).or(node(Kind::UnknownHeader, unknown))
}

/// Values and conditions share one grammar, so that one in the other's place gets a plain message.
fn expression<'t>() -> impl Grammar<'t, Kind> {
    recursive(|expression| {
        let close = token(Kind::Close).or(missing(Kind::MissingClose));
        let operand = choice((
            node(Kind::Leaf, token_if(|kind| matches!(kind, Kind::Word | Kind::Number | Kind::String))),
            node(Kind::Group, token(Kind::Open).then(nested(expression)).then(close)),
            node(Kind::BadLiteral, token_if(|kind| matches!(kind, Kind::BadNumber | Kind::UnclosedString))),
            missing(Kind::MissingValue),
        ));
        let product = chain(Kind::Binary, operand, token_if(|kind| matches!(kind, Kind::By | Kind::Over)));
        let sum = chain(Kind::Binary, product, token_if(|kind| matches!(kind, Kind::With | Kind::Less)));
        let comparison = chain(Kind::Binary, chain(Kind::Binary, sum, token(Kind::Join)), comparator());
        let negation = recursive(|negation| {
            node(Kind::Negation, token(Kind::Not).then(nested(negation))).or(comparison)
        });
        chain(Kind::Binary, chain(Kind::Binary, negation, token(Kind::And)), token(Kind::Or))
    })
}

fn comparator<'t>() -> impl Grammar<'t, Kind> {
    let aspect = token_if(|kind| matches!(kind, Kind::Name | Kind::Level));
    let same = token(Kind::Same).then(aspect.or_not()).then(keyword(Kind::As));
    let order = token_if(|kind| matches!(kind, Kind::Stronger | Kind::Weaker)).then(keyword(Kind::Than));
    same.ignored().or(order.ignored())
}

fn keyword<'t>(kind: Kind) -> impl Grammar<'t, Kind> {
    token(kind).or(missing(Kind::MissingKeyword))
}

fn surplus<'t>() -> impl Grammar<'t, Kind> {
    node(Kind::Surplus, in_line().then(in_line().repeated())).or_not().ignored()
}

fn in_line<'t>() -> impl Grammar<'t, Kind> {
    token_if(|kind| kind != Kind::Newline)
}
