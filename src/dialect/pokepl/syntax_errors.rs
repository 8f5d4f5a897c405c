//! Words the error nodes. Only the first mistake of a line is reported.

use super::grammar::parse;
use super::kind::{Kind, Node, Token, Tree};
use super::names::{Function, On, Variable};
use super::rules::SYNTAX_ERROR;
use crate::diagnostic::{Findings, Fix, Message, near_misses, one_of};
use crate::source::{Span, abridge};

const STATEMENT_STARTS: [&str; 8] = ["WILD", "NAME", "LEVEL", "IS", "BATTLE", "OKAY", "FIGHT", "RUN"];
const OPERATORS: [&str; 10] =
    ["WITH", "LESS", "BY", "OVER", "JOIN", "AND", "OR", "SAME", "STRONGER", "WEAKER"];

pub(super) fn report(tree: &Tree<'_>, findings: &mut Findings<'_>) {
    let mut reported_up_to = None;
    // A broken line can upset the pairing of blocks and their ends, which is no second mistake.
    let (mut excused_ends, mut excused_blocks) = (0_usize, 0_usize);
    for node in tree.nodes().filter(|node| node.kind().is_error_node()) {
        let first = node.token_range().start;
        if node.kind() == Kind::MissingEnd || reported_up_to.is_some_and(|end| first <= end) {
            continue;
        }
        let kinds = &tree.tokens().kinds[first as usize..];
        reported_up_to = Some(first + kinds.iter().take_while(|&&kind| kind != Kind::Newline).count() as u32);
        match node.kind() {
            Kind::StrayEnd if excused_ends > 0 => {
                excused_ends -= 1;
                continue;
            }
            Kind::UnknownStatement if hides_a_header(node) => excused_ends += 1,
            Kind::UnknownHeader if !hides_a_header(node) => excused_blocks += 1,
            _ => excused_blocks += usize::from(hides_an_end(node)),
        }
        let found = tree.token(first).filter(|token| token.kind() != Kind::Newline);
        let previous = first.checked_sub(1).and_then(|index| tree.token(index));
        let mistake = Mistake { node, found, previous };
        findings.report(&SYNTAX_ERROR, mistake.span(), || doubt_partial_fixes(tree, mistake.message()));
    }
    report_missing_ends(tree, excused_blocks, findings);
}

/// Whether a line that starts as no statement does was meant to open a block.
pub(super) fn hides_a_header(line: Node<'_>) -> bool {
    let mut tokens = line.tokens();
    let opens = |first: Token<'_>| {
        ["IF", "WHILE", "FOR"].iter().any(|word| word.eq_ignore_ascii_case(first.text()))
            || !misspelling_of(first, &["BATTLE"]).is_empty()
    };
    tokens.next().is_some_and(opens) || tokens.next_back().is_some_and(|last| last.kind() == Kind::Question)
}

fn report_missing_ends(tree: &Tree<'_>, excused: usize, findings: &mut Findings<'_>) {
    // A block can only lack its end at the end of the text, so all such blocks lie in one another.
    if tree.nodes().next_back().is_none_or(|last| last.kind() != Kind::MissingEnd) {
        return;
    }
    let mut unended = Vec::new();
    let mut last = tree.root().children().last();
    while let Some(block) = last.filter(|node| node.child(Kind::MissingEnd).is_some()) {
        unended.extend(block.child(Kind::Header).map(|header| (block, header)));
        last = block.children().filter(|child| child.kind() != Kind::MissingEnd).last();
    }
    for &(block, header) in unended.iter().rev().skip(excused) {
        findings.report(&SYNTAX_ERROR, header.span(), || missing_end(tree, block, header));
    }
}

/// Whether the mistake is a misspelt `OKAY`, or one on the line of another statement.
fn hides_an_end(node: Node<'_>) -> bool {
    match node.kind() {
        Kind::UnknownStatement => node.tokens().len() == 1 && resembles_okay(node.text()),
        Kind::StrayEnd => false,
        _ => node.token(Kind::Okay).is_some(),
    }
}

