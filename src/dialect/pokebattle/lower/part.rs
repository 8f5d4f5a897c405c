//! Cuts a long battle into parts that no jump leaves, so that each can be compiled alone.

use std::ops::Range;

use crate::dialect::pokebattle::program::{Action, Command, Effect, PokemonId, Program};
use crate::vm::PART_BYTES;

/// A run of commands that is entered at its start and left at its end.
pub(super) struct Part {
    pub(super) commands: Range<u32>,
    /// Every Pokémon that the part can touch, in order. Its place here is its [`Slot`].
    pub(super) lineup: Vec<PokemonId>,
}

/// A Pokémon's number within one part, so that a part's cost does not grow with the rosters.
#[derive(Clone, Copy, PartialEq, Eq, Hash)]
pub(super) struct Slot(pub(super) u32);

impl Part {
    pub(super) fn new(program: &Program, commands: Range<u32>, active: [PokemonId; 2]) -> Self {
        let named = commands.clone().filter_map(|index| match program.commands[index as usize].action {
            Action::Switch(pokemon) | Action::Move { user: pokemon, .. } => Some(pokemon),
            _ => None,
        });
        let mut lineup: Vec<PokemonId> = named.chain(active).chain(program.starters).collect();
        lineup.sort_unstable();
        lineup.dedup();
        Self { commands, lineup }
    }

    pub(super) fn slot(&self, pokemon: PokemonId) -> Slot {
        Slot(self.lineup.partition_point(|&other| other < pokemon) as u32)
    }

    /// For each of its commands, and for two places after the last: whether a jump or a skip can land there.
    pub(super) fn targets(&self, program: &Program) -> Vec<bool> {
        let mut is_target = vec![false; self.commands.len() + 2];
        for index in self.commands.clone() {
            for target in landings(index, &program.commands[index as usize]) {
                is_target[(target - self.commands.start) as usize] = true;
            }
        }
        is_target
    }
}

/// The commands of each part, in order.
pub(super) fn cut(commands: &[Command]) -> Vec<Range<u32>> {
    let count = commands.len() as u32;
    // The earliest place that any command from this one on can lead to.
    let mut earliest: Vec<u32> = (0..=count).collect();
    for index in (0..count).rev() {
        let targets = landings(index, &commands[index as usize]).chain([index]);
        earliest[index as usize] = targets.fold(earliest[index as usize + 1], u32::min);
    }
    let (mut parts, mut start, mut furthest) = (Vec::new(), 0, 0);
    for (index, command) in (0..).zip(commands) {
        let is_long = command.span.start - commands[start as usize].span.start >= PART_BYTES;
        if is_long && furthest <= index && earliest[index as usize] == index {
            parts.push(start..index);
            start = index;
        }
        furthest = landings(index, command).fold(furthest, u32::max);
    }
    parts.push(start..count);
    parts
}

/// Where a jump or a status move can lead.
fn landings(index: u32, command: &Command) -> Range<u32> {
    match command.action {
        Action::Jump(target) => target..target + 1,
        Action::Move { effect: Effect::Status(_), .. } => index + 1..index + 3,
        _ => 0..0,
    }
}
