//! The case format: a program with `NAME.in`, `NAME.out` and `NAME.toml` beside it.

use std::io;
use std::path::{Path, PathBuf};

use serde::{Serialize, Serializer};

use super::config::Settings;
use super::paths::{has_extension, real_path};
use super::read::{FileKind, read_file};
use super::status::{Failure, Status};
use super::toml_file::{DialectName, TomlFile};
use super::world_file::parse_world;
use super::write::write_file;
use crate::options::RunOptions;

const INPUT: &str = "in";
const OUTPUT: &str = "out";
const OPTIONS: &str = "toml";

/// All of a case but its program.
#[derive(Clone, Debug, Default, PartialEq, Eq)]
pub(crate) struct Case {
    pub(crate) input: Vec<u8>,
    /// Without it, the output is not compared.
    pub(crate) output: Option<Vec<u8>>,
    pub(crate) options: CaseOptions,
    /// The text of the file that `options.world` names, which is a valid world.
    pub(crate) world: Option<String>,
}

/// The content of `NAME.toml`.
#[derive(Clone, Debug, Default, PartialEq, Eq, Serialize)]
pub(crate) struct CaseOptions {
    pub(crate) exit: Option<Status>,
    pub(crate) dialect: Option<DialectName>,
    pub(crate) strict: Option<bool>,
    pub(crate) seed: Option<u64>,
    pub(crate) max_steps: Option<u64>,
    pub(crate) halt_on_eof: Option<bool>,
    pub(crate) values: Option<bool>,
    pub(crate) repeat: Option<u64>,
    /// Relative to the program's folder.
    pub(crate) world: Option<PathBuf>,
}

impl Case {
    /// Reads the files beside `program`.
    pub(crate) fn read(program: &Path) -> Result<Self, Failure> {
        let options = CaseOptions::parse(&Companion::read(program, OPTIONS)?.toml()?)?;
        let read_world = |name: &PathBuf| {
            let path = program.with_file_name(name);
            let file = TomlFile::decode(&path, read_regular_file(&path, FileKind::Toml)?)?;
            parse_world(&file).map(|_| file.text().to_owned())
        };
        Ok(Self {
            input: Companion::read(program, INPUT)?.bytes.unwrap_or_default(),
            output: Companion::read(program, OUTPUT)?.bytes,
            world: options.world.as_ref().map(read_world).transpose()?,
            options,
        })
    }

    /// Writes the files beside `program` that do not say this already. Comments in `NAME.toml` stay,
    /// and so do keys that this case leaves unset.
    pub(crate) fn write(&self, program: &Path) -> Result<(), Failure> {
        Companion::read(program, INPUT)?.update(&self.input)?;
        if let Some(output) = &self.output {
            let file = Companion::read(program, OUTPUT)?;
            if file.bytes.as_ref() != Some(output) {
                write_file(&file.path, output)?;
            }
        }
        if let Some((name, world)) = self.options.world.as_ref().zip(self.world.as_ref()) {
            let path = program.with_file_name(name);
            if !TomlFile::read(&path).is_ok_and(|file| file.text() == world) {
                write_file(&path, world.as_bytes())?;
            }
        }
        let file = Companion::read(program, OPTIONS)?;
        file.update(&self.options.merged_into(&file.toml()?)?)
    }

    /// Whether `path` is one of the files that go with a program.
    pub(crate) fn is_companion(path: &Path) -> bool {
        Self::is_data(path) || has_extension(path, OPTIONS)
    }

    /// Whether `path` is named like a case's input or output.
    pub(crate) fn is_data(path: &Path) -> bool {
        has_extension(path, INPUT) || has_extension(path, OUTPUT)
    }

    pub(crate) fn status(&self) -> Status {
        self.options.exit.unwrap_or(Status::Success)
    }

    /// The part of a run's output that is compared: only its start, where a limit is expected.
    pub(crate) fn compared<'o>(&self, output: &'o [u8]) -> &'o [u8] {
        match &self.output {
            Some(start) if self.status() == Status::LimitReached => &output[..start.len().min(output.len())],
            _ => output,
        }
    }

    pub(crate) fn accepts_output(&self, output: &[u8]) -> bool {
        self.output.as_ref().is_none_or(|expected| expected == self.compared(output))
    }
}

