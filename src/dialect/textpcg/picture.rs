//! The room, the fight, the objects and the registers.

use std::collections::BTreeSet;

use super::TextPcg;
use super::kind::Kind;
use super::program::Program;
use super::state::State;
use super::value::Value;
use super::variables::{SIDES, Variable};
use crate::dialect::picture::{Draw, Item, Layout, Panel};
use crate::source::Span;
use crate::syntax::Tree;

const ROOM: usize = 1;
const MAX_OBJECTS: usize = 12;

impl Draw for TextPcg {
    fn draw(self, _: &Tree<'_, Kind>, program: &Program, state: &State, _: Option<Span>) -> Vec<Panel> {
        let mut panels = Vec::new();
        if state.is_fighting {
            panels.push(Panel::new("Fight, with the player's side marked", Layout::Row, sides(state)));
        }
        let register =
            |number: &i32| Item::new(number, state.registers.get(number).unwrap_or(&Value::Int(0)).brief());
        let used: BTreeSet<i32> = program.registers.iter().chain(state.registers.keys()).copied().collect();
        panels.push(Panel::new("Registers", Layout::Table, used.iter().map(register)));
        let objects = (State::PLAYER..state.records.len())
            .zip(0..)
            .filter(|&(_, handle)| state.position_of(handle).is_some());
        for (record, handle) in objects.take(MAX_OBJECTS) {
            let title = match record {
                State::PLAYER => "Player".to_owned(),
                State::CALLER => "Caller".to_owned(),
                _ => format!("Object {handle}"),
            };
            panels.push(fields(&title, state, record, &["name", "hitpoints", "attack", "hit_chance"]));
        }
        panels.push(fields("Room", state, ROOM, &["description", "open_n", "open_e", "open_s", "open_w"]));
        panels
    }
}

/// The `main` fields of a record, and any other that does not have its usual value.
fn fields(title: &str, state: &State, record: usize, main: &[&str]) -> Panel {
    let all = State::owner_of(record).fields().iter().zip(&state.records[record]);
    let shown = all.filter(|(field, value)| {
        main.contains(&field.name) || (!field.is_read_only && **value != field.initial_value())
    });
    let items: Vec<Item> = shown.map(|(field, value)| Item::new(field.name, value.brief())).collect();
    Panel::new(title, Layout::Table, items.into_iter())
}

/// What the caller does towards each side.
fn sides(state: &State) -> impl ExactSizeIterator<Item = Item> {
    let holds =
        |name: String| Variable::named(&name).is_some_and(|it| it.get(state, None) == Ok(Value::Bool(true)));
    SIDES.into_iter().enumerate().map(move |(index, side)| {
        let stance = if holds(format!("combat.vulnerable_{side}")) { "open" } else { "defended" };
        let attack = if holds(format!("combat.attacking_{side}")) { ", attacked" } else { "" };
        Item { active: index == state.player_side(), ..Item::new(side, [stance, attack].concat()) }
    })
}
