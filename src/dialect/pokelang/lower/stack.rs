//! The operand stack as the compiler sees it.
//!
//! Positions are numbered as the VM's value registers are. Below `floor`, each object is in the
//! register of its position, its *home*. From there up it may be a constant, or lie anywhere. A
//! register that no object lies in never holds an array, so that an array's last holder can change it
//! in place.

use crate::dialect::pokelang::state::State;
use crate::vm::{Action, Builder, Exit, Operand, Reg};

/// More objects are sent home, since every exit lists them.
const MAX_LOOSE_OBJECTS: usize = 8;
/// The window slides when the top is further than this from its base.
const MAX_DRIFT: i32 = 16;

#[derive(Clone, Default)]
pub(super) struct Stack {
    floor: i32,
    loose: Vec<Object>,
    /// The lowest position that is known to be on the stack. The window's base always is.
    proven: i32,
}

#[derive(Clone, Copy)]
pub(super) struct Object {
    pub(super) at: Operand,
    pub(super) may_be_array: bool,
}

impl Object {
    pub(super) fn plain(at: impl Into<Operand>) -> Self {
        Self { at: at.into(), may_be_array: false }
    }

    pub(super) fn any(at: impl Into<Operand>) -> Self {
        Self { at: at.into(), may_be_array: true }
    }
}

impl Stack {
    /// Every object is at home, and at least `depth` of them are there.
    pub(super) fn settled(top: i32, depth: i32) -> Self {
        Self { floor: top, loose: Vec::new(), proven: (top - depth).min(0) }
    }

    /// The position above the top object.
    pub(super) fn top(&self) -> i32 {
        self.floor + i32::from(self.loose.len() as u8)
    }

    /// How many objects are known to be there.
    pub(super) fn depth(&self) -> i32 {
        self.top() - self.proven
    }

    pub(super) fn exit(&self, site: u32) -> Exit {
        Exit::new(site, self.loose.iter().map(|object| object.at).collect(), Some(self.floor))
    }

    /// The top objects, lowest first. One that is not there is a void, which no operation takes.
    pub(super) fn peek<const N: usize>(&mut self) -> [Operand; N] {
        while self.loose.len() < N {
            self.floor -= 1;
            self.loose.insert(0, Object::any(Reg::Value(self.floor)));
        }
        std::array::from_fn(|index| self.loose[self.loose.len() - N + index].at)
    }

    /// The top objects, after a check that they are there.
    pub(super) fn require<const N: usize>(
        &mut self,
        code: &mut Builder<'_, State>,
        site: u32,
    ) -> &mut [Object] {
        let lowest = self.peek::<N>()[0];
        if self.depth() < i32::from(N as u8) {
            code.attempt(Action::Present, None, [lowest], self.exit(site));
            self.proven = self.top() - i32::from(N as u8);
        }
        let start = self.loose.len() - N;
        &mut self.loose[start..]
    }

    pub(super) fn push(&mut self, object: Object) {
        self.loose.push(object);
    }

    /// Records that an operation has accepted these as numbers or blocks.
    pub(super) fn learn_plain(&mut self, operands: &[Operand]) {
        for object in self.loose.iter_mut().filter(|object| operands.contains(&object.at)) {
            object.may_be_array = false;
        }
    }

    /// Replaces the top `count` objects, which an operation has accepted, by its result.
    pub(super) fn consume(&mut self, count: usize, result: Option<Object>, code: &mut Builder<'_, State>) {
        let consumed = self.loose.split_off(self.loose.len() - count);
        self.proven = self.proven.min(self.top());
        self.loose.extend(result);
        for object in consumed {
            if object.may_be_array && !self.is_used(object.at) {
                code.emit(Action::Take, None, [object.at]);
            }
        }
    }

    /// A register for the result that replaces the top `count` objects: its home, if that is free.
    pub(super) fn result_register(&self, count: usize) -> Reg {
        let home = Reg::Value(self.top() - i32::from(count as u8));
        if self.is_used_below(count, home.into()) { self.spare_register() } else { home }
    }

    /// The register of the lowest of the top `count` objects, which no object below them shares.
    pub(super) fn own_register(&mut self, count: usize, code: &mut Builder<'_, State>) -> Reg {
        let index = self.loose.len() - count;
        match self.loose[index].at {
            at @ Operand::Reg(reg @ Reg::Value(_)) if !self.is_used_below(count, at) => reg,
            at => {
                let copy = self.spare_register();
                code.assign(copy, at);
                self.loose[index].at = copy.into();
                copy
            }
        }
    }

    /// Keeps the window and the exits small. Call it between words.
    pub(super) fn tidy(&mut self, code: &mut Builder<'_, State>) {
        if self.top().abs() > MAX_DRIFT {
            self.rebase(code);
        } else if self.loose.len() > MAX_LOOSE_OBJECTS {
            self.settle(code);
        }
    }

    /// Sends every object home.
    pub(super) fn settle(&mut self, code: &mut Builder<'_, State>) {
        loop {
            let homes = (self.floor..).map(Reg::Value).zip(&self.loose).enumerate();
            let mut away = homes.filter(|(_, (home, object))| object.at != (*home).into());
            let Some((_, (first_home, _))) = away.clone().next() else { break };
            if let Some((index, (home, &object))) = away.find(|(_, (home, _))| !self.is_used((*home).into()))
            {
                self.loose[index].at = home.into();
                let is_last_use = object.may_be_array && !self.is_used(object.at);
                code.emit(if is_last_use { Action::Take } else { Action::Move }, home, [object.at]);
            } else {
                // Each is in another's way, so one steps aside.
                let spare = self.spare_register();
                code.emit(Action::Take, spare, [first_home.into()]);
                for object in self.loose.iter_mut().filter(|object| object.at == first_home.into()) {
                    object.at = spare.into();
                }
            }
        }
        self.floor = self.top();
        self.loose.clear();
    }

    /// Sends every object home, and slides the window's base to the top.
    pub(super) fn rebase(&mut self, code: &mut Builder<'_, State>) {
        self.settle(code);
        self.slide_to(0, code);
    }

    /// Slides the window of a settled stack until the top is at `top`.
    pub(super) fn slide_to(&mut self, top: i32, code: &mut Builder<'_, State>) {
        if self.floor != top {
            code.emit(Action::Shift(self.floor - top), None, []);
        }
        *self = Self::settled(top, self.depth());
    }

    pub(super) fn spare_register(&self) -> Reg {
        let mut candidates = (self.top()..).map(Reg::Value);
        candidates.find(|&reg| !self.is_used(reg.into())).expect("few objects are loose")
    }

    fn is_used(&self, operand: Operand) -> bool {
        self.is_used_below(0, operand)
    }

    fn is_used_below(&self, count: usize, operand: Operand) -> bool {
        self.loose[..self.loose.len() - count].iter().any(|object| object.at == operand)
    }
}
