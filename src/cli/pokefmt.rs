//! `pokefmt`.

use std::collections::BTreeSet;
use std::num::NonZeroU16;

use clap::Parser;

use super::console::{Console, counted};
use super::diff::DiffStyle;
use super::flags::{ConfigFlags, FileFlags, warn_of_unused};
use super::patch::Patch;
use super::program::{MAX_FINDINGS, Program};
use super::status::{Failure, Status};
use super::targets::{Content, Target, Targets};
use super::tool::{CommonFlags, Tool};
use crate::diagnostic::{Palette, Report};
use crate::dialect::{Dialect, DialectOption};
use crate::document::FormatError;
use crate::options::FormatOptions;
use crate::source::printable;

const EXAMPLES: &str = "\
Examples:
  pokefmt                     Format every program in and below the working folder
  pokefmt --check battles     List the files that would change
  pokefmt --diff hello.poke   Show the changes, and write nothing
  pokefmt - < hello.poke      Format standard input to standard output

Exit status:
  0 success, 1 a syntax error or a file that would change, 2 a faulty call, 3 a limit";

/// Format PokéBattle, PokeLang, PokeStack, PokePL, PaRappa and TextPCG programs in place
#[derive(Debug, Parser)]
#[command(name = "pokefmt", version, after_help = EXAMPLES)]
#[expect(clippy::struct_excessive_bools, reason = "one for each flag")]
pub(super) struct Pokefmt {
    /// Write nothing, and list the files that would change
    #[arg(long)]
    check: bool,
    /// Write nothing, and print the changes as a unified diff
    #[arg(long)]
    diff: bool,
    /// Write the one form that all spellings of a program share, without comments
    #[arg(long)]
    canonical: bool,
    /// PokeLang: write each move's word as its comment
    #[arg(long)]
    annotate: bool,
    /// PaRappa and TextPCG: where lines wrap [default: 80 and 100]
    #[arg(long, value_name = "COLUMNS")]
    line_width: Option<NonZeroU16>,
    /// Leave out the closing count
    #[arg(short, long)]
    quiet: bool,
    #[command(flatten)]
    files: FileFlags,
    #[command(flatten)]
    config: ConfigFlags,
    #[command(flatten)]
    common: CommonFlags,
}

impl Tool for Pokefmt {
    fn common(&self) -> &CommonFlags {
        &self.common
    }

    fn run(&self, console: &mut Console) -> Result<(), Failure> {
        let targets = Targets::find(&self.files, &self.config.lookup()?, console)?;
        if self.writes() {
            targets.echo_excluded_stdin(console)?;
        }
        let (style, error_palette) = (Patch::style(console), console.stderr_palette);
        let mut tally = Tally::default();
        targets.process(
            |target| match target.load_unless_blank(self.config.dialect)? {
                Content::Program(program) => {
                    Ok((Some(program.dialect), self.format(target, &program, style, error_palette)?))
                }
                Content::Blank { stdin } => Ok((
                    None,
                    Verdict::Formatted { has_changed: false, output: stdin.filter(|_| self.writes()) },
                )),
            },
            |_, result| {
                tally.report(result, console);
                console.flow()
            },
        );
        let flags = [
            ("--annotate", self.annotate, DialectOption::Annotate),
            ("--line-width", self.line_width.is_some(), DialectOption::LineWidth),
        ];
        warn_of_unused(&flags, &tally.dialects.iter().copied().collect::<Vec<_>>(), console);
        let is_filter = self.files.stdin_filename.is_some() || targets.list.iter().any(Target::is_stdin);
        if !self.quiet && !is_filter {
            console.print_summary(&self.summary(&tally));
        }
        Ok(())
    }
}

enum Verdict {
    Formatted {
        has_changed: bool,
        output: Option<Vec<u8>>,
    },
    /// What `--check` or `--diff` has to say.
    WouldChange(Patch),
    Refused {
        errors: String,
        status: Status,
    },
}

#[derive(Default)]
struct Tally {
    changed: usize,
    unchanged: usize,
    failed: usize,
    dialects: BTreeSet<Dialect>,
}

impl Tally {
    fn report(&mut self, result: Result<(Option<Dialect>, Verdict), Failure>, console: &mut Console) {
        self.dialects.extend(result.as_ref().ok().and_then(|&(dialect, _)| dialect));
        match result.map(|(_, verdict)| verdict) {
            Ok(Verdict::Formatted { has_changed, output }) => {
                *if has_changed { &mut self.changed } else { &mut self.unchanged } += 1;
                if let Some(bytes) = output {
                    console.print_file(bytes);
                }
            }
            Ok(Verdict::WouldChange(notice)) => {
                self.changed += 1;
                notice.print(console);
                console.record_status(Status::ProgramError);
            }
            Ok(Verdict::Refused { errors, status }) => {
                self.failed += 1;
                console.eprint(&errors);
                console.record_status(status);
            }
            Err(failure) => {
                self.failed += 1;
                console.fail(&failure);
            }
        }
    }
}

impl Pokefmt {
    fn writes(&self) -> bool {
        !self.check && !self.diff
    }

    fn format(
        &self,
        target: &Target,
        program: &Program,
        style: DiffStyle,
        errors: Palette,
    ) -> Result<Verdict, Failure> {
        let refuse = |report: &Report, status| {
            Ok(Verdict::Refused { errors: program.render(report, MAX_FINDINGS, errors), status })
        };
        let document = match program.parse() {
            Ok(document) => document,
            Err(limit) => return refuse(&limit, Status::LimitReached),
        };
        let configured = target.settings.format_options();
        let line_width = self.line_width.map(NonZeroU16::get).or(configured.line_width);
        let options = FormatOptions { canonical: self.canonical, annotate: self.annotate, line_width };
        let unchanged = Verdict::Formatted { has_changed: false, output: None };
        let verdict = if self.writes() {
            document.format(&options).map(|text| {
                Ok(Verdict::Formatted {
                    has_changed: text != program.text(),
                    output: target.save(program, &text)?,
                })
            })
        } else if self.diff {
            document.format(&options).map(|text| {
                if text == program.text() {
                    return Ok(unchanged);
                }
                Patch::new(target.origin.path(), program, &text, style).map(Verdict::WouldChange)
            })
        } else {
            let notice =
                Patch::Printable(format!("would reformat {}\n", printable(&program.name)).into_bytes());
            let is_formatted = document.is_formatted(&options);
            is_formatted
                .map(|is_formatted| Ok(if is_formatted { unchanged } else { Verdict::WouldChange(notice) }))
        };
        verdict.unwrap_or_else(|error| match error {
            FormatError::Syntax(report) => refuse(&report, Status::ProgramError),
            FormatError::Limit(_) => {
                Err(Failure::about(&program.name, error).with_status(Status::LimitReached))
            }
            _ => Err(Failure::about(&program.name, error)),
        })
    }

    fn summary(&self, tally: &Tally) -> String {
        let changed = if self.writes() { "reformatted" } else { "would be reformatted" };
        let parts = [
            (tally.changed, changed),
            (tally.unchanged, "already formatted"),
            (tally.failed, "could not be formatted"),
        ];
        let parts: Vec<String> = parts
            .iter()
            .filter(|part| part.0 > 0)
            .map(|&(count, result)| format!("{} {result}", counted(count, "file")))
            .collect();
        if parts.is_empty() { "no programs to format".to_owned() } else { parts.join(", ") }
    }
}
