//! Writes a battle that has the given words and obeys the battle rules.
//!
//! The same words always give the same text. Only Pokémon that the original interpreter accepts use
//! each move. A number above 151 can only be a later species, which the released edition's rules
//! forbid: a caller that wants them kept builds such numbers by arithmetic.

mod plan;

use plan::Requirement;

use super::dex::Effectiveness;
use super::edition::Edition;
use super::layout::{Layout, Part};
use super::sentence::Side;
use super::word::Word;
use crate::pokedex::Species;

pub(super) const FOE: &str = "GARY";

/// What follows each move as its comment. With its words, a battle also names its edition, if a
/// reader could doubt that.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Annotation {
    None,
    Words,
}

/// The index of a word that the edition has no move for: the draft's `while`, or a number that no
/// species has.
#[derive(Debug, PartialEq, Eq)]
pub(crate) struct NoMoveFor(pub(crate) usize);

/// The formatted transcript of `words`.
pub(crate) fn transcribe(
    words: &[Word],
    edition: Edition,
    annotation: Annotation,
) -> Result<String, NoMoveFor> {
    let requirements =
        words.iter().enumerate().map(|(index, &word)| Requirement::of(word, edition).ok_or(NoMoveFor(index)));
    let requirements = requirements.collect::<Result<Vec<Requirement>, NoMoveFor>>()?;
    let turns = plan::turns(&requirements);
    let mut teams = plan::teams(&turns, &requirements).map(Vec::into_iter);
    let mut next_of =
        |side: Side| teams[side as usize].next().expect("a Pokémon for each time one is sent out");

    let mut writer =
        Writer { layout: Layout::new(edition), edition, annotation, active: Side::BOTH.map(&mut next_of) };
    if annotation == Annotation::Words && edition.first_ambiguous(words.iter().copied()).is_some() {
        writer.layout.comment_line(&edition.comment());
    }
    for side in Side::BOTH {
        writer.send_out(side, writer.active[side as usize]);
    }
    let mut words = words.iter();
    for turn in turns {
        for &side in turn.switchers() {
            writer.layout.recall(trainer(side), Part::Species(writer.active[side as usize]));
            writer.send_out(side, next_of(side));
        }
        for (&side, &word) in turn.movers().iter().zip(&mut words) {
            writer.attack(side, word);
        }
    }
    Ok(writer.layout.finish())
}

struct Writer {
    layout: Layout,
    edition: Edition,
    annotation: Annotation,
    active: [Species; 2],
}

impl Writer {
    fn send_out(&mut self, side: Side, species: Species) {
        self.active[side as usize] = species;
        self.layout.send_out(trainer(side), Part::Species(species));
    }

    fn attack(&mut self, side: Side, word: Word) {
        let (attacker, target) = (self.active[side as usize], self.active[side.other() as usize]);
        let used = self.edition.moves_for(word).find(|used| used.safe_users().contains(attacker));
        let used = used.expect("the plan picks a Pokémon that knows a move for the word");
        self.layout.attack(side, Part::Species(attacker), Part::Move(used));
        if self.annotation == Annotation::Words {
            self.layout.trailing_comment(format_args!("// {word}"));
        }
        if self.edition == Edition::Released
            && let Some(remark) = used.element().against(target).and_then(Effectiveness::remark)
        {
            self.layout.fixed(remark);
        }
    }
}

fn trainer(side: Side) -> Option<&'static str> {
    (side == Side::Foe).then_some(FOE)
}
