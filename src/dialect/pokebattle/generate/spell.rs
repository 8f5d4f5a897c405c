//! Writes a plan down, in a random one of its spellings. With no choices, it is the standard layout.

use std::borrow::Cow;

use super::constructs::{self, COMPOUND_NAME, FLINCH, LEER, SHORT_ROSTER, TURN_NUMBERS, is_compound};
use super::plan::Plan;
use crate::dialect::generate::Choices;
use crate::dialect::generate::common::{BROKEN_GAME_RULE, LETTER_CASE, NO_FINAL_NEWLINE, OTHER_LAYOUT};
use crate::dialect::pokebattle::kind::Kind;
use crate::dialect::pokebattle::moves::Usable;
use crate::dialect::pokebattle::program::{Action, Effect, PokemonId, Program, Side};
use crate::pokedex::Species;

const INDENT: &str = "    ";
const TRAINERS: &[&str] = &["Red", "Blue", "N", "Lt. Surge", "Zoë", "Turn 1", "Ace: Jo"];
const PLAIN_SPECIES: &[&str] =
    &["Mew", "Muk", "Abra", "Onix", "Jynx", "Seel", "Ditto", "Eevee", "Zubat", "Paras", "Gloom", "Arbok"];
const OTHER_SPECIES: &[&str] = &["Ho-Oh", "Mr. Mime", "Type: Null", "Nidoran♀", "Farfetch'd", "Flabébé"];
/// Names that hold the language's own words, or start like another.
const NICKNAMES: &[&str] = &[
    "x",
    "Mr",
    "7",
    "Go",
    "Mew uses Fly",
    "Muk flinches!",
    "Red: Hi",
    "Turn",
    "Winner",
    "Maß",
    "🔥",
    "Tackle",
    "Ace",
];

pub(super) struct Names {
    trainers: [String; 2],
    /// By Pokémon.
    pokemon: Vec<String>,
    first_roster_size: usize,
}

impl Names {
    pub(super) fn choose(choices: &mut Choices<'_>, strict: bool) -> Self {
        let mut species = [PLAIN_SPECIES, OTHER_SPECIES].concat();
        if !strict && choices.sometimes(BROKEN_GAME_RULE, 2) {
            species.extend(NICKNAMES);
        }
        let [first, second] = [(); 2].map(|()| match choices.allows(SHORT_ROSTER) {
            true if choices.is_small() => choices.between(1..=2),
            true => choices.between(2..=4),
            false => 6,
        });
        let trainers = draw(choices, TRAINERS.to_vec(), 2);
        let trainers = [0, 1].map(|side| trainers[side].clone());
        Self { trainers, pokemon: draw(choices, species, first + second), first_roster_size: first }
    }

    pub(super) fn plain(roster_sizes: [u32; 2]) -> Self {
        let others = (1..).map_while(Species::numbered).map(Species::name);
        let others = others.filter(|name| !is_compound(name) && !PLAIN_SPECIES.contains(name));
        let species = PLAIN_SPECIES.iter().copied().chain(others).map(str::to_owned);
        let [first, second] = roster_sizes.map(|size| size as usize);
        let pokemon =
            species.chain((0..).map(|number| format!("Mew{number}"))).take(first + second).collect();
        Self { trainers: [TRAINERS[0], TRAINERS[1]].map(str::to_owned), pokemon, first_roster_size: first }
    }

    pub(super) fn of(program: &Program) -> Self {
        Self {
            trainers: program.trainers.clone(),
            pokemon: program.pokemon.iter().map(|pokemon| pokemon.name.clone()).collect(),
            first_roster_size: program.pokemon.partition_point(|pokemon| pokemon.side == Side::First),
        }
    }

    /// `kept` is in order.
    pub(super) fn only(&self, kept: &[PokemonId]) -> Self {
        Self {
            trainers: self.trainers.clone(),
            pokemon: kept.iter().map(|pokemon| self.pokemon[pokemon.index()].clone()).collect(),
            first_roster_size: kept.partition_point(|pokemon| pokemon.index() < self.first_roster_size),
        }
    }

    pub(super) fn roster_sizes(&self) -> [u32; 2] {
        self.rosters().map(|roster| roster.len() as u32)
    }

    fn rosters(&self) -> [&[String]; 2] {
        self.pokemon.split_at(self.first_roster_size).into()
    }
}

/// Different names, of those that are allowed.
fn draw(choices: &mut Choices<'_>, mut pool: Vec<&str>, count: usize) -> Vec<String> {
    pool.retain(|name| choices.allows_text(name) && (choices.allows(COMPOUND_NAME) || !is_compound(name)));
    (0..count).map(|_| pool.remove(choices.below(pool.len())).to_owned()).collect()
}

