//! Lowers a battle to the VM's IR, a part at a time.
//!
//! Each run of commands is compiled once for each pair that can be active there, so switches vanish
//! and every HP is a register. Where that would make too many copies, the whole part takes the
//! general path: the active pair is two words, and a switch swaps an HP with the bench in the globals.

mod part;

use std::ops::Range;
use std::vec::IntoIter;

use self::part::{Part, Slot};
use super::fault;
use super::program::{Action as Deed, Command, Condition, Effect, PokemonId, Program, Side};
use super::state::State;
use crate::runtime::{At, Int, Stop, Value};
use crate::vm::{
    Action, BlockId, Builder, Call, Comparison, Domain, Exit, Failure, Halt, Lowered, Operand, Operator, Reg,
    Terminator, Versions,
};

const COPIES_PER_COMMAND: usize = 3;
const BASE_COPIES: usize = 4000;

pub(super) fn code_bytes(program: &Program) -> usize {
    const BYTES_A_COPY: usize = 800;
    let longest = part::cut(&program.commands).iter().map(Range::len).max();
    longest.unwrap_or(0) * COPIES_PER_COMMAND * BYTES_A_COPY
}

pub(super) fn lower<'p>(program: &'p Program, state: &State, code: Builder<'p, State>) -> Lowered<'p, State> {
    lower_from(program, part::cut(&program.commands).into_iter(), state, code)
}

fn lower_from<'p>(
    program: &'p Program,
    mut parts: IntoIter<Range<u32>>,
    state: &State,
    code: Builder<'p, State>,
) -> Lowered<'p, State> {
    let part = Part::new(program, parts.next().unwrap_or_default(), state.active);
    let mut general = code.afresh();
    let budget = BASE_COPIES + COPIES_PER_COMMAND * part.commands.len();
    let mut pair = Pair::Known(state.active.map(|pokemon| part.slot(pokemon)));
    let code = Lowering::new(program, &part, code, pair).battle(state, budget).unwrap_or_else(|| {
        pair = Pair::InWords([general.int(), general.int()]);
        let code = Lowering::new(program, &part, general, pair).battle(state, usize::MAX);
        code.expect("there is no budget to exceed")
    });
    let lowered = code.finish(move |state, halt| conclude(program, &part, state, halt, pair));
    if parts.as_slice().is_empty() {
        lowered
    } else {
        lowered.followed_by(|state, code| lower_from(program, parts, state, code))
    }
}

fn conclude(program: &Program, part: &Part, state: &mut State, halt: Halt, pair: Pair) -> Result<(), Stop> {
    let slot = |side: Side| integer(&halt.captured[side.index()]).to_i64().unwrap_or(0).cast_unsigned();
    let active = |side: Side| part.lineup[slot(side) as usize];
    state.active = Side::BOTH.map(active);
    if let Pair::InWords(_) = pair {
        for (pokemon, hp) in part.lineup.iter().zip(halt.memory.globals()) {
            state.hp[pokemon.index()] = integer(hp);
        }
        for side in Side::BOTH {
            state.hp[active(side).index()] = integer(&halt.memory.read(pair.hp(side)));
        }
    } else {
        for (slot, pokemon) in (0..).zip(&part.lineup) {
            state.hp[pokemon.index()] = integer(&halt.memory.read(Reg::Value(slot)));
        }
    }
    let Some(failure) = halt.failure else { return Ok(()) };
    let Command { span, side, action } = program.commands[halt.site as usize];
    let cause = match (failure, action) {
        (Failure::Interrupted(cause), _) => fault::with_state(program, state, cause),
        (Failure::Refused, Deed::Move { user, .. }) if user != active(side) => {
            fault::benched(program, state, user)
        }
        (Failure::Refused, _) => fault::no_character(program, state, active(side)),
    };
    Err(cause).at(span)
}

fn integer(hp: &Value) -> Int {
    if let Value::Int(int) = hp { int.clone() } else { Int::ZERO }
}

/// Who is active, by side.
#[derive(Clone, Copy, PartialEq, Eq, Hash)]
enum Pair {
    Known([Slot; 2]),
    InWords([Reg; 2]),
}

impl Pair {
    fn active(self, side: Side) -> Operand {
        match self {
            Self::Known(pair) => number(pair[side.index()]),
            Self::InWords(words) => words[side.index()].into(),
        }
    }

    fn hp(self, side: Side) -> Reg {
        Reg::Value(match self {
            Self::Known(pair) => pair[side.index()].0.cast_signed(),
            Self::InWords(_) => i32::from(side == Side::Second),
        })
    }
}

fn number(slot: Slot) -> Operand {
    i64::from(slot.0).into()
}

struct Lowering<'l, 'p> {
    program: &'p Program,
    part: &'l Part,
    code: Builder<'p, State>,
    pair: Pair,
    /// The command being lowered.
    index: u32,
    versions: Versions<(u32, Pair)>,
}

impl<'l, 'p> Lowering<'l, 'p> {
    fn new(program: &'p Program, part: &'l Part, code: Builder<'p, State>, pair: Pair) -> Self {
        Self { program, part, code, pair, index: part.commands.start, versions: Versions::new() }
    }

