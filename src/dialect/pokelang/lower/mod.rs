//! Lowers a program to the VM's IR.
//!
//! The operand stack is the VM's window of value registers, and its top is followed at compile time,
//! so that shuffling costs nothing. Blocks that are written right before their word become plain
//! control flow. Any other block is a subroutine.

mod control;
mod effect;
mod natives;
mod stack;
mod words;

use self::effect::Effects;
use self::natives::Natives;
use self::stack::Stack;
use super::fault;
use super::program::Program;
use super::state::State;
use super::word::Word;
use crate::runtime::{At, Int, Stop, Value};
use crate::vm::{Builder, Exit, Failure, Halt, Lowered, Terminator, is_void};

pub(super) fn code_bytes(program: &Program) -> usize {
    const BYTES_A_WORD: usize = 1200;
    program.code.len() * BYTES_A_WORD
}

pub(super) fn lower<'p>(
    program: &'p Program,
    state: &mut State,
    mut code: Builder<'p, State>,
) -> Lowered<'p, State> {
    let State { stack, dictionary } = std::mem::take(state);
    code.memory.set_stack(stack);
    code.memory.set_dictionary(dictionary);
    let natives = Natives::new(program, &mut code);
    let mut lowering = Lowering {
        program,
        code,
        natives,
        effects: Effects::of(program),
        stack: Stack::default(),
        nesting: 0,
    };
    let end = program.code.len() as u32;
    lowering.words(0..end);
    lowering.code.end(Terminator::Finish(lowering.exit(0, Stage::Start)));
    for block in (0..end).filter(|&index| program.at(index).word == Word::Open && !is_inline(program, index))
    {
        lowering.subroutine(block);
    }
    lowering.code.finish(|state, halt| conclude(program, state, halt))
}

fn is_inline(program: &Program, block: u32) -> bool {
    let word_at = |index: u32| program.code.get(index as usize).map(|instruction| instruction.word);
    let next = program.after(block);
    match word_at(next) {
        Some(Word::Open) => {
            let runner = program.after(next);
            matches!(word_at(runner), Some(Word::IfElse | Word::While)) && program.runs_inline(runner)
        }
        Some(_) => program.runs_inline(next),
        None => false,
    }
}

struct Lowering<'p> {
    program: &'p Program,
    code: Builder<'p, State>,
    natives: Natives,
    effects: Effects,
    stack: Stack,
    /// How many inline blocks are running in this subroutine.
    nesting: u32,
}

/// How far a word has come when it fails. An exit's site is the word's index and this.
#[derive(Clone, Copy)]
enum Stage {
    Start,
    LoopTest,
    MapEnd,
}

const STAGES: [Stage; 3] = [Stage::Start, Stage::LoopTest, Stage::MapEnd];
const STAGE_COUNT: u32 = STAGES.len() as u32;

impl Stage {
    fn of(self, index: u32) -> u32 {
        index * STAGE_COUNT + self as u32
    }
}

impl Lowering<'_> {
    fn exit(&self, index: u32, stage: Stage) -> Exit {
        self.stack.exit(stage.of(index))
    }

    fn step(&mut self, index: u32) {
        let stack = &self.stack;
        self.code.step(|| stack.exit(Stage::Start.of(index)));
    }
}

fn conclude(program: &Program, state: &mut State, halt: Halt) -> Result<(), Stop> {
    let Halt { failure, site, captured, memory } = halt;
    let [Value::Int(Int::Small(floor)), top @ ..] = &captured[..] else {
        unreachable!("an exit starts with its floor")
    };
    state.dictionary = memory.dictionary().collect();
    state.stack = memory.into_stack(*floor as i32);
    state.stack.extend(top.iter().filter(|value| !is_void(value)).cloned());
    let Some(failure) = failure else { return Ok(()) };
    let index = site / STAGE_COUNT;
    let cause = match (failure, STAGES[(site % STAGE_COUNT) as usize]) {
        (Failure::Interrupted(cause), _) => cause,
        (Failure::Refused, Stage::Start) => fault::of_word(program, index, &state.stack).into(),
        (Failure::Refused, Stage::LoopTest) => fault::of_loop_test(program, index, &state.stack).into(),
        (Failure::Refused, Stage::MapEnd) => fault::of_map_end(program, index, &state.stack).into(),
    };
    Err(cause).at(program.at(index).span)
}
