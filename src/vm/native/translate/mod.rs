//! Translates a region to Cranelift's IR.
//!
//! Machine code works in transactions. It reads cells of the machine's memory into variables, computes
//! and checks, and stores the results only where paths join or the evaluator is called. A guard that
//! fails returns to the last *checkpoint*, and the evaluator repeats the work from there. So a guard
//! may be stricter than its operation, and one check may stand for several.
//!
//! The exception is a branch or a pure operation that the profile has seen to escape. A guard that blames it jumps to
//! its escape, and so must be exact wherever that escape means an error.

mod arrays;
mod big;
mod build;
mod cache;
mod calls;
mod commit;
mod control;
mod data;
mod drafts;
mod globals;
mod integers;
mod items;
mod joins;
mod numbers;
mod reuse;
mod selects;
mod services;
mod spares;
mod texts;
mod values;
mod wide;

use cranelift_codegen::ir::condcodes::IntCC;
use cranelift_codegen::ir::types::{F32, F64, I32, I64};
use cranelift_codegen::ir::{self as clif, AbiParam, Block, BlockArg, InstBuilder, MemFlagsData, Signature};
use cranelift_codegen::isa::TargetIsa;
use cranelift_frontend::{FuncInstBuilder, FunctionBuilder, FunctionBuilderContext, Switch};
use rustc_hash::{FxHashMap, FxHashSet};

use self::cache::State;
pub(super) use self::calls::translate_trampoline;
use self::data::NeedsEvaluator;
use self::drafts::Draft;
use self::joins::{Head, Join};
use super::helpers::{self, Status};
use super::layout::{Layout, offset_of};
use super::profile::{Blame, Profile, Seen};
use super::region::Region;
use super::signature::Cell;
use crate::vm::bytecode::Bytecode;
use crate::vm::ir::{Action, BlockId, Domain, Escape, Function, Op, Otherwise, Place};
use crate::vm::liveness::{Live, Liveness};
use crate::vm::types::Types;

/// The offset of a field of the context.
macro_rules! field {
    ($($path:ident).+) => {
        $crate::vm::native::layout::offset_of(
            std::mem::offset_of!($crate::vm::native::helpers::Context<'_, '_>, $($path).+),
        )
    };
}
use field;

#[derive(Clone, Copy)]
pub(super) struct Input<'a> {
    pub(super) function: &'a Function,
    pub(super) bytecode: &'a Bytecode,
    /// The table of globals is at least so long.
    pub(super) table_length: usize,
    pub(super) layout: Layout,
    pub(super) region: &'a Region,
    pub(super) profile: &'a Profile,
    pub(super) liveness: &'a Liveness,
    /// The code of [`translate_trampoline`].
    pub(super) trampoline: *const (),
    /// For each block that calls return to, their weight if all have the same.
    pub(super) call_weights: &'a FxHashMap<BlockId, Option<u32>>,
}

/// A way out of machine code. The code returns the index of one.
#[derive(Clone, Copy)]
pub(super) struct SideExit {
    pub(super) resume: Resume,
    pub(super) blame: Option<Blame>,
}

/// Where the evaluator goes on.
#[derive(Clone, Copy)]
pub(super) enum Resume {
    /// Before a block, which has not been paid for.
    Enter(BlockId),
    /// As `Enter`, on an edge that the profile may not know yet.
    Follow {
        from: BlockId,
        to: BlockId,
    },
    At(Place),
}

impl Resume {
    pub(super) fn block(self) -> BlockId {
        let (Self::Enter(block) | Self::Follow { to: block, .. } | Self::At(Place { block, .. })) = self;
        block
    }
}

/// A state that machine code can return to.
struct Checkpoint {
    state: State,
    resume: Resume,
    /// For each thing to blame, the block that its guards jump to.
    exits: Vec<(Option<Blame>, Block)>,
}

/// An edge that is still to be translated.
struct Path {
    start: Block,
    state: State,
    to: BlockId,
}

