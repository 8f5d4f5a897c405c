//! Follows what each variable can be: undeclared, empty, a number or a string.
//!
//! After a step, only the states in which it succeeds are left. A variable with none left gets no
//! more findings, so one mistake gives one finding.

use std::cell::LazyCell;
use std::rc::Rc;

use super::constant::Constants;
use super::graph::Graph;
use super::path::Paths;
use crate::diagnostic::Findings;
use crate::dialect::pokepl::names::Variable;
use crate::dialect::pokepl::program::{
    Action, Arithmetic, ConditionId, ExpressionId, Program, Statement, Term, Test, Type,
};
use crate::flow::{Analysis, Edges, solve};
use crate::source::Span;

/// A set of the states below.
pub(super) type States = u8;
pub(super) const UNDECLARED: States = 1;
pub(super) const EMPTY: States = 2;
/// A number that is known to be 0.
const ZERO: States = 4;
const ANY_NUMBER: States = 8;
pub(super) const NUMBER: States = ZERO | ANY_NUMBER;
pub(super) const STRING: States = 16;
const VALUE: States = NUMBER | STRING;
const DECLARED: States = EMPTY | VALUE;

/// By [`Variable::index`].
pub(super) type Facts = [States; Variable::COUNT];

/// An operation that can fail.
pub(super) struct Problem {
    pub(super) fault: Fault,
    pub(super) span: Span,
    /// The variable at fault, and its states that are.
    pub(super) cause: Option<(Variable, States)>,
    /// The operation, if it fails whenever it is reached.
    pub(super) always_fails: Option<Span>,
}

#[derive(Clone, Copy)]
pub(super) enum Fault {
    Undeclared,
    DeclaredTwice,
    NoValue,
    WrongType { operation: &'static str, wanted: Type },
    DivisionByZero,
}

/// Gives the steps that it reported, in order.
pub(super) fn check(program: &Program, graph: &Graph<'_>, findings: &mut Findings<'_>) -> Vec<usize> {
    const VISITS: usize = 64;
    let entry = [(0, Rc::new([UNDECLARED; Variable::COUNT]))];
    let mut forward = Forward { program, graph, can_fail: vec![false; graph.blocks.len()] };
    let mut reported_steps = Vec::new();
    let Some(solution) = solve(&mut forward, graph.blocks.len(), entry, graph.budget(VISITS)) else {
        findings.give_up();
        return reported_steps;
    };
    let paths = LazyCell::new(|| Paths::new(program, graph, &solution));
    let mut problems = Vec::new();
    for (block, facts) in solution.iter().enumerate().filter(|&(block, _)| forward.can_fail[block]) {
        let Some(mut facts) = facts.as_deref().copied() else { continue };
        for step in graph.steps_of(block) {
            Step::run(program, graph.steps[step], &mut facts, &mut problems);
            reported_steps.extend((!problems.is_empty()).then_some(step));
            for mut problem in problems.drain(..) {
                // These facts are those of later rounds, and the first one succeeds.
                problem.always_fails.take_if(|_| graph.blocks[block].holds_on_entry);
                findings.report(problem.fault.rule(), problem.span, || {
                    paths.explain(problem.message(), &problem, block, step)
                });
            }
        }
    }
    reported_steps
}

/// The state of its target after a step that succeeds.
pub(super) fn result_of(action: &Action, program: &Program) -> States {
    match *action {
        Action::Appear(_) => EMPTY,
        Action::Faint(_) => UNDECLARED,
        Action::Assign { wanted: Type::Number, value, .. } if is_zero(value, program) => ZERO,
        Action::Assign { wanted: Type::String, .. } | Action::Substitute(_) => STRING,
        Action::Apply { function, .. } if function.gives() == Type::String => STRING,
        _ => ANY_NUMBER,
    }
}

fn is_zero(value: ExpressionId, program: &Program) -> bool {
    Constants::of_literals(program).number(value) == Some(0.0)
}

struct Forward<'a> {
    program: &'a Program,
    graph: &'a Graph<'a>,
    /// For each block, whether its latest visit met a problem.
    can_fail: Vec<bool>,
}

impl Analysis for Forward<'_> {
    /// Most blocks leave every variable as it was, and so share their facts with the next.
    type State = Rc<Facts>;

    fn transfer(&mut self, block: usize, before: &Rc<Facts>, edges: &mut Edges<Rc<Facts>>) {
        let (mut facts, mut problems) = (**before, Vec::new());
        self.can_fail[block] = false;
        for statement in &self.graph.steps[self.graph.steps_of(block)] {
            Step::run(self.program, statement, &mut facts, &mut problems);
            self.can_fail[block] |= !problems.is_empty();
            problems.clear();
        }
        let after = if facts == **before { Rc::clone(before) } else { Rc::new(facts) };
        self.graph.feasible_exits(block).for_each(|exit| edges.send(exit, Rc::clone(&after)));
    }

    fn join(&mut self, known: &mut Rc<Facts>, arriving: Rc<Facts>) -> bool {
        if Rc::ptr_eq(known, &arriving) {
            return false;
        }
        let either: Facts = std::array::from_fn(|variable| known[variable] | arriving[variable]);
        let has_changed = either != **known;
        if has_changed {
            *known = if either == *arriving { arriving } else { Rc::new(either) };
        }
        has_changed
    }

    fn cost(&self, block: usize, _: &Rc<Facts>) -> usize {
        self.graph.blocks[block].cost as usize
    }
}

