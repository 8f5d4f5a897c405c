//! Advice for syntax errors, beyond what the grammar expected.

use super::grammar::{END_OF_LINE, FUNCTION, OKAY, QUESTION_MARK, STATEMENT, VALUE, parse};
use super::kind::{Kind, Node, Token, Tree};
use super::names::{Function, On, Variable};
use super::rules::SYNTAX_ERROR;
use crate::diagnostic::{Edit, Findings, Fix, Message, near_misses, one_of};
use crate::source::{Span, abridge};
use crate::syntax::{HintTable, hint_for};

type SyntaxError<'t> = crate::syntax::SyntaxError<'t, Kind>;

const STATEMENT_STARTS: [&str; 8] = ["WILD", "NAME", "LEVEL", "IS", "BATTLE", "OKAY", "FIGHT", "RUN"];
const OPERATORS: [&str; 10] =
    ["WITH", "LESS", "BY", "OVER", "JOIN", "AND", "OR", "SAME", "STRONGER", "WEAKER"];

/// Words of other languages, and what PokePL has in their place.
const TRANSLATIONS: HintTable = &[
    (&["OK", "END", "ENDIF", "DONE", "FI", "}"], "OKAY"),
    (&["IF"], "IS"),
    (&["WHILE"], "BATTLE"),
    (&["BREAK"], "RUN"),
    (&["CONTINUE"], "FIGHT"),
    (&["+", "PLUS", "ADD"], "WITH"),
    (&["-", "MINUS", "SUB"], "LESS"),
    (&["*", "×", "TIMES"], "BY"),
    (&["/", "÷", "DIV", "DIVIDED"], "OVER"),
    (&["<", "SMALLER", "LOWER"], "WEAKER THAN"),
    (&[">", "GREATER", "MORE", "HIGHER"], "STRONGER THAN"),
    (&["=", "==", "EQUAL", "EQUALS"], "SAME AS"),
    (&["&&"], "AND"),
    (&["||"], "OR"),
    (&["++"], "LEVELED UP"),
];

/// Words of other languages that have no one word in PokePL.
const ADVICE: HintTable = &[
    (&["#", "//"], "a comment starts with `~`"),
    (&["(", ")"], "a group is written `(- like this -)`"),
    (&["ELSE", "ELIF", "OTHERWISE"], "there is no ELSE: end the block, and ask again with IS NOT"),
    (&["FOR", "REPEAT"], "the only loop is BATTLE; count its rounds with LEVELED UP"),
    (&["PRINT", "ECHO", "SAY"], "a Pokémon prints its value with USED GROWL"),
    (&["LET", "VAR", "SET", "+=", "-="], "WILD … APPEARED declares a variable, and NAME or LEVEL assigns it"),
    (&["%", "MOD"], "there is no remainder: divide with OVER, round with CUT, multiply back and subtract"),
    (&["DOWN"], "to take 1 away, write `LEVEL X LIKE X LESS 1`"),
    (&["^"], "there is no power: multiply with BY in a loop"),
    (&["!="], "write `NOT a SAME AS b`"),
    (&["<="], "write `NOT a STRONGER THAN b`"),
    (&[">="], "write `NOT a WEAKER THAN b`"),
];

pub(super) fn report(tree: &Tree<'_>, findings: &mut Findings<'_>) {
    let mut has_unread_line = false;
    for error in tree.first_error_of_each_line().filter(|&error| !is_unpaired(error)) {
        has_unread_line |=
            error.expected() == STATEMENT || error.skipped().any(|token| token.kind() == Kind::Okay);
        findings.report(&SYNTAX_ERROR, error.span(), || safe_if_line_parses(tree, error, explain(error)));
    }
    // A line that could not be read may be the very start or end that a block lacks.
    if !has_unread_line && tree.errors().any(is_unpaired) {
        report_unpaired(tree, findings);
    }
}

/// Whether a block has no `OKAY`, or an `OKAY` no block.
fn is_unpaired(error: SyntaxError<'_>) -> bool {
    error.expected() == OKAY
        || (error.expected() == STATEMENT && error.found().is_some_and(|found| found.kind() == Kind::Okay))
}

fn report_unpaired(tree: &Tree<'_>, findings: &mut Findings<'_>) {
    for error in tree.errors().filter(|&error| is_unpaired(error) && error.expected() != OKAY) {
        findings.report(&SYNTAX_ERROR, error.span(), || {
            let removal = Fix::unsafe_edit("remove it", error.span(), "");
            Message::new("this OKAY has no IS or BATTLE to end").fix(removal)
        });
    }
    for block in tree.nodes().filter(|node| node.kind() == Kind::Block && node.child(Kind::End).is_none()) {
        let Some(header) = block.child(Kind::Header) else { continue };
        findings.report(&SYNTAX_ERROR, header.span(), || missing_end(tree.text(), block, header));
    }
}

