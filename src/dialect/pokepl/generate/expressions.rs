//! Random values and conditions, with the groups that their shape needs.

use super::constructs::{NEGATIVE_LITERAL, NESTED_OPERATORS, PUNCTUATION_IN_STRING, has_punctuation};
use super::spelling::Piece;
use super::statements::Writer;
use crate::dialect::pokepl::names::Variable;
use crate::dialect::pokepl::program::{Arithmetic, Comparison, Type};

pub(super) const FRACTIONS: [&str; 8] =
    ["0.5", "2.5", "-0.5", "0.1", "-2.5", "1.5", "0.25", "0.49999999999999994"];
pub(super) const EXTREMES: [&str; 10] = [
    "2147483647",
    "-2147483648",
    "4294967296",
    "4503599627370495.5",
    "9007199254740991",
    "-9007199254740993",
    "9223372036854775807",
    "-9223372036854775808",
    "1000000000000000000000000000000000000000",
    "0.000000000000000000001",
];
const STRINGS: [&str; 10] =
    ["a", "", "Pika", "1", " ", "it's", "say \"hi\"", "~ is no comment in a string", "é♀🎵", "(- OKAY?"];

/// How tightly the place of an operand binds it. A looser operator there needs a group.
type Precedence = u8;

impl Writer<'_, '_> {
    pub(super) fn value(&mut self, wanted: Type) {
        let wanted = if self.makes_mistake() { wanted.other() } else { wanted };
        let is_written = self.attempt(|writer| {
            let depth = writer.depth(&[0, 1, 1, 1, 1, 2, 2, 3]);
            match wanted {
                Type::Number => writer.number(depth, 0),
                Type::String => writer.string(depth.min(2), 0, true),
            }
        });
        if !is_written {
            self.leaf(wanted, true);
        }
    }

    /// An argument for `CUT`, `FLY` or `CLAMP`: often a half, where they differ most.
    pub(super) fn roundable(&mut self) {
        if self.choices.one_in(2) {
            self.pieces.push(Piece::Number(self.choices.pick_text(&FRACTIONS)));
        } else {
            self.value(Type::Number);
        }
    }

    pub(super) fn any_value(&mut self) {
        match self.choices.between(0..=2) {
            0 => self.value(Type::Number),
            1 => self.value(Type::String),
            _ => {
                let holder = self.any_value_holder();
                self.pieces.push(Piece::Name(holder));
            }
        }
    }

    /// An argument for `CONVERSION`.
    pub(super) fn convertible(&mut self) {
        let piece = match (self.choices.between(0..=3), self.retyped) {
            _ if self.makes_mistake() => return self.value(Type::String),
            (0 | 1, Some(retyped)) => Piece::Name(retyped),
            (2, _) => return self.value(Type::Number),
            _ => Piece::Text(self.choices.pick(&["7", " -1.5e2 ", "+.5", "1E21", "-0"])),
        };
        self.pieces.push(piece);
    }

    /// An argument for `METRONOME`.
    pub(super) fn range(&mut self) {
        if self.is_risky && self.choices.one_in(3) {
            return self.value(Type::Number);
        }
        let highest =
            self.choices.pick(&["6", "0", "0.9", "1", "100.5", "4294967296", "18446744073709551616"]);
        self.pieces.push(Piece::Number(highest));
    }

    pub(super) fn condition(&mut self) {
        let write = |writer: &mut Self| {
            let depth = writer.depth(&[0, 0, 0, 0, 1, 1, 1, 2]);
            writer.logic(depth, 0);
        };
        if !self.attempt(write) {
            self.comparison();
        }
    }

    pub(super) fn literal(&mut self, wanted: Type) -> Piece {
        let literal = match (wanted, self.choices.between(0..=7)) {
            (Type::String, _) => Piece::Text(self.choices.pick_text(&STRINGS)),
            (Type::Number, 0..=3) => Piece::Whole(self.choices.pick(&[1, 0, 2, 3, -1, 4, 7, 10])),
            (Type::Number, 4 | 5) => Piece::Number(self.choices.pick_text(&FRACTIONS)),
            (Type::Number, _) if self.has_extremes => Piece::Number(self.choices.pick(&EXTREMES)),
            (Type::Number, _) => Piece::Whole(self.choices.between(-20..=40)),
        };
        match literal {
            Piece::Text(text) if has_punctuation(text) && !self.choices.allows(PUNCTUATION_IN_STRING) => {
                Piece::Text("b")
            }
            _ if self.choices.allows(NEGATIVE_LITERAL) => literal,
            Piece::Whole(number) => Piece::Whole(number.abs()),
            Piece::Number(number) => Piece::Number(number.trim_start_matches('-')),
            _ => literal,
        }
    }

    /// A variable to read, which holds `wanted` unless the writer makes a mistake.
    pub(super) fn variable(&mut self, wanted: Type) -> Variable {
        if self.makes_mistake() {
            self.choices.pick(&self.variables)
        } else if wanted == Type::Number && self.loop_depth > 0 && self.choices.one_in(3) {
            self.choices.pick(&self.counters[..self.loop_depth])
        } else {
            self.target(wanted)
        }
    }

