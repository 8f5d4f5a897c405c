//! Checks that two trees are the same program, without using the formatter.

use super::functions::FunctionId;
use super::grammar::is_function_name;
use super::kind::{Kind, Token, Tree};
use super::lex::string_value;
use super::variables::without_global;

/// Whether two scripts have the same tokens, except for semicolons and spelling.
pub(super) fn same_program<'t>(before: &'t Tree<'t>, after: &'t Tree<'t>) -> bool {
    let [before, mut after] =
        [before, after].map(|tree| tree.root().tokens().filter(|token| token.kind() != Kind::Semicolon));
    before.into_iter().all(|old| after.next().is_some_and(|new| same_token(old, new)))
        && after.next().is_none()
}

fn same_token(old: Token<'_>, new: Token<'_>) -> bool {
    let (before, after) = (old.text(), new.text());
    match old.kind() {
        kind if kind != new.kind() => false,
        _ if before == after => true,
        Kind::String => string_value(before) == string_value(after),
        _ if before.eq_ignore_ascii_case(after) => true,
        Kind::Name if is_function_name(old) => {
            FunctionId::named(before).is_some_and(|id| FunctionId::named(after) == Some(id))
        }
        Kind::Name => without_global(before).eq_ignore_ascii_case(without_global(after)),
        _ => false,
    }
}
