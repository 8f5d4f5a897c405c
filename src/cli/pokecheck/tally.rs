//! The closing count.

use crate::cli::console::counted;
use crate::diagnostic::{Diagnostic, Report};

#[derive(Default)]
pub(super) struct Tally {
    pub(super) failed_files: usize,
    files: usize,
    fixed: usize,
    findings: usize,
    safe_fixes: usize,
    unsafe_fixes: usize,
    /// Some findings were only counted, so their fixes are unknown.
    has_omitted: bool,
}

impl Tally {
    /// For one file, in which `report` is left after `fixed` fixes.
    pub(super) fn of(report: &Report, fixed: usize) -> Self {
        let offered = || report.diagnostics.iter().filter_map(Diagnostic::best_fix);
        Self {
            failed_files: 0,
            files: 1,
            fixed,
            findings: report.len(),
            safe_fixes: offered().filter(|fix| fix.is_safe()).count(),
            unsafe_fixes: offered().filter(|fix| !fix.is_safe()).count(),
            has_omitted: report.omitted > 0,
        }
    }

    pub(super) fn add(&mut self, other: &Self) {
        self.files += other.files;
        self.fixed += other.fixed;
        self.findings += other.findings;
        self.safe_fixes += other.safe_fixes;
        self.unsafe_fixes += other.unsafe_fixes;
        self.has_omitted |= other.has_omitted;
    }

    /// It suggests no fixes of a kind that has just been applied.
    pub(super) fn summary(&self, applied_safe: bool, applied_unsafe: bool) -> String {
        let mut parts = Vec::new();
        if self.files > 0 {
            let findings =
                if self.findings == 0 { "no findings".to_owned() } else { counted(self.findings, "finding") };
            let results =
                if self.fixed > 0 { format!("{} fixed, {findings} left", self.fixed) } else { findings };
            parts.push(format!("{} checked: {results}", counted(self.files, "file")));
        }
        let at_least = if self.has_omitted { "at least " } else { "" };
        if self.safe_fixes > 0 && !applied_safe {
            parts.push(format!("`--fix` can mend {at_least}{}", self.safe_fixes));
        }
        if self.unsafe_fixes > 0 && !applied_unsafe {
            let more = if self.safe_fixes + self.fixed > 0 { " more" } else { "" };
            parts.push(format!("`--fix --unsafe-fixes` can mend {at_least}{}{more}", self.unsafe_fixes));
        }
        if self.failed_files > 0 {
            parts.push(format!("{} could not be checked", counted(self.failed_files, "file")));
        }
        if parts.is_empty() { "no programs checked".to_owned() } else { parts.join("; ") }
    }
}
