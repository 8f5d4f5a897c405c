//! Random calls.
//!
//! Registers 0 to 5 keep one type each, so that most calls succeed; 6 and -7 take anything. A stored
//! string only ever starts a `+` or joins `main_text`, so no script doubles one.

mod expressions;

use std::borrow::Cow;

use super::spelling::Piece;
use super::{MAIN_TEXT, REGISTER, VARIABLE};
use crate::dialect::generate::common::RUNTIME_ERROR;
use crate::dialect::generate::{Choices, Size};
use crate::dialect::textpcg::value::Type;
use crate::dialect::textpcg::variables::{Owner, Variable};

pub(super) fn script(choices: &mut Choices<'_>) -> Vec<Piece> {
    let risk = match choices.below(6) {
        4 | 5 if choices.is_small() && choices.allows(RUNTIME_ERROR) => Risk::Anywhere,
        2..=4 if !choices.is_small() => Risk::InLoops,
        5 if choices.allows(RUNTIME_ERROR) => Risk::Anywhere,
        _ => Risk::None,
    };
    let mut writer = Writer { choices, pieces: Vec::new(), changed: Vec::new(), risk, loops: 0, fuel: 0 };
    writer.script();
    writer.pieces
}

/// Three numbers that are equal or nearly so, where comparisons change their answer.
pub(super) fn close_numbers(choices: &mut Choices<'_>, may_be_floats: bool) -> [String; 3] {
    let middle =
        if choices.one_in(8) { choices.pick(&[16_777_216, 2_147_483_646]) } else { choices.between(-2..=9) };
    [(); 3].map(|()| {
        let fraction = if may_be_floats { choices.pick(&["", "", "", "", ".0", ".5"]) } else { "" };
        format!("{}{fraction}", choices.near(middle))
    })
}

/// Where a script may have numbers at the limits, and wrong types.
#[derive(Clone, Copy, PartialEq, Eq)]
enum Risk {
    None,
    /// A `feoir` swallows the Errors.
    InLoops,
    Anywhere,
}

#[derive(Clone, Copy, PartialEq, Eq)]
enum Access {
    Read,
    Write,
}

const TYPES: [Type; 5] = [Type::Int, Type::Int, Type::Float, Type::Bool, Type::Text];
const TYPED_REGISTERS: [(&str, Type); 6] = [
    ("0", Type::Int),
    ("1", Type::Int),
    ("2", Type::Int),
    ("3", Type::Float),
    ("4", Type::Bool),
    ("5", Type::Text),
];
const UNTYPED_REGISTERS: [&str; 3] = ["6", "6", "-7"];

struct Writer<'w, 'd> {
    choices: &'w mut Choices<'d>,
    pieces: Vec<Piece>,
    /// The registers and variables that were set, and are yet to be printed.
    changed: Vec<String>,
    risk: Risk,
    /// The `feoir` calls around this place.
    loops: u32,
    /// The calls that this statement may still spend on its expressions.
    fuel: u32,
}

impl Writer<'_, '_> {
    fn script(&mut self) {
        if let Size::Statements(count) = self.choices.size {
            (0..count).for_each(|_| self.shown_statement());
        } else {
            for _ in 0..=self.choices.below(3) + self.choices.below(3) {
                self.fuel = self.choices.between(3..=10);
                let is_loop = self.risk == Risk::InLoops || self.choices.one_in(3);
                self.statement(if is_loop { Self::feoir } else { Self::action });
            }
            self.show_changes();
        }
        let body = std::mem::take(&mut self.pieces);
        for (register, held) in TYPED_REGISTERS {
            let is_read =
                body.windows(2).any(|pair| pair == [Piece::Open("get"), Piece::Word(register.into())]);
            // A register starts as an integer, and one that is not set again lasts between rounds.
            if is_read && (held != Type::Int || self.choices.one_in(2)) {
                self.set(register, |writer| writer.literal(held));
                self.pieces.push(Piece::EndOfStatement);
            }
        }
        self.pieces.extend(body);
    }

    fn shown_statement(&mut self) {
        let fuel = self.choices.between(3..=5);
        self.statement(|writer| {
            writer.fuel = fuel;
            match writer.choices.pick(&[
                Type::Bool,
                Type::Bool,
                Type::Int,
                Type::Int,
                Type::Float,
                Type::Text,
                Type::Error,
            ]) {
                Type::Error => writer.action(),
                wanted => writer.show(|writer| writer.operation(wanted)),
            }
        });
        self.show_changes();
    }

