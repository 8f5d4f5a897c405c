//! Lets a row be changed in place, where it comes from an array of rows and goes straight back there.
//!
//! The outer array, called the table here, would otherwise still hold the row, so each change would copy
//! it. The change and the `Put` that follows become one operation. If that finds another row at that
//! place, or a third holder of the row, or anything fails, the run goes to a copy of the original operations.

use crate::vm::ir::{Action, Block, BlockId, Escape, Function, Op, Operand, Reg, constant_index};

/// How far the `Put` may lie from the change.
const MAX_DISTANCE: usize = 8;
/// Each copies the rest of its block.
const MAX_CHANGES_PER_BLOCK: usize = 4;

/// The blocks must have been charged for their steps, so that the copies cost none. No value register
/// from `first_spare` on may be in use.
pub(super) fn change_in_place(function: &mut Function, first_spare: i32) {
    for index in 0..function.blocks.len() {
        let mut end = function.blocks[index].ops.len();
        for _ in 0..MAX_CHANGES_PER_BLOCK {
            let ops = &function.blocks[index].ops[..end];
            let mut pairs =
                (0..end).rev().filter_map(|change| Some((change, change + find_put(&ops[change..])?)));
            let found = pairs.find(|&(change, _)| may_be_original(&ops[..=change]));
            let Some((change, put)) = found else { break };
            let mut spares = Spares { first: first_spare, originals: Vec::new() };
            let (general, block) = (BlockId(function.blocks.len() as u32), &mut function.blocks[index]);
            let joined = join(&block.ops[change..=put], &mut spares, &general.into());
            // A spare register must not go on holding the table.
            let clears = spares.pairs().map(|(_, spare)| Op::clearing(spare));
            let ops = clears.chain(block.ops[change..].iter().cloned()).collect();
            let copy = Block { ops, end: block.end.clone(), ..Block::default() };
            if let Some(row @ Reg::Global(_)) = block.ops[change].dst {
                // A variable keeps the row.
                let args = [0, 2].map(|position| block.ops[put].args[position]).into();
                let get = Op { action: Action::Get, dst: Some(row), args, escape: None };
                block.ops.splice(change..=put, joined.into_iter().chain([get]));
            } else {
                block.ops.splice(change..=put + 1, joined);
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
            None => op.action == Action::Take,
            Some(dst) => matches!(dst, Reg::Value(_)) && (op.action.is_pure() || may_load(op)),
        };
        has_no_effect && op.dst != Some(row) && !op.args.contains(&row.into())
    };
    let position = 1 + ops[1..].iter().take(MAX_DISTANCE).take_while(|op| can_come_first(op)).count();
    let put = ops.get(position).filter(|op| op.action == Action::Put)?;
    let may_be_cleared = is_variable || ops.get(position + 1).is_some_and(|next| next.clears(row));
    let uses = put.args.iter().filter(|&&arg| arg == row.into()).count();
    (put.args[1] == row.into() && uses == 1 && may_be_cleared).then_some(position)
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
/// registers until nothing can fail any more.
fn join(ops: &[Op], spares: &mut Spares, general: &Escape) -> Vec<Op> {
    let [change, between @ .., put] = ops else { unreachable!("there are two changes") };
    let mut joined = Vec::new();
    for op in between {
        if op.action == Action::Take {
            joined.extend(op.args[0].reg().map(|cleared| Op::moving(spares.replace(cleared), 0)));
        } else {
            let args = op.args.iter().map(|&arg| spares.current(arg)).collect();
            let dst = op.dst.map(|dst| spares.replace(dst));
            joined.push(Op { dst, args, escape: op.escape.as_ref().map(|_| general.clone()), ..*op });
        }
    }
    let [table, row, place] = [0, 1, 2].map(|position| spares.current(put.args[position]));
    let key = put.key_of_holder().map(|key| spares.current(key));
    joined.push(Op {
        action: if change.action == Action::Put { Action::PutInRow } else { Action::AppendToRow },
        dst: table.reg(),
        args: [table, row, place].into_iter().chain(change.args[1..].iter().copied()).chain(key).collect(),
        escape: Some(general.clone()),
    });
    joined.extend(
        spares.pairs().map(|(original, spare)| Op { action: Action::Take, ..Op::moving(original, spare) }),
    );
    joined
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
