//! Who may be on the field, and who may move or be recalled.

use super::rewrite_all;
use crate::diagnostic::{Findings, Message, one_of};
use crate::dialect::pokelang::dex::Move;
use crate::dialect::pokelang::edition::Edition;
use crate::dialect::pokelang::rules::{BENCHED_POKEMON, LATER_SPECIES, UNLEARNT_MOVE};
use crate::dialect::pokelang::sentence::{Attack, Name, Says, Sentence, Side};
use crate::pokedex::Species;
use crate::source::Span;

pub(super) struct Field {
    edition: Edition,
    sides: [Place; 2],
}

/// One side of the field.
#[derive(Default)]
struct Place {
    /// Who was last sent out, and where.
    active: Option<(Species, Span)>,
    is_recalled: bool,
    impostor: Option<Impostor>,
}

/// A Pokémon that acts in the active one's place.
struct Impostor {
    species: Species,
    mentions: Vec<Span>,
    /// Whether the active one could have done all that it did.
    is_replaceable: bool,
}

impl Field {
    pub(super) fn new(edition: Edition) -> Self {
        Self { edition, sides: Default::default() }
    }

    pub(super) fn watch(&mut self, sentence: Sentence<'_>, findings: &mut Findings<'_>) {
        match sentence.says {
            Says::SendOut(switch) => self.send_out(switch.side(), switch.pokemon, findings),
            Says::Recall(switch) => {
                self.mention(switch.side(), switch.pokemon, None, findings);
                self.sides[switch.side() as usize].is_recalled = true;
            }
            Says::Attack(attack) => self.mention(attack.side, attack.user, Some(attack), findings),
            _ => {}
        }
    }

    pub(super) fn finish(mut self, findings: &mut Findings<'_>) {
        for side in Side::BOTH {
            self.report_impostor(side, findings);
        }
    }

    /// Whether an earlier slip leaves it open who the author takes to be this side's Pokémon.
    pub(super) fn is_in_doubt(&self, side: Side) -> bool {
        let place = &self.sides[side as usize];
        place.is_recalled || place.impostor.is_some()
    }

    /// Whether the attack's user is active on the other side only.
    pub(super) fn is_on_wrong_side(&self, attack: Attack<'_>) -> bool {
        attack.target != self.active(attack.side) && attack.user.species() == attack.target
    }

    fn active(&self, side: Side) -> Option<Species> {
        self.sides[side as usize].active.map(|(species, _)| species)
    }

    fn send_out(&mut self, side: Side, name: Name<'_>, findings: &mut Findings<'_>) {
        self.report_impostor(side, findings);
        let Some(species) = name.species() else { return };
        self.sides[side as usize] = Place { active: Some((species, name.span)), ..Place::default() };
        if self.is_too_late(species) {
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

    fn mention(
        &mut self,
        side: Side,
        name: Name<'_>,
        attack: Option<Attack<'_>>,
        findings: &mut Findings<'_>,
    ) {
        let Some(species) = name.species() else { return };
        let used = attack.and_then(Attack::used);
        let active = self.active(side);
        if Some(species) == active {
            if let Some((attack, used)) = attack.zip(used)
                && !used.is_known_by(species)
                && !self.is_too_late(species)
            {
                findings.report(&UNLEARNT_MOVE, attack.move_name.span, || self.unlearnt(species, used));
            }
            return;
        }
        let place = &self.sides[side as usize];
        // A recall with nobody sent out after it has been reported, and explains this too.
        if place.is_recalled {
            return;
        }
        if place.impostor.as_ref().is_some_and(|impostor| impostor.species != species) {
            self.report_impostor(side, findings);
        }
        let fits = active.is_some_and(|active| used.is_none_or(|used| used.is_known_by(active)))
            && !attack.is_some_and(|attack| self.is_on_wrong_side(attack));
        let fresh = || Impostor { species, mentions: Vec::new(), is_replaceable: true };
        let impostor = self.sides[side as usize].impostor.get_or_insert_with(fresh);
        impostor.mentions.push(name.span);
        impostor.is_replaceable &= fits;
    }

    fn report_impostor(&mut self, side: Side, findings: &mut Findings<'_>) {
        let place = &mut self.sides[side as usize];
        let Some(impostor) = place.impostor.take() else { return };
        findings.report(&BENCHED_POKEMON, impostor.mentions[0], || {
            let name = self.edition.spell_species(impostor.species);
            let message = Message::new(format!("{name} is not {}'s active Pokémon", side.title()));
            let Some((active, sent_out)) = place.active else {
                return message.label(format!("{} has not sent one out yet", side.title()));
            };
            let active = self.edition.spell_species(active);
            let fix = rewrite_all(&impostor.mentions, &active);
            message
                .related(sent_out, format!("{active} has been active since here"))
                .help(format!("write {active}, or switch to {name} first"))
                .fix(if impostor.is_replaceable { fix } else { fix.into_unsafe() })
        });
    }

    fn is_too_late(&self, species: Species) -> bool {
        self.edition == Edition::Released && !species.is_first_generation()
    }

    fn unlearnt(&self, species: Species, used: Move) -> Message {
        const MAX_NAMED: usize = 5;
        let (pokemon, name) = (self.edition.spell_species(species), self.edition.spell_move(used));
        let users = used.safe_users().members().take(MAX_NAMED);
        let users: Vec<String> = users.map(|user| self.edition.spell_species(user)).collect();
        Message::new(format!("{pokemon} does not know {name}"))
            .help(format!("switch to a Pokémon that does: {}", one_of(&users)))
    }
}
