//! What the compiler knows of the machine's memory, and the writes that it has put off.

use cranelift_codegen::ir::{self as clif, InstBuilder};

use super::reuse::Results;
use super::values::Known;
use super::{Resume, Translator, field};
use crate::vm::bytecode::VALUE_BYTES;
use crate::vm::ir::{Operand, Reg};
use crate::vm::liveness::Live;
use crate::vm::native::signature::Cell;
use crate::vm::types::Types;

/// With more, the cache is emptied, so that the work for each operation stays small.
const MAX_CELLS: usize = 48;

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
    replaces: Types,
    /// Memory may hold an array here, which must lose this holder even if nobody reads the new value.
    may_free_array: bool,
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

    fn writes(&self) -> Vec<(Entry, Write)> {
        self.cells.iter().filter_map(|&entry| Some((entry, entry.written?))).collect()
    }
}

impl Entry {
    pub(super) fn current(&self) -> Option<Known> {
        self.written.map(|write| write.value).or(self.held)
    }
}

impl Translator<'_, '_> {
    /// The operand at `position` of the current operation, which takes only `allowed` types.
    pub(super) fn operand(&mut self, operand: Operand, position: usize, allowed: Types) -> Known {
        let expected = self.seen().args.get(position).map_or(allowed, |seen| seen.or_any_of(allowed));
        let value = match operand {
            Operand::Reg(reg) => self.read_expecting(Cell::Reg(reg), expected, allowed),
            constant => self.constant(constant),
        };
        self.narrow(value, allowed)
    }

    /// Reads a cell. If its type is not known yet, it is checked to be as `expected`.
    pub(super) fn read_expecting(&mut self, cell: Cell, expected: Types, allowed: Types) -> Known {
        let entry = *self.state.entry(cell);
        let types = entry.current().map_or(entry.held_types, |value| value.types);
        let wanted = if types.tag().is_none() && types.meets(expected) { expected } else { Types::ANY };
        self.blaming_profile(wanted != allowed, |this| this.read(cell, wanted))
    }

    /// A guard that only checks the profile blames nothing, since the next profile will know better.
    pub(super) fn blaming_profile<T>(&mut self, is_guess: bool, guard: impl FnOnce(&mut Self) -> T) -> T {
        let blame = self.blame;
        self.blame = blame.filter(|_| !is_guess);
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

    /// Brings memory up to date, and sets a checkpoint.
    pub(super) fn commit(&mut self, resume: Resume) {
        self.check_floats();
        self.drop_dead_writes(self.live(resume));
        self.blaming_profile(true, |this| {
            for (entry, write) in this.state.writes() {
                if entry.held_types.tag().is_some() || write.replaces == Types::NONE {
                    continue;
                }
                // If the tag stays, it need not be stored. A plain value at least need not be released.
                if write.replaces == write.value.types && write.replaces.is_within(Types::PLAIN) {
                    this.check_held(entry.cell, write.replaces);
                } else if write.replaces.is_within(Types::PLAIN) {
                    this.check_held(entry.cell, Types::PLAIN);
                }
            }
        });
        self.store_writes();
        self.checkpoint(resume);
    }

    pub(super) fn commit_here(&mut self) {
        self.commit(Resume::At(self.place));
    }

    /// Brings the globals up to date, before one is reached by a key that only the run knows.
    pub(super) fn commit_globals(&mut self) {
        let mut writes = self.state.writes();
        writes.retain(|(entry, _)| entry.cell.is_global());
        if writes.iter().any(|(entry, write)| (entry.held_types | write.value.types).meets(Types::COUNTED)) {
            self.commit_here();
        } else if !writes.is_empty() {
            self.check_floats();
            for (entry, write) in writes {
                self.store_write(entry, write.value);
            }
            self.checkpoint(Resume::At(self.place));
        }
    }

    pub(super) fn limit_cache(&mut self) {
        if self.state.cells.len() > MAX_CELLS {
            self.commit_here();
            self.state.cells.clear();
        }
    }

    pub(super) fn drop_dead_writes(&mut self, live: Live<'_>) {
        for entry in &mut self.state.cells {
            if let (Cell::Reg(reg), Some(write)) = (entry.cell, entry.written)
                && !(write.may_free_array && entry.held_types.meets(Types::ARRAY))
                && !live.contains(reg)
            {
                entry.written = None;
            }
        }
    }

    /// Does the writes that were put off. It has no guards, so an exit can use it too.
    pub(super) fn store_writes(&mut self) {
        let writes = self.state.writes();
        let mut released = Vec::new();
        for (entry, _) in writes.iter().filter(|(entry, _)| entry.held_types.meets(Types::COUNTED)) {
            released.push(entry.held.unwrap_or_else(|| {
                let (base, offset) = self.address_of(entry.cell);
                self.load_value(base, offset, entry.held_types, Types::ANY)
            }));
        }
        for (entry, Write { value, .. }) in writes {
            // A value that only moves from one cell to another keeps its count.
            match released.iter().position(|old| old.is_same_object(value)) {
                Some(index) => drop(released.swap_remove(index)),
                None => self.retain(value),
            }
            self.store_write(entry, value);
        }
        for old in released {
            self.release(old);
        }
    }

    fn store_write(&mut self, entry: Entry, value: Known) {
        let (base, offset) = self.address_of(entry.cell);
        match entry.cell.word_type() {
            Some(_) => self.store_payload(value, base, offset),
            None => self.store_value(value, base, offset, entry.held_types),
        }
        *self.state.entry(entry.cell) =
            Entry { held_types: value.types, held: Some(value), written: None, ..entry };
    }

    fn address_of(&mut self, cell: Cell) -> (clif::Value, i32) {
        let vector = self.input.layout.vector;
        match cell {
            Cell::Reg(Reg::Value(slot)) => (self.state.window, slot * VALUE_BYTES),
            Cell::Reg(Reg::Int(word) | Reg::Float(word)) => (self.words, word.cast_signed() * 8),
            Cell::Reg(Reg::Global(index)) => {
                let table =
                    self.load_header(self.context, field!(machine.memory.globals.table) + vector.pointer);
                (table, index.cast_signed() * VALUE_BYTES)
            }
            Cell::PushedCount => (self.context, field!(machine.memory.pushed) + vector.length),
            Cell::Cursor => (self.context, field!(machine.memory.cursor)),
            Cell::StashedItems => (self.stashed_array(), self.input.layout.items + vector.pointer),
            Cell::StashedLength => (self.stashed_array(), self.input.layout.items + vector.length),
            Cell::StashedInts => (self.stashed_array(), self.input.layout.leading_ints),
            Cell::CallDepth => (self.context, field!(machine.memory.depth)),
        }
    }
}
