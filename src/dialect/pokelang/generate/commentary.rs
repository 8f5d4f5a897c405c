//! Tells a program as a battle, by the battle rules or not, and in odd spellings.

use crate::dialect::generate::Choices;
use crate::dialect::generate::common::{
    BROKEN_GAME_RULE, COMMENT, EMPTY_LINE, LETTER_CASE, NO_FINAL_NEWLINE, NON_ASCII, OTHER_LAYOUT,
};
use crate::dialect::pokelang::dex::Move;
use crate::dialect::pokelang::edition::Edition;
use crate::dialect::pokelang::sentence::Side;
use crate::dialect::pokelang::transcript::{Annotation, FOE, transcribe};
use crate::dialect::pokelang::word::Word;
use crate::pokedex::Species;

/// What may end a sentence, and the spelling that it is.
const ENDINGS: [(&str, &str); 11] = [
    (" ", OTHER_LAYOUT),
    ("", OTHER_LAYOUT),
    ("\n\n", EMPTY_LINE),
    ("  // dup\n", COMMENT),
    ("//7 \n", COMMENT),
    ("\n// Poké Ball! THUNDERBOLT\n", COMMENT),
    ("\n*\n", BROKEN_GAME_RULE),
    (" ? ", OTHER_LAYOUT),
    ("\nIt's super effective!\n", BROKEN_GAME_RULE),
    ("\nIt’s not very effective!\n", BROKEN_GAME_RULE),
    ("\nIt has no effect!\n", BROKEN_GAME_RULE),
];

pub(super) fn battle(words: &[Word], edition: Edition, choices: &mut Choices<'_>) -> String {
    let keeps_rules = !choices.allows(BROKEN_GAME_RULE) || choices.one_in(6);
    let transcript = keeps_rules.then(|| transcribe(words, edition, Annotation::None).ok()).flatten();
    let battle = match transcript {
        // Few species have a letter outside ASCII, and none of the first 151 has an accent.
        Some(transcript) if choices.sometimes(NON_ASCII, 2) => transcript.replace(FOE, "ZOÉ"),
        Some(transcript) => transcript,
        None => loose_battle(words, edition, choices),
    };
    let odd_in_256 = choices.pick(if choices.is_small() { &[0, 96, 192] } else { &[0, 0, 4, 16, 96] });
    let mut text = if odd_in_256 == 0 { battle } else { with_odd_sentences(&battle, odd_in_256, choices) };
    if choices.sometimes(NO_FINAL_NEWLINE, 4) {
        text.truncate(text.trim_end().len());
    }
    match choices.pick_text(&["\n", "\n", "\r\n", "\r"]) {
        "\n" => text,
        ending => text.replace('\n', ending),
    }
}

fn with_odd_sentences(battle: &str, odd_in_256: usize, choices: &mut Choices<'_>) -> String {
    let mut text = String::with_capacity(battle.len());
    for sentence in battle.lines() {
        if choices.below(256) >= 256 - odd_in_256 {
            text += &varied(sentence, choices);
        } else {
            text.extend([sentence, "\n"]);
        }
    }
    text
}

/// The sentence and its ending.
fn varied(sentence: &str, choices: &mut Choices<'_>) -> String {
    let may_move = choices.allows(OTHER_LAYOUT);
    let sentence = match choices.below(8) {
        0 if choices.allows(LETTER_CASE) => sentence.to_lowercase(),
        1 if choices.allows(LETTER_CASE) => sentence.to_uppercase(),
        2 => sentence.replace(' ', choices.pick_text(&[" ", "\u{a0}", "\t"])),
        3 if choices.allows_text("’") => sentence.replace('\'', "’"),
        4 if may_move => sentence.replace("Go! ", "Go "),
        5 if may_move => sentence.replace(" uses ", "\nuses  "),
        6 if may_move && choices.allows(COMMENT) => sentence.replace(" uses ", " // mid-sentence\nuses "),
        _ => sentence.to_owned(),
    };
    let (ending, spelling) = choices.pick(&ENDINGS);
    sentence + if choices.allows(spelling) && choices.allows_text(ending) { ending } else { "\n" }
}

/// In as few sentences as it takes, with no regard for the battle rules.
fn loose_battle(words: &[Word], edition: Edition, choices: &mut Choices<'_>) -> String {
    let trainer = choices.pick_text(&["RED", "Lt. Surge", "Dr No", "team go", "Zoé"]);
    let mut commentator = Commentator { edition, text: String::new(), active: [None; 2], trainer, choices };
    for side in Side::BOTH {
        let first = Species::numbered(commentator.choices.between(1..=151));
        commentator.send_out(side, first.expect("the first 151 species exist"));
    }
    for &word in words {
        commentator.say(word);
    }
    commentator.text
}

struct Commentator<'a, 'c> {
    choices: &'a mut Choices<'c>,
    edition: Edition,
    text: String,
    active: [Option<Species>; 2],
    trainer: &'static str,
}

impl Commentator<'_, '_> {
    fn say(&mut self, word: Word) {
        // One byte decides the side, the move and how the foe is named.
        let bits = self.choices.below(16);
        let mut side = Side::BOTH[bits & 1];
        if let Word::Number(number) = word
            && let Some(target) = self.edition.species_for(number)
        {
            if self.active[side as usize] == Some(target) {
                side = side.other();
            } else if self.active[side.other() as usize] != Some(target) {
                self.send_out(side.other(), target);
            }
        }
        let moves = self.edition.moves_for(word);
        let used = if bits & 2 == 0 { moves.clone().next() } else { moves.last() };
        let needs_foe = self.active[0] == self.active[1];
        let foe = match (side, bits >> 2) {
            (Side::Player, _) => "",
            (Side::Foe, 0) => "Enemy ",
            (Side::Foe, 1) if !needs_foe => "",
            (Side::Foe, _) => "Foe ",
        };
        let attacker = self.active[side as usize].map_or("", Species::name);
        self.sentence(&[foe, attacker, " uses ", used.map_or("", Move::name), "!"]);
    }

    fn send_out(&mut self, side: Side, species: Species) {
        let trainer = self.trainer;
        if let Some(active) = self.active[side as usize].replace(species)
            && self.choices.one_in(8)
        {
            match side {
                Side::Player => self.sentence(&[active.name(), "! That's enough! Come back!"]),
                Side::Foe => self.sentence(&["Foe ", trainer, " calls back ", active.name(), "!"]),
            }
        }
        match side {
            Side::Player => self.sentence(&["Go! ", species.name(), "!"]),
            Side::Foe => self.sentence(&["Foe ", trainer, " sends out ", species.name(), "!"]),
        }
    }

    fn sentence(&mut self, pieces: &[&str]) {
        if self.edition == Edition::Draft {
            self.text.push_str("> ");
        }
        self.text.extend(pieces.iter().copied().chain(["\n"]));
    }
}
