//! Advice for syntax errors, beyond what the grammar expected.

use super::functions::FunctionId;
use super::grammar::{
    ARGUMENT, Argument, FUNCTION, RIGHT_PAREN, arguments, function_name, is_function_name, nodes_of,
    statement_groups,
};
use super::idioms::{BLOCK, advice_for};
use super::kind::{Kind, Node, Token, Tree};
use super::rules::SYNTAX_ERROR;
use super::variables::Variable;
use crate::diagnostic::{Edit, Findings, Fix, Message};
use crate::source::{Span, abridge, first_line};

type SyntaxError<'t> = crate::syntax::SyntaxError<'t, Kind>;

/// Reports the first error of each statement, since the others mostly follow from it.
pub(super) fn report<'t>(tree: &'t Tree<'t>, findings: &mut Findings<'_>) {
    let mut errors = tree.errors().peekable();
    for group in statement_groups(tree) {
        if errors.peek().is_none() {
            return;
        }
        let count = nodes_of(&group).filter(|node| node.kind() == Kind::Error).count();
        let errors: Vec<SyntaxError<'_>> = errors.by_ref().take(count).collect();
        let statement = Statement { tree, group: &group, errors: &errors };
        for &error in &errors {
            let found = error.found().filter(|_| error.expected() != RIGHT_PAREN);
            match found.map(|found| (found, found.kind())) {
                // These cause no further errors, so the next error is a mistake of its own.
                Some((_, Kind::ForeignComment | Kind::SingleQuotedString))
                    if error.expected() == FUNCTION => {}
                Some((comment, Kind::ForeignComment)) => {
                    findings.report(&SYNTAX_ERROR, comment.span(), || foreign_comment(comment));
                }
                Some((string, Kind::SingleQuotedString)) if error.expected() == ARGUMENT => {
                    findings.report(&SYNTAX_ERROR, string.span(), || single_quotes(string));
                }
                _ => {
                    statement.report(error, findings);
                    break;
                }
            }
        }
    }
}

struct Statement<'s, 't> {
    tree: &'t Tree<'t>,
    group: &'s [Node<'t>],
    errors: &'s [SyntaxError<'t>],
}

