//! Suggests PokeLang's form of a sentence that is worded as in the games, or has a typo in a keyword.

use std::sync::LazyLock;

use super::dex::Move;
use crate::diagnostic::{is_plain_typo, near_misses};
use crate::pokedex::{NameKey, Species, game_move};

const MAX_SENTENCE_BYTES: usize = 120;
const MAX_NAME_WORDS: usize = 4;

/// What people write, and PokeLang's sentence for it. The first pattern that fits decides.
///
/// `POKEMON`, `MOVE` and `TRAINER` stand for names. `|` separates the choices for one word, and `?` makes
/// it optional. Letter case and punctuation do not count.
const PHRASES: &[(&str, &str)] = &[
    ("POKEMON uses|used|use|using|attacks with? MOVE", "POKEMON uses MOVE!"),
    (
        "the? foe|foes|enemy|enemys|opposing|wild POKEMON uses|used|use|attacks with? MOVE",
        "Foe POKEMON uses MOVE!",
    ),
    ("go POKEMON", "Go! POKEMON!"),
    ("POKEMON go", "Go! POKEMON!"),
    ("go? POKEMON i choose you", "Go! POKEMON!"),
    ("i choose you? POKEMON", "Go! POKEMON!"),
    ("do|go for? it POKEMON", "Go! POKEMON!"),
    ("getm POKEMON", "Go! POKEMON!"),
    ("i|you|player sends|sent|send out|in? POKEMON", "Go! POKEMON!"),
    ("POKEMON that|thats? is? enough|ok|good? come back", COME_BACK),
    ("POKEMON thats? enough|return", COME_BACK),
    ("thats? enough? come back POKEMON", COME_BACK),
    ("return POKEMON", COME_BACK),
    ("i|you|player calls|called|call|withdrew|withdraw|recall|recalls back? POKEMON", COME_BACK),
    ("TRAINER sends|sent|send|sendsout|switches out|in|to? POKEMON", "Foe TRAINER sends out POKEMON!"),
    (
        "TRAINER calls|called|call|callsback|withdrew|withdraws|recalls|recalled back? POKEMON",
        "Foe TRAINER calls back POKEMON!",
    ),
    ("foe|enemy POKEMON thats? enough? come back", "Foe TRAINER calls back POKEMON!"),
    ("a? wild POKEMON appeared|appears", "Foe TRAINER sends out POKEMON!"),
    ("its|it? is|was? super effective", "It's super effective!"),
    ("its|it? is|was? not very? effective", "It's not very effective!"),
    ("it? has|had? no effect", "It has no effect!"),
    ("it doesnt affect the? foe|enemy|wild? POKEMON", "It has no effect!"),
    ("POKEMON MOVE", "POKEMON uses MOVE!"),
];
const COME_BACK: &str = "POKEMON! That's enough! Come back!";

static PATTERNS: LazyLock<Vec<Vec<&str>>> =
    LazyLock::new(|| PHRASES.iter().map(|(pattern, _)| pattern.split(' ').collect()).collect());

/// The sentence that was meant by `text`, and whether it is a safe fix. `foe` is the foe's name
/// elsewhere in the battle.
pub(super) fn rephrase(text: &str, foe: Option<&str>) -> Option<(String, bool)> {
    if text.len() > MAX_SENTENCE_BYTES || text.contains("//") {
        return None;
    }
    let pieces = text.split_whitespace().flat_map(|word| word.split_inclusive(['!', ',']));
    let words = pieces.map(|text| Written { text, letters: letters(text) });
    let words: Vec<_> =
        words.filter(|word| !word.letters.is_empty() || word.text.contains(['♀', '♂'])).collect();
    let (found, sentence) = [Spelling::Exact, Spelling::Near].into_iter().find_map(|spelling| {
        let mut phrases = PATTERNS.iter().zip(PHRASES);
        phrases.find_map(|(pattern, phrase)| Some((match_pattern(pattern, &words, spelling)?, phrase.1)))
    })?;
    let (trainer, is_the_foe) = trainer(&found.trainer, foe);
    let is_safe = !found.has_uncertain_word && (is_the_foe || !sentence.contains("TRAINER"));
    let meant: Vec<String> = sentence
        .split(' ')
        .map(|word| match word.trim_end_matches('!') {
            "POKEMON" => word.replace("POKEMON", &found.pokemon),
            "MOVE" => word.replace("MOVE", &found.used),
            _ => word.replace("TRAINER", trainer),
        })
        .collect();
    Some((meant.join(" "), is_safe)).filter(|(meant, _)| meant != text)
}

