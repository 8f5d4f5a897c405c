//! Lowers the rounds of a fight, on the globals of its fields.

use super::Lowering;
use super::numbers::{Compiled, mixed};
use crate::dialect::textpcg::variables::{Owner, SIDES, Variable};
use crate::vm::{Action, BlockId, Comparison, Domain, Operand, Operator, Reg};

// Each of these three is the first of four, one for each side.
const POSITION: Variable = Owner::Combat.variable("player_position_left");
const VULNERABLE: Variable = Owner::Combat.variable("vulnerable_left");
const ATTACKING: Variable = Owner::Combat.variable("attacking_left");

const PLAYER_ATTACKING: Variable = Owner::Combat.variable("player_attacking");
const VULNERABLE_TO_ATTACK: Variable = Owner::Combat.variable("vulnerable_to_attack");
const PLAYER_HITPOINTS: Variable = Owner::Player.variable("hitpoints");
const PLAYER_ATTACK: Variable = Owner::Player.variable("attack");
const CALLER_HITPOINTS: Variable = Owner::Caller.variable("hitpoints");
const CALLER_ATTACK: Variable = Owner::Caller.variable("attack");

/// All that a fight reads or changes.
pub(super) fn variables() -> impl Iterator<Item = Variable> {
    Owner::Combat.variables().chain([PLAYER_HITPOINTS, PLAYER_ATTACK])
}

fn each_side(first: Variable) -> impl Iterator<Item = Variable> {
    (first.row..).take(SIDES.len()).map(move |row| Variable { row, ..first })
}

impl Lowering<'_> {
    pub(super) fn start_round(&mut self) {
        self.store_flag(VULNERABLE_TO_ATTACK, false);
        self.if_exposed(|this| this.store_flag(VULNERABLE_TO_ATTACK, true));
        each_side(VULNERABLE).for_each(|flag| self.store_flag(flag, true));
        each_side(ATTACKING).for_each(|flag| self.store_flag(flag, false));
    }

    /// Deals the blows. It falls back for one that is fatal to the caller, or that overflows.
    pub(super) fn finish_round(&mut self, fallback: BlockId) {
        let [caller, player] = [CALLER_HITPOINTS, PLAYER_HITPOINTS].map(|hitpoints| self.load(hitpoints));
        self.if_exposed(|this| {
            this.strike(PLAYER_ATTACK, caller, fallback);
            let left = this.unbox(caller.into(), fallback);
            this.code.guard(Comparison::Greater.of(Domain::Word, left, 0), fallback);
        });
        self.if_at_player(ATTACKING, |this| this.strike(CALLER_ATTACK, player, fallback));
        self.store(CALLER_HITPOINTS, caller.into());
        self.store(PLAYER_HITPOINTS, player.into());
        self.store_flag(PLAYER_ATTACKING, false);
    }

    /// `attack` or `defend`.
    pub(super) fn choose_sides(&mut self, function: Compiled, sides: &[Operand], fallback: BlockId) {
        let truths: Vec<Operand> = sides.iter().map(|&side| self.truth(side, fallback)).collect();
        if function == Compiled::Attack {
            return each_side(ATTACKING).zip(sides).for_each(|(flag, &side)| self.store(flag, side));
        }
        for (flag, is_defended) in each_side(VULNERABLE).zip(truths) {
            let [yes, no, after] = [(); 3].map(|()| self.code.block());
            self.code.branch(Comparison::NotEqual.of(Domain::Word, is_defended, 0), yes, no);
            for (block, is_vulnerable) in [(yes, false), (no, true)] {
                self.code.start(block);
                self.store_flag(flag, is_vulnerable);
                self.code.jump(after);
            }
            self.code.start(after);
        }
    }

    pub(super) fn move_player(&mut self, to: usize) {
        each_side(POSITION).enumerate().for_each(|(side, flag)| self.store_flag(flag, side == to));
    }

    fn strike(&mut self, attack: Variable, hitpoints: Reg, fallback: BlockId) {
        let damage = self.load(attack);
        self.code.attempt(mixed(Operator::Subtract), hitpoints, [hitpoints.into(), damage.into()], fallback);
    }

    fn if_exposed(&mut self, then: impl FnOnce(&mut Self)) {
        let (attacking, after) = (self.code.block(), self.code.block());
        self.branch_on_flag(PLAYER_ATTACKING, attacking, after);
        self.code.start(attacking);
        self.if_at_player(VULNERABLE, then);
        self.code.start(after);
    }

    /// Lowers `then` for the case that the flag of the player's side is set.
    fn if_at_player(&mut self, first: Variable, then: impl FnOnce(&mut Self)) {
        let (yes, after) = (self.code.block(), self.code.block());
        for (position, flag) in each_side(POSITION).zip(each_side(first)) {
            let (here, elsewhere) = (self.code.block(), self.code.block());
            self.branch_on_flag(position, here, elsewhere);
            self.code.start(here);
            self.branch_on_flag(flag, yes, after);
            self.code.start(elsewhere);
        }
        self.branch_on_flag(first, yes, after);
        self.code.start(yes);
        then(self);
        self.code.start(after);
    }

    fn branch_on_flag(&mut self, flag: Variable, yes: BlockId, no: BlockId) {
        let (value, truth) = (self.load(flag), self.code.int());
        self.code.emit(Action::Truth, truth, [value.into()]);
        self.code.branch(Comparison::NotEqual.of(Domain::Word, truth, 0), yes, no);
        self.temporaries -= 1;
    }

    fn store_flag(&mut self, flag: Variable, truth: bool) {
        self.store(flag, self.booleans[usize::from(truth)]);
    }
}
