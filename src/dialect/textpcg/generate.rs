//! Random scripts, each in two spellings.
//!
//! Registers 0 to 5 keep one type each, so that most calls succeed; 6 and -7 take anything. A stored
//! string only ever starts a `+` or joins `main_text`, so no script doubles one.

use arbitrary::Unstructured;

use super::functions::FunctionId;
use super::value::Type;
use super::variables::{Owner, Variable};
use crate::dialect::Sample;
use crate::options::{Markup, RunOptions};

pub(super) fn generate(choices: &mut Unstructured<'_>) -> Sample {
    let mut writer = Writer { choices, spellings: Default::default(), mood: Mood::Calm, loops: 0, fuel: 0 };
    let options = RunOptions {
        repeat: writer.pick(&[1, 3, 4, 5, 6, 8, 12]),
        values: writer.one_in(2),
        markup: writer.pick(&[Markup::Raw, Markup::Raw, Markup::Plain, Markup::Ansi]),
        ..RunOptions::default()
    };
    writer.mood = writer.pick(&[
        Mood::Calm,
        Mood::Calm,
        Mood::Shielded,
        Mood::Shielded,
        Mood::Shielded,
        Mood::Reckless,
    ]);
    writer.script();
    let [text, respelt] = writer.spellings;
    Sample { text, respelt, input: Vec::new(), options }
}

#[derive(Clone, Copy, PartialEq, Eq)]
enum Mood {
    /// Small numbers and right types.
    Calm,
    /// Takes risks only where a `feoir` swallows the Errors.
    Shielded,
    Reckless,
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
const SMALL_INTS: &[&str] = &["1", "2", "3", "-1", "5", "7", "+4", "10", "-3", "100"];
const EDGE_INTS: &[&str] =
    &["0", "0", "-1", "31", "46341", "65536", "16777217", "2147483646", "2147483647", "-2147483648"];
const SMALL_FLOATS: &[&str] = &["1.0", "0.5", "2.0", "-1.25", "0.1", "3.", ".75", "1e1"];
const EDGE_FLOATS: &[&str] =
    &["0.0", "-0.0", "1e-5", "999999.5", "16777216.0", "2147483648.0", "3e38", "1e-45"];
const STRINGS: &[&str] = &[
    r#""a""#,
    r#""""#,
    r#""Hi!""#,
    r#""Who?""#,
    r#""Player""#,
    r#""<fg=red>é""#,
    r#""\"\\\n\t""#,
    "\"; // (\n\"",
];

struct Writer<'w, 'd> {
    choices: &'w mut Unstructured<'d>,
    /// The first is plain but for its comments; the second is as odd as may be.
    spellings: [String; 2],
    mood: Mood,
    /// The `feoir` calls around this place.
    loops: u32,
    /// The calls that this statement may still spend on its expressions.
    fuel: u32,
}

impl Writer<'_, '_> {
    fn script(&mut self) {
        for (register, held) in TYPED_REGISTERS {
            // A register starts as an integer, and one that is not set again lasts between rounds.
            if held != Type::Int || self.one_in(2) {
                self.set(register, |writer| writer.literal(held));
                self.end_statement();
            }
        }
        for _ in 0..=self.below(3) + self.below(3) {
            self.fuel = 3 + self.below(8) as u32;
            if self.mood == Mood::Shielded || self.one_in(3) {
                self.feoir();
            } else {
                self.action();
            }
            self.end_statement();
        }
    }

    fn end_statement(&mut self) {
        let plain = self.pick(&[";\n", ";\n", ";\n", ";\n\n", "; // done\n", ";\n// next\n"]);
        let odd = self.pick(&[";", "\n", " ;\t", ";\r\n", "//;\n;"]);
        self.write(plain, odd);
    }