impl CaseOptions {
    fn parse(file: &TomlFile) -> Result<Self, Failure> {
        let mut table = file.parse()?;
        let options = Self {
            exit: table.take_number("exit", 0..=3)?.and_then(Status::from_code),
            dialect: table.take("dialect")?,
            strict: table.take("strict")?,
            seed: table.take_number("seed", 0..=u64::MAX)?,
            max_steps: table.take_number("max_steps", 0..=u64::MAX)?,
            halt_on_eof: table.take("halt_on_eof")?,
            values: table.take("values")?,
            repeat: table.take_number("repeat", 0..=u64::MAX)?,
            world: table.take("world")?,
        };
        table.finish().map(|()| options)
    }

    /// These options, with `defaults` for those that are unset.
    pub(crate) fn or(&self, defaults: &Self) -> Self {
        Self {
            exit: self.exit.or(defaults.exit),
            dialect: self.dialect.or(defaults.dialect),
            strict: self.strict.or(defaults.strict),
            seed: self.seed.or(defaults.seed),
            max_steps: self.max_steps.or(defaults.max_steps),
            halt_on_eof: self.halt_on_eof.or(defaults.halt_on_eof),
            values: self.values.or(defaults.values),
            repeat: self.repeat.or(defaults.repeat),
            world: self.world.clone(),
        }
    }

    pub(crate) fn run_options(&self, settings: &Settings) -> RunOptions {
        let defaults = RunOptions::default();
        RunOptions {
            strict: self.strict.unwrap_or(settings.strict),
            seed: self.seed,
            max_steps: self.max_steps,
            halt_on_eof: self.halt_on_eof.unwrap_or(defaults.halt_on_eof),
            values: self.values.unwrap_or(defaults.values),
            repeat: self.repeat.unwrap_or(defaults.repeat),
            ..defaults
        }
    }

    /// The bytes of `file` with these options set, each in its place or else at the end.
    fn merged_into(&self, file: &TomlFile) -> Result<Vec<u8>, Failure> {
        let table = file.parse()?;
        let lines = |options: &Self| {
            toml::to_string(options).map_err(|error| Failure::about(file.path().display(), error))
        };
        let (old, new) = (lines(&Self::parse(file)?)?, lines(self)?);
        let (mut text, mut replacements) = (file.text().to_owned(), Vec::new());
        for line in new.lines().filter(|&line| !old.lines().any(|kept| kept == line)) {
            match line.split_once(" = ").and_then(|(key, value)| Some((table.place_of(key)?, value))) {
                Some(replacement) => replacements.push(replacement),
                None if text.is_empty() || text.ends_with('\n') => text.extend([line, "\n"]),
                None => text.extend(["\n", line, "\n"]),
            }
        }
        replacements.sort_by_key(|(place, _)| std::cmp::Reverse(place.start));
        for (place, value) in replacements {
            text.replace_range(place, value);
        }
        file.encode(text)
    }
}

impl Serialize for Status {
    fn serialize<S: Serializer>(&self, serializer: S) -> Result<S::Ok, S::Error> {
        serializer.serialize_u8(self.code())
    }
}

/// A file beside a program, which may be absent.
struct Companion {
    path: PathBuf,
    bytes: Option<Vec<u8>>,
}

impl Companion {
    fn read(program: &Path, extension: &str) -> Result<Self, Failure> {
        let kind = if extension == OPTIONS { FileKind::Toml } else { FileKind::CaseData };
        // Overlooking `NAME.OUT` or a dead link would let a case pass without a comparison.
        for path in [extension, &extension.to_ascii_uppercase()].map(|it| program.with_extension(it)) {
            if !path.symlink_metadata().is_err_and(|error| error.kind() == io::ErrorKind::NotFound) {
                return Ok(Self { bytes: Some(read_regular_file(&path, kind)?), path });
            }
        }
        Ok(Self { path: program.with_extension(extension), bytes: None })
    }

    fn toml(&self) -> Result<TomlFile, Failure> {
        TomlFile::decode(&self.path, self.bytes.clone().unwrap_or_default())
    }

    /// For a file whose absence means the same as no content.
    fn update(&self, bytes: &[u8]) -> Result<(), Failure> {
        if self.bytes.as_deref().unwrap_or_default() == bytes {
            Ok(())
        } else {
            write_file(&self.path, bytes)
        }
    }
}

/// Refuses a pipe, which could hold up the whole batch. A link to `/dev/null` is an empty file.
fn read_regular_file(path: &Path, kind: FileKind) -> Result<Vec<u8>, Failure> {
    if path.exists() && !path.is_file() && real_path(path) != Path::new("/dev/null") {
        return Err(Failure::io("read", path, &io::Error::other("it is not a regular file")));
    }
    read_file(path, kind)
}
