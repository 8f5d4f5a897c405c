use std::ops::Range;

use super::Span;

const BLOCK_BYTES: usize = 256;

/// Finds the line and column of an offset. LF, CRLF and CR each end a line.
///
/// It counts by blocks, so it is small however many lines there are, and quick however long one is.
pub(crate) struct LineIndex<'s> {
    text: &'s str,
    /// What comes before each block, and then the whole text's.
    totals: Vec<Totals>,
}

#[derive(Clone, Copy, Default)]
struct Totals {
    line_breaks: u32,
    chars: u32,
}

impl<'s> LineIndex<'s> {
    pub(crate) fn new(text: &'s str) -> Self {
        let mut totals = Vec::with_capacity(text.len() / BLOCK_BYTES + 2);
        let mut total = Totals::default();
        totals.push(total);
        for (block, bytes) in text.as_bytes().chunks(BLOCK_BYTES).enumerate() {
            let start = block * BLOCK_BYTES;
            total.line_breaks += count_line_breaks_in(text, start..start + bytes.len()) as u32;
            total.chars += count_chars(bytes) as u32;
            totals.push(total);
        }
        Self { text, totals }
    }

    pub(crate) fn text(&self) -> &'s str {
        self.text
    }

    pub(crate) fn line_count(&self) -> usize {
        self.totals[self.totals.len() - 1].line_breaks as usize + 1
    }

    /// The line that holds `offset`, from 0.
    pub(crate) fn line_of(&self, offset: u32) -> usize {
        let (before, rest) = self.split_at_block(offset as usize);
        before.line_breaks as usize + count_line_breaks_in(self.text, rest)
    }

    /// A line, counted from 0, without its ending.
    pub(crate) fn line_span(&self, line: usize) -> Span {
        let start = self.start_of(line);
        let content = self.text[start..self.start_of(line + 1)].trim_end_matches(['\n', '\r']);
        Span::from(start..start + content.len())
    }

    /// Line and column as people count them: from 1, in characters.
    pub(crate) fn position(&self, offset: u32) -> (usize, usize) {
        let line = self.line_of(offset);
        (line + 1, self.chars_before(offset as usize) - self.chars_before(self.start_of(line)) + 1)
    }

    /// The end of the text, for a line beyond it.
    fn start_of(&self, line: usize) -> usize {
        let Some(previous) = line.checked_sub(1) else { return 0 };
        let block = self.totals.partition_point(|total| total.line_breaks as usize <= previous) - 1;
        let rest = (block * BLOCK_BYTES).min(self.text.len())..self.text.len();
        let ending = line_breaks_in(self.text, rest).nth(previous - self.totals[block].line_breaks as usize);
        ending.map_or(self.text.len(), |last_byte| last_byte + 1)
    }

    fn chars_before(&self, offset: usize) -> usize {
        let (before, rest) = self.split_at_block(offset);
        before.chars as usize + count_chars(&self.text.as_bytes()[rest])
    }

    /// The text up to `offset`, as the totals of its whole blocks and the bytes after them.
    fn split_at_block(&self, offset: usize) -> (Totals, Range<usize>) {
        let offset = offset.min(self.text.len());
        let block = offset / BLOCK_BYTES;
        (self.totals[block], block * BLOCK_BYTES..offset)
    }
}

/// The characters that start in `bytes`, which may be cut anywhere.
fn count_chars(bytes: &[u8]) -> usize {
    if bytes.is_ascii() { bytes.len() } else { bytes.iter().filter(|&&byte| byte & 0xc0 != 0x80).count() }
}

/// Each line with its place, without its ending. No empty line follows a final ending.
pub(crate) fn lines(text: &str) -> impl Iterator<Item = (Span, &str)> {
    let mut start = 0;
    line_breaks(text).map(|last_byte| last_byte + 1).chain([text.len()]).filter_map(move |end| {
        let whole = std::mem::replace(&mut start, end)..end;
        let line = text[whole.clone()].trim_end_matches(['\n', '\r']);
        (!whole.is_empty()).then(|| (Span::from(whole.start..whole.start + line.len()), line))
    })
}

/// Where the line that holds `offset` ends, before its line ending.
pub(crate) fn end_of_line(text: &str, offset: u32) -> u32 {
    let rest = &text.as_bytes()[offset as usize..];
    offset + memchr::memchr2(b'\n', b'\r', rest).unwrap_or(rest.len()) as u32
}

