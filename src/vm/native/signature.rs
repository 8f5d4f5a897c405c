//! Chooses what stays in the processor's registers from block to block.
//!
//! The choice is only a guess at what pays. Each jump checks that the cells have the types chosen.

use rustc_hash::FxHashMap;

use super::profile::{Blame, Seen};
use super::translate::Input;
use crate::runtime::{Dictionary, Storage};
use crate::vm::ir::{Action, BlockId, Op, Operand, Place, Reg, Terminator, constant_index};
use crate::vm::types::Types;

/// More would not fit the processor's registers.
const MAX_PARAMETERS: usize = 24;
/// Enough to carry each need round a few nested loops.
const ROUNDS: usize = 3;

/// A place in the machine's memory whose content the compiler follows.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub(super) enum Cell {
    Reg(Reg),
    /// The length of the stack of words.
    PushedCount,
    CallDepth,
    /// The index of the next element of the last stashed array.
    Cursor,
    /// That array's payload. It is never written.
    StashedArray,
    /// The address of its elements in one storage. It is never written.
    StashedItems(Storage),
    /// How many it has there. It is never written.
    StashedLength(Storage),
}

#[derive(Clone, Copy)]
pub(super) struct Parameter {
    pub(super) cell: Cell,
    pub(super) types: Types,
    pub(super) passing: Passing,
}

/// What a jump hands over for a cell.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
pub(super) enum Passing {
    /// The cell is only overwritten, for which its type is enough.
    Nothing,
    Payload,
    /// Those of a wide integer, which may be small or big.
    Halves,
}

impl Cell {
    /// The type of a cell that is a bare word, without a tag.
    pub(super) fn word_type(self) -> Option<Types> {
        match self {
            Self::Reg(Reg::Value(_) | Reg::Global(_)) => None,
            Self::Reg(Reg::Float(_)) => Some(Types::FLOAT),
            _ => Some(Types::INT),
        }
    }

    pub(super) fn is_in_window(self) -> bool {
        matches!(self, Self::Reg(Reg::Value(_)))
    }

    pub(super) fn is_global(self) -> bool {
        matches!(self, Self::Reg(Reg::Global(_)))
    }

    /// The key of a global.
    pub(super) fn key(self) -> Option<i64> {
        if let Self::Reg(Reg::Global(index)) = self {
            Some(Dictionary::FIRST_KEY + i64::from(index))
        } else {
            None
        }
    }

    pub(super) fn is_of_stash(self) -> bool {
        matches!(self, Self::Cursor | Self::StashedArray | Self::StashedItems(_) | Self::StashedLength(_))
    }

    /// Whether the evaluator may change it when it does `op`.
    pub(super) fn is_changed_by(self, op: &Op) -> bool {
        let has_side_effects = !op.action.is_pure() && !matches!(op.action, Action::Load | Action::Gather);
        match self {
            Self::Reg(reg) => {
                op.dst == Some(reg)
                    || op.rows().iter().any(|&[row, _]| row == reg.into())
                    || (has_side_effects && self.is_global())
                    || op.cleared_register() == Some(reg)
                    || (op.moves_window() && self.is_in_window())
            }
            Self::PushedCount => has_side_effects,
            Self::CallDepth => false,
            Self::Cursor | Self::StashedArray | Self::StashedItems(_) | Self::StashedLength(_) => {
                matches!(op.action, Action::Stash | Action::Unstash)
            }
        }
    }
}

