//! Branches, loops and recursion.

use super::{TWO_TO_THE_32, Writer};
use crate::dialect::pokelang::edition::Edition;
use crate::dialect::pokelang::word::Word;

/// A recursion at each depth of nesting has its own key, from here on.
const RECURSION_KEYS: u16 = super::CUBE_KEY + 1;

impl Writer<'_, '_> {
    pub(super) fn branch(&mut self, arm: fn(&mut Self)) {
        self.emit(&[Word::Dup]);
        if self.choices.one_in(4) {
            self.compare_twice();
        } else {
            self.operate();
        }
        self.block(arm);
        if self.choices.one_in(3) {
            self.block(|_| {});
        } else {
            self.block(arm);
        }
        self.phrase(&[&[Word::IfElse], &[Word::IfElse], &[Word::Swap, Word::IfElse]]);
    }

    /// Tests the number on top against two others, and joins the results as `or` and `and` would.
    fn compare_twice(&mut self) {
        self.emit(&[Word::Dup]);
        for follows in [&[Word::Swap][..], &[]] {
            self.literal();
            self.phrase(&[&[Word::Less], &[Word::Greater]]);
            self.emit(follows);
        }
        self.phrase(&[&[Word::Add], &[Word::Multiply], &[Word::Subtract]]);
    }

    /// A loop with a branch on two comparisons, of which the second comes out differently in the last round.
    fn loop_with_rare_branch(&mut self) {
        use Word::{Add, Append, Close, Dup, Fold, Greater, IfElse, Less, Multiply};
        use Word::{Number, Open, Subtract, Swap};
        let (test, logic) = self.choices.pick(&[(Greater, Add), (Less, Multiply)]);
        self.sixteen_numbers();
        self.emit(&[Number(9), Append]);
        self.emit(&[Open, Dup, Dup, Number(20), test, Swap, Number(5), test, logic]);
        self.emit(&[Open, Add, Close, Open, Subtract, Close, IfElse, Close, Fold]);
    }

    /// A loop with a branch that goes both ways, and only chooses a number.
    fn loop_with_choice(&mut self) {
        use Word::{Add, Close, Divide, Dup, Fold, Greater, IfElse, Multiply, Number, Open, Pop, Subtract};
        self.sixteen_numbers();
        self.emit(&[Open, Dup, Number(1), Greater]);
        let ends_alike = self.choices.one_in(2);
        for addend in [5, 2] {
            self.emit(&[Open]);
            self.phrase(&[
                &[Pop, Number(7)],
                &[Dup, Pop, Pop, Number(3)],
                &[],
                &[Number(1), Number(4), Subtract, Divide],
                &[Number(3), Multiply],
            ]);
            if ends_alike {
                self.emit(&[Number(addend), Add]);
            }
            self.emit(&[Close]);
        }
        // Further work keeps the end of the round from being copied into each arm.
        self.emit(&[IfElse, Add]);
        let additions = self.choices.pick(&[6, 1]);
        (1..=additions).for_each(|number| self.emit(&[Number(number), Add]));
        self.emit(&[Close, Fold]);
    }

    /// A statement that runs others many times.
    pub(super) fn repetition(&mut self) {
        let is_long = self.depth == 0 && !self.choices.is_small();
        let count = Word::Number(self.choices.between(if is_long { 6..=24 } else { 1..=4 }));
        match self.choices.between(0..=if is_long { 9 } else { 4 }) {
            9 => self.loop_with_wide_state(),
            8 => self.loop_over_nested_arrays(),
            5 if self.choices.one_in(4) => self.loop_over_long_array(),
            5 => self.loop_over_stored_element(),
            6 if self.choices.one_in(4) => self.loop_with_rare_branch(),
            6 if self.choices.one_in(8) => self.loop_with_wide_choice(),
            6 if self.choices.one_in(2) => self.loop_with_choice(),
            6 => self.loop_over_changes(),
            7 if self.choices.one_in(3) => self.loop_with_two_variables(),
            7 if self.choices.one_in(4) => self.loop_with_big_numbers(),
            7 => self.loop_over_nested_row(),
            2 if self.edition == Edition::Released && self.choices.one_in(3) => self.loop_up_to_length(),
            0..=2 if self.edition == Edition::Released => {
                let is_wordy = self.choices.one_in(3);
                self.emit(&[count, Word::Open, Word::Dup]);
                self.emit(if is_wordy {
                    &[Word::Number(0), Word::Greater, Word::Close]
                } else {
                    &[Word::Close]
                });
                self.block(Self::count_down);
                self.phrase(&[&[Word::While], &[Word::While], &[Word::Skip, Word::While]]);
                self.emit(&[Word::Pop]);
            }
            0..=3 => self.recursion(count),
            _ => {
                self.array();
                self.emit(&[Word::Dup, Word::Join]);
                self.block(|writer| {
                    writer.statement();
                    writer.phrase(&[&[Word::Add], &[Word::Subtract], &[Word::Swap, Word::Pop]]);
                });
                self.phrase(&[&[Word::Fold], &[Word::Fold], &[Word::Skip, Word::Fold]]);
            }
        }
    }

    /// `( n counter -- n counter-1 )`
    fn count_down(&mut self) {
        self.phrase(&[
            &[Word::Swap],
            &[Word::Dup, Word::Rot3, Word::Add],
            &[Word::Dup, Word::Rot3, Word::Multiply],
        ]);
        self.statement();
        while self.has_budget() && self.choices.one_in(2) {
            self.statement();
        }
        self.emit(&[Word::Swap, Word::Number(1), Word::Subtract]);
    }

    fn recursion(&mut self, count: Word) {
        let key = Word::Number(RECURSION_KEYS + self.depth);
        self.emit(&[key, Word::Open, Word::Dup]);
        self.block(|writer| {
            writer.count_down();
            writer.emit(&[key, Word::Load, Word::Exec]);
            if writer.choices.one_in(2) {
                writer.operate();
            }
        });
        self.emit(&[Word::Open, Word::Pop, Word::Close, Word::IfElse, Word::Close, Word::Store]);
        self.emit(&[count, key, Word::Load, Word::Exec]);
    }

    /// Quadruples the number on top, by a loop over an array that ends with 2³² times that number. So after
    /// some rounds the array holds a big integer, while all else is still small.
    pub(super) fn fold_over_growing_array(&mut self) {
        use Word::{Add, Append, Close, Dup, Fold, Gather, Mark, Multiply, Number, Open, Pop, Swap};
        self.emit(&[Dup, Mark, Number(3), Gather, Swap]);
        self.emit(&TWO_TO_THE_32);
        self.emit(&[Multiply, Append]);
        self.emit(&[Open, Pop, Dup, Add, Close, Fold]);
    }

    /// An array that is long enough for machine code to take over a loop on it.
    pub(super) fn sixteen_numbers(&mut self) {
        use Word::{Dup, Gather, Join, Mark, Number};
        self.emit(&[Mark, Number(1), Dup, Number(2), Number(4), Gather, Dup, Join, Dup, Join]);
    }
}
