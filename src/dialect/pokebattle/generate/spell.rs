//! Writes a plan down, in a random one of its spellings.

use arbitrary::{Result, Unstructured};

use super::plan::Plan;
use super::rarely;
use crate::dialect::pokebattle::kind::Kind;
use crate::dialect::pokebattle::moves::Usable;
use crate::dialect::pokebattle::program::{Action, Effect, PokemonId, Side};

const TRAINERS: &[&str] = &["Red", "Blue", "N", "Lt. Surge", "Zoë", "Winner", "Turn 1", "Ace: Jo"];
const SPECIES: &[&str] = &[
    "Mew",
    "Muk",
    "Abra",
    "Onix",
    "Jynx",
    "Seel",
    "Ho-Oh",
    "Mr. Mime",
    "Type: Null",
    "Nidoran♀",
    "Farfetch'd",
    "Flabébé",
];
/// Names that hold the language's own words, or start like another.
const NICKNAMES: &[&str] =
    &["x", "Mr", "7", "Go", "Mew uses Fly", "Muk flinches!", "Red: Hi", "Turn", "Maß", "🔥", "Tackle", "Ace"];

pub(super) struct Names {
    trainers: [&'static str; 2],
    /// By Pokémon.
    pokemon: Vec<&'static str>,
    first_roster_size: usize,
}

impl Names {
    pub(super) fn choose(choices: &mut Unstructured<'_>, strict: bool) -> Result<Self> {
        let mut trainers = TRAINERS.to_vec();
        let trainers = [draw(choices, &mut trainers)?, draw(choices, &mut trainers)?];
        let mut pool = SPECIES.to_vec();
        if !strict && rarely(choices, 2)? {
            pool.extend(NICKNAMES);
        }
        let sizes = [choices.int_in_range(2..=4)?, choices.int_in_range(2..=4)?];
        let pokemon = (0..sizes[0] + sizes[1]).map(|_| draw(choices, &mut pool)).collect::<Result<_>>()?;
        Ok(Self { trainers, pokemon, first_roster_size: sizes[0] })
    }

    pub(super) fn roster_sizes(&self) -> [u32; 2] {
        self.rosters().map(|roster| roster.len() as u32)
    }

    fn rosters(&self) -> [&[&'static str]; 2] {
        self.pokemon.split_at(self.first_roster_size).into()
    }
}

pub(super) fn spell(choices: &mut Unstructured<'_>, plan: &Plan, names: &Names) -> Result<String> {
    let mut speller = Speller {
        is_sloppy: rarely(choices, 3)?,
        indent: choices.choose(&["", "", " ", "\t", "    "])?,
        ending: choices.choose(&["\n", "\n", "\n", "\r\n", "\r"])?,
        numbering: *choices.choose(&[1, 1, 1, 10, 30_000])?,
        choices,
        names,
        text: String::new(),
    };
    for ((label, trainer), roster) in
        [Kind::FirstTrainer, Kind::SecondTrainer].iter().zip(names.trainers).zip(names.rosters())
    {
        let label = speller.roughen(label.spelling())?;
        speller.text.extend([&label, " ", trainer, speller.ending]);
        for name in roster {
            speller.text.extend([speller.indent, name, speller.ending]);
        }
    }
    speller.line("", Kind::BattleStart.spelling())?;
    speller.line("", "Turn 0:")?;
    for (trainer, starter) in names.trainers.iter().zip(plan.starters) {
        speller.line(speller.indent, &format!("{trainer}: {} Go!", speller.name(starter)))?;
    }
    for (index, &(side, action)) in (0..).zip(&plan.commands).skip(1) {
        if index % 2 == 1 {
            speller.line("", &format!("Turn {}:", speller.turn_number(index)))?;
        }
        speller.command(side, action)?;
    }
    speller.line("", Kind::BattleEnd.spelling())?;
    speller.line("", &format!("Winner: {}", names.trainers[plan.commands.len() / 2 % 2]))?;
    Ok(speller.text)
}

struct Speller<'a, 'u> {
    choices: &'a mut Unstructured<'u>,
    names: &'a Names,
    text: String,
    is_sloppy: bool,
    indent: &'static str,
    ending: &'static str,
    /// Turns are numbered in steps of this, round a prime, so that they are distinct but not in order.
    numbering: u32,
}

impl Speller<'_, '_> {
    fn command(&mut self, side: Side, action: Action) -> Result<()> {
        let trainer = self.names.trainers[side.index()];
        let line = match action {
            Action::SendOut => return Ok(()),
            Action::RunAway => format!("{trainer} {}", Kind::TriedToRun.spelling()),
            Action::Heal(level) => self.use_of(trainer, Usable::Item(level))?,
            Action::Switch(pokemon) => {
                format!("{trainer}: {} {}!", Kind::Recall.spelling(), self.name(pokemon))
            }
            Action::Jump(target) => format!("{trainer} thinks about Turn {}.", self.turn_number(target)),
            Action::Move { user, effect: Effect::Nothing } if rarely(self.choices, 2)? => {
                format!("{} {}", self.name(user), Kind::Flinches.spelling())
            }
            Action::Move { user, effect: Effect::ReadNumber } if rarely(self.choices, 2)? => {
                format!("{} uses Leer!", self.name(user))
            }
            Action::Move { user, effect } => self.use_of(self.name(user), Usable::Move(effect))?,
        };
        self.line(self.indent, &line)
    }

    fn use_of(&mut self, user: &str, usable: Usable) -> Result<String> {
        let spellings: Vec<_> = usable.spellings().collect();
        let &(name, tag) = self.choices.choose(&spellings)?;
        let Some(tag) = tag else { return Ok(format!("{user} uses {name}!")) };
        let gap = if rarely(self.choices, 4)? { self.ending } else { " " };
        let (tag, mark) = (tag.spelling().trim_end_matches(['!', '.']), self.choices.choose(&['!', '.'])?);
        Ok(format!("{user} uses {name}!{gap}{tag}{mark}"))
    }

    fn line(&mut self, indent: &str, line: &str) -> Result<()> {
        let line = self.roughen(line)?;
        self.text.extend([indent, &line, self.ending]);
        Ok(())
    }

    fn roughen(&mut self, words: &str) -> Result<String> {
        Ok(match if self.is_sloppy { self.choices.int_in_range(0..=9)? } else { 0 } {
            4 => words.to_uppercase(),
            5 => words.to_lowercase(),
            6 => words.replace(' ', " \t") + " ",
            7 => words.replace(' ', "\u{a0}"),
            8 => words.replace('\'', "’"),
            9 => [self.ending, words].concat(),
            _ => words.to_owned(),
        })
    }

    fn name(&self, pokemon: PokemonId) -> &'static str {
        self.names.pokemon[pokemon.index()]
    }

    fn turn_number(&self, command: u32) -> u32 {
        command.div_ceil(2) * self.numbering % 65_521
    }
}

fn draw(choices: &mut Unstructured<'_>, pool: &mut Vec<&'static str>) -> Result<&'static str> {
    Ok(pool.remove(choices.choose_index(pool.len())?))
}
