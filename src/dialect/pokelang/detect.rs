//! Recognises PokeLang, and its edition.

use super::dex::Move;
use super::edition::Edition;
use super::kind::Kind;
use super::lex::Lexemes;
use crate::dialect::Resemblance;
use crate::pokedex::NameKey;

pub(super) fn resemblance(text: &str, edition: Edition) -> Resemblance {
    const WORDS_TO_READ: usize = 200;
    let kinds = Lexemes::new(text).map(|lexeme| lexeme.kind);
    let start: Vec<Kind> =
        kinds.filter(|kind| !matches!(kind, Kind::Comment | Kind::Prompt)).take(WORDS_TO_READ).collect();
    let has_foe =
        start.windows(2).any(|pair| matches!(pair, [Kind::Sends, Kind::Out] | [Kind::Calls, Kind::Back]));
    let resemblance = match start[..] {
        [Kind::Go | Kind::Foe, ..] if has_foe => Resemblance::Certain,
        _ if has_foe => Resemblance::Likely,
        [Kind::Go, Kind::Bang, ..] | [Kind::Go, Kind::Name, Kind::Bang, ..] => Resemblance::Likely,
        _ if start.contains(&Kind::Uses) && start.contains(&Kind::Bang) => Resemblance::Faint,
        _ => return Resemblance::None,
    };
    // The released edition is asked first and wins a tie, so the whole text is read only once.
    if edition == Edition::Draft || edition_of(text) == edition { resemblance } else { Resemblance::None }
}

fn edition_of(text: &str) -> Edition {
    let mut edition = Edition::Released;
    // The name since the last `uses`.
    let mut name: Option<NameKey> = None;
    for lexeme in Lexemes::new(text) {
        name = match lexeme.kind {
            Kind::Comment => continue,
            Kind::Uses => Some(NameKey::default()),
            Kind::Name => name.and_then(|key| key.followed_by(&text[lexeme.span.range()])),
            _ => None,
        };
        match name.filter(|_| lexeme.kind == Kind::Name).and_then(Move::with_key) {
            Some(used) if Edition::Draft.word(used).is_none() => return Edition::Released,
            Some(used) if Edition::Released.word(used).is_none() => edition = Edition::Draft,
            _ if lexeme.kind == Kind::Prompt && lexeme.starts_line => edition = Edition::Draft,
            _ => {}
        }
    }
    edition
}
