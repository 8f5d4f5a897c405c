//! Random statements.
//!
//! Most variables keep one type, so most programs run to their end. One changes its type, one is
//! declared for a few statements only, and a risky program now and then does what will fail.

use super::constructs;
use super::spelling::Piece;
use crate::dialect::generate::common::{LONG_NUMBER, RUNTIME_ERROR};
use crate::dialect::generate::{Choices, Size};
use crate::dialect::pokepl::names::Variable;
use crate::dialect::pokepl::program::Type;

const MAX_LOOP_DEPTH: usize = 2;
const MAX_BLOCK_DEPTH: usize = 4;
/// No statement is begun once the program has this many pieces.
const MAX_PIECES: usize = 190;

/// A program and its input.
pub(super) fn program(choices: &mut Choices<'_>) -> (Vec<Piece>, Vec<u8>) {
    let mut writer = Writer::new(choices);
    writer.program();
    let input = writer.input();
    (writer.pieces, input)
}

#[expect(clippy::struct_excessive_bools, reason = "independent random settings")]
pub(super) struct Writer<'c, 'b> {
    pub(super) choices: &'c mut Choices<'b>,
    pub(super) pieces: Vec<Piece>,
    /// The variables that hold each type here, and may be given another value of it.
    numbers: Vec<Variable>,
    strings: Vec<Variable>,
    /// Holds a number, or a string that reads as one. `None` while it is among `numbers` or `strings`.
    pub(super) retyped: Option<Variable>,
    /// Undeclared. `None` while it is among `numbers` or `strings`.
    temporary: Option<Variable>,
    /// One for each depth of loop. Only its loop changes it.
    pub(super) counters: [Variable; MAX_LOOP_DEPTH],
    pub(super) variables: Vec<Variable>,
    pub(super) loop_depth: usize,
    block_depth: usize,
    may_jump: bool,
    pub(super) is_risky: bool,
    pub(super) has_extremes: bool,
    reads_input: bool,
}

impl<'c, 'b> Writer<'c, 'b> {
    fn new(choices: &'c mut Choices<'b>) -> Self {
        let (first, stride) = (choices.below(Variable::COUNT), choices.between(1..=150));
        // The count is prime, so any stride gives different species.
        let mut variables: Vec<Variable> = (0..9)
            .filter_map(|index| Variable::all().nth((first + index * stride) % Variable::COUNT))
            .collect();
        let (number_count, string_count) = (choices.between(1..=3), choices.between(1..=2));
        variables.truncate(4 + number_count + string_count);
        Self {
            pieces: Vec::with_capacity(2 * MAX_PIECES),
            retyped: Some(variables[0]),
            temporary: Some(variables[1]),
            counters: [variables[2], variables[3]],
            numbers: variables[4..4 + number_count].to_vec(),
            strings: variables[4 + number_count..].to_vec(),
            variables,
            loop_depth: 0,
            block_depth: 0,
            may_jump: false,
            is_risky: choices.sometimes(RUNTIME_ERROR, 4),
            has_extremes: choices.sometimes(LONG_NUMBER, 3),
            reads_input: false,
            choices,
        }
    }

    fn program(&mut self) {
        if let Size::Statements(count) = self.choices.size {
            self.statements(count..=count);
        } else {
            self.statements(0..=2);
            self.attempt(Self::battle);
            self.statements(0..=3);
        }
        let body = std::mem::take(&mut self.pieces);
        let mut used = self.variables.clone();
        used.retain(|&variable| Some(variable) != self.temporary && body.contains(&Piece::Name(variable)));
        for &variable in &used {
            self.encounter(variable, "APPEARED");
            if !self.counters.contains(&variable) && !self.makes_mistake() {
                let held = if self.strings.contains(&variable) { Type::String } else { Type::Number };
                self.assign_literal(variable, held);
            }
        }
        self.pieces.extend(body);
        // A small program has printed each value already.
        for variable in used {
            if !self.choices.is_small() && !self.counters.contains(&variable) {
                self.call(variable, "GROWL");
            }
        }
    }

