//! From the paths on a command line to the programs to work on, and through them in parallel.

use std::collections::BTreeSet;
use std::ops::{ControlFlow, Deref};
use std::path::PathBuf;

use rustc_hash::FxHashSet;

use super::config::{Lookup, Settings};
use super::console::Console;
use super::flags::FileFlags;
use super::paths::{has_extension, real_path};
use super::pool;
use super::program::{Origin, Program, decode};
use super::read::read_with_permit;
use super::status::Failure;
use super::tool::catch_panic;
use super::walk::Walker;
use super::write::write_file;
use crate::dialect::Dialect;
use crate::source::Source;

/// A program that is yet to be read.
pub(crate) struct Target {
    pub(crate) origin: Origin,
    pub(crate) settings: Settings,
}

impl Target {
    pub(crate) fn new(origin: Origin, lookup: &Lookup) -> Result<Self, Failure> {
        Ok(Self { settings: lookup.settings(origin.path())?, origin })
    }

    pub(crate) fn load(&self) -> Result<Loaded, Failure> {
        self.load_as(None)
    }

    /// Reads the program, in `dialect` if one is given. A large one waits for other large ones to be
    /// dropped, so a thread keeps only one at a time.
    pub(crate) fn load_as(&self, dialect: Option<Dialect>) -> Result<Loaded, Failure> {
        let (source, permit) = self.read()?;
        let program = Program::new(self.origin.path(), source, dialect.or(self.settings.dialect))?;
        Ok(Loaded { program, _permit: permit })
    }

    /// As [`Self::load`], but a blank file that could be of several dialects is no program yet,
    /// unless the `--dialect` flag says what it is.
    pub(crate) fn load_unless_blank(&self, dialect_flag: Option<Dialect>) -> Result<Content, Failure> {
        let (path, (source, permit)) = (self.origin.path(), self.read()?);
        let text = source.text();
        if dialect_flag.is_none()
            && text.trim().is_empty()
            && (has_extension(path, Dialect::PokeBattle.extension())
                || Dialect::detect(text, Some(path)).is_none())
        {
            return Ok(Content::Blank { stdin: source.encode(text).ok().filter(|_| self.is_stdin()) });
        }
        Ok(Content::Program(Loaded {
            program: Program::new(path, source, self.settings.dialect)?,
            _permit: permit,
        }))
    }

    fn read(&self) -> Result<(Source, Option<pool::SourcePermit>), Failure> {
        let (bytes, permit) = match &self.origin {
            Origin::File(path) => read_with_permit(path)?,
            Origin::Stdin(_) => (self.origin.read()?, None),
        };
        Ok((decode(self.origin.path(), bytes)?, permit))
    }

    pub(crate) fn is_stdin(&self) -> bool {
        matches!(self.origin, Origin::Stdin(_))
    }

    /// Gives the program the content `text`. Where it came from standard input, the bytes are
    /// returned for standard output.
    pub(crate) fn save(&self, program: &Program, text: &str) -> Result<Option<Vec<u8>>, Failure> {
        match &self.origin {
            Origin::Stdin(_) => program.encode(text).map(Some),
            Origin::File(_) if text == program.text() => Ok(None),
            Origin::File(path) => write_file(path, &program.encode(text)?).map(|()| None),
        }
    }
}

pub(crate) enum Content {
    Program(Loaded),
    /// There is nothing to do but to pass standard input on.
    Blank {
        stdin: Option<Vec<u8>>,
    },
}

/// A program, which holds its permit for as long as it is in memory.
pub(crate) struct Loaded {
    program: Program,
    _permit: Option<pool::SourcePermit>,
}

impl Deref for Loaded {
    type Target = Program;

    fn deref(&self) -> &Program {
        &self.program
    }
}

/// The programs that a command line selects, each once, in an order that only the paths decide.
#[derive(Default)]
pub(crate) struct Targets {
    pub(crate) list: Vec<Target>,
    /// The `.in` and `.out` files in the folders.
    pub(crate) case_data: Vec<PathBuf>,
    /// What kept files from being found, such as a faulty configuration.
    pub(crate) failures: BTreeSet<Failure>,
    /// Standard input, if it stands for an excluded file.
    excluded_stdin: Option<Origin>,
    pub(crate) threads: usize,
}