/// `text` up to its first line ending.
pub(crate) fn first_line(text: &str) -> &str {
    &text[..end_of_line(text, 0) as usize]
}

pub(crate) fn count_line_breaks(text: &str) -> usize {
    count_line_breaks_in(text, 0..text.len())
}

fn count_line_breaks_in(text: &str, range: Range<usize>) -> usize {
    // Counting one byte is several times as fast as visiting each line.
    let bytes = &text.as_bytes()[range.clone()];
    match memchr::memchr(b'\r', bytes) {
        None => memchr::memchr_iter(b'\n', bytes).count(),
        Some(_) => line_breaks_in(text, range).count(),
    }
}

/// The offset of the last byte of each line ending.
fn line_breaks(text: &str) -> impl Iterator<Item = usize> {
    line_breaks_in(text, 0..text.len())
}

fn line_breaks_in(text: &str, range: Range<usize>) -> impl Iterator<Item = usize> {
    let (bytes, start) = (text.as_bytes(), range.start);
    memchr::memchr2_iter(b'\n', b'\r', &bytes[range])
        .map(move |at| start + at)
        .filter(|&at| bytes[at] == b'\n' || bytes.get(at + 1) != Some(&b'\n'))
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum LineEnding {
    Lf,
    CrLf,
    Cr,
}

impl LineEnding {
    /// The ending of the first line, which stands for the file.
    pub(crate) fn of(text: &str) -> Self {
        match line_breaks(text).next().map(|at| &text[..=at]) {
            Some(line) if line.ends_with("\r\n") => Self::CrLf,
            Some(line) if line.ends_with('\r') => Self::Cr,
            _ => Self::Lf,
        }
    }

    pub(crate) fn as_str(self) -> &'static str {
        match self {
            Self::Lf => "\n",
            Self::CrLf => "\r\n",
            Self::Cr => "\r",
        }
    }

    /// `text` with every line ending made this one.
    pub(crate) fn apply(self, text: String) -> String {
        if self == Self::Lf && !text.contains('\r') {
            return text;
        }
        let mut converted = String::with_capacity(text.len());
        let mut start = 0;
        for last_byte in line_breaks(&text) {
            converted.push_str(text[start..last_byte].trim_end_matches('\r'));
            converted.push_str(self.as_str());
            start = last_byte + 1;
        }
        converted + &text[start..]
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn every_ending_starts_a_line() {
        let lines = LineIndex::new("a\r\né♀\rc\n");
        assert_eq!(lines.line_count(), 4);
        assert_eq!(lines.position(8), (2, 3));
        assert_eq!(lines.position(9), (3, 1));
        assert_eq!(lines.line_span(0), Span::new(0, 1));
    }

    #[test]
    fn an_ending_counts_once_wherever_a_block_cuts_it() {
        for (lead, ending) in
            (BLOCK_BYTES - 3..=BLOCK_BYTES).flat_map(|n| ["\n", "\r", "\r\n"].map(|it| (n, it)))
        {
            let text = "a".repeat(lead) + &ending.repeat(2 * BLOCK_BYTES);
            let lines = LineIndex::new(&text);
            assert_eq!((lines.line_count(), lines.line_span(0)), (2 * BLOCK_BYTES + 1, Span::from(0..lead)));
            for line in 1..lines.line_count() {
                let start = (lead + line * ending.len()) as u32;
                assert_eq!(lines.line_span(line), Span::empty_at(start));
                assert_eq!((lines.line_of(start - 1), lines.position(start)), (line - 1, (line + 1, 1)));
            }
        }
    }

    #[test]
    fn columns_stay_true_on_a_long_line() {
        let text = format!("é\n{}", "♀".repeat(3 * BLOCK_BYTES - 1));
        let lines = LineIndex::new(&text);
        for before in 0..3 * BLOCK_BYTES {
            assert_eq!(lines.position(3 + 3 * before as u32), (2, before + 1));
        }
    }

    #[test]
    fn the_first_ending_replaces_a_mix() {
        let text = "a\r\nb\n\rc";
        assert_eq!(LineEnding::of(text).apply(text.into()), "a\r\nb\r\n\r\nc");
        assert_eq!(LineEnding::Lf.apply(text.into()), "a\nb\n\nc");
        assert_eq!(LineEnding::of("a\rb"), LineEnding::Cr);
    }
}
