//! Each oracle must object when it is shown a broken promise.

use super::{Effort, Subject, allow, checker, engines, examine, formatter, laws, pasted};
use crate::diagnostic::{Diagnostic, Fix, Message, general};
use crate::dialect::Dialect;
use crate::dialect::generate::Law;
use crate::differential::{Mismatch, Tally, Trial};
use crate::source::Span;

const PROGRAM: &str = "wild mew appeared\nLEVEL MEW 7\nMEW USED GROWL\n";
const LAST_STATEMENT: Span = Span::new(30, 44);

fn trial() -> Trial {
    Trial::of_text(Dialect::PokePl, PROGRAM.to_owned(), 100)
}

/// What `oracle` says once `tamper` has falsified the subject. Before, it must be content.
#[track_caller]
fn objection(
    oracle: impl Fn(&Subject<'_>) -> Result<(), Mismatch>,
    tamper: impl FnOnce(&mut Subject<'_>),
) -> String {
    let trial = trial();
    let mut subject = Subject::new(&trial, Effort::Sample, &mut Tally::default()).unwrap();
    oracle(&subject).unwrap();
    tamper(&mut subject);
    oracle(&subject).unwrap_err().problem
}

#[track_caller]
fn objection_to_finding(span: Span, message: Message) -> String {
    objection(checker::examine, |subject| {
        subject.findings.diagnostics.push(Diagnostic::error(&general::RUNTIME_ERROR, span, message));
        subject.witness = super::Witness::new(&subject.findings);
        let state = crate::document::StateSlot::Discarded;
        super::Run::interpreted(
            &subject.document,
            &[],
            &subject.trial.options,
            Some(&mut subject.witness),
            state,
        );
    })
}

#[test]
fn every_part_of_an_outcome_is_compared() {
    let differs = |tamper: fn(&mut crate::Outcome)| {
        objection(
            |it| engines::examine(it, &mut Tally::default(), crate::vm::DRIVER),
            |it| {
                it.effort = Effort::Thorough;
                tamper(&mut it.reference.outcome);
            },
        )
    };
    assert_eq!(differs(|it| it.ending = crate::Ending::Failed), "the engines differ in the ending");
    assert_eq!(differs(|it| it.output.push(b'!')), "the engines differ in the output");
    assert_eq!(differs(|it| it.steps += 1), "the engines differ in the step count");
    assert_eq!(differs(|it| it.state.clear()), "the engines differ in the final state");
    assert_eq!(differs(|it| it.random_draws += 1), "the engines differ in the details");
}

#[test]
fn a_false_claim_is_refuted() {
    assert_eq!(
        objection_to_finding(LAST_STATEMENT, Message::new("").always_fails(LAST_STATEMENT)),
        "`runtime-error` says that an operation must fail, but it succeeds"
    );
    assert_eq!(
        objection_to_finding(LAST_STATEMENT, Message::new("").never_runs(LAST_STATEMENT)),
        "`runtime-error` says that code never runs, but it does"
    );
    assert_eq!(
        objection_to_finding(LAST_STATEMENT, Message::new("").fails_without("GROWL")),
        "`runtime-error` says that every run fails, but one ends well"
    );
}

#[test]
fn a_finding_must_lie_in_the_text_and_its_fix_must_parse() {
    assert_eq!(
        objection_to_finding(Span::new(0, 99), Message::new("")),
        "a span of runtime-error is not on character boundaries"
    );
    assert_eq!(
        objection_to_finding(LAST_STATEMENT, Message::new("").fix(Fix::safe_edit("", LAST_STATEMENT, "\""))),
        "`runtime-error` has a fix that does not parse"
    );
}

#[test]
fn formatted_text_must_run_as_before() {
    assert_eq!(
        objection(formatter::examine, |subject| subject.reference.outcome.output.clear()),
        "canonical formatting changes the run's output"
    );
}

#[test]
fn a_generator_is_held_to_its_word() {
    let problem = |text: &str, respelt: &str| {
        let trial = Trial { text: text.to_owned(), respelt: Some(respelt.to_owned()), ..trial() };
        examine(&trial, Effort::Sample, &mut Tally::default()).err().map(|mismatch| mismatch.problem)
    };
    assert_eq!(problem(PROGRAM, &PROGRAM.to_lowercase()), None);
    assert_eq!(
        problem(PROGRAM, &PROGRAM.replace('7', "8")).unwrap(),
        "two spellings have different canonical forms"
    );
    assert_eq!(problem("MEW USED", PROGRAM).unwrap(), "a generated program is invalid");
}

#[test]
fn a_law_needs_two_valid_programs_that_print_the_same() {
    let problem = |first: &str, second: &str| {
        let law =
            Law { name: "7 is 7", programs: [first.to_owned(), second.to_owned()], input: String::new() };
        laws::broken(Dialect::PokePl, law).map(|failing| failing.mismatch.problem)
    };
    assert_eq!(problem(PROGRAM, &PROGRAM.replace('7', "7.0")), None);
    assert_eq!(problem(PROGRAM, &PROGRAM.replace('7', "8")).unwrap(), "it does not hold that 7 is 7");
    assert!(problem("MEW USED", "MEW USED").is_some());
}

#[test]
fn a_pasted_program_must_run_and_be_checked_as_the_plain_one() {
    let problem = |text: &str| {
        let trials = [trial(), trial().with_text(format!("```\n{text}```\n"))];
        let [plain, inner] = trials
            .each_ref()
            .map(|trial| Subject::new(trial, Effort::Sample, &mut Tally::default()).unwrap());
        pasted::compare(&plain, &inner).err().map(|mismatch| mismatch.problem)
    };
    assert_eq!(problem(PROGRAM), None);
    assert_eq!(problem(&PROGRAM.replace('7', "8")).unwrap(), "a wrapping changes the run's output");
    assert_eq!(
        problem(&PROGRAM.replace("LEVEL", "LEVEL MEW 1\nLEVEL")).unwrap(),
        "a wrapping changes the findings"
    );
}

#[test]
fn a_comment_must_keep_silencing_the_same_finding() {
    let allow = "// pokecheck: allow negative-register";
    let before = format!("(set -1 1); {allow}\n(set -2 2);\n");
    let is_kept = |after: &str| allow::compare(Dialect::TextPcg, "negative-register", &before, after).is_ok();
    assert!(is_kept(&format!("\n{before}")));
    assert!(!is_kept(&format!("(set -1 1);\n(set -2 2); {allow}\n")));
}
