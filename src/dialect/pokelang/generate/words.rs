//! Random PokeStack that mostly keeps its stack in order.
//!
//! An expression pushes one object of a known type, and a statement leaves the height as it was.
//! Loops and recursion count down, so they end. One program in six then suffers a slip or two.

use arbitrary::{Result, Unstructured};

use crate::dialect::pokelang::edition::Edition;
use crate::dialect::pokelang::word::{Type, Word};

/// Keys 1 and 2 hold numbers, 3 an array, 4 a function of a number, and 5 anything.
const NUMBER_KEYS: [u16; 2] = [1, 2];
const ARRAY_KEY: u16 = 3;
const FUNCTION_KEY: u16 = 4;
const ANY_KEY: u16 = 5;
/// A recursion at each depth of nesting has its own key, from here on.
const RECURSION_KEYS: u16 = 10;

pub(super) fn program(edition: Edition, choices: &mut Unstructured<'_>) -> Result<Vec<Word>> {
    let room = choices.int_in_range(5..=40)?;
    let mut writer = Writer { choices, edition, words: Vec::new(), room, depth: 0, stored: Vec::new() };
    writer.number()?;
    for _ in 0..writer.choices.int_in_range(0..=2)? {
        writer.assign()?;
    }
    writer.room += writer.words.len();
    if !writer.choices.is_empty() {
        writer.repetition()?;
    }
    while writer.has_room() {
        writer.statement()?;
    }
    for _ in 0..*writer.choices.choose(&[0, 0, 0, 0, 0, 0, 0, 0, 0, 0, 1, 2])? {
        writer.slip()?;
    }
    Ok(writer.words)
}

/// True one time in `odds`, and never once the choices have run out.
pub(super) fn chance(choices: &mut Unstructured<'_>, odds: u8) -> Result<bool> {
    Ok(choices.int_in_range(1..=odds)? == odds)
}

struct Writer<'c, 'd> {
    choices: &'c mut Unstructured<'d>,
    edition: Edition,
    words: Vec<Word>,
    /// From this many words on, only the simplest choices are made.
    room: usize,
    /// The blocks around this place.
    depth: u16,
    /// The keys that are sure to be stored here.
    stored: Vec<u16>,
}

impl Writer<'_, '_> {
    /// Changes the number on top of the stack, or does something else and leaves it there.
    fn statement(&mut self) -> Result<()> {
        match self.pick(16)? {
            0..=3 => self.operate(),
            4 => self.phrase(&[
                &[Word::Dup, Word::OutI],
                &[Word::Dup, Word::OutI, Word::OutN],
                &[Word::Dup, Word::Add],
            ]),
            5 | 6 => self.assign(),
            7 | 8 => self.branch(Self::statement),
            9 | 10 => self.repetition(),
            11 => {
                self.emit(&[Word::Dup]);
                self.object()?;
                self.phrase(&[
                    &[Word::Rot3, Word::Add, Word::Swap, Word::Pop],
                    &[Word::Swap, Word::Rot3, Word::Pop, Word::Subtract],
                ])
            }
            12 => {
                let code = self.choices.int_in_range(9..=150)?;
                self.emit(&[Word::Number(code), Word::OutA]);
                Ok(())
            }
            13 => {
                self.function()?;
                self.phrase(&[
                    &[Word::Exec],
                    &[Word::Skip, Word::Exec],
                    &[Word::Dup, Word::Rot3, Word::Exec, Word::Swap, Word::Exec],
                ])
            }
            14 if self.depth == 0 => {
                self.object()?;
                self.phrase(&[&[Word::Swap]])
            }
            14 => self.phrase(&[&[Word::Dup, Word::Pop], &[Word::Skip]]),
            _ => self.phrase(&[&[Word::Dict], &[Word::Stack], &[Word::Debug], &[Word::OutN]]),
        }
    }

    /// Combines the number on top with another, which is on either side.
    fn operate(&mut self) -> Result<()> {
        use Word::{Add, AtLeast, AtMost, Divide, Equal, Greater, Less, Multiply, Subtract};
        const OPERATORS: [Word; 14] = [
            Add, Add, Add, Subtract, Subtract, Multiply, Multiply, Divide, Divide, Greater, AtLeast, Equal,
            AtMost, Less,
        ];
        let operator = *self.choices.choose(&OPERATORS)?;
        if operator == Divide && !chance(self.choices, 6)? {
            let divisor = self.choices.int_in_range(1..=9)?;
            self.emit(&[Word::Number(divisor)]);
        } else {
            self.number()?;
            if chance(self.choices, 4)? {
                self.emit(&[Word::Swap]);
            }
        }
        self.emit(&[operator]);
        Ok(())
    }

