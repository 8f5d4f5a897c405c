//! Unified diffs.

use std::time::Duration;

use clap::builder::styling::Style;
use similar::{ChangeTag, TextDiff};

use super::console::{BAD, Console, GOOD, PLACE, paint};
use crate::diagnostic::Palette;
use crate::headroom;
use crate::limit::Limit;
use crate::source::printable;

#[derive(Clone, Copy)]
pub(crate) struct DiffStyle {
    pub(crate) palette: Palette,
    /// Leave CRLF as it is, for `patch`. Otherwise a CR is shown like any control character.
    pub(crate) keeps_crlf: bool,
}

impl DiffStyle {
    /// For changes to a file, on standard output.
    pub(crate) fn for_patch(console: &Console) -> Self {
        Self { palette: console.palette, keeps_crlf: !console.is_terminal }
    }

    /// Empty if the texts are equal.
    pub(crate) fn diff(self, names: [&str; 2], old: &str, new: &str) -> Result<String, Limit> {
        /// After this the diff is still right, but no longer the shortest.
        const PATIENCE: Duration = Duration::from_secs(2);
        if old == new {
            return Ok(String::new());
        }
        headroom::ensure([old, new].map(working_bytes).iter().sum())?;
        let mut drawn = format!("--- {}\n+++ {}\n", printable(names[0]), printable(names[1]));
        let diff = TextDiff::configure().timeout(PATIENCE).diff_lines(old, new);
        for hunk in diff.unified_diff().iter_hunks() {
            drawn += &paint(self.palette, PLACE, &hunk.header().to_string());
            drawn.push('\n');
            for change in hunk.iter_changes() {
                drawn += &self.line(change.tag(), change.value());
            }
        }
        Ok(drawn)
    }

    fn line(self, tag: ChangeTag, line: &str) -> String {
        let (content, ending) = match line.strip_suffix('\n') {
            Some(content) if self.keeps_crlf && content.ends_with('\r') => line.split_at(content.len() - 1),
            Some(content) => (content, "\n"),
            None if line.ends_with('\r') => (line, "\n"),
            None => (line, "\n\\ No newline at end of file\n"),
        };
        let style = match tag {
            ChangeTag::Delete => BAD,
            ChangeTag::Insert => GOOD,
            ChangeTag::Equal => Style::new(),
        };
        paint(self.palette, style, &format!("{tag}{}", printable(content))) + ending
    }
}

/// The memory for comparing the lines of a text, and for drawing them.
fn working_bytes(text: &str) -> usize {
    3 * text.len() + 96 * memchr::memchr2_iter(b'\n', b'\r', text.as_bytes()).count()
}
