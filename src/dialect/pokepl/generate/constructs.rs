//! The constructs of PokePL, and which of them a program has.

use super::spelling::Piece;
use crate::dialect::generate::Vocabulary;
use crate::dialect::generate::common::{self, present};
use crate::dialect::pokepl::interpret;
use crate::dialect::pokepl::kind::{Kind, Tree};
use crate::dialect::pokepl::program::{Action, ConditionId, ExpressionId, Program, Statement, Term, Test};
use crate::runtime::Outcome;

/// The original interpreter prints `10.0`.
const WHOLE_NUMBER_PRINTED: &str = "whole number printed";
/// An operand is itself an operation on values, or on conditions.
pub(super) const NESTED_OPERATORS: &str = "nested operators";
pub(super) const GROUP: &str = "group";
pub(super) const NEGATIVE_LITERAL: &str = "negative literal";
pub(super) const PUNCTUATION_IN_STRING: &str = "punctuation in a string";
pub(super) const SINGLE_QUOTES: &str = "single quotes";
/// Such as `07`, `1.50` or `.5`.
pub(super) const OTHER_NUMBER_FORM: &str = "other number form";

pub(super) fn vocabulary() -> Vocabulary {
    Vocabulary {
        basic: &["APPEARED", "variable", "number", "string", "LEVEL", "NAME", "GROWL", WHOLE_NUMBER_PRINTED],
        supporting: &[
            common::LONG_NUMBER,
            common::RUNTIME_ERROR,
            NESTED_OPERATORS,
            GROUP,
            NEGATIVE_LITERAL,
            "SUBSTITUTE",
            "LEVELED UP",
            "WITH",
            "LESS",
            "BY",
            "OVER",
            "JOIN",
            "IS",
            "BATTLE",
        ],
        operations: interpret::constructs(),
        special_cases: &[],
        spellings: &[
            common::OTHER_LAYOUT,
            SINGLE_QUOTES,
            OTHER_NUMBER_FORM,
            PUNCTUATION_IN_STRING,
            common::COMMENT,
            common::EMPTY_LINE,
            common::LETTER_CASE,
            common::TAB,
            common::NON_ASCII,
            common::NO_BREAK_SPACE,
            common::CURLY_QUOTE,
            common::CRLF,
            common::CR,
            common::NO_FINAL_NEWLINE,
        ],
        fillers: &[],
    }
}

/// A keyword that is no construct does no harm, since nothing avoids it.
pub(super) fn of_piece(piece: Piece) -> Option<&'static str> {
    match piece {
        Piece::Word(word) => Some(word),
        Piece::Open => Some(GROUP),
        Piece::Whole(..0) => Some(NEGATIVE_LITERAL),
        Piece::Number(number) if number.starts_with('-') => Some(NEGATIVE_LITERAL),
        _ => None,
    }
}

pub(super) fn has_punctuation(text: &str) -> bool {
    text.contains(|c: char| c.is_ascii_punctuation() && !matches!(c, '.' | '+' | '-'))
}

pub(super) fn of_program(tree: &Tree<'_>, program: &Program, outcome: &Outcome) -> Vec<&'static str> {
    let mut found = Vec::new();
    add_statements(&program.body, &mut found);
    let is_operation = |id: ExpressionId| matches!(program[id].term, Term::Arithmetic(..) | Term::Join(..));
    for expression in &program.expressions {
        let (name, operands) = match expression.term {
            Term::Number(_) => ("number", None),
            Term::String(_) => ("string", None),
            Term::Variable(_) => ("variable", None),
            Term::Arithmetic(operator, left, right) => (operator.name(), Some([left, right])),
            Term::Join(left, right) => ("JOIN", Some([left, right])),
        };
        let is_nested = operands.into_iter().flatten().any(is_operation);
        found.extend(present([(name, true), (NESTED_OPERATORS, is_nested)]));
    }
    for condition in &program.conditions {
        let (name, operands) = match condition.test {
            Test::Compare(comparison, ..) => (comparison.name(), None),
            Test::Not(inner) => ("NOT", Some([inner, inner])),
            Test::And(left, right) => ("AND", Some([left, right])),
            Test::Or(left, right) => ("OR", Some([left, right])),
        };
        let is_nested = operands
            .into_iter()
            .flatten()
            .any(|id: ConditionId| !matches!(program[id].test, Test::Compare(..)));
        found.extend(present([(name, true), (NESTED_OPERATORS, is_nested)]));
    }
    for token in tree.root().tokens() {
        let (kind, text) = (token.kind(), token.text());
        let digits = text.trim_start_matches('-');
        let has_other_form = (digits.starts_with('0') && digits.len() > 1 && !digits.starts_with("0."))
            || digits.starts_with('.')
            || (digits.contains('.') && digits.ends_with(['0', '.']));
        let content =
            text.get(text.ceil_char_boundary(1)..text.floor_char_boundary(text.len().saturating_sub(1)));
        found.extend(present([
            (GROUP, kind == Kind::Open),
            (NEGATIVE_LITERAL, kind == Kind::Number && text.starts_with('-')),
            (OTHER_NUMBER_FORM, kind == Kind::Number && has_other_form),
            (SINGLE_QUOTES, kind == Kind::String && text.starts_with(['\'', '‘'])),
            (PUNCTUATION_IN_STRING, kind == Kind::String && content.is_some_and(has_punctuation)),
        ]));
    }
    let is_whole = |line: &str| line.parse::<f64>().is_ok() && !line.contains('.');
    found.extend(
        String::from_utf8_lossy(&outcome.output).lines().any(is_whole).then_some(WHOLE_NUMBER_PRINTED),
    );
    found
}

fn add_statements(statements: &[Statement], found: &mut Vec<&'static str>) {
    for statement in statements {
        found.push(statement.action.name());
        if let Action::Is(block) | Action::Battle(block) = &statement.action {
            add_statements(&block.body, found);
        }
    }
}
