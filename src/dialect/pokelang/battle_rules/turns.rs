//! The order of actions, and the two halves of a switch.

use super::field::Field;
use crate::diagnostic::{Findings, Message};
use crate::dialect::pokelang::rules::{INCOMPLETE_SWITCH, TURN_ORDER};
use crate::dialect::pokelang::sentence::{Sentence, SentenceKind, Side};
use crate::source::Span;

/// After a mistake it is unclear whether the next action begins or ends a turn, so both are allowed
/// until a later action rules one out.
pub(super) struct Turns {
    /// Whether the next action can be a turn's first.
    can_begin: bool,
    /// The last action, if it can have been a turn's first.
    begun_by: Option<Action>,
    has_opened: [bool; 2],
    /// A recall, which the next sentence must follow by sending out a Pokémon.
    recall: Option<(Side, Span)>,
    /// Whether a side's last action was a recall.
    is_empty: [bool; 2],
}

#[derive(Clone, Copy)]
struct Action {
    side: Side,
    is_move: bool,
    span: Span,
}

impl Turns {
    pub(super) fn new() -> Self {
        Self { can_begin: true, begun_by: None, has_opened: [false; 2], recall: None, is_empty: [false; 2] }
    }

    pub(super) fn visit(
        &mut self,
        Sentence { span, kind }: Sentence<'_>,
        field: &Field,
        findings: &mut Findings<'_>,
    ) {
        match kind {
            SentenceKind::Pause | SentenceKind::Remark(_) => return,
            SentenceKind::SendOut(switch) => drop(self.recall.take_if(|(side, _)| *side == switch.side())),
            _ => {}
        }
        self.finish(findings);
        match kind {
            SentenceKind::SendOut(switch) => self.send_out(switch.side(), span, findings),
            // A recall before the side's opening is reported by `Field`.
            SentenceKind::Recall(switch) if self.has_opened[switch.side() as usize] => {
                let side = switch.side();
                // Two switches that are interleaved have been reported at the first.
                self.recall = (!self.is_empty[side.other() as usize]).then_some((side, span));
                self.act(Action { side, is_move: false, span }, findings);
                self.is_empty[side as usize] = true;
            }
            SentenceKind::Attack(attack) => {
                let side = if field.is_on_wrong_side(attack) { attack.side.other() } else { attack.side };
                self.act(Action { side, is_move: true, span }, findings);
            }
            SentenceKind::NewTurn => (self.can_begin, self.begun_by) = (true, None),
            _ => {}
        }
    }

    /// Whether the last action can have been a turn's first.
    pub(super) fn is_half_done(&self) -> bool {
        self.begun_by.is_some()
    }

    /// Reports a recall after which no Pokémon was sent out.
    pub(super) fn finish(&mut self, findings: &mut Findings<'_>) {
        if let Some((side, span)) = self.recall.take() {
            findings.report(&INCOMPLETE_SWITCH, span, || {
                Message::new(format!("{} recalls a Pokémon, but does not send one out next", side.title()))
                    .help(SWITCH_HELP)
            });
        }
    }

    fn send_out(&mut self, side: Side, span: Span, findings: &mut Findings<'_>) {
        let is_opening = !std::mem::replace(&mut self.has_opened[side as usize], true);
        if !std::mem::take(&mut self.is_empty[side as usize]) && !is_opening {
            findings.report(&INCOMPLETE_SWITCH, span, || {
                Message::new(format!("{} sends out a Pokémon without recalling the active one", side.title()))
                    .help(SWITCH_HELP)
            });
            // It may be a switch or a stray sentence, so the next action may begin or end a turn.
            (self.can_begin, self.begun_by) = (true, Some(Action { side, is_move: false, span }));
        }
    }

    fn act(&mut self, action: Action, findings: &mut Findings<'_>) {
        self.is_empty[action.side as usize] = false;
        let first = self.begun_by;
        let can_end =
            first.is_some_and(|first| first.side != action.side && (action.is_move || !first.is_move));
        let is_early = !self.has_opened[action.side.other() as usize];
        let is_out_of_turn = is_early || !(can_end || self.can_begin);
        if is_out_of_turn {
            findings.report(&TURN_ORDER, action.span, || out_of_turn(action, first.filter(|_| !is_early)));
        }
        self.begun_by = (self.can_begin || is_out_of_turn).then_some(action);
        self.can_begin = can_end || is_out_of_turn;
    }
}

const SWITCH_HELP: &str = "a switch is two sentences in a row: the recall, then the next Pokémon";

fn out_of_turn(action: Action, first: Option<Action>) -> Message {
    let (side, other) = (action.side.title(), action.side.other().title());
    match first {
        None => Message::new(format!("{side} switches before {other} has sent out a Pokémon")),
        Some(first) if first.side == action.side => Message::new(format!("{side} acts twice in one turn"))
            .related(first.span, "the turn begins here")
            .help(format!("{other} must act in this turn too; a switch will do, even to the same Pokémon")),
        Some(first) => Message::new(format!("{side} switches after {other} has moved in this turn"))
            .related(first.span, "the turn begins here")
            .help("in one turn, a switch comes before a move"),
    }
}
