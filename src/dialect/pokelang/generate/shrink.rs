//! Smaller programs. A move needs the switches before it, so a battle is cut by its words and told anew.

use std::ops::Range;

use crate::dialect::generate::{Candidates, runs_to_cut};
use crate::dialect::pokelang::word::Word;

/// Longer programs have too many pairs of places.
const MAX_PAIRED_WORDS: usize = 30;

enum Edit {
    Replace(Range<usize>, Option<Word>),
    /// The first run lies before the second.
    CutBoth(Range<usize>, Range<usize>),
}

pub(super) fn smaller_programs(
    words: Vec<Word>,
    write: impl Fn(&[Word]) -> Option<String> + 'static,
) -> Candidates {
    let count = words.len();
    let mut edits: Vec<Edit> = runs_to_cut(count).map(|run| Edit::Replace(run, None)).collect();
    // A block's content takes the place of the block, its operands and the word that runs it.
    for open in (0..count).filter(|&index| words[index] == Word::Open) {
        let close = after(&words, open) - 1;
        let starts = std::iter::successors(Some(open), |&index| before(&words, index)).take(5);
        let ends =
            std::iter::successors(Some(close + 1), |&index| (index < count).then(|| after(&words, index)));
        let ends = ends.take(3);
        edits.extend(
            starts.flat_map(|start| ends.clone().map(move |end| Edit::CutBoth(start..open + 1, close..end))),
        );
    }
    // A number takes the place of the words that compute one.
    for run in runs_to_cut(count).filter(|run| run.len() > 1) {
        edits.extend([1, 2].map(|number| Edit::Replace(run.clone(), Some(Word::Number(number)))));
    }
    // An operand goes with the operation that takes it.
    for first in (0..count).filter(|_| count <= MAX_PAIRED_WORDS) {
        let seconds = (first + 2..count)
            .flat_map(|start| (start + 1..=count.min(start + 2)).map(move |end| start..end));
        edits.extend(seconds.map(|second| Edit::CutBoth(first..first + 1, second)));
    }
    for (index, _) in words.iter().enumerate().filter(|(_, word)| matches!(word, Word::Number(4..))) {
        edits.extend([1, 3].map(|number| Edit::Replace(index..index + 1, Some(Word::Number(number)))));
    }
    Candidates::new(edits, move |edit| {
        let kept = match edit {
            Edit::Replace(run, word) => [&words[..run.start], word.as_slice(), &words[run.end..]].concat(),
            Edit::CutBoth(first, second) => {
                [&words[..first.start], &words[first.end..second.start], &words[second.end..]].concat()
            }
        };
        let depth = kept.iter().try_fold(0_usize, |depth, &word| depth.checked_add_signed(nesting(word)));
        (depth == Some(0)).then(|| write(&kept))?
    })
}

/// The index after the word or the whole block at `index`.
fn after(words: &[Word], index: usize) -> usize {
    index + length_of_first(words[index..].iter())
}

/// The start of the word or the whole block that ends before `index`.
fn before(words: &[Word], index: usize) -> Option<usize> {
    (index > 0).then(|| index - length_of_first(words[..index].iter().rev()))
}

fn length_of_first<'w>(mut words: impl Iterator<Item = &'w Word>) -> usize {
    let mut depth = 0;
    let last = words.position(|&word| {
        depth += nesting(word);
        depth == 0
    });
    last.unwrap_or_default() + 1
}

fn nesting(word: Word) -> isize {
    isize::from(word == Word::Open) - isize::from(word == Word::Close)
}
