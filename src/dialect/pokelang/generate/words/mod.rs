//! Random PokeStack that mostly keeps its stack in order.
//!
//! An expression pushes one object of a known type, and a statement leaves the height as it was.
//! Loops and recursion count down, so they end. One program in six then gets a mistake or two.

mod control;
mod dictionary;
mod functions;
mod integers;

use super::FINAL_STACK;
use crate::dialect::generate::common::{BROKEN_GAME_RULE, LONG_NUMBER, RUNTIME_ERROR};
use crate::dialect::generate::{Choices, Size};
use crate::dialect::pokelang::edition::Edition;
use crate::dialect::pokelang::word::{Type, Word};

/// Keys 1 and 2 hold numbers, 3 an array, 4 a function of a number, and 5 anything. Key 6 holds an array
/// of arrays, keys 7 and 8 arrays that are chosen by a computed key, and key 9 a function that calls another.
/// Keys 10 and 11 hold a long array and an old version of it, and key 12 an array of arrays of arrays.
const NUMBER_KEYS: [u16; 2] = [1, 2];
const ARRAY_KEY: u16 = 3;
const FUNCTION_KEY: u16 = 4;
const ANY_KEY: u16 = 5;
const TABLE_KEY: u16 = 6;
const CHOSEN_KEYS: [u16; 2] = [7, 8];
const CALLER_KEY: u16 = 9;
const LONG_KEYS: [u16; 2] = [10, 11];
const CUBE_KEY: u16 = 12;
pub(super) const TWO_TO_THE_32: [Word; 7] =
    [Word::Number(16), Word::Dup, Word::Multiply, Word::Dup, Word::Multiply, Word::Dup, Word::Multiply];
/// Leaves an array's numbers as they are, but in the storage for values of any type.
const CHANGE_OF_STORAGE: &[Word] = &[Word::Open, Word::Close, Word::Append, Word::ArrPop, Word::Pop];

pub(super) fn program(edition: Edition, choices: &mut Choices<'_>) -> Vec<Word> {
    let mut writer =
        Writer { choices, edition, words: Vec::new(), budget: 0, depth: 0, stored: Vec::new(), functions: 0 };
    match writer.choices.size {
        Size::Statements(count) => (0..count).for_each(|_| writer.shown_value()),
        Size::Full => writer.full_program(),
    }
    if writer.choices.sometimes(RUNTIME_ERROR, 6) {
        (0..writer.choices.between(1..=2)).for_each(|_| writer.mistake());
    }
    writer.words
}

/// The words as one line of PokeStack.
pub(super) fn to_line(words: &[Word]) -> String {
    words.iter().map(Word::to_string).collect::<Vec<_>>().join(" ")
}

struct Writer<'c, 'd> {
    choices: &'c mut Choices<'d>,
    edition: Edition,
    words: Vec<Word>,
    /// From this many words on, only the simplest choices are made.
    budget: usize,
    /// The blocks around this place.
    depth: u16,
    /// The keys that are sure to be stored here.
    stored: Vec<u16>,
    /// How many functions on arrays have been written.
    functions: u16,
}

impl Writer<'_, '_> {
    fn full_program(&mut self) {
        self.budget = self.choices.between(5..=40);
        self.number();
        for _ in 0..self.choices.between(0..=2) {
            self.attempt(Self::assign);
        }
        self.budget += self.words.len();
        if !self.choices.is_used_up() {
            self.attempt(Self::repetition);
        }
        while self.has_budget() {
            self.statement();
        }
        self.show_number();
        for key in [NUMBER_KEYS[0], NUMBER_KEYS[1], ARRAY_KEY, ANY_KEY, TABLE_KEY, CUBE_KEY] {
            if self.choices.allows(FINAL_STACK) {
                self.attempt(|writer| _ = writer.load(&[key]));
            }
        }
    }

