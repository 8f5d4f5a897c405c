//! The tree seen as a row of cells.

use std::ops::Range;

use super::instruction::Instruction;
use super::kind::Kind;
use super::lex::DOT;
use crate::source::Span;
use crate::syntax::Tree;

/// One cell as it is written.
pub(super) struct Cell {
    pub(super) number: u32,
    /// From its button or space to its last dot. Empty for a cell 0 without dots.
    pub(super) span: Span,
    pub(super) starts_with_space: bool,
    pub(super) dots: u32,
    tokens: Range<usize>,
}

/// Every cell in order, from cell 0, which is always there.
pub(super) fn cells<'t>(tree: &'t Tree<'t, Kind>) -> impl Iterator<Item = Cell> {
    let tokens = tree.tokens();
    let mut nodes = tree.root().children().map(crate::syntax::Node::token_range).peekable();
    let unwritten_zero = (tokens.kinds.first() != Some(&Kind::Dots)).then(|| Cell {
        number: 0,
        span: Span::empty_at(tree.root().span().start),
        starts_with_space: false,
        dots: 0,
        tokens: 0..0,
    });
    let mut numbers = u32::from(unwritten_zero.is_some())..;
    let mut next_token = 0;
    unwritten_zero.into_iter().chain(std::iter::from_fn(move || {
        let first = next_token;
        let kind = *tokens.kinds.get(first)?;
        next_token =
            nodes.next_if(|node| node.start as usize == first).map_or(first + 1, |node| node.end as usize);
        let spans = &tokens.spans[first..next_token];
        Some(Cell {
            number: numbers.next()?,
            span: spans[0].to(spans[spans.len() - 1]),
            starts_with_space: kind == Kind::Space,
            dots: spans.iter().map(|&token| count_dots(dots_in(tree, token))).sum(),
            tokens: first..next_token,
        })
    }))
}

impl Cell {
    pub(super) fn instruction(&self) -> Instruction {
        match (self.starts_with_space, self.dots) {
            (true, 0) => Instruction::Halt,
            (true, _) => Instruction::PushAccumulator,
            (false, dots) => Instruction::ALL[dots.min(Instruction::MAX_DOTS) as usize],
        }
    }

    pub(super) fn token_spans<'t>(&self, tree: &'t Tree<'t, Kind>) -> &'t [Span] {
        &tree.tokens().spans[self.tokens.clone()]
    }

    /// The spans that hold its dots after the first `kept`.
    pub(super) fn dots_after(&self, tree: &Tree<'_, Kind>, mut kept: u32) -> Vec<Span> {
        let rest = |&token: &Span| {
            let dots = dots_in(tree, token);
            let kept_here = kept.min(count_dots(dots));
            kept -= kept_here;
            Some(Span::new(dots.start + kept_here * DOT.len() as u32, dots.end))
                .filter(|rest| rest.start < rest.end)
        };
        self.token_spans(tree).iter().filter_map(rest).collect()
    }
}

/// A token without its button or space.
fn dots_in(tree: &Tree<'_, Kind>, token: Span) -> Span {
    // In UTF-8 a space or a letter takes one byte, a dot two and a shape three.
    let head = match tree.text().as_bytes()[token.start as usize] {
        ..0x80 => 1,
        0x80..0xe0 => 0,
        0xe0.. => 3,
    };
    Span::new(token.start + head, token.end)
}

fn count_dots(dots: Span) -> u32 {
    (dots.range().len() / DOT.len()) as u32
}
