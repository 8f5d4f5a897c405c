//! A typed view of the tree: its sentences in order, and who is on the field for each.

use super::dex::{Effectiveness, Move};
use super::edition::Edition;
use super::kind::Kind;
use super::word::Word;
use crate::pokedex::{NameKey, Species};
use crate::source::Span;
use crate::syntax::{Node, Token, Tree};

#[derive(Clone, Copy)]
pub(super) struct Sentence<'t> {
    pub(super) span: Span,
    pub(super) kind: SentenceKind<'t>,
}

#[derive(Clone, Copy)]
pub(super) enum SentenceKind<'t> {
    SendOut(Switch<'t>),
    Recall(Switch<'t>),
    Attack(Attack<'t>),
    Remark(Effectiveness),
    NewTurn,
    Pause,
}

/// Either half of a switch.
#[derive(Clone, Copy)]
pub(super) struct Switch<'t> {
    /// The foe's. The player has no name.
    pub(super) trainer: Option<Name<'t>>,
    pub(super) pokemon: Name<'t>,
}

#[derive(Clone, Copy)]
pub(super) struct Attack<'t> {
    pub(super) side: Side,
    pub(super) user: Name<'t>,
    pub(super) move_name: Name<'t>,
    used: Option<Move>,
    /// The other side's active Pokémon, if it has one and its name is known.
    pub(super) target: Option<Species>,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) enum Side {
    Player,
    Foe,
}

/// The tokens of one name.
#[derive(Clone, Copy)]
pub(super) struct Name<'t> {
    first: Token<'t, Kind>,
    length: u32,
    species: Option<Species>,
    pub(super) span: Span,
}

/// Whom each side last sent out.
type Active<'t> = [Option<Name<'t>>; 2];

pub(super) fn sentences<'t>(tree: &'t Tree<'t, Kind>) -> impl Iterator<Item = Sentence<'t>> {
    let mut active: Active<'t> = [None; 2];
    tree.nodes().filter_map(move |node| {
        let kind = match node.kind() {
            Kind::SendOut => {
                let switch = Switch::of(node, &active)?;
                active[switch.side() as usize] = Some(switch.pokemon);
                SentenceKind::SendOut(switch)
            }
            Kind::Recall => SentenceKind::Recall(Switch::of(node, &active)?),
            Kind::Attack => SentenceKind::Attack(Attack::of(node, &active)?),
            Kind::Remark => SentenceKind::Remark(match node.tokens().nth(1)?.kind() {
                Kind::Super => Effectiveness::Super,
                Kind::Not => Effectiveness::NotVery,
                _ => Effectiveness::NoEffect,
            }),
            Kind::NewTurn => SentenceKind::NewTurn,
            Kind::Pause => SentenceKind::Pause,
            _ => return None,
        };
        Some(Sentence { span: node.span(), kind })
    })
}

impl<'t> Switch<'t> {
    pub(super) fn side(self) -> Side {
        if self.trainer.is_some() { Side::Foe } else { Side::Player }
    }

    fn of(node: Node<'t, Kind>, active: &Active<'t>) -> Option<Self> {
        let mut names = Name::all_in(node);
        let trainer = if starts_with_foe(node) { names.next() } else { None };
        Some(Self { trainer, pokemon: names.next()?.as_pokemon(active) })
    }
}

impl<'t> Attack<'t> {
    pub(super) fn used(self) -> Option<Move> {
        self.used
    }

    pub(super) fn word(self, edition: Edition) -> Option<Word> {
        edition.word_against(self.used()?, self.target)
    }

    fn of(node: Node<'t, Kind>, active: &Active<'t>) -> Option<Self> {
        let mut names = Name::all_in(node);
        let (user, move_name) = (names.next()?.as_pokemon(active), names.next()?);
        let [players, foes] = active.map(|name| name?.species);
        let is_foe = starts_with_foe(node) || (foes.is_some() && foes != players && user.species() == foes);
        let (side, target) = if is_foe { (Side::Foe, players) } else { (Side::Player, foes) };
        Some(Self { side, user, move_name, used: move_name.key().and_then(Move::with_key), target })
    }
}

impl Side {
    pub(super) const BOTH: [Self; 2] = [Self::Player, Self::Foe];

    pub(super) fn other(self) -> Self {
        match self {
            Self::Player => Self::Foe,
            Self::Foe => Self::Player,
        }
    }

    pub(super) fn title(self) -> &'static str {
        match self {
            Self::Player => "the player",
            Self::Foe => "the foe",
        }
    }
}

impl<'t> Name<'t> {
    pub(super) fn species(self) -> Option<Species> {
        self.species
    }

    pub(super) fn key(self) -> Option<NameKey> {
        self.parts().try_fold(NameKey::default(), NameKey::followed_by)
    }

    /// Its text on each of its lines.
    pub(super) fn parts(self) -> impl Iterator<Item = &'t str> {
        std::iter::successors(Some(self.first), |token| token.next())
            .take(self.length as usize)
            .map(Token::text)
    }

    /// As it is written, with single spaces.
    pub(super) fn written(self) -> String {
        self.parts().flat_map(str::split_whitespace).collect::<Vec<_>>().join(" ")
    }

    /// The one spelling of a trainer's name.
    pub(super) fn in_capitals(self) -> String {
        self.written().to_uppercase().replace('’', "'")
    }

    /// Whether both are written alike, byte for byte.
    pub(super) fn is_copy_of(self, other: Name<'_>) -> bool {
        self.length == other.length
            && self.first.text() == other.first.text()
            && (self.length == 1 || self.parts().eq(other.parts()))
    }

    /// Looks the species up, unless the name repeats an active Pokémon's, as most do.
    fn as_pokemon(self, active: &Active<'t>) -> Self {
        let repeated = active.iter().flatten().find(|&&name| self.is_copy_of(name));
        Self { species: repeated.map_or_else(|| Species::with_key(self.key()?), |name| name.species), ..self }
    }

    fn all_in(node: Node<'t, Kind>) -> impl Iterator<Item = Self> {
        let mut tokens = node.tokens().peekable();
        std::iter::from_fn(move || {
            let first = tokens.find(|token| token.kind().is_name())?;
            let mut name = Self { first, length: 1, species: None, span: first.span() };
            while let Some(rest) = tokens.next_if(|token| token.kind().is_name()) {
                name = Self { length: name.length + 1, span: name.span.to(rest.span()), ..name };
            }
            Some(name)
        })
    }
}

fn starts_with_foe(node: Node<'_, Kind>) -> bool {
    node.tokens().next().is_some_and(|token| token.kind() == Kind::Foe)
}
