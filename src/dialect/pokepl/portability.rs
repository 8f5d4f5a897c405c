//! What the original interpreter refuses, or runs differently.

use super::kind::{Kind, Node, Token, Tree, binary_parts};
use super::lex::string_content;
use super::names::{Function, Unary, Variable};
use super::program::{Action, Program, Statement, Type};
use super::rules::NOT_PORTABLE;
use crate::diagnostic::{Edit, Findings, Fix, Message};
use crate::pokedex::NameKey;
use crate::source::Span;

pub(super) fn check(tree: &Tree<'_>, program: &Program, findings: &mut Findings<'_>) {
    let mut is_given_a_number = [false; Variable::COUNT];
    mark_numbers(&program.body, &mut is_given_a_number);
    for token in tree.root().tokens() {
        if let Some(difference) = difference_at(token, &is_given_a_number) {
            findings.report(&NOT_PORTABLE, token.span(), || original(difference));
        }
    }
    for node in tree.nodes() {
        if node.kind() == Kind::Group {
            check_group(tree, node, findings);
        } else if relies_on_precedence(tree, node) {
            findings.report(&NOT_PORTABLE, node.span(), || {
                original("may apply these operators in another order")
                    .help("group them, as in `(-a BY b-) WITH c`")
            });
        }
    }
}

fn original(difference: &str) -> Message {
    Message::new(format!("the original interpreter {difference}"))
}

fn difference_at(token: Token<'_>, is_given_a_number: &[bool]) -> Option<&'static str> {
    let text = token.text();
    Some(match token.kind() {
        Kind::Leveled => "lacks LEVELED UP",
        Kind::Fight => "lacks FIGHT",
        Kind::Run => "lacks RUN",
        Kind::Same if token.next()?.kind() == Kind::As => "has only SAME NAME AS and SAME LEVEL AS",
        Kind::Number if text.starts_with('-') => "has no negative literals",
        Kind::String if !text.starts_with(['"', '\'']) => "does not know curly quotes",
        Kind::String if string_content(text).contains(['"', '\'']) => "drops the quotes inside a string",
        Kind::Word if token.follows(Kind::Used) => {
            let is_number = |name: Token<'_>| {
                Variable::named(name.text()).is_some_and(|variable| is_given_a_number[variable.index()])
            };
            match Function::named(text)? {
                Function::Roar => "lacks ROAR",
                Function::Unary(Unary::Mimic) => "lacks MIMIC",
                Function::Unary(Unary::Clamp) => "rounds a half to the even number",
                Function::Unary(Unary::Transform) => "writes a whole number with `.0`",
                Function::Growl if is_number(token.previous()?.previous()?) => {
                    "prints a whole number with `.0`"
                }
                Function::Substitute => "prints a prompt to standard output before it reads",
                _ => return None,
            }
        }
        Kind::Word if NameKey::of(text) == Some(NameKey::literal("VENUSAUR")) => "spells this VENAUSAUR",
        _ => return None,
    })
}

fn mark_numbers(statements: &[Statement], is_given_a_number: &mut [bool]) {
    for statement in statements {
        match &statement.action {
            Action::Is(block) | Action::Battle(block) => mark_numbers(&block.body, is_given_a_number),
            Action::Assign { target, wanted: Type::Number, .. } => {
                is_given_a_number[target.variable.index()] = true;
            }
            Action::Apply { target, function, .. } if function.gives() == Type::Number => {
                is_given_a_number[target.variable.index()] = true;
            }
            _ => {}
        }
    }
}

fn check_group(tree: &Tree<'_>, group: Node<'_>, findings: &mut Findings<'_>) {
    let (spans, tokens) = (&tree.tokens().spans, group.token_range());
    let gap_before = |index: u32| Span::new(spans[index as usize - 1].end, spans[index as usize].start);
    let gaps = [tokens.start + 1, tokens.end - 1].map(gap_before);
    if gaps.iter().any(|gap| gap.start < gap.end) {
        findings.report(&NOT_PORTABLE, group.span(), || {
            let edits = gaps.map(|gap| Edit::new(gap, "")).into();
            original("fails on a group with spaces inside `(-` and `-)`")
                .fix(Fix::safe_edits("remove the spaces", edits))
        });
    }
}

/// Whether a calculation or a logical operator has another as its operand, and their order matters.
fn relies_on_precedence(tree: &Tree<'_>, node: Node<'_>) -> bool {
    let operator = |node: Node<'_>| match node.kind() {
        Kind::Negation => Some(Kind::Not),
        Kind::Binary => binary_parts(tree, node).map(|(_, operator, _)| operator.kind()),
        _ => None,
    };
    let is_arithmetic = |kind| matches!(kind, Kind::With | Kind::Less | Kind::By | Kind::Over);
    let is_logical = |kind| matches!(kind, Kind::And | Kind::Or | Kind::Not);
    operator(node).is_some_and(|outer| {
        node.children().filter_map(operator).any(|inner| {
            let are_same_family = [is_arithmetic, is_logical].iter().any(|is| is(outer) && is(inner));
            are_same_family && (inner != outer || matches!(outer, Kind::Less | Kind::Over))
        })
    })
}
