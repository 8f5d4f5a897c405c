//! The names of all moves of the games, from the npm package `@pkmn/dex` 0.10.11 (MIT licence).

use std::sync::LazyLock;

use rustc_hash::FxHashMap;

static MOVES: LazyLock<FxHashMap<String, &str>> =
    LazyLock::new(|| include_str!("moves.txt").lines().map(|name| (key(name), name)).collect());

/// The move of the games called `name`, as they spell it. Case, spaces and punctuation do not count.
pub(crate) fn game_move(name: &str) -> Option<&'static str> {
    MOVES.get(&key(name)).copied()
}

/// Some names are too long for a `NameKey`.
fn key(name: &str) -> String {
    name.chars().filter(|c| c.is_alphanumeric()).flat_map(char::to_lowercase).collect()
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn moves_match_loosely() {
        assert_eq!(MOVES.len(), 951);
        assert_eq!(game_move("DRAGONDANCE"), Some("Dragon Dance"));
        assert_eq!(game_move("10,000,000 volt thunderbolt"), Some("10,000,000 Volt Thunderbolt"));
        assert_eq!(game_move("Thunder Shok"), None);
    }
}
