//! Checking, less the findings that options and comments silence.

use super::Document;
use super::allow::AllowComments;
use crate::diagnostic::{Findings, Report, Rule, Scope};
use crate::options::CheckOptions;
use crate::source::Span;

impl Document<'_> {
    /// What makes the program invalid or, if nothing does, what analysis finds.
    pub fn check(&self, options: &CheckOptions) -> Report {
        let comments = AllowComments::new(self.code().text(), self.parsed());
        let is_ignored = |rule: &Rule| options.ignore.iter().any(|name| name == rule.name);
        let is_wanted = |rule: &Rule, span: Span| !comments.silence(rule, span) && !is_ignored(rule);
        let scope = if options.portable { Scope::Portability } else { Scope::Analysis };
        let mut findings = Findings::new(scope, options.strict, options.max_per_rule, &is_wanted);
        self.parsed().check(&mut findings);
        if findings.is_valid() {
            comments.report_faults(options, &mut findings);
        }
        self.explain(findings.into_report())
    }

    /// As the dialect reports them, even where pasting is their cause.
    pub(crate) fn syntax_errors(&self) -> Report {
        let mut findings = Findings::invalid_only(false);
        self.parsed().report_syntax(&mut findings);
        self.code().report_in_file(findings.into_report())
    }

    pub(crate) fn has_syntax_errors(&self) -> bool {
        let mut findings = Findings::discarding();
        self.parsed().report_syntax(&mut findings);
        !findings.is_valid()
    }

    pub(super) fn is_valid(&self) -> bool {
        let mut findings = Findings::discarding();
        self.parsed().check(&mut findings);
        findings.is_valid()
    }
}
