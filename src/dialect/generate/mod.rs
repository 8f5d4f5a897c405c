//! What a dialect provides for the differential tester.
//!
//! A *construct* is a name for anything that an interpreter can get wrong on its own: an operation,
//! a special case of one, or a spelling. A generator is asked to avoid some, and does its best. What
//! counts is what is then read back from the program.

mod choices;
pub(crate) mod common;

use std::ops::Range;

pub(crate) use choices::{Choices, Size};

use super::Frontend;
use crate::options::RunOptions;
use crate::runtime::Outcome;
use crate::syntax::Tree;

/// Makes, reads and shrinks random programs.
pub(crate) trait Generate: Frontend {
    fn vocabulary(self) -> Vocabulary;

    /// A valid program, whatever the choices.
    fn generate(self, choices: &mut Choices<'_>) -> Sample;

    /// The constructs of a valid program, in any order, whether they ran or not. The caller adds
    /// those that the interpreter reported, and the [`common`] ones.
    fn constructs_in(
        self,
        tree: &Tree<'_, Self::Kind>,
        program: &Self::Program,
        outcome: &Outcome,
    ) -> Vec<&'static str>;

    /// A law for what all engines share, with random operands.
    fn law(self, choices: &mut Choices<'_>) -> Law;

    /// For a language whose text cannot lose a part without upsetting the rest.
    fn smaller_programs(self, _program: &Self::Program) -> Candidates {
        Candidates { count: 0, write: Box::new(|_| None) }
    }

    /// A title and a short form of the program, if its text is hard to read.
    fn short_form(self, _program: &Self::Program) -> Option<(&'static str, String)> {
        None
    }
}

/// A dialect's constructs. Of those in a shrunk program, the one that comes last in these fields is
/// taken for the cause. A name may come twice, and its first place counts.
pub(crate) struct Vocabulary {
    /// What it takes to print anything at all.
    pub(crate) basic: &'static [&'static str],
    /// What mostly serves to set up or to show another construct.
    pub(crate) supporting: &'static [&'static str],
    /// Every name that the reference interpreter passes to `Runtime::completed`.
    pub(crate) operations: Vec<&'static str>,
    pub(crate) special_cases: &'static [&'static str],
    pub(crate) spellings: &'static [&'static str],
    /// The basic constructs that print nothing, and so may be brought into any program that is shrunk.
    pub(crate) fillers: &'static [&'static str],
}

/// A generated program with its input and settings.
#[derive(Clone, Debug)]
pub(crate) struct Sample {
    pub(crate) text: String,
    /// The same program in another spelling, so with the same canonical form.
    pub(crate) respelt: String,
    pub(crate) input: Vec<u8>,
    /// The tester sets the engine, the seed and the step limit.
    pub(crate) options: RunOptions,
}

/// Two valid programs that must print the same, and both succeed or both fail.
pub(crate) struct Law {
    pub(crate) name: &'static str,
    pub(crate) programs: [String; 2],
    pub(crate) input: String,
}

/// Programs to try while shrinking, the boldest cuts first. Each is written only when it is needed.
pub(crate) struct Candidates {
    pub(crate) count: usize,
    pub(crate) write: Box<dyn Fn(usize) -> Option<String>>,
}

impl Candidates {
    pub(crate) fn new<T: 'static>(edits: Vec<T>, apply: impl Fn(&T) -> Option<String> + 'static) -> Self {
        Self { count: edits.len(), write: Box::new(move |index| apply(&edits[index])) }
    }
}

/// The runs that are worth cutting out of `count` items: all, halves, quarters, and so on to single ones.
pub(crate) fn runs_to_cut(count: usize) -> impl Iterator<Item = Range<usize>> {
    /// Runs this short start anywhere, since a statement may be a few items at any offset.
    const SHORT_RUN: usize = 4;
    /// Beyond this many places for a run, a text is too large to be worth shorter runs.
    const MAX_PLACES: usize = 2000;
    let shorter = |&length: &usize| {
        if length <= SHORT_RUN { length.checked_sub(1) } else { Some((length / 2).max(SHORT_RUN)) }
    };
    let lengths = std::iter::successors(Some(count), shorter);
    lengths.take_while(move |&length| length > 0 && count / length <= MAX_PLACES).flat_map(move |length| {
        let step = if length <= SHORT_RUN { 1 } else { length };
        (1..=count).rev().step_by(step).map(move |end| end.saturating_sub(length)..end)
    })
}
