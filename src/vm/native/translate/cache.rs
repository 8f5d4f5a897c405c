//! What the compiler knows of the machine's memory, and the writes that it has put off.

use cranelift_codegen::ir::{self as clif, InstBuilder};

use super::reuse::{Change, Results};
use super::values::Known;
use super::{Resume, Translator, field};
use crate::vm::bytecode::VALUE_BYTES;
use crate::vm::ir::{Op, Operand, Reg};
use crate::vm::native::profile::Blame;
use crate::vm::native::signature::Cell;
use crate::vm::types::Types;

#[derive(Clone)]
pub(super) struct State {
    pub(super) cells: Vec<Entry>,
    pub(super) results: Results,
    pub(super) window: clif::Value,
    /// The fuel that was left at the last join, and the steps taken since.
    pub(super) fuel: clif::Value,
    pub(super) steps: i64,
    /// Floats that must be finite, but have not been checked.
    pub(super) unchecked: Vec<clif::Value>,
    /// The index of the last checkpoint.
    pub(super) checkpoint: usize,
    /// How many rounds of a loop have been unrolled since the last join.
    pub(super) unrolled: u32,
}

/// A value that is counted is only borrowed here. Some place in memory holds it until the next commit.
#[derive(Clone, Copy)]
pub(super) struct Entry {
    pub(super) cell: Cell,
    /// The types of what memory holds.
    pub(super) held_types: Types,
    /// What memory holds, if that has been loaded.
    pub(super) held: Option<Known>,
    pub(super) written: Option<Write>,
}

#[derive(Clone, Copy)]
pub(super) struct Write {
    pub(super) value: Known,
    /// What the profile has seen such a write replace.
    pub(super) replaces: Types,
    /// Memory may hold an array here, which must lose this holder even if nobody reads the new value.
    pub(super) may_free_array: bool,
}

impl State {
    pub(super) fn new(window: clif::Value, fuel: clif::Value) -> Self {
        Self {
            cells: Vec::new(),
            results: Results::default(),
            window,
            fuel,
            steps: 0,
            unchecked: Vec::new(),
            checkpoint: 0,
            unrolled: 0,
        }
    }

    pub(super) fn entry(&mut self, cell: Cell) -> &mut Entry {
        let index = self.cells.iter().position(|entry| entry.cell == cell).unwrap_or_else(|| {
            let held_types = cell.word_type().unwrap_or(Types::ANY);
            self.cells.push(Entry { cell, held_types, held: None, written: None });
            self.cells.len() - 1
        });
        &mut self.cells[index]
    }

    pub(super) fn current(&self, cell: Cell) -> Option<Known> {
        self.cells.iter().find(|entry| entry.cell == cell)?.current()
    }

    pub(super) fn writes(&self) -> Vec<(Entry, Write)> {
        self.cells.iter().filter_map(|&entry| Some((entry, entry.written?))).collect()
    }
}

impl Entry {
    pub(super) fn current(&self) -> Option<Known> {
        self.written.map(|write| write.value).or(self.held)
    }
}

impl Translator<'_, '_> {
    /// The operand at `position` of the current operation, which takes only `allowed` types. If it is a
    /// draft, all drafts are built first.
    pub(super) fn operand(&mut self, operand: Operand, position: usize, allowed: Types) -> Known {
        if allowed.meets(Types::COUNTED) {
            self.build_if_draft(operand);
        }
        self.operand_or_draft(operand, position, allowed)
    }

    pub(super) fn build_if_draft(&mut self, operand: Operand) {
        if operand.reg().and_then(|reg| self.state.current(Cell::Reg(reg))?.draft).is_some() {
            self.commit_here();
        }
    }

    pub(super) fn operand_or_draft(&mut self, operand: Operand, position: usize, allowed: Types) -> Known {
        let expected = self.seen().args.get(position).map_or(allowed, |seen| seen.or_any_of(allowed));
        let value = match operand {
            Operand::Reg(reg) => self.read_expecting(Cell::Reg(reg), expected, allowed),
            constant => self.constant(constant),
        };
        self.narrow(value, allowed)
    }

    /// Reads a cell. If its type is not known yet, it is checked to be as `expected`.
    pub(super) fn read_expecting(&mut self, cell: Cell, expected: Types, allowed: Types) -> Known {
        // A type that the operation refuses takes the escape, which the check of the profile below would not.
        if self.escape.is_some() {
            self.read(cell, allowed);
        }
        let entry = *self.state.entry(cell);
        let types = entry.current().map_or(entry.held_types, |value| value.types);
        let wanted = if types.tag().is_none() && types.meets(expected) { expected } else { Types::ANY };
        self.blaming_profile(wanted != allowed, |this| this.read(cell, wanted))
    }

    /// A guard that only checks the profile blames nothing, since the next profile will know better. No profile
    /// sees an arm that a select runs in vain, so the select keeps the blame.
    pub(super) fn blaming_profile<T>(&mut self, is_guess: bool, guard: impl FnOnce(&mut Self) -> T) -> T {
        let blame = self.blame;
        self.blame = blame.filter(|blame| !is_guess || matches!(blame, Blame::Select(_)));
        let result = guard(self);
        self.blame = blame;
        result
    }

