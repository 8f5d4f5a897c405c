//! Names the accident of pasting that made a text invalid, in place of the errors that follow from it.

use super::literal_around;
use crate::diagnostic::{Category, Diagnostic, Edit, Findings, Fix, Message, Report, Scope, general};
use crate::dialect::{Dialect, Resemblance};
use crate::document::Document;
use crate::source::wrapping::{MarkKind, Marks};
use crate::source::{LineIndex, Span, lines};

/// Each repair that is tried costs a parse, and nobody pastes a program that is longer than this.
const MAX_REPAIRED_BYTES: usize = 1 << 20;
/// A shorter line was not wrapped for want of space.
const MIN_WRAPPED_COMMENT_COLUMNS: usize = 50;

impl Document<'_> {
    /// The report for the user: with places in the file, and only the cause if pasting went wrong.
    pub(in crate::document) fn explain(&self, report: Report) -> Report {
        let is_invalid =
            |found: &Diagnostic| matches!(found.rule.category, Category::Syntax | Category::Invalid);
        let may_have_cause = self.dialect != Dialect::PaRappa && report.diagnostics.iter().any(is_invalid);
        let cause = may_have_cause.then(|| self.cause.get_or_init(|| self.find_cause()).clone()).flatten();
        self.code()
            .report_in_file(cause.map_or(report, |cause| Report { diagnostics: vec![cause], omitted: 0 }))
    }

    fn find_cause(&self) -> Option<Diagnostic> {
        let text = self.code().text();
        if let Some(binary) = binary_data(text) {
            return Some(binary);
        }
        let (span, message) = self.stray_block().or_else(|| {
            let invalid = InvalidText::new(self).filter(|_| text.len() <= MAX_REPAIRED_BYTES)?;
            invalid
                .colour_codes()
                .or_else(|| invalid.html_entities())
                .or_else(|| invalid.uneven_marks())
                .or_else(|| invalid.title())
                .or_else(|| invalid.wrapped_line())
        })?;
        Some(Diagnostic::error(&general::BAD_PASTE, span, message))
    }

    fn stray_block(&self) -> Option<(Span, Message)> {
        match self.wrapping_blocks()[..] {
            [] => None,
            [unclosed] => {
                let message = Message::new("this fence or `<pre>` tag has no partner")
                    .help("put one on a line of its own before the program and one after it, or use none")
                    .fix(Fix::unsafe_edit("remove it", unclosed.opening, ""));
                Some((unclosed.opening, message))
            }
            [first, second, ..] => {
                let message = Message::new("the file has several code fences or `<pre>` elements, so it is unclear which is the program")
                    .label("the second")
                    .related(first.opening, "the first")
                    .help("keep only the one with the program, or give each program a file of its own");
                Some((second.opening, message))
            }
        }
    }

    /// Counts what makes the program invalid, but words only the first errors.
    fn first_errors(&self) -> Report {
        let mut findings = Findings::new(Scope::Validity, false, 1, &|_, _| false);
        self.parsed().check(&mut findings);
        findings.into_report()
    }
}

fn binary_data(text: &str) -> Option<Diagnostic> {
    const CHARS_TO_READ: usize = 8192;
    const MIN_CONTROLS: usize = 4;
    // An escape character may start a colour code.
    let is_binary = |&(_, c): &(usize, char)| c.is_ascii_control() && !c.is_whitespace() && c != '\x1b';
    let mut controls = text.char_indices().take(CHARS_TO_READ).filter(is_binary);
    let (first, _) = controls.next()?;
    controls.nth(MIN_CONTROLS - 2)?;
    let message = Message::new("this is a binary file, not the text of a program")
        .label("the first byte that no text has")
        .help("if it is a document or an archive, save the program in it as plain text");
    Some(Diagnostic::error(&general::BINARY_FILE, Span::from(first..first + 1), message))
}

/// Guesses at causes. A guess counts only if its repair does away with errors.
struct InvalidText<'d> {
    document: &'d Document<'d>,
    text: &'d str,
    lines: LineIndex<'d>,
    errors: Report,
    first_bad_line: usize,
}

