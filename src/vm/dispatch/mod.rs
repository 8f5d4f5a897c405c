//! Runs instructions until one meets more than its common case.
//!
//! The code is threaded: each cell names its handler, and a handler ends by calling the next cell's.
//! An optimizing compiler makes those calls jumps. Nothing depends on that, since a chain returns
//! after [`MAX_HOPS`] jumps, and one cell in [`MAX_RUN`] counts as a jump.
//!
//! # Why `unsafe`
//! With bounds checks, programs take up to 1.5 times as long. It is sound because:
//! - [`Threaded::new`] checks every word, value register and address that an instruction names, ends
//!   the code with a cell that stops, and gives each cell the handler of its own instruction, compiled for
//!   the places where its values lie. If values are not laid out as [`super::raw`] expects, all cells stop.
//! - [`Threaded::run`] checks that the memory has room for those registers, and holds it exclusively.
//!   No handler resizes it. [`Cpu::shifted`] keeps the window inside, and a `Gather` only lowers it within the stack.
//! - The handlers and their helpers, which are private to this module, pass on only the operands of their own cell.
//!   An address from anywhere else goes through [`Cpu::checked`].
#![expect(unsafe_code, reason = "see above")]
#![expect(clippy::inline_always, reason = "a handler must keep the machine in the processor's registers")]

mod arrays;
mod handlers;
mod operands;
mod values;

use super::bytecode::{
    Address, BASE_MASK, Bounds, Bytecode, IN_CONSTANTS, IN_GLOBALS, IN_WINDOW, Instruction,
};
use super::memory::{Frame, Memory, Stashed};
use super::raw::{Heap, is_layout_known};
use super::recycler::Recycler;
use crate::limit::{MAX_CALL_DEPTH, MAX_STACK_HEIGHT};
use crate::runtime::{Array, Distant, InputBuffer, OutputBuffer, Random, Runtime, Value};

const MAX_HOPS: u32 = if cfg!(debug_assertions) {
    4
} else if cfg!(target_family = "wasm") {
    32
} else {
    256
};
const MAX_RUN: usize = 64;

pub(super) struct Cursor {
    pub(super) at: Address,
    /// Steps left. Below zero, the block at `at` has been paid for but cannot be afforded.
    pub(super) fuel: i64,
    /// A bit for each kind of instruction that has begun, if they are tallied.
    pub(super) tally: u128,
}

pub(super) struct Threaded<'c> {
    cells: Vec<Cell>,
    /// The true handlers of the cells that count a hop.
    hopping: Vec<Run>,
    /// When tallying, each cell's true handler.
    tallied: Vec<Run>,
    pub(super) code: &'c Bytecode,
}

struct Cell {
    run: Run,
    instruction: Instruction,
    /// The steps that a jump to this cell pays.
    cost: u32,
}

