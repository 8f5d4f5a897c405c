//! Says how a run differs from its case, in a bounded number of lines.

use std::fmt::Write;

use super::run::Run;
use crate::cli::case::{Case, CaseOptions};
use crate::cli::diff::DiffStyle;
use crate::diagnostic::Palette;
use crate::source::{Encoding, LineEnding, Source};

/// How much of each output is compared in the diff, from shortly before the first difference.
const WINDOW_BYTES: usize = 4096;
const LEAD_BYTES: usize = 256;
const MAX_DIFF_LINES: usize = 60;
/// No person saved a larger `.out` from an editor.
const MAX_EXAMINED_BYTES: usize = 16 << 20;

pub(super) fn explain(case: &Case, options: &CaseOptions, run: &Run, palette: Palette) -> String {
    let mut details = String::new();
    if run.status != case.status() {
        let _ = write!(
            details,
            "exit status {}, expected {}\n{}",
            run.status.code(),
            case.status().code(),
            run.errors
        );
    } else if run.was_refused {
        details += &run.errors;
    }
    let mut notes = Vec::new();
    if let Some(expected) = case.output.as_ref().filter(|_| !case.accepts_output(&run.output)) {
        let actual = case.compared(&run.output);
        details += &diff(expected, actual, palette);
        notes.extend(invisible_difference(expected, actual));
    }
    if is_marked_or_utf16(&case.input) {
        notes.push("the .in file is UTF-16 or has a byte-order mark, and the program gets its exact bytes; save it as plain UTF-8");
    } else if case.input.contains(&b'\r') {
        notes.push("the .in file has CR or CRLF line endings, and the program gets its exact bytes");
    }
    if run.is_random && options.seed.is_none() {
        notes.push("the program draws random numbers, and the case has no `seed`");
    }
    for note in notes {
        let _ = writeln!(details, "note: {note}");
    }
    details
}

fn diff(expected: &[u8], actual: &[u8], palette: Palette) -> String {
    let common = expected.iter().zip(actual).take_while(|(a, b)| a == b).count();
    let is_short = expected.len().max(actual.len()) <= WINDOW_BYTES;
    let lead = if is_short { 0 } else { common.saturating_sub(LEAD_BYTES) };
    let start =
        memchr::memchr(b'\n', &expected[lead..common]).filter(|_| lead > 0).map_or(lead, |at| lead + at + 1);
    let [old, new] =
        [expected, actual].map(|bytes| as_text(&bytes[start..bytes.len().min(start + WINDOW_BYTES)]));
    let style = DiffStyle { palette, pictures_controls: true };
    let drawn = style.unified(["expected", "actual"], old.as_bytes(), new.as_bytes());
    let drawn = String::from_utf8_lossy(&drawn);
    let mut shown: String = drawn.split_inclusive('\n').take(MAX_DIFF_LINES).collect();
    if !is_short || shown.len() < drawn.len() {
        let line = memchr::memchr_iter(b'\n', &expected[..common]).count() + 1;
        let (expected, actual) = (expected.len(), actual.len());
        let _ = writeln!(
            shown,
            "(an excerpt: the outputs first differ on line {line}; {expected} bytes expected, {actual} printed)"
        );
    }
    shown
}

/// Bytes that are not UTF-8 are spelt out, so that different ones do not look alike.
fn as_text(bytes: &[u8]) -> String {
    bytes
        .utf8_chunks()
        .map(|chunk| format!("{}{}", chunk.valid(), chunk.invalid().escape_ascii()))
        .collect::<Vec<_>>()
        .concat()
}

/// Names what an editor or a shell may have done to a file that is otherwise right.
fn invisible_difference(expected: &[u8], actual: &[u8]) -> Option<&'static str> {
    if expected.len().max(actual.len()) > MAX_EXAMINED_BYTES {
        return None;
    }
    let (source, actual) = (Source::decode(expected.to_vec()).ok()?, str::from_utf8(actual).ok()?);
    let [saved, printed] = [source.text(), actual].map(|text| LineEnding::Lf.apply(text.to_owned()));
    if !saved.trim_end().lines().map(str::trim_end).eq(printed.trim_end().lines().map(str::trim_end)) {
        None
    } else if source.text().as_bytes() != expected {
        Some(
            "the .out file has the right text in another encoding, or a byte-order mark; save it as plain UTF-8",
        )
    } else if saved == printed {
        Some("the outputs differ only in their line endings")
    } else {
        Some("the outputs differ only in white space at the end of a line or of the file")
    }
}

fn is_marked_or_utf16(bytes: &[u8]) -> bool {
    let start = &bytes[..bytes.len().min(WINDOW_BYTES)];
    encoding_rs::Encoding::for_bom(start).is_some()
        || Source::decode(start.to_vec()).is_ok_and(|source| matches!(source.encoding(), Encoding::Utf16(_)))
}
