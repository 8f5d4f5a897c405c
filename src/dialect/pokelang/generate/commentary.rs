//! Tells a battle in few sentences and odd spellings, with no regard for the battle rules.

use arbitrary::{Result, Unstructured};

use super::words::chance;
use crate::dialect::pokelang::dex::Move;
use crate::dialect::pokelang::edition::Edition;
use crate::dialect::pokelang::sentence::Side;
use crate::dialect::pokelang::word::Word;
use crate::pokedex::Species;

pub(super) fn loose(words: &[Word], edition: Edition, choices: &mut Unstructured<'_>) -> Result<String> {
    let mut commentator = Commentator {
        edition,
        text: String::new(),
        active: [None; 2],
        trainer: choices.choose(&["RED", "Lt. Surge", "Dr No", "team go", "Zoé"])?,
        line_end: choices.choose(&["\n", "\n", "\r\n", "\r"])?,
        oddness: *choices.choose(&[0, 0, 4, 16, 96])?,
        choices,
    };
    for side in Side::BOTH {
        let first = Species::numbered(commentator.choices.int_in_range(1..=151)?);
        commentator.send_out(side, first.ok_or(arbitrary::Error::IncorrectFormat)?)?;
    }
    words.iter().try_for_each(|&word| commentator.say(word))?;
    Ok(commentator.text)
}

struct Commentator<'c, 'd> {
    choices: &'c mut Unstructured<'d>,
    edition: Edition,
    text: String,
    active: [Option<Species>; 2],
    trainer: &'static str,
    line_end: &'static str,
    /// How many sentences in 256 are odd.
    oddness: u8,
}

impl Commentator<'_, '_> {
    fn say(&mut self, word: Word) -> Result<()> {
        let dice: u8 = self.choices.arbitrary()?;
        let mut side = Side::BOTH[usize::from(dice & 1)];
        if let Word::Number(number) = word
            && let Some(target) = self.edition.species_for(number)
        {
            if self.active[side as usize] == Some(target) {
                side = side.other();
            } else if self.active[side.other() as usize] != Some(target) {
                self.send_out(side.other(), target)?;
            }
        }
        let moves = self.edition.moves_for(word);
        let used = if dice & 2 == 0 { moves.clone().next() } else { moves.last() };
        let needs_foe = self.active[0] == self.active[1];
        let foe = match (side, dice >> 2 & 3) {
            (Side::Player, _) => "",
            (Side::Foe, 0) => "Enemy ",
            (Side::Foe, 1) if !needs_foe => "",
            (Side::Foe, _) => "Foe ",
        };
        let attacker = self.active[side as usize].map_or("", Species::name);
        self.sentence(&[foe, attacker, " uses ", used.map_or("", Move::name), "!"])
    }

    fn send_out(&mut self, side: Side, species: Species) -> Result<()> {
        let trainer = self.trainer;
        if let Some(active) = self.active[side as usize].replace(species)
            && chance(self.choices, 8)?
        {
            match side {
                Side::Player => self.sentence(&[active.name(), "! That's enough! Come back!"])?,
                Side::Foe => self.sentence(&["Foe ", trainer, " calls back ", active.name(), "!"])?,
            }
        }
        match side {
            Side::Player => self.sentence(&["Go! ", species.name(), "!"]),
            Side::Foe => self.sentence(&["Foe ", trainer, " sends out ", species.name(), "!"]),
        }
    }

    fn sentence(&mut self, pieces: &[&str]) -> Result<()> {
        if self.edition == Edition::Draft {
            self.text.push_str("> ");
        }
        if self.oddness == 0 || self.choices.arbitrary::<u8>()? <= u8::MAX - self.oddness {
            self.text.extend(pieces.iter().copied().chain([self.line_end]));
            return Ok(());
        }
        let plain = pieces.concat();
        let spelt = match self.choices.int_in_range(0..=7)? {
            0 => plain.to_lowercase(),
            1 => plain.to_uppercase(),
            2 => plain.replace(' ', " \t"),
            3 => plain.replace(' ', "\u{a0}").replace('\'', "’"),
            4 => plain.replace("Go! ", "Go "),
            5 => plain.replace(" uses ", "\nuses\n\n"),
            6 => plain.replace(" uses ", " // mid-sentence\nuses "),
            _ => plain,
        };
        let ending = self.choices.choose(&[
            " ",
            "",
            "\n\n\n",
            " // dup\n",
            "//7 \n",
            "\n  // Poké Ball! THUNDERBOLT\n",
            "\n*\n",
            " ? ",
            "\nIt's super effective!\n",
            " It’s not very effective! // ♀\n",
            "\nit has no effect!\n",
        ])?;
        self.text += &(spelt + ending).replace('\n', self.line_end);
        Ok(())
    }
}