    fn show_changes(&mut self) {
        for place in std::mem::take(&mut self.changed) {
            self.statement(|writer| {
                let show = |writer: &mut Self| writer.show(|writer| writer.get(&place));
                if place.starts_with("object_iterator") { writer.call("feoir", show) } else { show(writer) }
            });
        }
    }

    /// Appends a value to `main_text`.
    fn show(&mut self, value: impl FnOnce(&mut Self)) {
        self.set(MAIN_TEXT, |writer| {
            writer.call("+", |writer| {
                writer.get(MAIN_TEXT);
                value(writer);
            });
        });
    }

    fn statement(&mut self, write: impl Fn(&mut Self)) {
        if self.attempt(write) {
            self.pieces.push(Piece::EndOfStatement);
        }
    }

    /// Calls `write` until it uses no avoided function or variable, or else adds nothing. Tells which it was.
    fn attempt(&mut self, write: impl Fn(&mut Self)) -> bool {
        let (start, changed, fuel) = (self.pieces.len(), self.changed.len(), self.fuel);
        (0..Choices::RETRIES).any(|_| {
            write(self);
            let pieces = &self.pieces[start..];
            let is_allowed = pieces.windows(2).all(|pair| match pair {
                [Piece::Open("get" | "set"), Piece::Word(place)] if place != MAIN_TEXT => {
                    self.choices.allows(if place.contains('.') { VARIABLE } else { REGISTER })
                }
                [Piece::Open(name), _] => self.choices.allows(name),
                _ => true,
            });
            if !is_allowed {
                self.pieces.truncate(start);
                self.changed.truncate(changed);
                self.fuel = fuel;
            }
            is_allowed
        })
    }

    /// A call whose work shows in the world or the output.
    fn action(&mut self) {
        let wanted = self.choices.pick(&TYPES);
        match self.choices.below(12) {
            0 | 1 => self.show(|writer| writer.operand(wanted)),
            2 => self.call("say", |writer| writer.operand(Type::Text)),
            3 if self.fuel > 0 => self.branch(Self::action),
            4 if self.loops < 3 => self.feoir(),
            5 => {
                let register = self.choices.pick(&UNTYPED_REGISTERS);
                self.set(register, |writer| {
                    if writer.is_risky() && writer.choices.one_in(3) {
                        writer.call("+", |writer| {
                            writer.get(register);
                            writer.fresh(wanted);
                        });
                    } else {
                        writer.operand(wanted);
                    }
                });
            }
            9 => self.game_action(),
            // This is how a script does several things in a row.
            11 if self.fuel > 0 => self.call("+", |writer| {
                writer.literal(Type::Text);
                (0..2).for_each(|_| writer.action());
            }),
            _ => self.assignment(wanted),
        }
    }

    fn game_action(&mut self) {
        let side = self.choices.pick(&["left", "right", "front", "far_front"]);
        let changed = match self.choices.pick_construct(&["attack", "defend", "copy", "destroy"], |name| name)
        {
            name @ ("attack" | "defend") => {
                self.call(name, |writer| (0..4).for_each(|_| writer.operand(Type::Bool)));
                format!("combat.{}_{side}", if name == "attack" { "attacking" } else { "vulnerable" })
            }
            // A copy inside a loop would multiply the work of every later loop.
            "copy" if self.loops == 0 && self.choices.sometimes("feoir", 4) => {
                self.call("+", Self::copy_of_changed_copy);
                "object_iterator.attack".to_owned()
            }
            "copy" if self.loops == 0 => {
                self.call("copy", Self::handle);
                "object_iterator.name".to_owned()
            }
            _ => {
                let may_end_runs = self.is_risky() || self.choices.is_small();
                self.call("destroy", |writer| if may_end_runs { writer.handle() } else { writer.word("2") });
                "object_iterator.destroyed".to_owned()
            }
        };
        self.note_change(&changed);
    }

    /// Only a loop can change an object that is neither the player nor the caller.
    fn copy_of_changed_copy(&mut self) {
        self.literal(Type::Text);
        self.call("copy", Self::handle);
        self.call("feoir", |writer| writer.set("object_iterator.attack", |writer| writer.literal(Type::Int)));
        self.call("copy", |writer| writer.word("2"));
    }

