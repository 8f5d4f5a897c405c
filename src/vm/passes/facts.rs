//! What is known of the registers at one point, and what follows from it.

use rustc_hash::FxHashMap;

use crate::vm::compute::{compare, fold, index_below, number};
use crate::vm::ir::{Action, BlockId, Comparison, Condition, Domain, Op, Operand, Reg, Terminator};

/// More are forgotten, to keep the work on each edge bounded.
const MAX_FACTS: usize = 512;

#[derive(Clone, Copy, PartialEq)]
pub(super) enum Fact {
    Is(Operand),
    /// A word that is one of a few small numbers, such as a tag. It has a bit for each.
    IsOneOf(u8),
}

impl Fact {
    /// What holds whichever of the two does.
    pub(super) fn or(self, other: Self, reg: Reg) -> Option<Self> {
        match reg {
            _ if self == other => Some(self),
            Reg::Int(_) => Some(Self::one_of(self.candidates()? | other.candidates()?)),
            _ => None,
        }
    }

    fn one_of(candidates: u8) -> Self {
        if candidates.is_power_of_two() {
            Self::Is(i64::from(candidates.ilog2()).into())
        } else {
            Self::IsOneOf(candidates)
        }
    }

    fn candidates(self) -> Option<u8> {
        match self {
            Self::Is(Operand::Int(small @ 0..4)) => Some(1 << small),
            Self::Is(_) => None,
            Self::IsOneOf(candidates) => Some(candidates),
        }
    }
}

#[derive(Clone, Copy, PartialEq)]
pub(super) enum Verdict {
    Unknown,
    /// It cannot fail, and its result is this.
    Gives(Operand),
    /// It cannot fail, and changes nothing.
    Needless,
}

#[derive(Default)]
pub(super) struct Facts(FxHashMap<Reg, Fact>);

impl Facts {
    pub(super) fn reset(&mut self, known: &[(Reg, Fact)]) {
        self.0.clear();
        self.0.extend(known.iter().copied());
    }

    pub(super) fn iter(&self) -> impl Iterator<Item = (Reg, Fact)> {
        self.0.iter().map(|(&reg, &fact)| (reg, fact))
    }

    pub(super) fn judge(&self, op: &Op) -> Verdict {
        let result = match (op.action, &op.args[..]) {
            (Action::Move, &[source]) => self.constant(source),
            (Action::Guard(domain, comparison), &[a, b]) => {
                (self.outcome(comparison.of(domain, a, b)) == Some(true)).then_some(1.into())
            }
            (action, &[a]) if action.is_pure() => self.constant(a).and_then(|a| fold(action, &[a])),
            (action, &[a, b]) if action.is_pure() => {
                self.constant(a).zip(self.constant(b)).and_then(|(a, b)| fold(action, &[a, b]))
            }
            _ => None,
        };
        match (op.dst, result) {
            (_, None)
            | (Some(Reg::Int(_)), Some(Operand::Float(_)))
            | (Some(Reg::Float(_)), Some(Operand::Int(_))) => Verdict::Unknown,
            (Some(dst), Some(result)) if self.constant(dst.into()) != Some(result) => Verdict::Gives(result),
            _ => Verdict::Needless,
        }
    }

    /// Moves past an operation that has succeeded.
    pub(super) fn apply(&mut self, op: &Op, verdict: Verdict) {
        match (verdict, op.action) {
            (Verdict::Needless, _) => return,
            (_, Action::Guard(domain, comparison)) => {
                self.assume(comparison.of(domain, op.args[0], op.args[1]));
            }
            (_, Action::Take) => op.args[0].reg().into_iter().for_each(|source| self.forget(source)),
            _ if op.moves_window() => self.0.retain(|reg, _| reg.word().is_some()),
            _ => {}
        }
        match (op.dst, verdict) {
            (Some(dst), Verdict::Gives(constant)) => self.learn(dst, Fact::Is(constant)),
            (Some(dst), _) => self.forget(dst),
            (None, _) => {}
        }
    }

    /// The one block that an end can lead to.
    pub(super) fn decide(&self, end: &Terminator) -> Option<BlockId> {
        match *end {
            Terminator::Jump(target) => Some(target),
            Terminator::Branch { condition, yes, no, .. } => {
                Some(if self.outcome(condition)? { yes } else { no })
            }
            Terminator::Switch { index, ref cases, default } => Some(
                index_below(cases.len(), &number(self.constant(index)?)?)
                    .map_or(default, |index| cases[index]),
            ),
            _ => None,
        }
    }

    /// Learns from a test that held. Equal floats may still differ in sign.
    pub(super) fn assume(&mut self, condition: Condition) {
        let Condition { domain, comparison, args: [Operand::Reg(reg), other] } = condition else { return };
        if let Some((_, passing)) = self.split_candidates(condition) {
            self.learn(reg, Fact::one_of(passing));
        } else if let Some(constant @ Operand::Int(_)) = self.constant(other)
            && comparison == Comparison::Equal
            && !matches!(domain, Domain::Float | Domain::Mixed)
        {
            self.learn(reg, Fact::Is(constant));
        }
    }

    pub(super) fn forget(&mut self, reg: Reg) {
        self.0.remove(&reg);
    }

    pub(super) fn substitute(&self, operands: &mut [Operand]) {
        for operand in operands {
            *operand = self.constant(*operand).unwrap_or(*operand);
        }
    }

    fn outcome(&self, condition: Condition) -> Option<bool> {
        if let Some((candidates, passing)) = self.split_candidates(condition) {
            return (passing == 0 || passing == candidates).then_some(passing != 0);
        }
        let [a, b] = condition.args.map(|operand| number(self.constant(operand)?));
        compare(condition.comparison, &a?, &b?, condition.domain).ok()
    }

    /// For a tag that is compared with a constant: what it may be, and which of those pass.
    fn split_candidates(&self, Condition { comparison, args: [a, b], .. }: Condition) -> Option<(u8, u8)> {
        let (&Fact::IsOneOf(candidates), Operand::Int(constant)) =
            (self.0.get(&a.reg()?)?, self.constant(b)?)
        else {
            return None;
        };
        let passing = (0..8).filter(|candidate: &i64| comparison.holds(candidate.cmp(&constant)));
        Some((candidates, candidates & passing.fold(0, |bits, candidate| bits | 1 << candidate)))
    }

    fn learn(&mut self, reg: Reg, fact: Fact) {
        if self.0.len() == MAX_FACTS {
            self.0.clear();
        }
        self.0.insert(reg, fact);
    }

    fn constant(&self, operand: Operand) -> Option<Operand> {
        let Some(reg) = operand.reg() else { return Some(operand) };
        if let Fact::Is(constant) = self.0.get(&reg)? { Some(*constant) } else { None }
    }
}