fn missing_end(text: &str, block: Node<'_>, header: Node<'_>) -> Message {
    let indent = |node: Node<'_>| {
        let before = &text[..node.span().range().start];
        before.len() - before.trim_end_matches([' ', '\t']).len()
    };
    let opener = header.tokens().next().map(|token| token.text().to_ascii_uppercase()).unwrap_or_default();
    let message = Message::new(format!("this {opener} has no OKAY")).help("a line with OKAY ends the block");
    let ends_too_far_left =
        |inner: &Node<'_>| inner.child(Kind::End).is_some_and(|end| indent(end) < indent(*inner));
    if let Some(inner) = block.children().find(ends_too_far_left).and_then(|inner| inner.child(Kind::Header))
    {
        return message.related(inner.span(), "by the indentation, this is the block that lacks one");
    }
    let line = if text.ends_with(['\n', '\r']) { "OKAY\n" } else { "\nOKAY\n" };
    message.fix(Fix::unsafe_edit("add OKAY at the end", Span::empty_at(text.len() as u32), line))
}

fn explain(error: SyntaxError<'_>) -> Message {
    let (expected, message) = (error.expected(), error.bare_message());
    let Some(found) = error.found() else {
        return match error.previous().map(Token::kind) {
            _ if expected == FUNCTION => message.help(Function::list()),
            _ if expected == QUESTION_MARK => message.fix(error.insertion("?")),
            Some(Kind::Leveled) => message.fix(error.insertion("UP")),
            _ => error.message(),
        };
    };
    match found.kind() {
        Kind::UnclosedString => Message::new("this string has no closing quote")
            .help("a string ends on its own line, and has no escapes"),
        Kind::BadNumber => bad_number(found.text()),
        _ if expected == STATEMENT => unknown_statement(error, found),
        _ if expected == VALUE => match found.text().to_ascii_uppercase().as_str() {
            "=" => message.help("a value follows the name directly, or after LIKE"),
            "-" => message.help("only a literal takes a minus sign: write `0 LESS …`"),
            "THAN" => message.help("LESS subtracts; to compare, write WEAKER THAN"),
            _ => translate(message, found),
        },
        _ => unexpected_token(error, found),
    }
}

fn unknown_statement(error: SyntaxError<'_>, first: Token<'_>) -> Message {
    let second = error.skipped().nth(1);
    let Some(variable) = Variable::named(first.text()) else {
        let message = Message::new(format!("no statement starts with `{}`", abridge(first.text())))
            .help(format!("a line starts with a Pokémon, {}", one_of(&STATEMENT_STARTS)));
        return match second.filter(|second| second.kind() == Kind::Wild) {
            Some(wild)
                if ["A", "AN", "THE"].iter().any(|article| article.eq_ignore_ascii_case(first.text())) =>
            {
                let article = Span::new(first.span().start, wild.span().start);
                let fix = Fix::safe_edit("start with WILD", article, "");
                message.help("write `WILD … APPEARED` or `WILD … FAINTED`").fix(fix)
            }
            _ if first.kind() == Kind::String => {
                message.help("to print text, give it to a Pokémon with NAME, and have that use GROWL")
            }
            _ => translate(respell(message, first, &STATEMENT_STARTS), first),
        };
    };
    let message = Message::new(format!("expected USED or LEVELED UP after {variable}"));
    let insert = |word: &str, at: Token<'_>| {
        Fix::safe_edit(format!("add {word}"), Span::empty_at(at.span().start), format!("{word} "))
    };
    match second {
        None => message,
        Some(verb) if matches!(verb.kind(), Kind::Appeared | Kind::Fainted) => {
            Message::new(format!("expected WILD before {variable}")).fix(insert("WILD", first))
        }
        Some(verb) if Function::named(verb.text()).is_some() => message.fix(insert("USED", verb)),
        Some(verb) if verb.text() == "++" => translate(message, verb),
        Some(_) if error.skipped().any(|token| token.kind().starts_comparison()) => {
            Message::new("expected IS or BATTLE before this condition")
        }
        Some(verb) => respell(message.help("NAME and LEVEL assign a value"), verb, &["USED", "LEVELED"]),
    }
}

