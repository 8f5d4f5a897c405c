//! Which globals under constant keys may still be read, in a run whose final state nobody looks at.

use rustc_hash::{FxHashMap, FxHashSet};

use super::stored_globals::{KeySet, Keys, has_computed_key, written_global};
use crate::runtime::{Dictionary, Value};
use crate::vm::ir::{Action, Block, BlockId, Escape, Function, Op, Operand, Terminator};

/// Each level of loops or calls takes about one round.
const MAX_ROUNDS: usize = 64;

pub(super) struct LiveGlobals<'k> {
    keys: &'k Keys<'k>,
    reads: Reads,
    /// By block: where its call may go.
    callees: Vec<Callees>,
    /// The subroutines that any call of an unknown callee may reach.
    unnamed: Vec<BlockId>,
    /// By block, from its start.
    uses: Vec<Uses>,
    uses_of_unnamed: Uses,
    /// By block: what may be read once its subroutine has returned.
    after_return: Vec<KeySet>,
}

/// The globals that an operation counts as reading.
type Reads = fn(&Op, &Keys<'_>) -> KeySet;

#[derive(Clone, Copy, Default)]
struct Callees {
    named: Option<BlockId>,
    may_be_unnamed: bool,
}

/// What may happen to the globals' values from some point until its subroutine returns.
#[derive(Clone, Copy, Default, PartialEq, Eq)]
struct Uses {
    read: KeySet,
    /// Not overwritten by the time of the return.
    kept: KeySet,
}

impl Uses {
    fn or(self, other: Self) -> Self {
        Self { read: self.read | other.read, kept: self.kept | other.kept }
    }

    fn live(self, after_return: KeySet) -> KeySet {
        self.read | self.kept & after_return
    }
}

impl<'k> LiveGlobals<'k> {
    /// Gives `None` for a function that would take too long.
    pub(super) fn new(function: &Function, keys: &'k Keys<'k>, reads: Reads) -> Option<Self> {
        let (named, count) = (named_callees(function, keys), function.blocks.len());
        let named_entries: FxHashSet<BlockId> =
            function.named_code.iter().filter_map(|&(_, code)| entry_of_code(function, code)).collect();
        let mut this = Self {
            keys,
            reads,
            callees: function.blocks.iter().map(|block| callees_of(function, block, &named)).collect(),
            unnamed: function
                .entries
                .iter()
                .flatten()
                .filter(|it| !named_entries.contains(it))
                .copied()
                .collect(),
            uses: vec![Uses::default(); count],
            uses_of_unnamed: Uses::default(),
            after_return: vec![0; count],
        };
        (0..MAX_ROUNDS).find(|_| !this.update_uses(function))?;
        (0..MAX_ROUNDS).find(|_| !this.update_returns(function))?;
        Some(this)
    }

    /// What is live before each operation of a block, and last before its end.
    pub(super) fn within(&self, function: &Function, index: usize) -> Vec<KeySet> {
        let (block, after_return) = (&function.blocks[index], self.after_return[index]);
        let mut uses = self.before_end(block, index);
        let mut live = vec![uses.live(after_return)];
        for op in block.ops.iter().rev() {
            uses = self.before(op, uses);
            live.push(uses.live(after_return));
        }
        live.reverse();
        live
    }

    /// Tells whether anything has changed.
    fn update_uses(&mut self, function: &Function) -> bool {
        let mut has_changed = false;
        for (index, block) in function.blocks.iter().enumerate().rev() {
            let uses =
                block.ops.iter().rfold(self.before_end(block, index), |uses, op| self.before(op, uses));
            has_changed |= std::mem::replace(&mut self.uses[index], uses) != uses;
        }
        self.uses_of_unnamed = self.uses_of(self.unnamed.iter().copied());
        has_changed
    }

    /// As [`Self::update_uses`].
    fn update_returns(&mut self, function: &Function) -> bool {
        let (before, mut after_unnamed) = (self.after_return.clone(), 0);
        for (index, block) in function.blocks.iter().enumerate() {
            let live = self.after_return[index];
            let escapes = block.ops.iter().filter_map(|op| op.escape.as_ref()?.target());
            escapes.chain(block.end.targets()).for_each(|next| self.after_return[next.index()] |= live);
            if let Terminator::Call { back, .. } = block.end {
                self.after_return[back.index()] |= live;
                let (callees, after) = (&self.callees[index], self.uses[back.index()].live(live));
                callees.named.iter().for_each(|entry| self.after_return[entry.index()] |= after);
                after_unnamed |= if callees.may_be_unnamed { after } else { 0 };
            }
        }
        self.unnamed.iter().for_each(|entry| self.after_return[entry.index()] |= after_unnamed);
        self.after_return != before
    }

    fn uses_of(&self, blocks: impl Iterator<Item = BlockId>) -> Uses {
        blocks.map(|block| self.uses[block.index()]).fold(Uses::default(), Uses::or)
    }

    fn before_end(&self, block: &Block, index: usize) -> Uses {
        let onward = match block.end {
            Terminator::Return { .. } => Uses { read: 0, kept: KeySet::MAX },
            Terminator::Call { back, .. } => {
                let Callees { named, may_be_unnamed } = &self.callees[index];
                let unnamed = if *may_be_unnamed { self.uses_of_unnamed } else { Uses::default() };
                let callee = self.uses_of(named.iter().copied()).or(unnamed);
                let back = self.uses[back.index()];
                Uses { read: callee.live(back.read), kept: callee.kept & back.kept }
            }
            _ => Uses::default(),
        };
        onward.or(self.uses_of(block.end.targets()))
    }

    fn before(&self, op: &Op, after: Uses) -> Uses {
        let (read, unwritten) = ((self.reads)(op, self.keys), !self.keys.bit_of(written_global(op)));
        Uses { read: after.read & unwritten | read, kept: after.kept & unwritten }
            .or(self.uses_of(op.escape.as_ref().and_then(Escape::target).into_iter()))
    }
}

/// Each key with named code leads there, and anywhere else only if other code may be stored under it.
fn named_callees(function: &Function, keys: &Keys<'_>) -> FxHashMap<usize, Callees> {
    let mut named = FxHashMap::<usize, Callees>::default();
    for &(key, code) in &function.named_code {
        if let Some(key) = key {
            named.entry(Dictionary::index_of(key)).or_default().named = entry_of_code(function, code);
        }
    }
    let mut has_computed_store = false;
    for op in function.blocks.iter().flat_map(|block| &block.ops) {
        has_computed_store |= op.action == Action::Store && has_computed_key(op);
        if let Some(callees) = written_global(op).and_then(|index| named.get_mut(&index)) {
            let stored = op.args.last().and_then(|&value| entry_of(function, value));
            callees.may_be_unnamed |= stored != callees.named;
        }
    }
    for (&index, callees) in &mut named {
        callees.may_be_unnamed |= has_computed_store || keys.bit(index) == 0;
    }
    named
}

fn callees_of(function: &Function, block: &Block, named: &FxHashMap<usize, Callees>) -> Callees {
    let Terminator::Call { callee, key, .. } = block.end else { return Callees::default() };
    let known = match entry_of(function, callee) {
        Some(entry) => Some(Callees { named: Some(entry), may_be_unnamed: false }),
        None => key.and_then(|key| named.get(&Dictionary::index_of(key))).copied(),
    };
    known.unwrap_or(Callees { may_be_unnamed: true, ..Callees::default() })
}

fn entry_of(function: &Function, code: Operand) -> Option<BlockId> {
    let Operand::Constant(index) = code else { return None };
    let Value::Code(code) = function.constants[index as usize] else { return None };
    entry_of_code(function, code)
}

fn entry_of_code(function: &Function, code: u32) -> Option<BlockId> {
    *function.entries.get(code as usize)?
}
