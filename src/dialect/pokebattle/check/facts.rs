//! What is known at a command, on every path to it: who may be active, and each HP that is certain.

use super::blocks::Blocks;
use crate::dialect::pokebattle::program::{Action, Command, Condition, Effect, PokemonId, Program, Side};
use crate::dialect::pokebattle::state::STARTING_HP;
use crate::flow::{Analysis, Edges, Solution, solve};

/// The first Pokémon to enter the battle each get a slot. All the others share the last one.
const SHARED_SLOT: u8 = 63;

pub(super) struct Flow<'p> {
    program: &'p Program,
    pub(super) blocks: Blocks,
    /// Each Pokémon's slot: its index in [`Facts::hp`], and its bit in [`Active::slots`].
    slots: Vec<u8>,
    own_slots: usize,
}

#[derive(Clone)]
pub(super) struct Facts {
    active: [Active; 2],
    /// The HP that are certain, by slot. A slot beyond the end is unknown, as is an HP beyond 64 bits.
    hp: Box<[Option<i64>]>,
}

/// Who may be active on one side.
#[derive(Clone, Copy)]
pub(super) struct Active {
    /// A bit for the slot of each. None is set after a command that always fails, until the next switch.
    slots: u64,
    /// Paths to two different active Pokémon. Whichever Pokémon moves, one of them shows it on the bench.
    first: Witness,
    second: Option<Witness>,
}

/// One path on which a Pokémon is active.
#[derive(Clone, Copy)]
pub(super) struct Witness {
    pub(super) pokemon: PokemonId,
    /// The command that made it so.
    pub(super) since: u32,
    /// The latest jump since then, or a status move that skipped a switch of its side.
    pub(super) via: Option<u32>,
}

impl<'p> Flow<'p> {
    pub(super) fn new(program: &'p Program) -> Self {
        let mut slots = vec![SHARED_SLOT; program.pokemon.len()];
        let mut own_slots = 0;
        let mentioned = program.commands.iter().filter_map(|command| match command.action {
            Action::Switch(pokemon) | Action::Move { user: pokemon, .. } => Some(pokemon),
            _ => None,
        });
        for pokemon in program.starters.into_iter().chain(mentioned) {
            if slots[pokemon.index()] == SHARED_SLOT && own_slots < SHARED_SLOT {
                slots[pokemon.index()] = own_slots;
                own_slots += 1;
            }
        }
        Self { program, blocks: Blocks::of(program), slots, own_slots: own_slots.into() }
    }

    /// The facts at the start of each block. If they cost too much, it tries again without following HP.
    pub(super) fn solve(&mut self) -> Option<Solution<Facts>> {
        let (commands, blocks) = (self.program.commands.len(), self.blocks.count());
        let max_tracked = (12 * commands + 100_000) / blocks;
        [self.own_slots.min(max_tracked), 0].into_iter().find_map(|tracked| {
            let entry = Facts { active: self.starters(), hp: vec![Some(STARTING_HP); tracked].into() };
            solve(self, blocks, [(0, entry)], 32 * commands + 100_000)
        })
    }

    /// Runs a block. `visit` sees each command with the facts before it, and `leave` each way out.
    pub(super) fn run(
        &self,
        block: usize,
        mut facts: Facts,
        mut visit: impl FnMut(usize, &Facts),
        mut leave: impl FnMut(usize, Facts),
    ) {
        let commands = self.blocks.commands(block);
        let mut next = commands.end;
        for index in commands.clone() {
            visit(index, &facts);
            let Command { side, action, .. } = self.program.commands[index];
            match action {
                Action::SendOut => facts.active = self.starters(),
                Action::RunAway => {}
                Action::Heal(level) => {
                    let healed = self.hp(&facts, side).and_then(|hp| hp.checked_add(level.into()));
                    self.set_hp(&mut facts, side, healed);
                }
                Action::Switch(pokemon) => {
                    facts.active[side.index()] = self.only(Witness::new(pokemon, index));
                }
                Action::Jump(target) => {
                    for active in &mut facts.active {
                        active.record_via(index);
                    }
                    next = target as usize;
                }
                Action::Move { user, effect } => {
                    // Only the paths on which the user is active go on. Where there is none, the rest
                    // is still checked, but with nothing assumed about this side or any HP.
                    let active = &mut facts.active[side.index()];
                    if self.may_be_active(active, user) {
                        let witness = active.witnesses().find(|witness| witness.pokemon == user);
                        *active = self.only(witness.unwrap_or(Witness::new(user, index)));
                    } else {
                        (active.slots, active.second) = (0, None);
                        facts.hp.fill(None);
                    }
                    if let Effect::Status(condition) = effect {
                        return self.branch(index, condition, facts, leave);
                    }
                    self.apply(&mut facts, side, effect);
                }
            }
        }
        if !commands.is_empty() {
            leave(self.blocks.block_of(next), facts);
        }
    }

    pub(super) fn may_be_active(&self, active: &Active, pokemon: PokemonId) -> bool {
        match active.second {
            Some(_) => active.slots >> self.slots[pokemon.index()] & 1 == 1,
            None => active.only() == Some(pokemon),
        }
    }

    pub(super) fn hp_of(&self, facts: &Facts, pokemon: PokemonId) -> Option<i64> {
        *facts.hp.get(usize::from(self.slots[pokemon.index()]))?
    }

