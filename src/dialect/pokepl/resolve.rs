//! Builds the program from the tree, and reports the names and forms that make it invalid.
//!
//! A statement with any fault is left out of the program, which then is not run.

use std::cell::OnceCell;

use rustc_hash::{FxHashMap, FxHashSet};

use super::kind::{Kind, Node, Token, Tree, binary_parts};
use super::lex::{number_value, string_content};
use super::names::{Function, On, Unary, Variable};
use super::program::{
    Action, Arithmetic, Block, Comparison, Condition, ConditionId, Expression, ExpressionId, Program,
    Statement, Target, Term, Test, Type,
};
use super::rules;
use crate::diagnostic::{Findings, Fix, Message, Scope, near_misses, one_of};
use crate::pokedex::{NameKey, game_move};
use crate::source::Span;

pub(super) fn resolve(tree: &Tree<'_>, findings: &mut Findings<'_>) -> Program {
    let has_syntax_errors = tree.errors().next().is_some();
    let mut resolver = Resolver {
        tree,
        findings,
        program: Program {
            expressions: Vec::with_capacity(tree.tokens().kinds.len() / 2),
            ..Program::default()
        },
        has_syntax_errors,
        declared: OnceCell::new(),
        variables: FxHashMap::default(),
    };
    let body = resolver.statements(tree.root(), false);
    Program { body, ..resolver.program }
}

struct Resolver<'a, 'f> {
    tree: &'a Tree<'a>,
    findings: &'a mut Findings<'f>,
    program: Program,
    has_syntax_errors: bool,
    /// The names after `WILD`, misspelt ones too. Only a program with an unknown name needs them.
    declared: OnceCell<FxHashSet<NameKey>>,
    /// The spellings that were found to be faultless.
    variables: FxHashMap<Spelling, Variable>,
}

/// The bytes of a short name as one integer, which is quicker to hash and to compare.
#[derive(PartialEq, Eq, Hash)]
struct Spelling(u128);

impl Spelling {
    /// `None` for a long name, and near the end of the text.
    fn at(text: &str, span: Span) -> Option<Self> {
        let bytes = text.as_bytes()[span.start as usize..].first_chunk()?;
        u128::from_le_bytes(*bytes).checked_shl(128_u32.checked_sub(8 * (span.end - span.start))?).map(Self)
    }
}

