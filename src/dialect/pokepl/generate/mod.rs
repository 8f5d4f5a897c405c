//! Random valid programs.
//!
//! Most variables keep one type, so most programs run to their end. One changes its type, one comes
//! and goes, and a reckless program now and then does what will fail.

mod expressions;
mod spelling;

use arbitrary::{Result, Unstructured};

use self::spelling::{Piece, spell};
use super::names::Variable;
use super::program::Type;
use crate::dialect::Sample;
use crate::options::RunOptions;

const MAX_LOOP_DEPTH: usize = 2;
const MAX_BLOCK_DEPTH: usize = 4;
/// No statement is begun once the program has this many pieces.
const MAX_PIECES: usize = 190;

pub(super) fn generate(choices: &mut Unstructured<'_>) -> Result<Sample> {
    let styles: [u16; 2] = choices.arbitrary()?;
    let halt_on_eof = choices.int_in_range(0..=3)? == 3;
    let mut writer = Writer::new(choices)?;
    writer.program()?;
    let input = writer.input()?;
    let [text, respelt] = styles.map(|style| spell(&writer.pieces, style));
    Ok(Sample { text, respelt, input, options: RunOptions { halt_on_eof, ..RunOptions::default() } })
}

#[expect(clippy::struct_excessive_bools, reason = "independent random settings")]
struct Writer<'c, 'b> {
    choices: &'c mut Unstructured<'b>,
    pieces: Vec<Piece>,
    /// The variables that hold each type here, and may be given another value of it.
    numbers: Vec<Variable>,
    strings: Vec<Variable>,
    /// Holds a number, or a string that reads as one. `None` while it is lent to a pool.
    shifter: Option<Variable>,
    /// Undeclared. `None` while it is lent to a pool.
    visitor: Option<Variable>,
    /// One for each depth of loop. Only its loop changes it.
    counters: [Variable; MAX_LOOP_DEPTH],
    cast: Vec<Variable>,
    loop_depth: usize,
    block_depth: usize,
    may_jump: bool,
    is_reckless: bool,
    likes_extremes: bool,
    reads_input: bool,
}

impl<'c, 'b> Writer<'c, 'b> {
    fn new(choices: &'c mut Unstructured<'b>) -> Result<Self> {
        let (first, stride) = (choices.choose_index(Variable::COUNT)?, choices.int_in_range(1..=150)?);
        // The count is prime, so any stride gives different species.
        let mut cast: Vec<Variable> = (0..9)
            .filter_map(|index| Variable::all().nth((first + index * stride) % Variable::COUNT))
            .collect();
        let (number_count, string_count) = (choices.int_in_range(1..=3)?, choices.int_in_range(1..=2)?);
        cast.truncate(4 + number_count + string_count);
        Ok(Self {
            pieces: Vec::with_capacity(2 * MAX_PIECES),
            shifter: Some(cast[0]),
            visitor: Some(cast[1]),
            counters: [cast[2], cast[3]],
            numbers: cast[4..4 + number_count].to_vec(),
            strings: cast[4 + number_count..].to_vec(),
            cast,
            loop_depth: 0,
            block_depth: 0,
            may_jump: false,
            is_reckless: choices.int_in_range(0..=3)? == 3,
            likes_extremes: choices.int_in_range(0..=2)? == 2,
            reads_input: false,
            choices,
        })
    }

    fn program(&mut self) -> Result<()> {
        for variable in self.cast.clone() {
            if Some(variable) != self.visitor {
                self.encounter(variable, "APPEARED");
                if !self.counters.contains(&variable) && !self.slips()? {
                    self.assign_literal(
                        variable,
                        if self.strings.contains(&variable) { Type::String } else { Type::Number },
                    )?;
                }
            }
        }
        self.statements(0..=2)?;
        self.battle()?;
        self.statements(0..=3)?;
        let shown = self.variable(Type::Number)?;
        self.call(shown, "GROWL");
        Ok(())
    }

    fn input(&mut self) -> Result<Vec<u8>> {
        const LINES: [&str; 8] = ["1", "0", "-7", "2.5", " 12 ", "+1e3", "4294967296", "-.5E-2"];
        let mut input = String::new();
        if self.reads_input {
            let ending = self.pick(&["\n", "\n", "\r\n"])?;
            for _ in 0..self.pick(&[64, 64, 64, 64, 64, 64, 3, 0])? {
                input += if self.slips()? {
                    self.pick(&["", "pika", "1e999", "♀"])?
                } else {
                    self.pick(&LINES)?
                };
                input += ending;
            }
        }
        Ok(input.into_bytes())
    }

