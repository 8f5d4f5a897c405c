//! What a run prints, on any engine: top-level values and Errors, then `main_text`.

use std::fmt::{self, Write};

use super::program::{ExpressionId, Program};
use super::state::State;
use super::value::Value;
use super::variables::Variable;
use crate::options::{Markup, RunOptions};
use crate::runtime::{At, Interrupt, Runtime, Stop, Text};
use crate::source::printable_char;

/// Each colour with the last digit of its ANSI codes.
pub(super) const COLOURS: [(&str, usize); 9] = [
    ("black", 0),
    ("red", 1),
    ("green", 2),
    ("yellow", 3),
    ("blue", 4),
    ("magenta", 5),
    ("purple", 5),
    ("cyan", 6),
    ("white", 7),
];

/// Reports and prints the value of a top-level call.
pub(super) fn finish_statement(
    program: &Program,
    statement: ExpressionId,
    value: &Value,
    options: &RunOptions,
    runtime: &mut Runtime<'_>,
) -> Result<(), Stop> {
    if let Value::Error(error) = value {
        runtime.report_error(error.place(program, statement), || error.message(program, statement));
    }
    match options.markup {
        _ if !options.values => Ok(()),
        Markup::Raw => runtime.print(format_args!("{value}\n")),
        Markup::Plain | Markup::Ansi => runtime.print(Printable(format_args!("{value}\n"))),
    }
    .at(program[statement].span)
}

pub(super) fn print_main_text(
    state: &State,
    markup: Markup,
    runtime: &mut Runtime<'_>,
) -> Result<(), Interrupt> {
    print_text(&main_text(state).as_str(), markup, runtime)
}

pub(super) fn main_text(state: &State) -> Text {
    match Variable::MAIN_TEXT.get(state, None) {
        Ok(Value::Text(text)) => text,
        _ => Text::literal(""),
    }
}

pub(super) fn print_text(text: &str, markup: Markup, runtime: &mut Runtime<'_>) -> Result<(), Interrupt> {
    if markup == Markup::Raw {
        return runtime.write(text.as_bytes());
    }
    let mut done = 0;
    for (at, _) in text.match_indices('<') {
        let Some((code, length)) = tag(&text[at..]) else { continue };
        runtime.print(Printable(&text[done..at]))?;
        if markup == Markup::Ansi {
            runtime.print(format_args!("\x1b[{code}m"))?;
        }
        done = at + length;
    }
    runtime.print(Printable(&text[done..]))?;
    if markup == Markup::Ansi && done > 0 {
        runtime.write(b"\x1b[0m")?;
    }
    runtime.start_line_on_terminal()
}

/// The ANSI code and the length of the colour tag that `text` starts with.
pub(super) fn tag(text: &str) -> Option<(usize, usize)> {
    let (opening, rest) = text.split_at_checked("<fg=".len())?;
    let (_, base) =
        [("<fg=", 30), ("<bg=", 40)].into_iter().find(|(tag, _)| tag.eq_ignore_ascii_case(opening))?;
    COLOURS.into_iter().find_map(|(colour, offset)| {
        let (name, after) = rest.split_at_checked(colour.len())?;
        (name.eq_ignore_ascii_case(colour) && after.starts_with('>'))
            .then_some((base + offset, opening.len() + name.len() + 1))
    })
}

/// Displays each control character as a visible symbol, so that a script cannot control the terminal.
struct Printable<T>(T);

impl<T: fmt::Display> fmt::Display for Printable<T> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(Printable(f), "{}", self.0)
    }
}

impl fmt::Write for Printable<&mut fmt::Formatter<'_>> {
    fn write_str(&mut self, text: &str) -> fmt::Result {
        let mut done = 0;
        for (at, c) in
            text.char_indices().filter(|&(_, c)| !matches!(c, ' '..='~' | '\n') && printable_char(c) != c)
        {
            write!(self.0, "{}{}", &text[done..at], printable_char(c))?;
            done = at + c.len_utf8();
        }
        self.0.write_str(&text[done..])
    }
}
