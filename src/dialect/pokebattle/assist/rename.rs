//! The definition and the mentions of a trainer, Pokémon or turn.

use super::word_at;
use crate::diagnostic::{Edit, Fix};
use crate::dialect::assist::Symbol;
use crate::dialect::pokebattle::grammar::parse;
use crate::dialect::pokebattle::kind::Kind;
use crate::dialect::pokebattle::spelling::{normalize, plain_number};
use crate::dialect::pokebattle::teams::Teams;
use crate::dialect::pokebattle::view::{self, Node, Token, Tree, Turn};

pub(super) fn symbol(tree: &Tree<'_>, offset: u32) -> Option<Symbol> {
    let (token, node) = word_at(tree, offset)?;
    if node.kind() == Kind::Name {
        let teams = Teams::of(tree);
        let member = teams.index_of(node.text())?;
        let mentions = view::names(tree).filter(|name| teams.index_of(name.text()) == Some(member));
        let mentions = mentions.map(Node::span).collect();
        return Some(Symbol { span: node.span(), definition: teams.members[member].span, mentions });
    }
    let number = view::number_in(node).filter(|number| number.span() == token.span())?;
    let is_same = |other: &Token<'_>| plain_number(other.text()) == plain_number(number.text());
    let definition = Turn::all(tree).filter_map(Turn::number_token).find(is_same)?.span();
    let mentions = view::numbers(tree).filter(is_same).map(Token::span).collect();
    Some(Symbol { span: number.span(), definition, mentions })
}

pub(super) fn rename(tree: &Tree<'_>, symbol: &Symbol, name: &str) -> Result<Vec<Edit>, String> {
    let name = normalize(name.trim());
    if view::numbers(tree).any(|number| number.span() == symbol.definition) {
        check_number(tree, symbol, &name)?;
    } else {
        let teams = Teams::of(tree);
        let mut same_name = teams.matching_any_case(&name).iter().map(|&index| &teams.members[index]);
        if let Some(other) = same_name.find(|other| other.span != symbol.definition) {
            return Err(format!("the name {} is taken", other.name));
        }
    }
    let edits: Vec<Edit> = symbol.mentions.iter().map(|&span| Edit::new(span, &*name)).collect();
    // A name can hold any word, so only reading the result shows whether each line still means the same.
    let renamed = Fix::safe_edits("", edits.clone()).apply(tree.text());
    if parse(&renamed).is_ok_and(|after| only_mentions_differ(tree, &after, symbol, &name)) {
        Ok(edits)
    } else {
        Err(format!("with the name `{name}`, some lines would be read differently"))
    }
}

fn check_number(tree: &Tree<'_>, symbol: &Symbol, number: &str) -> Result<(), String> {
    if plain_number(tree.slice(symbol.definition)) == "0" {
        return Err("Turn 0 must keep its number".to_owned());
    }
    if number.is_empty() || !number.bytes().all(|byte| byte.is_ascii_digit()) {
        return Err("a turn's name is a number".to_owned());
    }
    let number = plain_number(number);
    let is_own = plain_number(tree.slice(symbol.definition)) == number;
    if !is_own && Turn::all(tree).any(|turn| turn.number() == Some(number)) {
        return Err(format!("there is already a Turn {number}"));
    }
    Ok(())
}

fn only_mentions_differ(before: &Tree<'_>, after: &Tree<'_>, symbol: &Symbol, name: &str) -> bool {
    let is_mention = |old: Node<'_>| symbol.mentions.binary_search(&old.span()).is_ok();
    let expected = view::names(before).map(|old| if is_mention(old) { name } else { old.text() });
    before.nodes().map(Node::kind).eq(after.nodes().map(Node::kind))
        && expected.eq(view::names(after).map(Node::text))
}
