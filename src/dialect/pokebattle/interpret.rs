//! The reference interpreter.

use super::fault;
use super::program::{Action, Command, Condition, Effect, PokemonId, Program, Side};
use super::state::{State, active_label, show};
use crate::runtime::{At, Change, Int, Interrupt, Runtime, Stop};

pub(super) const CONSTRUCTS: &[&str] = &[
    "send out",
    "run away",
    "heal",
    "switch",
    "jump",
    "nothing",
    "damage",
    "math damage",
    "knock out",
    "leech",
    "sync",
    "freeze",
    "paralyze",
    "sleep",
    "print character",
    "print number",
    "read character",
    "read number",
];

pub(super) fn interpret(program: &Program, state: &mut State, runtime: &mut Runtime<'_>) -> Result<(), Stop> {
    let mut interpreter = Interpreter { program, state, runtime };
    let mut index = 0;
    while let Some(&command) = program.commands.get(index) {
        interpreter.runtime.step(command.span)?;
        let before = interpreter.runtime.is_tracing().then(|| interpreter.active_pair());
        let next = interpreter.execute(command).at(command.span)?;
        interpreter.runtime.completed(command.span, construct(command.action));
        if let Some(before) = before {
            interpreter.trace(command, next, &before)?;
        }
        index = match next {
            Next::Following => index + 1,
            Next::Skip => index + 2,
            Next::Command(target) => target,
        };
    }
    Ok(())
}

struct Interpreter<'a, 'r> {
    program: &'a Program,
    state: &'a mut State,
    runtime: &'a mut Runtime<'r>,
}

#[derive(Clone, Copy, PartialEq, Eq)]
enum Next {
    Following,
    Skip,
    Command(usize),
}

/// Each side's active Pokémon with its HP: all that one step can change.
type ActivePair = [(PokemonId, Int); 2];

impl Interpreter<'_, '_> {
    fn execute(&mut self, Command { side, action, .. }: Command) -> Result<Next, Interrupt> {
        let state = &mut *self.state;
        match action {
            Action::SendOut => state.active = self.program.starters,
            Action::RunAway => {}
            Action::Heal(level) => {
                let healed = state.active(side).index();
                state.hp[healed] = state.hp[healed].add(&Int::from(i64::from(level)))?;
            }
            Action::Switch(pokemon) => state.active[side.index()] = pokemon,
            Action::Jump(target) => return Ok(Next::Command(target as usize)),
            Action::Move { user, .. } if state.active(side) != user => {
                return Err(fault::benched(self.program, state, user));
            }
            Action::Move { effect, .. } => return self.use_move(side, effect),
        }
        Ok(Next::Following)
    }

    fn use_move(&mut self, side: Side, effect: Effect) -> Result<Next, Interrupt> {
        let Self { program, state, runtime } = self;
        let [user, opponent] = [side, side.other()].map(|side| state.active(side).index());
        let hp = &mut state.hp;
        match effect {
            Effect::Nothing => {}
            Effect::Damage(level) => hp[opponent] = hp[opponent].sub(&Int::from(i64::from(level)))?,
            Effect::MathDamage => hp[opponent] = hp[opponent].sub(&hp[user])?,
            Effect::KnockOut => hp[opponent] = Int::ZERO,
            Effect::Leech => hp[user] = hp[user].add(&hp[opponent])?,
            Effect::Sync => hp[user] = hp[opponent].clone(),
            Effect::Status(condition) => {
                let holds = match condition {
                    Condition::Equal => hp[user] == hp[opponent],
                    Condition::Different => hp[user] != hp[opponent],
                    Condition::OpponentAtZero => hp[opponent].is_zero(),
                };
                return Ok(if holds { Next::Skip } else { Next::Following });
            }
            Effect::PrintCharacter => match hp[user].to_char() {
                Some(character) => runtime.write_char(character)?,
                None => return Err(fault::no_character(program, state, state.active(side))),
            },
            Effect::PrintNumber => runtime.print_int(&hp[user])?,
            Effect::ReadCharacter => {
                let character =
                    runtime.read_char().map_err(|failure| fault::with_state(program, state, failure))?;
                state.hp[opponent] = Int::from(i64::from(character.map_or(0, u32::from)));
            }
            Effect::ReadNumber => {
                let number =
                    runtime.read_int().map_err(|failure| fault::with_state(program, state, failure))?;
                state.hp[opponent] = number;
            }
        }
        Ok(Next::Following)
    }

