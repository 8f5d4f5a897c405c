//! Decides a battle's commands and its input.
//!
//! The planner knows who is active, and brings the same pair together wherever paths meet, so most
//! battles end well.

use std::ops::RangeInclusive;

use super::constructs;
use super::plan::Plan;
use crate::dialect::generate::common::RUNTIME_ERROR;
use crate::dialect::generate::{Choices, Size};
use crate::dialect::pokebattle::program::{Action, Condition, Effect, PokemonId, Program, Side};

pub(super) const EDGES: &[&str] = &[
    "0",
    "1",
    "-1",
    "5",
    "65",
    "+233",
    "55295",
    "55296",
    "1114111",
    "1114112",
    "2147483647",
    "-2147483648",
    "4294967296",
    "4294967361",
    "4611686018427387904",
    "9223372036854775800",
    "9223372036854775807",
    "-9223372036854775801",
    "-9223372036854775808",
    "9223372036854775808",
    "-36893488147419103232",
];
const LEVELS: &[u8] = &[1, 2, 4, 8];
const CONDITIONS: &[Condition] = &[Condition::Equal, Condition::Different, Condition::OpponentAtZero];

/// A random plan, and its input.
pub(super) fn choose(choices: &mut Choices<'_>, roster_sizes: [u32; 2]) -> (Plan, Vec<u8>) {
    let [first, second] = roster_sizes;
    let active = [choices.between(0..=first - 1), first + choices.between(0..=second - 1)].map(PokemonId);
    let (plan, input, counters, reads) = (Plan::new(active), Vec::new(), Vec::new(), Vec::new());
    let mut planner = Planner { choices, plan, input, roster_sizes, active, counters, reads };
    if !planner.choices.is_used_up() {
        planner.battle();
    }
    (planner.plan, planner.input)
}

struct Planner<'c, 'u> {
    choices: &'c mut Choices<'u>,
    plan: Plan,
    input: Vec<u8>,
    roster_sizes: [u32; 2],
    active: [PokemonId; 2],
    /// The Pokémon that count the open loops, and must not change.
    counters: Vec<PokemonId>,
    /// What the open loop reads each time round.
    reads: Vec<Effect>,
}

impl Planner<'_, '_> {
    fn battle(&mut self) {
        match self.choices.size {
            Size::Statements(count) => (0..count).for_each(|_| self.shown_statement()),
            Size::Full => self.attempt(Self::full_battle),
        }
        if self.choices.one_in(8) {
            // A status as the last command has nothing to skip.
            self.attempt(|planner| {
                let side = planner.side();
                planner.status(side);
            });
        }
        self.next_turn();
        if self.choices.sometimes(RUNTIME_ERROR, if self.choices.is_small() { 4 } else { 16 }) {
            self.input.truncate(self.choices.between(0..=self.input.len()));
            self.input.extend(self.choices.pick(&[&b""[..], b"x", b"\xff", b"-"]));
        }
    }

    fn full_battle(&mut self) {
        match self.choices.between(0..=11) {
            0 => self.statements(1..=12),
            1 => self.restarting_loop(),
            2 => self.random_jumps(),
            _ => {
                for _ in 0..self.choices.between(0..=2) {
                    let side = self.side();
                    self.read(side, Effect::ReadNumber);
                }
                self.statements(0..=1);
                self.counted_loop();
                self.statements(0..=2);
            }
        }
        self.show_active();
        for (side, first) in Side::BOTH.into_iter().zip([0, self.roster_sizes[0]]) {
            for pokemon in (first..first + self.roster_sizes[side.index()]).map(PokemonId) {
                let is_benched = pokemon != self.active[side.index()];
                if is_benched && self.plan.commands.contains(&(side, Action::Switch(pokemon))) {
                    self.bring_in(side, pokemon);
                    self.show(side);
                }
            }
        }
    }

