//! Statements that load, change and store what the dictionary holds.

use super::{
    ANY_KEY, ARRAY_KEY, CALLER_KEY, CHANGE_OF_STORAGE, CHOSEN_KEYS, CUBE_KEY, FUNCTION_KEY, LONG_KEYS,
    NUMBER_KEYS, TABLE_KEY, Writer,
};
use crate::dialect::generate::common::RUNTIME_ERROR;
use crate::dialect::pokelang::word::Word;

/// After a call, only the run knows what lies on the stack.
const EMPTY_CALL: &[Word] = &[Word::Open, Word::Close, Word::Skip, Word::Exec];

impl Writer<'_, '_> {
    /// Stores the number on top under a key that is computed from it, and loads it again.
    pub(super) fn through_dictionary(&mut self) {
        use Word::{Add, Divide, Dup, Load, Multiply, Number, Rot3, Store, Subtract, Swap};
        self.emit(&[Dup, Dup, Number(7), Divide, Number(7), Multiply, Subtract]);
        // None of these keys holds anything but a number. The last are negative, and lie outside the table.
        let far_below = [Number(1), Swap, Subtract, Number(150), Subtract, Number(150), Subtract];
        self.phrase(&[&[Number(20), Add], &[Number(20), Add], &far_below]);
        self.emit(&[Dup, Rot3, Swap, Store, Load]);
    }

    /// Loads a number, and uses it after its key has got another. Now and then only one path has stored the key.
    pub(super) fn replace_stored_number(&mut self) {
        let key = self.choices.pick(&NUMBER_KEYS);
        let store = |writer: &mut Self| {
            writer.key(key);
            writer.number();
            writer.emit(&[Word::Store]);
        };
        if !self.stored.contains(&key) && self.choices.sometimes(RUNTIME_ERROR, 4) {
            self.emit(&[Word::Dup]);
            self.operate();
            self.block(store);
            self.emit(&[Word::Open, Word::Close, Word::IfElse]);
        } else if !self.stored.contains(&key) {
            store(self);
        }
        self.emit(&[Word::Number(key), Word::Load]);
        self.stored.push(key);
        store(self);
        self.emit(&[Word::Subtract]);
    }

    /// Calls a function that calls another, before and after that one is replaced.
    pub(super) fn call_through_function(&mut self) {
        use Word::{Add, Close, Exec, Load, Number, Open, Store};
        let (outer, inner) = (Number(CALLER_KEY), Number(FUNCTION_KEY));
        self.emit(&[outer, Open, inner, Load, Exec, Number(1), Add, Close, Store]);
        for _ in 0..2 {
            self.emit(&[inner]);
            self.function_to_store();
            self.emit(&[Store, outer, Load, Exec]);
        }
    }

    /// Loads the array, changes it and stores it back. A copy from before must not see that.
    pub(super) fn change_stored_array(&mut self) {
        use Word::{Close, Fold, Load, Number, Open, Store, Swap};
        self.store_array(ARRAY_KEY);
        let (keeps_copy, stores_twice) = (self.choices.one_in(4), self.choices.one_in(4));
        if stores_twice && !self.stored.contains(&ANY_KEY) {
            self.emit(&[Number(ANY_KEY), Number(1), Store]);
            self.stored.push(ANY_KEY);
        }
        self.emit(if keeps_copy { &[Number(ARRAY_KEY), Load] } else { &[] });
        self.emit(&[Number(ARRAY_KEY), Number(ARRAY_KEY), Load]);
        self.phrase(&[&[], &[], EMPTY_CALL]);
        self.changes();
        self.emit(if stores_twice { &[Word::Dup, Number(ANY_KEY), Swap, Store] } else { &[] });
        self.emit(&[Store]);
        self.emit(if keeps_copy { &[Open, Swap, Word::Subtract, Close, Fold] } else { &[] });
    }

