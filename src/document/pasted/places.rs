//! Turns the places that a dialect names, which are in the unwrapped text, into places in the file.

use std::io;

use crate::diagnostic::{Claim, Diagnostic, Edit, Fix, Report};
use crate::dialect::assist::{Completions, Highlight, Hint, Hover, OutlineItem, Symbol};
use crate::document::folds::Fold;
use crate::document::{Assistant, Document};
use crate::runtime::{Observer, TraceStep};
use crate::source::wrapping::Unwrapped;
use crate::source::{Span, count_line_breaks};

/// Such a fix has an edit for every line, so one report offers only a few of them.
const MAX_FIXES_THAT_REMOVE_NUMBERS: usize = 20;

const LINE_BREAKS: [char; 2] = ['\n', '\r'];

impl Unwrapped<'_> {
    pub(in crate::document) fn report_in_file(&self, mut report: Report) -> Report {
        if self.is_whole() {
            return report;
        }
        let mut numbers_removed = 0;
        for Diagnostic { span, message, .. } in &mut report.diagnostics {
            *span = self.in_file(*span);
            for (related, _) in &mut message.related {
                *related = self.in_file(*related);
            }
            if let Some(Claim::AlwaysFails(place) | Claim::NeverRuns(place)) = &mut message.claim {
                *place = self.in_file(*place);
            }
            let fixes = message.fixes.iter().filter_map(|fix| self.fix_in_file(fix, &mut numbers_removed));
            message.fixes = fixes.collect();
        }
        report
    }

    /// A fix that adds, joins or removes lines would put line numbers out of order, so it removes them.
    fn fix_in_file(&self, fix: &Fix, numbers_removed: &mut usize) -> Option<Fix> {
        let mut title = fix.title().to_owned();
        let mut edits: Vec<Edit> = fix.edits().iter().map(|edit| self.edit_in_file(edit)).collect();
        if !self.line_numbers().is_empty() && fix.edits().iter().any(|edit| self.changes_lines(edit)) {
            *numbers_removed += 1;
            if *numbers_removed > MAX_FIXES_THAT_REMOVE_NUMBERS {
                return None;
            }
            let is_left = |number: &&Span| {
                let earlier = &edits[..edits.partition_point(|edit| edit.span.start <= number.start)];
                !earlier.last().is_some_and(|edit| edit.span.covers(**number))
            };
            let left: Vec<Span> = self.line_numbers().iter().filter(is_left).copied().collect();
            edits.extend(left.into_iter().map(|number| Edit::new(number, "")));
            title += ", and remove the line numbers";
        }
        Some(Fix::safe_edits(title, edits).safe_only_if(fix.is_safe()))
    }

    /// Gives each new line the marks that the others have, and keeps a closing fence on its own line.
    fn edit_in_file(&self, edit: &Edit) -> Edit {
        if !self.changes_lines(edit) {
            return Edit::new(self.in_file(edit.span), &edit.text);
        }
        let Span { start, end } = edit.span;
        // An edit at the start of a line replaces that line's marks too. It is worked out as if it
        // began with the line break before it.
        let borrowed_break = if self.starts_line(start) { "\n" } else { "" };
        let mut text = [borrowed_break, &edit.text].concat();
        let is_before_next_line = (self.starts_line(end) && text.ends_with('\n'))
            || (end as usize == self.text().len() && (self.starts_line(end) || end == 0));
        let last_break = if is_before_next_line { "\n" } else { "" };
        text.truncate(text.strip_suffix(last_break).map_or(text.len(), str::len));
        let text = text.replace('\n', &format!("\n{}", self.line_prefix())) + last_break;
        let start = if self.starts_line(start) { self.end_in_file(start) } else { self.start_in_file(start) };
        let end = if is_before_next_line { self.end_in_file(end) } else { self.start_in_file(end) };
        Edit::new(Span::new(start, end), &text[borrowed_break.len()..])
    }

    fn changes_lines(&self, edit: &Edit) -> bool {
        let rest = &self.text()[edit.span.range().start..];
        let fills_empty_line = self.text().is_empty()
            || (self.starts_line(edit.span.start) && (rest.is_empty() || rest.starts_with(LINE_BREAKS)));
        fills_empty_line || edit.text.contains('\n') || self.text()[edit.span.range()].contains(LINE_BREAKS)
    }

    /// Whether a line other than the first starts at `offset`.
    fn starts_line(&self, offset: u32) -> bool {
        self.text()[..offset as usize].ends_with(LINE_BREAKS)
    }

    /// The offset in the text of a cursor in the file, unless it stands within the wrapping.
    fn cursor_in_text(&self, cursor: u32) -> Option<u32> {
        let offset = self.in_text(cursor);
        (self.start_in_file(offset) == cursor || self.end_in_file(offset) == cursor).then_some(offset)
    }

    fn span_in_text(&self, span: Span) -> Span {
        Span::new(self.in_text(span.start), self.in_text(span.end))
    }
}

