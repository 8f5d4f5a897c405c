//! What the text shows of each expression, by which the lowering chooses its usual path.

use std::ops::Index;

use super::numbers::{Compiled, compiled};
use crate::dialect::textpcg::functions::{Action as Form, ResultType};
use crate::dialect::textpcg::program::{ExpressionId, Operation, Place, Program};
use crate::dialect::textpcg::value::Types;

/// Each round but the last carries a type one step further from register to register.
const MAX_ROUNDS: usize = 4;
const UNKNOWN: Types = Types::NOT_ERROR;

#[derive(Clone, Copy)]
pub(super) struct Shape {
    /// The types that it is likely to have. A wrong guess only costs time.
    pub(super) likely: Types,
    /// It is arithmetic on literals, registers and variables, all of which may be numbers.
    pub(super) is_arithmetic: bool,
    pub(super) sets_register: bool,
}

pub(super) struct Shapes {
    expressions: Vec<Shape>,
    /// By register: the types that the script is known to put there.
    assigned: Vec<Types>,
}

impl Shapes {
    pub(super) fn of(program: &Program) -> Self {
        let unknown = Shape { likely: UNKNOWN, is_arithmetic: false, sets_register: false };
        let mut shapes = Self {
            expressions: vec![unknown; program.expressions.len()],
            assigned: vec![Types::NONE; program.registers.len()],
        };
        for _ in 0..MAX_ROUNDS {
            let mut assigned = vec![Types::NONE; program.registers.len()];
            // Backward, so that arguments come before their call.
            for id in (0..program.expressions.len() as u32).rev().map(ExpressionId) {
                let shape = shapes.shape(program, id);
                if let Operation::Set(Place::Register(slot)) = program[id].operation
                    && !UNKNOWN.is_within(shape.likely)
                {
                    assigned[slot as usize] = assigned[slot as usize].or(shape.likely);
                }
                shapes.expressions[id.0 as usize] = shape;
            }
            if assigned == shapes.assigned {
                break;
            }
            shapes.assigned = assigned;
        }
        shapes
    }

    fn shape(&self, program: &Program, id: ExpressionId) -> Shape {
        let (operation, likely) = (program[id].operation, self.likely(program, id));
        let mut arguments = program.arguments(id).map(|argument| self[argument]);
        let is_arithmetic = match (operation, compiled(program, id)) {
            (_, Some(Compiled::Arithmetic(_) | Compiled::Square)) => {
                arguments.clone().all(|argument| argument.is_arithmetic)
            }
            (Operation::Set(_) | Operation::Call(_), _) => false,
            _ => likely.meets(Types::NUMBER),
        };
        let sets_register = matches!(operation, Operation::Set(Place::Register(_)))
            || arguments.any(|argument| argument.sets_register);
        Shape { likely, is_arithmetic, sets_register }
    }

    fn likely(&self, program: &Program, id: ExpressionId) -> Types {
        let arguments = || program.arguments(id).map(|argument| self[argument].likely);
        match program[id].operation {
            Operation::Int(_) | Operation::Float(_) => Types::NUMBER,
            Operation::Text(_) => Types::TEXT,
            Operation::Bool(_) => Types::BOOL,
            Operation::Get(Place::Variable(variable)) => variable.field().type_of().only(),
            // Numbers are the first guess anyway, and a register may get other types from unknown sources.
            Operation::Get(Place::Register(slot)) => match self.assigned[slot as usize] {
                types if types == Types::NONE || types.meets(Types::NUMBER) => UNKNOWN,
                types => types,
            },
            Operation::Set(_) => self[id.first_argument()].likely,
            Operation::Call(function) => match function.row().action {
                Form::Add if arguments().any(|types| !types.meets(Types::NUMBER)) => Types::TEXT,
                Form::Add => self[id.first_argument()].likely,
                Form::If | Form::Choose => arguments().skip(1).fold(Types::NONE, Types::or),
                Form::Apply(_, ResultType::Pure(types) | ResultType::Effect(types)) => types,
                Form::Apply(_, ResultType::Equality) | Form::And | Form::Or | Form::Feoir => Types::BOOL,
                Form::Apply(..) | Form::Min | Form::Max => Types::NUMBER,
                Form::Get | Form::Set => UNKNOWN,
            },
        }
    }
}

impl Index<ExpressionId> for Shapes {
    type Output = Shape;

    fn index(&self, id: ExpressionId) -> &Shape {
        &self.expressions[id.0 as usize]
    }
}
