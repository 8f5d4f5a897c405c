//! From sentences to words.

use std::cell::OnceCell;

use super::detect::Evidence;
use super::dex::Move;
use super::edition::Edition;
use super::hints::mistakes;
use super::kind::Kind;
use super::program::{Instruction, Program};
use super::rules::{EARLY_MOVE, UNBALANCED_BLOCK, UNKNOWN_NAME, WRONG_EDITION};
use super::sentence::{Attack, Name, SentenceKind, Side, sentences};
use super::unknown_name::{Role, unknown_move, unknown_species};
use super::word::Word;
use crate::diagnostic::{Findings, Fix, Message};
use crate::source::Span;
use crate::syntax::Tree;

pub(super) fn resolve(tree: &Tree<'_, Kind>, edition: Edition, findings: &mut Findings<'_>) -> Program {
    let mut resolver = Resolver {
        text: tree.text(),
        edition,
        evidence: OnceCell::new(),
        findings,
        code: Vec::new(),
        absent: Side::BOTH.to_vec(),
        unknown: [None, None],
        has_wordless_move: false,
    };
    let mut mistakes = mistakes(tree).peekable();
    let mut skip_until = 0;
    for sentence in sentences(tree) {
        while let Some(mistake) = mistakes.next_if(|mistake| mistake.sentence.start <= sentence.span.start) {
            // It may have been meant to send out a Pokémon, or to open or close a block.
            resolver.absent.clear();
            skip_until = mistake.line_end;
        }
        match sentence.kind {
            _ if sentence.span.start < skip_until => {}
            SentenceKind::SendOut(switch) => resolver.send_out(switch.side(), switch.pokemon),
            SentenceKind::Recall(switch) => resolver.mention(switch.pokemon, Role::Switched),
            SentenceKind::Attack(attack) => resolver.attack(attack, sentence.span),
            SentenceKind::Remark(_) | SentenceKind::NewTurn | SentenceKind::Pause => {}
        }
    }
    for side in Side::BOTH {
        resolver.report_unknown(side);
    }
    let mut program = Program::new(Some(edition), resolver.code);
    let unpaired = program.pair_blocks();
    if !resolver.has_wordless_move && tree.errors().next().is_none() {
        for Instruction { word, span, .. } in unpaired {
            resolver.findings.report(&UNBALANCED_BLOCK, span, || unbalanced(word, edition));
        }
    }
    program
}

/// The program's words, unless it is invalid.
pub(super) fn valid_words(tree: &Tree<'_, Kind>, edition: Edition) -> Option<Vec<Word>> {
    let mut findings = Findings::discarding();
    let program = resolve(tree, edition, &mut findings);
    (findings.is_valid() && tree.errors().next().is_none()).then(|| program.words().collect())
}

struct Resolver<'t, 'r, 'f> {
    text: &'t str,
    edition: Edition,
    evidence: OnceCell<Evidence>,
    findings: &'r mut Findings<'f>,
    code: Vec<Instruction>,
    /// The sides that have not sent out a Pokémon.
    absent: Vec<Side>,
    /// Each side's active Pokémon and its later mentions, if its name is unknown. They are one mistake.
    unknown: [Option<(Name<'t>, Vec<Span>)>; 2],
    /// Some move has no word, so the balance of the blocks cannot be judged.
    has_wordless_move: bool,
}

impl<'t> Resolver<'t, '_, '_> {
    fn send_out(&mut self, side: Side, name: Name<'t>) {
        self.absent.retain(|&absent| absent != side);
        self.report_unknown(side);
        if name.species().is_none() {
            self.unknown[side as usize] = Some((name, Vec::new()));
        }
    }

    fn mention(&mut self, name: Name<'t>, role: Role) {
        if name.species().is_some() {
            return;
        }
        match self.unknown.iter_mut().flatten().find(|(active, _)| name.is_copy_of(*active)) {
            Some((_, copies)) => copies.push(name.span),
            None => self
                .findings
                .report(&UNKNOWN_NAME, name.span, || unknown_species(name, &[], role, self.edition)),
        }
    }

    fn report_unknown(&mut self, side: Side) {
        if let Some((name, copies)) = self.unknown[side as usize].take() {
            let message = || unknown_species(name, &copies, Role::Switched, self.edition);
            self.findings.report(&UNKNOWN_NAME, name.span, message);
        }
    }

    fn attack(&mut self, attack: Attack<'t>, span: Span) {
        let edition = self.edition;
        self.mention(
            attack.user,
            if attack.user.span.start == span.start { Role::User } else { Role::FoesUser },
        );
        if !self.absent.is_empty() {
            let absent = std::mem::take(&mut self.absent);
            self.findings.report(&EARLY_MOVE, span, || early_move(&absent));
        }
        let name = attack.move_name;
        let Some(used) = attack.used() else {
            self.has_wordless_move = true;
            return self.findings.report(&UNKNOWN_NAME, name.span, || unknown_move(attack, edition));
        };
        if edition.word(used).is_none() {
            self.has_wordless_move = true;
            self.findings.report(&WRONG_EDITION, name.span, || {
                let evidence = self.evidence.get_or_init(|| Evidence::of(self.text));
                evidence.explain(edition, wrong_edition(used, name.span, edition))
            });
        } else if let Some(word) = edition.word_against(used, attack.target) {
            self.code.push(Instruction { word, used: Some(used), partner: 0, span });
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
    message
}

fn unbalanced(word: Word, edition: Edition) -> Message {
    let (text, partner, verb) = match word {
        Word::Open => ("this block is never closed", Word::Close, "closes"),
        _ => ("there is no open block to close", Word::Open, "opens"),
    };
    let partner: String = edition.moves_for(partner).map(|used| edition.spell_move(used)).collect();
    let message = Message::new(text)
        .label(format!("this is `{word}`"))
        .help(format!("in the {} edition, {partner} {verb} a block", edition.name()));
    match (word, edition) {
        (Word::Open, Edition::Released) => message.note("THUNDERSHOCK is `exec` only in the draft edition"),
        (Word::Open, Edition::Draft) => message.note("SCRATCH is `while` only in the released edition"),
        _ => message,
    }
}