fn resembles_okay(word: &str) -> bool {
    ["OK", "END", "DONE"].iter().any(|other| other.eq_ignore_ascii_case(word))
        || !near_misses(word, ["OKAY"]).is_empty()
}

fn missing_end(tree: &Tree<'_>, block: Node<'_>, header: Node<'_>) -> Message {
    let text = tree.text();
    let indent = |node: Node<'_>| {
        text[..node.span().start as usize]
            .bytes()
            .rev()
            .take_while(|byte| matches!(byte, b' ' | b'\t'))
            .count()
    };
    let opener = header.tokens().next().map(|token| token.text().to_ascii_uppercase()).unwrap_or_default();
    let message = Message::new(format!("this {opener} has no OKAY")).help("a line with OKAY ends the block");
    let thief =
        block.children().find(|inner| inner.child(Kind::End).is_some_and(|end| indent(end) < indent(*inner)));
    if let Some(inner) = thief.and_then(|inner| inner.child(Kind::Header)) {
        return message.related(inner.span(), "by the indentation, this is the block that lacks one");
    }
    let line = if text.ends_with(['\n', '\r']) { "OKAY\n" } else { "\nOKAY\n" };
    message.fix(Fix::unsafe_edit("add OKAY at the end", Span::empty_at(text.len() as u32), line))
}

/// An error node, with the tokens on either side of its start.
struct Mistake<'t> {
    node: Node<'t>,
    /// `None` at the end of the line.
    found: Option<Token<'t>>,
    previous: Option<Token<'t>>,
}

