//! Follows constants through the graph, and folds the operations, guards and branches that they decide.

use rustc_hash::FxHashMap;

use super::SharedWords;
use crate::flow::{Analysis, Edges, solve};
use crate::runtime::Value;
use crate::vm::compute::{self, compare, index_in};
use crate::vm::ir::{
    Action, Block, BlockId, Comparison, Condition, Domain, Escape, Exit, Function, Op, Operand, Otherwise,
    Reg, Terminator,
};

/// More are forgotten, to keep the work on each edge bounded.
const MAX_FACTS: usize = 512;
const BUDGET_PER_OP: usize = 24;
const BASE_BUDGET: usize = 200_000;

pub(super) fn fold(function: &mut Function) {
    let size: usize = function.blocks.iter().map(|block| block.ops.len() + 1).sum();
    let mut flow = Flow { function, shared: SharedWords::of(function), facts: Facts::default() };
    let entries = function.roots().map(|root| (root.index(), Known::new()));
    // Without a solution, each block is folded on its own.
    let solution = solve(&mut flow, function.blocks.len(), entries, BASE_BUDGET + size * BUDGET_PER_OP);
    let mut facts = flow.facts;
    for (index, block) in function.blocks.iter_mut().enumerate() {
        facts.reset(
            solution.as_ref().and_then(|solution| solution[index].as_ref()).map_or(&[], Vec::as_slice),
        );
        rewrite(block, &mut facts);
    }
}

/// The registers that hold a constant at the start of a block, in order.
type Known = Vec<(Reg, Operand)>;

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
            Terminator::Next { dst, body, done } => {
                self.facts.set(dst, None);
                edges.send(body.index(), self.known());
                edges.send(done.index(), self.known());
            }
            Terminator::Jump(_) | Terminator::Return { .. } | Terminator::Finish(_) | Terminator::Fail(_) => {
            }
        }
    }

    fn join(&mut self, known: &mut Known, arriving: Known) -> bool {
        let before = known.len();
        known.retain(|(reg, constant)| {
            arriving.binary_search_by_key(reg, |fact| fact.0).is_ok_and(|at| arriving[at].1 == *constant)
        });
        known.len() != before
    }

    fn cost(&self, node: usize, state: &Known) -> usize {
        1 + self.function.blocks[node].ops.len() + state.len()
    }
}

impl Flow<'_> {
    fn known(&self) -> Known {
        let facts = self.facts.0.iter().map(|(&reg, &constant)| (reg, constant));
        let mut known: Known = facts.filter(|&(reg, _)| self.shared.contains(reg)).collect();
        known.sort_unstable_by_key(|fact| fact.0);
        known
    }

    fn send_escape(&self, escape: Option<&Escape>, edges: &mut Edges<Known>) {
        if let Some(Escape { to: Otherwise::Goto(block), .. }) = escape {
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
                *op = Op { action: Action::Move, dst: op.dst, args: vec![constant], escape: None }
            }
            Verdict::Unknown => {
                facts.substitute_in_exit(op.escape.as_mut().and_then(Escape::exit_mut));
                if !matches!(op.action, Action::Take | Action::Present | Action::Append | Action::Put) {
                    facts.substitute(&mut op.args);
                }
            }
        }
        facts.apply(op, verdict);
        true
    });
    if let Some(target) = facts.decide(&block.end) {
        block.end = Terminator::Jump(target);
    }
    facts.substitute_in_exit(block.end.escape_mut().and_then(Escape::exit_mut));
    match &mut block.end {
        Terminator::Branch { condition, .. } => facts.substitute(&mut condition.args),
        Terminator::Finish(exit) | Terminator::Fail(exit) => facts.substitute(&mut exit.captured),
        _ => {}
    }
}

#[derive(Clone, Copy, PartialEq)]
enum Verdict {
    Unknown,
    /// It cannot fail, and its result is this.
    Gives(Operand),
    /// It cannot fail, and changes nothing.
    Needless,
}

#[derive(Default)]
struct Facts(FxHashMap<Reg, Operand>);

impl Facts {
    fn reset(&mut self, known: &[(Reg, Operand)]) {
        self.0.clear();
        self.0.extend(known.iter().copied());
    }

    fn judge(&self, op: &Op) -> Verdict {
        let result = match (op.action, &op.args[..]) {
            (Action::Move, &[source]) => self.constant(source),
            (action, &[a]) if action.is_pure() => self.constant(a).and_then(|a| compute::fold(action, &[a])),
            (action, &[a, b]) if action.is_pure() => {
                self.constant(a).zip(self.constant(b)).and_then(|(a, b)| compute::fold(action, &[a, b]))
            }
            _ => None,
        };
        match (op.dst, result) {
            (_, None)
            | (Some(Reg::Int(_)), Some(Operand::Float(_)))
            | (Some(Reg::Float(_)), Some(Operand::Int(_))) => Verdict::Unknown,
            (Some(dst), Some(result)) if self.0.get(&dst) != Some(&result) => Verdict::Gives(result),
            _ => Verdict::Needless,
        }
    }

    fn apply(&mut self, op: &Op, verdict: Verdict) {
        match (verdict, op.action) {
            (Verdict::Needless, _) => return,
            (_, Action::Guard(domain, comparison)) => {
                self.assume(comparison.of(domain, op.args[0], op.args[1]))
            }
            (_, Action::Take) => op.args[0].reg().into_iter().for_each(|source| self.set(source, None)),
            _ if op.moves_window() => self.0.retain(|reg, _| reg.word().is_some()),
            _ => {}
        }
        if let Some(dst) = op.dst {
            self.set(dst, if let Verdict::Gives(constant) = verdict { Some(constant) } else { None });
        }
    }

    /// The one block that an end can lead to.
    fn decide(&self, end: &Terminator) -> Option<BlockId> {
        match *end {
            Terminator::Jump(target) => Some(target),
            Terminator::Branch { condition: Condition { comparison, args: [a, b], .. }, yes, no, .. } => {
                Some(if compare(comparison, &self.number(a)?, &self.number(b)?).ok()? { yes } else { no })
            }
            Terminator::Switch { index, ref cases, default } => {
                Some(index_in(cases, &self.number(index)?).map_or(default, |index| cases[index]))
            }
            _ => None,
        }
    }

    /// Learns from a test that held. Equal floats may still differ in sign.
    fn assume(&mut self, condition: Condition) {
        if let Condition { domain, comparison: Comparison::Equal, args: [Operand::Reg(reg), other] } =
            condition
            && domain != Domain::Float
            && let Some(constant @ Operand::Int(_)) = self.constant(other)
        {
            self.set(reg, Some(constant));
        }
    }

    fn set(&mut self, reg: Reg, constant: Option<Operand>) {
        if self.0.len() == MAX_FACTS {
            self.0.clear();
        }
        match constant {
            Some(constant) => self.0.insert(reg, constant),
            None => self.0.remove(&reg),
        };
    }

    fn constant(&self, operand: Operand) -> Option<Operand> {
        operand.reg().map_or(Some(operand), |reg| self.0.get(&reg).copied())
    }

    fn number(&self, operand: Operand) -> Option<Value> {
        compute::number(self.constant(operand)?)
    }

    fn substitute(&self, operands: &mut [Operand]) {
        for operand in operands {
            *operand = self.constant(*operand).unwrap_or(*operand);
        }
    }

    fn substitute_in_exit(&self, exit: Option<&mut Exit>) {
        if let Some(exit) = exit {
            self.substitute(&mut exit.captured);
        }
    }
}
