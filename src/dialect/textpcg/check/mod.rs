//! The analyses of a valid script.

mod calls;
mod control;
mod fact;
mod infer;
mod portability;
mod registers;
mod tags;

use super::grammar::statements;
use super::kind::{Kind, Token, Tree};
use super::program::{Place, Program};
use super::rules;
use crate::diagnostic::{Findings, Fix, Message, Scope};
use crate::source::Span;

pub(super) fn check<'t>(tree: &'t Tree<'t>, program: &Program, findings: &mut Findings<'_>) {
    missing_semicolons(tree, findings);
    negative_registers(program, findings);
    tags::check(tree, findings);
    infer::infer(program, findings);
    if findings.covers(Scope::Portability) {
        portability::check(tree, program, findings);
    }
}

fn missing_semicolons<'t>(tree: &'t Tree<'t>, findings: &mut Findings<'_>) {
    for close in statements(tree).filter_map(|statement| statement.tokens().next_back()) {
        if close.next().map(Token::kind) != Some(Kind::Semicolon) {
            findings.report(&rules::MISSING_SEMICOLON, close.span(), || {
                let fix = Fix::safe_edit("add `;`", Span::empty_at(close.span().end), ";");
                Message::new("a top-level call should end with `;`").label("add `;` after this").fix(fix)
            });
        }
    }
}

fn negative_registers(program: &Program, findings: &mut Findings<'_>) {
    if program.registers.iter().all(|&number| number >= 0) {
        return;
    }
    for expression in &program.expressions {
        if let Some(Place::Register(slot)) = expression.operation.place()
            && let number @ ..0 = program.registers[slot as usize]
        {
            findings.report(&rules::NEGATIVE_REGISTER, expression.span, || {
                Message::new(format!("register {number} is negative"))
                    .note("the game keeps negative numbers for its variables")
                    .help("use a register from 0 up, or a variable's name")
            });
        }
    }
}
