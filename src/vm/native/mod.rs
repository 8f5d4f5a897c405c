//! The native engine. It compiles the hot part of a function with Cranelift, for the types and paths
//! that a profile has shown, and leaves everything else to the evaluator.
//!
//! A run takes turns between three tiers. The VM runs it until compiling could pay. The evaluator then
//! runs a short stretch and records a [`Profile`]. Machine code runs until one of its guards fails, and
//! the evaluator goes on from there, still recording, until it can enter machine code again. Once
//! enough time has been spent outside machine code, the region is compiled anew. That also happens if a
//! later sample shows that the run has moved to other paths. While a second thread compiles, the turns go on.

mod background;
mod code;
mod helpers;
mod history;
mod layout;
mod profile;
mod region;
mod signature;
mod translate;

use std::rc::Rc;

use self::background::Compilation;
use self::code::{Code, Compiler};
use self::helpers::Context;
use self::profile::Profile;
use self::region::Region;
use self::translate::Resume;
use super::ir::{BlockId, Function, Place};
use super::liveness::Liveness;
use super::machine::{Flow, Machine, POLL_STEPS, Stopped};
use super::passes::SharedWords;
use super::{Halt, Tiering};

/// What a profiled operation costs. The unit of all costs is a step on the VM.
const PROFILED_OP_COST: i64 = 32;
/// Machine code takes about so many steps in the time of one on the VM.
const NATIVE_SPEED: i64 = 16;

/// When to profile and when to compile.
#[derive(Clone, Copy)]
struct Policy {
    /// The steps before the first profile.
    warm_up: i64,
    /// How many operations are profiled before each compilation.
    profile_ops: i64,
    /// What compiling costs for each operation, and besides that.
    op_cost: i64,
    base_cost: i64,
    /// How often an operation's guards must have failed before it is compiled without them.
    min_failures: u32,
    /// How many times its cost new machine code runs, in steps, before the profile is reviewed.
    review_after: i64,
    uses_thread: bool,
}

impl Policy {
    const WHEN_HOT: Self = Self {
        warm_up: 400_000,
        profile_ops: 4000,
        op_cost: 8000,
        base_cost: 200_000,
        min_failures: 100,
        review_after: 100,
        uses_thread: false,
    };

    /// The run goes on while Cranelift works. A large region still waits, since it needs a long profile.
    const IN_BACKGROUND: Self =
        Self { warm_up: 200_000, op_cost: 5000, base_cost: 0, uses_thread: true, ..Self::WHEN_HOT };

    fn forced_after(steps: u64) -> Self {
        let warm_up = i64::try_from(steps).unwrap_or(i64::MAX / 2);
        Self {
            warm_up,
            profile_ops: 1 + warm_up % 199,
            op_cost: 1,
            base_cost: 100,
            min_failures: 1,
            review_after: 2,
            uses_thread: false,
        }
    }
}

/// Why machine code cannot run here, if it cannot.
pub(super) fn check() -> Result<(), String> {
    Compiler::new(&Function::default()).map(drop)
}

pub(super) fn run(mut machine: Machine<'_, '_>, tiering: Tiering) -> Halt {
    let policy = match tiering {
        Tiering::Never => return machine.finish_on_vm(BlockId::FIRST),
        Tiering::InBackground if background::has_second_core() => Policy::IN_BACKGROUND,
        Tiering::InBackground | Tiering::WhenHot | Tiering::AtOnce => Policy::WHEN_HOT,
        Tiering::After(steps) => Policy::forced_after(steps),
    };
    let (mut block, mut warm_up_left) =
        (BlockId::FIRST, if tiering == Tiering::AtOnce { 0 } else { policy.warm_up });
    while warm_up_left > 0 {
        match machine.run_on_vm(block, warm_up_left.min(POLL_STEPS)) {
            Ok(next) => block = next,
            Err(stopped) => return machine.halt(stopped),
        }
        warm_up_left -= POLL_STEPS;
    }
    let compiler = match Compiler::new(machine.function) {
        Ok(compiler) => compiler,
        Err(reason) => {
            if tiering == Tiering::AtOnce {
                machine.refuse_machine_code(&reason);
            }
            return machine.finish_on_vm(block);
        }
    };
    let blocks = machine.function.blocks.len();
    let mut run = Run {
        liveness: Liveness::new(machine.function, SharedWords::of(machine.function)),
        profile: Profile::new(machine.function),
        context: Context::new(machine),
        compiler,
        pending: None,
        policy,
        tiering,
        optimized: vec![None; blocks],
        unprofiled: vec![None; blocks],
        compilations: vec![0; blocks],
        spent: policy.warm_up,
        next_attempt: 0,
        profiled_ops: 0,
        next_review: i64::MAX,
    };
    let Err(stopped) = run.take_turns(block);
    run.context.machine.halt(stopped)
}

