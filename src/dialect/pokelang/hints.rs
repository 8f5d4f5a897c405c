//! Reports the grammar's errors, each with advice on the sentence that it lies in.

use std::cell::LazyCell;

use super::grammar::{BANG, SENTENCE};
use super::kind::Kind;
use super::lex::Lexemes;
use super::rephrase::rephrase;
use super::rules::SYNTAX_ERROR;
use super::sentence::{SentenceKind, sentences};
use super::word::Word;
use crate::diagnostic::{Findings, Fix, Message};
use crate::source::{Span, abridge, end_of_line};
use crate::syntax::{Node, SyntaxError, Tree};

/// What starts a comment in other languages.
const COMMENT_MARKS: [&str; 5] = ["#", "--", ";", "/*", "/"];

/// The right form of a sentence that has this keyword.
const FORMS: [(Kind, &str); 7] = [
    (Kind::Go, "the player sends a Pokémon out with `Go! PIKACHU!`"),
    (Kind::Sends, "the foe sends a Pokémon out with `Foe BROCK sends out ONIX!`"),
    (Kind::Calls, "the foe recalls a Pokémon with `Foe BROCK calls back ONIX!`"),
    (Kind::Thats, "the player recalls a Pokémon with `PIKACHU! That's enough! Come back!`"),
    (Kind::Uses, "a move is written `PIKACHU uses THUNDER!` or `Foe ONIX uses TACKLE!`"),
    (Kind::Its, REMARKS),
    (Kind::It, REMARKS),
];
const REMARKS: &str =
    "the only remarks are `It's super effective!`, `It's not very effective!` and `It has no effect!`";
const ANY_FORM: &str = "a sentence sends a Pokémon out, recalls it, or has it use a move, as in \
                        `PIKACHU uses THUNDER!`; other commentary needs `//` before it";

pub(super) fn report(tree: &Tree<'_, Kind>, findings: &mut Findings<'_>) {
    let foe = LazyCell::new(|| {
        sentences(tree).find_map(|sentence| match sentence.kind {
            SentenceKind::SendOut(switch) => Some(switch.trainer?.written()),
            _ => None,
        })
    });
    for Mistake { error, sentence, .. } in mistakes(tree) {
        let lacks_only_bang = *error.expected() == BANG && error.gap().end == sentence.end;
        if lacks_only_bang {
            findings.report(&SYNTAX_ERROR, error.gap(), || missing_bang(tree.slice(sentence), sentence.end));
        } else {
            findings
                .report(&SYNTAX_ERROR, sentence, || broken_sentence(tree, error, sentence, foe.as_deref()));
        }
    }
}

/// The first error of a line. Whatever else is wrong on that line mostly follows from it.
pub(super) struct Mistake<'t> {
    error: SyntaxError<'t, Kind>,
    /// The text that was meant to be one sentence.
    pub(super) sentence: Span,
    pub(super) line_end: u32,
}

pub(super) fn mistakes<'t>(tree: &'t Tree<'t, Kind>) -> impl Iterator<Item = Mistake<'t>> {
    let is_sentence =
        |node: &Node<'_, Kind>| !matches!(node.kind(), Kind::Battle | Kind::Block | Kind::Error);
    let mut sentences = tree.nodes().filter(is_sentence).map(Node::span).peekable();
    // Stray words stand between sentences, and anything that is missing belongs to one.
    let mut errors = tree
        .errors()
        .map(move |error| {
            if *error.expected() == SENTENCE {
                return (error, error.span());
            }
            while sentences.next_if(|sentence| sentence.end < error.gap().end).is_some() {}
            (error, sentences.peek().copied().unwrap_or(error.gap()))
        })
        .peekable();
    std::iter::from_fn(move || {
        let (error, mut sentence) = errors.next()?;
        let line_end = end_of_line(tree.text(), sentence.end);
        while let Some((_, next)) = errors.next_if(|(_, next)| next.start < line_end) {
            let between = Span::new(sentence.end, next.start.max(sentence.end));
            if next.end <= line_end && tree.slice(between).trim_start().is_empty() {
                sentence = sentence.to(next);
            }
        }
        Some(Mistake { error, sentence, line_end })
    })
}

/// The mark that `text` starts with, if that starts a comment in other languages.
pub(super) fn comment_mark(text: &str) -> Option<&'static str> {
    COMMENT_MARKS.into_iter().find(|mark| text.starts_with(mark))
}

fn missing_bang(sentence: &str, end: u32) -> Message {
    let wrong_marks = sentence.len() - sentence.trim_end_matches(['.', '…', '?', ',', ';', '！']).len();
    let fix = Fix::safe_edit("end it with `!`", Span::new(end - wrong_marks as u32, end), "!");
    Message::new("this sentence does not end with `!`").label("the `!` belongs here").fix(fix)
}

fn broken_sentence(
    tree: &Tree<'_, Kind>,
    error: SyntaxError<'_, Kind>,
    span: Span,
    foe: Option<&str>,
) -> Message {
    let text = tree.slice(span);
    let rest_of_line = tree.slice(Span::new(span.end, end_of_line(tree.text(), span.end))).trim_start();
    let ends_line = rest_of_line.is_empty() || rest_of_line.starts_with("//");
    if let Some(mark) = comment_mark(&tree.text()[span.range().start..]) {
        let mark_span = Span::new(span.start, span.start + mark.len() as u32);
        return Message::new(format!("`{mark}` does not start a comment in PokeLang"))
            .help("a comment starts with `//`, and ends with its line")
            .fix(Fix::safe_edit("write `//`", mark_span, "//").safe_only_if(ends_line && mark != "/*"));
    }
    let message = if *error.expected() == SENTENCE || *error.expected() == BANG {
        Message::new(format!("`{}` is not a sentence of a battle", abridge(text)))
    } else {
        error.bare_message()
    };
    if text.chars().all(|c| matches!(c, '!' | '.')) && error.gap().end == span.start && span.start > 0 {
        return message.help("a sentence ends with a single `!`").fix(Fix::safe_edit("remove it", span, ""));
    }
    if let Some((meant, is_safe)) = rephrase(text, foe) {
        let fix = Fix::safe_edit(format!("write `{meant}`"), span, &meant).safe_only_if(is_safe);
        return message.help(format!("did you mean `{meant}`?")).fix(fix);
    }
    let form = Lexemes::new(text).find_map(|word| FORMS.iter().find(|(keyword, _)| *keyword == word.kind));
    match form {
        Some(&(_, form)) => message.help(form),
        None if text
            .split_whitespace()
            .all(|word| Word::named(word).is_some() || word.parse::<i64>().is_ok()) =>
        {
            message.help(
                "PokeStack's words belong in a `.pokes` file; `pokec --to pokelang` makes a battle of it",
            )
        }
        None if ends_line => message.help(ANY_FORM).fix(Fix::unsafe_edit(
            "make it a comment",
            Span::empty_at(span.start),
            "// ",
        )),
        None => message.help(ANY_FORM).fix(Fix::unsafe_edit("remove it", span, "")),
    }
}
