//! Finds where the name that starts a command ends.
//!
//! No move holds a verb, so a command with a verb is read from its end. One with a colon starts
//! with one of two trainers. The declared names decide only where a line can be read both ways.

use std::cell::OnceCell;

use rustc_hash::FxHashSet;

use crate::dialect::pokebattle::kind::Kind;
use crate::dialect::pokebattle::words::{Words, fold};
use crate::source::Span;

/// The tokens of one line.
#[derive(Clone, Copy)]
pub(super) struct Cut {
    tokens: [(Kind, Span); 5],
    count: usize,
}

/// The names of the header.
#[derive(Default)]
pub(super) struct Declared<'s> {
    pub(super) pokemon: Vec<&'s str>,
    /// Squeezed, each with the number of its colons; the most colons first.
    trainers: Vec<(usize, String)>,
    /// Folded.
    trainer_names: Vec<String>,
    folded: OnceCell<FxHashSet<String>>,
}

/// A command, a tag, or both.
pub(super) fn cut(line: Words<'_>, declared: &Declared<'_>, is_turn_zero: bool) -> Option<Cut> {
    // An undeclared name with a `!` in it is two sentences on one line.
    let is_name = |name: &str| !name.contains('!') || declared.has(name);
    let by_verb = with_verb(line).filter(|cut| cut.tokens[0].0 != Kind::Name || is_name(cut.first_of(line)));
    let by_colon = with_colon(line, declared, is_turn_zero).filter(|(_, pokemon)| is_name(pokemon));
    match (by_verb, by_colon) {
        (Some(by_verb), Some((by_colon, pokemon))) => {
            let user = by_verb.first_of(line);
            let is_longer = user.len() > by_colon.first_of(line).len() && declared.has(user);
            Some(if is_longer || !declared.has(pokemon) { by_verb } else { by_colon })
        }
        (by_verb, by_colon) => by_verb.or(by_colon.map(|(cut, _)| cut)),
    }
}

impl Cut {
    #[inline]
    pub(super) fn of<const N: usize>(tokens: [(Kind, Words<'_>); N]) -> Self {
        let empty = Self { tokens: [(Kind::Unknown, Span::default()); 5], count: 0 };
        tokens.into_iter().fold(empty, Self::and)
    }

    pub(super) fn tokens(&self) -> &[(Kind, Span)] {
        &self.tokens[..self.count]
    }

    /// The text of the first token.
    pub(super) fn first_of<'s>(&self, line: Words<'s>) -> &'s str {
        &line.text[..self.tokens[0].1.range().len()]
    }

    #[inline]
    fn and(mut self, (kind, words): (Kind, Words<'_>)) -> Self {
        self.tokens[self.count] = (kind, words.span());
        self.count += 1;
        self
    }
}

impl Declared<'_> {
    pub(super) fn add_trainer(&mut self, name: &str) {
        self.trainer_names.push(fold(name));
        self.trainers.push((name.matches(':').count(), squeezed(name)));
        self.trainers.sort_by(|a, b| b.cmp(a));
    }

    pub(super) fn has(&self, name: &str) -> bool {
        let trainers = self.trainer_names.iter().cloned();
        let all = || self.pokemon.iter().map(|name| fold(name)).chain(trainers).collect();
        self.folded.get_or_init(all).contains(&fold(name))
    }

    /// The colon after the trainer's name.
    fn colon_in(&self, line: &str) -> Option<usize> {
        let colons = || memchr::memchr_iter(b':', line.as_bytes());
        let first = colons().next()?;
        let mut with_colons = self.trainers.iter().filter(|(count, _)| *count > 0);
        let longer = with_colons
            .find_map(|(count, name)| colons().nth(*count).filter(|&at| squeezed(&line[..at]) == *name));
        Some(longer.unwrap_or(first))
    }
}

/// Folded and without spaces, so that the spacing around a colon cannot change how a line is read.
fn squeezed(name: &str) -> String {
    fold(name).replace(' ', "")
}

fn with_verb(line: Words<'_>) -> Option<Cut> {
    let Some((rest, tag)) = take_tag(line) else { return without_tag(line) };
    let command = if rest.text.is_empty() { Cut::of([]) } else { without_tag(rest)? };
    Some(command.and(tag))
}

fn take_tag(line: Words<'_>) -> Option<(Words<'_>, (Kind, Words<'_>))> {
    let sentence = line.text.strip_suffix(['!', '.'])?.trim_end();
    if !sentence.ends_with(['e', 'E']) {
        return None;
    }
    let (sentence, _) = line.split_at(sentence.len());
    Kind::TAGS.into_iter().find_map(|kind| {
        let (rest, _) = sentence.take_last(kind.spelling().trim_end_matches(['!', '.']))?;
        Some((rest, (kind, line.split_at(rest.text.len()).1)))
    })
}

fn without_tag(line: Words<'_>) -> Option<Cut> {
    if let Some((rest, dot)) = line.take_last(".") {
        let (rest, number) = rest.take_last_digits()?;
        let (name, verb) = rest.take_last(Kind::ThinksAbout.spelling())?;
        let name = name.non_empty()?;
        return Some(Cut::of([
            (Kind::Name, name),
            (Kind::ThinksAbout, verb),
            (Kind::Number, number),
            (Kind::Dot, dot),
        ]));
    }
    for kind in [Kind::Flinches, Kind::TriedToRun] {
        if let Some((name, verb)) = line.take_last(kind.spelling()) {
            return Some(Cut::of([(Kind::Name, name.non_empty()?), (kind, verb)]));
        }
    }
    let (rest, bang) = line.take_last("!")?;
    let (name, verb, used) = around_last_uses(rest)?;
    Some(Cut::of([(Kind::Name, name), (Kind::Uses, verb), (Kind::MoveOrItem, used), (Kind::Bang, bang)]))
}

fn around_last_uses(words: Words<'_>) -> Option<(Words<'_>, Words<'_>, Words<'_>)> {
    let bytes = words.text.bytes().enumerate().rev().take_while(|&(_, byte)| byte != b'!');
    bytes.filter(|(_, byte)| byte.eq_ignore_ascii_case(&b'u')).find_map(|(at, _)| {
        words.text[..at].ends_with(char::is_whitespace).then_some(())?;
        let (name, rest) = words.split_at(at);
        let (verb, used) = rest.take_first(Kind::Uses.spelling())?;
        Some((name, verb, used.non_empty()?))
    })
}

/// A switch or a send-out, and its Pokémon.
fn with_colon<'s>(line: Words<'s>, declared: &Declared<'_>, is_turn_zero: bool) -> Option<(Cut, &'s str)> {
    let (trainer, rest) = line.split_at(declared.colon_in(line.text)?);
    let (colon, rest) = rest.split_at(1);
    let start = Cut::of([(Kind::Name, trainer.non_empty()?), (Kind::Colon, colon)]);
    let switch = || {
        let (recall, rest) = rest.take_first(Kind::Recall.spelling())?;
        let (name, bang) = rest.take_last("!")?;
        let cut = start.and((Kind::Recall, recall)).and((Kind::Name, name.non_empty()?));
        Some((cut.and((Kind::Bang, bang)), name.text))
    };
    let send_out = || {
        let (name, go) = rest.take_last(Kind::Go.spelling())?;
        Some((start.and((Kind::Name, name.non_empty()?)).and((Kind::Go, go)), name.text))
    };
    if is_turn_zero { send_out().or_else(switch) } else { switch().or_else(send_out) }
}