struct Translator<'a, 'f> {
    input: Input<'a>,
    builder: FunctionBuilder<'f>,
    /// The type of all float variables.
    float: clif::Type,
    context: clif::Value,
    /// The address of the word registers, which never move.
    words: clif::Value,
    joins: FxHashMap<BlockId, Join>,
    /// Joins whose two ways in have become one select. They are compiled as part of the code before them.
    merged_joins: FxHashSet<BlockId>,
    head: Option<Head>,
    checkpoints: Vec<Checkpoint>,
    paths: Vec<Path>,
    integers: FxHashMap<clif::Value, integers::Fact>,
    /// By payload: the results of wide arithmetic.
    wides: FxHashMap<clif::Value, wide::Wide>,
    drafts: Vec<Draft>,
    /// How many operations have been translated, some of them more than once.
    size: u32,
    state: State,
    /// The operation being translated.
    place: Place,
    /// What a guard blames if it fails.
    blame: Option<Blame>,
    /// If the operation has failed before, the way to its escape. The guards that blame it go there.
    escape: Option<Block>,
}

/// The code takes a [`helpers::Context`] and the number of an entry.
pub(super) fn translate(
    input: Input<'_>,
    isa: &dyn TargetIsa,
    target: &mut clif::Function,
    scratch: &mut FunctionBuilderContext,
) -> Vec<SideExit> {
    target.signature = Signature::new(isa.default_call_conv());
    target.signature.params = [I64, I32].map(AbiParam::new).into();
    target.signature.returns.push(AbiParam::new(I32));
    let mut builder = FunctionBuilder::new(target, scratch);
    let start = builder.create_block();
    builder.append_block_params_for_function_params(start);
    builder.switch_to_block(start);
    let [context, entry] = [0, 1].map(|index| builder.block_params(start)[index]);
    let [words, window, fuel] =
        [field!(machine.memory.words) + input.layout.vector.pointer, field!(window), field!(fuel)]
            .map(|offset| builder.ins().load(I64, MemFlagsData::trusted(), context, offset));
    let mut translator = Translator {
        input,
        builder,
        float: if input.function.has_narrow_floats { F32 } else { F64 },
        context,
        words,
        joins: FxHashMap::default(),
        merged_joins: FxHashSet::default(),
        head: None,
        checkpoints: Vec::new(),
        paths: Vec::new(),
        integers: FxHashMap::default(),
        wides: FxHashMap::default(),
        drafts: Vec::new(),
        size: 0,
        state: State::new(window, fuel),
        place: Place { block: BlockId::FIRST, index: 0 },
        blame: None,
        escape: None,
    };
    translator.region(entry);
    let exits = translator.side_exits();
    translator.builder.seal_all_blocks();
    translator.builder.finalize(isa.frontend_config());
    exits
}

impl<'a, 'f> Translator<'a, 'f> {
    fn region(&mut self, entry: clif::Value) {
        let region = self.input.region;
        for (block, parameters) in self.input.signatures() {
            if region.is_join(block) {
                self.joins.insert(block, Join::new(self.builder.create_block(), parameters));
            }
        }
        let starts: Vec<Block> = region.entries.iter().map(|_| self.builder.create_block()).collect();
        let mut switch = Switch::new();
        (0..).zip(&starts).skip(1).for_each(|(number, &start)| switch.set_entry(number, start));
        switch.emit(&mut self.builder, entry, starts[0]);
        let on_entry = self.state.clone();
        for (&start, &block) in starts.iter().zip(&region.entries) {
            self.builder.switch_to_block(start);
            self.state = on_entry.clone();
            self.checkpoint(Resume::Enter(block));
            self.jump_to_join(block);
        }
        for &block in region.blocks.iter().rev() {
            if !self.joins.get(&block).is_some_and(Join::is_entered) {
                continue;
            }
            self.start_join(block);
            self.block(block);
            while let Some(Path { start, state, to }) = self.paths.pop() {
                self.builder.switch_to_block(start);
                self.state = state;
                self.follow(to);
            }
        }
    }

    fn block(&mut self, block: BlockId) {
        self.state.steps += i64::from(self.input.function[block].cost);
        let mut start = Some(Place { block, index: 0 });
        while let Some(place) = start {
            start = self.rest_of_block(place);
        }
    }

    /// If the block ends in a select, gives the place where the code goes on.
    fn rest_of_block(&mut self, Place { block, index: first }: Place) -> Option<Place> {
        let code = &self.input.function[block];
        self.size += code.ops.len() as u32 + 1 - first;
        for (index, op) in (0..).zip(&code.ops).skip(first as usize) {
            self.begin(Place { block, index });
            self.limit_cache();
            if self.skip_to_general_code(op) {
                return None;
            }
            self.prepare_escape(&op.args);
            if self.input.profile.needs_evaluator(self.input.function, self.place) || self.inline(op).is_err()
            {
                self.evaluate(op);
            }
        }
        self.begin(Place { block, index: code.ops.len() as u32 });
        self.prepare_escape(code.end.args());
        if let Some(select) = self.find_select(&code.end) {
            return Some(self.run_both_arms(select));
        }
        self.end(&code.end);
        None
    }

