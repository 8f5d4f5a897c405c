//! Turns a load or a store into a move, where its key is a constant that has surely been stored.
//!
//! Nothing removes a key, so such a global can serve as a register. Any other load of a constant key
//! becomes a check and a move.

use rustc_hash::FxHashMap;

use crate::flow::{Analysis, Edges, solve};
use crate::runtime::Dictionary;
use crate::vm::ir::{Action, Escape, Function, Op, Reg, Terminator, constant_index};

/// The table of globals grows before the run to hold every register, so a key beyond this gets none.
const MAX_INDEX: usize = 1 << 14;
const VISITS_PER_OP: usize = 8;

/// A bit for each of the first keys that the function names. Any further keys stay loads and stores.
type KeySet = u128;

/// Tells whether the function has any constant key.
pub(super) fn make_registers(function: &mut Function, globals: &Dictionary, size: usize) -> bool {
    let mut keys = Keys { globals, bits: FxHashMap::default() };
    let mut indices = function.blocks.iter().flat_map(|block| &block.ops).filter_map(global_of).peekable();
    if indices.peek().is_none() {
        return false;
    }
    indices.for_each(|index| keys.add(index));
    let (mut flow, nodes) = (Flow { function, keys: &keys }, function.blocks.len() + 1);
    let solution = solve(&mut flow, nodes, [(0, 0)], VISITS_PER_OP * size).unwrap_or_default();
    for (index, block) in function.blocks.iter_mut().enumerate() {
        let mut stored = solution.get(index).copied().flatten().unwrap_or(0);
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
    true
}

/// Where the global of a load or a store lies in the table, if its key is a constant.
fn global_of(op: &Op) -> Option<usize> {
    let (Action::Load | Action::Store, &[first, offset, ..]) = (op.action, &op.args[..]) else { return None };
    constant_index(first, offset).map(|index| index as usize)
}

struct Keys<'g> {
    globals: &'g Dictionary,
    bits: FxHashMap<usize, KeySet>,
}

impl Keys<'_> {
    fn add(&mut self, index: usize) {
        if let Some(bit) = KeySet::checked_shl(1, self.bits.len() as u32)
            && index < MAX_INDEX
            && !self.was_stored_before_the_run(index)
        {
            self.bits.entry(index).or_insert(bit);
        }
    }

    fn bit(&self, index: usize) -> KeySet {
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
            stored |= global_of(op).map_or(0, |index| self.keys.bit(index));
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
