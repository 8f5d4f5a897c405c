//! Answers for an editor. They use only the tokens, so they work despite syntax errors.

mod outline;

use std::collections::BTreeSet;

use super::TextPcg;
use super::functions::{Action, FUNCTIONS, Function, FunctionId};
use super::grammar::{arguments, function_name, is_function_name};
use super::kind::{Kind, Node, Token, Tree};
use super::variables::{Owner, Variable, without_global};
use crate::diagnostic::Edit;
use crate::dialect::Assist;
use crate::dialect::assist::{
    Completion, Completions, Highlight, Hint, Hover, MAX_HINTS, OutlineItem, Symbol,
};
use crate::source::Span;

impl Assist for TextPcg {
    fn highlights(self, tree: &Tree<'_>) -> Vec<(Span, Highlight)> {
        let highlight = |token: Token<'_>| match token.kind() {
            Kind::Integer if is_place(token) => Some(Highlight::Variable),
            Kind::Integer | Kind::Float => Some(Highlight::Number),
            Kind::Boolean => Some(Highlight::Keyword),
            Kind::String | Kind::UnclosedString => Some(Highlight::String),
            Kind::Name if is_function_name(token) => {
                Some(function_at(token).map_or(Highlight::Function, highlight_of))
            }
            Kind::Name => Some(Highlight::Property),
            _ => None,
        };
        tree.root().tokens().filter_map(|token| Some((token.span(), highlight(token)?))).collect()
    }

    fn outline(self, tree: &Tree<'_>) -> Vec<OutlineItem> {
        outline::outline(tree)
    }

    fn hover(self, tree: &Tree<'_>, offset: u32) -> Option<Hover> {
        let token = word_at(tree, offset)?;
        let markdown = if let Some(function) = function_at(token) {
            format!("`{}`\n\n{}", function.signature(), function.help)
        } else if let Some(number) = register_at(token) {
            format!("Register {number}\n\nHolds any value. It starts as 0 and lasts from run to run.")
        } else if let Some(variable) = Variable::named(token.text()) {
            let field = variable.field();
            let access = if field.is_read_only { ", read-only" } else { "" };
            format!("`{variable}`: {}{access}\n\n{}", field.type_of().name(), field.help)
        } else {
            let owner = Owner::named(without_global(token.text()))?;
            format!("`{}`\n\n{}", owner.name(), owner.help())
        };
        Some(Hover { span: token.span(), markdown })
    }

    fn completions(self, tree: &Tree<'_>, offset: u32) -> Completions {
        let word = word_at(tree, offset);
        let typed = word.map_or(Span::empty_at(offset), Token::span);
        let before = typed.start.checked_sub(1).and_then(|last| tree.token_before(last));
        let before = before.filter(|before| !tree.is_in_comment(offset) && before.span().end <= typed.start);
        let item = |text: String, kind, detail: &str| Completion { text, kind, detail: detail.to_owned() };
        let items = match before {
            Some(before) if before.kind() == Kind::LeftParen => FUNCTIONS
                .iter()
                .map(|function| item(function.name.to_owned(), highlight_of(function), function.help))
                .collect(),
            Some(before) if takes_place(before) => {
                let written = tree.slice(typed);
                let prefix = &written[..written.len() - without_global(written).len()];
                let in_feoir =
                    tree.path_to(before).any(|call| matches!(action_of(call), Some(Action::Feoir)));
                let is_target =
                    function_at(before).is_some_and(|function| matches!(function.action, Action::Set));
                let variables = Variable::all()
                    .filter(|variable| !(is_target && variable.field().is_read_only))
                    .filter(|variable| in_feoir || variable.owner != Owner::Iterator)
                    .map(|variable| {
                        item(format!("{prefix}{variable}"), Highlight::Property, variable.field().help)
                    });
                let others = registers(tree).filter(|(token, _)| token.span() != typed);
                let numbers: BTreeSet<i32> = others.map(|(_, number)| number).collect();
                let register = |number: &i32| item(number.to_string(), Highlight::Variable, "register");
                variables.chain(numbers.iter().map(register)).collect()
            }
            Some(before)
                if word.is_some_and(|word| word.kind() == Kind::Name) && before.kind() != Kind::Semicolon =>
            {
                ["true", "false"].map(|truth| item(truth.to_owned(), Highlight::Keyword, "boolean")).to_vec()
            }
            _ => Vec::new(),
        };
        Completions { typed, items }
    }

    /// Numbers the choices of each `choose`.
    fn hints(self, tree: &Tree<'_>, within: Span) -> Vec<Hint> {
        let mut hints: Vec<Hint> = tree
            .nodes()
            .filter(|node| node.span().start <= within.end && within.start <= node.span().end)
            .filter(|&node| matches!(action_of(node), Some(Action::Choose)))
            .flat_map(|call| arguments(tree, call).skip(1).enumerate())
            .filter(|(_, choice)| within.touches(choice.span().start))
            .map(|(index, choice)| Hint { offset: choice.span().start, text: format!("{index}:") })
            .take(MAX_HINTS)
            .collect();
        hints.sort_by_key(|hint| hint.offset);
        hints
    }

    /// A register, whose first `set` counts as its definition.
    fn symbol(self, tree: &Tree<'_>, offset: u32) -> Option<Symbol> {
        let asked = word_at(tree, offset)?;
        let number = register_at(asked)?;
        let mentions: Vec<_> =
            registers(tree).filter(|&(_, other)| other == number).map(|(token, _)| token).collect();
        let definition = mentions.iter().find(|&&token| is_set(token)).or(mentions.first())?.span();
        Some(Symbol {
            span: asked.span(),
            definition,
            mentions: mentions.into_iter().map(Token::span).collect(),
        })
    }

    fn rename(self, tree: &Tree<'_>, symbol: &Symbol, name: &str) -> Result<Vec<Edit>, String> {
        let Ok(number @ 0..) = name.trim().parse::<i32>() else {
            return Err(format!("a register is named by a number from 0 to {}", i32::MAX));
        };
        let is_another = |span| symbol.mentions.binary_search(&span).is_err();
        if registers(tree).any(|(token, used)| used == number && is_another(token.span())) {
            return Err(format!("register {number} is already in use"));
        }
        Ok(symbol.mentions.iter().map(|&span| Edit::new(span, number.to_string())).collect())
    }
}