    fn shown_statement(&mut self) {
        let is_first = self.plan.commands.len() == 1;
        self.attempt(|planner| match planner.choices.below(12) {
            10 if is_first => planner.restarting_loop(),
            11 => planner.counted_loop(),
            _ => planner.statement(),
        });
        self.show_active();
    }

    /// This also makes a turn for the last jumps forwards to land on.
    fn show_active(&mut self) {
        let side = self.side();
        self.show(side);
        self.show(side.other());
    }

    fn show(&mut self, side: Side) {
        let has_numbers = self.choices.allows("print number");
        self.use_move(side, if has_numbers { Effect::PrintNumber } else { Effect::PrintCharacter });
    }

    /// Calls `write` until it uses no avoided construct, or else adds nothing.
    fn attempt(&mut self, write: impl Fn(&mut Self)) {
        let (start, input, reads, active) =
            (self.plan.commands.len(), self.input.len(), self.reads.len(), self.active);
        for _ in 0..Choices::RETRIES {
            write(self);
            let commands = self.plan.commands.iter().enumerate().skip(start);
            let mut used = commands.flat_map(|(index, &(_, action))| constructs::of_command(index, action));
            if used.all(|construct| self.choices.allows(construct)) {
                return;
            }
            self.plan.commands.truncate(start);
            self.input.truncate(input);
            self.reads.truncate(reads);
            self.active = active;
        }
    }

    fn statements(&mut self, count: RangeInclusive<u8>) {
        let count = if self.choices.is_small() { 1 } else { self.choices.between(count) };
        (0..count).for_each(|_| self.attempt(Self::statement));
    }

    fn statement(&mut self) {
        let side = self.side();
        match self.choices.between(0..=31) {
            0..=15 => {
                let action = self.simple_action(side);
                self.push(side, action);
            }
            16..=18 => {
                let pokemon = self.pokemon(side);
                self.push(side, Action::Switch(pokemon));
                self.active[side.index()] = pokemon;
            }
            19..=22 => {
                self.approach_boundary(side);
                let guarded = self.status(side);
                let action = self.simple_action(guarded);
                self.push(guarded, action);
            }
            23..=25 => self.jump_over(side),
            26 | 27 => self.uncertain_switch(side),
            28 => self.read(side, Effect::ReadNumber),
            29 | 30 => {
                self.read(side, Effect::ReadCharacter);
                self.use_move(side.other(), Effect::PrintCharacter);
            }
            _ => {
                let user = if self.choices.sometimes(RUNTIME_ERROR, 2) {
                    self.pokemon(side)
                } else {
                    self.active[side.index()]
                };
                let effect = self.choices.pick(&[Effect::PrintCharacter, Effect::Nothing, Effect::Leech]);
                self.push(side, Action::Move { user, effect });
            }
        }
    }

    fn simple_action(&mut self, side: Side) -> Action {
        let effect = match self.choices.between(0..=15) {
            0 | 1 => Effect::Damage(self.choices.pick(LEVELS)),
            2 | 3 => return Action::Heal(self.choices.pick(LEVELS)),
            4..=7 => Effect::Leech,
            8..=10 => Effect::MathDamage,
            11 => Effect::Sync,
            12 => Effect::KnockOut,
            13 | 14 => Effect::PrintNumber,
            _ => return Action::RunAway,
        };
        Action::Move { user: self.active[side.index()], effect }
    }

    /// Often makes the opponent's HP 0 or the user's, or 1 beside that: where a status changes its answer.
    fn approach_boundary(&mut self, side: Side) {
        self.attempt(|planner| {
            match planner.choices.below(3) {
                0 => {}
                1 => planner.use_move(side, Effect::KnockOut),
                _ => planner.use_move(side.other(), Effect::Sync),
            }
            match planner.choices.below(4) {
                0 | 1 => {}
                2 => _ = planner.push(side.other(), Action::Heal(1)),
                _ => planner.use_move(side, Effect::Damage(1)),
            }
        });
    }