/// The arguments are the parts of a [`Cpu`], spread so that they travel in registers.
type Run = fn(&mut Context<'_>, *const Cell, *mut u64, *mut Value, i64) -> Pause;

#[derive(PartialEq, Eq)]
enum Pause {
    /// The chain of calls is long enough, so the next one starts afresh.
    EndOfChain,
    /// The fuel has run out, or the instruction needs the whole meaning of its operation.
    Leave,
}

impl<'c> Threaded<'c> {
    pub(super) fn new(code: &'c Bytecode, is_tallied: bool) -> Self {
        let bounds = Bounds::of(code);
        assert!(
            code.instructions.iter().all(|instruction| instruction.fits(&bounds))
                && code.paths.iter().flatten().all(|row| row.fits(&bounds)),
            "an operand is out of bounds"
        );
        let mut instructions: Vec<Instruction> = code.instructions.clone();
        if !is_layout_known() {
            instructions.fill(Instruction::Evaluate {});
        }
        instructions.push(Instruction::Evaluate {});
        let cell = |(index, &instruction): (usize, &Instruction)| {
            // No sequence may pass over a cell that counts a hop.
            let end = (index + 1).next_multiple_of(MAX_RUN).min(instructions.len());
            let run = handlers::choose(&instructions[index..end]);
            Cell { run, instruction, cost: code.costs.get(index).copied().unwrap_or(0) }
        };
        let mut cells: Vec<Cell> = instructions.iter().enumerate().map(cell).collect();
        let hopping =
            cells.iter_mut().step_by(MAX_RUN).map(|cell| std::mem::replace(&mut cell.run, hop)).collect();
        let tallied = cells
            .iter_mut()
            .take_while(|_| is_tallied)
            .map(|cell| std::mem::replace(&mut cell.run, tally))
            .collect();
        Self { cells, hopping, tallied, code }
    }

    /// Stops at an instruction that it has not begun, or where the fuel ran out. It also stops where the stack
    /// or the calls come near their limits, so that no instruction need check those.
    #[inline]
    pub(super) fn run(
        &self,
        memory: &mut Memory,
        recycler: &mut Recycler,
        runtime: &mut Runtime<'_>,
        cursor: &mut Cursor,
    ) {
        let Memory {
            words, values, base, globals, pushed, stash, cursor: next_element, calls, depth, ..
        } = memory;
        let reach = self.code.reach;
        assert!(
            words.len() >= self.code.words.len()
                && *base >= reach.below
                && *base + reach.above <= values.len()
                && globals.table.len() >= reach.globals
        );
        assert!((cursor.at as usize) < self.cells.len());
        let highest_base = values.len().min(reach.below + MAX_STACK_HEIGHT).saturating_sub(reach.above);
        let frames = calls.len().min((MAX_CALL_DEPTH + 1).saturating_sub(reach.depth));
        if *base > highest_base || *depth >= frames {
            return;
        }
        let (words, first_value) = (words.as_mut_ptr(), values.as_mut_ptr());
        let table = std::ptr::from_mut(globals.table.as_mut_slice());
        let mut bases = [std::ptr::null_mut(); _];
        for (number, first) in
            [(IN_GLOBALS, table.cast()), (IN_CONSTANTS, self.code.constants.as_ptr().cast_mut())]
        {
            bases[number.cast_unsigned() as usize] = first.wrapping_byte_offset(-number as isize);
        }
        let mut context = Context {
            bases,
            threaded: self,
            cells: &self.cells,
            bottom: first_value.wrapping_add(reach.below),
            highest_window: first_value.wrapping_add(highest_base),
            globals: table,
            distant: &mut globals.distant,
            key_count: &mut globals.len,
            pushed,
            stash,
            cursor: next_element,
            calls: &mut calls[..frames],
            entries: &self.code.entries,
            input: &mut runtime.unread,
            output: &mut runtime.unwritten,
            random: &mut runtime.random,
            recycler,
            depth: *depth,
            tally: &mut cursor.tally,
            hops: 0,
            spare: None,
            paused: (
                self.cells.as_ptr().wrapping_add(cursor.at as usize),
                first_value.wrapping_add(*base),
                cursor.fuel,
            ),
        };
        while Cpu::resume(&mut context, words) == Pause::EndOfChain {}
        let (cell, window, fuel) = context.paused;
        (*depth, *base) = (context.depth, (window.addr() - first_value.addr()) / size_of::<Value>());
        (cursor.at, cursor.fuel) = (self.address_of(cell), fuel);
    }

    fn address_of(&self, cell: *const Cell) -> Address {
        ((cell.addr() - self.cells.as_ptr().addr()) / size_of::<Cell>()) as Address
    }
}

/// The part of the machine that handlers reach through a pointer.
struct Context<'m> {
    threaded: &'m Threaded<'m>,
    cells: &'m [Cell],
    /// The lowest object of the operand stack, which is also the lowest base of the window.
    bottom: *mut Value,
    highest_window: *mut Value,
    /// What the distance of a `Source` counts from, less the number of that base.
    bases: [*mut Value; BASE_MASK as usize + 1],
    globals: *mut [Value],
    distant: &'m mut Distant,
    key_count: &'m mut usize,
    pushed: &'m mut Vec<i64>,
    stash: &'m mut Vec<Stashed>,
    cursor: &'m mut usize,
    calls: &'m mut [Frame],
    entries: &'m [Address],
    input: &'m mut InputBuffer,
    output: &'m mut OutputBuffer,
    random: &'m mut Random,
    recycler: &'m mut Recycler,
    depth: usize,
    tally: &'m mut u128,
    /// The jumps that are left to this chain.
    hops: u32,
    /// An array of small integers that nothing else holds.
    spare: Option<Array>,
    /// The cell, the window and the fuel between chains.
    paused: (*const Cell, *mut Value, i64),
}

