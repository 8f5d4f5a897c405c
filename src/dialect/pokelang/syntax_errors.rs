//! Words the error nodes.

use super::dex::Effectiveness;
use super::edition::Edition;
use super::grammar::parse;
use super::kind::Kind;
use super::lex::Lexemes;
use super::rules::SYNTAX_ERROR;
use super::sentence::{Says, sentences};
use crate::diagnostic::{Findings, Fix, Message, near_misses};
use crate::source::{Span, abridge};
use crate::syntax::{Node, Tree};

/// No longer line is searched for a repair.
const MAX_SENTENCE_BYTES: usize = 120;

pub(super) fn report(tree: &Tree<'_, Kind>, findings: &mut Findings<'_>) {
    let mut nodes = tree.nodes().peekable();
    while let Some(node) = nodes.next() {
        match node.kind() {
            Kind::MissingBang => {
                let runs_on = nodes.peek().is_some_and(|next| {
                    next.kind() == Kind::Gibberish
                        && !has_line_break(tree, node.span().end, next.span().start)
                });
                if !runs_on {
                    findings.report(&SYNTAX_ERROR, node.span(), || missing_bang(tree, node.span()));
                }
            }
            Kind::Gibberish => {
                for line in lines_of(tree, node) {
                    findings.report(&SYNTAX_ERROR, line, || unknown_sentence(tree.slice(line), line));
                }
            }
            _ => {}
        }
    }
}

fn missing_bang(tree: &Tree<'_, Kind>, place: Span) -> Message {
    let has_full_stop = tree.text()[..place.range().end].ends_with('.');
    let replaced = Span::new(place.end - u32::from(has_full_stop), place.end);
    Message::new("this sentence does not end with `!`").label("the `!` belongs here").fix(Fix::safe_edit(
        "end it with `!`",
        replaced,
        "!",
    ))
}

fn unknown_sentence(text: &str, span: Span) -> Message {
    let message = Message::new(format!("`{}` is not a sentence of a battle", abridge(text)));
    match repair(text) {
        Some(repaired) => message.help(format!("did you mean `{repaired}`?")).fix(Fix::safe_edit(
            "mend the sentence",
            span,
            repaired,
        )),
        None => message.help(advice(text)),
    }
}

/// The sentence that a slip in its fixed words has turned into `text`.
fn repair(text: &str) -> Option<String> {
    const KEYWORDS: [&str; 8] = ["Go", "Foe", "Enemy", "uses", "sends", "out", "calls", "back"];
    const COME_BACK: &str = "That's enough! Come back!";
    if text.len() > MAX_SENTENCE_BYTES {
        return None;
    }
    let remarks = Effectiveness::REMARKABLE.into_iter().filter_map(Effectiveness::remark);
    let mut guesses: Vec<String> = near_misses(text, remarks).into_iter().map(str::to_owned).collect();
    for lexeme in Lexemes::new(text).filter(|lexeme| lexeme.kind != Kind::Bang) {
        let range = lexeme.span.range();
        let (before, word, after) = (&text[..range.start], &text[range.clone()], &text[range.end..]);
        if !near_misses(&text[range.start..], [COME_BACK]).is_empty() {
            guesses.push(format!("{}! {COME_BACK}", before.trim_end().trim_end_matches(['!', ',', '.'])));
        }
        guesses.extend(near_misses(word, KEYWORDS).iter().map(|keyword| format!("{before}{keyword}{after}")));
        match lexeme.kind {
            Kind::Sends => guesses.push(format!("{before}{word} out{after}")),
            Kind::Calls => guesses.push(format!("{before}{word} back{after}")),
            _ if word.eq_ignore_ascii_case("used") => guesses.push(format!("{before}uses{after}")),
            _ => {}
        }
    }
    guesses.push(format!("Foe {text}"));
    guesses.into_iter().find(|guess| guess != text && is_sound_sentence(guess))
}

/// Whether `text` is one sentence whose species and move exist.
fn is_sound_sentence(text: &str) -> bool {
    let Ok(tree) = parse(text, Edition::Released) else { return false };
    let mut all = sentences(&tree);
    let is_sound = all.next().is_some_and(|sentence| match sentence.says {
        Says::SendOut(switch) | Says::Recall(switch) => switch.pokemon.species().is_some(),
        Says::Attack(attack) => attack.user.species().is_some() && attack.used().is_some(),
        Says::Remark(_) => true,
        Says::NewTurn | Says::Pause | Says::Gibberish => false,
    });
    is_sound && all.next().is_none() && tree.nodes().all(|node| node.kind() != Kind::MissingBang)
}

fn advice(text: &str) -> &'static str {
    let by_keyword = Lexemes::new(text).find_map(|lexeme| match lexeme.kind {
        Kind::Go => Some("the player sends a Pokémon out with `Go! PIKACHU!`"),
        Kind::Sends => Some("the foe sends a Pokémon out with `Foe BROCK sends out ONIX!`"),
        Kind::Calls => Some("the foe recalls a Pokémon with `Foe BROCK calls back ONIX!`"),
        Kind::Thats => Some("the player recalls a Pokémon with `PIKACHU! That's enough! Come back!`"),
        Kind::Uses => Some("a move is written `PIKACHU uses THUNDER!` or `Foe ONIX uses TACKLE!`"),
        Kind::Its | Kind::It => {
            Some("write `It's super effective!`, `It's not very effective!` or `It has no effect!`")
        }
        _ => None,
    });
    by_keyword.unwrap_or(
        "a sentence sends a Pokémon out, recalls it, or has it use a move, as in `PIKACHU uses THUNDER!`; a comment starts with `//`",
    )
}

/// The part of `node` on each of its lines.
fn lines_of<'t>(tree: &'t Tree<'t, Kind>, node: Node<'t, Kind>) -> impl Iterator<Item = Span> {
    let mut spans = node.tokens().map(crate::syntax::Token::span).peekable();
    std::iter::from_fn(move || {
        let mut line = spans.next()?;
        while let Some(next) = spans.next_if(|next| !has_line_break(tree, line.end, next.start)) {
            line = line.to(next);
        }
        Some(line)
    })
}

fn has_line_break(tree: &Tree<'_, Kind>, start: u32, end: u32) -> bool {
    tree.slice(Span::new(start, end)).contains(['\n', '\r'])
}
