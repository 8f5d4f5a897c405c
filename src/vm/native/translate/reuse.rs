//! Results that are already in a variable, and the changes that put them out of date.
//!
//! Cranelift cannot reuse these itself, since each comes with a guard or is read from memory.

use cranelift_codegen::ir as clif;

use super::Translator;
use super::values::Known;
use crate::vm::ir::Operator;
use crate::vm::types::Types;

/// No more are remembered, so that the work for each operation stays small.
const MAX_RESULTS: usize = 64;

#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) enum Expression {
    /// Of an array or of the table of globals, by its offset.
    Field(clif::Value, i32),
    /// Of an array, by its index.
    Element(clif::Value, Term),
    /// The address of the global under a key, which may have been checked to lie above another.
    Global {
        key: Term,
        above: Option<i64>,
    },
    /// The array there.
    StoredArray {
        key: Term,
        above: Option<i64>,
    },
    Integer(Operator, Term, Term),
    /// An index that has been checked against this end.
    IsBelow(Term, Term),
    /// A piece of code that has been checked to be this one.
    IsCode(clif::Value, u32),
    /// Two arrays that have been checked not to be the same.
    AreDistinct(clif::Value, clif::Value),
}

/// An integer. Equal constants have different variables.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) enum Term {
    Constant(i64),
    Variable(clif::Value),
}

/// An array is changed in place only if nothing else holds it, so no other variable that is still in
/// use names it. That is not so for a row, which its table holds too.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) enum Change {
    ElementOf(clif::Value),
    SizeOf(clif::Value),
    IntegerInAnyRow,
    /// It may move the globals outside the table.
    NewKey,
    /// Of the global with this key, which may have held an array.
    Global(i64),
    /// The array under this key may have been changed in place, and any other key may be the same.
    ArrayUnder(Term),
    ArrayInAnyGlobal,
    Anything,
}

#[derive(Clone, Default)]
pub(super) struct Results {
    known: Vec<(Expression, Known)>,
    /// Since the last join.
    changes: Vec<Change>,
}

impl Expression {
    pub(super) fn variables(self) -> impl Iterator<Item = clif::Value> {
        let terms = match self {
            Self::Field(variable, _) | Self::IsCode(variable, _) => [Term::Variable(variable); 2],
            Self::AreDistinct(a, b) => [a, b].map(Term::Variable),
            Self::Element(array, index) => [Term::Variable(array), index],
            Self::Global { key, .. } | Self::StoredArray { key, .. } => [key; 2],
            Self::Integer(_, a, b) | Self::IsBelow(a, b) => [a, b],
        };
        terms.into_iter().filter_map(|term| if let Term::Variable(it) = term { Some(it) } else { None })
    }
}

impl Change {
    fn affects(self, (expression, result): (Expression, Known)) -> bool {
        match (self, expression) {
            (Self::ElementOf(changed) | Self::SizeOf(changed), Expression::Element(array, _))
            | (Self::SizeOf(changed), Expression::Field(array, _)) => changed == array,
            (Self::IntegerInAnyRow, Expression::Element(..)) => result.types.meets(Types::INT),
            (Self::Anything, Expression::Element(..) | Expression::Field(..))
            | (Self::Anything | Self::NewKey, Expression::Global { .. })
            | (Self::Anything | Self::ArrayInAnyGlobal, Expression::StoredArray { .. }) => true,
            (Self::Global(key), Expression::StoredArray { above, .. }) => Some(key) > above,
            (Self::ArrayUnder(changed), Expression::StoredArray { key, .. }) => key != changed,
            _ => false,
        }
    }
}

impl Results {
    pub(super) fn note(&mut self, change: Change) {
        self.known.retain(|&result| !change.affects(result));
        if !self.changes.contains(&change) {
            self.changes.push(change);
        }
    }

    /// Those that another round of a loop would compute again, if these variables are the same in each.
    pub(super) fn invariant(&self, variables: &[clif::Value]) -> Self {
        let (mut variables, mut known) = (variables.to_vec(), Vec::new());
        for &(expression, result) in &self.known {
            if expression.variables().all(|variable| variables.contains(&variable))
                && !self.changes.iter().any(|change| change.affects((expression, result)))
            {
                variables.push(result.payload);
                known.push((expression, result));
            }
        }
        Self { known, changes: Vec::new() }
    }

    /// Whether a higher constant index has been checked against that end.
    pub(super) fn is_below(&self, index: Term, end: Term) -> bool {
        self.expressions().any(|expression| match (expression, index) {
            (Expression::IsBelow(Term::Constant(checked), other), Term::Constant(index)) => {
                other == end && (0..checked).contains(&index)
            }
            _ => false,
        })
    }

    pub(super) fn stored_array(&self, wanted: Term) -> Option<Known> {
        let is_it = |expression| matches!(expression, Expression::StoredArray { key, .. } if key == wanted);
        self.known.iter().find(|known| is_it(known.0)).map(|known| known.1)
    }

    pub(super) fn includes(&self, other: &Self) -> bool {
        other.known.iter().all(|result| self.known.contains(result))
    }

    pub(super) fn expressions(&self) -> impl Iterator<Item = Expression> {
        self.known.iter().map(|result| result.0)
    }
}

impl Translator<'_, '_> {
    /// The expression's value. It is computed only if it is not known.
    pub(super) fn reuse(
        &mut self,
        expression: Expression,
        compute: impl FnOnce(&mut Self) -> Known,
    ) -> Known {
        if let Some(&(_, result)) = self.state.results.known.iter().find(|known| known.0 == expression) {
            return result;
        }
        let result = compute(self);
        if self.state.results.known.len() < MAX_RESULTS {
            self.state.results.known.push((expression, result));
        }
        result
    }

    /// Loads a field that only a [`Change`] can change.
    pub(super) fn load_header(&mut self, base: clif::Value, offset: i32) -> clif::Value {
        self.reuse(Expression::Field(base, offset), |this| Known::int(this.load(base, offset))).payload
    }

    pub(super) fn term(&self, integer: clif::Value) -> Term {
        self.constant_in(integer).map_or(Term::Variable(integer), Term::Constant)
    }
}
