//! Guesses the command that a line was meant to be, from the names and words in it.

use super::Line;
use crate::diagnostic::{Fix, Message};
use crate::dialect::pokebattle::kind::Kind;
use crate::dialect::pokebattle::moves::Usable;
use crate::dialect::pokebattle::spelling::{Words, first_number};
use crate::dialect::pokebattle::teams::Member;
use crate::source::abridge;

/// Kinds of line that PokéBattle lacks, each with the prefixes of the words that identify it.
const GAME_LINES: [(&[&str], &str); 6] = [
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
    (&["wins", "winner", "defeat"], "a battle ends with `Battle End!` and then `Winner:`"),
    (&["print", "says"], "Barrier prints a Pokémon's HP as a number, and Swords Dance as a character"),
];

const ONE_TAG: &str = "only a move that deals 2 or 4 damage takes a tag, and only one";

impl Line<'_, '_> {
    pub(super) fn advise_command(&self, message: Message) -> Message {
        let words = Words::of(self.text);
        let removal = Fix::unsafe_edit("remove the line", self.span, "");
        if words.resemble("battle start") {
            return message.help("`Battle Start!` comes once, just before Turn 0").fix(removal);
        }
        let remark = GAME_LINES.iter().find(|(stems, _)| words.have_prefix(stems)).map(|row| row.1);
        if let Some(meant) = self.two_commands(self.text).or_else(|| self.command(self.text)) {
            let tags = words.iter().filter(|word| word.starts_with("effect")).count();
            let drops_tag = tags > meant.matches("effective").count();
            let mut message = self.offer(message, &meant);
            message.notes.extend(remark.or(drops_tag.then_some(ONE_TAG)).map(str::to_owned));
            return message;
        }
        let is_whole = |tag: Kind| words == Words::of(tag.spelling()) && self.text.ends_with(['!', '.']);
        match (remark, tag_among(&words), self.teams.first_among(&words)) {
            (Some(remark), ..) => message.help(remark).fix(removal),
            (_, Some(tag), _) if is_whole(tag) => message.help(ONE_TAG).fix(removal),
            (_, Some(tag), None) => self.offer(message, tag.spelling()),
            (.., subject) => message.help(forms_of(subject, self.is_in_turn_zero)),
        }
    }

    fn two_commands(&self, line: &str) -> Option<String> {
        let ends =
            line.match_indices(['!', '.', ',', ';']).take_while(|&(at, _)| at < Words::MAX_BYTES).take(6);
        let side = |part| self.teams.first_among(&Words::of(part)).map(|member| member.side);
        ends.map(|(at, _)| line.split_at(at + 1))
            .filter(|&(first, second)| side(first) != side(second))
            .find_map(|(first, second)| Some(format!("{}\n{}", self.command(first)?, self.command(second)?)))
    }

    fn command(&self, line: &str) -> Option<String> {
        const MAX_NAMES: usize = 3;
        let mut words = Words::of(line);
        let mut mentioned = Vec::new();
        while mentioned.len() < MAX_NAMES
            && let Some(member) = self.teams.first_among(&words)
        {
            words = words.without(&Words::of(&member.name));
            mentioned.push(member);
        }
        let first = mentioned.first()?;
        let all_pokemon = mentioned.iter().filter(|member| !member.is_trainer()).map(|pokemon| &pokemon.name);
        let (pokemon, last_pokemon) = (all_pokemon.clone().next(), all_pokemon.clone().next_back());
        let trainer = self.teams.trainer(first.side).map(|trainer| &trainer.name);

        if let Some((name, usable)) = Usable::among(&words) {
            let user = if usable.is_item() { trainer? } else { pokemon? };
            let tag =
                tag_among(&words.without(&Words::of(name))).filter(|&tag| usable.tagged(Some(tag)).is_some());
            return Some(use_of(user, name, tag));
        }
        if words.have_prefix(&["think", "thought", "turn", "goto", "jump"]) {
            let rest = words.iter().collect::<Vec<_>>().join(" ");
            return Some(format!("{} {} {}.", trainer?, Kind::ThinksAbout.spelling(), first_number(&rest)?));
        }
        if let Some(used) = after_verb(line) {
            // The move is unknown. `resolve` will say why, once this fix has made the line a command.
            return Some(use_of(&first.name, used, tag_among(&words)));
        }
        if words.have_prefix(&["flinch"]) || words.resemble("flinches") {
            return Some(format!("{} {}", pokemon?, Kind::Flinches.spelling()));
        }
        if words.have_prefix(&["nothing", "wait"]) {
            return Some(use_of(pokemon?, "Splash", None));
        }
        if words.have_prefix(&["run", "ran", "fle", "escape"]) {
            return Some(format!("{} {}", trainer?, Kind::TriedToRun.spelling()));
        }
        let is_sent = words.have_prefix(&["go", "send", "sent", "choose", "appear", "switch", "enough"])
            || (first.is_trainer() && words.count() == 0);
        // In `Mew, come back! Go Abra!`, the last name is the one that is sent out.
        let pokemon = last_pokemon.filter(|_| is_sent)?;
        Some(if self.is_in_turn_zero {
            format!("{}: {pokemon} Go!", trainer?)
        } else {
            format!("{}: {} {pokemon}!", trainer?, Kind::Recall.spelling())
        })
    }
}

fn use_of(user: &str, move_or_item: &str, tag: Option<Kind>) -> String {
    format!("{user} uses {move_or_item}!{}", tag.map_or(String::new(), |tag| format!(" {}", tag.spelling())))
}

/// The rest of the sentence after `uses`, `used` or `use`.
fn after_verb(line: &str) -> Option<&str> {
    let lower = line.to_ascii_lowercase();
    let start = [" uses ", " used ", " use "].iter().find_map(|verb| Some(lower.find(verb)? + verb.len()))?;
    line[start..].split(['!', '！', '.']).next().map(str::trim).filter(|used| !used.is_empty())
}

fn tag_among(words: &Words) -> Option<Kind> {
    let has = |wanted: &str| words.iter().any(|word| word == wanted);
    let tag = if has("not") || has("isn") { Kind::NotVeryEffective } else { Kind::SuperEffective };
    (words.have_prefix(&["effective", "efect"]) || has("very") || has("super")).then_some(tag)
}

fn forms_of(subject: Option<&Member<'_>>, is_in_turn_zero: bool) -> String {
    if is_in_turn_zero {
        return "in Turn 0, each trainer sends out a Pokémon of the header: `Red: Pikachu Go!`".to_owned();
    }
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