/// Passes on the steps of a run with their places in the file.
pub(in crate::document) struct FileObserver<'a> {
    pub(in crate::document) code: &'a Unwrapped<'a>,
    pub(in crate::document) observer: &'a mut dyn Observer,
}

#[deny(clippy::missing_trait_methods)]
impl Observer for FileObserver<'_> {
    fn stops_before(&self, span: Span) -> bool {
        self.observer.stops_before(self.code.in_file(span))
    }

    fn started(&mut self, span: Span) {
        self.observer.started(self.code.in_file(span));
    }

    fn completed(&mut self, span: Span, construct: &'static str) {
        self.observer.completed(self.code.in_file(span), construct);
    }

    fn ran_instruction(&mut self, name: &'static str) {
        self.observer.ran_instruction(name);
    }

    fn wants_trace(&self) -> bool {
        self.observer.wants_trace()
    }

    fn traced(&mut self, step: &TraceStep) -> io::Result<()> {
        self.observer.traced(&TraceStep { span: self.code.in_file(step.span), ..step.clone() })
    }
}

impl Assistant for Document<'_> {
    fn highlights(&self) -> Vec<(Span, Highlight)> {
        let highlights = self.parsed().highlights().into_iter();
        highlights.map(|(span, highlight)| (self.code().in_file(span), highlight)).collect()
    }

    fn hover(&self, offset: u32) -> Option<Hover> {
        let hover = self.parsed().hover(self.code().cursor_in_text(offset)?)?;
        Some(Hover { span: self.code().in_file(hover.span), ..hover })
    }

    fn completions(&self, offset: u32) -> Completions {
        let code = self.code();
        let completions = code.cursor_in_text(offset).map(|offset| self.parsed().completions(offset));
        completions
            .map(|completions| Completions { typed: code.in_file(completions.typed), ..completions })
            .filter(|completions| completions.typed.touches(offset))
            .unwrap_or_default()
    }

    fn outline(&self) -> Vec<OutlineItem> {
        let in_file = |span| self.code().in_file(span);
        let items = self.parsed().outline().into_iter();
        items
            .map(|item| OutlineItem { span: in_file(item.span), name_span: in_file(item.name_span), ..item })
            .collect()
    }

    fn folds(&self) -> Vec<Fold> {
        // Wrapping within the program adds no line, so only those before it count.
        let above = count_line_breaks(&self.text()[..self.code().start_in_file(0) as usize]);
        let folds = self.parsed().folds().into_iter();
        folds
            .map(|fold| Fold {
                first_line: above + fold.first_line,
                last_line: above + fold.last_line,
                ..fold
            })
            .collect()
    }

    fn hints(&self, within: Span) -> Vec<Hint> {
        let hints = self.parsed().hints(self.code().span_in_text(within)).into_iter();
        hints.map(|hint| Hint { offset: self.code().start_in_file(hint.offset), ..hint }).collect()
    }

    fn symbol(&self, offset: u32) -> Option<Symbol> {
        let symbol = self.parsed().symbol(self.code().cursor_in_text(offset)?)?;
        Some(moved(&symbol, |span| self.code().in_file(span)))
    }

    fn rename(&self, symbol: &Symbol, name: &str) -> Result<Vec<Edit>, String> {
        let code = self.code();
        let edits = self.parsed().rename(&moved(symbol, |span| code.span_in_text(span)), name)?;
        if code.is_whole() {
            return Ok(edits);
        }
        let fix = code.fix_in_file(&Fix::safe_edits("", edits), &mut 0);
        Ok(fix.map(|fix| fix.edits().to_vec()).unwrap_or_default())
    }
}

fn moved(symbol: &Symbol, place: impl Fn(Span) -> Span) -> Symbol {
    Symbol {
        span: place(symbol.span),
        definition: place(symbol.definition),
        mentions: symbol.mentions.iter().copied().map(place).collect(),
    }
}
