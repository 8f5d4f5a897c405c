//! Places as JavaScript counts them, in UTF-16 units.

use serde::{Deserialize, Serialize};
use serde_json::{Value, json};

use crate::diagnostic::{Diagnostic, Fix};
use crate::source::{LineIndex, Span};

#[derive(Clone, Copy, Deserialize, Serialize)]
pub(super) struct Range {
    pub(super) from: u32,
    pub(super) to: u32,
}

pub(super) struct Offsets<'s> {
    /// The offset after each character outside ASCII, in bytes and in units. It starts with zeros.
    wide_ends: Vec<(u32, u32)>,
    text: &'s str,
    lines: LineIndex<'s>,
}

impl<'s> Offsets<'s> {
    pub(super) fn new(text: &'s str) -> Self {
        let mut wide_ends = vec![(0, 0)];
        let mut surplus = 0;
        for (at, c) in text.char_indices().filter(|(_, c)| !c.is_ascii()) {
            surplus += c.len_utf8() - c.len_utf16();
            wide_ends.push(((at + c.len_utf8()) as u32, (at + c.len_utf8() - surplus) as u32));
        }
        Self { wide_ends, text, lines: LineIndex::new(text) }
    }

    pub(super) fn in_units(&self, offset: u32) -> u32 {
        let (bytes, units) = self.wide_ends[self.wide_ends.partition_point(|end| end.0 <= offset) - 1];
        units + (offset - bytes)
    }

    pub(super) fn in_bytes(&self, offset: u32) -> u32 {
        let (bytes, units) = self.wide_ends[self.wide_ends.partition_point(|end| end.1 <= offset) - 1];
        self.text.floor_char_boundary(bytes.saturating_add(offset - units) as usize) as u32
    }

    pub(super) fn range(&self, span: Span) -> Range {
        Range { from: self.in_units(span.start), to: self.in_units(span.end) }
    }

    /// `object` with the keys `from` and `to` added.
    pub(super) fn at(&self, span: Span, mut object: Value) -> Value {
        let Range { from, to } = self.range(span);
        (object["from"], object["to"]) = (from.into(), to.into());
        object
    }

    pub(super) fn line(&self, offset: u32) -> usize {
        self.lines.position(offset).0
    }

    pub(super) fn finding(&self, found: &Diagnostic) -> Value {
        let fix = |fix: &Fix| {
            let edits: Value =
                fix.edits().iter().map(|edit| self.at(edit.span, json!({ "insert": edit.text }))).collect();
            json!({ "title": fix.title(), "safe": fix.is_safe(), "edits": edits })
        };
        let finding = json!({
            "severity": found.severity().name(),
            "rule": found.rule(),
            "message": found.message(),
            "help": found.help(),
            "line": self.line(found.span().start),
            "fixes": found.fixes().iter().map(fix).collect::<Value>(),
        });
        self.at(found.span(), finding)
    }
}
