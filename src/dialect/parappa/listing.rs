//! Listings: a tape with one cell a line, for people to read and write.

use std::fmt::Write;

use super::cells::cells;
use super::instruction::Instruction;
use super::lex::SQUARE;
use super::{PaRappa, grammar};
use crate::diagnostic::{Category, Findings, Fixes, Message, Rule, near_misses};
use crate::dialect::Format;
use crate::dialect::translation::TranslateError;
use crate::limit::{Limit, MAX_SOURCE_BYTES};
use crate::options::FormatOptions;
use crate::source::{Span, abridge};

/// Marks the line that sets cell 0. Without one, the first line is cell 1.
const CELL_ZERO: &str = "@0";

static SYNTAX_ERROR: Rule = Rule {
    name: "syntax-error",
    category: Category::Syntax,
    fixes: Fixes::RESPELLING,
    summary: "A line of a listing is no cell.",
    harm: "The listing cannot be translated.",
    example: None,
};

/// The listing of a program.
pub(crate) fn from_tape(text: &str) -> Result<String, TranslateError> {
    let tree = grammar::parse(text).expect("a tape does not nest");
    let mut tape: Vec<Instruction> = cells(&tree).map(|cell| cell.instruction()).collect();
    // `to_tape` adds this 0 cell again, to keep the last space from being trimmed.
    if tape.ends_with(&[Instruction::Halt, Instruction::Increment]) {
        tape.pop();
    }
    let mut listing = String::new();
    for (number, cell) in tape.iter().enumerate().skip(usize::from(tape[0] == Instruction::Increment)) {
        let name = if number == 0 { &format!("{} {CELL_ZERO}", cell.name()) } else { cell.name() };
        let _ = writeln!(listing, "{:<2} {name:<9} // cell {number}", cell.value());
        if listing.len() > MAX_SOURCE_BYTES {
            return Err(too_large(Span::default()));
        }
    }
    Ok(listing)
}

/// The program that a listing describes, in the standard layout.
pub(crate) fn to_tape(listing: &str) -> Result<String, TranslateError> {
    let (mut tape, mut findings) = (String::new(), Findings::invalid_only(false));
    let mut start = 0;
    for line in listing.split_inclusive(['\n', '\r']) {
        let code = ["//", "#", ";"].iter().fold(line, |code, mark| code.split(mark).next().unwrap_or(code));
        let indent = code.len() - code.trim_start().len();
        let (code, span) = (code.trim(), Span::from(start + indent..start + indent + code.trim().len()));
        start += line.len();
        if code.is_empty() {
            continue;
        }
        match read_line(code, span, tape.is_empty()) {
            Ok((spelling, count)) if spelling.len().saturating_mul(count) > MAX_SOURCE_BYTES - tape.len() => {
                return Err(too_large(span));
            }
            Ok((spelling, count)) => tape += &spelling.repeat(count),
            Err(message) => findings.report(&SYNTAX_ERROR, span, || *message),
        }
    }
    if !findings.is_valid() {
        return Err(TranslateError::Invalid(findings.into_report()));
    }
    let tree = grammar::parse(&tape).expect("a tape does not nest");
    let program = PaRappa.format(&tree, &FormatOptions::PLAIN, MAX_SOURCE_BYTES);
    if program.len() > MAX_SOURCE_BYTES { Err(too_large(Span::default())) } else { Ok(program) }
}

/// How the line's cell is spelt, and how often it is repeated.
fn read_line(code: &str, span: Span, is_first: bool) -> Result<(&'static str, usize), Box<Message>> {
    if let Some(cell) = code.strip_suffix(CELL_ZERO) {
        return match read_cell(cell.trim_end(), span)? {
            Instruction::Halt => {
                Err(Message::new("cell 0 cannot be a halt, since only dots can set it").into())
            }
            cell if is_first => Ok((&cell.spelling()[SQUARE.len()..], 1)),
            _ => Err(Message::new("only the first line can set cell 0").into()),
        };
    }
    let (cell, count) =
        code.split_once('*').map_or((code, "1"), |(cell, count)| (cell.trim_end(), count.trim()));
    if count.is_empty() || !count.bytes().all(|byte| byte.is_ascii_digit()) {
        return Err(Message::new(format!(
            "expected a whole number after `*`, but found `{}`",
            abridge(count)
        ))
        .into());
    }
    Ok((read_cell(cell, span)?.spelling(), count.parse().unwrap_or(usize::MAX)))
}

