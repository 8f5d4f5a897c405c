//! The helpers that every dialect's tests feed their snippets to.

use std::io;

use super::{Document, StateSlot};
use crate::diagnostic::{Category, Report, Safety, apply_fixes};
use crate::dialect::Dialect;
use crate::differential::{Effort, Recipe, Tally, examine};
use crate::options::{CheckOptions, Engine, FormatOptions, RunOptions};
use crate::runtime::{Ending, MemoryFiles, Observer, Outcome, TraceStep};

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

    /// The findings under `--strict --portable`.
    pub(crate) fn full_report(self, text: &str) -> Report {
        self.parse(text).check(&CheckOptions { strict: true, portable: true, ..CheckOptions::default() })
    }

    /// The findings as `pokecheck` draws them.
    pub(crate) fn check(self, text: &str) -> String {
        render(text, &self.report(text, false))
    }

    /// The names of the rules that the text breaks, in its order.
    pub(crate) fn rules(self, text: &str) -> Vec<&'static str> {
        self.report(text, false).diagnostics.iter().map(crate::Diagnostic::rule).collect()
    }

    /// The text after one round of safe fixes.
    pub(crate) fn fix(self, text: &str) -> String {
        apply_fixes(text, &self.report(text, false).diagnostics, Safety::Safe).0
    }

    /// The text after one round of all fixes.
    pub(crate) fn fix_unsafely(self, text: &str) -> String {
        apply_fixes(text, &self.report(text, false).diagnostics, Safety::Unsafe).0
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
        self.parse(before).verified(after, &FormatOptions::PLAIN).is_ok()
    }

    /// Runs on every engine, and asserts that they agree.
    #[track_caller]
    pub(crate) fn run_with(self, text: &str, input: impl AsRef<[u8]>, options: &RunOptions) -> Outcome {
        let document = self.parse(text);
        let seed = options.seed.or(Some(0));
        let run = |engine, force_native_after| {
            document.run(input.as_ref(), &RunOptions { engine, seed, force_native_after, ..options.clone() })
        };
        let reference = run(Engine::Reference, None);
        let mut others = vec![(Engine::Vm, None), (Engine::Optimized, Some(reference.steps / 3))];
        // Compiling all of a long program to machine code would make the tests slow.
        others.extend(
            (crate::vm::check_machine_code().is_ok() && text.len() < 2000).then_some((Engine::Native, None)),
        );
        for (engine, forced) in others {
            assert_eq!(reference, run(engine, forced), "{engine:?} differs, with {options:?} on:\n{text}");
        }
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
        let options = RunOptions { engine: Engine::Reference, seed: Some(0), ..RunOptions::default() };
        let (mut lines, mut files) = (TraceLines(Vec::new()), MemoryFiles::default());
        self.parse(text).run_in_memory(
            input.as_ref(),
            &options,
            &mut files,
            Some(&mut lines),
            StateSlot::Discarded,
            crate::vm::DRIVER,
        );
        lines.0.join("\n")
    }

    /// Asserts that each rule's bad example breaks it and its good one is clean, and draws the bad.
    #[track_caller]
    pub(crate) fn rule_examples(self) -> String {
        let mut drawn = String::new();
        for rule in self.0.rules() {
            let example = rule.example.as_ref().unwrap_or_else(|| panic!("{} has no example", rule.name));
            let check = |text| match rule.category {
                Category::Portability => self.full_report(text),
                _ => self.report(text, true),
            };
            let report = check(example.bad);
            assert!(
                report.diagnostics.iter().any(|found| found.rule() == rule.name),
                "{}: {report:?}",
                rule.name
            );
            assert_eq!(render(example.good, &check(example.good)), "", "{}", rule.name);
            drawn += &render(example.bad, &report);
        }
        drawn
    }

    /// Puts seeded generated programs through the oracles, and asserts that they do real work.
    #[track_caller]
    pub(crate) fn exercise_generator(self, cases: u64) {
        let mut tally = Tally::default();
        for number in 0..cases {
            let trial = Recipe::seeded(self.0, 0, number, 0).trial();
            if let Err(mismatch) = examine(&trial, Effort::Sample, &mut tally) {
                panic!("{mismatch}-- program {number}\n{}", trial.text);
            }
        }
        assert_eq!(tally.constructs_never_run(self.0), [""; 0]);
        let (median_steps, normal) = (tally.median_steps(), tally.ended("normal"));
        assert!(
            median_steps >= 100 && normal * 10 >= cases * 6,
            "median {median_steps}, {normal} of {cases} normal"
        );
    }
}

pub(crate) fn render(text: &str, report: &Report) -> String {
    report.diagnostics.iter().map(|diagnostic| diagnostic.render("test", text)).collect()
}

struct TraceLines(Vec<String>);

impl Observer for TraceLines {
    fn wants_trace(&self) -> bool {
        true
    }

    fn traced(&mut self, step: &TraceStep) -> io::Result<()> {
        let changes = step
            .changes
            .iter()
            .map(|change| format!("; {}: {} → {}", change.name, change.before, change.after));
        self.0.push(std::iter::once(step.action.clone()).chain(changes).collect());
        Ok(())
    }
}