    fn apply(&self, facts: &mut Facts, side: Side, effect: Effect) {
        let [user, opponent] = [side, side.other()].map(|side| self.hp(facts, side));
        let both = |combine: fn(i64, i64) -> Option<i64>| combine(opponent?, user?);
        let (changed, hp) = match effect {
            Effect::Damage(level) => (side.other(), opponent.and_then(|hp| hp.checked_sub(level.into()))),
            Effect::MathDamage => (side.other(), both(i64::checked_sub)),
            Effect::KnockOut => (side.other(), Some(0)),
            Effect::ReadCharacter | Effect::ReadNumber => (side.other(), None),
            Effect::Leech => (side, both(i64::checked_add)),
            Effect::Sync => (side, opponent),
            Effect::Nothing | Effect::Status(_) | Effect::PrintCharacter | Effect::PrintNumber => return,
        };
        self.set_hp(facts, changed, hp);
    }

    fn branch(&self, index: usize, condition: Condition, facts: Facts, mut leave: impl FnMut(usize, Facts)) {
        let side = self.program.commands[index].side;
        let opponent = self.hp(&facts, side.other());
        let compared = if condition == Condition::OpponentAtZero { Some(0) } else { self.hp(&facts, side) };
        let mut go = |mut facts: Facts, are_equal: bool| {
            let skips = are_equal != (condition == Condition::Different);
            if skips
                && let Some(Command { side, action: Action::Switch(_), .. }) =
                    self.program.commands.get(index + 1)
            {
                facts.active[side.index()].record_via(index);
            }
            leave(self.blocks.block_of(index + 1 + usize::from(skips)), facts);
        };
        if let (Some(opponent), Some(compared)) = (opponent, compared) {
            return go(facts, opponent == compared);
        }
        let mut equal = facts.clone();
        let unknown = if opponent.is_some() { side } else { side.other() };
        if facts.active(unknown).second.is_none() {
            self.set_hp(&mut equal, unknown, opponent.or(compared));
        }
        go(equal, true);
        go(facts, false);
    }

    /// The HP of whoever is active on a side.
    fn hp(&self, facts: &Facts, side: Side) -> Option<i64> {
        self.hp_of(facts, facts.active(side).only()?)
    }

    fn set_hp(&self, facts: &mut Facts, side: Side, hp: Option<i64>) {
        let active @ Active { slots, first, .. } = *facts.active(side);
        if active.only().is_none() {
            // Each of them may have changed, or not.
            for (slot, known) in facts.hp.iter_mut().enumerate() {
                known.take_if(|known| slots >> slot & 1 == 1 && Some(*known) != hp);
            }
        } else if let Some(known) = facts.hp.get_mut(usize::from(self.slots[first.pokemon.index()])) {
            *known = hp;
        }
    }

    fn starters(&self) -> [Active; 2] {
        self.program.starters.map(|pokemon| self.only(Witness::new(pokemon, 0)))
    }

    fn only(&self, first: Witness) -> Active {
        Active { slots: 1 << self.slots[first.pokemon.index()], first, second: None }
    }
}

impl Analysis for Flow<'_> {
    type State = Facts;

    fn transfer(&mut self, block: usize, facts: &Facts, edges: &mut Edges<Facts>) {
        self.run(block, facts.clone(), |_, _| {}, |next, facts| edges.send(next, facts));
    }

    fn join(&mut self, known: &mut Facts, arriving: Facts) -> bool {
        let mut changed = false;
        for (known, arriving) in known.active.iter_mut().zip(arriving.active) {
            changed |= arriving.slots & !known.slots != 0;
            if known.slots == 0 {
                *known = arriving;
            }
            known.slots |= arriving.slots;
            if known.second.is_none() {
                known.second = arriving.other_than(known.first.pokemon);
                changed |= known.second.is_some();
            }
        }
        for (known, arriving) in known.hp.iter_mut().zip(arriving.hp) {
            changed |= known.take_if(|known| Some(*known) != arriving).is_some();
        }
        changed
    }

    fn cost(&self, block: usize, facts: &Facts) -> usize {
        1 + self.blocks.commands(block).len() + facts.hp.len() / 8
    }
}

impl Facts {
    pub(super) fn active(&self, side: Side) -> &Active {
        &self.active[side.index()]
    }
}

impl Active {
    /// A path on which `pokemon` is on the bench.
    pub(super) fn other_than(&self, pokemon: PokemonId) -> Option<Witness> {
        self.witnesses().find(|witness| witness.pokemon != pokemon)
    }

    /// The Pokémon that is active on every path.
    fn only(&self) -> Option<PokemonId> {
        (self.slots != 0 && self.second.is_none()).then_some(self.first.pokemon)
    }

    fn witnesses(&self) -> impl Iterator<Item = Witness> + use<> {
        (self.slots != 0).then_some(self.first).into_iter().chain(self.second)
    }

    fn record_via(&mut self, command: usize) {
        for witness in std::iter::once(&mut self.first).chain(&mut self.second) {
            witness.via = Some(command as u32);
        }
    }
}

impl Witness {
    fn new(pokemon: PokemonId, since: usize) -> Self {
        Self { pokemon, since: since as u32, via: None }
    }
}