impl Context<'_> {
    #[inline(always)]
    fn window(&self) -> *mut Value {
        self.bases[IN_WINDOW as usize]
    }
}

struct Cpu<'c, 'm> {
    context: &'c mut Context<'m>,
    cell: *const Cell,
    words: *mut u64,
    window: *mut Value,
    fuel: i64,
    /// Where the handler's first values lie, if it was compiled for that.
    bases: Option<Bases>,
    heap: Heap,
}

/// For each of an instruction's values, the low bits of its `Source`.
type Bases = [i32; 3];

/// Where a handler sends the run.
#[derive(Clone, Copy)]
enum Flow {
    Onward,
    /// To the next cell, which may start a block.
    FallThrough,
    Jump(Address),
}

trait Handler {
    /// It is compiled for each place where so many of its values can lie, since looking that up costs time.
    const VALUES: usize;
    /// So many of those come first and are no constants.
    const SLOTS: usize;

    /// Gives `None`, and changes nothing, unless it has the common case.
    fn handle(cpu: &mut Cpu<'_, '_>) -> Option<Flow>;
}

/// The version of a handler for values that lie in these places.
fn handler<A: Handler>(bases: Bases) -> Run {
    macro_rules! choose {
        ([$($known:ident)*]) => { run::<A, $($known),*> };
        ([$($known:ident)*] $value:literal $($later:literal)*) => {
            match bases[$value] {
                IN_WINDOW => choose!([$($known)* IN_WINDOW] $($later)*),
                IN_GLOBALS if const { A::VALUES > $value } => choose!([$($known)* IN_GLOBALS] $($later)*),
                IN_CONSTANTS if const { A::VALUES > $value && $value + 1 > A::SLOTS } => {
                    choose!([$($known)* IN_CONSTANTS] $($later)*)
                }
                _ => unreachable!("a slot is no constant"),
            }
        };
    }
    choose!([] 0 1 2)
}

fn run<A: Handler, const FIRST: i32, const SECOND: i32, const THIRD: i32>(
    context: &mut Context<'_>,
    cell: *const Cell,
    words: *mut u64,
    window: *mut Value,
    fuel: i64,
) -> Pause {
    let mut cpu = Cpu { bases: Some([FIRST, SECOND, THIRD]), ..Cpu::new(context, cell, words, window, fuel) };
    if let Some(flow) = A::handle(&mut cpu) {
        return cpu.follow(flow);
    }
    std::hint::cold_path();
    retry(cpu.context, cpu.cell, cpu.words, cpu.window, cpu.fuel)
}

/// Runs a cell again, and lets it allocate and free. That brings the end of the chain nearer.
#[inline(never)]
fn retry(
    context: &mut Context<'_>,
    cell: *const Cell,
    words: *mut u64,
    window: *mut Value,
    fuel: i64,
) -> Pause {
    let Some(flow) = handlers::handle_on_heap(context, cell, words) else {
        return Cpu::new(context, cell, words, window, fuel).pause(Pause::Leave);
    };
    let window = context.window();
    context.hops = (context.hops - 1).max(1);
    Cpu::new(context, cell, words, window, fuel).follow(flow)
}

/// Runs several cells with the same [`Bases`] for the price of one dispatch. Each of them keeps a handler of its own.
struct Then<A, B>(std::marker::PhantomData<(A, B)>);

impl<A: Handler, B: Handler> Handler for Then<A, B> {
    const VALUES: usize = A::VALUES;
    const SLOTS: usize = A::SLOTS;

