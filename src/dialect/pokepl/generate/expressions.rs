//! Random values and conditions, with the groups that their shape needs.

use arbitrary::Result;

use super::{Piece, Writer};
use crate::dialect::pokepl::names::Variable;
use crate::dialect::pokepl::program::{Arithmetic, Comparison, Type};

const FRACTIONS: [&str; 8] = ["0.5", "2.5", "-0.5", "0.1", "-2.5", "1.5", "0.25", "0.49999999999999994"];
const EXTREMES: [&str; 10] = [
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
    ["a", "", "Pika", "1", " ", "it's", "say \"hi\"", "~ no comment", "é♀🎵", "(- OKAY?"];

/// How tightly the place of an operand binds it. A looser operator there needs a group.
type Tightness = u8;

impl Writer<'_, '_> {
    pub(super) fn value(&mut self, wanted: Type) -> Result<()> {
        let depth = self.pick(&[0, 1, 1, 1, 1, 2, 2, 3])?;
        match if self.slips()? { wanted.other() } else { wanted } {
            Type::Number => self.number(depth, 0),
            Type::String => self.string(depth.min(2), 0, true),
        }
    }

    pub(super) fn any_value(&mut self) -> Result<()> {
        match self.choices.int_in_range(0..=2)? {
            0 => self.value(Type::Number),
            1 => self.value(Type::String),
            _ => self.any_value_holder().map(|holder| self.pieces.push(Piece::Name(holder))),
        }
    }

    /// An argument for `CONVERSION`.
    pub(super) fn convertible(&mut self) -> Result<()> {
        let piece = match (self.choices.int_in_range(0..=3)?, self.shifter) {
            _ if self.slips()? => return self.value(Type::String),
            (0 | 1, Some(shifter)) => Piece::Name(shifter),
            (2, _) => return self.value(Type::Number),
            _ => Piece::Text(self.pick(&["7", " -1.5e2 ", "+.5", "1E21", "-0"])?),
        };
        self.pieces.push(piece);
        Ok(())
    }

    /// An argument for `METRONOME`.
    pub(super) fn range(&mut self) -> Result<()> {
        if self.is_reckless && self.one_in(3)? {
            return self.value(Type::Number);
        }
        let highest = self.pick(&["6", "0", "0.9", "1", "100.5", "4294967296", "18446744073709551616"])?;
        self.pieces.push(Piece::Number(highest));
        Ok(())
    }

    pub(super) fn condition(&mut self) -> Result<()> {
        let depth = self.pick(&[0, 0, 0, 0, 1, 1, 1, 2])?;
        self.logic(depth, 0)
    }

    pub(super) fn literal(&mut self, wanted: Type) -> Result<Piece> {
        Ok(match (wanted, self.choices.int_in_range(0..=7)?) {
            (Type::String, _) => Piece::Text(self.pick(&STRINGS)?),
            (Type::Number, 0..=3) => Piece::Whole(self.pick(&[1, 0, 2, 3, -1, 4, 7, 10])?),
            (Type::Number, 4 | 5) => Piece::Number(self.pick(&FRACTIONS)?),
            (Type::Number, _) if self.likes_extremes => Piece::Number(self.pick(&EXTREMES)?),
            (Type::Number, _) => Piece::Whole(self.choices.int_in_range(-20..=40)?),
        })
    }

    /// A variable to read, which holds `wanted` unless the writer slips.
    pub(super) fn variable(&mut self, wanted: Type) -> Result<Variable> {
        if self.slips()? {
            self.choices.choose(&self.cast).copied()
        } else if wanted == Type::Number && self.loop_depth > 0 && self.one_in(3)? {
            self.choices.choose(&self.counters[..self.loop_depth]).copied()
        } else {
            self.target(wanted)
        }
    }

    pub(super) fn any_value_holder(&mut self) -> Result<Variable> {
        match (self.choices.int_in_range(0..=3)?, self.shifter) {
            (2, _) => self.variable(Type::String),
            (3, Some(shifter)) => Ok(shifter),
            _ => self.variable(Type::Number),
        }
    }

    fn number(&mut self, depth: u8, place: Tightness) -> Result<()> {
        if depth == 0 {
            return self.leaf(Type::Number, true);
        }
        let operator = self.pick(&Arithmetic::ALL)?;
        let tightness = Tightness::from(matches!(operator, Arithmetic::By | Arithmetic::Over));
        // Products of variables soon overflow, and many a variable is 0 at times.
        let is_tame = tightness == 1 && !self.one_in(if self.is_reckless { 2 } else { 5 })?;
        let (left_depth, right_depth) = self.split(depth)?;
        self.operation(tightness < place, |writer| {
            writer.number(left_depth, tightness)?;
            writer.word(operator.name());
            if !is_tame {
                return writer.number(right_depth, tightness + 1);
            }
            let factor = writer.pick(&["2", "3", "0.5", "-1", "1", "10", "-4", "0.1"])?;
            writer.pieces.push(Piece::Number(factor));
            Ok(())
        })
    }

    /// In a loop, at most one operand is a variable: with two, a string could double each round.
    fn string(&mut self, depth: u8, place: Tightness, may_read: bool) -> Result<()> {
        if depth == 0 {
            return self.leaf(Type::String, may_read || self.loop_depth == 0);
        }
        let (left_depth, right_depth) = self.split(depth)?;
        let reads_right = self.one_in(3)?;
        self.operation(place > 0, |writer| {
            writer.string(left_depth, 0, may_read && !reads_right)?;
            writer.word("JOIN");
            writer.string(right_depth, 1, may_read && reads_right)
        })
    }

    fn logic(&mut self, depth: u8, place: Tightness) -> Result<()> {
        if depth == 0 {
            return self.operation(false, Self::comparison);
        }
        let (tightness, operator) = self.pick(&[(0, "OR"), (1, "AND"), (2, "NOT")])?;
        let (left_depth, right_depth) = self.split(depth)?;
        self.operation(tightness < place, |writer| {
            if operator == "NOT" {
                writer.word(operator);
                return writer.logic(depth - 1, tightness);
            }
            writer.logic(left_depth, tightness)?;
            writer.word(operator);
            writer.logic(right_depth, tightness + 1)
        })
    }

    fn comparison(&mut self) -> Result<()> {
        let comparison = if self.one_in(3)? { Comparison::Weaker } else { self.pick(&Comparison::ALL)? };
        let side = |writer: &mut Self| {
            let depth = writer.one_in(4)?.into();
            match comparison.takes() {
                Some(Type::Number) => writer.number(depth, 0),
                Some(Type::String) => writer.string(depth, 0, true),
                None => writer.any_value(),
            }
        };
        side(self)?;
        self.word(comparison.name());
        side(self)
    }

    fn leaf(&mut self, wanted: Type, may_read: bool) -> Result<()> {
        let piece = if may_read && !self.one_in(3)? {
            Piece::Name(self.variable(wanted)?)
        } else {
            self.literal(wanted)?
        };
        self.pieces.push(piece);
        Ok(())
    }

    /// The depths of two operands, of which one is a leaf more often than not.
    fn split(&mut self, depth: u8) -> Result<(u8, u8)> {
        let rest = depth - 1;
        self.pick(&[(rest, 0), (0, rest), (rest, rest.min(1))])
    }

    fn operation(&mut self, needs_group: bool, write: impl FnOnce(&mut Self) -> Result<()>) -> Result<()> {
        let (open, close) =
            if needs_group { (Piece::Open, Piece::Close) } else { (Piece::MayOpen, Piece::MayClose) };
        self.pieces.push(open);
        write(self)?;
        self.pieces.push(close);
        Ok(())
    }
}