    fn begin(&mut self, place: Place) {
        (self.place, self.blame, self.escape) = (place, Some(Blame::Op(place.block, place.index)), None);
    }

    fn inline(&mut self, op: &'a Op) -> Result<(), NeedsEvaluator> {
        let result = match op.action {
            Action::Arithmetic(..)
            | Action::Convert(_)
            | Action::Compare(..)
            | Action::Guard(..)
            | Action::Extreme(_) => self.on_numbers(op),
            Action::Power => Some(self.power([op.args[0], op.args[1]])?),
            _ => match self.on_draft(op) {
                None => match self.on_data(op) {
                    // The array's last other holder may be one whose release has been put off.
                    Err(NeedsEvaluator) if op.changed_array().is_some() => {
                        Some(self.as_draft(op).ok_or(NeedsEvaluator)?)
                    }
                    result => result?,
                },
                result => result,
            },
        };
        if let Some((dst, result)) = op.dst.zip(result) {
            self.write(Cell::Reg(dst), result, self.seen().overwritten);
        }
        Ok(())
    }

    /// Calls the evaluator for one operation.
    fn evaluate(&mut self, op: &'a Op) {
        self.commit_here();
        if op.changed_array().is_some() {
            self.store_fuel();
        }
        let address = self.address(std::ptr::from_ref(op).cast());
        let status = match op.action {
            Action::Native(id) | Action::StackNative(id) => {
                let id = self.int(id.into());
                self.call_evaluator(helpers::call_native as *const (), &[address, id])
            }
            Action::Arithmetic(Domain::Integer, _) | Action::Compare(Domain::Integer, _) => {
                self.on_any_integers(op, address)
            }
            Action::Gather => self.call_evaluator(helpers::gather as *const (), &[address]),
            Action::Put | Action::Append | Action::Extend
                if let Some([array, item]) = self.places_of_operands(op) =>
            {
                let index = match op.action {
                    Action::Put => self.operand(op.args[2], 2, Types::INT).payload,
                    _ => self.int(0),
                };
                self.call_evaluator(helpers::add_item as *const (), &[address, array, item, index])
            }
            _ if op.changed_array().is_some() => {
                self.call_evaluator(helpers::change as *const (), &[address])
            }
            Action::Join if let Some([text, tail]) = self.places_of_operands(op) => {
                self.call(helpers::push_text as *const (), &[self.context, address, text, tail])
            }
            action if action.is_on_texts() => self.call_evaluator(helpers::on_texts as *const (), &[address]),
            _ => self.call_evaluator(helpers::perform as *const (), &[address]),
        };
        self.blame = None;
        self.state.cells.retain(|entry| !entry.cell.is_changed_by(op));
        if let Some(escape @ Escape { to: Otherwise::Goto(_), .. }) = &op.escape {
            self.escape_if(status, escape);
        }
        self.guard_constant(IntCC::Equal, status, Status::Yes as i64);
        if op.moves_window() {
            self.state.window = self.load_field(field!(window));
        }
        self.checkpoint_after();
        if op.moves_window() {
            let highest = self.load_field(field!(highest_window));
            self.guard_compare(IntCC::UnsignedLessThanOrEqual, self.state.window, highest);
        }
    }

    /// From here on, a guard that fails returns to the present state.
    fn checkpoint(&mut self, resume: Resume) {
        debug_assert!(self.state.unchecked.is_empty());
        self.state.checkpoint = self.checkpoints.len();
        self.checkpoints.push(Checkpoint { state: self.state.clone(), resume, exits: Vec::new() });
    }

    fn checkpoint_after(&mut self) {
        self.checkpoint(Resume::At(Place { index: self.place.index + 1, ..self.place }));
    }

