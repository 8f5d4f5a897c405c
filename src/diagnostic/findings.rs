use super::{Category, Claim, Diagnostic, Message, Rule, Severity};
use crate::source::Span;

/// The findings about one program.
#[derive(Clone, Debug, Default, PartialEq, Eq)]
#[non_exhaustive]
pub struct Report {
    /// In the order of the text.
    pub diagnostics: Vec<Diagnostic>,
    /// How many more there are. Each rule keeps only its first findings, so that memory is bounded.
    pub omitted: usize,
}

impl Report {
    /// Whether nothing was found.
    pub fn is_empty(&self) -> bool {
        self.len() == 0
    }

    /// The number of findings, omitted ones included.
    pub fn len(&self) -> usize {
        self.diagnostics.len() + self.omitted
    }
}

/// How far to look. Each scope includes those before it.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub(crate) enum Scope {
    /// What makes a program invalid, which under `--strict` includes the rules of the game.
    Validity,
    Analysis,
    Portability,
}

/// Collects findings while a dialect looks at a program.
pub(crate) struct Findings<'a> {
    report: Report,
    scope: Scope,
    strict: bool,
    invalid: bool,
    gave_up: bool,
    max_per_rule: usize,
    counts: Vec<(&'static Rule, usize)>,
    /// Decides on the findings that leave a program valid.
    is_wanted: &'a dyn Fn(&Rule, Span) -> bool,
}

impl<'a> Findings<'a> {
    pub(crate) const DEFAULT_MAX_PER_RULE: usize = 1000;

    pub(crate) fn new(
        scope: Scope,
        strict: bool,
        max_per_rule: usize,
        is_wanted: &'a dyn Fn(&Rule, Span) -> bool,
    ) -> Self {
        Self {
            report: Report::default(),
            scope,
            strict,
            invalid: false,
            gave_up: false,
            max_per_rule,
            counts: Vec::new(),
            is_wanted,
        }
    }

    /// Keeps only what makes a program invalid.
    pub(crate) fn invalid_only(strict: bool) -> Self {
        Self::new(Scope::Validity, strict, Self::DEFAULT_MAX_PER_RULE, &|_, _| false)
    }

    /// Keeps nothing but the verdict, for callers that want a resolved program alone.
    pub(crate) fn discarding() -> Self {
        Self::new(Scope::Validity, false, 0, &|_, _| false)
    }

    /// Records a finding. `message` is called only if the finding is kept, so costly work such as
    /// the search for near misses belongs inside it.
    pub(crate) fn report(&mut self, rule: &'static Rule, span: Span, message: impl FnOnce() -> Message) {
        let invalidates =
            !rule.category.is_optional() || (self.strict && rule.category == Category::GameRule);
        self.invalid |= invalidates;
        let is_in_scope = rule.category != Category::Portability || self.covers(Scope::Portability);
        if !(invalidates || is_in_scope && (self.is_wanted)(rule, span)) {
            return;
        }
        if self.count(rule) > self.max_per_rule {
            self.report.omitted += 1;
            return;
        }
        let message = message();
        debug_assert!(message.fixes.iter().all(|fix| rule.fixes.allows(fix)), "{}: {message:?}", rule.name);
        let always_fails = matches!(message.claim, Some(Claim::AlwaysFails(_) | Claim::FailsWithout(_)));
        let severity = if invalidates || always_fails { Severity::Error } else { Severity::Warning };
        self.report.diagnostics.push(Diagnostic { rule, severity, span, message });
    }

    /// Whether to do the work of `scope`.
    pub(crate) fn covers(&self, scope: Scope) -> bool {
        scope <= self.scope
    }

    /// Records that an analysis stopped early, so that a missing finding proves nothing.
    pub(crate) fn give_up(&mut self) {
        self.gave_up = true;
    }

    pub(crate) fn has_given_up(&self) -> bool {
        self.gave_up
    }

    pub(crate) fn is_strict(&self) -> bool {
        self.strict
    }

    /// Whether the program has a meaning, as far as it was looked at.
    pub(crate) fn is_valid(&self) -> bool {
        !self.invalid
    }

    pub(crate) fn into_report(mut self) -> Report {
        self.report.diagnostics.sort_by_key(|diagnostic| diagnostic.span.start);
        self.report
    }

    fn count(&mut self, rule: &'static Rule) -> usize {
        let known = self.counts.iter().position(|&(counted, _)| std::ptr::eq(counted, rule));
        let index = known.unwrap_or_else(|| {
            self.counts.push((rule, 0));
            self.counts.len() - 1
        });
        self.counts[index].1 += 1;
        self.counts[index].1
    }
}
