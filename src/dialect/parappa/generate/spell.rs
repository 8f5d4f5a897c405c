//! Writes a tape in one of its many ways.

use crate::dialect::generate::Choices;
use crate::dialect::generate::common::{CR, CRLF, NO_FINAL_NEWLINE, OTHER_LAYOUT, present};
use crate::dialect::parappa::instruction::Instruction;
use crate::dialect::parappa::lex::DOT;

const OTHER_BUTTONS: &str = "other buttons";
const IGNORED_TEXT: &str = "ignored text";
const SURPLUS_DOTS: &str = "surplus dots";
const DOT_AFTER_SPACE: &str = "dot after a space";
pub(super) const SPELLINGS: &[&str] =
    &[OTHER_LAYOUT, OTHER_BUTTONS, IGNORED_TEXT, SURPLUS_DOTS, DOT_AFTER_SPACE, CRLF, CR, NO_FINAL_NEWLINE];

const BUTTONS: [&str; 6] = ["□", "R", "L", "○", "△", "✕"];
const LINE_BREAKS: [&str; 5] = ["\n", "\n", "\n\n\n", "\r\n", "\r"];
const IGNORED: [&str; 8] = ["\t", "\t\n", "(kick)", "punch!", "×", "•", "\u{a0}", "犬🎤"];

/// `tape` starts with cell 0.
pub(super) fn spell(tape: &[Instruction], choices: &mut Choices<'_>) -> String {
    let buttons =
        if choices.allows(OTHER_BUTTONS) { &BUTTONS[..=choices.below(BUTTONS.len())] } else { &BUTTONS[..1] };
    let odd_in_256 = choices.pick(if choices.is_small() { &[0, 64, 128] } else { &[0, 8, 48] });
    // The formatter lets no line end in a space.
    let least_zeros = usize::from(!choices.allows(OTHER_LAYOUT));
    let spare_zeros = std::iter::repeat_n(&Instruction::Increment, choices.between(least_zeros..=2));
    let mut text = String::new();
    for (number, &instruction) in tape.iter().chain(spare_zeros).enumerate() {
        // One byte decides the button and whether the cell is odd.
        let byte = choices.below(256);
        let is_odd = byte >= 256 - odd_in_256;
        let button = if number == 0 { "" } else { buttons[byte % buttons.len()] };
        let (head, dots) = match instruction {
            Instruction::Halt => (" ", 0),
            Instruction::PushAccumulator if is_odd && number > 0 && choices.sometimes(DOT_AFTER_SPACE, 2) => {
                (" ", choices.between(1..=3))
            }
            Instruction::PushAccumulator if is_odd && choices.allows(SURPLUS_DOTS) => {
                (button, choices.between(16..=18))
            }
            _ => (button, instruction.value().into()),
        };
        text.push_str(head);
        let mut written = 0;
        if is_odd {
            written = if choices.sometimes(OTHER_LAYOUT, 2) { choices.between(0..=dots) } else { dots };
            text.extend(std::iter::repeat_n(DOT, written));
            if choices.sometimes(IGNORED_TEXT, 2) {
                text.push_str(choices.pick(&IGNORED));
            } else if choices.allows(OTHER_LAYOUT) {
                text.push_str(choices.pick_text(&LINE_BREAKS));
            }
        }
        text.extend(std::iter::repeat_n(DOT, dots - written));
    }
    if !choices.sometimes(NO_FINAL_NEWLINE, 2) {
        text.push_str(choices.pick_text(&["\n", "\r\n", "\r"]));
    }
    text
}

pub(super) fn spellings_in(text: &str) -> impl Iterator<Item = &'static str> + use<> {
    let is_command = |c: char| c == ' ' || DOT.contains(c) || BUTTONS.iter().any(|button| button.contains(c));
    let commands: String = text.chars().filter(|&c| is_command(c)).collect();
    present([
        (OTHER_BUTTONS, BUTTONS[1..].iter().any(|button| text.contains(button))),
        (IGNORED_TEXT, text.contains(|c| !is_command(c) && !matches!(c, '\n' | '\r'))),
        (SURPLUS_DOTS, commands.contains(&DOT.repeat(Instruction::MAX_DOTS as usize + 1))),
        (DOT_AFTER_SPACE, commands.contains(&format!(" {DOT}"))),
    ])
}