    fn statements(&mut self, count: std::ops::RangeInclusive<u8>) -> Result<()> {
        for _ in 0..self.choices.int_in_range(count)? {
            if self.pieces.len() < MAX_PIECES {
                self.statement()?;
            }
        }
        Ok(())
    }

    fn statement(&mut self) -> Result<()> {
        if self.slips()? {
            let (variable, verb) = (*self.choices.choose(&self.cast)?, self.pick(&["FAINTED", "APPEARED"])?);
            self.encounter(variable, verb);
        }
        let may_nest = self.block_depth < MAX_BLOCK_DEPTH;
        match self.choices.int_in_range(0..=23)? {
            0..=2 => {
                let user = self.any_value_holder()?;
                self.call(user, "GROWL");
            }
            3 | 4 => {
                let target = self.target(Type::Number)?;
                self.level_up(target);
            }
            5..=8 if may_nest => self.branch()?,
            9 | 10 if may_nest && self.loop_depth < MAX_LOOP_DEPTH => self.battle()?,
            11..=14 => self.function()?,
            15 | 16 => self.shift()?,
            17 => self.visit()?,
            18 | 19 => {
                let target = self.target(Type::String)?;
                self.assign(target, Type::String)?;
            }
            _ => {
                let target = self.target(Type::Number)?;
                self.assign(target, Type::Number)?;
            }
        }
        Ok(())
    }

    fn branch(&mut self) -> Result<()> {
        self.word("IS");
        self.condition()?;
        self.pieces.extend([Piece::Question, Piece::EndOfLine]);
        self.block_depth += 1;
        self.statements(0..=2)?;
        if self.may_jump && self.one_in(3)? {
            let jump = self.pick(&["FIGHT", "FIGHT", "RUN"])?;
            self.line(&[Piece::Word(jump)]);
            self.statements(0..=self.is_reckless.into())?;
        }
        self.block_depth -= 1;
        self.line(&[Piece::Word("OKAY")]);
        Ok(())
    }

