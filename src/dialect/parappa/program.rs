use super::instruction::Instruction;
use crate::source::Span;

/// The tape, from cell 0 to the last one written. It is never empty.
pub(crate) struct Program {
    pub(super) instructions: Vec<Instruction>,
    pub(super) spans: Vec<Span>,
}

impl Program {
    pub(super) fn last_cell(&self) -> i64 {
        i64::from(self.instructions.len() as u32) - 1
    }

    /// Cells outside the tape are 0.
    #[inline]
    pub(super) fn instruction(&self, cell: i64) -> Instruction {
        let written = usize::try_from(cell).ok().and_then(|index| self.instructions.get(index));
        written.copied().unwrap_or(Instruction::Increment)
    }

    /// A cell outside the tape gets the empty span at the tape's nearer end.
    #[inline]
    pub(super) fn span(&self, cell: i64) -> Span {
        match usize::try_from(cell).map(|index| self.spans.get(index)) {
            Ok(Some(&span)) => span,
            Ok(None) => Span::empty_at(self.spans[self.spans.len() - 1].end),
            Err(_) => Span::empty_at(self.spans[0].start),
        }
    }

    /// The last cell that starts at or before `offset`, or else cell 0.
    pub(super) fn cell_at(&self, offset: u32) -> i64 {
        i64::from(self.spans[1..].partition_point(|span| span.start <= offset) as u32)
    }

    /// Describes the cell whose [`Self::span`] is `place`.
    pub(super) fn describe_place(&self, place: Span) -> String {
        if place.range().is_empty() {
            "the pointer is outside the written tape, where every cell is 0".to_owned()
        } else {
            self.describe_cell(self.cell_at(place.start))
        }
    }

    /// The cell's number, its value and what that value does.
    pub(super) fn describe_cell(&self, cell: i64) -> String {
        self.instruction(cell).in_cell(cell)
    }
}
