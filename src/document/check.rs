//! Checking, less the findings that options and comments silence.

use rustc_hash::FxHashSet;

use super::Parsed;
use crate::diagnostic::{Findings, Report, Rule};
use crate::dialect::Language;
use crate::options::CheckOptions;
use crate::source::{LineIndex, Span};

impl<L: Language> Parsed<'_, L> {
    pub(super) fn check(&self, options: &CheckOptions) -> Report {
        let allowances = std::cell::LazyCell::new(|| Allowances::new(self.tree.text(), self.tree.comments()));
        let is_wanted = |rule: &Rule, span: Span| {
            !options.ignore.iter().any(|name| name == rule.name) && !allowances.allows(rule, span)
        };
        let mut findings = Findings::new(options.strict, options.max_per_rule, &is_wanted);
        let program = self.resolve(&mut findings);
        if findings.is_valid() {
            self.language.check_game_rules(&self.tree, &program, &mut findings);
            self.language.check(&self.tree, &program, &mut findings);
        }
        findings.into_report()
    }
}

/// The comments that say `pokecheck: allow rule-name, other-rule`.
struct Allowances<'s> {
    /// Absent where no comment allows anything.
    lines: Option<LineIndex<'s>>,
    allowed: FxHashSet<(usize, String)>,
}

impl<'s> Allowances<'s> {
    fn new(text: &'s str, comments: &[Span]) -> Self {
        let mut lines = None;
        let mut allowed = FxHashSet::default();
        for comment in comments.iter().filter(|comment| text[comment.range()].contains(':')) {
            let content = text[comment.range()].to_ascii_lowercase();
            let Some((_, directive)) = content.split_once("pokecheck:") else { continue };
            let mut words =
                directive.split(|c: char| c == ',' || c.is_whitespace()).filter(|word| !word.is_empty());
            if words.next() == Some("allow") {
                let line = lines.get_or_insert_with(|| LineIndex::new(text)).line_of(comment.start);
                allowed.extend(words.map(|name| (line, name.to_owned())));
            }
        }
        Self { lines, allowed }
    }

    fn allows(&self, rule: &Rule, span: Span) -> bool {
        let line = self.lines.as_ref().map(|lines| lines.line_of(span.start));
        line.is_some_and(|line| self.allowed.contains(&(line, rule.name.to_owned())))
    }
}
