//! Cuts the text into tokens a line at a time, since a name can hold any word or mark.
//!
//! A line either has one of the language's forms or becomes one token, whose kind tells what it
//! was probably meant to be. So the grammar needs no token for a line's end.

mod command;

use command::{Cut, Declared};

use super::kind::Kind;
use super::words::{Words, plain_number};
use crate::diagnostic::near_misses;
use crate::syntax::Tokens;

pub(super) fn lex(text: &str) -> Tokens<Kind> {
    let mut lines = Words::lines(text).peekable();
    let header: Vec<Words<'_>> = std::iter::from_fn(|| lines.next_if(|&line| !ends_header(line))).collect();
    let has_start = lines.peek().is_some_and(|line| line.is(Kind::BattleStart.spelling()));
    let mut lexer = Lexer { tokens: Tokens::new(), declared: Declared::default(), turns: 0 };
    lexer.header(&header, has_start);
    lexer.battle(lines);
    lexer.tokens
}

/// Whether a line is `Turn 1:`, with any number.
pub(super) fn is_heading(line: Words<'_>) -> bool {
    heading(line).is_some_and(|(_, rest)| rest.text.is_empty())
}

/// Whether the letters that start the line are nearly `word`.
pub(super) fn starts_like(line: Words<'_>, word: &str) -> bool {
    let letters = line.text.split(|c: char| !c.is_alphabetic()).next().unwrap_or_default();
    is_like(letters, word)
}

struct Lexer<'s> {
    tokens: Tokens<Kind>,
    declared: Declared<'s>,
    turns: usize,
}

impl<'s> Lexer<'s> {
    /// Any line here could be a name, so one is taken for a misspelt heading only if that is missing.
    fn header(&mut self, lines: &[Words<'s>], has_start: bool) {
        let start =
            if has_start { None } else { lines.iter().rposition(|line| is_like(line.text, "Battle Start")) };
        let (lines, rest) = lines.split_at(start.unwrap_or(lines.len()));
        let [first, second] = find_trainers(lines);
        for (index, &line) in lines.iter().enumerate() {
            if Some(index) == first {
                self.trainer(line, Kind::FirstTrainer, Kind::AlmostFirstTrainer);
            } else if Some(index) == second {
                self.trainer(line, Kind::SecondTrainer, Kind::AlmostSecondTrainer);
            } else if is_any_trainer(line) {
                self.tokens.push(Kind::ExtraTrainer, line.span());
            } else {
                self.declared.pokemon.push(line.text);
                self.tokens.push(Kind::Name, line.span());
            }
        }
        if let [start, rest @ ..] = rest {
            self.tokens.push(Kind::AlmostStart, start.span());
            self.battle(rest.iter().copied());
        }
    }

    fn battle(&mut self, lines: impl Iterator<Item = Words<'s>>) {
        for line in lines {
            match self.battle_line(line) {
                Some(cut) => self.push(&cut),
                None => self.tokens.push(intended(line), line.span()),
            }
        }
    }

    fn trainer(&mut self, line: Words<'s>, kind: Kind, almost: Kind) {
        match labelled_name(line, kind) {
            Some((label, name)) => {
                self.declared.add_trainer(name.text);
                self.push(&Cut::of([(kind, label), (Kind::Name, name)]));
            }
            None => self.tokens.push(almost, line.span()),
        }
    }

    fn battle_line(&mut self, line: Words<'s>) -> Option<Cut> {
        let winner = || {
            labelled_name(line, Kind::Winner)
                .map(|(label, name)| Cut::of([(Kind::Winner, label), (Kind::Name, name)]))
        };
        if matches!(self.tokens.kinds.last(), Some(Kind::BattleEnd | Kind::AlmostEnd))
            && let Some(cut) = winner()
        {
            return Some(cut);
        }
        let heading = heading(line);
        if let Some((cut, rest)) = heading
            && rest.text.is_empty()
        {
            self.turns += 1;
            return Some(cut);
        }
        if let Some(cut) = command::cut(line, &self.declared, self.turns <= 1) {
            // What looks like `Turn 1: Mew uses Fly!` is a command only if the name really starts so.
            return (heading.is_none() || self.declared.has(cut.first_of(line))).then_some(cut);
        }
        let whole = [Kind::BattleStart, Kind::BattleEnd].into_iter().find(|kind| line.is(kind.spelling()));
        whole.map(|kind| Cut::of([(kind, line)])).or_else(winner)
    }

    fn push(&mut self, cut: &Cut) {
        for &(kind, span) in cut.tokens() {
            self.tokens.push(kind, span);
        }
    }
}

/// The lines that are, or are meant to be, `Trainer 1: …` and `Trainer 2: …`.
fn find_trainers(lines: &[Words<'_>]) -> [Option<usize>; 2] {
    let find = |from: usize, to: usize, test: &dyn Fn(Words<'_>) -> bool| {
        (from..to).find(|&index| test(lines[index]))
    };
    let exact = |from, to, kind: Kind| find(from, to, &|line| line.take_first(kind.spelling()).is_some());
    let almost = |from, to| find(from, to, &|line| starts_like(line, "Trainer"));
    let second = exact(0, lines.len(), Kind::SecondTrainer);
    let end = second.unwrap_or(lines.len());
    let first = exact(0, end, Kind::FirstTrainer).or_else(|| almost(0, end));
    [first, second.or_else(|| almost(first? + 1, end))]
}

fn ends_header(line: Words<'_>) -> bool {
    line.is(Kind::BattleStart.spelling()) || line.is(Kind::BattleEnd.spelling()) || is_heading(line)
}

fn is_any_trainer(line: Words<'_>) -> bool {
    let after_number = line.take_first("Trainer").and_then(|(_, rest)| rest.take_first_digits());
    after_number.is_some_and(|(_, rest)| rest.text.starts_with(':'))
}

fn labelled_name(line: Words<'_>, label: Kind) -> Option<(Words<'_>, Words<'_>)> {
    line.take_first(label.spelling()).filter(|(_, name)| !name.text.is_empty())
}

/// `Turn 1:`, and what follows it.
fn heading(line: Words<'_>) -> Option<(Cut, Words<'_>)> {
    let (word, rest) = line.take_first(Kind::TurnWord.spelling())?;
    let (number, rest) = rest.take_first_digits()?;
    let (colon, rest) = rest.take_first(":")?;
    let kind = if plain_number(number.text) == "0" { Kind::Zero } else { Kind::Number };
    Some((Cut::of([(Kind::TurnWord, word), (kind, number), (Kind::Colon, colon)]), rest))
}

/// What a line of no known form was meant to be.
fn intended(line: Words<'_>) -> Kind {
    let is_short = line.text.split_whitespace().nth(2).is_none();
    if heading(line).is_some() || (is_short && starts_like(line, "Turn")) {
        Kind::AlmostHeading
    } else if is_like(line.text, "Battle End") {
        Kind::AlmostEnd
    } else if is_like(line.text, "Battle Start") {
        Kind::AlmostStart
    } else if starts_like(line, "Winner") {
        Kind::AlmostWinner
    } else {
        Kind::Unknown
    }
}

fn is_like(written: &str, phrase: &str) -> bool {
    written.len() + 3 >= phrase.len()
        && written.len() <= 2 * phrase.len()
        && !near_misses(written, [phrase]).is_empty()
}
