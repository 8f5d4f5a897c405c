//! From tokens to words.

use super::grammar::{Kind, characters};
use super::hints::{starts_prose, unknown_word};
use super::rules::{UNBALANCED_BLOCK, UNKNOWN_NAME};
use crate::diagnostic::{Findings, Message};
use crate::dialect::pokelang::program::{Instruction, Program};
use crate::dialect::pokelang::word::Word;
use crate::limit::{Limit, MAX_INTEGER_BITS, MAX_TOKENS};
use crate::runtime::Int;
use crate::source::{Span, end_of_line};
use crate::syntax::Tree;
use crate::syntax::grammar::OverLimit;

pub(super) fn resolve(tree: &Tree<'_, Kind>, findings: &mut Findings<'_>) -> Program {
    let mut program = Program::new(None, Vec::with_capacity(tree.tokens().kinds.len()));
    // A brace inside a mistake upsets the balance, which is no second mistake.
    let mut hides_a_brace = false;
    // The rest of a line is no program if the author took it for a comment or a text.
    let mut prose_end = 0;
    for token in tree.root().tokens() {
        let (text, span) = (token.text(), token.span());
        let word = match token.kind() {
            Kind::Integer => text.parse().ok().map(Word::Number),
            Kind::OpenBrace => Some(Word::Open),
            Kind::CloseBrace => Some(Word::Close),
            _ => Word::named(text),
        };
        match (token.kind(), word) {
            _ if span.start < prose_end => hides_a_brace |= text.contains(['{', '}']),
            (_, Some(word)) => push(&mut program, word, span),
            (Kind::Integer, _) => {
                if let Some(Ok(integer)) = Int::parse(text) {
                    push_integer(&mut program, integer, span);
                }
            }
            (Kind::Text, _) => {
                push(&mut program, Word::Mark, span);
                for character in characters(text) {
                    push_integer(&mut program, i64::from(u32::from(character)).into(), span);
                }
                push(&mut program, Word::Gather, span);
            }
            (kind, None) => {
                hides_a_brace |= text.contains(['{', '}']);
                if starts_prose(token) {
                    prose_end = end_of_line(tree.text(), span.end);
                }
                if kind == Kind::Word {
                    findings.report(&UNKNOWN_NAME, span, || unknown_word(token));
                }
            }
        }
    }
    for Instruction { word, span, .. } in program.pair_blocks().into_iter().filter(|_| !hides_a_brace) {
        findings.report(&UNBALANCED_BLOCK, span, || match word {
            Word::Open => Message::new("this block is never closed").help("`}` closes a block"),
            _ => Message::new("there is no open block to close").help("`{` opens a block"),
        });
    }
    program
}

/// The program, unless it is invalid.
pub(super) fn valid_program(tree: &Tree<'_, Kind>) -> Option<Program> {
    let mut findings = Findings::discarding();
    let program = resolve(tree, &mut findings);
    findings.is_valid().then_some(program)
}

/// The first integer that is too large to be a number, or the first token beyond the limit on tokens.
/// For that limit a text counts as the words of its array, since those take the memory.
pub(super) fn exceeded_limit(tree: &Tree<'_, Kind>) -> Option<OverLimit> {
    // A digit holds less than four bits, so a short integer need not be parsed.
    let is_long = |span: &Span| span.range().len() as u64 > MAX_INTEGER_BITS / 4;
    if !tree.tokens().kinds.contains(&Kind::Text) && !tree.tokens().spans.iter().any(is_long) {
        return None;
    }
    let mut words = 0;
    tree.root().tokens().find_map(|token| {
        words += if token.kind() == Kind::Text { characters(token.text()).count() + 2 } else { 1 };
        if words > MAX_TOKENS {
            return Some(OverLimit(Limit::Tokens, token.span()));
        }
        Some(OverLimit(Int::parse(is_long(&token.span()).then(|| token.text())?)?.err()?, token.span()))
    })
}

fn push(program: &mut Program, word: Word, span: Span) {
    program.code.push(Instruction { word, used: None, partner: 0, span });
}

fn push_integer(program: &mut Program, integer: Int, span: Span) {
    let small = integer.to_i64().and_then(|integer| integer.try_into().ok());
    let word = small.map_or(Word::Integer(program.integers.len() as u32), Word::Number);
    if small.is_none() {
        program.integers.push(integer);
    }
    push(program, word, span);
}