    fn active_pair(&self) -> ActivePair {
        Side::BOTH.map(|side| (self.state.active(side), self.state.active_hp(side).clone()))
    }

    fn trace(&mut self, command: Command, next: Next, before: &ActivePair) -> Result<(), Stop> {
        let program = self.program;
        let change = |side: Side| {
            let (pokemon, hp) = &before[side.index()];
            let (name, active, hp_now) =
                (program.name(*pokemon), self.state.active(side), self.state.active_hp(side));
            if active == *pokemon {
                (hp != hp_now).then(|| Change {
                    name: name.to_owned(),
                    before: show(hp),
                    after: show(hp_now),
                })
            } else {
                let (before, after) = (name.to_owned(), program.name(active).to_owned());
                Some(Change { name: active_label(program, side), before, after })
            }
        };
        let changes = Side::BOTH.into_iter().filter_map(change).collect();
        self.runtime.trace(command.span, self.describe(command, next), changes)
    }

    fn describe(&self, Command { side, action, .. }: Command, next: Next) -> String {
        let program = self.program;
        let [own, opponent] = [side, side.other()].map(|side| program.name(self.state.active(side)));
        let trainer = program.trainer(side);
        let effect = match action {
            Action::SendOut => return format!("{own} and {opponent} are sent out"),
            Action::RunAway => return format!("{trainer} cannot run away"),
            Action::Heal(level) => return format!("{trainer} heals {own} by {level}"),
            Action::Switch(_) => return format!("{trainer} switches to {own}"),
            Action::Jump(target) => {
                return format!("{trainer} jumps to Turn {}", program.turn_of(target as usize));
            }
            Action::Move { effect, .. } => effect,
        };
        let hp = self.state.active_hp(side);
        match effect {
            Effect::Nothing => format!("{own} does nothing"),
            Effect::Damage(level) => format!("{own} hits {opponent} for {level}"),
            Effect::MathDamage => format!("{own} hits {opponent} for {}", show(hp)),
            Effect::KnockOut => format!("{own} knocks {opponent} out"),
            Effect::Leech => format!("{own} gains {opponent}'s HP"),
            Effect::Sync => format!("{own} copies {opponent}'s HP"),
            Effect::Status(condition) => {
                let status = match condition {
                    Condition::Equal => "frozen",
                    Condition::Different => "paralyzed",
                    Condition::OpponentAtZero => "asleep",
                };
                match next {
                    Next::Skip => format!("{opponent} is {status}, so the next command is skipped"),
                    _ => format!("{opponent} is not {status}"),
                }
            }
            Effect::PrintCharacter => format!("{own} prints {:?}", hp.to_char().unwrap_or_default()),
            Effect::PrintNumber => format!("{own} prints {}", show(hp)),
            Effect::ReadCharacter => format!("{own} reads a character into {opponent}"),
            Effect::ReadNumber => format!("{own} reads an integer into {opponent}"),
        }
    }
}

pub(super) fn construct(action: Action) -> &'static str {
    match action {
        Action::SendOut => "send out",
        Action::RunAway => "run away",
        Action::Heal(_) => "heal",
        Action::Switch(_) => "switch",
        Action::Jump(_) => "jump",
        Action::Move { effect, .. } => match effect {
            Effect::Nothing => "nothing",
            Effect::Damage(_) => "damage",
            Effect::MathDamage => "math damage",
            Effect::KnockOut => "knock out",
            Effect::Leech => "leech",
            Effect::Sync => "sync",
            Effect::Status(Condition::Equal) => "freeze",
            Effect::Status(Condition::Different) => "paralyze",
            Effect::Status(Condition::OpponentAtZero) => "sleep",
            Effect::PrintCharacter => "print character",
            Effect::PrintNumber => "print number",
            Effect::ReadCharacter => "read character",
            Effect::ReadNumber => "read number",
        },
    }
}
