//! JSON that is safe to show on a terminal.

use std::fmt::Write;

use serde::Serialize;

use crate::source::printable_char;

/// `value` on one line.
pub(crate) fn line(value: &impl Serialize) -> String {
    escape_controls(serde_json::to_string(value))
}

/// `value`, indented.
pub(crate) fn document(value: &impl Serialize) -> String {
    escape_controls(serde_json::to_string_pretty(value))
}

/// JSON itself asks only that the controls below U+0020 be escaped.
fn escape_controls(json: serde_json::Result<String>) -> String {
    let json = json.expect("reports hold only strings, numbers and lists");
    let mut escaped = String::with_capacity(json.len() + 1);
    for c in json.chars() {
        if c == '\n' || printable_char(c) == c {
            escaped.push(c);
        } else {
            let _ = write!(escaped, "\\u{:04x}", u32::from(c));
        }
    }
    escaped + "\n"
}

#[cfg(test)]
mod tests {
    #[test]
    fn every_control_is_escaped_and_reads_back() {
        let text = "\x1b\x7f\u{9b}\u{202e}é\n";
        let json = super::line(&text);
        assert_eq!(json, "\"\\u001b\\u007f\\u009b\\u202eé\\n\"\n");
        assert_eq!(serde_json::from_str::<String>(&json).unwrap(), text);
    }
}
