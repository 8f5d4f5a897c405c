//! The comments that silence rules. Each covers its line, and every statement that touches that line.

mod directive;
#[cfg(test)]
mod tests;

use std::cell::Cell;
use std::ops::Range;

use directive::{Directive, all_rules, rules_named};
use rustc_hash::FxHashMap;

use super::{AnyParsed, Document, Parse};
use crate::diagnostic::{Category, Findings, Message, Rule, Scope, general, near_misses};
use crate::options::CheckOptions;
use crate::source::{Encoding, LineIndex, Span, abridge};

pub(super) struct AllowComments<'t> {
    text: &'t str,
    /// In order, each with what it covers.
    directives: Vec<(Directive, Coverage)>,
    /// For each name in lower case, what it is allowed in, and whether it silenced a finding there.
    /// The spans are in order and do not overlap.
    allowed: FxHashMap<String, Vec<(Span, Cell<bool>)>>,
}

#[derive(Clone)]
struct Coverage {
    /// Whole lines, without the last line ending.
    lines: Span,
    /// The indices of the statements in them.
    statements: Range<usize>,
}

impl<'t> AllowComments<'t> {
    pub(super) fn new(text: &'t str, parsed: &dyn AnyParsed) -> Self {
        let directives = directives(text, parsed).0;
        let mut allowed: FxHashMap<String, Vec<(Span, Cell<bool>)>> = FxHashMap::default();
        for (directive, coverage) in &directives {
            for name in &directive.names {
                let places = allowed.entry(text[name.range()].to_ascii_lowercase()).or_default();
                if places.last().is_none_or(|(last, _)| *last != coverage.lines) {
                    places.push((coverage.lines, Cell::new(false)));
                }
            }
        }
        Self { text, directives, allowed }
    }

    /// Whether a comment silences this finding. That comment then counts as used.
    pub(super) fn silence(&self, rule: &Rule, span: Span) -> bool {
        self.use_of(rule.name, span.start).inspect(|is_used| is_used.set(true)).is_some()
    }

    fn use_of(&self, name: &str, offset: u32) -> Option<&Cell<bool>> {
        let places = self.allowed.get(name)?;
        let (lines, is_used) = places[..places.partition_point(|(lines, _)| lines.start <= offset)].last()?;
        lines.touches(offset).then_some(is_used)
    }

    /// Call it once a valid program has been checked.
    pub(super) fn report_faults(&self, options: &CheckOptions, findings: &mut Findings<'_>) {
        for (directive, _) in &self.directives {
            if directive.names.is_empty() {
                findings.report(&general::INVALID_ALLOW, directive.head, || {
                    Message::new("this comment silences nothing, since it does not have the form of an `allow` comment")
                        .help("write `pokecheck: allow rule-name, other-rule`, and then any reason")
                });
            }
            for &name in &directive.names {
                self.report_name(name, options, findings);
            }
        }
    }

    fn report_name(&self, span: Span, options: &CheckOptions, findings: &mut Findings<'_>) {
        let name = &self.text[span.range()];
        match rules_named(name).max_by_key(|rule| rule.category.is_optional()) {
            None => findings.report(&general::INVALID_ALLOW, span, || unknown_rule(name, span)),
            Some(rule) if !rule.category.is_optional() => {
                findings.report(&general::INVALID_ALLOW, span, || {
                    Message::new(format!("an `allow` comment cannot silence `{name}`"))
                        .help("what makes a program invalid or ends its run is always reported")
                });
            }
            Some(rule) => {
                let is_unused = self.use_of(rule.name, span.start).is_some_and(|is_used| !is_used.get());
                if is_unused && was_checked(rule, options, findings) {
                    findings.report(&general::UNUSED_ALLOW, span, || {
                        Message::new(format!("this `allow` comment silences no `{name}` finding"))
                            .help("remove the name, or move the comment to the end of the finding's line")
                    });
                }
            }
        }
    }
}

fn unknown_rule(name: &str, span: Span) -> Message {
    let mut names: Vec<&str> =
        all_rules().filter(|rule| rule.category.is_optional()).map(|rule| rule.name).collect();
    names.sort_unstable();
    names.dedup();
    Message::new(format!("this `allow` comment names `{}`, but there is no such rule", abridge(name)))
        .help("commas part the names of rules; put a colon before a reason")
        .did_you_mean(span, &near_misses(name, &names))
}

