use std::ops::{BitOr, BitOrAssign, Sub};

use crate::dialect::pokepl::names::Variable;
use crate::dialect::pokepl::program::{Action, ConditionId, ExpressionId, Program, Term, Test};

#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub(super) struct VariableSet([u64; Variable::COUNT.div_ceil(64)]);

impl VariableSet {
    pub(super) fn of(variable: Variable) -> Self {
        // Storing to one word of a zeroed set would stall the wider load that follows.
        Self(std::array::from_fn(|word| 1_u64.unbounded_shl(variable.index().wrapping_sub(word * 64) as u32)))
    }

    /// The variables whose values one step may read.
    pub(super) fn read_by(action: &Action, program: &Program) -> Self {
        match action {
            &(Action::Assign { value, .. }
            | Action::Apply { argument: value, .. }
            | Action::Growl(value)) => Self::in_expression(value, program),
            &Action::Roar { content, path } => {
                Self::in_expression(content, program) | Self::in_expression(path, program)
            }
            Action::LevelUp(target) => Self::of(target.variable),
            Action::Is(block) | Action::Battle(block) => Self::in_condition(block.condition, program),
            Action::Appear(_) | Action::Faint(_) | Action::Substitute(_) | Action::Fight | Action::Run => {
                Self::default()
            }
        }
    }

    pub(super) fn changed_by(action: &Action) -> Self {
        action.target().map_or_else(Self::default, |target| Self::of(target.variable))
    }

    pub(super) fn contains(self, variable: Variable) -> bool {
        self.0[variable.index() / 64] >> (variable.index() % 64) & 1 == 1
    }

    fn in_expression(id: ExpressionId, program: &Program) -> Self {
        match program[id].term {
            Term::Number(_) | Term::String(_) => Self::default(),
            Term::Variable(variable) => Self::of(variable),
            Term::Arithmetic(_, left, right) | Term::Join(left, right) => {
                Self::in_expression(left, program) | Self::in_expression(right, program)
            }
        }
    }

    fn in_condition(id: ConditionId, program: &Program) -> Self {
        match program[id].test {
            Test::Compare(_, left, right) => {
                Self::in_expression(left, program) | Self::in_expression(right, program)
            }
            Test::Not(inner) => Self::in_condition(inner, program),
            Test::And(left, right) | Test::Or(left, right) => {
                Self::in_condition(left, program) | Self::in_condition(right, program)
            }
        }
    }
}

impl BitOr for VariableSet {
    type Output = Self;

    fn bitor(self, other: Self) -> Self {
        Self(std::array::from_fn(|word| self.0[word] | other.0[word]))
    }
}

impl BitOrAssign for VariableSet {
    fn bitor_assign(&mut self, other: Self) {
        *self = *self | other;
    }
}

impl Sub for VariableSet {
    type Output = Self;

    fn sub(self, other: Self) -> Self {
        Self(std::array::from_fn(|word| self.0[word] & !other.0[word]))
    }
}
