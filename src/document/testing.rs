//! The helpers that every dialect's tests feed their snippets to.

use std::collections::HashSet;
use std::io;

use arbitrary::Unstructured;

use super::{Document, StateSlot};
use crate::diagnostic::{Claim, Report, apply_certain_fixes};
use crate::dialect::{Dialect, Generate, Sample};
use crate::options::{CheckOptions, Engine, FormatOptions, RunOptions};
use crate::runtime::{Ending, MemoryFiles, Observer, Outcome, Random, TraceStep};
use crate::source::{LineEnding, Span};

/// The test bench of one dialect: `const BENCH: Bench = Bench(Dialect::PokePl);`.
#[derive(Clone, Copy)]
pub(crate) struct Bench(pub(crate) Dialect);

impl Bench {
    /// Parses, and asserts that nothing was lost.
    #[track_caller]
    pub(crate) fn parse(self, text: &str) -> Document<'_> {
        let document = Document::parse(text, self.0).unwrap();
        assert_eq!(document.tokens().map(|span| &text[span.range()]).collect::<String>(), text);
        document
    }

    pub(crate) fn tree(self, text: &str) -> String {
        format!("{:?}", self.parse(text))
    }

    pub(crate) fn report(self, text: &str, strict: bool) -> Report {
        self.parse(text).check(&CheckOptions { strict, ..CheckOptions::default() })
    }

    /// The findings as `pokecheck` draws them.
    pub(crate) fn check(self, text: &str) -> String {
        render(text, &self.report(text, false))
    }

    /// The names of the rules that the text breaks, in its order.
    pub(crate) fn rules(self, text: &str) -> Vec<&'static str> {
        self.report(text, false).diagnostics.iter().map(crate::Diagnostic::rule).collect()
    }

    /// The text after one round of certain fixes.
    pub(crate) fn fix(self, text: &str) -> String {
        apply_certain_fixes(text, &self.report(text, false).diagnostics).0
    }

    #[track_caller]
    pub(crate) fn format(self, text: &str) -> String {
        self.format_with(text, &FormatOptions::PLAIN)
    }

    #[track_caller]
    pub(crate) fn canonical(self, text: &str) -> String {
        self.format_with(text, &FormatOptions::CANONICAL)
    }

    /// Formats, and asserts that formatting again changes nothing.
    #[track_caller]
    pub(crate) fn format_with(self, text: &str, options: &FormatOptions) -> String {
        let formatted = self.parse(text).format(options).unwrap_or_else(|error| panic!("{error:?}\n{text}"));
        assert_eq!(self.parse(&formatted).format(options).unwrap(), formatted, "unstable, from:\n{text}");
        formatted
    }

    /// Whether the formatter's verifier would let `after` replace `before`.
    pub(crate) fn verifies(self, before: &str, after: &str) -> bool {
        self.parse(before).parsed.verify(after, &FormatOptions::PLAIN).is_ok()
    }

    /// Runs on both engines, and asserts that they agree.
    #[track_caller]
    pub(crate) fn run_with(self, text: &str, input: impl AsRef<[u8]>, options: &RunOptions) -> Outcome {
        let document = self.parse(text);
        let seed = options.seed.or(Some(0));
        let [reference, optimized] = [Engine::Reference, Engine::Optimized]
            .map(|engine| document.run(input.as_ref(), &RunOptions { engine, seed, ..options.clone() }));
        assert_eq!(reference, optimized, "the engines differ, with {options:?} on:\n{text}");
        reference
    }

    #[track_caller]
    pub(crate) fn run(self, text: &str, input: impl AsRef<[u8]>) -> Outcome {
        self.run_with(text, input, &RunOptions::default())
    }

    /// The output of a run that must finish.
    #[track_caller]
    pub(crate) fn output(self, text: &str, input: impl AsRef<[u8]>) -> String {
        let outcome = self.run(text, input);
        assert_eq!(outcome.ending, Ending::Finished, "{}", render(text, &outcome.errors));
        String::from_utf8_lossy(&outcome.output).into_owned()
    }

    /// The errors of a run that must fail, as `pokerun` draws them.
    #[track_caller]
    pub(crate) fn failure(self, text: &str, input: impl AsRef<[u8]>) -> String {
        let outcome = self.run(text, input);
        assert_eq!(outcome.ending, Ending::Failed, "{}", render(text, &outcome.errors));
        render(text, &outcome.errors)
    }

    /// A line for each step.
    pub(crate) fn trace(self, text: &str, input: impl AsRef<[u8]>) -> String {
        let mut witness = Witness { trace: Some(Vec::new()), ..Witness::default() };
        self.observe(text, input.as_ref(), &RunOptions::default(), &mut witness);
        witness.trace.unwrap_or_default().join("\n")
    }

    /// Asserts that each rule's bad example breaks it and its good one is clean, and draws the bad.
    #[track_caller]
    pub(crate) fn rule_examples(self) -> String {
        let mut drawn = String::new();
        for rule in self.0.rules() {
            let example = rule.example.as_ref().unwrap_or_else(|| panic!("{} has no example", rule.name));
            let report = self.report(example.bad, true);
            assert!(
                report.diagnostics.iter().any(|found| found.rule() == rule.name),
                "{}: {report:?}",
                rule.name
            );
            assert_eq!(render(example.good, &self.report(example.good, true)), "", "{}", rule.name);
            drawn += &render(example.bad, &report);
        }
        drawn
    }

    /// Puts seeded generated programs through the oracles, and asserts that they do real work.
    #[track_caller]
    pub(crate) fn exercise_generator(self, language: impl Generate, cases: u64) {
        let mut unused: HashSet<&str> = language.constructs().into_iter().collect();
        let mut outcomes = Vec::new();
        for seed in 0..cases {
            let mut random = Random::new(Some(seed));
            let bytes: Vec<u8> = (0..512).flat_map(|_| random.up_to(u64::MAX).to_le_bytes()).collect();
            let Sample { text, respelt, input, options } =
                language.generate(&mut Unstructured::new(&bytes)).unwrap();
            let options = RunOptions { max_steps: Some(20_000), ..options };
            let outcome = self.run_with(&text, &input, &options);
            assert_ne!(outcome.ending, Ending::Invalid, "{}\n{text}", render(&text, &outcome.errors));
            self.run_with(
                &text,
                &input,
                &RunOptions { max_steps: Some(random.up_to(outcome.steps)), ..options.clone() },
            );
            let formatted = self.run_with(&self.format(&text), &input, &options);
            assert_eq!((&formatted.output, formatted.ending), (&outcome.output, outcome.ending), "{text}");
            let [canonical, other] = [&text, &respelt].map(|text| LineEnding::Lf.apply(self.canonical(text)));
            assert_eq!(canonical, other, "{text}\n{respelt}");
            let mut witness = Witness::default();
            self.observe(&text, &input, &options, &mut witness);
            for found in self.report(&text, false).diagnostics {
                assert!(
                    found.message.claim.is_none_or(|claim| witness.bears_out(claim)),
                    "{}\n{text}",
                    found.render("false", &text)
                );
            }
            unused.retain(|construct| !witness.constructs.contains(construct));
            outcomes.push((outcome.steps, outcome.ending.exit_code() == 0));
        }
        outcomes.sort_unstable();
        let (median_steps, normal) =
            (outcomes[outcomes.len() / 2].0, outcomes.iter().filter(|outcome| outcome.1).count());
        assert!(unused.is_empty(), "never ran: {unused:?}");
        assert!(
            median_steps >= 100 && normal * 10 >= outcomes.len() * 6,
            "median {median_steps}, {normal} of {cases} normal"
        );
    }

    fn observe(self, text: &str, input: &[u8], options: &RunOptions, witness: &mut Witness) {
        let options = RunOptions { engine: Engine::Reference, seed: Some(0), ..options.clone() };
        self.parse(text).run_in_memory(
            input,
            &options,
            &mut MemoryFiles::default(),
            Some(witness),
            StateSlot::Discarded,
        );
    }
}