/// For a token in the middle of a line. The mistake may be in `found`, or in the word before it.
fn unexpected_token(error: SyntaxError<'_>, found: Token<'_>) -> Message {
    let message = error.bare_message();
    let previous = error.previous().filter(|previous| previous.kind() == Kind::Word);
    let called = previous.filter(|name| name.follows(Kind::Used));
    let is_value = matches!(found.kind(), Kind::Number | Kind::String | Kind::Open)
        || Variable::named(found.text()).is_some();
    match (previous, called.map(|name| Function::named(name.text()))) {
        _ if error.expected() == END_OF_LINE && error.skipped().count() == 1 && is_punctuation(found) => {
            message.fix(Fix::safe_edit("remove it", found.span(), ""))
        }
        _ if error.expected() == QUESTION_MARK && found.kind() == Kind::Is => {
            message.help("to compare two values, write SAME AS")
        }
        _ if found.kind() == Kind::Not => {
            message.help("NOT comes before a whole comparison: `NOT a SAME AS b`")
        }
        _ if STATEMENT_STARTS.iter().any(|start| start.eq_ignore_ascii_case(found.text())) => {
            message.help("each statement has a line of its own")
        }
        (Some(name), Some(None)) => Function::explain_unknown(name.text_to(found)),
        (_, Some(Some(function))) if is_value && function.on() != On::Never => {
            Message::new(format!("expected ON after {}", function.name())).fix(error.insertion("ON"))
        }
        (_, Some(Some(_))) => respell(message, found, &["ON"]),
        (Some(word), None)
            if is_unknown_word(word) && !near_misses(word.text(), ["LIKE", "NOT"]).is_empty() =>
        {
            let message =
                Message::new(format!("`{}` is neither a keyword nor a Pokémon", abridge(word.text())));
            respell(message.label("so this cannot follow it"), word, &["LIKE", "NOT"])
        }
        _ if found.kind() == Kind::Close => message.help("no group is open here"),
        _ => {
            let advised = translate(respell(message, found, &OPERATORS), found);
            if advised.help.is_some() { advised } else { error.message() }
        }
    }
}

fn bad_number(text: &str) -> Message {
    if text.parse::<f64>().is_ok() && !text.contains(['e', 'E']) {
        Message::new("this number is too large").help("the largest has 309 digits")
    } else {
        Message::new(format!("`{}` is not a number", abridge(text)))
            .help("a number is digits, with an optional minus sign and decimal point")
    }
}

/// Says how PokePL writes `word`, if the tables know it from another language.
fn translate(message: Message, word: Token<'_>) -> Message {
    match (hint_for(TRANSLATIONS, word.text()), hint_for(ADVICE, word.text())) {
        (Some(ours), _) => {
            // `GREATER THAN` and `DIVIDED BY` are replaced whole.
            let second = word
                .next()
                .filter(|next| word.kind() == Kind::Word && matches!(next.kind(), Kind::Than | Kind::By));
            let last = second.unwrap_or(word);
            let or_join = if ours == "WITH" { ", or JOIN for strings" } else { "" };
            let help = format!("`{}` is written {ours}{or_join}", word.text_to(last));
            Message::new(message.text)
                .did_you_mean(word.span().to(last.span()), &[ours])
                .keeping_words_apart(word.source())
                .help(help)
        }
        (None, Some(advice)) => Message::new(message.text).help(advice),
        (None, None) => message,
    }
}

fn respell(message: Message, word: Token<'_>, keywords: &[&str]) -> Message {
    if !is_unknown_word(word) {
        return message;
    }
    message.respell(word.span(), word.text(), &near_misses(word.text(), keywords))
}

fn is_unknown_word(token: Token<'_>) -> bool {
    token.kind() == Kind::Word && Variable::named(token.text()).is_none()
}

fn is_punctuation(token: Token<'_>) -> bool {
    matches!(token.text(), "?" | "!" | "." | ";" | ":")
}

/// A fix is safe only if it leaves its line without a mistake. Each fix also removes a `!` that ends the line.
fn safe_if_line_parses(tree: &Tree<'_>, error: SyntaxError<'_>, mut message: Message) -> Message {
    const MAX_LINE_TOKENS: usize = 200;
    let Some(inside) = error.found().or(error.previous()) else { return message };
    let outermost = |step: fn(Token<'_>) -> Option<Token<'_>>| {
        let tokens = std::iter::successors(Some(inside), |&token| step(token));
        tokens
            .take_while(|token| token.kind() != Kind::Newline)
            .take(MAX_LINE_TOKENS)
            .last()
            .unwrap_or(inside)
    };
    let (first, last) = (outermost(|token| token.previous()), outermost(|token| token.next()));
    let line = first.span().to(last.span());
    for fix in &mut message.fixes {
        let mut edits = fix.edits().to_vec();
        if last.text() == "!" && edits.iter().all(|edit| edit.span.end <= last.span().start) {
            edits.push(Edit::new(last.span(), ""));
        }
        let mut fixed = tree.slice(line).to_owned();
        for Edit { span, text } in edits.iter().rev() {
            fixed.replace_range((span.start - line.start) as usize..(span.end - line.start) as usize, text);
        }
        let parses = parse(&fixed).is_ok_and(|tree| tree.errors().all(is_unpaired));
        *fix = Fix::safe_edits(fix.title(), edits).safe_only_if(fix.is_safe() && parses);
    }
    message
}