    /// A status move. Gives a side that may have the command after it.
    fn status(&mut self, side: Side) -> Side {
        let condition = self.choices.pick(CONDITIONS);
        self.use_move(side, Effect::Status(condition));
        self.plan.owed().unwrap_or_else(|| self.side())
    }

    /// A jump forwards, mostly under a condition.
    fn jump_over(&mut self, side: Side) {
        let jumper = if self.choices.one_in(if self.choices.is_small() { 2 } else { 6 }) {
            side
        } else {
            self.status(side)
        };
        let jump = self.push(jumper, Action::Jump(0));
        let pair = self.active;
        self.statements(0..=2);
        self.bring_back(pair);
        self.plan.commands[jump].1 = Action::Jump(self.next_turn());
    }

    /// A switch that may be skipped, and commands that work on whoever is active then.
    fn uncertain_switch(&mut self, side: Side) {
        let switcher = self.status(side);
        let pokemon = self.pokemon(switcher);
        self.push(switcher, Action::Switch(pokemon));
        self.next_turn();
        let (action, level) = (self.simple_action(switcher.other()), self.choices.pick(LEVELS));
        self.push(switcher.other(), action);
        self.push(switcher, Action::Heal(level));
        if !self.choices.one_in(10) {
            self.push(switcher, Action::Switch(self.active[switcher.index()]));
        }
    }

    fn counted_loop(&mut self) {
        let side = self.side();
        let is_inner = !self.counters.is_empty();
        let counter = self.pokemon(side);
        self.bring_in(side, counter);
        let (step, rounds) = if is_inner || self.choices.one_in(if self.choices.is_small() { 2 } else { 8 }) {
            let level = self.choices.pick(&LEVELS[1..]);
            self.use_move(side.other(), Effect::KnockOut);
            self.push(side, Action::Heal(level));
            (1, level)
        } else {
            let (step, rounds) = (
                self.choices.pick(LEVELS),
                self.choices.between(if self.choices.is_small() { 1..=3 } else { 8..=80 }),
            );
            self.use_move(side.other(), Effect::ReadNumber);
            self.input.extend(format!("{} ", u32::from(step) * u32::from(rounds)).bytes());
            (step, rounds)
        };
        let (top, pair, outer_reads) = (self.next_turn(), self.active, std::mem::take(&mut self.reads));
        self.counters.push(counter);
        let worker = self.pokemon(side);
        self.bring_in(side, worker);
        self.statements(2..=5);
        if !is_inner && self.roster_sizes.iter().all(|&size| size > 2) && self.choices.one_in(5) {
            self.counted_loop();
        }
        self.counters.pop();
        self.bring_back(pair);
        self.close_loop(side, step, top);
        let reads = std::mem::replace(&mut self.reads, outer_reads).repeat(rounds.into());
        for effect in reads {
            self.supply(effect);
        }
    }

    /// Counts the active Pokémon of `side` down, and jumps to `top` unless that ends the loop.
    fn close_loop(&mut self, side: Side, step: u8, top: u32) {
        self.use_move(side.other(), Effect::Damage(step));
        let (tester, condition) = match self.choices.between(0..=7) {
            0..=5 => (side.other(), Condition::OpponentAtZero),
            kind => {
                self.use_move(side, Effect::KnockOut);
                (self.side(), if kind == 6 { Condition::Equal } else { Condition::Different })
            }
        };
        self.use_move(tester, Effect::Status(condition));
        let jumper = self.plan.owed().unwrap_or(side);
        let jump = self.push(jumper, Action::Jump(top));
        if condition == Condition::Different {
            let back = self.plan.owed().unwrap_or(side);
            self.push(back, Action::Jump(top));
            self.plan.commands[jump].1 = Action::Jump(self.next_turn());
        }
    }

