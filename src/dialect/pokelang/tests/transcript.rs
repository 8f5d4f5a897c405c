use super::{BENCH, DRAFT, battle, words};
use crate::diagnostic::Category;
use crate::dialect::pokelang::edition::Edition;
use crate::dialect::pokelang::grammar::parse;
use crate::dialect::pokelang::resolve::valid_words;
use crate::dialect::pokelang::transcript::{Annotation, NoMoveFor, transcribe};
use crate::dialect::pokelang::word::Word;
use crate::runtime::Random;

fn switches(pokestack: &str) -> usize {
    battle(pokestack).matches("back").count()
}

#[test]
fn any_words_come_back_from_a_battle_that_obeys_the_rules() {
    let mut random = Random::new(Some(1));
    for (edition, bench) in [(Edition::Released, BENCH), (Edition::Draft, DRAFT)] {
        let all = (0..=151).map(Word::Number).chain(Word::NAMED.repeat(8));
        let has_move = |word: &Word| transcribe(&[*word], edition, Annotation::None).is_ok();
        let pool: Vec<Word> =
            all.filter(|word| !matches!(word, Word::Open | Word::Close)).filter(has_move).collect();
        let mut said = vec![Word::Open];
        said.extend((0..2000).map(|_| pool[random.up_to(pool.len() as u64 - 1) as usize]));
        said.push(Word::Close);

        let text = transcribe(&said, edition, Annotation::Words).unwrap();
        assert_eq!(valid_words(&parse(&text, edition).unwrap(), edition), Some(said));
        assert_eq!(bench.format(&text), text);
        assert!(
            bench
                .report(&text, true)
                .diagnostics
                .iter()
                .all(|found| found.rule.category == Category::Analysis)
        );
    }
}

#[test]
fn no_switch_is_needless() {
    assert_eq!(switches(""), 0);
    assert_eq!(switches("7 1 1 7 swap - 7"), 0);
    assert_eq!(switches("{ 25 } len"), 0);
    assert_eq!(switches("1 2 3"), 1);
}

#[test]
fn only_the_originals_learners_are_used_and_hitmonlee_for_map() {
    assert!(battle("map").contains("HITMONLEE uses HIJUMPKICK!"));
    assert!(!battle("121 121 121 121").contains("STARMIE uses"));
}

#[test]
fn a_word_that_an_edition_lacks_is_refused() {
    let refused = |pokestack, edition| transcribe(&words(pokestack), edition, Annotation::None).unwrap_err();
    assert_eq!(refused("1 while", Edition::Draft), NoMoveFor(1));
    assert_eq!(refused("0", Edition::Draft), NoMoveFor(0));
    assert_eq!(refused("0 1 151", Edition::Released), NoMoveFor(2));
}
