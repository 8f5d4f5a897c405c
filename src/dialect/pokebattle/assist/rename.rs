//! The definition and the mentions of a trainer, Pokémon or turn.

use super::word_at;
use crate::diagnostic::{Edit, Fix};
use crate::dialect::assist::Symbol;
use crate::dialect::pokebattle::cast::Cast;
use crate::dialect::pokebattle::grammar::parse;
use crate::dialect::pokebattle::kind::Kind;
use crate::dialect::pokebattle::view::{self, Token, Tree, Turn};
use crate::dialect::pokebattle::words::{plain_number, tidy};
use crate::source::Span;

pub(in crate::dialect::pokebattle) fn symbol(tree: &Tree<'_>, offset: u32) -> Option<Symbol> {
    let token = word_at(tree, offset)?;
    let (definition, mentions) = if token.kind().is_number() {
        let is_same = |other: &Token<'_>| plain_number(other.text()) == plain_number(token.text());
        let heading = Turn::all(tree).filter_map(Turn::number_token).find(is_same)?;
        (heading.span(), view::numbers(tree).filter(is_same).map(Token::span).collect())
    } else {
        let cast = Cast::of(tree);
        let definition = declaration(&cast, token)?;
        let mentions = tree.root().tokens().filter(|&other| declaration(&cast, other) == Some(definition));
        (definition, mentions.map(Token::span).collect())
    };
    Some(Symbol { span: token.span(), definition, mentions })
}

pub(in crate::dialect::pokebattle) fn rename(
    tree: &Tree<'_>,
    symbol: &Symbol,
    name: &str,
) -> Result<Vec<Edit>, String> {
    let name = tidy(name.trim());
    match tree.token_at(symbol.definition.start).map(Token::kind) {
        Some(Kind::Zero) => return Err("Turn 0 must keep its number".to_owned()),
        Some(Kind::Number) => check_number(tree, symbol, &name)?,
        _ => {
            let cast = Cast::of(tree);
            let mut alike = cast.alike(&name).iter().map(|&index| &cast.members[index]);
            if let Some(other) = alike.find(|other| other.span != symbol.definition) {
                return Err(format!("the name {} is taken", other.name));
            }
        }
    }
    let edits: Vec<Edit> = symbol.mentions.iter().map(|&span| Edit::new(span, &*name)).collect();
    // A name can hold any word, so only reading the result shows whether each line still means the same.
    let renamed = Fix::safe_edits("", edits.clone()).apply(tree.text());
    if parse(&renamed).is_ok_and(|after| {
        after.tokens().kinds == tree.tokens().kinds && mentions_are_kept(tree, &after, symbol, &name)
    }) {
        Ok(edits)
    } else {
        Err(format!("with the name `{name}`, some lines would be read differently"))
    }
}

fn declaration(cast: &Cast<'_>, token: Token<'_>) -> Option<Span> {
    (token.kind() == Kind::Name).then(|| cast.find(token.text()))?.map(|member| member.span)
}

fn check_number(tree: &Tree<'_>, symbol: &Symbol, number: &str) -> Result<(), String> {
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

fn mentions_are_kept(before: &Tree<'_>, after: &Tree<'_>, symbol: &Symbol, name: &str) -> bool {
    before.root().tokens().zip(after.root().tokens()).all(|(old, new)| {
        let is_mention = symbol.mentions.binary_search(&old.span()).is_ok();
        new.text() == if is_mention { name } else { old.text() }
    })
}
