//! Follows constants through the graph, and folds the operations, guards and branches that they decide.

use super::SharedWords;
use super::facts::{Fact, Facts, Verdict};
use crate::flow::{Analysis, Edges, solve};
use crate::vm::ir::{
    Action, Block, Comparison, Condition, Domain, Escape, Function, Op, Operand, Operator, Reg, Terminator,
};

const BUDGET_PER_OP: usize = 24;
const BASE_BUDGET: usize = 200_000;

pub(super) fn fold_across_blocks(function: &mut Function, size: usize) {
    let mut flow = Flow { function, shared: SharedWords::of(function), facts: Facts::default() };
    let entries = function.roots().map(|root| (root.index(), Known::new()));
    let solution = solve(&mut flow, function.blocks.len(), entries, BASE_BUDGET + size * BUDGET_PER_OP);
    let mut facts = flow.facts;
    let Some(solution) = solution else { return fold_within_blocks(function) };
    for (block, known) in function.blocks.iter_mut().zip(solution) {
        facts.reset(&known.unwrap_or_default());
        rewrite(block, &mut facts);
    }
}

pub(super) fn fold_within_blocks(function: &mut Function) {
    let mut facts = Facts::default();
    for block in &mut function.blocks {
        facts.reset(&[]);
        rewrite(block, &mut facts);
    }
}

/// What is known at the start of a block, in the order of the registers.
type Known = Vec<(Reg, Fact)>;

struct Flow<'f> {
    function: &'f Function,
    shared: SharedWords,
    facts: Facts,
}

impl Analysis for Flow<'_> {
    type State = Known;

    fn transfer(&mut self, node: usize, state: &Known, edges: &mut Edges<Known>) {
        let block = &self.function.blocks[node];
        self.facts.reset(state);
        for op in &block.ops {
            let verdict = self.facts.judge(op);
            if verdict == Verdict::Unknown {
                self.send_escape(op.escape.as_ref(), edges);
            }
            self.facts.apply(op, verdict);
        }
        if let Some(target) = self.facts.decide(&block.end) {
            return edges.send(target.index(), self.known());
        }
        self.send_escape(block.end.escape(), edges);
        match block.end {
            Terminator::Branch { condition, yes, no, .. } => {
                let negated = Condition { comparison: condition.comparison.negated(), ..condition };
                let [(equal, test), (unequal, _)] = if condition.comparison == Comparison::Equal {
                    [(yes, condition), (no, negated)]
                } else {
                    [(no, negated), (yes, condition)]
                };
                edges.send(unequal.index(), self.known());
                self.facts.assume(test);
                edges.send(equal.index(), self.known());
            }
            // A switch can be as wide as the program, and a callee can change anything.
            Terminator::Switch { ref cases, default, .. } => {
                cases.iter().chain([&default]).for_each(|case| edges.send(case.index(), Known::new()));
            }
            Terminator::Call { back, .. } => edges.send(back.index(), Known::new()),
            Terminator::Next { dst, body, done, .. } => {
                self.facts.forget(dst);
                edges.send(body.index(), self.known());
                edges.send(done.index(), self.known());
            }
            Terminator::Jump(_) | Terminator::Return { .. } | Terminator::Finish(_) | Terminator::Fail(_) => {
            }
        }
    }

    fn join(&mut self, known: &mut Known, arriving: Known) -> bool {
        let mut has_changed = false;
        let mut arriving = arriving.into_iter().peekable();
        known.retain_mut(|(reg, fact)| {
            while arriving.next_if(|entry| entry.0 < *reg).is_some() {}
            let other = arriving.next_if(|entry| entry.0 == *reg).map(|entry| entry.1);
            let joined = other.and_then(|other| fact.or(other, *reg));
            has_changed |= joined != Some(*fact);
            *fact = joined.unwrap_or(*fact);
            joined.is_some()
        });
        has_changed
    }

    fn cost(&self, node: usize, state: &Known) -> usize {
        1 + self.function.blocks[node].ops.len() + state.len()
    }
}

impl Flow<'_> {
    fn known(&self) -> Known {
        let mut known: Known = self.facts.iter().collect();
        known.retain(|&(reg, _)| self.shared.contains(reg));
        known.sort_unstable_by_key(|fact| fact.0);
        known
    }

    fn send_escape(&self, escape: Option<&Escape>, edges: &mut Edges<Known>) {
        if let Some(block) = escape.and_then(Escape::target) {
            edges.send(block.index(), self.known());
        }
    }
}

fn rewrite(block: &mut Block, facts: &mut Facts) {
    block.ops.retain_mut(|op| {
        let verdict = facts.judge(op);
        match verdict {
            Verdict::Needless => return false,
            Verdict::Gives(constant) => {
                *op = Op { action: Action::Move, dst: op.dst, args: [constant][..].into(), escape: None }
            }
            Verdict::Unknown => {
                substitute_in_exit(op.escape.as_mut(), facts);
                if !matches!(op.action, Action::Take | Action::Present) && op.changed_array().is_none() {
                    facts.substitute(&mut op.args);
                }
                multiply_by_reciprocal(op);
            }
        }
        facts.apply(op, verdict);
        true
    });
    if let Some(target) = facts.decide(&block.end) {
        block.end = Terminator::Jump(target);
    }
    substitute_in_exit(block.end.escape_mut(), facts);
    match &mut block.end {
        Terminator::Branch { condition, .. } => facts.substitute(&mut condition.args),
        Terminator::Finish(exit) | Terminator::Fail(exit) => facts.substitute(&mut exit.captured),
        _ => {}
    }
}

/// Multiplying is quicker than dividing, and gives the same float if the divisor is a power of two.
fn multiply_by_reciprocal(op: &mut Op) {
    const FRACTION: u64 = (1 << (f64::MANTISSA_DIGITS - 1)) - 1;
    if let (Action::Arithmetic(Domain::Float, operator @ Operator::Divide), [_, Operand::Float(divisor)]) =
        (&mut op.action, &mut op.args[..])
        && divisor.is_normal()
        && divisor.to_bits() & FRACTION == 0
    {
        (*operator, *divisor) = (Operator::Multiply, divisor.recip());
    }
}

fn substitute_in_exit(escape: Option<&mut Escape>, facts: &Facts) {
    if let Some(exit) = escape.and_then(Escape::exit_mut) {
        facts.substitute(&mut exit.captured);
    }
}