impl Input<'_> {
    /// The global of a load or a store, if its key is a constant within the table.
    pub(super) fn constant_global(&self, first: Operand, offset: Operand) -> Option<Cell> {
        let index = constant_index(first, offset)?;
        ((index as usize) < self.table_length).then_some(Cell::Reg(Reg::Global(index)))
    }

    /// The parameters of each block of the region: the cells that it is soon going to use.
    pub(super) fn signatures(&self) -> FxHashMap<BlockId, Vec<Parameter>> {
        let mut needs: FxHashMap<BlockId, Vec<Parameter>> = FxHashMap::default();
        for _ in 0..ROUNDS {
            for &block in &self.region.blocks {
                let found = self.needs_of(block, &needs);
                needs.insert(block, found);
            }
        }
        for (&block, parameters) in &mut needs {
            let live = self.liveness.on_entry(block);
            parameters.retain(|parameter| {
                (parameter.types.tag().is_some()
                    || parameter.passing == Passing::Halves && parameter.types == Types::INTEGER)
                    && !matches!(parameter.cell, Cell::Reg(reg) if !live.contains(reg))
                    && !self.profile.has_given_up(Blame::Parameter(block, parameter.cell))
            });
        }
        needs
    }

    /// Walks the block backward. The cell that is used soonest ends up first.
    fn needs_of(&self, block: BlockId, known: &FxHashMap<BlockId, Vec<Parameter>>) -> Vec<Parameter> {
        let mut needs = Needs::default();
        let usual: Vec<BlockId> = self.profile.usual_successors(block).collect();
        for next in self.region.successors(block) {
            // Without a profile, every edge is prepared for.
            if usual.is_empty() || usual.contains(next) {
                known.get(next).into_iter().flatten().for_each(|&need| needs.merge(need));
            }
        }
        let (ops, end) = (&self.function[block].ops, &self.function[block].end);
        let seen = self.profile.seen(Place { block, index: ops.len() as u32 });
        match *end {
            Terminator::Call { .. } | Terminator::Return { .. } => {
                needs.0.retain(|need| !need.cell.is_in_window() && !need.cell.is_of_stash());
                needs.read(Cell::CallDepth, Types::INT);
            }
            Terminator::Next { dst, .. } => {
                needs.write(Cell::Reg(dst), seen.overwritten);
                for storage in [Storage::Ints, Storage::Values] {
                    if seen.storage().is_none_or(|only| only == storage) {
                        needs.read(Cell::StashedItems(storage), Types::INT);
                        needs.read(Cell::StashedLength(storage), Types::INT);
                    }
                }
                needs.read(Cell::Cursor, Types::INT);
            }
            _ => {}
        }
        needs.read_operands(end.args(), seen);
        for (index, op) in ops.iter().enumerate().rev() {
            self.add_needs(op, Place { block, index: index as u32 }, &mut needs);
        }
        needs.0
    }

    fn add_needs(&self, op: &Op, place: Place, needs: &mut Needs) {
        if self.profile.needs_evaluator(self.function, place) {
            return needs.0.retain(|need| !need.cell.is_changed_by(op));
        }
        let seen = self.profile.seen(place);
        if let Some(dst) = op.dst {
            needs.write(Cell::Reg(dst), seen.overwritten);
        }
        match (op.action, &op.args[..]) {
            (Action::Shift(_) | Action::Gather, _) => needs.0.retain(|need| !need.cell.is_in_window()),
            (Action::Stash | Action::Unstash, _) => needs.0.retain(|need| !need.cell.is_of_stash()),
            (Action::Push | Action::Pop | Action::PushedAtMost, _) => {
                needs.read(Cell::PushedCount, Types::INT);
            }
            (Action::Load, &[first, offset]) => {
                if let Some(global) = self.constant_global(first, offset) {
                    needs.read(
                        global,
                        op.dst.and_then(|dst| Cell::Reg(dst).word_type()).unwrap_or(seen.result),
                    );
                }
            }
            (Action::Store, &[first, offset, _]) => {
                match self.constant_global(first, seen.likely_offset(first, offset)) {
                    Some(global) => needs.write(global, seen.overwritten),
                    None => {
                        needs
                            .0
                            .retain(|need| need.cell.key().is_none_or(|key| seen.has_only_keys_above(key)));
                    }
                }
            }
            _ => {}
        }
        needs.read_operands(&op.args, seen);
    }
}

#[derive(Default)]
struct Needs(Vec<Parameter>);

impl Needs {
    fn read_operands(&mut self, operands: &[Operand], seen: Seen) {
        for (operand, types) in operands.iter().zip(seen.args) {
            if let Some(reg) = operand.reg() {
                self.read(Cell::Reg(reg), types);
                if types == Types::INTEGER && seen.is_wide() {
                    self.0[0].passing = Passing::Halves;
                }
            }
        }
    }

    fn read(&mut self, cell: Cell, types: Types) {
        self.0.retain(|need| need.cell != cell);
        self.put_first(Parameter {
            cell,
            types: cell.word_type().unwrap_or(types),
            passing: Passing::Payload,
        });
    }

    fn write(&mut self, cell: Cell, overwritten: Types) {
        self.0.retain(|need| need.cell != cell);
        if cell.word_type().is_none() {
            self.put_first(Parameter { cell, types: overwritten, passing: Passing::Nothing });
        }
    }

    fn put_first(&mut self, need: Parameter) {
        self.0.truncate(MAX_PARAMETERS - 1);
        self.0.insert(0, need);
    }

    /// Adds the need of another way onward.
    fn merge(&mut self, other: Parameter) {
        if let Some(need) = self.0.iter_mut().find(|need| need.cell == other.cell) {
            need.types = need.types | other.types;
            need.passing = need.passing.max(other.passing);
        } else if self.0.len() < MAX_PARAMETERS {
            self.0.push(other);
        }
    }
}