pub(super) fn spell(choices: &mut Choices<'_>, plan: &Plan, names: &Names) -> String {
    let mut speller = Speller {
        is_sloppy: choices.one_in(if choices.is_small() { 2 } else { 3 }),
        indent: if choices.sometimes(OTHER_LAYOUT, 2) { choices.pick_text(&["", " ", "\t"]) } else { INDENT },
        ending: choices.pick_text(&["\n", "\n", "\r\n", "\r"]),
        numbering: if choices.sometimes(TURN_NUMBERS, 3) { choices.pick(&[10, 30_000]) } else { 1 },
        choices,
        names,
        text: String::new(),
    };
    speller.header();
    speller.heading(Kind::BattleStart.spelling());
    speller.line("", "Turn 0:");
    for (trainer, starter) in names.trainers.iter().zip(plan.starters) {
        speller.line(speller.indent, &format!("{trainer}: {} Go!", speller.name(starter)));
    }
    for (index, &(side, action)) in (0..).zip(&plan.commands).skip(1) {
        if index % 2 == 1 {
            speller.heading(&format!("Turn {}:", speller.turn_number(index)));
        }
        speller.command(side, action);
    }
    speller.heading(Kind::BattleEnd.spelling());
    speller.line("", &format!("Winner: {}", names.trainers[0]));
    if speller.choices.sometimes(NO_FINAL_NEWLINE, 4) {
        speller.text.truncate(speller.text.trim_end().len());
    }
    speller.text
}

struct Speller<'a, 'c> {
    choices: &'a mut Choices<'c>,
    names: &'a Names,
    text: String,
    is_sloppy: bool,
    indent: &'static str,
    ending: &'static str,
    /// Turns are numbered in steps of this, modulo a prime, so that they are distinct but not in order.
    numbering: u32,
}

impl<'a> Speller<'a, '_> {
    /// The names keep their spelling here, since this is where they are declared.
    fn header(&mut self) {
        let labels = [Kind::FirstTrainer, Kind::SecondTrainer];
        for ((label, trainer), roster) in labels.iter().zip(&self.names.trainers).zip(self.names.rosters()) {
            let label = self.vary(label.spelling());
            self.text.extend([&*label, " ", trainer, self.ending]);
            for name in roster {
                self.text.extend([self.indent, name, self.ending]);
            }
        }
    }

    fn command(&mut self, side: Side, action: Action) {
        let trainer = &self.names.trainers[side.index()];
        let line = match action {
            Action::SendOut => return,
            Action::RunAway => format!("{trainer} {}", Kind::TriedToRun.spelling()),
            Action::Heal(level) => self.use_of(trainer, Usable::Item(level)),
            Action::Switch(pokemon) => {
                format!("{trainer}: {} {}!", Kind::Recall.spelling(), self.name(pokemon))
            }
            Action::Jump(target) => {
                format!("{trainer} {} {}.", Kind::ThinksAbout.spelling(), self.turn_number(target))
            }
            Action::Move { user, effect: Effect::Nothing } if self.choices.sometimes(FLINCH, 2) => {
                format!("{} {}", self.name(user), Kind::Flinches.spelling())
            }
            Action::Move { user, effect: Effect::ReadNumber } if self.choices.sometimes(LEER, 2) => {
                format!("{} uses Leer!", self.name(user))
            }
            Action::Move { user, effect } => self.use_of(self.name(user), Usable::Move(effect)),
        };
        self.line(self.indent, &line);
    }

    fn use_of(&mut self, user: &str, usable: Usable) -> String {
        let spellings: Vec<_> = usable.spellings().collect();
        let start = self.choices.below(spellings.len());
        let is_allowed = |&&(name, tag): &&(&str, Option<Kind>)| {
            constructs::of_move(name, tag).all(|construct| self.choices.allows(construct))
        };
        let &(name, tag) = spellings[start..].iter().find(is_allowed).unwrap_or(&spellings[0]);
        let Some(tag) = tag.map(Kind::spelling) else { return format!("{user} uses {name}!") };
        if !self.choices.sometimes(OTHER_LAYOUT, 2) {
            return format!("{user} uses {name}! {tag}");
        }
        let (gap, mark) = (self.choices.pick(&[" ", self.ending]), self.choices.pick(&['!', '.']));
        format!("{user} uses {name}!{gap}{}{mark}", tag.trim_end_matches(['!', '.']))
    }

    fn heading(&mut self, line: &str) {
        if self.indent == INDENT {
            self.text.push_str(self.ending);
        }
        self.line("", line);
    }

    fn line(&mut self, indent: &str, line: &str) {
        let line = self.vary(line);
        self.text.extend([indent, &line, self.ending]);
    }

    fn vary<'w>(&mut self, words: &'w str) -> Cow<'w, str> {
        let choices = &mut *self.choices;
        Cow::Owned(match if self.is_sloppy { choices.below(10) } else { 0 } {
            4 if choices.allows(LETTER_CASE) => words.to_uppercase(),
            5 if choices.allows(LETTER_CASE) => words.to_lowercase(),
            6 if choices.allows(OTHER_LAYOUT) => words.replace(' ', "  ") + " ",
            7 => words.replace(' ', choices.pick_text(&[" ", "\u{a0}", "\t"])),
            8 if choices.allows_text("’") => words.replace('\'', "’"),
            9 if choices.allows(OTHER_LAYOUT) => [self.ending, words].concat(),
            _ => return words.into(),
        })
    }

    fn name(&self, pokemon: PokemonId) -> &'a str {
        &self.names.pokemon[pokemon.index()]
    }

    fn turn_number(&self, command: u32) -> u32 {
        if self.numbering == 1 { command.div_ceil(2) } else { command.div_ceil(2) * self.numbering % 65_521 }
    }
}
