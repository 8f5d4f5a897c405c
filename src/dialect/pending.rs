//! Holds a dialect's place in the registry until its folder exists.
use super::assist::{Completions, Highlight, Hover};
use super::{Assist, Generate, Language, Resemblance, Sample};
use crate::diagnostic::{Findings, Rule};
use crate::options::{FormatOptions, RunOptions};
use crate::runtime::{Runtime, Stop};
use crate::source::Span;
use crate::syntax::{SyntaxKind, Tree, grammar::TooDeep};

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) struct Pending;
impl SyntaxKind for Pending {
    const ROOT: Self = Self;
    const UNKNOWN: Self = Self;
    const COMMENT: Option<Self> = None;
}
impl Language for Pending {
    type Kind = Self;
    type Program = ();
    type State = ();
    fn resemblance(self, _: &str) -> Resemblance {
        Resemblance::None
    }
    fn rules(self) -> &'static [&'static Rule] {
        &[]
    }
    fn parse(self, _: &str) -> Result<Tree<'_, Self>, TooDeep> {
        unimplemented!("this dialect")
    }
    fn syntax_errors(self, _: &Tree<'_, Self>, _: &mut Findings<'_>) {}
    fn resolve(self, _: &Tree<'_, Self>, _: &mut Findings<'_>) {}
    fn check(self, _: &Tree<'_, Self>, (): &(), _: &mut Findings<'_>) {}
    fn format(self, _: &Tree<'_, Self>, _: &FormatOptions) -> String {
        String::new()
    }
    fn same_program(self, _: &Tree<'_, Self>, _: &Tree<'_, Self>, _: &FormatOptions) -> bool {
        false
    }
    fn initial_state(self, (): &()) {}
    fn interpret(self, (): &(), (): &mut (), _: &RunOptions, _: &mut Runtime<'_>) -> Result<(), Stop> {
        Ok(())
    }
    fn describe(self, (): &(), (): &()) -> Vec<(String, String)> {
        Vec::new()
    }
}
impl Generate for Pending {
    fn constructs(self) -> Vec<&'static str> {
        Vec::new()
    }
    fn generate(self, _: &mut arbitrary::Unstructured<'_>) -> arbitrary::Result<Sample> {
        Err(arbitrary::Error::IncorrectFormat)
    }
}
impl Assist for Pending {
    fn highlights(self, _: &Tree<'_, Self>) -> Vec<(Span, Highlight)> {
        Vec::new()
    }
    fn hover(self, _: &Tree<'_, Self>, _: u32) -> Option<Hover> {
        None
    }
    fn completions(self, _: &Tree<'_, Self>, _: u32) -> Completions {
        Completions::default()
    }
}
