//! The sentence that follows a move that is not neutral.

use super::field::Field;
use crate::diagnostic::{Findings, Fix, Message};
use crate::dialect::pokelang::dex::{Effectiveness, Move};
use crate::dialect::pokelang::edition::Edition;
use crate::dialect::pokelang::rules::WRONG_EFFECTIVENESS;
use crate::dialect::pokelang::sentence::{Says, Sentence};
use crate::pokedex::Species;
use crate::source::Span;

pub(super) struct Remarks<'s> {
    text: &'s str,
    last: Last,
}

/// The sentence before this one.
enum Last {
    Blow(Blow),
    /// A move whose target is in doubt or has no types here. Any remark may follow.
    UnjudgedMove,
    NoMove,
}

struct Blow {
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
                let blow =
                    attack.used().zip(attack.target).filter(|_| is_clear).and_then(|(used, target)| {
                        Some(Blow { span, used, target, expected: used.element().against(target)? })
                    });
                self.last = blow.map_or(Last::UnjudgedMove, Last::Blow);
            }
            _ => self.miss_remark(findings),
        }
    }

    /// Reports the last move, if it needs the remark that has not come. As in the original
    /// interpreter, a battle may end before it does.
    fn miss_remark(&mut self, findings: &mut Findings<'_>) {
        if let Last::Blow(blow) = std::mem::replace(&mut self.last, Last::NoMove)
            && let Some(remark) = blow.expected.remark()
            && !blow.allows(Effectiveness::Neutral)
        {
            findings.report(&WRONG_EFFECTIVENESS, blow.span, || {
                Message::new(format!("{}, but the battle does not say so", blow.verdict()))
                    .help(format!("follow it with `{remark}`"))
                    .fix(self.insertion(blow.span, remark))
            });
        }
    }

    fn judge(&mut self, said: Effectiveness, span: Span, findings: &mut Findings<'_>) {
        let blow = match std::mem::replace(&mut self.last, Last::NoMove) {
            Last::UnjudgedMove => return,
            Last::Blow(blow) if blow.allows(said) => return,
            Last::Blow(blow) => Some(blow),
            Last::NoMove => None,
        };
        findings.report(&WRONG_EFFECTIVENESS, span, || {
            let message = match &blow {
                Some(blow) => Message::new(blow.verdict()).related(blow.span, "the move"),
                None => Message::new("this sentence does not follow a move"),
            };
            match blow.and_then(|blow| blow.expected.remark()) {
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

    /// Puts `remark` on the next line, so that a trailing comment stays with its move.
    fn insertion(&self, attack: Span, remark: &str) -> Fix {
        let rest = self.text[attack.range().end..].trim_start_matches([' ', '\t']);
        let (place, separator) =
            if rest.is_empty() || rest.starts_with(['\n', '\r']) || rest.starts_with("//") {
                (self.text.len() - rest.len() + rest.find(['\n', '\r']).unwrap_or(rest.len()), '\n')
            } else {
                (attack.range().end, ' ')
            };
        Fix::safe_edit("add the sentence", Span::from(place..place), format!("{separator}{remark}"))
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

impl Blow {
    fn allows(&self, said: Effectiveness) -> bool {
        said == self.expected || said == self.used.element().against_in_games(self.target)
    }

    fn verdict(&self) -> String {
        let verdict = match self.expected {
            Effectiveness::Neutral => "is neutral against",
            Effectiveness::Super => "is super effective against",
            Effectiveness::NotVery => "is not very effective against",
            Effectiveness::NoEffect => "has no effect on",
        };
        let edition = Edition::Released;
        format!("{} {verdict} {}", edition.spell_move(self.used), edition.spell_species(self.target))
    }
}
