//! The declared variables.

use super::PokePl;
use super::kind::Kind;
use super::names::Variable;
use super::program::Program;
use super::state::{Slot, State};
use crate::dialect::picture::{Draw, Item, Layout, Panel};
use crate::source::Span;
use crate::syntax::Tree;

impl Draw for PokePl {
    fn draw(self, _: &Tree<'_, Kind>, _: &Program, state: &State, _: Option<Span>) -> Vec<Panel> {
        let declared = Variable::all().filter(|&variable| !matches!(state[variable], Slot::Undeclared));
        let items: Vec<Item> = declared.map(|variable| Item::new(variable, state[variable].show())).collect();
        vec![Panel::new("Variables", Layout::Table, items.into_iter())]
    }
}
