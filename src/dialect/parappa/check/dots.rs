//! Dots that do not do what they seem to.

use crate::diagnostic::{Edit, Findings, Fix, Message};
use crate::dialect::parappa::cells::{Cell, cells};
use crate::dialect::parappa::instruction::Instruction;
use crate::dialect::parappa::kind::Kind;
use crate::dialect::parappa::lex::SQUARE;
use crate::dialect::parappa::rules;
use crate::source::Span;
use crate::syntax::Tree;

pub(super) fn check(tree: &Tree<'_, Kind>, findings: &mut Findings<'_>) {
    for cell in cells(tree).filter(|cell| cell.dots > 0) {
        let message = |text: String| Message::new(text).label(cell.instruction().in_cell(cell.number));
        if cell.number == 0 {
            findings.report(&rules::DOTS_IN_CELL_ZERO, cell.span, || {
                message("these dots set cell 0, which only a jump reaches".to_owned())
                    .help("a run starts with cell 1; put a button before the dots")
                    .fix(Fix::unsafe_edit("add a button", Span::empty_at(cell.span.start), SQUARE))
            });
        }
        if cell.starts_with_space {
            findings.report(&rules::DOT_AFTER_SPACE, cell.span, || {
                message(format!(
                    "a space is the halt command, but the dot after this one turns cell {} from 16 into 15",
                    cell.number
                ))
                .help("remove the space if the dots belong to the button before it, or the dots to halt")
                .fix(Fix::unsafe_edit(
                    "remove the space",
                    Span::new(cell.span.start, cell.span.start + 1),
                    "",
                ))
                .fix(remove_dots(tree, &cell, 0, "remove the dots").into_unsafe())
            });
        } else if cell.dots > Instruction::MAX_DOTS {
            findings.report(&rules::SURPLUS_DOTS, cell.span, || {
                let message =
                    message(format!("cell {} has {} dots, but only 15 count", cell.number, cell.dots));
                let fix = remove_dots(tree, &cell, Instruction::MAX_DOTS, "remove the surplus dots");
                if cell.dots == u32::from(Instruction::Halt.value()) {
                    message.help("dots never make a 16; a halt is a space").fix(fix.into_unsafe())
                } else {
                    message.help("remove the rest, or add the button that is missing among them").fix(fix)
                }
            });
        }
    }
}

fn remove_dots(tree: &Tree<'_, Kind>, cell: &Cell, kept: u32, title: &str) -> Fix {
    Fix::safe_edits(title, cell.dots_after(tree, kept).into_iter().map(|dots| Edit::new(dots, "")).collect())
}