    /// Changes or replaces one of two arrays, by the parity of the number on top. A copy from before must not see that.
    pub(super) fn change_chosen_array(&mut self) {
        use Word::{Add, Append, ArrPop, Divide, Dup, Load, Multiply, Number, Store, Subtract, Swap};
        for key in CHOSEN_KEYS {
            self.store_array(key);
        }
        let (first, copy) = (Number(CHOSEN_KEYS[0]), Number(ANY_KEY));
        self.phrase(&[&[], &[], &[copy, first, Load, Store]]);
        self.emit(&[Dup, Dup, Number(2), Divide, Number(2), Multiply, Subtract, first, Add]);
        if self.choices.one_in(4) {
            let read_first = [Load, Number(1), Dup, Subtract, Word::Get];
            self.emit(
                &[&[Dup, Dup], &read_first[..], &[Number(1), Add, Word::Mark, Swap, Word::Gather, Store]]
                    .concat(),
            );
            return self.emit(&[&read_first[..], &[Add]].concat());
        }
        if self.choices.one_in(2) {
            let variable = Number(NUMBER_KEYS[1]);
            self.phrase(&[&[Dup, Load], &[variable, Swap, Store, variable, Load, variable, Load, Load]]);
            self.changes();
        } else {
            self.emit(&[Dup, Dup, Load, Number(3), Append, Store, Dup, Load, ArrPop, copy, Swap, Store]);
        }
        self.emit(&[Store]);
    }

    /// Takes a row into a variable, changes it there in some rounds or in all, and puts it in the table.
    pub(super) fn change_row_in_variable(&mut self) {
        use Word::{Add, Append, Close, Dup, Get, Greater, IfElse, Load, Number, Open, Put, Store};
        use Word::{Subtract, Swap};
        const TABLE: Word = Number(TABLE_KEY);
        const ROW: Word = Number(ANY_KEY);
        self.store_table();
        self.emit(&[ROW, TABLE, Load, Number(1), Get, Store]);
        for _ in 0..self.choices.between(0..=2) {
            let is_optional = self.choices.one_in(3);
            self.emit(if is_optional { &[Dup, Number(20), Greater, Open] } else { &[] });
            self.emit(&[Dup, ROW, Load, Swap]);
            self.index();
            self.emit(&[Put, ROW, Swap, Store]);
            self.emit(if is_optional { &[Close, Open, Close, IfElse] } else { &[] });
        }
        if self.choices.one_in(3) {
            self.emit(&[ROW, ROW, Load, Number(5)]);
            self.phrase(&[&[Append, Store], &[Number(1), Dup, Subtract, Put, Store]]);
        } else {
            self.emit(&[ROW, Load]);
            self.index();
            self.emit(&[Get, Add]);
        }
        self.emit(&[TABLE, TABLE, Load, ROW, Load, Number(1)]);
        self.phrase(&[&[], &[], &[Dup, Subtract]]);
        self.emit(&[Put, Store]);
    }

    /// Takes a row from the array of arrays, changes it, and puts it back, mostly at the same place. A copy
    /// of either from before must not see that.
    pub(super) fn change_stored_row(&mut self) {
        use Word::{Add, Close, Dup, Fold, Get, Load, Number, Open, Put, Store, Swap};
        const KEY: Word = Number(TABLE_KEY);
        self.store_table();
        let variant = self.choices.below(6);
        let (copy, use_of_copy): (&[Word], &[Word]) = match variant {
            4 => (&[KEY, Load], &[Open, Open, Add, Close, Fold, Close, Fold]),
            5 => (&[KEY, Load, Number(1), Get], &[Open, Add, Close, Fold]),
            _ => (&[], &[]),
        };
        let loads_table_first = !self.choices.one_in(3);
        self.emit(copy);
        self.emit(if loads_table_first { &[KEY, KEY, Load] } else { &[KEY] });
        self.emit(&[KEY, Load, Number(1), Get]);
        self.change_row();
        self.emit(if variant == 3 { EMPTY_CALL } else { &[] });
        self.emit(if loads_table_first { &[] } else { &[KEY, Load, Swap] });
        let computed = [KEY, Load, Word::Len, Number(1), Word::Subtract];
        self.phrase(&[&[Number(1)], &[Number(1)], &computed, &[Number(1), Dup, Word::Subtract]]);
        self.emit(&[Put, Store]);
        self.emit(use_of_copy);
    }

