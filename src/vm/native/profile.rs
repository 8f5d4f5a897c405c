//! What the evaluator has seen a function do, and which guards of the machine code have failed.

use std::ops::{BitOr, RangeInclusive};

use rustc_hash::{FxHashMap, FxHashSet};
use smallvec::SmallVec;

use super::history::History;
use super::layout::MAX_JOINED_BYTES;
use super::signature::Cell;
use crate::runtime::{Array, Dictionary, Int, Storage, Value};
use crate::vm::ir::{
    Action, BlockId, Condition, Domain, Escape, Function, Op, Operand, Operator, Place, Reg, Service,
    Terminator,
};
use crate::vm::machine::{Flow, Machine, Stopped};
use crate::vm::memory::Stashed;
use crate::vm::types::Types;

/// A guard that fails more than once in so many steps costs more than it saves.
const STEPS_PER_FAILURE: i64 = 1000;
/// The same for a guard that only spares building a draft.
const STEPS_PER_DRAFT_FAILURE: i64 = 50_000;
/// An edge is rare if another from its block is taken so many times as often.
const RARE: u32 = 12;
/// A block that a sample has seen less often keeps its counts.
const MIN_SAMPLED_RUNS: u32 = 4 * RARE;
/// The product of two of these cannot overflow.
pub(super) const SHORT_FACTORS: RangeInclusive<i64> = 0..=(1 << 31) - 1;
/// From here up, a quotient times its positive divisor cannot overflow.
pub(super) const LOWEST_DIVIDEND: i64 = i64::MIN / 2;

/// The default has seen nothing.
#[derive(Default)]
pub(super) struct Profile {
    blocks: Vec<BlockProfile>,
    /// Since the last compilation.
    failures: FxHashMap<Blame, u32>,
    native_steps: i64,
    given_up: FxHashSet<Blame>,
    /// Where a plain value has replaced a text.
    text_registers: FxHashSet<Reg>,
}

#[derive(Clone, Default)]
struct BlockProfile {
    /// For each operation and for the end. Empty until the block has run.
    seen: Vec<Seen>,
    /// Where it has led, and how often.
    successors: SmallVec<[(BlockId, u32); 2]>,
    /// It has been among the blocks that ran most often in a region. That stays, since machine code counts nothing.
    is_frequent: bool,
    history: History,
}

/// The types that an operation has met. Voids are left out.
#[derive(Clone, Copy, Default)]
#[expect(clippy::struct_excessive_bools, reason = "independent observations")]
pub(super) struct Seen {
    pub(super) args: [Types; 3],
    /// What the destination, or the global of a store, held before.
    pub(super) overwritten: Types,
    pub(super) result: Types,
    /// What a change has put in an array or in its row.
    pub(super) item: Types,
    /// The keys of a load or a store, or of the store that follows a change in place.
    keys: Keys,
    /// A store has added a key.
    pub(super) has_added_key: bool,
    /// A load or a store has met a key that lies outside the table.
    pub(super) has_distant_key: bool,
    pub(super) has_removed_array: bool,
    /// A `Next` has run over an array that nothing else holds.
    pub(super) has_unshared_stash: bool,
    /// By [`Storage`]: whether the array, or the row that is changed, has had it.
    storages: [bool; 2],
    /// It rises when a change finds its array shared, and falls a little when not.
    sharing: i32,
    has_negative_dividend: bool,
    /// A division has had a negative divisor, or a dividend below [`LOWEST_DIVIDEND`].
    pub(super) needs_signed_division: bool,
    /// Each bit that a divisor has had.
    pub(super) divisor_bits: u128,
    has_long_factor: bool,
    /// An operand or the result has been negative, or has had over 128 bits.
    is_beyond_wide: bool,
    /// A `Join` has made a text that is too long for machine code.
    has_long_text: bool,
    /// A `WriteChar` has met a character beyond ASCII.
    pub(super) has_wide_char: bool,
    has_escaped: bool,
}

#[derive(Clone, Copy, Default)]
enum Keys {
    #[default]
    None,
    /// The lowest and the highest.
    Between(i32, i32),
}