    /// A call whose work shows in the world or the output.
    fn action(&mut self) {
        let wanted = self.pick(&TYPES);
        match self.below(11) {
            0 | 1 => self.set("main_text", |writer| {
                writer.call("+", |writer| {
                    writer.get("main_text");
                    writer.operand(wanted);
                });
            }),
            2 => self.call("say", |writer| writer.operand(Type::Text)),
            3 if self.fuel > 0 => self.branch(Self::action),
            4 if self.loops < 3 => self.feoir(),
            5 => {
                let register = self.pick(&UNTYPED_REGISTERS);
                self.set(register, |writer| {
                    if writer.is_risky() && writer.one_in(3) {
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
            _ => self.assignment(wanted),
        }
    }

    fn game_action(&mut self) {
        match self.pick(&["attack", "defend", "copy", "destroy"]) {
            name @ ("attack" | "defend") => {
                self.call(name, |writer| (0..4).for_each(|_| writer.operand(Type::Bool)))
            }
            // A copy inside a loop would multiply the work of every later loop.
            "copy" if self.loops == 0 => self.call("copy", Self::handle),
            _ => self.call(
                "destroy",
                |writer| {
                    if writer.is_risky() { writer.handle() } else { writer.word("2") }
                },
            ),
        }
    }

    fn handle(&mut self) {
        match self.below(4) {
            0 => self.get("player.handle"),
            1 if self.loops > 0 => self.get("object_iterator.handle"),
            2 if self.is_risky() => self.operand(Type::Int),
            _ => self.word("1"),
        }
    }

    fn feoir(&mut self) {
        self.loops += 1;
        self.call("feoir", |writer| (0..=writer.below(2)).for_each(|_| writer.action()));
        self.loops -= 1;
    }

    fn assignment(&mut self, wanted: Type) {
        let place = self.place(wanted, Access::Write);
        // A variable refuses a wrong type, but a typed register would not.
        let value = if place.contains('.') { Self::operand } else { Self::expression };
        self.set(&place, |writer| value(writer, wanted));
    }

    /// `if` or `choose`.
    fn branch(&mut self, arm: impl Fn(&mut Self)) {
        if self.one_in(3) {
            let last = self.below(3);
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
        match self.below(5) {
            0 => self.word(last),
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

    /// An argument that its function checks, so that now and then it may have any type.
    fn operand(&mut self, wanted: Type) {
        if !(self.is_risky() && self.one_in(8)) {
            self.expression(wanted);
        } else if self.one_in(3) {
            let other = self.pick(&TYPES);
            self.expression(other);
        } else {
            let register = self.pick(&UNTYPED_REGISTERS);
            self.get(register);
        }
    }

    /// Gives a value of the type `wanted`, or Error.
    fn expression(&mut self, wanted: Type) {
        match self.below(if self.fuel == 0 { 3 } else { 12 }) {
            0 => self.literal(wanted),
            1 | 2 => {
                let place = self.place(wanted, Access::Read);
                self.get(&place);
            }
            3 => self.branch(|writer| writer.expression(wanted)),
            4 => self.assignment(wanted),
            _ => match wanted {
                Type::Int | Type::Float => self.arithmetic(wanted),
                Type::Bool => self.condition(),
                _ => self.call("+", |writer| {
                    writer.expression(Type::Text);
                    for _ in 0..=writer.below(3) {
                        let next = writer.pick(&[Type::Int, Type::Float, Type::Bool, Type::Text]);
                        writer.fresh(next);
                    }
                }),
            },
        }
    }

    /// An expression that is no stored string.
    fn fresh(&mut self, wanted: Type) {
        if wanted == Type::Text { self.literal(wanted) } else { self.expression(wanted) }
    }

    fn arithmetic(&mut self, wanted: Type) {
        let name = self.pick(&["+", "+", "-", "-", "*", "/", "^", "min", "max", "random"]);
        let name = if name == "random" && wanted == Type::Float { "*" } else { name };
        let mut sides = [wanted, self.pick(&[wanted, Type::Int])];
        sides.rotate_left(self.below(2));
        self.call(name, |writer| match name {
            "+" | "min" | "max" => {
                writer.expression(sides[0]);
                for _ in 0..writer.pick(&[1, 1, 1, 2, 3]) {
                    if name == "+" { writer.expression(sides[1]) } else { writer.operand(sides[1]) }
                }
            }
            "^" if !writer.is_risky() => {
                writer.literal(wanted);
                writer.word("2");
            }
            "*" | "/" if !writer.is_risky() => {
                writer.expression(sides[0]);
                writer.literal(sides[1]);
            }
            _ => sides.into_iter().for_each(|side| writer.operand(side)),
        });
    }

    fn condition(&mut self) {
        const NUMBERS: [Type; 3] = [Type::Int, Type::Int, Type::Float];
        let name = self.pick(&["<", ">", "<=", ">=", "=", "!=", "between", "and", "or", "not", "xor", "if"]);
        let compared = self.pick(&TYPES);
        let (count, types): (usize, &[Type]) = match name {
            "=" | "!=" if matches!(compared, Type::Bool | Type::Text) => (2, &[compared]),
            "between" => (3, &NUMBERS),
            "and" | "or" => (2 + self.below(2), &[Type::Bool]),
            "not" => (1, &[Type::Bool]),
            "xor" | "if" => (2, &[Type::Bool]),
            _ => (2, &NUMBERS),
        };
        self.call(name, |writer| {
            for position in 0..count {
                let wanted = writer.pick(types);
                if name == "if" && position > 0 { writer.expression(wanted) } else { writer.operand(wanted) }
            }
        });
    }

    fn literal(&mut self, wanted: Type) {
        let at_edge = self.is_risky() && self.one_in(3);
        let literal = self.pick(match wanted {
            Type::Int if at_edge => EDGE_INTS,
            Type::Int => SMALL_INTS,
            Type::Float if at_edge => EDGE_FLOATS,
            Type::Float => SMALL_FLOATS,
            Type::Bool => &["true", "false"],
            Type::Text | Type::Error => STRINGS,
        });
        if wanted == Type::Text {
            self.space();
            let curly = format!("“{}”", &literal[1..literal.len() - 1]);
            let can_curl = !literal.contains(['\\', '\n']) && self.one_in(4);
            self.write(literal, if can_curl { &curly } else { literal });
        } else {
            self.word(literal);
        }
    }

    /// A register or a field that holds the type `wanted`.
    fn place(&mut self, wanted: Type, access: Access) -> String {
        if !self.one_in(3) {
            let registers: Vec<_> = TYPED_REGISTERS.into_iter().filter(|&(_, held)| held == wanted).collect();
            return self.pick(&registers).0.to_owned();
        }
        let owner = if self.loops > 0 || (self.is_risky() && self.one_in(4)) {
            self.pick(&[Owner::Iterator, Owner::Iterator, Owner::Player, Owner::Caller])
        } else {
            self.pick(&[Owner::Player, Owner::Caller])
        };
        // Setting these gives Error, or may end the runs early.
        let is_hazard = |variable: Variable| variable.field().is_read_only || variable.is_destroyed_flag();
        let takes_hazards = access == Access::Read || self.is_risky();
        let fitting: Vec<Variable> = [owner, Owner::Room, Owner::Combat]
            .into_iter()
            .flat_map(Owner::variables)
            .filter(|&variable| {
                variable.field().type_of() == wanted && (takes_hazards || !is_hazard(variable))
            })
            .collect();
        self.pick(&fitting).to_string()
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

    fn call(&mut self, name: &str, arguments: impl FnOnce(&mut Self)) {
        self.fuel = self.fuel.saturating_sub(1);
        if !self.spellings[0].is_empty() && !self.spellings[0].ends_with('\n') {
            self.space();
        }
        let alias = FunctionId::named(name).and_then(|function| function.row().aliases.first());
        let odd = alias.map_or_else(|| name.to_ascii_uppercase(), |&alias| alias.to_owned());
        self.write("(", "(");
        self.write(name, &odd);
        arguments(self);
        let plain = if self.one_in(60) { " // end\n) " } else { ")" };
        self.write(plain, ")");
    }

    fn word(&mut self, word: &str) {
        self.space();
        let prefix = if Variable::named(word).is_some() && self.one_in(2) { "Global." } else { "" };
        self.write(word, &format!("{prefix}{}", word.to_ascii_uppercase()));
    }

    fn space(&mut self) {
        match self.below(64) {
            61 => self.write(" // why\n", "\t"),
            62 => self.write("\n  // aside\n", "\u{a0}"),
            63 => self.write(" ", " //)\n"),
            _ => self.write(" ", " "),
        }
    }

    fn write(&mut self, plain: &str, odd: &str) {
        self.spellings[0].push_str(plain);
        self.spellings[1].push_str(odd);
    }

    fn is_risky(&self) -> bool {
        self.mood == Mood::Reckless || (self.mood == Mood::Shielded && self.loops > 0)
    }

    /// Zero once the bytes run out.
    fn below(&mut self, count: usize) -> usize {
        self.choices.choose_index(count).unwrap_or(0)
    }

    fn one_in(&mut self, count: usize) -> bool {
        self.below(count) == count - 1
    }

    fn pick<T: Copy>(&mut self, options: &[T]) -> T {
        options[self.below(options.len())]
    }
}
