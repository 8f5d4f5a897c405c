//! What can come next on the cursor's line, which usually does not parse yet.

use crate::dialect::assist::{Completion, Completions, Highlight};
use crate::dialect::pokebattle::kind::Kind;
use crate::dialect::pokebattle::moves::Usable;
use crate::dialect::pokebattle::program::Side;
use crate::dialect::pokebattle::teams::{Member, Teams};
use crate::dialect::pokebattle::view::{self, Sentence, Token, Tree, Turn, Verb};
use crate::pokedex::Species;
use crate::source::Span;

/// Longer names are not looked for, so that an enormous line stays cheap.
const MAX_NAME_TOKENS: usize = 40;

pub(super) fn completions(tree: &Tree<'_>, offset: u32) -> Completions {
    let before = &tree.text()[..offset as usize];
    let line_start = before.rfind(['\n', '\r']).map_or(0, |at| at + 1);
    let backwards = std::iter::successors(tree.token_before(offset), |token| token.previous());
    let backwards = backwards.skip_while(|token| token.span().start == offset);
    let mut line: Vec<Token<'_>> = backwards.take_while(|token| token.kind() != Kind::Newline).collect();
    line.reverse();
    let cursor = Cursor { tree, teams: Teams::of(tree), line_start: line_start as u32, offset };
    let (typed, items) = cursor.complete(&line);
    let start = typed.first().map_or(offset, |first| first.span().start);
    // An item replaces the rest of the word too, and the mark after it if it brings its own.
    let rest = &tree.text()[offset as usize..];
    let mut length = rest.find(|c: char| !c.is_alphanumeric()).unwrap_or(rest.len());
    if rest[length..].starts_with(['!', '.']) && items.iter().all(|item| item.text.ends_with(['!', '.'])) {
        length += 1;
    }
    Completions { typed: Span::new(start, offset + length as u32), items }
}

struct Cursor<'t> {
    tree: &'t Tree<'t>,
    teams: Teams<'t>,
    line_start: u32,
    offset: u32,
}

/// The tokens of the line before the cursor, or the last few of them.
type Line<'t> = &'t [Token<'t>];

/// The tokens that the items would replace, and the items.
type Offer<'t> = (Line<'t>, Vec<Completion>);

impl<'t> Cursor<'t> {
    fn complete(&self, line: Line<'t>) -> Offer<'t> {
        if let Some(name) =
            self.after(line, &[Kind::Winner, Kind::Colon]).filter(|_| self.follows(Kind::BattleEnd))
        {
            return (name, self.teams.trainers().map(|trainer| named(trainer, "", "trainer")).collect());
        }
        if self.follows(Kind::BattleEnd) {
            return (line, vec![keyword(Kind::Winner)]);
        }
        if !self.follows(Kind::BattleStart) && !self.follows(Kind::TurnWord) {
            return (line, self.header());
        }
        let subject = (1..=line.len().min(MAX_NAME_TOKENS)).rev().find_map(|length| {
            let (name, rest) = line.split_at(length);
            let is_typed = name[length - 1].span().end < self.offset;
            Some((self.teams.find(text_of(name)).filter(|_| is_typed)?, rest))
        });
        match subject {
            Some((subject, rest)) => self.after_subject(subject, rest),
            None => (line, self.line_starts()),
        }
    }

    fn header(&self) -> Vec<Completion> {
        let headings = [Kind::FirstTrainer, Kind::SecondTrainer, Kind::BattleStart];
        let next = headings.into_iter().find(|&heading| !self.follows(heading));
        let species = Species::all().filter(|species| !self.teams.has(species.name()));
        let species = species
            .map(|species| item(species.name(), Highlight::Variable, format!("No. {}", species.number())));
        next.map(keyword).into_iter().chain(species.filter(|_| self.follows(Kind::FirstTrainer))).collect()
    }

    /// Whoever may still act in this turn, or else the next heading.
    fn line_starts(&self) -> Vec<Completion> {
        let Some(turn) = self.turn().filter(|_| self.follows(Kind::TurnWord)) else {
            return vec![item("Turn 0:", Highlight::Keyword, "")];
        };
        let earlier = turn.lines().filter(|node| node.span().end <= self.line_start).filter_map(Sentence::of);
        let acted: Vec<Side> =
            earlier.filter_map(|sentence| Some(self.teams.find(sentence.subject.text())?.side)).collect();
        let waiting = || Side::BOTH.into_iter().filter(|side| !acted.contains(side));
        if waiting().next().is_none() {
            let highest = Turn::all(self.tree).filter_map(|turn| turn.number()?.parse::<u32>().ok()).max();
            let heading = format!("Turn {}:", u64::from(highest.unwrap_or(0)) + 1);
            return vec![item(heading, Highlight::Keyword, "a new turn"), keyword(Kind::BattleEnd)];
        }
        let active = waiting().filter_map(|side| self.active(side)).filter(|_| !self.is_in_turn_zero());
        let trainers = self.teams.trainers().filter(|trainer| waiting().any(|side| side == trainer.side));
        active
            .map(|pokemon| named(pokemon, "", "active"))
            .chain(trainers.map(|trainer| named(trainer, "", "trainer")))
            .collect()
    }

    fn after_subject(&self, subject: &Member<'t>, rest: Line<'t>) -> Offer<'t> {
        if let Some(used) = self.after(rest, &[Kind::Uses]) {
            return after_uses(subject, used);
        }
        if !subject.is_trainer() {
            return (rest, [Kind::Uses, Kind::Flinches].map(keyword).into());
        }
        if let Some(number) = self.after(rest, &[Kind::ThinksAbout]) {
            let numbers = Turn::all(self.tree).filter_map(Turn::number);
            return (
                number,
                numbers.map(|number| item(format!("{number}."), Highlight::Number, "turn")).collect(),
            );
        }
        let Some(rest) = self.after(rest, &[Kind::Colon]) else {
            return (rest, [Kind::Uses, Kind::ThinksAbout, Kind::TriedToRun].map(keyword).into());
        };
        let roster = self.teams.roster(subject.side);
        if self.is_in_turn_zero() {
            return (rest, roster.map(|pokemon| named(pokemon, " Go!", "starter")).collect());
        }
        let Some(name) = self.after(rest, &[Kind::Recall, Kind::Bang, Kind::Go]) else {
            return (rest, vec![keyword(Kind::Recall)]);
        };
        let active = self.active(subject.side).map(|active| active.span);
        let (active, benched): (Vec<_>, Vec<_>) = roster.partition(|pokemon| Some(pokemon.span) == active);
        let benched = benched.into_iter().map(|pokemon| named(pokemon, "!", "on the bench"));
        (
            name,
            benched.chain(active.into_iter().map(|pokemon| named(pokemon, "!", "already active"))).collect(),
        )
    }

