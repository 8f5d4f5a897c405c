//! Words the tree's error nodes.

use super::functions::FunctionId;
use super::grammar::{Argument, arguments};
use super::kind::Kind;
use super::rules::SYNTAX_ERROR;
use crate::diagnostic::{Edit, Findings, Fix, Message};
use crate::source::{Span, abridge};
use crate::syntax::{Node, Token, Tree};

pub(super) fn report(tree: &Tree<'_, Kind>, findings: &mut Findings<'_>) {
    let is_error = |node: Node<'_, Kind>| !matches!(node.kind(), Kind::Script | Kind::Call);
    if !tree.nodes().any(is_error) {
        return;
    }
    let mut in_stray_text = false;
    for statement in tree.root().children() {
        if statement.kind() == Kind::Stray {
            // `say (get 0));` is one mistake, though a call interrupts it.
            let follows_call = statement.tokens().next().and_then(Token::previous).map(Token::kind);
            if !(in_stray_text && follows_call == Some(Kind::Close)) {
                report_stray(statement, findings);
            }
        } else {
            report_unclosed(statement, findings);
            for node in std::iter::once(statement).chain(statement.descendants()) {
                match node.kind() {
                    Kind::Call if node.children().next().map(Node::kind) == Some(Kind::MissingName) => {
                        report_missing_name(tree, node, findings);
                    }
                    Kind::BadArgument => findings.report(&SYNTAX_ERROR, node.span(), || bad_argument(node)),
                    _ => {}
                }
            }
        }
        let next = statement.tokens().next_back().and_then(Token::next);
        in_stray_text = (in_stray_text || statement.kind() == Kind::Stray)
            && next.is_some_and(|next| next.kind() != Kind::Semicolon);
    }
}

fn report_stray(stray: Node<'_, Kind>, findings: &mut Findings<'_>) {
    let Some(first) = stray.tokens().next() else { return };
    let span = stray.span();
    findings.report(&SYNTAX_ERROR, span, || match first.kind() {
        Kind::UnclosedString => Message::new("this string is never closed")
            .label("it starts here")
            .help("end it with `\"`; a quote inside a string is written `\\\"`"),
        Kind::Close if stray.tokens().all(|token| token.kind() == Kind::Close) => {
            Message::new("this `)` closes nothing")
                .label("every call is closed already")
                .fix(Fix::unsafe_edit("remove it", span, ""))
        }
        Kind::Name if FunctionId::named(first.text()).is_some() => {
            Message::new(format!("a call needs `(` before `{}`", first.text()))
                .help("the function's name goes inside the parentheses, as in `(say \"Hello\");`")
        }
        _ => Message::new(format!("`{}` is not a call", abridge(stray.text())))
            .label("outside any parentheses")
            .help("a script is a list of calls such as `(say \"Hello\");`, and a comment starts with `//`"),
    });
}

/// One error for a statement, however many of its calls are open.
fn report_unclosed(statement: Node<'_, Kind>, findings: &mut Findings<'_>) {
    let count = statement.descendants().filter(|node| node.kind() == Kind::MissingClose).count();
    let next = statement.tokens().next_back().and_then(Token::next);
    if count == 0 || next.is_some_and(|next| next.kind() == Kind::UnclosedString) {
        return;
    }
    let Span { start, end } = statement.span();
    findings.report(&SYNTAX_ERROR, Span::new(start, start + 1), || {
        let last = statement.tokens().next_back().map_or(statement.span(), Token::span);
        let closers = ")".repeat(count);
        Message::new("this `(` is never closed")
            .label("the call starts here")
            .related(last, format!("`{}` is missing by here", abridge(&closers)))
            .fix(Fix::unsafe_edit("close the call", Span::empty_at(end), closers))
    });
}

fn report_missing_name(tree: &Tree<'_, Kind>, call: Node<'_, Kind>, findings: &mut Findings<'_>) {
    // With nothing after the `(`, or a bad word, there is an error already.
    if call.tokens().nth(1).is_none_or(|second| second.kind() == Kind::Unknown) {
        return;
    }
    findings.report(&SYNTAX_ERROR, call.span(), || {
        let message = Message::new("a call must start with the name of a function");
        match arguments(tree, call).take(4).collect::<Vec<_>>()[..] {
            [left, Argument::Atom(operator), right] if FunctionId::named(operator.text()).is_some() => {
                let name = operator.text();
                let [first, second] = [left, right].map(|side| abridge(tree.slice(side.span())));
                let gap = Span::new(left.span().end, operator.span().start);
                let removed = if tree.slice(gap).trim().is_empty() { gap } else { operator.span() };
                let edits = vec![
                    Edit::new(Span::empty_at(left.span().start), format!("{name} ")),
                    Edit::new(removed.to(operator.span()), if is_spaced(operator) { "" } else { " " }),
                ];
                message
                    .help(format!("the operator comes first: `({name} {first} {second})`"))
                    .fix(Fix::safe_edits(format!("put `{name}` first"), edits))
            }
            [] => message.label("this one is empty"),
            _ => message.help("parentheses always call a function; they do not group"),
        }
    });
}

fn is_spaced(token: Token<'_, Kind>) -> bool {
    token.next().is_some_and(|next| next.span().start > token.span().end)
}

fn bad_argument(node: Node<'_, Kind>) -> Message {
    let text = abridge(node.text());
    if node.token(Kind::InnerSemicolon).is_some() {
        Message::new("a `;` cannot stand inside a call")
            .help("only top-level calls end with `;`, and a comment starts with `//`")
            .fix(Fix::unsafe_edit("remove it", node.span(), " "))
    } else if text.contains(|c: char| c.is_ascii_control()) {
        Message::new(format!("`{text}` holds a control character"))
    } else {
        Message::new(format!("`{text}` is not a number"))
            .help("numbers look like `12`, `-0.5` or `1e6`, and only spaces separate arguments")
    }
}
