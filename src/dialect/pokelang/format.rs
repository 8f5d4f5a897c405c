//! Plain, annotated and canonical layout.

use super::PokeLang;
use super::detect::{Evidence, edition_comment};
use super::edition::Edition;
use super::kind::Kind;
use super::layout::{Layout, Part};
use super::resolve::valid_words;
use super::sentence::{Name, Sentence, SentenceKind, Switch, sentences};
use super::transcript::{Annotation, transcribe};
use super::verify;
use super::word::Word;
use crate::dialect::Format;
use crate::options::FormatOptions;
use crate::source::{Span, count_line_breaks};
use crate::syntax::Tree;

impl Format for PokeLang {
    fn format(self, tree: &Tree<'_, Kind>, options: &FormatOptions, _: usize) -> String {
        let formatted = format(tree, self.0, options);
        // Canonical form drops the edition comment, unless the rest would be taken for the other edition.
        let needs_comment = options.canonical
            && edition_comment(tree.text()).is_some_and(|comment| comment.edition() == self.0)
            && Evidence::of(&formatted).edition() != self.0;
        if needs_comment { format!("{}\n{formatted}", self.0.comment()) } else { formatted }
    }

    /// A move and the remark on it are one statement.
    fn statements(self, tree: &Tree<'_, Kind>) -> Vec<Span> {
        let mut statements: Vec<Span> = Vec::new();
        let mut follows_move = false;
        for Sentence { span, kind } in sentences(tree) {
            match (kind, statements.last_mut()) {
                (SentenceKind::Remark(_), Some(last)) if follows_move => *last = last.to(span),
                _ => statements.push(span),
            }
            follows_move = matches!(kind, SentenceKind::Attack(_));
        }
        statements
    }

    fn same_program(self, before: &Tree<'_, Kind>, after: &Tree<'_, Kind>, options: &FormatOptions) -> bool {
        verify::same_program([before, after], self.0, options)
    }

    fn same_comments(self, before: &Tree<'_, Kind>, after: &Tree<'_, Kind>, options: &FormatOptions) -> bool {
        verify::same_comments([before, after], options)
    }
}

fn format(tree: &Tree<'_, Kind>, edition: Edition, options: &FormatOptions) -> String {
    let annotation = if options.annotate { Annotation::Words } else { Annotation::None };
    // An invalid program has no words to transcribe, so it only loses its comments.
    if options.canonical
        && let Some(words) = valid_words(tree, edition)
        && let Ok(transcript) = transcribe(&words, edition, annotation)
    {
        return transcript;
    }
    let mut formatter = Formatter {
        tree,
        layout: Layout::new(edition),
        comments: if options.canonical { &[] } else { tree.comments() },
        keeps_empty_lines: !options.canonical,
        done: 0,
        trainer: None,
    };
    let mut sentences = sentences(tree).peekable();
    while let Some(sentence) = sentences.next() {
        formatter.comment_lines(sentence.span);
        formatter.sentence(sentence);
        let comment = formatter.trailing_comment(sentences.peek().map_or(u32::MAX, |next| next.span.start));
        let word = match sentence.kind {
            SentenceKind::Attack(attack) if options.annotate => attack.word(edition),
            _ => None,
        };
        match (word, comment) {
            (Some(word), _) if comment.is_none_or(|comment| is_stale(comment, word)) => {
                formatter.layout.trailing_comment(format_args!("// {word}"));
            }
            (_, Some(comment)) => formatter.layout.trailing_comment(comment),
            _ => {}
        }
    }
    formatter.comment_lines(Span::empty_at(tree.text().len() as u32));
    formatter.layout.finish()
}

/// The content of a comment that is one word of PokeStack.
pub(super) fn annotation_in(comment: &str) -> Option<&str> {
    let content = comment.strip_prefix("//")?.trim_start().trim_ascii_end();
    let is_number = !content.is_empty() && content.bytes().all(|byte| byte.is_ascii_digit());
    (is_number || Word::named(content).is_some()).then_some(content)
}