impl<'t> Statement<'_, 't> {
    fn report(&self, error: SyntaxError<'t>, findings: &mut Findings<'_>) {
        // The calls around the error, outermost first.
        let around = |call: &Node<'_>| {
            call.kind() == Kind::Call
                && call.span().start < error.gap().start
                && error.gap().start <= call.span().end
        };
        let calls: Vec<Node<'_>> = nodes_of(self.group).filter(around).collect();
        let foreign_form = calls
            .iter()
            .filter_map(|&call| function_name(call))
            .find_map(|name| Some((name, advice_for(name.text())?)));
        let mut report = |span, message: &dyn Fn() -> Message| findings.report(&SYNTAX_ERROR, span, message);
        match (error.found(), foreign_form, &calls[..]) {
            // `(let ((x 1)) …)` is wrong because there is no `let`.
            (_, Some((name, advice)), _) if error.expected() == FUNCTION => {
                report(name.span(), &|| {
                    Message::new(format!("there is no function `{}`", name.text())).help(advice)
                });
            }
            (Some(found), _, &[.., call])
                if error.expected() == FUNCTION && found.kind() != Kind::Semicolon =>
            {
                report(call.span(), &|| self.missing_name(call));
            }
            (_, _, &[call, ..]) if error.expected() == FUNCTION || error.expected() == RIGHT_PAREN => {
                report(Span::new(call.span().start, call.span().start + 1), &|| self.unclosed(call));
            }
            (Some(found), ..) if error.expected() == ARGUMENT => {
                report(found.span(), &|| self.bad_argument(error, found));
            }
            (Some(found), ..) => report(error.span(), &|| self.stray(error, found)),
            (None, ..) => report(error.span(), &|| error.bare_message()),
        }
    }

    fn unclosed(&self, call: Node<'t>) -> Message {
        let missing = self.errors.iter().filter(|error| error.expected() == RIGHT_PAREN);
        let closers = ")".repeat(missing.count());
        let last = call.tokens().next_back().map_or(call.span(), Token::span);
        Message::new("this `(` is never closed")
            .label("the call starts here")
            .related(last, format!("`{}` is missing by here", abridge(&closers)))
            .fix(Fix::unsafe_edit("close the call", Span::empty_at(last.end), closers))
    }

    fn missing_name(&self, call: Node<'t>) -> Message {
        let message = Message::new("a call must start with the name of a function");
        let text = |argument: Argument<'_>| self.tree.slice(argument.span());
        let is_whole = self.errors.len() == 1;
        let inside = Span::empty_at(call.span().start + 1);
        match arguments(self.tree, call).take(4).collect::<Vec<_>>()[..] {
            [left, Argument::Atom(operator), right] if FunctionId::named(operator.text()).is_some() => {
                let name = operator.text();
                let gap = Span::new(left.span().end, operator.span().start);
                let removed = if self.tree.slice(gap).trim().is_empty() { gap } else { operator.span() };
                let edits = vec![
                    Edit::new(Span::empty_at(left.span().start), format!("{name} ")),
                    Edit::new(removed.to(operator.span()), if operator.touches_next() { " " } else { "" }),
                ];
                message
                    .help(format!(
                        "the operator comes first: `({name} {} {})`",
                        abridge(text(left)),
                        abridge(text(right))
                    ))
                    .fix(Fix::safe_edits(format!("put `{name}` first"), edits))
            }
            [_, Argument::Atom(operator), ..] if operator.kind() == Kind::Name => {
                let order = "the operator comes first, and each has its own call: `(+ 1 (* 2 3))`";
                message.help(advice_for(operator.text()).unwrap_or(order))
            }
            [] if call.tokens().len() == 2 => message.label("this one is empty"),
            [only] if is_whole => {
                let before = &self.tree.text()[..call.span().range().start];
                let space = if before.ends_with(char::is_alphanumeric) { " " } else { "" };
                let fix =
                    Fix::unsafe_edit("remove the parentheses", call.span(), [space, text(only)].concat());
                message.help("parentheses always call a function; they do not group").fix(fix)
            }
            [Argument::Call(_), Argument::Call(_), ..] => {
                message.help(BLOCK).fix(Fix::unsafe_edit("add `+ \"\"`", inside, "+ \"\" "))
            }
            [first, _, ..] if text(first).starts_with(['+', '-']) => {
                let after_sign = Span::empty_at(first.span().start + 1);
                message
                    .help(format!(
                        "`{}` is a number; an operator needs a space after it",
                        abridge(text(first))
                    ))
                    .fix(Fix::unsafe_edit("add a space", after_sign, " "))
            }
            _ => message.help("parentheses always call a function, as in `(+ 1 2)`; they do not group"),
        }
    }

    fn bad_argument(&self, error: SyntaxError<'t>, found: Token<'t>) -> Message {
        let text = abridge(found.text());
        match found.kind() {
            Kind::UnclosedString => unclosed_string(found),
            Kind::Comma => self.commas(),
            Kind::MisplacedSemicolon => Message::new("a `;` cannot stand inside a call")
                .help("only top-level calls end with `;`, and a comment starts with `//`")
                .fix(Fix::unsafe_edits("remove it", vec![removal(found)])),
            Kind::MalformedNumber if text[1..].contains(['+', '-', '*', '/', '<', '>', '=']) => {
                Message::new(format!("`{text}` is not a number"))
                    .help("the operator comes first, with spaces: `(+ 1 2)`")
            }
            Kind::MalformedNumber => Message::new(format!("`{text}` is not a number"))
                .help("numbers look like `12`, `-0.5` or `1e6`"),
            _ if text.starts_with(char::is_control) => Message::new(format!(
                "`{text}` is a control character"
            ))
            .fix(Fix::unsafe_edit("remove it", found.span(), "")),
            _ => error.bare_message().help("a string needs double quotes, and a name needs none"),
        }
    }

    fn commas(&self) -> Message {
        let found =
            self.errors.iter().filter(|error| error.expected() == ARGUMENT).filter_map(|error| error.found());
        let commas: Vec<Token<'_>> = found.filter(|found| found.kind() == Kind::Comma).collect();
        let message = Message::new("a call has no commas");
        let is_integer = |token: Option<Token<'_>>| token.is_some_and(|it| it.kind() == Kind::Integer);
        let is_prose = |word: Token<'_>| {
            word.kind() == Kind::Name && !is_function_name(word) && Variable::named(word.text()).is_none()
        };
        if commas.iter().any(|&it| it.touches_next() && is_integer(it.previous()) && is_integer(it.next())) {
            return message.help("only spaces separate arguments, and numbers look like `1000` or `0.5`");
        }
        if commas.iter().filter_map(|comma| comma.previous()).any(is_prose) {
            return message.help("a string needs double quotes, and only spaces separate arguments");
        }
        let edits = commas.into_iter().map(removal).collect();
        message.help("only spaces separate arguments").fix(Fix::safe_edits("remove the commas", edits))
    }

    /// For top-level text outside any call.
    fn stray(&self, error: SyntaxError<'t>, first: Token<'t>) -> Message {
        let text = first_line(self.tree.slice(error.span()));
        let message =
            Message::new(format!("`{}` is not a call", abridge(text))).label("outside any parentheses");
        let after_call =
            first.previous().is_some_and(|it| it.kind() == Kind::RightParen && it.touches_next());
        let last_skipped = self.errors.last().and_then(|it| it.skipped().next_back());
        let ends_early = last_skipped.is_some_and(|it| it.kind() == Kind::RightParen);
        match first.kind() {
            Kind::RightParen if error.skipped().all(|token| token.kind() == Kind::RightParen) => {
                Message::new("this `)` closes nothing")
                    .label("every call is closed already")
                    .fix(Fix::unsafe_edit("remove it", error.span(), ""))
            }
            _ if after_call && matches!(text, "," | "." | ":" | "；") => Message::new(format!(
                "a top-level call ends with `;`, not `{text}`"
            ))
            .fix(Fix::safe_edit("write `;`", error.span(), ";")),
            _ if text.starts_with(['[', '{', '（']) || text.ends_with([']', '}', '）']) => {
                message.help("the only brackets are `(` and `)`, as in `(if true (say \"Hello\"));`")
            }
            Kind::Name if FunctionId::named(first.text()).is_some() => self.name_outside(first, ends_early),
            _ if ends_early && self.group[0].kind() == Kind::Call => {
                let before = self.group[0].tokens().next_back().map_or(error.gap(), Token::span);
                message.related(before, "this `)` ends the statement; it may be one too many")
            }
            _ if error.skipped().any(|token| token.text().contains('=')) => {
                message.help("`set` assigns, as in `(set player.hitpoints 5);`")
            }
            _ => message.help(advice_for(first.text()).filter(|_| first.text() != "--").unwrap_or(
                "a script is a list of calls such as `(say \"Hello\");`, and a comment starts with `//`",
            )),
        }
    }

    /// For `say "Hello";`, `say("Hello");` and `say "Hello");`.
    fn name_outside(&self, name: Token<'t>, has_closer: bool) -> Message {
        let message = Message::new(format!("a call needs `(` before `{}`", name.text()))
            .help("the function's name goes inside the parentheses, as in `(say \"Hello\");`");
        let open = Edit::new(Span::empty_at(name.span().start), "(");
        let edits = match (name.next(), self.group.last()) {
            _ if has_closer => vec![open],
            (Some(paren), _) if paren.kind() == Kind::LeftParen && self.errors.len() > 1 => {
                vec![open, Edit::new(paren.span(), if name.touches_next() { " " } else { "" })]
            }
            (_, Some(last)) => vec![open, Edit::new(Span::empty_at(last.span().end), ")")],
            (_, None) => return message,
        };
        message.fix(Fix::unsafe_edits("put the name inside parentheses", edits))
    }
}

