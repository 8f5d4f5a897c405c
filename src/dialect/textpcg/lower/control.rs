//! Lowers the functions that decide what is evaluated.

use super::numbers::{Compiled, compiled};
use super::{Goal, Lowering, exit};
use crate::dialect::textpcg::program::{ExpressionId, Operation};
use crate::dialect::textpcg::value::Value;
use crate::vm::{Action, BlockId, Comparison, Domain, Operand, Reg, Terminator};

/// Where a run goes once it has evaluated something that should be a boolean.
#[derive(Clone, Copy)]
struct Targets {
    yes: BlockId,
    no: BlockId,
    /// With the Error in `error`.
    failed: BlockId,
    error: Reg,
}

impl Lowering<'_> {
    /// Whether a call is compiled to branches.
    pub(super) fn is_test(&self, call: ExpressionId) -> bool {
        matches!(compiled(self.program, call), Some(Compiled::And | Compiled::Or | Compiled::Not))
            || self.comparison(call).is_some()
    }

    pub(super) fn truth_value(&mut self, call: ExpressionId, goal: Goal) {
        let targets = self.targets();
        self.test(call, (call, 0), targets);
        self.arms(targets, goal, |this, truth| {
            let truth = this.constant(Value::Bool(truth));
            this.deliver_proper(truth, goal);
        });
    }

    /// `if`.
    pub(super) fn either(&mut self, call: ExpressionId, goal: Goal) {
        let targets = self.targets();
        self.test(call.first_argument(), (call, 0), targets);
        self.arms(targets, goal, |this, truth| {
            if let Some(branch) = this.program.arguments(call).nth(if truth { 1 } else { 2 }) {
                this.expression(branch, goal);
            } else {
                let truth = this.constant(Value::Bool(true));
                this.deliver_proper(truth, goal);
            }
        });
    }

    pub(super) fn choose(&mut self, call: ExpressionId, goal: Goal) {
        let selector = self.operand(call.first_argument());
        let choices = self.program.arguments(call).skip(1);
        let cases: Vec<BlockId> = choices.clone().map(|_| self.code.block()).collect();
        let (index, missed, after) = (self.code.int(), self.code.block(), self.code.block());
        self.code.attempt(Action::Unbox, index, [selector], missed);
        self.code.end(Terminator::Switch { index: index.into(), cases: cases.clone(), default: missed });
        for (choice, case) in choices.zip(cases) {
            self.code.start(case);
            self.expression(choice, goal);
            self.code.jump(after);
        }
        self.code.start(missed);
        let error = self.missed_choice(call, selector);
        self.deliver(error.into(), goal);
        self.code.start(after);
    }

    pub(super) fn for_each_object(&mut self, call: ExpressionId, goal: Goal) {
        let count =
            if self.script.has_fixed_objects { self.objects.into() } else { self.count_objects().into() };
        self.count_to(count, |this, object| {
            let outer = this.iterator.replace(object);
            for argument in this.program.arguments(call) {
                this.expression(argument, Goal::default());
            }
            this.iterator = outer;
        });
        let truth = self.constant(Value::Bool(true));
        self.deliver_proper(truth, goal);
    }

    fn targets(&mut self) -> Targets {
        Targets {
            yes: self.code.block(),
            no: self.code.block(),
            failed: self.code.block(),
            error: self.temporary(),
        }
    }

    fn arms(&mut self, targets: Targets, goal: Goal, mut arm: impl FnMut(&mut Self, bool)) {
        let after = self.code.block();
        for (block, truth) in [(targets.yes, true), (targets.no, false)] {
            self.code.start(block);
            arm(self, truth);
            self.code.jump(after);
        }
        self.code.start(targets.failed);
        self.deliver(targets.error.into(), goal);
        self.code.start(after);
    }

    /// Evaluates `id`, which is the argument at some position of some call, and branches on it.
    fn test(&mut self, id: ExpressionId, argument_of: (ExpressionId, usize), targets: Targets) {
        let in_use = self.temporaries;
        if let Operation::Bool(truth) = self.program[id].operation {
            self.code.jump(if truth { targets.yes } else { targets.no });
        } else if let Some(comparison) = self.comparison(id) {
            self.with_fallback(
                |this, fallback| {
                    let condition = this.condition(id, comparison, fallback);
                    this.steps_of(id);
                    this.code.branch(condition, targets.yes, targets.no);
                },
                |this| this.test_boxed(id, argument_of, targets),
            );
        } else if self.is_test(id) {
            self.code.step(|| exit(id));
            self.test_logic(id, targets);
        } else if let Some(Compiled::Compare(comparison)) = self.on_likely_integers(id) {
            self.code.step(|| exit(id));
            let operands: Vec<Operand> =
                self.program.arguments(id).map(|argument| self.operand(argument)).collect();
            self.with_fallback(
                |this, fallback| {
                    let [left, right] = this.integers([operands[0], operands[1]], fallback);
                    this.code.branch(comparison.of(Domain::Int32, left, right), targets.yes, targets.no);
                },
                |this| {
                    let result = this.apply_row(id, operands.clone());
                    this.branch_on(result.into(), argument_of, targets);
                },
            );
        } else {
            self.test_boxed(id, argument_of, targets);
        }
        self.temporaries = in_use;
    }

    fn test_logic(&mut self, call: ExpressionId, targets: Targets) {
        let logic = compiled(self.program, call);
        if logic == Some(Compiled::Not) {
            return self.test(
                call.first_argument(),
                (call, 0),
                Targets { yes: targets.no, no: targets.yes, ..targets },
            );
        }
        let is_and = logic == Some(Compiled::And);
        for (position, argument) in self.program.arguments(call).enumerate() {
            let next = self.code.block();
            let targets =
                if is_and { Targets { yes: next, ..targets } } else { Targets { no: next, ..targets } };
            self.test(argument, (call, position), targets);
            self.code.start(next);
        }
        self.code.jump(if is_and { targets.yes } else { targets.no });
    }

    fn test_boxed(&mut self, id: ExpressionId, argument_of: (ExpressionId, usize), targets: Targets) {
        let value = self.operand(id);
        self.branch_on(value, argument_of, targets);
    }

    fn branch_on(&mut self, value: Operand, (call, position): (ExpressionId, usize), targets: Targets) {
        let (truth, refused) = (self.code.int(), self.code.block());
        self.code.attempt(Action::Truth, truth, [value], refused);
        self.code.branch(Comparison::NotEqual.of(Domain::Word, truth, 0), targets.yes, targets.no);
        self.code.start(refused);
        self.refusal(call, position, value, targets.error);
        self.code.jump(targets.failed);
    }
}
