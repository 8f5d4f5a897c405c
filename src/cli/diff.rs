//! Comparing lines, and writing the result as a unified diff.

use std::hash::Hash;
use std::io::Write;
use std::ops::Range;

use clap::builder::styling::Style;
use imara_diff::{Algorithm, Diff, InternedInput};

use super::console::{BAD, GOOD, PLACE};
use crate::diagnostic::Palette;
use crate::source::printable;

/// This many lines are compared at a time, so that the cost is in proportion to the text. Where more
/// than this are added or removed in one place, the diff is right but longer than it need be.
const WINDOW_LINES: usize = 1000;
const CONTEXT_LINES: usize = 3;

/// The ranges of `old` and of `new` that differ, in order.
pub(crate) fn changes<T: Copy + Default + Eq + Hash>(old: &[T], new: &[T]) -> Vec<[Range<usize>; 2]> {
    let mut changes: Vec<[Range<usize>; 2]> = Vec::new();
    let mut input = InternedInput::default();
    let mut done = [0, 0];
    loop {
        let common = old[done[0]..].iter().zip(&new[done[1]..]).take_while(|(a, b)| a == b).count();
        let start = done.map(|line| line + common);
        if start == [old.len(), new.len()] {
            return changes;
        }
        input.clear();
        input.update_before(old[start[0]..].iter().take(WINDOW_LINES).copied());
        input.update_after(new[start[1]..].iter().take(WINDOW_LINES).copied());
        let hunks: Vec<_> = Diff::compute(Algorithm::Myers, &input).hunks().collect();
        // The window may have cut the last hunk short, so the next window looks at it again.
        for hunk in &hunks[..(hunks.len() - 1).max(1)] {
            let [removed, added] = [(&hunk.before, start[0]), (&hunk.after, start[1])]
                .map(|(lines, start)| start + lines.start as usize..start + lines.end as usize);
            done = [removed.end, added.end];
            match changes.last_mut() {
                Some(last) if last[0].end == removed.start => [last[0].end, last[1].end] = done,
                _ => changes.push([removed, added]),
            }
        }
    }
}

#[derive(Clone, Copy)]
pub(crate) struct DiffStyle {
    pub(crate) palette: Palette,
    /// Show each control character as a picture. Such a diff is for reading, and does not apply.
    pub(crate) pictures_controls: bool,
}

impl DiffStyle {
    /// Empty if the texts are equal. As for `patch`, only LF ends a line.
    pub(crate) fn unified(self, names: [&str; 2], old: &[u8], new: &[u8]) -> Vec<u8> {
        if old == new {
            return Vec::new();
        }
        let [old, new] =
            [old, new].map(|text| text.split_inclusive(|&byte| byte == b'\n').collect::<Vec<_>>());
        let mut diff = format!("--- {}\n+++ {}\n", names[0], names[1]).into_bytes();
        for hunk in changes(&old, &new).chunk_by(|a, b| b[0].start - a[0].end <= 2 * CONTEXT_LINES) {
            let (first, last) = (&hunk[0], &hunk[hunk.len() - 1]);
            let (before, after) =
                (first[0].start.min(CONTEXT_LINES), (old.len() - last[0].end).min(CONTEXT_LINES));
            let [old_range, new_range] =
                [0, 1].map(|side| first[side].start - before..last[side].end + after);
            let header = format!("@ -{} +{} @@\n", numbered(&old_range), numbered(&new_range));
            self.write(&mut diff, b'@', PLACE, &[header.as_bytes()]);
            let mut next = old_range.start;
            for [removed, added] in hunk {
                self.write(&mut diff, b' ', Style::new(), &old[next..removed.start]);
                self.write(&mut diff, b'-', BAD, &old[removed.clone()]);
                self.write(&mut diff, b'+', GOOD, &new[added.clone()]);
                next = removed.end;
            }
            self.write(&mut diff, b' ', Style::new(), &old[next..old_range.end]);
        }
        diff
    }

    fn write(self, diff: &mut Vec<u8>, sign: u8, style: Style, lines: &[&[u8]]) {
        let style = if self.palette == Palette::Colored { style } else { Style::new() };
        let (color, reset) = (style.render().to_string(), style.render_reset().to_string());
        for line in lines {
            let content = line.strip_suffix(b"\n").unwrap_or(line);
            diff.extend(color.as_bytes());
            diff.push(sign);
            if self.pictures_controls {
                diff.extend(printable(&String::from_utf8_lossy(content)).as_bytes());
            } else {
                diff.extend(content);
            }
            let remark = if content.len() == line.len() { "\\ No newline at end of file\n" } else { "" };
            let _ = write!(diff, "{reset}\n{remark}");
        }
    }
}

/// A range of lines as a hunk's header gives it. An empty one is named by the line before it.
fn numbered(lines: &Range<usize>) -> String {
    match lines.len() {
        0 => format!("{},0", lines.start),
        1 => format!("{}", lines.start + 1),
        count => format!("{},{count}", lines.start + 1),
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn distant_changes_get_hunks_of_their_own() {
        let style = DiffStyle { palette: Palette::Plain, pictures_controls: false };
        let diff = |old: &str, new: &str| {
            String::from_utf8(style.unified(["a", "b"], old.as_bytes(), new.as_bytes()))
        };
        let expected = "--- a\n+++ b\n@@ -1,4 +1,3 @@\n-x\n 1\n 2\n 3\n@@ -6,3 +5,4 @@\n 5\n 6\n 7\n+y\n";
        assert_eq!(diff("x\n1\n2\n3\n4\n5\n6\n7\n", "1\n2\n3\n4\n5\n6\n7\ny\n").unwrap(), expected);
        assert_eq!(diff("x\n", "").unwrap(), "--- a\n+++ b\n@@ -1 +0,0 @@\n-x\n");
    }

    #[test]
    fn changes_stay_short_across_windows() {
        let old: Vec<usize> = (0..5 * WINDOW_LINES).collect();
        let new: Vec<usize> = old.iter().copied().filter(|line| line % 7 != 0).collect();
        let removed = old.iter().step_by(7).enumerate();
        let expected: Vec<_> = removed.map(|(gone, &at)| [at..at + 1, at - gone..at - gone]).collect();
        assert_eq!(changes(&old, &new), expected);
        assert_eq!(changes(&old, &vec![usize::MAX; 2500]), [[0..old.len(), 0..2500]]);
    }
}