impl Keys {
    fn with(self, key: &Int) -> Self {
        let key = key.to_i64();
        let (lowest, highest) = match key.map(i32::try_from) {
            Some(Ok(key)) => (key, key),
            _ if key > Some(0) => (i32::MAX - 1, i32::MAX),
            _ => (i32::MIN, i32::MAX),
        };
        match self {
            Self::None => Self::Between(lowest, highest),
            Self::Between(low, high) => Self::Between(lowest.min(low), highest.max(high)),
        }
    }

    fn only(self) -> Option<i32> {
        if let Self::Between(lowest, highest) = self { (lowest == highest).then_some(lowest) } else { None }
    }
}

impl Seen {
    /// A key's offset as a constant, if it has always been the same. One that lay on the stack during a call is.
    pub(super) fn likely_offset(self, first: Operand, offset: Operand) -> Operand {
        match (self.keys.only(), first) {
            (Some(key), Operand::Int(first)) => (i64::from(key) - first).into(),
            _ => offset,
        }
    }

    pub(super) fn has_only_keys_above(self, key: i64) -> bool {
        matches!(self.keys, Keys::Between(lowest, _) if i64::from(lowest) > key)
    }

    /// Whether a change finds its array shared more than rarely.
    pub(super) fn often_shares(self) -> bool {
        self.sharing > 0
    }

    /// The array's storage, if that has always been the same.
    pub(super) fn storage(self) -> Option<Storage> {
        match self.storages {
            [true, false] => Some(Storage::Ints),
            [false, true] => Some(Storage::Values),
            _ => None,
        }
    }

    /// An `Append` has put nothing but small integers, and only in arrays of those.
    pub(super) fn appends_only_ints(self) -> bool {
        self.args[1].is_within(Types::INT) && !self.storages[Storage::Values as usize]
    }

    /// Whether machine code can make such a change to an array that is held elsewhere too.
    fn suits_draft(self, change: Action) -> bool {
        match (change, self.storage()) {
            (Action::RemoveLast, storage) => storage == Some(Storage::Ints),
            (Action::Append | Action::AppendToRow(_), None) => false,
            (Action::Append | Action::AppendToRow(_), Some(Storage::Ints)) => self.item == Types::INT,
            _ => [Types::INT, Types::ARRAY].contains(&self.item),
        }
    }

    fn note_array(&mut self, action: Action, array: &Array) {
        self.storages[array.storage() as usize] = true;
        self.has_removed_array |=
            action == Action::RemoveLast && matches!(array.values(), [.., Value::Array(_)]);
    }

    /// `global` is the one that is about to get the array.
    fn note_change(&mut self, array: &Array, global: Option<&Value>) {
        let is_owner = matches!(global, Some(Value::Array(held)) if held.address() == array.address());
        let is_shared = array.holders() > 1 + usize::from(is_owner);
        self.sharing = self.sharing.saturating_add(if is_shared { RARE.cast_signed() } else { -1 });
    }

    /// The kinds of value that a condition has compared.
    pub(super) fn compared(self, Condition { domain, comparison, .. }: Condition) -> Types {
        match domain {
            Domain::Text => Types::TEXT,
            Domain::Mixed if comparison.is_equality() => {
                let has_met = |&types: &Types| self.args[0].meets(types) && self.args[1].meets(types);
                [Types::NUMBER, Types::TEXT, Types::BOOL]
                    .into_iter()
                    .filter(has_met)
                    .fold(Types::NONE, BitOr::bitor)
            }
            _ => Types::NUMBER,
        }
    }

    /// Whether an operation has met big integers, but none that is negative or has over 128 bits.
    pub(super) fn is_wide(self) -> bool {
        (self.args[0] | self.args[1] | self.result).meets(Types::BIG)
            && !self.is_beyond_wide
            && !self.has_escaped
    }

    pub(super) fn has_only_short_factors(self) -> bool {
        self.args[0] == Types::INT && !self.has_long_factor
    }

    pub(super) fn has_only_natural_dividends(self) -> bool {
        self.args[0] == Types::INT && !self.has_negative_dividend
    }
}

/// An assumption of the machine code that it can do without.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub(super) enum Blame {
    /// The operation at this index of the block has its common case.
    Op(BlockId, u32),
    /// The cell has one type whenever the block starts.
    Parameter(BlockId, Cell),
    /// Both arms of the block's branch can run, whichever is taken.
    Select(BlockId),
    /// That operation meets none of the rows that a draft has replaced.
    Draft(BlockId, u32),
}

