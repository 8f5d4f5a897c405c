//! Reports each unknown name once. If the typo seems to be in the header, the finding is there.

use rustc_hash::{FxHashMap, FxHashSet};

use crate::diagnostic::{Edit, Findings, Fix, Message, is_plain_typo, near_misses, one_of};
use crate::dialect::pokebattle::hints::{NO_COMMENTS, one_a_line};
use crate::dialect::pokebattle::rules::UNKNOWN_NAME;
use crate::dialect::pokebattle::spelling::{Words, before_comment, fold, listed_names, normalize};
use crate::dialect::pokebattle::teams::{Member, Teams};
use crate::dialect::pokebattle::view::{self, Node, Tree};
use crate::pokedex::Species;
use crate::source::abridge;

/// Whom a command needs at one of its names.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) enum Role {
    Trainer,
    Pokemon,
    Either,
}

/// One unknown name, in any letter case.
struct Unknown<'t> {
    mentions: Vec<Node<'t>>,
    role: Role,
}

struct Reporter<'a, 't> {
    tree: &'t Tree<'t>,
    teams: &'a Teams<'t>,
    /// How often each folded name stands in the text, its declaration included.
    counts: FxHashMap<String, usize>,
}

pub(super) fn report<'t>(
    tree: &'t Tree<'t>,
    teams: &Teams<'t>,
    mentions: &[(Node<'t>, Role)],
    findings: &mut Findings<'_>,
) {
    if mentions.is_empty() {
        return;
    }
    let (mut unknowns, mut places) = (Vec::new(), FxHashMap::default());
    for &(name, role) in mentions {
        let place = *places.entry(fold(name.text())).or_insert(unknowns.len());
        if place == unknowns.len() {
            unknowns.push(Unknown { mentions: Vec::new(), role });
        }
        unknowns[place].mentions.push(name);
    }
    let mut reporter = Reporter { tree, teams, counts: FxHashMap::default() };
    for name in view::names(tree) {
        *reporter.counts.entry(fold(name.text())).or_default() += 1;
    }
    let mut seen = FxHashSet::default();
    for unknown in &unknowns {
        match reporter.mistaken_declaration(unknown) {
            Some(member) if seen.insert(member.span.start) => {
                findings.report(&UNKNOWN_NAME, member.span, || reporter.at_declaration(unknown, member));
            }
            Some(_) => {}
            None => {
                findings.report(&UNKNOWN_NAME, unknown.mentions[0].span(), || reporter.at_mention(unknown));
            }
        }
    }
}

impl<'t> Reporter<'_, 't> {
    /// The line of the header that was meant to declare this name.
    fn mistaken_declaration(&self, unknown: &Unknown<'t>) -> Option<&Member<'t>> {
        let written = unknown.mentions[0].text();
        let (words, uses) = (Words::of(written), self.count(written));
        self.teams.candidates().filter(|member| unknown.role.fits(member) && !is_species(&member.name)).find(
            |member| {
                let own_uses = self.count(&member.name) - 1;
                let contains_name = own_uses == 0 && Words::of(&member.name).position(&words).is_some();
                let is_used_more = uses > own_uses.max(1) || (is_species(written) && uses >= own_uses);
                let is_misspelt = is_used_more && !near_misses(written, [&member.name]).is_empty();
                (contains_name || is_misspelt) && !self.teams.has(written)
            },
        )
    }

    fn at_declaration(&self, unknown: &Unknown<'t>, member: &Member<'t>) -> Message {
        let (written, listed) = (normalize(unknown.mentions[0].text()), listed_names(&member.name));
        let renamed = |text: String| {
            Message::new(text)
                .label("the name as it is declared")
                .did_you_mean(member.span, &[&written])
                .keeping_words_apart(self.tree.text())
        };
        let message = if before_comment(&member.name).is_some() {
            renamed(format!("{NO_COMMENTS}, so this whole line is a name"))
        } else if !member.is_trainer()
            && listed.len() > 1
            && listed.iter().any(|name| fold(name) == fold(&written))
        {
            let is_new = |name: &&str| !self.teams.has(name);
            let is_meant = |name: &&str| is_species(name) || self.count(name) > 0;
            let distinct: FxHashSet<String> = listed.iter().map(|name| fold(name)).collect();
            let is_safe =
                distinct.len() == listed.len() && listed.iter().all(|name| is_new(name) && is_meant(name));
            one_a_line(member.span, &listed, is_safe)
        } else {
            renamed(format!(
                "the header declares `{}`, but the battle says `{}`",
                abridge(&member.name),
                abridge(&written)
            ))
        };
        message.related(unknown.mentions[0].span(), format!("no {} has this name", unknown.role.noun()))
    }

    fn at_mention(&self, &Unknown { ref mentions, role }: &Unknown<'t>) -> Message {
        let written = mentions[0].text();
        let mut message = if self.teams.has(written) {
            Message::new(format!("{} could be several names", abridge(written)))
                .label("they differ only in case")
        } else {
            Message::new(format!("no {} is called {}", role.noun(), abridge(written)))
                .label("not in the header")
                .help("the header declares every name: a trainer after `Trainer 1:` or `Trainer 2:`, and the Pokémon below")
        };
        if mentions.len() > 1 {
            message = message.note(format!("it stands in {} places", mentions.len()));
        }
        let fitting = self.teams.candidates().filter(|member| role.fits(member)).map(|member| &*member.name);
        let mut near = near_misses(written, fitting);
        let is_safe = matches!(near[..], [meant] if fold(written.trim_end_matches(',')) == fold(meant)
            || (is_plain_typo(written, meant) && self.is_declaration_right(meant, written)));
        if near.is_empty() {
            // `Foe Onix` and `Brock's Onix` contain the name.
            let words = Words::of(written);
            let contains_name = |member: &&Member<'t>| {
                role.fits(member) && words.position(&Words::of(&member.name)).is_some()
            };
            near.extend(
                self.teams
                    .candidates()
                    .filter(contains_name)
                    .map(|member| &*member.name)
                    .max_by_key(|name| name.len()),
            );
        }
        if near.is_empty() {
            return message;
        }
        for name in &near {
            let edits = mentions.iter().map(|mention| Edit::new(mention.span(), *name)).collect();
            message = message.fix(Fix::safe_edits(format!("write {name}"), edits).safe_only_if(is_safe));
        }
        message.help(format!("did you mean {}?", one_of(&near))).keeping_words_apart(self.tree.text())
    }

    /// Whether the declared name cannot itself be the typo.
    fn is_declaration_right(&self, declared: &str, written: &str) -> bool {
        let (own_uses, uses) = (self.count(declared) - 1, self.count(written));
        !self.teams.has(written) && (is_species(declared) || own_uses > uses || (own_uses, uses) == (1, 1))
    }

    fn count(&self, name: &str) -> usize {
        self.counts.get(&fold(name)).copied().unwrap_or(0)
    }
}

impl Role {
    pub(super) fn fits(self, member: &Member<'_>) -> bool {
        self == Self::Either || (self == Self::Trainer) == member.is_trainer()
    }

    pub(super) fn noun(self) -> &'static str {
        match self {
            Self::Trainer => "trainer",
            Self::Pokemon => "Pokémon",
            Self::Either => "trainer or Pokémon",
        }
    }
}

/// Whether the name is a species, spelt as the Pokédex does. So `- Pikachu` and `Pikachu,` are none.
fn is_species(name: &str) -> bool {
    Species::named(name).is_some_and(|species| fold(species.name()) == fold(name))
}
