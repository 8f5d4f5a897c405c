//! `pokecheck`.

mod finding;
mod fix;
mod format;
mod sarif;
mod tally;

use std::num::NonZeroUsize;

use clap::Parser;
pub(crate) use fix::repair;
use format::{Format, Part};
use tally::Tally;

use super::console::Console;
use super::diff::DiffStyle;
use super::flags::{ConfigFlags, FileFlags};
use super::json;
use super::patch::Patch;
use super::program::{MAX_FINDINGS, Program};
use super::rules;
use super::status::{Failure, Status};
use super::targets::{Content, Target, Targets};
use super::tool::{CommonFlags, Tool};
use crate::diagnostic::{Palette, Report, Safety};
use crate::options::CheckOptions;

const EXAMPLES: &str = "\
Examples:
  pokecheck                             Check every program in and below the working folder
  pokecheck --fix hello.poke            Apply the safe fixes
  pokecheck --format json battles       Report for another tool
  pokecheck --explain unreachable-code  Read about a rule

Exit status:
  0 no findings, 1 findings (warnings too), 2 a faulty call, 3 a limit";

/// Find mistakes in PokéBattle, PokeLang, PokeStack, PokePL, PaRappa and TextPCG programs
#[derive(Debug, Parser)]
#[command(name = "pokecheck", version, after_help = EXAMPLES)]
#[expect(clippy::struct_excessive_bools, reason = "one for each flag")]
pub(super) struct Pokecheck {
    /// Apply the safe fixes, and report what is left
    #[arg(long)]
    fix: bool,
    /// Write nothing, and print what `--fix` would change as a unified diff
    #[arg(long, conflicts_with = "format")]
    diff: bool,
    /// With `--fix` or `--diff`, also use the fixes that may change what was meant
    #[arg(long)]
    unsafe_fixes: bool,
    /// Use only these rules; what makes a program invalid is always reported
    #[arg(long, value_name = "RULES", value_delimiter = ',', value_parser = rules::named)]
    select: Vec<&'static str>,
    /// Leave out these rules
    #[arg(long, value_name = "RULES", value_delimiter = ',', value_parser = rules::optional)]
    ignore: Vec<&'static str>,
    /// Treat a broken rule of the game as invalid
    #[arg(long)]
    strict: bool,
    /// Also warn of what the language's original implementation refuses or runs differently
    #[arg(long)]
    portable: bool,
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
        let found = self.config.lookup().and_then(|lookup| Targets::find(&self.files, &lookup, console));
        let targets = found.inspect_err(|failure| {
            if matches!(self.format, Format::Sarif) {
                console.print(json::document(&sarif::log(&[], 0, &[(None, failure.clone())])));
            }
        })?;
        if self.writes() {
            targets.echo_excluded_stdin(console)?;
        }
        // Fixed standard input takes standard output for itself.
        let is_filter = self.writes()
            && (self.files.stdin_filename.is_some() || targets.list.iter().any(Target::is_stdin));
        let print = |console: &mut Console, text: &str| {
            if is_filter { console.eprint(text) } else { console.print(text) }
        };
        let palette = if is_filter { console.stderr_palette } else { console.palette };
        let style = Patch::style(console);
        let (mut tally, mut whole) = (Tally::default(), Part::default());
        whole.failures.extend(targets.failures.iter().map(|failure| (None, failure.clone())));
        targets.process(
            |target| match target.load_unless_blank(self.config.dialect)? {
                Content::Program(program) => self.check(target, &program, palette, style),
                Content::Blank { stdin } => Ok(Checked::blank(stdin.filter(|_| self.writes()))),
            },
            |target, result| {
                match result {
                    Ok(checked) => {
                        console.record_status(checked.status);
                        if let Some(bytes) = checked.output {
                            console.print_file(bytes);
                        }
                        if let Some(patch) = checked.patch {
                            patch.print(console);
                        }
                        print(console, &whole.append(checked.part));
                        tally.add(&checked.tally);
                    }
                    Err(failure) => {
                        tally.failed_files += 1;
                        console.fail(&failure);
                        whole.failures.push((Some(target.origin.path().to_owned()), failure));
                    }
                }
                console.flow()
            },
        );
        print(console, &self.format.closing(&whole));
        if !self.quiet {
            console.print_summary(&tally.summary(self.writes(), self.writes() && self.unsafe_fixes));
        }
        Ok(())
    }
}

/// What became of one file.
struct Checked {
    part: Part,
    patch: Option<Patch>,
    /// The fixed text of standard input.
    output: Option<Vec<u8>>,
    status: Status,
    tally: Tally,
}

impl Checked {
    fn blank(output: Option<Vec<u8>>) -> Self {
        let tally = Tally::of(&Report::default(), 0);
        Self { part: Part::default(), patch: None, output, status: Status::Success, tally }
    }
}

impl Pokecheck {
    fn writes(&self) -> bool {
        self.fix && !self.diff
    }

    fn check(
        &self,
        target: &Target,
        original: &Program,
        palette: Palette,
        style: DiffStyle,
    ) -> Result<Checked, Failure> {
        let (path, options) = (target.origin.path(), self.options(target));
        let safety = if self.unsafe_fixes { Safety::Unsafe } else { Safety::Safe };
        let repair = if self.fix || self.diff { repair(target, original, &options, safety)? } else { None };
        let (repaired, fixes) = repair.as_ref().map_or((original, 0), |(program, fixes)| (program, *fixes));
        let output = if self.writes() { target.save(original, repaired.text())? } else { None };
        let program = if self.writes() { repaired } else { original };
        let (mut report, status) = match program.parse().map(|document| document.check(&options)) {
            Ok(report) if report.is_empty() || self.exit_zero => (report, Status::Success),
            Ok(report) => (report, Status::ProgramError),
            Err(limit) => (limit, Status::LimitReached),
        };
        let tally = Tally::of(&report, if self.writes() { fixes } else { 0 });
        report.omitted += report.diagnostics.len().saturating_sub(self.max_findings.get());
        report.diagnostics.truncate(self.max_findings.get());
        let (part, diff) = if self.diff && status != Status::LimitReached {
            (Part::default(), Some(Patch::new(path, original, repaired.text(), style)?))
        } else {
            (self.format.part(path, program, report, palette), None)
        };
        Ok(Checked { part, patch: diff, output, status, tally })
    }

    fn options(&self, target: &Target) -> CheckOptions {
        let mut settings = target.settings.clone();
        if !self.select.is_empty() {
            settings.rules_off = rules::optional_names().filter(|name| !self.select.contains(name)).collect();
        }
        settings.rules_off.extend(&self.ignore);
        settings.strict |= self.strict;
        settings.portable |= self.portable || self.select.iter().any(|name| rules::is_portability(name));
        CheckOptions { max_per_rule: self.max_findings.get(), ..settings.check_options() }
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