impl Profile {
    pub(super) fn new(function: &Function) -> Self {
        Self { blocks: vec![BlockProfile::default(); function.blocks.len()], ..Self::default() }
    }

    /// As [`Machine::evaluate`].
    pub(super) fn evaluate<'m>(
        &mut self,
        machine: &mut Machine<'m, '_>,
        place: Place,
    ) -> Result<Flow, Stopped<'m>> {
        let (block, profile) = (&machine.function[place.block], &mut self.blocks[place.block.index()]);
        profile.seen.resize(block.ops.len() + 1, Seen::default());
        let seen = &mut profile.seen[place.index as usize];
        let op = block.ops.get(place.index as usize);
        let (args, dst) = match (op, &block.end) {
            (Some(op), _) => (&op.args[..], op.dst),
            (None, &Terminator::Next { dst, .. }) => (&[][..], Some(dst)),
            (None, end) => (end.args(), None),
        };
        let type_of = |machine: &Machine<'_, '_>, operand: Operand| type_if_present(&machine.read(operand));
        for (types, &arg) in seen.args.iter_mut().zip(args) {
            *types = *types | type_of(machine, arg);
            seen.is_beyond_wide |= is_beyond_wide(&machine.get(arg));
        }
        let key = match op {
            Some(Op { action: Action::Load | Action::Store, .. }) => machine.key(args[0], args[1]).ok(),
            _ => op.and_then(|op| machine.key(0.into(), op.key_of_holder()?).ok()),
        };
        if let Some(key) = &key {
            seen.has_distant_key |= Dictionary::is_distant(key);
            seen.keys = seen.keys.with(key);
        }
        let global = key.and_then(|key| machine.memory.globals.get(&key));
        if let Some(Op { action: Action::Arithmetic(_, Operator::Divide), .. }) = op {
            seen.divisor_bits |=
                machine.integer(args[1]).ok().and_then(|it| it.to_wide()).unwrap_or(u128::MAX);
            seen.has_negative_dividend |= matches!(machine.read(args[0]), Value::Int(Int::Small(..0)));
            seen.needs_signed_division |= matches!(machine.read(args[1]), Value::Int(Int::Small(..0)))
                || matches!(machine.read(args[0]), Value::Int(Int::Small(..LOWEST_DIVIDEND)));
        }
        if let Some(Op { action: Action::Arithmetic(_, Operator::Multiply), .. }) = op {
            let is_short =
                |&arg| matches!(machine.read(arg), Value::Int(Int::Small(it)) if SHORT_FACTORS.contains(&it));
            seen.has_long_factor |= !args.iter().all(is_short);
        }
        if let Some(Op { action: Action::Runtime(Service::WriteChar), .. }) = op {
            seen.has_wide_char |= !matches!(machine.read(args[0]), Value::Int(Int::Small(0..0x80)));
        }
        if let Some(op) = op.filter(|op| op.is_on_array())
            && let Value::Array(array) = &*machine.get(op.rows().last().map_or(args[0], |&[row, _]| row))
        {
            seen.note_array(op.action, array);
        }
        if let Some(op) = op.filter(|op| op.changed_array().is_some())
            && let Value::Array(array) = &*machine.get(op.args[0])
        {
            seen.note_change(array, global);
            seen.item =
                seen.item | op.item_and_rest().first().map_or(Types::NONE, |&item| type_of(machine, item));
        }
        if let Some(Op { action: Action::Join, .. }) = op
            && let (Value::Text(head), Value::Text(tail)) = (&*machine.get(args[0]), &*machine.get(args[1]))
        {
            seen.has_long_text |= head.len() + tail.len() > MAX_JOINED_BYTES as usize;
        }
        if let (None, Terminator::Next { .. }, Some(Stashed { value: Value::Array(array), .. })) =
            (op, &block.end, machine.memory.stash.last())
        {
            // A loop over an empty array reads neither storage.
            seen.storages[array.storage() as usize] |= array.len() > 0;
            seen.has_unshared_stash |= !array.is_shared();
        }
        let overwritten = match op {
            Some(Op { action: Action::Store, .. }) => {
                seen.has_added_key |= global.is_none();
                global.map(Types::of)
            }
            _ => dst.map(|dst| type_of(machine, dst.into())),
        };
        // A global that gets a changed array back has let go of it by now, but only outside machine code.
        let given_back = match op {
            Some(Op { action: Action::Store, .. }) => seen.args[2],
            Some(Op { action: Action::Move | Action::Take, dst: Some(Reg::Global(_)), .. }) => seen.args[0],
            _ => Types::NONE,
        };
        seen.overwritten = seen.overwritten | overwritten.unwrap_or_default() | (given_back & Types::ARRAY);
        let flow = machine.evaluate(place)?;
        let has_result = match (flow, &block.end) {
            (Flow::Enter(next), &Terminator::Next { body, .. }) if op.is_none() => next == body,
            _ => matches!(flow, Flow::Onward),
        };
        if let Some(dst @ (Reg::Value(_) | Reg::Global(_))) = dst.filter(|_| has_result) {
            seen.result = seen.result | type_of(machine, dst.into());
            seen.is_beyond_wide |= is_beyond_wide(&machine.get(dst.into()));
            if overwritten == Some(Types::TEXT) && seen.result.meets(Types::PLAIN) {
                self.text_registers.insert(dst);
            }
        }
        self.text_registers.extend(op.and_then(Op::cleared_register).filter(|_| seen.args[0] == Types::TEXT));
        if let Flow::Enter(next) = flow {
            let escape = op.map_or_else(|| block.end.escape(), |op| op.escape.as_ref());
            seen.has_escaped |= escape.and_then(Escape::target) == Some(next);
            self.record_edge(place.block, next);
        }
        Ok(flow)
    }

    pub(super) fn record_edge(&mut self, from: BlockId, to: BlockId) {
        let BlockProfile { successors, history, .. } = &mut self.blocks[from.index()];
        history.record(successors.first().is_some_and(|first| first.0 != to));
        match successors.iter_mut().find(|successor| successor.0 == to) {
            Some((_, count)) => *count = count.saturating_add(1),
            None => successors.push((to, 1)),
        }
    }

    pub(super) fn record_exit(&mut self, blame: Option<Blame>, steps: i64) {
        self.native_steps += steps;
        if let Some(blame) = blame {
            let failures = self.failures.entry(blame).or_default();
            *failures = failures.saturating_add(1);
        }
    }

    pub(super) fn native_steps(&self) -> i64 {
        self.native_steps
    }

    /// Takes the counts of each block that nearly always leads one way in a later sample. Tells whether
    /// that is news for any. A sample is short, so mixed counts would only make the code change back and forth.
    pub(super) fn take_counts(&mut self, sample: &Self) -> bool {
        let mut has_changed = false;
        for block in (0..).map(BlockId).take(self.blocks.len()) {
            if let Some(next) = sample.only_usual_successor(block)
                && sample.times_taken(block, next) >= MIN_SAMPLED_RUNS
                && self.only_usual_successor(block) != Some(next)
            {
                has_changed = true;
                for (next, count) in &mut self.blocks[block.index()].successors {
                    *count = sample.times_taken(block, *next);
                }
            }
        }
        has_changed
    }

    pub(super) fn note_frequent_blocks(&mut self, region: &[BlockId]) {
        let runs =
            |block: &BlockProfile| block.successors.iter().map(|&(_, count)| u64::from(count)).sum::<u64>();
        let most = region.iter().map(|block| runs(&self.blocks[block.index()])).max().unwrap_or(0);
        for block in region {
            let block = &mut self.blocks[block.index()];
            block.is_frequent |= runs(block) >= most / u64::from(RARE);
        }
    }

    pub(super) fn is_rare(&self, block: BlockId) -> bool {
        self.blocks.get(block.index()).is_some_and(|block| !block.is_frequent)
    }

    pub(super) fn give_up_failing_guards(&mut self, min_failures: u32) {
        for (&blame, &count) in &self.failures {
            let steps =
                if let Blame::Draft(..) = blame { STEPS_PER_DRAFT_FAILURE } else { STEPS_PER_FAILURE };
            if count >= min_failures && i64::from(count) > self.native_steps / steps {
                self.given_up.insert(blame);
            }
        }
    }

    pub(super) fn forget_exits(&mut self) {
        self.failures.clear();
        self.native_steps = 0;
    }

    pub(super) fn has_given_up(&self, blame: Blame) -> bool {
        self.given_up.contains(&blame)
    }

    pub(super) fn seen(&self, place: Place) -> Seen {
        let block = self.blocks.get(place.block.index());
        block.and_then(|block| block.seen.get(place.index as usize)).copied().unwrap_or_default()
    }

    pub(super) fn successors(&self, block: BlockId) -> &[(BlockId, u32)] {
        self.blocks.get(block.index()).map_or(&[], |block| &block.successors)
    }

    pub(super) fn times_taken(&self, block: BlockId, next: BlockId) -> u32 {
        self.successors(block).iter().find(|successor| successor.0 == next).map_or(0, |successor| successor.1)
    }

    /// Where a block leads, apart from its rare edges.
    pub(super) fn usual_successors(&self, block: BlockId) -> impl Iterator<Item = BlockId> {
        let most = self.successors(block).iter().map(|&(_, count)| count).max().unwrap_or(0);
        self.successors(block).iter().filter(move |&&(_, count)| count >= most / RARE).map(|&(next, _)| next)
    }

    pub(super) fn only_usual_successor(&self, block: BlockId) -> Option<BlockId> {
        let mut usual = self.usual_successors(block);
        usual.next().filter(|_| usual.next().is_none())
    }

    /// Machine code skips a write that nobody reads, so a text may stay in the cell for longer than it did here.
    pub(super) fn may_keep_text(&self, cell: Cell) -> bool {
        matches!(cell, Cell::Reg(reg) if self.text_registers.contains(&reg))
    }

    pub(super) fn is_unpredictable(&self, block: BlockId) -> bool {
        self.blocks.get(block.index()).is_some_and(|block| block.history.is_unpredictable())
    }

    /// Whether an operation or a branch is better left to the evaluator, in a call from machine code.
    pub(super) fn needs_evaluator(&self, function: &Function, place: Place) -> bool {
        let (block, seen @ Seen { args, has_long_text, .. }) = (&function[place.block], self.seen(place));
        let has_big = (args[0] | args[1]).meets(Types::BIG);
        let is_unusual = match block.ops.get(place.index as usize) {
            None if let Terminator::Branch { condition, .. } = block.end => {
                let kinds = [Types::NONE, Types::NUMBER, Types::TEXT, Types::BOOL];
                has_big && !seen.is_wide() || !kinds.contains(&seen.compared(condition))
            }
            None => has_big,
            Some(op) => match op.action {
                Action::Step | Action::Native(_) | Action::StackNative(_) | Action::Extend => true,
                Action::AppendToRow(_) if seen.storage() != Some(Storage::Ints) => {
                    seen.item != Types::ARRAY || !seen.suits_draft(op.action)
                }
                Action::Arithmetic(..) | Action::Compare(..) | Action::Guard(..) => {
                    has_big && !seen.is_wide()
                }
                Action::Load | Action::Store => has_big,
                _ if seen.often_shares() => !seen.suits_draft(op.action),
                Action::Put => args[1].meets(Types::COUNTED) && args[1] != Types::ARRAY,
                Action::Join => has_long_text || args[0] | args[1] != Types::TEXT,
                action => action.is_on_texts(),
            },
        };
        let has_given_up = self.has_given_up(Blame::Op(place.block, place.index));
        is_unusual || (has_given_up && self.known_escape(function, place).is_none())
    }

    /// If a branch or a pure operation has been seen to fail: where it goes, and the steps that it then gives back.
    pub(super) fn known_escape(&self, function: &Function, place: Place) -> Option<(BlockId, u32)> {
        let block = &function[place.block];
        let escape = match block.ops.get(place.index as usize) {
            Some(op) => op.escape.as_ref().filter(|_| op.action.is_pure()),
            None => block.end.escape().filter(|_| matches!(block.end, Terminator::Branch { .. })),
        }?;
        Some((escape.target().filter(|_| self.seen(place).has_escaped)?, escape.refund))
    }
}

fn is_beyond_wide(value: &Value) -> bool {
    matches!(value, Value::Int(int) if int.to_wide().is_none())
}

fn type_if_present(value: &Value) -> Types {
    if value.is_void() { Types::NONE } else { Types::of(value) }
}
