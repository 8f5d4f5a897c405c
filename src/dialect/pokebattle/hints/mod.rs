//! Reports the grammar's errors, each with the line that was probably meant.

mod command;

use std::cell::LazyCell;

use super::grammar::{
    BATTLE_END, COMMAND, END_OF_TEXT, FIRST_TRAINER, HEADING, POKEMON, SECOND_TRAINER, TURN_ZERO, WINNER,
};
use super::kind::Kind;
use super::rules::SYNTAX_ERROR;
use super::spelling::{Words, before_comment, first_number};
use super::teams::Teams;
use super::view::{Token, Tree, Turn};
use crate::diagnostic::{Findings, Fix, Message, is_plain_typo};
use crate::source::{Span, abridge, first_line};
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
    let teams = LazyCell::new(|| Teams::of(tree));
    let turn_zero = LazyCell::new(|| Turn::all(tree).next().map(|turn| turn.0.span()).unwrap_or_default());
    let mut last_line = "";
    for error in tree.errors() {
        // A part that stands on a wrong line, as in `Battle End! Winner: Red`, is not missing too.
        let keyword = if error.expected() == &WINNER { "winner" } else { "turn" };
        let is_reported = [&WINNER, &TURN_ZERO].contains(&error.expected())
            && error.skipped().next().is_none()
            && Words::of(last_line).have_prefix(&[keyword]);
        if is_reported {
            continue;
        }
        let line = first_line(tree.slice(error.span()));
        let span = Span::new(error.span().start, error.span().start + line.len() as u32);
        findings.report(&SYNTAX_ERROR, span, || {
            let mut message = error.line_message();
            message.help = HINTS.iter().find(|(key, _)| *key == error.expected()).map(|row| row.1.to_owned());
            match error.skipped().next() {
                Some(_) => {
                    let line =
                        Line { text: line, span, teams: &teams, is_in_turn_zero: turn_zero.covers(span) };
                    line.advise(message, error.expected())
                }
                None => offer_missing_line(message, error, &teams),
            }
        });
        last_line = error.skipped().next().map_or("", |_| line);
        // If the text ends here, every later part is missing for the same reason.
        if error.found().is_none() {
            return;
        }
    }
}

/// Offers `text` in place of what stands at `span`. The help quotes it, since it has punctuation of its own.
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

fn offer_missing_line(message: Message, error: SyntaxError<'_, Kind>, teams: &Teams<'_>) -> Message {
    let (expected, next) = (error.expected(), error.found());
    let winner = teams.trainers().next().map(|trainer| format!("Winner: {}", trainer.name));
    let is_send_out = |first: Token<'_>| {
        Words::of(first_line(&first.source()[first.span().range().start..])).iter().any(|word| word == "go")
    };
    let (lines, is_safe) = match (next, expected, winner) {
        (Some(next), ..) if expected == &TURN_ZERO && (teams.members.len() < 2 || !is_send_out(next)) => {
            return message;
        }
        (Some(_), Expected::Text([line]), _) => ((*line).to_owned(), true),
        // These are guesses: turns may have been lost, and either trainer may be the winner.
        (None, _, Some(winner)) if expected == &BATTLE_END => (format!("Battle End!\n{winner}"), false),
        (None, _, Some(winner)) if expected == &WINNER => (winner, false),
        _ => return message,
    };
    let advice = format!("add `{}`", abridge(&lines).replace('\n', "` and `"));
    let fix = match next {
        Some(next) => Fix::safe_edit(&advice, Span::empty_at(next.span().start), lines + "\n"),
        None => Fix::safe_edit(&advice, error.gap(), format!("\n{lines}")),
    };
    message.fix(fix.safe_only_if(is_safe)).help(advice)
}

/// A line that the grammar could not read.
struct Line<'a, 't> {
    text: &'a str,
    span: Span,
    teams: &'a Teams<'t>,
    is_in_turn_zero: bool,
}

impl Line<'_, '_> {
    fn advise(&self, message: Message, expected: &Expected) -> Message {
        if let Some(code) = before_comment(self.text) {
            let comment = Span::new(self.span.start + code.len() as u32, self.span.end);
            return Message::new(NO_COMMENTS)
                .label("this is read as part of the battle")
                .help("remove the comment, or move it above `Trainer 1:`, where any text is a title")
                .fix(Fix::unsafe_edit("remove the comment", comment, ""));
        }
        if expected == &COMMAND {
            return self.advise_command(message);
        }
        match meant_line(expected, self.text, self.teams).filter(|_| self.text.len() <= Words::MAX_BYTES) {
            Some(meant) => self.offer(message, &meant),
            None => message,
        }
    }

    /// The fix is safe if it changes only punctuation and spacing, or else one word with a plain typo.
    fn offer(&self, message: Message, meant: &str) -> Message {
        let [old, new] = [self.text, meant].map(Words::of);
        let mut changes = old.iter().zip(new.iter()).filter(|(old, new)| old != new);
        let is_typo = old.count() == new.count()
            && changes.next().is_some_and(|(old, new)| is_plain_typo(old, new) && !self.teams.has(old))
            && changes.next().is_none();
        let has_same_letters = old.iter().collect::<String>() == new.iter().collect::<String>();
        // `turn -1` and `turn +2` may be meant to count from here.
        let drops_sign = self.text.matches(['-', '+']).count() > meant.matches(['-', '+']).count();
        offer_line(message, self.span, meant, (has_same_letters || is_typo) && !drops_sign)
    }
}

/// What a line of the header or footer, or a heading, should be.
fn meant_line(expected: &Expected, line: &str, teams: &Teams<'_>) -> Option<String> {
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
        _ if expected == &TURN_ZERO => {
            (first_number(line).is_some() || Words::of(line).start_resembles("turn")).then(|| heading("0"))?
        }
        _ if expected == &WINNER => format!("Winner: {}", teams.first_among(&Words::of(line))?.name),
        Expected::Text([text]) => match line.split_once('!') {
            Some((_, rest)) if rest.contains(char::is_alphabetic) => format!("{text}\n{}", rest.trim()),
            _ => (*text).to_owned(),
        },
        _ => return None,
    })
}
