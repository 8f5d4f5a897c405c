//! The formatter. Each line stays one line, so comments stay where they are.

use std::fmt::Write;

use super::PokePl;
use super::kind::{Kind, Node, Tree, binary_parts};
use super::lex::{number_value, string_content};
use super::library::Decimal;
use super::names::Variable;
use super::verify;
use crate::dialect::Format;
use crate::options::FormatOptions;
use crate::source::Span;

impl Format for PokePl {
    fn same_program(self, before: &Tree<'_>, after: &Tree<'_>, _: &FormatOptions) -> bool {
        verify::same_program(before, after)
    }

    fn format(self, tree: &Tree<'_>, options: &FormatOptions, max_bytes: usize) -> String {
        let canonical = options.canonical;
        let mut printer =
            Printer { text: String::with_capacity(tree.text().len() + 1), canonical, ..Printer::default() };
        let is_dropped = if canonical { needless_group_marks(tree) } else { Vec::new() };
        let joins_previous = if canonical { Vec::new() } else { tight_group_edges(tree) };
        let mut comments = tree.comments().iter().filter(|_| !canonical).peekable();
        let tokens = tree.tokens();
        for (index, (&kind, &span)) in tokens.kinds.iter().zip(&tokens.spans).enumerate() {
            if kind == Kind::Newline {
                if let Some(&comment) = comments.next_if(|comment| comment.start < span.start) {
                    printer.comment(tree, comment);
                }
                printer.end_line();
                if printer.text.len() > max_bytes {
                    return printer.text;
                }
            } else if is_dropped.get(index) != Some(&true) {
                if kind != Kind::Question && joins_previous.binary_search(&(index as u32)).is_err() {
                    printer.depth = printer.depth.saturating_sub(usize::from(kind == Kind::Okay));
                    printer.separate();
                }
                printer.token(kind, tree.slice(span));
            }
        }
        if let Some(&comment) = comments.next() {
            printer.comment(tree, comment);
        }
        printer.end_line();
        printer.text
    }
}

#[derive(Default)]
struct Printer {
    text: String,
    canonical: bool,
    depth: usize,
    is_mid_line: bool,
    needs_empty_line: bool,
}

impl Printer {
    fn token(&mut self, kind: Kind, written: &str) {
        self.depth += usize::from(matches!(kind, Kind::Is | Kind::Battle));
        match kind {
            Kind::String => {
                let content = string_content(written);
                let quote = if content.contains('"') { "'" } else { "\"" };
                self.text.extend([quote, content, quote]);
            }
            Kind::Number if self.canonical => self.display(Decimal(number_value(written))),
            Kind::Word => match self.canonical.then(|| Variable::named(written)).flatten() {
                Some(variable) => self.display(variable),
                None => self.name(written),
            },
            _ => self.capitals(written),
        }
    }

    fn name(&mut self, written: &str) {
        if written.bytes().all(|byte| byte.is_ascii_graphic()) {
            return self.capitals(written);
        }
        for (index, word) in written.split_whitespace().enumerate() {
            self.text.extend((index > 0).then_some(' '));
            self.text.extend(word.chars().map(|c| match c {
                '’' => '\'',
                // The capitals of other letters could be another name, or outside the file's encoding.
                'à'..='þ' => c.to_uppercase().next().unwrap_or(c),
                _ => c.to_ascii_uppercase(),
            }));
        }
    }

    fn capitals(&mut self, written: &str) {
        let start = self.text.len();
        self.text.push_str(written);
        self.text[start..].make_ascii_uppercase();
    }

    fn display(&mut self, value: impl std::fmt::Display) {
        // Writing to a string cannot fail.
        let _ = write!(self.text, "{value}");
    }

    fn comment(&mut self, tree: &Tree<'_>, comment: Span) {
        self.separate();
        self.text.push_str(tree.slice(comment).trim_ascii_end());
    }

    fn separate(&mut self) {
        if std::mem::replace(&mut self.is_mid_line, true) {
            return self.text.push(' ');
        }
        if std::mem::take(&mut self.needs_empty_line) {
            self.text.push('\n');
        }
        self.text.extend(std::iter::repeat_n('\t', self.depth));
    }

    fn end_line(&mut self) {
        if std::mem::take(&mut self.is_mid_line) {
            self.text.push('\n');
        } else {
            self.needs_empty_line = !self.canonical && !self.text.is_empty();
        }
    }
}

/// The tokens that get no space before them, in order: the first inside a group written `(-like this-)`,
/// and its `-)`. The original implementation reads only that form.
fn tight_group_edges(tree: &Tree<'_>) -> Vec<u32> {
    let spans = &tree.tokens().spans;
    let touches_previous = |&index: &u32| spans[index as usize - 1].end == spans[index as usize].start;
    let groups = tree.nodes().filter(|node| node.kind() == Kind::Group).map(Node::token_range);
    let edges = groups.map(|tokens| [tokens.start + 1, tokens.end - 1]);
    let mut edges: Vec<u32> = edges.filter(|both| both.iter().all(touches_previous)).flatten().collect();
    edges.sort_unstable();
    edges
}

/// How tightly an operator binds, loosest first.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
enum Precedence {
    Or,
    And,
    Not,
    Comparison,
    Join,
    Sum,
    Product,
    Operand,
}

/// For each token, whether it is the `(-` or `-)` of a group that changes nothing.
fn needless_group_marks(tree: &Tree<'_>) -> Vec<bool> {
    let mut is_needless = vec![false; tree.tokens().kinds.len()];
    for parent in tree.nodes().filter(|node| node.kind() != Kind::Group) {
        for (position, group) in
            parent.children().enumerate().filter(|(_, child)| child.kind() == Kind::Group)
        {
            let layers = std::iter::successors(Some(group), |node| node.child(Kind::Group));
            let content = layers.clone().last().and_then(|innermost| innermost.children().next());
            let (outer, inner) = (
                precedence(tree, parent),
                content.map_or(Precedence::Operand, |node| precedence(tree, node)),
            );
            let is_needed = match parent.kind() {
                Kind::Binary => {
                    inner < outer || (inner == outer && (position > 0 || outer == Precedence::Comparison))
                }
                Kind::Negation => inner < outer,
                // Without `LIKE` a group is invalid, and a bare literal is not.
                Kind::Assignment => parent.tokens().nth(2).is_some_and(|third| third.kind() != Kind::Like),
                _ => false,
            };
            for tokens in layers.skip(is_needed.into()).map(Node::token_range) {
                is_needless[tokens.start as usize] = true;
                is_needless[tokens.end as usize - 1] = true;
            }
        }
    }
    is_needless
}

fn precedence(tree: &Tree<'_>, node: Node<'_>) -> Precedence {
    match node.kind() {
        Kind::Negation => Precedence::Not,
        Kind::Binary => match binary_parts(tree, node).map(|(_, operator, _)| operator.kind()) {
            Some(Kind::Or) => Precedence::Or,
            Some(Kind::And) => Precedence::And,
            Some(Kind::Join) => Precedence::Join,
            Some(Kind::With | Kind::Less) => Precedence::Sum,
            Some(Kind::By | Kind::Over) => Precedence::Product,
            _ => Precedence::Comparison,
        },
        _ => Precedence::Operand,
    }
}
