//! From PokeStack to a program whose places lie in that text.

use super::{MAX_WORDS, Refusal, number, too_long};
use crate::diagnostic::{Diagnostic, Findings, Message, near_misses};
use crate::dialect::pokelang::edition::Edition;
use crate::dialect::pokelang::program::{Instruction, Program};
use crate::dialect::pokelang::rules::{UNBALANCED_BLOCK, UNKNOWN_NAME};
use crate::dialect::pokelang::word::Word;
use crate::limit::{Limit, MAX_TREE_DEPTH};
use crate::pokedex::NameKey;
use crate::runtime::Int;
use crate::source::{Span, abridge};

const EDITION: Edition = Edition::Released;
const BRACKETS: [char; 4] = ['{', '}', '[', ']'];

pub(crate) fn assemble(text: &str) -> Result<Program, Refusal> {
    let mut findings = Findings::invalid_only(false);
    let mut code = Vec::new();
    // A brace that is stuck to a word upsets the balance, which is no second mistake.
    let mut hides_a_brace = false;
    let mut depth = 0_u32;
    for (token, span) in tokens(text) {
        match token {
            "{" => depth += 1,
            "}" => depth = depth.saturating_sub(1),
            _ => {}
        }
        // In the battle's tree, a block's sentences lie one level below it.
        if depth >= MAX_TREE_DEPTH {
            return Err(Refusal::Limit(Box::new(Diagnostic::limit(Limit::Nesting, span))));
        }
        let words = match (Word::named(token), Int::parse(token)) {
            (Some(word), _) => vec![word],
            (_, Some(Ok(_))) => number::words_for(token),
            (_, Some(Err(limit))) => {
                let message = Message::new(format!("this integer exceeds {limit}"));
                return Err(Refusal::Limit(Box::new(Diagnostic {
                    message,
                    ..Diagnostic::limit(limit, span)
                })));
            }
            (None, None) => {
                hides_a_brace |= token.contains(['{', '}']);
                findings.report(&UNKNOWN_NAME, span, || unknown_word(token, span));
                continue;
            }
        };
        code.extend(words.into_iter().map(|word| {
            let used = EDITION.moves_for(word).next().expect("the released edition has every word");
            Instruction { word, used: Some(used), partner: 0, span }
        }));
        if code.len() > MAX_WORDS {
            return Err(too_long(span));
        }
    }
    let mut program = Program::new(Some(EDITION), code);
    for Instruction { word, span, .. } in program.pair_blocks().into_iter().filter(|_| !hides_a_brace) {
        findings.report(&UNBALANCED_BLOCK, span, || match word {
            Word::Open => Message::new("this block is never closed").help("`}` closes a block"),
            _ => Message::new("there is no open block to close").help("`{` opens a block"),
        });
    }
    if findings.is_valid() { Ok(program) } else { Err(Refusal::Invalid(findings.into_report())) }
}

/// What stands between white space, outside comments.
fn tokens(text: &str) -> impl Iterator<Item = (&str, Span)> {
    let code = text.split(['\n', '\r']).map(|line| line.split_once("//").map_or(line, |(code, _)| code));
    code.flat_map(str::split_whitespace).map(move |token| {
        let start = token.as_ptr().addr() - text.as_ptr().addr();
        (token, Span::from(start..start + token.len()))
    })
}

fn unknown_word(token: &str, span: Span) -> Message {
    let message = Message::new(format!("`{}` is not a word of PokeStack", abridge(token)));
    let used = EDITION.moves().find(|used| NameKey::of(used.name()) == NameKey::of(token));
    if token.contains(BRACKETS) {
        message.help("put white space around each bracket, as in `{ dup * }`")
    } else if let Some(word) = used.and_then(|used| EDITION.word(used)) {
        match word {
            Word::Number(_) => message.help("write the number that this move should push"),
            _ => message.help(format!("the word of this move is `{word}`")),
        }
    } else if token.trim_start_matches(['+', '-']).starts_with(|c: char| c.is_ascii_digit()) {
        message.help("a number is an optional sign and decimal digits, with white space around it")
    } else {
        let near = near_misses(token, Word::NAMED.iter().map(|word| word.name()));
        message
            .help("words are separated by white space, and `//` starts a comment")
            .did_you_mean(span, &near)
    }
}
