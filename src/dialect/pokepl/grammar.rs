//! The grammar. A mistake spoils at most its own line.

use chumsky::prelude::*;

use super::kind::{Kind, Tree};
use super::lex::lex;
use crate::syntax::Expected::{self, Text, Thing};
use crate::syntax::grammar::{
    Grammar, OverLimit, build, chain, error, expect, nested, node, token, token_if,
};

pub(super) const STATEMENT: &Expected = &Thing("a statement");
pub(super) const OKAY: &Expected = &Text(&["OKAY"]);
pub(super) const END_OF_LINE: &Expected = &Thing("the end of the line");
pub(super) const VALUE: &Expected = &Thing("a number, a string or a Pokémon");
pub(super) const FUNCTION: &Expected = &Thing("a function");
pub(super) const QUESTION_MARK: &Expected = &Text(&["?"]);

pub(super) fn parse(text: &str) -> Result<Tree<'_>, OverLimit> {
    build(text, lex(text), |input| input.parse(program()))
}

fn program<'t>() -> impl Grammar<'t, Kind> {
    let expression = expression();
    let line = recursive(|line| {
        let end = expect(OKAY, node(Kind::End, token(Kind::Okay).then(end_of_line())));
        let block = node(Kind::Block, header(expression.clone()).then(nested(line.repeated())).then(end));
        let unknown = error(STATEMENT, token_if(|kind| kind != Kind::Okay).then(in_line().repeated()));
        choice((simple_statement(expression), block, token(Kind::Newline), unknown))
            .then_ignore(token(Kind::Newline).or_not())
    });
    line.or(error(STATEMENT, token(Kind::Okay).then(in_line().repeated()))).repeated()
}

fn simple_statement<'t>(expression: impl Grammar<'t, Kind>) -> impl Grammar<'t, Kind> {
    let name = || expect(&Thing("the name of a Pokémon"), token(Kind::Word));
    let verb = expect(&Text(&["APPEARED", "FAINTED"]), token(Kind::Appeared).or(token(Kind::Fainted)));
    let assignment = name_or_level().then(name()).then(token(Kind::Like).or_not()).then(expression.clone());
    let call = token(Kind::Word).then(token(Kind::Used)).then(expect(FUNCTION, token(Kind::Word)));
    let increment =
        token(Kind::Word).then(token(Kind::Leveled)).then(expect(&Text(&["UP"]), token(Kind::Up)));
    choice((
        node(Kind::Assignment, assignment.then(end_of_line())),
        node(Kind::Call, call.then(token(Kind::On).then(expression).or_not()).then(end_of_line())),
        node(Kind::Declaration, token(Kind::Wild).then(name()).then(verb).then(end_of_line())),
        node(Kind::Increment, increment.then(end_of_line())),
        node(Kind::Jump, token(Kind::Fight).or(token(Kind::Run)).then(end_of_line())),
    ))
}

fn header<'t>(expression: impl Grammar<'t, Kind>) -> impl Grammar<'t, Kind> {
    let test = token(Kind::Is).then(expression.clone()).then(expect(QUESTION_MARK, token(Kind::Question)));
    let battle = token(Kind::Battle).then(expression);
    node(Kind::Header, test.ignored().or(battle.ignored()).then(end_of_line()))
}

/// Values and conditions share one grammar, so that one in the other's place gets a plain message.
fn expression<'t>() -> impl Grammar<'t, Kind> {
    recursive(|expression| {
        let atom =
            node(Kind::Atom, token_if(|kind| matches!(kind, Kind::Word | Kind::Number | Kind::String)));
        let close = expect(&Text(&["-)"]), token(Kind::Close));
        let group = node(Kind::Group, token(Kind::Open).then(nested(expression)).then(close));
        let operand = expect(VALUE, atom.or(group));
        let comparison = chain(Kind::Binary, operand, operator(), |kind| match kind {
            Kind::By | Kind::Over => 4,
            Kind::With | Kind::Less => 3,
            Kind::Join => 2,
            _ => u8::from(kind.starts_comparison()),
        });
        let negation = recursive(|negation| {
            node(Kind::Negation, token(Kind::Not).then(nested(negation))).or(comparison)
        });
        chain(Kind::Binary, negation, any().ignored(), |kind| match kind {
            Kind::And => 2,
            Kind::Or => 1,
            _ => 0,
        })
    })
}

/// A comparison has several words, and any other operator one.
fn operator<'t>() -> impl Grammar<'t, Kind> {
    let same = token(Kind::Same).then(name_or_level().or_not()).then(expect(&Text(&["AS"]), token(Kind::As)));
    let order = token_if(|kind| matches!(kind, Kind::Stronger | Kind::Weaker));
    let order = order.then(expect(&Text(&["THAN"]), token(Kind::Than)));
    choice((same.ignored(), order.ignored(), any().ignored()))
}

fn name_or_level<'t>() -> impl Grammar<'t, Kind> {
    token_if(|kind| matches!(kind, Kind::Name | Kind::Level))
}

fn end_of_line<'t>() -> impl Grammar<'t, Kind> {
    error(END_OF_LINE, in_line().then(in_line().repeated())).or_not().ignored()
}

fn in_line<'t>() -> impl Grammar<'t, Kind> {
    token_if(|kind| kind != Kind::Newline)
}