    /// Computes a value in a few words, and prints it.
    fn shown_value(&mut self) {
        self.budget = self.words.len() + self.choices.between(2..=8);
        let is_written = self.attempt(|writer| match writer.choices.below(8) {
            4 if writer.choices.allows(FINAL_STACK) => writer.object(),
            3 => {
                writer.number();
                writer.assign();
                writer.show_number();
                let key = writer.stored[writer.stored.len() - 1];
                writer.load(&[key]);
                if NUMBER_KEYS.contains(&key) {
                    writer.show_number();
                }
            }
            5 => {
                writer.array();
                writer.emit(&[Word::Open, Word::OutI, Word::Close, Word::Fold]);
            }
            _ => {
                writer.number();
                writer.budget += 2;
                writer.statement();
                writer.show_number();
            }
        });
        if !is_written {
            self.literal();
        }
    }

    /// Prints the number on top, now or with the final stack.
    fn show_number(&mut self) {
        if self.choices.allows("outi") && !self.choices.sometimes(FINAL_STACK, 3) {
            self.emit(&[Word::OutI]);
        } else if !self.choices.allows(FINAL_STACK) {
            self.emit(&[Word::OutA]);
        }
    }

    /// Calls `write` until it uses no avoided word, or else adds nothing. Tells which it was.
    fn attempt(&mut self, write: impl Fn(&mut Self)) -> bool {
        let (start, stored) = (self.words.len(), self.stored.len());
        (0..Choices::RETRIES).any(|_| {
            write(self);
            let is_allowed = self.words[start..].iter().all(|word| self.choices.allows(word.name()));
            if !is_allowed {
                self.words.truncate(start);
                self.stored.truncate(stored);
            }
            is_allowed
        })
    }

    /// Changes the number on top of the stack, or does something else and leaves it there.
    fn statement(&mut self) {
        self.attempt(Self::any_statement);
    }

