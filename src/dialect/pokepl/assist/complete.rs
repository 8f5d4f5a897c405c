//! What can come next on a line.

use super::{glossary, variable_of, word_at};
use crate::dialect::assist::{Completion, Completions, Highlight};
use crate::dialect::pokepl::kind::{Kind, Token, Tree};
use crate::dialect::pokepl::names::{Function, On, Variable};
use crate::dialect::pokepl::program::{Arithmetic, Comparison};
use crate::source::Span;

pub(super) fn completions(tree: &Tree<'_>, offset: u32) -> Completions {
    let word = word_at(tree, offset);
    let typed = word.map_or(Span::empty_at(offset), Token::span);
    if is_in_string_or_comment(tree, offset) {
        return Completions { typed, items: Vec::new() };
    }
    let before = &tree.tokens().kinds[..tree.tokens().spans.partition_point(|span| span.end <= typed.start)];
    let line_start = before.iter().rposition(|&kind| kind == Kind::Newline).map_or(0, |newline| newline + 1);
    let declared = declared_before(tree, line_start);
    let variables = || declared.iter().map(|&variable| name(variable, "declared"));
    let items = match before[line_start..] {
        [] => variables().chain(keywords(statement_starts(before))).collect(),
        [Kind::Wild] => {
            let others = Variable::all().filter(|variable| !declared.contains(variable));
            others.map(|variable| name(variable, "not declared")).chain(variables()).collect()
        }
        [Kind::Wild, _] => keywords(["APPEARED", "FAINTED"]).collect(),
        [Kind::Name | Kind::Level] => variables().collect(),
        [Kind::Name | Kind::Level, _] => keywords(["LIKE"]).collect(),
        [Kind::Word] => keywords(["USED", "LEVELED UP"]).collect(),
        [Kind::Word, Kind::Leveled] => keywords(["UP"]).collect(),
        [Kind::Word, Kind::Used] => Function::ALL.map(function).into(),
        [Kind::Word, Kind::Used, _] => {
            let used = tree.token(line_start as u32 + 2).and_then(|token| Function::named(token.text()));
            keywords(used.filter(|used| used.on() != On::Never).map(|_| "ON")).collect()
        }
        [.., Kind::Same] => keywords(["AS", "NAME AS", "LEVEL AS"]).collect(),
        [.., Kind::Same, Kind::Name | Kind::Level] => keywords(["AS"]).collect(),
        [.., Kind::Stronger | Kind::Weaker] => keywords(["THAN"]).collect(),
        [first, .., Kind::Word | Kind::Number | Kind::String | Kind::Close] => {
            let for_values = Arithmetic::ALL.map(Arithmetic::name).into_iter().chain(["JOIN"]);
            let for_conditions = Comparison::ALL.map(Comparison::name).into_iter().chain(["AND", "OR"]);
            keywords(for_conditions.filter(|_| matches!(first, Kind::Is | Kind::Battle)).chain(for_values))
                .collect()
        }
        [.., Kind::Is | Kind::Battle | Kind::And | Kind::Or | Kind::Not]
        | [Kind::Is | Kind::Battle, .., Kind::Open] => variables().chain(keywords(["NOT"])).collect(),
        [.., last] if last.is_operator_word() || matches!(last, Kind::Like | Kind::On | Kind::Open) => {
            variables().collect()
        }
        _ => Vec::new(),
    };
    Completions { typed, items }
}

fn is_in_string_or_comment(tree: &Tree<'_>, offset: u32) -> bool {
    let in_string = tree.token_before(offset.saturating_sub(1)).is_some_and(|token| match token.kind() {
        Kind::String => offset < token.span().end,
        Kind::UnclosedString => offset <= token.span().end,
        _ => false,
    });
    in_string || tree.is_in_comment(offset)
}

/// The variables that have appeared and not fainted since, reading down to a token. The latest is first.
fn declared_before(tree: &Tree<'_>, token_count: usize) -> Vec<Variable> {
    let mut declared = Vec::new();
    let tokens = tree.root().tokens().take(token_count);
    for verb in tokens.filter(|verb| matches!(verb.kind(), Kind::Appeared | Kind::Fainted)) {
        let Some(variable) = verb.previous().and_then(variable_of) else { continue };
        declared.retain(|&other| other != variable);
        declared.extend((verb.kind() == Kind::Appeared).then_some(variable));
    }
    declared.reverse();
    declared
}

/// `OKAY` needs an open block, and `FIGHT` and `RUN` an open loop.
fn statement_starts(before: &[Kind]) -> Vec<&'static str> {
    let mut open = Vec::new();
    for &kind in before {
        match kind {
            Kind::Is | Kind::Battle => open.push(kind),
            Kind::Okay => drop(open.pop()),
            _ => {}
        }
    }
    let mut starts = vec!["WILD", "NAME", "LEVEL", "IS", "BATTLE"];
    starts.extend(open.last().map(|_| "OKAY"));
    starts.extend(["FIGHT", "RUN"].into_iter().filter(|_| open.contains(&Kind::Battle)));
    starts
}

fn keywords(all: impl IntoIterator<Item = &'static str>) -> impl Iterator<Item = Completion> {
    all.into_iter().map(|words| {
        let phrase = glossary::PHRASES.iter().find(|phrase| phrase.words == words);
        let detail = phrase.map_or("", |phrase| phrase.meaning).to_owned();
        Completion { text: words.to_owned(), kind: Highlight::Keyword, detail }
    })
}

fn name(variable: Variable, detail: &str) -> Completion {
    Completion { text: variable.to_string(), kind: Highlight::Variable, detail: detail.to_owned() }
}

fn function(function: Function) -> Completion {
    Completion {
        text: function.name().to_owned(),
        kind: Highlight::Function,
        detail: glossary::meaning_of(function).to_owned(),
    }
}
