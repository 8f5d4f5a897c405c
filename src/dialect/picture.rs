//! A run's state as panels of named values, for a debugger to draw.

use serde::Serialize;

use super::Run;
use crate::source::{Span, abridge};
use crate::syntax::Tree;

pub(crate) trait Draw: Run {
    /// `place` is where the run stands, unless it has ended.
    fn draw(
        self,
        tree: &Tree<'_, Self::Kind>,
        program: &Self::Program,
        state: &Self::State,
        place: Option<Span>,
    ) -> Vec<Panel>;
}

#[derive(Clone, Debug, Serialize)]
pub(crate) struct Panel {
    pub(crate) title: String,
    layout: Layout,
    pub(crate) items: Vec<Item>,
    omitted: usize,
}

#[derive(Clone, Copy, Debug, Serialize)]
#[serde(rename_all = "lowercase")]
pub(crate) enum Layout {
    /// One side of a battle. Its active item is on the field.
    Team,
    /// The top comes first.
    Stack,
    Table,
    /// Cells side by side, with a pointer on the active one.
    Row,
}

#[derive(Clone, Debug, Default, Serialize)]
pub(crate) struct Item {
    pub(crate) name: String,
    pub(crate) value: String,
    /// How full its bar is, from 0 to 1.
    pub(crate) bar: Option<f64>,
    pub(crate) active: bool,
    /// Whether the last step changed it. Dialects leave this to the debugger.
    pub(crate) changed: bool,
}

impl Panel {
    pub(crate) const MAX_ITEMS: usize = 24;

    /// Keeps the first items, and counts the rest.
    pub(crate) fn new(title: &str, layout: Layout, items: impl ExactSizeIterator<Item = Item>) -> Self {
        let omitted = items.len().saturating_sub(Self::MAX_ITEMS);
        Self {
            title: abridge(title).into_owned(),
            layout,
            items: items.take(Self::MAX_ITEMS).collect(),
            omitted,
        }
    }
}

impl Item {
    pub(crate) fn new(name: impl std::fmt::Display, value: impl Into<String>) -> Self {
        Self { name: abridge(&name.to_string()).into_owned(), value: value.into(), ..Self::default() }
    }
}
