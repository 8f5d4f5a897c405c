//! The plain and the canonical layout.

use std::borrow::Cow;
use std::fmt::Write;

use rustc_hash::FxHashMap;

use super::PokeBattle;
use super::kind::Kind;
use super::moves::Usable;
use super::spelling::{fold, normalize, plain_number};
use super::teams::Teams;
use super::verify;
use super::view::{self, Node, Sentence, Token, Tree, Turn, Verb, turn_positions};
use crate::dialect::Format;
use crate::options::FormatOptions;
use crate::pokedex::Species;

const INDENT: &str = "    ";

impl Format for PokeBattle {
    fn format(self, tree: &Tree<'_>, options: &FormatOptions, _: usize) -> String {
        let (teams, canonical) = (Teams::of(tree), options.canonical);
        // Names that differ only in case need their case.
        let names = teams.members.iter().map(|member| match &member.name {
            name if canonical && teams.matching_any_case(name).len() == 1 => canonical_name(name),
            name => name.clone(),
        });
        let names = names.collect();
        let positions = if canonical { turn_positions(tree) } else { None };
        let text = String::with_capacity(tree.text().len() + 64);
        let mut writer = Writer { text, teams, names, canonical, positions };
        if !canonical {
            writer.text.push_str(view::title(tree));
        }
        writer.header();
        for turn in Turn::all(tree) {
            writer.turn(turn);
        }
        writer.text.push_str("Battle End!\nWinner: ");
        if let Some(winner) = view::winner(tree) {
            writer.name(winner);
        }
        writer.text + "\n"
    }

    fn same_program(self, before: &Tree<'_>, after: &Tree<'_>, options: &FormatOptions) -> bool {
        verify::same_program(before, after, options.canonical)
    }
}

/// A species in the letter case of the Pokédex, and any other name with a capital to each word.
fn canonical_name(name: &str) -> Cow<'static, str> {
    if let Some(species) = Species::named(name).filter(|species| fold(species.name()) == fold(name)) {
        return normalize(species.name());
    }
    let mut written = String::new();
    for letter in name.chars().flat_map(char::to_lowercase) {
        let starts_word = written.is_empty() || written.ends_with([' ', '-']);
        // The capital of `ß` is two letters, which a second formatting would change again.
        if starts_word && letter.to_uppercase().len() == 1 {
            written.extend(letter.to_uppercase());
        } else {
            written.push(letter);
        }
    }
    Cow::Owned(written)
}

struct Writer<'t> {
    text: String,
    teams: Teams<'t>,
    /// How each member's name is written.
    names: Vec<Cow<'t, str>>,
    canonical: bool,
    positions: Option<FxHashMap<&'t str, u32>>,
}

impl Writer<'_> {
    fn header(&mut self) {
        for (member, name) in self.teams.members.iter().zip(&self.names) {
            let start = if member.is_trainer() {
                ["Trainer 1: ", "Trainer 2: "][member.side.index()]
            } else {
                INDENT
            };
            self.text.extend([start, name, "\n"]);
        }
        self.text.push_str("\nBattle Start!\n");
    }

    fn turn(&mut self, turn: Turn<'_>) {
        self.text.push_str("Turn ");
        if let Some(number) = turn.number_token() {
            self.number(number);
        }
        self.text.push_str(":\n");
        for command in turn.lines() {
            self.command(command);
        }
        self.text.push('\n');
    }

    fn command(&mut self, node: Node<'_>) {
        let Some(Sentence { subject, verb }) = Sentence::of(node) else { return };
        self.text.push_str(INDENT);
        self.name(subject);
        match verb {
            Verb::SendOut { pokemon } => {
                self.text.push_str(": ");
                self.name(pokemon);
                self.phrase(Kind::Go);
            }
            Verb::Use { used, tag } => self.use_of(used.text(), tag.map(Token::kind)),
            Verb::Flinch if self.canonical => self.use_of("Splash", None),
            Verb::Flinch => self.phrase(Kind::Flinches),
            Verb::RunAway => self.phrase(Kind::TriedToRun),
            Verb::Switch { pokemon } => {
                self.text.extend([": ", Kind::Recall.spelling(), " "]);
                self.name(pokemon);
                self.text.push('!');
            }
            Verb::Jump { number } => {
                self.text.extend([" ", Kind::ThinksAbout.spelling(), " "]);
                self.number(number);
                self.text.push('.');
            }
        }
        self.text.push('\n');
    }

    fn use_of(&mut self, written: &str, tag: Option<Kind>) {
        let known = Usable::named(written);
        let canonical =
            known.filter(|_| self.canonical).and_then(|(_, usable)| usable.tagged(tag)?.spellings().next());
        self.text.push_str(" uses ");
        match canonical.map(|(name, _)| name).or(known.map(|(name, _)| name)) {
            Some(name) => self.text.push_str(name),
            None => self.text.push_str(&normalize(written)),
        }
        self.text.push('!');
        if let Some(tag) = canonical.map_or(tag, |(_, tag)| tag) {
            self.phrase(tag);
        }
    }

    fn phrase(&mut self, kind: Kind) {
        self.text.push(' ');
        self.text.push_str(kind.spelling());
    }

    fn name(&mut self, name: Node<'_>) {
        match self.teams.index_of(name.text()) {
            Some(member) => self.text.push_str(&self.names[member]),
            None => self.text.push_str(&normalize(name.text())),
        }
    }

    fn number(&mut self, number: Token<'_>) {
        let number = plain_number(number.text());
        match &self.positions {
            Some(positions) => _ = write!(self.text, "{}", positions[number]),
            None => self.text.push_str(number),
        }
    }
}