    fn assign(&mut self) -> Result<()> {
        let key = self.choices.int_in_range(1..=ANY_KEY)?;
        self.key(key)?;
        match key {
            ARRAY_KEY => self.array()?,
            // A function that could load itself might never end.
            FUNCTION_KEY => {
                let stored = self.stored.clone();
                self.stored.retain(|&key| key != FUNCTION_KEY);
                self.block(Self::operate)?;
                self.stored = stored;
            }
            ANY_KEY => self.object()?,
            _ if chance(self.choices, 2)? => {
                self.emit(&[Word::Swap, Word::Dup, Word::Rot3, Word::Store]);
                self.stored.push(key);
                return Ok(());
            }
            _ => self.number()?,
        }
        self.emit(&[Word::Store]);
        self.stored.push(key);
        Ok(())
    }

    fn branch(&mut self, arm: fn(&mut Self) -> Result<()>) -> Result<()> {
        self.emit(&[Word::Dup]);
        self.operate()?;
        self.block(arm)?;
        if chance(self.choices, 3)? {
            self.block(|_| Ok(()))?;
        } else {
            self.block(arm)?;
        }
        self.phrase(&[&[Word::IfElse], &[Word::IfElse], &[Word::Swap, Word::IfElse]])
    }

    /// A statement that runs others many times.
    fn repetition(&mut self) -> Result<()> {
        let count = Word::Number(self.choices.int_in_range(if self.depth == 0 { 6..=24 } else { 1..=4 })?);
        match self.choices.int_in_range(0..=4)? {
            0..=2 if self.edition == Edition::Released => {
                let is_wordy = chance(self.choices, 3)?;
                self.emit(&[count, Word::Open, Word::Dup]);
                self.emit(if is_wordy {
                    &[Word::Number(0), Word::Greater, Word::Close]
                } else {
                    &[Word::Close]
                });
                self.block(Self::count_down)?;
                self.phrase(&[&[Word::While], &[Word::While], &[Word::Skip, Word::While]])?;
                self.emit(&[Word::Pop]);
            }
            0..=3 => self.recursion(count)?,
            _ => {
                self.array()?;
                self.emit(&[Word::Dup, Word::Join]);
                self.block(|writer| {
                    writer.statement()?;
                    writer.phrase(&[&[Word::Add], &[Word::Subtract], &[Word::Swap, Word::Pop]])
                })?;
                self.phrase(&[&[Word::Fold], &[Word::Fold], &[Word::Skip, Word::Fold]])?;
            }
        }
        Ok(())
    }

    /// `( n counter -- n counter-1 )`
    fn count_down(&mut self) -> Result<()> {
        self.phrase(&[
            &[Word::Swap],
            &[Word::Dup, Word::Rot3, Word::Add],
            &[Word::Dup, Word::Rot3, Word::Multiply],
        ])?;
        self.statement()?;
        while self.has_room() && chance(self.choices, 2)? {
            self.statement()?;
        }
        self.emit(&[Word::Swap, Word::Number(1), Word::Subtract]);
        Ok(())
    }

    fn recursion(&mut self, count: Word) -> Result<()> {
        let key = Word::Number(RECURSION_KEYS + self.depth);
        self.emit(&[key, Word::Open, Word::Dup]);
        self.block(|writer| {
            writer.count_down()?;
            writer.emit(&[key, Word::Load, Word::Exec]);
            if chance(writer.choices, 2)? { writer.operate() } else { Ok(()) }
        })?;
        self.emit(&[Word::Open, Word::Pop, Word::Close, Word::IfElse, Word::Close, Word::Store]);
        self.emit(&[count, key, Word::Load, Word::Exec]);
        Ok(())
    }

    fn number(&mut self) -> Result<()> {
        match self.pick(16)? {
            4..=6 if self.load(&NUMBER_KEYS)? => {}
            7 | 8 => self.emit(&[Word::Read]),
            9 | 10 => {
                self.number()?;
                self.operate()?;
            }
            11 => self.edge()?,
            12 => {
                self.array()?;
                self.phrase(&[&[Word::Len], &[Word::ArrPop, Word::Swap, Word::Len, Word::Add]])?;
            }
            13 => {
                self.array()?;
                self.index()?;
                self.emit(&[Word::Get]);
            }
            _ => {
                let highest = *self.choices.choose(&[3, 3, 12, 150, 150, 150, 150, 1025])?;
                let number = self.choices.int_in_range(0..=highest)?;
                let is_sayable = self.edition.species_for(number).is_some();
                self.emit(&[Word::Number(if is_sayable { number } else { 1 })]);
            }
        }
        Ok(())
    }

    /// A number at or beside ±2³¹, 2³², ±2⁶³ or 2⁶⁴.
    fn edge(&mut self) -> Result<()> {
        use Word::{Add, Divide, Dup, Multiply, Number, Subtract};
        self.emit(&[Number(16), Dup, Multiply, Dup, Multiply, Dup, Multiply]);
        self.phrase(&[&[], &[Dup, Multiply]])?;
        self.phrase(&[&[Number(2), Divide], &[Number(1), Number(3), Subtract, Divide], &[]])?;
        self.phrase(&[&[Number(1), Subtract], &[], &[Number(1), Add]])
    }