fn is_stale(comment: &str, word: Word) -> bool {
    annotation_in(comment).is_some_and(|content| !content.eq_ignore_ascii_case(&word.to_string()))
}

struct Formatter<'t> {
    tree: &'t Tree<'t, Kind>,
    layout: Layout,
    /// Those not yet written.
    comments: &'t [Span],
    keeps_empty_lines: bool,
    /// The end of the last sentence or comment that was written.
    done: u32,
    /// The foe's name as it was last written, and as it is spelt.
    trainer: Option<(Name<'t>, String)>,
}

impl<'t> Formatter<'t> {
    /// Writes the comments before and inside `sentence`, and the empty lines around them.
    fn comment_lines(&mut self, sentence: Span) {
        while let Some((&comment, rest)) = self.comments.split_first()
            && comment.start < sentence.end
        {
            self.advance(comment.start.min(sentence.start), comment.end);
            self.layout.comment_line(self.tree.slice(comment).trim_ascii_end());
            self.comments = rest;
        }
        self.advance(sentence.start, sentence.end);
    }

    fn advance(&mut self, start: u32, end: u32) {
        if self.keeps_empty_lines && self.done + 1 < start && self.line_breaks_until(start) > 1 {
            self.layout.end_run();
        }
        self.done = end;
    }

    /// Takes the comment on the last sentence's line, unless the next sentence comes before it.
    fn trailing_comment(&mut self, next_sentence: u32) -> Option<&'t str> {
        let (&comment, rest) = self.comments.split_first()?;
        if comment.start > next_sentence || self.line_breaks_until(comment.start) > 0 {
            return None;
        }
        (self.comments, self.done) = (rest, comment.end);
        Some(self.tree.slice(comment).trim_ascii_end())
    }

    fn line_breaks_until(&self, offset: u32) -> usize {
        count_line_breaks(self.tree.slice(Span::new(self.done, offset)))
    }

    fn sentence(&mut self, sentence: Sentence<'t>) {
        let mut unknown = [String::new(), String::new()];
        let [first, second] = &mut unknown;
        match sentence.kind {
            SentenceKind::SendOut(switch) => self.switch(switch, Layout::send_out),
            SentenceKind::Recall(switch) => self.switch(switch, Layout::recall),
            SentenceKind::Attack(attack) => {
                let user =
                    attack.user.species().map_or_else(|| as_written(attack.user, first), Part::Species);
                let move_name =
                    attack.used().map_or_else(|| as_written(attack.move_name, second), Part::Move);
                self.layout.attack(attack.side, user, move_name);
            }
            SentenceKind::Remark(effectiveness) => {
                self.layout.fixed(effectiveness.remark().unwrap_or_default());
            }
            SentenceKind::NewTurn | SentenceKind::Pause => {
                self.layout.fixed(self.tree.slice(sentence.span));
            }
        }
    }

    fn switch(&mut self, switch: Switch<'t>, write: fn(&mut Layout, Option<&str>, Part<'_>)) {
        if let Some(name) = switch.trainer
            && self.trainer.as_ref().is_none_or(|(last, _)| !name.is_copy_of(*last))
        {
            self.trainer = Some((name, name.in_capitals()));
        }
        let trainer = switch.trainer.and(self.trainer.as_ref()).map(|(_, spelt)| spelt.as_str());
        let mut unknown = String::new();
        let pokemon =
            switch.pokemon.species().map_or_else(|| as_written(switch.pokemon, &mut unknown), Part::Species);
        write(&mut self.layout, trainer, pokemon);
    }
}

/// An unknown name. Only ASCII goes into capitals, since `ß` as `SS` could make it a known one.
fn as_written<'b>(name: Name<'_>, buffer: &'b mut String) -> Part<'b> {
    *buffer = name.written().to_ascii_uppercase();
    Part::Verbatim(buffer)
}