    /// As [`Self::change_stored_row`], one level deeper. Now and then a variable holds the row on its way.
    /// The words of `other_place` give 0 or 1.
    pub(super) fn change_nested_row(&mut self, other_place: &[Word]) {
        use Word::{Dup, Get, Load, Number, Put, Store, Subtract, Swap};
        let [key, variable] = [CUBE_KEY, ANY_KEY].map(Number);
        self.store_cube();
        let keep_table = [variable, key, Load, Number(1), Get, Store];
        self.phrase(&[&[], &[], &[], &[], &keep_table, &[variable, key, Load, Store]]);
        self.emit(&[key, key, Load, key, Load, Number(1), Get]);
        self.phrase(&[&[Dup], &[key, Load, Number(1), Get]]);
        self.emit(&[Number(1), Get]);
        if self.choices.one_in(4) {
            self.emit(&[variable, Swap, Store, variable, variable, Load]);
            self.change_row();
            self.emit(&[Store, variable, Load]);
        } else {
            self.change_row();
        }
        let computed = [key, Load, Word::Len, Number(1), Subtract];
        for _ in 0..2 {
            self.phrase(&[&[Number(1)], &[Number(1)], &computed, other_place]);
            self.emit(&[Put]);
        }
        self.emit(&[Store]);
    }

    /// A loop that adds the same stored element in each round, and changes that in some rounds or in all.
    pub(super) fn loop_over_stored_element(&mut self) {
        use Word::{Add, Close, Dup, Fold, Gather, Get, IfElse, Join, Load, Mark, Number, Open, Put};
        use Word::{Store, Subtract, Swap};
        let is_row = self.choices.one_in(2);
        let key = Number(if is_row { TABLE_KEY } else { ARRAY_KEY });
        if is_row {
            self.store_table();
        } else {
            self.store_array(ARRAY_KEY);
        }
        let array: &[Word] = if is_row { &[key, Load, Number(1), Get] } else { &[key, Load] };
        let read = [array, &[Number(1), Dup, Subtract, Get, Add]].concat();
        let put_back: &[Word] = if is_row { &[key, Load, Swap, Number(1), Put] } else { &[] };
        let change =
            [&[Dup], array, &[Swap, Number(1), Dup, Subtract, Put], put_back, &[key, Swap, Store]].concat();
        self.emit(&[Mark, Number(1), Dup, Dup, Number(4), Gather, Dup, Join, Dup, Join, Open, Swap]);
        self.emit(&read);
        if self.choices.one_in(2) {
            self.emit(&[&change[..], &read, &[Add]].concat());
        } else {
            self.emit(&[Swap, Number(1), Subtract, Open]);
            self.emit(&[&change[..], &[Close, Open, Close, IfElse]].concat());
        }
        self.emit(&[Close, Fold]);
    }

    /// A loop with an index in a variable, which adds each element of the stored array but the last.
    pub(super) fn loop_up_to_length(&mut self) {
        use Word::{Add, Close, Get, Len, Less, Load, Number, Open, Store, Subtract, While};
        let (array, index) = (Number(ARRAY_KEY), Number(NUMBER_KEYS[0]));
        self.store_array(ARRAY_KEY);
        self.emit(&[index, Number(1), Store, Open, index, Load, array, Load, Len, Less, Close]);
        self.emit(&[Open, array, Load, index, Load, Number(1), Subtract, Get, Add]);
        self.emit(&[index, index, Load, Number(1), Add, Store, Close, While]);
        self.stored.push(NUMBER_KEYS[0]);
    }

    /// A loop that does little else than change arrays, so that machine code soon takes it over.
    pub(super) fn loop_over_changes(&mut self) {
        use Word::{Add, Fold};
        self.store_table();
        for key in CHOSEN_KEYS {
            self.store_array(key);
        }
        self.sixteen_numbers();
        self.block(|writer| {
            writer.emit(&[Add]);
            let change = writer.choices.pick(&[Self::change_chosen_array, Self::change_row_in_variable]);
            change(writer);
        });
        self.emit(&[Fold]);
    }

    /// A loop that changes a nested row. In the last round that may go back to another place.
    pub(super) fn loop_over_nested_row(&mut self) {
        use Word::{Add, Append, Dup, Fold, Less, Load, Number, Store, Swap};
        let place = Number(NUMBER_KEYS[0]);
        self.store_cube();
        self.sixteen_numbers();
        self.emit(&[Dup, Word::Join, Number(9), Append]);
        self.block(|writer| {
            writer.emit(&[Dup, Number(9), Less, place, Swap, Store, Add]);
            writer.change_nested_row(&[place, Load]);
        });
        self.emit(&[Fold]);
    }