pub(crate) fn render(text: &str, report: &Report) -> String {
    report.diagnostics.iter().map(|diagnostic| diagnostic.render("test", text)).collect()
}

#[derive(Default)]
struct Witness {
    started: HashSet<Span>,
    completed: HashSet<Span>,
    constructs: HashSet<&'static str>,
    trace: Option<Vec<String>>,
}

impl Witness {
    fn bears_out(&self, claim: Claim) -> bool {
        match claim {
            Claim::AlwaysFails(span) => !self.completed.contains(&span),
            Claim::NeverRuns(code) => {
                !self.started.iter().chain(&self.completed).any(|&span| code.covers(span))
            }
        }
    }
}

impl Observer for Witness {
    fn started(&mut self, span: Span) {
        self.started.insert(span);
    }

    fn completed(&mut self, span: Span, construct: &'static str) {
        self.completed.insert(span);
        self.constructs.insert(construct);
    }

    fn wants_trace(&self) -> bool {
        self.trace.is_some()
    }

    fn traced(&mut self, step: &TraceStep) -> io::Result<()> {
        let changes = step
            .changes
            .iter()
            .map(|change| format!("; {}: {} → {}", change.name, change.before, change.after));
        self.trace
            .get_or_insert_default()
            .push(std::iter::once(step.action.clone()).chain(changes).collect());
        Ok(())
    }
}
