//! Any integer, from the numbers that a TACKLE can push under the battle rules.

use crate::dialect::pokelang::word::Word;

/// Mewtwo's number. Mew, the last of the first generation, stands for 0.
const HIGHEST: u16 = 150;
/// Two decimal digits at a time, so that a reader can still see the number.
const BASE: u16 = 100;

/// The words that push `literal`, which is an optional sign and decimal digits.
pub(super) fn words_for(literal: &str) -> Vec<Word> {
    let digits = literal.trim_start_matches(['+', '-']).trim_start_matches('0');
    let magnitude = digits.parse().ok().and_then(product).unwrap_or_else(|| digit_by_digit(digits));
    if literal.starts_with('-') && !digits.is_empty() {
        [&[Word::Number(0)], &magnitude[..], &[Word::Subtract]].concat()
    } else {
        magnitude
    }
}

/// Two factors, where that is shorter than the digits.
fn product(number: u16) -> Option<Vec<Word>> {
    if number <= HIGHEST || number.is_multiple_of(BASE) {
        return None;
    }
    let factor = (number.div_ceil(HIGHEST)..=HIGHEST).find(|&factor| number.is_multiple_of(factor))?;
    Some(vec![Word::Number(factor), Word::Number(number / factor), Word::Multiply])
}

fn digit_by_digit(digits: &str) -> Vec<Word> {
    let value = |digits: &[u8]| digits.iter().fold(0, |value, digit| value * 10 + u16::from(digit - b'0'));
    let mut pairs = digits.as_bytes().rchunks(2).rev().map(value).peekable();
    let first = pairs.next().unwrap_or(0);
    let lead = pairs.next_if(|second| first * BASE + second <= HIGHEST).map_or(first, |it| first * BASE + it);
    let mut words = vec![Word::Number(lead)];
    for pair in pairs {
        words.extend([Word::Number(BASE), Word::Multiply]);
        if pair > 0 {
            words.extend([Word::Number(pair), Word::Add]);
        }
    }
    words
}

#[cfg(test)]
mod tests {
    use super::*;

    fn spelt(literal: &str) -> String {
        words_for(literal).iter().map(Word::to_string).collect::<Vec<_>>().join(" ")
    }

    #[test]
    fn a_number_takes_few_words() {
        assert_eq!(["150", "-0", "+007", "-5"].map(spelt), ["150", "0", "7", "0 5 -"]);
        assert_eq!(["151", "256", "1000"].map(spelt), ["1 100 * 51 +", "2 128 *", "10 100 *"]);
        assert_eq!(spelt("1000003"), "100 100 * 100 * 3 +");
    }

    #[test]
    fn the_words_give_the_number() {
        for number in (-300..23_000).chain([65_535, 65_536, i64::MAX]) {
            let mut stack = Vec::new();
            for word in words_for(&number.to_string()) {
                let value = match word {
                    Word::Number(small @ ..=HIGHEST) => i64::from(small),
                    Word::Add => stack.drain(stack.len() - 2..).sum(),
                    Word::Multiply => stack.drain(stack.len() - 2..).product(),
                    Word::Subtract => stack.drain(stack.len() - 2..).reduce(|a, b| a - b).unwrap(),
                    other => panic!("{number} has {other}"),
                };
                stack.push(value);
            }
            assert_eq!(stack, [number]);
        }
    }
}
