//! Lets a row be changed in place, where it comes from an array of rows and goes straight back there.
//!
//! The outer array, called the table here, would otherwise still hold the row, so each change would copy
//! it. The change and the `Put` that follows become one operation. If that finds another row at that
//! place, or a third holder of the row, or anything fails, the run goes to a copy of the original operations.
//!
//! The last change is joined first. An earlier one can then join that operation, and reach one level deeper.

use super::copies::Copies;
use super::forward_globals;
use crate::vm::ir::{Action, Block, BlockId, Escape, Function, Op, Operand, Reg, constant_index};

/// How far the `Put` may lie from the change.
const MAX_DISTANCE: usize = 16;
/// Each level of each change copies the rest of its block.
const MAX_CHANGES_PER_BLOCK: usize = 12;

/// The blocks must have been charged for their steps, so that the copies cost none. No value register
/// from `first_spare` on may be in use.
pub(super) fn change_in_place(function: &mut Function, first_spare: i32) {
    for index in 0..function.blocks.len() {
        let (mut end, mut next_spare) = (function.blocks[index].ops.len(), first_spare);
        for _ in 0..MAX_CHANGES_PER_BLOCK {
            let (general, block) = (BlockId(function.blocks.len() as u32), &mut function.blocks[index]);
            let mut pairs =
                (0..end).rev().filter_map(|change| Some((change, change + find_put(&block.ops[change..])?)));
            let found = pairs.find(|&(change, _)| may_be_original(&block.ops[..=change]));
            let Some((change, put)) = found else { break };
            let mut copies = Copies::default();
            block.ops[..change].iter().for_each(|op| forward_globals::update(&mut copies, op));
            let mut spares = Spares { first: next_spare, originals: Vec::new() };
            let (joined, mut undo) = join(&block.ops[change..=put], &copies, &mut spares, &general.into());
            next_spare += i32::from(spares.originals.len() as u8);
            undo.extend_from_slice(&block.ops[change..]);
            let copy = Block { ops: undo, end: block.end.clone(), ..Block::default() };
            let row = block.ops[change].dst.expect("a change has its register");
            if let Reg::Global(_) = row {
                let again = get_again(row, &block.ops[put]);
                block.ops.splice(change..=put, joined.into_iter().chain(again));
            } else {
                let next = put + 1 + find_overwrite(row, &block.ops[put + 1..]).expect("the row is dropped");
                if block.ops[next].clears(row) {
                    block.ops.remove(next);
                }
                block.ops.splice(change..=put, joined);
            }
            function.blocks.push(copy);
            end = change;
        }
    }
}

/// If the first operation changes an array: where that is put in another, provided that the operations
/// between them can as well come first, and that its register is a global or is cleared next.
fn find_put(ops: &[Op]) -> Option<usize> {
    let (Action::Put | Action::Append, Some(row), None) = (ops[0].action, ops[0].dst, ops[0].key_of_holder())
    else {
        return None;
    };
    let is_variable = matches!(row, Reg::Global(_));
    // Any computed key may be that of the variable.
    let may_load = |op: &Op| op.action == Action::Load && !is_variable;
    let can_come_first = |op: &Op| {
        let has_no_effect = match op.dst {
            None => {
                op.action.is_pure()
                    || matches!(op.action, Action::Take | Action::CheckHeight(_) | Action::CheckDepth(_))
            }
            Some(dst) => matches!(dst, Reg::Value(_)) && (op.action.is_pure() || may_load(op)),
        };
        has_no_effect && op.dst != Some(row) && !op.args.contains(&row.into())
    };
    let position = 1 + ops[1..].iter().take(MAX_DISTANCE).take_while(|op| can_come_first(op)).count();
    let put = ops.get(position).filter(|op| matches!(op.action, Action::Put | Action::PutInRow(_)))?;
    let may_be_cleared = is_variable || find_overwrite(row, &ops[position + 1..]).is_some();
    let uses = put.args.iter().filter(|&&arg| arg == row.into()).count();
    (put.item_and_rest()[0] == row.into() && uses == 1 && may_be_cleared).then_some(position)
}

