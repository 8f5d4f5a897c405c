use super::Diagnostic;
use crate::source::{LineEnding, Span};

/// A repair for one [`Diagnostic`].
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Fix {
    title: String,
    edits: Vec<Edit>,
    certain: bool,
}

/// New text for one span.
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct Edit {
    /// What goes. Empty for an insertion.
    pub span: Span,
    /// What comes, with LF for line breaks. Empty for a deletion.
    pub text: String,
}

impl Fix {
    /// What it does, in a few words.
    pub fn title(&self) -> &str {
        &self.title
    }

    /// Its changes, in order and without overlap.
    pub fn edits(&self) -> &[Edit] {
        &self.edits
    }

    /// Whether it is safe to apply without asking, as `pokecheck --fix` does.
    pub fn is_certain(&self) -> bool {
        self.certain
    }

    /// A certain fix.
    pub(crate) fn new(title: impl Into<String>, mut edits: Vec<Edit>) -> Self {
        edits.sort_by_key(|edit| edit.span);
        Self { title: title.into(), edits, certain: true }
    }

    /// A certain fix of one edit.
    pub(crate) fn replace(title: impl Into<String>, span: Span, text: impl Into<String>) -> Self {
        Self::new(title, vec![Edit::new(span, text)])
    }

    pub(crate) fn uncertain(mut self) -> Self {
        self.certain = false;
        self
    }

    /// `text` with this fix alone applied.
    pub(crate) fn apply(&self, text: &str) -> String {
        apply_edits(text, &self.edits)
    }

    /// Adds a space where a word takes the place of punctuation, and would join its neighbour in `text`.
    pub(super) fn keep_words_apart(&mut self, text: &str) {
        let is_word = char::is_alphanumeric;
        for edit in &mut self.edits {
            let range = edit.span.range();
            let (before, old, after) = (&text[..range.start], &text[range.clone()], &text[range.end..]);
            if before.ends_with(is_word) && edit.text.starts_with(is_word) && !old.starts_with(is_word) {
                edit.text.insert(0, ' ');
            }
            if after.starts_with(is_word) && edit.text.ends_with(is_word) && !old.ends_with(is_word) {
                edit.text.push(' ');
            }
        }
    }

    fn extent(&self) -> Option<Span> {
        Some(self.edits.first()?.span.to(self.edits.last()?.span))
    }
}

impl Edit {
    pub(crate) fn new(span: Span, text: impl Into<String>) -> Self {
        Self { span, text: text.into() }
    }
}

/// `text` with the certain fixes applied, and how many those were.
///
/// A fix that touches an earlier one is left for the next round.
pub(crate) fn apply_certain_fixes(text: &str, diagnostics: &[Diagnostic]) -> (String, usize) {
    let mut fixes: Vec<(Span, &Fix)> = diagnostics
        .iter()
        .filter_map(|diagnostic| diagnostic.fixes().iter().find(|fix| fix.certain))
        .filter_map(|fix| Some((fix.extent()?, fix)))
        .collect();
    fixes.sort_by_key(|&(extent, _)| extent);
    fixes.dedup_by(|(later, _), (kept, _)| later.start <= kept.end);
    (apply_edits(text, fixes.iter().flat_map(|(_, fix)| &fix.edits)), fixes.len())
}

fn apply_edits<'e>(text: &str, edits: impl IntoIterator<Item = &'e Edit>) -> String {
    let ending = LineEnding::of(text);
    let mut edited = String::with_capacity(text.len());
    let mut done = 0;
    for edit in edits {
        edited.push_str(&text[done..edit.span.range().start]);
        edited.push_str(&ending.apply(edit.text.clone()));
        done = edit.span.range().end;
    }
    edited + &text[done..]
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::diagnostic::{Message, general};

    #[test]
    fn overlapping_and_uncertain_fixes_are_left_out() {
        let diagnostics = [
            Fix::replace("", Span::new(4, 4), "\n!"),
            Fix::replace("", Span::new(0, 2), "X"),
            Fix::replace("", Span::new(1, 3), "overlaps"),
            Fix::replace("", Span::new(6, 7), "a guess").uncertain(),
        ]
        .map(|fix| Diagnostic::error(&general::RUNTIME_ERROR, Span::default(), Message::new("").fix(fix)));
        assert_eq!(apply_certain_fixes("abcd\r\ne", &diagnostics), ("Xcd\r\n!\r\ne".to_owned(), 2));
    }
}
