//! From sentences to words.

use super::dex::Move;
use super::edition::Edition;
use super::kind::Kind;
use super::program::{Instruction, Program};
use super::rules::{EARLY_MOVE, UNBALANCED_BLOCK, UNKNOWN_NAME, WRONG_EDITION};
use super::sentence::{Attack, Name, Says, Side, sentences};
use super::word::Word;
use crate::diagnostic::{Findings, Fix, Message, near_misses};
use crate::pokedex::Species;
use crate::source::{Span, abridge};
use crate::syntax::Tree;

pub(super) fn resolve(tree: &Tree<'_, Kind>, edition: Edition, findings: &mut Findings<'_>) -> Program {
    let mut resolver =
        Resolver { edition, findings, code: Vec::new(), absent: Side::BOTH.to_vec(), has_gaps: false };
    for sentence in sentences(tree) {
        match sentence.says {
            Says::SendOut(switch) => {
                resolver.absent.retain(|&side| side != switch.side());
                resolver.check_species(switch.pokemon, |_| None);
            }
            Says::Recall(switch) => resolver.check_species(switch.pokemon, |_| None),
            Says::Attack(attack) => resolver.attack(attack, sentence.span),
            // It may have been meant to send out a Pokémon, or to open or close a block.
            Says::Gibberish => {
                resolver.absent.clear();
                resolver.has_gaps = true;
            }
            Says::Remark(_) | Says::NewTurn | Says::Pause => {}
        }
    }
    let mut program = Program { edition, code: resolver.code };
    for Instruction { word, span, .. } in program.pair_blocks().into_iter().filter(|_| !resolver.has_gaps) {
        resolver.findings.report(&UNBALANCED_BLOCK, span, || unbalanced(word, edition));
    }
    program
}

/// The program's words, unless it is invalid.
pub(super) fn valid_words(tree: &Tree<'_, Kind>, edition: Edition) -> Option<Vec<Word>> {
    let mut findings = Findings::discarding();
    let program = resolve(tree, edition, &mut findings);
    findings.is_valid().then(|| program.words().collect())
}

struct Resolver<'r, 'f> {
    edition: Edition,
    findings: &'r mut Findings<'f>,
    code: Vec<Instruction>,
    /// The sides that have not sent out a Pokémon.
    absent: Vec<Side>,
    /// Some sentence has no word, so the balance of the blocks cannot be judged.
    has_gaps: bool,
}

impl Resolver<'_, '_> {
    fn attack(&mut self, attack: Attack<'_>, span: Span) {
        let edition = self.edition;
        // `Foe` can stand before a Pokémon's name only at the very start of a move.
        self.check_species(attack.user, |user| misspelt_foe(user).filter(|_| user.span.start == span.start));
        if !self.absent.is_empty() {
            let absent = std::mem::take(&mut self.absent);
            self.findings.report(&EARLY_MOVE, span, || early_move(&absent));
        }
        let name = attack.move_name;
        let Some(used) = attack.used() else {
            self.has_gaps = true;
            return self.findings.report(&UNKNOWN_NAME, name.span, || unknown_move(name, edition));
        };
        if edition.word(used).is_none() {
            self.has_gaps = true;
            self.findings.report(&WRONG_EDITION, name.span, || wrong_edition(used, name.span, edition));
        } else if let Some(word) = edition.word_against(used, attack.target) {
            self.code.push(Instruction { word, used, partner: 0, span });
        }
    }

    /// `meant` may know better than the near misses.
    fn check_species(&mut self, name: Name<'_>, meant: impl FnOnce(Name<'_>) -> Option<String>) {
        if name.species().is_none() {
            self.findings
                .report(&UNKNOWN_NAME, name.span, || unknown_species(name, meant(name), self.edition));
        }
    }
}

fn early_move(absent: &[Side]) -> Message {
    let (who, opening) = match absent {
        [Side::Player] => ("the player has", "`Go! PIKACHU!`"),
        [Side::Foe] => ("the foe has", "`Foe BROCK sends out ONIX!`"),
        _ => ("either side has", "`Go! PIKACHU!` and `Foe BROCK sends out ONIX!`"),
    };
    Message::new(format!("a move comes before {who} sent out a Pokémon"))
        .help(format!("open the battle with {opening}"))
}

/// What a name such as `Fo PIDGEY` was meant to be.
fn misspelt_foe(name: Name<'_>) -> Option<String> {
    let written = name.written();
    let (first, rest) = written.split_once(' ').filter(|(_, rest)| Species::named(rest).is_some())?;
    let [foe] = near_misses(first, ["Foe", "Enemy"])[..] else { return None };
    Some(format!("{foe} {rest}"))
}

fn unknown_species(name: Name<'_>, meant: Option<String>, edition: Edition) -> Message {
    let written = name.written();
    let message = Message::new(format!("there is no Pokémon called {}", abridge(&written)));
    if let Some(meant) = meant {
        return message.did_you_mean(name.span, &[meant]);
    }
    // Battles are mostly fought by the first generation, so it has the first say.
    let mut near = near_misses(&written, Species::all().map(Species::name));
    let is_early = |name: &&str| Species::named(name).is_some_and(Species::is_first_generation);
    if near.iter().any(is_early) {
        near.retain(is_early);
    }
    let near: Vec<String> =
        near.into_iter().filter_map(Species::named).map(|species| edition.spell_species(species)).collect();
    message.respell(name.span, &written, &near)
}

fn unknown_move(name: Name<'_>, edition: Edition) -> Message {
    let written = name.written();
    let message = Message::new(format!("{} is not a move that PokeLang has a word for", abridge(&written)));
    let near = match Word::named(&written) {
        Some(word) => edition.moves_for(word).map(|used| edition.spell_move(used)).collect(),
        None => near_misses(&written, edition.moves().map(|used| edition.spell_move(used))),
    };
    message.respell(name.span, &written, &near)
}

fn wrong_edition(used: Move, span: Span, edition: Edition) -> Message {
    let name = edition.spell_move(used);
    let mut message = Message::new(format!("{name} has no word in the {} edition", edition.name()));
    if let Some(word) = edition.other().word(used) {
        message = message.label(format!("`{word}` in the {} edition", edition.other().name()));
        if let Some(other) = edition.moves_for(word).next().map(|other| edition.spell_move(other)) {
            let fix = Fix::unsafe_edit(format!("write {other}"), span, &other);
            message = message.help(format!("here `{word}` is {other}")).fix(fix);
        }
    }
    message.note("a program with THUNDERBOLT is read as released, unless `--dialect` says otherwise")
}

fn unbalanced(word: Word, edition: Edition) -> Message {
    let (text, partner, verb) = match word {
        Word::Open => ("this block is never closed", Word::Close, "closes"),
        _ => ("there is no open block to close", Word::Open, "opens"),
    };
    let partner: String = edition.moves_for(partner).map(|used| edition.spell_move(used)).collect();
    Message::new(text)
        .label(format!("this is `{word}`"))
        .help(format!("in the {} edition, {partner} {verb} a block", edition.name()))
}
