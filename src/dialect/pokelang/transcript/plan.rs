//! Chooses who moves and who switches in each turn, with as few switches as it can find.
//!
//! Both sides act in every turn, so one that has no move for the next word has to switch. The Pokémon
//! that it sends out is a set of candidates, which later words narrow. For each prefix of the words,
//! the search keeps a plan unless another has no more switches and at least the same candidates.

use crate::dialect::pokelang::dex::{Move, SpeciesSet};
use crate::dialect::pokelang::edition::Edition;
use crate::dialect::pokelang::sentence::Side;
use crate::dialect::pokelang::word::Word;
use crate::pokedex::Species;

/// Keeps the search linear whatever the words.
const MAX_PLANS: usize = 16;

/// What one word requires of the two active Pokémon.
#[derive(Clone, Copy)]
pub(super) struct Requirement {
    users: SpeciesSet,
    target: Option<Species>,
}

#[derive(Clone, Copy)]
pub(super) enum Turn {
    /// Both move, this side first.
    BothMove(Side),
    /// This side moves after the other has switched.
    Single(Side),
    BothSwitch,
    /// This side's move ends the battle.
    Last(Side),
}

impl Requirement {
    pub(super) fn of(word: Word, edition: Edition) -> Option<Self> {
        let users = edition.moves_for(word).map(Move::safe_users).reduce(SpeciesSet::union)?;
        let target = if let Word::Number(number) = word { Some(edition.species_for(number)?) } else { None };
        Some(Self { users, target })
    }

    #[inline]
    fn narrow(&self, user: Candidates, target: Candidates) -> Option<(Candidates, Candidates)> {
        Some((user.among(self.users)?, self.target.map_or(Some(target), |species| target.exactly(species))?))
    }
}

impl Turn {
    pub(super) fn switchers(self) -> &'static [Side] {
        match self {
            Self::BothMove(_) | Self::Last(_) => &[],
            Self::Single(mover) => Self::Single(mover.other()).movers(),
            Self::BothSwitch => &Side::BOTH,
        }
    }

    pub(super) fn movers(self) -> &'static [Side] {
        match self {
            Self::BothMove(Side::Player) => &Side::BOTH,
            Self::BothMove(Side::Foe) => &[Side::Foe, Side::Player],
            Self::Single(Side::Player) | Self::Last(Side::Player) => &[Side::Player],
            Self::Single(Side::Foe) | Self::Last(Side::Foe) => &[Side::Foe],
            Self::BothSwitch => &[],
        }
    }

    /// Who can be on the field after this turn, if its moves can meet the first `requirements`.
    #[inline]
    fn apply(self, [player, foe]: Field, requirements: &[Requirement]) -> Option<Field> {
        let (Self::BothMove(side) | Self::Single(side) | Self::Last(side)) = self else {
            return Some([Candidates::ANYBODY; 2]);
        };
        let (first, second) = if side == Side::Player { (player, foe) } else { (foe, player) };
        let second = if matches!(self, Self::Single(_)) { Candidates::ANYBODY } else { second };
        let (mut first, mut second) = requirements.first()?.narrow(first, second)?;
        if let Self::BothMove(_) = self {
            (second, first) = requirements.get(1)?.narrow(second, first)?;
        }
        Some(if side == Side::Player { [first, second] } else { [second, first] })
    }
}

pub(super) fn turns(requirements: &[Requirement]) -> Vec<Turn> {
    // Each turn that some plan took, with the index of the turn before it.
    let mut history: Vec<(Turn, Option<u32>)> = Vec::new();
    // The plans for the first `done` words, for one word more, and for two more.
    let mut best_plans: [Vec<Plan>; 3] = Default::default();
    best_plans[0].push(Plan { field: [Candidates::ANYBODY; 2], switches: 0, last: None, before: None });
    for done in 0..requirements.len() {
        let mut plans = std::mem::take(&mut best_plans[0]);
        let mut current = 0;
        while let Some(&plan) = plans.get(current) {
            let before = plan.record(&mut history);
            let no_switch = if done + 1 == requirements.len() { Turn::Last } else { Turn::BothMove };
            let choices = Side::BOTH.map(no_switch).into_iter().chain(Side::BOTH.map(Turn::Single));
            // Only the cheapest plan is worth two switches, after which any Pokémon can be out.
            for turn in choices.chain((current == 0).then_some(Turn::BothSwitch)) {
                let Some(field) = turn.apply(plan.field, &requirements[done..]) else { continue };
                let switches = plan.switches + turn.switchers().len() as u32;
                let longer = Plan { field, switches, last: Some(turn), before };
                match turn.movers().len() {
                    0 => plans.push(longer),
                    count => add_unless_beaten(&mut best_plans[count], longer),
                }
            }
            current += 1;
        }
        plans.clear();
        best_plans[0] = plans;
        best_plans.rotate_left(1);
    }
    let last = best_plans[0][0].record(&mut history);
    let indices = std::iter::successors(last, |&index| history[index as usize].1);
    let mut turns: Vec<Turn> = indices.map(|index| history[index as usize].0).collect();
    turns.reverse();
    turns
}

