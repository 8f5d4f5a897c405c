//! Lowers a battle to the VM's IR.
//!
//! Each run of commands is compiled once for each pair that can be active there, so switches vanish
//! and every HP is a register. Where that would make too many copies, the whole battle takes the
//! general path: the active pair is two words, and a switch swaps an HP with the bench in the globals.

use super::fault;
use super::program::{Action as CommandAction, Command, Condition, Effect, PokemonId, Program, Side};
use super::state::State;
use crate::runtime::{At, Dictionary, Int, Stop, Value};
use crate::vm::{
    Action, BlockId, Builder, Call, Comparison, Domain, Exit, Failure, Halt, Lowered, Operand, Operator, Reg,
    Service, Terminator, Versions, Workload,
};

const COPIES_PER_COMMAND: usize = 3;
const BASE_COPIES: usize = 4000;
/// On the general path, the key of the first Pokémon's HP.
const BENCH: i64 = Dictionary::FIRST_KEY;

pub(super) fn workload(program: &Program) -> Workload {
    let jumps_back =
        |(index, command): (u32, &Command)| matches!(command.action, CommandAction::Jump(to) if to <= index);
    Workload {
        operations: program.commands.len() + program.pokemon.len(),
        has_loops: (0..).zip(&program.commands).any(jumps_back),
    }
}

pub(super) fn lower<'p>(program: &'p Program, state: &State, code: Builder<'p, State>) -> Lowered<'p, State> {
    let budget = BASE_COPIES + COPIES_PER_COMMAND * program.commands.len();
    let mut pair = Pair::Known(state.active);
    let code = Lowering::new(program, code, pair).battle(state, budget).unwrap_or_else(|| {
        let mut general = Builder::new();
        pair = Pair::InWords([general.int(), general.int()]);
        let code = Lowering::new(program, general, pair).battle(state, usize::MAX);
        code.expect("there is no budget to exceed")
    });
    code.finish(move |state, halt| conclude(program, state, halt, pair))
}

fn conclude(program: &Program, state: &mut State, halt: Halt, pair: Pair) -> Result<(), Stop> {
    let active = |side: Side| {
        let number = integer(&halt.captured[side.index()]).to_i64().unwrap_or(0);
        PokemonId(number.cast_unsigned() as u32)
    };
    state.active = Side::BOTH.map(active);
    if let Pair::InWords(_) = pair {
        state.hp = halt.memory.globals.table.iter().map(integer).collect();
        for side in Side::BOTH {
            state.hp[active(side).index()] = integer(&halt.memory.read(pair.hp(side)));
        }
    } else {
        for (register, hp) in (0..).zip(&mut state.hp) {
            *hp = integer(&halt.memory.read(Reg::Value(register)));
        }
    }
    let Some(failure) = halt.failure else { return Ok(()) };
    let Command { span, side, action } = program.commands[halt.site as usize];
    let cause = match (failure, action) {
        (Failure::Interrupted(cause), _) => fault::with_state(program, state, cause),
        (Failure::Refused, CommandAction::Move { user, .. }) if user != active(side) => {
            fault::benched(program, state, user)
        }
        (Failure::Refused, _) => fault::no_character(program, state, active(side)),
    };
    Err(cause).at(span)
}

/// For each command, and for two places after the last: whether a jump or a status move can lead there.
fn jump_targets(program: &Program) -> Vec<bool> {
    let mut is_target = vec![false; program.commands.len() + 2];
    for (index, command) in program.commands.iter().enumerate() {
        match command.action {
            CommandAction::Jump(target) => is_target[target as usize] = true,
            CommandAction::Move { effect: Effect::Status(_), .. } => {
                is_target[index + 1..index + 3].fill(true);
            }
            _ => {}
        }
    }
    is_target
}

fn integer(hp: &Value) -> Int {
    if let Value::Int(int) = hp { int.clone() } else { Int::ZERO }
}

/// Who is active, by side.
#[derive(Clone, Copy, PartialEq, Eq, Hash)]
enum Pair {
    Known([PokemonId; 2]),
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

fn number(pokemon: PokemonId) -> Operand {
    i64::from(pokemon.0).into()
}

struct Lowering<'p> {
    program: &'p Program,
    code: Builder<'p, State>,
    pair: Pair,
    /// The command being lowered.
    index: u32,
    versions: Versions<(u32, Pair)>,
}

impl<'p> Lowering<'p> {
    fn new(program: &'p Program, code: Builder<'p, State>, pair: Pair) -> Self {
        Self { program, code, pair, index: 0, versions: Versions::new() }
    }

    /// Gives up when it has lowered more commands than `budget`.
    fn battle(mut self, state: &State, mut budget: usize) -> Option<Builder<'p, State>> {
        self.set_up(state);
        let is_target = jump_targets(self.program);
        let end = self.program.commands.len() as u32;
        self.go_to(0);
        while let Some(((index, pair), block)) = self.versions.take_pending() {
            self.code.start(block);
            (self.index, self.pair) = (index, pair);
            while self.index < end {
                budget = budget.checked_sub(1)?;
                let (pair, index) = (self.pair, self.index);
                self.code.step(|| exit(index, pair));
                self.command(self.program.commands[index as usize]);
                self.index += 1;
                if is_target[self.index as usize] {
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
        let all = state.hp.iter().cloned().map(Value::Int);
        let Pair::InWords(words) = self.pair else {
            for (slot, hp) in (0..).zip(all) {
                let hp = self.code.constant(hp);
                self.code.assign(Reg::Value(slot), hp);
            }
            return;
        };
        self.code.memory.add_globals(all);
        for side in Side::BOTH {
            self.fetch(words, side, state.active(side));
        }
    }

    fn command(&mut self, Command { side, action, .. }: Command) {
        match action {
            CommandAction::SendOut => {
                for side in Side::BOTH {
                    self.switch(side, self.program.starters[side.index()]);
                }
            }
            CommandAction::RunAway => {}
            CommandAction::Heal(level) => self.change(self.pair.hp(side), Operator::Add, i64::from(level)),
            CommandAction::Switch(pokemon) => self.switch(side, pokemon),
            CommandAction::Jump(target) => self.go_to(target),
            CommandAction::Move { user, effect } => {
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
            Effect::PrintCharacter => {
                self.code.attempt(Action::Runtime(Service::WriteChar), None, [user.into()], self.exit());
            }
            Effect::PrintNumber => self.native("print_number", None, &[user.into()], |call| {
                Ok(call.runtime.print_int(&integer(&call.args[0])).map(|()| Value::from(0))?)
            }),
            Effect::ReadCharacter => {
                self.code.attempt(Action::Runtime(Service::ReadChar), opponent, [0.into()], self.exit());
            }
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
        match &mut self.pair {
            Pair::Known(pair) => pair[side.index()] = pokemon,
            &mut Pair::InWords(words) => {
                self.code.emit(
                    Action::Store,
                    None,
                    [BENCH.into(), self.pair.active(side), self.pair.hp(side).into()],
                );
                self.fetch(words, side, pokemon);
            }
        }
    }

    fn fetch(&mut self, words: [Reg; 2], side: Side, pokemon: PokemonId) {
        self.code.assign(words[side.index()], number(pokemon));
        self.code.emit(Action::Load, self.pair.hp(side), [BENCH.into(), number(pokemon)]);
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
    Exit::new(index, Side::BOTH.map(|side| pair.active(side)).into(), None)
}
