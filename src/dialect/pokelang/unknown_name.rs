//! Messages for names that are no species, or no move with a word.

use super::dex::Move;
use super::edition::Edition;
use super::sentence::{Attack, Name};
use super::word::Word;
use crate::diagnostic::{Edit, Fix, Message, is_plain_typo, near_misses, one_of};
use crate::pokedex::{NameKey, Species, game_move};
use crate::source::{Span, abridge};

/// Where a Pokémon's name stands.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) enum Role {
    /// It is sent out or recalled.
    Switched,
    /// It starts a move's sentence, so that `Foe` could stand before it.
    User,
    /// It stands between `Foe` and `uses`.
    FoesUser,
}

/// A fix also respells the `copies` of the name.
pub(super) fn unknown_species(name: Name<'_>, copies: &[Span], role: Role, edition: Edition) -> Message {
    let written = name.written();
    let message = Message::new(format!("there is no Pokémon called {}", abridge(&written)));
    let mut near: Vec<Species> = near_misses(&written, Species::all().map(Species::name))
        .into_iter()
        .filter_map(Species::named)
        .collect();
    let is_safe = matches!(near[..], [only] if is_plain_typo(&written, only.name()));
    near.extend(written.parse().ok().and_then(|number| edition.species_for(number)));
    let meant = match species_among_words(&written, role).filter(|_| !is_safe) {
        Some(meant) => vec![meant],
        None => near.into_iter().map(|species| edition.spell_species(species)).collect(),
    };
    if meant.is_empty() {
        return message.help("a Pokémon goes by the English name of its species, such as PIKACHU");
    }
    let message = message.help(format!("did you mean {}?", one_of(&meant)));
    meant.iter().fold(message, |message, meant| {
        let edits = std::iter::once(&name.span).chain(copies).map(|&span| Edit::new(span, meant)).collect();
        message.fix(Fix::safe_edits(format!("write {meant}"), edits).safe_only_if(is_safe))
    })
}

/// What was meant by a species with more words around it, as in `The wild PIDGEY` or `ASH's PIKACHU`.
fn species_among_words(written: &str, role: Role) -> Option<String> {
    const MAX_WORDS: usize = 8;
    let words: Vec<&str> = written.split(' ').take(MAX_WORDS).collect();
    // Some species have two words.
    let (at, species) = [2, 1].into_iter().find_map(|length| {
        let mut names = words.windows(length).map(|name| name.join(" ")).enumerate();
        names.find(|(_, name)| Species::named(name).is_some())
    })?;
    let species = species.trim_matches([',', '.', ':', ';']);
    let says_foe = |word: &&str| !near_misses(word, ["Foe", "Foe's", "Enemy", "Wild", "Opposing"]).is_empty();
    let foe = if role == Role::User && words[..at].iter().any(says_foe) { "Foe " } else { "" };
    Some(format!("{foe}{species}"))
}

pub(super) fn unknown_move(attack: Attack<'_>, edition: Edition) -> Message {
    let (written, span) = (attack.move_name.written(), attack.move_name.span);
    let spell = |used| edition.spell_move(used);
    let message = Message::new(format!("there is no move called {}", abridge(&written)));
    if let Some(word) = Word::named(&written) {
        let moves: Vec<String> = edition.moves_for(word).map(spell).collect();
        return Message::new(format!("`{word}` is a word of PokeStack, not a move"))
            .did_you_mean(span, &moves);
    }
    if written.parse::<i64>().is_ok() {
        return message.help("TACKLE pushes the Pokédex number of its target");
    }
    if game_move(&written).is_some() {
        let message =
            format!("{} is a move of the games, but PokeLang has no word for it", abridge(&written));
        return Message::new(message).help(known_moves(attack.user.species(), edition));
    }
    // The misspelt move may be the one that would decide the edition, so the moves of both count.
    let near = near_misses(&written, Move::ALL.iter().copied().map(spell));
    match leading_move(&written) {
        Some(used) if near.is_empty() => message
            .label("the sentence ends after its move; the target is always the other side's Pokémon")
            .did_you_mean(span, &[spell(used)]),
        _ => message.help(known_moves(attack.user.species(), edition)).respell(span, &written, &near),
    }
}

/// The move in a name such as `TACKLE on ONIX`.
fn leading_move(written: &str) -> Option<Move> {
    let starts = written.split(' ').scan(NameKey::default(), |key, word| {
        *key = key.followed_by(word)?;
        Some(*key)
    });
    starts.filter_map(Move::with_key).last()
}

fn known_moves(user: Option<Species>, edition: Edition) -> String {
    let known = edition.moves().filter(|used| user.is_some_and(|user| used.is_known_by(user)));
    let known: Vec<String> = known
        .filter_map(|used| Some(format!("{} (`{}`)", edition.spell_move(used), edition.word(used)?.name())))
        .collect();
    match user {
        Some(user) if !known.is_empty() => {
            format!("{} can use {}", edition.spell_species(user), one_of(&known))
        }
        _ => {
            "only the moves on PokeLang's page of the manual have words, such as TACKLE and EMBER".to_owned()
        }
    }
}
