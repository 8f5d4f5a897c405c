//! What a wiki, a chat or a listing puts around a program, and the text without it.

mod blocks;
mod marks;

use std::borrow::Cow;

pub(crate) use blocks::{CodeBlock, code_blocks};
pub(crate) use marks::{MarkKind, Marks};

use super::{Span, lines};

/// Enough for numbers in a fence in a quotation, and invisible characters too.
pub(crate) const MAX_LAYERS: usize = 5;

/// A file's text with any wrapping cut out. It can turn places in one into places in the other.
pub(crate) struct Unwrapped<'s> {
    file: &'s str,
    text: Cow<'s, str>,
    /// In order. Each runs to the start of the next. There are none if nothing was cut.
    pieces: Vec<Piece>,
    frame: Option<Frame>,
    /// What a new line must start with in the file, apart from a number.
    line_prefix: String,
    /// Where the file has line numbers.
    line_numbers: Vec<Span>,
}

/// Where a stretch of the text starts, in the text and in the file.
struct Piece {
    in_text: u32,
    in_file: u32,
}

/// What formatting keeps of a code block and the prose around it.
#[derive(Clone)]
struct Frame {
    before: String,
    margin: String,
    after: String,
}

impl<'s> Unwrapped<'s> {
    pub(crate) fn whole(file: &'s str) -> Self {
        Self {
            file,
            text: Cow::Borrowed(file),
            pieces: Vec::new(),
            frame: None,
            line_prefix: String::new(),
            line_numbers: Vec::new(),
        }
    }

    pub(crate) fn file(&self) -> &'s str {
        self.file
    }

    pub(crate) fn text(&self) -> &str {
        &self.text
    }

    pub(crate) fn is_whole(&self) -> bool {
        self.pieces.is_empty()
    }

    pub(crate) fn is_in_block(&self) -> bool {
        self.frame.is_some()
    }

    pub(crate) fn line_prefix(&self) -> &str {
        &self.line_prefix
    }

    pub(crate) fn line_numbers(&self) -> &[Span] {
        &self.line_numbers
    }

    pub(crate) fn without_marks(&self, marks: &Marks) -> Self {
        let mut inner = self.without(marks.spans.iter().copied());
        match marks.kind {
            MarkKind::Quote(depth) => inner.line_prefix += &"> ".repeat(depth),
            MarkKind::Number => inner.line_numbers.extend(marks.spans.iter().map(|&span| self.in_file(span))),
        }
        inner
    }

    pub(crate) fn inside(&self, block: CodeBlock) -> Self {
        let (text, content) = (self.text(), block.content);
        let margin = &text[block.margin.range()];
        let margins = lines(&text[content.range()]).map(|(span, line)| {
            let start = content.start + span.start;
            Span::new(start, start + blocks::margin_length(line, margin) as u32)
        });
        let (before, after) = (Span::new(0, content.start), Span::new(content.end, text.len() as u32));
        let mut inner = self.without([before].into_iter().chain(margins).chain([after]));
        inner.line_prefix += margin;
        inner.frame = Some(Frame {
            before: text[before.range()].to_owned(),
            margin: margin.to_owned(),
            after: text[after.range()].to_owned(),
        });
        inner
    }

    /// Cuts out more of the text. The `cuts` are in order.
    pub(crate) fn without(&self, cuts: impl IntoIterator<Item = Span>) -> Self {
        let (mut text, mut pieces) = (String::new(), Vec::new());
        let mut cuts = cuts.into_iter().filter(|cut| cut.start < cut.end).peekable();
        let first = cuts.next_if(|cut| cut.start == 0).map_or(0, |cut| cut.end);
        let mut done = first;
        for cut in cuts.chain([Span::empty_at(self.text.len() as u32)]) {
            for kept in self.fragments_in_file(Span::new(done, cut.start)) {
                pieces.push(Piece { in_text: text.len() as u32, in_file: kept.start });
                text += &self.file[kept.range()];
            }
            done = cut.end;
        }
        if pieces.is_empty() {
            pieces.push(Piece { in_text: 0, in_file: self.start_in_file(first) });
        }
        Self {
            file: self.file,
            text: Cow::Owned(text),
            pieces,
            frame: self.frame.clone(),
            line_prefix: self.line_prefix.clone(),
            line_numbers: self.line_numbers.clone(),
        }
    }

    /// `code` in place of the text, inside the file's code block if there is one. Marks are left out.
    pub(crate) fn framed(&self, code: String) -> String {
        let Some(Frame { before, margin, after }) = &self.frame else { return code };
        let mut framed = before.clone();
        let mut done = 0;
        for (span, line) in lines(&code) {
            framed += &code[done..span.range().start];
            framed += if line.is_empty() { margin.trim_end() } else { margin };
            done = span.range().start;
        }
        framed + &code[done..] + after
    }

    /// The place in the file of something that starts at `offset`: after any wrapping there.
    pub(crate) fn start_in_file(&self, offset: u32) -> u32 {
        let piece = self.pieces[..self.pieces.partition_point(|piece| piece.in_text <= offset)].last();
        piece.map_or(offset, |piece| piece.in_file + (offset - piece.in_text))
    }

    /// The place in the file of something that ends at `offset`: before any wrapping there.
    pub(crate) fn end_in_file(&self, offset: u32) -> u32 {
        offset.checked_sub(1).map_or_else(|| self.start_in_file(0), |last| self.start_in_file(last) + 1)
    }

    #[inline]
    pub(crate) fn in_file(&self, span: Span) -> Span {
        if self.is_whole() {
            return span;
        }
        let start = self.start_in_file(span.start);
        Span::new(start, self.end_in_file(span.end).max(start))
    }

    /// The stretches of the file that make up `span`, without the wrapping between them.
    pub(crate) fn fragments_in_file(&self, span: Span) -> impl Iterator<Item = Span> {
        let later = &self.pieces[self.pieces.partition_point(|piece| piece.in_text <= span.start)..];
        let ends = later.iter().map(|piece| piece.in_text).take_while(move |&end| end < span.end);
        let mut start = span.start;
        ends.chain([span.end]).filter_map(move |end| {
            let fragment = Span::new(std::mem::replace(&mut start, end), end);
            (fragment.start < fragment.end).then(|| self.in_file(fragment))
        })
    }

    /// The offset in the text of a place in the file. Within wrapping, it is the place of the cut.
    pub(crate) fn in_text(&self, offset: u32) -> u32 {
        if self.is_whole() {
            return offset;
        }
        let next = self.pieces.partition_point(|piece| piece.in_file <= offset);
        let end = self.pieces.get(next).map_or(self.text.len() as u32, |piece| piece.in_text);
        self.pieces[..next].last().map_or(0, |piece| end.min(piece.in_text + (offset - piece.in_file)))
    }
}

/// Every zero-width character and soft hyphen.
pub(crate) fn invisible_characters(text: &str) -> impl Iterator<Item = Span> {
    // These are their first bytes in UTF-8.
    memchr::memchr3_iter(0xc2, 0xe2, 0xef, text.as_bytes()).filter_map(|at| {
        let c = text[at..].chars().next().filter(|&c| is_invisible(c))?;
        Some(Span::from(at..at + c.len_utf8()))
    })
}

fn is_invisible(c: char) -> bool {
    matches!(c, '\u{ad}' | '\u{200b}'..='\u{200f}' | '\u{2060}'..='\u{2064}' | '\u{feff}')
}

fn is_blank(c: char) -> bool {
    matches!(c, ' ' | '\t' | '\u{a0}') || is_invisible(c)
}