    fn input(&mut self) -> Vec<u8> {
        const LINES: [&str; 8] = ["1", "0", "-7", "2.5", " 12 ", "+1e3", "4294967296", "-.5E-2"];
        let mut input = String::new();
        if self.reads_input {
            let ending = self.choices.pick_text(&["\n", "\n", "\r\n"]);
            let lines = if self.choices.is_small() {
                self.choices.pick(&[4, 4, 4, 0])
            } else {
                self.choices.pick(&[64, 64, 64, 64, 64, 64, 3, 0])
            };
            for _ in 0..lines {
                input += if self.makes_mistake() {
                    self.choices.pick(&["", "pika", "1e999", "♀"])
                } else {
                    self.choices.pick_text(&LINES)
                };
                input += ending;
            }
        }
        input.into_bytes()
    }

    fn statements(&mut self, count: std::ops::RangeInclusive<u8>) {
        for _ in 0..self.choices.between(count) {
            if self.pieces.len() < MAX_PIECES {
                self.attempt(Self::statement);
            }
        }
    }

    /// Calls `write` until it uses no avoided construct, or else adds nothing. Tells which it was.
    pub(super) fn attempt(&mut self, write: impl Fn(&mut Self)) -> bool {
        let start = self.pieces.len();
        (0..Choices::RETRIES).any(|_| {
            write(self);
            let mut used = self.pieces[start..].iter().filter_map(|&piece| constructs::of_piece(piece));
            let is_allowed = used.all(|construct| self.choices.allows(construct));
            if !is_allowed {
                self.pieces.truncate(start);
            }
            is_allowed
        })
    }

    /// In a small program, prints a value that was just computed.
    fn show(&mut self, variable: Variable) {
        if self.choices.is_small() {
            self.call(variable, "GROWL");
        }
    }

    fn statement(&mut self) {
        if self.makes_mistake() {
            let (variable, verb) =
                (self.choices.pick(&self.variables), self.choices.pick(&["FAINTED", "APPEARED"]));
            self.encounter(variable, verb);
        }
        let may_nest = self.block_depth < if self.choices.is_small() { 2 } else { MAX_BLOCK_DEPTH };
        match self.choices.between(0..=23) {
            kind if kind < 12 && may_nest && self.may_jump && self.choices.is_small() => self.branch(),
            0..=2 => {
                let user = self.any_value_holder();
                self.call(user, "GROWL");
            }
            3 | 4 => {
                let target = self.target(Type::Number);
                self.level_up(target);
                self.show(target);
            }
            5..=8 if may_nest => self.branch(),
            9 | 10 if may_nest && self.loop_depth < MAX_LOOP_DEPTH => self.battle(),
            11..=14 => self.function(),
            15 | 16 => self.change_type(),
            17 => self.use_temporary(),
            18 | 19 => {
                let target = self.target(Type::String);
                self.assign(target, Type::String);
            }
            _ => {
                let target = self.target(Type::Number);
                self.assign(target, Type::Number);
            }
        }
    }

    fn branch(&mut self) {
        self.word("IS");
        self.condition();
        self.pieces.extend([Piece::Question, Piece::EndOfLine]);
        self.block_depth += 1;
        if self.choices.is_small() {
            let shown = self.any_value_holder();
            self.show(shown);
        } else {
            self.statements(0..=2);
        }
        if self.may_jump && self.choices.one_in(if self.choices.is_small() { 1 } else { 3 }) {
            let jump = self.choices.pick_construct(&["FIGHT", "FIGHT", "RUN"], |name| name);
            self.line(&[Piece::Word(jump)]);
            self.statements(0..=self.is_risky.into());
        }
        self.block_depth -= 1;
        self.line(&[Piece::Word("OKAY")]);
    }

