//! What the original game reads or runs differently. The differences that depend on types are found
//! during inference.

use crate::diagnostic::{Findings, Message};
use crate::dialect::textpcg::grammar::statements;
use crate::dialect::textpcg::kind::{Kind, Tree};
use crate::dialect::textpcg::program::{Expression, ExpressionId, Operation, Place, Program};
use crate::dialect::textpcg::rules::NOT_PORTABLE;
use crate::dialect::textpcg::variables::{Owner, Variable};
use crate::source::Span;

pub(super) fn check<'t>(tree: &'t Tree<'t>, program: &Program, findings: &mut Findings<'_>) {
    let mut report = |span, difference: &str, help: &str| {
        findings.report(&NOT_PORTABLE, span, || Message::new(difference).help(help));
    };
    spelling(tree, &mut report);
    register_order(program, &mut report);
    nested_loops(program, &mut report);
    objects(program, &mut report);
}

/// Takes the place, the difference and the way around it.
type Report<'r> = dyn FnMut(Span, &str, &str) + 'r;

fn spelling<'t>(tree: &'t Tree<'t>, report: &mut Report<'_>) {
    let end_of_code = statements(tree).last().map_or(0, |last| last.span().end);
    for &comment in tree.comments() {
        if comment.start < end_of_code || tree.slice(comment).contains('(') {
            report(
                comment,
                "the original has no comments, and loses the next call after `//`",
                "`pokefmt --canonical` removes comments",
            );
        }
    }
    for string in tree.root().tokens().filter(|token| token.kind() == Kind::String) {
        let text = string.text();
        if !text.starts_with('"') {
            report(string.span(), "the original does not read curly quotes", "use `\"`");
        } else if text.split("\\\\").any(|part| part.contains("\\n")) {
            report(string.span(), "the original has no `\\n`", "put a real line break in the string");
        }
    }
    // One line ending stands for all, since they have one cause.
    let carriage_return =
        statements(tree).find_map(|call| Some(call.span().range().start + call.text().find('\r')?));
    if let Some(at) = carriage_return {
        report(
            Span::empty_at(at as u32),
            "a carriage return inside a call breaks it in the original",
            "save the script with LF line endings",
        );
    }
}

/// Only the first register that is out of order, since every later one would be too.
fn register_order(program: &Program, report: &mut Report<'_>) {
    let register_use = |expression: &Expression| match expression.operation.place()? {
        Place::Register(slot) => Some((expression.span, program.registers[slot as usize])),
        Place::Variable(_) => None,
    };
    let mut uses: Vec<(Span, i32)> = program.expressions.iter().filter_map(register_use).collect();
    // A call reaches its register after it has evaluated its arguments.
    uses.sort_by_key(|(span, _)| span.end);
    let mut next = 0;
    for (span, number) in uses {
        if number > next {
            let difference = format!(
                "register {number} is used before register {next}, which gives wrong values in the original"
            );
            return report(
                span,
                &difference,
                "number the registers 0, 1, 2 and so on, in the order of their first use",
            );
        }
        next += i32::from(number == next);
    }
}

fn nested_loops(program: &Program, report: &mut Report<'_>) {
    // For each `feoir` around this place: where it ends, and whether an inner one has ended already.
    let mut loops: Vec<(u32, bool)> = Vec::new();
    for (index, expression) in (0..).zip(&program.expressions) {
        while loops.pop_if(|&mut (end, _)| end <= index).is_some() {
            if let Some((_, has_lost_iterator)) = loops.last_mut() {
                *has_lost_iterator = true;
            }
        }
        if name(expression.operation) == "feoir" {
            loops.push((expression.end, false));
        } else if owner(expression.operation) == Some(Owner::Iterator)
            && loops.last().is_some_and(|&(_, is_lost)| is_lost)
        {
            report(
                expression.span,
                "the original does not restore `object_iterator` after an inner `feoir`",
                "use it before the inner loop, or keep its fields in registers",
            );
        }
    }
}

fn objects(program: &Program, report: &mut Report<'_>) {
    let has_fight = program.expressions.iter().any(|it| {
        matches!(name(it.operation), "attack" | "defend") || owner(it.operation) == Some(Owner::Combat)
    });
    for (index, expression) in (0..).zip(&program.expressions) {
        if let Some((difference, help)) = object_difference(program, ExpressionId(index), has_fight) {
            report(expression.span, difference, help);
        }
    }
}

fn object_difference(program: &Program, id: ExpressionId, has_fight: bool) -> Option<(&str, &str)> {
    let operation = program[id].operation;
    Some(match name(operation) {
        _ if variable(operation).is_some_and(Variable::is_destroyed_flag) => {
            ("the original no longer has `destroyed`", "call `destroy` with the object's handle")
        }
        "feoir" if has_fight => (
            "the original dropped `feoir`, so a script that fights cannot rely on it",
            "name `player` and `caller` instead",
        ),
        "copy" => (
            "`copy` often crashes the original, and the room does not list the copy",
            "place the object in the room beforehand",
        ),
        "destroy" => match program[id.first_argument()].operation {
            Operation::Int(_) => {
                ("the original numbers its objects otherwise", "read the handle, as in `(get caller.handle)`")
            }
            Operation::Get(Place::Variable(read)) if read == Owner::Player.variable("handle") => {
                ("destroying the player may crash the original", "set `player.hitpoints` to 0 instead")
            }
            _ => return None,
        },
        _ => return None,
    })
}

fn name(operation: Operation) -> &'static str {
    operation.function().map_or("", |function| function.name)
}

fn variable(operation: Operation) -> Option<Variable> {
    if let Place::Variable(variable) = operation.place()? { Some(variable) } else { None }
}

fn owner(operation: Operation) -> Option<Owner> {
    variable(operation).map(|variable| variable.owner)
}
