//! The ways in which a word is sure to fail, and their findings.

use super::abstract_state::Object;
use crate::diagnostic::{Message, Rule};
use crate::dialect::pokelang::fault;
use crate::dialect::pokelang::program::Program;
use crate::dialect::pokelang::rules;
use crate::dialect::pokelang::word::{Type, Word};

pub(super) enum Failure {
    Underflow { height: usize },
    Mismatch { operands: Vec<Object> },
    MissingMark,
    MissingKey { key: Object },
    DivisionByZero { divisor: Object },
    LoopTest { top: Option<Object> },
}

impl Failure {
    pub(super) fn rule(&self) -> &'static Rule {
        match self {
            Self::Underflow { .. } => &rules::STACK_UNDERFLOW,
            Self::Mismatch { .. } => &rules::TYPE_MISMATCH,
            Self::MissingMark => &rules::MISSING_MARK,
            Self::MissingKey { .. } => &rules::MISSING_KEY,
            Self::DivisionByZero { .. } => &rules::DIVISION_BY_ZERO,
            Self::LoopTest { .. } => &rules::LOOP_TEST,
        }
    }

    pub(super) fn message(&self, program: &Program, index: u32) -> Message {
        let type_of = |object: &Object| object.shape.type_of();
        let (message, cause) = match self {
            Self::Underflow { height } => (fault::underflow(program, index, *height), None),
            Self::MissingMark => (fault::no_mark(program, index), None),
            Self::Mismatch { operands } => {
                let needed = program.at(index).word.operands();
                let wrong =
                    operands.iter().zip(needed).find(|&(found, &needed)| !type_of(found).overlaps(needed));
                let found: Vec<Type> = operands.iter().map(type_of).collect();
                (fault::mismatch(program, index, &found), wrong.map(|(found, _)| *found))
            }
            Self::MissingKey { key } => {
                let number = key.shape.constant().map_or("it gets".to_owned(), |key| key.to_string());
                (fault::missing_key(program, index, &number), Some(*key))
            }
            Self::DivisionByZero { divisor } => (fault::division_by_zero(program, index), Some(*divisor)),
            Self::LoopTest { top } => (fault::loop_test(program, index, top.as_ref().map(type_of)), *top),
        };
        let Some(Object { shape, origin: Some(origin), .. }) = cause else { return message };
        let what =
            shape.constant().map_or(shape.type_of().with_article().to_owned(), |number| number.to_string());
        let origin = program.at(origin);
        let verb = if origin.word == Word::Open { "starts" } else { "gives" };
        message.related(origin.span, format!("this {verb} {what}"))
    }
}
