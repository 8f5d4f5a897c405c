use super::{Fix, is_plain_typo, one_of};
use crate::source::Span;

/// The words of a diagnostic. Text from the source may go in as it is: printing escapes it.
#[derive(Clone, Debug, Default, PartialEq, Eq)]
pub(crate) struct Message {
    pub(crate) text: String,
    /// Shown under the diagnostic's own span.
    pub(crate) label: Option<String>,
    /// Other places that play a part.
    pub(crate) related: Vec<(Span, String)>,
    pub(crate) notes: Vec<String>,
    pub(crate) help: Option<String>,
    pub(crate) fixes: Vec<Fix>,
    pub(crate) claim: Option<Claim>,
}

/// What a finding promises about every run. The differential tester holds the checker to it.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Claim {
    /// The operation with exactly this span never completes.
    AlwaysFails(Span),
    /// Nothing inside this span ever starts.
    NeverRuns(Span),
    /// Runs fail without completing the construct of this name, which would have ended them well.
    FailsWithout(&'static str),
}

impl Message {
    pub(crate) fn new(text: impl Into<String>) -> Self {
        Self { text: text.into(), ..Self::default() }
    }

    pub(crate) fn label(mut self, label: impl Into<String>) -> Self {
        self.label = Some(label.into());
        self
    }

    pub(crate) fn related(mut self, span: Span, label: impl Into<String>) -> Self {
        self.related.push((span, label.into()));
        self
    }

    pub(crate) fn note(mut self, note: impl Into<String>) -> Self {
        self.notes.push(note.into());
        self
    }

    pub(crate) fn help(mut self, help: impl Into<String>) -> Self {
        self.help = Some(help.into());
        self
    }

    pub(crate) fn fix(mut self, fix: Fix) -> Self {
        self.fixes.push(fix);
        self
    }

    /// Makes the finding an error: `operation` fails whenever it is reached.
    pub(crate) fn always_fails(mut self, operation: Span) -> Self {
        self.claim = Some(Claim::AlwaysFails(operation));
        self
    }

    pub(crate) fn fails_without(mut self, construct: &'static str) -> Self {
        self.claim = Some(Claim::FailsWithout(construct));
        self
    }

    pub(crate) fn never_runs(mut self, code: Span) -> Self {
        self.claim = Some(Claim::NeverRuns(code));
        self
    }

    /// Offers each of `names` in place of the text at `span`, as unsafe fixes.
    pub(crate) fn did_you_mean(self, span: Span, names: &[impl AsRef<str>]) -> Self {
        self.offer(span, names, false)
    }

    /// Offers the `near` misses of the word `written` at `span`. The fix is safe if there is only one
    /// and [`is_plain_typo`] holds. What the program itself declares is for the caller to consider.
    pub(crate) fn respell(self, span: Span, written: &str, near: &[impl AsRef<str>]) -> Self {
        self.offer(span, near, matches!(near, [meant] if is_plain_typo(written, meant.as_ref())))
    }

    fn offer(mut self, span: Span, names: &[impl AsRef<str>], is_safe: bool) -> Self {
        if names.is_empty() {
            return self;
        }
        for name in names.iter().map(AsRef::as_ref) {
            self.fixes.push(Fix::safe_edit(format!("write {name}"), span, name).safe_only_if(is_safe));
        }
        self.help(format!("did you mean {}?", one_of(names)))
    }

    /// Makes each fix unsafe that fails the test.
    pub(crate) fn safe_only_if(mut self, test: impl Fn(&Fix) -> bool) -> Self {
        self.fixes =
            self.fixes.into_iter().map(|fix| if test(&fix) { fix } else { fix.into_unsafe() }).collect();
        self
    }

    /// For a complaint about `input`, whose cause may be invisible.
    pub(crate) fn noting_byte_order_mark(self, input: &str) -> Self {
        if input.starts_with('\u{feff}') {
            self.help("it starts with an invisible byte-order mark; save the input as UTF-8 without one")
        } else {
            self
        }
    }

    /// For a misspelt name that may begin or end with punctuation, and so touch a word of `text`.
    pub(crate) fn keeping_words_apart(mut self, text: &str) -> Self {
        self.fixes.iter_mut().for_each(|fix| fix.keep_words_apart(text));
        self
    }
}
