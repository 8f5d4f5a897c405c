//! Whether a Pokémon knows the move that it uses.

use super::field::Field;
use super::insert_after;
use super::turns::Turns;
use crate::diagnostic::{Edit, Findings, Fix, Message, one_of};
use crate::dialect::pokelang::dex::Move;
use crate::dialect::pokelang::edition::Edition;
use crate::dialect::pokelang::layout::{Layout, Part};
use crate::dialect::pokelang::rules::{NOT_PORTABLE, UNLEARNT_MOVE};
use crate::dialect::pokelang::sentence::{Attack, Name, Sentence, SentenceKind, Side};
use crate::pokedex::Species;
use crate::source::{Span, abridge};

pub(super) struct Learners<'t> {
    text: &'t str,
    edition: Edition,
    foe: Option<Name<'t>>,
    /// Its fix depends on what follows, so it is reported at the next action.
    last: Option<Unlearnt<'t>>,
}

/// A move that the original interpreter does not let its user make.
struct Unlearnt<'t> {
    attack: Attack<'t>,
    user: Species,
    used: Move,
    /// The move's sentence, and the remark after it.
    span: Span,
    begins_turn: bool,
}

impl<'t> Learners<'t> {
    pub(super) fn new(text: &'t str, edition: Edition) -> Self {
        Self { text, edition, foe: None, last: None }
    }

    pub(super) fn visit(
        &mut self,
        Sentence { span, kind }: Sentence<'t>,
        field: &Field,
        turns: &Turns,
        findings: &mut Findings<'_>,
    ) {
        if let SentenceKind::Remark(_) | SentenceKind::Pause = kind {
            if let Some(last) = &mut self.last {
                last.span = last.span.to(span);
            }
            return;
        }
        if let Some(last) = self.last.take() {
            self.report(&last, true, findings);
        }
        match kind {
            SentenceKind::SendOut(switch) => self.foe = switch.trainer.or(self.foe),
            SentenceKind::Attack(attack) => {
                // A benched Pokémon or a later species has a finding of its own.
                if let Some((user, used)) = attack.user.species().zip(attack.used())
                    && !used.original_users().contains(user)
                    && field.active(attack.side) == Some(user)
                    && !field.is_later_species(user)
                {
                    self.last =
                        Some(Unlearnt { attack, user, used, span, begins_turn: turns.is_half_done() });
                }
            }
            _ => {}
        }
    }

    pub(super) fn finish(self, findings: &mut Findings<'_>) {
        if let Some(last) = &self.last {
            self.report(last, false, findings);
        }
    }

    fn report(&self, unlearnt: &Unlearnt<'_>, battle_goes_on: bool, findings: &mut Findings<'_>) {
        const MAX_NAMED: usize = 5;
        let Unlearnt { attack, user, used, .. } = *unlearnt;
        let is_learnt_in_games = used.is_known_by(user);
        if is_learnt_in_games && self.edition == Edition::Draft {
            return;
        }
        let rule = if is_learnt_in_games { &NOT_PORTABLE } else { &UNLEARNT_MOVE };
        findings.report(rule, attack.move_name.span, || {
            let (pokemon, name) = (self.edition.spell_species(user), self.edition.spell_move(used));
            if used.safe_users().contains(user) {
                return Message::new(format!("the original interpreter lets no Pokémon use {name}"))
                    .help("`map` is the same as a `fold` between `[` and `]`");
            }
            let message = Message::new(if is_learnt_in_games {
                format!("the original interpreter does not let {pokemon} use {name}")
            } else {
                format!("{pokemon} does not know {name}")
            });
            let learners: Vec<Species> = used.safe_users().members().take(MAX_NAMED).collect();
            let names: Vec<String> = learners.iter().map(|&it| self.edition.spell_species(it)).collect();
            message
                .help(format!("switch to a Pokémon that can use it: {}", one_of(&names)))
                .note("`pokefmt --canonical` chooses the Pokémon and the switches for a whole battle")
                .fix(self.substitution(unlearnt, learners[0], battle_goes_on))
        });
    }

    /// Sends in `learner` for this one move, so that each TACKLE keeps its target. A `*` ends each
    /// extra turn, so that the other actions keep their places in theirs.
    fn substitution(&self, unlearnt: &Unlearnt<'_>, learner: Species, battle_goes_on: bool) -> Fix {
        let Unlearnt { attack, user, span, begins_turn, .. } = *unlearnt;
        let trainer =
            self.foe.filter(|_| attack.side == Side::Foe).map(|foe| abridge(&foe.written()).into_owned());
        let switch = |from, to, has_star: [bool; 2]| {
            let mut layout = Layout::new(self.edition);
            if has_star[0] {
                layout.fixed("*");
            }
            layout.recall(trainer.as_deref(), Part::Species(from));
            layout.send_out(trainer.as_deref(), Part::Species(to));
            if has_star[1] {
                layout.fixed("*");
            }
            layout.finish()
        };
        let (prompt, name) = (self.edition.prompt(), self.edition.spell_species(learner));
        let foe = if attack.side == Side::Foe { "Foe " } else { "" };
        let before = switch(user, learner, [!begins_turn, true]);
        // The first line takes over the `>` of the move's sentence.
        let before = format!("{}{prompt}{foe}{name}", &before[prompt.len()..]);
        let mut edits = vec![Edit::new(Span::new(span.start, attack.user.span.end), before)];
        if battle_goes_on {
            edits.push(insert_after(self.text, span, switch(learner, user, [true, !begins_turn]).trim_end()));
        }
        Fix::unsafe_edits(format!("switch to {name} for this move"), edits)
    }
}
