//! The plain and the canonical layout.

use std::fmt::Write;

use rustc_hash::FxHashMap;

use super::cast::Cast;
use super::kind::Kind;
use super::moves::Usable;
use super::view::{self, Node, Sentence, Token, Tree, Turn, Verb, turn_positions};
use super::words::{plain_number, tidy};

const INDENT: &str = "    ";

pub(super) fn format(tree: &Tree<'_>, canonical: bool) -> String {
    let positions = if canonical { turn_positions(tree) } else { None };
    let text = String::with_capacity(tree.text().len() + 64);
    let mut writer = Writer { text, cast: Cast::of(tree), canonical, positions };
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

struct Writer<'t> {
    text: String,
    cast: Cast<'t>,
    canonical: bool,
    positions: Option<FxHashMap<&'t str, u32>>,
}

impl Writer<'_> {
    fn header(&mut self) {
        for member in &self.cast.members {
            let start = if member.is_trainer() {
                ["Trainer 1: ", "Trainer 2: "][member.side.index()]
            } else {
                INDENT
            };
            self.text.extend([start, &member.name, "\n"]);
        }
        self.text.push_str("\nBattle Start!\n");
    }

    fn turn(&mut self, turn: Turn<'_>) {
        self.text.push_str("Turn ");
        if let Some(number) = turn.number_token() {
            self.number(number);
        }
        self.text.push_str(":\n");
        for command in turn.0.children() {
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
            None => self.text.push_str(&tidy(written)),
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

    fn name(&mut self, name: Token<'_>) {
        match self.cast.find(name.text()) {
            Some(member) => self.text.push_str(&member.name),
            None => self.text.push_str(&tidy(name.text())),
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
