//! What each keyword and function does, in a line.

use crate::dialect::pokepl::names::{Function, Unary};

/// Keywords that stand together, such as `SAME NAME AS`.
pub(super) struct Phrase {
    pub(super) words: &'static str,
    pub(super) usage: &'static str,
    pub(super) meaning: &'static str,
}

/// The longer of two phrases that share a word comes first.
pub(super) static PHRASES: &[Phrase] = &[
    phrase("SAME NAME AS", "a SAME NAME AS b", "Holds if two strings are equal."),
    phrase("SAME LEVEL AS", "a SAME LEVEL AS b", "Holds if two numbers are equal."),
    phrase("SAME AS", "a SAME AS b", "Holds if two values have one type and are equal."),
    phrase("STRONGER THAN", "a STRONGER THAN b", "Holds if the first number is the greater."),
    phrase("WEAKER THAN", "a WEAKER THAN b", "Holds if the first number is the smaller."),
    phrase("LEVELED UP", "POKEMON LEVELED UP", "Adds 1 to a variable that holds a number."),
    phrase("WILD", "WILD POKEMON APPEARED", "Declares a variable or, with FAINTED, removes it."),
    phrase("APPEARED", "WILD POKEMON APPEARED", "Declares a variable, which has no value yet."),
    phrase("FAINTED", "WILD POKEMON FAINTED", "Removes a variable, so that it can appear again."),
    phrase("NAME", "NAME POKEMON \"text\"", "Gives a variable a string."),
    phrase("LEVEL", "LEVEL POKEMON 5", "Gives a variable a number."),
    phrase("LIKE", "LEVEL POKEMON LIKE value", "Assigns a variable or an expression, not just a literal."),
    phrase("USED", "POKEMON USED FUNCTION", "Calls a function on a variable."),
    phrase("ON", "POKEMON USED FUNCTION ON value", "Gives a function its argument."),
    phrase("IS", "IS condition?", "Runs the lines up to its OKAY if the condition holds."),
    phrase("BATTLE", "BATTLE condition", "Repeats the lines up to its OKAY while the condition holds."),
    phrase("OKAY", "OKAY", "Ends the innermost IS or BATTLE."),
    phrase("FIGHT", "FIGHT", "Goes back to the condition of the innermost BATTLE."),
    phrase("RUN", "RUN", "Leaves the innermost BATTLE."),
    phrase("WITH", "a WITH b", "Adds two numbers."),
    phrase("LESS", "a LESS b", "Subtracts the second number from the first."),
    phrase("BY", "a BY b", "Multiplies two numbers."),
    phrase("OVER", "a OVER b", "Divides the first number by the second, keeping the fraction."),
    phrase("JOIN", "a JOIN b", "Puts two strings together."),
    phrase("NOT", "NOT condition", "Holds if the condition does not."),
    phrase(
        "AND",
        "condition AND condition",
        "Holds if both do. The second is tested only if the first holds.",
    ),
    phrase(
        "OR",
        "condition OR condition",
        "Holds if either does. The second is tested only if the first fails.",
    ),
];

pub(super) fn meaning_of(function: Function) -> &'static str {
    match function {
        Function::Growl => "Prints the variable's value and a newline.",
        Function::Substitute => "Reads a line of input into the variable, as a string.",
        Function::Roar => "Replaces the content of the named file with the variable's value.",
        Function::Unary(Unary::Conversion) => "Reads a string as a number. A number stays as it is.",
        Function::Unary(Unary::Transform) => "Writes a number as a string. A string stays as it is.",
        Function::Unary(Unary::Cut) => "Rounds a number down.",
        Function::Unary(Unary::Fly) => "Rounds a number up.",
        Function::Unary(Unary::Clamp) => "Rounds to the nearest whole number, and a half away from zero.",
        Function::Unary(Unary::Metronome) => "Draws a whole number from 0 to the value, both included.",
        Function::Unary(Unary::Mimic) => "Reads the named file into the variable, as a string.",
    }
}

const fn phrase(words: &'static str, usage: &'static str, meaning: &'static str) -> Phrase {
    Phrase { words, usage, meaning }
}
