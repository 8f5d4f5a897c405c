//! The blocks that several ways lead to, and the loops that start there.
//!
//! A loop that computes the same thing in every round is *peeled*. Its first round is compiled apart,
//! and the later rounds reuse what that one computed. A round that changes any of it is followed by
//! a first round again.
//!
//! A join would force a draft to be built, so a path that has one gets its own copy of the code that follows.

use cranelift_codegen::ir::condcodes::IntCC;
use cranelift_codegen::ir::types::I64;
use cranelift_codegen::ir::{self as clif, Block, BlockArg, InstBuilder};

use super::cache::{Entry, State};
use super::reuse::{Expression, Results};
use super::values::Known;
use super::{Resume, Translator};
use crate::vm::ir::BlockId;
use crate::vm::native::profile::Blame;
use crate::vm::native::signature::{Cell, Parameter, Passing};
use crate::vm::types::Types;

/// No more joins are copied once the code has twice the region's size, and so many operations more.
const SPARE_SIZE: u32 = 200;

#[derive(Clone)]
pub(super) struct Join {
    start: Block,
    is_entered: bool,
    parameters: Vec<Parameter>,
    /// What it knows besides its parameters. Only the later rounds of a peeled loop have any.
    cells: Vec<(Cell, Known)>,
    results: Results,
}

/// The last join, which the code that follows it may return to.
pub(super) struct Head {
    block: BlockId,
    /// What its parameters held.
    cells: Vec<(Cell, Known)>,
    later_rounds: Option<Join>,
}

impl Join {
    pub(super) fn new(start: Block, parameters: Vec<Parameter>) -> Self {
        Self { start, is_entered: false, parameters, cells: Vec::new(), results: Results::default() }
    }

    pub(super) fn is_entered(&self) -> bool {
        self.is_entered
    }
}

impl Translator<'_, '_> {
    pub(super) fn start_join(&mut self, block: BlockId) {
        self.start(block, self.joins[&block].clone());
        let cells = self.state.cells.iter().filter_map(|entry| Some((entry.cell, entry.held?))).collect();
        self.head = Some(Head { block, cells, later_rounds: None });
    }

    /// Memory must be up to date.
    pub(super) fn jump_to_join(&mut self, block: BlockId) {
        self.joins.entry(block).and_modify(|join| join.is_entered = true);
        self.enter(block, &self.joins[&block].clone());
    }

    /// Translates an edge, and the block that it leads to unless that is a join.
    pub(super) fn follow(&mut self, to: BlockId) {
        let head = self.head.as_ref().filter(|head| head.block == to);
        let (is_loop, later_rounds) = (head.is_some(), head.and_then(|head| head.later_rounds.clone()));
        if is_loop && later_rounds.is_none() && self.state.unrolled == 0 && self.peel(to) {
            return self.block(to);
        }
        if is_loop && self.state.unrolled < self.input.region.repeats(to) {
            self.state.unrolled += 1;
            return self.block(to);
        }
        if !self.is_join(to) || self.is_worth_copying(to) {
            return self.block(to);
        }
        self.commit(Resume::Enter(to));
        match later_rounds.filter(|join| self.still_knows(join)) {
            Some(join) => self.enter(to, &join),
            None => self.jump_to_join(to),
        }
    }

    /// Whether several ways still lead to the block.
    pub(super) fn is_join(&self, block: BlockId) -> bool {
        self.input.region.is_join(block) && !self.merged_joins.contains(&block)
    }

    fn is_worth_copying(&self, join: BlockId) -> bool {
        let region = self.input.region;
        let is_draft = |entry: &Entry| entry.current().is_some_and(|value| value.draft.is_some());
        region.fuel_needed(join).is_none()
            && self.size < 2 * region.size + SPARE_SIZE
            && self.state.cells.iter().any(is_draft)
    }

    /// Ends the first round and starts the later ones, if they would have something to reuse.
    fn peel(&mut self, block: BlockId) -> bool {
        let mut cells = self.head.as_ref().map_or(Vec::new(), |head| head.cells.clone());
        cells.retain(|&(cell, value)| self.holds(cell, value));
        let variables: Vec<clif::Value> = cells.iter().map(|(_, value)| value.payload).collect();
        let results = self.state.results.invariant(&variables);
        if results.expressions().next().is_none() {
            return false;
        }
        let used: Vec<clif::Value> = results.expressions().flat_map(Expression::variables).collect();
        cells.retain(|(_, value)| used.contains(&value.payload));
        let mut parameters = self.joins[&block].parameters.clone();
        parameters.retain(|parameter| cells.iter().all(|&(cell, _)| cell != parameter.cell));
        let join = Join { cells, results, ..Join::new(self.builder.create_block(), parameters) };
        self.commit(Resume::Enter(block));
        self.enter(block, &join);
        self.head.iter_mut().for_each(|head| head.later_rounds = Some(join.clone()));
        self.start(block, join);
        true
    }

    fn still_knows(&self, join: &Join) -> bool {
        self.state.results.includes(&join.results)
            && join.cells.iter().all(|&(cell, value)| self.holds(cell, value))
    }

    /// Whether the cell has this value, in memory too.
    fn holds(&self, cell: Cell, value: Known) -> bool {
        let entry = self.state.cells.iter().find(|entry| entry.cell == cell);
        entry.is_some_and(|entry| entry.held == Some(value) && entry.written.is_none())
    }

    fn start(&mut self, block: BlockId, Join { start, parameters, cells, results, .. }: Join) {
        let [window, fuel] = [I64; 2].map(|kind| self.builder.append_block_param(start, kind));
        self.state = State { results, ..State::new(window, fuel) };
        for (cell, value) in cells {
            let entry = self.state.entry(cell);
            (entry.held_types, entry.held) = (value.types, Some(value));
        }
        let mut wides = Vec::new();
        for parameter in parameters {
            if parameter.passing == Passing::Halves {
                wides.push((
                    parameter.cell,
                    [I64; 2].map(|kind| self.builder.append_block_param(start, kind)),
                ));
            }
            let kind = if parameter.types == Types::FLOAT { self.float } else { I64 };
            let payload =
                (parameter.passing == Passing::Payload).then(|| self.builder.append_block_param(start, kind));
            let entry = self.state.entry(parameter.cell);
            (entry.held_types, entry.held) =
                (parameter.types, payload.map(|payload| Known::of(parameter.types, payload)));
        }
        self.builder.switch_to_block(start);
        for (cell, halves) in wides {
            self.note_halves(cell, halves);
        }
        self.checkpoint(Resume::Enter(block));
        self.blame = None;
        if let Some(needed) = self.input.region.fuel_needed(block) {
            self.guard_constant(IntCC::SignedGreaterThanOrEqual, fuel, needed.into());
        }
    }

    fn enter(&mut self, block: BlockId, join: &Join) {
        let mut args = vec![self.state.window, self.fuel()];
        for parameter in &join.parameters {
            self.blame = Some(Blame::Parameter(block, parameter.cell));
            match parameter.passing {
                Passing::Nothing => self.check_held(parameter.cell, parameter.types),
                Passing::Payload => args.push(self.read(parameter.cell, parameter.types).payload),
                Passing::Halves => args.extend(self.read_halves(parameter.cell)),
            }
        }
        self.ins().jump(join.start, &args.into_iter().map(BlockArg::Value).collect::<Vec<_>>());
    }
}
