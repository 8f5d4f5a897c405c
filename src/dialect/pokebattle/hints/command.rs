//! Guesses the command that a line was meant to be, from the names and words in it.

use super::offer_repair;
use crate::diagnostic::{Fix, Message};
use crate::dialect::pokebattle::cast::{Cast, Member};
use crate::dialect::pokebattle::kind::Kind;
use crate::dialect::pokebattle::moves::Usable;
use crate::dialect::pokebattle::spelling::{Words, first_number};
use crate::source::{Span, abridge};

/// Lines of the games that PokéBattle lacks, by the starts of words that give them away.
const GAME_LINES: [(&[&str], &str); 5] = [
    (&["faint"], "no Pokémon faints: an HP of 0 or less has no effect"),
    (
        &["critical", "missed", "affect", "failed"],
        "the only tags are `It's super effective!` and `It's not very effective.`",
    ),
    (
        &["asleep", "paralyz", "frozen"],
        "a status move needs no line for its effect: it skips the next command",
    ),
    (&["withdr", "return", "recall"], "a switch is one line, such as `Red: That's enough! Go Eevee!`"),
    (&["wins", "defeat"], "a battle ends with `Battle End!` and `Winner:`"),
];

pub(super) fn advise(
    message: Message,
    line: &str,
    span: Span,
    cast: &Cast<'_>,
    is_turn_zero: bool,
) -> Message {
    let words = Words::of(line);
    let guesser = Guesser { cast, is_turn_zero };
    let removal = Fix::unsafe_edit("remove the line", span, "");
    if words.resemble("battle start") {
        return message.help("`Battle Start!` comes once, just before Turn 0").fix(removal);
    }
    let meant = guesser.two_commands(line).or_else(|| guesser.command(line));
    let message = match &meant {
        Some(meant) => offer_repair(message, line, span, meant, cast),
        None => message,
    };
    let remark = GAME_LINES.iter().find(|(stems, _)| words.have(stems)).map(|(_, remark)| *remark);
    match (meant, remark, tag_among(&words)) {
        (Some(_), Some(remark), _) => message.note(remark),
        (Some(meant), None, Some(_))
            if words.iter().filter(|word| word.starts_with("effect")).count()
                > meant.matches("effective").count() =>
        {
            message.note(ONE_TAG)
        }
        (Some(_), ..) => message,
        (None, Some(remark), _) => message.help(remark).fix(removal),
        (None, None, Some(tag))
            if words.iter().eq(Words::of(tag.spelling()).iter()) && line.ends_with(['!', '.']) =>
        {
            message.help(ONE_TAG).fix(removal)
        }
        (None, None, Some(tag)) if cast.first_among(&words).is_none() => {
            offer_repair(message, line, span, tag.spelling(), cast)
        }
        (None, ..) => message.help(forms_of(cast.first_among(&words))),
    }
}

const ONE_TAG: &str = "only a move that deals 2 or 4 damage takes a tag, and only one";

struct Guesser<'a, 't> {
    cast: &'a Cast<'t>,
    is_turn_zero: bool,
}

impl Guesser<'_, '_> {
    fn two_commands(&self, line: &str) -> Option<String> {
        let ends =
            line.match_indices(['!', '.', ',', ';']).take_while(|&(at, _)| at < Words::MAX_BYTES).take(6);
        ends.map(|(at, _)| line.split_at(at + 1))
            .find_map(|(first, second)| Some(format!("{}\n{}", self.command(first)?, self.command(second)?)))
    }

    fn command(&self, line: &str) -> Option<String> {
        let words = Words::of(line);
        let first = self.cast.first_among(&words)?;
        let words = words.without(&Words::of(&first.name));
        let second = self.cast.first_among(&words);
        let words = second.map_or(words.clone(), |second| words.without(&Words::of(&second.name)));
        let mut mentioned = [Some(first), second].into_iter().flatten();
        let pokemon = mentioned.find(|member| !member.is_trainer()).map(|pokemon| &pokemon.name);
        let trainer = &self.cast.trainer(first.side)?.name;

        if let Some((name, usable)) = Usable::among(&words) {
            let user = if usable.is_item() { trainer } else { pokemon? };
            let tag =
                tag_among(&words.without(&Words::of(name))).filter(|&tag| usable.tagged(Some(tag)).is_some());
            return Some(use_of(user, name, tag));
        }
        if words.have(&["think", "thought", "turn", "goto", "jump"]) {
            let rest = words.iter().collect::<Vec<_>>().join(" ");
            return Some(format!("{trainer} {} {}.", Kind::ThinksAbout.spelling(), first_number(&rest)?));
        }
        if let Some(used) = after_verb(line) {
            // Once the line is a command, `resolve` tells a typo from a move that the language lacks.
            return Some(use_of(&first.name, used, tag_among(&words)));
        }
        if words.have(&["flinch"]) || words.resemble("flinches") {
            return Some(format!("{} {}", pokemon?, Kind::Flinches.spelling()));
        }
        if words.have(&["run", "ran", "fle", "escape"]) {
            return Some(format!("{trainer} {}", Kind::TriedToRun.spelling()));
        }
        let is_sent = words.have(&["go", "send", "sent", "choose", "switch", "enough"])
            || (first.is_trainer() && words.count() == 0);
        // Of `Mew, come back! Go Abra!` the last name counts.
        let pokemon = second
            .filter(|second| !second.is_trainer())
            .map(|second| &second.name)
            .or(pokemon)
            .filter(|_| is_sent)?;
        Some(if self.is_turn_zero {
            format!("{trainer}: {pokemon} Go!")
        } else {
            format!("{trainer}: {} {pokemon}!", Kind::Recall.spelling())
        })
    }
}

fn use_of(user: &str, used: &str, tag: Option<Kind>) -> String {
    format!("{user} uses {used}!{}", tag.map_or(String::new(), |tag| format!(" {}", tag.spelling())))
}

/// The rest of the sentence after `uses`, `used` or `use`.
fn after_verb(line: &str) -> Option<&str> {
    let lower = line.to_ascii_lowercase();
    let start = [" uses ", " used ", " use "].iter().find_map(|verb| Some(lower.find(verb)? + verb.len()))?;
    line[start..].split(['!', '.']).next().map(str::trim).filter(|used| !used.is_empty())
}

fn tag_among(words: &Words) -> Option<Kind> {
    let tag = if words.have(&["not", "very", "isn"]) { Kind::NotVeryEffective } else { Kind::SuperEffective };
    (words.have(&["effect", "efect", "very"]) || words.iter().any(|word| word == "super")).then_some(tag)
}

fn forms_of(subject: Option<&Member<'_>>) -> String {
    let Some(subject) = subject else {
        return "a command starts with a trainer or Pokémon of the header, and has a line of its own"
            .to_owned();
    };
    let name = abridge(&subject.name);
    if subject.is_trainer() {
        format!(
            "try `{name} uses ITEM!`, `{name}: That's enough! Go POKÉMON!` or `{name} thinks about turn 1.`"
        )
    } else {
        format!("a Pokémon's commands are `{name} uses MOVE!` and `{name} flinches!`")
    }
}
