//! The case format: a program with `NAME.in`, `NAME.out` and `NAME.toml` beside it.

use std::path::{Path, PathBuf};

use serde::{Deserialize, Deserializer, Serialize, Serializer, de};
use toml::Spanned;

use super::config::Settings;
use super::paths::has_extension;
use super::read::{Bound, read_file_if_present};
use super::status::{Failure, Status};
use super::toml_file::{DialectName, TomlFile};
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
}

/// The content of `NAME.toml`.
#[derive(Clone, Debug, Default, PartialEq, Eq, Deserialize, Serialize)]
#[serde(deny_unknown_fields)]
pub(crate) struct CaseOptions {
    pub(crate) exit: Option<Status>,
    pub(crate) dialect: Option<DialectName>,
    pub(crate) strict: Option<bool>,
    pub(crate) seed: Option<u64>,
    pub(crate) max_steps: Option<u64>,
    pub(crate) halt_on_eof: Option<bool>,
    pub(crate) values: Option<bool>,
    pub(crate) repeat: Option<u64>,
}

impl Case {
    /// Reads the files beside `program`.
    pub(crate) fn read(program: &Path) -> Result<Self, Failure> {
        Ok(Self {
            input: Companion::read(program, INPUT)?.bytes.unwrap_or_default(),
            output: Companion::read(program, OUTPUT)?.bytes,
            options: Companion::read(program, OPTIONS)?.toml()?.parse()?,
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
        let file = Companion::read(program, OPTIONS)?;
        file.update(&self.options.merged_into(&file.toml()?)?)
    }

    /// Whether `path` is one of the files that go with a program.
    pub(crate) fn is_companion(path: &Path) -> bool {
        [INPUT, OUTPUT, OPTIONS].iter().any(|extension| has_extension(path, extension))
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
        let places: std::collections::BTreeMap<String, Spanned<de::IgnoredAny>> = file.parse()?;
        let lines = |options: &Self| {
            toml::to_string(options).map_err(|error| Failure::about(file.path().display(), error))
        };
        let (old, new) = (lines(&file.parse()?)?, lines(self)?);
        let (mut text, mut replacements) = (file.text().to_owned(), Vec::new());
        for line in new.lines().filter(|&line| !old.lines().any(|kept| kept == line)) {
            match line.split_once(" = ").and_then(|(key, value)| Some((places.get(key)?.span(), value))) {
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

impl<'de> Deserialize<'de> for Status {
    fn deserialize<D: Deserializer<'de>>(deserializer: D) -> Result<Self, D::Error> {
        let code = u8::try_from(i64::deserialize(deserializer)?).ok();
        code.and_then(Self::from_code).ok_or_else(|| de::Error::custom("an exit status is 0, 1, 2 or 3"))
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
        // Overlooking `NAME.OUT` would let a case pass without a comparison.
        for path in [extension, &extension.to_ascii_uppercase()].map(|it| program.with_extension(it)) {
            if let Some(bytes) = read_file_if_present(&path, Bound::Data)? {
                return Ok(Self { path, bytes: Some(bytes) });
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
