//! Reports the grammar's errors, each with the line that was probably meant.

mod command;

use std::cell::LazyCell;

use super::cast::Cast;
use super::grammar::{
    BATTLE_END, BATTLE_START, COMMAND, END_OF_TEXT, FIRST_TRAINER, HEADING, POKEMON, SECOND_TRAINER,
    TURN_ZERO, WINNER,
};
use super::kind::Kind;
use super::rules::SYNTAX_ERROR;
use super::spelling::{Words, before_comment, first_number};
use super::view::{Tree, Turn};
use crate::diagnostic::{Findings, Fix, Message, is_plain_typo};
use crate::source::{Span, abridge};
use crate::syntax::{Expected, SyntaxError};

pub(super) const NO_COMMENTS: &str = "PokéBattle has no comments";

/// What to say where a part is missing or something else stands in its place.
static HINTS: [(&Expected, &str); 6] = [
    (&FIRST_TRAINER, "a battle starts with a line such as `Trainer 1: Red`, above that trainer's Pokémon"),
    (&SECOND_TRAINER, "put a line such as `Trainer 2: Blue` above that trainer's Pokémon"),
    (&POKEMON, "a battle has two trainers: `Trainer 1:` and then `Trainer 2:`"),
    (&TURN_ZERO, "Turn 0 comes first, with a line such as `Red: Pikachu Go!` from each trainer"),
    (&HEADING, "a heading has a number in digits, and a line of its own"),
    (&END_OF_TEXT, "remove it; other text can stand only above `Trainer 1:`, as a title"),
];

pub(super) fn report(tree: &Tree<'_>, findings: &mut Findings<'_>) {
    let cast = LazyCell::new(|| Cast::of(tree));
    let turn_zero = LazyCell::new(|| Turn::all(tree).next().map(|turn| turn.0.span()).unwrap_or_default());
    for error in tree.errors() {
        let line = tree.slice(error.span()).split(['\n', '\r']).next().unwrap_or_default();
        let span = Span::new(error.span().start, error.span().start + line.len() as u32);
        findings.report(&SYNTAX_ERROR, span, || match error.skipped().next() {
            Some(_) => wrong_line(error.expected(), line, span, &cast, turn_zero.covers(span)),
            None => missing(error, &cast),
        });
        // Where the text stops short, all that follows is missing too.
        if error.found().is_none() {
            return;
        }
    }
}

/// Offers `text` in place of what stands at `span`. It is quoted, since it has marks of its own.
pub(super) fn offer_line(message: Message, span: Span, text: &str, is_safe: bool) -> Message {
    let advice = format!("write `{}`", text.replace('\n', "` and, on the next line, `"));
    message.fix(Fix::safe_edit(&advice, span, text).safe_only_if(is_safe)).help(advice)
}

/// The finding on a line of a roster that lists several names.
pub(super) fn one_a_line(span: Span, names: &[&str], is_safe: bool) -> Message {
    Message::new("a roster has one Pokémon a line")
        .label("this is read as a single name")
        .help("put each name on a line of its own")
        .fix(Fix::safe_edit("split the line", span, names.join("\n    ")).safe_only_if(is_safe))
}

fn missing(error: SyntaxError<'_, Kind>, cast: &Cast<'_>) -> Message {
    let (expected, next) = (error.expected(), error.found());
    let winner = cast.trainers().next().map(|trainer| format!("Winner: {}", trainer.name));
    let message = match next {
        Some(_) => Message::new(format!("expected {expected} before this line")),
        None => Message::new(format!("expected {expected}, but the text ends")),
    };
    let message = with_hint(message, expected);
    // The winner has no effect, but who it is and whether turns were lost is a guess.
    let (lines, is_safe) = match (next, winner) {
        (Some(_), _) if expected == &BATTLE_START || expected == &BATTLE_END => {
            (expected.to_string().replace('`', ""), true)
        }
        (Some(next), _) if expected == &TURN_ZERO && cast.members.len() > 1 => {
            let rest = &next.source()[next.span().range().start..];
            if !Words::of(rest.split(['\n', '\r']).next().unwrap_or_default()).iter().any(|word| word == "go")
            {
                return message;
            }
            ("Turn 0:".to_owned(), true)
        }
        (None, Some(winner)) if expected == &BATTLE_END => (format!("Battle End!\n{winner}"), false),
        (None, Some(winner)) if expected == &WINNER => (winner, false),
        _ => return message,
    };
    let advice = format!("add `{}`", abridge(&lines).replace('\n', "` and `"));
    let fix = match next {
        Some(next) => Fix::safe_edit(&advice, Span::empty_at(next.span().start), lines + "\n"),
        None => Fix::safe_edit(&advice, error.gap(), format!("\n{lines}")),
    };
    message.fix(fix.safe_only_if(is_safe)).help(advice)
}

