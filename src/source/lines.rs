use std::sync::OnceLock;

use super::Span;

const BLOCK_BYTES: usize = 4096;

/// Finds the line and column of an offset. LF, CRLF and CR each end a line.
pub(crate) struct LineIndex<'s> {
    text: &'s str,
    starts: Vec<u32>,
    /// The characters before each block of the text, counted once a long line needs them.
    block_starts: OnceLock<Vec<usize>>,
}

impl<'s> LineIndex<'s> {
    pub(crate) fn new(text: &'s str) -> Self {
        let mut starts = vec![0];
        starts.extend(line_breaks(text).map(|last_byte| last_byte as u32 + 1));
        Self { text, starts, block_starts: OnceLock::new() }
    }

    pub(crate) fn text(&self) -> &'s str {
        self.text
    }

    pub(crate) fn line_count(&self) -> usize {
        self.starts.len()
    }

    /// The line that holds `offset`, from 0.
    pub(crate) fn line_of(&self, offset: u32) -> usize {
        self.starts.partition_point(|&start| start <= offset) - 1
    }

    /// A line, counted from 0, without its ending.
    pub(crate) fn line_span(&self, line: usize) -> Span {
        let start = self.starts[line] as usize;
        let next = self.starts.get(line + 1).map_or(self.text.len(), |&next| next as usize);
        let content = self.text[start..next].trim_end_matches(['\n', '\r']);
        Span::from(start..start + content.len())
    }

    /// Line and column as people count them: from 1, in characters.
    pub(crate) fn position(&self, offset: u32) -> (usize, usize) {
        let line = self.line_of(offset);
        let (start, offset) = (self.starts[line] as usize, offset as usize);
        let before = if offset - start <= BLOCK_BYTES {
            count_chars(&self.text.as_bytes()[start..offset])
        } else {
            self.chars_before(offset) - self.chars_before(start)
        };
        (line + 1, before + 1)
    }

    fn chars_before(&self, offset: usize) -> usize {
        let bytes = self.text.as_bytes();
        let block_starts = self.block_starts.get_or_init(|| {
            let mut totals = vec![0];
            for block in bytes.chunks(BLOCK_BYTES) {
                totals.push(totals[totals.len() - 1] + count_chars(block));
            }
            totals
        });
        let block = offset / BLOCK_BYTES;
        block_starts[block] + count_chars(&bytes[block * BLOCK_BYTES..offset])
    }
}

/// The characters that start in `bytes`, which may be cut anywhere.
fn count_chars(bytes: &[u8]) -> usize {
    bytes.iter().filter(|&&byte| byte & 0xc0 != 0x80).count()
}

pub(crate) fn count_line_breaks(text: &str) -> usize {
    line_breaks(text).count()
}

/// The offset of the last byte of each line ending.
fn line_breaks(text: &str) -> impl Iterator<Item = usize> {
    let bytes = text.as_bytes();
    memchr::memchr2_iter(b'\n', b'\r', bytes)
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
    fn columns_stay_true_on_a_long_line() {
        let text = format!("é\n{}", "♀".repeat(3 * BLOCK_BYTES - 1));
        let lines = LineIndex::new(&text);
        for before in [0, 1365, 1366, 5000, 3 * BLOCK_BYTES - 1] {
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
