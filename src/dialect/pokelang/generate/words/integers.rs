//! Loops whose integers outgrow 64 bits.

use super::{NUMBER_KEYS, TWO_TO_THE_32, Writer};
use crate::dialect::pokelang::word::Word;

/// Each turns 2³² into an operand.
const OPERANDS: [&str; 9] =
    ["", "15 +", "2 / dup *", "2 / dup * 3 +", "pop 7", "dup *", "dup *", "dup * 13 -", "dup dup * *"];

impl Writer<'_, '_> {
    /// A loop whose arithmetic meets small integers and big ones in turn.
    pub(super) fn loop_with_big_numbers(&mut self) {
        use Word::{Add, Close, Divide, Dup, Fold, Gather, Greater, Mark, Multiply, Number, Open, Subtract};
        self.emit(&[Mark, Number(1)]);
        self.edge();
        self.emit(&[Dup, Multiply, Number(4), Gather]);
        self.emit(&[Dup, Word::Join].repeat(4));
        self.emit(&[Open, Number(9), Subtract, Number(3), Divide]);
        self.phrase(&[&[], &[Dup, Multiply], &[Number(1), Greater]]);
        self.emit(&[Add, Close, Fold]);
    }

    /// A loop like a hash or a random generator, whose state is a remainder of a product.
    pub(super) fn loop_with_wide_state(&mut self) {
        let [state, copy] = NUMBER_KEYS;
        self.write(&format!("{state} 5 store {copy} 6 store"));
        self.stored.extend(NUMBER_KEYS);
        self.sixteen_numbers();
        self.write(&format!("dup join {{ {state} load +"));
        self.with_operand("# * 9 +");
        for _ in 0..self.choices.between(1..=3) {
            let swap_with_copy = format!("dup {copy} load swap {copy} swap store +");
            let step = self.choices.pick(&[
                "# +",
                "# *",
                "# -",
                "# /",
                "dup +",
                "dup *",
                "dup # > { 3 + } { } ifelse",
                "dup # <= +",
                "dup # / # * - 1 +",
                "dup # / 3 * -",
                "dup 3 * swap # / # * -",
                "",
            ]);
            self.with_operand(if step.is_empty() { &swap_with_copy } else { step });
        }
        let remainder = self.choices.pick(&["dup # / # * -", "dup # / # swap * -"]);
        self.with_operand(remainder);
        self.write(&format!("dup {state} swap store"));
        let result = self.choices.pick(&["+", "# / +", "pop"]);
        self.with_operand(result);
        self.write(&format!("}} fold {state} load + {copy} load +"));
    }

    /// A loop with a branch that follows no pattern, and whose arms both make a big integer of a small one.
    pub(super) fn loop_with_wide_choice(&mut self) {
        let state = NUMBER_KEYS[0];
        self.write(&format!("{state} 5 store"));
        self.stored.push(state);
        self.sixteen_numbers();
        self.write(&format!("dup join dup join dup join {{ pop {state} load 37 * dup 101 / 101 * -"));
        self.write(&format!("dup {state} swap store 4 + dup 54 <"));
        for addend in [3, 5] {
            self.write("{");
            self.emit(&TWO_TO_THE_32);
            self.write(&format!("2 / dup * {addend} + * }}"));
        }
        self.write("ifelse + 1 + 2 + 3 + 4 + 5 + 6 + } fold");
    }

    /// Writes the words, with the same large number for each `#`.
    fn with_operand(&mut self, words: &str) {
        let operand = self.choices.pick(&OPERANDS);
        for (number, part) in words.split('#').enumerate() {
            if number > 0 {
                self.emit(&TWO_TO_THE_32);
                self.write(operand);
            }
            self.write(part);
        }
    }
}