    /// An array of numbers that is not empty.
    fn array(&mut self) -> Result<()> {
        match self.pick(10)? {
            3..=5 if self.load(&[ARRAY_KEY])? => {}
            6 => {
                self.array()?;
                self.number()?;
                self.phrase(&[&[Word::Append]])?;
            }
            7 => {
                self.array()?;
                self.number()?;
                self.index()?;
                self.emit(&[Word::Put]);
            }
            8 | 9 => {
                self.array()?;
                self.function()?;
                self.emit(&[Word::Map]);
            }
            _ => {
                self.emit(&[Word::Mark]);
                self.number()?;
                self.phrase(&[
                    &[Word::Dup],
                    &[],
                    &[Word::Number(2), Word::Number(1)],
                    &[Word::Dup, Word::Number(7), Word::Swap],
                ])?;
                self.emit(&[Word::Gather]);
            }
        }
        Ok(())
    }

    fn index(&mut self) -> Result<()> {
        use Word::{Dup, Number, Subtract};
        let first: &[Word] =
            if self.edition == Edition::Released { &[Number(0)] } else { &[Number(1), Dup, Subtract] };
        if chance(self.choices, 5)? {
            self.phrase(&[&[Number(1)], &[Number(1)], &[Number(3)], &[Number(1), Number(2), Subtract]])
        } else {
            self.phrase(&[first])
        }
    }

    /// A block that is a statement.
    fn function(&mut self) -> Result<()> {
        if chance(self.choices, 2)? && self.load(&[FUNCTION_KEY])? {
            Ok(())
        } else {
            self.block(Self::statement)
        }
    }

    fn object(&mut self) -> Result<()> {
        match *self.choices.choose(&[Type::Number, Type::Array, Type::Block, Type::Mark, Type::Object])? {
            Type::Number => self.number(),
            Type::Array => self.array(),
            Type::Block => self.function(),
            Type::Mark => self.phrase(&[&[Word::Mark], &[Word::Mark, Word::Gather]]),
            Type::Object => {
                self.emit(&[Word::Mark]);
                if !self.load(&[ANY_KEY])? {
                    self.emit(&[Word::Mark, Word::Gather]);
                }
                self.phrase(&[
                    &[Word::Gather],
                    &[Word::Swap, Word::Pop],
                    &[Word::Gather, Word::Dup, Word::Append],
                ])?;
                Ok(())
            }
        }
    }

    /// Pushes a key, now and then in a way that hides it from constant folding.
    fn key(&mut self, key: u16) -> Result<()> {
        self.emit(&[Word::Number(key)]);
        if chance(self.choices, 12)? {
            self.emit(&[Word::Mark, Word::Gather, Word::Len, Word::Add]);
        }
        Ok(())
    }

    /// Loads one of `keys`, if the one it picks is stored.
    fn load(&mut self, keys: &[u16]) -> Result<bool> {
        let key = *self.choices.choose(keys)?;
        let is_stored = self.stored.contains(&key);
        if is_stored {
            self.key(key)?;
            self.emit(&[Word::Load]);
        }
        Ok(is_stored)
    }

    fn block(&mut self, content: impl FnOnce(&mut Self) -> Result<()>) -> Result<()> {
        let stored = self.stored.len();
        self.emit(&[Word::Open]);
        self.depth += 1;
        content(self)?;
        self.depth -= 1;
        self.emit(&[Word::Close]);
        self.stored.truncate(stored);
        Ok(())
    }

    /// Drops, replaces or adds one word anywhere, but keeps the blocks balanced.
    fn slip(&mut self) -> Result<()> {
        let is_bracket = |word| matches!(word, Word::Open | Word::Close);
        let place = self.choices.choose_index(self.words.len())?;
        let stray = *self.choices.choose(Word::NAMED)?;
        if !is_bracket(self.words[place]) && self.words.len() > 1 && self.choices.arbitrary()? {
            self.words.remove(place);
        }
        if !is_bracket(stray) && self.edition.moves_for(stray).next().is_some() {
            self.words.insert(place, stray);
        }
        Ok(())
    }

    /// One of `count` choices, or the first when the program is long enough.
    fn pick(&mut self, count: u8) -> Result<u8> {
        if self.has_room() { self.choices.int_in_range(0..=count - 1) } else { Ok(0) }
    }

    fn has_room(&self) -> bool {
        self.words.len() < self.room && !self.choices.is_empty()
    }

    fn phrase(&mut self, phrases: &[&[Word]]) -> Result<()> {
        let phrase = self.choices.choose(phrases)?;
        self.emit(phrase);
        Ok(())
    }

    fn emit(&mut self, words: &[Word]) {
        self.words.extend_from_slice(words);
    }
}