    /// Reads a cell, and leaves machine code unless it has one of the `wanted` types.
    pub(super) fn read(&mut self, cell: Cell, wanted: Types) -> Known {
        let entry = *self.state.entry(cell);
        let value = if let Some(value) = entry.current() {
            self.narrow(value, wanted)
        } else {
            let (base, offset) = self.address_of(cell);
            match cell.word_type() {
                Some(types) => {
                    let word = self.load_payload(base, offset, types);
                    self.narrow(word, wanted)
                }
                None => self.load_value(base, offset, entry.held_types, wanted),
            }
        };
        // A word keeps its type, even in the dead code behind a guard that always fails.
        if cell.word_type().is_none_or(|types| types == value.types) {
            let entry = self.state.entry(cell);
            if let Some(write) = &mut entry.written {
                write.value = value;
            } else {
                (entry.held, entry.held_types) = (Some(value), value.types);
            }
        }
        value
    }

    /// Leaves machine code unless memory holds one of the `wanted` types in the cell.
    pub(super) fn check_held(&mut self, cell: Cell, wanted: Types) {
        let entry = *self.state.entry(cell);
        let (held, held_types) = if let Some(held) = entry.held {
            let held = self.narrow(held, wanted);
            (Some(held), held.types)
        } else if entry.held_types.is_within(wanted) {
            return;
        } else {
            let (base, offset) = self.address_of(cell);
            let tag = self.load(base, offset);
            (None, self.guard_tag(tag, entry.held_types, wanted))
        };
        *self.state.entry(cell) = Entry { held_types, held, ..entry };
    }

    /// `replaces` is what the profile has seen in the cell before.
    pub(super) fn write(&mut self, cell: Cell, value: Known, replaces: Types) {
        let value = cell.word_type().map_or(value, |types| self.narrow(value, types));
        let entry = *self.state.entry(cell);
        if let Some(key) = cell.key().filter(|_| entry.held_types.meets(Types::ARRAY)) {
            self.state.results.note(Change::Global(key));
        }
        let write = entry.written.unwrap_or_else(|| {
            // A dialect leaves no array in a register that is dead.
            let is_live = |reg| self.live(Resume::At(self.place)).contains(reg);
            let may_free_array =
                entry.held_types.meets(Types::ARRAY) && matches!(cell, Cell::Reg(reg) if is_live(reg));
            Write { value, replaces, may_free_array }
        });
        self.state.entry(cell).written = (entry.held != Some(value)).then_some(Write { value, ..write });
    }

    /// Renames the value registers for a slide of the window.
    pub(super) fn slide(&mut self, distance: i32) {
        for entry in &mut self.state.cells {
            if let Cell::Reg(Reg::Value(slot)) = &mut entry.cell {
                *slot -= distance;
            }
        }
        let window = self.state.window;
        self.state.window = self.ins().iadd_imm_s(window, i64::from(distance) * i64::from(VALUE_BYTES));
    }

    /// The addresses of the first two operands of a change in place, if they are different values in memory.
    pub(super) fn places_of_operands(&mut self, op: &Op) -> Option<[clif::Value; 2]> {
        let mut place = |operand| match operand {
            Operand::Reg(reg @ (Reg::Value(_) | Reg::Global(_))) => Some(self.place_of(reg)),
            Operand::Constant(index) => {
                Some(self.address(std::ptr::from_ref(&self.input.function.constants[index as usize]).cast()))
            }
            _ => None,
        };
        let [changed, added, ..] = op.args[..] else { return None };
        if changed.reg() == op.dst && changed != added {
            Some([place(changed)?, place(added)?])
        } else {
            None
        }
    }

    pub(super) fn place_of(&mut self, reg: Reg) -> clif::Value {
        let (base, offset) = self.address_of(Cell::Reg(reg));
        self.ins().iadd_imm_s(base, i64::from(offset))
    }

    pub(super) fn address_of(&mut self, cell: Cell) -> (clif::Value, i32) {
        let vector = self.input.layout.vector;
        match cell {
            Cell::Reg(Reg::Value(slot)) => (self.state.window, slot * VALUE_BYTES),
            Cell::Reg(Reg::Int(word) | Reg::Float(word)) => (self.words, word.cast_signed() * 8),
            Cell::Reg(Reg::Global(index)) => (self.first_global(), index.cast_signed() * VALUE_BYTES),
            Cell::PushedCount => (self.context, field!(machine.memory.pushed) + vector.length),
            Cell::Cursor => (self.context, field!(machine.memory.cursor)),
            Cell::StashedArray => self.address_of_stashed_array(),
            Cell::StashedItems(storage) => (
                self.read(Cell::StashedArray, Types::INT).payload,
                self.input.layout.elements(storage).pointer,
            ),
            Cell::StashedLength(storage) => (
                self.read(Cell::StashedArray, Types::INT).payload,
                self.input.layout.elements(storage).length,
            ),
            Cell::CallDepth => (self.context, field!(machine.memory.depth)),
        }
    }
}
