//! The constructs of each dialect, and which of them a trial uses.

use std::collections::BTreeMap;
use std::sync::LazyLock;

use super::generator::generator;
use super::oracle::Witness;
use super::{Run, Trial};
use crate::diagnostic::Report;
use crate::dialect::Dialect;
use crate::dialect::generate::Vocabulary;
use crate::dialect::generate::common::{self, present};
use crate::document::{Document, StateSlot};
use crate::options::FormatOptions;
use crate::runtime::Ending;
use crate::source::LineEnding;

/// Names of constructs, in the order of their [`Catalog`].
pub(crate) type Constructs = Vec<&'static str>;

/// All constructs of one dialect.
pub(crate) struct Catalog {
    /// The most basic come first.
    pub(crate) all: Constructs,
    pub(crate) vocabulary: Vocabulary,
}

/// A trial's run on the reference interpreter, and its constructs.
pub(crate) struct Profile {
    pub(crate) run: Run,
    /// Whether they ran or not.
    pub(crate) used: Constructs,
    /// Without the operations that never ran.
    pub(crate) exercised: Constructs,
}

impl Catalog {
    pub(crate) fn of(dialect: Dialect) -> &'static Self {
        static CATALOGS: LazyLock<BTreeMap<Dialect, Catalog>> =
            LazyLock::new(|| Dialect::ALL.iter().map(|&dialect| (dialect, Catalog::new(dialect))).collect());
        &CATALOGS[&dialect]
    }

    fn new(dialect: Dialect) -> Self {
        let vocabulary = generator(dialect).vocabulary();
        let Vocabulary { basic, supporting, ref operations, special_cases, spellings, .. } = vocabulary;
        let mut all = Vec::new();
        for name in [basic, supporting, operations, special_cases, spellings].concat() {
            if !all.contains(&name) {
                all.push(name);
            }
        }
        Self { all, vocabulary }
    }

    pub(crate) fn is_basic(&self, construct: &str) -> bool {
        self.vocabulary.basic.contains(&construct)
    }

    fn select(&self, is_wanted: impl Fn(&&str) -> bool) -> Constructs {
        self.all.iter().copied().filter(is_wanted).collect()
    }
}

impl Trial {
    /// `None` for a text beyond the limits on size and nesting.
    pub(crate) fn profile(&self) -> Option<Profile> {
        self.profile_if(|_| true)
    }

    /// `None` unless any right interpreter must run the trial as the reference does.
    pub(crate) fn comparable_profile(&self) -> Option<Profile> {
        self.profile_if(Run::is_reproducible)
    }

    fn profile_if(&self, is_wanted: impl Fn(&Run) -> bool) -> Option<Profile> {
        let document = Document::parse(&self.text, self.dialect).ok()?;
        let mut witness = Witness::new(&Report::default());
        let run =
            Run::interpreted(&document, &self.input, &self.options, Some(&mut witness), StateSlot::Described);
        if !is_wanted(&run) {
            return None;
        }
        let ran: Vec<&str> = witness.constructs().collect();

        let outcome = &run.outcome;
        let program = generator(self.dialect).read(&self.text);
        let mut written = program.map(|program| program.constructs(outcome)).unwrap_or_default();
        written.extend(spellings(&document));
        written.extend(common::in_characters(&String::from_utf8_lossy(&self.input)));
        written.extend(present([
            (common::LONG_NUMBER, common::has_long_number(&outcome.output)),
            (common::RUNTIME_ERROR, outcome.ending == Ending::Failed),
        ]));

        let catalog = Catalog::of(self.dialect);
        let is_operation = |name: &&str| catalog.vocabulary.operations.contains(name);
        Some(Profile {
            used: catalog.select(|name| ran.contains(name) || written.contains(name)),
            exercised: catalog
                .select(|name| ran.contains(name) || (written.contains(name) && !is_operation(name))),
            run,
        })
    }

    /// A title and a short form of the program, if its dialect has one.
    pub(crate) fn short_form(&self) -> Option<(&'static str, String)> {
        generator(self.dialect).read(&self.text)?.short_form()
    }
}

/// The common spellings. The plain spelling of a program is what the formatter makes of it.
fn spellings(document: &Document<'_>) -> Vec<&'static str> {
    let text = document.text();
    let formatted = document.format_unverified(&FormatOptions::PLAIN).unwrap_or_default();
    let lines = LineEnding::Lf.apply(text.to_owned());
    let are_tabs_indents =
        formatted.contains('\t') && !lines.lines().any(|line| line.trim_start_matches('\t').contains('\t'));
    let [written, standard] = [text, &formatted].map(without_named_spellings);
    let has_standard_layout = written.to_lowercase() == standard.to_lowercase();
    let by_layout = present([
        (common::OTHER_LAYOUT, !has_standard_layout),
        (common::LETTER_CASE, has_standard_layout && written != standard),
        (common::COMMENT, document.has_comments()),
        (common::EMPTY_LINE, lines.lines().any(str::is_empty)),
        (common::NO_FINAL_NEWLINE, !lines.is_empty() && !lines.ends_with('\n')),
    ]);
    common::in_characters(text)
        .filter(|&name| name != common::TAB || !are_tabs_indents)
        .chain(by_layout)
        .collect()
}

fn without_named_spellings(text: &str) -> String {
    let lines: Vec<&str> = text.split(['\n', '\r']).filter(|line| !line.is_empty()).collect();
    lines.join("\n").replace(['\t', '\u{a0}'], " ").replace(['‘', '’'], "'").replace(['“', '”'], "\"")
}
