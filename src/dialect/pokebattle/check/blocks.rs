//! Splits the commands into basic blocks.

use std::ops::Range;

use crate::dialect::pokebattle::program::{Action, Effect, Program};

/// The last block is empty, and stands for the end of the battle.
pub(super) struct Blocks {
    starts: Vec<u32>,
    /// The block of each command. Two more entries stand for the end, since a status move can skip past it.
    block_of: Vec<u32>,
}

impl Blocks {
    pub(super) fn of(program: &Program) -> Self {
        let end = program.commands.len();
        let mut is_start = vec![false; end + 2];
        for (index, command) in program.commands.iter().enumerate() {
            let other = match command.action {
                Action::Jump(target) => target as usize,
                Action::Move { effect: Effect::Status(_), .. } => index + 2,
                _ => continue,
            };
            (is_start[index + 1], is_start[other]) = (true, true);
        }
        (is_start[0], is_start[end], is_start[end + 1]) = (true, true, false);
        let mut starts = Vec::new();
        let block_of = (0..).zip(is_start).map(|(index, is_start)| {
            starts.extend(is_start.then_some(index));
            starts.len() as u32 - 1
        });
        let block_of = block_of.collect();
        Self { starts, block_of }
    }

    pub(super) fn count(&self) -> usize {
        self.starts.len()
    }

    pub(super) fn commands(&self, block: usize) -> Range<usize> {
        let start = self.starts[block];
        start as usize..*self.starts.get(block + 1).unwrap_or(&start) as usize
    }

    pub(super) fn block_of(&self, command: usize) -> usize {
        self.block_of[command] as usize
    }
}
