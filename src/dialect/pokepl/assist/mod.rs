//! Answers for an editor. They use only the tokens, so they work on a line with a syntax error too.

mod complete;
mod glossary;
mod outline;

use super::PokePl;
use super::kind::{Kind, Token, Tree};
use super::names::{Function, On, Variable};
use super::program::Type;
use crate::diagnostic::{Edit, one_of};
use crate::dialect::assist::{Assist, Completions, Highlight, Hover, OutlineItem, Symbol};
use crate::source::{Span, count_line_breaks};

impl Assist for PokePl {
    fn highlights(self, tree: &Tree<'_>) -> Vec<(Span, Highlight)> {
        tree.root().tokens().filter_map(|token| Some((token.span(), highlight(token)?))).collect()
    }

    fn outline(self, tree: &Tree<'_>) -> Vec<OutlineItem> {
        outline::outline(tree)
    }

    fn hover(self, tree: &Tree<'_>, offset: u32) -> Option<Hover> {
        let token = word_at(tree, offset)?;
        let hover = |span, usage: &str, meaning: &str| Hover {
            span,
            markdown: format!("```pokepl\n{usage}\n```\n{meaning}"),
        };
        if token.kind().is_keyword() {
            let found = |phrase: &glossary::Phrase| {
                Some(hover(phrase_around(tree, token, phrase.words)?, phrase.usage, phrase.meaning))
            };
            return glossary::PHRASES.iter().find_map(found);
        }
        if token.follows(Kind::Used) {
            let function = Function::named(token.text())?;
            let (argument, remark) = match function.on() {
                On::Never => ("", ""),
                On::Optional => {
                    (" [ON value]", " The variable gets the result; without `ON` it is also the argument.")
                }
                On::Required => (" ON value", ""),
            };
            let usage = format!("POKEMON USED {}{argument}", function.name());
            return Some(hover(token.span(), &usage, &[glossary::meaning_of(function), remark].concat()));
        }
        let variable = variable_of(token)?;
        Some(hover(token.span(), &variable.to_string(), &describe_variable(tree, variable, token)))
    }

    fn symbol(self, tree: &Tree<'_>, offset: u32) -> Option<Symbol> {
        let token = word_at(tree, offset)?;
        let variable = variable_of(token)?;
        let mentions: Vec<Span> = mentions(tree, variable).map(Token::span).collect();
        let definition = declaration(tree, variable, token).map_or(*mentions.first()?, Token::span);
        Some(Symbol { span: token.span(), definition, mentions })
    }

    fn rename(self, tree: &Tree<'_>, symbol: &Symbol, name: &str) -> Result<Vec<Edit>, String> {
        let Some(new) = Variable::named(name) else {
            return Err(match &Variable::near_misses(name)[..] {
                [] => Variable::explain_unknown(name),
                near => format!("{}; did you mean {}?", Variable::explain_unknown(name), one_of(near)),
            });
        };
        if Variable::named(tree.slice(symbol.span)) != Some(new) && mentions(tree, new).next().is_some() {
            return Err(format!("{new} is another variable of this program"));
        }
        Ok(symbol.mentions.iter().map(|&span| Edit::new(span, new.to_string())).collect())
    }

    fn completions(self, tree: &Tree<'_>, offset: u32) -> Completions {
        complete::completions(tree, offset)
    }
}

fn highlight(token: Token<'_>) -> Option<Highlight> {
    Some(match token.kind() {
        Kind::Word if token.follows(Kind::Used) => Highlight::Function,
        Kind::Word => Highlight::Variable,
        Kind::Number | Kind::BadNumber => Highlight::Number,
        Kind::String | Kind::UnclosedString => Highlight::String,
        Kind::Name | Kind::Level if token.follows(Kind::Same) => Highlight::Operator,
        kind if kind.is_operator_word() => Highlight::Operator,
        kind if kind.is_keyword() => Highlight::Keyword,
        _ => return None,
    })
}

/// The keyword or name that a cursor is in or just behind.
fn word_at<'t>(tree: &'t Tree<'_>, offset: u32) -> Option<Token<'t>> {
    tree.word_at(offset, |kind| kind == Kind::Word || kind.is_keyword())
}

/// Where `words` stand, if `token` is one of them.
fn phrase_around(tree: &Tree<'_>, token: Token<'_>, words: &str) -> Option<Span> {
    let position = words.split(' ').position(|word| word.eq_ignore_ascii_case(token.text()))?;
    let first = tree.token(token.index().checked_sub(position as u32)?)?;
    words.split(' ').zip(first.index()..).try_fold(first.span(), |span, (word, index)| {
        tree.token(index)
            .filter(|token| word.eq_ignore_ascii_case(token.text()))
            .map(|token| span.to(token.span()))
    })
}

fn variable_of(token: Token<'_>) -> Option<Variable> {
    (token.kind() == Kind::Word && !token.follows(Kind::Used)).then(|| Variable::named(token.text()))?
}

fn mentions<'t>(tree: &'t Tree<'_>, variable: Variable) -> impl Iterator<Item = Token<'t>> {
    tree.root().tokens().filter(move |&token| variable_of(token) == Some(variable))
}

/// The last `WILD … APPEARED` up to `mention`, or else the first after it.
fn declaration<'t>(tree: &'t Tree<'_>, variable: Variable, mention: Token<'t>) -> Option<Token<'t>> {
    let all =
        mentions(tree, variable).filter(|name| name.next().is_some_and(|verb| verb.kind() == Kind::Appeared));
    all.reduce(|best, name| if name.index() <= mention.index() { name } else { best })
}

fn describe_variable(tree: &Tree<'_>, variable: Variable, mention: Token<'_>) -> String {
    let place = match declaration(tree, variable, mention) {
        Some(name) => {
            format!("appears on line {}", count_line_breaks(&tree.text()[..name.span().start as usize]) + 1)
        }
        None => "never appears".to_owned(),
    };
    let is_given = |wanted| mentions(tree, variable).any(|name| type_given_to(name) == Some(wanted));
    let given = match (is_given(Type::Number), is_given(Type::String)) {
        (true, true) => "both numbers and strings",
        (true, false) => "only numbers",
        (false, true) => "only strings",
        (false, false) => "no value",
    };
    format!(
        "A variable (Pokédex number {}) that {place}. The program gives it {given}.",
        variable.index() + 1
    )
}

/// The type that the statement gives its target, if `name` is that.
fn type_given_to(name: Token<'_>) -> Option<Type> {
    let verb = name.next();
    match (name.previous().map(Token::kind), verb.map(Token::kind)) {
        (Some(Kind::Level), _) | (_, Some(Kind::Leveled)) => Some(Type::Number),
        (Some(Kind::Name), _) => Some(Type::String),
        (_, Some(Kind::Used)) => match Function::named(verb?.next()?.text())? {
            Function::Unary(function) => Some(function.gives()),
            Function::Substitute => Some(Type::String),
            Function::Growl | Function::Roar => None,
        },
        _ => None,
    }
}