    /// A counted loop, in one of the ways that people write them.
    fn battle(&mut self) -> Result<()> {
        use Piece::{EndOfLine, Name, Question, Whole, Word};
        let counter = self.counters[self.loop_depth];
        let rounds = if self.loop_depth == 0 {
            self.choices.int_in_range(0..=50)? + 14
        } else {
            self.choices.int_in_range(0..=5)?
        };
        let start = if self.likes_extremes {
            self.pick(&[0, -3, (1 << 31) - 9, (1 << 32) - 9, (1 << 53) - 70])?
        } else {
            0
        };
        let (name, end) = (Name(counter), Whole(start + rounds));
        let form = self.choices.int_in_range(0..=5)?;
        self.line(&[Word("LEVEL"), name, if form == 1 { end } else { Whole(start) }]);
        self.word("BATTLE");
        match form {
            0 => self.pieces.extend([name, Word("WEAKER THAN"), end]),
            1 => self.pieces.extend([name, Word("STRONGER THAN"), Whole(start)]),
            2 => self.pieces.extend([Word("NOT"), name, Word("SAME LEVEL AS"), end]),
            3 => self.pieces.extend([end, Word("STRONGER THAN"), name]),
            4 => {
                self.pieces.extend([name, Word("WEAKER THAN"), end, Word("AND"), Piece::Open]);
                self.condition()?;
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
        let counts_first = self.choices.int_in_range(0..=3)? < 3;
        let count = |writer: &mut Self| match form {
            1 => writer.line(&[Word("LEVEL"), name, Word("LIKE"), name, Word("LESS"), Whole(1)]),
            3 => writer.line(&[Word("LEVEL"), name, Word("LIKE"), Whole(1), Word("WITH"), name]),
            _ => writer.level_up(counter),
        };
        if counts_first {
            count(self);
        }
        // A `FIGHT` before the count would never let the loop end.
        let outer_may_jump = std::mem::replace(&mut self.may_jump, counts_first);
        (self.loop_depth, self.block_depth) = (self.loop_depth + 1, self.block_depth + 1);
        self.statements(if self.loop_depth == 1 { 2..=6 } else { 1..=3 })?;
        (self.loop_depth, self.block_depth) = (self.loop_depth - 1, self.block_depth - 1);
        self.may_jump = outer_may_jump;
        if !counts_first {
            count(self);
        }
        self.line(&[Word("OKAY")]);
        Ok(())
    }

    fn function(&mut self) -> Result<()> {
        let (number, string) = (self.target(Type::Number)?, self.target(Type::String)?);
        match self.choices.int_in_range(0..=8)? {
            0..=3 => {
                let rounding = self.pick(&["CUT", "FLY", "CLAMP"])?;
                if self.one_in(3)? {
                    self.call(number, rounding);
                } else {
                    self.call_on(number, rounding, |writer| writer.value(Type::Number))?;
                }
            }
            4 => self.call_on(string, "TRANSFORM", Self::any_value)?,
            5 => self.call_on(number, "CONVERSION", Self::convertible)?,
            6 => self.call_on(number, "METRONOME", Self::range)?,
            7 if self.loop_depth < MAX_LOOP_DEPTH => {
                self.reads_input = true;
                self.call(string, "SUBSTITUTE");
                if self.one_in(2)? {
                    self.line(&[Piece::Name(number), Piece::Word("USED CONVERSION ON"), Piece::Name(string)]);
                }
            }
            _ => {
                let (content, file) = (self.any_value_holder()?, self.pick(&["a.txt", "./b"])?);
                for (user, function) in [(content, "USED ROAR ON"), (string, "USED MIMIC ON")] {
                    let file = if self.slips()? { self.pick(&["../a.txt", "absent", ""])? } else { file };
                    self.line(&[Piece::Name(user), Piece::Word(function), Piece::Text(file)]);
                }
            }
        }
        Ok(())
    }

    /// Changes the type of the variable that has no fixed one, and may go on to use it as that.
    fn shift(&mut self) -> Result<()> {
        let Some(shifter) = self.shifter.take() else { return Ok(()) };
        match self.choices.int_in_range(0..=3)? {
            0 => self.call(shifter, "TRANSFORM"),
            1 => self.call_on(shifter, "TRANSFORM", |writer| writer.value(Type::Number))?,
            2 => self.assign(shifter, Type::Number)?,
            _ => {
                self.call(shifter, "CONVERSION");
                self.lend(shifter, Type::Number)?;
            }
        }
        self.shifter = Some(shifter);
        Ok(())
    }

    /// Declares a variable for a few statements.
    fn visit(&mut self) -> Result<()> {
        let Some(visitor) = self.visitor.take() else { return Ok(()) };
        let wanted = self.pick(&[Type::Number, Type::String])?;
        self.encounter(visitor, "APPEARED");
        self.assign(visitor, wanted)?;
        // A jump would pass over the fainting.
        let outer_may_jump = self.may_jump;
        self.may_jump &= self.is_reckless;
        self.lend(visitor, wanted)?;
        self.may_jump = outer_may_jump;
        self.encounter(visitor, "FAINTED");
        self.visitor = Some(visitor);
        Ok(())
    }

    fn lend(&mut self, variable: Variable, holding: Type) -> Result<()> {
        self.pool(holding).push(variable);
        self.statements(1..=2)?;
        self.pool(holding).pop();
        Ok(())
    }

    fn assign(&mut self, target: Variable, wanted: Type) -> Result<()> {
        if self.one_in(8)? {
            return self.assign_literal(target, wanted);
        }
        self.pieces.extend([Piece::Word(wanted.setter()), Piece::Name(target), Piece::Word("LIKE")]);
        self.value(wanted)?;
        self.pieces.push(Piece::EndOfLine);
        Ok(())
    }

    fn assign_literal(&mut self, target: Variable, wanted: Type) -> Result<()> {
        let literal = self.literal(wanted)?;
        self.line(&[Piece::Word(wanted.setter()), Piece::Name(target), literal]);
        Ok(())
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

    fn call_on(
        &mut self,
        user: Variable,
        function: &'static str,
        argument: impl FnOnce(&mut Self) -> Result<()>,
    ) -> Result<()> {
        self.pieces.extend([
            Piece::Name(user),
            Piece::Word("USED"),
            Piece::Word(function),
            Piece::Word("ON"),
        ]);
        argument(self)?;
        self.pieces.push(Piece::EndOfLine);
        Ok(())
    }

    fn line(&mut self, pieces: &[Piece]) {
        self.pieces.extend(pieces);
        self.pieces.push(Piece::EndOfLine);
    }

    fn word(&mut self, word: &'static str) {
        self.pieces.push(Piece::Word(word));
    }

    fn pool(&mut self, holding: Type) -> &mut Vec<Variable> {
        if holding == Type::Number { &mut self.numbers } else { &mut self.strings }
    }

    fn target(&mut self, holding: Type) -> Result<Variable> {
        let count = self.pool(holding).len();
        let index = self.choices.choose_index(count)?;
        Ok(self.pool(holding)[index])
    }

    fn pick<T: Copy>(&mut self, options: &[T]) -> Result<T> {
        self.choices.choose(options).copied()
    }

    /// False once the choices are used up.
    fn one_in(&mut self, chances: u8) -> Result<bool> {
        Ok(self.choices.int_in_range(1..=chances)? == chances)
    }

    /// Whether to write something that is likely to fail.
    fn slips(&mut self) -> Result<bool> {
        Ok(self.is_reckless && self.one_in(50)?)
    }
}
