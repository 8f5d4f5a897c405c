//! Writes a tape in one of its many ways.

use arbitrary::{Result, Unstructured};

use crate::dialect::parappa::instruction::Instruction;
use crate::dialect::parappa::lex::DOT;

const BUTTONS: [&str; 6] = ["□", "R", "L", "○", "△", "✕"];
const IGNORED: [&str; 14] =
    ["\n", "\n", "\n", "\r\n", "\r", "\n\n\n", "\t", "\t\n", "(kick)", "punch!", "×", "•", "\u{a0}", "犬🎤"];

/// `tape` starts with cell 0.
pub(super) fn spell(tape: &[Instruction], choices: &mut Unstructured<'_>) -> Result<String> {
    let buttons = &BUTTONS[..choices.int_in_range(1..=BUTTONS.len())?];
    let oddities_in_256 = *choices.choose(&[0, 8, 48])?;
    let spare_zeros = std::iter::repeat_n(&Instruction::Increment, choices.int_in_range(0..=2)?);
    let mut text = String::new();
    for (number, &instruction) in tape.iter().chain(spare_zeros).enumerate() {
        let choice: u8 = choices.arbitrary()?;
        let is_odd = choice > u8::MAX - oddities_in_256;
        let button = if number == 0 { "" } else { buttons[usize::from(choice) % buttons.len()] };
        let (head, dots) = match instruction {
            Instruction::Halt => (" ", 0),
            Instruction::PushAccumulator if is_odd && number > 0 && choices.arbitrary()? => {
                (" ", choices.int_in_range(1..=3)?)
            }
            Instruction::PushAccumulator if is_odd => (button, choices.int_in_range(15..=18)?),
            _ => (button, instruction.value().into()),
        };
        text.push_str(head);
        let mut written = 0;
        if is_odd {
            written = if choices.arbitrary()? { choices.int_in_range(0..=dots)? } else { dots };
            text.extend(std::iter::repeat_n(DOT, written));
            text.push_str(choices.choose(&IGNORED)?);
        }
        text.extend(std::iter::repeat_n(DOT, dots - written));
    }
    text.push_str(choices.choose(&["\n", ""])?);
    Ok(text)
}