    #[inline(always)]
    fn handle(cpu: &mut Cpu<'_, '_>) -> Option<Flow> {
        let flow = A::handle(cpu)?;
        if !matches!(flow, Flow::Onward) {
            return Some(flow);
        }
        cpu.cell = cpu.cell.wrapping_add(1);
        B::handle(cpu)
    }
}

/// Counts as a jump, and then runs its cell.
fn hop(
    context: &mut Context<'_>,
    cell: *const Cell,
    words: *mut u64,
    window: *mut Value,
    fuel: i64,
) -> Pause {
    if context.hops == 1 {
        return Cpu::new(context, cell, words, window, fuel).pause(Pause::EndOfChain);
    }
    context.hops -= 1;
    let run = context.threaded.hopping[context.threaded.address_of(cell) as usize / MAX_RUN];
    run(context, cell, words, window, fuel)
}

fn tally(
    context: &mut Context<'_>,
    cell: *const Cell,
    words: *mut u64,
    window: *mut Value,
    fuel: i64,
) -> Pause {
    let address = context.threaded.address_of(cell) as usize;
    *context.tally |= 1 << context.cells[address].instruction.number();
    context.threaded.tallied[address](context, cell, words, window, fuel)
}

impl<'c, 'm> Cpu<'c, 'm> {
    #[inline(always)]
    fn new(
        context: &'c mut Context<'m>,
        cell: *const Cell,
        words: *mut u64,
        window: *mut Value,
        fuel: i64,
    ) -> Self {
        Self { context, cell, words, window, fuel, bases: None, heap: Heap::Stays }
    }

    #[inline(always)]
    fn resume(context: &mut Context<'_>, words: *mut u64) -> Pause {
        let (cell, window, fuel) = context.paused;
        context.bases[IN_WINDOW as usize] = window;
        context.hops = MAX_HOPS;
        Cpu::new(context, cell, words, window, fuel).dispatch()
    }

    #[inline(always)]
    fn follow(mut self, flow: Flow) -> Pause {
        match flow {
            Flow::Onward => {
                self.cell = self.cell.wrapping_add(1);
                self.dispatch()
            }
            Flow::FallThrough => {
                self.cell = self.cell.wrapping_add(1);
                self.fuel -= i64::from(self.cell().cost);
                if self.fuel < 0 { self.pause(Pause::Leave) } else { self.dispatch() }
            }
            Flow::Jump(address) => {
                self.cell = self.context.cells.as_ptr().wrapping_add(address as usize);
                self.fuel -= i64::from(self.cell().cost);
                if self.fuel < 0 {
                    return self.pause(Pause::Leave);
                }
                self.context.hops -= 1;
                if self.context.hops == 0 { self.pause(Pause::EndOfChain) } else { self.dispatch() }
            }
        }
    }

    #[inline(always)]
    fn dispatch(self) -> Pause {
        (self.cell().run)(self.context, self.cell, self.words, self.window, self.fuel)
    }

    #[inline(always)]
    fn pause(self, why: Pause) -> Pause {
        std::hint::cold_path();
        self.context.paused = (self.cell, self.window, self.fuel);
        why
    }

    #[inline(always)]
    fn cell(&self) -> &Cell {
        // SAFETY: it is a checked address, or follows a cell that is not the last, which never goes on.
        unsafe { &*self.cell }
    }

    #[inline(always)]
    fn checked(&self, address: Address) -> Option<Flow> {
        ((address as usize) < self.context.cells.len()).then_some(Flow::Jump(address))
    }

    #[inline(always)]
    fn slide(&mut self, window: *mut Value, flow: Flow) -> Flow {
        (self.window, self.context.bases[IN_WINDOW as usize]) = (window, window);
        flow
    }

    /// The window after a slide, if it has room there.
    #[inline(always)]
    fn shifted(&self, distance: i32) -> Option<*mut Value> {
        let window = self.window.wrapping_offset(distance as isize);
        (self.context.bottom..=self.context.highest_window).contains(&window).then_some(window)
    }
}

/// # Safety
/// Only for a handler that was given another instruction than its own, which cannot happen.
#[inline(always)]
unsafe fn wrong_instruction() -> ! {
    // SAFETY: the caller's.
    unsafe { std::hint::unreachable_unchecked() }
}
