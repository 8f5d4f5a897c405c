//! The sentence that follows a move that is not neutral.

use super::field::Field;
use super::insert_after;
use crate::diagnostic::{Findings, Fix, Message, Rule};
use crate::dialect::pokelang::dex::{Effectiveness, Move};
use crate::dialect::pokelang::edition::Edition;
use crate::dialect::pokelang::rules::{NOT_PORTABLE, WRONG_EFFECTIVENESS};
use crate::dialect::pokelang::sentence::{Sentence, SentenceKind};
use crate::pokedex::Species;
use crate::source::Span;

pub(super) struct Remarks<'s> {
    text: &'s str,
    last: Previous,
}

/// The sentence before this one.
enum Previous {
    Checkable(Matchup),
    /// A move whose target is unclear, or is of a later generation. Any remark may follow.
    Uncheckable,
    NoMove,
}

struct Matchup {
    span: Span,
    used: Move,
    target: Species,
    expected: Effectiveness,
}

impl<'s> Remarks<'s> {
    pub(super) fn new(text: &'s str) -> Self {
        Self { text, last: Previous::NoMove }
    }

    pub(super) fn visit(
        &mut self,
        Sentence { span, kind }: Sentence<'_>,
        field: &Field,
        findings: &mut Findings<'_>,
    ) {
        match kind {
            SentenceKind::Pause => {}
            SentenceKind::Remark(said) => self.check_remark(said, span, findings),
            SentenceKind::Attack(attack) => {
                self.report_missing_remark(findings);
                let is_clear =
                    !field.is_active_unclear(attack.side.other()) && !field.is_on_wrong_side(attack);
                let matchup =
                    attack.used().zip(attack.target).filter(|_| is_clear).and_then(|(used, target)| {
                        Some(Matchup { span, used, target, expected: used.element().against(target)? })
                    });
                self.last = matchup.map_or(Previous::Uncheckable, Previous::Checkable);
            }
            _ => self.report_missing_remark(findings),
        }
    }

    /// Reports the last move, if it needs the remark that has not come. As in the original
    /// interpreter, a battle may end before it does.
    fn report_missing_remark(&mut self, findings: &mut Findings<'_>) {
        if let Previous::Checkable(matchup) = std::mem::replace(&mut self.last, Previous::NoMove)
            && let Some(remark) = matchup.expected.remark()
        {
            findings.report(matchup.rule_for(Effectiveness::Neutral), matchup.span, || {
                Message::new(format!("{}, but the battle does not say so", matchup.describe()))
                    .help(format!("follow it with `{remark}`"))
                    .fix(Fix::safe_edits(
                        "add the sentence",
                        vec![insert_after(self.text, matchup.span, remark)],
                    ))
            });
        }
    }

    fn check_remark(&mut self, said: Effectiveness, span: Span, findings: &mut Findings<'_>) {
        let matchup = match std::mem::replace(&mut self.last, Previous::NoMove) {
            Previous::Uncheckable => return,
            Previous::Checkable(matchup) if said == matchup.expected => return,
            Previous::Checkable(matchup) => Some(matchup),
            Previous::NoMove => None,
        };
        let rule = matchup.as_ref().map_or(&WRONG_EFFECTIVENESS, |matchup| matchup.rule_for(said));
        findings.report(rule, span, || {
            let message = match &matchup {
                Some(matchup) => Message::new(matchup.describe()).related(matchup.span, "the move"),
                None => Message::new("this sentence does not follow a move"),
            };
            match matchup.and_then(|matchup| matchup.expected.remark()) {
                Some(remark) => {
                    message.help(format!("write `{remark}`")).fix(Fix::safe_edit("change it", span, remark))
                }
                None => message.help("remove this sentence").fix(Fix::safe_edit(
                    "remove it",
                    self.with_line(span),
                    "",
                )),
            }
        });
    }

    /// `sentence`, or its whole line if it stands alone.
    fn with_line(&self, sentence: Span) -> Span {
        let before = self.text[..sentence.range().start].trim_end_matches([' ', '\t']);
        let after = self.text[sentence.range().end..].trim_start_matches([' ', '\t']);
        let next_line = after.strip_prefix("\r\n").or_else(|| after.strip_prefix(['\n', '\r']));
        match next_line {
            Some(rest) if before.is_empty() || before.ends_with(['\n', '\r']) => {
                Span::from(before.len()..self.text.len() - rest.len())
            }
            _ => sentence,
        }
    }
}

impl Matchup {
    /// The rule that is broken by saying `said`, which the original interpreter does not expect.
    fn rule_for(&self, said: Effectiveness) -> &'static Rule {
        if said == self.in_games() { &NOT_PORTABLE } else { &WRONG_EFFECTIVENESS }
    }

    fn in_games(&self) -> Effectiveness {
        self.used.element().against_in_games(self.target)
    }

    fn describe(&self) -> String {
        let effect = match self.expected {
            Effectiveness::Neutral => "is neutral against",
            Effectiveness::Super => "is super effective against",
            Effectiveness::NotVery => "is not very effective against",
            Effectiveness::NoEffect => "has no effect on",
        };
        let edition = Edition::Released;
        let (used, target) = (edition.spell_move(self.used), edition.spell_species(self.target));
        let reading = if self.expected == self.in_games() { "" } else { " in the original interpreter" };
        format!("{used} {effect} {target}{reading}")
    }
}
