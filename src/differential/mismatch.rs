use std::fmt;

use super::Symptom;
use crate::options::RunOptions;

/// A promise that a trial showed to be broken.
#[derive(Clone, Debug)]
pub(crate) struct Mismatch {
    pub(crate) oracle: Oracle,
    /// One sentence without the program's details, so that shrinking can tell the same fault again.
    pub(crate) problem: String,
    /// What shows it, such as both outcomes, under a title each.
    pub(crate) evidence: Vec<(&'static str, String)>,
    /// The options that it took, if they are not the trial's own.
    pub(crate) options: Option<Box<RunOptions>>,
    /// Only for another interpreter.
    pub(crate) symptom: Option<Box<Symptom>>,
}

/// What found a [`Mismatch`].
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub(crate) enum Oracle {
    Engines,
    Tree,
    Formatter,
    Checker,
    Pasted,
    Generator,
    Law,
    Panic,
    /// Another interpreter was compared with the reference.
    Against,
}

impl Mismatch {
    pub(crate) fn new(oracle: Oracle, problem: impl Into<String>) -> Self {
        Self { oracle, problem: problem.into(), evidence: Vec::new(), options: None, symptom: None }
    }

    pub(crate) fn showing(mut self, title: &'static str, text: impl Into<String>) -> Self {
        self.evidence.push((title, text.into()));
        self
    }

    /// Whether `other`, from the same or a smaller program, can be the same fault.
    pub(crate) fn is_like(&self, other: &Self) -> bool {
        self.has_problem_of(other, Symptom::continues_in)
    }

    /// Whether `other`, from any program, shows in the same way.
    pub(crate) fn fails_like(&self, other: &Self) -> bool {
        self.has_problem_of(other, Symptom::resembles)
    }

    fn has_problem_of(&self, other: &Self, are_alike: fn(&Symptom, &Symptom) -> bool) -> bool {
        let symptoms = self.symptom.as_ref().zip(other.symptom.as_ref());
        self.oracle == other.oracle
            && self.problem == other.problem
            && symptoms.is_none_or(|(this, that)| are_alike(this, that))
    }
}

impl fmt::Display for Mismatch {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        writeln!(f, "{}", self.problem)?;
        self.evidence.iter().try_for_each(|(title, text)| writeln!(f, "-- {title}\n{text}"))
    }
}

impl Oracle {
    pub(crate) fn name(self) -> &'static str {
        match self {
            Self::Engines => "engines",
            Self::Tree => "tree",
            Self::Formatter => "formatter",
            Self::Checker => "checker",
            Self::Pasted => "pasted",
            Self::Generator => "generator",
            Self::Law => "law",
            Self::Panic => "panic",
            Self::Against => "against",
        }
    }
}