/// Machine code, and the number of one of its entries. The code is freed with the last of these.
type Entry = (Rc<Code>, u32);

struct Run<'m, 'r> {
    context: Context<'m, 'r>,
    compiler: Compiler,
    /// What is being compiled from the profile.
    pending: Option<(Region, Compilation)>,
    policy: Policy,
    tiering: Tiering,
    liveness: Liveness,
    profile: Profile,
    /// By block: code that was compiled from the profile.
    optimized: Vec<Option<Entry>>,
    /// By block: code for every path, which stands in for the VM under [`Tiering::AtOnce`].
    unprofiled: Vec<Option<Entry>>,
    /// By block: how often it has been compiled from the profile.
    compilations: Vec<u8>,
    /// The cost of what has run outside optimized code since the last compilation.
    spent: i64,
    /// Until so much has been spent, compiling does not pay.
    next_attempt: i64,
    /// Since the last compilation.
    profiled_ops: i64,
    /// How many steps machine code takes after the last compilation before the next review.
    next_review: i64,
}

impl<'m> Run<'m, '_> {
    fn take_turns(&mut self, mut block: BlockId) -> Result<std::convert::Infallible, Stopped<'m>> {
        let mut slice = self.policy.warm_up.clamp(1, POLL_STEPS);
        if self.tiering == Tiering::AtOnce {
            block = self.run_unprofiled(block, slice)?;
        }
        loop {
            block = self.run_optimized(block)?;
            block = match self.tiering {
                Tiering::AtOnce => self.run_unprofiled(block, slice)?,
                _ => self.context.machine.run_on_vm(block, slice)?,
            };
            self.spent += slice;
            slice = (2 * slice).min(POLL_STEPS);
        }
    }

    /// Runs optimized code, and profiles what lies between. It gives up once that is most of the work.
    fn run_optimized(&mut self, mut block: BlockId) -> Result<BlockId, Stopped<'m>> {
        let mut credit = self.full_credit();
        while credit > 0 {
            if let Some((region, compilation)) = self.pending.take_if(|pending| !pending.1.is_running()) {
                self.replace_code(&region, compilation.finish());
                credit = self.full_credit();
            }
            let mut resume = Resume::Enter(block);
            if let Some((code, entry)) = &self.optimized[block.index()] {
                let fuel = self.context.machine.fuel;
                if let Some(exit) = code.run(*entry, &mut self.context, NATIVE_SPEED * POLL_STEPS) {
                    let steps = fuel - self.context.machine.fuel;
                    self.profile.record_exit(exit.blame, steps);
                    credit = (credit + steps).min(self.full_credit());
                    resume = exit.resume;
                }
            }
            let (next, ops) = self.evaluate(resume, true)?;
            self.profiled_ops += ops;
            self.spent += ops * PROFILED_OP_COST;
            credit -= ops * PROFILED_OP_COST;
            // The blocks are laid out so that each loop has a jump backward, which is best to start from.
            let is_good_start = next.0 <= resume.block().0
                || self.optimized[next.index()].is_some()
                || matches!(self.tiering, Tiering::After(_));
            block = next;
            // A block that is compiled without a profile would never get one.
            if is_good_start
                && self.pending.is_none()
                && !self.profile.successors(block).is_empty()
                && self.profiled_ops >= self.policy.profile_ops
                && self.spent >= self.next_attempt
            {
                self.compile_if_it_pays(block);
            }
            if self.profile.native_steps() >= self.next_review {
                block = self.review(block)?;
            }
        }
        Ok(block)
    }

    /// What profiling may cost before the VM takes a turn. The code that is being compiled gains nothing from it.
    fn full_credit(&self) -> i64 {
        let ops = if self.pending.is_some() {
            self.policy.profile_ops / 16 + 1
        } else {
            2 * self.policy.profile_ops
        };
        ops * PROFILED_OP_COST
    }

    /// Counts the edges again, since a program's first steps are often unlike the rest. If other paths
    /// have become the usual ones, the time in machine code pays for compiling again.
    fn review(&mut self, mut block: BlockId) -> Result<BlockId, Stopped<'m>> {
        let mut sample = Profile::new(self.context.machine.function);
        let mut ops_left = self.policy.profile_ops;
        while ops_left > 0 {
            let (next, ops) = self.evaluate(Resume::Enter(block), false)?;
            sample.record_edge(block, next);
            (block, ops_left) = (next, ops_left - ops);
        }
        if self.profile.take_counts(&sample) {
            self.spent += self.profile.native_steps() / NATIVE_SPEED;
            self.profiled_ops += self.policy.profile_ops;
        }
        self.next_review = self.next_review.saturating_mul(3);
        Ok(block)
    }

    fn compile_if_it_pays(&mut self, root: BlockId) {
        let function = self.context.machine.function;
        self.profiled_ops = 0;
        self.profile.give_up_failing_guards(self.policy.min_failures);
        let region = Region::profiled(function, &self.profile, root);
        // The price doubles each time, so that code whose exits no profile can cure is soon left alone.
        let earlier = region.blocks.iter().map(|block| self.compilations[block.index()]).min().unwrap_or(0);
        let cost = (self.policy.base_cost + self.policy.op_cost * i64::from(region.size)) << earlier.min(24);
        if self.spent < cost {
            self.next_attempt = cost;
            return;
        }
        self.profile.note_frequent_blocks(&region.blocks);
        let translation =
            self.compiler.translate(&self.context.machine, &region, &self.profile, &self.liveness);
        self.pending = Some((region, Compilation::start(translation, self.policy.uses_thread)));
        self.profile.forget_exits();
        self.next_review = cost.saturating_mul(self.policy.review_after);
    }

    fn replace_code(&mut self, region: &Region, compiled: Result<Code, String>) {
        (self.spent, self.profiled_ops, self.next_attempt) =
            (0, 0, if compiled.is_ok() { 0 } else { i64::MAX });
        self.profile.forget_exits();
        let Ok(code) = compiled else { return };
        for block in &region.blocks {
            self.compilations[block.index()] = self.compilations[block.index()].saturating_add(1);
            self.optimized[block.index()] = None;
        }
        install(code, region, &mut self.optimized);
    }

    /// Runs about so many steps, and compiles each block before it first runs.
    fn run_unprofiled(&mut self, mut block: BlockId, steps: i64) -> Result<BlockId, Stopped<'m>> {
        let end = self.context.machine.fuel - steps;
        while self.context.machine.fuel > end {
            let machine = &mut self.context.machine;
            if self.unprofiled[block.index()].is_none() {
                let is_new = |block: BlockId| self.unprofiled[block.index()].is_none();
                let (region, profile) =
                    (Region::unprofiled(machine.function, block, is_new), Profile::default());
                match self.compiler.translate(machine, &region, &profile, &self.liveness).compile() {
                    Ok(code) => install(code, &region, &mut self.unprofiled),
                    Err(reason) => machine.refuse_machine_code(&reason),
                }
            }
            let left = machine.fuel - end;
            let entry = self.unprofiled[block.index()].as_ref();
            let exit = entry.and_then(|(code, entry)| code.run(*entry, &mut self.context, left));
            (block, _) = self.evaluate(exit.map_or(Resume::Enter(block), |exit| exit.resume), false)?;
        }
        Ok(block)
    }

    /// Runs to the end of a block. Gives the next, and how many operations that took.
    fn evaluate(&mut self, resume: Resume, is_profiled: bool) -> Result<(BlockId, i64), Stopped<'m>> {
        let machine = &mut self.context.machine;
        let (mut place, mut flow) = match (resume, self.context.failure.take()) {
            (Resume::Enter(block), _) => (Place { block, index: 0 }, machine.enter(block)?),
            (Resume::Follow { from, to }, _) => {
                if is_profiled {
                    self.profile.record_edge(from, to);
                }
                (Place { block: to, index: 0 }, machine.enter(to)?)
            }
            (Resume::At(place), Some(failure)) if !machine.makes_room(&failure) => {
                let op = &machine.function[place.block].ops[place.index as usize];
                (place, machine.escape(op.escape.as_ref(), failure)?)
            }
            (Resume::At(place), _) => (place, Flow::Onward),
        };
        let first = place.index;
        loop {
            if let Flow::Enter(next) = flow {
                return Ok((next, i64::from(1 + place.index - first)));
            }
            flow =
                if is_profiled { self.profile.evaluate(machine, place)? } else { machine.evaluate(place)? };
            place.index += 1;
        }
    }
}

fn install(code: Code, region: &Region, entries: &mut [Option<Entry>]) {
    let code = Rc::new(code);
    for (number, block) in (0..).zip(&region.entries) {
        entries[block.index()] = Some((Rc::clone(&code), number));
    }
}
