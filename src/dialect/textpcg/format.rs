//! The pretty-printer.

use unicode_width::UnicodeWidthStr;

use super::functions::FunctionId;
use super::grammar::{Argument, arguments, function_name, is_function_name, statements};
use super::kind::{Kind, Node, Token, Tree};
use super::lex::{is_space, string_value};
use super::value::Quoted;
use super::variables::{Variable, without_global};
use super::{TextPcg, verify};
use crate::dialect::Format;
use crate::options::FormatOptions;
use crate::source::{LineEnding, Span, count_line_breaks};

const DEFAULT_WIDTH: u16 = 100;
const INDENT: usize = 2;
/// Indentation stops growing here, which keeps the output linear however deep the nesting.
const MAX_INDENT: usize = 60;

impl Format for TextPcg {
    fn format(self, tree: &Tree<'_>, options: &FormatOptions, _: usize) -> String {
        print(tree, options)
    }

    fn statements(self, tree: &Tree<'_>) -> Vec<Span> {
        let with_semicolons = |call: Node<'_>| {
            let after = std::iter::successors(tree.token(call.token_range().end), |token| token.next());
            let last = after.take_while(|token| token.kind() == Kind::Semicolon).last();
            last.map_or(call.span(), |last| call.span().to(last.span()))
        };
        statements(tree).map(with_semicolons).collect()
    }

    fn same_program(self, before: &Tree<'_>, after: &Tree<'_>, _: &FormatOptions) -> bool {
        verify::same_program(before, after)
    }
}

/// The original cannot read a carriage return between the parts of a call. So a script with such line
/// endings gets no line break inside a call, unless it has one already.
fn may_break_calls(tree: &Tree<'_>) -> bool {
    let is_broken = |token: Token<'_>| {
        let gap = token.previous().map(|previous| Span::new(previous.span().end, token.span().start));
        gap.is_some_and(|gap| tree.slice(gap).contains(['\n', '\r']))
    };
    LineEnding::of(tree.text()) == LineEnding::Lf
        || tree.root().children().any(|call| call.tokens().skip(1).any(is_broken))
}

fn print<'t>(tree: &'t Tree<'t>, options: &FormatOptions) -> String {
    let mut printer = Printer {
        tree,
        is_canonical: options.canonical,
        width: if options.canonical || may_break_calls(tree) {
            options.line_width.unwrap_or(DEFAULT_WIDTH).into()
        } else {
            usize::MAX
        },
        comments: if options.canonical { &[] } else { tree.comments() },
        flat: Flat::default(),
        out: String::with_capacity(tree.text().len() + 16),
        ends_with_comment: false,
    };
    for statement in statements(tree) {
        printer.statement(statement);
    }
    printer.comments_before(u32::MAX, 0);
    if !printer.out.is_empty() {
        printer.out.push('\n');
    }
    printer.out
}

struct Printer<'t> {
    tree: &'t Tree<'t>,
    is_canonical: bool,
    width: usize,
    /// The comments that are not printed yet.
    comments: &'t [Span],
    flat: Flat,
    out: String,
    ends_with_comment: bool,
}

impl<'t> Printer<'t> {
    fn statement(&mut self, call: Node<'t>) {
        let start = call.span().start;
        self.comments_before(start, 0);
        self.start_top_level_line(start);
        self.flat.spell(call, self.is_canonical);
        self.call(call, 0, ";".len());
        self.out.push(';');
    }

    /// Prints a call that starts at `column` and has `trailing` characters after it on its line.
    fn call(&mut self, call: Node<'t>, column: usize, trailing: usize) {
        let tokens = call.token_range();
        let (text, width) = self.flat.slice(tokens.start, tokens.end);
        if column + width + trailing <= self.width && !self.has_comment_before(call.span().end) {
            self.out.push_str(text);
            return;
        }
        let indent = (column + INDENT).min(MAX_INDENT);
        self.out.push('(');
        let mut cursor = column + 1;
        if let Some(name) = function_name(call) {
            if self.comments_before(name.span().start, indent) {
                self.start_line(indent);
                cursor = indent;
            }
            cursor += self.token(name);
        }
        let mut arguments = arguments(self.tree, call).enumerate().peekable();
        while let Some((position, argument)) = arguments.next() {
            if self.comments_before(argument.span().start, indent) || position > 0 {
                self.start_line(indent);
                cursor = indent;
            } else {
                self.out.push(' ');
                cursor += 1;
            }
            match argument {
                Argument::Atom(token) => cursor += self.token(token),
                Argument::Call(inner) => {
                    self.call(inner, cursor, if arguments.peek().is_some() { 0 } else { trailing + 1 });
                }
            }
        }
        if self.comments_before(call.span().end, indent) {
            self.start_line(indent - INDENT);
        }
        self.out.push(')');
    }

