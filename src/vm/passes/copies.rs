//! Within a block, reads the word that a number came from, not a copy or a box of it.

use crate::vm::Types;
use crate::vm::ir::{Action, Block, Domain, Operand, Reg, Terminator};

/// Only the latest copies are remembered, so each operation costs the same in a block of any length.
const MAX_COPIES: usize = 12;

pub(super) fn forward(block: &mut Block) {
    // A value register stays, since most operations have no form that takes a word in its place.
    let is_word = |reg: Reg| reg.word().is_some();
    let mut copies = Copies::default();
    block.ops.retain_mut(|op| {
        copies.substitute(&mut op.args, is_word);
        let source = op.args.first().and_then(|arg| arg.reg());
        let boxed_word = source.and_then(|source| copies.original_of(source));
        match (op.action, op.dst, boxed_word) {
            (Action::Expect(Types::NO_ATOM), _, Some(_)) => return false,
            (Action::Move, _, Some(word)) => op.args[0] = word.into(),
            (Action::Unbox, Some(Reg::Int(_)), Some(word @ Reg::Int(_)))
            | (Action::Unbox, Some(Reg::Float(_)), Some(word @ Reg::Float(_))) => {
                (op.action, op.args[0], op.escape) = (Action::Move, word.into(), None);
            }
            (Action::Take, ..) => copies.forget(source),
            _ if op.moves_window() => copies.clear(),
            _ => {}
        }
        copies.forget(op.dst);
        match (op.action, op.dst, op.args.first()) {
            (Action::Move, Some(dst), Some(&Operand::Reg(word))) if word.word().is_some() => {
                copies.note(dst, word);
            }
            (Action::Unbox, Some(word), Some(&Operand::Reg(value))) => copies.note(value, word),
            _ => {}
        }
        true
    });
    if let Terminator::Branch { condition, escape, .. } = &mut block.end {
        copies.substitute(&mut condition.args, is_word);
        if let (Domain::Integer, [Operand::Reg(boxed), Operand::Int(_)]) = (condition.domain, condition.args)
            && let Some(word @ Reg::Int(_)) = copies.original_of(boxed)
        {
            (condition.domain, condition.args[0], *escape) = (Domain::Word, word.into(), None);
        }
    }
}

/// Pairs of a register and the one that its value came from.
#[derive(Default)]
pub(super) struct Copies(Vec<(Reg, Reg)>);

impl Copies {
    pub(super) fn original_of(&self, reg: Reg) -> Option<Reg> {
        self.0.iter().rev().find(|pair| pair.0 == reg).map(|pair| pair.1)
    }

    pub(super) fn substitute(&self, operands: &mut [Operand], may_replace: impl Fn(Reg) -> bool) {
        for operand in operands {
            let copy = operand.reg().filter(|&reg| may_replace(reg));
            *operand = copy.and_then(|copy| self.original_of(copy)).map_or(*operand, Operand::from);
        }
    }

    pub(super) fn note(&mut self, copy: Reg, original: Reg) {
        if self.0.len() == MAX_COPIES {
            self.0.remove(0);
        }
        self.0.push((copy, original));
    }

    pub(super) fn clear(&mut self) {
        self.0.clear();
    }

    pub(super) fn forget(&mut self, changed: Option<Reg>) {
        self.0.retain(|&(copy, original)| changed != Some(copy) && changed != Some(original));
    }
}
