//! Writes sentences a line each, and aligns their trailing comments.

use unicode_width::UnicodeWidthStr;

use super::dex::Move;
use super::edition::Edition;
use super::sentence::Side;
use crate::pokedex::Species;

/// A wider line does not push the comments of its neighbours further out.
const MAX_ALIGNED_WIDTH: usize = 60;
const GAP: usize = 2;

/// A part of a sentence.
#[derive(Clone, Copy)]
pub(super) enum Part<'a> {
    Species(Species),
    Move(Move),
    Verbatim(&'a str),
}

pub(super) struct Layout {
    edition: Edition,
    text: String,
    /// The lines since the last empty one, without their trailing comments.
    run: String,
    widest: usize,
    last_width: usize,
    /// For each trailing comment: where it goes in `run`, its line's width, and its end in `comments`.
    trailing: Vec<(usize, usize, usize)>,
    comments: String,
}

impl Layout {
    pub(super) fn new(edition: Edition) -> Self {
        let [text, run, comments] = Default::default();
        Self { edition, text, run, widest: 0, last_width: 0, trailing: Vec::new(), comments }
    }

    /// A trainer's name makes it the foe's sentence.
    pub(super) fn send_out(&mut self, trainer: Option<&str>, pokemon: Part<'_>) {
        match trainer {
            Some(trainer) => self.foe_sentence(trainer, " sends out ", pokemon),
            None => self.line([Part::Verbatim("Go! "), pokemon, Part::Verbatim("!")]),
        }
    }

    pub(super) fn recall(&mut self, trainer: Option<&str>, pokemon: Part<'_>) {
        match trainer {
            Some(trainer) => self.foe_sentence(trainer, " calls back ", pokemon),
            None => self.line([pokemon, Part::Verbatim("! That's enough! Come back!")]),
        }
    }

    pub(super) fn attack(&mut self, side: Side, user: Part<'_>, move_name: Part<'_>) {
        let foe = if side == Side::Foe { "Foe " } else { "" };
        self.line([Part::Verbatim(foe), user, Part::Verbatim(" uses "), move_name, Part::Verbatim("!")]);
    }

    pub(super) fn fixed(&mut self, sentence: &str) {
        self.line([Part::Verbatim(sentence)]);
    }

    /// Ends the last sentence's line with a comment.
    pub(super) fn trailing_comment(&mut self, comment: impl std::fmt::Display) {
        use std::fmt::Write;
        // Writing to a string cannot fail.
        let _ = write!(self.comments, "{comment}");
        self.trailing.push((self.run.len() - 1, self.last_width, self.comments.len()));
    }

    pub(super) fn comment_line(&mut self, comment: &str) {
        self.run.push_str(comment);
        self.run.push('\n');
    }

    /// Asks for an empty line, which appears only between two others.
    pub(super) fn end_run(&mut self) {
        if self.run.is_empty() {
            return;
        }
        if !self.text.is_empty() {
            self.text.push('\n');
        }
        self.text.reserve(self.run.len() + self.comments.len());
        let (mut run_done, mut comments_done) = (0, 0);
        for (place, width, comment_end) in self.trailing.drain(..) {
            self.text.push_str(&self.run[run_done..place]);
            self.text.extend(std::iter::repeat_n(' ', self.widest.saturating_sub(width) + GAP));
            self.text.push_str(&self.comments[comments_done..comment_end]);
            (run_done, comments_done) = (place, comment_end);
        }
        self.text.push_str(&self.run[run_done..]);
        self.run.clear();
        self.comments.clear();
        self.widest = 0;
    }

    pub(super) fn finish(mut self) -> String {
        self.end_run();
        self.text
    }

    fn foe_sentence(&mut self, trainer: &str, verb: &str, pokemon: Part<'_>) {
        let [foe, trainer, verb, bang] = ["Foe ", trainer, verb, "!"].map(Part::Verbatim);
        self.line([foe, trainer, verb, pokemon, bang]);
    }

    fn line<const N: usize>(&mut self, pieces: [Part<'_>; N]) {
        let start = self.run.len();
        self.run.push_str(self.edition.prompt());
        for piece in pieces {
            match piece {
                Part::Species(species) => self.edition.push_species(&mut self.run, species),
                Part::Move(used) => self.edition.push_move(&mut self.run, used),
                Part::Verbatim(text) => self.run.push_str(text),
            }
        }
        let line = &self.run[start..];
        self.last_width = if line.is_ascii() { line.len() } else { line.width() };
        if self.last_width <= MAX_ALIGNED_WIDTH {
            self.widest = self.widest.max(self.last_width);
        }
        self.run.push('\n');
    }
}
