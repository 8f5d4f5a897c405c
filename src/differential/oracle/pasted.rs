//! A program means the same inside the wrappings that a wiki, a chat or a listing gives it.

use std::fmt::Write;

use super::{Subject, checker, formatter, tree};
use crate::diagnostic::Diagnostic;
use crate::dialect::{Dialect, Resemblance};
use crate::differential::{Mismatch, Oracle, Tally};
use crate::document::Document;
use crate::runtime::{Ending, Random};
use crate::source::wrapping::{code_blocks, invisible_characters};
use crate::source::{LineEnding, lines};

/// What stands before and after a block of code.
const BLOCKS: [(&str, &str); 5] = [
    ("```\n", "```"),
    ("Here is mine:\n\n```text\n", "```\n\nDoes it work?\n"),
    ("My program\n~~~~\n", "~~~~\n"),
    ("<pre>", "</pre>"),
    ("<p>Look at this</p>\n<PRE class=\"x\"><code>\n", "</code></PRE>\n"),
];

pub(in crate::differential) fn examine(subject: &Subject<'_>) -> Result<(), Mismatch> {
    let Subject { trial, document, reference, .. } = subject;
    // A program that holds a part of a wrapping may well end that wrapping early.
    let has_wrapping = document.is_pasted()
        || !code_blocks(&trial.text).is_empty()
        || trial.text.contains("</")
        || invisible_characters(&trial.text).next().is_some();
    // A wrapping is known by the program inside it, unless only the dialect's name could tell.
    let is_unrecognizable =
        trial.dialect != Dialect::PokeStack && trial.dialect.resemblance(&trial.text) == Resemblance::None;
    if trial.dialect == Dialect::PaRappa
        || reference.outcome.ending == Ending::Invalid
        || has_wrapping
        || is_unrecognizable
        || reference.outcome.steps == 0
    {
        return Ok(());
    }
    let mut pasted = trial.with_text(wrapped(document, trial.seed()));
    pasted.respelt = Some(trial.text.clone());
    let Some(inner) = Subject::new(&pasted, subject.effort, &mut Tally::default()) else { return Ok(()) };
    // The rules for pasted programs are only for a text that is invalid as it stands.
    if !inner.document.is_pasted() && inner.reference.outcome.ending != Ending::Invalid {
        return Ok(());
    }
    compare(subject, &inner).map_err(|mismatch| mismatch.showing("pasted", &pasted.text))
}

pub(super) fn compare(plain: &Subject<'_>, pasted: &Subject<'_>) -> Result<(), Mismatch> {
    if let Some(difference) = plain.reference.visible_difference(&pasted.reference) {
        return Err(Mismatch::new(Oracle::Pasted, format!("a wrapping changes the run's {difference}"))
            .showing_runs(["run", "run when pasted"], [&plain.reference, &pasted.reference]));
    }
    let [rules, pasted_rules] =
        [plain, pasted].map(|it| it.findings.diagnostics.iter().map(Diagnostic::rule).collect::<Vec<_>>());
    if rules != pasted_rules {
        return Err(Mismatch::new(Oracle::Pasted, "a wrapping changes the findings")
            .showing("findings", rules.join(" "))
            .showing("findings when pasted", pasted_rules.join(" ")));
    }
    tree::examine(&pasted.document)?;
    checker::examine(pasted)?;
    formatter::examine(pasted)
}

/// The text inside one or more wrappings, which the seed chooses.
pub(in crate::differential) fn wrapped(document: &Document<'_>, seed: u64) -> String {
    let mut random = Random::new(Some(seed));
    let mut below = |count: usize| random.up_to(count as u64 - 1) as usize;
    let layers = 1 + below(15);
    let [has_invisibles, has_numbers, has_block, has_quotes] = [1, 2, 4, 8].map(|bit| layers & bit != 0);
    // In PokeStack, `>` and numbers are words.
    let takes_marks = document.dialect() != Dialect::PokeStack;
    let ending = LineEnding::of(document.text());

    let mut text = String::new();
    for token in document.tokens() {
        if has_invisibles && (text.is_empty() || below(8) == 0) {
            text.push(['\u{200b}', '\u{ad}', '\u{2060}'][below(3)]);
        }
        text += &document.text()[token.range()];
    }
    if has_numbers && takes_marks {
        let (first, sign) = ([1, 8, 95][below(3)], [". ", ": ", " | ", "\t"][below(4)]);
        // An indent that all lines share would count as a part of the numbers.
        text = marked(text.trim_start(), |index| format!("{:>3}{sign}", first + index));
    }
    if has_block {
        let (before, after) = BLOCKS[below(BLOCKS.len())];
        let line_break = if text.ends_with(['\n', '\r']) { "" } else { ending.as_str() };
        text =
            [&ending.apply(before.to_owned()), &text, line_break, &ending.apply(after.to_owned())].concat();
    }
    if has_quotes && takes_marks {
        let mark = ["> ", "> > "][below(2)];
        text = marked(&text, |_| mark.to_owned());
    }
    text
}

fn marked(text: &str, mark: impl Fn(usize) -> String) -> String {
    let (mut result, mut done) = (String::new(), 0);
    for (index, (line, _)) in lines(text).enumerate() {
        let start = line.range().start;
        let _ = write!(result, "{}{}", &text[done..start], mark(index));
        done = start;
    }
    result + &text[done..]
}
