//! TOML files as people save them, with errors that name the line and the likely mistake.

use std::fmt::Display;
use std::ops::RangeInclusive;
use std::path::{Path, PathBuf};

use serde::de::{self, DeserializeOwned};
use serde::{Deserialize, Deserializer, Serialize, Serializer};
use toml::Spanned;
use toml::de::{DeTable, DeValue, ValueDeserializer};

use super::program::decode;
use super::read::{FileKind, read_file};
use super::status::Failure;
use crate::diagnostic::no_such_key;
use crate::dialect::Dialect;
use crate::source::{Encoding, LineEnding, LineIndex, Source};

pub(crate) struct TomlFile {
    path: PathBuf,
    source: Source,
    /// With LF for every line ending. Offsets count in this.
    text: String,
}

impl TomlFile {
    pub(crate) fn read(path: &Path) -> Result<Self, Failure> {
        Self::decode(path, read_file(path, FileKind::Toml)?)
    }

    pub(crate) fn decode(path: &Path, bytes: Vec<u8>) -> Result<Self, Failure> {
        let source = decode(path, bytes)?;
        let text = LineEnding::Lf.apply(source.text().to_owned());
        Ok(Self { path: path.to_owned(), source, text })
    }

    pub(crate) fn path(&self) -> &Path {
        &self.path
    }

    pub(crate) fn text(&self) -> &str {
        &self.text
    }

    /// Whether the file is neither UTF-8 nor UTF-16, so that its accented letters are a guess.
    pub(crate) fn has_legacy_encoding(&self) -> bool {
        self.source.encoding() == Encoding::Windows1252
    }

    pub(crate) fn parse(&self) -> Result<Table<'_>, Failure> {
        let entries = DeTable::parse(&self.text).map_err(|error| self.syntax_error(&error))?.into_inner();
        Ok(Table { file: self, start: 0, entries, known_keys: Vec::new() })
    }

    /// The parser's error, with the cause added where that is hard to see on the line.
    pub(crate) fn syntax_error(&self, error: &toml::de::Error) -> Failure {
        let offset = error.span().map_or(0, |span| span.start);
        let lines = LineIndex::new(&self.text);
        let line = &self.text[lines.line_span(lines.line_of(offset as u32)).range()];
        let cause = if line.contains(['“', '”', '‘', '’']) {
            "; the line has curly quotes, and TOML needs straight ones"
        } else if line.contains(|c: char| c.is_whitespace() && !c.is_ascii()) {
            "; the line has a no-break space or the like, and TOML needs plain ones"
        } else {
            ""
        };
        self.failure_at(offset, format!("{}{cause}", error.message()))
    }

    pub(crate) fn failure_at(&self, offset: usize, problem: impl Display) -> Failure {
        let (line, column) =
            LineIndex::new(&self.text).position(self.text.floor_char_boundary(offset) as u32);
        Failure::about(format!("{}:{line}:{column}", self.path.display()), problem)
    }

    /// `text` in this file's encoding and line ending.
    pub(crate) fn encode(&self, text: String) -> Result<Vec<u8>, Failure> {
        let text = LineEnding::of(self.source.text()).apply(text);
        self.source.encode(&text).map_err(|error| Failure::about(self.path.display(), error))
    }
}

/// A table whose keys are taken out one by one. Any that is left at the end is unknown.
pub(crate) struct Table<'f> {
    pub(crate) file: &'f TomlFile,
    /// The offset of its header.
    pub(crate) start: usize,
    entries: DeTable<'f>,
    known_keys: Vec<&'static str>,
}

impl<'f> Table<'f> {
    pub(crate) fn take<T: DeserializeOwned>(&mut self, key: &'static str) -> Result<Option<T>, Failure> {
        let Some(value) = self.remove(key) else { return Ok(None) };
        let start = value.span().start;
        T::deserialize(ValueDeserializer::from(value)).map(Some).map_err(|error| {
            self.file.failure_at(error.span().map_or(start, |span| span.start), error.message())
        })
    }

    pub(crate) fn take_number<T>(
        &mut self,
        key: &'static str,
        range: RangeInclusive<T>,
    ) -> Result<Option<T>, Failure>
    where
        T: DeserializeOwned + Display + PartialOrd,
    {
        let Some(value) = self.remove(key) else { return Ok(None) };
        let (start, quotes) =
            (value.span().start, if value.get_ref().is_str() { ", with no quotes" } else { "" });
        match T::deserialize(ValueDeserializer::from(value)) {
            Ok(number) if range.contains(&number) => Ok(Some(number)),
            _ => {
                let problem =
                    format!("this must be a whole number from {} to {}{quotes}", range.start(), range.end());
                Err(self.file.failure_at(start, problem))
            }
        }
    }

    /// The sections that start with `[[key]]`.
    pub(crate) fn take_tables(&mut self, key: &'static str) -> Result<Vec<Self>, Failure> {
        let Some(value) = self.remove(key) else { return Ok(Vec::new()) };
        let file = self.file;
        let not_a_table =
            |start| file.failure_at(start, format!("this must be a section that starts with `[[{key}]]`"));
        let table = |item: &Spanned<DeValue<'f>>| {
            let start = item.span().start;
            let entries = item.get_ref().as_table().ok_or_else(|| not_a_table(start))?.clone();
            Ok(Self { file, start, entries, known_keys: Vec::new() })
        };
        value.get_ref().as_array().ok_or_else(|| not_a_table(value.span().start))?.iter().map(table).collect()
    }

    /// Where the value of `key` stands in the text.
    pub(crate) fn place_of(&self, key: &str) -> Option<std::ops::Range<usize>> {
        self.entries.get(key).map(Spanned::span)
    }

    /// Fails at the first key that nobody took.
    pub(crate) fn finish(&self) -> Result<(), Failure> {
        match self.entries.keys().min_by_key(|key| key.span().start) {
            Some(key) => {
                Err(self.file.failure_at(key.span().start, no_such_key(key.get_ref(), &self.known_keys)))
            }
            None => Ok(()),
        }
    }

    fn remove(&mut self, key: &'static str) -> Option<Spanned<DeValue<'f>>> {
        self.known_keys.push(key);
        self.entries.remove(key)
    }
}

/// A dialect, written as its name.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) struct DialectName(pub(crate) Dialect);

impl<'de> Deserialize<'de> for DialectName {
    fn deserialize<D: Deserializer<'de>>(deserializer: D) -> Result<Self, D::Error> {
        String::deserialize(deserializer)?.parse().map(Self).map_err(de::Error::custom)
    }
}

impl Serialize for DialectName {
    fn serialize<S: Serializer>(&self, serializer: S) -> Result<S::Ok, S::Error> {
        serializer.serialize_str(self.0.name())
    }
}
