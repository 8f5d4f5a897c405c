//! Works out expressions and conditions that do not depend on the run.

use crate::dialect::pokepl::names::Variable;
use crate::dialect::pokepl::program::{Comparison, ConditionId, ExpressionId, Program, Term, Test};

/// Deeper than this nothing is worked out, so that asking at every node of a tree stays linear.
const MAX_DEPTH: u32 = 16;

/// Gives a result only where a run would get it without failing.
#[derive(Clone, Copy)]
pub(super) struct Constants<'a> {
    program: &'a Program,
    number_in: &'a dyn Fn(Variable) -> Option<f64>,
    depth: u32,
}

impl<'a> Constants<'a> {
    pub(super) fn of_literals(program: &'a Program) -> Self {
        Self::knowing(program, &|_| None)
    }

    pub(super) fn knowing(program: &'a Program, number_in: &'a dyn Fn(Variable) -> Option<f64>) -> Self {
        Self { program, number_in, depth: 0 }
    }

    pub(super) fn number(self, id: ExpressionId) -> Option<f64> {
        match self.program[id].term {
            Term::Number(number) => Some(number),
            Term::Variable(variable) => (self.number_in)(variable),
            Term::Arithmetic(operator, left, right) => {
                let (left, right) = (self.deeper()?.number(left)?, self.deeper()?.number(right)?);
                Some(operator.apply(left, right)).filter(|result| result.is_finite())
            }
            Term::String(_) | Term::Join(..) => None,
        }
    }

    pub(super) fn truth(self, id: ConditionId) -> Option<bool> {
        let inner = self.deeper()?;
        match self.program[id].test {
            Test::Compare(comparison, left, right) => inner.compare(comparison, left, right),
            Test::Not(condition) => Some(!inner.truth(condition)?),
            Test::And(left, right) => Some(inner.truth(left)? && inner.truth(right)?),
            Test::Or(left, right) => Some(inner.truth(left)? || inner.truth(right)?),
        }
    }

    fn compare(self, comparison: Comparison, left: ExpressionId, right: ExpressionId) -> Option<bool> {
        if let (Term::String(left), Term::String(right)) = (self.program[left].term, self.program[right].term)
        {
            let takes_strings = matches!(comparison, Comparison::Same | Comparison::SameName);
            return takes_strings.then(|| self.program.string(left) == self.program.string(right));
        }
        let order = self.number(left)?.partial_cmp(&self.number(right)?)?;
        match comparison {
            Comparison::Same | Comparison::SameLevel => Some(order.is_eq()),
            Comparison::Stronger => Some(order.is_gt()),
            Comparison::Weaker => Some(order.is_lt()),
            Comparison::SameName => None,
        }
    }

    fn deeper(self) -> Option<Self> {
        (self.depth < MAX_DEPTH).then_some(Self { depth: self.depth + 1, ..self })
    }
}
