//! `pokecheck`.

mod finding;
mod fix;
mod format;
mod sarif;

use std::num::NonZeroUsize;

use clap::Parser;
pub(crate) use fix::repair;
use format::{Format, Part};

use super::console::{Console, counted};
use super::diff::DiffStyle;
use super::flags::{ConfigFlags, FileFlags};
use super::program::{MAX_FINDINGS, Program};
use super::rules;
use super::status::{Failure, Status};
use super::targets::{Target, Targets};
use super::tool::{CommonFlags, Tool};
use crate::diagnostic::{Diagnostic, Fix, Palette};
use crate::options::CheckOptions;

const EXAMPLES: &str = "\
Examples:
  pokecheck                             Check every program in and below the working folder
  pokecheck --fix hello.poke            Apply the fixes that are certain
  pokecheck --format json battles       Report for another tool
  pokecheck --explain unreachable-code  Read about a rule

Exit status:
  0 no findings, 1 findings (warnings too), 2 a faulty call, 3 a limit";

/// Find mistakes in PokéBattle, PokeLang, PokePL, PaRappa and TextPCG programs
#[derive(Debug, Parser)]
#[command(name = "pokecheck", version, after_help = EXAMPLES)]
#[expect(clippy::struct_excessive_bools, reason = "one for each flag")]
pub(super) struct Pokecheck {
    /// Apply the fixes that are certain, and report what is left
    #[arg(long)]
    fix: bool,
    /// Write nothing, and print what `--fix` would change as a unified diff
    #[arg(long, conflicts_with = "format")]
    diff: bool,
    /// Use only these rules; what makes a program invalid is always reported
    #[arg(long, value_name = "RULES", value_delimiter = ',', value_parser = rules::named)]
    select: Vec<&'static str>,
    /// Leave out these rules
    #[arg(long, value_name = "RULES", value_delimiter = ',', value_parser = rules::optional)]
    ignore: Vec<&'static str>,
    /// Treat a broken rule of the game as invalid
    #[arg(long)]
    strict: bool,
    /// How to print the findings
    #[arg(long, value_enum, default_value_t)]
    format: Format,
    /// Show at most this many findings for a file, and count the rest
    #[arg(long, value_name = "N", default_value_t = const { NonZeroUsize::new(MAX_FINDINGS).unwrap() })]
    max_findings: NonZeroUsize,
    /// Leave out the closing count
    #[arg(short, long)]
    quiet: bool,
    /// Exit with 0 even if there are findings
    #[arg(long)]
    exit_zero: bool,
    /// Print the manual of a rule, or of `all`
    #[arg(long, value_name = "RULE", conflicts_with = "paths")]
    explain: Option<String>,
    #[command(flatten)]
    files: FileFlags,
    #[command(flatten)]
    config: ConfigFlags,
    #[command(flatten)]
    common: CommonFlags,
}

impl Tool for Pokecheck {
    fn common(&self) -> &CommonFlags {
        &self.common
    }

    fn run(&self, console: &mut Console) -> Result<(), Failure> {
        if let Some(name) = &self.explain {
            console.print(self.explanation(name)?);
            return Ok(());
        }
        let targets = Targets::find(&self.files, &self.config.lookup()?, console)?;
        if self.writes() {
            targets.echo_excluded_stdin(console)?;
        }
        // Fixed standard input takes standard output for itself.
        let is_filter = self.writes()
            && (self.files.stdin_filename.is_some() || targets.list.iter().any(Target::is_stdin));
        let print = |console: &mut Console, text: &str| {
            if is_filter { console.aside(text) } else { console.print(text) }
        };
        let palette = if is_filter { console.aside_palette } else { console.palette };
        let style = DiffStyle::for_patch(console);
        let (mut tally, mut whole) = (Tally::default(), Part::default());
        targets.process(
            |target| self.check(target, palette, style),
            |_, result| {
                match result {
                    Ok(checked) => {
                        console.raise(checked.status);
                        if let Some(bytes) = checked.output {
                            console.print_file(bytes);
                        }
                        print(console, &whole.absorb(checked.part));
                        tally.add(&checked.tally);
                    }
                    Err(failure) => {
                        tally.failed += 1;
                        console.fail(&failure);
                    }
                }
                console.flow()
            },
        );
        print(console, &self.format.closing(&whole));
        if !self.quiet {
            console.sum_up(&tally.summary(self.writes()));
        }
        Ok(())
    }
}