    fn handle(&mut self) {
        match self.choices.below(4) {
            0 => self.get("player.handle"),
            1 if self.loops > 0 => self.get("object_iterator.handle"),
            2 if self.is_risky() => self.operand(Type::Int),
            _ => self.word("1"),
        }
    }

    fn feoir(&mut self) {
        self.loops += 1;
        self.call("feoir", |writer| (0..=writer.choices.below(2)).for_each(|_| writer.action()));
        self.loops -= 1;
    }

    fn assignment(&mut self, wanted: Type) {
        let place = self.place(wanted, Access::Write);
        // A variable refuses a wrong type, but a typed register would not.
        let value = if place.contains('.') { Self::operand } else { Self::expression };
        self.note_change(&place);
        self.set(&place, |writer| value(writer, wanted));
    }

    fn note_change(&mut self, place: &str) {
        if !self.changed.iter().any(|changed| changed == place) {
            self.changed.push(place.to_owned());
        }
    }

    /// `if` or `choose`.
    fn branch(&mut self, arm: impl Fn(&mut Self)) {
        if self.choices.one_in(3) {
            let last = self.choices.below(3);
            self.call("choose", |writer| {
                writer.index(&last.to_string());
                (0..=last).for_each(|_| arm(writer));
            });
        } else {
            self.call("if", |writer| {
                writer.operand(Type::Bool);
                arm(writer);
                arm(writer);
            });
        }
    }

    fn index(&mut self, last: &str) {
        match self.choices.below(5) {
            0 => self.word(last),
            1..=3 if self.choices.is_small() => {
                let index = self.choices.below(if self.is_risky() {
                    4
                } else {
                    last.parse::<usize>().unwrap_or(0) + 1
                });
                self.word(&index.to_string());
            }
            1 | 2 if self.is_risky() => self.operand(Type::Int),
            1 | 3 => {
                self.call("random", |writer| ["0", last].into_iter().for_each(|limit| writer.word(limit)));
            }
            _ => self.call("min", |writer| {
                writer.word(last);
                writer.call("max", |writer| {
                    writer.operand(Type::Int);
                    writer.word("0");
                });
            }),
        }
    }

    /// A register or a field that holds the type `wanted`.
    fn place(&mut self, wanted: Type, access: Access) -> String {
        if !self.choices.one_in(3) {
            let registers: Vec<_> = TYPED_REGISTERS.into_iter().filter(|&(_, held)| held == wanted).collect();
            return self.choices.pick(&registers).0.to_owned();
        }
        let owner = if self.loops > 0 || (self.is_risky() && self.choices.one_in(4)) {
            self.choices.pick(&[Owner::Iterator, Owner::Iterator, Owner::Player, Owner::Caller])
        } else {
            self.choices.pick(&[Owner::Player, Owner::Caller])
        };
        // Setting these gives Error, or may end the runs early.
        let is_unsafe_to_set =
            |variable: Variable| variable.field().is_read_only || variable.is_destroyed_flag();
        let takes_any = access == Access::Read || self.is_risky();
        let fitting: Vec<Variable> = [owner, Owner::Room, Owner::Combat]
            .into_iter()
            .flat_map(Owner::variables)
            .filter(|&variable| {
                variable.field().type_of() == wanted && (takes_any || !is_unsafe_to_set(variable))
            })
            .collect();
        self.choices.pick(&fitting).to_string()
    }

    fn get(&mut self, place: &str) {
        self.call("get", |writer| writer.word(place));
    }

    fn set(&mut self, place: &str, value: impl FnOnce(&mut Self)) {
        self.call("set", |writer| {
            writer.word(place);
            value(writer);
        });
    }

    fn call(&mut self, name: &'static str, arguments: impl FnOnce(&mut Self)) {
        self.fuel = self.fuel.saturating_sub(1);
        self.pieces.push(Piece::Open(name));
        arguments(self);
        self.pieces.push(Piece::Close);
    }

    fn word(&mut self, word: &str) {
        self.pieces.push(Piece::Word(Cow::Owned(word.to_owned())));
    }

    fn is_risky(&self) -> bool {
        self.risk == Risk::Anywhere || (self.risk == Risk::InLoops && self.loops > 0)
    }
}
