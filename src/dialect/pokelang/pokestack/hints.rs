//! Advice for a word that PokeStack does not have.

use crate::diagnostic::{Fix, Message, near_misses};
use crate::dialect::pokelang::dex::Move;
use crate::dialect::pokelang::edition::Edition;
use crate::dialect::pokelang::word::Word;
use crate::pokedex::NameKey;
use crate::source::{Span, abridge};

/// Words of other languages, and how PokeStack says them.
const TRANSLATIONS: &[(&[&str], &str)] = &[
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
    (&["if", "when"], "{ } ifelse"),
    (&["call", "run"], "exec"),
    (&["each", "for", "foreach", "forall"], "fold"),
    (&["length", "size"], "len"),
    (&["push"], "append"),
    (&["concat"], "join"),
    (&["."], "outi"),
    (&["emit", "putc"], "outa"),
    (&["cr", "nl", "newline"], "outn"),
    (&["input"], "read"),
];

/// Words of other languages that have no one phrase in PokeStack.
const ADVICE: &[(&[&str], &str)] = &[
    (&["print", "println", "puts", "say", "out"], "`outi` prints a number, and `{ outa } fold` a text"),
    (&["%", "mod"], "there is no remainder: for `a` modulo 3, write `a dup 3 / 3 * -`"),
    (&["and", "&&", "or", "||"], "comparisons give 1 or 0, so `*` serves as and, and `+` as or"),
    (&["else", "then"], "a condition is written `n { yes } { no } ifelse`"),
    (&["def", "let", "set", ":"], "`1 { … } store` keeps an object under the key 1, and `1 load` fetches it"),
];

/// Whether `word` starts a comment or a text in other languages.
pub(super) fn starts_prose(word: &str) -> bool {
    ["#", ";", "(", "\\", "'", "--", "/*"].iter().any(|mark| word.starts_with(mark))
}

pub(super) fn unknown_word(text: &str, span: Span) -> Message {
    let message = Message::new(format!("`{}` is not a word of PokeStack", abridge(text)));
    let look_up = |table: &[(&[&str], &'static str)]| {
        table
            .iter()
            .find(|(words, _)| words.iter().any(|word| word.eq_ignore_ascii_case(text)))
            .map(|row| row.1)
    };
    let word_of_move =
        NameKey::of(text).and_then(Move::with_key).and_then(|used| Edition::Released.word(used));
    if text.starts_with('\'') {
        message.help(r#"a text stands in double quotes, as in `"Hi"`"#)
    } else if starts_prose(text) {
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
    } else if let Some(phrase) = look_up(TRANSLATIONS) {
        message.help(format!("PokeStack says `{phrase}`")).fix(Fix::unsafe_edit(
            format!("write `{phrase}`"),
            span,
            phrase,
        ))
    } else if let Some(advice) = look_up(ADVICE) {
        message.help(advice)
    } else if let Some(word) = word_of_move {
        match word {
            Word::Number(_) => message.help("write the number that this move should push"),
            _ => {
                message.did_you_mean(span, &[word.name()]).help(format!("the word of this move is `{word}`"))
            }
        }
    } else if text.trim_start_matches(['+', '-']).starts_with(|c: char| c.is_ascii_digit()) {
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
