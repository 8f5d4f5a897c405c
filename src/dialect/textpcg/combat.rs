//! The fight between the player and the caller, and its rounds.

use super::fault::Cause;
use super::operations::Computed;
use super::state::State;
use super::value::Value;
use super::variables::{Owner, SIDES, Variable};

// Each of these three is the first of four rows, one for each side.
const POSITION: usize = row(Owner::Combat, "player_position_left");
const VULNERABLE: usize = row(Owner::Combat, "vulnerable_left");
const ATTACKING: usize = row(Owner::Combat, "attacking_left");

const PLAYER_ATTACKING: usize = row(Owner::Combat, "player_attacking");
const VULNERABLE_TO_ATTACK: usize = row(Owner::Combat, "vulnerable_to_attack");
const HITPOINTS: usize = row(Owner::Iterator, "hitpoints");
const ATTACK: usize = row(Owner::Iterator, "attack");

const fn row(owner: Owner, name: &str) -> usize {
    owner.variable(name).row as usize
}

impl Variable {
    /// For a `combat.player_position_…`, the index of its side.
    pub(super) fn position(self) -> Option<usize> {
        let side = usize::from(self.row).checked_sub(POSITION)?;
        (self.owner == Owner::Combat && side < SIDES.len()).then_some(side)
    }
}

impl State {
    pub(super) fn attack(&mut self, sides: &[Value]) -> Computed {
        self.store_sides(ATTACKING, |side| sides[side] == Value::Bool(true))
    }

    pub(super) fn defend(&mut self, sides: &[Value]) -> Computed {
        self.store_sides(VULNERABLE, |side| sides[side] == Value::Bool(false))
    }

    pub(super) fn player_side(&self) -> usize {
        (0..SIDES.len()).find(|side| self.flag(POSITION + side)).unwrap_or_default()
    }

    pub(super) fn move_player(&mut self, to: usize) {
        self.set_sides(POSITION, |side| side == to);
    }

    pub(super) fn is_in_rounds(&self) -> bool {
        self.has_rounds && self.is_fighting
    }

    /// Called before each run.
    pub(super) fn start_round(&mut self) {
        if self.is_in_rounds() {
            self.set_flag(VULNERABLE_TO_ATTACK, self.is_caller_exposed());
            self.set_sides(VULNERABLE, |_| true);
            self.set_sides(ATTACKING, |_| false);
        }
    }

    /// Carries out the attacks that the player and the script have chosen.
    pub(super) fn finish_round(&mut self) {
        if !self.is_in_rounds() {
            return;
        }
        if self.is_caller_exposed() && self.strike(Self::PLAYER, Self::CALLER) <= 0 {
            self.destroy(Self::CALLER);
            self.is_fighting = false;
        } else if self.flag(ATTACKING + self.player_side()) {
            self.strike(Self::CALLER, Self::PLAYER);
        }
        self.set_flag(PLAYER_ATTACKING, false);
    }

    fn is_caller_exposed(&self) -> bool {
        self.flag(PLAYER_ATTACKING) && self.flag(VULNERABLE + self.player_side())
    }

    /// Returns the hitpoints that the target has left.
    fn strike(&mut self, attacker: usize, target: usize) -> i32 {
        let (&Value::Int(damage), &Value::Int(hitpoints)) =
            (&self.records[attacker][ATTACK], &self.records[target][HITPOINTS])
        else {
            unreachable!("a field keeps its type")
        };
        let left = hitpoints.saturating_sub(damage);
        self.records[target][HITPOINTS] = Value::Int(left);
        left
    }

    fn store_sides(&mut self, first_row: usize, value: impl Fn(usize) -> bool) -> Computed {
        if !self.is_fighting {
            return Err(Cause::NoFight.into());
        }
        self.set_sides(first_row, value);
        Ok(Value::Bool(true))
    }

    fn set_sides(&mut self, first_row: usize, value: impl Fn(usize) -> bool) {
        (0..SIDES.len()).for_each(|side| self.set_flag(first_row + side, value(side)));
    }

    fn flag(&self, row: usize) -> bool {
        self.records[Self::COMBAT][row] == Value::Bool(true)
    }

    fn set_flag(&mut self, row: usize, value: bool) {
        self.records[Self::COMBAT][row] = Value::Bool(value);
    }
}