/// The name without `Foe`, and whether it is surely the foe's. It could also be the player's.
fn trainer<'a>(written: &'a str, foe: Option<&'a str>) -> (&'a str, bool) {
    let (first, rest) = written.split_once(' ').unwrap_or((written, ""));
    let says_foe = matches!(letters(first).as_str(), "foe" | "enemy");
    match if says_foe { rest } else { written } {
        "" => (foe.unwrap_or("GARY"), says_foe && foe.is_some()),
        // A title or a typo before the known name, as in `Rival GARY` and `Fo GARY`.
        _ if !says_foe && foe.is_some_and(|foe| foe.eq_ignore_ascii_case(rest)) => (rest, false),
        name => (name, says_foe || foe.is_some_and(|foe| foe.eq_ignore_ascii_case(name))),
    }
}

#[derive(Clone, Copy, PartialEq, Eq)]
enum Spelling {
    Exact,
    Near,
}

struct Written<'t> {
    text: &'t str,
    letters: String,
}

/// The names that a pattern found.
#[derive(Default)]
struct Captures {
    pokemon: String,
    used: String,
    trainer: String,
    has_uncertain_word: bool,
}

fn match_pattern(pattern: &[&str], words: &[Written<'_>], spelling: Spelling) -> Option<Captures> {
    let Some((&part, rest)) = pattern.split_first() else { return words.is_empty().then(Captures::default) };
    if matches!(part, "POKEMON" | "MOVE" | "TRAINER") {
        return (1..=words.len().min(MAX_NAME_WORDS)).find_map(|length| {
            let found = match_pattern(rest, &words[length..], spelling)?;
            let name: Vec<&str> = words[..length].iter().map(|word| word.text).collect();
            let name = name.join(" ").trim_end_matches(['!', ',', '.', ':', '…']).to_owned();
            let is_exact = match part {
                _ if name.contains('!') => return None,
                "POKEMON" => Species::named(&name).is_some(),
                "MOVE" => game_move(&name).is_some() || NameKey::of(&name).and_then(Move::with_key).is_some(),
                _ => return Some(Captures { trainer: name, ..found }),
            };
            let near = || match part {
                "POKEMON" => near_misses(&name, Species::all().map(Species::name)),
                _ => near_misses(&name, Move::ALL.iter().map(|used| used.name())),
            };
            (is_exact || spelling == Spelling::Near && near().iter().any(|meant| is_plain_typo(&name, meant)))
                .then_some(match part {
                    "POKEMON" => Captures { pokemon: name, ..found },
                    _ => Captures { used: name, ..found },
                })
        });
    }
    let mut choices = part.trim_end_matches('?').split('|');
    let with_word = words.split_first().and_then(|(word, others)| {
        let word = word.letters.as_str();
        let is_uncertain = match spelling {
            Spelling::Exact => choices.any(|choice| choice == word).then_some(false)?,
            Spelling::Near => {
                near_misses(word, choices).first().map(|&it| it != word && !is_plain_typo(word, it))?
            }
        };
        let found = match_pattern(rest, others, spelling)?;
        Some(Captures { has_uncertain_word: found.has_uncertain_word || is_uncertain, ..found })
    });
    with_word.or_else(|| part.ends_with('?').then(|| match_pattern(rest, words, spelling))?)
}

fn letters(word: &str) -> String {
    word.chars().filter(|c| c.is_alphanumeric()).flat_map(char::to_lowercase).collect()
}
