//! Answers for an editor, so that nobody has to count dots.

mod outline;

use super::PaRappa;
use super::cells::{Cell, cells};
use super::instruction::Instruction;
use super::kind::Kind;
use super::lex::{DOT, SQUARE};
use crate::dialect::assist::{
    Assist, Completion, Completions, Highlight, Hint, Hover, MAX_HINTS, OutlineItem,
};
use crate::source::Span;
use crate::syntax::Tree;

impl Assist for PaRappa {
    fn highlights(self, tree: &Tree<'_, Kind>) -> Vec<(Span, Highlight)> {
        let spans = |cell: Cell| {
            cell.token_spans(tree).iter().map(move |&span| (span, highlight(cell.instruction())))
        };
        cells(tree).flat_map(spans).collect()
    }

    fn outline(self, tree: &Tree<'_, Kind>) -> Vec<OutlineItem> {
        outline::outline(tree)
    }

    fn hover(self, tree: &Tree<'_, Kind>, offset: u32) -> Option<Hover> {
        let token = tree.token_at(offset)?.span();
        let cell = cells(tree).find(|cell| cell.span.covers(token))?;
        let instruction = cell.instruction();
        let landing = match [Instruction::JumpBack, Instruction::JumpForward]
            .map(|jump| instruction.acts_after(jump))
        {
            [true, true] => "It also acts when a jump lands on it.",
            [true, false] => "It also acts when a 5 lands on it, but not when an 8 does.",
            [false, _] => "It does not act when a jump lands on it.",
        };
        let (number, value, effect) = (cell.number, instruction.value(), instruction.effect());
        Some(Hover {
            span: cell.span,
            markdown: format!("**Cell {number}** is **{value}**: {effect}.\n\n{landing}"),
        })
    }

    /// Whole cells, since few keyboards have the buttons or the dot.
    fn completions(self, tree: &Tree<'_, Kind>, offset: u32) -> Completions {
        if tree.comments().iter().any(|comment| comment.start < offset && offset < comment.end) {
            return Completions { typed: Span::empty_at(offset), items: Vec::new() };
        }
        let current = cells(tree).take_while(|cell| cell.number == 0 || cell.span.start < offset).last();
        let is_inside_cell = current.as_ref().is_some_and(|cell| cell.dots > 0 && offset < cell.span.end);
        let is_at_the_end = offset >= tree.root().span().end;
        let new_cell = |instruction: Instruction| {
            let last_button = if instruction == Instruction::Halt && is_at_the_end { SQUARE } else { "" };
            Completion {
                text: [instruction.spelling(), last_button].concat(),
                kind: highlight(instruction),
                detail: format!("{}: {}", instruction.value(), instruction.effect()),
            }
        };
        let mut items: Vec<Completion> =
            Instruction::ALL.into_iter().filter(|_| !is_inside_cell).map(new_cell).collect();
        if let Some(cell) = current
            && (cell.number > 0 || cell.dots > 0)
            && !cell.starts_with_space
            && cell.dots < Instruction::MAX_DOTS
        {
            let raised = Instruction::ALL[cell.dots as usize + 1];
            let detail = format!("then {}", raised.in_cell(cell.number));
            items.push(Completion { text: DOT.to_owned(), kind: highlight(raised), detail });
        }
        Completions { typed: Span::empty_at(offset), items }
    }

    fn hints(self, tree: &Tree<'_, Kind>, within: Span) -> Vec<Hint> {
        cells(tree)
            .take_while(|cell| cell.span.end <= within.end)
            .filter(|cell| cell.span.end >= within.start && !cell.span.range().is_empty())
            .map(|cell| {
                let instruction = cell.instruction();
                let text = format!("#{}={} {}", cell.number, instruction.value(), instruction.name());
                Hint { offset: cell.span.end, text }
            })
            .take(MAX_HINTS)
            .collect()
    }
}

fn highlight(instruction: Instruction) -> Highlight {
    use Instruction as I;
    match instruction {
        I::Increment | I::Decrement | I::Clear | I::Load => Highlight::Variable,
        I::AddOne | I::AddTen => Highlight::Number,
        I::Print | I::Read => Highlight::Function,
        I::PushZero | I::PushAccumulator | I::Pop | I::PopRandom => Highlight::Operator,
        I::JumpBack | I::JumpForward | I::SkipIfEqual | I::SkipIfUnequal | I::Halt => Highlight::Keyword,
    }
}
