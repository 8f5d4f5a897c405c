//! The sentence that follows a move that is not neutral.

use super::field::Field;
use super::insert_after;
use crate::diagnostic::{Findings, Fix, Message, Rule};
use crate::dialect::pokelang::dex::{Effectiveness, Move};
use crate::dialect::pokelang::edition::Edition;
use crate::dialect::pokelang::rules::{NOT_PORTABLE, WRONG_EFFECTIVENESS};
use crate::dialect::pokelang::sentence::{Says, Sentence};
use crate::pokedex::Species;
use crate::source::Span;

pub(super) struct Remarks<'s> {
    text: &'s str,
    last: Last,
}

/// The sentence before this one.
enum Last {
    Judged(JudgedMove),
    /// A move whose target is in doubt or has no types here. Any remark may follow.
    Unjudged,
    NoMove,
}

struct JudgedMove {
    span: Span,
    used: Move,
    target: Species,
    expected: Effectiveness,
}

impl<'s> Remarks<'s> {
    pub(super) fn new(text: &'s str) -> Self {
        Self { text, last: Last::NoMove }
    }

    pub(super) fn watch(
        &mut self,
        Sentence { span, says }: Sentence<'_>,
        field: &Field,
        findings: &mut Findings<'_>,
    ) {
        match says {
            Says::Pause => {}
            Says::Remark(said) => self.judge(said, span, findings),
            Says::Attack(attack) => {
                self.miss_remark(findings);
                let is_clear = !field.is_in_doubt(attack.side.other()) && !field.is_on_wrong_side(attack);
                let judged =
                    attack.used().zip(attack.target).filter(|_| is_clear).and_then(|(used, target)| {
                        Some(JudgedMove { span, used, target, expected: used.element().against(target)? })
                    });
                self.last = judged.map_or(Last::Unjudged, Last::Judged);
            }
            _ => self.miss_remark(findings),
        }
    }

    /// Reports the last move, if it needs the remark that has not come. As in the original
    /// interpreter, a battle may end before it does.
    fn miss_remark(&mut self, findings: &mut Findings<'_>) {
        if let Last::Judged(judged) = std::mem::replace(&mut self.last, Last::NoMove)
            && let Some(remark) = judged.expected.remark()
        {
            findings.report(judged.rule_for(Effectiveness::Neutral), judged.span, || {
                Message::new(format!("{}, but the battle does not say so", judged.verdict()))
                    .help(format!("follow it with `{remark}`"))
                    .fix(Fix::safe_edits(
                        "add the sentence",
                        vec![insert_after(self.text, judged.span, remark)],
                    ))
            });
        }
    }

    fn judge(&mut self, said: Effectiveness, span: Span, findings: &mut Findings<'_>) {
        let judged = match std::mem::replace(&mut self.last, Last::NoMove) {
            Last::Unjudged => return,
            Last::Judged(judged) if said == judged.expected => return,
            Last::Judged(judged) => Some(judged),
            Last::NoMove => None,
        };
        let rule = judged.as_ref().map_or(&WRONG_EFFECTIVENESS, |judged| judged.rule_for(said));
        findings.report(rule, span, || {
            let message = match &judged {
                Some(judged) => Message::new(judged.verdict()).related(judged.span, "the move"),
                None => Message::new("this sentence does not follow a move"),
            };
            match judged.and_then(|judged| judged.expected.remark()) {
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

impl JudgedMove {
    /// The rule that is broken by saying `said`, which the original interpreter does not expect.
    fn rule_for(&self, said: Effectiveness) -> &'static Rule {
        if said == self.in_games() { &NOT_PORTABLE } else { &WRONG_EFFECTIVENESS }
    }

    fn in_games(&self) -> Effectiveness {
        self.used.element().against_in_games(self.target)
    }

    fn verdict(&self) -> String {
        let verdict = match self.expected {
            Effectiveness::Neutral => "is neutral against",
            Effectiveness::Super => "is super effective against",
            Effectiveness::NotVery => "is not very effective against",
            Effectiveness::NoEffect => "has no effect on",
        };
        let edition = Edition::Released;
        let (used, target) = (edition.spell_move(self.used), edition.spell_species(self.target));
        let reading = if self.expected == self.in_games() { "" } else { " in the original interpreter" };
        format!("{used} {verdict} {target}{reading}")
    }
}
