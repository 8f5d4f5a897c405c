//! The words that the original interpreter runs otherwise, and their findings.

use super::abstract_state::{AbstractState, Object, Sharing};
use crate::diagnostic::{Findings, Message};
use crate::dialect::pokelang::program::Program;
use crate::dialect::pokelang::rules::{NOT_PORTABLE, UNSHARED_LOAD};
use crate::dialect::pokelang::word::Word;

/// Up to here, a double holds every integer.
const MAX_EXACT_DOUBLE: u64 = 1 << 53;

pub(super) enum Difference {
    /// It changes a loaded array, whose key is loaded again before anything is stored there.
    UnsharedLoad {
        key: i64,
        later_load: u32,
    },
    /// It gives the first number of a calculation that is too large for a double.
    InexactNumber,
    Division,
    /// It gives what is on top of the stack when the program ends.
    LeftOnStack,
}

impl Difference {
    /// The difference that shows at the word at `index`, and the word that causes it. `known` holds
    /// after the word, which took `second` and `top`.
    #[inline]
    pub(super) fn of(
        program: &Program,
        index: u32,
        [_, second, top]: &[Object; 3],
        known: &AbstractState,
    ) -> Option<(u32, Self)> {
        let is_exact =
            |object: &Object| object.shape.constant().is_some_and(|it| it.unsigned_abs() <= MAX_EXACT_DOUBLE);
        let is_from_exact_numbers = match program.at(index).word {
            Word::Load => {
                let key = top.shape.constant()?;
                let Sharing::ChangedBy(change) = known.dictionary.load(Some(key))?.sharing else {
                    return None;
                };
                return Some((change, Self::UnsharedLoad { key, later_load: index }));
            }
            Word::Integer(_) => true,
            Word::Add | Word::Subtract | Word::Multiply => is_exact(second) && is_exact(top),
            _ => false,
        };
        (is_from_exact_numbers && !is_exact(known.objects.last()?)).then_some((index, Self::InexactNumber))
    }

    pub(super) fn report(&self, program: &Program, index: u32, findings: &mut Findings<'_>) {
        let rule = if matches!(self, Self::UnsharedLoad { .. }) { &UNSHARED_LOAD } else { &NOT_PORTABLE };
        findings.report(rule, program.at(index).span, || {
            let title = program.title(index);
            match *self {
                Self::UnsharedLoad { key, later_load } => Message::new(format!(
                    "{title} changes only a copy of the array under the key {key}, and the key is loaded again before that copy is stored"
                ))
                .related(program.at(later_load).span, "so this loads the array without the change")
                .help(format!("put the changed array back with {}, unless the copy is meant", program.title_of(Word::Store)))
                .note("the original interpreter shares a loaded array with the dictionary, so it sees the change"),
                Self::InexactNumber => {
                    Message::new(format!("{title} gives a number beyond 2^53, which the original interpreter rounds"))
                }
                Self::Division => Message::new(format!("{title} multiplies in the original interpreter"))
                    .help("divide by subtracting in a loop"),
                Self::LeftOnStack => Message::new(
                    "this is left on the stack at the end, which the original interpreter does not print",
                )
                .help(format!(
                    "print a number with {}, or drop it with {}",
                    program.title_of(Word::OutI),
                    program.title_of(Word::Pop)
                )),
            }
        });
    }
}
