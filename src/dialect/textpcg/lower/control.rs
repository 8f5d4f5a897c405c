//! Lowers the functions that decide what is evaluated, and those that give a boolean.

use super::fields::Visit;
use super::numbers::{Compiled, compiled};
use super::{Goal, Lowering, Receiver, exit};
use crate::dialect::textpcg::program::{ExpressionId, Operation};
use crate::dialect::textpcg::value::Types;
use crate::vm::{Action, BlockId, Comparison, Condition, Domain, Operand, Operator, Reg, Terminator};

/// Where a run goes once it has evaluated something that should be a boolean.
#[derive(Clone, Copy)]
struct Targets {
    yes: BlockId,
    no: BlockId,
    /// With the Error in `error`, unless nothing reads that.
    failed: BlockId,
    error: Option<Reg>,
}

/// A call, and the position of one of its arguments.
type Argument = (ExpressionId, usize);

impl Lowering<'_> {
    /// Whether a call is compiled to branches.
    pub(super) fn is_test(&self, call: ExpressionId) -> bool {
        match compiled(self.program, call) {
            Some(Compiled::And | Compiled::Or | Compiled::Not | Compiled::Xor) => true,
            Some(Compiled::Compare(_) | Compiled::Between) if self.likely_takes(call, Types::NUMBER) => true,
            Some(Compiled::Compare(Comparison::Equal | Comparison::NotEqual)) => {
                self.likely_takes(call, Types::BOOL) || self.likely_takes(call, Types::TEXT)
            }
            _ => false,
        }
    }

    pub(super) fn truth_value(&mut self, call: ExpressionId, goal: Goal) {
        let targets = self.targets(goal);
        self.test(call, (call, 0), targets);
        self.arms(targets, goal, |this, truth| this.deliver_truth(truth, goal));
    }

    /// `if`.
    pub(super) fn either(&mut self, call: ExpressionId, goal: Goal) {
        let targets = self.targets(goal);
        self.test(call.first_argument(), (call, 0), targets);
        self.arms(targets, goal, |this, truth| {
            match this.program.arguments(call).nth(if truth { 1 } else { 2 }) {
                Some(branch) => this.expression(branch, goal),
                None => this.deliver_truth(true, goal),
            }
        });
    }

    pub(super) fn choose(&mut self, call: ExpressionId, goal: Goal) {
        let selector = self.operand(call.first_argument());
        let choices = self.program.arguments(call).skip(1);
        let (missed, after) = (self.code.block(), self.code.block());
        let literals: Option<Vec<_>> = choices.clone().map(|choice| self.literal(choice)).collect();
        // The selector is often random, and a table spares the processor a jump that it cannot predict.
        if let Some(table) = literals.and_then(|literals| self.code.constant_array(&literals)) {
            let chosen = self.temporary();
            self.code.attempt(Action::Get, chosen, [table, selector], missed);
            self.deliver_proper(chosen.into(), goal);
            self.code.jump(after);
        } else {
            let cases: Vec<BlockId> = choices.clone().map(|_| self.code.block()).collect();
            let index = self.unbox(selector, missed).into();
            self.code.end(Terminator::Switch { index, cases: cases.clone(), default: missed });
            for (choice, case) in choices.zip(cases) {
                self.code.start(case);
                self.expression(choice, goal);
                self.code.jump(after);
            }
        }
        self.code.start(missed);
        if !goal.is_ignored() {
            let error = self.missed_choice(call, selector);
            self.deliver(error.into(), goal);
        }
        self.code.start(after);
    }

    /// A `+` that needs no string, and only evaluates its arguments up to the first Error.
    pub(super) fn sequence(&mut self, call: ExpressionId, goal: Goal) {
        let (error, failed, after) = (self.temporary(), self.code.block(), self.code.block());
        let receiver = Some(Receiver::Sequence { error, failed });
        for argument in self.program.arguments(call) {
            self.expression(argument, Goal { reg: None, receiver });
        }
        self.code.jump(after);
        self.code.start(failed);
        self.deliver(error.into(), goal);
        self.code.start(after);
    }

    pub(super) fn for_each_object(&mut self, call: ExpressionId, goal: Goal) {
        let (count, offset) = (self.code.int(), self.code.int());
        self.code.assign(count, self.objects);
        self.code.assign(offset, 0);
        self.count_to(count.into(), |this, position| {
            let outer = this.iterator.replace(Visit { position, offset });
            for argument in this.program.arguments(call) {
                this.expression(argument, Goal::default());
            }
            this.iterator = outer;
            let args = [offset.into(), this.fields.globals_per_object().into()];
            this.code.emit(Action::Arithmetic(Domain::Word, Operator::Add), offset, args);
        });
        self.deliver_truth(true, goal);
    }

    fn targets(&mut self, goal: Goal) -> Targets {
        let [yes, no, failed] = [(); 3].map(|()| self.code.block());
        Targets { yes, no, failed, error: (!goal.is_ignored()).then(|| self.temporary()) }
    }

    fn arms(&mut self, targets: Targets, goal: Goal, mut arm: impl FnMut(&mut Self, bool)) {
        let after = self.code.block();
        for (block, truth) in [(targets.yes, true), (targets.no, false)] {
            self.code.start(block);
            arm(self, truth);
            self.code.jump(after);
        }
        self.code.start(targets.failed);
        if let Some(error) = targets.error {
            self.deliver(error.into(), goal);
        }
        self.code.start(after);
    }

    /// Evaluates `id`, which stands as some argument, and branches on it.
    fn test(&mut self, id: ExpressionId, argument: Argument, targets: Targets) {
        let in_use = self.temporaries;
        if let Operation::Bool(truth) = self.program[id].operation {
            self.code.jump(if truth { targets.yes } else { targets.no });
        } else if let Some(function) = compiled(self.program, id).filter(|_| self.is_test(id)) {
            self.code.step(|| exit(id));
            match function {
                Compiled::Not => {
                    self.test(
                        id.first_argument(),
                        (id, 0),
                        Targets { yes: targets.no, no: targets.yes, ..targets },
                    );
                }
                Compiled::And | Compiled::Or => self.test_in_turn(id, function == Compiled::And, targets),
                _ => {
                    let args = self.operands(id);
                    self.with_fallback(
                        |this, fallback| this.compare(id, function, &args, targets, fallback),
                        |this| {
                            let result = this.apply_row(id, &args);
                            this.branch_on(result.into(), argument, targets);
                        },
                    );
                }
            }
        } else {
            let value = self.operand(id);
            self.branch_on(value, argument, targets);
        }
        self.temporaries = in_use;
    }

    fn test_in_turn(&mut self, call: ExpressionId, is_and: bool, targets: Targets) {
        for (position, argument) in self.program.arguments(call).enumerate() {
            let next = self.code.block();
            let targets =
                if is_and { Targets { yes: next, ..targets } } else { Targets { no: next, ..targets } };
            self.test(argument, (call, position), targets);
            self.code.start(next);
        }
        self.code.jump(if is_and { targets.yes } else { targets.no });
    }

    fn compare(
        &mut self,
        call: ExpressionId,
        function: Compiled,
        args: &[Operand],
        targets: Targets,
        fallback: BlockId,
    ) {
        let branch = |this: &mut Self, condition: Condition, yes| {
            this.code.end(Terminator::Branch {
                condition,
                yes,
                no: targets.no,
                escape: Some(fallback.into()),
            });
        };
        let on_numbers =
            |comparison: Comparison, other: usize| comparison.of(Domain::Mixed, args[0], args[other]);
        match function {
            Compiled::Between => {
                // The upper limit must be a number even where the lower one decides.
                let (checked, high_enough) = (self.temporary(), self.code.block());
                self.copy_number(checked, args[2], fallback);
                branch(self, on_numbers(Comparison::GreaterOrEqual, 1), high_enough);
                self.code.start(high_enough);
                branch(self, on_numbers(Comparison::LessOrEqual, 2), targets.yes);
            }
            Compiled::Compare(comparison) if self.likely_takes(call, Types::NUMBER) => {
                branch(self, on_numbers(comparison, 1), targets.yes);
            }
            Compiled::Compare(comparison) if self.likely_takes(call, Types::TEXT) => {
                branch(self, comparison.of(Domain::Text, args[0], args[1]), targets.yes);
            }
            _ => {
                let comparison = if let Compiled::Compare(comparison) = function {
                    comparison
                } else {
                    Comparison::NotEqual
                };
                let [a, b] = [args[0], args[1]].map(|value| self.truth(value, fallback));
                self.code.branch(comparison.of(Domain::Word, a, b), targets.yes, targets.no);
            }
        }
    }

    fn branch_on(&mut self, value: Operand, (call, position): Argument, targets: Targets) {
        let refused = self.code.block();
        let truth = self.truth(value, refused);
        self.code.branch(Comparison::NotEqual.of(Domain::Word, truth, 0), targets.yes, targets.no);
        self.code.start(refused);
        if let Some(error) = targets.error {
            self.argument_error(call, position, value, error);
        }
        self.code.jump(targets.failed);
    }
}
