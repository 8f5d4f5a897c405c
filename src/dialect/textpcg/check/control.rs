//! Inference through the functions that decide what is evaluated.

use super::fact::{Fact, Known};
use super::infer::{Certainty, Inference};
use crate::diagnostic::Message;
use crate::dialect::textpcg::fault::Cause;
use crate::dialect::textpcg::functions::Function;
use crate::dialect::textpcg::program::ExpressionId;
use crate::dialect::textpcg::rules;
use crate::dialect::textpcg::value::Types;
use crate::flow::{self, Analysis, Edges};

impl Inference<'_, '_> {
    pub(super) fn condition(&mut self, call: ExpressionId, function: &Function) -> Fact {
        let selector = self.infer(call.first_argument());
        if !self.accepts(call, 0, selector, function.parameter(0).types, Certainty::Always) {
            return Fact::ERROR;
        }
        let (first, last) = match selector.known {
            Known::Bool(truth) => (usize::from(!truth), usize::from(!truth)),
            _ => (0, 1),
        };
        let has_else = self.program.arguments(call).count() == 3;
        let otherwise = if last == 1 && !has_else { Fact::knowing(Known::Bool(true)) } else { Fact::NONE };
        let why = || format!("this is always {}", first == 0);
        self.branches(call, first..=last, otherwise.or_error_if(selector.types != Types::BOOL), selector, why)
    }

    pub(super) fn choice(&mut self, call: ExpressionId, function: &Function) -> Fact {
        let program = self.program;
        let index = self.infer(call.first_argument());
        if !self.accepts(call, 0, index, function.parameter(0).types, Certainty::Always) {
            return Fact::ERROR;
        }
        let last = i32::try_from(program.arguments(call).count() - 2).unwrap_or(i32::MAX);
        let (low, high) =
            if let Known::Ints(low, high) = index.known { (low, high) } else { (i32::MIN, i32::MAX) };
        let range = || {
            if low == high {
                format!("this is always {low}")
            } else {
                format!("this is from {low} to {high}")
            }
        };
        let index_span = program[call.first_argument()].span;
        if high < 0 || low > last {
            let cause = if high < 0 { Cause::NegativeChoice } else { Cause::ChoiceTooLarge };
            self.report(&rules::CHOICE_OUT_OF_RANGE, index_span, &[index], || {
                cause.message(program, call).label(range()).always_fails(program[call].span)
            });
            return Fact::ERROR;
        }
        let can_miss = low < 0 || high > last;
        if can_miss && index.random.is_some() {
            self.report(&rules::CHOICE_OUT_OF_RANGE, index_span, &[index], || {
                Message::new(format!("the index of `choose` can miss its choices, 0 to {last}"))
                    .label(range())
                    .note("`random` includes both its limits")
            });
        }
        let [first, last] = [low.max(0), high.min(last)].map(|end| end.unsigned_abs() as usize);
        let otherwise = Fact::NONE.or_error_if(can_miss || index.types != Types::INT);
        self.branches(call, first..=last, otherwise, index, range)
    }

    /// `and` and `or`.
    pub(super) fn logic(&mut self, call: ExpressionId, decisive: bool) -> Fact {
        let mut result = Fact::NONE;
        let mut first_stop = None;
        let outer_conditions = self.conditions;
        let mut arguments = self.program.arguments(call);
        for position in 0.. {
            let Some(argument) = arguments.next() else {
                result = result.join(Fact::knowing(Known::Bool(!decisive)));
                break;
            };
            let fact = self.infer(argument);
            self.conditions = outer_conditions + 1;
            let certainty = if result.always_fails() { Certainty::Always } else { Certainty::IfEvaluated };
            result = result.or_error_if(fact.types != Types::BOOL);
            if !self.accepts(call, position, fact, Types::BOOL, certainty) {
                break;
            }
            if fact.known != Known::Bool(!decisive) {
                result = result.join(Fact::knowing(Known::Bool(decisive)));
            }
            if fact.known == Known::Bool(decisive) {
                let why = || format!("this is always {decisive}");
                self.unreachable(arguments, "this is never evaluated", argument, fact, why);
                break;
            }
            if result != Fact::NONE {
                first_stop.get_or_insert(self.registers.mark());
            }
        }
        self.conditions = outer_conditions;
        if let Some(mark) = first_stop {
            self.registers.join_since(mark);
        }
        result
    }

