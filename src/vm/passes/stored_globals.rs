//! Turns a load or a store into a move, where its key is a constant that has surely been stored.
//!
//! Nothing removes a key, so such a global can serve as a register. Any other load of a constant key
//! becomes a check and a move.

use rustc_hash::FxHashMap;

use crate::flow::{Analysis, Edges, Solution, solve};
use crate::runtime::Dictionary;
use crate::vm::ir::{Action, Escape, Function, Op, Operand, Reg, Terminator, constant_index};

/// The table of globals grows before the run to hold every register, so a key beyond this gets none.
const MAX_INDEX: usize = 1 << 14;
const VISITS_PER_OP: usize = 8;

/// A bit for each of the first keys that the function names. Any further keys stay loads and stores.
pub(super) type KeySet = u128;

/// Gives `None` if the function has no constant key.
pub(super) fn make_registers<'g>(
    function: &mut Function,
    globals: &'g Dictionary,
    size: usize,
) -> Option<Keys<'g>> {
    let mut keys = Keys { globals, bits: FxHashMap::default(), indices: Vec::new(), stored: Vec::new() };
    let mut indices = function.blocks.iter().flat_map(|block| &block.ops).filter_map(global_of).peekable();
    indices.peek()?;
    indices.for_each(|index| keys.add(index));
    let (mut flow, nodes) = (Flow { function, keys: &keys }, function.blocks.len() + 1);
    keys.stored = solve(&mut flow, nodes, [(0, 0)], VISITS_PER_OP * size).unwrap_or_default();
    for (index, block) in function.blocks.iter_mut().enumerate() {
        let mut stored = keys.stored_on_entry(index);
        for mut op in std::mem::take(&mut block.ops) {
            if let Some(index) = global_of(&op) {
                let global = Reg::Global(index as u32);
                let is_stored = keys.was_stored_before_the_run(index) || stored & keys.bit(index) != 0;
                match op.dst {
                    None if is_stored => op = Op::moving(global, op.args[2]),
                    Some(dst @ Reg::Value(_)) if is_stored => op = Op::moving(dst, global),
                    Some(dst @ Reg::Value(_)) if keys.bit(index) != 0 => {
                        block.ops.push(Op {
                            action: Action::Present,
                            dst: None,
                            args: [global.into()][..].into(),
                            ..op
                        });
                        op = Op::moving(dst, global);
                    }
                    _ => {}
                }
                stored |= keys.bit(index);
            }
            block.ops.push(op);
        }
    }
    Some(keys)
}

/// Where the global lies in the table that an operation loads or checks, before or after this pass.
pub(super) fn read_global(op: &Op) -> Option<usize> {
    match op.args.first() {
        Some(&Operand::Reg(Reg::Global(index))) => Some(index as usize),
        _ => global_of(op).filter(|_| op.action == Action::Load),
    }
}

/// For a load or a store.
pub(super) fn has_computed_key(op: &Op) -> bool {
    op.args[..2].iter().any(|arg| arg.reg().is_some())
}

/// As [`read_global`], for a store.
pub(super) fn written_global(op: &Op) -> Option<usize> {
    match op.dst {
        Some(Reg::Global(index)) => Some(index as usize),
        _ => global_of(op).filter(|_| op.action == Action::Store),
    }
}

/// Where the global of a load or a store lies in the table, if its key is a constant.
fn global_of(op: &Op) -> Option<usize> {
    let (Action::Load | Action::Store, &[first, offset, ..]) = (op.action, &op.args[..]) else { return None };
    constant_index(first, offset).map(|index| index as usize)
}

/// The keys that have a bit, by their indices in the table.
pub(super) struct Keys<'g> {
    globals: &'g Dictionary,
    bits: FxHashMap<usize, KeySet>,
    /// In the order of their bits.
    indices: Vec<usize>,
    /// By block.
    stored: Solution<KeySet>,
}

impl Keys<'_> {
    fn add(&mut self, index: usize) {
        if let Some(bit) = KeySet::checked_shl(1, self.bits.len() as u32)
            && index < MAX_INDEX
            && !self.was_stored_before_the_run(index)
            && self.bit(index) == 0
        {
            self.bits.insert(index, bit);
            self.indices.push(index);
        }
    }

    pub(super) fn indices(&self, set: KeySet) -> impl Iterator<Item = usize> {
        let bits = (0..).zip(&self.indices).take_while(move |(bit, _)| set >> bit != 0);
        bits.filter(move |(bit, _)| set >> bit & 1 == 1).map(|(_, &index)| index)
    }

    /// Those that have surely been stored when a block starts.
    pub(super) fn stored_on_entry(&self, block: usize) -> KeySet {
        self.stored.get(block).copied().flatten().unwrap_or(0)
    }

    pub(super) fn bit_of(&self, index: Option<usize>) -> KeySet {
        index.map_or(0, |index| self.bit(index))
    }

    pub(super) fn bit(&self, index: usize) -> KeySet {
        self.bits.get(&index).copied().unwrap_or(0)
    }

    fn was_stored_before_the_run(&self, index: usize) -> bool {
        self.globals.table.get(index).is_some_and(|value| !value.is_void())
    }
}

/// Its nodes are the blocks, and one more that leads from every call to every subroutine.
struct Flow<'f> {
    function: &'f Function,
    keys: &'f Keys<'f>,
}

impl Analysis for Flow<'_> {
    type State = KeySet;

    fn transfer(&mut self, node: usize, &(mut stored): &KeySet, edges: &mut Edges<KeySet>) {
        let Some(block) = self.function.blocks.get(node) else {
            return self
                .function
                .entries
                .iter()
                .flatten()
                .for_each(|entry| edges.send(entry.index(), stored));
        };
        for op in &block.ops {
            if let Some(target) = op.escape.as_ref().and_then(Escape::target) {
                edges.send(target.index(), stored);
            }
            stored |= self.keys.bit_of(global_of(op));
        }
        block.end.targets().for_each(|target| edges.send(target.index(), stored));
        if let Terminator::Call { back, .. } = block.end {
            edges.send(back.index(), stored);
            edges.send(self.function.blocks.len(), stored);
        }
    }

    fn join(&mut self, known: &mut KeySet, arriving: KeySet) -> bool {
        std::mem::replace(known, *known & arriving) != *known
    }

    fn cost(&self, node: usize, _: &KeySet) -> usize {
        self.function.blocks.get(node).map_or(self.function.entries.len(), |block| block.ops.len() + 1)
    }
}