impl Mistake<'_> {
    fn span(&self) -> Span {
        match self.found {
            Some(found) if self.node.tokens().len() == 0 => found.span(),
            _ => self.node.span(),
        }
    }

    fn message(&self) -> Message {
        match (self.node.kind(), self.found) {
            (Kind::UnknownStatement | Kind::UnknownHeader, Some(first)) => self.unknown_statement(first),
            (Kind::StrayEnd, _) => Message::new("this OKAY has no IS or BATTLE to end")
                .fix(Fix::unsafe_edit("remove it", self.span(), "")),
            (Kind::BadLiteral, Some(literal)) => bad_literal(literal),
            (Kind::Surplus, Some(first)) => self.surplus(first),
            (Kind::MissingName, _) => self.expected("the name of a Pokémon"),
            (Kind::MissingFunction, _) => self
                .expected("a function")
                .help(format!("a Pokémon can use {}", one_of(&Function::ALL.map(Function::name)))),
            (Kind::MissingKeyword, _) => self.missing_keyword(),
            (Kind::MissingClose, _) => self.missing_mark("`-)` to close the group", " -)"),
            (Kind::MissingQuestion, _) => self.missing_mark("`?` after the condition", "?"),
            _ => self.with_symbol_advice(self.expected("a number, a string or a Pokémon")),
        }
    }

    fn expected(&self, what: &str) -> Message {
        Message::new(match self.found {
            Some(found) => format!("expected {what}, but found `{}`", abridge(found.text())),
            None => format!("expected {what}, but the line ends"),
        })
    }

    fn unknown_statement(&self, first: Token<'_>) -> Message {
        let second = self.node.tokens().nth(1);
        if let Some(variable) = Variable::named(first.text()) {
            if self.node.kind() == Kind::UnknownHeader {
                return Message::new("expected IS or BATTLE before this condition");
            }
            let message = Message::new(format!("expected USED or LEVELED UP after {variable}"));
            return match second {
                Some(verb) if matches!(verb.kind(), Kind::Appeared | Kind::Fainted) => Message::new(format!(
                    "expected WILD before {variable}"
                ))
                .fix(Fix::safe_edit("add WILD", Span::empty_at(first.span().start), "WILD ")),
                Some(verb) if Function::named(verb.text()).is_some() => {
                    message.fix(Fix::safe_edit("add USED", Span::empty_at(verb.span().start), "USED "))
                }
                Some(verb) => {
                    suggest(message.help("NAME and LEVEL assign a value"), verb, &["USED", "LEVELED"])
                }
                None => message,
            };
        }
        let message = Message::new(format!("no statement starts with `{}`", abridge(first.text())));
        match abridge(first.text()).to_ascii_uppercase().as_str() {
            "OK" | "END" | "DONE" => message.did_you_mean(first.span(), &["OKAY"]),
            "WHILE" => message.did_you_mean(first.span(), &["BATTLE"]),
            "BREAK" => message.did_you_mean(first.span(), &["RUN"]),
            "CONTINUE" => message.did_you_mean(first.span(), &["FIGHT"]),
            "ELSE" => message.help("there is no ELSE: end the block, and ask again with IS NOT"),
            "#" | "/" => message.help("a comment starts with `~`"),
            _ => {
                let help = format!("a line starts with a Pokémon, {}", one_of(&STATEMENT_STARTS));
                suggest(message.help(help), first, &STATEMENT_STARTS)
            }
        }
    }

    fn surplus(&self, first: Token<'_>) -> Message {
        let message = self.expected("the end of the line");
        let previous = self.previous.filter(|previous| previous.kind() == Kind::Word);
        let function = previous.and_then(|previous| Function::named(previous.text()));
        let is_value = matches!(first.kind(), Kind::Number | Kind::String | Kind::Open)
            || Variable::named(first.text()).is_some();
        match (first.kind(), function) {
            (_, Some(function)) if is_value && function.on() != On::Never => self
                .expected(&format!("ON after {}", function.name()))
                .fix(Fix::safe_edit("add ON", Span::empty_at(self.node.span().start), on_before(first))),
            (Kind::Word, Some(_)) => suggest(message, first, &["ON"]),
            (Kind::Question | Kind::Unknown, _)
                if matches!(self.node.text(), "?" | "!" | "." | ";" | ":") =>
            {
                message.fix(Fix::safe_edit("remove it", first.span(), ""))
            }
            (Kind::Close, _) => message.help("no group is open here"),
            (
                Kind::Wild
                | Kind::Name
                | Kind::Level
                | Kind::Is
                | Kind::Battle
                | Kind::Okay
                | Kind::Fight
                | Kind::Run,
                _,
            ) => message.help("each statement has a line of its own"),
            _ => self.with_operator_advice(message),
        }
    }

    fn missing_keyword(&self) -> Message {
        let wanted: &[&str] = match self.previous.map(Token::kind) {
            Some(Kind::Leveled) => &["UP"],
            Some(Kind::Stronger | Kind::Weaker) => &["THAN"],
            Some(Kind::Same) => &["AS", "NAME", "LEVEL"],
            Some(Kind::Name | Kind::Level) => &["AS"],
            _ => &["APPEARED", "FAINTED"],
        };
        let message = self.expected(&one_of(wanted));
        match (self.found, wanted) {
            (Some(found), _) if !misspelling_of(found, wanted).is_empty() => suggest(message, found, wanted),
            (Some(found), _) if found.kind() == Kind::Word && Variable::named(found.text()).is_none() => {
                message
            }
            (None, ["UP"]) => message.fix(Fix::safe_edit("add UP", self.node.span(), " UP")),
            (_, [word, ..]) => {
                message.fix(Fix::unsafe_edit(format!("add {word}"), self.node.span(), format!(" {word} ")))
            }
            _ => message,
        }
    }

    fn missing_mark(&self, what: &str, mark: &str) -> Message {
        let message = self.expected(what);
        if self.found.is_some_and(|found| found.kind() != Kind::Question) {
            return self.with_operator_advice(message);
        }
        let fix = Fix::safe_edit(format!("add `{}`", mark.trim()), self.node.span(), mark);
        // Where a group was meant to end is a guess.
        message.fix(if self.node.kind() == Kind::MissingClose { fix.into_unsafe() } else { fix })
    }

    /// For a token after a whole expression: it, or the word before it, may be a misspelt keyword.
    fn with_operator_advice(&self, message: Message) -> Message {
        match (self.previous, self.found) {
            (Some(previous), _) if !misspelling_of(previous, &["LIKE", "NOT"]).is_empty() => {
                let text = format!("`{}` is neither a keyword nor a Pokémon", abridge(previous.text()));
                suggest(Message::new(text).label("so this cannot follow it"), previous, &["LIKE", "NOT"])
            }
            (_, Some(found)) => suggest(self.with_symbol_advice(message), found, &OPERATORS),
            _ => message,
        }
    }

    /// For the symbols of other languages.
    fn with_symbol_advice(&self, message: Message) -> Message {
        let Some(found) = self.found else { return message };
        let after_value = self.node.kind() != Kind::MissingValue;
        let word = match found.text() {
            "(" | ")" => return message.help("a group is written `(- like this -)`"),
            "#" => return message.help("a comment starts with `~`"),
            "=" if !after_value => return message.help("a value follows the name directly, or after LIKE"),
            "-" if !after_value => {
                return message.help("only a literal takes a minus sign: write `0 LESS …`");
            }
            "+" => "WITH, or JOIN for strings",
            "-" => "LESS",
            "*" => "BY",
            "/" => "OVER",
            "<" => "WEAKER THAN",
            ">" => "STRONGER THAN",
            "=" => "SAME AS",
            _ => return message,
        };
        message.help(format!("`{}` is written {word}", found.text()))
    }
}