/// The name or number under the cursor or just before it.
fn word_at<'t>(tree: &'t Tree<'t>, offset: u32) -> Option<Token<'t>> {
    tree.word_at(offset, |kind| kind.is_atom() && kind != Kind::String)
}

fn function_at(token: Token<'_>) -> Option<&'static Function> {
    is_function_name(token).then(|| FunctionId::named(token.text())).flatten().map(FunctionId::row)
}

fn action_of(node: Node<'_>) -> Option<Action> {
    function_name(node)
        .filter(|_| node.kind() == Kind::Call)
        .and_then(function_at)
        .map(|function| function.action)
}

fn takes_place(name: Token<'_>) -> bool {
    function_at(name).is_some_and(|function| matches!(function.action, Action::Get | Action::Set))
}

/// Whether `token` is what a `set` sets.
fn is_set(token: Token<'_>) -> bool {
    token.previous().and_then(function_at).is_some_and(|function| matches!(function.action, Action::Set))
}

fn is_place(token: Token<'_>) -> bool {
    token.previous().is_some_and(takes_place)
}

fn register_at(token: Token<'_>) -> Option<i32> {
    (token.kind() == Kind::Integer && is_place(token)).then(|| token.text().parse().ok()).flatten()
}

fn registers<'t>(tree: &'t Tree<'t>) -> impl Iterator<Item = (Token<'t>, i32)> {
    tree.root().tokens().filter_map(|token| Some((token, register_at(token)?)))
}

fn highlight_of(function: &Function) -> Highlight {
    match function.action {
        Action::If | Action::Choose | Action::Feoir => Highlight::Keyword,
        _ if function.name.starts_with(char::is_alphabetic) => Highlight::Function,
        _ => Highlight::Operator,
    }
}
