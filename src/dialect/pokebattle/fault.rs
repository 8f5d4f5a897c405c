//! The wording of runtime errors, for all engines.

use super::program::{PokemonId, Program, Side};
use super::state::{State, show};
use crate::diagnostic::Message;
use crate::runtime::Interrupt;
use crate::source::abridge;

pub(super) const CHARACTER_RANGE: &str =
    "Swords Dance prints 0 to 1114111, except 55296 to 57343; Barrier prints any HP as a number";

/// `user` moved or flinched while another Pokémon was active.
pub(super) fn benched(program: &Program, state: &State, user: PokemonId) -> Interrupt {
    let side = program.pokemon[user.index()].side;
    let [user, active] = [user, state.active(side)].map(|pokemon| abridge(program.name(pokemon)));
    let message = Message::new(format!("{user} is on the bench and cannot move"))
        .label(format!("{}'s active Pokémon is {active}", abridge(program.trainer(side))));
    with_state(program, state, message.into())
}

/// `user` used Swords Dance with an HP that is no character.
pub(super) fn no_character(program: &Program, state: &State, user: PokemonId) -> Interrupt {
    let message = Message::new(format!("{}'s HP is no character", abridge(program.name(user))))
        .label(format!("its HP is {}", show(&state.hp[user.index()])))
        .help(CHARACTER_RANGE);
    with_state(program, state, message.into())
}

/// Adds who is in battle to a fault. A failed read goes through this too.
pub(super) fn with_state(program: &Program, state: &State, interrupt: Interrupt) -> Interrupt {
    interrupt.map_fault(|message| {
        let [first, second] = Side::BOTH.map(|side| {
            let (trainer, pokemon) =
                (abridge(program.trainer(side)), abridge(program.name(state.active(side))));
            format!("{trainer}'s {pokemon} (HP {})", show(state.active_hp(side)))
        });
        message.note(format!("{first} faces {second}"))
    })
}
