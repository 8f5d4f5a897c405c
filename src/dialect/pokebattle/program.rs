//! The resolved program: a flat list of commands, with indices for names and turns.

use crate::source::Span;

#[derive(Debug, Default)]
pub(crate) struct Program {
    /// Indexed by side.
    pub(super) trainers: [String; 2],
    /// The first trainer's, then the second's.
    pub(super) pokemon: Vec<Pokemon>,
    /// Indexed by side.
    pub(super) starters: [PokemonId; 2],
    /// In the order of the text: [`Action::SendOut`] for Turn 0, then two for each turn.
    pub(super) commands: Vec<Command>,
    pub(super) turn_numbers: TurnNumbers,
}

#[derive(Debug)]
pub(super) struct Pokemon {
    pub(super) name: String,
    pub(super) side: Side,
    /// Its line in the roster.
    pub(super) span: Span,
}

#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub(super) struct PokemonId(pub(super) u32);

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) enum Side {
    First,
    Second,
}

/// One step.
#[derive(Clone, Copy, Debug)]
pub(super) struct Command {
    pub(super) span: Span,
    /// Whose command it is. Turn 0 counts as the first trainer's.
    pub(super) side: Side,
    pub(super) action: Action,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) enum Action {
    /// Makes both starters active.
    SendOut,
    RunAway,
    /// Adds to the HP of the side's active Pokémon.
    Heal(u8),
    Switch(PokemonId),
    /// Jumps to the command with this index.
    Jump(u32),
    /// Fails unless `user` is active. The opponent is whoever is active on the other side.
    Move {
        user: PokemonId,
        effect: Effect,
    },
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) enum Effect {
    /// Splash, or a flinch.
    Nothing,
    /// `opponent -= level`, with the tag already applied.
    Damage(u8),
    /// `opponent -= user`
    MathDamage,
    /// `opponent = 0`
    KnockOut,
    /// `user += opponent`
    Leech,
    /// `user = opponent`
    Sync,
    /// Skips the next command if the condition holds.
    Status(Condition),
    /// Prints the user's HP, and fails if that is no character.
    PrintCharacter,
    PrintNumber,
    /// Reads into the opponent's HP, and reads 0 at the end of the input.
    ReadCharacter,
    /// Reads into the opponent's HP.
    ReadNumber,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) enum Condition {
    /// The two HP are equal, which freezes the opponent.
    Equal,
    /// The two HP differ, which paralyzes the opponent.
    Different,
    /// The opponent's HP is 0, which puts it to sleep.
    OpponentAtZero,
}

/// The number of each turn, which may have any length, in one allocation.
#[derive(Debug, Default)]
pub(super) struct TurnNumbers {
    digits: String,
    spans: Vec<Span>,
}

impl Program {
    pub(super) fn name(&self, pokemon: PokemonId) -> &str {
        &self.pokemon[pokemon.index()].name
    }

    pub(super) fn trainer(&self, side: Side) -> &str {
        &self.trainers[side.index()]
    }

    /// The number of the turn that holds this command.
    pub(super) fn turn_of(&self, command: usize) -> &str {
        &self.turn_numbers.digits[self.turn_numbers.spans[command.div_ceil(2)].range()]
    }

    /// The index of the first command of the turn at this position.
    pub(super) fn first_command_of(turn: u32) -> u32 {
        (2 * turn).saturating_sub(1)
    }
}

impl PokemonId {
    pub(super) fn index(self) -> usize {
        self.0 as usize
    }
}

impl Side {
    pub(super) const BOTH: [Self; 2] = [Self::First, Self::Second];

    pub(super) fn index(self) -> usize {
        self as usize
    }

    pub(super) fn other(self) -> Self {
        Self::BOTH[1 - self.index()]
    }
}

impl Command {
    pub(super) fn does_nothing(self) -> bool {
        matches!(self.action, Action::RunAway | Action::Move { effect: Effect::Nothing, .. })
    }
}

impl TurnNumbers {
    pub(super) fn push(&mut self, number: &str) {
        self.spans.push(Span::from(self.digits.len()..self.digits.len() + number.len()));
        self.digits.push_str(number);
    }
}
