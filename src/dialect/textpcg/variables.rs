//! The tables of variables. The world stores a value for each row, so a new field needs nothing but
//! its row to be resolved, checked, run, saved, completed and documented.

use std::fmt;

use super::fault::Cause;
use super::state::State;
use super::value::{Type, Value};
use crate::runtime::Text;

pub(super) struct Field {
    pub(super) name: &'static str,
    /// Its value unless a world says otherwise, which also fixes its type.
    pub(super) initial: Initial,
    pub(super) is_read_only: bool,
    pub(super) help: &'static str,
}

#[derive(Clone, Copy)]
pub(super) enum Initial {
    Int(i32),
    Float(f32),
    Bool(bool),
    Text(&'static str),
}

pub(super) const GLOBAL_FIELDS: &[Field] =
    &[field("main_text", Initial::Text(""), "The text on the screen, which is printed when the run ends.")];

pub(super) const ROOM_FIELDS: &[Field] = &[
    field("description", Initial::Text("A plain room."), "What the player reads on entering."),
    field("short_description", Initial::Text("A room"), "The room in a few words."),
    field("minimap_symbol", Initial::Text("."), "What marks the room on the map."),
    read_only("handle", Initial::Int(0), "The number by which the game knows the room."),
    read_only("visited", Initial::Bool(true), "Whether the player has been here."),
    field("open_n", Initial::Bool(false), "Whether the way north is open."),
    field("open_e", Initial::Bool(false), "Whether the way east is open."),
    field("open_s", Initial::Bool(false), "Whether the way south is open."),
    field("open_w", Initial::Bool(false), "Whether the way west is open."),
];

pub(super) const OBJECT_FIELDS: &[Field] = &[
    field("name", Initial::Text("Object"), "What the object is called."),
    field("description", Initial::Text(""), "What the player reads on looking at it."),
    field("hitpoints", Initial::Int(1), "The damage that it can still take."),
    field("attack", Initial::Int(0), "The damage that it deals."),
    field("hit_chance", Initial::Float(0.0), "How likely its attack is to land."),
    field("visible", Initial::Bool(true), "Whether the player can see it."),
    field("visible_in_short_description", Initial::Bool(true), "Whether the room's summary lists it."),
    field("friendly", Initial::Bool(true), "Whether `say` shows its name in green, not red."),
    field("mobile", Initial::Bool(true), "Whether it can move."),
    read_only("handle", Initial::Int(0), "Its number: 0 for the player, 1 for the caller, and so on."),
    read_only("playable", Initial::Bool(false), "Whether it is a player's character."),
    field("open", Initial::Bool(false), "Whether it is open, as a chest may be."),
    field("holdable", Initial::Bool(false), "Whether the player can pick it up."),
    field(
        "destroyed",
        Initial::Bool(false),
        "Whether it is gone once this run ends. Never true for the player.",
    ),
];

/// Where the player can stand in a fight. Fields that differ only in their side have this order.
pub(super) const SIDES: [&str; 4] = ["left", "right", "front", "far_front"];

const POSITION_HELP: &str =
    "Whether the player is on that side. Setting it to either boolean moves them there.";
const VULNERABLE_HELP: &str = "Whether the caller can be hit from that side.";
const ATTACKING_HELP: &str = "Whether the caller strikes at that side.";

pub(super) const COMBAT_FIELDS: &[Field] = &[
    field("player_position_left", Initial::Bool(false), POSITION_HELP),
    field("player_position_right", Initial::Bool(false), POSITION_HELP),
    field("player_position_front", Initial::Bool(false), POSITION_HELP),
    field("player_position_far_front", Initial::Bool(true), POSITION_HELP),
    field("player_attacking", Initial::Bool(false), "Whether the player strikes in this round."),
    field("vulnerable_left", Initial::Bool(true), VULNERABLE_HELP),
    field("vulnerable_right", Initial::Bool(true), VULNERABLE_HELP),
    field("vulnerable_front", Initial::Bool(true), VULNERABLE_HELP),
    field("vulnerable_far_front", Initial::Bool(true), VULNERABLE_HELP),
    field("attacking_left", Initial::Bool(false), ATTACKING_HELP),
    field("attacking_right", Initial::Bool(false), ATTACKING_HELP),
    field("attacking_front", Initial::Bool(false), ATTACKING_HELP),
    field("attacking_far_front", Initial::Bool(false), ATTACKING_HELP),
    read_only(
        "vulnerable_to_attack",
        Initial::Bool(false),
        "Whether the caller was exposed as this round began.",
    ),
];

/// What stands before the dot of a variable.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) enum Owner {
    /// A variable without a dot.
    Global,
    Room,
    Combat,
    Player,
    Caller,
    Iterator,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) struct Variable {
    pub(super) owner: Owner,
    /// Its row among the owner's fields.
    pub(super) row: u8,
}

impl Field {
    pub(super) fn initial_value(&self) -> Value {
        match self.initial {
            Initial::Int(int) => Value::Int(int),
            Initial::Float(float) => Value::Float(float),
            Initial::Bool(truth) => Value::Bool(truth),
            Initial::Text(text) => Value::Text(Text::literal(text)),
        }
    }