    fn any_statement(&mut self) {
        match self.pick(26) {
            0..=3 => self.operate(),
            16 => self.through_dictionary(),
            17 => self.change_stored_array(),
            18 => self.replace_stored_number(),
            19 if self.choices.one_in(3) => {
                self.change_nested_row(&[Word::Number(1), Word::Dup, Word::Subtract]);
            }
            19 => self.change_stored_row(),
            20 if self.choices.allows(LONG_NUMBER) => self.fold_over_growing_array(),
            21 => self.change_chosen_array(),
            22 => self.change_row_in_variable(),
            23 => self.call_through_function(),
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
                self.object();
                self.phrase(&[
                    &[Word::Rot3, Word::Add, Word::Swap, Word::Pop],
                    &[Word::Swap, Word::Rot3, Word::Pop, Word::Subtract],
                ]);
            }
            12 => {
                let code = self.choices.between(9..=150);
                let text = [Word::Mark, Word::Number(72), Word::Number(code), Word::Number(33), Word::Gather];
                let print_all = [&text[..], &[Word::Open, Word::OutA, Word::Close, Word::Fold]].concat();
                self.phrase(&[&[Word::Number(code), Word::OutA], &print_all]);
            }
            13 => {
                self.function();
                self.phrase(&[
                    &[Word::Exec],
                    &[Word::Skip, Word::Exec],
                    &[Word::Dup, Word::Rot3, Word::Exec, Word::Swap, Word::Exec],
                ]);
            }
            14 if self.depth == 0 && self.choices.allows(FINAL_STACK) => {
                self.object();
                self.phrase(&[&[Word::Swap]]);
            }
            14 => self.phrase(&[&[Word::Dup, Word::Pop], &[Word::Skip]]),
            _ => self.phrase(&[&[Word::Dict], &[Word::Stack], &[Word::Debug], &[Word::OutN]]),
        }
    }

    /// Combines the number on top with another, which is on either side.
    fn operate(&mut self) {
        use Word::{Add, AtLeast, AtMost, Divide, Equal, Greater, Less, Multiply, Subtract};
        const OPERATORS: [Word; 14] = [
            Add, Add, Add, Subtract, Subtract, Multiply, Multiply, Divide, Divide, Greater, AtLeast, Equal,
            AtMost, Less,
        ];
        let operator = self.choices.pick_construct(&OPERATORS, Word::name);
        // Squaring in a loop soon meets the limit on integers, and such a case costs as much as a hundred.
        let would_square_in_block = operator == Multiply && self.depth > 0;
        let is_comparison = matches!(operator, Greater | AtLeast | Equal | AtMost | Less);
        let rarity_of_copy = match (would_square_in_block, is_comparison) {
            (true, _) => 128,
            (_, true) => 2,
            _ => 8,
        };
        if let Some(&Word::Number(number @ 2..=149)) = self.words.last()
            && self.choices.one_in(2)
        {
            let neighbour = self.choices.near(number.into());
            self.emit(&[Word::Number(neighbour.unsigned_abs() as u16)]);
        } else if operator != Divide && self.choices.one_in(rarity_of_copy) {
            self.phrase(&[
                &[Word::Dup],
                &[Word::Dup],
                &[Word::Dup, Word::Number(1), Add],
                &[Word::Dup, Word::Number(1), Subtract],
            ]);
        } else if operator == Divide && !self.choices.one_in(if self.choices.is_small() { 2 } else { 6 }) {
            let divisor = self.choices.between(1..=9);
            self.emit(&[Word::Number(divisor)]);
        } else {
            self.number();
            if self.choices.one_in(4) {
                self.emit(&[Word::Swap]);
            }
        }
        self.emit(&[operator]);
    }

    fn assign(&mut self) {
        let key = self.choices.between(1..=ANY_KEY);
        self.key(key);
        match key {
            ARRAY_KEY => self.array(),
            FUNCTION_KEY => self.function_to_store(),
            ANY_KEY => self.object(),
            _ if self.choices.one_in(2) => {
                self.emit(&[Word::Swap, Word::Dup, Word::Rot3, Word::Store]);
                self.stored.push(key);
                return;
            }
            _ => self.number(),
        }
        self.emit(&[Word::Store]);
        self.stored.push(key);
    }

    /// A function that could load itself might never end.
    fn function_to_store(&mut self) {
        let stored = self.stored.clone();
        self.stored.retain(|&key| key != FUNCTION_KEY);
        self.block(Self::operate);
        self.stored = stored;
    }

    fn number(&mut self) {
        if !self.attempt(Self::any_number) {
            self.literal();
        }
    }

    fn any_number(&mut self) {
        match self.pick(16) {
            4..=6 if self.load(&NUMBER_KEYS) => {}
            7 | 8 => self.emit(&[Word::Read]),
            9 | 10 => {
                self.number();
                self.operate();
            }
            11 if self.choices.allows(LONG_NUMBER) => self.edge(),
            12 => {
                self.array();
                self.phrase(&[&[Word::Len], &[Word::ArrPop, Word::Swap, Word::Len, Word::Add]]);
            }
            13 => {
                self.array();
                if self.choices.one_in(3) {
                    self.emit(&[Word::Dup, Word::Len]);
                    if !self.choices.sometimes(RUNTIME_ERROR, 8) {
                        self.emit(&[Word::Number(1), Word::Subtract]);
                    }
                } else {
                    self.index();
                }
                self.emit(&[Word::Get]);
            }
            14 => {
                let amount = self.choices.between(2..=12);
                self.emit(&[Word::Number(1), Word::Number(amount), Word::Subtract]);
            }
            _ => self.literal(),
        }
    }

    fn literal(&mut self) {
        let highest = if self.choices.sometimes(BROKEN_GAME_RULE, 8) {
            1025
        } else {
            self.choices.pick(&[3, 12, 150, 150])
        };
        let number = self.choices.between(0..=highest);
        self.emit(&[Word::Number(if self.edition.species_for(number).is_some() { number } else { 1 })]);
    }

    /// A number at or beside ±2³¹, 2³², ±2⁶³ or 2⁶⁴.
    fn edge(&mut self) {
        use Word::{Add, Divide, Dup, Multiply, Number, Subtract};
        self.emit(&TWO_TO_THE_32);
        self.phrase(&[&[], &[Dup, Multiply]]);
        self.phrase(&[&[Number(2), Divide], &[Number(1), Number(3), Subtract, Divide], &[]]);
        self.phrase(&[&[Number(1), Subtract], &[], &[Number(1), Add]]);
    }

    /// An array of numbers that is not empty.
    fn array(&mut self) {
        match self.pick(10) {
            3..=5 if self.load(&[ARRAY_KEY]) => {}
            6 => {
                self.array();
                self.number();
                self.emit(&[Word::Append]);
                self.phrase(&[&[], CHANGE_OF_STORAGE]);
            }
            7 => {
                self.array();
                self.number();
                self.index();
                self.emit(&[Word::Put]);
            }
            8 | 9 => {
                self.array();
                self.function();
                self.emit(&[Word::Map]);
            }
            _ => {
                self.emit(&[Word::Mark]);
                self.number();
                self.phrase(&[
                    &[Word::Dup],
                    &[],
                    &[Word::Number(2), Word::Number(1)],
                    &[Word::Dup, Word::Number(7), Word::Swap],
                ]);
                self.emit(&[Word::Gather]);
            }
        }
    }

    fn index(&mut self) {
        use Word::{Dup, Number, Subtract};
        let first: &[Word] =
            if self.edition == Edition::Released { &[Number(0)] } else { &[Number(1), Dup, Subtract] };
        if self.choices.one_in(5) {
            self.phrase(&[&[Number(1)], &[Number(1)], &[Number(3)], &[Number(1), Number(2), Subtract]]);
        } else {
            self.phrase(&[first]);
        }
    }

    /// A block that is a statement.
    fn function(&mut self) {
        if self.choices.one_in(2) && self.load(&[FUNCTION_KEY]) {
        } else {
            self.block(Self::statement);
        }
    }

    fn object(&mut self) {
        match self.choices.pick(&[Type::Number, Type::Array, Type::Block, Type::Mark, Type::Object]) {
            Type::Number => self.number(),
            Type::Array => self.array(),
            Type::Block => self.function(),
            Type::Mark => self.phrase(&[&[Word::Mark], &[Word::Mark, Word::Gather]]),
            Type::Object => {
                self.emit(&[Word::Mark]);
                if !self.load(&[ANY_KEY]) {
                    self.emit(&[Word::Mark, Word::Gather]);
                }
                self.phrase(&[
                    &[Word::Gather],
                    &[Word::Swap, Word::Pop],
                    &[Word::Gather, Word::Dup, Word::Append],
                ]);
            }
        }
    }

    /// Pushes a key, now and then in a way that hides it from constant folding.
    fn key(&mut self, key: u16) {
        self.emit(&[Word::Number(key)]);
        if self.choices.one_in(12) {
            self.emit(&[Word::Mark, Word::Gather, Word::Len, Word::Add]);
        }
    }

    /// Loads one of `keys`, if the one it picks is stored.
    fn load(&mut self, keys: &[u16]) -> bool {
        let key = self.choices.pick(keys);
        let is_stored = self.stored.contains(&key);
        if is_stored {
            self.key(key);
            self.emit(&[Word::Load]);
        }
        is_stored
    }

    fn block(&mut self, content: impl FnOnce(&mut Self)) {
        let stored = self.stored.len();
        self.emit(&[Word::Open]);
        self.depth += 1;
        content(self);
        self.depth -= 1;
        self.emit(&[Word::Close]);
        self.stored.truncate(stored);
    }

    /// Drops, replaces or adds one word anywhere, but keeps the blocks balanced.
    fn mistake(&mut self) {
        let is_bracket = |word| matches!(word, Word::Open | Word::Close);
        let place = self.choices.below(self.words.len());
        let stray = self.choices.pick(Word::NAMED);
        if !is_bracket(self.words[place]) && self.words.len() > 1 && self.choices.one_in(2) {
            self.words.remove(place);
        }
        if !is_bracket(stray)
            && self.edition.moves_for(stray).next().is_some()
            && self.choices.allows(stray.name())
        {
            self.words.insert(place, stray);
        }
    }

    /// One of `count` choices, or the first when the program is long enough.
    fn pick(&mut self, count: u8) -> u8 {
        if self.has_budget() { self.choices.between(0..=count - 1) } else { 0 }
    }

    fn has_budget(&self) -> bool {
        self.words.len() < self.budget && !self.choices.is_used_up()
    }

    fn phrase(&mut self, phrases: &[&[Word]]) {
        let phrase = self.choices.pick(phrases);
        self.emit(phrase);
    }

    fn emit(&mut self, words: &[Word]) {
        self.words.extend_from_slice(words);
    }
}
