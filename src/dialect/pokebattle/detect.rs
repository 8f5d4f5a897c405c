//! Whether a text looks like a battle.

use logos::Logos;

use super::kind::Kind;
use super::spelling::Words;
use crate::dialect::Resemblance;

const SAMPLE_BYTES: usize = 16 << 10;

pub(super) fn resemblance(text: &str) -> Resemblance {
    let sample = &text[..text.floor_char_boundary(SAMPLE_BYTES)];
    let mut lines = sample.split(['\n', '\r']).filter(|line| !line.trim().is_empty()).peekable();
    let first = lines.peek().copied().unwrap_or_default();
    let (mut best, mut has_first_trainer) = (Resemblance::None, false);
    for (index, line) in lines.enumerate() {
        let mut tokens = Kind::lexer(line).flatten();
        let found = match [tokens.next(), tokens.next()] {
            [Some(Kind::FirstTrainer), Some(Kind::Colon)] if index == 0 => return Resemblance::Certain,
            // A title can start as another dialect does, so two trainers below it outweigh that.
            [Some(Kind::SecondTrainer), Some(Kind::Colon)] if has_first_trainer => {
                return Resemblance::Certain;
            }
            [Some(label @ (Kind::FirstTrainer | Kind::SecondTrainer)), Some(Kind::Colon)] => {
                has_first_trainer |= label == Kind::FirstTrainer;
                Resemblance::Likely
            }
            [Some(Kind::BattleStart | Kind::BattleEnd), Some(Kind::Bang)] => Resemblance::Likely,
            [Some(Kind::TurnWord), Some(Kind::Number)] if tokens.eq([Kind::Colon]) => Resemblance::Faint,
            _ => Resemblance::None,
        };
        best = best.max(found);
    }
    if Words::of(first).start_resembles("trainer") { best.max(Resemblance::Faint) } else { best }
}
