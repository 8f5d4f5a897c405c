//! A battle's commands. A turn needs one from each side, so gaps are filled with harmless ones.

use crate::dialect::pokebattle::program::{Action, Effect, PokemonId, Side};

#[derive(Clone)]
pub(super) struct Plan {
    pub(super) starters: [PokemonId; 2],
    /// As in a `Program`.
    pub(super) commands: Vec<(Side, Action)>,
}

impl Plan {
    pub(super) fn new(starters: [PokemonId; 2]) -> Self {
        Self { starters, commands: vec![(Side::First, Action::SendOut)] }
    }

    /// Gives the command's index.
    pub(super) fn push(&mut self, side: Side, action: Action) -> usize {
        if self.owed() == Some(side.other()) {
            self.next_turn();
        }
        self.commands.push((side, action));
        self.commands.len() - 1
    }

    /// Fills the open turn, and gives the index of the next command.
    pub(super) fn next_turn(&mut self) -> u32 {
        if let Some(side) = self.owed() {
            // Whoever is active after a switch that may be skipped, the trainer can always run.
            let has_switched =
                self.commands.iter().any(|it| it.0 == side && matches!(it.1, Action::Switch(_)));
            let splash = Action::Move { user: self.starters[side.index()], effect: Effect::Nothing };
            self.commands.push((side, if has_switched { Action::RunAway } else { splash }));
        }
        self.commands.len() as u32
    }

    /// Who is active at the end, if no switch is skipped.
    pub(super) fn last_sent_out(&self, side: Side) -> PokemonId {
        let switched_to = self.commands.iter().rev().find_map(|&command| match command {
            (switcher, Action::Switch(pokemon)) if switcher == side => Some(pokemon),
            _ => None,
        });
        switched_to.unwrap_or(self.starters[side.index()])
    }

    /// The side that the open turn still needs a command from.
    pub(super) fn owed(&self) -> Option<Side> {
        self.commands.last().filter(|_| self.commands.len().is_multiple_of(2)).map(|(side, _)| side.other())
    }
}
