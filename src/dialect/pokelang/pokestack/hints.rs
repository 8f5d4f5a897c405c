//! Advice for a word that PokeStack does not have.

use super::grammar::Kind;
use crate::diagnostic::{Fix, Message, near_misses};
use crate::dialect::pokelang::dex::Move;
use crate::dialect::pokelang::edition::Edition;
use crate::dialect::pokelang::word::Word;
use crate::pokedex::NameKey;
use crate::source::{Span, abridge};
use crate::syntax::{HintTable, Token, hint_for};

/// Words of other languages, and how PokeStack says them.
const TRANSLATIONS: HintTable = &[
    (&["drop"], "pop"),
    (&["exch"], "swap"),
    (&["-rot"], "rot3"),
    (&["rot"], "rot3 rot3"),
    (&["over"], "swap dup rot3"),
    (&["add", "plus"], "+"),
    (&["sub", "minus"], "-"),
    (&["mul", "times"], "*"),
    (&["div"], "/"),
    (&["=", "eq"], "=="),
    (&["!=", "<>", "ne"], "== 0 =="),
    (&["not", "!"], "0 =="),
    (&["=>"], ">="),
    (&["true"], "1"),
    (&["false"], "0"),
    (&["call", "run"], "exec"),
    (&["each", "foreach", "forall"], "fold"),
    (&["length", "size"], "len"),
    (&["push"], "append"),
    (&["concat"], "join"),
    (&["."], "outi"),
    (&["emit", "putc"], "outa"),
    (&["cr", "nl", "newline"], "outn"),
    (&["input"], "read"),
];

/// Words of other languages that have no one phrase in PokeStack.
const ADVICE: HintTable = &[
    (&["print", "println", "puts", "say", "out"], "`outi` prints a number, and `{ outa } fold` a text"),
    (&["%", "mod"], "there is no remainder: for `a` modulo 3, write `a dup 3 / 3 * -`"),
    (&["and", "&&", "or", "||"], "comparisons give 1 or 0, so `*` serves as and, and `+` as or"),
    (
        &["for", "loop", "repeat", "do"],
        "a loop is written `{ test } { body } while`, or `array { body } fold`",
    ),
    (&["if", "when", "else", "then"], "a condition is written `n { yes } { no } ifelse`"),
    (&["def", "let", "set", ":"], "`1 { … } store` keeps an object under the key 1, and `1 load` fetches it"),
];

/// Whether the rest of the line is no code: a comment or a text as other languages write it, or a
/// sentence. Such a line is one mistake, not one for each word.
pub(super) fn starts_prose(token: Token<'_, Kind>) -> bool {
    let is_unknown =
        |token: &Token<'_, Kind>| token.kind() == Kind::Word && Word::named(token.text()).is_none();
    let text = token.text();
    let is_sentence = || {
        let third = std::iter::successors(Some(token), |token| token.next()).take_while(is_unknown).nth(2);
        third.is_some_and(|third| {
            let words = &token.source()[token.span().to(third.span()).range()];
            words.chars().all(|c| c.is_alphabetic() || " ,.'’!".contains(c))
        })
    };
    ["#", ";", "(", "\\", "'", "--", "/*"].iter().any(|mark| text.starts_with(mark))
        || text == "Go!"
        || is_sentence()
}

pub(super) fn unknown_word(token: Token<'_, Kind>) -> Message {
    let (text, span) = (token.text(), token.span());
    let message = Message::new(format!("`{}` is not a word of PokeStack", abridge(text)));
    let word_of_move =
        NameKey::of(text).and_then(Move::with_key).and_then(|used| Edition::Released.word(used));
    if text.starts_with('\'') {
        message.help(r#"a text stands in double quotes, as in `"Hi"`"#)
    } else if text == "Go!" {
        message.help("a battle belongs in a `.poke` file, and `pokec --to pokestack` gives its words")
    } else if starts_prose(token) {
        message.help("a comment starts with `//`").fix(Fix::unsafe_edit(
            "start one",
            Span::empty_at(span.start),
            "// ",
        ))
    } else if let Some(spaced) = with_spaces(text) {
        let is_bracket = text.contains(['{', '}', '[', ']']);
        let help =
            if is_bracket { "put white space around each bracket" } else { "put white space between words" };
        let fix = Fix::safe_edit(format!("write `{}`", abridge(&spaced)), span, &spaced);
        message.help(help).fix(fix.safe_only_if(is_bracket && !text.contains(',')))
    } else if let Some(phrase) = hint_for(TRANSLATIONS, text) {
        message.help(format!("PokeStack says `{phrase}`")).fix(Fix::unsafe_edit(
            format!("write `{phrase}`"),
            span,
            phrase,
        ))
    } else if let Some(advice) = hint_for(ADVICE, text) {
        message.help(advice)
    } else if let Some(word) = word_of_move {
        match word {
            Word::Number(_) => message.help("write the number that this move should push"),
            _ => {
                message.did_you_mean(span, &[word.name()]).help(format!("the word of this move is `{word}`"))
            }
        }
    } else if text.trim_start_matches(['+', '-', '−']).starts_with(|c: char| c.is_ascii_digit()) {
        message.help("a number is an optional sign and decimal digits, with white space around it")
    } else {
        let near = near_misses(text, Word::NAMED.iter().map(|word| word.name()));
        message
            .help("there are no names: a number serves as the key of `store` and `load`")
            .respell(span, text, &near)
    }
}

/// `text` as the words that have run together in it, as in `{dup*}`, `1+` or `[1,`.
fn with_spaces(text: &str) -> Option<String> {
    let is_word = |piece: &str| Word::named(piece).is_some() || piece.parse::<i64>().is_ok();
    let mut words = Vec::new();
    for piece in text.split_inclusive(['{', '}', '[', ']', ',']) {
        let inner = piece.trim_end_matches(['{', '}', '[', ']', ',']);
        let operand =
            if is_word(inner) { inner } else { inner.trim_end_matches(['+', '-', '*', '<', '>', '=']) };
        words.extend([operand, &inner[operand.len()..], piece[inner.len()..].trim_end_matches(',')]);
    }
    words.retain(|word| !word.is_empty());
    // `1,000` is one number, not two.
    let is_grouped = text.contains(',') && !text.ends_with(',') && !text.contains(['[', ']']);
    (!words.is_empty() && !is_grouped && words.iter().all(|word| is_word(word))).then(|| words.join(" "))
}
