//! The constructs of PokéBattle, and which of them a battle has.

use crate::dialect::generate::Vocabulary;
use crate::dialect::generate::common::{self, present};
use crate::dialect::pokebattle::interpret::{CONSTRUCTS, construct};
use crate::dialect::pokebattle::kind::Kind;
use crate::dialect::pokebattle::moves::Usable;
use crate::dialect::pokebattle::program::{Action, Effect, Program, Side};
use crate::syntax::Tree;

/// Other than the six Pokémon that the original interpreter demands.
pub(super) const SHORT_ROSTER: &str = "short roster";
/// A name with anything but letters in it.
pub(super) const COMPOUND_NAME: &str = "compound name";
/// A turn whose number is not its position.
pub(super) const TURN_NUMBERS: &str = "turn numbers";
/// Not the first in the manual's list of moves with one effect.
pub(super) const OTHER_MOVE: &str = "other move";
pub(super) const FLINCH: &str = "flinch";
pub(super) const LEER: &str = "Leer";
const STRONG_MOVE: &str = "strong move";
const SUPER_EFFECTIVE: &str = "super effective";
const NOT_VERY_EFFECTIVE: &str = "not very effective";
const JUMP_BACK: &str = "jump back";
const JUMP_TO_START: &str = "jump to turn 0";
const JUMP_IN_MID_TURN: &str = "jump in mid-turn";

pub(super) fn vocabulary() -> Vocabulary {
    Vocabulary {
        basic: &["send out", SHORT_ROSTER, "run away", "nothing", "print number"],
        supporting: &[
            common::LONG_NUMBER,
            common::RUNTIME_ERROR,
            "print character",
            "read number",
            "read character",
            "heal",
            "Super Potion",
            "Hyper Potion",
            "Max Potion",
            "damage",
            STRONG_MOVE,
            NOT_VERY_EFFECTIVE,
            SUPER_EFFECTIVE,
            "knock out",
            "sync",
            "leech",
            "math damage",
        ],
        operations: CONSTRUCTS.to_vec(),
        special_cases: &[JUMP_IN_MID_TURN, JUMP_BACK, JUMP_TO_START],
        spellings: &[
            common::BROKEN_GAME_RULE,
            common::OTHER_LAYOUT,
            OTHER_MOVE,
            FLINCH,
            LEER,
            TURN_NUMBERS,
            COMPOUND_NAME,
            common::LETTER_CASE,
            common::TAB,
            common::NON_ASCII,
            common::NO_BREAK_SPACE,
            common::CURLY_QUOTE,
            common::CRLF,
            common::CR,
            common::NO_FINAL_NEWLINE,
        ],
        fillers: &[SHORT_ROSTER, "run away", "nothing"],
    }
}

pub(super) fn of_battle(tree: &Tree<'_, Kind>, program: &Program) -> Vec<&'static str> {
    let roster_size = |side| program.pokemon.iter().filter(|pokemon| pokemon.side == side).count();
    let mut names = program.trainers.iter().chain(program.pokemon.iter().map(|pokemon| &pokemon.name));
    let is_renumbered = |index: usize| program.turn_of(index) != index.div_ceil(2).to_string();
    let mut found: Vec<_> = present([
        (SHORT_ROSTER, Side::BOTH.map(roster_size) != [6, 6]),
        (COMPOUND_NAME, names.any(|name| is_compound(name))),
        (TURN_NUMBERS, (0..program.commands.len()).any(is_renumbered)),
    ])
    .collect();
    for (index, command) in program.commands.iter().enumerate() {
        found.extend(of_command(index, command.action));
        if matches!(command.action, Action::Move { .. }) {
            found.extend(of_written_move(tree.slice(command.span)));
        }
    }
    found
}

pub(super) fn is_compound(name: &str) -> bool {
    !name.chars().all(char::is_alphabetic)
}

/// Of the command at `index`, however it is spelt.
pub(super) fn of_command(index: usize, action: Action) -> impl Iterator<Item = &'static str> {
    let target = if let Action::Jump(target) = action { Some(target as usize) } else { None };
    let is_damage = |level| matches!(action, Action::Move { effect, .. } if effect == Effect::Damage(level));
    present([
        (construct(action), true),
        ("Super Potion", action == Action::Heal(2)),
        ("Hyper Potion", action == Action::Heal(4)),
        ("Max Potion", action == Action::Heal(8)),
        (NOT_VERY_EFFECTIVE, is_damage(1)),
        (SUPER_EFFECTIVE, is_damage(8)),
        (JUMP_IN_MID_TURN, target.is_some() && index % 2 == 1),
        (JUMP_BACK, target.is_some_and(|target| target <= index)),
        (JUMP_TO_START, target == Some(0)),
    ])
}

/// Of a move with this name and tag.
pub(super) fn of_move(name: &str, tag: Option<Kind>) -> impl Iterator<Item = &'static str> + use<> {
    let known = Usable::named(name);
    let first_name = |usable: Usable| usable.spellings().next().map(|(name, _)| name);
    present([
        (LEER, name.eq_ignore_ascii_case(LEER)),
        (OTHER_MOVE, known.is_some_and(|(name, usable)| first_name(usable) != Some(name))),
        (STRONG_MOVE, known.is_some_and(|(_, usable)| usable == Usable::Move(Effect::Damage(4)))),
        (SUPER_EFFECTIVE, tag == Some(Kind::SuperEffective)),
        (NOT_VERY_EFFECTIVE, tag == Some(Kind::NotVeryEffective)),
    ])
}

fn of_written_move(command: &str) -> Vec<&'static str> {
    let command = command.to_lowercase().split_whitespace().collect::<Vec<_>>().join(" ");
    let used = command.rsplit_once(" uses ").and_then(|(_, rest)| rest.split_once('!'));
    let Some((name, tag)) = used.filter(|_| !command.ends_with("flinches!")) else { return vec![FLINCH] };
    let kind = if tag.contains("super") { Kind::SuperEffective } else { Kind::NotVeryEffective };
    of_move(name.trim(), (!tag.is_empty()).then_some(kind)).collect()
}
