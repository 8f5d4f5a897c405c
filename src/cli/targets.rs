//! From the paths on a command line to the programs to work on, and through them in parallel.

use std::collections::BTreeSet;
use std::ops::{ControlFlow, Deref};
use std::path::{Path, PathBuf};

use rustc_hash::FxHashSet;

use super::config::{Lookup, Settings};
use super::console::Console;
use super::flags::FileFlags;
use super::paths::real_path;
use super::pool;
use super::program::{Origin, Program};
use super::read::read_in_turn;
use super::status::Failure;
use super::tool::isolate;
use super::walk::programs_in;
use super::write::write_file;
use crate::dialect::Dialect;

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
        let (bytes, room) = match &self.origin {
            Origin::File(path) => read_in_turn(path)?,
            Origin::Stdin(_) => (self.origin.read()?, None),
        };
        let program = Program::decode(self.origin.path(), bytes, dialect.or(self.settings.dialect))?;
        Ok(Loaded { program, _room: room })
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

/// A program, with its share of the memory that all workers have for sources.
pub(crate) struct Loaded {
    program: Program,
    _room: Option<pool::Room>,
}

impl Deref for Loaded {
    type Target = Program;

    fn deref(&self) -> &Program {
        &self.program
    }
}

/// The programs that a command line selects, each once, in an order that only the paths decide.
pub(crate) struct Targets {
    pub(crate) list: Vec<Target>,
    /// Standard input, if it stands for an excluded file.
    excluded_stdin: Option<Origin>,
    pub(crate) threads: usize,
}

impl Targets {
    /// What gets in the way, such as a faulty configuration, is reported once and costs only the
    /// files behind it.
    pub(crate) fn find(flags: &FileFlags, lookup: &Lookup, console: &mut Console) -> Result<Self, Failure> {
        let mut targets = Self { list: Vec::new(), excluded_stdin: None, threads: pool::threads(flags.jobs) };
        let mut failures = BTreeSet::new();
        for origin in named_origins(flags)? {
            let found = targets.expand(origin, flags, lookup).unwrap_or_else(|failure| vec![Err(failure)]);
            for origin in found {
                match origin.and_then(|origin| Target::new(origin, lookup)) {
                    Ok(target) => targets.list.push(target),
                    Err(failure) => drop(failures.insert(failure)),
                }
            }
        }
        if flags.paths.len() > 1 {
            let mut seen = FxHashSet::default();
            targets.list.retain(|target| seen.insert((target.is_stdin(), real_path(target.origin.path()))));
        }
        for failure in &failures {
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
            isolate(|| work(target))
                .unwrap_or_else(|bug| Err(Failure::about(target.origin.path().display(), bug)))
        };
        pool::map_in_order(&self.list, self.threads, guarded, &mut report);
    }

    fn expand(
        &mut self,
        origin: Origin,
        flags: &FileFlags,
        lookup: &Lookup,
    ) -> Result<Vec<Result<Origin, Failure>>, Failure> {
        Ok(match &origin {
            Origin::Stdin(Some(path)) if lookup.is_excluded(path)? => {
                self.excluded_stdin = Some(origin);
                Vec::new()
            }
            Origin::File(path) if flags.force_exclude && lookup.is_excluded(path)? => Vec::new(),
            Origin::File(path) if path.is_dir() => {
                let shorten = |path: PathBuf| path.strip_prefix(".").map(Path::to_owned).unwrap_or(path);
                let found = programs_in(path, lookup, self.threads);
                found.into_iter().map(|path| path.map(shorten).map(Origin::File)).collect()
            }
            _ => vec![Ok(origin)],
        })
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
            let targets = Targets { list: ["a", "b", "c"].map(target).into(), excluded_stdin: None, threads };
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