/// Reads a value, a name, or both. `cell` is the start of `line`.
fn read_cell(cell: &str, line: Span) -> Result<Instruction, Box<Message>> {
    let name = cell.trim_start_matches(|c: char| c.is_ascii_digit());
    let (digits, name) = (&cell[..cell.len() - name.len()], name.trim_start());
    let by_value = digits.parse().ok().and_then(|value: usize| Instruction::ALL.get(value)).copied();
    let key = |name: &str| name.split_whitespace().collect::<String>().to_lowercase().replace("!=", "≠");
    let by_name = Instruction::ALL.into_iter().find(|instruction| key(instruction.name()) == key(name));
    let names = Instruction::ALL.map(Instruction::name);
    Err(Box::new(match (by_value, by_name) {
        (None, _) if !digits.is_empty() => {
            Message::new(format!("a cell is 0 to 16, but this is {}", abridge(digits)))
        }
        (Some(value), Some(cell)) if value != cell => {
            Message::new(format!("{digits} is `{}`, but `{name}` is {}", value.name(), cell.value()))
                .help("write either the value or the name")
        }
        (_, Some(cell)) => return Ok(cell),
        (Some(cell), None) if name.is_empty() => return Ok(cell),
        _ => {
            let end = line.range().start + cell.len();
            Message::new(format!("expected one cell's value or name, but found `{}`", abridge(cell)))
                .help(format!("a line holds one of 0 to 16, or one of these: {}", names.join(", ")))
                .respell(Span::from(end - name.len()..end), name, &near_misses(name, names))
        }
    }))
}

fn too_large(span: Span) -> TranslateError {
    TranslateError::would_exceed(Limit::SourceSize, span)
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::diagnostic::Diagnostic;

    fn tape(listing: &str) -> String {
        to_tape(listing).unwrap()
    }

    #[test]
    fn a_listing_and_its_tape_are_inverse() {
        let listing = from_tape("·····□··(note)○\n △···  ").unwrap();
        let expected = "5  back @0   // cell 0\n2  top+10    // cell 1\n0  acc+1     // cell 2\n16 halt      // cell 3\n\
            3  print     // cell 4\n16 halt      // cell 5\n16 halt      // cell 6\n";
        assert_eq!(listing, expected);
        assert_eq!(tape(&listing), "·····□··□ □···  □\n");
        assert_eq!(from_tape(&tape(&listing)).unwrap(), listing);
    }

    #[test]
    fn a_cell_is_a_value_or_a_name_and_may_repeat() {
        assert_eq!(tape("# two tens\r\n Top + 10 * 2\r\n\r\n3\r\nhalt ; done"), "□··□··□··· □\n");
        for cell in Instruction::ALL {
            assert_eq!(tape(cell.name()), tape(&cell.value().to_string()));
        }
        assert_eq!(tape("skip if !="), tape("11"));
    }

    #[test]
    fn each_bad_line_is_named() {
        let Err(TranslateError::Invalid(report)) = to_tape("17\n3 read\npritn\n1 * x\n1\n2 @0\n1 2") else {
            panic!()
        };
        let messages: Vec<&str> = report.diagnostics.iter().map(Diagnostic::message).collect();
        let expected = [
            "a cell is 0 to 16, but this is 17",
            "3 is `print`, but `read` is 4",
            "expected one cell's value or name, but found `pritn`",
            "expected a whole number after `*`, but found `x`",
            "only the first line can set cell 0",
            "expected one cell's value or name, but found `1 2`",
        ];
        assert_eq!(messages, expected);
        assert!(matches!(to_tape("print * 99999999999999999999999"), Err(TranslateError::Limit(_))));
    }
}