fn was_checked(rule: &'static Rule, options: &CheckOptions, findings: &Findings<'_>) -> bool {
    // An editor sends text without its encoding, and other options may bring a comment's own findings.
    let is_general = general::ALL.contains(&rule);
    !is_general
        && !findings.has_given_up()
        && !options.ignore.iter().any(|name| name == rule.name)
        && (rule.category != Category::Portability || findings.covers(Scope::Portability))
}

/// The comments for `pokecheck` and, if there are any, the statements.
fn directives(text: &str, parsed: &dyn AnyParsed) -> (Vec<(Directive, Coverage)>, Vec<Span>) {
    let found: Vec<Directive> =
        parsed.comments().iter().filter_map(|&it| Directive::parse(text, it)).collect();
    if found.is_empty() {
        return (Vec::new(), Vec::new());
    }
    let (index, statements) = (LineIndex::new(text), parsed.statements());
    let mut directives: Vec<(Directive, Coverage)> = Vec::new();
    for directive in found {
        let shared = directives.last().map(|(_, last)| last).filter(|last| last.lines.covers(directive.head));
        let coverage = shared.cloned().unwrap_or_else(|| Coverage::of(directive.head, &index, &statements));
        directives.push((directive, coverage));
    }
    (directives, statements)
}

impl Coverage {
    /// Widens the comment's line until no statement reaches beyond it.
    fn of(comment: Span, index: &LineIndex<'_>, statements: &[Span]) -> Self {
        let mut lines = line_at(index, comment.start);
        let mut first = statements.partition_point(|statement| statement.start < lines.start);
        let mut end = first;
        while first > 0 && statements[first - 1].end > lines.start {
            first -= 1;
            if statements[first].start < lines.start {
                lines.start = line_at(index, statements[first].start).start;
            }
        }
        let mut reach = statements[first..end].last().map_or(0, |last| last.end);
        loop {
            if reach > lines.end {
                lines.end = line_at(index, reach).end;
            }
            let Some(next) = statements.get(end).filter(|next| next.start < lines.end) else { break };
            (reach, end) = (next.end, end + 1);
        }
        Self { lines, statements: first..end }
    }
}

fn line_at(index: &LineIndex<'_>, offset: u32) -> Span {
    index.line_span(index.line_of(offset))
}

/// `formatted`, but as they were written where formatting would change what a comment covers.
pub(super) fn keep_coverage(document: &Document<'_>, formatted: String) -> String {
    let text = document.code().text();
    let (before, old_statements) = directives(text, document.parsed());
    if old_statements.is_empty() {
        return formatted;
    }
    // A result that is cut short or wrong is for the caller to refuse.
    let Ok(parsed) = document.dialect.perform(Parse(&formatted, Encoding::Utf8)) else {
        return formatted.clone();
    };
    let (after, new_statements) = directives(&formatted, parsed.as_ref());
    drop(parsed);
    if old_statements.len() != new_statements.len() {
        return formatted;
    }
    let (old_index, new_index) = (LineIndex::new(text), LineIndex::new(&formatted));
    let (mut result, mut done) = (String::new(), 0);
    for ((_, old), (_, new)) in before.iter().zip(&after) {
        if old.statements.is_empty() || old.statements == new.statements {
            continue;
        }
        let replaced = lines_with(&old.statements, &new_statements, &new_index);
        if done <= replaced.start {
            result += &formatted[done..replaced.start];
            result += &text[lines_with(&old.statements, &old_statements, &old_index)];
            done = replaced.end;
        }
    }
    result + &formatted[done..]
}

/// The lines of these statements. It starts right after the line of the statement before them, since a
/// formatter may move a comment from inside a statement to above it.
fn lines_with(chosen: &Range<usize>, statements: &[Span], index: &LineIndex<'_>) -> Range<usize> {
    let end_of_line = |statement: usize| line_at(index, statements[statement].end).range().end;
    chosen.start.checked_sub(1).map_or(0, end_of_line)..end_of_line(chosen.end - 1)
}