/// What became of one file.
struct Checked {
    part: Part,
    /// The fixed text of standard input.
    output: Option<Vec<u8>>,
    status: Status,
    tally: Tally,
}

impl Pokecheck {
    fn writes(&self) -> bool {
        self.fix && !self.diff
    }

    fn check(&self, target: &Target, palette: Palette, style: DiffStyle) -> Result<Checked, Failure> {
        let options = self.options(target);
        let original: &Program = &*target.load()?;
        let repair = if self.fix || self.diff { fix::repair(target, original, &options)? } else { None };
        let (repaired, fixes) = repair.as_ref().map_or((original, 0), |(program, fixes)| (program, *fixes));
        let output = if self.writes() { target.save(original, repaired.text())? } else { None };
        let program = if self.writes() { repaired } else { original };
        let (mut report, status) = match program.parse().map(|document| document.check(&options)) {
            Ok(report) if report.is_empty() || self.exit_zero => (report, Status::Success),
            Ok(report) => (report, Status::ProgramAtFault),
            Err(limit) => (limit, Status::LimitReached),
        };
        let is_fixable = |found: &&Diagnostic| found.fixes().iter().any(Fix::is_safe);
        let fixable = report.diagnostics.iter().filter(is_fixable).count();
        let tally = Tally {
            files: 1,
            failed: 0,
            findings: report.len(),
            fixable,
            fixed: if self.writes() { fixes } else { 0 },
        };
        report.omitted += report.diagnostics.len().saturating_sub(self.max_findings.get());
        report.diagnostics.truncate(self.max_findings.get());
        let part = if self.diff && status != Status::LimitReached {
            let diff = style.diff([&original.name; 2].map(String::as_str), original.text(), repaired.text());
            Part::text(diff.map_err(|limit| Failure::too_large(&original.name, limit))?)
        } else {
            self.format.part(program, &report, palette)
        };
        Ok(Checked { part, output, status, tally })
    }

    fn options(&self, target: &Target) -> CheckOptions {
        let mut options = target.settings.check_options();
        if !self.select.is_empty() {
            options.ignore = rules::optional_names()
                .filter(|name| !self.select.contains(name))
                .map(str::to_owned)
                .collect();
        }
        options.ignore.extend(self.ignore.iter().map(|&name| name.to_owned()));
        options.strict |= self.strict;
        options.max_per_rule = self.max_findings.get();
        options
    }

    fn explanation(&self, name: &str) -> Result<String, Failure> {
        if name == "all" {
            return Ok(rules::manual());
        }
        let name = rules::named(name).map_err(Failure::new)?;
        rules::explanation(name, self.config.dialect)
            .ok_or_else(|| Failure::new(format!("`{name}` is not a rule of that dialect")))
    }
}

#[derive(Default)]
struct Tally {
    files: usize,
    failed: usize,
    findings: usize,
    fixable: usize,
    fixed: usize,
}

impl Tally {
    fn add(&mut self, other: &Self) {
        self.files += other.files;
        self.findings += other.findings;
        self.fixable += other.fixable;
        self.fixed += other.fixed;
    }

    fn summary(&self, has_written: bool) -> String {
        let failed = format!("{} could not be checked", counted(self.failed, "file"));
        match (self.files, self.failed) {
            (0, 0) => "no programs checked".to_owned(),
            (0, _) => failed,
            (_, 0) => self.results(has_written),
            _ => format!("{}; {failed}", self.results(has_written)),
        }
    }

    fn results(&self, has_written: bool) -> String {
        let findings =
            if self.findings == 0 { "no findings".to_owned() } else { counted(self.findings, "finding") };
        let checked = format!("{} checked", counted(self.files, "file"));
        match (self.fixed, self.fixable) {
            (1.., _) => format!("{checked}: {} fixed, {findings} left", self.fixed),
            (0, 1..) if !has_written => format!("{checked}: {findings}; `--fix` can mend {}", self.fixable),
            _ => format!("{checked}: {findings}"),
        }
    }
}