    /// A counted loop, in one of the ways that people write them.
    fn battle(&mut self) {
        use Piece::{EndOfLine, Name, Question, Whole, Word};
        let counter = self.counters[self.loop_depth];
        let rounds = if self.loop_depth == 0 && !self.choices.is_small() {
            self.choices.between(0..=50) + 14
        } else {
            self.choices.between(0..=5)
        };
        let start = if self.has_extremes {
            self.choices.pick(&[0, -3, (1 << 31) - 9, (1 << 32) - 9, (1 << 53) - 70])
        } else {
            0
        };
        let (name, end) = (Name(counter), Whole(start + rounds));
        let form = self.choices.between(0..=5);
        self.line(&[Word("LEVEL"), name, if form == 1 { end } else { Whole(start) }]);
        self.word("BATTLE");
        match form {
            0 => self.pieces.extend([name, Word("WEAKER THAN"), end]),
            1 => self.pieces.extend([name, Word("STRONGER THAN"), Whole(start)]),
            2 => self.pieces.extend([Word("NOT"), name, Word("SAME LEVEL AS"), end]),
            3 => self.pieces.extend([end, Word("STRONGER THAN"), name]),
            4 => {
                self.pieces.extend([name, Word("WEAKER THAN"), end, Word("AND"), Piece::Open]);
                self.condition();
                self.pieces.extend([
                    Word("OR"),
                    name,
                    Word("WEAKER THAN"),
                    Whole(start + rounds / 2),
                    Piece::Close,
                ]);
            }
            _ => {
                self.line(&[Whole(0), Word("WEAKER THAN"), Whole(1)]);
                self.pieces.extend([Word("IS"), name, Word("SAME AS"), end, Question, EndOfLine]);
                self.pieces.extend([Word("RUN"), EndOfLine, Word("OKAY")]);
            }
        }
        self.pieces.push(EndOfLine);
        let counts_first = self.choices.between(0..=3) < 3;
        let count = |writer: &mut Self| match form {
            1 => writer.line(&[Word("LEVEL"), name, Word("LIKE"), name, Word("LESS"), Whole(1)]),
            3 => writer.line(&[Word("LEVEL"), name, Word("LIKE"), Whole(1), Word("WITH"), name]),
            _ if writer.choices.allows("LEVELED UP") => writer.level_up(counter),
            _ => writer.line(&[Word("LEVEL"), name, Word("LIKE"), name, Word("WITH"), Whole(1)]),
        };
        if counts_first {
            count(self);
        }
        // A `FIGHT` before the count would never let the loop end.
        let outer_may_jump = std::mem::replace(&mut self.may_jump, counts_first);
        (self.loop_depth, self.block_depth) = (self.loop_depth + 1, self.block_depth + 1);
        let length = match self.loop_depth {
            _ if self.choices.is_small() => 1..=1,
            1 => 2..=6,
            _ => 1..=3,
        };
        self.statements(length);
        self.show(counter);
        (self.loop_depth, self.block_depth) = (self.loop_depth - 1, self.block_depth - 1);
        self.may_jump = outer_may_jump;
        if !counts_first {
            count(self);
        }
        self.line(&[Word("OKAY")]);
    }

    fn function(&mut self) {
        let (number, string) = (self.target(Type::Number), self.target(Type::String));
        let kind = self.choices.between(0..=8);
        match kind {
            0..=3 => {
                let rounding = self.choices.pick_construct(&["CUT", "FLY", "CLAMP"], |name| name);
                if self.choices.one_in(3) {
                    self.call(number, rounding);
                } else {
                    self.call_on(number, rounding, Self::roundable);
                }
            }
            4 => self.call_on(string, "TRANSFORM", Self::any_value),
            5 => self.call_on(number, "CONVERSION", Self::convertible),
            6 => self.call_on(number, "METRONOME", Self::range),
            7 if self.loop_depth < MAX_LOOP_DEPTH => {
                self.reads_input = true;
                self.call(string, "SUBSTITUTE");
                if self.choices.sometimes("CONVERSION", 2) {
                    self.call_on(number, "CONVERSION", |writer| writer.pieces.push(Piece::Name(string)));
                    self.show(number);
                }
            }
            _ => {
                let (content, file) = (self.any_value_holder(), self.choices.pick(&["a.txt", "./b"]));
                for (user, function) in [(content, "ROAR"), (string, "MIMIC")] {
                    let file = if self.makes_mistake() {
                        self.choices.pick(&["../a.txt", "absent", ""])
                    } else {
                        file
                    };
                    self.call_on(user, function, |writer| writer.pieces.push(Piece::Text(file)));
                }
            }
        }
        self.show(if matches!(kind, 4 | 7 | 8) { string } else { number });
    }

