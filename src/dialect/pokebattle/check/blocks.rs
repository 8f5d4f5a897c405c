//! Cuts the commands into straight runs.

use std::ops::Range;

use crate::dialect::pokebattle::program::{Action, Effect, Program};

/// The last block is empty, and stands for the end of the battle.
pub(super) struct Blocks {
    starts: Vec<u32>,
    /// By command, with two entries for the end, since a status can skip past it.
    holding: Vec<u32>,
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
        let holding = (0..).zip(is_start).map(|(index, is_start)| {
            starts.extend(is_start.then_some(index));
            starts.len() as u32 - 1
        });
        let holding = holding.collect();
        Self { starts, holding }
    }

    pub(super) fn count(&self) -> usize {
        self.starts.len()
    }

    pub(super) fn commands(&self, block: usize) -> Range<usize> {
        let start = self.starts[block];
        start as usize..*self.starts.get(block + 1).unwrap_or(&start) as usize
    }

    pub(super) fn holding(&self, command: usize) -> usize {
        self.holding[command] as usize
    }
}