    /// The side's Pokémon that was last sent out or seen to move above the cursor.
    fn active(&self, side: Side) -> Option<&Member<'t>> {
        let earlier = self.tree.nodes().rev().filter(|node| node.span().end <= self.line_start);
        earlier.filter_map(Sentence::of).find_map(|Sentence { subject, verb }| {
            let name = if let Verb::SendOut { pokemon } | Verb::Switch { pokemon } = verb {
                pokemon
            } else {
                subject
            };
            self.teams.find(name.text()).filter(|member| member.side == side && !member.is_trainer())
        })
    }

    fn turn(&self) -> Option<Turn<'t>> {
        Turn::all(self.tree).take_while(|turn| turn.0.span().start < self.line_start).last()
    }

    fn is_in_turn_zero(&self) -> bool {
        self.turn().and_then(Turn::number) == Some("0")
    }

    /// What follows these tokens at the start of `line`, once the last of them is typed in full.
    fn after(&self, line: Line<'t>, kinds: &[Kind]) -> Option<Line<'t>> {
        let (start, rest) = line.split_at_checked(kinds.len())?;
        let is_typed =
            start.last().is_some_and(|last| last.kind().is_punctuation() || last.span().end < self.offset);
        (is_typed && start.iter().map(|token| token.kind()).eq(kinds.iter().copied())).then_some(rest)
    }

    /// Whether a line above the cursor's has such a token, outside the title and the declared names.
    fn follows(&self, kind: Kind) -> bool {
        let title_end = view::title(self.tree).len() as u32;
        let is_declared = |span: Span| {
            let next = self.teams.members.partition_point(|member| member.span.end < span.end);
            self.teams.members.get(next).is_some_and(|member| member.span.covers(span))
        };
        let spans = self.tree.root().tokens().filter(|token| token.kind() == kind).map(Token::span);
        spans
            .take_while(|span| span.start < self.line_start)
            .any(|span| span.start >= title_end && !is_declared(span))
    }
}

fn after_uses<'t>(subject: &Member<'_>, used: Line<'t>) -> Offer<'t> {
    let Some(bang) = used.iter().position(|token| token.kind() == Kind::Bang) else {
        let fitting = Usable::all().filter(|(_, usable)| usable.is_item() == subject.is_trainer());
        return (
            used,
            fitting
                .map(|(name, usable)| item(format!("{name}!"), Highlight::Function, usable.summary()))
                .collect(),
        );
    };
    let usable = Usable::named(text_of(&used[..bang])).map(|(_, usable)| usable);
    let tags = Kind::TAGS.into_iter().filter_map(|tag| {
        Some(item(tag.spelling(), Highlight::Operator, usable?.tagged(Some(tag))?.summary()))
    });
    (&used[bang + 1..], tags.collect())
}

fn text_of(tokens: Line<'_>) -> &str {
    tokens.first().zip(tokens.last()).map_or("", |(first, last)| first.text_to(*last))
}

fn keyword(kind: Kind) -> Completion {
    item(kind.spelling(), Highlight::Keyword, "")
}

fn named(member: &Member<'_>, ending: &str, detail: &str) -> Completion {
    let kind = if member.is_trainer() { Highlight::Trainer } else { Highlight::Variable };
    item(format!("{}{ending}", member.name), kind, detail)
}

fn item(text: impl Into<String>, kind: Highlight, detail: impl Into<String>) -> Completion {
    Completion { text: text.into(), kind, detail: detail.into() }
}