    /// A loop through Turn 0, which a starter counts from its first HP.
    fn restarting_loop(&mut self) {
        let side = self.side();
        let counter = self.active[side.index()];
        self.counters.push(counter);
        let worker = self.pokemon(side);
        self.bring_in(side, worker);
        self.statements(2..=8);
        self.counters.pop();
        self.bring_in(side, counter);
        self.close_loop(side, 1, 0);
        let reads = std::mem::take(&mut self.reads).repeat(5);
        for effect in reads {
            self.supply(effect);
        }
    }

    /// Jumps to anywhere, whoever is active: loops with several ways in, or none out.
    fn random_jumps(&mut self) {
        let mut jumps = Vec::new();
        for _ in 0..self.choices.between(1..=4) {
            self.statements(1..=3);
            let side = self.side();
            let jumper = self.status(side);
            jumps.push(self.push(jumper, Action::Jump(0)));
        }
        let last_turn = self.next_turn() / 2;
        for jump in jumps {
            let turn = self.choices.between(0..=last_turn);
            self.plan.commands[jump].1 = Action::Jump(Program::first_command_of(turn));
        }
    }

    fn read(&mut self, side: Side, effect: Effect) {
        self.use_move(side, effect);
        self.supply(effect);
    }

    /// Adds input for one read. Digits suit either kind, should a branch put the reads out of step.
    fn supply(&mut self, effect: Effect) {
        if !self.counters.is_empty() {
            self.reads.push(effect);
            return;
        }
        if effect == Effect::ReadNumber {
            let number = if self.choices.one_in(3) {
                self.choices.between(0..=12).to_string()
            } else {
                self.choices.pick_text(EDGES).to_owned()
            };
            self.input.extend(number.bytes().chain(self.choices.pick_text(&["\n", " ", "\r\n"]).bytes()));
        } else {
            self.input.extend(self.choices.pick_text(&["7", "0", " ", "\n", "A", "é", "♀", "🔥"]).bytes());
        }
    }

    fn bring_back(&mut self, pair: [PokemonId; 2]) {
        let first = self.plan.owed().unwrap_or(Side::First);
        for side in [first, first.other()] {
            self.bring_in(side, pair[side.index()]);
        }
    }

    fn bring_in(&mut self, side: Side, pokemon: PokemonId) {
        if self.active[side.index()] != pokemon {
            self.push(side, Action::Switch(pokemon));
            self.active[side.index()] = pokemon;
        }
    }

    fn use_move(&mut self, side: Side, effect: Effect) {
        self.push(side, Action::Move { user: self.active[side.index()], effect });
    }

    /// As [`Plan::push`], with the filler of [`Self::next_turn`].
    fn push(&mut self, side: Side, action: Action) -> usize {
        if self.plan.owed() == Some(side.other()) {
            self.next_turn();
        }
        self.plan.push(side, action)
    }

    /// As [`Plan::next_turn`], with a filler that is allowed.
    fn next_turn(&mut self) -> u32 {
        match self.plan.owed() {
            Some(side) if !self.choices.allows("nothing") => _ = self.plan.push(side, Action::RunAway),
            Some(side) if !self.choices.allows("run away") => self.use_move(side, Effect::Nothing),
            _ => {}
        }
        self.plan.next_turn()
    }

    /// Mostly the side that is owed a command, which saves a filler.
    fn side(&mut self) -> Side {
        match self.plan.owed() {
            Some(side) if !self.choices.one_in(8) => side,
            _ => self.choices.pick(&Side::BOTH),
        }
    }

    /// One of the side that counts no loop.
    fn pokemon(&mut self, side: Side) -> PokemonId {
        let count = self.roster_sizes[side.index()];
        let first = if side == Side::First { 0 } else { self.roster_sizes[0] };
        let choice = self.choices.between(0..=count - 1);
        let mut candidates = (0..count).map(|offset| PokemonId(first + (choice + offset) % count));
        candidates.find(|pokemon| !self.counters.contains(pokemon)).unwrap_or(PokemonId(first))
    }
}