impl<'a> Resolver<'a, '_> {
    fn statements(&mut self, parent: Node<'a>, mut in_loop: bool) -> Vec<Statement> {
        let has_error = self.has_syntax_errors;
        let resolve = |node: Node<'a>| {
            // A line that is no statement may be a misspelt `BATTLE`.
            in_loop |= node.kind() == Kind::Error;
            self.statement(node, in_loop)
        };
        let lines = parent.children().filter(|node| !matches!(node.kind(), Kind::Header | Kind::End));
        let mut statements = Vec::with_capacity(if has_error { 0 } else { lines.clone().count() });
        statements.extend(lines.filter_map(resolve));
        statements
    }

    fn statement(&mut self, node: Node<'a>, in_loop: bool) -> Option<Statement> {
        let mut tokens = node.tokens();
        let first = tokens.next()?;
        let action = match node.kind() {
            Kind::Block => return self.block(node, in_loop),
            _ if self.has_error(node) => return None,
            Kind::Declaration => {
                let target = self.target(tokens.next()?)?;
                if tokens.next()?.kind() == Kind::Appeared {
                    Action::Appear(target)
                } else {
                    Action::Faint(target)
                }
            }
            Kind::Assignment => self.assignment(first, node.children().next()?)?,
            Kind::Increment => Action::LevelUp(self.target(first)?),
            Kind::Call => self.call(first, tokens.nth(1)?, node.children().next())?,
            Kind::Jump => self.jump(first, in_loop)?,
            _ => return None,
        };
        Some(Statement { span: node.span(), action })
    }

    /// Whether the line has a syntax error, after which anything more would be a guess.
    fn has_error(&self, line: Node<'a>) -> bool {
        self.has_syntax_errors
            && (line.kind() == Kind::Error || line.descendants().any(|node| node.kind() == Kind::Error))
    }

    fn block(&mut self, node: Node<'a>, in_loop: bool) -> Option<Statement> {
        let header = node.children().next()?;
        let repeats = header.tokens().next()?.kind() != Kind::Is;
        let test = header.children().next().filter(|_| !self.has_error(header));
        let condition = test.and_then(|test| self.condition(test));
        let body = self.statements(node, in_loop || repeats).into();
        let block = Block { condition: condition?, body, end: node.span().end };
        Some(Statement {
            span: header.span(),
            action: if repeats { Action::Battle(block) } else { Action::Is(block) },
        })
    }

    fn jump(&mut self, keyword: Token<'a>, in_loop: bool) -> Option<Action> {
        let action = if keyword.kind() == Kind::Fight { Action::Fight } else { Action::Run };
        if !in_loop {
            self.findings.report(&rules::OUTSIDE_BATTLE, keyword.span(), || {
                let purpose =
                    if keyword.kind() == Kind::Fight { "starts the next round of" } else { "leaves" };
                Message::new(format!("{} is outside any BATTLE", action.name()))
                    .help(format!("{} {purpose} the BATTLE that it stands in", action.name()))
            });
        }
        in_loop.then_some(action)
    }

    fn assignment(&mut self, setter: Token<'a>, source: Node<'a>) -> Option<Action> {
        let wanted = if setter.kind() == Kind::Level { Type::Number } else { Type::String };
        let name = setter.next()?;
        let (target, value) = (self.target(name), self.value(source));
        if name.next()?.kind() != Kind::Like {
            self.check_bare_literal(setter, wanted, source, value?);
        }
        Some(Action::Assign { target: target?, wanted, value: value? })
    }

    fn check_bare_literal(&mut self, setter: Token<'a>, wanted: Type, source: Node<'a>, value: ExpressionId) {
        let span = source.span();
        match (source.kind(), self.program[value].term, wanted) {
            (Kind::Atom, Term::Number(_), Type::Number) | (Kind::Atom, Term::String(_), Type::String) => {}
            (Kind::Atom, Term::Number(_) | Term::String(_), _) => {
                self.findings.report(&rules::WRONG_LITERAL, span, || {
                    let (found, other) = (wanted.other().noun(), wanted.other().setter());
                    Message::new(format!("{} takes {}, but this is {found}", wanted.setter(), wanted.noun()))
                        .help(format!("{other} assigns {found}"))
                        .fix(Fix::unsafe_edit(format!("write {other}"), setter.span(), other))
                });
            }
            _ => self.findings.report(&rules::MISSING_LIKE, span, || {
                let is_spaced = self.tree.text()[..span.start as usize].ends_with(char::is_whitespace);
                let like = if is_spaced { "LIKE " } else { " LIKE " };
                Message::new(format!("{} needs LIKE before a variable or an expression", wanted.setter()))
                    .help("only a literal can follow the name directly")
                    .fix(Fix::safe_edit("add LIKE", Span::empty_at(span.start), like))
            }),
        }
    }

    fn call(&mut self, user: Token<'a>, name: Token<'a>, argument: Option<Node<'a>>) -> Option<Action> {
        let (target, function) = (self.target(user), self.function(name, argument));
        let argument = match argument {
            Some(node) => Some(self.value(node)?),
            None => None,
        };
        let target = target?;
        let mut own_value = || self.push_expression(target.span, Term::Variable(target.variable));
        Some(match function? {
            Function::Unary(function) => {
                Action::Apply { target, function, argument: argument.unwrap_or_else(own_value) }
            }
            Function::Growl => Action::Growl(own_value()),
            Function::Substitute => Action::Substitute(target),
            Function::Roar => Action::Roar { content: own_value(), path: argument? },
        })
    }

    fn function(&mut self, name: Token<'a>, argument: Option<Node<'a>>) -> Option<Function> {
        let Some(function) = Function::named(name.text()) else {
            self.findings.report(&rules::UNKNOWN_FUNCTION, name.span(), || {
                let names = Function::ALL.map(Function::name).into_iter();
                let near = near_misses(name.text(), names.filter(|_| game_move(name.text()).is_none()));
                Function::explain_unknown(name.text()).respell(name.span(), name.text(), &near)
            });
            return None;
        };
        match (function.on(), argument) {
            (On::Required, None) => self.findings.report(&rules::MISSING_ON, name.span(), || {
                let (what, example) = match function {
                    Function::Unary(Unary::Metronome) => ("the highest number", "6"),
                    _ => ("the name of a file", "\"notes.txt\""),
                };
                Message::new(format!("{} needs ON and {what}", function.name()))
                    .help(format!("for example, `{} ON {example}`", function.name()))
            }),
            (On::Never, Some(argument)) => {
                let clause = name.next()?.span().to(argument.span());
                self.findings.report(&rules::SURPLUS_ON, clause, || {
                    let removal = Span::new(name.span().end, clause.end);
                    Message::new(format!("{} takes no ON", function.name()))
                        .help("it works on the Pokémon that uses it")
                        .fix(Fix::unsafe_edit("remove ON and its value", removal, ""))
                });
            }
            _ => return Some(function),
        }
        None
    }

    fn target(&mut self, name: Token<'a>) -> Option<Target> {
        let span = name.span();
        let known = Spelling::at(self.tree.text(), span).and_then(|spelling| self.variables.get(&spelling));
        Some(Target { variable: known.copied().or_else(|| self.look_up(name))?, span })
    }

    #[cold]
    fn look_up(&mut self, name: Token<'a>) -> Option<Variable> {
        let (text, span) = (name.text(), name.span());
        let key = NameKey::of(text);
        let Some(variable) = key.and_then(Variable::with_key) else {
            self.findings.report(&rules::UNKNOWN_NAME, span, || {
                let declared = self.declared.get_or_init(|| declared_names(self.tree));
                let is_declared = |name: &str| NameKey::of(name).is_some_and(|key| declared.contains(&key));
                Message::new(Variable::explain_unknown(text))
                    .help("a variable has the name of a Pokémon from Bulbasaur to Mew")
                    .respell(span, text, &Variable::near_misses(text))
                    // Two declarations must not become one.
                    .safe_only_if(|fix| !(is_declared(text) && is_declared(&fix.edits()[0].text)))
            });
            return None;
        };
        // With `--portable` the old spelling is the right one, since the original reads no other.
        if key == Some(Variable::OLD_SPELLING) && !self.findings.covers(Scope::Portability) {
            self.findings.report(&rules::OLD_SPELLING, span, || {
                Message::new("VENAUSAUR is the original implementation's spelling of VENUSAUR")
                    .did_you_mean(span, &["VENUSAUR"])
            });
        } else {
            self.variables.extend(Spelling::at(self.tree.text(), span).map(|spelling| (spelling, variable)));
        }
        Some(variable)
    }

    fn value(&mut self, node: Node<'a>) -> Option<ExpressionId> {
        let term = match node.kind() {
            Kind::Group => return self.value(node.children().next()?),
            Kind::Atom => self.atom(node.tokens().next()?)?,
            Kind::Binary => {
                let (left, operator, right) = binary_parts(self.tree, node)?;
                let arithmetic = match operator.kind() {
                    Kind::With => Some(Arithmetic::With),
                    Kind::Less => Some(Arithmetic::Less),
                    Kind::By => Some(Arithmetic::By),
                    Kind::Over => Some(Arithmetic::Over),
                    Kind::Join => None,
                    _ => return self.misplaced_condition(node),
                };
                let (left, right) = self.value(left).zip(self.value(right))?;
                arithmetic.map_or(Term::Join(left, right), |operator| Term::Arithmetic(operator, left, right))
            }
            _ => return self.misplaced_condition(node),
        };
        Some(self.push_expression(node.span(), term))
    }

    fn atom(&mut self, token: Token<'a>) -> Option<Term> {
        Some(match token.kind() {
            Kind::Number => Term::Number(number_value(token.text())),
            Kind::String => {
                let Program { strings, string_pool, .. } = &mut self.program;
                let start = string_pool.len() as u32;
                string_pool.push_str(string_content(token.text()));
                strings.push(start..string_pool.len() as u32);
                Term::String(strings.len() as u32 - 1)
            }
            _ => Term::Variable(self.target(token)?.variable),
        })
    }

    fn misplaced_condition(&mut self, node: Node<'a>) -> Option<ExpressionId> {
        self.findings.report(&rules::MISPLACED_CONDITION, node.span(), || {
            let next = self.tree.token(node.token_range().end);
            if next.is_some_and(|next| next.kind().starts_comparison()) {
                Message::new("comparisons do not chain")
                    .label("this is a condition, which cannot be compared again")
                    .help("write two comparisons with AND between them")
            } else {
                Message::new("expected a number or a string, but this is a condition")
                    .help("a condition can only follow IS or BATTLE")
            }
        });
        None
    }

    fn condition(&mut self, node: Node<'a>) -> Option<ConditionId> {
        let test = match node.kind() {
            Kind::Group => return self.condition(node.children().next()?),
            Kind::Negation => Test::Not(self.condition(node.children().next()?)?),
            Kind::Binary => {
                let (left, operator, right) = binary_parts(self.tree, node)?;
                if let Some(comparison) = comparison_at(operator) {
                    let (left, right) = self.value(left).zip(self.value(right))?;
                    Test::Compare(comparison, left, right)
                } else if matches!(operator.kind(), Kind::And | Kind::Or) {
                    let (left, right) = self.condition(left).zip(self.condition(right))?;
                    if operator.kind() == Kind::And { Test::And(left, right) } else { Test::Or(left, right) }
                } else {
                    return self.misplaced_value(node);
                }
            }
            _ => return self.misplaced_value(node),
        };
        self.program.conditions.push(Condition { span: node.span(), test });
        Some(ConditionId(self.program.conditions.len() as u32 - 1))
    }

    fn misplaced_value(&mut self, node: Node<'a>) -> Option<ConditionId> {
        self.findings.report(&rules::MISPLACED_VALUE, node.span(), || {
            Message::new("expected a condition, but this is a value")
                .help(format!("compare it with {}", one_of(&Comparison::ALL.map(Comparison::name))))
        });
        None
    }

    fn push_expression(&mut self, span: Span, term: Term) -> ExpressionId {
        self.program.expressions.push(Expression { span, term });
        ExpressionId(self.program.expressions.len() as u32 - 1)
    }
}

fn declared_names(tree: &Tree<'_>) -> FxHashSet<NameKey> {
    let declarations = tree.nodes().filter(|node| node.kind() == Kind::Declaration);
    declarations.filter_map(|node| NameKey::of(node.token(Kind::Word)?.text())).collect()
}

/// The comparison whose first word is `operator`.
fn comparison_at(operator: Token<'_>) -> Option<Comparison> {
    Some(match (operator.kind(), operator.next().map(Token::kind)) {
        (Kind::Same, Some(Kind::Name)) => Comparison::SameName,
        (Kind::Same, Some(Kind::Level)) => Comparison::SameLevel,
        (Kind::Same, _) => Comparison::Same,
        (Kind::Stronger, _) => Comparison::Stronger,
        (Kind::Weaker, _) => Comparison::Weaker,
        _ => return None,
    })
}