    pub(super) fn type_of(&self) -> Type {
        match self.initial {
            Initial::Int(_) => Type::Int,
            Initial::Float(_) => Type::Float,
            Initial::Bool(_) => Type::Bool,
            Initial::Text(_) => Type::Text,
        }
    }

    /// `value` as the field would hold it, if it can.
    pub(super) fn convert(&self, value: Value) -> Option<Value> {
        match self.type_of() {
            Type::Float => value.to_float().map(Value::Float),
            held => (value.type_of() == held).then_some(value),
        }
    }
}

impl Owner {
    /// The owners that have a name.
    pub(super) const NAMED: [Self; 5] =
        [Self::Player, Self::Caller, Self::Iterator, Self::Room, Self::Combat];

    pub(super) fn named(name: &str) -> Option<Self> {
        Self::NAMED.into_iter().find(|owner| owner.name().eq_ignore_ascii_case(name))
    }

    pub(super) fn name(self) -> &'static str {
        match self {
            Self::Global => "global",
            Self::Room => "current_room",
            Self::Combat => "combat",
            Self::Player => "player",
            Self::Caller => "caller",
            Self::Iterator => "object_iterator",
        }
    }

    pub(super) fn help(self) -> &'static str {
        match self {
            Self::Global => "The whole game.",
            Self::Room => "The room that the player is in.",
            Self::Combat => "The fight between the player and the caller.",
            Self::Player => "The player, the room's first object.",
            Self::Caller => "The object that owns the script, the room's second.",
            Self::Iterator => "The object that the innermost `feoir` has reached.",
        }
    }

    pub(super) const fn fields(self) -> &'static [Field] {
        match self {
            Self::Global => GLOBAL_FIELDS,
            Self::Room => ROOM_FIELDS,
            Self::Combat => COMBAT_FIELDS,
            Self::Player | Self::Caller | Self::Iterator => OBJECT_FIELDS,
        }
    }

    pub(super) fn is_object(self) -> bool {
        matches!(self, Self::Player | Self::Caller | Self::Iterator)
    }

    /// For constants, where a wrong name fails to compile.
    pub(super) const fn variable(self, name: &str) -> Variable {
        let mut row = 0;
        while !self.fields()[row].name.eq_ignore_ascii_case(name) {
            row += 1;
        }
        Variable { owner: self, row: row as u8 }
    }

    pub(super) fn variables(self) -> impl Iterator<Item = Variable> {
        (0..self.fields().len() as u8).map(move |row| Variable { owner: self, row })
    }
}

impl Variable {
    pub(super) const MAIN_TEXT: Self = Owner::Global.variable("main_text");
    pub(super) const CALLER_NAME: Self = Owner::Caller.variable("name");
    pub(super) const CALLER_FRIENDLY: Self = Owner::Caller.variable("friendly");

    pub(super) fn all() -> impl Iterator<Item = Self> {
        std::iter::once(Owner::Global).chain(Owner::NAMED).flat_map(Owner::variables)
    }

    pub(super) fn named(name: &str) -> Option<Self> {
        let name = without_global(name);
        let (owner, field) = match name.bytes().position(|byte| byte == b'.') {
            Some(dot) => (Owner::named(&name[..dot])?, &name[dot + 1..]),
            None => (Owner::Global, name),
        };
        owner.variables().find(|variable| variable.field().name.eq_ignore_ascii_case(field))
    }

    pub(super) fn field(self) -> &'static Field {
        &self.owner.fields()[usize::from(self.row)]
    }

    /// `iterator` is the position in the room that the innermost `feoir` has reached.
    pub(super) fn get(self, state: &State, iterator: Option<usize>) -> Result<Value, Cause> {
        Ok(state.records[state.record_of(self.owner, iterator)?][usize::from(self.row)].clone())
    }

    /// Returns the value of the `set` call. An Error passes through and changes nothing.
    pub(super) fn set(
        self,
        state: &mut State,
        iterator: Option<usize>,
        value: Value,
    ) -> Result<Value, Cause> {
        let found = value.type_of();
        if found == Type::Error {
            return Ok(value);
        }
        if self.field().is_read_only {
            return Err(Cause::ReadOnly);
        }
        let record = state.record_of(self.owner, iterator)?;
        let value = self.field().convert(value).ok_or(Cause::WrongType { argument: 0, found })?;
        if let Some(side) = self.position() {
            state.move_player(side);
        } else if self.is_destroyed_flag() && value == Value::Bool(true) {
            state.destroy(record);
        } else {
            state.records[record][usize::from(self.row)] = value.clone();
        }
        Ok(value)
    }
}

impl fmt::Display for Variable {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match self.owner {
            Owner::Global => f.write_str(self.field().name),
            owner => write!(f, "{}.{}", owner.name(), self.field().name),
        }
    }
}

/// `name` without the `global.` that any variable may start with.
pub(super) fn without_global(name: &str) -> &str {
    match name.split_at_checked("global.".len()) {
        Some((prefix, rest)) if prefix.eq_ignore_ascii_case("global.") => rest,
        _ => name,
    }
}

const fn field(name: &'static str, initial: Initial, help: &'static str) -> Field {
    Field { name, initial, is_read_only: false, help }
}

const fn read_only(name: &'static str, initial: Initial, help: &'static str) -> Field {
    Field { name, initial, is_read_only: true, help }
}