fn unclosed_string(string: Token<'_>) -> Message {
    let (text, end) = (string.text(), string.span().end);
    let insert = |at, text| Fix::unsafe_edit(format!("add `{text}`"), Span::empty_at(at), text);
    let words = std::iter::successors(string.previous(), |token| token.previous());
    let first_word = words.take_while(|&token| token.kind() == Kind::Name && !is_function_name(token)).last();
    if let Some(word) = first_word.filter(|_| text == "\"") {
        return Message::new("this string has no opening quote")
            .label("it ends here")
            .fix(insert(word.span().start, "\""));
    }
    let message = Message::new("this string is never closed").label("it starts here");
    if text.ends_with("\\\"") {
        return message
            .help("`\\\"` is a quote inside the string; a backslash is written `\\\\`")
            .fix(insert(end - 1, "\\"));
    }
    let message = message.help("end it with `\"`; a quote inside a string is written `\\\"`");
    if text.contains(['\n', '\r']) { message } else { message.fix(insert(end, "\"")) }
}

fn single_quotes(string: Token<'_>) -> Message {
    let mut content = string.text().chars();
    content.next();
    content.next_back();
    let content = content.as_str();
    let touches_word = string.touches_next() && string.next().is_some_and(|next| next.kind().is_atom());
    let is_plain =
        !content.contains('"') && !content.contains("\\'") && !content.ends_with('\\') && !touches_word;
    let written = format!("\"{}\"", content.replace("\\'", "'").replace('"', "\\\""));
    Message::new("a string needs double quotes")
        .fix(Fix::safe_edit("use double quotes", string.span(), written).safe_only_if(is_plain))
}

/// The fix is unsafe because the original skips the call after a comment.
fn foreign_comment(comment: Token<'_>) -> Message {
    let message = Message::new("a comment starts with `//`");
    let (text, range) = (comment.text(), comment.span().range());
    let ends_line = first_line(&comment.source()[range.end..]).trim_ascii().is_empty();
    if text.contains(['\n', '\r']) || !ends_line {
        return message.help("it goes to the end of its line");
    }
    // In `(get 0); remark`, the `;` belongs to the call.
    let ends_call = text.starts_with(';') && comment.source()[..range.start].ends_with(')');
    let remark = text.trim_start_matches(['#', ';', '/', '*']).trim_end_matches("*/").trim_ascii();
    let written = format!("{}// {remark}", if ends_call { "; " } else { "" });
    message.fix(Fix::unsafe_edit("write `//`", comment.span(), written))
}

/// Removes a token, and keeps the tokens on either side of it apart.
fn removal(token: Token<'_>) -> Edit {
    let needs_space =
        token.touches_next() && token.next().is_some_and(|next| next.kind() != Kind::RightParen);
    Edit::new(token.span(), if needs_space { " " } else { "" })
}
