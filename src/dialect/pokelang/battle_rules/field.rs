//! Who may be on the field, and who may move or be recalled.

use super::rewrite_all;
use crate::diagnostic::{Findings, Message};
use crate::dialect::pokelang::edition::Edition;
use crate::dialect::pokelang::rules::{BENCHED_POKEMON, LATER_SPECIES};
use crate::dialect::pokelang::sentence::{Attack, Name, Sentence, SentenceKind, Side};
use crate::pokedex::Species;
use crate::source::Span;

pub(super) struct Field {
    edition: Edition,
    sides: [SideState; 2],
}

/// One side of the field.
#[derive(Default)]
struct SideState {
    /// Who was last sent out, and where.
    active: Option<(Species, Span)>,
    is_recalled: bool,
    benched: Option<Benched>,
}

/// A Pokémon that acts though another is active.
struct Benched {
    species: Species,
    mentions: Vec<Span>,
}

impl Field {
    pub(super) fn new(edition: Edition) -> Self {
        Self { edition, sides: Default::default() }
    }

    pub(super) fn visit(&mut self, sentence: Sentence<'_>, findings: &mut Findings<'_>) {
        match sentence.kind {
            SentenceKind::SendOut(switch) => self.send_out(switch.side(), switch.pokemon, findings),
            SentenceKind::Recall(switch) => {
                self.mention(switch.side(), switch.pokemon, findings);
                self.sides[switch.side() as usize].is_recalled = true;
            }
            SentenceKind::Attack(attack) => self.mention(attack.side, attack.user, findings),
            _ => {}
        }
    }

    pub(super) fn finish(mut self, findings: &mut Findings<'_>) {
        for side in Side::BOTH {
            self.report_benched(side, findings);
        }
    }

    /// Whether an earlier mistake makes it unclear which Pokémon the author thinks is active.
    pub(super) fn is_active_unclear(&self, side: Side) -> bool {
        let state = &self.sides[side as usize];
        state.is_recalled || state.benched.is_some()
    }

    /// Whether the attack's user is active on the other side only.
    pub(super) fn is_on_wrong_side(&self, attack: Attack<'_>) -> bool {
        attack.target != self.active(attack.side) && attack.user.species() == attack.target
    }

    pub(super) fn active(&self, side: Side) -> Option<Species> {
        self.sides[side as usize].active.map(|(species, _)| species)
    }

    fn send_out(&mut self, side: Side, name: Name<'_>, findings: &mut Findings<'_>) {
        self.report_benched(side, findings);
        let Some(species) = name.species() else { return };
        self.sides[side as usize] = SideState { active: Some((species, name.span)), ..SideState::default() };
        if self.is_later_species(species) {
            findings.report(&LATER_SPECIES, name.span, || {
                Message::new(format!(
                    "{} is not one of the first 151 Pokémon",
                    self.edition.spell_species(species)
                ))
                .label(format!("number {}", species.number()))
                .help("build a larger number by arithmetic")
            });
        }
    }

    fn mention(&mut self, side: Side, name: Name<'_>, findings: &mut Findings<'_>) {
        let Some(species) = name.species() else { return };
        let state = &self.sides[side as usize];
        // An incomplete switch has been reported already, and this mistake follows from it.
        if Some(species) == self.active(side) || state.is_recalled {
            return;
        }
        if state.benched.as_ref().is_some_and(|benched| benched.species != species) {
            self.report_benched(side, findings);
        }
        let fresh = || Benched { species, mentions: Vec::new() };
        self.sides[side as usize].benched.get_or_insert_with(fresh).mentions.push(name.span);
    }

    fn report_benched(&mut self, side: Side, findings: &mut Findings<'_>) {
        let state = &mut self.sides[side as usize];
        let Some(benched) = state.benched.take() else { return };
        findings.report(&BENCHED_POKEMON, benched.mentions[0], || {
            let name = self.edition.spell_species(benched.species);
            let message = Message::new(format!("{name} is not {}'s active Pokémon", side.title()));
            let Some((active, sent_out)) = state.active else {
                return message.label(format!("{} has not sent one out yet", side.title()));
            };
            let active = self.edition.spell_species(active);
            message
                .related(sent_out, format!("{active} has been active since here"))
                .help(format!("write {active}, or switch to {name} first"))
                .fix(rewrite_all(&benched.mentions, &active).into_unsafe())
        });
    }

    pub(super) fn is_later_species(&self, species: Species) -> bool {
        self.edition == Edition::Released && !species.is_first_generation()
    }
}
