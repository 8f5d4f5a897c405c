//! Loops that pass nested arrays to functions, which change them and give them back.
//!
//! An array of depth 1 holds numbers. Any other holds arrays that are one less deep. Each has at least two elements.

use super::{NUMBER_KEYS, Writer};
use crate::dialect::generate::common::RUNTIME_ERROR;
use crate::dialect::pokelang::word::Word;

const MAX_DEPTH: u16 = 3;
/// This key and the depth give the key of a variable for arrays of that depth.
const VARIABLES: u16 = 12;
const STATE_KEY: u16 = 16;
/// It holds 0 in most rounds, and otherwise 1.
const INDEX_KEY: u16 = 17;
const FIRST_FUNCTION_KEY: u16 = 30;
const ZERO: &str = "1 dup -";

impl Writer<'_, '_> {
    pub(super) fn loop_over_nested_arrays(&mut self) {
        let (depth, number) = (self.choices.between(1..=MAX_DEPTH), NUMBER_KEYS[0]);
        for depth in 1..=depth {
            self.write(&format!("{}", VARIABLES + depth));
            self.nested_array(depth);
            self.write("store");
        }
        self.write(&format!("{STATE_KEY} {} load store", VARIABLES + depth));
        self.sixteen_numbers();
        self.write(&format!("dup join 9 append {{ dup 3 > {INDEX_KEY} swap store + dup {number} swap store"));
        self.stored.push(number);
        self.write(&format!("{STATE_KEY} {STATE_KEY} load"));
        self.budget = self.words.len() + self.choices.between(10..=90);
        for _ in 0..self.choices.between(1..=3) {
            self.change_nested(depth);
        }
        self.write("store");
        if self.choices.one_in(2) {
            let depth = self.choices.between(1..=depth);
            self.write(&format!("{} load", VARIABLES + depth));
            self.subtract_elements(depth);
        }
        self.write(&format!("}} fold {STATE_KEY} load"));
        self.subtract_elements(depth);
    }

    fn nested_array(&mut self, depth: u16) {
        self.write("[");
        if depth == 1 {
            self.literal();
            self.literal();
        } else {
            self.nested_array(depth - 1);
            if self.choices.one_in(3) {
                self.write("dup");
            } else {
                self.nested_array(depth - 1);
            }
        }
        self.write("]");
    }

    /// Takes an array, and mixes its numbers into the number below it.
    fn subtract_elements(&mut self, depth: u16) {
        let depth = usize::from(depth);
        self.write(&format!("{} swap - {}", "{ ".repeat(depth), "} fold ".repeat(depth)));
    }

    /// Replaces the array on top by another of that depth.
    fn change_nested(&mut self, depth: u16) {
        let (variable, [i, j]) = (VARIABLES + depth, [(); 2].map(|()| self.small_index()));
        match self.pick(13) {
            0..=3 if depth > 1 => {
                self.write(&format!("dup {i} get"));
                for _ in 0..self.choices.between(1..=2) {
                    self.change_nested(depth - 1);
                }
                let place = if self.choices.one_in(6) { j } else { i };
                self.write(&format!("{place} put"));
            }
            4 => {
                let load = format!("{variable} load");
                self.write(&format!("{variable} swap store {load} {load} {j} get {i} put"));
                if self.choices.one_in(2) {
                    self.write(&format!("{load} {i} get {j} put"));
                } else {
                    self.write(&format!("dup {i} get {j} put {load} {i} get {i} put"));
                }
            }
            5 | 6 => self.change_in_function(depth),
            7 => self.write(&format!("dup {variable} swap store")),
            // Only the run knows whether the second change is to the same row.
            11 if depth > 1 => {
                self.write(&format!("dup {variable} swap store"));
                self.nested_array(depth - 1);
                self.write(&format!("{ZERO} put dup {INDEX_KEY} load get 1 put"));
            }
            8 => {
                self.write("dup len 2 > { arrpop pop");
                self.change_nested(depth);
                self.write("} { } ifelse");
            }
            10 => {
                self.write(&format!("{variable} swap store [ {variable} load {i} get"));
                if depth > 1 {
                    self.change_nested(depth - 1);
                }
                self.write(&format!("{variable} load {j} get ]"));
            }
            // In most rounds, nothing else holds the array that is mapped.
            9 if depth > 1 => {
                self.write(&format!(
                    "{{ }} map {INDEX_KEY} load {{ dup {variable} swap store }} {{ }} ifelse {{"
                ));
                self.change_nested(depth - 1);
                self.write("} map");
            }
            9 => self.write("arrpop 1 + append"),
            choice => {
                self.element(depth - 1);
                self.write(&if choice > 8 { "append".to_owned() } else { format!("{i} put") });
            }
        }
    }

    /// Each function has a key of its own, as long as there are numbers for that.
    fn change_in_function(&mut self, depth: u16) {
        let (key, variable) = (FIRST_FUNCTION_KEY + self.functions % 100, VARIABLES + depth);
        self.functions += 1;
        self.write(&format!("{key} {{ {variable} swap store {variable} load"));
        self.change_nested(depth);
        // A function this long is not copied into its caller.
        let padding = self.choices.pick(&[0, 0, 64]);
        self.write(&format!("{} }} store {key} load", "skip ".repeat(padding)));
        self.phrase(&[&[Word::Exec], &[Word::Exec], &[Word::Exec], &[Word::Skip, Word::Exec]]);
    }

    fn element(&mut self, depth: u16) {
        match self.choices.below(3) {
            0 if depth > 0 => self.write(&format!("{} load", VARIABLES + depth)),
            _ if depth > 0 => self.nested_array(depth),
            0 => self.literal(),
            _ => self.write(&format!("{} load", NUMBER_KEYS[0])),
        }
    }

    fn small_index(&mut self) -> String {
        match self.choices.below(4) {
            0 => ZERO.to_owned(),
            1 => "1".to_owned(),
            2 if self.choices.sometimes(RUNTIME_ERROR, 12) => format!("{INDEX_KEY} load 2 *"),
            _ => format!("{INDEX_KEY} load"),
        }
    }

    /// Takes PokeStack.
    pub(super) fn write(&mut self, text: &str) {
        let word = |name: &str| name.parse().map(Word::Number).ok().or_else(|| Word::named(name));
        self.words.extend(text.split_whitespace().map(|name| word(name).expect("a word of PokeStack")));
    }
}
