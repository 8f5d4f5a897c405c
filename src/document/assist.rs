//! A dialect's answers for an editor, whichever the dialect.

use std::cmp::Reverse;

use super::Parsed;
use super::folds::{Fold, folds};
use crate::diagnostic::Edit;
use crate::dialect::Language;
use crate::dialect::assist::{Completions, Highlight, Hint, Hover, MAX_OUTLINE_ITEMS, OutlineItem, Symbol};
use crate::source::Span;
use crate::syntax::Node;

/// [`Assist`](crate::dialect::Assist), with the tree supplied. Offsets must lie on character boundaries.
pub(crate) trait Assistant {
    /// In order, comments included.
    fn highlights(&self) -> Vec<(Span, Highlight)>;
    fn hover(&self, offset: u32) -> Option<Hover>;
    fn completions(&self, offset: u32) -> Completions;
    /// In order, each item before those inside it.
    fn outline(&self) -> Vec<OutlineItem>;
    fn folds(&self) -> Vec<Fold>;
    fn hints(&self, within: Span) -> Vec<Hint>;
    fn symbol(&self, offset: u32) -> Option<Symbol>;
    fn rename(&self, symbol: &Symbol, name: &str) -> Result<Vec<Edit>, String>;
}

impl<L: Language> Assistant for Parsed<'_, L> {
    fn highlights(&self) -> Vec<(Span, Highlight)> {
        let mut highlights = self.with_stack(|| self.language.highlights(&self.tree));
        highlights.extend(self.tree.comments().iter().map(|&span| (span, Highlight::Comment)));
        highlights.sort_by_key(|&(span, _)| span);
        highlights
    }

    fn hover(&self, offset: u32) -> Option<Hover> {
        self.with_stack(|| self.language.hover(&self.tree, offset))
    }

    fn completions(&self, offset: u32) -> Completions {
        self.with_stack(|| self.language.completions(&self.tree, offset))
    }

    fn outline(&self) -> Vec<OutlineItem> {
        let mut items = self.with_stack(|| self.language.outline(&self.tree));
        // Broken text can leave a part with nothing to name it by.
        items.retain(|item| !item.name.is_empty());
        items.sort_by_key(|item| (item.span.start, Reverse(item.span.end)));
        items.truncate(MAX_OUTLINE_ITEMS);
        items
    }

    fn folds(&self) -> Vec<Fold> {
        let nodes = self.tree.root().descendants().map(Node::span);
        let parts = self.outline().into_iter().map(|item| item.span).chain(nodes);
        folds(self.tree.text(), parts, self.tree.comments())
    }

    fn hints(&self, within: Span) -> Vec<Hint> {
        self.with_stack(|| self.language.hints(&self.tree, within))
    }

    fn symbol(&self, offset: u32) -> Option<Symbol> {
        self.with_stack(|| self.language.symbol(&self.tree, offset))
    }

    fn rename(&self, symbol: &Symbol, name: &str) -> Result<Vec<Edit>, String> {
        self.with_stack(|| self.language.rename(&self.tree, symbol, name))
    }
}

#[cfg(test)]
mod tests {
    use crate::diagnostic::Fix;
    use crate::dialect::Dialect;
    use crate::document::Document;
    use crate::source::Span;

    const STRAYS: [&str; 12] = ["🎵", "♀", "\"", "(", ")", "\r", "\r\n", "!", "//", "~", "\u{a0}", " 7 "];

    /// The rules' bad examples, cut off or with a stray piece. They are much alike, so they share out
    /// the places.
    #[test]
    fn broken_text_gets_sound_answers() {
        for &dialect in Dialect::ALL {
            let examples: Vec<_> = dialect.rules().iter().filter_map(|rule| rule.example.as_ref()).collect();
            for (index, text) in examples.iter().map(|example| example.bad).enumerate() {
                let places = (0..=text.len()).filter(|&at| text.is_char_boundary(at));
                let places = places.skip(index).step_by(examples.len());
                for (at, stray) in places.zip(STRAYS.iter().cycle().skip(index)) {
                    let (before, after) = text.split_at(at);
                    ask(dialect, before, &[at / 2, at]);
                    ask(dialect, &[before, stray, after].concat(), &[at, at + stray.len(), text.len() - at]);
                }
            }
        }
    }

    fn ask(dialect: Dialect, text: &str, offsets: &[usize]) {
        let document = Document::parse(text, dialect).unwrap();
        let assistant = document.assistant();
        let is_sound = |span: Span| text.get(span.range()).is_some();
        let spans: Vec<Span> = assistant.highlights().into_iter().map(|(span, _)| span).collect();
        assert!(spans.iter().copied().all(is_sound), "{dialect}: {text:?}");
        assert!(spans.is_sorted_by(|a, b| a.end <= b.start), "{dialect}: {text:?}");
        for item in assistant.outline() {
            assert!(is_sound(item.span) && item.span.covers(item.name_span), "{dialect}: {text:?}");
        }
        assert!(assistant.folds().iter().all(|fold| fold.first_line < fold.last_line), "{dialect}: {text:?}");
        for offset in offsets.iter().map(|&offset| text.floor_char_boundary(offset) as u32) {
            let place = format_args!("{dialect} at {offset} of {text:?}");
            assert!(assistant.hover(offset).is_none_or(|hover| is_sound(hover.span)), "{place}");
            let hints = assistant.hints(Span::new(offset, text.len() as u32));
            assert!(hints.iter().all(|hint| is_sound(Span::new(offset, hint.offset))), "{place}");
            let completions = assistant.completions(offset);
            if !completions.items.is_empty() {
                let typed = completions.typed;
                assert!(typed.touches(offset) && !text[typed.range()].contains(['\n', '\r']), "{place}");
            }
            let Some(symbol) = assistant.symbol(offset) else { continue };
            assert!(
                [symbol.span, symbol.definition].iter().all(|it| symbol.mentions.contains(it)),
                "{place}"
            );
            for edits in ["Onix", "77"].iter().filter_map(|name| assistant.rename(&symbol, name).ok()) {
                let renamed = Fix::safe_edits("", edits).apply(text);
                let errors = Document::parse(&renamed, dialect).unwrap().syntax_errors();
                assert!(errors.is_empty() || !document.syntax_errors().is_empty(), "{place}");
            }
        }
    }
}
