//! The foe keeps one name.

use rustc_hash::FxHashMap;

use super::rewrite_all;
use crate::diagnostic::{Findings, Message, is_plain_typo};
use crate::dialect::pokelang::rules::RENAMED_FOE;
use crate::dialect::pokelang::sentence::{Name, Sentence, SentenceKind, Switch};
use crate::source::{Span, abridge};

#[derive(Default)]
pub(super) struct FoeName<'t> {
    /// The first mention, how it is spelt, and how often.
    first: Option<(Name<'t>, String, usize)>,
    /// Each other name, with its mentions.
    others: FxHashMap<String, Vec<Span>>,
}

impl<'t> FoeName<'t> {
    pub(super) fn visit(&mut self, sentence: Sentence<'t>) {
        let (SentenceKind::SendOut(Switch { trainer: Some(name), .. })
        | SentenceKind::Recall(Switch { trainer: Some(name), .. })) = sentence.kind
        else {
            return;
        };
        let (first, spelt, count) = self.first.get_or_insert_with(|| (name, name.in_capitals(), 0));
        if name.is_copy_of(*first) || name.in_capitals() == *spelt {
            *count += 1;
        } else {
            self.others.entry(name.in_capitals()).or_default().push(name.span);
        }
    }

    pub(super) fn finish(self, findings: &mut Findings<'_>) {
        let Some((first, mut spelt, mut count)) = self.first else { return };
        let mut others: Vec<_> = self.others.into_iter().collect();
        others.sort_unstable_by_key(|(_, mentions)| mentions[0]);
        // If the first name occurs once and a later one more often, the first is the typo.
        let mut named_at = first.span;
        if let Some((other, mentions)) =
            others.first_mut().filter(|(_, mentions)| count == 1 && mentions.len() > 1)
        {
            std::mem::swap(other, &mut spelt);
            (named_at, count) = (mentions[0], mentions.len());
            *mentions = vec![first.span];
        }
        let shown = abridge(&spelt);
        for (other, mentions) in others {
            findings.report(&RENAMED_FOE, mentions[0], || {
                let message = Message::new(format!("the foe is called {shown}, not {}", abridge(&other)))
                    .related(named_at, "named here");
                let is_safe = mentions.len() < count && is_plain_typo(&other, &spelt);
                // Copies of an enormous name would not fit in memory.
                if shown == spelt {
                    message.fix(rewrite_all(&mentions, &spelt).safe_only_if(is_safe))
                } else {
                    message
                }
            });
        }
    }
}
