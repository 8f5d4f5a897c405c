//! Decides a battle's commands and its input.
//!
//! A turn needs a command from each side, so the planner fills the gaps with harmless ones. It knows
//! who is active, and brings the same pair together wherever paths meet, so most battles end well.

use arbitrary::{Result, Unstructured};

use super::rarely;
use crate::dialect::pokebattle::program::{Action, Condition, Effect, PokemonId, Program, Side};

const EDGES: &[&str] = &[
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

pub(super) struct Plan {
    pub(super) starters: [PokemonId; 2],
    /// As in a [`Program`].
    pub(super) commands: Vec<(Side, Action)>,
    pub(super) input: Vec<u8>,
}

impl Plan {
    pub(super) fn choose(choices: &mut Unstructured<'_>, roster_sizes: [u32; 2]) -> Result<Self> {
        let plan = Self {
            starters: Default::default(),
            commands: vec![(Side::First, Action::SendOut)],
            input: Vec::new(),
        };
        let mut planner = Planner {
            choices,
            plan,
            roster_sizes,
            active: Default::default(),
            counters: Vec::new(),
            reads: Vec::new(),
        };
        planner.active = [planner.pokemon(Side::First)?, planner.pokemon(Side::Second)?];
        planner.plan.starters = planner.active;
        if !planner.choices.is_empty() {
            planner.battle()?;
        }
        Ok(planner.plan)
    }
}

struct Planner<'c, 'u> {
    choices: &'c mut Unstructured<'u>,
    plan: Plan,
    roster_sizes: [u32; 2],
    active: [PokemonId; 2],
    /// The Pokémon that count the open loops, and must not change.
    counters: Vec<PokemonId>,
    /// What the open loop reads each time round.
    reads: Vec<Effect>,
}

impl Planner<'_, '_> {
    fn battle(&mut self) -> Result<()> {
        match self.choices.int_in_range(0..=11)? {
            0 => self.statements(1..=12)?,
            1 => self.restarting_loop()?,
            2 => self.tangle()?,
            _ => {
                for _ in 0..self.choices.int_in_range(0..=2)? {
                    let side = self.side()?;
                    self.read(side, Effect::ReadNumber)?;
                }
                self.statements(0..=1)?;
                self.counted_loop()?;
                self.statements(0..=2)?;
            }
        }
        // This also makes a turn for the last jumps forwards to land on.
        let side = self.side()?;
        self.use_move(side, Effect::PrintNumber);
        if rarely(self.choices, 2)? {
            self.use_move(side.other(), Effect::PrintNumber);
        }
        if rarely(self.choices, 8)? {
            let side = self.side()?;
            let condition = *self.choices.choose(CONDITIONS)?;
            self.use_move(side, Effect::Status(condition));
        }
        self.next_turn();
        if rarely(self.choices, 16)? {
            let kept = self.choices.int_in_range(0..=self.plan.input.len())?;
            self.plan.input.truncate(kept);
            self.plan.input.extend(*self.choices.choose(&[&b""[..], b"x", b"\xff", b"-"])?);
        }
        Ok(())
    }

    fn statements(&mut self, count: std::ops::RangeInclusive<u8>) -> Result<()> {
        (0..self.choices.int_in_range(count)?).try_for_each(|_| self.statement())
    }

    fn statement(&mut self) -> Result<()> {
        let side = self.side()?;
        match self.choices.int_in_range(0..=31)? {
            0..=15 => {
                let action = self.simple_action(side)?;
                self.push(side, action);
            }
            16..=18 => {
                let pokemon = self.pokemon(side)?;
                self.push(side, Action::Switch(pokemon));
                self.active[side.index()] = pokemon;
            }
            19..=22 => {
                let guarded = self.status(side)?;
                let action = self.simple_action(guarded)?;
                self.push(guarded, action);
            }
            23..=25 => self.jump_over(side)?,
            26 | 27 => self.uncertain_switch(side)?,
            28 => self.read(side, Effect::ReadNumber)?,
            29 | 30 => {
                self.read(side, Effect::ReadCharacter)?;
                self.use_move(side.other(), Effect::PrintCharacter);
            }
            _ => {
                let user =
                    if rarely(self.choices, 2)? { self.pokemon(side)? } else { self.active[side.index()] };
                let effect =
                    *self.choices.choose(&[Effect::PrintCharacter, Effect::Nothing, Effect::Leech])?;
                self.push(side, Action::Move { user, effect });
            }
        }
        Ok(())
    }

    fn simple_action(&mut self, side: Side) -> Result<Action> {
        let effect = match self.choices.int_in_range(0..=15)? {
            0 | 1 => Effect::Damage(*self.choices.choose(LEVELS)?),
            2 | 3 => return Ok(Action::Heal(*self.choices.choose(LEVELS)?)),
            4..=7 => Effect::Leech,
            8..=10 => Effect::MathDamage,
            11 => Effect::Sync,
            12 => Effect::KnockOut,
            13 | 14 => Effect::PrintNumber,
            _ => return Ok(Action::RunAway),
        };
        Ok(Action::Move { user: self.active[side.index()], effect })
    }

    /// A status move. Gives a side that may have the command after it.
    fn status(&mut self, side: Side) -> Result<Side> {
        let condition = *self.choices.choose(CONDITIONS)?;
        self.use_move(side, Effect::Status(condition));
        self.owed().map_or_else(|| self.side(), Ok)
    }

    /// A jump forwards, mostly under a condition.
    fn jump_over(&mut self, side: Side) -> Result<()> {
        let jumper = if rarely(self.choices, 6)? { side } else { self.status(side)? };
        let jump = self.push(jumper, Action::Jump(0));
        let pair = self.active;
        self.statements(0..=2)?;
        self.bring_back(pair);
        self.plan.commands[jump].1 = Action::Jump(self.next_turn());
        Ok(())
    }

    /// A switch that may be skipped, and commands that work on whoever is active then.
    fn uncertain_switch(&mut self, side: Side) -> Result<()> {
        let switcher = self.status(side)?;
        let pokemon = self.pokemon(switcher)?;
        self.push(switcher, Action::Switch(pokemon));
        self.next_turn();
        let (action, level) = (self.simple_action(switcher.other())?, *self.choices.choose(LEVELS)?);
        self.push(switcher.other(), action);
        self.push(switcher, Action::Heal(level));
        if !rarely(self.choices, 10)? {
            self.push(switcher, Action::Switch(self.active[switcher.index()]));
        }
        Ok(())
    }

    fn counted_loop(&mut self) -> Result<()> {
        let side = self.side()?;
        let is_inner = !self.counters.is_empty();
        let counter = self.pokemon(side)?;
        self.bring_in(side, counter);
        let (step, rounds) = if is_inner || rarely(self.choices, 8)? {
            let level = *self.choices.choose(&LEVELS[1..])?;
            self.use_move(side.other(), Effect::KnockOut);
            self.push(side, Action::Heal(level));
            (1, level)
        } else {
            let (step, rounds) = (*self.choices.choose(LEVELS)?, self.choices.int_in_range(8..=80)?);
            self.use_move(side.other(), Effect::ReadNumber);
            self.plan.input.extend(format!("{} ", u32::from(step) * u32::from(rounds)).bytes());
            (step, rounds)
        };
        let (top, pair, outer_reads) = (self.next_turn(), self.active, std::mem::take(&mut self.reads));
        self.counters.push(counter);
        let worker = self.pokemon(side)?;
        self.bring_in(side, worker);
        self.statements(2..=5)?;
        if !is_inner && self.roster_sizes.iter().all(|&size| size > 2) && rarely(self.choices, 5)? {
            self.counted_loop()?;
        }
        self.counters.pop();
        self.bring_back(pair);
        self.close_loop(side, step, top)?;
        let reads = std::mem::replace(&mut self.reads, outer_reads).repeat(rounds.into());
        reads.into_iter().try_for_each(|effect| self.supply(effect))
    }

    /// Counts the active Pokémon of `side` down, and jumps to `top` unless that ends the loop.
    fn close_loop(&mut self, side: Side, step: u8, top: u32) -> Result<()> {
        self.use_move(side.other(), Effect::Damage(step));
        let (tester, condition) = match self.choices.int_in_range(0..=7)? {
            0..=5 => (side.other(), Condition::OpponentAtZero),
            kind => {
                self.use_move(side, Effect::KnockOut);
                (self.side()?, if kind == 6 { Condition::Equal } else { Condition::Different })
            }
        };
        self.use_move(tester, Effect::Status(condition));
        let jumper = self.owed().unwrap_or(side);
        let jump = self.push(jumper, Action::Jump(top));
        if condition == Condition::Different {
            let back = self.owed().unwrap_or(side);
            self.push(back, Action::Jump(top));
            self.plan.commands[jump].1 = Action::Jump(self.next_turn());
        }
        Ok(())
    }

    /// A loop through Turn 0, which a starter counts from its first HP.
    fn restarting_loop(&mut self) -> Result<()> {
        let side = self.side()?;
        let counter = self.active[side.index()];
        self.counters.push(counter);
        let worker = self.pokemon(side)?;
        self.bring_in(side, worker);
        self.statements(2..=8)?;
        self.counters.pop();
        self.bring_in(side, counter);
        self.close_loop(side, 1, 0)?;
        let reads = std::mem::take(&mut self.reads).repeat(5);
        reads.into_iter().try_for_each(|effect| self.supply(effect))
    }

    /// Jumps to anywhere, whoever is active: loops with several ways in, or none out.
    fn tangle(&mut self) -> Result<()> {
        let mut jumps = Vec::new();
        for _ in 0..self.choices.int_in_range(1..=4)? {
            self.statements(1..=3)?;
            let side = self.side()?;
            let jumper = self.status(side)?;
            jumps.push(self.push(jumper, Action::Jump(0)));
        }
        let last_turn = self.next_turn() / 2;
        for jump in jumps {
            let turn = self.choices.int_in_range(0..=last_turn)?;
            self.plan.commands[jump].1 = Action::Jump(Program::first_command_of(turn));
        }
        Ok(())
    }

    fn read(&mut self, side: Side, effect: Effect) -> Result<()> {
        self.use_move(side, effect);
        self.supply(effect)
    }

    /// Adds input for one read. Digits suit either kind, should a branch put the reads out of step.
    fn supply(&mut self, effect: Effect) -> Result<()> {
        if !self.counters.is_empty() {
            self.reads.push(effect);
            return Ok(());
        }
        if effect == Effect::ReadNumber {
            let number = if rarely(self.choices, 3)? {
                self.choices.int_in_range(0..=12)?.to_string()
            } else {
                (*self.choices.choose(EDGES)?).to_owned()
            };
            self.plan.input.extend(number.bytes().chain(self.choices.choose(&[" ", "\n", "\r\n"])?.bytes()));
        } else {
            self.plan.input.extend(self.choices.choose(&["7", "0", " ", "\n", "A", "é", "♀", "🔥"])?.bytes());
        }
        Ok(())
    }

    fn bring_back(&mut self, pair: [PokemonId; 2]) {
        let first = self.owed().unwrap_or(Side::First);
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

    /// Gives the command's index.
    fn push(&mut self, side: Side, action: Action) -> usize {
        if self.owed() == Some(side.other()) {
            self.next_turn();
        }
        self.plan.commands.push((side, action));
        self.plan.commands.len() - 1
    }

    /// Fills the open turn, and gives the index of the next command.
    fn next_turn(&mut self) -> u32 {
        if let Some(side) = self.owed() {
            // Whatever a status or a switch before it did, the trainer can always run.
            let is_settled = !matches!(self.plan.commands[..], [.., (_, Action::Switch(_)), _]);
            let splash = Action::Move { user: self.active[side.index()], effect: Effect::Nothing };
            self.plan.commands.push((side, if is_settled { splash } else { Action::RunAway }));
        }
        self.plan.commands.len() as u32
    }

    /// The side that the open turn still needs a command from.
    fn owed(&self) -> Option<Side> {
        self.plan
            .commands
            .last()
            .filter(|_| self.plan.commands.len().is_multiple_of(2))
            .map(|(side, _)| side.other())
    }

    /// Mostly the side that is owed a command, which saves a filler.
    fn side(&mut self) -> Result<Side> {
        match self.owed() {
            Some(side) if !rarely(self.choices, 8)? => Ok(side),
            _ => self.choices.choose(&Side::BOTH).copied(),
        }
    }

    /// One of the side that counts no loop.
    fn pokemon(&mut self, side: Side) -> Result<PokemonId> {
        let count = self.roster_sizes[side.index()];
        let first = if side == Side::First { 0 } else { self.roster_sizes[0] };
        let choice = self.choices.int_in_range(0..=count - 1)?;
        let mut candidates = (0..count).map(|offset| PokemonId(first + (choice + offset) % count));
        Ok(candidates.find(|pokemon| !self.counters.contains(pokemon)).unwrap_or(PokemonId(first)))
    }
}
