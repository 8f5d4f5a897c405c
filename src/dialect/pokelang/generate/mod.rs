//! Random programs: first their words, then two battles that say them.

mod commentary;
mod words;

use arbitrary::{Result, Unstructured};

use super::edition::Edition;
use super::transcript::{Annotation, transcribe};
use super::word::Word;
use crate::dialect::{Parts, Sample};
use crate::options::RunOptions;

pub(super) fn constructs(edition: Edition) -> Vec<&'static str> {
    let words = std::iter::once(Word::Number(0)).chain(Word::NAMED.iter().copied());
    words
        .filter(|&word| word != Word::Close && edition.moves_for(word).next().is_some())
        .map(Word::name)
        .collect()
}

pub(super) fn generate(edition: Edition, choices: &mut Unstructured<'_>) -> Result<Sample> {
    let options = RunOptions {
        halt_on_eof: words::chance(choices, 4)?,
        no_stack: words::chance(choices, 8)?,
        ..RunOptions::default()
    };
    let is_rule_abiding = words::chance(choices, 4)?;
    let input = input(choices)?;
    let words = words::program(edition, choices)?;
    let loose = commentary::loose(&words, edition, choices)?;
    let (text, respelt) = if is_rule_abiding {
        let transcript = transcribe(&words, edition, Annotation::Words);
        (transcript.map_err(|_| arbitrary::Error::IncorrectFormat)?, loose)
    } else {
        (loose, commentary::loose(&words, edition, choices)?)
    };
    Ok(Sample { text, respelt, input, options })
}

/// A move needs the switches before it, so a battle is cut by its words and then told anew.
pub(super) fn parts(words: Vec<Word>, edition: Edition) -> Parts {
    let count = words.len();
    let join = move |kept: &[usize]| {
        let kept: Vec<Word> = kept.iter().map(|&index| words[index]).collect();
        let depth = kept.iter().try_fold(0_usize, |depth, word| match word {
            Word::Open => Some(depth + 1),
            Word::Close => depth.checked_sub(1),
            _ => Some(depth),
        });
        (depth? == 0).then(|| transcribe(&kept, edition, Annotation::None).ok())?
    };
    Parts { count, join: Box::new(join) }
}

fn input(choices: &mut Unstructured<'_>) -> Result<Vec<u8>> {
    const NUMBERS: [&str; 12] = [
        "3",
        "0",
        "-1",
        "+7",
        "-128",
        "1114111",
        "2147483647",
        "-2147483649",
        "4294967296",
        "9223372036854775807",
        "-9223372036854775808",
        "100000000000000000000",
    ];
    let mut round = String::new();
    for _ in 0..4 {
        round += choices.choose(&NUMBERS)?;
        round += choices.choose(&["\n", " ", "\r\n"])?;
    }
    let input = round.repeat(*choices.choose(&[16, 16, 16, 16, 1, 0])?);
    Ok(if words::chance(choices, 8)? { input + "x" } else { input }.into_bytes())
}
