//! The tokens and the grammar. Only a text literal can be a syntax error.

use chumsky::prelude::*;
use logos::Logos;

use super::rules::SYNTAX_ERROR;
use crate::diagnostic::{Findings, Fix, Message};
use crate::source::Span;
use crate::syntax::grammar::{Grammar, OverLimit, build, error, nested, node, token, token_if};
use crate::syntax::{Expected, SyntaxKind, Tokens, Tree};

/// The tokens, then the nodes.
#[derive(Logos, Clone, Copy, Debug, PartialEq, Eq)]
#[logos(skip r"\s+")]
pub(crate) enum Kind {
    #[regex(r#"([^\s/"“”]|/[^\s/])([^\s/]|/[^\s/])*|/"#, priority = 1)]
    Word,
    #[regex("[+-]?[0-9]+")]
    Integer,
    #[token("{")]
    OpenBrace,
    #[token("}")]
    CloseBrace,
    #[regex(r#""([^"\\\n\r]|\\[n"\\])*""#, priority = 20)]
    #[regex(r#"[“”]([^"“”\\\n\r]|\\[n"\\])*["“”]"#, priority = 20)]
    Text,
    /// A text that has an unknown escape.
    #[regex(r#""([^"\\\n\r]|\\[^\n\r])*""#, priority = 10)]
    #[regex(r#"[“”]([^"“”\\\n\r]|\\[^\n\r])*["“”]"#, priority = 10)]
    InvalidText,
    #[regex(r#""([^"\\\n\r]|\\[^\n\r])*\\?"#, priority = 5)]
    #[regex(r#"[“”]([^"“”\\\n\r]|\\[^\n\r])*\\?"#, priority = 5)]
    UnclosedText,
    #[regex(r"//[^\n\r]*", allow_greedy = true)]
    Comment,

    Program,
    /// From a `{` to its `}`, or to the end if it has none.
    Block,
    Error,
}

impl SyntaxKind for Kind {
    const ROOT: Self = Self::Program;
    const UNKNOWN: Self = Self::Word;
    const COMMENT: Option<Self> = Some(Self::Comment);
    const ERROR: Self = Self::Error;
}

static CLOSING_QUOTE: Expected = Expected::Text(&["\""]);
static ESCAPE: Expected = Expected::Text(&[r"\n", r#"\""#, r"\\"]);

pub(super) fn parse(text: &str) -> Result<Tree<'_, Kind>, OverLimit> {
    build(text, Tokens::lex(text), |input| input.parse(program()))
}

fn program<'t>() -> impl Grammar<'t, Kind> {
    let item = recursive(|item| {
        let block =
            token(Kind::OpenBrace).then(nested(item.repeated())).then(token(Kind::CloseBrace).or_not());
        choice((
            token_if(|kind| matches!(kind, Kind::Word | Kind::Integer | Kind::Text)).repeated().at_least(1),
            node(Kind::Block, block),
            error(&CLOSING_QUOTE, token(Kind::UnclosedText)),
            error(&ESCAPE, token(Kind::InvalidText)),
        ))
    });
    // As in a battle, a brace without its partner is for the resolver to report.
    item.or(token(Kind::CloseBrace)).repeated()
}

pub(super) fn report_errors(tree: &Tree<'_, Kind>, findings: &mut Findings<'_>) {
    for error in tree.errors() {
        let (span, expected) = (error.span(), error.expected());
        findings.report(&SYNTAX_ERROR, span, || {
            if *expected == ESCAPE {
                return Message::new("this text has an unknown escape")
                    .help(format!("an escape is {expected}"));
            }
            Message::new("this text is not closed on its line")
                .help(r"end it with a quote, and write a line break as `\n`")
                .fix(Fix::unsafe_edit("close it at the end of the line", Span::empty_at(span.end), "\""))
        });
    }
}

/// What stands between the quotes of a [`Kind::Text`].
pub(super) fn between_quotes(literal: &str) -> &str {
    let mut inner = literal.chars();
    inner.next();
    inner.next_back();
    inner.as_str()
}

/// The characters that a [`Kind::Text`] stands for.
pub(super) fn characters(literal: &str) -> impl Iterator<Item = char> {
    let mut written = between_quotes(literal).chars();
    std::iter::from_fn(move || match written.next()? {
        '\\' => written.next().map(|escaped| if escaped == 'n' { '\n' } else { escaped }),
        plain => Some(plain),
    })
}