    fn live(&self, resume: Resume) -> Live<'a> {
        match resume {
            Resume::Enter(block) | Resume::Follow { to: block, .. } => self.input.liveness.on_entry(block),
            Resume::At(place) => self.input.liveness.at(self.input.function, place),
        }
    }

    /// Where a guard goes if it fails. That is mostly a block that returns to the checkpoint.
    fn exit_block(&mut self) -> Block {
        if let (Some(Blame::Op(..)), Some(escape)) = (self.blame, self.escape) {
            return escape;
        }
        let exits = &mut self.checkpoints[self.state.checkpoint].exits;
        if let Some(&(_, block)) = exits.iter().find(|exit| exit.0 == self.blame) {
            return block;
        }
        let block = self.builder.create_block();
        self.builder.set_cold_block(block);
        exits.push((self.blame, block));
        block
    }

    fn guard(&mut self, holds: clif::Value) {
        let exit = self.exit_block();
        self.jump_unless(holds, exit);
    }

    fn guard_not(&mut self, fails: clif::Value) {
        let exit = self.exit_block();
        self.jump_if(fails, exit);
    }

    /// The code that follows runs if it does not jump.
    fn jump_if(&mut self, condition: clif::Value, target: Block) {
        let onward = self.next_block();
        self.ins().brif(condition, target, &[], onward, &[]);
        self.builder.switch_to_block(onward);
    }

    fn jump_unless(&mut self, condition: clif::Value, target: Block) {
        let onward = self.next_block();
        self.ins().brif(condition, onward, &[], target, &[]);
        self.builder.switch_to_block(onward);
    }

    /// What follows a cold block is cold too, or Cranelift would place it amid the usual path.
    fn next_block(&mut self) -> Block {
        let block = self.builder.create_block();
        if self.builder.current_block().is_some_and(|current| self.builder.func.layout.is_cold(current)) {
            self.builder.set_cold_block(block);
        }
        block
    }

    fn guard_compare(&mut self, comparison: IntCC, a: clif::Value, b: clif::Value) {
        let holds = self.ins().icmp(comparison, a, b);
        self.guard(holds);
    }

    fn guard_constant(&mut self, comparison: IntCC, a: clif::Value, b: i64) {
        let holds = self.ins().icmp_imm_s(comparison, a, b);
        self.guard(holds);
    }

    /// Writes the code behind each checkpoint's exits, which stores its state and returns.
    fn side_exits(&mut self) -> Vec<SideExit> {
        let mut side_exits = Vec::new();
        for Checkpoint { state, resume, exits } in std::mem::take(&mut self.checkpoints) {
            if exits.is_empty() {
                continue;
            }
            let restore = self.builder.create_block();
            let number = self.builder.append_block_param(restore, I32);
            for (blame, block) in exits {
                self.builder.switch_to_block(block);
                let number = self.ins().iconst(I32, i64::from(side_exits.len() as u32));
                self.ins().jump(restore, &[BlockArg::Value(number)]);
                side_exits.push(SideExit { resume, blame });
            }
            self.builder.set_cold_block(restore);
            self.builder.switch_to_block(restore);
            self.state = state;
            self.drop_dead_writes(self.live(resume));
            self.store_writes();
            self.store(self.state.window, self.context, field!(window));
            self.store_fuel();
            self.ins().return_(&[number]);
        }
        side_exits
    }

    fn seen(&self) -> Seen {
        self.input.profile.seen(self.place)
    }

    fn ins(&mut self) -> FuncInstBuilder<'_, 'f> {
        self.builder.ins()
    }

    fn fuel(&mut self) -> clif::Value {
        let (fuel, steps) = (self.state.fuel, self.state.steps);
        self.ins().iadd_imm_s(fuel, -steps)
    }

    fn store_fuel(&mut self) {
        let left = self.fuel();
        self.store(left, self.context, field!(fuel));
    }

    fn int(&mut self, number: i64) -> clif::Value {
        self.ins().iconst(I64, number)
    }

    fn address(&mut self, pointer: *const ()) -> clif::Value {
        self.int((pointer.expose_provenance() as u64).cast_signed())
    }

    fn load(&mut self, base: clif::Value, offset: i32) -> clif::Value {
        self.ins().load(I64, MemFlagsData::trusted(), base, offset)
    }

    fn load_field(&mut self, offset: i32) -> clif::Value {
        self.load(self.context, offset)
    }

    fn store(&mut self, value: clif::Value, base: clif::Value, offset: i32) {
        self.ins().store(MemFlagsData::trusted(), value, base, offset);
    }

    /// The address of an element of the vector that lies at `base + offset`.
    fn element<T>(&mut self, base: clif::Value, offset: i32, index: clif::Value) -> clif::Value {
        let first = self.load(base, offset + self.input.layout.vector.pointer);
        self.advance::<T>(first, index)
    }

    fn advance<T>(&mut self, first: clif::Value, index: clif::Value) -> clif::Value {
        let distance = self.ins().imul_imm_s(index, i64::from(offset_of(size_of::<T>())));
        self.ins().iadd(first, distance)
    }
}
