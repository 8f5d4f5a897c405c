//! The tape around the pointer, the accumulator and the stack.

use super::PaRappa;
use super::kind::Kind;
use super::program::Program;
use super::state::State;
use crate::dialect::picture::{Draw, Item, Layout, Panel};
use crate::source::Span;
use crate::syntax::Tree;

impl Draw for PaRappa {
    fn draw(self, _: &Tree<'_, Kind>, program: &Program, state: &State, place: Option<Span>) -> Vec<Panel> {
        const CELLS_SHOWN: usize = 14;
        let pointer = place
            .filter(|place| !place.range().is_empty())
            .and_then(|place| usize::try_from(program.cell_at(place.start)).ok());
        // The tape turns a page at a time, so that the pointer moves and the cells stand still.
        let first = pointer.unwrap_or(0) / CELLS_SHOWN * CELLS_SHOWN;
        let cells =
            program.instructions.iter().enumerate().skip(first).take(CELLS_SHOWN).map(|(number, cell)| {
                Item {
                    active: Some(number) == pointer,
                    ..Item::new(format_args!("cell {number}"), cell.name())
                }
            });
        let height = state.below.len() + 1;
        let stack = (0..height)
            .rev()
            .map(|level| Item::new(level, state.below.get(level).unwrap_or(&state.top).to_string()));
        vec![
            Panel::new("Tape", Layout::Row, cells),
            Panel::new(
                "Accumulator",
                Layout::Table,
                [Item::new("value", state.accumulator.to_string())].into_iter(),
            ),
            Panel::new("Stack", Layout::Stack, stack),
        ]
    }
}
