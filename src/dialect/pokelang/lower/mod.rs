//! Lowers a program to the VM's IR.
//!
//! The operand stack is the VM's window of value registers, and its top is followed at compile time,
//! so that shuffling costs nothing. Blocks that are written right before their word become plain
//! control flow. Any other block is a subroutine.

mod control;
mod effect;
mod inlining;
mod natives;
mod shapes;
mod stack;
mod words;

use std::collections::BTreeMap;

use rustc_hash::FxHashSet;

use self::inlining::{Inlining, functions_of};
use self::natives::Natives;
use self::shapes::Shapes;
use self::stack::Stack;
use super::fault;
use super::program::Program;
use super::state::{MARK, State};
use super::word::Word;
use crate::runtime::{At, Stop, Value};
use crate::vm::{BlockId, Builder, Exit, Failure, Halt, Lowered, Terminator, Workload};

pub(super) fn workload(program: &Program) -> Workload {
    let may_repeat = |index: u32| match program.at(index).word {
        Word::While | Word::Fold | Word::Map => true,
        Word::Exec | Word::IfElse => !program.runs_inline(index),
        _ => false,
    };
    Workload { operations: program.code.len(), has_loops: (0..program.code.len() as u32).any(may_repeat) }
}

pub(super) fn lower<'p>(
    program: &'p Program,
    state: &mut State,
    mut code: Builder<'p, State>,
) -> Lowered<'p, State> {
    let State { stack, dictionary } = std::mem::take(state);
    let shapes = Shapes::of(program, stack.is_empty() && dictionary.len == 0);
    code.memory.set_stack(stack);
    code.memory.globals = dictionary;
    code.keep_globals_private();
    let natives = Natives::new(program, &mut code);
    let mut lowering = Lowering {
        program,
        code,
        natives,
        shapes,
        inlining: Inlining::of(program),
        stack: Stack::default(),
        uncalled_loads: FxHashSet::default(),
        called_key: None,
        nesting: 0,
        is_in_subroutine: false,
    };
    for (block, entry) in lowering.whole_program() {
        lowering.code.set_entry(block, entry);
    }
    if lowering.inlining.finish() {
        lowering.whole_program();
    }
    lowering.name_functions();
    lowering.code.finish(|state, halt| conclude(program, state, halt))
}

struct Lowering<'p> {
    program: &'p Program,
    code: Builder<'p, State>,
    natives: Natives,
    shapes: Shapes<'p>,
    inlining: Inlining,
    stack: Stack,
    /// The key of each load whose object is not run at once. `None` stands for any computed key.
    uncalled_loads: FxHashSet<Option<i64>>,
    /// From a load under a constant key until the call that follows it.
    called_key: Option<i64>,
    /// How many inline blocks are running in this subroutine.
    nesting: u32,
    is_in_subroutine: bool,
}

/// How far a word has come when it fails. An exit's site is the word's index and this.
#[derive(Clone, Copy)]
enum Stage {
    Start,
    LoopTest,
    MapEnd,
    /// Its start, within a constant array. The exit does not list the mark and the numbers before it.
    InArray,
}

const STAGES: [Stage; 4] = [Stage::Start, Stage::LoopTest, Stage::MapEnd, Stage::InArray];
const STAGE_COUNT: u32 = STAGES.len() as u32;

impl Stage {
    fn of(self, index: u32) -> u32 {
        index * STAGE_COUNT + self as u32
    }
}

impl Lowering<'_> {
    /// Gives each block that is not inline, with the start of its subroutine.
    fn whole_program(&mut self) -> Vec<(u32, BlockId)> {
        let (program, end) = (self.program, self.program.code.len() as u32);
        (self.stack, self.is_in_subroutine) = (Stack::default(), false);
        self.words(0..end);
        self.code.end(Terminator::Finish(self.exit(0, Stage::Start)));
        self.is_in_subroutine = true;
        let blocks =
            (0..end).filter(|&index| program.at(index).word == Word::Open && !program.is_inline(index));
        blocks.map(|block| (block, self.subroutine(block))).collect()
    }

    /// Tells the passes which calls can reach each function.
    fn name_functions(&mut self) {
        // An earlier function under the same key stays unnamed.
        for (key, block) in functions_of(self.program).collect::<BTreeMap<_, _>>() {
            if ![None, Some(key)].iter().any(|key| self.uncalled_loads.contains(key)) {
                self.code.name_code(Some(key), block);
            }
        }
    }

    fn exit(&self, index: u32, stage: Stage) -> Exit {
        self.stack.exit(stage.of(index))
    }

    fn step(&mut self, index: u32) {
        let stack = &self.stack;
        self.code.step(|| stack.exit(Stage::Start.of(index)));
    }
}

fn number_of(program: &Program, word: Word) -> Option<Value> {
    match word {
        Word::Number(number) => Some(i64::from(number).into()),
        Word::Integer(integer) => Some(Value::Int(program.integer(integer).clone())),
        _ => None,
    }
}

fn conclude(program: &Program, state: &mut State, halt: Halt) -> Result<(), Stop> {
    let Halt { failure, site, top, captured, mut memory } = halt;
    state.dictionary = std::mem::take(&mut memory.globals);
    state.stack = memory.into_stack(top.expect("each exit says where the settled stack ends"));
    state.stack.extend(captured.into_iter().filter(|value| !value.is_void()));
    let Some(failure) = failure else { return Ok(()) };
    let (index, progress) = (site / STAGE_COUNT, STAGES[(site % STAGE_COUNT) as usize]);
    if let Stage::InArray = progress {
        let numbers: Vec<Value> =
            (0..index).rev().map_while(|index| number_of(program, program.at(index).word)).collect();
        state.stack.extend([MARK].into_iter().chain(numbers.into_iter().rev()));
    }
    let cause = match (failure, progress) {
        (Failure::Interrupted(cause), _) => cause,
        (Failure::Refused, Stage::Start | Stage::InArray) => {
            fault::of_word(program, index, &state.stack).into()
        }
        (Failure::Refused, Stage::LoopTest) => fault::of_loop_test(program, index, &state.stack).into(),
        (Failure::Refused, Stage::MapEnd) => fault::of_map_end(program, index, &state.stack).into(),
    };
    Err(cause).at(program.at(index).span)
}