/// Where a register is cleared or gets another value, if only other `Take`s come before that.
fn find_overwrite(reg: Reg, ops: &[Op]) -> Option<usize> {
    let mut takes = ops.iter().take_while(|op| op.action == Action::Take);
    let position = takes.position(|op| op.dst == Some(reg) || op.reads(reg))?;
    (ops[position].clears(reg) || !ops[position].reads(reg)).then_some(position)
}

/// A variable keeps the row that `put` has put in its table.
fn get_again(variable: Reg, put: &Op) -> Vec<Op> {
    let places = put.rows().iter().map(|&[_, place]| place).chain([put.item_and_rest()[1]]);
    let arrays = std::iter::once(put.args[0]).chain(std::iter::repeat(variable.into()));
    let get = |(array, place)| Op {
        action: Action::Get,
        dst: Some(variable),
        args: [array, place].into(),
        escape: None,
    };
    arrays.zip(places).map(get).collect()
}

/// Whether the last operation may change the table's own row. A variable that has been changed before holds a copy.
fn may_be_original(ops: &[Op]) -> bool {
    let [earlier @ .., Op { dst: Some(row @ Reg::Global(index)), .. }] = ops else { return true };
    let stores_row =
        |op: &Op| op.action == Action::Store && constant_index(op.args[0], op.args[1]) == Some(*index);
    let last_write = earlier.iter().rfind(|op| op.dst == Some(*row) || stores_row(op));
    last_write.is_some_and(|op| op.changed_array().is_none())
}

/// Takes the operations from the change to the `Put`. Those between them come first, and write to spare
/// registers until nothing can fail any more. Also gives the operations that lead from a failure back to the change.
fn join(ops: &[Op], copies: &Copies, spares: &mut Spares, general: &Escape) -> (Vec<Op>, Vec<Op>) {
    let [change, between @ .., put] = ops else { unreachable!("there are two changes") };
    let (mut joined, mut undo, mut cleared) = (Vec::new(), Vec::new(), Vec::new());
    for op in between {
        match op.cleared_register() {
            None => {
                let args = op.args.iter().map(|&arg| spares.current(arg)).collect();
                let dst = op.dst.map(|dst| spares.replace(dst));
                joined.push(Op { dst, args, escape: op.escape.as_ref().map(|_| general.clone()), ..*op });
            }
            Some(reg) if let Some(spare) = spares.of(reg) => joined.push(Op::clearing(spare)),
            // A copy of the table would be a second holder.
            Some(reg) if copies.original_of(reg) == put.dst && !change.args.contains(&reg.into()) => {
                joined.push(op.clone());
                undo.push(Op::moving(reg, put.args[0]));
            }
            Some(reg) => cleared.push(reg),
        }
    }
    let (rest, depth) = (put.item_and_rest(), put.rows().len() as u8 + 1);
    let path = put.args[..put.args.len() - rest.len() + 2].iter().map(|&arg| spares.current(arg));
    let key = put.key_of_holder().map(|key| spares.current(key));
    joined.push(Op {
        action: if change.action == Action::Put {
            Action::PutInRow(depth)
        } else {
            Action::AppendToRow(depth)
        },
        dst: spares.current(put.args[0]).reg(),
        args: path.chain(change.args[1..].iter().copied()).chain(key).collect(),
        escape: Some(general.clone()),
    });
    joined.extend(cleared.into_iter().filter(|&reg| spares.of(reg).is_none()).map(Op::clearing));
    for (original, spare) in spares.pairs() {
        joined.push(Op { action: Action::Take, ..Op::moving(original, spare) });
        // A spare register must not go on holding the table.
        undo.push(Op::clearing(spare));
    }
    (joined, undo)
}

/// The spare registers that stand in for others.
struct Spares {
    first: i32,
    originals: Vec<Reg>,
}

impl Spares {
    fn pairs(&self) -> impl Iterator<Item = (Reg, Reg)> {
        self.originals.iter().copied().zip((self.first..).map(Reg::Value))
    }

    fn of(&self, reg: Reg) -> Option<Reg> {
        self.pairs().find(|pair| pair.0 == reg).map(|pair| pair.1)
    }

    fn current(&self, operand: Operand) -> Operand {
        operand.reg().and_then(|reg| self.of(reg)).map_or(operand, Operand::from)
    }

    fn replace(&mut self, reg: Reg) -> Reg {
        self.of(reg).unwrap_or_else(|| {
            self.originals.push(reg);
            self.replace(reg)
        })
    }
}
