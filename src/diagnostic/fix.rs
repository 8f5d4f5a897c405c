use super::Diagnostic;
use crate::source::{LineEnding, Span};

/// A repair for one [`Diagnostic`].
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Fix {
    title: String,
    edits: Vec<Edit>,
    safety: Safety,
}

/// Whether a fix may be applied without asking.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub(crate) enum Safety {
    /// No reader could doubt that this is what the author meant.
    Safe,
    /// It is a guess, or it may change what the program does.
    Unsafe,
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

    /// Whether no reader could doubt that this is what the author meant. `pokecheck --fix` applies
    /// only such fixes, and `--unsafe-fixes` adds the others.
    pub fn is_safe(&self) -> bool {
        self.safety == Safety::Safe
    }

    /// Another name for [`Self::is_safe`].
    pub fn is_certain(&self) -> bool {
        self.is_safe()
    }

    pub(crate) fn safe_edits(title: impl Into<String>, mut edits: Vec<Edit>) -> Self {
        edits.sort_by_key(|edit| edit.span);
        Self { title: title.into(), edits, safety: Safety::Safe }
    }

    pub(crate) fn safe_edit(title: impl Into<String>, span: Span, text: impl Into<String>) -> Self {
        Self::safe_edits(title, vec![Edit::new(span, text)])
    }

    pub(crate) fn unsafe_edits(title: impl Into<String>, edits: Vec<Edit>) -> Self {
        Self::safe_edits(title, edits).into_unsafe()
    }

    pub(crate) fn unsafe_edit(title: impl Into<String>, span: Span, text: impl Into<String>) -> Self {
        Self::safe_edit(title, span, text).into_unsafe()
    }

    pub(crate) fn into_unsafe(self) -> Self {
        Self { safety: Safety::Unsafe, ..self }
    }

    pub(crate) fn safe_only_if(self, condition: bool) -> Self {
        if condition { self } else { self.into_unsafe() }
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

/// `text` with the fixes applied that are at least as safe as `least`, and how many those were.
///
/// A fix that touches an earlier one is left for the next round.
pub(crate) fn apply_fixes(text: &str, diagnostics: &[Diagnostic], least: Safety) -> (String, usize) {
    let mut fixes: Vec<(Span, &Fix)> = diagnostics
        .iter()
        .filter_map(|diagnostic| diagnostic.best_fix().filter(|fix| fix.safety <= least))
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
    fn overlapping_fixes_are_left_out_and_unsafe_ones_unless_asked_for() {
        let diagnostics = [
            Fix::safe_edit("", Span::new(4, 4), "\n!"),
            Fix::safe_edit("", Span::new(0, 2), "X"),
            Fix::safe_edit("", Span::new(1, 3), "overlaps"),
            Fix::unsafe_edit("", Span::new(6, 7), "a guess"),
        ]
        .map(|fix| Diagnostic::error(&general::RUNTIME_ERROR, Span::default(), Message::new("").fix(fix)));
        let apply = |least| apply_fixes("abcd\r\ne", &diagnostics, least);
        assert_eq!(apply(Safety::Safe), ("Xcd\r\n!\r\ne".to_owned(), 2));
        assert_eq!(apply(Safety::Unsafe), ("Xcd\r\n!\r\na guess".to_owned(), 3));
    }
}