/// A fix is certain only if the line that it mends has no other mistake.
fn doubt_partial_fixes(tree: &Tree<'_>, message: Message) -> Message {
    const MAX_LINE_BYTES: usize = 1000;
    let mends = |fix: &Fix| {
        let [edit] = fix.edits() else { return None };
        let (before, after) =
            (&tree.text()[..edit.span.range().start], &tree.text()[edit.span.range().end..]);
        let is_break = |byte: u8| matches!(byte, b'\n' | b'\r');
        let head = before.bytes().rev().take_while(|&byte| !is_break(byte)).take(MAX_LINE_BYTES).count();
        let tail = after.bytes().take_while(|&byte| !is_break(byte)).take(MAX_LINE_BYTES).count();
        if head + tail >= MAX_LINE_BYTES {
            return None;
        }
        let line = [&before[before.len() - head..], &edit.text, &after[..tail]].concat();
        let mended = parse(&line).ok()?;
        let spans_lines = |kind: Kind| matches!(kind, Kind::MissingEnd | Kind::StrayEnd);
        Some(mended.nodes().map(Node::kind).all(|kind| !kind.is_error_node() || spans_lines(kind)))
    };
    message.safe_only_if(|fix| mends(fix) == Some(true))
}

fn on_before(value: Token<'_>) -> &'static str {
    let is_spaced = value.previous().is_some_and(|previous| previous.span().end < value.span().start);
    if is_spaced { "ON " } else { " ON " }
}

fn bad_literal(literal: Token<'_>) -> Message {
    let text = literal.text();
    if literal.kind() == Kind::UnclosedString {
        Message::new("this string has no closing quote")
            .help("a string ends on its own line, and has no escapes")
    } else if text.parse::<f64>().is_ok() && !text.contains(['e', 'E']) {
        Message::new("this number is too large").help("the largest has 309 digits")
    } else {
        Message::new(format!("`{}` is not a number", abridge(text)))
            .help("a number is digits, with an optional minus sign and decimal point")
    }
}

/// The keywords that a word which is no variable may be meant as.
fn misspelling_of(word: Token<'_>, keywords: &[&'static str]) -> Vec<&'static str> {
    let is_unknown = word.kind() == Kind::Word && Variable::named(word.text()).is_none();
    if is_unknown { near_misses(word.text(), keywords.iter().copied()) } else { Vec::new() }
}

fn suggest(message: Message, word: Token<'_>, keywords: &[&'static str]) -> Message {
    message.did_you_mean(word.span(), &misspelling_of(word, keywords))
}
