//! The world as TOML.

use std::fmt::Write;

use toml::Spanned;
use toml::de::{DeString, DeTable, DeValue};

use super::fault::Error;
use super::state::State;
use super::value::Value;
use super::variables::{Owner, SIDES, Variable};
use crate::diagnostic::{no_such_key, one_of};
use crate::limit::{Limit, MAX_SOURCE_BYTES};
use crate::runtime::Text;
use crate::source::{Span, abridge};

const VERSION: i32 = 1;
const OBJECTS: &str = "objects";
const REGISTERS: &str = "registers";
const POSITION: &str = "player_position";
const ACTIVE: &str = "active";
const ROUNDS: &str = "rounds";

/// What is wrong with a world, and where in its text.
#[derive(Debug)]
pub(crate) enum WorldError {
    NotToml(toml::de::Error),
    /// A field that is wrong or unknown, in one line.
    Content(Span, String),
}

impl State {
    /// Reads a world. What it leaves out is as in the default world.
    pub(crate) fn from_toml(text: &str) -> Result<Self, WorldError> {
        let document = DeTable::parse(text).map_err(WorldError::NotToml)?;
        let document = document.get_ref();
        if let Some(version) = document.get("version")
            && value(version).ok() != Some(Value::Int(VERSION))
        {
            let problem = match version.get_ref() {
                DeValue::Integer(_) => format!("this release reads only worlds of version {VERSION}"),
                _ => format!("the version is a whole number with no quotes: `version = {VERSION}`"),
            };
            return Err(fail(version.span(), problem));
        }
        let mut state = Self::default();
        for (key, item) in in_order(document) {
            state.read_section(key, item)?;
        }
        state.remove_all_destroyed();
        Ok(state)
    }

    /// As [`Self::to_toml`], unless the text would be too large to read back.
    pub(crate) fn to_toml_within_limits(&self) -> Result<String, Limit> {
        let length = |value: &Value| if let Value::Text(text) = value { text.as_str().len() } else { 0 };
        let least: usize = self.values().map(|value| "0 = 0\n".len() + length(value)).sum();
        if least <= MAX_SOURCE_BYTES {
            let text = self.to_toml();
            if text.len() <= MAX_SOURCE_BYTES {
                return Ok(text);
            }
        }
        Err(Limit::SourceSize)
    }

    /// Writes every field, so that [`Self::from_toml`] gives the same world.
    pub(super) fn to_toml(&self) -> String {
        let mut out = format!("version = {VERSION}\n");
        for (index, record) in self.records.iter().enumerate() {
            let owner = Self::owner_of(index);
            match owner {
                Owner::Global => {}
                Owner::Iterator => out.extend(["\n[[", OBJECTS, "]]\n"]),
                _ => out.extend(["\n[", owner.name(), "]\n"]),
            }
            if owner == Owner::Combat {
                write_entry(ACTIVE, &Value::Bool(self.is_fighting), &mut out);
                write_entry(ROUNDS, &Value::Bool(self.has_rounds), &mut out);
                write_entry(POSITION, &Value::Text(Text::literal(SIDES[self.player_side()])), &mut out);
            }
            for variable in stored_variables(owner) {
                write_entry(variable.field().name, &record[usize::from(variable.row)], &mut out);
            }
        }
        out.extend(["\n[", REGISTERS, "]\n"]);
        for (number, value) in &self.registers {
            write_entry(&number.to_string(), value, &mut out);
        }
        out
    }

    fn read_section(&mut self, key: &Key<'_>, item: &Item<'_>) -> Result<(), WorldError> {
        let sections = &Self::FIXED[1..];
        match key.get_ref().as_ref() {
            "version" => Ok(()),
            REGISTERS => self.read_registers(table(item, "[registers]")?),
            "combat" => self.read_combat(table(item, "[combat]")?),
            OBJECTS => {
                let objects = item.get_ref().as_array().ok_or_else(|| not_a_table(item, "[[objects]]"))?;
                for object in objects {
                    let mut record = Self::initial_record(Owner::Iterator);
                    read_record(table(object, "[[objects]]")?, Owner::Iterator, &mut record)?;
                    self.add_object(record);
                }
                Ok(())
            }
            name => {
                if let Some(index) = sections.iter().position(|owner| owner.name() == name) {
                    let fields = table(item, &format!("[{name}]"))?;
                    return read_record(fields, sections[index], &mut self.records[index + 1]);
                }
                let mut others: Vec<&str> = sections.iter().map(|owner| owner.name()).collect();
                others.extend([OBJECTS, REGISTERS, "version"]);
                read_field(key, item, Owner::Global, &others, &mut self.records[0])
            }
        }
    }

    fn read_combat(&mut self, combat: &DeTable<'_>) -> Result<(), WorldError> {
        for (key, item) in in_order(combat) {
            let flag = |name: &str| {
                let problem = || fail(item.span(), format!("`{name}` is true or false, with no quotes"));
                item.get_ref().as_bool().ok_or_else(problem)
            };
            match key.get_ref().as_ref() {
                ACTIVE => self.is_fighting = flag(ACTIVE)?,
                ROUNDS => self.has_rounds = flag(ROUNDS)?,
                POSITION => {
                    let Some(side) = SIDES.iter().position(|&side| item.get_ref().as_str() == Some(side))
                    else {
                        let sides = one_of(&SIDES.map(|side| format!("\"{side}\"")));
                        return Err(fail(item.span(), format!("`{POSITION}` is {sides}")));
                    };
                    self.move_player(side);
                }
                _ => {
                    let record = &mut self.records[Self::COMBAT];
                    read_field(key, item, Owner::Combat, &[ACTIVE, ROUNDS, POSITION], record)?;
                }
            }
        }
        Ok(())
    }