    pub(super) fn any_value_holder(&mut self) -> Variable {
        match (self.choices.between(0..=3), self.retyped) {
            (2, _) => self.variable(Type::String),
            (3, Some(retyped)) => retyped,
            _ => self.variable(Type::Number),
        }
    }

    fn number(&mut self, depth: u8, place: Precedence) {
        if depth == 0 {
            return self.leaf(Type::Number, true);
        }
        let operator = self.choices.pick_construct(&Arithmetic::ALL, Arithmetic::name);
        let precedence = Precedence::from(matches!(operator, Arithmetic::By | Arithmetic::Over));
        // Products of variables soon overflow, and many a variable is 0 at times.
        let is_by_constant = precedence == 1 && !self.choices.one_in(if self.is_risky { 2 } else { 5 });
        let (left_depth, right_depth) = self.split(depth);
        self.operation(precedence < place, |writer| {
            writer.number(left_depth, precedence);
            writer.word(operator.name());
            if !is_by_constant {
                return writer.number(right_depth, precedence + 1);
            }
            let factor = writer.choices.pick(&["2", "3", "0.5", "-1", "1", "10", "-4", "0.1"]);
            writer.pieces.push(Piece::Number(factor));
        });
    }

    /// In a loop, at most one operand is a variable: with two, a string could double each round.
    fn string(&mut self, depth: u8, place: Precedence, may_read: bool) {
        if depth == 0 {
            return self.leaf(Type::String, may_read || self.loop_depth == 0);
        }
        let (left_depth, right_depth) = self.split(depth);
        let reads_right = self.choices.one_in(3);
        self.operation(place > 0, |writer| {
            writer.string(left_depth, 0, may_read && !reads_right);
            writer.word("JOIN");
            writer.string(right_depth, 1, may_read && reads_right);
        });
    }

    fn logic(&mut self, depth: u8, place: Precedence) {
        if depth == 0 {
            return self.operation(false, Self::comparison);
        }
        let (precedence, operator) =
            self.choices.pick_construct(&[(0, "OR"), (1, "AND"), (2, "NOT")], |(_, name)| name);
        let (left_depth, right_depth) = self.split(depth);
        self.operation(precedence < place, |writer| {
            if operator == "NOT" {
                writer.word(operator);
                return writer.logic(depth - 1, precedence);
            }
            writer.logic(left_depth, precedence);
            writer.word(operator);
            writer.logic(right_depth, precedence + 1);
        });
    }

    fn comparison(&mut self) {
        let comparison = self.choices.pick_construct(&Comparison::ALL, Comparison::name);
        if self.choices.one_in(if self.choices.is_small() { 2 } else { 6 }) {
            return self.close_comparison(comparison);
        }
        let side = |writer: &mut Self| {
            let depth = writer.choices.one_in(4).into();
            match comparison.takes() {
                Some(Type::Number) => writer.number(depth, 0),
                Some(Type::String) => writer.string(depth, 0, true),
                None => writer.any_value(),
            }
        };
        side(self);
        self.word(comparison.name());
        side(self);
    }

    /// Compares operands that are equal, or nearly.
    fn close_comparison(&mut self, comparison: Comparison) {
        let wanted = comparison.takes().unwrap_or_else(|| self.choices.pick(&[Type::Number, Type::String]));
        let left =
            if self.choices.one_in(3) { Piece::Name(self.variable(wanted)) } else { self.literal(wanted) };
        let right = match left {
            Piece::Whole(number) => Piece::Whole(self.choices.near(number)),
            Piece::Text("a") => Piece::Text(self.choices.pick(&["a", "A", "ab"])),
            _ => left,
        };
        self.pieces.extend([left, Piece::Word(comparison.name()), right]);
    }

    fn depth(&mut self, depths: &[u8]) -> u8 {
        let depth = self.choices.pick(depths);
        if self.choices.allows(NESTED_OPERATORS) { depth } else { depth.min(1) }
    }

    fn leaf(&mut self, wanted: Type, may_read: bool) {
        let piece = if may_read && !self.choices.one_in(3) {
            Piece::Name(self.variable(wanted))
        } else {
            self.literal(wanted)
        };
        self.pieces.push(piece);
    }

    /// The depths of two operands, of which one is a leaf more often than not.
    fn split(&mut self, depth: u8) -> (u8, u8) {
        let rest = depth - 1;
        self.choices.pick(&[(rest, 0), (0, rest), (rest, rest.min(1))])
    }

    fn operation(&mut self, needs_group: bool, write: impl FnOnce(&mut Self)) {
        let (open, close) =
            if needs_group { (Piece::Open, Piece::Close) } else { (Piece::MayOpen, Piece::MayClose) };
        self.pieces.push(open);
        write(self);
        self.pieces.push(close);
    }
}