fn wrong_line(expected: &Expected, line: &str, span: Span, cast: &Cast<'_>, is_turn_zero: bool) -> Message {
    if let Some(code) = before_comment(line) {
        let comment = Span::new(span.start + code.len() as u32, span.end);
        return Message::new(NO_COMMENTS)
            .label("this is read as part of the battle")
            .help("remove the comment, or move it above `Trainer 1:`, where any text is a title")
            .fix(Fix::unsafe_edit("remove the comment", comment, ""));
    }
    let message =
        with_hint(Message::new(format!("expected {expected}, but found `{}`", abridge(line))), expected);
    if expected == &COMMAND {
        return command::advise(message, line, span, cast, is_turn_zero);
    }
    match meant_line(expected, line, cast).filter(|_| line.len() <= Words::MAX_BYTES) {
        Some(meant) => offer_repair(message, line, span, &meant, cast),
        None => message,
    }
}

fn with_hint(message: Message, expected: &Expected) -> Message {
    match HINTS.iter().find(|(key, _)| *key == expected) {
        Some((_, hint)) => message.help(*hint),
        None => message,
    }
}

/// What a line of the header or footer, or a heading, should be.
fn meant_line(expected: &Expected, line: &str, cast: &Cast<'_>) -> Option<String> {
    let after_colon = line.split_once(':').map(|(_, rest)| rest.trim());
    let after_label =
        || line.trim_start_matches(char::is_alphabetic).trim_start_matches(|c: char| !c.is_alphabetic());
    let name = Some(after_colon.unwrap_or_else(after_label)).filter(|name| !name.is_empty());
    let heading = |number: &str| match after_colon.filter(|rest| rest.contains(char::is_alphabetic)) {
        Some(command) => format!("Turn {number}:\n{command}"),
        None => format!("Turn {number}:"),
    };
    Some(match expected {
        _ if expected == &FIRST_TRAINER => format!("Trainer 1: {}", name?),
        _ if expected == &SECOND_TRAINER => format!("Trainer 2: {}", name?),
        _ if expected == &HEADING => heading(first_number(line)?),
        _ if expected == &TURN_ZERO => first_number(line).map(|_| heading("0"))?,
        _ if expected == &WINNER => format!("Winner: {}", cast.first_among(&Words::of(line))?.name),
        Expected::Text([text]) => (*text).to_owned(),
        _ => return None,
    })
}

/// The repair is safe if it changes only punctuation and spacing, or else one word with a plain typo.
fn offer_repair(message: Message, line: &str, span: Span, meant: &str, cast: &Cast<'_>) -> Message {
    let [written_words, meant_words] = [line, meant].map(Words::of);
    let mut changes = written_words.iter().zip(meant_words.iter()).filter(|(old, new)| old != new);
    let is_typo = written_words.count() == meant_words.count()
        && changes.next().is_some_and(|(old, new)| is_plain_typo(old, new) && cast.alike(old).is_empty())
        && changes.next().is_none();
    let has_same_letters = written_words.iter().collect::<String>() == meant_words.iter().collect::<String>();
    // `turn -1` and `turn +2` may be meant to count from here.
    let drops_sign = ['-', '+'].iter().any(|&sign| line.matches(sign).count() > meant.matches(sign).count());
    offer_line(message, span, meant, (has_same_letters || is_typo) && !drops_sign)
}
