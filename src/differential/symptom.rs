//! How another interpreter failed, in enough detail to tell two of its faults apart.

/// Words that mark the line of a traceback that gives its cause.
const CAUSE_MARKS: [&str; 4] = ["error", "exception", "panic", "fatal"];

#[derive(Clone, Debug, PartialEq, Eq)]
pub(crate) struct Symptom {
    /// The command's exit status or signal.
    ending: String,
    /// The words of the cause that it gave.
    cause: Vec<String>,
    /// The words of the reference's runtime error, if the command overlooked one.
    expected_error: Vec<String>,
}

impl Symptom {
    /// `errors` is what the command wrote to standard error.
    pub(crate) fn new(ending: &str, errors: &str, expected_error: &str) -> Self {
        Self {
            ending: ending.to_owned(),
            cause: words(&cause_in(errors)),
            expected_error: words(expected_error),
        }
    }

    /// Whether `smaller`, from a program cut out of this one's, can be the same fault.
    pub(super) fn continues_in(&self, smaller: &Self) -> bool {
        self.ending == smaller.ending
            && says_nothing_new(&self.cause, &smaller.cause)
            && says_nothing_new(&self.expected_error, &smaller.expected_error)
    }

    /// Whether the command failed alike on two programs.
    pub(super) fn resembles(&self, other: &Self) -> bool {
        self.ending == other.ending
            && (says_nothing_new(&self.cause, &other.cause) || says_nothing_new(&other.cause, &self.cause))
    }
}

/// The last line that speaks of an error, or else the last line. Indented lines only give places.
fn cause_in(errors: &str) -> String {
    let lines: Vec<&str> =
        errors.lines().filter(|line| line.starts_with(|c: char| !c.is_whitespace())).collect();
    let is_marked = |line: &&str| CAUSE_MARKS.iter().any(|mark| line.to_lowercase().contains(mark));
    match lines.iter().rposition(is_marked) {
        // Rust gives a panic's message on the next line.
        Some(index) if lines[index].ends_with(':') => lines[index..lines.len().min(index + 2)].join(" "),
        Some(index) => lines[index].to_owned(),
        None => lines.last().copied().or(errors.lines().last()).unwrap_or_default().to_owned(),
    }
}

/// Without the numbers, since places and values change as a program shrinks.
fn words(line: &str) -> Vec<String> {
    line.split(|c: char| !c.is_alphabetic()).filter(|word| !word.is_empty()).map(str::to_lowercase).collect()
}

/// A message that quotes the program may lose words along with it, but not gain any.
fn says_nothing_new(before: &[String], after: &[String]) -> bool {
    before.first() == after.first() && after.iter().all(|word| before.contains(word))
}

#[cfg(test)]
mod tests {
    use super::*;

    fn is_same_fault(before: &str, after: &str) -> bool {
        Symptom::new("1", before, "").continues_in(&Symptom::new("1", after, ""))
    }

    #[test]
    fn a_cause_may_move_and_quote_less_but_not_change() {
        let python =
            |cause| format!("Traceback (most recent call last):\n  File \"a.py\", line 3\n{cause}\n");
        assert!(!is_same_fault(&python("KeyError: 'JOIN'"), &python("KeyError: 'CUT'")));
        assert!(!is_same_fault(&python("KeyError: 'JOIN'"), ""));
        assert!(is_same_fault("line 12: cannot read `MEW JOIN MUK`", "line 2: cannot read `MEW JOIN`"));
        let node = |cause| format!("a.js:1\n{cause}\n    at main (a.js:1:7)\n\nNode.js v22.1.0");
        assert!(!is_same_fault(&node("TypeError: x is undefined"), &node("RangeError: bad length")));
        let rust = |cause| format!("thread 'main' panicked at a.rs:2:5:\n{cause}\nnote: run with…");
        assert!(!is_same_fault(&rust("no JOIN"), &rust("no lines")));
    }

    #[test]
    fn an_error_that_the_command_overlooks_stays_the_same_error() {
        let overlooking = |error| Symptom::new("0", "", error);
        assert!(overlooking("cannot divide 7 by 0").continues_in(&overlooking("cannot divide 1 by 0")));
        assert!(!overlooking("cannot divide 7 by 0").continues_in(&overlooking("MEW has no value")));
    }
}
