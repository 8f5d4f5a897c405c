//! Literals, and calls that give a value of a wanted type.

use super::{Access, TYPES, UNTYPED_REGISTERS, Writer, close_numbers};
use crate::dialect::textpcg::generate::spelling::{Piece, spellings_of};
use crate::dialect::textpcg::generate::{ADDITION, FLOAT, IF_WITHOUT_ELSE};
use crate::dialect::textpcg::value::Type;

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
    r#""A line that fills half a short text.""#,
    r#""<fg=red>b""#,
    r#""é""#,
    r#""\"\\\n\t""#,
    "\"; // (\n\"",
];

impl Writer<'_, '_> {
    /// An argument that its function checks, so that now and then it may have any type.
    pub(super) fn operand(&mut self, wanted: Type) {
        if !(self.is_risky() && self.choices.one_in(8)) {
            self.expression(wanted);
        } else if self.choices.one_in(3) {
            let other = self.choices.pick(&TYPES);
            self.expression(other);
        } else {
            let register = self.choices.pick(&UNTYPED_REGISTERS);
            self.get(register);
        }
    }

    /// Gives a value of the type `wanted`, or Error.
    pub(super) fn expression(&mut self, wanted: Type) {
        let is_written =
            self.attempt(|writer| match writer.choices.below(if writer.fuel == 0 { 3 } else { 12 }) {
                0 => writer.literal(wanted),
                1 | 5..=9 if writer.choices.is_small() => writer.literal(wanted),
                1 | 2 => {
                    let place = writer.place(wanted, Access::Read);
                    writer.get(&place);
                }
                _ => writer.operation(wanted),
            });
        if !is_written {
            self.literal(wanted);
        }
    }

    pub(super) fn operation(&mut self, wanted: Type) {
        match (self.choices.below(9), wanted) {
            (7, _) => self.branch(|writer| writer.expression(wanted)),
            (8, _) => self.assignment(wanted),
            (_, Type::Int | Type::Float) => self.arithmetic(wanted),
            (_, Type::Bool) => self.condition(),
            _ => self.call("+", |writer| {
                if writer.choices.allows(ADDITION) {
                    writer.expression(Type::Text);
                } else {
                    writer.literal(Type::Text);
                }
                for _ in 0..=writer.choices.below(3) {
                    let next = writer.choices.pick(&[Type::Int, Type::Float, Type::Bool, Type::Text]);
                    writer.fresh(next);
                }
            }),
        }
    }

    /// An expression that is no stored string.
    pub(super) fn fresh(&mut self, wanted: Type) {
        if wanted == Type::Text { self.literal(wanted) } else { self.expression(wanted) }
    }

    fn arithmetic(&mut self, wanted: Type) {
        let name = self
            .choices
            .pick_construct(&["+", "+", "-", "-", "*", "/", "^", "min", "max", "random"], |name| name);
        let name = if name == "random" && wanted == Type::Float { "*" } else { name };
        let name = if name == "+" && !self.choices.allows(ADDITION) { "-" } else { name };
        if matches!(name, "min" | "max" | "/" | "^" | "random")
            && self.choices.one_in(if self.choices.is_small() { 2 } else { 12 })
        {
            // A choice among an integer and a float could give either type.
            let may_be_floats = self.choices.is_small() && name != "random";
            if may_be_floats || (wanted == Type::Int && self.is_risky()) {
                return self.call_on_close_numbers(name, 2, may_be_floats);
            }
        }
        let mut sides = [wanted, self.choices.pick(&[wanted, Type::Int])];
        sides.rotate_left(self.choices.below(2));
        self.call(name, |writer| match name {
            "+" | "min" | "max" => {
                writer.expression(sides[0]);
                for _ in 0..writer.choices.pick(&[1, 1, 1, 2, 3]) {
                    if name == "+" { writer.expression(sides[1]) } else { writer.operand(sides[1]) }
                }
            }
            "^" if wanted == Type::Float && writer.choices.sometimes(FLOAT, 3) => {
                if writer.is_risky() {
                    writer.operand(sides[0]);
                } else {
                    writer.literal(sides[0]);
                }
                writer.word("0.5");
            }
            "^" if !writer.is_risky() => {
                writer.literal(wanted);
                let exponent = writer.choices.pick(&["2", "2", "3", "1", "0"]);
                writer.word(exponent);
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
        let name = self.choices.pick_construct(
            &["<", ">", "<=", ">=", "=", "!=", "between", "and", "or", "not", "xor", "if"],
            |name| name,
        );
        let compared = self.choices.pick(&TYPES);
        let (count, types): (usize, &[Type]) = match name {
            "=" | "!=" if matches!(compared, Type::Bool | Type::Text) => (2, &[compared]),
            "between" => (3, &NUMBERS),
            "and" | "or" => (2 + self.choices.below(2), &[Type::Bool]),
            "not" => (1, &[Type::Bool]),
            "xor" | "if" => (2, &[Type::Bool]),
            _ => (2, &NUMBERS),
        };
        if name == "if" && !self.choices.allows(IF_WITHOUT_ELSE) {
            return self.literal(Type::Bool);
        }
        if types == NUMBERS && self.choices.one_in(if self.choices.is_small() { 2 } else { 4 }) {
            return self.call_on_close_numbers(name, count, true);
        }
        self.call(name, |writer| {
            for position in 0..count {
                let wanted = writer.choices.pick(types);
                if name == "if" && position > 0 { writer.expression(wanted) } else { writer.operand(wanted) }
            }
        });
    }

    fn call_on_close_numbers(&mut self, name: &'static str, count: usize, may_be_floats: bool) {
        let may_be_floats = may_be_floats && self.choices.allows(FLOAT);
        let numbers = close_numbers(self.choices, may_be_floats);
        self.call(name, |writer| numbers[..count].iter().for_each(|number| writer.word(number)));
    }

    pub(super) fn literal(&mut self, wanted: Type) {
        let at_edge = (self.is_risky() || self.choices.is_small()) && self.choices.one_in(3);
        let literals: &[&str] = match wanted {
            Type::Float if at_edge && self.choices.allows(FLOAT) => EDGE_FLOATS,
            Type::Float if self.choices.allows(FLOAT) => SMALL_FLOATS,
            Type::Int if at_edge => EDGE_INTS,
            Type::Int | Type::Float => SMALL_INTS,
            Type::Bool => &["true", "false"],
            Type::Text | Type::Error => STRINGS,
        };
        let literal = self.choices.pick_text(literals);
        let literal =
            if spellings_of(literal).all(|name| self.choices.allows(name)) { literal } else { literals[0] };
        self.pieces.push(if wanted == Type::Text {
            Piece::Text(literal)
        } else {
            Piece::Word(literal.into())
        });
    }
}
