//! Checking, less the findings that options and comments silence.

use std::collections::BTreeMap;

use rustc_hash::FxHashMap;

use super::Parsed;
use crate::diagnostic::{Findings, Report, Rule, Scope};
use crate::dialect::Language;
use crate::options::CheckOptions;
use crate::source::{LineIndex, Span};
use crate::syntax::Tree;

impl<L: Language> Parsed<'_, L> {
    pub(super) fn check(&self, options: &CheckOptions) -> Report {
        let allowances = std::cell::LazyCell::new(|| Allowances::new(self.language, &self.tree));
        let is_wanted = |rule: &Rule, span: Span| {
            !options.ignore.iter().any(|name| name == rule.name) && !allowances.allows(rule, span)
        };
        let scope = if options.portable { Scope::Portability } else { Scope::Analysis };
        let mut findings = Findings::new(scope, options.strict, options.max_per_rule, &is_wanted);
        let program = self.resolve(&mut findings);
        if findings.is_valid() {
            self.language.check(&self.tree, &program, &mut findings);
        }
        findings.into_report()
    }
}

/// The comments that say `pokecheck: allow rule-name, other-rule`.
struct Allowances<'s> {
    /// Absent where no comment allows anything.
    lines: Option<LineIndex<'s>>,
    /// For each rule, from the line of a comment to the first line that it covers. None overlap.
    allowed: FxHashMap<String, BTreeMap<usize, usize>>,
}

impl<'s> Allowances<'s> {
    fn new<L: Language>(language: L, tree: &Tree<'s, L::Kind>) -> Self {
        let (text, comments) = (tree.text(), tree.comments());
        let mut lines = None;
        let mut allowed: FxHashMap<_, BTreeMap<_, _>> = FxHashMap::default();
        for comment in comments.iter().filter(|comment| text[comment.range()].contains(':')) {
            let content = text[comment.range()].to_ascii_lowercase();
            let Some((_, directive)) = content.split_once("pokecheck:") else { continue };
            let mut words =
                directive.split(|c: char| c == ',' || c.is_whitespace()).filter(|word| !word.is_empty());
            if words.next() == Some("allow") {
                let lines = lines.get_or_insert_with(|| LineIndex::new(text));
                let line = lines.line_of(comment.start);
                let last =
                    tree.token_before(comment.start).filter(|last| lines.line_of(last.span().start) == line);
                let first_line = last
                    .and_then(|last| language.start_of_commented(last))
                    .map_or(line, |start| lines.line_of(start));
                for name in words {
                    let covered = allowed.entry(name.to_owned()).or_default();
                    let within = covered.split_off(&first_line);
                    covered.insert(line, within.into_values().fold(first_line, usize::min));
                }
            }
        }
        Self { lines, allowed }
    }

    fn allows(&self, rule: &Rule, span: Span) -> bool {
        let Some((lines, comments)) = self.lines.as_ref().zip(self.allowed.get(rule.name)) else {
            return false;
        };
        let line = lines.line_of(span.start);
        comments.range(line..).next().is_some_and(|(_, &first)| first <= line)
    }
}