/// One step, run on sets of states in the order that the interpreter runs it on values.
struct Step<'a> {
    program: &'a Program,
    facts: &'a mut Facts,
    problems: &'a mut Vec<Problem>,
}

impl Step<'_> {
    fn run(program: &Program, statement: &Statement, facts: &mut Facts, problems: &mut Vec<Problem>) {
        let mut step = Step { program, facts, problems };
        let (span, action) = (statement.span, &statement.action);
        if let Some(target) = action.target() {
            let (needed, fault) = match action {
                Action::Appear(_) => (UNDECLARED, Fault::DeclaredTwice),
                _ => (DECLARED, Fault::Undeclared),
            };
            step.require(target.variable, needed, fault, target.span, span);
        }
        step.operands(action, span);
        if let Some(target) = action.target()
            && facts[target.variable.index()] != 0
        {
            facts[target.variable.index()] = result_of(action, program);
        }
    }

    fn operands(&mut self, action: &Action, span: Span) {
        let operation = action.name();
        match *action {
            Action::Assign { wanted, value, .. } => self.take(&[value], Some(wanted), operation, span),
            Action::LevelUp(target) => {
                let wrong_type = Fault::WrongType { operation, wanted: Type::Number };
                self.require(target.variable, VALUE, Fault::NoValue, target.span, span);
                self.require(target.variable, NUMBER, wrong_type, target.span, span);
            }
            Action::Apply { function, argument, .. } => {
                self.take(&[argument], function.takes(), operation, span);
            }
            Action::Growl(user) => self.evaluate(user),
            Action::Roar { content, path } => {
                self.evaluate(content);
                self.take(&[path], Some(Type::String), operation, span);
            }
            Action::Is(ref block) | Action::Battle(ref block) => self.test(block.condition),
            Action::Appear(_) | Action::Faint(_) | Action::Substitute(_) | Action::Fight | Action::Run => {}
        }
    }

    fn test(&mut self, id: ConditionId) {
        let condition = self.program[id];
        match condition.test {
            Test::Compare(comparison, left, right) => {
                self.take(&[left, right], comparison.takes(), comparison.name(), condition.span);
            }
            Test::Not(inner) => self.test(inner),
            Test::And(left, right) | Test::Or(left, right) => {
                self.test(left);
                let decisive = matches!(condition.test, Test::Or(..));
                if Constants::of_literals(self.program).truth(left) != Some(decisive) {
                    // The right side may be skipped, so its success proves nothing.
                    Step { program: self.program, facts: &mut self.facts.clone(), problems: self.problems }
                        .test(right);
                }
            }
        }
    }

    fn evaluate(&mut self, id: ExpressionId) {
        let span = self.program[id].span;
        match self.program[id].term {
            Term::Number(_) | Term::String(_) => {}
            Term::Variable(variable) => {
                self.require(variable, DECLARED, Fault::Undeclared, span, span);
                self.require(variable, VALUE, Fault::NoValue, span, span);
            }
            Term::Join(left, right) => self.take(&[left, right], Some(Type::String), "JOIN", span),
            Term::Arithmetic(operator, left, right) => {
                self.take(&[left, right], Some(Type::Number), operator.name(), span);
                if operator == Arithmetic::Over {
                    self.divide_by(right, span);
                }
            }
        }
    }

    fn divide_by(&mut self, divisor: ExpressionId, division: Span) {
        let cause = match self.program[divisor].term {
            Term::Variable(variable) if self.facts[variable.index()] == ZERO => Some((variable, ZERO)),
            _ if is_zero(divisor, self.program) => None,
            _ => return,
        };
        self.problems.push(Problem {
            fault: Fault::DivisionByZero,
            span: division,
            cause,
            always_fails: Some(division),
        });
    }

    /// Evaluates the operands of the operation at `whole`, then checks their types.
    fn take(
        &mut self,
        operands: &[ExpressionId],
        wanted: Option<Type>,
        operation: &'static str,
        whole: Span,
    ) {
        for &operand in operands {
            self.evaluate(operand);
        }
        let Some(wanted) = wanted else { return };
        let fault = Fault::WrongType { operation, wanted };
        for operand in operands.iter().map(|&operand| self.program[operand]) {
            match (operand.term, wanted) {
                (Term::Variable(variable), Type::Number) => {
                    self.require(variable, NUMBER, fault, operand.span, whole);
                }
                (Term::Variable(variable), Type::String) => {
                    self.require(variable, STRING, fault, operand.span, whole);
                }
                (Term::Number(_) | Term::Arithmetic(..), Type::Number)
                | (Term::String(_) | Term::Join(..), Type::String) => {}
                _ => self.problems.push(Problem {
                    fault,
                    span: operand.span,
                    cause: None,
                    always_fails: Some(whole),
                }),
            }
        }
    }

    #[inline]
    fn require(&mut self, variable: Variable, needed: States, fault: Fault, span: Span, operation: Span) {
        let states = &mut self.facts[variable.index()];
        let failing = *states & !needed;
        if failing != 0 {
            *states &= needed;
            let always_fails = (*states == 0).then_some(operation);
            self.problems.push(Problem { fault, span, cause: Some((variable, failing)), always_fails });
        }
    }
}
