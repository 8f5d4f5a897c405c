//! Completion, from the words of the sentence being typed and who is on the field before it.

use crate::dialect::assist::{Completion, Completions, Highlight};
use crate::dialect::pokelang::dex::{Effectiveness, Move};
use crate::dialect::pokelang::edition::Edition;
use crate::dialect::pokelang::kind::Kind;
use crate::dialect::pokelang::lex::{Lexeme, Lexemes};
use crate::dialect::pokelang::sentence::{Name, SentenceKind, Side, sentences};
use crate::pokedex::Species;
use crate::source::Span;
use crate::syntax::Tree;

pub(super) fn completions(tree: &Tree<'_, Kind>, edition: Edition, offset: u32) -> Completions {
    let before = &tree.text()[..offset as usize];
    let line_start = before.rfind(['\n', '\r']).map_or(0, |at| at + 1) as u32;
    let in_line = |lexeme: Lexeme| Lexeme {
        span: Span::new(line_start + lexeme.span.start, line_start + lexeme.span.end),
        ..lexeme
    };
    let line: Vec<Lexeme> = Lexemes::new(&before[line_start as usize..]).map(in_line).collect();
    if line.last().is_some_and(|last| last.kind == Kind::Comment) {
        return Completions::default();
    }
    let words = &line[start_of_sentence(&line)..];
    let start_of = |words: &[Lexeme]| words.first().map_or(offset, |first| first.span.start);
    let situation = Situation::before(tree, edition, start_of(words));

    // A keyword that the cursor touches is still being typed.
    let keyword = words.iter().rposition(|word| !word.kind.is_name() && word.span.end < offset);
    let (head, name) = words.split_at(keyword.map_or(0, |index| index + 1));
    let kinds: Vec<Kind> = head.iter().map(|word| word.kind).collect();
    let (typed, items) = match kinds[..] {
        [.., Kind::Uses] => {
            let user = head.iter().filter(|word| word.kind.is_name()).map(|word| tree.slice(word.span));
            (name, situation.moves(Species::named(&user.collect::<String>())))
        }
        [Kind::Go, Kind::Bang] | [.., Kind::Out] => (name, situation.species()),
        [.., Kind::Calls, Kind::Back] => (name, situation.active(Side::Foe).into_iter().collect()),
        _ => (words, situation.sentences()),
    };
    let rest_of_word = tree.text()[offset as usize..].chars().take_while(|c| c.is_alphanumeric());
    let end = offset + rest_of_word.map(char::len_utf8).sum::<usize>() as u32;
    Completions { typed: Span::new(start_of(typed), end), items }
}

/// Where the last sentence of `line` begins.
fn start_of_sentence(line: &[Lexeme]) -> usize {
    let kind = |index: Option<usize>| index.and_then(|index| line.get(index)).map(|lexeme| lexeme.kind);
    let ends_sentence = |&index: &usize| match line[index].kind {
        Kind::Prompt | Kind::Star | Kind::Question => true,
        Kind::Bang => {
            let is_after_lone_name = kind(index.checked_sub(1)) == Some(Kind::Name)
                && line[..index]
                    .iter()
                    .rfind(|lexeme| !lexeme.kind.is_name())
                    .is_none_or(|lexeme| lexeme.kind == Kind::Prompt);
            !is_after_lone_name
                && !matches!(kind(index.checked_sub(1)), Some(Kind::Go | Kind::Enough))
                && kind(Some(index + 1)) != Some(Kind::Thats)
        }
        _ => false,
    };
    (0..line.len()).rfind(ends_sentence).map_or(0, |index| index + 1)
}

/// The battle so far.
struct Situation {
    edition: Edition,
    active: [Option<Species>; 2],
    trainer: String,
    /// What the last sentence calls for.
    remark: Option<&'static str>,
}

impl Situation {
    fn before(tree: &Tree<'_, Kind>, edition: Edition, offset: u32) -> Self {
        let mut situation = Self { edition, active: [None; 2], trainer: "GARY".to_owned(), remark: None };
        let mut trainer = None;
        for sentence in sentences(tree).take_while(|sentence| sentence.span.end <= offset) {
            situation.remark = None;
            match sentence.kind {
                SentenceKind::SendOut(switch) => {
                    situation.active[switch.side() as usize] = switch.pokemon.species();
                    trainer = trainer.or(switch.trainer);
                }
                SentenceKind::Recall(switch) => situation.active[switch.side() as usize] = None,
                SentenceKind::Attack(attack) if edition == Edition::Released => {
                    let matchup = attack.used().zip(attack.target);
                    let effectiveness = matchup.and_then(|(used, target)| used.element().against(target));
                    situation.remark = effectiveness.and_then(Effectiveness::remark);
                }
                _ => {}
            }
        }
        Self { trainer: trainer.map_or(situation.trainer, Name::in_capitals), ..situation }
    }

    /// Every move with its word. Those that `user` knows come first.
    fn moves(&self, user: Option<Species>) -> Vec<Completion> {
        let is_unlearnt = |used: &Move| user.is_some_and(|user| !used.is_known_by(user));
        let mut moves: Vec<Move> = self.edition.moves().collect();
        moves.sort_by_key(is_unlearnt);
        let completion = |used: Move| {
            let word = self.edition.word(used)?;
            let caveat = if is_unlearnt(&used) { ", not learnt" } else { "" };
            let detail = format!("{} {}{caveat}", word.name(), word.effect());
            Some(Completion { text: self.edition.spell_move(used), kind: Highlight::Function, detail })
        };
        moves.into_iter().filter_map(completion).collect()
    }

    fn species(&self) -> Vec<Completion> {
        let allowed = Species::all()
            .take_while(|species| self.edition == Edition::Draft || species.is_first_generation());
        allowed.map(|species| self.pokemon(species)).collect()
    }

    fn active(&self, side: Side) -> Option<Completion> {
        self.active[side as usize].map(|species| self.pokemon(species))
    }

    fn pokemon(&self, species: Species) -> Completion {
        let detail = format!("number {}", self.edition.number_of(species));
        Completion { text: self.edition.spell_species(species), kind: Highlight::Variable, detail }
    }

    /// The sentences that can come next, each up to where it has a choice.
    fn sentences(&self) -> Vec<Completion> {
        let trainer = &self.trainer;
        let [own, foes] = self.active.map(|active| active.map(|species| self.edition.spell_species(species)));
        let both = own.as_ref().zip(foes.as_ref());
        let choices = [
            (self.remark.map(str::to_owned), "the last move's effectiveness"),
            (both.map(|(own, _)| format!("{own} uses ")), "the player's move"),
            (both.map(|(_, foes)| format!("Foe {foes} uses ")), "the foe's move"),
            (
                Some(
                    own.as_ref().map_or("Go! ".to_owned(), |own| format!("{own}! That's enough! Come back!")),
                ),
                "the player's switch",
            ),
            (
                Some(match &foes {
                    Some(foes) => format!("Foe {trainer} calls back {foes}!"),
                    None => format!("Foe {trainer} sends out "),
                }),
                "the foe's switch",
            ),
        ];
        choices
            .into_iter()
            .filter_map(|(text, detail)| {
                Some(Completion { text: text?, kind: Highlight::Keyword, detail: detail.to_owned() })
            })
            .collect()
    }
}