    /// Changes the type of the variable that has no fixed one, and may go on to use it as that.
    fn change_type(&mut self) {
        let Some(retyped) = self.retyped.take() else { return };
        match self.choices.between(0..=3) {
            0 => self.call(retyped, "TRANSFORM"),
            1 => self.call_on(retyped, "TRANSFORM", |writer| writer.value(Type::Number)),
            2 => self.assign(retyped, Type::Number),
            _ => {
                self.call(retyped, "CONVERSION");
                self.use_as(retyped, Type::Number);
            }
        }
        self.show(retyped);
        self.retyped = Some(retyped);
    }

    /// Declares a variable for a few statements.
    fn use_temporary(&mut self) {
        let Some(temporary) = self.temporary.take() else { return };
        let wanted = self.choices.pick(&[Type::Number, Type::String]);
        self.encounter(temporary, "APPEARED");
        self.assign(temporary, wanted);
        // A jump would pass over the fainting.
        let outer_may_jump = self.may_jump;
        self.may_jump &= self.is_risky;
        self.use_as(temporary, wanted);
        self.may_jump = outer_may_jump;
        self.encounter(temporary, "FAINTED");
        if self.choices.is_small() && self.choices.one_in(2) {
            // Only a second declaration shows that the first has ended.
            self.encounter(temporary, "APPEARED");
            self.encounter(temporary, "FAINTED");
        }
        self.temporary = Some(temporary);
    }

    fn use_as(&mut self, variable: Variable, holding: Type) {
        self.pool(holding).push(variable);
        self.statements(if self.choices.is_small() { 0..=0 } else { 1..=2 });
        self.pool(holding).pop();
    }

    fn assign(&mut self, target: Variable, wanted: Type) {
        if self.choices.one_in(8) {
            self.assign_literal(target, wanted);
        } else {
            self.pieces.extend([Piece::Word(wanted.setter()), Piece::Name(target), Piece::Word("LIKE")]);
            self.value(wanted);
            self.pieces.push(Piece::EndOfLine);
        }
        self.show(target);
    }

    fn assign_literal(&mut self, target: Variable, wanted: Type) {
        let literal = self.literal(wanted);
        self.line(&[Piece::Word(wanted.setter()), Piece::Name(target), literal]);
    }

    fn encounter(&mut self, variable: Variable, verb: &'static str) {
        self.line(&[Piece::Word("WILD"), Piece::Name(variable), Piece::Word(verb)]);
    }

    fn level_up(&mut self, target: Variable) {
        self.line(&[Piece::Name(target), Piece::Word("LEVELED UP")]);
    }

    fn call(&mut self, user: Variable, function: &'static str) {
        self.line(&[Piece::Name(user), Piece::Word("USED"), Piece::Word(function)]);
    }

    fn call_on(&mut self, user: Variable, function: &'static str, argument: impl FnOnce(&mut Self)) {
        self.pieces.extend([
            Piece::Name(user),
            Piece::Word("USED"),
            Piece::Word(function),
            Piece::Word("ON"),
        ]);
        argument(self);
        self.pieces.push(Piece::EndOfLine);
    }

    fn line(&mut self, pieces: &[Piece]) {
        self.pieces.extend(pieces);
        self.pieces.push(Piece::EndOfLine);
    }

    pub(super) fn word(&mut self, word: &'static str) {
        self.pieces.push(Piece::Word(word));
    }

    fn pool(&mut self, holding: Type) -> &mut Vec<Variable> {
        if holding == Type::Number { &mut self.numbers } else { &mut self.strings }
    }

    pub(super) fn target(&mut self, holding: Type) -> Variable {
        let count = self.pool(holding).len();
        let index = self.choices.below(count);
        self.pool(holding)[index]
    }

    /// Whether to write something that is likely to fail.
    pub(super) fn makes_mistake(&mut self) -> bool {
        self.is_risky && self.choices.one_in(if self.choices.is_small() { 8 } else { 50 })
    }
}