    /// A loop with a branch that goes both ways, and moves numbers between two variables and the stack.
    pub(super) fn loop_with_two_variables(&mut self) {
        use Word::{Add, Close, Dup, Fold, Greater, IfElse, Load, Number, Open, Store, Subtract, Swap};
        let [first, second] = NUMBER_KEYS.map(Number);
        self.emit(&[first, Number(5), Store, second, Number(8), Store]);
        self.sixteen_numbers();
        self.emit(&[Dup, Word::Join, Open, Dup, Number(1), Greater, Open, second, first, Load, Store]);
        self.phrase(&[&[Dup, first, Swap, Store], &[first, Number(3), Store]]);
        self.emit(&[Close, Open, Close, IfElse, Add]);
        // This much work keeps the end of the round from being copied into each arm.
        self.emit(&[first, Load, Add, second, Load, Subtract, first, Load, Add].repeat(2));
        self.emit(&[Close, Fold]);
        self.stored.extend(NUMBER_KEYS);
    }

    /// A loop that changes a long array while its key still holds it. Another key may keep an old version.
    pub(super) fn loop_over_long_array(&mut self) {
        use Word::{Add, Close, Divide, Dup, Fold, IfElse, Join, Load, Multiply, Number, Open, Put, Rot3};
        use Word::{Store, Subtract, Swap};
        let remainder = |by| [Dup, Dup, Number(by), Divide, Number(by), Multiply, Subtract];
        let [long, old] = LONG_KEYS.map(Number);
        self.emit(&[long]);
        self.sixteen_numbers();
        self.emit(&[Dup, Join].repeat(4));
        self.phrase(&[&[], CHANGE_OF_STORAGE]);
        self.emit(&[Store, old, long, Load, Store]);
        self.sixteen_numbers();
        self.emit(&[Dup, Join]);
        self.block(|writer| {
            let keep = [old, long, Load, Store];
            writer.emit(&[Add]);
            writer.phrase(&[
                &[],
                &keep,
                &[&remainder(3)[..], &[Open, Close, Open], &keep, &[Close, IfElse]].concat(),
            ]);
            writer.emit(&[&[Dup], &remainder(97)[..], &[long, Load, Rot3, Put]].concat());
            if writer.choices.one_in(2) {
                writer.changes();
            }
            writer.emit(&[EMPTY_CALL, &[long, Swap, Store]].concat());
        });
        self.emit(&[Fold]);
        for key in [long, old] {
            self.emit(&[key, Load, Open, Swap, Subtract, Close, Fold]);
        }
    }

    /// Changes an array a few times. It does not get shorter.
    fn changes(&mut self) {
        use Word::{Add, Append, ArrPop, Gather, Join, Mark, Number, Put};
        for _ in 0..self.choices.between(1..=3) {
            match self.choices.pick(&[Append, Put, ArrPop, Join]) {
                ArrPop => self.emit(&[ArrPop, Number(1), Add, Append]),
                Join => self.emit(&[Mark, Number(1), Number(2), Gather, Join]),
                change => self.put_or_append(change),
            }
        }
    }

    fn change_row(&mut self) {
        let change = self.choices.pick(&[Word::Put, Word::Put, Word::Append]);
        self.put_or_append(change);
    }

    fn put_or_append(&mut self, change: Word) {
        self.number();
        if self.load(&[FUNCTION_KEY]) {
            self.emit(&[Word::Exec]);
        }
        if change == Word::Put {
            self.index();
        }
        self.emit(&[change]);
    }

    fn array_in_either_storage(&mut self) {
        self.array();
        self.phrase(&[&[], &[], &[], CHANGE_OF_STORAGE]);
    }

    fn store_array(&mut self, key: u16) {
        if !self.stored.contains(&key) {
            self.emit(&[Word::Number(key)]);
            self.array_in_either_storage();
            self.emit(&[Word::Store]);
            self.stored.push(key);
        }
    }

    fn table(&mut self) {
        use Word::{Dup, Gather, Mark};
        self.emit(&[Mark]);
        self.array_in_either_storage();
        self.array_in_either_storage();
        self.phrase(&[&[Gather], &[Gather], &[Dup, Gather]]);
    }

    fn store_cube(&mut self) {
        if !self.stored.contains(&CUBE_KEY) {
            self.emit(&[Word::Number(CUBE_KEY), Word::Mark]);
            self.table();
            self.emit(&[Word::Dup, Word::Gather, Word::Store]);
            self.stored.push(CUBE_KEY);
        }
    }

    fn store_table(&mut self) {
        if !self.stored.contains(&TABLE_KEY) {
            self.emit(&[Word::Number(TABLE_KEY)]);
            self.table();
            self.emit(&[Word::Store]);
            self.stored.push(TABLE_KEY);
        }
    }
}
