//! The resolved program. It has no groups, and stores values and conditions separately.

use std::ops::{Index, Range};

use super::names::{Unary, Variable};
use crate::source::Span;

#[derive(Debug, Default)]
pub(crate) struct Program {
    pub(super) body: Vec<Statement>,
    /// Operands come before the expressions that use them, as in `conditions`.
    pub(super) expressions: Vec<Expression>,
    pub(super) conditions: Vec<Condition>,
    /// Where each string literal lies in `string_pool`.
    pub(super) strings: Vec<Range<u32>>,
    pub(super) string_pool: String,
}

/// One step. The span of a block is that of its first line.
#[derive(Debug)]
pub(super) struct Statement {
    pub(super) span: Span,
    pub(super) action: Action,
}

#[derive(Debug)]
pub(super) enum Action {
    Appear(Target),
    Faint(Target),
    /// `NAME` or `LEVEL`.
    Assign {
        target: Target,
        wanted: Type,
        value: ExpressionId,
    },
    LevelUp(Target),
    /// Without `ON`, the argument is the target itself.
    Apply {
        target: Target,
        function: Unary,
        argument: ExpressionId,
    },
    /// The expression reads the variable that uses the move, as `content` does in `Roar`.
    Growl(ExpressionId),
    Substitute(Target),
    Roar {
        content: ExpressionId,
        path: ExpressionId,
    },
    Is(Block),
    Battle(Block),
    Fight,
    Run,
}

/// The variable that a statement changes, and where the statement names it.
#[derive(Clone, Copy, Debug)]
pub(super) struct Target {
    pub(super) variable: Variable,
    pub(super) span: Span,
}

#[derive(Debug)]
pub(super) struct Block {
    pub(super) condition: ConditionId,
    pub(super) body: Box<[Statement]>,
    /// The offset after its `OKAY`.
    pub(super) end: u32,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) struct ExpressionId(pub(super) u32);

#[derive(Clone, Copy, Debug)]
pub(super) struct Expression {
    pub(super) span: Span,
    pub(super) term: Term,
}

#[derive(Clone, Copy, Debug)]
pub(super) enum Term {
    /// Always finite.
    Number(f64),
    /// An index into [`Program::strings`].
    String(u32),
    Variable(Variable),
    Arithmetic(Arithmetic, ExpressionId, ExpressionId),
    Join(ExpressionId, ExpressionId),
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) enum Arithmetic {
    With,
    Less,
    By,
    Over,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) struct ConditionId(pub(super) u32);

#[derive(Clone, Copy, Debug)]
pub(super) struct Condition {
    pub(super) span: Span,
    pub(super) test: Test,
}

#[derive(Clone, Copy, Debug)]
pub(super) enum Test {
    Compare(Comparison, ExpressionId, ExpressionId),
    Not(ConditionId),
    And(ConditionId, ConditionId),
    Or(ConditionId, ConditionId),
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) enum Comparison {
    Same,
    SameName,
    SameLevel,
    Stronger,
    Weaker,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) enum Type {
    Number,
    String,
}

impl Program {
    pub(super) fn string(&self, index: u32) -> &str {
        let Range { start, end } = self.strings[index as usize];
        &self.string_pool[start as usize..end as usize]
    }
}

impl Index<ExpressionId> for Program {
    type Output = Expression;

    fn index(&self, id: ExpressionId) -> &Expression {
        &self.expressions[id.0 as usize]
    }
}

impl Index<ConditionId> for Program {
    type Output = Condition;

    fn index(&self, id: ConditionId) -> &Condition {
        &self.conditions[id.0 as usize]
    }
}

impl Action {
    /// The variable that it changes.
    pub(super) fn target(&self) -> Option<Target> {
        match *self {
            Self::Appear(target)
            | Self::Faint(target)
            | Self::Assign { target, .. }
            | Self::LevelUp(target)
            | Self::Apply { target, .. }
            | Self::Substitute(target) => Some(target),
            Self::Growl(_) | Self::Roar { .. } | Self::Is(_) | Self::Battle(_) | Self::Fight | Self::Run => {
                None
            }
        }
    }

    /// The words that tell it from other statements.
    pub(super) fn name(&self) -> &'static str {
        match self {
            Self::Appear(_) => "APPEARED",
            Self::Faint(_) => "FAINTED",
            Self::Assign { wanted, .. } => wanted.setter(),
            Self::LevelUp(_) => "LEVELED UP",
            Self::Apply { function, .. } => function.name(),
            Self::Growl(_) => "GROWL",
            Self::Substitute(_) => "SUBSTITUTE",
            Self::Roar { .. } => "ROAR",
            Self::Is(_) => "IS",
            Self::Battle(_) => "BATTLE",
            Self::Fight => "FIGHT",
            Self::Run => "RUN",
        }
    }
}

impl Arithmetic {
    pub(super) const ALL: [Self; 4] = [Self::With, Self::Less, Self::By, Self::Over];

    pub(super) fn apply(self, left: f64, right: f64) -> f64 {
        match self {
            Self::With => left + right,
            Self::Less => left - right,
            Self::By => left * right,
            Self::Over => left / right,
        }
    }

    pub(super) fn name(self) -> &'static str {
        match self {
            Self::With => "WITH",
            Self::Less => "LESS",
            Self::By => "BY",
            Self::Over => "OVER",
        }
    }
}

impl Comparison {
    pub(super) const ALL: [Self; 5] =
        [Self::Same, Self::SameName, Self::SameLevel, Self::Stronger, Self::Weaker];

    pub(super) fn name(self) -> &'static str {
        match self {
            Self::Same => "SAME AS",
            Self::SameName => "SAME NAME AS",
            Self::SameLevel => "SAME LEVEL AS",
            Self::Stronger => "STRONGER THAN",
            Self::Weaker => "WEAKER THAN",
        }
    }

    /// The type of both operands, or `None` if it takes either.
    pub(super) fn takes(self) -> Option<Type> {
        match self {
            Self::Same => None,
            Self::SameName => Some(Type::String),
            Self::SameLevel | Self::Stronger | Self::Weaker => Some(Type::Number),
        }
    }
}

impl Type {
    /// The keyword that assigns it.
    pub(super) fn setter(self) -> &'static str {
        match self {
            Self::Number => "LEVEL",
            Self::String => "NAME",
        }
    }

    pub(super) fn noun(self) -> &'static str {
        match self {
            Self::Number => "a number",
            Self::String => "a string",
        }
    }

    pub(super) fn other(self) -> Self {
        match self {
            Self::Number => Self::String,
            Self::String => Self::Number,
        }
    }
}