    /// Prints a token and returns its width.
    fn token(&mut self, token: Token<'t>) -> usize {
        let (text, width) = self.flat.slice(token.index(), token.index() + 1);
        self.out.push_str(text);
        width
    }

    fn has_comment_before(&self, offset: u32) -> bool {
        self.comments.first().is_some_and(|comment| comment.start < offset)
    }

    /// Prints the comments up to `offset`, and returns whether there were any. One that followed
    /// code on its line still does.
    fn comments_before(&mut self, offset: u32, indent: usize) -> bool {
        while self.has_comment_before(offset) {
            let comment = self.comments[0];
            self.comments = &self.comments[1..];
            if !self.out.is_empty() && !self.ends_with_comment && self.line_breaks_before(comment.start) == 0
            {
                self.out.push(' ');
            } else if indent == 0 {
                self.start_top_level_line(comment.start);
            } else {
                self.start_line(indent);
            }
            self.out.push_str(self.tree.slice(comment).trim_ascii_end());
            self.ends_with_comment = true;
        }
        self.ends_with_comment
    }

    /// Keeps one empty line where the text has any before `offset`.
    fn start_top_level_line(&mut self, offset: u32) {
        if !self.out.is_empty() {
            if !self.is_canonical && self.line_breaks_before(offset) > 1 {
                self.out.push('\n');
            }
            self.start_line(0);
        }
    }

    fn start_line(&mut self, indent: usize) {
        self.out.push('\n');
        self.out.extend(std::iter::repeat_n(' ', indent));
        self.ends_with_comment = false;
    }

    fn line_breaks_before(&self, offset: u32) -> usize {
        let before = &self.tree.text()[..offset as usize];
        count_line_breaks(&before[before.trim_end_matches(is_space).len()..])
    }
}

/// One statement spelt on a single line, from which any of its calls is measured and copied at once.
#[derive(Default)]
struct Flat {
    text: String,
    first_token: u32,
    /// The offset and the column at which each token ends, after a first entry of zeros.
    ends: Vec<(u32, u32)>,
}

impl Flat {
    fn spell(&mut self, statement: Node<'_>, is_canonical: bool) {
        self.text.clear();
        self.ends.clear();
        self.ends.push((0, 0));
        self.first_token = statement.token_range().start;
        let (mut previous, mut column) = (Kind::LeftParen, 0);
        for token in statement.tokens() {
            let start = self.text.len();
            if previous != Kind::LeftParen && token.kind() != Kind::RightParen {
                self.text.push(' ');
            }
            spell_token(token, is_canonical, &mut self.text);
            column += width(&self.text[start..]) as u32;
            self.ends.push((self.text.len() as u32, column));
            previous = token.kind();
        }
    }

    /// The text and the width of the tokens from `start` up to `end`.
    fn slice(&self, start: u32, end: u32) -> (&str, usize) {
        let [from, to] = [start, end].map(|token| self.ends[(token - self.first_token) as usize]);
        let (text, width) = (&self.text[from.0 as usize..to.0 as usize], (to.1 - from.1) as usize);
        text.strip_prefix(' ').map_or((text, width), |text| (text, width.saturating_sub(1)))
    }
}

fn spell_token(token: Token<'_>, is_canonical: bool, out: &mut String) {
    let text = token.text();
    let word = match token.kind() {
        Kind::LeftParen => return out.push('('),
        Kind::RightParen => return out.push(')'),
        Kind::String if is_canonical && !text.starts_with('"') => {
            return out.push_str(&Quoted(&string_value(text)).to_string());
        }
        Kind::String => return out.push_str(text),
        Kind::Name if is_canonical && is_function_name(token) => {
            FunctionId::named(text).map_or(text, |id| id.row().name)
        }
        Kind::Name if is_canonical && Variable::named(text).is_some() => without_global(text),
        _ => text,
    };
    let start = out.len();
    out.push_str(word);
    out[start..].make_ascii_lowercase();
}

/// A string that spans lines counts with its whole length, whatever its line endings.
fn width(text: &str) -> usize {
    if text.bytes().all(|byte| (b' '..=b'~').contains(&byte)) {
        text.len()
    } else {
        text.split(['\n', '\r']).map(UnicodeWidthStr::width).sum()
    }
}