    /// The room is never empty, so what holds after the loop is what holds after its body.
    pub(super) fn for_each_object(&mut self, call: ExpressionId) -> Fact {
        self.loops += 1;
        let slots = if self.registers.has_given_up() { Vec::new() } else { self.slots_set_by(call) };
        if slots.is_empty() {
            self.body(call);
        } else {
            let was_muted = std::mem::replace(&mut self.is_muted, true);
            let mut iterations = Loop { inference: self, call, slots: &slots };
            let entry = iterations.read();
            let settled = flow::solve(&mut iterations, 1, [(0, entry)], usize::MAX);
            // Run once more from the fixed point to report findings, unless an outer loop is still muted.
            if let (false, Some([Some(facts)])) = (was_muted, settled.as_deref()) {
                iterations.inference.is_muted = false;
                iterations.run(facts);
            }
            self.is_muted = was_muted;
        }
        self.loops -= 1;
        Fact::knowing(Known::Bool(true))
    }

    fn body(&mut self, call: ExpressionId) {
        for argument in self.program.arguments(call) {
            self.infer(argument);
        }
    }

    /// Follows the branches that can be `taken`. `otherwise` is the value when none is.
    fn branches(
        &mut self,
        call: ExpressionId,
        taken: std::ops::RangeInclusive<usize>,
        otherwise: Fact,
        selector: Fact,
        why: impl Fn() -> String,
    ) -> Fact {
        const NEVER: &str = "this branch is never taken";
        let all = self.program.arguments(call).skip(1);
        self.unreachable(all.clone().take(*taken.start()), NEVER, call.first_argument(), selector, &why);
        self.unreachable(all.clone().skip(taken.end() + 1), NEVER, call.first_argument(), selector, &why);
        let mut fork = self.registers.fork();
        if otherwise != Fact::NONE {
            self.registers.end_path(&mut fork);
        }
        self.conditions += 1;
        let mut result = otherwise;
        for branch in all.take(taken.end() + 1).skip(*taken.start()) {
            result = result.join(self.infer(branch));
            self.registers.end_path(&mut fork);
        }
        self.conditions -= 1;
        self.registers.merge(fork);
        result
    }

    fn unreachable(
        &mut self,
        mut dead: impl Iterator<Item = ExpressionId>,
        text: &str,
        selector: ExpressionId,
        fact: Fact,
        why: impl Fn() -> String,
    ) {
        let program = self.program;
        let Some(first) = dead.next() else { return };
        let span = program[first].span.to(program[dead.last().unwrap_or(first)].span);
        self.report(&rules::UNREACHABLE_CODE, span, &[fact], || {
            Message::new(text).label("never runs").related(program[selector].span, why()).never_runs(span)
        });
    }
}

/// The iterations of one `feoir`: a single node with an edge to itself. Its state is the registers
/// that the body sets.
struct Loop<'l, 'p, 'f> {
    inference: &'l mut Inference<'p, 'f>,
    call: ExpressionId,
    slots: &'l [u32],
}

impl Loop<'_, '_, '_> {
    fn read(&self) -> Vec<Fact> {
        self.slots.iter().map(|&slot| self.inference.registers.get(slot)).collect()
    }

    fn run(&mut self, facts: &[Fact]) {
        for (&slot, &fact) in self.slots.iter().zip(facts) {
            self.inference.registers.set(slot, fact);
        }
        self.inference.body(self.call);
    }
}

impl Analysis for Loop<'_, '_, '_> {
    type State = Vec<Fact>;

    fn transfer(&mut self, node: usize, facts: &Vec<Fact>, edges: &mut Edges<Vec<Fact>>) {
        let size = self.inference.program.subtree(self.call).len();
        self.inference.registers.spend(size);
        if !self.inference.registers.has_given_up() {
            self.run(facts);
            edges.send(node, self.read());
        }
    }

    fn join(&mut self, known: &mut Vec<Fact>, arriving: Vec<Fact>) -> bool {
        let mut changed = false;
        for (known, arriving) in known.iter_mut().zip(arriving) {
            let wider = known.widen(arriving);
            changed |= std::mem::replace(known, wider) != wider;
        }
        changed
    }
}
