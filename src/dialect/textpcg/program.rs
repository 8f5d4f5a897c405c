//! A script with its names resolved.

use std::ops::Index;

use super::functions::{Function, FunctionId};
use super::variables::Variable;
use crate::runtime::Text;
use crate::source::Span;

#[derive(Default)]
pub(crate) struct Program {
    /// In the order of the text, so each call is followed by its arguments.
    pub(super) expressions: Vec<Expression>,
    /// The number of the register in each slot.
    pub(super) registers: Vec<i32>,
    /// The values of the string literals, end to end.
    pub(super) strings: String,
    /// Where each of them lies in `strings`.
    pub(super) string_spans: Vec<Span>,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) struct ExpressionId(pub(super) u32);

#[derive(Clone, Copy)]
pub(super) struct Expression {
    pub(super) operation: Operation,
    pub(super) span: Span,
    /// The index after its last argument's last expression.
    pub(super) end: u32,
}

/// A literal or a call. Each call counts as one step of a run.
#[derive(Clone, Copy, Debug)]
pub(super) enum Operation {
    Int(i32),
    Float(f32),
    Bool(bool),
    /// An index into [`Program::string_spans`].
    Text(u32),
    Get(Place),
    /// Its one argument is the value.
    Set(Place),
    /// Any other function, with as many arguments as its row allows.
    Call(FunctionId),
}

#[derive(Clone, Copy, Debug)]
pub(super) enum Place {
    /// A slot, not the register's number.
    Register(u32),
    Variable(Variable),
}

impl Program {
    /// The top-level calls.
    pub(super) fn statements(&self) -> Siblings<'_> {
        Siblings { program: self, next: 0, end: self.expressions.len() as u32 }
    }

    pub(super) fn arguments(&self, call: ExpressionId) -> Siblings<'_> {
        Siblings { program: self, next: call.0 + 1, end: self[call].end }
    }

    /// An expression and all inside it.
    pub(super) fn subtree(&self, id: ExpressionId) -> &[Expression] {
        &self.expressions[id.0 as usize..self[id].end as usize]
    }

    pub(super) fn string(&self, literal: u32) -> &str {
        &self.strings[self.string_spans[literal as usize].range()]
    }

    /// The string literals as values, which only a run needs.
    pub(super) fn texts(&self) -> Vec<Text> {
        self.string_spans.iter().map(|span| Text::literal(&self.strings[span.range()])).collect()
    }
}

impl Index<ExpressionId> for Program {
    type Output = Expression;

    fn index(&self, id: ExpressionId) -> &Expression {
        &self.expressions[id.0 as usize]
    }
}

impl ExpressionId {
    /// The first argument of this call, which must have one.
    pub(super) fn first_argument(self) -> Self {
        Self(self.0 + 1)
    }
}

impl Operation {
    /// What it reads or writes, if it is a `get` or a `set`.
    pub(super) fn place(self) -> Option<Place> {
        if let Self::Get(place) | Self::Set(place) = self { Some(place) } else { None }
    }

    /// The function that it calls.
    pub(super) fn function(self) -> Option<&'static Function> {
        match self {
            Self::Get(_) => Some(Function::GET),
            Self::Set(_) => Some(Function::SET),
            Self::Call(function) => Some(function.row()),
            _ => None,
        }
    }
}

/// The arguments of one call, or the top-level calls.
#[derive(Clone)]
pub(super) struct Siblings<'p> {
    program: &'p Program,
    next: u32,
    end: u32,
}

impl Iterator for Siblings<'_> {
    type Item = ExpressionId;

    fn next(&mut self) -> Option<ExpressionId> {
        let id = (self.next < self.end).then_some(ExpressionId(self.next))?;
        self.next = self.program[id].end;
        Some(id)
    }
}
