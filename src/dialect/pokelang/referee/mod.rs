//! The battle rules. They never change what a program means, and neither do their fixes.
//!
//! Each part watches the sentences for one family of rules, and reports one slip once.

mod effectiveness;
mod field;
mod turns;

use rustc_hash::FxHashMap;

use super::edition::Edition;
use super::kind::Kind;
use super::rules::RENAMED_FOE;
use super::sentence::{Name, Says, Switch, sentences};
use crate::diagnostic::{Edit, Findings, Fix, Message};
use crate::source::{Span, abridge};
use crate::syntax::Tree;

pub(super) fn check(tree: &Tree<'_, Kind>, edition: Edition, findings: &mut Findings<'_>) {
    let mut field = field::Field::new(edition);
    let mut turns = turns::Turns::new();
    let mut remarks = effectiveness::Remarks::new(tree.text());
    let mut foe = FoeName::default();
    for sentence in sentences(tree) {
        if edition == Edition::Released {
            remarks.watch(sentence, &field, findings);
        }
        turns.watch(sentence, &field, findings);
        field.watch(sentence, findings);
        if let Says::SendOut(Switch { trainer: Some(name), .. })
        | Says::Recall(Switch { trainer: Some(name), .. }) = sentence.says
        {
            foe.watch(name);
        }
    }
    turns.finish(findings);
    field.finish(findings);
    foe.finish(findings);
}

/// A fix that writes `name` in each of the `places`.
fn rewrite_all(places: &[Span], name: &str) -> Fix {
    Fix::safe_edits(
        format!("write {}", abridge(name)),
        places.iter().map(|&span| Edit::new(span, name)).collect(),
    )
}

#[derive(Default)]
struct FoeName<'t> {
    first: Option<(Name<'t>, String)>,
    /// Each other name, with its mentions.
    others: FxHashMap<String, Vec<Span>>,
}

impl<'t> FoeName<'t> {
    fn watch(&mut self, name: Name<'t>) {
        let (first, spelt) = self.first.get_or_insert_with(|| (name, name.in_capitals()));
        if !name.is_copy_of(*first) {
            let other = name.in_capitals();
            if other != *spelt {
                self.others.entry(other).or_default().push(name.span);
            }
        }
    }

    fn finish(self, findings: &mut Findings<'_>) {
        let Some((first, spelt)) = self.first else { return };
        let mut others: Vec<_> = self.others.into_iter().collect();
        others.sort_unstable_by_key(|(_, mentions)| mentions[0]);
        let shown = abridge(&spelt);
        for (other, mentions) in others {
            findings.report(&RENAMED_FOE, mentions[0], || {
                let message = Message::new(format!("the foe is called {shown}, not {}", abridge(&other)))
                    .related(first.span, "named here");
                // Copies of an enormous name would not fit in memory.
                if shown == spelt { message.fix(rewrite_all(&mentions, &spelt)) } else { message }
            });
        }
    }
}