    /// Gives up when it has lowered more commands than `budget`.
    fn battle(mut self, state: &State, mut budget: usize) -> Option<Builder<'p, State>> {
        self.set_up(state);
        let is_target = self.part.targets(self.program);
        let Range { start, end } = self.part.commands;
        self.go_to(start);
        while let Some(((index, pair), block)) = self.versions.take_pending() {
            self.code.start(block);
            (self.index, self.pair) = (index, pair);
            while self.index < end {
                budget = budget.checked_sub(1)?;
                let (pair, index) = (self.pair, self.index);
                self.code.step(|| exit(index, pair));
                self.command(self.program.commands[index as usize]);
                self.index += 1;
                if is_target[(self.index - start) as usize] {
                    self.go_to(self.index);
                }
                if self.code.has_ended() {
                    break;
                }
            }
            self.code.end(Terminator::Finish(self.exit()));
        }
        Some(self.code)
    }

    fn set_up(&mut self, state: &State) {
        let all = self.part.lineup.iter().map(|pokemon| Value::Int(state.hp[pokemon.index()].clone()));
        let Pair::InWords(words) = self.pair else {
            for (slot, hp) in (0..).zip(all) {
                let hp = self.code.constant(hp);
                self.code.assign(Reg::Value(slot), hp);
            }
            return;
        };
        self.code.memory.add_globals(all);
        for side in Side::BOTH {
            self.fetch(words, side, self.part.slot(state.active(side)));
        }
    }

    fn command(&mut self, Command { side, action, .. }: Command) {
        match action {
            Deed::SendOut => {
                for side in Side::BOTH {
                    self.switch(side, self.program.starters[side.index()]);
                }
            }
            Deed::RunAway => {}
            Deed::Heal(level) => self.change(self.pair.hp(side), Operator::Add, i64::from(level)),
            Deed::Switch(pokemon) => self.switch(side, pokemon),
            Deed::Jump(target) => self.go_to(target),
            Deed::Move { user, effect } => {
                let user = self.part.slot(user);
                match self.pair.active(side) {
                    Operand::Reg(active) => {
                        self.code
                            .guard(Comparison::Equal.of(Domain::Word, active, number(user)), self.exit());
                    }
                    active if active != number(user) => return self.code.end(Terminator::Fail(self.exit())),
                    _ => {}
                }
                self.effect(effect, self.pair.hp(side), self.pair.hp(side.other()));
            }
        }
    }

    fn effect(&mut self, effect: Effect, user: Reg, opponent: Reg) {
        match effect {
            Effect::Nothing => {}
            Effect::Damage(level) => self.change(opponent, Operator::Subtract, i64::from(level)),
            Effect::MathDamage => self.change(opponent, Operator::Subtract, user),
            Effect::KnockOut => self.code.assign(opponent, 0),
            Effect::Leech => self.change(user, Operator::Add, opponent),
            Effect::Sync => self.code.assign(user, opponent),
            Effect::Status(condition) => {
                let condition = match condition {
                    Condition::Equal => Comparison::Equal.of(Domain::Integer, user, opponent),
                    Condition::Different => Comparison::NotEqual.of(Domain::Integer, user, opponent),
                    Condition::OpponentAtZero => Comparison::Equal.of(Domain::Integer, opponent, 0),
                };
                let [skipping, following] = [2, 1].map(|distance| self.version(self.index + distance));
                self.code.branch(condition, skipping, following);
            }
            Effect::PrintCharacter => self.native("print_character", None, &[user.into()], |call| {
                call.runtime.write_char(integer(&call.args[0]).to_char().ok_or(Failure::Refused)?)?;
                Ok(Value::from(0))
            }),
            Effect::PrintNumber => self.native("print_number", None, &[user.into()], |call| {
                Ok(call.runtime.print(integer(&call.args[0])).map(|()| Value::from(0))?)
            }),
            Effect::ReadCharacter => self.native("read_character", Some(opponent), &[], |call| {
                Ok(Value::from(i64::from(call.runtime.read_char()?.map_or(0, u32::from))))
            }),
            Effect::ReadNumber => {
                self.native("read_number", Some(opponent), &[], |call| {
                    Ok(Value::Int(call.runtime.read_int()?))
                });
            }
        }
    }

    fn change(&mut self, hp: Reg, operator: Operator, amount: impl Into<Operand>) {
        self.code.attempt(
            Action::Arithmetic(Domain::Integer, operator),
            hp,
            [hp.into(), amount.into()],
            self.exit(),
        );
    }

    fn switch(&mut self, side: Side, pokemon: PokemonId) {
        let slot = self.part.slot(pokemon);
        match &mut self.pair {
            Pair::Known(pair) => pair[side.index()] = slot,
            &mut Pair::InWords(words) => {
                self.code.emit(
                    Action::Store,
                    None,
                    [0.into(), self.pair.active(side), self.pair.hp(side).into()],
                );
                self.fetch(words, side, slot);
            }
        }
    }

    fn fetch(&mut self, words: [Reg; 2], side: Side, slot: Slot) {
        self.code.assign(words[side.index()], number(slot));
        self.code.emit(Action::Load, self.pair.hp(side), [number(slot), 0.into()]);
    }

    fn native(
        &mut self,
        name: &'static str,
        dst: Option<Reg>,
        args: &[Operand],
        native: fn(&mut Call<'_, '_>) -> Result<Value, Failure>,
    ) {
        let id = self.code.native(name, move |_, call| native(call));
        self.code.attempt(Action::Native(id), dst, args, self.exit());
    }

    fn go_to(&mut self, index: u32) {
        if !self.code.has_ended() {
            let block = self.version(index);
            self.code.jump(block);
        }
    }

    fn version(&mut self, index: u32) -> BlockId {
        self.versions.block((index, self.pair), &mut self.code)
    }

    fn exit(&self) -> Exit {
        exit(self.index, self.pair)
    }
}

fn exit(index: u32, pair: Pair) -> Exit {
    Exit { site: index, captured: Side::BOTH.map(|side| pair.active(side)).into() }
}