/// What is still wrong after a repair.
struct Remainder {
    errors: usize,
    first_bad_line: usize,
}

impl<'d> InvalidText<'d> {
    fn new(document: &'d Document<'d>) -> Option<Self> {
        let (text, errors) = (document.code().text(), document.first_errors());
        let lines = LineIndex::new(text);
        let first_bad_line = lines.line_of(errors.diagnostics.first()?.span.start);
        Some(Self { document, text, lines, errors, first_bad_line })
    }

    fn colour_codes(&self) -> Option<(Span, Message)> {
        let code = |(at, start): (usize, &str)| {
            let numbers = &self.text[at + start.len()..];
            let rest =
                numbers.trim_start_matches(|c: char| c.is_ascii_digit() || c == ';').strip_prefix('m')?;
            Some(Edit::new(Span::from(at..self.text.len() - rest.len()), ""))
        };
        let edits: Vec<Edit> = self.text.match_indices("\x1b[").filter_map(code).collect();
        let first = edits.first()?.span;
        let fix = Fix::unsafe_edits("remove the colour codes", edits);
        let message = Message::new("this is a terminal's colour code")
            .help("the program was saved from coloured output; save it as plain text");
        (self.after(&fix)?.errors < self.errors.len()).then_some((first, message.fix(fix)))
    }

    fn html_entities(&self) -> Option<(Span, Message)> {
        let edits: Vec<Edit> =
            self.text.match_indices('&').filter_map(|(at, _)| entity(self.text, at)).collect();
        let literals = edits.first().map(|_| self.document.parsed().literals())?;
        let first = edits.iter().find(|edit| literal_around(&literals, edit.span.start).is_none())?.clone();
        let fix = Fix::safe_edits("replace each HTML entity with its character", edits);
        let left = self.after(&fix)?;
        let message = Message::new(format!(
            "`{}` is an HTML entity for `{}`",
            &self.text[first.span.range()],
            first.text
        ))
        .help("the program was copied from the source of a web page; write the characters themselves")
        .fix(fix.safe_only_if(left.errors == 0));
        (left.errors < self.errors.len() || left.first_bad_line > self.first_bad_line)
            .then_some((first.span, message))
    }

    fn uneven_marks(&self) -> Option<(Span, Message)> {
        let marks = Marks::find(self.text)?;
        let odd_line = marks.odd_line?;
        let (problem, title) = match marks.kind {
            MarkKind::Quote(_) => {
                ("most lines are quoted with `>`, but this one is not", "remove the quote marks")
            }
            MarkKind::Number => (
                "the lines are numbered, but this one does not have the next number",
                "remove the line numbers",
            ),
        };
        let fix = Fix::unsafe_edits(title, marks.spans.iter().map(|&mark| Edit::new(mark, "")).collect());
        let left = self.after(&fix)?;
        let message =
            Message::new(problem).help("marks are passed over only if every line has the right one");
        (left.errors < self.errors.len()).then_some((odd_line, message.fix(fix)))
    }

    fn title(&self) -> Option<(Span, Message)> {
        let dialect = self.document.dialect;
        let marker = dialect.comment_marker()?;
        let title = &self.text[..dialect.start_below_title(self.text)?];
        let last_line = self.lines.line_of(title.len() as u32) - 1;
        let is_prose = |line: &str| !line.trim().is_empty() && !line.trim_start().starts_with(marker);
        let prose: Vec<(Span, &str)> = lines(title).filter(|(_, line)| is_prose(line)).collect();
        if self.first_bad_line > last_line || prose.iter().any(|(_, line)| self.is_like_code(line)) {
            return None;
        }
        let edits = prose.iter().map(|(line, _)| Edit::new(Span::empty_at(line.start), format!("{marker} ")));
        let fix = Fix::unsafe_edits("make it a comment", edits.collect());
        let message = Message::new("the text above the program looks like a title, but it is not a comment")
            .help(format!("start each line of it with `{marker}`"));
        let span = prose.first()?.0.to(prose.last()?.0);
        self.is_only_cure(&fix, last_line).then_some((span, message.fix(fix)))
    }