    fn read_registers(&mut self, registers: &DeTable<'_>) -> Result<(), WorldError> {
        for (key, item) in in_order(registers) {
            let name = abridge(key.get_ref());
            let Ok(number) = key.get_ref().parse() else {
                return Err(fail(
                    key.span(),
                    format!("`{name}` is no register; a line here looks like `0 = 5`"),
                ));
            };
            if self.registers.insert(number, value(item)?).is_some() {
                return Err(fail(key.span(), format!("register {number} is given twice")));
            }
        }
        Ok(())
    }
}

type Key<'i> = Spanned<DeString<'i>>;
type Item<'i> = Spanned<DeValue<'i>>;

/// The entries in the order of the file, so that its first mistake is the one reported.
fn in_order<'t, 'i>(table: &'t DeTable<'i>) -> Vec<(&'t Key<'i>, &'t Item<'i>)> {
    let mut entries: Vec<_> = table.iter().collect();
    entries.sort_by_key(|(key, _)| key.span().start);
    entries
}

fn table<'t, 'i>(item: &'t Item<'i>, header: &str) -> Result<&'t DeTable<'i>, WorldError> {
    item.get_ref().as_table().ok_or_else(|| not_a_table(item, header))
}

fn not_a_table(item: &Item<'_>, header: &str) -> WorldError {
    fail(item.span(), format!("this must be a section that starts with `{header}`"))
}

fn read_record(table: &DeTable<'_>, owner: Owner, record: &mut [Value]) -> Result<(), WorldError> {
    in_order(table).into_iter().try_for_each(|(key, item)| read_field(key, item, owner, &[], record))
}

/// The variables that are keys of their owner's table. The others follow from the rest of the file.
fn stored_variables(owner: Owner) -> impl Iterator<Item = Variable> {
    owner.variables().filter(|variable| !variable.is_object_handle() && variable.position().is_none())
}

/// `other_keys` are those that may stand beside the fields.
fn read_field(
    key: &Key<'_>,
    item: &Item<'_>,
    owner: Owner,
    other_keys: &[&str],
    record: &mut [Value],
) -> Result<(), WorldError> {
    let name = key.get_ref().as_ref();
    let Some(variable) = stored_variables(owner).find(|variable| variable.field().name == name) else {
        let problem = match owner.variables().find(|variable| variable.field().name == name) {
            Some(variable) if variable.is_object_handle() => {
                "an object's `handle` cannot be given; it follows from the order of the objects".to_owned()
            }
            Some(_) => format!("`{name}` cannot be given; write a line such as `{POSITION} = \"left\"`"),
            None => {
                let fields = stored_variables(owner).map(|variable| variable.field().name);
                no_such_key(&abridge(name), &fields.chain(other_keys.iter().copied()).collect::<Vec<_>>())
            }
        };
        return Err(fail(key.span(), problem));
    };
    let given = value(item)?;
    let (held, found) = (variable.field().type_of().name(), given.type_of().name());
    record[usize::from(variable.row)] = variable
        .field()
        .convert(given)
        .ok_or_else(|| fail(item.span(), format!("`{name}` holds {held}, not {found}")))?;
    Ok(())
}

fn value(item: &Item<'_>) -> Result<Value, WorldError> {
    let is_true = |flag: &Item<'_>| flag.get_ref().as_bool() == Some(true);
    match item.get_ref() {
        DeValue::String(text) => Ok(Value::Text(Text::literal(text.as_ref()))),
        DeValue::Boolean(truth) => Ok(Value::Bool(*truth)),
        DeValue::Integer(int) => i32::from_str_radix(int.as_str(), int.radix())
            .map(Value::Int)
            .map_err(|_| "this does not fit a 32-bit integer"),
        DeValue::Float(float) => match float.as_str().parse::<f32>() {
            Ok(float) if float.is_finite() => Ok(Value::Float(float)),
            _ => Err("this is not a finite 32-bit float"),
        },
        DeValue::Table(table) if table.len() == 1 && table.get("error").is_some_and(is_true) => {
            Ok(Value::Error(Error::EARLIER))
        }
        _ => Err("a value is a number, a boolean, a string or, in a register, `{ error = true }`"),
    }
    .map_err(|problem| fail(item.span(), problem.to_owned()))
}

fn write_entry(key: &str, value: &Value, out: &mut String) {
    // Writing to a string cannot fail.
    let _ = match value {
        Value::Float(float) => writeln!(out, "{key} = {float:?}"),
        Value::Error(_) => writeln!(out, "{key} = {{ error = true }}"),
        // JSON's escapes are TOML's too, and keep a string on one line, safe from any editor's
        // line endings. Only DEL needs more.
        Value::Text(text) => {
            let quoted = serde_json::Value::from(&*text.as_str()).to_string();
            writeln!(out, "{key} = {}", quoted.replace('\x7f', "\\u007f"))
        }
        Value::Int(_) | Value::Bool(_) => writeln!(out, "{key} = {value}"),
    };
}

fn fail(range: std::ops::Range<usize>, problem: String) -> WorldError {
    WorldError::Content(range.into(), problem)
}
