//! Ignored characters that look like commands.

use crate::diagnostic::{Findings, Fix, Message};
use crate::dialect::parappa::kind::Kind;
use crate::dialect::parappa::lex::{DOT, LETTER_BUTTONS, SHAPES};
use crate::dialect::parappa::program::Program;
use crate::dialect::parappa::rules;
use crate::source::Span;
use crate::syntax::{Piece, Tree};

pub(super) fn check(tree: &Tree<'_, Kind>, program: &Program, findings: &mut Findings<'_>) {
    let text = tree.text();
    let mut words = Words { text, end: 0, is_prose: false };
    for (piece, ignored) in tree.tokens().pieces(text.len() as u32) {
        if matches!(piece, Piece::Token(_)) {
            continue;
        }
        let is_typed = is_typed_for_commands(&text[..ignored.range().start], tree.slice(ignored));
        let mut characters = tree.slice(ignored).char_indices().peekable();
        while let Some((index, c)) = characters.next() {
            let Some(command) = command_like(c).or(typed_for(c).filter(|_| is_typed)) else { continue };
            let start = ignored.range().start + index;
            let count = 1 + std::iter::from_fn(|| characters.next_if(|&(_, next)| next == c)).count();
            if !is_typed && c.is_alphabetic() && words.is_prose_at(start) {
                continue;
            }
            let span = Span::from(start..start + count * c.len_utf8());
            findings.report(&rules::LOOK_ALIKE, span, || {
                let (found, meant) = (name(c), name(command));
                let count = if c == '…' { 3 * count } else { count };
                let cell = program.describe_cell(program.cell_at(span.start));
                Message::new(format!("{found} looks like {meant}, but is ignored"))
                    .label(format!("without it, {cell}"))
                    .help(format!("write {meant} if the command is meant, or else remove it"))
                    .fix(Fix::unsafe_edit(format!("write {meant}"), span, command.to_string().repeat(count)))
            });
        }
    }
}

/// The command that `c` looks like.
pub(super) fn command_like(c: char) -> Option<char> {
    Some(match c {
        '☐' | '▢' | '◻' | '◽' | '⬜' | '■' => '□',
        'O' | '◯' | '〇' | '⚪' | '⭕' | '●' => '○',
        'Δ' | '∆' | '▵' | '▲' => '△',
        'X' | '×' | '✖' | '✗' | '✘' | '╳' | '⨯' | '❌' => '✕',
        '•' | '∙' | '⋅' | '‧' | '・' | '･' | '\u{387}' => '·',
        '\u{a0}' | '\u{2007}' | '\u{202f}' | '\u{3000}' => ' ',
        _ => return None,
    })
}

/// The command that someone may type `c` for. These are common in notes, so they count only outside one.
fn typed_for(c: char) -> Option<char> {
    Some(match c {
        '.' | '…' => '·',
        'o' => '○',
        'x' => '✕',
        _ => return None,
    })
}

fn is_typed_for_commands(before: &str, ignored: &str) -> bool {
    let is_among_commands = before.ends_with(SHAPES)
        || before.ends_with(DOT)
        || ignored.starts_with(|c| command_like(c).is_some());
    is_among_commands
        && ignored.contains(|c| typed_for(c).is_some())
        && ignored.trim_end().chars().all(|c| typed_for(c).or(command_like(c)).is_some())
}

/// Whether `c` is a letter that neither is a button nor looks like one.
pub(super) fn is_prose_letter(c: char) -> bool {
    c.is_alphabetic() && !LETTER_BUTTONS.contains(&c) && command_like(c).is_none()
}

fn name(c: char) -> String {
    match c {
        ' ' => "a space".to_owned(),
        '\u{a0}' => "a no-break space (U+00A0)".to_owned(),
        _ if c.is_whitespace() => format!("the blank U+{:04X}", u32::from(c)),
        _ => format!("`{c}` (U+{:04X})", u32::from(c)),
    }
}

/// Tells the `O` of `Once` from a mistyped button. It reads each word once, if offsets only rise.
struct Words<'s> {
    text: &'s str,
    end: usize,
    is_prose: bool,
}

impl Words<'_> {
    fn is_prose_at(&mut self, offset: usize) -> bool {
        if offset >= self.end {
            let start = self.text[..offset].trim_end_matches(char::is_alphabetic).len();
            self.end = self.text.len() - self.text[offset..].trim_start_matches(char::is_alphabetic).len();
            self.is_prose = self.text[start..self.end].contains(is_prose_letter);
        }
        self.is_prose
    }
}
