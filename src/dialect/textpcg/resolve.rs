//! Builds the program from the tree, and reports whatever makes a script invalid.

use rustc_hash::FxHashMap;

use super::functions::{Action, FunctionId};
use super::grammar::{Argument, arguments, function_name, nodes_of, statement_groups, statements};
use super::kind::{Kind, Node, Token, Tree};
use super::lex::unquote;
use super::program::{Expression, Operation, Place, Program};
use super::variables::{Owner, Variable, without_global};
use super::{idioms, invalid, rules};
use crate::diagnostic::{Findings, Message};
use crate::source::{Span, abridge};

pub(super) fn resolve<'t>(tree: &'t Tree<'t>, findings: &mut Findings<'_>) -> Program {
    let mut resolver = Resolver { tree, findings, program: Program::default(), slots: FxHashMap::default() };
    if tree.errors().next().is_none() {
        statements(tree).for_each(|statement| _ = resolver.call(statement));
    } else {
        // What else seems wrong in a statement with a syntax error mostly follows from that.
        let is_whole = |group: &Vec<Node<'_>>| nodes_of(group).all(|node| node.kind() == Kind::Call);
        statement_groups(tree).filter(is_whole).flatten().for_each(|statement| _ = resolver.call(statement));
    }
    resolver.program
}

/// Stands for what cannot be resolved. Such a program is neither checked nor run.
const INVALID: Operation = Operation::Bool(false);

struct Resolver<'t, 'r, 'f> {
    tree: &'t Tree<'t>,
    findings: &'r mut Findings<'f>,
    program: Program,
    slots: FxHashMap<i32, u32>,
}

impl<'t> Resolver<'t, '_, '_> {
    /// Returns whether the call has the wrong number of arguments. A misplaced `)` causes that, and then
    /// explains a wrong number in the outer call too.
    fn call(&mut self, call: Node<'t>) -> bool {
        let index = self.program.expressions.len();
        self.push(INVALID, call.span());
        let Some(name) = function_name(call) else { return false };
        let Some(id) = FunctionId::named(name.text()) else {
            self.unknown_call(call, name);
            return false;
        };
        let mut rest = arguments(self.tree, call);
        let mut count = 0;
        // Once one mistake may explain the number of arguments, that number is not reported too.
        let mut is_count_explained = false;
        let operation = match id.row().action {
            action @ (Action::Get | Action::Set) => {
                let access = if matches!(action, Action::Get) { Operation::Get } else { Operation::Set };
                let place = rest.next().inspect(|_| count += 1).and_then(|place| self.place(place));
                is_count_explained = count == 1 && place.is_none();
                place.map_or(INVALID, access)
            }
            _ => Operation::Call(id),
        };
        for argument in rest {
            count += 1;
            match argument {
                Argument::Call(inner) => is_count_explained |= self.call(inner),
                Argument::Atom(name) if name.kind() == Kind::Name => {
                    if Variable::named(name.text()).is_some() {
                        self.findings
                            .report(&rules::BARE_NAME, name.span(), || invalid::variable_without_get(name));
                    } else if !std::mem::replace(&mut is_count_explained, true) {
                        self.bare_words(name);
                    }
                }
                Argument::Atom(token) => {
                    let literal = self.literal(token);
                    self.push(literal.unwrap_or(INVALID), token.span());
                }
            }
        }
        let end = self.program.expressions.len() as u32;
        self.program.expressions[index] = Expression { operation, span: call.span(), end };
        if id.row().arity().contains(&count) {
            return false;
        }
        if !is_count_explained {
            let given = || arguments(self.tree, call).collect::<Vec<_>>();
            self.findings
                .report(&rules::ARGUMENT_COUNT, call.span(), || invalid::argument_count(id.row(), &given()));
        }
        true
    }

    fn unknown_call(&mut self, call: Node<'t>, name: Token<'t>) {
        let given = || arguments(self.tree, call).collect::<Vec<_>>();
        self.findings.report(&rules::UNKNOWN_NAME, name.span(), || invalid::unknown_function(name, &given()));
        // The parentheses inside a form of another language, such as `(define (f x) …)`, need not be calls.
        if idioms::advice_for(name.text()).is_none() {
            call.children().for_each(|inner| _ = self.call(inner));
        }
    }

    /// Reports `first` and the names that follow it as one mistake.
    fn bare_words(&mut self, first: Token<'t>) {
        let is_word =
            |token: &Token<'_>| token.kind() == Kind::Name && Variable::named(token.text()).is_none();
        let last =
            std::iter::successors(Some(first), |word| word.next().filter(is_word)).last().unwrap_or(first);
        self.findings
            .report(&rules::BARE_NAME, first.span().to(last.span()), || invalid::bare_words(first, last));
    }

    fn push(&mut self, operation: Operation, span: Span) {
        let end = self.program.expressions.len() as u32 + 1;
        self.program.expressions.push(Expression { operation, span, end });
    }

    fn literal(&mut self, token: Token<'t>) -> Option<Operation> {
        let text = token.text();
        match token.kind() {
            Kind::Integer => self.integer(token).map(Operation::Int),
            Kind::Float => {
                let float = text.parse().ok().filter(|float: &f32| float.is_finite());
                if float.is_none() {
                    self.too_large(token, "float", "the largest float is about 3.4e38");
                }
                float.map(Operation::Float)
            }
            Kind::Boolean => Some(Operation::Bool(text.eq_ignore_ascii_case("true"))),
            Kind::String => {
                let Program { strings, string_spans, .. } = &mut self.program;
                let start = strings.len();
                unquote(text, strings);
                string_spans.push(Span::from(start..strings.len()));
                Some(Operation::Text(string_spans.len() as u32 - 1))
            }
            _ => None,
        }
    }

    fn integer(&mut self, token: Token<'t>) -> Option<i32> {
        let integer = token.text().parse().ok();
        if integer.is_none() {
            self.too_large(token, "integer", "integers run from -2147483648 to 2147483647");
        }
        integer
    }

    fn too_large(&mut self, literal: Token<'t>, type_name: &str, range: &str) {
        self.findings.report(&rules::LITERAL_TOO_LARGE, literal.span(), || {
            Message::new(format!("`{}` does not fit a 32-bit {type_name}", abridge(literal.text())))
                .note(range)
        });
    }

    fn place(&mut self, place: Argument<'t>) -> Option<Place> {
        match place {
            Argument::Atom(token) if token.kind() == Kind::Integer => {
                let number = self.integer(token)?;
                let registers = &mut self.program.registers;
                Some(Place::Register(*self.slots.entry(number).or_insert_with(|| {
                    registers.push(number);
                    registers.len() as u32 - 1
                })))
            }
            Argument::Atom(name) if name.kind() == Kind::Name => self.variable(name).map(Place::Variable),
            _ => {
                self.findings
                    .report(&rules::INVALID_PLACE, place.span(), || invalid::invalid_place(self.tree, place));
                None
            }
        }
    }

    fn variable(&mut self, name: Token<'t>) -> Option<Variable> {
        let (variable, span) = (Variable::named(name.text()), name.span());
        if variable.is_none() {
            match Owner::named(without_global(name.text()).trim_end_matches('.')) {
                Some(owner) => {
                    self.findings.report(&rules::MISSING_FIELD, span, || invalid::missing_field(name, owner));
                }
                None => self.findings.report(&rules::UNKNOWN_NAME, span, || invalid::unknown_variable(name)),
            }
        }
        variable
    }
}