/// Whom each side sends out, in order.
pub(super) fn teams(turns: &[Turn], mut requirements: &[Requirement]) -> [Vec<Species>; 2] {
    let mut teams: [Vec<Candidates>; 2] = Default::default();
    let mut record = |field: Field, sides: &[Side]| {
        for &side in sides {
            teams[side as usize].push(field[side as usize]);
        }
    };
    let mut field = [Candidates::ANYBODY; 2];
    for turn in turns {
        record(field, turn.switchers());
        field = turn.apply(field, requirements).expect("the search has applied this turn");
        requirements = &requirements[turn.movers().len()..];
    }
    record(field, &Side::BOTH);
    teams.map(|teams| {
        let mut chosen: Vec<Species> = Vec::with_capacity(teams.len());
        for (index, candidates) in teams.iter().enumerate() {
            let next = teams.get(index + 1).and_then(|next| next.choose([None; 2]));
            chosen.extend(candidates.choose([chosen.last().copied(), next]));
        }
        chosen
    })
}

/// Who a side's active Pokémon may yet turn out to be.
#[derive(Clone, Copy, PartialEq, Eq)]
enum Candidates {
    AnyOf(SpeciesSet),
    /// A species after the first generation, which only serves as a target.
    Later(Species),
}

type Field = [Candidates; 2];

impl Candidates {
    const ANYBODY: Self = Self::AnyOf(SpeciesSet::ALL);

    fn among(self, allowed: SpeciesSet) -> Option<Self> {
        let Self::AnyOf(set) = self else { return None };
        Some(set.intersection(allowed)).filter(|left| !left.is_empty()).map(Self::AnyOf)
    }

    fn exactly(self, species: Species) -> Option<Self> {
        if species.is_first_generation() {
            self.among(SpeciesSet::only(species))
        } else {
            Some(Self::Later(species)).filter(|&later| self.covers(later))
        }
    }

    fn covers(self, other: Self) -> bool {
        match (self, other) {
            (Self::AnyOf(wide), Self::AnyOf(narrow)) => wide.intersection(narrow) == narrow,
            _ => self == other || self == Self::ANYBODY,
        }
    }

    /// The first in the Pokédex, but neither of its neighbours in the battle if another will do.
    fn choose(self, neighbours: [Option<Species>; 2]) -> Option<Species> {
        match self {
            Self::AnyOf(set) => set
                .members()
                .find(|&species| !neighbours.contains(&Some(species)))
                .or_else(|| set.members().next()),
            Self::Later(species) => Some(species),
        }
    }
}

#[derive(Clone, Copy)]
struct Plan {
    field: Field,
    switches: u32,
    last: Option<Turn>,
    /// Where the history has the turn before the last.
    before: Option<u32>,
}

impl Plan {
    fn record(&self, history: &mut Vec<(Turn, Option<u32>)>) -> Option<u32> {
        history.push((self.last?, self.before));
        Some(history.len() as u32 - 1)
    }

    /// The sides are alike, so a plan also stands for its mirror image.
    fn beats(&self, other: &Self) -> bool {
        let ([a, b], [c, d]) = (self.field, other.field);
        self.switches + 2 <= other.switches
            || (self.switches <= other.switches && (a.covers(c) && b.covers(d) || a.covers(d) && b.covers(c)))
    }
}

/// Adds `plan` to those that are sorted by their switches, unless one of them beats it.
fn add_unless_beaten(plans: &mut Vec<Plan>, plan: Plan) {
    if !plans.iter().any(|known| known.beats(&plan)) {
        plans.retain(|known| !plan.beats(known));
        plans.insert(plans.partition_point(|known| known.switches <= plan.switches), plan);
        plans.truncate(MAX_PLANS);
    }
}