impl Targets {
    /// Each failure is reported once, and costs only the files behind it.
    pub(crate) fn find(flags: &FileFlags, lookup: &Lookup, console: &mut Console) -> Result<Self, Failure> {
        let mut targets = Self { threads: pool::threads(flags.jobs), ..Self::default() };
        let mut walker = Walker::new(lookup);
        for origin in named_origins(flags)? {
            let is_default = flags.paths.is_empty() && flags.stdin_filename.is_none();
            let is_left_out = match &origin {
                Origin::File(path) if is_default => lookup.is_excluded(path),
                Origin::File(path) if flags.force_exclude => walker.would_miss(path),
                Origin::Stdin(Some(path)) => walker.would_miss(path),
                _ => Ok(false),
            };
            match (is_left_out, origin) {
                (Err(failure), _) => drop(targets.failures.insert(failure)),
                (Ok(true), _) if is_default => {
                    console.warn("the working folder is excluded; name it, as `.`, to use it anyway");
                }
                (Ok(true), origin @ Origin::Stdin(_)) => targets.excluded_stdin = Some(origin),
                (Ok(true), Origin::File(_)) => {}
                (Ok(false), Origin::File(folder)) if folder.is_dir() => {
                    let found = walker.walk(&folder);
                    targets.failures.extend(found.failures);
                    targets.case_data.extend(found.case_data);
                    for path in found.programs {
                        targets.add(Origin::File(path), lookup);
                    }
                }
                (Ok(false), origin) => targets.add(origin, lookup),
            }
        }
        if flags.paths.len() > 1 {
            let mut seen = FxHashSet::default();
            targets.list.retain(|target| seen.insert((target.is_stdin(), real_path(target.origin.path()))));
        }
        for failure in &targets.failures {
            console.fail(failure);
        }
        Ok(targets)
    }

    /// Passes excluded standard input on unchanged, since an editor takes the output for the file.
    pub(crate) fn echo_excluded_stdin(&self, console: &mut Console) -> Result<(), Failure> {
        if let Some(origin) = &self.excluded_stdin {
            console.print_file(origin.read()?);
        }
        Ok(())
    }

    /// Runs `work` on the targets in parallel, and hands the results to `report` in order.
    pub(crate) fn process<R: Send>(
        &self,
        work: impl Fn(&Target) -> Result<R, Failure> + Sync,
        mut report: impl FnMut(&Target, Result<R, Failure>) -> ControlFlow<()> + Send,
    ) {
        let guarded = |target: &Target| {
            catch_panic(|| work(target))
                .unwrap_or_else(|bug| Err(Failure::about(target.origin.path().display(), bug)))
        };
        pool::map_in_order(&self.list, self.threads, guarded, &mut report);
    }

    fn add(&mut self, origin: Origin, lookup: &Lookup) {
        match Target::new(origin, lookup) {
            Ok(target) => self.list.push(target),
            Err(failure) => drop(self.failures.insert(failure)),
        }
    }
}

fn named_origins(flags: &FileFlags) -> Result<Vec<Origin>, Failure> {
    let origins: Vec<Origin> = flags.paths.iter().map(|path| Origin::named(path)).collect();
    match (&origins[..], &flags.stdin_filename) {
        ([] | [Origin::Stdin(_)], Some(name)) => Ok(vec![Origin::Stdin(Some(name.clone()))]),
        (_, Some(_)) => Err(Failure::new("`--stdin-filename` names standard input, so give `-` or no path")),
        ([], None) => Ok(vec![Origin::File(".".into())]),
        (_, None) => Ok(origins),
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_panic_costs_only_its_own_file() {
        let target = |name: &str| Target { origin: Origin::File(name.into()), settings: Settings::default() };
        for threads in [1, 2] {
            let targets = Targets { list: ["a", "b", "c"].map(target).into(), threads, ..Targets::default() };
            let mut results = Vec::new();
            targets.process(
                |target| {
                    assert_ne!(target.origin.path(), "b");
                    Ok(())
                },
                |_, result| {
                    results.push(result);
                    ControlFlow::Continue(())
                },
            );
            let bug = Failure::new("b: internal error; this is a bug in pokekit");
            assert_eq!(results, [Ok(()), Err(bug), Ok(())]);
        }
    }
}
