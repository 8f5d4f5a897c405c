//! The operations that change an array. One that is held elsewhere too is copied first.

use smallvec::SmallVec;

use super::compute::index_below;
use super::ir::{Action, Op, Operand, Reg};
use super::machine::Machine;
use super::memory::Memory;
use super::{Failure, recycler};
use crate::runtime::{Array, Value};

impl Machine<'_, '_> {
    /// Does an operation that has an [`Op::changed_array`].
    pub(super) fn change(&mut self, op: &Op) -> Result<(), Failure> {
        match (op.action, &op.args[1..]) {
            (Action::Append, &[item, ..]) => {
                let item = self.read(item);
                self.change_array(op, None, |array| Ok(array.push(&item)?))
            }
            (Action::Put, &[item, index, ..]) => {
                let length = self.memory.array_mut(op.args[0])?.len();
                let (item, index) = (self.read(item), index_below(length, &self.get(index))?);
                self.change_array(op, Some(index), |array| Ok(array.set(index, &item)?))
            }
            (Action::RemoveLast, _) => {
                self.change_array(op, None, |array| array.pop()?.map(drop).ok_or(Failure::Refused))
            }
            (Action::Extend, &[tail, ..]) => {
                let Value::Array(tail) = self.read(tail) else { return Err(Failure::Refused) };
                self.change_array(op, None, |array| Ok(array.extend(&tail)?))
            }
            _ => self.change_row(op),
        }
    }

    /// `change` replaces the element at `index`, or without one changes the length. If the global that is
    /// about to be overwritten holds this very array, it lets go first.
    #[inline]
    fn change_array(
        &mut self,
        op: &Op,
        index: Option<usize>,
        change: impl FnOnce(&mut Array) -> Result<(), Failure>,
    ) -> Result<(), Failure> {
        let has_let_go = self.holder(op)?.map(|holder| *holder = Value::from(0)).is_some();
        let array = self.memory.array_mut(op.args[0])?;
        let open = self.recycler.begin_change(array, self.fuel);
        let result = self.recycler.make_change(open, array, index, change);
        if let Some(key) = op.key_of_holder().filter(|_| has_let_go && result.is_err()) {
            let (key, array) = (self.integer(key)?, self.read(op.args[0]));
            self.memory.globals.insert(&key, array)?;
        }
        result
    }

    /// The global that is about to be overwritten, if it holds the array that is being changed.
    #[inline]
    fn holder(&mut self, op: &Op) -> Result<Option<&mut Value>, Failure> {
        let address = self.memory.array_mut(op.args[0])?.address();
        let key = op.key_of_holder().and_then(|key| self.integer(key).ok());
        let global = key.and_then(|key| self.memory.globals.get_mut(&key));
        Ok(global.filter(|global| matches!(global, Value::Array(held) if held.address() == address)))
    }

    /// The registers of the rows let go first, so that each row has one holder.
    fn change_row(&mut self, op: &Op) -> Result<(), Failure> {
        let (mut outer, mut places) = (op.args[0], SmallVec::<[usize; 4]>::new());
        for &[row, place] in op.rows() {
            let (place, address) = (self.read(place), self.memory.array_mut(row)?.address());
            let rows = self.memory.array_mut(outer)?.values();
            let place = index_below(rows.len(), &place)?;
            if !matches!(&rows[place], Value::Array(held) if held.address() == address && held.holders() == 2)
            {
                return Err(Failure::Refused);
            }
            places.push(place);
            outer = row;
        }
        // A shared table makes its row shared too. The recycler sees that row only if it is changed apart.
        let owners = 1 + usize::from(self.holder(op)?.is_some());
        let table = self.memory.array_mut(op.args[0])?;
        let is_shared = table.holders() > owners + usize::from(self.recycler.holds(table));
        if is_shared && recycler::may_track(self.memory.array_mut(outer)?) {
            return Err(Failure::Refused);
        }
        let (item, length) = (self.read(op.item_and_rest()[0]), self.memory.array_mut(outer)?.len());
        let index = match op.action {
            Action::PutInRow(_) => Some(index_below(length, &self.get(op.item_and_rest()[1]))?),
            _ => None,
        };
        let registers = op.rows().iter().map(|[row, _]| row.reg().expect("a row lies in a register"));
        registers.clone().try_for_each(|register| self.memory.write(register, &Value::from(0)))?;
        let result =
            self.change_array(op, Some(places[0]), |table| Ok(table.change_row(&places, index, &item)?));
        if result.is_err() {
            let mut outer = op.args[0];
            for (register, &place) in registers.zip(&places) {
                let unchanged = self.memory.array_mut(outer)?.values()[place].clone();
                self.memory.write(register, &unchanged)?;
                outer = register.into();
            }
        }
        result
    }
}

impl Memory {
    #[inline]
    pub(super) fn array_mut(&mut self, operand: Operand) -> Result<&mut Array, Failure> {
        let value = match operand {
            Operand::Reg(Reg::Value(slot)) => self.value_mut(slot),
            Operand::Reg(Reg::Global(index)) => &mut self.globals.table[index as usize],
            _ => return Err(Failure::Refused),
        };
        if let Value::Array(array) = value { Ok(array) } else { Err(Failure::Refused) }
    }
}
