//! Chooses who moves and who switches in each turn, with as few switches as it can find.
//!
//! Both sides act in every turn, so one that cannot say the next word has to switch. Whom it sends
//! out is left open, as a set that the later words narrow. The search keeps, for each number of
//! words said, the plans that no other beats in both switches and freedom.

use crate::dialect::pokelang::dex::{Move, Roster};
use crate::dialect::pokelang::edition::Edition;
use crate::dialect::pokelang::sentence::Side;
use crate::dialect::pokelang::word::Word;
use crate::pokedex::Species;

/// Keeps the search linear whatever the words.
const MAX_PLANS: usize = 16;

/// What saying one word asks of the two active Pokémon.
#[derive(Clone, Copy)]
pub(super) struct Need {
    users: Roster,
    target: Option<Species>,
}

#[derive(Clone, Copy)]
pub(super) enum Turn {
    /// Both move, this side first.
    Exchange(Side),
    /// This side moves after the other has switched.
    Single(Side),
    BothSwitch,
    /// This side's move ends the battle.
    Last(Side),
}

impl Need {
    pub(super) fn of(word: Word, edition: Edition) -> Option<Self> {
        let users = edition.moves_for(word).map(Move::safe_users).reduce(Roster::union)?;
        let target = if let Word::Number(number) = word { Some(edition.species_for(number)?) } else { None };
        Some(Self { users, target })
    }
}

impl Turn {
    pub(super) fn switchers(self) -> &'static [Side] {
        match self {
            Self::Exchange(_) | Self::Last(_) => &[],
            Self::Single(mover) => Self::Single(mover.other()).movers(),
            Self::BothSwitch => &Side::BOTH,
        }
    }

    pub(super) fn movers(self) -> &'static [Side] {
        match self {
            Self::Exchange(Side::Player) => &Side::BOTH,
            Self::Exchange(Side::Foe) => &[Side::Foe, Side::Player],
            Self::Single(Side::Player) | Self::Last(Side::Player) => &[Side::Player],
            Self::Single(Side::Foe) | Self::Last(Side::Foe) => &[Side::Foe],
            Self::BothSwitch => &[],
        }
    }

    /// Who can be on the field after this turn has said the first of `needs`, if it can.
    fn play(self, mut field: Field, needs: &[Need]) -> Option<Field> {
        for &side in self.switchers() {
            field[side as usize] = Candidates::ANYBODY;
        }
        for (&side, need) in self.movers().iter().zip(needs.get(..self.movers().len())?) {
            field[side as usize] = field[side as usize].among(need.users)?;
            if let Some(target) = need.target {
                field[side.other() as usize] = field[side.other() as usize].exactly(target)?;
            }
        }
        Some(field)
    }
}

pub(super) fn turns(needs: &[Need]) -> Vec<Turn> {
    // Each turn that some plan took, with the index of the turn before it.
    let mut history: Vec<(Turn, Option<u32>)> = Vec::new();
    // The plans that have said this many words, one more, and two more.
    let mut best_plans: [Vec<Plan>; 3] = Default::default();
    best_plans[0].push(Plan { field: [Candidates::ANYBODY; 2], switches: 0, last: None, before: None });
    for said in 0..needs.len() {
        let mut plans = std::mem::take(&mut best_plans[0]);
        let mut current = 0;
        while let Some(&plan) = plans.get(current) {
            let before = plan.record(&mut history);
            let lone = if said + 1 == needs.len() { Turn::Last } else { Turn::Exchange };
            let choices = Side::BOTH.map(lone).into_iter().chain(Side::BOTH.map(Turn::Single));
            // Only the cheapest plan is worth the two switches that start afresh.
            for turn in choices.chain((current == 0).then_some(Turn::BothSwitch)) {
                let Some(field) = turn.play(plan.field, &needs[said..]) else { continue };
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
pub(super) fn teams(turns: &[Turn], mut needs: &[Need]) -> [Vec<Species>; 2] {
    let mut teams: [Vec<Candidates>; 2] = Default::default();
    let mut settle = |field: Field, sides: &[Side]| {
        for &side in sides {
            teams[side as usize].push(field[side as usize]);
        }
    };
    let mut field = [Candidates::ANYBODY; 2];
    for turn in turns {
        settle(field, turn.switchers());
        field = turn.play(field, needs).expect("the search has played this turn");
        needs = &needs[turn.movers().len()..];
    }
    settle(field, &Side::BOTH);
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
    AnyOf(Roster),
    /// A species after the first generation, which only serves as a target.
    Later(Species),
}

type Field = [Candidates; 2];

impl Candidates {
    const ANYBODY: Self = Self::AnyOf(Roster::EVERYBODY);

    fn among(self, allowed: Roster) -> Option<Self> {
        let Self::AnyOf(roster) = self else { return None };
        Some(roster.intersection(allowed)).filter(|left| !left.is_empty()).map(Self::AnyOf)
    }

    fn exactly(self, species: Species) -> Option<Self> {
        if species.is_first_generation() {
            self.among(Roster::of(&[species.number()]))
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
            Self::AnyOf(roster) => roster
                .members()
                .find(|&species| !neighbours.contains(&Some(species)))
                .or_else(|| roster.members().next()),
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