    /// The first error is in either half of such a line.
    fn wrapped_line(&self) -> Option<(Span, Message)> {
        let has_syntax_error =
            self.errors.diagnostics.iter().any(|error| error.rule.category == Category::Syntax);
        let heads = [Some(self.first_bad_line), self.first_bad_line.checked_sub(1)];
        heads.into_iter().flatten().filter(|_| has_syntax_error).find_map(|line| {
            let [head, tail] = [line, line + 1].map(|line| self.trimmed_line(line));
            let (head, tail) = (head?, tail?);
            // Joined to a comment, any mistake would go away.
            let is_comment =
                self.document.parsed().comments().iter().any(|comment| comment.touches(head.end));
            let is_short = self.lines.position(head.end).1 <= MIN_WRAPPED_COMMENT_COLUMNS;
            if is_comment && (is_short || self.is_like_code(&self.text[tail.range()])) {
                return None;
            }
            let fix = Fix::unsafe_edit("join the lines", Span::new(head.end, tail.start), " ");
            let message = Message::new("this looks like the rest of the line above, which was wrapped")
                .related(head, "the line starts here")
                .help("join the two lines");
            self.is_only_cure(&fix, line).then_some((tail, message.fix(fix)))
        })
    }

    fn trimmed_line(&self, line: usize) -> Option<Span> {
        let span = self.lines.line_span(line);
        let rest = self.text[span.range()].trim_ascii_start();
        let start = span.range().end - rest.len();
        (!rest.is_empty()).then(|| Span::from(start..start + rest.trim_ascii_end().len()))
    }

    fn is_like_code(&self, line: &str) -> bool {
        line.trim_end().ends_with(';') || self.document.resemblance(line) > Resemblance::None
    }

    /// Whether `fix` leaves no error up to `line`, and the dialect has no fix of its own that does.
    /// Where the cause is just one of several errors, naming it would only hide the others.
    fn is_only_cure(&self, fix: &Fix, line: usize) -> bool {
        let is_cured = |left: Remainder| {
            left.errors == 0 || (left.errors + 1 < self.errors.len() && left.first_bad_line > line)
        };
        // Without a join, the same text reaches one line further.
        let joined = fix.edits().iter().filter(|edit| edit.span.start < edit.span.end).count();
        let own_fix = self.errors.diagnostics[0].best_fix().filter(|own| own.edits() != fix.edits());
        self.after(fix).is_some_and(is_cured)
            && own_fix.and_then(|own| self.after(own)).is_none_or(|left| left.first_bad_line <= line + joined)
    }

    fn after(&self, fix: &Fix) -> Option<Remainder> {
        let repaired = fix.apply(self.text);
        let document = Document::parse(&repaired, self.document.dialect).ok()?;
        // A syntax error hides the unknown names around it, so it could pass for a gain.
        if document.has_syntax_errors() && !self.document.has_syntax_errors() {
            return None;
        }
        let errors = document.code().report_in_file(document.first_errors());
        let first =
            errors.diagnostics.first().map(|error| LineIndex::new(&repaired).line_of(error.span.start));
        Some(Remainder { errors: errors.len(), first_bad_line: first.unwrap_or(usize::MAX) })
    }
}

/// The edit that decodes the HTML entity at `at`, if there is one.
fn entity(text: &str, at: usize) -> Option<Edit> {
    const MAX_NAME_BYTES: usize = 10;
    let length = text[at + 1..].bytes().take(MAX_NAME_BYTES).position(|byte| byte == b';')?;
    let character = match &text[at + 1..][..length] {
        "lt" => '<',
        "gt" => '>',
        "amp" => '&',
        "quot" => '"',
        "apos" => '\'',
        "nbsp" => '\u{a0}',
        "eacute" => 'é',
        "Eacute" => 'É',
        "lsquo" => '‘',
        "rsquo" => '’',
        "ldquo" => '“',
        "rdquo" => '”',
        name => {
            let number = name.strip_prefix('#')?;
            let (digits, radix) = number.strip_prefix(['x', 'X']).map_or((number, 10), |hex| (hex, 16));
            char::from_u32(u32::from_str_radix(digits, radix).ok()?)?
        }
    };
    Some(Edit::new(Span::from(at..at + length + 2), character))
}
