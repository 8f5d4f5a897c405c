//! The two teams with their HP.

use super::PokeBattle;
use super::kind::Kind;
use super::program::{Program, Side};
use super::state::{STARTING_HP, State, show};
use crate::dialect::picture::{Draw, Item, Layout, Panel};
use crate::runtime::Int;
use crate::source::Span;
use crate::syntax::Tree;

impl Draw for PokeBattle {
    fn draw(self, _: &Tree<'_, Kind>, program: &Program, state: &State, _: Option<Span>) -> Vec<Panel> {
        // HP has no maximum, so a full bar is the highest HP in the battle.
        let small = |hp: &Int| match *hp {
            Int::Small(hp) => hp.clamp(0, i32::MAX.into()) as i32,
            Int::Big(_) => {
                if *hp < Int::ZERO {
                    0
                } else {
                    i32::MAX
                }
            }
        };
        let full = state.hp.iter().map(small).fold(STARTING_HP as i32, i32::max);
        let team = |side: Side| {
            let active = state.active(side).index();
            let mut members: Vec<usize> =
                (0..state.hp.len()).filter(|&index| program.pokemon[index].side == side).collect();
            if members.len() > Panel::MAX_ITEMS {
                members.sort_by_key(|&index| index != active);
            }
            let items = members.into_iter().map(|index| Item {
                bar: Some(f64::from(small(&state.hp[index])) / f64::from(full)),
                active: index == active,
                ..Item::new(&program.pokemon[index].name, format!("{} HP", show(&state.hp[index])))
            });
            Panel::new(program.trainer(side), Layout::Team, items)
        };
        Side::BOTH.map(team).into()
    }
}
