//! Does the writes that have been put off.

use cranelift_codegen::ir as clif;

use super::cache::{Entry, Write};
use super::drafts::Draft;
use super::values::Known;
use super::{Resume, Translator};
use crate::vm::liveness::Live;
use crate::vm::native::signature::Cell;
use crate::vm::types::Types;

/// With more, the cache is emptied, so that the work for each operation stays small.
const MAX_CELLS: usize = 48;

/// A new value for a place in memory.
#[derive(Clone, Copy)]
struct Assignment {
    target: Target,
    /// Only if it may be counted.
    old: Option<Known>,
    new: Known,
}

#[derive(Clone, Copy)]
enum Target {
    Cell(Entry),
    /// With the types that it holds.
    Address(clif::Value, Types),
}

impl Translator<'_, '_> {
    /// Brings memory up to date, and sets a checkpoint.
    pub(super) fn commit(&mut self, resume: Resume) {
        self.prepare_commit(resume);
        self.store_writes();
        self.checkpoint(resume);
    }

    /// Ends an operation that replaces the value at an address, after `change` has done the rest of its work.
    /// That commits too, since a write that has been put off may borrow from the old value.
    pub(super) fn replace(
        &mut self,
        address: clif::Value,
        [old, new]: [Known; 2],
        change: impl FnOnce(&mut Self),
    ) {
        self.prepare_commit(Resume::At(self.place));
        change(self);
        let mut assignments = self.assignments();
        assignments
            .insert(0, Assignment { target: Target::Address(address, old.types), old: Some(old), new });
        self.assign_all(&assignments);
        self.checkpoint_after();
    }

    /// All the guards of a commit.
    fn prepare_commit(&mut self, resume: Resume) {
        self.check_floats();
        self.drop_dead_writes(self.live(resume));
        self.blaming_profile(true, |this| {
            if this.state.writes().iter().any(|(_, write)| write.value.is_wide_draft()) {
                let no_elements = this.int(0);
                this.guard_memory_for(no_elements);
            }
            for (entry, write) in this.state.writes() {
                if entry.held_types.tag().is_some()
                    || write.replaces == Types::NONE
                    || this.input.profile.may_keep_text(entry.cell)
                {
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
        let assignments = self.assignments();
        self.assign_all(&assignments);
    }

    fn assignments(&mut self) -> Vec<Assignment> {
        let writes = self.state.writes().into_iter();
        let assignment = |(entry, write): (Entry, Write)| {
            let old = entry.held_types.meets(Types::COUNTED).then(|| {
                entry.held.unwrap_or_else(|| {
                    let (base, offset) = self.address_of(entry.cell);
                    self.load_value(base, offset, entry.held_types, Types::ANY)
                })
            });
            Assignment { target: Target::Cell(entry), old, new: write.value }
        };
        writes.map(assignment).collect()
    }

    /// Drafts are built last, when the old values that they could take over have lost their other holders.
    fn assign_all(&mut self, assignments: &[Assignment]) {
        let mut released: Vec<Known> = assignments.iter().filter_map(|assignment| assignment.old).collect();
        let mut drafts: Vec<(Known, Draft, Option<Known>)> = Vec::new();
        let (wides, others): (Vec<Assignment>, Vec<_>) =
            assignments.iter().partition(|it| it.new.is_wide_draft());
        for Assignment { target, old, new } in others {
            let mut take_over = |value: Known| {
                let index = released.iter().position(|old| old.is_same_object(value))?;
                Some(released.swap_remove(index))
            };
            match self.draft_of(new) {
                Some(_) if drafts.iter().any(|draft| draft.0 == new) => {}
                Some(draft @ Draft::New(_)) => {
                    self.retain_items(new);
                    drafts.push((
                        new,
                        draft,
                        old.filter(|old| old.types.meets(Types::ARRAY)).and_then(take_over),
                    ));
                }
                draft => {
                    // A value that only moves from one place to another keeps its count.
                    if take_over(new).is_none() {
                        self.retain(new);
                    }
                    self.retain_items(new);
                    match draft {
                        Some(draft) => drafts.push((new, draft, Some(new))),
                        None => self.assign(target, new),
                    }
                }
            }
        }
        for old in released {
            if old.types.meets(Types::BIG) && wides.iter().any(|assignment| assignment.old == Some(old)) {
                self.release_to_spares(old);
            } else {
                self.release(old);
            }
        }
        for Assignment { target, new, .. } in wides {
            let number = self.build_wide(new);
            self.assign(target, number);
        }
        for (new, draft, old) in drafts {
            let array = self.build(&draft, old);
            for (number, assignment) in assignments.iter().filter(|it| it.new == new).enumerate() {
                if number > 0 {
                    self.retain(array);
                }
                self.assign(assignment.target, array);
            }
        }
    }

    fn assign(&mut self, target: Target, value: Known) {
        match target {
            Target::Cell(entry) => self.store_write(entry, value),
            Target::Address(address, old) => self.store_value(value, address, 0, old),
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
}
