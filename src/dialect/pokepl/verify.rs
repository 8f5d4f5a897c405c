//! Checks that two trees are the same program, without using the formatter.

use super::kind::{Kind, Node, Token, Tree};
use super::lex::{number_value, string_content};
use super::names::Variable;

/// Each operator has a fixed number of operands and each block an end, so the order of the nodes
/// determines the shape of the tree even without its groups. The tokens determine the rest.
pub(super) fn same_program(before: &Tree<'_>, after: &Tree<'_>) -> bool {
    let [shape_before, shape_after] =
        [before, after].map(|tree| tree.nodes().map(Node::kind).filter(|&kind| kind != Kind::Group));
    let [mut tokens_before, mut tokens_after] = [before, after].map(|tree| {
        tree.root().tokens().filter(|token| !matches!(token.kind(), Kind::Newline | Kind::Open | Kind::Close))
    });
    shape_before.eq(shape_after)
        && tokens_before.all(|token| tokens_after.next().is_some_and(|other| same_token(token, other)))
        && tokens_after.next().is_none()
}

#[expect(clippy::float_cmp, reason = "a literal must keep its exact value")]
fn same_token(before: Token<'_>, after: Token<'_>) -> bool {
    let (old, new) = (before.text(), after.text());
    before.kind() == after.kind()
        && match before.kind() {
            Kind::Number => old == new || number_value(old) == number_value(new),
            Kind::String => string_content(old) == string_content(new),
            Kind::Word if old.eq_ignore_ascii_case(new) => true,
            Kind::Word => match (Variable::named(old), Variable::named(new)) {
                (None, None) => letters(old).eq(letters(new)),
                (old, new) => old == new,
            },
            _ => true,
        }
}

fn letters(word: &str) -> impl Iterator<Item = char> {
    word.chars().filter(|c| c.is_alphanumeric()).flat_map(char::to_lowercase)
}
